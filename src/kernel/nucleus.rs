//! Nuclei: the values of c whose critical orbit is periodic. Each is the heart of a minibrot or of a bulb.

use crate::number::{Decimal, Matrix, Point, Wide, WideComplex, WideMatrix};

/// Some values of c: a parallelogram, and the disc around it.
pub(crate) struct Region {
    pub center: Point,
    /// From the centre to the middles of two neighbouring sides.
    pub axes: WideMatrix,
    pub radius: Wide,
}

/// What a [`Region`] may hold.
pub(crate) enum Prospect {
    /// No nucleus of a period that is looked for.
    Nothing,
    /// None of a lower period than this. If z(period) is nearly linear over the region, `offset` is where it is zero.
    Period { period: u64, offset: Option<WideComplex> },
}

#[derive(Clone)]
pub(crate) struct Nucleus {
    pub point: Point,
    pub period: u64,
    /// The component is about the whole set's main one, times this. Where the formula has no complex derivative, only
    /// its size means anything.
    pub scale: WideComplex,
    /// That of the critical point, which the component has the shape of.
    pub degree: f64,
    /// How it is squeezed one way and spread the other, with no change of area.
    pub distortion: Matrix,
    /// A copy of the whole set, rather than a bulb on something larger.
    pub is_minibrot: bool,
}

impl Nucleus {
    /// That of its component as a share of the whole set's, to the digits that are worth showing.
    pub fn size(&self) -> Decimal {
        Decimal::from_wide(self.scale.abs()).significant(6)
    }
}

/// How far c is from the roots of the steps that divide a period, by one step of Newton's method for each.
#[derive(Default)]
pub(super) struct Divisors(Vec<(u64, Wide)>);

impl Divisors {
    /// Notes a `step` at which z has this `size`, and its derivative by c this `slope`.
    pub fn note(&mut self, step: u64, size: Wide, slope: Wide) {
        if slope != Wide::ZERO {
            self.0.push((step, size / slope));
        }
    }

    /// The first of them whose root is as near as that of the period, which is `moved` away. It is then the same root. Rounding
    /// to `bits` hides any distance below a few of its units.
    pub fn same_root(&self, moved: Wide, radius: Wide, bits: usize) -> Option<u64> {
        let is_settled = (radius * 2f64.powi(-60)).exceeds(moved);
        let tolerance = moved * 4.0 + Wide::new(1.0, 16 - bits as i64);
        self.0.iter().find(|(_, distance)| is_settled && !distance.exceeds(tolerance)).map(|&(step, _)| step)
    }
}

/// The precision that resolves `length` with room to spare.
pub(crate) fn bits_for(length: Wide) -> usize {
    (-length.exponent).max(0) as usize + 96
}

/// The decimal places that hold so many bits.
pub(crate) fn places_for(bits: usize) -> i64 {
    (bits as f64 * std::f64::consts::LOG10_2) as i64
}
