//! The list to which both kernels hand their escaping orbits, so that the careful work on them runs on full vectors.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::follow::{Followed, Following, follow};
use super::orbits::{Iteration, Orbits, State, StateColumn};
use super::results::{OpenField, Results};
use crate::formula::Monomial;
use crate::formula::monomial::code::{Evaluator, WithEvaluator};
use crate::kernel::field::Field;
use crate::kernel::lanes::table::{ComplexColumn, RealColumn, Rows, Table};
use crate::kernel::lanes::{Complexes, Mask, Reals, remainder, splat, width};
use crate::kernel::monomial::batch::Rules;
use crate::kernel::monomial::mode::Mode;
use crate::system::simd::with_simd;

/// Steps allowed from the bailout circle until an orbit is far out. For z² + c the slowest way, past z = 2 for c = −2,
/// multiplies the margin by 4 a step, so 27 steps suffice from the smallest margin that f64 has.
const STEPS_TO_FAR: u64 = 40;

/// A replay first goes this many steps at a time where it can, which costs under half as much a step.
const STRIDE: u64 = 8;

/// The steps within which some orbits escape, from the states that are known of them.
#[derive(Clone, Copy)]
pub(crate) struct Replay {
    pub steps: u64,
    /// That of all those states, if there are any steps.
    pub phase: usize,
    /// Whether an orbit that has left the circle stays outside it.
    pub is_monotone: bool,
    /// Whether the orbits came with an [excess](Exit::excess).
    pub has_excess: bool,
}

impl Replay {
    /// For orbits that have escaped already.
    pub const NONE: Self = Self { steps: 0, phase: 0, is_monotone: false, has_excess: true };

    /// A stride may end within the circle only if no step of it left, and must end at the phase that it began at.
    fn takes_strides(self, formula: &Monomial) -> bool {
        self.is_monotone && formula.phases() == 1
    }
}

/// Orbits that are known to escape soon, or just have.
#[derive(Default)]
pub(crate) struct Exits(Table);

const SAMPLE: RealColumn = RealColumn::at(0);
/// The step that the state is at.
const START: RealColumn = RealColumn::at(SAMPLE.end());
const C: ComplexColumn = ComplexColumn::at(START.end());
const EXCESS: RealColumn = RealColumn::at(C.end());

const fn state_column<M: Mode>() -> StateColumn<M> {
    StateColumn::at(EXCESS.end())
}

/// A vector of orbits on its way into [`Exits`].
pub(crate) struct Exit<S: Simd> {
    pub samples: Reals<S>,
    /// The step that `state` is at.
    pub start: Reals<S>,
    pub c: Complexes<S>,
    pub state: State<S>,
    /// log₂ of what z and its derivatives have been divided by, if a high power took them beyond f64.
    pub excess: Option<Reals<S>>,
}

/// [`Exits`], borrowed for a loop that adds to it.
pub(crate) struct OpenExits<'a, S> {
    rows: Rows<'a, S>,
    len: &'a mut usize,
}

impl<S: Simd> OpenExits<'_, S> {
    /// Adds the lanes whose `bits` are set.
    #[inline(always)]
    pub fn push<M: Mode>(&mut self, bits: u64, exit: Exit<S>) {
        let row = *self.len;
        let mask = Mask::<S>::from_bitmask(self.rows.simd, bits);
        *self.len += bits.count_ones() as usize;
        self.rows.pack(SAMPLE, row, exit.samples, mask);
        self.rows.pack(START, row, exit.start, mask);
        self.rows.pack(C, row, exit.c, mask);
        self.rows.pack(state_column::<M>(), row, exit.state, mask);
        if let Some(excess) = exit.excess {
            self.rows.pack(EXCESS, row, excess, mask);
        }
    }
}

impl Exits {
    pub fn clear(&mut self) {
        self.0.len = 0;
    }

    pub fn len(&self) -> usize {
        self.0.len
    }

    #[inline(always)]
    pub fn open<S>(&mut self, simd: S) -> OpenExits<'_, S> {
        let (rows, len) = self.0.appending(simd);
        OpenExits { rows, len }
    }

    /// Writes the results of the orbits, and empties the list.
    pub fn settle<S: Simd, M: Mode, const N: usize>(
        &mut self,
        simd: S,
        rules: Rules,
        replay: Replay,
        field: &mut Field,
    ) {
        // The last group is filled up with copies of the first orbit.
        for row in self.len()..self.len().next_multiple_of(N * width::<S>()) {
            self.0.rows(simd).copy_row(0, row, RealColumn::all_before(state_column::<M>().end()));
        }
        if replay.takes_strides(rules.formula) {
            let count = (replay.steps / STRIDE).saturating_sub(1);
            M::with_fastest_evaluator(
                rules.formula,
                Strides::<S, M, N> { simd, rules, exits: self, count, mode: PhantomData },
            );
        }
        let finishing = Finishing::<S, M, N> { simd, rules, replay, exits: self, field, mode: PhantomData };
        M::with_fastest_evaluator(rules.formula, finishing);
    }
}

/// Follows each of the `exits` step by step, and writes its results to the `field`.
struct Finishing<'a, S, M, const N: usize> {
    simd: S,
    rules: Rules<'a>,
    replay: Replay,
    exits: &'a mut Exits,
    field: &'a mut Field,
    mode: PhantomData<M>,
}

impl<S: Simd, M: Mode, const N: usize> WithEvaluator for Finishing<'_, S, M, N> {
    type Output = ();

    fn run<E: Evaluator>(self) {
        let Self { simd, rules, replay, exits, field, .. } = self;
        let len = std::mem::take(&mut exits.0.len);
        with_simd!(simd, {
            let lanes = width::<S>();
            let rules = &{ rules };
            let rows = exits.0.rows(simd);
            let mut field = OpenField::new(field, rules.gatherers);
            let iteration = &mut Iteration::<S, M, E, N>::new(simd, rules);
            let phases = rules.formula.phases();
            let zero = splat(simd, 0.0);
            for first in (0..len).step_by(N * lanes) {
                let mut orbits = Orbits::<S, N>::load(&rows, C, state_column::<M>(), first);
                let mut starts = [zero; N];
                for (k, start) in starts.iter_mut().enumerate() {
                    *start = rows.load(START, first + k * lanes);
                }
                if !replay.takes_strides(rules.formula) {
                    iteration.set_phase(replay.phase);
                    approach::<S, M, _, N, 1>(iteration, rules.bound(), &mut orbits, &mut starts, replay.steps);
                }
                let mut waits = [zero; N];
                if !E::IS_COMPILED && phases > 1 {
                    for k in 0..N {
                        waits[k] = remainder::<S>(starts[k], phases as f64);
                    }
                }
                iteration.set_phase(0);
                let wanted = [Mask::<S>::splat(simd, true); N];
                let most_steps = STRIDE + STEPS_TO_FAR + (phases as u64 - 1);
                follow::<S, M, E, N>(
                    iteration,
                    rules,
                    orbits,
                    Following { wanted, waits, most_steps },
                    #[inline(always)]
                    |k: usize, followed: Followed<S>| {
                        let row = first + k * lanes;
                        let excess = if replay.has_excess { rows.load(EXCESS, row) } else { zero };
                        let results = Results::of::<M>(&followed, rules, starts[k], excess);
                        field.scatter::<S, M>(rows.load(SAMPLE, row), results);
                    },
                );
            }
        })
    }
}

/// Takes each of the `exits` on by up to `count` strides, to the last that ends within the circle.
struct Strides<'a, S, M, const N: usize> {
    simd: S,
    rules: Rules<'a>,
    exits: &'a mut Exits,
    count: u64,
    mode: PhantomData<M>,
}

impl<S: Simd, M: Mode, const N: usize> WithEvaluator for Strides<'_, S, M, N> {
    type Output = ();

    fn run<E: Evaluator>(self) {
        let Self { simd, rules, exits, count, .. } = self;
        let len = exits.len();
        with_simd!(simd, {
            let lanes = width::<S>();
            let mut rows = exits.0.rows(simd);
            let iteration = &mut Iteration::<S, M, E, N>::new(simd, &rules);
            for first in (0..len).step_by(N * lanes) {
                let mut orbits = Orbits::<S, N>::load(&rows, C, state_column::<M>(), first);
                let mut steps = [splat(simd, 0.0); N];
                approach::<S, M, E, N, STRIDE>(iteration, rules.bound(), &mut orbits, &mut steps, count);
                for (k, &state) in orbits.states.iter().enumerate() {
                    let row = first + k * lanes;
                    rows.store(state_column::<M>(), row, state);
                    rows.store(START, row, rows.load(START, row) + steps[k]);
                }
            }
        })
    }
}

/// Takes up to `count` strides of `LEN` steps, in each lane for as long as they end within the circle, and adds
/// them to its `steps`.
#[inline(always)]
fn approach<S: Simd, M: Mode, E: Evaluator, const N: usize, const LEN: u64>(
    iteration: &mut Iteration<S, M, E, N>,
    bound: f64,
    orbits: &mut Orbits<S, N>,
    steps: &mut [Reals<S>; N],
    count: u64,
) {
    let none = Mask::<S>::splat(steps[0].token(), false);
    let mut is_within = [none; N];
    for (k, state) in orbits.states.iter().enumerate() {
        is_within[k] = state.z.norm_sqr().simd_le(bound);
    }
    for _ in 0..count {
        let mut ahead = *orbits;
        for _ in 0..LEN {
            iteration.step(&mut ahead);
        }
        let mut any = none;
        for (k, steps) in steps.iter_mut().enumerate() {
            is_within[k] &= ahead.states[k].z.norm_sqr().simd_le(bound);
            orbits.states[k].take::<M>(is_within[k], ahead.states[k]);
            *steps = is_within[k].select(*steps + LEN as f64, *steps);
            any |= is_within[k];
        }
        if !any.any_true() {
            break;
        }
    }
}
