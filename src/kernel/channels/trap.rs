//! The orbit trap: how near an orbit comes to the axes, which draws their preimages as stalks (Clifford Pickover's).
//!
//! At depth the nearest pass of all is among the steps that every sample shares, and gives one value. So each step is
//! weighed by u = |z′|/|z|, how far z moves for its size across a seventh of the picture. With s the sine of the angle to
//! the nearest axis, its glow is
//!
//! ```text
//! 1 / (1 + (s/WIDTH)²·(1 + 1/u²)·(1 + |z|⁴/FADE) + u/FINEST + (COARSEST/u)²)
//! ```
//!
//! and the orbit's is the greatest. A shared step has u ≈ 0 and no glow, so it can be skipped. Stalks that are too
//! fine to see fade out, and so do the tips that escaping orbits would draw on for ever.

use fearless_simd::prelude::*;

use super::gatherer::{Fold, Gatherer, Visit};
use crate::kernel::lanes::{Reals, splat};
use crate::number::Matrix;

/// The share of the picture's height across which u is measured.
const REACH: f64 = 0.15;
const WIDTH: f64 = 0.1;
const FADE: f64 = 64.0;
const FINEST: f64 = 60.0;
const COARSEST: f64 = 0.02;

#[derive(Clone, Copy)]
pub(super) struct Trap {
    /// The offsets of `REACH` to the right and up.
    axes: Matrix,
}

impl Gatherer for Trap {
    const NAME: &str = "trap";
    const FOLD: Fold = Fold::Greatest;

    fn new(heights: Matrix) -> Self {
        Self { axes: heights.then(|axis| axis * REACH) }
    }

    /// The glow, from 0 to 1.
    #[inline(always)]
    fn value<S: Simd>(&self, visit: &Visit<S>) -> Reals<S> {
        let z = visit.scaled_z;
        let norm_sqr = visit.z.norm_sqr();
        let per_norm_sqr = splat(z.re.token(), 1.0) / z.norm_sqr();
        let u_squared = visit.scaled_derivatives.mean_square_along(self.axes) * per_norm_sqr;
        let s_squared = (z.re * z.re).min(z.im * z.im) * per_norm_sqr;
        let fade = norm_sqr * norm_sqr * (1.0 / FADE) + 1.0;
        let aside = s_squared * (u_squared + 1.0) * fade * WIDTH.powi(-2);
        u_squared / (u_squared * (u_squared.sqrt() * (1.0 / FINEST) + 1.0) + aside + COARSEST * COARSEST)
    }
}
