//! From a batch of samples to the list of orbits that go on into the blocks.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::advance::{C, SAMPLE};
use super::inside::InsideProofs;
use super::{Direct, first_home};
use crate::kernel::field::{Field, INSIDE, UNDECIDED};
use crate::kernel::lanes::table::{Table, tags};
use crate::kernel::lanes::{Complexes, Mask, WIDEST, first_lanes, load_partial, splat, store_partial, width};
use crate::kernel::monomial::batch::Batch;
use crate::kernel::monomial::escape::follow::{AnyIteration, Followed, Following, follow};
use crate::kernel::monomial::escape::orbits::{Orbits, State};
use crate::kernel::monomial::escape::results::{OpenField, Results};
use crate::kernel::monomial::mode::Mode;
use crate::system::simd::with_simd;

/// Single steps that every sample gets first. Most of a wide view is far out by then.
const FIRST_STEPS: u64 = 9;
/// Where the last samples all went on, the next likely will too, and only one group in so many gets those steps.
/// Either way gives the same results.
const GROUPS_A_TRIAL: usize = 16;

/// All orbits are counted as if they began at the end of the whole view's approximation. These are the steps that each of a
/// batch has gained beyond that, in its tile and by jumps. There are none without either.
#[derive(Default)]
pub(crate) struct ExtraSteps(pub Vec<f64>);

impl ExtraSteps {
    /// Adds them to the batch's results.
    pub(super) fn add_to<S: Simd>(&self, simd: S, batch: &mut Batch) {
        let Field { count: counts, smooth, .. } = batch.field;
        let Range { start, end } = batch.range;
        let limit = batch.rules.limit;
        with_simd!(simd, {
            for (first, gained) in (start..end).step_by(width::<S>()).zip(self.0.chunks(width::<S>())) {
                let counts = &mut counts[first..end];
                let smooth = &mut smooth[first..end];
                let count = load_partial(simd, counts);
                let extra_steps = count.simd_ge(0.0).select(load_partial(simd, gained), splat(simd, 0.0));
                store_partial::<S>(
                    (count + extra_steps).simd_le(limit).select(count + extra_steps, splat(simd, UNDECIDED)),
                    counts,
                );
                store_partial::<S>(load_partial(simd, smooth) + extra_steps, smooth);
            }
        });
    }
}

impl Direct {
    /// Gives each sample a row of `live`, with its orbit at the first step.
    pub(super) fn place<S: Simd, M: Mode>(
        &self,
        simd: S,
        batch: &Batch,
        live: &mut Table,
        extra_steps: &mut ExtraSteps,
    ) {
        let Range { start, end } = batch.range;
        live.len = end - start;
        extra_steps.0.resize(
            if batch.tiles.is_some() || self.gate.is_some() { live.len.next_multiple_of(WIDEST) } else { 0 },
            0.0,
        );
        with_simd!(simd, {
            let mut rows = live.rows(simd);
            for sample in (start..end).step_by(width::<S>()) {
                let row = sample - start;
                let offset = batch.samples.load(simd, sample..end);
                let point = Complexes::<S> {
                    re: offset.re.mul_add(self.spacing, self.center.re),
                    im: offset.im.mul_add(self.spacing, self.center.im),
                };
                let derivatives = Complexes::along_each_axis(splat(simd, self.spacing));
                let mut state = State { z: point, derivatives, ..State::zero(simd) };
                if let Some(approximation) = &self.approximation {
                    let approximated = if let Some(tiles) = batch.tiles {
                        tiles.evaluate(simd, offset)
                    } else {
                        approximation.evaluate(simd, offset)
                    };
                    let derivative = approximated.derivative;
                    state.z = approximated.z;
                    state.derivatives = [derivative, Complexes { re: -derivative.im, im: derivative.re }];
                    if let Some(extra_steps) = extra_steps.0.get_mut(row..row + width::<S>()) {
                        approximated.extra_steps.store_slice(extra_steps);
                    }
                }
                rows.store(C, row, if let Some(c) = self.julia { Complexes::splat(simd, c) } else { point });
                rows.store(first_home::<M>(), row, state);
            }
        });
    }

    /// Writes the result of every sample that is quick to decide, and leaves the others in `live`.
    pub(super) fn decide_the_quick<S: Simd, M: Mode<Family: InsideProofs>, const N: usize>(
        &self,
        simd: S,
        batch: &mut Batch,
        live: &mut Table,
    ) {
        let lanes = width::<S>();
        let Range { start, end } = batch.range;
        let rules = batch.rules;
        let first_phase = rules.formula.phase_of(self.first_step());
        with_simd!(simd, {
            let first_step = splat(simd, self.first_step() as f64);
            let iteration = &mut AnyIteration::<S, M, N>::new(simd, &rules);
            let zero = splat(simd, 0.0);
            let mut field = OpenField::new(batch.field, rules.gatherers);
            let mut rows = live.rows(simd);
            let mut len = 0;
            let mut has_any_escaped = true;
            for (group, first_row) in (0..end - start).step_by(N * lanes).enumerate() {
                let orbits = Orbits::<S, N>::load(&rows, C, first_home::<M>(), first_row);
                let mut wanted = [Mask::<S>::splat(simd, true); N];
                if self.first_proof.is_some() {
                    for (k, wanted) in wanted.iter_mut().enumerate() {
                        *wanted = !M::Family::in_a_known_shape(orbits.c[k]);
                    }
                }
                let most_steps = if has_any_escaped || group.is_multiple_of(GROUPS_A_TRIAL) { FIRST_STEPS } else { 0 };
                has_any_escaped = false;
                iteration.set_phase(first_phase);
                follow::<S, M, _, N>(
                    iteration,
                    &rules,
                    orbits,
                    Following { wanted, waits: [zero; N], most_steps },
                    #[inline(always)]
                    |k: usize, followed: Followed<S>| {
                        let row = first_row + k * lanes;
                        let sample = (start + row).min(end);
                        let mut results = Results::undecided(simd);
                        if followed.is_far.any_true() {
                            has_any_escaped = true;
                            results = Results::of::<M>(&followed, &rules, first_step, zero);
                        }
                        let unfinished = wanted[k].select(splat(simd, UNDECIDED), splat(simd, INSIDE));
                        results.count = followed.is_far.select(results.count, unfinished);
                        field.write::<S, M>(sample..end, results);
                        let going_on = (wanted[k] & !followed.is_far).to_bitmask() & first_lanes(end - sample);
                        if going_on != 0 {
                            let mask = Mask::<S>::from_bitmask(simd, going_on);
                            rows.pack(SAMPLE, len, tags(simd, sample), mask);
                            rows.pack(C, len, rows.load(C, row), mask);
                            rows.pack(first_home::<M>(), len, rows.load(first_home::<M>(), row), mask);
                            len += going_on.count_ones() as usize;
                        }
                    },
                );
            }
            live.len = len;
        });
    }
}
