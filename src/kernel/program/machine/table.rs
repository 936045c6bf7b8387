//! Samples that are waiting for the machine, one row each.

use super::gate::NumberKind;
use crate::kernel::lanes::WIDEST;
use crate::number::{Wide, WideComplex};

/// It is stored by columns, each with room for a whole vector past its end.
pub(crate) struct SampleTable {
    pub number_kind: NumberKind,
    pub columns: usize,
    pub len: usize,
    stride: usize,
    cells: Vec<f64>,
}

impl SampleTable {
    pub fn new(number_kind: NumberKind, columns: usize) -> Self {
        Self { number_kind, columns, len: 0, stride: 0, cells: vec![] }
    }

    /// Empty, and of another shape, in the same memory.
    pub fn reshaped(self, number_kind: NumberKind, columns: usize) -> Self {
        let room = self.cells.len() / (columns * number_kind.parts());
        Self { number_kind, columns, len: 0, stride: Self::stride_within(room), cells: self.cells }
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.cells[..])
    }

    /// An odd number of cache lines, so that the columns do not compete for the same few places in the cache.
    fn stride_within(room: usize) -> usize {
        (room / (2 * WIDEST) * 2 * WIDEST).saturating_sub(WIDEST)
    }

    /// Makes room for so many `more` rows.
    pub fn reserve(&mut self, more: usize) {
        let needed = self.len + more + WIDEST;
        if needed > self.stride {
            let stride = Self::stride_within(needed.max(2 * self.stride) + 3 * WIDEST);
            let mut cells = vec![0.0; stride * self.columns * self.number_kind.parts()];
            for (part, column) in cells.chunks_exact_mut(stride).enumerate().filter(|_| self.len > 0) {
                column[..self.len].copy_from_slice(&self.part(part)[..self.len]);
            }
            self.stride = stride;
            self.cells = cells;
        }
    }

    /// A column of f64. Where a number has two parts, those of column k are 2k and the next.
    #[inline(always)]
    pub fn part(&self, part: usize) -> &[f64] {
        &self.cells[part * self.stride..][..self.stride]
    }

    #[inline(always)]
    pub fn part_mut(&mut self, part: usize) -> &mut [f64] {
        &mut self.cells[part * self.stride..][..self.stride]
    }

    #[inline]
    pub fn get(&self, column: usize, row: usize) -> Wide {
        match self.number_kind {
            NumberKind::Double => self.part(column)[row].into(),
            NumberKind::DoubleDouble => self.part(2 * column)[row].into(),
            NumberKind::Unlimited => Wide::new(self.part(2 * column)[row], self.part(2 * column + 1)[row] as i64),
        }
    }

    /// Zero or infinite beyond the range of f64.
    #[inline]
    pub fn rounded(&self, column: usize, row: usize) -> f64 {
        if self.number_kind == NumberKind::Double { self.part(column)[row] } else { self.get(column, row).to_f64() }
    }

    /// That in two columns.
    pub fn complex(&self, column: usize, row: usize) -> WideComplex {
        WideComplex::from_parts(self.get(column, row), self.get(column + 1, row))
    }

    #[inline]
    pub fn set(&mut self, column: usize, row: usize, value: Wide) {
        self.set_rows(column, row..row + 1, value);
    }

    /// Gives every row the same `value`.
    pub fn fill(&mut self, column: usize, value: Wide) {
        self.set_rows(column, 0..self.len, value);
    }

    #[inline(always)]
    fn set_rows(&mut self, column: usize, rows: std::ops::Range<usize>, value: Wide) {
        let parts = if self.number_kind == NumberKind::Unlimited {
            [value.mantissa, value.exponent as f64]
        } else {
            [value.to_f64(), 0.0]
        };
        for (part, value) in parts.into_iter().enumerate().take(self.number_kind.parts()) {
            self.part_mut(column * self.number_kind.parts() + part)[rows.clone()].fill(value);
        }
    }

    /// Adds the rows of `other`, whose kind of number may be another, with as many of their columns as both have.
    pub fn append(&mut self, other: &Self) {
        self.reserve(other.len);
        let columns = if other.len == 0 { 0 } else { self.columns.min(other.columns) };
        let first = self.len;
        if self.number_kind == other.number_kind {
            for part in 0..columns * self.number_kind.parts() {
                self.part_mut(part)[first..][..other.len].copy_from_slice(&other.part(part)[..other.len]);
            }
        } else {
            for column in 0..columns {
                (0..other.len).for_each(|row| self.set(column, first + row, other.get(column, row)));
            }
        }
        self.len += other.len;
    }
}
