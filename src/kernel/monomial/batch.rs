//! What the direct and the perturbed kernel are both given.

use std::ops::Range;

use super::series::Tiles;
use crate::formula::{Monomial, Potential};
use crate::kernel::channels::Gatherers;
use crate::kernel::field::{Field, Samples};
use crate::system::control::Control;

/// A tolerance for cycles that no distance is within.
pub(super) const NO_TOLERANCE: f64 = -1.0;

/// How an orbit goes, and when it has escaped.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub formula: &'a Monomial,
    pub potential: &'a Potential,
    pub bailout_squared: f64,
    pub limit: f64,
    /// What each step adds to the derivative: the spacing where the sample is c, zero where it is z(0).
    pub unit: f64,
    pub gatherers: &'a Gatherers,
    pub wants_angle: bool,
}

impl Rules<'_> {
    /// The |z|² up to which an orbit goes on in a loop: that of the bailout circle, unless f64 would overflow first.
    #[inline(always)]
    pub fn bound(&self) -> f64 {
        self.bailout_squared.min(self.potential.safe)
    }
}

/// As many samples as fit a table.
pub(crate) struct Batch<'a> {
    pub samples: &'a Samples,
    pub range: Range<usize>,
    pub field: &'a mut Field,
    pub rules: Rules<'a>,
    pub tiles: Option<&'a Tiles>,
    pub control: &'a Control,
    /// The samples are inside, and all that is wanted is their cycles.
    pub is_for_cycles: bool,
}
