//! The curvature average (Damien Jones's): the mean over an orbit of the angle by which it turns at each point,
//! |arg((z₂ − z₁)/(z₁ − z₀))| for three points in a row.
//!
//! Skipped steps need a value that hangs on one point alone. So where the formula is simple, the next two points are worked out from
//! it. Any other formula remembers the last two, and has to take every step.

use std::f64::consts::{PI, TAU};

use fearless_simd::prelude::*;

use super::visit::{Visit, finite};
use crate::formula::{Expression, Folding, Monomial};
use crate::kernel::lanes::{Complexes, Reals, elementary, splat};

/// From −½ to ½, for an orbit that turns by this `angle` on its way to `newest`. Far out the angle spins ever faster, so there it fades.
#[inline(always)]
fn value_of<S: Simd>(angle: Reals<S>, newest: Complexes<S>) -> Reals<S> {
    const FAR_SQUARED: f64 = 4096.0;
    finite::<S>(angle.abs().mul_add(1.0 / PI, -0.5) / newest.norm_sqr().mul_add(1.0 / FAR_SQUARED, 1.0))
}

/// For a formula whose one step is a folding, a power, and another folding.
#[derive(Clone, Copy)]
pub(super) struct LookingAhead {
    before: Folding,
    degree: u32,
    after: Folding,
}

impl LookingAhead {
    pub fn of(formula: Option<&Monomial>) -> Option<Self> {
        let [step] = formula?.steps() else { return None };
        let (power, after) = step.expression.as_folded();
        let (base, degree) = power.as_power();
        let (Expression::Z, before) = base.as_folded() else { return None };
        Some(Self { before, degree, after })
    }

    #[inline(always)]
    fn step<S: Simd>(self, z: Complexes<S>, c: Complexes<S>) -> Complexes<S> {
        let base = folded(self.before, z);
        let mut power = base;
        for _ in 1..self.degree {
            power = power * base;
        }
        folded(self.after, power) + c
    }

    #[inline(always)]
    pub fn value<S: Simd>(self, &Visit { z, c, .. }: &Visit<S>) -> Reals<S> {
        let next = self.step(z, c);
        let newest = self.step(next, c);
        // For z² + c the ratio is z₀ + z₁, in which nothing cancels beside a fixed point.
        let only_squares = self.degree == 2 && [self.before, self.after] == [Folding::default(); 2];
        let ratio = if only_squares { z + next } else { (newest - next).times_conjugate(next - z) };
        value_of(elementary::atan2::<S>(ratio.im, ratio.re), newest)
    }
}

#[inline(always)]
fn folded<S: Simd>(Folding { abs_re, abs_im, negates_re, negates_im }: Folding, z: Complexes<S>) -> Complexes<S> {
    let re = if abs_re { z.re.abs() } else { z.re };
    let im = if abs_im { z.im.abs() } else { z.im };
    Complexes { re: if negates_re { -re } else { re }, im: if negates_im { -im } else { im } }
}

/// The value at `z`, by the `memory`: the two parts of the point before, and the direction in which that was reached.
#[inline(always)]
pub(super) fn looking_back<S: Simd>([re, im, direction]: &mut [Reals<S>; 3], z: Complexes<S>) -> Reals<S> {
    let new_direction = finite::<S>(elementary::atan2::<S>(z.im - *im, z.re - *re));
    let angle = (new_direction - *direction).abs();
    *re = z.re;
    *im = z.im;
    *direction = new_direction;
    value_of(angle.min(splat(z.re.token(), TAU) - angle), z)
}
