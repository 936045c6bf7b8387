//! What is kept for each sample between waves, and what becomes of a sample that leaves one.

use fearless_simd::Simd;

use super::Deep;
use super::column::{self, DELTA, DERIVATIVE, OFFSET, SAMPLE, STRIPES};
use super::wide_lanes::RANGE;
use crate::control::Control;
use crate::kernel::escape::{Exits, Rules, tag, untag};
use crate::kernel::table::{Rows, Table};
use crate::kernel::{Batch, INSIDE, UNDECIDED};
use crate::number::{Complex, WideComplex};

#[derive(Clone, Copy)]
pub(super) struct Record {
    /// The steps taken before the current wave.
    steps: u64,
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
pub(super) fn read(rows: &Rows, column: usize, row: usize) -> WideComplex {
    WideComplex { mantissa: rows.get_pair(column, row), exponent: rows.get(column + 2, row) as i64 }
}

#[inline(always)]
fn write(rows: &mut Rows, column: usize, row: usize, value: WideComplex) {
    rows.set_pair(column, row, value.mantissa);
    rows.set(column + 2, row, value.exponent as f64);
}

impl<'a, 'b, const DETAIL: usize> Ledger<'a, 'b, DETAIL> {
    /// Puts the batch's samples into `live` as the first wave.
    pub fn open(
        deep: &'a Deep,
        batch: &'a mut Batch<'b>,
        live: &mut Table,
        exits: &'a mut Exits,
        next_wave: &'a mut Table,
        records: &'a mut Vec<Record>,
    ) -> Self {
        records.clear();
        records.resize(batch.range.len(), Record { steps: 0, earlier: WideComplex::ZERO, crossed: None });
        batch.field.count[batch.range.clone()].fill(UNDECIDED);
        (live.len, next_wave.len) = (batch.range.len(), 0);
        let (mut rows, spacing) = (live.rows(), WideComplex::from(deep.spacing));
        for (row, sample) in batch.range.clone().enumerate() {
            let offset = Complex::new(batch.samples.re[sample], batch.samples.im[sample]);
            let (offset, delta, derivative) = match deep.critical {
                Some(_) => (Complex::ZERO, spacing * offset, spacing),
                None => (offset, WideComplex::ZERO, WideComplex::ZERO),
            };
            rows.set(SAMPLE, row, tag(sample));
            rows.set_pair(OFFSET, row, offset);
            write(&mut rows, DELTA, row, delta);
            if DETAIL >= 1 {
                write(&mut rows, DERIVATIVE, row, derivative);
                rows.set(STRIPES, row, 0.0);
            }
        }
        Self { deep, batch, exits, next_wave, records, spacing: deep.spacing.to_f64() }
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
        let record = self.record(rows, row);
        record.crossed.get_or_insert(record.steps + index as u64);
    }

    /// The sample in `row` has escaped to `z` at step `index` of the reference.
    #[inline(always)]
    pub fn escape(&mut self, rows: &Rows, row: usize, index: usize, z: Complex) {
        let step = self.record(rows, row).steps + index as u64;
        let c = self.deep.c + rows.get_pair(OFFSET, row) * self.spacing;
        let mut state = [z.re, z.im, 0.0, 0.0, 0.0];
        if DETAIL >= 1 {
            // Beyond these sizes only the derivative's direction matters.
            let wide = read(rows, DERIVATIVE, row);
            let bound = RANGE as i64 / 2;
            let derivative = WideComplex { exponent: wide.exponent.clamp(-bound, bound), ..wide }.to_complex();
            state[2..].copy_from_slice(&[derivative.re, derivative.im, rows.get(STRIPES, row)]);
        }
        self.exits.push::<DETAIL>(rows.get(SAMPLE, row), step as f64, c, state);
    }

    /// The sample in `row`, which is at `z` at step `index` of the reference, goes on in the next wave.
    #[inline(always)]
    pub fn rebase(&mut self, rows: &Rows, row: usize, index: usize, z: WideComplex) {
        self.record(rows, row).steps += index as u64;
        let to = self.next_wave.len;
        self.next_wave.len += 1;
        let mut next = self.next_wave.rows();
        for column in (0..DELTA).chain(DERIVATIVE..column::count(DETAIL)) {
            next.set(column, to, rows.get(column, row));
        }
        write(&mut next, DELTA, to, z);
    }

    /// After wave `number`, moves the next into `live`, less the samples that are at the limit or in a cycle.
    /// Returns whether any are left.
    pub fn admit(&mut self, number: u64, live: &mut Table) -> bool {
        std::mem::swap(live, self.next_wave);
        self.next_wave.len = 0;
        let (limit, tolerance) = (self.batch.rules.limit as u64, self.deep.tolerance);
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
            if cycled || record.steps >= limit {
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
