//! One thread's machines, and what is done about the samples that end at a step.

use std::cell::Cell;
use std::sync::Arc;

use super::compile::layout::{ReadingColumn, RowLayout, ended, inside};
use super::compile::steps::Watching;
use super::compile::{Compiler, Purpose};
use super::finish::ResultWriter;
use super::machine::code::MachineCode;
use super::machine::gate::{Fate, NumberKind, StepInput};
use super::machine::table::SampleTable;
use super::machine::{COUNT, GatherPlan, Machine, OFFSET, TAG, Uniforms};
use crate::formula::program::{Ending, NumberRules};
use crate::kernel::channels::cycle::Cycle;
use crate::kernel::channels::{Channel, LAST_Z_BEYOND};
use crate::kernel::field::{Field, INSIDE, Samples, UNDECIDED};
use crate::number::{Complex, Wide};
use crate::system::control::Control;

/// Ended orbits wait until there are so many: enough to fill every vector, few enough to be in the cache.
const ENDED_TO_FINISH: usize = 512;
/// The codes that were last asked for are at hand, without a lock.
const RECENT_CODES: usize = 12;

/// Tables of up to so many bytes in all are kept for a thread's next runner, which saves the page faults of fresh ones.
const KEPT_BYTES: usize = 6 << 20;

thread_local!(static SPARE_TABLES: Cell<Vec<SampleTable>> = const { Cell::new(vec![]) });

/// Samples, by their places in the field.
pub(super) enum Tags<'a> {
    Run(std::ops::Range<usize>),
    /// Their offsets are to be taken from `origin`.
    Listed {
        tags: &'a [usize],
        origin: Complex,
    },
}

pub(super) struct Runner<'a> {
    pub compiler: &'a Compiler,
    pub layout: RowLayout,
    pub control: &'a Control,
    pub limit: u64,
    /// What it looks for at the end of each turn, once an orbit has gone on for a while.
    pub watching: Watching,
    pub gathering: Option<GatherPlan<'a>>,
    /// See [`StepInput::Trusted`].
    pub trusted: Wide,
    /// One for each [`NumberKind`].
    machines: [Machine; 3],
    codes: Vec<((Purpose, NumberKind), Arc<MachineCode>)>,
    finish: ResultWriter<'a>,
    pub field: &'a mut Field,
    /// The orbits that have ended and are still to be written, by [`NumberKind`] and by [`Ending`].
    ended: [[SampleTable; 2]; 3],
    /// The tags of the samples that are to be done again with more care.
    pub doubted: Vec<usize>,
    /// Those of the samples that have gone on after a step which overflowed f64.
    pub outgrown: Vec<usize>,
    spare_tables: Vec<SampleTable>,
}

impl<'a> Runner<'a> {
    pub fn new(compiler: &'a Compiler, finish: ResultWriter<'a>, field: &'a mut Field, control: &'a Control) -> Self {
        let layout = compiler.layout;
        let mut spare_tables = SPARE_TABLES.take();
        let kinds = [NumberKind::Double, NumberKind::Unlimited, NumberKind::DoubleDouble];
        let columns = if finish.wants_more_than_counts() { layout.ended() } else { ended::OFFSET };
        Self {
            compiler,
            layout,
            control,
            limit: finish.limit,
            watching: if finish.channels.has(Channel::Cycle) { Watching::Periods } else { Watching::Returns },
            gathering: finish.gathering,
            trusted: if compiler.program.number_rules == NumberRules::Fractints { Wide::ZERO } else { -Wide::ONE },
            machines: kinds.map(|number_kind| Machine::new(finish.isa, number_kind, layout.full())),
            codes: vec![],
            finish,
            field,
            ended: kinds.map(|number_kind| [(); 2].map(|()| reused(&mut spare_tables, number_kind, columns))),
            doubted: vec![],
            outgrown: vec![],
            spare_tables,
        }
    }

    pub fn machine(&mut self, number_kind: NumberKind) -> &mut Machine {
        &mut self.machines[number_kind as usize]
    }

    pub fn code(&mut self, purpose: Purpose, number_kind: NumberKind) -> Arc<MachineCode> {
        if let Some((_, code)) = self.codes.iter().rfind(|(key, _)| *key == (purpose, number_kind)) {
            return code.clone();
        }
        let code = self.compiler.code(purpose, number_kind);
        self.codes.drain(..self.codes.len().saturating_sub(RECENT_CODES));
        self.codes.push(((purpose, number_kind), code.clone()));
        code
    }

    /// An empty one, in memory that has been used before if there is any.
    pub fn table(&mut self, number_kind: NumberKind, columns: usize) -> SampleTable {
        reused(&mut self.spare_tables, number_kind, columns)
    }

    pub fn recycle(&mut self, table: SampleTable) {
        self.spare_tables.push(table);
    }

    /// Rows of so many `columns` for the samples with these `tags`, before their start.
    pub fn rows(&mut self, samples: &Samples, tags: Tags, columns: usize) -> SampleTable {
        let mut table = self.table(NumberKind::Double, columns);
        let len = match &tags {
            Tags::Run(run) => run.len(),
            Tags::Listed { tags, .. } => tags.len(),
        };
        table.reserve(len);
        table.len = len;
        match tags {
            Tags::Run(run) => {
                table.part_mut(TAG)[..len]
                    .iter_mut()
                    .zip(run.start as u32..)
                    .for_each(|(cell, tag)| *cell = (tag as i32).into());
                table.part_mut(OFFSET)[..len].copy_from_slice(&samples.re[run.clone()]);
                table.part_mut(OFFSET + 1)[..len].copy_from_slice(&samples.im[run]);
            }
            Tags::Listed { tags, origin } => {
                for (row, &tag) in tags.iter().enumerate() {
                    table.part_mut(TAG)[row] = tag as f64;
                    table.part_mut(OFFSET)[row] = samples.re[tag] - origin.re;
                    table.part_mut(OFFSET + 1)[row] = samples.im[tag] - origin.im;
                }
            }
        }
        for column in [COUNT].into_iter().chain(RowLayout::TALLIES..self.layout.column_of(0)) {
            table.fill(column, Wide::ZERO);
        }
        table
    }

    /// `table` in numbers of this `number_kind`.
    pub fn converted(&mut self, table: SampleTable, number_kind: NumberKind) -> SampleTable {
        if table.number_kind == number_kind {
            return table;
        }
        let mut converted = self.table(number_kind, table.columns);
        converted.append(&table);
        self.recycle(table);
        converted
    }

    /// Computes a step of the block, which is step `n` for a sample whose count column is zero. It takes out the samples that end
    /// there. Whoever called it takes out those that move elsewhere, and then commits the code that it returns.
    pub fn step(&mut self, purpose: Purpose, number_kind: NumberKind, uniforms: &Uniforms, n: u64) -> Arc<MachineCode> {
        let mut uniforms = *uniforms;
        uniforms.inputs[StepInput::Limit as usize] = (self.limit as f64).into();
        uniforms.inputs[StepInput::Trusted as usize] = self.trusted;
        let uniforms = &uniforms;
        let code = self.code(purpose, number_kind);
        self.machine(number_kind).run(&code, uniforms);
        if self.machine(number_kind).has(Fate::Overflowed) && number_kind != NumberKind::Unlimited {
            self.retry_unlimited(&code, (purpose, number_kind), uniforms, n);
        }
        self.take_the_ended(&code, number_kind, n);
        if let (Some(gathering), Purpose::Plain { .. } | Purpose::Perturbed { .. }) = (self.gathering, purpose) {
            self.machine(number_kind).gather(&code, &gathering);
        }
        code
    }

    /// A step that overflows f64 is nearly always the last. So only that one is taken again, and a sample that would go on has outgrown f64.
    fn retry_unlimited(
        &mut self,
        code: &MachineCode,
        (purpose, number_kind): (Purpose, NumberKind),
        uniforms: &Uniforms,
        n: u64,
    ) {
        let mut before = self.table(number_kind, self.layout.full());
        self.machine(number_kind).take(code, Fate::Overflowed, &mut before, 0.0);
        let before = self.converted(before, NumberKind::Unlimited);
        let code = self.code(purpose, NumberKind::Unlimited);
        let machine = self.machine(NumberKind::Unlimited);
        machine.load(&before, 0);
        machine.run(&code, uniforms);
        self.take_the_ended(&code, NumberKind::Unlimited, n);
        let mut rest = before.reshaped(NumberKind::Unlimited, OFFSET);
        self.machine(NumberKind::Unlimited).spill(&mut rest, n as f64);
        self.outgrown.extend(Self::within_the_limit(self.limit, &rest).map(|(_, tag)| tag));
    }

    fn take_the_ended(&mut self, code: &MachineCode, number_kind: NumberKind, n: u64) {
        let steps = n as f64;
        for (fate, ending) in [
            (Fate::Escaped, Ending::Escapes),
            (Fate::Beyond, Ending::Escapes),
            (Fate::Halted, Ending::Escapes),
            (Fate::Converged, Ending::Converges),
        ] {
            let table = &mut self.ended[number_kind as usize][ending as usize];
            self.machines[number_kind as usize].take(code, fate, table, steps);
            if table.len >= ENDED_TO_FINISH {
                self.finish.write(table, ending, self.field);
            }
        }
        for fate in [Fate::Doubted, Fate::Overflowed, Fate::Inside, Fate::Late] {
            if self.machine(number_kind).has(fate) {
                let mut table = self.table(number_kind, self.layout.inside());
                self.machine(number_kind).take(code, fate, &mut table, steps);
                match fate {
                    Fate::Inside => self.write_inside(table, INSIDE),
                    Fate::Late => self.write_inside(table, UNDECIDED),
                    _ => self.doubt(table),
                }
            }
        }
    }

    /// The rows of `table` whose counts are within the limit, and their tags. How far others have got depends on their company.
    fn within_the_limit(limit: u64, table: &SampleTable) -> impl Iterator<Item = (usize, usize)> {
        let rows = (0..table.len).filter(move |&row| table.rounded(COUNT, row) <= limit as f64);
        rows.map(|row| (row, table.rounded(TAG, row) as usize))
    }

    /// The counts of `table` are whole.
    pub fn doubt(&mut self, table: SampleTable) {
        self.doubted.extend(Self::within_the_limit(self.limit, &table).map(|(_, tag)| tag));
        self.recycle(table);
    }

    /// For an orbit that was followed outside the machine, and has ended at step `n`. It has no `z` at a pole.
    pub fn write_an_end(&mut self, tag: usize, n: u64, z: Option<Complex>) {
        self.field.count[tag] = n as f64;
        self.field.smooth[tag] = n as f64;
        self.write_z(tag, [Channel::LastX, Channel::LastY], z.unwrap_or(LAST_Z_BEYOND.into()));
    }

    /// Writes its two parts to these `channels`, if they are asked for.
    pub fn write_z(&mut self, tag: usize, channels: [Channel; 2], z: Complex) {
        for (channel, part) in channels.into_iter().zip([z.re, z.im]) {
            if let Some(cell) = self.field[channel].get_mut(tag) {
                *cell = part;
            }
        }
    }

    fn write_inside(&mut self, table: SampleTable, count: f64) {
        let notes = ReadingColumn::READ.map(|(note, channel)| (inside::NOTES + note as usize, channel));
        let columns = [(inside::Z, Channel::RestX), (inside::Z + 1, Channel::RestY)].into_iter().chain(notes);
        let readings: Vec<_> = columns.filter(|&(_, channel)| self.finish.channels.has(channel)).collect();
        for (row, tag) in Self::within_the_limit(self.limit, &table) {
            self.field.count[tag] = count;
            readings.iter().for_each(|&(column, channel)| self.field[channel][tag] = table.rounded(column, row));
            if let Some(cell) = self.field[Channel::Cycle].get_mut(tag) {
                let multiplier = table.rounded(inside::MULTIPLIER_SQUARED, row).sqrt().min(1.0);
                *cell = Cycle { period: table.rounded(inside::PERIOD, row), multiplier }.packed();
            }
        }
        self.recycle(table);
    }

    /// Leaves out the rows that have reached the limit once so many `steps` are added to their counts. They stay undecided.
    pub fn drop_the_late(&self, table: &mut SampleTable, steps: u64) {
        let room = self.limit as f64 - steps as f64;
        let is_any_late = match table.number_kind {
            _ if table.len == 0 => false,
            NumberKind::Double => {
                table.part(COUNT)[..table.len].iter().fold(false, |any, &count| any | (count >= room))
            }
            NumberKind::Unlimited | NumberKind::DoubleDouble => {
                (0..table.len).any(|row| table.rounded(COUNT, row) >= room)
            }
        };
        if is_any_late {
            let kept: Vec<_> = (0..table.len).filter(|&row| table.rounded(COUNT, row) < room).collect();
            for part in 0..table.columns * table.number_kind.parts() {
                let cells = table.part_mut(part);
                kept.iter().enumerate().for_each(|(row, &old)| cells[row] = cells[old]);
            }
            table.len = kept.len();
        }
    }

    /// Writes the results that are still waiting.
    pub fn close(mut self) {
        for tables in self.ended {
            for (mut table, ending) in tables.into_iter().zip([Ending::Escapes, Ending::Converges]) {
                self.finish.write(&mut table, ending, self.field);
                self.spare_tables.push(table);
            }
        }
        let mut bytes = 0;
        self.spare_tables.retain(|table| {
            bytes += table.bytes();
            bytes <= KEPT_BYTES
        });
        SPARE_TABLES.set(self.spare_tables);
    }
}

fn reused(spare: &mut Vec<SampleTable>, number_kind: NumberKind, columns: usize) -> SampleTable {
    spare.pop().map_or_else(|| SampleTable::new(number_kind, columns), |spare| spare.reshaped(number_kind, columns))
}
