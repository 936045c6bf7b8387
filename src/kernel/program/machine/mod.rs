//! An interpreter that runs each instruction over a whole block of samples, on vectors.
//!
//! A formula is only known when the program runs, so its steps are interpreted. Choosing an instruction costs about as much as
//! running it on eight vectors, and a block has 32 or more. Everything that a sample goes through is such code, so only this
//! folder is compiled for each instruction set.

pub(super) mod circuit;
pub(super) mod code;
mod double_double;
mod execute;
mod functions;
pub(super) mod gate;
mod number;
mod registers;
pub(super) mod table;
mod work;

use self::code::MachineCode;
pub(super) use self::execute::Uniforms;
use self::gate::{Fate, NumberKind};
pub(super) use self::registers::LANES;
use self::registers::{RegisterPart, Registers};
use self::table::SampleTable;
pub(super) use self::work::{COUNT, GatherPlan, OFFSET, SampleConstant, TAG};
use self::work::{MachineJob, MachineTask, Piece};
use crate::kernel::lanes::first_lanes;
use crate::number::{Wide, WideComplex};
use crate::system::simd::Isa;

pub(super) struct Machine {
    isa: Isa,
    /// The lanes of a vector.
    width: usize,
    number_kind: NumberKind,
    cells: Vec<RegisterPart>,
    homes: Vec<u32>,
    /// Of the block.
    len: usize,
    /// Those that have not left, in the order of their vectors.
    live: Vec<Piece>,
    /// Those that have met each fate in the last step, and are still to be taken out.
    fates: [Vec<Piece>; Fate::COUNT],
    /// The serial of the last code that it has run.
    last_code: u64,
    /// How many stages of that code have left results that still hold.
    stages_done: usize,
}

impl Machine {
    /// For rows of up to so many `columns`.
    pub fn new(isa: Isa, number_kind: NumberKind, columns: usize) -> Self {
        let mut machine = Self {
            isa,
            width: isa.width(),
            number_kind,
            cells: vec![],
            homes: vec![],
            len: 0,
            live: vec![],
            fates: Default::default(),
            last_code: 0,
            stages_done: 0,
        };
        machine.grow(columns);
        machine
    }

    fn grow(&mut self, registers: usize) {
        if registers > self.homes.len() {
            self.homes.extend(self.homes.len() as u32..registers as u32);
            self.cells.resize(registers * self.number_kind.parts(), RegisterPart([0.0; _]));
        }
    }

    fn work(&mut self, job: MachineJob) {
        let registers =
            Registers { cells: &mut self.cells, homes: &self.homes, vectors: 0..self.len.div_ceil(self.width) };
        self.isa.run(MachineTask { number_kind: self.number_kind, registers, job });
    }

    /// Takes the block of `table` that starts at this `row`.
    pub fn load(&mut self, table: &SampleTable, row: usize) {
        self.len = LANES.min(table.len - row);
        self.revive();
        // Constants outlast a block.
        self.stages_done = self.stages_done.min(1);
        let parts = self.number_kind.parts();
        for part in 0..table.columns * parts {
            let home = self.homes[part / parts] as usize * parts + part % parts;
            self.cells[home].0[..self.len].copy_from_slice(&table.part(part)[row..][..self.len]);
        }
    }

    /// Has every sample of the block go on, whatever fate it has met.
    pub fn revive(&mut self) {
        let width = self.width;
        let piece = |vector: usize| Piece {
            vector: vector as u8,
            lanes: first_lanes((self.len - vector * width).min(width)) as u8,
        };
        self.live.clear();
        self.live.extend((0..self.len.div_ceil(width)).map(piece));
    }

    #[inline]
    pub fn is_empty(&self) -> bool {
        self.live.is_empty()
    }

    /// Computes a step. The columns keep their old values until it is [committed](Self::commit).
    pub fn run(&mut self, code: &MachineCode, uniforms: &Uniforms) {
        self.grow(code.registers);
        let first_stage = if self.last_code == code.serial { self.stages_done } else { 0 };
        self.last_code = code.serial;
        // All but that of each step.
        self.stages_done = 2;
        let Self { live, fates, .. } = self;
        fates.iter_mut().for_each(Vec::clear);
        let registers =
            Registers { cells: &mut self.cells, homes: &self.homes, vectors: 0..self.len.div_ceil(self.width) };
        self.isa.run(MachineTask {
            number_kind: self.number_kind,
            registers,
            job: MachineJob::Run { code, first_stage, uniforms, live, fates },
        });
    }

    #[inline]
    pub fn has(&self, fate: Fate) -> bool {
        !self.fates[fate as usize].is_empty()
    }

    /// Moves the samples with this `fate` to `table`, with so many `steps` added to their counts.
    #[inline]
    pub fn take(&mut self, code: &MachineCode, fate: Fate, table: &mut SampleTable, steps: f64) {
        if self.has(fate) {
            let pieces = std::mem::take(&mut self.fates[fate as usize]);
            let row = Some(&code.exits[fate as usize][..]).filter(|row| !row.is_empty());
            self.fates[fate as usize] = self.move_out(pieces, row, table, steps);
        }
    }

    /// Moves all that are left to `table`.
    pub fn spill(&mut self, table: &mut SampleTable, steps: f64) {
        let pieces = std::mem::take(&mut self.live);
        self.live = self.move_out(pieces, None, table, steps);
    }

    /// With no `row` of registers, they leave with their columns. Returns the list, emptied.
    fn move_out(
        &mut self,
        mut pieces: Vec<Piece>,
        row: Option<&[u32]>,
        table: &mut SampleTable,
        steps: f64,
    ) -> Vec<Piece> {
        if !pieces.is_empty() {
            table.reserve(self.len);
            self.work(MachineJob::Append { pieces: &pieces, row, table, steps });
            pieces.clear();
        }
        pieces
    }

    /// Takes the step's new point into the tallies.
    pub fn gather(&mut self, code: &MachineCode, gathering: &GatherPlan) {
        self.work(MachineJob::Gather { seen: &code.seen, gathering });
    }

    pub fn commit(&mut self, code: &MachineCode) {
        for &column in &code.changed {
            self.homes.swap(column, code.columns + column);
        }
    }

    pub fn get(&self, column: usize, lane: usize) -> Wide {
        let home = self.homes[column] as usize * self.number_kind.parts();
        let exponent = if self.number_kind == NumberKind::Unlimited { self.cells[home + 1].0[lane] } else { 0.0 };
        Wide::new(self.cells[home].0[lane], exponent as i64)
    }

    /// That in two columns.
    pub fn complex(&self, column: usize, lane: usize) -> WideComplex {
        WideComplex::from_parts(self.get(column, lane), self.get(column + 1, lane))
    }
}
