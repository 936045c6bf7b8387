//! What is kept for each sample between waves, and what becomes of a sample that leaves one.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::Deep;
use super::column::{self, DELTA, DERIVATIVE, EARLIER_STEPS, OFFSET, SAMPLE, STRIPES};
use super::wide_lanes::{RANGE, Wides};
use crate::control::Control;
use crate::kernel::escape::{Exits, Orbits, Rules, tags, untag};
use crate::kernel::lanes::{Complexes, Mask, Reals, load_partial, splat, width};
use crate::kernel::table::{Rows, Table};
use crate::kernel::{Batch, Field, INSIDE, UNDECIDED};
use crate::number::{Complex, WideComplex};
use crate::simd::with_simd;

#[derive(Clone, Copy)]
pub(super) struct Record {
    /// z at the head of an earlier wave.
    earlier: WideComplex,
    /// The count, if the orbit crossed the circle by too little to be followed further in f64.
    crossed: Option<u64>,
}

pub(super) struct Ledger<'a, 'b, const DETAIL: usize> {
    deep: &'a Deep,
    batch: &'a mut Batch<'b>,
    exits: &'a mut Exits,
    next_wave: &'a mut Table,
    records: &'a mut Vec<Record>,
    /// The spacing, rounded to f64.
    spacing: f64,
}

#[inline(always)]
fn read(rows: &Rows, column: usize, row: usize) -> WideComplex {
    WideComplex { mantissa: rows.get_pair(column, row), exponent: rows.get(column + 2, row) as i64 }
}

impl<'a, 'b, const DETAIL: usize> Ledger<'a, 'b, DETAIL> {
    /// Puts the batch's samples into `live` as the first wave.
    pub fn open<S: Simd>(
        simd: S,
        deep: &'a Deep,
        batch: &'a mut Batch<'b>,
        live: &mut Table,
        exits: &'a mut Exits,
        next_wave: &'a mut Table,
        records: &'a mut Vec<Record>,
    ) -> Self {
        records.clear();
        records.resize(batch.range.len(), Record { earlier: WideComplex::ZERO, crossed: None });
        batch.field.count[batch.range.clone()].fill(UNDECIDED);
        (live.len, next_wave.len) = (batch.range.len(), 0);
        with_simd!(simd, {
            let (mut rows, spacing) = (live.rows(), Wides::splat(simd, deep.spacing.into()));
            let (zero, Range { start, end }) = (Wides::splat(simd, WideComplex::ZERO), batch.range.clone());
            for sample in (start..end).step_by(width::<S>()) {
                let (re, im) = (&batch.samples.re[sample..end], &batch.samples.im[sample..end]);
                let offset = Complexes::<S> { re: load_partial(simd, re), im: load_partial(simd, im) };
                let moved = Wides { mantissa: offset.scaled(spacing.mantissa.re), ..spacing }.normalized(simd);
                let (offset, delta, derivative) =
                    if deep.critical.is_some() { (zero.mantissa, moved, spacing) } else { (offset, zero, zero) };
                let row = sample - start;
                rows.store::<S>(SAMPLE, row, tags(simd, sample));
                rows.store_pair(OFFSET, row, offset);
                rows.store::<S>(EARLIER_STEPS, row, zero.mantissa.re);
                delta.store(&mut rows, DELTA, row);
                if DETAIL >= 1 {
                    derivative.store(&mut rows, DERIVATIVE, row);
                    rows.store::<S>(STRIPES, row, zero.mantissa.re);
                }
            }
        });
        Self { deep, batch, exits, next_wave, records, spacing: deep.spacing.to_f64() }
    }

    pub fn field(&mut self) -> &mut Field {
        self.batch.field
    }

    pub fn terms(&self) -> (Rules, &'b Control) {
        (self.batch.rules, self.batch.control)
    }

    #[inline(always)]
    fn record(&mut self, rows: &Rows, row: usize) -> &mut Record {
        &mut self.records[untag(rows.get(SAMPLE, row)) - self.batch.range.start]
    }

    /// The sample in `row` is outside the circle at step `index` of the reference, but stays in its wave.
    pub fn cross(&mut self, rows: &Rows, row: usize, index: usize) {
        self.record(rows, row).crossed.get_or_insert(rows.get(EARLIER_STEPS, row) as u64 + index as u64);
    }

    /// The lanes with these `bits`, of the vector at `row`, have escaped to `z` at step `index` of the reference.
    #[inline(always)]
    pub fn escape<S: Simd>(
        &mut self,
        simd: S,
        rows: &Rows,
        (row, bits): (usize, u64),
        index: Reals<S>,
        z: Complexes<S>,
    ) {
        let offset = rows.load_pair(simd, OFFSET, row).scaled(splat(simd, self.spacing));
        let mut orbits = Orbits { z, c: Complexes::splat(simd, self.deep.c) + offset, ..Orbits::zero(simd) };
        if DETAIL >= 1 {
            // Beyond these sizes only the derivative's direction matters.
            let wide = Wides::load(simd, rows, DERIVATIVE, row);
            orbits.derivative =
                Wides { exponent: wide.exponent.clamp(-RANGE / 2.0, RANGE / 2.0), ..wide }.to_complexes(simd);
            orbits.stripes = rows.load(simd, STRIPES, row);
        }
        let step = rows.load(simd, EARLIER_STEPS, row) + index;
        self.exits.open().push::<S, DETAIL>(simd, bits, rows.load(simd, SAMPLE, row), step, orbits);
    }

    /// Likewise, but they go on in the next wave.
    #[inline(always)]
    pub fn rebase<S: Simd>(&mut self, simd: S, rows: &Rows, (row, bits): (usize, u64), index: Reals<S>, z: Wides<S>) {
        let ((mut next, len), mask, z) =
            (self.next_wave.appending(), Mask::<S>::from_bitmask(simd, bits), z.normalized(simd));
        for column in 0..column::count(DETAIL) {
            let value = match column {
                EARLIER_STEPS => rows.load(simd, column, row) + index,
                DELTA..DERIVATIVE => [z.mantissa.re, z.mantissa.im, z.exponent][column - DELTA],
                _ => rows.load(simd, column, row),
            };
            next.pack::<S>(column, *len, value, mask);
        }
        *len += bits.count_ones() as usize;
    }

    /// After wave `number`, moves the next into `live`, less the samples that are at the limit or in a cycle.
    /// Returns whether any are left.
    pub fn admit(&mut self, number: u64, live: &mut Table) -> bool {
        std::mem::swap(live, self.next_wave);
        self.next_wave.len = 0;
        let (limit, tolerance) = (self.batch.rules.limit, self.deep.tolerance);
        // Brent's method, with windows that grow by a half or a third.
        let save = number >> number.trailing_zeros().min(63) <= 3;
        let (mut len, mut rows) = (live.len, live.rows());
        for row in (0..len).rev() {
            let (z, record) = (read(&rows, DELTA, row), self.record(&rows, row));
            let cycled = number > 0
                && (z.exponent == record.earlier.exponent || z.mantissa == Complex::ZERO)
                && (z.mantissa - record.earlier.mantissa).l1_norm() <= tolerance;
            if save {
                record.earlier = z;
            }
            if cycled || rows.get(EARLIER_STEPS, row) >= limit {
                self.batch.field.count[untag(rows.get(SAMPLE, row))] = if cycled { INSIDE } else { UNDECIDED };
                len -= 1;
                rows.copy_row(len, row, 0..column::count(DETAIL));
            }
        }
        live.len = len;
        len > 0
    }

    /// Writes the results of all that escaped.
    pub fn close<S: Simd, const N: usize>(self, simd: S) {
        let Batch { field, rules, range, .. } = self.batch;
        self.exits.settle::<S, N, DETAIL>(simd, rules, 0, field);
        for (sample, record) in range.clone().zip(self.records.iter()) {
            let Some(count) = record.crossed.map(|count| count as f64).filter(|&count| count <= rules.limit) else {
                continue;
            };
            if field.count[sample] < 0.0 {
                field
                    .columns_mut()
                    .into_iter()
                    .filter_map(|column| column.get_mut(sample))
                    .for_each(|cell| *cell = 0.0);
                field.smooth[sample] = count;
            }
            field.count[sample] = count;
        }
    }
}
