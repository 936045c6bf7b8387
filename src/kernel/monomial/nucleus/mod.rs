//! Nuclei: the values of c whose critical orbit is periodic. Each is the heart of a minibrot or of a bulb.

mod general;
mod quadratic;

use std::ops::RangeInclusive;

use super::family::{General, Quadratic};
use crate::formula::Formula;
use crate::kernel::bignum::ensure_memory;
use crate::kernel::bignum::fixed::FixedOrbit;
use crate::kernel::bignum::square::SquareOrbit;
use crate::number::{Matrix, Point, Wide, WideComplex, WideMatrix};
use crate::system::control::Control;
use crate::system::error::Result;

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
    /// How it is squeezed one way and spread the other, with no change of area.
    pub distortion: Matrix,
    /// A copy of the whole set, rather than a bulb on something larger.
    pub is_minibrot: bool,
}

/// How far c is from the roots of the steps that divide a period, by one step of Newton's method for each.
#[derive(Default)]
struct Divisors(Vec<(u64, Wide)>);

impl Divisors {
    /// Notes a `step` at which z has this `size`, and its derivative by c this `slope`.
    fn note(&mut self, step: u64, size: Wide, slope: Wide) {
        if slope != Wide::ZERO {
            self.0.push((step, size / slope));
        }
    }

    /// The first of them whose root is as near as that of the period, which is `moved` away. It is then the same root. Rounding
    /// to `bits` hides any distance below a few of its units.
    fn same_root(&self, moved: Wide, radius: Wide, bits: usize) -> Option<u64> {
        let is_settled = (radius * 2f64.powi(-60)).exceeds(moved);
        let tolerance = moved * 4.0 + Wide::new(1.0, 16 - bits as i64);
        self.0.iter().find(|(_, distance)| is_settled && !distance.exceeds(tolerance)).map(|&(step, _)| step)
    }
}

/// The precision that resolves `length` with room to spare.
fn bits_for(length: Wide) -> usize {
    (-length.exponent).max(0) as usize + 96
}

/// The decimal places that hold so many bits.
fn places_for(bits: usize) -> i64 {
    (bits as f64 * std::f64::consts::LOG10_2) as i64
}

/// How the nuclei of a family are found.
pub(crate) trait Nuclei {
    /// Iterates a whole region until z may be zero somewhere in it, at a step in `periods`.
    fn prospect(
        &self,
        formula: &Formula,
        region: &Region,
        periods: RangeInclusive<u64>,
        control: &Control,
    ) -> Result<Prospect>;

    /// Newton's method for z(period) = 0, from `start`, which is good to about `radius`. It goes on until the nucleus
    /// is known to 2⁻⁷⁰ of the component's size. The result may have a period that divides `period`.
    fn converge(
        &self,
        formula: &Formula,
        start: &Point,
        period: u64,
        radius: Wide,
        control: &Control,
    ) -> Result<Option<Nucleus>>;
}

impl Nuclei for Quadratic {
    fn prospect(
        &self,
        _: &Formula,
        region: &Region,
        periods: RangeInclusive<u64>,
        control: &Control,
    ) -> Result<Prospect> {
        ensure_memory::<SquareOrbit>(bits_for(region.radius))?;
        quadratic::prospect(&region.center, region.radius, periods, control)
    }

    fn converge(
        &self,
        _: &Formula,
        start: &Point,
        period: u64,
        radius: Wide,
        control: &Control,
    ) -> Result<Option<Nucleus>> {
        ensure_memory::<SquareOrbit>(bits_for(radius * radius))?;
        quadratic::converge(start, period, radius, control)
    }
}

impl Nuclei for General {
    fn prospect(
        &self,
        formula: &Formula,
        region: &Region,
        periods: RangeInclusive<u64>,
        control: &Control,
    ) -> Result<Prospect> {
        ensure_memory::<FixedOrbit>(bits_for(region.radius))?;
        general::prospect(formula, region, periods, control)
    }

    fn converge(
        &self,
        formula: &Formula,
        start: &Point,
        period: u64,
        radius: Wide,
        control: &Control,
    ) -> Result<Option<Nucleus>> {
        ensure_memory::<FixedOrbit>(bits_for(radius * radius))?;
        general::converge(formula, start, period, radius, control)
    }
}
