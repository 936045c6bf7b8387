//! How steeply a pattern rises across the picture, so that it can be embossed.
//!
//! Step k moves z by the share m(k) of itself across one height of the picture, and its value by about m(k) times the pattern's
//! *steepness*. The true slope is the sum of those, and so nearly all that of the last and finest step, which no picture resolves. Here
//! each is divided by its own |m|, which gives every scale the same slope, as in a landscape. Steps too fine to see fade out, and so
//! do those that hardly move, which can therefore be skipped.

use fearless_simd::prelude::*;

use super::visit::Visit;
use crate::kernel::lanes::{Complexes, Mask, splat};
use crate::number::Matrix;

/// A step with a lower |m| has less than half the slope.
const LEAST_MOTION: f64 = 1.5;
/// A wave that is finer than this has no slope. In radians to one height of the picture.
const FINEST: f64 = 1400.0;

#[derive(Clone, Copy)]
pub(super) struct Slopes {
    /// The offsets of one height of the picture to the right and up.
    heights: Matrix,
    pub steepness: f64,
    /// One over the |m|² of the finest wave.
    per_finest: f64,
}

impl Slopes {
    pub fn new(heights: Matrix, steepness: f64) -> Self {
        Self { heights, steepness, per_finest: (steepness / FINEST).powi(2) }
    }

    /// The lanes in which this step is not too fine.
    #[inline(always)]
    pub fn sees<S: Simd>(&self, visit: &Visit<S>) -> Mask<S> {
        (visit.scaled_derivatives.mean_square_along(self.heights) * self.per_finest).simd_lt(visit.scaled_z.norm_sqr())
    }

    /// m/|m| to the right and down, where that is neither too coarse nor too fine.
    #[inline(always)]
    pub fn motions<S: Simd>(&self, visit: &Visit<S>) -> [Complexes<S>; 2] {
        let Visit { scaled_z: z, scaled_derivatives: derivatives, .. } = *visit;
        let square = derivatives.mean_square_along(self.heights);
        let norm_sqr = z.norm_sqr();
        let per_norm_sqr = norm_sqr.recip();
        let motion_squared = square * per_norm_sqr;
        let fade = motion_squared.mul_add(-self.per_finest, 1.0);
        let weight = fade * fade * per_norm_sqr / (motion_squared.sqrt() + LEAST_MOTION);
        let factor = z.conj().scaled(self.sees(visit).select(weight, splat(weight.token(), 0.0)));
        [derivatives.along(self.heights.right) * factor, derivatives.along(-self.heights.up) * factor]
    }
}

/// `visit`, with z moved by `step` times this `share` of itself.
#[inline(always)]
pub(super) fn moved<S: Simd>(visit: &Visit<S>, share: Complexes<S>, step: f64) -> Visit<S> {
    let share = share.scaled(splat(share.re.token(), step));
    Visit { z: visit.z.mul_add(share, visit.z), scaled_z: visit.scaled_z.mul_add(share, visit.scaled_z), ..*visit }
}
