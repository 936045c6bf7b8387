//! How each sample is first tried, and with how much more care when it is doubted.

use std::collections::{BTreeMap, HashMap};
use std::sync::Arc;

use super::ProgramEngine;
use crate::formula::program::NumberRules;
use crate::kernel::channels::Channel;
use crate::kernel::field::Samples;
use crate::kernel::program::exact_orbit::ProgramOrbit;
use crate::kernel::program::machine::gate::NumberKind;
use crate::kernel::program::machine::table::SampleTable;
use crate::kernel::program::perturbed::{Care, Follower, NEVER};
use crate::kernel::program::plain::Cohort;
use crate::kernel::program::reference::References;
use crate::kernel::program::runner::{Runner, Tags};
use crate::number::{BigComplex, Complex, WideComplex};
use crate::system::error::Result;
use crate::system::parallel::locked;

/// Double-doubles are tried down to a pixel of this share of 1 + |centre|.
const LEAST_DOUBLE_DOUBLE: f64 = 1.0 / (1u128 << 75) as f64;
/// Fractint's own numbers reach about to this one.
const LEAST_OF_FRACTINT: f64 = 1.0 / (1u64 << 56) as f64;
/// Samples that go through their first steps together, and stay in the cache.
const SLICE: usize = 2048;
/// A doubted sample gets the reference of the cell that it is in, first in the largest of these grids.
pub(super) const CELLS: [CellGrid; 3] = [
    CellGrid { side: 512.0, times_the_bits: 2 },
    CellGrid { side: 32.0, times_the_bits: 2 },
    CellGrid { side: 4.0, times_the_bits: 3 },
];
/// After those it gets its own, with so many times the bits of the centre's.
const OWN: [usize; 3] = [2, 8, 32];
/// The cells' references are kept up to so many bytes.
const MOST_KEPT_BYTES: usize = 64 << 20;

pub(super) struct CellGrid {
    /// In pixels.
    pub side: f64,
    /// The precision of its references, beside that of the centre's.
    times_the_bits: usize,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
struct CellKey {
    /// Its grid, among the [`CELLS`].
    level: usize,
    column: i64,
    row: i64,
}

#[derive(Default)]
pub(super) struct KeptCells {
    references: HashMap<CellKey, Arc<References>>,
    bytes: usize,
}

impl ProgramEngine {
    pub(super) fn try_each_way(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        self.try_quickly(runner, samples)?;
        self.try_unlimited(runner, samples)?;
        // Orbits that share no first steps gain nothing by the centre's.
        if !self.is_shallow || self.series.is_some() {
            for tags in std::mem::take(&mut runner.doubted).chunks(SLICE) {
                self.follow_the_center(runner, samples, Tags::Listed { tags, origin: Complex::ZERO }, Care::Attached)?;
            }
        }
        runner.doubted.append(&mut runner.outgrown);
        self.try_double_doubles(runner, samples)?;
        self.try_by_cells(runner, samples, 0)?;
        if !self.is_a_sketch {
            (1..CELLS.len()).try_for_each(|level| self.try_by_cells(runner, samples, level))?;
            OWN.into_iter().try_for_each(|factor| self.try_alone(runner, samples, factor))?;
            self.count_the_ties(runner, samples)?;
        }
        Ok(())
    }

    /// The first try: by the series, then as differences while they must, and then in plain numbers.
    fn try_quickly(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        let layout = runner.layout;
        let mut left = BTreeMap::<u64, SampleTable>::new();
        for first in (0..samples.len()).step_by(SLICE) {
            let tags = Tags::Run(first..samples.len().min(first + SLICE));
            let cohorts = match &self.series {
                Some(series) if self.is_shallow || series.releases() => {
                    let table = runner.rows(samples, tags, layout.narrow());
                    vec![Cohort { table: series.start(table, layout, None, self.isa), step: series.step }]
                }
                None if self.is_shallow => {
                    let table = runner.rows(samples, tags, layout.column_of(0));
                    vec![runner.start_plain(table)]
                }
                _ => self.follow_the_center(runner, samples, tags, Care::Quick)?,
            };
            for Cohort { table, step } in cohorts {
                let table = runner.converted(table, NumberKind::Double);
                let Cohort { table, step } = runner.begin_plain(Cohort { table, step })?;
                if table.len > 0 {
                    left.entry(step)
                        .or_insert_with(|| runner.table(NumberKind::Double, layout.narrow()))
                        .append(&table);
                }
                runner.recycle(table);
            }
        }
        left.into_iter().try_for_each(|(step, table)| runner.finish_plain(Cohort { table, step }))
    }

    fn follow_the_center(&self, runner: &mut Runner, samples: &Samples, tags: Tags, care: Care) -> Result<Vec<Cohort>> {
        let mut table = runner.rows(samples, tags, runner.layout.full());
        // The series' own error may be what a sample was doubted for.
        let series = self.series.as_ref().filter(|_| care == Care::Quick);
        if let Some(series) = series {
            table = series.start(table, runner.layout, Some(self.number_kind), self.isa);
        }
        let (segment, from) = series.map_or((0, 0), |series| (series.next_segment, series.step + 1));
        Follower::new(runner, &self.context, &self.references, care, self.number_kind).follow(table, segment, from)
    }

    /// The first try again, in numbers of any size, for the samples that have outgrown f64.
    fn try_unlimited(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        for tags in std::mem::take(&mut runner.outgrown).chunks(SLICE) {
            if self.is_shallow {
                runner.run_plain(samples, tags, NumberKind::Unlimited)?;
                continue;
            }
            let table = runner.rows(samples, Tags::Listed { tags, origin: Complex::ZERO }, runner.layout.full());
            let follower = Follower::new(runner, &self.context, &self.references, Care::Quick, NumberKind::Unlimited);
            follower.follow(table, 0, 0)?.into_iter().try_for_each(|cohort| runner.run_on(cohort))?;
        }
        Ok(())
    }

    /// From the start again, in plain numbers with twice the digits, if those tell the pixels apart.
    fn try_double_doubles(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        if self.pixel_share < LEAST_DOUBLE_DOUBLE {
            return Ok(());
        }
        // These have 42 bits more than the picture was made with. What is doubted even so is nearly always an orbit along an axis, whose
        // small part is far more exact than the estimate of its error says, and each would take seconds in big numbers.
        if runner.compiler.program.number_rules == NumberRules::Fractints && self.pixel_share > LEAST_OF_FRACTINT {
            runner.trusted = NEVER;
        }
        let tags = std::mem::take(&mut runner.doubted);
        runner.run_plain(samples, &tags, NumberKind::DoubleDouble)?;
        self.try_unlimited(runner, samples)
    }

    fn point_at(&self, offset: Complex, bits: usize) -> BigComplex {
        let offset = BigComplex::from_wide(offset.into(), bits);
        &BigComplex::from_point(&self.problem.center, bits)
            + &(&offset * &BigComplex::from_wide(WideComplex::from(self.problem.spacing), bits))
    }

    /// Follows the samples with these `tags` on `references`, whose point is at the offset `origin`.
    fn follow(
        &self,
        runner: &mut Runner,
        samples: &Samples,
        tags: &[usize],
        (references, origin): (&References, Complex),
        care: Care,
    ) -> Result<()> {
        for tags in tags.chunks(SLICE) {
            let table = runner.rows(samples, Tags::Listed { tags, origin }, runner.layout.full());
            Follower::new(runner, &self.context, references, care, NumberKind::Unlimited).follow(table, 0, 0)?;
        }
        Ok(())
    }

    /// Each doubted sample follows the reference of its cell. Which that is depends on its position alone.
    fn try_by_cells(&self, runner: &mut Runner, samples: &Samples, level: usize) -> Result<()> {
        /// A reference is beside the middle of its cell, where no symmetry puts a pole.
        const WITHIN: Complex = Complex::new(0.47, 0.56);
        let CellGrid { side, times_the_bits } = CELLS[level];
        let bits = times_the_bits * self.bits;
        let mut by_cell = BTreeMap::<CellKey, Vec<usize>>::new();
        for tag in std::mem::take(&mut runner.doubted) {
            let column = (samples.re[tag] / side).floor() as i64;
            let row = (samples.im[tag] / side).floor() as i64;
            by_cell.entry(CellKey { level, column, row }).or_default().push(tag);
        }
        let kept = || locked(&self.cells);
        for (cell, tags) in by_cell {
            let origin = (Complex::new(cell.column as f64, cell.row as f64) + WITHIN) * side;
            let new =
                || Arc::new(References::new(&self.context, self.point_at(origin, bits), false, None, runner.control));
            let references = kept().references.entry(cell).or_insert_with(new).clone();
            let before = references.bytes();
            self.follow(runner, samples, &tags, (&references, origin), Care::Attached)?;
            // Its big numbers take about as much again as a short orbit does.
            let of_big_numbers = if before == 0 { 64 * bits } else { 0 };
            let mut kept = kept();
            kept.bytes += references.bytes() - before + of_big_numbers;
            if kept.bytes > MOST_KEPT_BYTES {
                *kept = KeptCells::default();
            }
        }
        Ok(())
    }

    fn try_alone(&self, runner: &mut Runner, samples: &Samples, factor: usize) -> Result<()> {
        for tag in std::mem::take(&mut runner.doubted) {
            let origin = Complex::new(samples.re[tag], samples.im[tag]);
            let references =
                References::new(&self.context, self.point_at(origin, factor * self.bits), true, None, runner.control);
            self.follow(runner, samples, &[tag], (&references, origin), Care::Own)?;
        }
        Ok(())
    }

    /// What is still doubted lies exactly on a test's circle or on a cut. It gets the count that the big numbers give.
    fn count_the_ties(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        for tag in std::mem::take(&mut runner.doubted) {
            let point = self.point_at(Complex::new(samples.re[tag], samples.im[tag]), OWN[0] * self.bits);
            for (n, visited) in (0..=runner.limit).zip(ProgramOrbit::new(&self.context.compiler.program, &point)) {
                runner.control.check()?;
                let z = visited.z.map(|z| z.to_wide().to_complex());
                if visited.ending.is_some() {
                    runner.write_an_end(tag, n, z);
                } else if let Some(z) = z {
                    runner.write_z(tag, [Channel::RestX, Channel::RestY], z);
                }
            }
        }
        Ok(())
    }
}
