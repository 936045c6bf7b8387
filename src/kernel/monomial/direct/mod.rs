//! The kernel for views that f64 can resolve.
//!
//! All orbits advance together, a block of steps at a time, in a loop that holds nothing but the formula. Only
//! between blocks is there a test. An orbit that has escaped is replayed from the block's start by `exits`, and
//! the last orbit of the list takes its lane, so the vectors stay full. Testing every step would double the
//! cost of a step, and letting a vector wait for its slowest lane would waste most lanes near the boundary.

mod advance;
mod attraction;
mod cycles;
mod inside;
mod jumps;
mod power;
mod range;
mod start;

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use fearless_simd::prelude::*;

use self::advance::{Advance, Block, C, EARLIER, SAMPLE};
pub(super) use self::inside::InsideProofs;
use self::inside::{PROOFS_APART, first_proof};
pub(super) use self::range::resolves;
use self::start::ExtraSteps;
use super::batch::{Batch, NO_TOLERANCE};
use super::escape::exits::{Exit, Exits, Replay};
use super::escape::orbits::StateColumn;
use super::gate::ParabolicGate;
use super::mode::Mode;
use super::series::Approximation;
use crate::kernel::field::INSIDE;
use crate::kernel::lanes::table::{COLUMNS, Table, untag};
use crate::kernel::lanes::{first_lanes, set_bits, splat, width};
use crate::kernel::monomial::Problem;
use crate::number::{Complex, Point};
use crate::system::error::Result;
use crate::system::simd::with_simd;

/// Escaped orbits wait until there are so many: enough to fill every vector, few enough to be in the cache.
const EXITS_TO_SETTLE: usize = 512;
const fn first_home<M: Mode>() -> StateColumn<M> {
    StateColumn::at(EARLIER.end())
}

pub(super) struct Direct {
    center: Complex,
    spacing: f64,
    julia: Option<Complex>,
    phases: u64,
    /// Whether an orbit that leaves the bailout circle stays outside it, so that the test can wait.
    is_monotone: bool,
    /// The step at which it first tries to prove samples inside, if it ever does.
    first_proof: Option<u64>,
    /// An orbit that returns this close to an earlier point is in a cycle.
    tolerance: f64,
    pub approximation: Option<Approximation>,
    gate: Option<Arc<ParabolicGate>>,
    /// Those of every orbit in every block so far.
    pub loop_steps: AtomicU64,
}

impl Direct {
    pub fn new(problem: &Problem, gate: Option<Arc<ParabolicGate>>) -> Self {
        let julia = problem.julia.as_ref().map(Point::to_complex);
        let formula = &problem.formula;
        let spacing = problem.spacing.to_f64();
        // If z(n) − z(m) is this small, it is zero for a c far closer than 1/256 of the spacing, and that c is in
        // the set. A Julia constant cannot be moved so, and there only rounding is forgiven.
        let tolerance = if julia.is_some() { 2f64.powi(-51) } else { (spacing / 16384.0).min(2f64.powi(-40)) };
        let tolerance = if problem.shortcuts.cycles { tolerance } else { NO_TOLERANCE };
        let is_monotone = formula.never_returns_within(problem.bailout.radius, problem.julia.as_ref());
        let first_proof = first_proof(problem).filter(|_| is_monotone && problem.shortcuts.cycles);
        let center = problem.center.to_complex();
        // The rounding of this orbit moves the samples no further than that of their own would.
        let (start, c) = julia.map_or((Complex::ZERO, center), |c| (center, c));
        let approximation = Approximation::longest(problem, formula.orbit_from(0, start, c), 0..);
        let phases = formula.phases() as u64;
        let loop_steps = AtomicU64::new(0);
        Self { center, spacing, julia, phases, is_monotone, first_proof, tolerance, approximation, gate, loop_steps }
    }

    pub fn evaluate<S: Simd, M: Mode<Family: InsideProofs>, const FAST: usize, const CAREFUL: usize>(
        &self,
        simd: S,
        mut batch: Batch,
        live: &mut Table,
        exits: &mut Exits,
    ) -> Result<()> {
        const { assert!(StateColumn::<M>::at(first_home::<M>().end()).end() <= COLUMNS, "a table needs more columns") };
        let flagged = &mut vec![];
        let extra_steps = &mut ExtraSteps::default();
        let rules = batch.rules;
        let first = self.first_step();
        let limit = first.max(rules.limit as u64);
        self.place::<S, M>(simd, &batch, live, extra_steps);
        self.decide_the_quick::<S, M, CAREFUL>(simd, &mut batch, live);
        let steps = self.block_length(first).min(limit - first);
        let replay = |block: Block<M>| Replay {
            steps: self.block_length(block.first),
            phase: rules.formula.phase_of(first),
            is_monotone: self.is_monotone,
            has_excess: false,
        };
        let before = first_home::<M>();
        let mut block = Block { first, steps, before, after: StateColumn::at(before.end()) };
        let mut next_save = 0;
        let mut next_proof = self.first_proof.unwrap_or(u64::MAX);
        let mut loop_steps = 0;
        while live.len > 0 {
            batch.control.check()?;
            if let Some(gate) = self.gate.as_deref().filter(|_| !M::GATHERS) {
                jumps::pass(simd, gate, &mut batch, live, block, extra_steps)?;
            }
            if block.first >= next_save {
                // Brent's method: the window grows until it holds a whole number of periods.
                next_save = block.first + block.first / 2 + 48;
                live.copy_column(block.before.z(), EARLIER);
            }
            if block.first >= next_proof {
                M::Family::retire_proved(simd, &mut batch, live, block);
                next_proof = PROOFS_APART * block.first;
            }
            loop_steps += live.len as u64 * block.steps;
            let advance = Advance { simd, rules, tolerance: self.tolerance, live, block, flagged };
            let count = advance.by_the_fastest_loop::<FAST>(self.is_monotone);
            with_simd!(simd, self.retire(simd, &mut batch, live, exits, block, &flagged[..count]));
            if exits.len() >= EXITS_TO_SETTLE {
                exits.settle::<S, M, CAREFUL>(simd, rules, replay(block), batch.field);
            }
            let first = block.first + block.steps;
            let steps = self.block_length(first).min(limit - first);
            block = Block { first, steps, before: block.after, after: block.before };
            if steps == 0 {
                break;
            }
        }
        exits.settle::<S, M, CAREFUL>(simd, rules, replay(block), batch.field);
        extra_steps.add_to(simd, &mut batch);
        self.loop_steps.fetch_add(loop_steps, Ordering::Relaxed);
        Ok(())
    }

    /// With no approximation, an orbit of the parameter plane starts at z(1) = c.
    fn first_step(&self) -> u64 {
        self.approximation.as_ref().map_or(u64::from(self.julia.is_none()), |approximation| approximation.index as u64)
    }

    /// Longer blocks test less often and replay more. The lengths have many divisors, so that short cycles show early.
    /// Each is a whole number of a hybrid's turns.
    fn block_length(&self, step: u64) -> u64 {
        let length: u64 = match step {
            0..48 => 16,
            48..256 => 24,
            // With a prime, an orbit that crawls along the gate's cycle is seen at each of its points in turn.
            _ if self.gate.as_ref().is_some_and(|gate| gate.period > 1) => 97,
            256..1024 => 48,
            _ => 96,
        };
        length.next_multiple_of(self.phases)
    }

    /// Takes the orbits that have escaped or closed a cycle out of the `flagged` vectors.
    #[inline(always)]
    fn retire<S: Simd, M: Mode>(
        &self,
        simd: S,
        batch: &mut Batch,
        live: &mut Table,
        exits: &mut Exits,
        Block { first, steps, before, after }: Block<M>,
        flagged: &[u32],
    ) {
        let mut len = live.len;
        let mut rows = live.rows(simd);
        let mut exits = exits.open(simd);
        let bailout_squared = batch.rules.bailout_squared;
        let tolerance = if steps > 0 && steps.is_multiple_of(self.phases) { self.tolerance } else { NO_TOLERANCE };
        let start = splat(simd, first as f64);
        // From the last, so that a row which fills a gap has been looked at.
        for row in flagged.iter().rev().map(|&row| row as usize) {
            let z = rows.load(after.z(), row);
            let present = first_lanes((len - row).min(width::<S>()));
            // Written so that an orbit which overflowed to NaN has escaped.
            let escaped = !z.norm_sqr().simd_le(bailout_squared).to_bitmask() & present;
            let gap = z - rows.load(EARLIER, row);
            let is_close = gap.re.abs().simd_le(tolerance) & gap.im.abs().simd_le(tolerance);
            let cycled = is_close.to_bitmask() & present & !escaped;
            let samples = rows.load(SAMPLE, row);
            exits.push::<M>(
                escaped,
                Exit { samples, start, c: rows.load(C, row), state: rows.load(before, row), excess: None },
            );
            for lane in set_bits(cycled) {
                batch.field.count[untag(rows.get(SAMPLE, row + lane))] = INSIDE;
            }
            rows.remove(row, escaped | cycled, &mut len, after.with_all_before(EARLIER.end()));
        }
        live.len = len;
    }
}
