//! The end of every orbit: single steps up to its escape, and on until the smooth values are continuous.

use fearless_simd::prelude::*;

use super::orbits::{Iteration, Orbits, State};
use crate::formula::program::Program;
use crate::formula::{Formula, Potential};
use crate::kernel::channels::trap::Trap;
use crate::kernel::lanes::{Complexes, Counter, Mask, Reals, splat};
use crate::kernel::monomial::mode::Mode;

/// How an orbit goes, and when it has escaped.
#[derive(Clone, Copy)]
pub(crate) struct Rules<'a> {
    pub formula: &'a Formula,
    pub potential: &'a Potential,
    pub bailout_squared: f64,
    pub limit: f64,
    /// What each step adds to the derivative: the spacing where the sample is c, zero where it is z(0).
    pub unit: f64,
    /// If there is one, its glow is gathered in place of the stripes.
    pub trap: Option<Trap>,
    pub wants_angle: bool,
}

impl Rules<'_> {
    /// The |z|² up to which an orbit goes on in a loop: that of the bailout circle, unless f64 would overflow first.
    #[inline(always)]
    pub fn bound(&self) -> f64 {
        self.bailout_squared.min(self.potential.safe)
    }
}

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
pub(crate) type AnyIteration<'a, S, M, const N: usize> = Iteration<'a, S, M, <M as Mode>::Program, N>;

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
pub(crate) fn follow<S: Simd, M: Mode, P: Program, const N: usize>(
    iteration: &mut Iteration<S, M, P, N>,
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
    let mut has_stayed_within = wanted;
    let mut was_far = [none; N];
    for turn in 0..most_steps {
        let mut any = none;
        let mut is_going = [none; N];
        for k in 0..N {
            let norm_sqr = orbits.states[k].z.norm_sqr();
            let mut is_within = norm_sqr.simd_le(bailout_squared);
            is_going[k] = norm_sqr.simd_le(far);
            if M::IS_QUADRATIC {
                has_stayed_within[k] &= is_within;
                is_within = has_stayed_within[k];
                any |= is_going[k] & wanted[k];
            } else {
                // What is far at one phase may not be at the next, so a lane that has stopped is kept so.
                let is_due = waits[k].simd_le(turn as f64);
                was_far[k] |= is_due & !is_going[k];
                is_going[k] = is_due & !was_far[k];
                has_stayed_within[k] &= is_within;
                is_within = has_stayed_within[k] & is_going[k];
                any |= !was_far[k] & wanted[k];
            }
            steps_within[k].count(is_within);
            steps[k].count(is_going[k]);
        }
        if !any.any_true() {
            break;
        }
        let mut ahead = orbits;
        iteration.step(&mut ahead);
        for (k, state) in orbits.states.iter_mut().enumerate() {
            state.take::<M>(is_going[k], ahead.states[k]);
        }
        if !M::IS_QUADRATIC {
            far = splat(simd, rules.potential.endings[iteration.phase()].far);
        }
    }
    // Each part has an array of its own, so that those which the mode has no use for are never stored.
    let State { z, derivatives, stripes } = State::zero(simd);
    let mut z = [z; N];
    let mut c = z;
    let mut derivatives = [derivatives; N];
    let mut stripes = [stripes; N];
    for (k, state) in orbits.states.iter().enumerate() {
        z[k] = state.z;
        c[k] = orbits.c[k];
        derivatives[k] = state.derivatives;
        stripes[k] = state.stripes;
    }
    for k in 0..N {
        let state = State { z: z[k], derivatives: derivatives[k], stripes: stripes[k] };
        let is_far = was_far[k] | state.z.norm_sqr().simd_gt(far);
        finish(k, Followed { state, c: c[k], steps_within: steps_within[k].total(), steps: steps[k].total(), is_far });
    }
}
