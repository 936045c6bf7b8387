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
//!
//! A point, a ring or a line has the distance to it for s, and |z′| for u, both in units of its size.

use fearless_simd::prelude::*;

use super::texture::{Placement, TrapShape};
use super::visit::Visit;
use crate::kernel::lanes::{Complexes, Reals, bits_of, from_bits, splat};
use crate::number::{Complex, Matrix};

/// The share of the picture's height across which u is measured.
const REACH: f64 = 0.15;
const WIDTH: f64 = 0.1;
const FADE: f64 = 64.0;
const FINEST: f64 = 60.0;
const COARSEST: f64 = 0.02;

/// The two axes themselves.
#[derive(Clone, Copy)]
pub(super) struct Axes {
    /// The offsets of `REACH` to the right and up.
    axes: Matrix,
}

impl Axes {
    pub fn new(heights: Matrix) -> Self {
        Self { axes: heights.then(|axis| axis * REACH) }
    }

    /// The glow, from 0 to 1. Both parts of the fraction are multiplied by u²·|z|⁴, which leaves one division.
    #[inline(always)]
    pub fn value<S: Simd>(&self, visit: &Visit<S>) -> Reals<S> {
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

/// A shape of any size, anywhere.
#[derive(Clone, Copy)]
pub(super) struct PlacedTrap {
    shape: TrapShape,
    center: Complex,
    to_own_units: Complex,
    /// The offsets of `REACH` to the right and up, over the size.
    axes: Matrix,
}

impl PlacedTrap {
    pub fn new(shape: TrapShape, placement: Placement, heights: Matrix) -> Self {
        let axes = heights.then(|axis| axis * (REACH / placement.size));
        Self { shape, center: placement.center, to_own_units: placement.to_own_units(), axes }
    }

    /// The glow, from 0 to 1. As for the axes, the fraction is widened until it has one division.
    #[inline(always)]
    pub fn value<S: Simd>(&self, visit: &Visit<S>) -> Reals<S> {
        /// A point's glow is half gone at this share of its size.
        const POINT_WIDTH: f64 = 0.4;
        let simd = visit.z.re.token();
        let own = (visit.z - Complexes::splat(simd, self.center)) * Complexes::splat(simd, self.to_own_units);
        let norm_sqr = own.norm_sqr();
        let fade = (norm_sqr * norm_sqr).mul_add(WIDTH.powi(-2) / FADE, WIDTH.powi(-2));
        // u² = motion/size, and (s/WIDTH)² = aside/across.
        let motion = visit.scaled_derivatives.mean_square_along(self.axes) * visit.z.norm_sqr();
        let mut size = visit.scaled_z.norm_sqr();
        let (aside, across) = match self.shape {
            TrapShape::Cross => {
                size *= norm_sqr;
                ((own.re * own.re).min(own.im * own.im) * fade, norm_sqr)
            }
            // The fourth power gives a bead an edge.
            TrapShape::Point => (norm_sqr * norm_sqr, splat(simd, POINT_WIDTH.powi(4))),
            // (r − 1)² is about (r² − 1)²/(2r² + 2).
            TrapShape::Ring => ((norm_sqr - 1.0) * (norm_sqr - 1.0), (norm_sqr + 1.0) * (2.0 * WIDTH * WIDTH)),
            TrapShape::Line => (own.im * own.im * fade, splat(simd, 1.0)),
        };
        let too_fine = rough_root_of_ratio::<S>(motion, size).mul_add(1.0 / FINEST, 1.0);
        let on_it = motion.mul_add(too_fine, size * (COARSEST * COARSEST));
        motion * across / aside.mul_add(motion + size, on_it * across)
    }
}

/// √(`above`/`below`) within a twentieth, by their bits, which are nearly their logarithms. It only fades stalks that are too fine to see.
#[inline(always)]
fn rough_root_of_ratio<S: Simd>(above: Reals<S>, below: Reals<S>) -> Reals<S> {
    const ONE: u64 = 0.97f64.to_bits();
    from_bits::<S>((bits_of::<S>(above) >> 1u32) + ONE - (bits_of::<S>(below) >> 1u32))
}
