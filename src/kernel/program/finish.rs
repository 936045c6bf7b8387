//! From orbits that have ended to the values of a [`Field`].
//!
//! The smooth count needs no degree. A test measures a *gauge* g at each step, |z|² or the step's square, and fires where that passes
//! a bound. With h = log log g, the count n becomes
//!
//! ```text
//! n + (h(bound) − h(g before)) / (h(g now) − h(g before))
//! ```
//!
//! That is continuous for any formula. Where g is raised to a fixed power at each step, h rises evenly, and it has no kink either.

use std::f64::consts::LN_2;

use fearless_simd::prelude::*;

use super::compile::layout::{ReadingColumn, RowLayout, ended};
use super::machine::gate::NumberKind;
use super::machine::table::SampleTable;
use super::machine::{COUNT, GatherPlan, TAG};
use crate::formula::program::Ending;
use crate::kernel::channels::distance::{self, Derivatives};
use crate::kernel::channels::visit::{LastStep, Visit};
use crate::kernel::channels::{Channel, Channels, angle, basin, empty_tallies};
use crate::kernel::field::{Field, UNDECIDED};
use crate::kernel::lanes::{Complexes, Reals, SHIFTER, bits_of, log2, splat, width};
use crate::number::{Wide, WideComplex};
use crate::system::simd::{Isa, Task, with_simd};

#[derive(Clone, Copy)]
pub(super) struct ResultWriter<'a> {
    pub isa: Isa,
    pub layout: RowLayout,
    pub channels: Channels,
    pub limit: u64,
    pub gathering: Option<GatherPlan<'a>>,
    /// Of the gauges, by ending.
    pub bounds: [Wide; 2],
}

/// log₂ of a gauge, bent so that it is 1 or more and rises toward the test's bound. [`Writing::height`] is the same on vectors.
fn height(gauge: Wide, ending: Ending) -> f64 {
    match ending {
        Ending::Escapes => (gauge + Wide::from(2.0)).log2(),
        Ending::Converges => (1.0 - gauge.log2().max(-1e6)).max(1.0),
    }
}

impl ResultWriter<'_> {
    pub fn wants_more_than_counts(&self) -> bool {
        !self.channels.are_counts_outside()
    }

    /// Writes the results of the rows of `table`, and empties it.
    pub fn write(&self, table: &mut SampleTable, ending: Ending, field: &mut Field) {
        if table.len > 0 {
            let has_heights = table.number_kind != NumberKind::Double;
            let narrowed = has_heights.then(|| self.narrowed(table, ending));
            self.isa.run(Writing {
                finish: self,
                table: narrowed.as_ref().unwrap_or(table),
                has_heights,
                ending,
                field,
            });
            if has_heights && self.channels.covers(Channels::LAST) {
                write_the_last_z(table, field);
            }
            table.len = 0;
        }
    }

    /// `table` in f64, with heights for its gauges. What is too large or too small keeps its direction and its ratios.
    fn narrowed(&self, table: &SampleTable, ending: Ending) -> SampleTable {
        const LARGEST_EXPONENT: i64 = 200;
        let mut narrowed = SampleTable::new(NumberKind::Double, table.columns);
        narrowed.append(table);
        for row in 0..table.len {
            for column in [ended::GAUGE, ended::EARLIER_GAUGE] {
                narrowed.set(column, row, height(table.get(column, row), ending).into());
            }
            if self.wants_more_than_counts() {
                let excess = |column: usize| match table.complex(column, row) {
                    value if value.is_zero() => 0,
                    WideComplex { exponent, .. } => exponent - exponent.clamp(-LARGEST_EXPONENT, LARGEST_EXPONENT),
                };
                for column in ended::Z..ended::TANGENTS + 2 * self.layout.axes {
                    let excess = excess(if column < ended::SUBJECT { ended::Z } else { ended::SUBJECT });
                    narrowed.set(column, row, table.get(column, row) * Wide::new(1.0, -excess));
                }
            }
        }
        narrowed
    }
}

/// It keeps its size, even where that overflows. A [narrowed](Finish::narrowed) table has only its direction.
fn write_the_last_z(table: &SampleTable, field: &mut Field) {
    for row in 0..table.len {
        let tag = table.rounded(TAG, row) as usize;
        field[Channel::LastX][tag] = table.rounded(ended::Z, row);
        field[Channel::LastY][tag] = table.rounded(ended::Z + 1, row);
    }
}

struct Writing<'a> {
    finish: &'a ResultWriter<'a>,
    table: &'a SampleTable,
    has_heights: bool,
    ending: Ending,
    field: &'a mut Field,
}

impl Task for Writing<'_> {
    type Output = ();

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(mut self, simd: S) {
        let bound = height(self.finish.bounds[self.ending as usize], self.ending).log2();
        with_simd!(simd, {
            for row in (0..self.table.len).step_by(width::<S>()) {
                let heights = [self.height(simd, ended::EARLIER_GAUGE, row), self.height(simd, ended::GAUGE, row)];
                let [before, now] = [log2(simd, heights[0]), log2(simd, heights[1])];
                let fraction = (-before + bound) / (now - before);
                let fraction = fraction.simd_gt(0.0).select(fraction.min(1.0), splat(simd, 0.0));
                let count = self.load(simd, COUNT, row);
                let whole = count.simd_le(self.finish.limit as f64).select(count, splat(simd, UNDECIDED));
                scatter::<S>(&mut self.field.count, self.table, row, whole);
                scatter::<S>(&mut self.field.smooth, self.table, row, count + fraction);
                if self.finish.wants_more_than_counts() {
                    self.write_channels(simd, row, heights, fraction);
                }
            }
        })
    }
}

impl Writing<'_> {
    #[inline(always)]
    fn load<S: Simd>(&self, simd: S, column: usize, row: usize) -> Reals<S> {
        Reals::<S>::from_slice(simd, &self.table.part(column)[row..][..width::<S>()])
    }

    #[inline(always)]
    fn complex<S: Simd>(&self, simd: S, column: usize, row: usize) -> Complexes<S> {
        Complexes { re: self.load(simd, column, row), im: self.load(simd, column + 1, row) }
    }

    #[inline(always)]
    fn height<S: Simd>(&self, simd: S, column: usize, row: usize) -> Reals<S> {
        let gauge = self.load(simd, column, row);
        match self.ending {
            _ if self.has_heights => gauge,
            Ending::Escapes => log2(simd, gauge + 2.0),
            Ending::Converges => (-log2(simd, gauge + f64::MIN_POSITIVE) + 1.0).max(1.0),
        }
    }

    #[inline(always)]
    fn write_channels<S: Simd>(&mut self, simd: S, row: usize, [before, now]: [Reals<S>; 2], fraction: Reals<S>) {
        let ResultWriter { layout, gathering, channels, .. } = *self.finish;
        let z = self.complex(simd, ended::Z, row);
        let subject = self.complex(simd, ended::SUBJECT, row);
        let last_tangent = ended::TANGENTS + 2 * (layout.axes - 1);
        let by_axis = [self.complex(simd, ended::TANGENTS, row), self.complex(simd, last_tangent, row)];
        let derivatives = Derivatives { by_axis, carried: layout.axes };
        // The potential is ln |z| on the way out. On the way in, it is what the last step has taken off the logarithm of a step.
        let potential = if self.ending == Ending::Escapes { now } else { before - now } * (0.5 * LN_2);
        let scale = (subject.larger_part() + f64::MIN_POSITIVE).recip();
        let scaled = Derivatives { by_axis: [by_axis[0].scaled(scale), by_axis[1].scaled(scale)], ..derivatives };
        let distance = distance::of(subject.scaled(scale), scaled, potential);
        let mut values = [splat(simd, 0.0); Channel::ALL.len()];
        values[Channel::DistanceX as usize] = distance.re;
        values[Channel::DistanceY as usize] = distance.im;
        if channels.has(Channel::Angle) {
            values[Channel::Angle as usize] = angle::of(subject);
        }
        if channels.has(Channel::Basin) {
            values[Channel::Basin as usize] =
                if self.ending == Ending::Converges { basin::of(z) } else { splat(simd, basin::NO_BASIN) };
        }
        values[Channel::LastX as usize] = z.re;
        values[Channel::LastY as usize] = z.im;
        for (note, channel) in ReadingColumn::READ.into_iter().filter(|&(_, channel)| channels.has(channel)) {
            values[channel as usize] = self.load(simd, layout.ended() - layout.notes() + note as usize, row);
        }
        if let Some(GatherPlan { gatherers, c, .. }) = gathering {
            let mut tallies = empty_tallies(simd);
            for (slot, tally) in tallies.iter_mut().enumerate() {
                *tally = self.load(simd, last_tangent + 2 + slot, row);
            }
            let c = c.at(self.complex(simd, ended::OFFSET, row));
            let visit = Visit { z, c, scaled_z: z, scaled_derivatives: derivatives };
            gatherers.finish(&mut tallies, &LastStep { visit, steps: self.load(simd, COUNT, row), weight: fraction });
            for (number, (_, column)) in self.field.textures.iter_mut().enumerate() {
                scatter::<S>(column, self.table, row, tallies[gatherers.slot_of(number)]);
            }
        }
        for channel in channels.without(Channel::Cycle).iter() {
            scatter::<S>(&mut self.field[channel], self.table, row, values[channel as usize]);
        }
    }
}

/// Writes `values` for the samples of `table` from this `row` on.
#[inline(always)]
fn scatter<S: Simd>(column: &mut [f64], table: &SampleTable, row: usize, values: Reals<S>) {
    let tags = Reals::<S>::from_slice(values.token(), &table.part(TAG)[row..][..width::<S>()]);
    let tags = bits_of::<S>(tags + SHIFTER) & u64::from(u32::MAX);
    let len = table.len - row;
    // Neighbours mostly end together, and are then stored at once.
    if len >= width::<S>() && (tags - tags[0]).simd_eq(S::u64s::from_fn(values.token(), |lane| lane as u64)).all_true()
    {
        return values.store_slice(&mut column[tags[0] as usize..][..width::<S>()]);
    }
    for lane in 0..len.min(width::<S>()) {
        column[tags[lane] as usize] = values[lane];
    }
}
