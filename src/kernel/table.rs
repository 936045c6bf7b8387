//! A list of orbits in progress, stored by column so that any run of rows loads as vectors.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lanes::{Complexes, Mask, Reals, width};
use crate::number::Complex;

/// The most samples that a kernel works on together. More would fall out of the cache; fewer would leave
/// lanes empty while the slowest orbits finish.
pub(super) const CAPACITY: usize = 1 << 15;

/// Rows past the capacity, which a loop over whole groups of vectors may load and store. The size also staggers
/// the columns across the sets of the cache.
const SLACK: usize = 88;
const STRIDE: usize = CAPACITY + SLACK;
const COLUMNS: usize = 14;
const CACHE_LINE: usize = 64;

pub(super) struct Table {
    /// Zeroed by the system, so the parts that are never touched cost nothing.
    cells: Vec<f64>,
    /// Where the first aligned cell is.
    start: usize,
    pub len: usize,
}

impl Default for Table {
    fn default() -> Self {
        let cells = vec![0.0; COLUMNS * STRIDE + CACHE_LINE];
        let start = cells.as_ptr().align_offset(CACHE_LINE).min(CACHE_LINE);
        Self { cells, start, len: 0 }
    }
}

/// A table, borrowed for a loop. Its size is in its type, so that one check of a row covers every column.
pub(super) struct Rows<'a>(&'a mut [f64; COLUMNS * STRIDE]);

impl Table {
    #[inline(always)]
    pub fn rows(&mut self) -> Rows<'_> {
        Rows(self.cells[self.start..].first_chunk_mut().expect("allocated with room for every column"))
    }

    /// Moves the rows from `from` on to the end of `other`.
    pub fn move_tail(&mut self, from: usize, other: &mut Table, columns: usize) {
        let (count, end) = (self.len - from, other.len);
        for column in 0..columns {
            other
                .rows()
                .column(column, end..end + count)
                .copy_from_slice(self.rows().column(column, from..from + count));
        }
        (self.len, other.len) = (from, end + count);
    }
}

impl Rows<'_> {
    #[inline(always)]
    pub fn column(&mut self, column: usize, rows: Range<usize>) -> &mut [f64] {
        &mut self.0[column * STRIDE..][..STRIDE][rows]
    }

    #[inline(always)]
    pub fn get(&self, column: usize, row: usize) -> f64 {
        self.0[column * STRIDE..][..STRIDE][row]
    }

    #[inline(always)]
    pub fn set(&mut self, column: usize, row: usize, value: f64) {
        self.0[column * STRIDE..][..STRIDE][row] = value;
    }

    /// The complex number in `column` and the one after it.
    #[inline(always)]
    pub fn get_pair(&self, column: usize, row: usize) -> Complex {
        Complex::new(self.get(column, row), self.get(column + 1, row))
    }

    #[inline(always)]
    pub fn set_pair(&mut self, column: usize, row: usize, value: Complex) {
        self.set(column, row, value.re);
        self.set(column + 1, row, value.im);
    }

    #[inline(always)]
    pub fn copy_row(&mut self, from: usize, to: usize, columns: Range<usize>) {
        for column in columns {
            self.set(column, to, self.get(column, from));
        }
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, column: usize, row: usize) -> Reals<S> {
        assert!(row <= STRIDE - width::<S>());
        Reals::<S>::from_slice(simd, &self.0[column * STRIDE + row..][..width::<S>()])
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, column: usize, row: usize, value: Reals<S>) {
        assert!(row <= STRIDE - width::<S>());
        value.store_slice(&mut self.0[column * STRIDE + row..][..width::<S>()]);
    }

    /// Stores the lanes of `mask` side by side. The rest of a vector's rows are overwritten too.
    #[inline(always)]
    pub fn pack<S: Simd>(&mut self, column: usize, row: usize, value: Reals<S>, mask: Mask<S>) {
        self.store::<S>(column, row, value.compress(mask));
    }

    #[inline(always)]
    pub fn load_pair<S: Simd>(&self, simd: S, column: usize, row: usize) -> Complexes<S> {
        Complexes { re: self.load(simd, column, row), im: self.load(simd, column + 1, row) }
    }

    #[inline(always)]
    pub fn store_pair<S: Simd>(&mut self, column: usize, row: usize, value: Complexes<S>) {
        self.store::<S>(column, row, value.re);
        self.store::<S>(column + 1, row, value.im);
    }
}
