//! What an engine tells of each step of an orbit, and what a pattern makes of that.

use fearless_simd::prelude::*;

use super::distance::Derivatives;
use crate::kernel::lanes::{Complexes, Reals, splat};
use crate::number::Matrix;

/// The most textures of one pass.
pub(crate) const TALLIES: usize = 4;

/// What a vector of orbits has gathered so far.
pub(crate) type Tallies<S> = [Reals<S>; TALLIES];

#[inline(always)]
pub(crate) fn empty_tallies<S: Simd>(simd: S) -> Tallies<S> {
    [splat(simd, 0.0); TALLIES]
}

/// One point of a vector of orbits. Every point is visited, but for z(0) in the parameter plane.
#[derive(Clone, Copy)]
pub(crate) struct Visit<S: Simd> {
    /// In f64, and so zero where it is under 10⁻¹³⁵.
    pub z: Complexes<S>,
    pub c: Complexes<S>,
    /// z and its derivatives, times one positive factor that keeps z within f64. So their directions and ratios always hold.
    pub scaled_z: Complexes<S>,
    pub scaled_derivatives: Derivatives<S>,
}

impl<S: Simd> Visit<S> {
    /// The mean of |dz|²/|z|² for steps along the two `axes`.
    #[inline(always)]
    pub(super) fn relative_motion(&self, axes: Matrix) -> Reals<S> {
        self.scaled_derivatives.mean_square_along(axes) / (self.scaled_z.norm_sqr() + f64::MIN_POSITIVE)
    }
}

/// The point at which orbits are far out.
pub(crate) struct LastStep<S: Simd> {
    pub visit: Visit<S>,
    /// How many steps came before it.
    pub steps: Reals<S>,
    /// From 1 where it is only just far out, to 0 where the point before almost was.
    pub weight: Reals<S>,
}

impl<S: Simd> LastStep<S> {
    /// The mean of a `sum` and the `last` value. That fades in, so that there is no seam where the number of steps changes.
    #[inline(always)]
    pub(super) fn mean(&self, sum: Reals<S>, last: Reals<S>) -> Reals<S> {
        last.mul_add(self.weight, sum) / (self.steps + self.weight).max(1.0)
    }
}

/// Written so that a NaN, from z = 0 or a derivative that overflowed, changes nothing.
#[inline(always)]
pub(super) fn greater<S: Simd>(tally: Reals<S>, value: Reals<S>) -> Reals<S> {
    value.simd_gt(tally).select(value, tally)
}

/// `value`, or zero where it is infinite or NaN.
#[inline(always)]
pub(super) fn finite<S: Simd>(value: Reals<S>) -> Reals<S> {
    value.abs().simd_le(f64::MAX).select(value, Reals::<S>::splat(value.token(), 0.0))
}
