//! Orbits as differences from a reference.
//!
//! Samples wait at the heads of the references' segments, and those at one place go through its segment together. A sample is
//! *rebased* onto the critical orbit when it is nearer to the critical point than to its reference, or outlives that reference. It
//! is *released* to plain numbers once a pixel has spread so far that they resolve it.

use std::collections::BTreeMap;
use std::ops::Range;
use std::sync::Arc;

use super::compile::Purpose;
use super::compile::steps::SkipSlots;
use super::machine::gate::{Fate, NumberKind, StepInput, StepInputs};
use super::machine::table::SampleTable;
use super::machine::{COUNT, LANES, TAG, Uniforms};
use super::plain::Cohort;
use super::reference::segment::{ReferenceEnd, Segment};
use super::reference::{References, ViewContext};
use super::runner::Runner;
use crate::kernel::field::INSIDE;
use crate::number::{Wide, WideComplex};
use crate::system::error::Result;

/// A sample is released when a pixel has spread to this share of 1 + |z|. Rounding is then 2⁻²⁸ of a pixel, which leaves room for
/// the orbit to shrink again.
pub(super) const RELEASE: f64 = 1.0 / (1 << 24) as f64;
/// Steps between the closing of ranks. Within a span of no more, a sample that is too far for any of its skips is not asked again.
const RUN: usize = 32;
pub(super) const NEVER: Wide = Wide { mantissa: 1.0, exponent: 1 << 38 };

/// How closely samples keep to their references.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Care {
    /// They are released as soon as they can be.
    Quick,
    /// They are never released.
    Attached,
    /// The reference is that of the only sample.
    Own,
}

/// The head of a segment: of the main reference, or of the critical one of a phase.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct SegmentHead {
    pub phase: Option<usize>,
    pub segment: usize,
}

pub(super) struct Follower<'a, 'b> {
    runner: &'a mut Runner<'b>,
    context: &'a ViewContext,
    references: &'a References,
    care: Care,
    number_kind: NumberKind,
    /// At each place, those that have come from the segment before, and those that have jumped there. A count is its column plus the
    /// number of the reference's last step.
    waiting: BTreeMap<SegmentHead, [SampleTable; 2]>,
    /// By phase.
    released: Vec<Cohort>,
}

impl<'a, 'b> Follower<'a, 'b> {
    pub fn new(
        runner: &'a mut Runner<'b>,
        context: &'a ViewContext,
        references: &'a References,
        care: Care,
        number_kind: NumberKind,
    ) -> Self {
        let columns = runner.layout.narrow();
        let cohort = |phase| Cohort { table: runner.table(number_kind, columns), step: phase as u64 };
        let released = (0..context.compiler.program.steps.len()).map(cohort).collect();
        Self { runner, context, references, care, number_kind, waiting: BTreeMap::new(), released }
    }

    /// Follows the samples of `table`, whose next step is `from`, in this `segment` of the main reference. Returns those that have
    /// been released.
    pub fn follow(mut self, table: SampleTable, segment: usize, from: u64) -> Result<Vec<Cohort>> {
        let mut place = SegmentHead { phase: None, segment };
        let table = self.runner.converted(table, self.number_kind);
        self.go_through(place, table, Some(from))?;
        // The places are visited in rounds, so that samples gather at each.
        while let Some(&next) = self.waiting.range(place..).chain(&self.waiting).next().map(|(next, _)| next) {
            let Some([mut table, jumped]) = self.waiting.remove(&next) else { break };
            self.admit(next, jumped, &mut table)?;
            self.go_through(next, table, None)?;
            place = SegmentHead { segment: next.segment + 1, ..next };
        }
        Ok(self.released)
    }

    fn queues(&mut self, place: SegmentHead) -> &mut [SampleTable; 2] {
        let number_kind = self.number_kind;
        let columns = self.runner.layout.full();
        self.waiting.entry(place).or_insert_with(|| [(); 2].map(|()| self.runner.table(number_kind, columns)))
    }

    fn table(&mut self) -> SampleTable {
        self.runner.table(self.number_kind, self.runner.layout.full())
    }

    fn segment(&self, place: SegmentHead) -> Result<Option<Arc<Segment>>> {
        let control = self.runner.control;
        let reference = place
            .phase
            .map_or(Some(&self.references.main), |phase| self.references.critical(self.context, phase, control));
        reference.map(|reference| reference.segment(self.context, place.segment, control)).transpose()
    }

    /// Looks for cycles among those that have `jumped` to `place`, and adds the rest to `table`.
    fn admit(&mut self, place: SegmentHead, jumped: SampleTable, table: &mut SampleTable) -> Result<()> {
        let Some(segment) = self.segment(place)? else {
            self.runner.doubt(jumped);
            return Ok(());
        };
        let n = segment.first.saturating_sub(1);
        let mut inputs = inputs(n, Wide::ZERO);
        let phases = self.released.len() + 1;
        inputs[StepInput::Place as usize] =
            ((place.segment * phases + place.phase.map_or(0, |phase| phase + 1)) as f64).into();
        let purpose = Purpose::Arrive { watching: self.runner.watching };
        self.each_block(jumped, table, purpose, &Uniforms { inputs, given: &[] }, n);
        Ok(())
    }

    /// Runs a code by which no sample moves elsewhere.
    fn each_block(
        &mut self,
        table: SampleTable,
        after: &mut SampleTable,
        purpose: Purpose,
        uniforms: &Uniforms,
        n: u64,
    ) {
        for row in (0..table.len).step_by(LANES) {
            self.runner.machine(self.number_kind).load(&table, row);
            let code = self.runner.step(purpose, self.number_kind, uniforms, n);
            self.runner.machine(self.number_kind).commit(&code);
            self.runner.machine(self.number_kind).spill(after, 0.0);
        }
        self.runner.recycle(table);
    }

    /// Takes `table` through the segment at `place`, or through its steps `from` one on, and sends what is left to the next place.
    fn go_through(&mut self, place: SegmentHead, mut table: SampleTable, from: Option<u64>) -> Result<()> {
        let Some(segment) = (table.len > 0).then(|| self.segment(place)).transpose()?.flatten() else {
            self.runner.recycle(table);
            return Ok(());
        };
        let from = from.unwrap_or(segment.first);
        if from > 0 {
            self.runner.drop_the_late(&mut table, from - 1);
        }
        let steps = (from - segment.first) as usize..segment.steps.len();
        let mut left = if segment.spans.is_empty() {
            self.step(&segment, steps, table)?
        } else {
            self.sweep(&segment, 0, steps.start, table)?
        };
        let next_step = segment.first + segment.steps.len() as u64;
        if next_step > 0 {
            self.runner.drop_the_late(&mut left, next_step - 1);
        }
        match segment.end {
            _ if left.len == 0 => {}
            None => self.queues(SegmentHead { segment: place.segment + 1, ..place })[0].append(&left),
            Some(ReferenceEnd::Undefined) if self.care == Care::Own => {
                self.end_own(ReferenceEnd::Undefined, &left, next_step)
            }
            Some(end @ ReferenceEnd::Loops(_)) if self.care == Care::Own && !self.runner.layout.reads_each_step() => {
                self.end_own(end, &left, next_step)
            }
            Some(ReferenceEnd::Loops(earlier)) => {
                let earlier = SegmentHead { segment: earlier, ..place };
                let period = self.segment(earlier)?.map_or(0, |earlier| next_step - earlier.first);
                (0..left.len).for_each(|row| left.set(COUNT, row, left.get(COUNT, row) + (period as f64).into()));
                self.queues(earlier)[1].append(&left);
            }
            Some(ReferenceEnd::Stopped | ReferenceEnd::Undefined) => {
                self.runner.doubt(left);
                return Ok(());
            }
        }
        self.runner.recycle(left);
        Ok(())
    }

    /// The reference has met a pole or closed a cycle before `step`, and so has its own sample.
    fn end_own(&mut self, end: ReferenceEnd, table: &SampleTable, step: u64) {
        let tag = table.rounded(TAG, 0) as usize;
        self.runner.write_an_end(tag, step, None);
        if end != ReferenceEnd::Undefined {
            self.runner.field.count[tag] = INSIDE;
        }
    }

    /// Takes `table` through those steps of the span at this `place` of the tree that are not before `from`. Each sample takes the longest skips that
    /// its own δ allows.
    fn sweep(&mut self, segment: &Segment, place: usize, from: usize, table: SampleTable) -> Result<SampleTable> {
        let span = &segment.spans[place];
        if table.len == 0 || span.steps.end <= from {
            return Ok(table);
        }
        let mut values = [0, 1].map(|which| segment.values[span.values.start + SkipSlots::RADII + which]);
        values[1] = if span.steps.len() > RUN { NEVER.into() } else { values[1] };
        let is_sorted = from <= span.steps.start && (!values[0].is_zero() || span.steps.len() <= RUN);
        let [skipping, stepping, mut rest] =
            if is_sorted { self.sort(table, &values) } else { [self.table(), self.table(), table] };
        let steps = from.max(span.steps.start)..span.steps.end;
        if span.second == 0 {
            rest = self.step(segment, steps.clone(), rest)?;
        } else {
            rest = self.sweep(segment, place + 1, from, rest)?;
            rest = self.sweep(segment, span.second, from, rest)?;
        }
        let stepped = self.step(segment, steps, stepping)?;
        rest.append(&stepped);
        self.runner.recycle(stepped);
        let n = segment.first + span.steps.end as u64 - 1;
        let uniforms = Uniforms {
            inputs: inputs(n, segment.steps[span.steps.end - 1].floor),
            given: &segment.values[span.values.clone()],
        };
        self.each_block(skipping, &mut rest, Purpose::Skip, &uniforms, n);
        Ok(rest)
    }

    /// Into those that may skip, those that must take each step, and the rest.
    fn sort(&mut self, table: SampleTable, radii: &[WideComplex]) -> [SampleTable; 3] {
        let code = self.runner.code(Purpose::Sort, self.number_kind);
        let [mut skipping, mut stepping, mut rest] = [(); 3].map(|()| self.table());
        let machine = self.runner.machine(self.number_kind);
        for row in (0..table.len).step_by(LANES) {
            machine.load(&table, row);
            machine.run(&code, &Uniforms { inputs: [Wide::ZERO; _], given: radii });
            machine.take(&code, Fate::Skipping, &mut skipping, 0.0);
            machine.take(&code, Fate::Stepping, &mut stepping, 0.0);
            machine.spill(&mut rest, 0.0);
        }
        self.runner.recycle(table);
        [skipping, stepping, rest]
    }

    /// Takes `table` through each of these `steps`.
    fn step(&mut self, segment: &Segment, steps: Range<usize>, mut table: SampleTable) -> Result<SampleTable> {
        for first in steps.clone().step_by(RUN) {
            if table.len == 0 {
                break;
            }
            let mut left = self.table();
            for row in (0..table.len).step_by(LANES) {
                self.runner.control.check()?;
                self.runner.machine(self.number_kind).load(&table, row);
                for index in first..steps.end.min(first + RUN) {
                    self.step_the_block(segment, index);
                    if self.runner.machine(self.number_kind).is_empty() {
                        break;
                    }
                }
                self.runner.machine(self.number_kind).spill(&mut left, 0.0);
            }
            self.runner.recycle(std::mem::replace(&mut table, left));
        }
        Ok(table)
    }

    fn step_the_block(&mut self, segment: &Segment, index: usize) {
        let number_kind = self.number_kind;
        let step = &segment.steps[index];
        let n = segment.first + index as u64;
        let is_last = index + 1 == segment.steps.len()
            && matches!(segment.end, Some(ReferenceEnd::Stopped | ReferenceEnd::Undefined));
        let mut inputs = inputs(n, step.floor);
        [inputs[StepInput::Release as usize], inputs[StepInput::Rebase as usize]] = match self.care {
            Care::Quick if is_last => [-Wide::ONE, Wide::ZERO],
            Care::Attached if is_last => [NEVER, NEVER],
            // At the start of the parameter plane every sample is at the critical point, and gains nothing by it.
            Care::Quick => [RELEASE.into(), if n == 0 { -NEVER } else { Wide::ZERO }],
            Care::Attached => [NEVER, if n == 0 { -NEVER } else { Wide::ZERO }],
            Care::Own => [NEVER, -NEVER],
        };
        let purpose = Purpose::Perturbed { routine: self.context.compiler.program.routine_for(n), shape: step.shape };
        let code = self.runner.step(
            purpose,
            number_kind,
            &Uniforms { inputs, given: &segment.values[step.values.clone()] },
            n,
        );
        let phase = (n % self.released.len() as u64) as usize;
        let turns = (n - phase as u64) as f64;
        self.runner.machine(number_kind).take(&code, Fate::Released, &mut self.released[phase].table, turns);
        if self.runner.machine(number_kind).has(Fate::Rebased) {
            let place = SegmentHead { phase: Some(phase), segment: 0 };
            self.queues(place);
            if let Some([_, jumped]) = self.waiting.get_mut(&place) {
                self.runner.machine(number_kind).take(&code, Fate::Rebased, jumped, turns);
            }
        }
        self.runner.machine(number_kind).commit(&code);
    }
}

pub(super) fn inputs(n: u64, floor: Wide) -> StepInputs {
    let mut inputs = [Wide::ZERO; _];
    inputs[StepInput::Steps as usize] = (n as f64).into();
    inputs[StepInput::Floor as usize] = floor;
    inputs
}
