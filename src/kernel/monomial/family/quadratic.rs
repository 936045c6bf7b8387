//! z² + c. It has one phase, and no step of it overflows f64 before an orbit is far out.

use fearless_simd::prelude::*;

use super::{Escape, Family, FarOut, LaneProgress, LaneSighting, Leaving};
use crate::formula::Monomial;
use crate::formula::monomial::code::{Mandelbrot, WithEvaluator};
use crate::kernel::bignum::square::SquareOrbit;
use crate::kernel::channels::distance::DistanceKind;
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{log2, splat};
use crate::kernel::monomial::batch::Rules;

#[derive(Clone, Copy)]
pub(crate) struct Quadratic;

impl Family for Quadratic {
    const DERIVATIVES: usize = 1;
    const DISTANCE_KIND: DistanceKind = DistanceKind::Offset;
    const UNROLLED_STEPS: u64 = 4;
    type Evaluator = Mandelbrot;
    type BigOrbit = SquareOrbit;

    #[inline(always)]
    fn with_fastest_evaluator<W: WithEvaluator>(_: &Monomial, work: W) -> W::Output {
        work.run::<Mandelbrot>()
    }

    #[inline(always)]
    fn phase_of(_: &Monomial, _: u64) -> usize {
        0
    }

    #[inline(always)]
    fn see<S: Simd>(progress: &mut LaneProgress<S>, LaneSighting { is_within, is_near, .. }: LaneSighting<S>) {
        progress.has_stayed_within &= is_within;
        progress.is_counting = progress.has_stayed_within;
        progress.is_going = is_near;
        progress.is_unfinished = is_near;
    }

    #[inline(always)]
    fn leaving<S: Simd>(z: Wides<S>) -> Leaving<S> {
        let zero = splat(z.exponent.token(), 0.0);
        Leaving { z, excess: zero, magnitude: zero }
    }

    #[inline(always)]
    fn escape<S: Simd>(rules: &Rules, FarOut { z, count, steps, .. }: FarOut<S>) -> Escape<S> {
        let simd = steps.token();
        let height = log2(simd, z.norm_sqr());
        let log_height = log2(simd, height);
        let smooth = steps - log_height + (splat(simd, rules.potential.log_bailout_height) + 1.0);
        let ending = &rules.potential.endings[0];
        let nearness = (splat(simd, ending.log_top) - log_height) * ending.per_log_height;
        Escape { count, smooth, height, nearness }
    }
}
