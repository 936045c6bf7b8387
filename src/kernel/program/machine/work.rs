//! All that the machine does on vectors, compiled for each instruction set and each kind of number.

use fearless_simd::prelude::*;

use super::code::MachineCode;
use super::double_double::DoubleDouble;
use super::execute::{Uniforms, execute};
use super::gate::{Fate, NumberKind};
use super::number::{Doubles, Number, Unlimited};
use super::registers::{LANES, Registers};
use super::table::SampleTable;
use crate::kernel::channels::distance::Derivatives;
use crate::kernel::channels::visit::Visit;
use crate::kernel::channels::{Gatherers, empty_tallies};
use crate::kernel::lanes::{Complexes, Mask, splat, width};
use crate::number::Complex;
use crate::system::simd::{Task, with_simd};

/// Some samples of a block: the number of a vector, and a bit for each of its lanes.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub vector: u8,
    pub lanes: u8,
}

/// The columns that every row starts with: the sample's place in the field; its count, less the steps that whoever runs it has
/// counted; and in a row of state, its offset from the centre.
pub(crate) const TAG: usize = 0;
pub(crate) const COUNT: usize = 1;
pub(crate) const OFFSET: usize = 2;

#[derive(Clone, Copy)]
pub(crate) struct GatherPlan<'a> {
    pub gatherers: &'a Gatherers,
    /// The column of the first tally.
    pub column: usize,
    pub c: SampleConstant,
}

/// A sample's c is `origin` + offset·`spacing`. In a Julia set, the spacing is zero.
#[derive(Clone, Copy)]
pub(crate) struct SampleConstant {
    pub origin: Complex,
    pub spacing: f64,
}

impl SampleConstant {
    #[inline(always)]
    pub fn at<S: Simd>(self, offset: Complexes<S>) -> Complexes<S> {
        let simd = offset.re.token();
        Complexes::splat(simd, self.origin) + offset.scaled(splat(simd, self.spacing))
    }
}

pub(super) enum MachineJob<'a> {
    Run {
        code: &'a MachineCode,
        first_stage: usize,
        uniforms: &'a Uniforms<'a>,
        live: &'a mut Vec<Piece>,
        fates: &'a mut [Vec<Piece>; Fate::COUNT],
    },
    Append {
        pieces: &'a [Piece],
        row: Option<&'a [u32]>,
        table: &'a mut SampleTable,
        steps: f64,
    },
    Gather {
        seen: &'a [u32],
        gathering: &'a GatherPlan<'a>,
    },
}

pub(super) struct MachineTask<'a> {
    pub number_kind: NumberKind,
    pub registers: Registers<'a>,
    pub job: MachineJob<'a>,
}

impl Task for MachineTask<'_> {
    type Output = ();

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) {
        match self.number_kind {
            NumberKind::Double => self.on::<S, Doubles<S>>(simd),
            NumberKind::DoubleDouble => self.on::<S, DoubleDouble<S>>(simd),
            NumberKind::Unlimited => self.on::<S, Unlimited<S>>(simd),
        }
    }
}

impl MachineTask<'_> {
    #[inline(never)]
    fn on<S: Simd, N: Number<S>>(self, simd: S) {
        let Self { registers, job, .. } = self;
        with_simd!(simd, {
            let mut registers = registers;
            match job {
                MachineJob::Run { code, first_stage, uniforms, live, fates } => {
                    let ends = live.first().zip(live.last());
                    let going = ends.map_or(0..0, |(first, last)| first.vector.into()..usize::from(last.vector) + 1);
                    for (stage, instructions) in code.stages.iter().enumerate().skip(first_stage) {
                        // Constants outlast the block, and the next may be longer.
                        registers.vectors = if stage == 0 { 0..LANES } else { going.clone() };
                        for instruction in instructions {
                            execute::<S, N>(simd, &mut registers, instruction, uniforms);
                        }
                    }
                    sort::<S, N>(simd, &registers, code, live, fates);
                }
                MachineJob::Append { pieces, row, table, steps } => {
                    append::<S, N>(simd, &registers, pieces, row, table, steps)
                }
                MachineJob::Gather { seen, gathering } => gather::<S, N>(simd, &mut registers, seen, gathering),
            }
        })
    }
}

/// Moves the samples that have met a fate from `live` to its list.
#[inline(always)]
fn sort<S: Simd, N: Number<S>>(
    simd: S,
    registers: &Registers,
    code: &MachineCode,
    live: &mut Vec<Piece>,
    fates: &mut [Vec<Piece>; Fate::COUNT],
) {
    let Some(register) = code.fate else { return };
    let home = registers.home::<S, N>(register);
    let mut kept = 0;
    for index in 0..live.len() {
        let Piece { vector, lanes } = live[index];
        let values = registers.load::<S, N>(simd, home, vector.into()).rounded();
        let mut leaving = values.simd_gt(0.0).to_bitmask() as u8 & lanes;
        live[kept] = Piece { vector, lanes: lanes ^ leaving };
        kept += usize::from(lanes != leaving);
        for &fate in &code.fates {
            if leaving == 0 {
                break;
            }
            let lanes = values.simd_eq(f64::from(fate as u8)).to_bitmask() as u8 & leaving;
            if lanes != 0 {
                fates[fate as usize].push(Piece { vector, lanes });
            }
            leaving ^= lanes;
        }
    }
    live.truncate(kept);
}

#[inline(always)]
fn append<S: Simd, N: Number<S>>(
    simd: S,
    registers: &Registers,
    pieces: &[Piece],
    row: Option<&[u32]>,
    table: &mut SampleTable,
    steps: f64,
) {
    let first = table.len;
    for column in 0..row.map_or(table.columns, |row| row.len().min(table.columns)) {
        let home = registers.home::<S, N>(row.map_or(column as u32, |row| row[column]));
        for part in 0..N::KIND.parts() {
            let cells = table.part_mut(column * N::KIND.parts() + part);
            let mut len = first;
            for &Piece { vector, lanes } in pieces {
                let mut values = registers.load_part(simd, home + part, vector.into());
                if column == COUNT {
                    let count = registers.load::<S, N>(simd, home, vector.into()) + N::of(splat(simd, steps));
                    values = if part == 0 { count.mantissa() } else { count.exponent() };
                }
                values
                    .compress(Mask::<S>::from_bitmask(simd, lanes.into()))
                    .store_slice(&mut cells[len..][..width::<S>()]);
                len += lanes.count_ones() as usize;
            }
            table.len = len;
        }
    }
}

#[inline(always)]
fn gather<S: Simd, N: Number<S>>(simd: S, registers: &mut Registers, seen: &[u32], gathering: &GatherPlan) {
    for vector in registers.vectors::<S>() {
        macro_rules! load {
            ($register:expr) => {
                registers.load::<S, N>(simd, registers.home::<S, N>($register as u32), vector)
            };
        }
        let z = [load!(seen[0]), load!(seen[1])];
        let (scaled_z, exponent) = N::factored(z[0], z[1]);
        let scale = N::scaled(splat(simd, 1.0), -exponent);
        let mut derivatives = Derivatives { by_axis: [scaled_z; _], carried: seen.len() / 2 - 1 };
        for (derivative, parts) in derivatives.by_axis.iter_mut().zip(seen[2..].chunks_exact(2)) {
            *derivative =
                Complexes { re: (load!(parts[0]) * scale).rounded(), im: (load!(parts[1]) * scale).rounded() };
        }
        let offset = Complexes::<S> { re: load!(OFFSET).rounded(), im: load!(OFFSET + 1).rounded() };
        let visit = Visit {
            z: Complexes { re: z[0].rounded(), im: z[1].rounded() },
            c: gathering.c.at(offset),
            scaled_z,
            scaled_derivatives: derivatives,
        };
        let mut tallies = empty_tallies(simd);
        for (slot, tally) in tallies.iter_mut().enumerate() {
            *tally = load!(gathering.column + slot).rounded();
        }
        gathering.gatherers.gather(&mut tallies, &visit);
        for (slot, tally) in tallies.into_iter().enumerate() {
            registers.store(registers.home::<S, N>((gathering.column + slot) as u32), vector, N::of(tally));
        }
    }
}
