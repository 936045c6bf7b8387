//! Orbits as differences from a reference.
//!
//! Samples wait at the heads of the references' stretches, and those at one place go through its stretch together. A sample is
//! *rebased* onto the critical orbit when it is nearer to the critical point than to its reference, or outlives that reference. It
//! is *released* to plain numbers once a pixel has spread so far that they resolve it.

use std::collections::BTreeMap;
use std::ops::Range as Steps;
use std::sync::Arc;

use super::compile::Purpose;
use super::compile::steps::SkipSlots;
use super::machine::gate::{Dial, Dials, Fate, Range};
use super::machine::table::Table;
use super::machine::{COUNT, LANES, TAG, Uniforms};
use super::plain::Cohort;
use super::reference::stretch::{End, Stretch};
use super::reference::{Orbits, Setting};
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

/// The head of a stretch: of the main reference, or of the critical one of a phase.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub phase: Option<usize>,
    pub stretch: usize,
}

pub(super) struct Follower<'a, 'b> {
    runner: &'a mut Runner<'b>,
    setting: &'a Setting,
    orbits: &'a Orbits,
    care: Care,
    range: Range,
    /// At each place, those that have come from the stretch before, and those that have jumped there. A count is its column plus the
    /// number of the reference's last step.
    waiting: BTreeMap<Place, [Table; 2]>,
    /// By phase.
    released: Vec<Cohort>,
}

impl<'a, 'b> Follower<'a, 'b> {
    pub fn new(runner: &'a mut Runner<'b>, setting: &'a Setting, orbits: &'a Orbits, care: Care, range: Range) -> Self {
        let columns = runner.layout.narrow();
        let cohort = |phase| Cohort { table: runner.table(range, columns), step: phase as u64 };
        let released = (0..setting.compiler.program.steps.len()).map(cohort).collect();
        Self { runner, setting, orbits, care, range, waiting: BTreeMap::new(), released }
    }

    /// Follows the samples of `table`, whose next step is `from`, in this `stretch` of the main reference. Returns those that have
    /// been released.
    pub fn follow(mut self, table: Table, stretch: usize, from: u64) -> Result<Vec<Cohort>> {
        let mut place = Place { phase: None, stretch };
        let table = self.runner.converted(table, self.range);
        self.go_through(place, table, Some(from))?;
        // The places are visited in rounds, so that samples gather at each.
        while let Some(&next) = self.waiting.range(place..).chain(&self.waiting).next().map(|(next, _)| next) {
            let Some([mut table, jumped]) = self.waiting.remove(&next) else { break };
            self.admit(next, jumped, &mut table)?;
            self.go_through(next, table, None)?;
            place = Place { stretch: next.stretch + 1, ..next };
        }
        Ok(self.released)
    }

    fn queues(&mut self, place: Place) -> &mut [Table; 2] {
        let range = self.range;
        let columns = self.runner.layout.full();
        self.waiting.entry(place).or_insert_with(|| [(); 2].map(|()| self.runner.table(range, columns)))
    }

    fn table(&mut self) -> Table {
        self.runner.table(self.range, self.runner.layout.full())
    }

    fn stretch(&self, place: Place) -> Result<Option<Arc<Stretch>>> {
        let control = self.runner.control;
        let reference =
            place.phase.map_or(Some(&self.orbits.main), |phase| self.orbits.critical(self.setting, phase, control));
        reference.map(|reference| reference.stretch(self.setting, place.stretch, control)).transpose()
    }

    /// Looks for cycles among those that have `jumped` to `place`, and adds the rest to `table`.
    fn admit(&mut self, place: Place, jumped: Table, table: &mut Table) -> Result<()> {
        let Some(stretch) = self.stretch(place)? else {
            self.runner.doubt(jumped);
            return Ok(());
        };
        let n = stretch.first.saturating_sub(1);
        let mut dials = dials(n, Wide::ZERO);
        let phases = self.released.len() + 1;
        dials[Dial::Place as usize] =
            ((place.stretch * phases + place.phase.map_or(0, |phase| phase + 1)) as f64).into();
        let purpose = Purpose::Arrive { watching: self.runner.watching };
        self.each_block(jumped, table, purpose, &Uniforms { dials, given: &[] }, n);
        Ok(())
    }

    /// Runs a code by which no sample moves elsewhere.
    fn each_block(&mut self, table: Table, after: &mut Table, purpose: Purpose, uniforms: &Uniforms, n: u64) {
        for row in (0..table.len).step_by(LANES) {
            self.runner.machine(self.range).load(&table, row);
            let code = self.runner.step(purpose, self.range, uniforms, n);
            self.runner.machine(self.range).commit(&code);
            self.runner.machine(self.range).spill(after, 0.0);
        }
        self.runner.recycle(table);
    }

    /// Takes `table` through the stretch at `place`, or through its steps `from` one on, and sends what is left to the next place.
    fn go_through(&mut self, place: Place, mut table: Table, from: Option<u64>) -> Result<()> {
        let Some(stretch) = (table.len > 0).then(|| self.stretch(place)).transpose()?.flatten() else {
            self.runner.recycle(table);
            return Ok(());
        };
        let from = from.unwrap_or(stretch.first);
        if from > 0 {
            self.runner.drop_the_late(&mut table, from - 1);
        }
        let steps = (from - stretch.first) as usize..stretch.steps.len();
        let mut left = if stretch.spans.is_empty() {
            self.step(&stretch, steps, table)?
        } else {
            self.sweep(&stretch, 0, steps.start, table)?
        };
        let next_step = stretch.first + stretch.steps.len() as u64;
        if next_step > 0 {
            self.runner.drop_the_late(&mut left, next_step - 1);
        }
        match stretch.end {
            _ if left.len == 0 => {}
            None => self.queues(Place { stretch: place.stretch + 1, ..place })[0].append(&left),
            Some(End::Undefined) if self.care == Care::Own => self.end_own(End::Undefined, &left, next_step),
            Some(end @ End::Loops(_)) if self.care == Care::Own && !self.runner.layout.reads_each_step() => {
                self.end_own(end, &left, next_step)
            }
            Some(End::Loops(earlier)) => {
                let earlier = Place { stretch: earlier, ..place };
                let period = self.stretch(earlier)?.map_or(0, |earlier| next_step - earlier.first);
                (0..left.len).for_each(|row| left.set(COUNT, row, left.get(COUNT, row) + (period as f64).into()));
                self.queues(earlier)[1].append(&left);
            }
            Some(End::Stopped | End::Undefined) => {
                self.runner.doubt(left);
                return Ok(());
            }
        }
        self.runner.recycle(left);
        Ok(())
    }

    /// The reference has met a pole or closed a cycle before `step`, and so has its own sample.
    fn end_own(&mut self, end: End, table: &Table, step: u64) {
        let tag = table.rounded(TAG, 0) as usize;
        self.runner.write_an_end(tag, step, None);
        if end != End::Undefined {
            self.runner.field.count[tag] = INSIDE;
        }
    }

    /// Takes `table` through those steps of a `span` of the tree that are not before `from`. Each sample takes the longest skips that
    /// its own δ allows.
    fn sweep(&mut self, stretch: &Stretch, span: usize, from: usize, table: Table) -> Result<Table> {
        let place = span;
        let span = &stretch.spans[place];
        if table.len == 0 || span.steps.end <= from {
            return Ok(table);
        }
        let mut values = [0, 1].map(|which| stretch.values[span.values.start + SkipSlots::RADII + which]);
        values[1] = if span.steps.len() > RUN { NEVER.into() } else { values[1] };
        let is_sorted = from <= span.steps.start && (!values[0].is_zero() || span.steps.len() <= RUN);
        let [skipping, stepping, mut rest] =
            if is_sorted { self.sort(table, &values) } else { [self.table(), self.table(), table] };
        let steps = from.max(span.steps.start)..span.steps.end;
        if span.second == 0 {
            rest = self.step(stretch, steps.clone(), rest)?;
        } else {
            rest = self.sweep(stretch, place + 1, from, rest)?;
            rest = self.sweep(stretch, span.second, from, rest)?;
        }
        let stepped = self.step(stretch, steps, stepping)?;
        rest.append(&stepped);
        self.runner.recycle(stepped);
        let n = stretch.first + span.steps.end as u64 - 1;
        let uniforms = Uniforms {
            dials: dials(n, stretch.steps[span.steps.end - 1].floor),
            given: &stretch.values[span.values.clone()],
        };
        self.each_block(skipping, &mut rest, Purpose::Skip, &uniforms, n);
        Ok(rest)
    }

    /// Into those that may skip, those that must take each step, and the rest.
    fn sort(&mut self, table: Table, radii: &[WideComplex]) -> [Table; 3] {
        let code = self.runner.code(Purpose::Sort, self.range);
        let [mut skipping, mut stepping, mut rest] = [(); 3].map(|()| self.table());
        let machine = self.runner.machine(self.range);
        for row in (0..table.len).step_by(LANES) {
            machine.load(&table, row);
            machine.run(&code, &Uniforms { dials: [Wide::ZERO; _], given: radii });
            machine.take(&code, Fate::Skipping, &mut skipping, 0.0);
            machine.take(&code, Fate::Stepping, &mut stepping, 0.0);
            machine.spill(&mut rest, 0.0);
        }
        self.runner.recycle(table);
        [skipping, stepping, rest]
    }

    /// Takes `table` through each of these `steps`.
    fn step(&mut self, stretch: &Stretch, steps: Steps<usize>, mut table: Table) -> Result<Table> {
        for first in steps.clone().step_by(RUN) {
            if table.len == 0 {
                break;
            }
            let mut left = self.table();
            for row in (0..table.len).step_by(LANES) {
                self.runner.control.check()?;
                self.runner.machine(self.range).load(&table, row);
                for index in first..steps.end.min(first + RUN) {
                    self.step_the_block(stretch, index);
                    if self.runner.machine(self.range).is_empty() {
                        break;
                    }
                }
                self.runner.machine(self.range).spill(&mut left, 0.0);
            }
            self.runner.recycle(std::mem::replace(&mut table, left));
        }
        Ok(table)
    }

    fn step_the_block(&mut self, stretch: &Stretch, index: usize) {
        let range = self.range;
        let step = &stretch.steps[index];
        let n = stretch.first + index as u64;
        let is_last = index + 1 == stretch.steps.len() && matches!(stretch.end, Some(End::Stopped | End::Undefined));
        let mut dials = dials(n, step.floor);
        [dials[Dial::Release as usize], dials[Dial::Rebase as usize]] = match self.care {
            Care::Quick if is_last => [-Wide::ONE, Wide::ZERO],
            Care::Attached if is_last => [NEVER, NEVER],
            // At the start of the parameter plane every sample is at the critical point, and gains nothing by it.
            Care::Quick => [RELEASE.into(), if n == 0 { -NEVER } else { Wide::ZERO }],
            Care::Attached => [NEVER, if n == 0 { -NEVER } else { Wide::ZERO }],
            Care::Own => [NEVER, -NEVER],
        };
        let purpose = Purpose::Perturbed { routine: self.setting.compiler.program.routine_for(n), shape: step.shape };
        let code =
            self.runner.step(purpose, range, &Uniforms { dials, given: &stretch.values[step.values.clone()] }, n);
        let phase = (n % self.released.len() as u64) as usize;
        let turns = (n - phase as u64) as f64;
        self.runner.machine(range).take(&code, Fate::Released, &mut self.released[phase].table, turns);
        if self.runner.machine(range).has(Fate::Rebased) {
            let place = Place { phase: Some(phase), stretch: 0 };
            self.queues(place);
            if let Some([_, jumped]) = self.waiting.get_mut(&place) {
                self.runner.machine(range).take(&code, Fate::Rebased, jumped, turns);
            }
        }
        self.runner.machine(range).commit(&code);
    }
}

pub(super) fn dials(n: u64, floor: Wide) -> Dials {
    let mut dials = [Wide::ZERO; _];
    dials[Dial::Steps as usize] = (n as f64).into();
    dials[Dial::Floor as usize] = floor;
    dials
}
