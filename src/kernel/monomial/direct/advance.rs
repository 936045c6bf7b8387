//! The direct kernel's inner loop: every live orbit through one block of steps.
//!
//! It runs at the rate of the bare formula. To write x² − y² as (x + y)(x − y) on every other step, and so use the adders, gains nothing.

use fearless_simd::prelude::*;

use crate::formula::monomial::code::{Evaluator, WithEvaluator};
use crate::kernel::lanes::table::{ComplexColumn, RealColumn, Table};
use crate::kernel::lanes::{Mask, splat, width};
use crate::kernel::monomial::batch::Rules;
use crate::kernel::monomial::escape::orbits::{GatheringSteps, Iteration, Orbits, StateColumn};
use crate::kernel::monomial::family::Family;
use crate::kernel::monomial::mode::{AnyEvaluator, Mode};
use crate::system::simd::with_simd;

pub(super) const SAMPLE: RealColumn = RealColumn::at(0);
pub(super) const C: ComplexColumn = ComplexColumn::at(SAMPLE.end());
/// z at an earlier step, to which a cycle returns.
pub(super) const EARLIER: ComplexColumn = ComplexColumn::at(C.end());

/// A block of steps. The orbits' state has two homes: a block reads one and writes the other, so that its start is
/// there to replay.
#[derive(Clone, Copy)]
pub(crate) struct Block<M> {
    pub first: u64,
    pub steps: u64,
    pub before: StateColumn<M>,
    pub after: StateColumn<M>,
}

pub(super) struct Advance<'a, S, M> {
    pub simd: S,
    pub rules: Rules<'a>,
    /// An orbit that returns this close to an earlier point is in a cycle.
    pub tolerance: f64,
    pub live: &'a mut Table,
    pub block: Block<M>,
    /// Gets the first rows of the vectors in which an orbit has escaped or may have closed a cycle.
    pub flagged: &'a mut Vec<u32>,
}

/// The same, to be done `N` vectors at a time by a compiled evaluator.
struct Compiled<'a, S, M, const N: usize>(Advance<'a, S, M>);

impl<S: Simd, M: Mode, const N: usize> WithEvaluator for Compiled<'_, S, M, N> {
    type Output = usize;

    fn run<E: Evaluator>(self) -> usize {
        self.0.run::<E, N, false>()
    }
}

impl<S: Simd, M: Mode> Advance<'_, S, M> {
    /// Returns how many vectors it has flagged.
    pub fn by_the_fastest_loop<const FAST: usize>(self, is_monotone: bool) -> usize {
        /// Vectors to a group where there are few, or each step has a test.
        const FEW: usize = 2;
        if !is_monotone {
            self.run::<AnyEvaluator<M>, FEW, true>()
        } else if self.live.len <= FEW * width::<S>() {
            self.run::<AnyEvaluator<M>, FEW, false>()
        } else {
            M::with_fastest_evaluator(self.rules.formula, Compiled::<S, M, FAST>(self))
        }
    }

    /// Where an orbit can come back into the circle, each step is `TESTED`, and one that has left ends at infinity.
    #[inline(never)]
    fn run<E: Evaluator, const N: usize, const TESTED: bool>(self) -> usize {
        let Self { simd, rules, tolerance, live, block, flagged } = self;
        with_simd!(simd, {
            let Block { first, steps, before, after } = block;
            let lanes = width::<S>();
            let len = live.len;
            let mut rows = live.rows(simd);
            let bailout_squared = rules.bailout_squared;
            let phase = rules.formula.phase_of(first);
            let mut iteration = Iteration::<S, M, E, N>::new(simd, &rules);
            flagged.resize(flagged.len().max(len / lanes + 2 * N), 0);
            let flagged = flagged.as_mut_slice();
            let mut count = 0;
            for first_row in (0..len).step_by(N * lanes) {
                let mut orbits = Orbits::<S, N>::load(&rows, C, before, first_row);
                let mut has_stayed_within = [Mask::<S>::splat(simd, true); N];
                let mut steps_left = steps;
                iteration.set_phase(phase);
                // Unrolled, so that results need not be copied back to the registers they started in.
                while const { E::IS_COMPILED && !TESTED && !M::GATHERS } && steps_left >= M::Family::UNROLLED_STEPS {
                    iteration.step(&mut orbits);
                    iteration.step(&mut orbits);
                    if const { M::Family::UNROLLED_STEPS == 4 } {
                        iteration.step(&mut orbits);
                        iteration.step(&mut orbits);
                    }
                    steps_left -= M::Family::UNROLLED_STEPS;
                }
                if const { E::IS_COMPILED && !TESTED && M::GATHERS } {
                    let iteration = &mut iteration;
                    rules.gatherers.run_specialized(GatheringSteps { iteration, orbits: &mut orbits, steps });
                } else {
                    for _ in 0..steps_left {
                        if TESTED {
                            for (k, state) in orbits.states.iter().enumerate() {
                                has_stayed_within[k] &= state.z.norm_sqr().simd_le(bailout_squared);
                            }
                        }
                        iteration.step(&mut orbits);
                    }
                }
                for (k, state) in orbits.states.iter_mut().enumerate() {
                    let row = first_row + k * lanes;
                    if TESTED {
                        state.z.re = has_stayed_within[k].select(state.z.re, splat(simd, f64::INFINITY));
                    }
                    rows.store(after, row, *state);
                    let has_moved = (state.z.re - rows.load(EARLIER.re, row)).abs().simd_gt(tolerance);
                    flagged[count] = row as u32;
                    count += usize::from((state.z.norm_sqr().simd_le(bailout_squared) & has_moved).any_false());
                }
            }
            flagged[..count].partition_point(|&row| (row as usize) < len)
        })
    }
}
