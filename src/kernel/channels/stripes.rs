//! The stripe average: the mean of sin Nθ over an orbit, for θ = arg z and the density N (Jussi Härkönen's).
//!
//! Only a whole N gives a wave with no seam at θ = π. Any other is a blend of the two whole ones beside it.

use fearless_simd::prelude::*;

use super::texture::USUAL_STRIPES;
use super::visit::finite;
use crate::kernel::lanes::{Complexes, Reals, splat};

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stripes {
    /// At least 1.
    whole: u32,
    fraction: f64,
}

impl Stripes {
    pub const USUAL: Self = Self::new(USUAL_STRIPES);

    pub const fn new(density: f64) -> Self {
        Self { whole: density as u32, fraction: density - (density as u32) as f64 }
    }

    /// For `N` vectors of z, in any scale. It is zero at z = 0.
    #[inline(always)]
    pub fn values<S: Simd, const N: usize>(self, points: [Complexes<S>; N]) -> [Reals<S>; N] {
        let mut values = [points[0].re; N];
        if self != Self::USUAL {
            let waves = self.waves(points);
            for k in 0..N {
                values[k] = waves[k].im;
            }
            return values;
        }
        for (value, z) in values.iter_mut().zip(points) {
            *value = Self::usual_value(z);
        }
        values
    }

    /// sin 6θ = 6q − 32q³, with q = ½·sin 2θ = xy/|z|².
    #[inline(always)]
    pub fn usual_value<S: Simd>(z: Complexes<S>) -> Reals<S> {
        let half_sine = z.re * z.im / z.re.mul_add(z.re, z.im.mul_add(z.im, f64::MIN_POSITIVE));
        half_sine * (half_sine * half_sine).mul_add(-32.0, 6.0)
    }

    /// Over the density, for a `wave` and the shares of itself by which z moves. The slope of sin Nθ is N·cos Nθ, and θ moves by the
    /// imaginary part.
    #[inline(always)]
    pub fn slopes<S: Simd>(wave: Complexes<S>, [right, down]: [Complexes<S>; 2]) -> [Reals<S>; 2] {
        [finite::<S>(wave.re * right.im), finite::<S>(wave.re * down.im)]
    }

    /// e^(iθ) to the power of the density. Each loop over the vectors is short enough for the compiler to write out.
    #[inline(always)]
    pub fn waves<S: Simd, const N: usize>(self, points: [Complexes<S>; N]) -> [Complexes<S>; N] {
        // An even density needs no root.
        let is_even = self.fraction == 0.0 && self.whole.is_multiple_of(2);
        let mut units = points;
        for z in &mut units {
            let norm_sqr = z.norm_sqr() + f64::MIN_POSITIVE;
            *z = if is_even { z.squared().scaled(norm_sqr.recip()) } else { z.scaled(norm_sqr.sqrt().recip()) };
        }
        let exponent = if is_even { self.whole / 2 } else { self.whole };
        let mut waves = units;
        for bit in (0..exponent.max(1).ilog2()).rev() {
            for k in 0..N {
                waves[k] = if exponent >> bit & 1 == 1 { waves[k].squared() * units[k] } else { waves[k].squared() };
            }
        }
        if self.fraction > 0.0 {
            for (wave, unit) in waves.iter_mut().zip(units) {
                *wave = *wave + (*wave * unit - *wave).scaled(splat(unit.re.token(), self.fraction));
            }
        }
        waves
    }
}
