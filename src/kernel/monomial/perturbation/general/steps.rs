//! The steps that no skip covers: δ → f(Z + δ) − f(Z) + ε, by the formula's own code.

use fearless_simd::prelude::*;

use super::perturbed::Perturbed;
use super::terms::{Terms, record};
use crate::formula::monomial::code::{Code, Evaluator, Interpreted, Operands, WithEvaluator};
use crate::kernel::lanes::table::Table;
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{Complexes, width};
use crate::kernel::monomial::batch::Rules;
use crate::kernel::monomial::escape::dual::{Dual, DualSlots};
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::perturbation::bounds::Bounds;
use crate::kernel::monomial::perturbation::columns;
use crate::kernel::monomial::perturbation::columns::DELTA;
use crate::kernel::monomial::perturbation::common::epsilon;
use crate::kernel::monomial::perturbation::group::Group;
use crate::kernel::monomial::perturbation::node::{LONGEST_LEAF, Leaf};
use crate::kernel::monomial::perturbation::reference::Reference;
use crate::kernel::monomial::perturbation::reference::WideStep;
use crate::kernel::monomial::perturbation::stepper::{Stepper, are_within};
use crate::number::{Complex, WideComplex};
use crate::system::simd::with_simd;

/// A step of the reference, as the samples' step and test use it.
#[derive(Clone, Copy)]
struct Prepared<'a> {
    code: &'a Code,
    terms: &'a [Terms],
    /// 2Z.
    twice: Complex,
    bounds: Bounds,
}

pub(super) fn plain_steps<S: Simd, M: Mode, const N: usize>(
    stepper: &mut Stepper<S, M>,
    leaf: Leaf,
    live: &mut Table,
    terms: &mut Vec<Terms>,
) {
    M::with_fastest_evaluator(stepper.rules.formula, PlainSteps::<S, M, N> { stepper, leaf, live, terms });
}

struct PlainSteps<'a, 'b, S, M, const N: usize> {
    stepper: &'a mut Stepper<'b, S, M>,
    leaf: Leaf,
    live: &'a mut Table,
    terms: &'a mut Vec<Terms>,
}

impl<S: Simd, M: Mode, const N: usize> WithEvaluator for PlainSteps<'_, '_, S, M, N> {
    type Output = ();

    fn run<E: Evaluator>(self) {
        /// Steps with no test and no derivative leave the registers for so many vectors.
        const BARE: usize = 4;
        let Self { stepper, leaf, live, terms } = self;
        let simd = stepper.simd;
        let reference = stepper.reference;
        let formula = stepper.rules.formula;
        let start = leaf.steps().start;
        let mut buffer = [Complex::ZERO; LONGEST_LEAF];
        let values = reference.values_at(leaf.steps(), &mut buffer);
        terms.resize(terms.len().max(values.len() * formula.longest_code()), Terms::default());
        let vectors = live.len.div_ceil(width::<S>());
        let reach = leaf.untested_reach();
        let code = &formula.steps()[0].code;
        let mut steps = [Prepared { code, terms: &[], twice: Complex::ZERO, bounds: Bounds::default() }; LONGEST_LEAF];
        let steps = &mut steps[..values.len()];
        prepare::<E>(reference, start, values, &stepper.rules, terms, steps);
        let count = with_simd!(simd, {
            let rows = &mut live.rows(simd);
            let common = stepper.common();
            let stopped = &mut stepper.stopped.room_for(vectors);
            let mut done = 0;
            let mut bare_slots = None;
            let mut slots = None;
            let mut last_slots = None;
            while done < vectors {
                let first = done * width::<S>();
                let left = vectors - done;
                done += if const { M::DERIVATIVES == 0 } && left >= BARE && are_within::<S, BARE>(rows, first, reach) {
                    let group = Group::load(rows, first, common);
                    step_group::<S, M, E, BARE, false>(group, steps, &mut bare_slots).store(rows, stopped)
                } else if left >= N {
                    let group = Group::load(rows, first, common);
                    step_group::<S, M, E, N, true>(group, steps, &mut slots).store(rows, stopped)
                } else {
                    let group = Group::load(rows, first, common);
                    step_group::<S, M, E, 1, true>(group, steps, &mut last_slots).store(rows, stopped)
                };
            }
            stopped.len
        });
        retire(stepper, live, start, values, count);
    }
}

/// Fills `steps` for the reference's `values` from step `start` on. It is compiled once for all instruction sets and modes.
#[inline(never)]
fn prepare<'a, E: Evaluator>(
    reference: &'a Reference,
    start: usize,
    values: &[Complex],
    rules: &Rules,
    mut unused: &'a mut [Terms],
    steps: &mut [Prepared<'a>],
) {
    for (index, (step, folded)) in reference.steps_from(start).take(values.len()).enumerate() {
        let z = values[index];
        let terms;
        (terms, unused) = unused.split_at_mut(step.code.operations.len());
        record::<E, false>(step, WideComplex { mantissa: z, exponent: 0 }, folded, terms);
        steps[index] = Prepared { code: &step.code, terms, twice: z + z, bounds: Bounds::new(z, step.degree, rules) };
    }
}

/// Compiled once for all evaluators.
#[inline(never)]
fn retire<S: Simd, M: Mode>(
    stepper: &mut Stepper<S, M>,
    live: &mut Table,
    start: usize,
    values: &[Complex],
    count: usize,
) {
    with_simd!(stepper.simd, stepper.retire(live, start, values, count));
}

/// The `slots` are made when they are first needed, which takes as long as several steps.
#[inline(always)]
fn step_group<'a, S: Simd, M: Mode, E: Evaluator, const N: usize, const TESTED: bool>(
    mut group: Group<'a, S, M, N, TESTED>,
    steps: &[Prepared],
    slots: &mut Option<DualSlots<S, M, N>>,
) -> Group<'a, S, M, N, TESTED> {
    let simd = group.simd;
    let gather = group.common.gatherers.for_any_loop();
    let blank = Dual::new(group.epsilon[0], group.units[0]);
    let slots = match slots {
        Some(slots) => slots,
        None => slots.insert([[blank; N]; _]),
    };
    for (index, step) in steps.iter().enumerate() {
        let twice = Complexes::splat(simd, step.twice);
        if !group.test(index, step.bounds, twice) {
            break;
        }
        let mut arithmetics = [Perturbed::new(simd, step.terms, blank); N];
        let mut values = [blank; N];
        group.gather(&gather, twice);
        for k in 0..N {
            let delta = group.running[k].z;
            arithmetics[k] = Perturbed::new(simd, step.terms, Dual::new(group.epsilon[k], group.units[k]));
            values[k] = Dual::new(delta, group.running[k].derivatives);
        }
        E::run(step.code, Operands { arithmetics: &mut arithmetics, values: &mut values, slots });
        for (k, value) in values.iter().enumerate() {
            group.running[k].z = value.value;
            group.running[k].derivatives = value.derivatives;
        }
    }
    group
}

pub(super) fn take_wide_step<S: Simd, M: Mode>(
    stepper: &mut Stepper<S, M>,
    wide_step: &WideStep,
    table: &mut Table,
    from: usize,
    terms: &mut Vec<Terms>,
) {
    let simd = stepper.simd;
    let (step, folded) = stepper.reference.step_at(wide_step.index);
    terms.resize(terms.len().max(step.code.operations.len()), Terms::default());
    record::<Interpreted, true>(step, wide_step.z, folded, terms);
    with_simd!(simd, {
        let unit = Wides::splat(simd, stepper.unit);
        let units = unit.along_each_axis();
        let slots = &mut [[Dual::new(unit, units)]; _];
        stepper.test_and_step(
            (wide_step, step.degree),
            table,
            from,
            #[inline(always)]
            |rows, row, delta, _| {
                let mut value = Dual::<_, S, M>::new(delta, units);
                for (axis, column) in columns::derivatives::<M>() {
                    value.derivatives[axis] = rows.load(column, row);
                }
                let arithmetics = &mut [Perturbed::new(simd, terms, Dual::new(epsilon(rows, row, unit), units))];
                Interpreted::run(&step.code, Operands { arithmetics, values: std::array::from_mut(&mut value), slots });
                rows.store(DELTA, row, value.value.normalized());
                for (axis, column) in columns::derivatives::<M>() {
                    rows.store(column, row, value.derivatives[axis].normalized());
                }
            },
        );
    });
}
