//! The steps that no skip covers: δ → (2Z + δ)·δ + ε, and z′ → 2z·z′ + unit.

use fearless_simd::prelude::*;

use crate::kernel::channels::{Gather, GatheringLoop};
use crate::kernel::lanes::table::{Rows, Table};
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{Complexes, width};
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::perturbation::bounds::Bounds;
use crate::kernel::monomial::perturbation::columns::{DELTA, DERIVATIVE};
use crate::kernel::monomial::perturbation::common::epsilon;
use crate::kernel::monomial::perturbation::group::Group;
use crate::kernel::monomial::perturbation::node::{LONGEST_LEAF, Leaf};
use crate::kernel::monomial::perturbation::reference::WideStep;
use crate::kernel::monomial::perturbation::stepper::{Stepper, are_within};
use crate::number::Complex;
use crate::system::simd::with_simd;

/// A step of the reference, as the samples' step and test use it.
#[derive(Clone, Copy, Default)]
struct Terms {
    /// 2Z.
    twice: Complex,
    bounds: Bounds,
}

/// Room for the steps of a leaf. To clear it each time would cost as much as the steps of a few samples.
pub(crate) struct Memory {
    values: [Complex; LONGEST_LEAF],
    terms: [Terms; LONGEST_LEAF],
}

impl Default for Memory {
    fn default() -> Self {
        Self { values: [Complex::ZERO; _], terms: [Terms::default(); _] }
    }
}

pub(super) fn plain_steps<S: Simd, M: Mode, const N: usize>(
    stepper: &mut Stepper<S, M>,
    leaf: Leaf,
    live: &mut Table,
    memory: &mut Memory,
) {
    /// Steps with no test and no derivative leave the registers for so many vectors.
    const BARE: usize = 4;
    const { assert!(N <= 4, "a remainder has at most three vectors") };
    let simd = stepper.simd;
    let vectors = live.len.div_ceil(width::<S>());
    let reach = leaf.untested_reach();
    let values = stepper.reference.values_at(leaf.steps(), &mut memory.values);
    with_simd!(simd, {
        let terms = &mut memory.terms[..values.len()];
        for (index, &z) in values.iter().enumerate() {
            terms[index] = Terms { twice: z + z, bounds: Bounds::new(z, 2, &stepper.rules) };
        }
        let mut rows = live.rows(simd);
        let common = stepper.common();
        let stopped = &mut stepper.stopped.room_for(vectors);
        let mut done = 0;
        while done < vectors {
            let first = done * width::<S>();
            let left = vectors - done;
            let rows = &mut rows;
            done += match left.min(N) {
                _ if const { M::DERIVATIVES == 0 } && left >= BARE && are_within::<S, BARE>(rows, first, reach) => {
                    step_group::<S, M, BARE, false>(Group::load(rows, first, common), terms).store(rows, stopped)
                }
                _ if const { M::DERIVATIVES > 0 } && left >= N && are_within::<S, N>(rows, first, reach) => {
                    step_group::<S, M, N, false>(Group::load(rows, first, common), terms).store(rows, stopped)
                }
                1 if const { N > 1 } => {
                    step_group::<S, M, 1, true>(Group::load(rows, first, common), terms).store(rows, stopped)
                }
                2 if const { N > 2 } => {
                    step_group::<S, M, 2, true>(Group::load(rows, first, common), terms).store(rows, stopped)
                }
                3 if const { N > 3 } => {
                    step_group::<S, M, 3, true>(Group::load(rows, first, common), terms).store(rows, stopped)
                }
                _ => step_group::<S, M, N, true>(Group::load(rows, first, common), terms).store(rows, stopped),
            };
        }
        let count = stopped.len;
        stepper.retire(live, leaf.steps().start, values, count);
    });
}

#[inline(always)]
fn step_group<'a, S: Simd, M: Mode, const N: usize, const TESTED: bool>(
    mut group: Group<'a, S, M, N, TESTED>,
    terms: &[Terms],
) -> Group<'a, S, M, N, TESTED> {
    let gatherers = group.common.gatherers;
    let steps = Steps { group: &mut group, terms };
    if const { M::GATHERS && N > 1 } {
        gatherers.run_specialized(steps);
    } else {
        steps.run(gatherers.for_any_loop());
    }
    group
}

/// The steps of a group, one for each of the `terms`.
struct Steps<'a, 'b, S: Simd, M, const N: usize, const TESTED: bool> {
    group: &'a mut Group<'b, S, M, N, TESTED>,
    terms: &'a [Terms],
}

impl<S: Simd, M: Mode, const N: usize, const TESTED: bool> GatheringLoop for Steps<'_, '_, S, M, N, TESTED> {
    #[inline(always)]
    fn run(self, gather: impl Gather) {
        let Self { group, terms } = self;
        for (index, terms) in terms.iter().enumerate() {
            let twice = Complexes::splat(group.simd, terms.twice);
            if !group.test(index, terms.bounds, twice) {
                break;
            }
            group.gather(&gather, twice);
            for k in 0..N {
                step_vector(group, k, twice);
            }
        }
    }
}

/// One step of vector `k`, where the reference is half of `twice`.
#[inline(always)]
fn step_vector<S: Simd, M: Mode, const N: usize, const TESTED: bool>(
    group: &mut Group<S, M, N, TESTED>,
    k: usize,
    twice: Complexes<S>,
) {
    let delta = group.running[k].z;
    let factor = twice + delta;
    let twice_z = factor + delta;
    let running = &mut group.running[k];
    running.z = delta.mul_add(factor, group.epsilon[k]);
    if M::DERIVATIVES > 0 {
        running.derivatives[0] = running.derivatives[0].mul_add(twice_z, group.units[k][0]);
    }
}

/// The step from Z = 0, with which most waves start: δ → δ² + ε. It has no test.
pub(super) fn step_from_zero<S: Simd, M: Mode>(stepper: &Stepper<S, M>, live: &mut Table) {
    let simd = stepper.simd;
    let len = live.len;
    let mut rows = live.rows(simd);
    with_simd!(simd, {
        let common = stepper.common();
        for row in (0..len).step_by(width::<S>()) {
            let z = rows.load(DELTA, row);
            common.gather::<M>(&mut rows, row, z);
            finish_step::<S, M>(&mut rows, row, z * z, z, common.unit);
        }
    });
}

pub(super) fn take_wide_step<S: Simd, M: Mode>(
    stepper: &mut Stepper<S, M>,
    wide_step: &WideStep,
    table: &mut Table,
    from: usize,
) {
    let simd = stepper.simd;
    with_simd!(simd, {
        let reference = Wides::splat(simd, wide_step.z);
        let unit = Wides::splat(simd, stepper.unit);
        stepper.test_and_step(
            (wide_step, 2),
            table,
            from,
            #[inline(always)]
            |rows, row, delta, z| finish_step::<S, M>(rows, row, delta * (reference + z), z, unit),
        );
    });
}

/// Stores the step from `z` of the vector at `row`, given `squared`, which is z² − Z².
#[inline(always)]
fn finish_step<S: Simd, M: Mode>(rows: &mut Rows<S>, row: usize, squared: Wides<S>, z: Wides<S>, unit: Wides<S>) {
    rows.store(DELTA, row, (squared + epsilon(rows, row, unit)).normalized());
    if M::DERIVATIVES > 0 {
        rows.store(DERIVATIVE, row, (rows.load(DERIVATIVE, row) * z.doubled() + unit).normalized());
    }
}
