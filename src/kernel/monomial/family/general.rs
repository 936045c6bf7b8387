//! Any formula but z² + c. It may be a hybrid, and a high power may take an orbit beyond f64 in one step.

use fearless_simd::prelude::*;

use super::{Escape, Family, FarOut, LaneProgress, LaneSighting, Leaving};
use crate::formula::monomial::code::{BurningShip, Interpreted, WithEvaluator};
use crate::formula::{Monomial, PhaseEnding};
use crate::kernel::bignum::fixed::FixedOrbit;
use crate::kernel::channels::distance::{DistanceKind, MOST_DERIVATIVES};
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{Complexes, Mask, Reals, log2, remainder, set_bits, splat, width};
use crate::kernel::monomial::batch::Rules;
use crate::number::Complex;

#[derive(Clone, Copy)]
pub(crate) struct General;

impl Family for General {
    const DERIVATIVES: usize = MOST_DERIVATIVES;
    const DISTANCE_KIND: DistanceKind = DistanceKind::Gradient;
    const UNROLLED_STEPS: u64 = 2;
    type Evaluator = Interpreted;
    type BigOrbit = FixedOrbit;

    #[inline(always)]
    fn with_fastest_evaluator<W: WithEvaluator>(formula: &Monomial, work: W) -> W::Output {
        formula.with_evaluator(work)
    }

    #[inline(always)]
    fn with_commonest_evaluator<W: WithEvaluator>(formula: &Monomial, work: W) -> W::Output {
        if BurningShip::runs(formula) { work.run::<BurningShip>() } else { work.run::<Interpreted>() }
    }

    #[inline(always)]
    fn phase_of(formula: &Monomial, step: u64) -> usize {
        formula.phase_of(step)
    }

    #[inline(always)]
    fn see<S: Simd>(progress: &mut LaneProgress<S>, LaneSighting { is_within, is_near, is_due }: LaneSighting<S>) {
        // What is far at one phase may not be at the next, so a lane that has stopped is kept so.
        progress.was_far |= is_due & !is_near;
        progress.is_unfinished = !progress.was_far;
        progress.is_going = is_due & progress.is_unfinished;
        progress.has_stayed_within &= is_within;
        progress.is_counting = progress.has_stayed_within & progress.is_going;
    }

    #[inline(always)]
    fn leaving<S: Simd>(z: Wides<S>) -> Leaving<S> {
        /// A z with this exponent is beyond every bailout circle, and far out.
        const LARGEST_EXPONENT: f64 = 210.0;
        let z = z.normalized();
        let excess = (z.exponent - LARGEST_EXPONENT).max(0.0);
        let magnitude = z.exponent - excess;
        Leaving { z: Wides { exponent: magnitude, ..z }, excess, magnitude }
    }

    #[inline(always)]
    fn escape<S: Simd>(rules: &Rules, FarOut { z, excess, c, is_far, mut count, steps }: FarOut<S>) -> Escape<S> {
        let simd = steps.token();
        let ending = PhaseEndings::<S>::at(rules, steps);
        let height = log2(simd, z.norm_sqr()) + (excess + excess + ending.height_offset);
        let log_height = log2(simd, height);
        let fraction =
            (splat(simd, rules.potential.log_bailout_height) - log_height) * rules.potential.steps_a_doubling;
        let smooth = steps + ending.count_offset + fraction + 1.0;
        if rules.bound() < rules.bailout_squared {
            count = finished_count([z, c], is_far, rules, count, steps);
        }
        Escape { count, smooth, height, nearness: (ending.log_top - log_height) * ending.per_log_height }
    }
}

/// `count`, with the steps added that an orbit still has to the bailout circle from where f64 had to stop for its
/// smooth values. Those steps may overflow, which is beyond any circle.
#[inline(never)]
fn finished_count<S: Simd>(
    [z, c]: [Complexes<S>; 2],
    is_far: Mask<S>,
    rules: &Rules,
    mut count: Reals<S>,
    last: Reals<S>,
) -> Reals<S> {
    for lane in set_bits(is_far.to_bitmask()) {
        let mut z = Complex::new(z.re[lane], z.im[lane]);
        let c = Complex::new(c.re[lane], c.im[lane]);
        if count[lane] == last[lane] {
            while z.norm_sqr() <= rules.bailout_squared && count[lane] <= rules.limit {
                z = rules.formula.step(count[lane] as u64).next(z, c);
                count[lane] += 1.0;
            }
        }
    }
    count
}

/// A [`PhaseEnding`] in each lane.
struct PhaseEndings<S: Simd> {
    height_offset: Reals<S>,
    count_offset: Reals<S>,
    log_top: Reals<S>,
    per_log_height: Reals<S>,
}

impl<S: Simd> PhaseEndings<S> {
    /// Those of these `steps`.
    #[inline(always)]
    fn at(rules: &Rules, steps: Reals<S>) -> Self {
        let simd = steps.token();
        let all = &rules.potential.endings;
        let mut endings = Self {
            height_offset: splat(simd, all[0].height_offset),
            count_offset: splat(simd, all[0].count_offset),
            log_top: splat(simd, all[0].log_top),
            per_log_height: splat(simd, all[0].per_log_height),
        };
        if all.len() > 1 {
            let phases = remainder::<S>(steps, all.len() as f64);
            for lane in 0..width::<S>() {
                let ending: PhaseEnding = all[(phases[lane] as usize).min(all.len() - 1)];
                endings.height_offset[lane] = ending.height_offset;
                endings.count_offset[lane] = ending.count_offset;
                endings.log_top[lane] = ending.log_top;
                endings.per_log_height[lane] = ending.per_log_height;
            }
        }
        endings
    }
}
