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

use crate::kernel::lanes::{Complexes, Reals, splat};
use crate::kernel::monomial::mode::{MOST_DERIVATIVES, Mode};
use crate::number::{Complex, Matrix};

/// The share of the picture's height across which u is measured.
const REACH: f64 = 0.15;
const WIDTH: f64 = 0.1;
const FADE: f64 = 64.0;
const FINEST: f64 = 60.0;
const COARSEST: f64 = 0.02;

#[derive(Clone, Copy)]
pub(crate) struct Trap {
    /// The offsets of `REACH` to the right and up.
    axes: Matrix,
}

impl Trap {
    /// `heights` are the offsets of one picture's height to the right and up.
    pub fn new(heights: Matrix) -> Self {
        Self { axes: heights.then(|axis| axis * REACH) }
    }

    /// The greater of `glow` and that of this step. `z` and its `derivatives` may share any factor, and `norm_sqr` is the
    /// true |z|².
    #[inline(always)]
    pub fn brighten<S: Simd, M: Mode>(
        self,
        glow: Reals<S>,
        z: Complexes<S>,
        derivatives: [Complexes<S>; MOST_DERIVATIVES],
        norm_sqr: Reals<S>,
    ) -> Reals<S> {
        let Matrix { right, up } = self.axes;
        let moved = if M::IS_QUADRATIC {
            derivatives[0].norm_sqr() * right.norm_sqr().midpoint(up.norm_sqr())
        } else {
            (along(derivatives, right).norm_sqr() + along(derivatives, up).norm_sqr()) * 0.5
        };
        let per_norm_sqr = splat(glow.token(), 1.0) / z.norm_sqr();
        let u_squared = moved * per_norm_sqr;
        let s_squared = (z.re * z.re).min(z.im * z.im) * per_norm_sqr;
        let fade = norm_sqr * norm_sqr * (1.0 / FADE) + 1.0;
        let aside = s_squared * (u_squared + 1.0) * fade * WIDTH.powi(-2);
        let own = u_squared / (u_squared * (u_squared.sqrt() * (1.0 / FINEST) + 1.0) + aside + COARSEST * COARSEST);
        // Written so that a NaN, from z = 0 or a derivative that overflowed, changes nothing.
        own.simd_gt(glow).select(own, glow)
    }
}

/// The derivative along `axis`.
#[inline(always)]
fn along<S: Simd>([by_re, by_im]: [Complexes<S>; MOST_DERIVATIVES], axis: Complex) -> Complexes<S> {
    let simd = by_re.re.token();
    by_re.scaled(splat(simd, axis.re)) + by_im.scaled(splat(simd, axis.im))
}
