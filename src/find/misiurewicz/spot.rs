//! What one step of the orbit makes of a whole cell, its *spot*; and whether two spots have a point of the cell in common.

use crate::find::preperiodic::matrix;
use crate::number::{BigComplex, Complex, Wide, WideComplex};

/// One z over a cell.
pub(super) struct Spot {
    /// At the cell's centre, in full and rounded.
    center: BigComplex,
    pub rounded: Complex,
    /// How it changes from there to the middles of two sides.
    right: WideComplex,
    up: WideComplex,
    /// About the most that it changes over the cell.
    pub spread: Wide,
    pub is_linear: bool,
}

/// How two values of z compare over a cell.
pub(super) enum Meeting {
    Never,
    /// They are equal here, from −1 to 1 along each of the cell's axes.
    At(WideComplex),
    /// Only a smaller cell can tell.
    Unknown,
    /// They are the same all over it, so the orbit has fallen into a cycle that attracts.
    Everywhere,
}

impl Spot {
    /// From z at the centre, at the middles of the two sides, and at the corner opposite those.
    pub fn new([center, right, up, far]: [BigComplex; 4]) -> Self {
        /// The share of its change by which z may be off at that corner, and still count as linear.
        const CURVED: f64 = 0.2;
        let [right, up, far] = [right, up, far].map(|z| (&z - &center).to_wide());
        let change = right.abs() + up.abs();
        let curve = (right + up + far).abs();
        let rounded = center.to_wide().to_complex();
        Self { center, rounded, right, up, spread: change + curve, is_linear: !curve.exceeds(change * CURVED) }
    }

    pub fn is_apart_from(&self, other: &Self) -> bool {
        /// Of a value in f64.
        const ROUNDING: f64 = 1e-14;
        let spreads = self.spread + other.spread;
        (self.rounded - other.rounded).norm() > spreads.to_f64() + ROUNDING * self.rounded.norm() + f64::MIN_POSITIVE
            || (&self.center - &other.center).to_wide().abs().exceeds(spreads)
    }

    /// For two that are not apart.
    pub fn meeting(&self, other: &Self) -> Meeting {
        /// A point just beside the cell counts, since z is not quite linear.
        const REACH: f64 = 1.25;
        const SETTLED: f64 = 1e-4;
        let gap = (&other.center - &self.center).to_wide();
        let slope = matrix(self.right + other.right * -Wide::ONE, self.up + other.up * -Wide::ONE);
        if (self.spread * SETTLED).exceeds(gap.abs() + slope.norm()) {
            return Meeting::Everywhere;
        }
        let Some(inverse) = slope.inverse().filter(|_| self.is_linear && other.is_linear) else {
            return Meeting::Unknown;
        };
        let Complex { re, im } = (inverse * gap).to_complex();
        if re.abs().max(im.abs()) <= REACH { Meeting::At(inverse * gap) } else { Meeting::Never }
    }
}
