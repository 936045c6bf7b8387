//! What becomes of a sample that leaves a wave, and what is kept for each sample between waves.

use std::collections::BTreeMap;
use std::marker::PhantomData;
use std::ops::Range;

use fearless_simd::prelude::*;

use super::columns::{self, DELTA, EARLIER_STEPS, OFFSET, SAMPLE};
use super::cycles::{self, Watched};
use crate::kernel::channels::empty_tallies;
use crate::kernel::lanes::table::{Rows, Table, tags, untag};
use crate::kernel::lanes::wide::{RANGE, Wides};
use crate::kernel::lanes::{Complexes, Mask, Reals, first_lanes, splat, width};
use crate::kernel::monomial::batch::{Batch, Rules};
use crate::kernel::monomial::escape::exits::{Exit, Exits, Replay};
use crate::kernel::monomial::escape::orbits::State;
use crate::kernel::monomial::family::{Family, Leaving};
use crate::kernel::monomial::mode::Mode;
use crate::kernel::{INSIDE, UNDECIDED};
use crate::number::{Complex, Wide, WideComplex};
use crate::system::simd::with_simd;

/// Most samples are gone after so many waves. Only the others are watched for a cycle.
pub(super) const UNWATCHED_WAVES: u64 = 2;

#[derive(Clone, Copy)]
pub(super) struct Record {
    /// z at the head of an earlier wave, and its phase there.
    earlier: WideComplex,
    earlier_phase: usize,
    /// The waves that it has been watched at.
    waves: u64,
}

/// Some lanes of the vector that starts at `row`: those whose `bits` are set.
#[derive(Clone, Copy)]
pub(super) struct Leavers {
    pub row: usize,
    pub bits: u64,
}

/// Where a view's samples are.
#[derive(Clone, Copy)]
pub(super) struct Plane {
    pub is_julia: bool,
    /// The centre, or the Julia constant.
    pub c: Complex,
    pub spacing: Wide,
    /// A sample that starts two waves at points this close, relative to their size, is in a cycle.
    pub tolerance: f64,
}

pub(super) struct Outcomes<'a, M> {
    pub plane: Plane,
    pub batch: Batch<'a>,
    exits: &'a mut Exits,
    next_wave: &'a mut Table,
    /// By sample, once they are watched.
    records: &'a mut Vec<Record>,
    /// The samples that crossed the circle by too little to be followed further in f64, with their counts.
    crossed: BTreeMap<usize, u64>,
    /// If the batch is for the samples' cycles.
    watched: Option<Vec<Watched>>,
    /// The spacing, rounded to f64.
    spacing: f64,
    mode: PhantomData<M>,
}

impl<'a, M: Mode> Outcomes<'a, M> {
    pub fn new(
        plane: Plane,
        batch: Batch<'a>,
        exits: &'a mut Exits,
        next_wave: &'a mut Table,
        records: &'a mut Vec<Record>,
    ) -> Self {
        records.clear();
        batch.field.count[batch.range.clone()].fill(UNDECIDED);
        next_wave.len = 0;
        let watched = batch.is_for_cycles.then(|| vec![Watched::NEW; batch.range.len()]);
        Self {
            plane,
            batch,
            exits,
            next_wave,
            records,
            crossed: BTreeMap::new(),
            watched,
            spacing: plane.spacing.to_f64(),
            mode: PhantomData,
        }
    }

    /// Puts the batch's samples into `live`. In a Julia set they differ in z(0), and otherwise in c.
    pub fn first_wave<S: Simd>(&self, simd: S, live: &mut Table) {
        let Range { start, end } = self.batch.range;
        let is_julia = self.plane.is_julia;
        live.len = end - start;
        with_simd!(simd, {
            let mut rows = live.rows(simd);
            let spacing = Wides::splat(simd, self.plane.spacing.into());
            let zero = Wides::splat(simd, WideComplex::ZERO);
            for sample in (start..end).step_by(width::<S>()) {
                let row = sample - start;
                let offset = self.batch.samples.load(simd, sample..end);
                let moved = Wides { mantissa: offset.scaled(spacing.mantissa.re), ..spacing }.normalized();
                rows.store(SAMPLE, row, tags(simd, sample));
                rows.store(OFFSET, row, if is_julia { zero.mantissa } else { offset });
                rows.store(EARLIER_STEPS, row, zero.mantissa.re);
                rows.store(DELTA, row, if is_julia { moved } else { zero });
                for (axis, column) in columns::derivatives::<M>() {
                    rows.store(column, row, if is_julia { spacing.along_each_axis()[axis] } else { zero });
                }
                if M::GATHERS {
                    rows.store(columns::tallies::<M>(), row, empty_tallies(simd));
                }
            }
        });
    }

    /// The sample in `row` is outside the circle at step `index` of the reference, but stays in its wave.
    pub fn cross<S: Simd>(&mut self, rows: &Rows<S>, row: usize, index: usize) {
        self.crossed.entry(untag(rows.get(SAMPLE, row))).or_insert(rows.get(EARLIER_STEPS, row) as u64 + index as u64);
    }

    /// These samples have escaped to `z` at step `index` of the reference.
    #[inline(always)]
    pub fn escape<S: Simd>(&mut self, rows: &Rows<S>, Leavers { row, bits }: Leavers, index: Reals<S>, z: Wides<S>) {
        let simd = rows.simd;
        let Leaving { z, excess, magnitude } = M::Family::leaving(z);
        let mut state = State { z: z.to_complexes(), ..State::zero(simd) };
        let mut exponent = splat(simd, f64::NEG_INFINITY);
        for (_, column) in columns::derivatives::<M>() {
            exponent = exponent.max(rows.load(column, row).normalized().exponent);
        }
        // Beyond this range of sizes around that of z, only the derivatives' direction matters.
        let kept_exponent = (exponent - excess).max(magnitude - RANGE / 2.0).min(magnitude + RANGE / 2.0);
        for (axis, column) in columns::derivatives::<M>() {
            let wide = rows.load(column, row);
            state.derivatives[axis] =
                Wides { exponent: wide.exponent - exponent + kept_exponent, ..wide }.to_complexes();
        }
        if M::GATHERS {
            state.tallies = rows.load(columns::tallies::<M>(), row);
        }
        let c = Complexes::splat(simd, self.plane.c) + rows.load(OFFSET, row).scaled(splat(simd, self.spacing));
        let start = rows.load(EARLIER_STEPS, row) + index;
        self.exits
            .open(simd)
            .push::<M>(bits, Exit { samples: rows.load(SAMPLE, row), start, c, state, excess: Some(excess) });
    }

    /// Likewise, but they go on in the next wave, with δ = `z`.
    #[inline(always)]
    pub fn rebase<S: Simd>(&mut self, rows: &Rows<S>, Leavers { row, bits }: Leavers, index: Reals<S>, z: Wides<S>) {
        let mask = Mask::<S>::from_bitmask(rows.simd, bits);
        let (mut next, len) = self.next_wave.appending(rows.simd);
        next.pack(SAMPLE, *len, rows.load(SAMPLE, row), mask);
        next.pack(OFFSET, *len, rows.load(OFFSET, row), mask);
        next.pack(EARLIER_STEPS, *len, rows.load(EARLIER_STEPS, row) + index, mask);
        next.pack(DELTA, *len, z.normalized(), mask);
        for (_, column) in columns::derivatives::<M>() {
            next.pack(column, *len, rows.load(column, row), mask);
        }
        if M::GATHERS {
            next.pack(columns::tallies::<M>(), *len, rows.load(columns::tallies::<M>(), row), mask);
        }
        *len += bits.count_ones() as usize;
    }

    /// Moves the next wave into `live`, in place of what is there.
    pub fn take_the_next_wave(&mut self, live: &mut Table) {
        std::mem::swap(live, self.next_wave);
        self.next_wave.len = 0;
    }

    /// The same after wave `number`, less the samples that are at the limit or in a cycle.
    pub fn admit<S: Simd>(&mut self, simd: S, number: u64, live: &mut Table) {
        self.take_the_next_wave(live);
        if let Some(watched) = &mut self.watched {
            return cycles::watch::<S, M>(simd, number, live, watched, &mut self.batch);
        }
        let limit = self.batch.rules.limit;
        let mut len = live.len;
        let mut rows = live.rows(simd);
        if number >= UNWATCHED_WAVES && len > 0 {
            self.remove_the_cycled(&mut rows, &mut len);
        }
        with_simd!(simd, {
            // From the last, so that a row which fills a gap has been looked at.
            for row in (0..len).step_by(width::<S>()).rev() {
                let at_the_limit = rows.load(EARLIER_STEPS, row).simd_ge(limit).to_bitmask() & first_lanes(len - row);
                if at_the_limit != 0 {
                    rows.remove(row, at_the_limit, &mut len, columns::in_use::<M>());
                }
            }
        });
        live.len = len;
    }

    /// Takes the samples that are back where they began an earlier wave out of the first `len` of these `rows`.
    fn remove_the_cycled<S: Simd>(&mut self, rows: &mut Rows<S>, len: &mut usize) {
        let Batch { rules: Rules { formula, .. }, ref range, .. } = self.batch;
        self.records.resize(range.len(), Record { earlier: WideComplex::ZERO, earlier_phase: 0, waves: 0 });
        for row in (0..*len).rev() {
            let sample = untag(rows.get(SAMPLE, row));
            let z = DELTA.get(rows, row);
            let phase = M::Family::phase_of(formula, rows.get(EARLIER_STEPS, row) as u64);
            let record = &mut self.records[sample - range.start];
            let has_cycled = record.waves > 0
                && phase == record.earlier_phase
                && (z.exponent == record.earlier.exponent || z.is_zero())
                && (z.mantissa - record.earlier.mantissa).l1_norm() <= self.plane.tolerance;
            if starts_a_window(record.waves) {
                record.earlier = z;
                record.earlier_phase = phase;
            }
            record.waves += 1;
            if has_cycled {
                self.batch.field.count[sample] = INSIDE;
                *len -= 1;
                rows.copy_row(*len, row, columns::in_use::<M>());
            }
        }
    }

    /// Writes the results of all that escaped.
    pub fn close<S: Simd, const N: usize>(self, simd: S) {
        let Batch { field, rules, is_for_cycles: false, .. } = self.batch else { return };
        self.exits.settle::<S, M, N>(simd, rules, Replay::NONE, field);
        for (sample, count) in self
            .crossed
            .into_iter()
            .map(|(sample, count)| (sample, count as f64))
            .filter(|&(_, count)| count <= rules.limit)
        {
            if field.count[sample] < 0.0 {
                let cells = field.columns_mut().filter_map(|column| column.get_mut(sample));
                cells.for_each(|cell| *cell = 0.0);
                field.smooth[sample] = count;
            }
            field.count[sample] = count;
        }
    }
}

/// Brent's method finds a cycle by comparing each point with the first of its window. The windows start at waves
/// 0, 1, 2, 3, 4, 6, 8, 12, 16, …, a power of two or three times one, so that each is a half or a third longer.
fn starts_a_window(wave: u64) -> bool {
    wave == 0 || wave.is_power_of_two() || wave.is_multiple_of(3) && (wave / 3).is_power_of_two()
}
