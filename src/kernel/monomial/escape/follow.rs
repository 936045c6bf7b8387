//! The end of every orbit: single steps up to its escape, and on until the smooth values are continuous.

use fearless_simd::prelude::*;

use super::orbits::{Iteration, Orbits, State};
use crate::formula::monomial::code::Evaluator;
use crate::kernel::lanes::{Complexes, Counter, Mask, Reals, splat};
use crate::kernel::monomial::batch::Rules;
use crate::kernel::monomial::family::{Family, LaneProgress, LaneSighting};
use crate::kernel::monomial::mode::{AnyEvaluator, Mode};

/// A vector of orbits that were followed one step at a time.
#[derive(Clone, Copy)]
pub(crate) struct Followed<S: Simd> {
    pub state: State<S>,
    pub c: Complexes<S>,
    /// Steps taken within the bailout circle.
    pub steps_within: Reals<S>,
    /// Steps taken in all.
    pub steps: Reals<S>,
    /// The lanes that got far out.
    pub is_far: Mask<S>,
}

/// What takes `N` vectors of any formula of a mode through their steps.
pub(crate) type AnyIteration<'a, S, M, const N: usize> = Iteration<'a, S, M, AnyEvaluator<M>, N>;

/// Which lanes to [`follow`], and for how long.
pub(crate) struct Following<S: Simd, const N: usize> {
    /// The others do not keep the loop going.
    pub wanted: [Mask<S>; N],
    /// In a hybrid, each lane sits out so many steps, until the iteration has come to its phase.
    pub waits: [Reals<S>; N],
    pub most_steps: u64,
}

/// Steps each lane until it is far out, and hands each vector to `finish` with its number. Mark that `#[inline(always)]`.
#[inline(always)]
pub(crate) fn follow<S: Simd, M: Mode, E: Evaluator, const N: usize>(
    iteration: &mut Iteration<S, M, E, N>,
    rules: &Rules,
    mut orbits: Orbits<S, N>,
    Following { wanted, waits, most_steps }: Following<S, N>,
    mut finish: impl FnMut(usize, Followed<S>),
) {
    let simd = waits[0].token();
    let bailout_squared = splat(simd, rules.bailout_squared);
    let mut far = splat(simd, rules.potential.endings[iteration.phase()].far);
    let none = Mask::<S>::splat(simd, false);
    let mut steps_within = [Counter::zero(simd); N];
    let mut steps = [Counter::zero(simd); N];
    let mut progress = [LaneProgress::<S> {
        has_stayed_within: none,
        was_far: none,
        is_going: none,
        is_counting: none,
        is_unfinished: none,
    }; N];
    for k in 0..N {
        progress[k].has_stayed_within = wanted[k];
    }
    for turn in 0..most_steps {
        let mut any = none;
        for k in 0..N {
            let norm_sqr = orbits.states[k].z.norm_sqr();
            let is_within = norm_sqr.simd_le(bailout_squared);
            let sighting =
                LaneSighting { is_within, is_near: norm_sqr.simd_le(far), is_due: waits[k].simd_le(turn as f64) };
            M::Family::see(&mut progress[k], sighting);
            any |= progress[k].is_unfinished & wanted[k];
            steps_within[k].count(progress[k].is_counting);
            steps[k].count(progress[k].is_going);
        }
        if !any.any_true() {
            break;
        }
        let mut ahead = orbits;
        iteration.step(&mut ahead);
        for (k, state) in orbits.states.iter_mut().enumerate() {
            state.take::<M>(progress[k].is_going, ahead.states[k]);
        }
        if !E::IS_COMPILED {
            far = splat(simd, rules.potential.endings[iteration.phase()].far);
        }
    }
    // Each part has an array of its own, so that those which the mode has no use for are never stored.
    let State { z, derivatives, tallies } = State::zero(simd);
    let mut z = [z; N];
    let mut c = z;
    let mut derivatives = [derivatives; N];
    let mut tallies = [tallies; N];
    let mut was_far = [none; N];
    for (k, state) in orbits.states.iter().enumerate() {
        z[k] = state.z;
        c[k] = orbits.c[k];
        derivatives[k] = state.derivatives;
        tallies[k] = state.tallies;
        was_far[k] = progress[k].was_far;
    }
    for k in 0..N {
        let state = State { z: z[k], derivatives: derivatives[k], tallies: tallies[k] };
        let is_far = was_far[k] | state.z.norm_sqr().simd_gt(far);
        finish(k, Followed { state, c: c[k], steps_within: steps_within[k].total(), steps: steps[k].total(), is_far });
    }
}
