//! Orbits in plain numbers, with no reference.
//!
//! All the samples of a table take their steps together, a *pass* of a few steps at a time. Between passes, those that are left
//! close ranks, so that the vectors stay full.

use super::compile::Purpose;
use super::compile::steps::Watching;
use super::machine::gate::{NumberKind, StepInput};
use super::machine::table::SampleTable;
use super::machine::{LANES, Uniforms};
use super::runner::{Runner, Tags};
use crate::kernel::field::Samples;
use crate::number::{Complex, Wide};
use crate::system::error::Result;

/// The steps of each pass before the search for cycles begins. Most orbits end within these, and are spared its cost.
const EARLY_PASSES: [u64; 7] = [8, 4, 4, 8, 8, 16, 16];
/// Those of a later pass grow with the orbits, up to this.
const LONGEST_PASS: u64 = 32;
/// A cycle is found once the orbit is so many of its periods long.
const WATCHED_SHARE: u64 = 8;

/// Samples that have taken as many steps since they came to plain numbers, and are at one phase.
pub(super) struct Cohort {
    /// Each count is its column plus `step`.
    pub table: SampleTable,
    /// Their last step, counted from their phase at first.
    pub step: u64,
}

impl Runner<'_> {
    /// Takes the samples with these `tags` from their start to their end.
    pub fn run_plain(&mut self, samples: &Samples, tags: &[usize], number_kind: NumberKind) -> Result<()> {
        if tags.is_empty() {
            return Ok(());
        }
        let table = self.rows(samples, Tags::Listed { tags, origin: Complex::ZERO }, self.layout.column_of(0));
        let table = self.converted(table, number_kind);
        let started = self.start_plain(table);
        self.run_on(started)
    }

    pub fn run_on(&mut self, cohort: Cohort) -> Result<()> {
        let begun = self.begin_plain(cohort)?;
        self.finish_plain(begun)
    }

    /// Gives the rows of `table` their state at step 0.
    pub fn start_plain(&mut self, table: SampleTable) -> Cohort {
        let number_kind = table.number_kind;
        let mut started = self.table(number_kind, self.layout.narrow());
        for row in (0..table.len).step_by(LANES) {
            self.machine(number_kind).load(&table, row);
            self.plain_step(0, Watching::Nothing, number_kind);
            self.machine(number_kind).spill(&mut started, 0.0);
        }
        self.recycle(table);
        Cohort { table: started, step: 0 }
    }

    fn plain_step(&mut self, n: u64, watching: Watching, number_kind: NumberKind) {
        let purpose = Purpose::Plain { routine: self.compiler.program.routine_for(n), watching };
        let code = self.step(purpose, number_kind, &uniforms(n), n);
        self.machine(number_kind).commit(&code);
    }

    /// Takes a cohort through its first passes, and returns what is left of it.
    pub fn begin_plain(&mut self, mut cohort: Cohort) -> Result<Cohort> {
        for steps in EARLY_PASSES {
            cohort = self.pass(cohort, steps, None, false)?;
        }
        Ok(cohort)
    }

    /// Takes it on until each of its samples has ended, has closed a cycle, or has reached the limit. Looking for cycles makes a step
    /// half as dear again, so it is done for a short while after each saving of the state.
    pub fn finish_plain(&mut self, mut cohort: Cohort) -> Result<()> {
        let phases = self.compiler.program.steps.len() as u64;
        let birth = cohort.step - EARLY_PASSES.iter().sum::<u64>();
        let mut next_save = 0;
        let mut watched_until = 0;
        while cohort.table.len > 0 {
            let age = cohort.step - birth;
            let saves = age >= next_save && self.watching != Watching::Nothing;
            if saves {
                next_save = age + age / 2;
                watched_until = age + age / WATCHED_SHARE;
            }
            let steps = (age / 4).min(LONGEST_PASS).next_multiple_of(phases);
            cohort = self.pass(cohort, steps, Some(Purpose::Renew { saves }), age < watched_until)?;
        }
        self.recycle(cohort.table);
        Ok(())
    }

    fn pass(
        &mut self,
        Cohort { mut table, step }: Cohort,
        steps: u64,
        before: Option<Purpose>,
        is_watched: bool,
    ) -> Result<Cohort> {
        if table.len == 0 {
            return Ok(Cohort { table, step: step + steps });
        }
        let phases = self.compiler.program.steps.len() as u64;
        let number_kind = table.number_kind;
        self.drop_the_late(&mut table, step);
        let mut left = self.table(number_kind, if is_watched { self.layout.full() } else { self.layout.narrow() });
        for row in (0..table.len).step_by(LANES) {
            self.control.check()?;
            self.machine(number_kind).load(&table, row);
            if let Some(purpose) = before {
                let code = self.step(purpose, number_kind, &uniforms(step), step);
                self.machine(number_kind).commit(&code);
            }
            for taken in 1..=steps {
                let watching = match is_watched {
                    true if taken.is_multiple_of(phases) => self.watching,
                    true => Watching::Meanwhile,
                    false => Watching::Nothing,
                };
                self.plain_step(step + taken, watching, number_kind);
                if self.machine(number_kind).is_empty() {
                    break;
                }
            }
            self.machine(number_kind).spill(&mut left, 0.0);
        }
        self.recycle(table);
        Ok(Cohort { table: left, step: step + steps })
    }
}

fn uniforms(n: u64) -> Uniforms<'static> {
    let mut inputs = [Wide::ZERO; _];
    inputs[StepInput::Steps as usize] = (n as f64).into();
    Uniforms { inputs, given: &[] }
}
