//! A vector of orbits in f64: what they hold, their columns in a table, and their step.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::dual::{Dual, DualSlots, LaneArithmetic};
use crate::formula::Monomial;
use crate::formula::monomial::code::{Code, Evaluator, Operands};
use crate::kernel::channels::distance::{Derivatives, MOST_DERIVATIVES};
use crate::kernel::channels::visit::Visit;
use crate::kernel::channels::{Gather, GatheringLoop, LookedUp, TALLIES, Tallies, empty_tallies};
use crate::kernel::lanes::table::{Column, ComplexColumn, RealColumn, RealColumns, Rows};
use crate::kernel::lanes::{Complexes, Mask, splat, width};
use crate::kernel::monomial::batch::Rules;
use crate::kernel::monomial::mode::Mode;

/// What a step changes. Only the parts that the [`Mode`] asks for mean anything.
#[derive(Clone, Copy)]
pub(crate) struct State<S: Simd> {
    pub z: Complexes<S>,
    /// Of z, by the sample's position in spacings.
    pub derivatives: [Complexes<S>; MOST_DERIVATIVES],
    /// Of the points before z.
    pub tallies: Tallies<S>,
}

impl<S: Simd> State<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let zero = Complexes::zero(simd);
        Self { z: zero, derivatives: [zero; MOST_DERIVATIVES], tallies: empty_tallies(simd) }
    }

    /// Takes on the state of `later` in the lanes of `mask`.
    #[inline(always)]
    pub fn take<M: Mode>(&mut self, mask: Mask<S>, later: Self) {
        self.z = Complexes::select(mask, later.z, self.z);
        for axis in 0..M::DERIVATIVES {
            self.derivatives[axis] = Complexes::select(mask, later.derivatives[axis], self.derivatives[axis]);
        }
        if M::GATHERS {
            for slot in 0..TALLIES {
                self.tallies[slot] = mask.select(later.tallies[slot], self.tallies[slot]);
            }
        }
    }

    #[inline(always)]
    pub fn visit<M: Mode>(&self, c: Complexes<S>) -> Visit<S> {
        let scaled_derivatives = Derivatives { by_axis: self.derivatives, carried: M::DERIVATIVES };
        Visit { z: self.z, c, scaled_z: self.z, scaled_derivatives }
    }
}

#[inline(always)]
pub(crate) fn tallies_of<S: Simd, const N: usize>(states: &[State<S>; N]) -> [Tallies<S>; N] {
    let mut tallies = [states[0].tallies; N];
    for k in 1..N {
        tallies[k] = states[k].tallies;
    }
    tallies
}

#[inline(always)]
pub(crate) fn set_tallies<S: Simd, const N: usize>(states: &mut [State<S>; N], tallies: [Tallies<S>; N]) {
    for k in 0..N {
        states[k].tallies = tallies[k];
    }
}

/// The columns of a [`State`]: z, then the derivatives and the tallies if the mode has them.
#[derive(Clone, Copy)]
pub(crate) struct StateColumn<M> {
    start: usize,
    mode: PhantomData<M>,
}

impl<M: Mode> StateColumn<M> {
    /// In real columns.
    const WIDTH: usize = 2 * (1 + M::DERIVATIVES) + if M::GATHERS { TALLIES } else { 0 };

    #[inline(always)]
    pub const fn at(start: usize) -> Self {
        Self { start, mode: PhantomData }
    }

    #[inline(always)]
    pub const fn end(self) -> usize {
        self.start + Self::WIDTH
    }

    #[inline(always)]
    pub fn z(self) -> ComplexColumn {
        ComplexColumn::at(self.start)
    }

    #[inline(always)]
    pub fn derivative(self, axis: usize) -> ComplexColumn {
        ComplexColumn::at(self.z().end() + 2 * axis)
    }

    #[inline(always)]
    fn tallies(self) -> RealColumns<TALLIES> {
        RealColumns::at(self.end() - TALLIES)
    }

    /// The real columns before `shared_end`, which belong to no state, and then those of this state.
    #[inline(always)]
    pub fn with_all_before(self, shared_end: usize) -> impl Iterator<Item = RealColumn> {
        let place = move |index| if index < shared_end { index } else { index - shared_end + self.start };
        (0..shared_end + Self::WIDTH).map(place).map(RealColumn::at)
    }
}

impl<M: Mode> Column for StateColumn<M> {
    type Vector<S: Simd> = State<S>;

    #[inline(always)]
    fn load<S: Simd>(self, rows: &Rows<S>, row: usize) -> State<S> {
        let mut state = State { z: rows.load(self.z(), row), ..State::zero(rows.simd) };
        for axis in 0..M::DERIVATIVES {
            state.derivatives[axis] = rows.load(self.derivative(axis), row);
        }
        if M::GATHERS {
            state.tallies = rows.load(self.tallies(), row);
        }
        state
    }

    #[inline(always)]
    fn store<S: Simd>(self, rows: &mut Rows<S>, row: usize, state: State<S>) {
        rows.store(self.z(), row, state.z);
        for axis in 0..M::DERIVATIVES {
            rows.store(self.derivative(axis), row, state.derivatives[axis]);
        }
        if M::GATHERS {
            rows.store(self.tallies(), row, state.tallies);
        }
    }

    #[inline(always)]
    fn compress<S: Simd>(mut state: State<S>, mask: Mask<S>) -> State<S> {
        state.z = ComplexColumn::compress(state.z, mask);
        for axis in 0..M::DERIVATIVES {
            state.derivatives[axis] = ComplexColumn::compress(state.derivatives[axis], mask);
        }
        if M::GATHERS {
            state.tallies = RealColumns::compress::<S>(state.tallies, mask);
        }
        state
    }
}

/// `N` vectors of orbits, which step together so that none waits for its own last result.
#[derive(Clone, Copy)]
pub(crate) struct Orbits<S: Simd, const N: usize> {
    pub states: [State<S>; N],
    pub c: [Complexes<S>; N],
}

impl<S: Simd, const N: usize> Orbits<S, N> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self { states: [State::zero(simd); N], c: [Complexes::zero(simd); N] }
    }

    /// The `N` vectors from row `first` on.
    #[inline(always)]
    pub fn load<M: Mode>(rows: &Rows<S>, c: ComplexColumn, state: StateColumn<M>, first: usize) -> Self {
        let mut orbits = Self::zero(rows.simd);
        for k in 0..N {
            let row = first + k * width::<S>();
            orbits.c[k] = rows.load(c, row);
            orbits.states[k] = rows.load(state, row);
        }
        orbits
    }

    /// Takes each z into its tallies.
    #[inline(always)]
    fn gather<M: Mode>(&mut self, gather: &impl Gather) {
        let mut tallies = tallies_of(&self.states);
        gather.gather_each(
            &mut tallies,
            #[inline(always)]
            |k| self.states[k].visit::<M>(self.c[k]),
        );
        set_tallies(&mut self.states, tallies);
    }
}

/// Takes [`Orbits`] through the steps of a formula, by the evaluator `E`.
pub(crate) struct Iteration<'a, S: Simd, M, E, const N: usize> {
    formula: &'a Monomial,
    /// That of the step which is due.
    phase: usize,
    code: &'a Code,
    /// What a step adds to each derivative.
    units: [Complexes<S>; MOST_DERIVATIVES],
    gather: LookedUp<'a>,
    slots: DualSlots<S, M, N>,
    evaluator: PhantomData<E>,
}

impl<'a, S: Simd, M: Mode, E: Evaluator, const N: usize> Iteration<'a, S, M, E, N> {
    /// This takes as long as several steps, so one serves many groups.
    #[inline(always)]
    pub fn new(simd: S, rules: &Rules<'a>) -> Self {
        let formula = rules.formula;
        let units = Complexes::along_each_axis(splat(simd, rules.unit));
        let slots = [[Dual::new(units[0], units); N]; _];
        Self {
            formula,
            phase: 0,
            code: &formula.steps()[0].code,
            units,
            gather: rules.gatherers.for_any_loop(),
            slots,
            evaluator: PhantomData,
        }
    }

    #[inline(always)]
    pub fn phase(&self) -> usize {
        if E::IS_COMPILED { 0 } else { self.phase }
    }

    #[inline(always)]
    pub fn set_phase(&mut self, phase: usize) {
        // A compiled formula has one step.
        if !E::IS_COMPILED {
            self.phase = phase;
            self.code = &self.formula.steps()[phase].code;
        }
    }

    /// z → f(z) + c, once z is gathered.
    #[inline(always)]
    pub fn step(&mut self, orbits: &mut Orbits<S, N>) {
        if M::GATHERS {
            orbits.gather::<M>(&self.gather);
        }
        self.bare_step(orbits);
    }

    #[inline(always)]
    fn bare_step(&mut self, orbits: &mut Orbits<S, N>) {
        let mut values = [Dual::new(orbits.c[0], self.units); N];
        let mut arithmetics = [LaneArithmetic { c: values[0] }; N];
        for (k, state) in orbits.states.iter().enumerate() {
            values[k] = Dual::new(state.z, state.derivatives);
            arithmetics[k] = LaneArithmetic { c: Dual::new(orbits.c[k], self.units) };
        }
        E::run(self.code, Operands { arithmetics: &mut arithmetics, values: &mut values, slots: &mut self.slots });
        for (k, state) in orbits.states.iter_mut().enumerate() {
            state.z = values[k].value;
            state.derivatives = values[k].derivatives;
        }
        self.set_phase(self.formula.phase_after(self.phase));
    }
}

/// So many `steps` of an iteration.
pub(crate) struct GatheringSteps<'a, 'b, S: Simd, M, E, const N: usize> {
    pub iteration: &'a mut Iteration<'b, S, M, E, N>,
    pub orbits: &'a mut Orbits<S, N>,
    pub steps: u64,
}

impl<S: Simd, M: Mode, E: Evaluator, const N: usize> GatheringLoop for GatheringSteps<'_, '_, S, M, E, N> {
    #[inline(always)]
    fn run(self, gather: impl Gather) {
        for _ in 0..self.steps {
            self.orbits.gather::<M>(&gather);
            self.iteration.bare_step(self.orbits);
        }
    }
}
