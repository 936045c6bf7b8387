//! A list of orbits in progress, stored by column so that any run of rows loads as vectors.
//!
//! A kernel names its columns as constants, each starting at the `end` of the one before. A column's type says what
//! it holds, so a complex number is loaded and stored whole.
//!
//! Smaller batches of samples are no faster.

use fearless_simd::prelude::*;

use super::{Complexes, Mask, Reals, WIDEST, from_bits, splat, width};
use crate::number::Complex;
use crate::system::simd::lane_operation;

/// The most samples that a kernel works on together. More would fall out of the cache; fewer would leave
/// lanes empty while the slowest orbits finish.
pub(crate) const CAPACITY: usize = 1 << 13;

/// Rows past the capacity, which a loop over whole groups of vectors may load and store. The size also staggers
/// the columns across the sets of the cache.
const SLACK: usize = 88;
const STRIDE: usize = CAPACITY + SLACK;
/// As many real columns as the widest layout has, or more. Those that are never touched cost nothing.
pub(crate) const COLUMNS: usize = 25;
const CACHE_LINE: usize = 64;

/// One or more neighbouring columns of f64 that make up one value.
pub(crate) trait Column: Copy {
    type Vector<S: Simd>: Copy;

    fn load<S: Simd>(self, rows: &Rows<S>, row: usize) -> Self::Vector<S>;
    fn store<S: Simd>(self, rows: &mut Rows<S>, row: usize, value: Self::Vector<S>);
    /// The lanes of `mask`, moved to the front.
    fn compress<S: Simd>(value: Self::Vector<S>, mask: Mask<S>) -> Self::Vector<S>;
}

#[derive(Clone, Copy)]
pub(crate) struct RealColumn(usize);

impl RealColumn {
    pub const fn at(start: usize) -> Self {
        Self(start)
    }

    pub const fn end(self) -> usize {
        self.0 + 1
    }

    /// Every real column up to `end`.
    #[inline(always)]
    pub fn all_before(end: usize) -> impl Iterator<Item = Self> {
        (0..end).map(Self)
    }
}

impl Column for RealColumn {
    type Vector<S: Simd> = Reals<S>;

    #[inline(always)]
    fn load<S: Simd>(self, rows: &Rows<S>, row: usize) -> Reals<S> {
        lane_operation!(rows.simd, {
            let row = bounded(row);
            Reals::<S>::from_slice(rows.simd, &rows.cells[self.0][row..row + width::<S>()])
        })
    }

    #[inline(always)]
    fn store<S: Simd>(self, rows: &mut Rows<S>, row: usize, value: Reals<S>) {
        lane_operation!(rows.simd, {
            let row = bounded(row);
            value.store_slice(&mut rows.cells[self.0][row..row + width::<S>()]);
        })
    }

    #[inline(always)]
    fn compress<S: Simd>(value: Reals<S>, mask: Mask<S>) -> Reals<S> {
        value.compress(mask)
    }
}

#[derive(Clone, Copy)]
pub(crate) struct ComplexColumn {
    pub re: RealColumn,
    pub im: RealColumn,
}

impl ComplexColumn {
    pub const fn at(start: usize) -> Self {
        Self { re: RealColumn(start), im: RealColumn(start + 1) }
    }

    pub const fn end(self) -> usize {
        self.im.end()
    }
}

impl Column for ComplexColumn {
    type Vector<S: Simd> = Complexes<S>;

    #[inline(always)]
    fn load<S: Simd>(self, rows: &Rows<S>, row: usize) -> Complexes<S> {
        lane_operation!(rows.simd, Complexes { re: rows.load(self.re, row), im: rows.load(self.im, row) })
    }

    #[inline(always)]
    fn store<S: Simd>(self, rows: &mut Rows<S>, row: usize, value: Complexes<S>) {
        lane_operation!(rows.simd, {
            rows.store(self.re, row, value.re);
            rows.store(self.im, row, value.im);
        })
    }

    #[inline(always)]
    fn compress<S: Simd>(value: Complexes<S>, mask: Mask<S>) -> Complexes<S> {
        lane_operation!(value.re.token(), Complexes { re: value.re.compress(mask), im: value.im.compress(mask) })
    }
}

/// `N` real columns that are loaded and stored together.
#[derive(Clone, Copy)]
pub(crate) struct RealColumns<const N: usize>(usize);

impl<const N: usize> RealColumns<N> {
    pub const fn at(start: usize) -> Self {
        Self(start)
    }

    pub const fn end(self) -> usize {
        self.0 + N
    }

    pub const fn column(self, index: usize) -> RealColumn {
        RealColumn(self.0 + index)
    }
}

impl<const N: usize> Column for RealColumns<N> {
    type Vector<S: Simd> = [Reals<S>; N];

    #[inline(always)]
    fn load<S: Simd>(self, rows: &Rows<S>, row: usize) -> [Reals<S>; N] {
        let mut values = [splat(rows.simd, 0.0); N];
        for (index, value) in values.iter_mut().enumerate() {
            *value = rows.load(RealColumn(self.0 + index), row);
        }
        values
    }

    #[inline(always)]
    fn store<S: Simd>(self, rows: &mut Rows<S>, row: usize, values: [Reals<S>; N]) {
        for (index, &value) in values.iter().enumerate() {
            rows.store(RealColumn(self.0 + index), row, value);
        }
    }

    #[inline(always)]
    fn compress<S: Simd>(mut values: [Reals<S>; N], mask: Mask<S>) -> [Reals<S>; N] {
        for value in &mut values {
            *value = value.compress(mask);
        }
        values
    }
}

pub(crate) struct Table {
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
pub(crate) struct Rows<'a, S> {
    pub simd: S,
    cells: &'a mut [[f64; STRIDE]; COLUMNS],
}

impl Table {
    #[inline(always)]
    pub fn rows<S>(&mut self, simd: S) -> Rows<'_, S> {
        self.appending(simd).0
    }

    /// The rows, and the length to raise as they are added.
    #[inline(always)]
    pub fn appending<S>(&mut self, simd: S) -> (Rows<'_, S>, &mut usize) {
        let columns = self.cells[self.start..].as_chunks_mut().0.first_chunk_mut();
        (Rows { simd, cells: columns.expect("allocated with room for every column") }, &mut self.len)
    }

    /// Where the cell of `column` and `row` is among all the cells.
    fn place(&self, column: RealColumn, row: usize) -> usize {
        self.start + column.0 * STRIDE + row
    }

    pub fn copy_column(&mut self, from: ComplexColumn, to: ComplexColumn) {
        for (from, to) in [(from.re, to.re), (from.im, to.im)] {
            let source = self.place(from, 0)..self.place(from, self.len);
            let target = self.place(to, 0);
            self.cells.copy_within(source, target);
        }
    }

    /// Sets `columns` to zero.
    pub fn clear<const N: usize>(&mut self, columns: RealColumns<N>) {
        for column in (columns.0..columns.end()).map(RealColumn) {
            let cells = self.place(column, 0)..self.place(column, self.len);
            self.cells[cells].fill(0.0);
        }
    }

    /// Adds one of `terms` to each of `columns`, in the rows from `from` on.
    pub fn add<const N: usize>(&mut self, columns: RealColumns<N>, from: usize, terms: [f64; N]) {
        for (column, term) in (columns.0..).map(RealColumn).zip(terms).filter(|&(_, term)| term != 0.0) {
            let cells = self.place(column, from)..self.place(column, self.len);
            self.cells[cells].iter_mut().for_each(|cell| *cell += term);
        }
    }

    /// Moves the rows from `from` on to the end of `other`.
    pub fn move_tail(&mut self, from: usize, other: &mut Table, columns: impl Iterator<Item = RealColumn>) {
        let count = self.len - from;
        for column in columns {
            let target = other.place(column, other.len);
            other.cells[target..][..count].copy_from_slice(&self.cells[self.place(column, from)..][..count]);
        }
        self.len = from;
        other.len += count;
    }
}

/// No vector starts beyond this row, and saying so spares each load and store its bounds check.
#[inline(always)]
fn bounded(row: usize) -> usize {
    debug_assert!(row <= STRIDE - WIDEST);
    row.min(STRIDE - WIDEST)
}

impl<S: Simd> Rows<'_, S> {
    /// The vector of the rows from `row` on.
    #[inline(always)]
    pub fn load<C: Column>(&self, column: C, row: usize) -> C::Vector<S> {
        column.load(self, row)
    }

    #[inline(always)]
    pub fn store<C: Column>(&mut self, column: C, row: usize, value: C::Vector<S>) {
        column.store(self, row, value);
    }

    /// Stores the lanes of `mask` side by side. The rest of a vector's rows are overwritten too.
    #[inline(always)]
    pub fn pack<C: Column>(&mut self, column: C, row: usize, value: C::Vector<S>, mask: Mask<S>) {
        column.store(self, row, C::compress::<S>(value, mask));
    }

    /// Removes the rows of the vector at `row` whose `bits` are set, by moving the last of the `len` rows there.
    #[inline(always)]
    pub fn remove(&mut self, row: usize, bits: u64, len: &mut usize, columns: impl Iterator<Item = RealColumn>) {
        *len -= bits.count_ones() as usize;
        // They were the last.
        if *len == row {
            return;
        }
        let holes = Mask::<S>::from_bitmask(self.simd, bits);
        if row + width::<S>() <= *len {
            for column in columns {
                let filled = self.load(column, *len).expand_merge(holes, self.load(column, row));
                self.store(column, row, filled);
            }
            return;
        }
        // The last rows are in this vector or the next, so the two close up.
        let kept = width::<S>() - bits.count_ones() as usize;
        for column in columns {
            let next = self.load(column, row + width::<S>());
            self.pack(column, row, self.load(column, row), !holes);
            self.store(column, row + kept, next);
        }
    }

    #[inline(always)]
    pub fn get(&self, column: RealColumn, row: usize) -> f64 {
        self.cells[column.0][row]
    }

    #[inline(always)]
    pub fn set(&mut self, column: RealColumn, row: usize, value: f64) {
        self.cells[column.0][row] = value;
    }

    #[inline(always)]
    pub fn set_complex(&mut self, column: ComplexColumn, row: usize, value: Complex) {
        self.set(column.re, row, value.re);
        self.set(column.im, row, value.im);
    }

    #[inline(always)]
    pub fn get_complex(&self, column: ComplexColumn, row: usize) -> Complex {
        Complex::new(self.get(column.re, row), self.get(column.im, row))
    }

    #[inline(always)]
    pub fn copy_row(&mut self, from: usize, to: usize, columns: impl Iterator<Item = RealColumn>) {
        for column in columns {
            self.cells[column.0][to] = self.get(column, from);
        }
    }
}

/// The indices of samples from `first` on, as they travel in a table, where they are moved but never computed with.
#[inline(always)]
pub(crate) fn tags<S: Simd>(simd: S, first: usize) -> Reals<S> {
    const LANES: [u64; WIDEST] = [0, 1, 2, 3, 4, 5, 6, 7];
    from_bits::<S>(S::u64s::from_slice(simd, &LANES[..width::<S>()]) + first as u64)
}

#[inline(always)]
pub(crate) fn untag(tag: f64) -> usize {
    tag.to_bits() as usize
}
