//! A list of orbits in progress, stored by column so that any run of rows loads as vectors.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::lanes::{Complexes, Mask, Reals, width};
use crate::number::Complex;

/// The most samples that a kernel works on together. More would fall out of the cache; fewer would leave
/// lanes empty while the slowest orbits finish.
pub(crate) const CAPACITY: usize = 1 << 13;

/// Rows past the capacity, which a loop over whole groups of vectors may load and store. The size also staggers
/// the columns across the sets of the cache.
const SLACK: usize = 88;
const STRIDE: usize = CAPACITY + SLACK;
const COLUMNS: usize = 15;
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
pub(super) struct Rows<'a>(&'a mut [[f64; STRIDE]; COLUMNS]);

impl Table {
    #[inline(always)]
    pub fn rows(&mut self) -> Rows<'_> {
        self.appending().0
    }

    pub fn copy_column(&mut self, from: usize, to: usize) {
        let len = self.len;
        self.rows().0.as_flattened_mut().copy_within(from * STRIDE..from * STRIDE + len, to * STRIDE);
    }

    /// The rows, and the length to raise as they are added.
    #[inline(always)]
    pub fn appending(&mut self) -> (Rows<'_>, &mut usize) {
        let columns = self.cells[self.start..].as_chunks_mut().0.first_chunk_mut();
        (Rows(columns.expect("allocated with room for every column")), &mut self.len)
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

/// No vector starts beyond this row, and saying so spares each load and store its bounds check.
#[inline(always)]
fn bounded(row: usize) -> usize {
    debug_assert!(row <= STRIDE - 8);
    row.min(STRIDE - 8)
}

impl Rows<'_> {
    /// Removes the rows of the vector at `row` whose `bits` are set, by moving the last of the `len` rows there.
    #[inline(always)]
    pub fn remove<S: Simd>(
        &mut self,
        simd: S,
        row: usize,
        bits: u64,
        len: &mut usize,
        columns: impl Iterator<Item = usize>,
    ) {
        *len -= bits.count_ones() as usize;
        let holes = Mask::<S>::from_bitmask(simd, bits);
        if row + width::<S>() <= *len {
            for column in columns {
                let filled = self.load(simd, column, *len).expand_merge(holes, self.load(simd, column, row));
                self.store::<S>(column, row, filled);
            }
            return;
        }
        // The last rows are in this vector or the next, so the two close up.
        let kept = width::<S>() - bits.count_ones() as usize;
        for column in columns {
            let next = self.load(simd, column, row + width::<S>());
            self.pack::<S>(column, row, self.load(simd, column, row), !holes);
            self.store::<S>(column, row + kept, next);
        }
    }

    #[inline(always)]
    pub fn column(&mut self, column: usize, rows: Range<usize>) -> &mut [f64] {
        &mut self.0[column][rows]
    }

    #[inline(always)]
    pub fn get(&self, column: usize, row: usize) -> f64 {
        self.0[column][row]
    }

    #[inline(always)]
    pub fn set(&mut self, column: usize, row: usize, value: f64) {
        self.0[column][row] = value;
    }

    /// The complex number in `column` and the one after it.
    #[inline(always)]
    pub fn get_pair(&self, column: usize, row: usize) -> Complex {
        Complex::new(self.get(column, row), self.get(column + 1, row))
    }

    #[inline(always)]
    pub fn copy_row(&mut self, from: usize, to: usize, columns: Range<usize>) {
        for column in columns {
            self.set(column, to, self.get(column, from));
        }
    }

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, column: usize, row: usize) -> Reals<S> {
        let row = bounded(row);
        Reals::<S>::from_slice(simd, &self.0[column][row..row + width::<S>()])
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, column: usize, row: usize, value: Reals<S>) {
        let row = bounded(row);
        value.store_slice(&mut self.0[column][row..row + width::<S>()]);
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
