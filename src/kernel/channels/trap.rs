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
use crate::kernel::lanes::{Reals, bits_of, from_bits};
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

    /// The glow, from 0 to 1. Both parts of the fraction are multiplied by u²·|z|⁴, which leaves one division.
    #[inline(always)]
    fn value<S: Simd>(&self, visit: &Visit<S>) -> Reals<S> {
        let z = visit.scaled_z;
        let [re_squared, im_squared] = [z.re * z.re, z.im * z.im];
        let size = re_squared + im_squared;
        let motion = visit.scaled_derivatives.mean_square_along(self.axes);
        let norm_sqr = visit.z.norm_sqr();
        let fade = (norm_sqr * norm_sqr).mul_add(WIDTH.powi(-2) / FADE, WIDTH.powi(-2));
        let aside = (re_squared.min(im_squared) * (motion + size)).mul_add(fade, size * size * (COARSEST * COARSEST));
        let both = motion * size;
        both / both.mul_add(rough_root_of_ratio::<S>(motion, size).mul_add(1.0 / FINEST, 1.0), aside)
    }
}

/// √(`above`/`below`) within a twentieth, by their bits, which are nearly their logarithms. It only fades stalks that are too fine to see.
#[inline(always)]
fn rough_root_of_ratio<S: Simd>(above: Reals<S>, below: Reals<S>) -> Reals<S> {
    const ONE: u64 = 0.97f64.to_bits();
    from_bits::<S>((bits_of::<S>(above) >> 1u32) + ONE - (bits_of::<S>(below) >> 1u32))
}
