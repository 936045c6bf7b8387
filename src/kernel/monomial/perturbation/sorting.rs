//! Sorting a wave's samples by phase, and by the size of δ, which is log₂ |δ| throughout.
//!
//! To move only the samples that leave does not pay, since that scatters neighbours over the vectors.

use fearless_simd::prelude::*;

use super::columns::{self, DELTA, EARLIER_STEPS};
use crate::kernel::lanes::table::{Rows, Table};
use crate::kernel::lanes::{Mask, Reals, first_lanes, remainder, splat, width};
use crate::kernel::monomial::mode::Mode;
use crate::system::simd::with_simd;

#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub least: f64,
    pub greatest: f64,
}

/// [`Sizes`] in the making, lane by lane.
pub(super) struct Extremes<S: Simd> {
    least: Reals<S>,
    greatest: Reals<S>,
}

impl<S: Simd> Extremes<S> {
    #[inline(always)]
    pub fn new(simd: S) -> Self {
        Self { least: splat(simd, f64::INFINITY), greatest: splat(simd, f64::NEG_INFINITY) }
    }

    /// Includes the first `count` lanes.
    #[inline(always)]
    pub fn include(&mut self, sizes: Reals<S>, count: usize) {
        let least = self.least.min(sizes);
        let greatest = self.greatest.max(sizes);
        if count >= width::<S>() {
            *self = Self { least, greatest };
        } else {
            let present = Mask::<S>::from_bitmask(sizes.token(), first_lanes(count));
            self.least = present.select(least, self.least);
            self.greatest = present.select(greatest, self.greatest);
        }
    }

    #[inline(always)]
    pub fn finish(self) -> Sizes {
        Sizes { least: self.least.reduce_min(), greatest: self.greatest.reduce_max() }
    }
}

pub(super) fn measure<S: Simd>(simd: S, table: &mut Table) -> Sizes {
    let len = table.len;
    let rows = table.rows(simd);
    with_simd!(simd, {
        let mut extremes = Extremes::new(simd);
        for row in (0..len).step_by(width::<S>()) {
            extremes.include(rows.load(DELTA, row).size(), len - row);
        }
        extremes.finish()
    })
}

/// Moves the samples that are within `reach` to the end of `aside`, and returns the least size of the others.
pub(super) fn set_aside<S: Simd, M: Mode>(simd: S, table: &mut Table, reach: f64, aside: &mut Table) -> f64 {
    with_simd!(simd, {
        let mut least = splat(simd, f64::INFINITY);
        move_rows::<S, M>(
            simd,
            table,
            aside,
            #[inline(always)]
            |rows, row, present| {
                let size = rows.load(DELTA, row).size();
                least = (!size.simd_le(reach) & present).select(least.min(size), least);
                size.simd_le(reach)
            },
        );
        least.reduce_min()
    })
}

/// Moves the samples whose δ is above `size` to the end of `later`.
pub(super) fn put_off<S: Simd, M: Mode>(simd: S, table: &mut Table, size: f64, later: &mut Table) {
    with_simd!(simd, {
        move_rows::<S, M>(
            simd,
            table,
            later,
            #[inline(always)]
            |rows, row, _| rows.load(DELTA, row).size().simd_gt(size),
        );
    });
}

/// Moves the samples that are at this one of a hybrid's `phases` to the end of `wave`.
pub(super) fn take_phase<S: Simd, M: Mode>(simd: S, table: &mut Table, phase: usize, phases: usize, wave: &mut Table) {
    with_simd!(simd, {
        move_rows::<S, M>(
            simd,
            table,
            wave,
            #[inline(always)]
            |rows, row, _| remainder::<S>(rows.load(EARLIER_STEPS, row), phases as f64).simd_eq(phase as f64),
        );
    });
}

/// Moves the lanes that `chosen` picks to the end of `aside`. It is given each vector's first row and the lanes that
/// are present.
#[inline(always)]
fn move_rows<S: Simd, M: Mode>(
    simd: S,
    table: &mut Table,
    aside: &mut Table,
    mut chosen: impl FnMut(&Rows<S>, usize, Mask<S>) -> Mask<S>,
) {
    let len = table.len;
    let mut kept = 0;
    let mut moved = aside.len;
    let mut rows = table.rows(simd);
    let mut aside_rows = aside.rows(simd);
    for row in (0..len).step_by(width::<S>()) {
        let present = Mask::<S>::from_bitmask(simd, first_lanes(len - row));
        let going = chosen(&rows, row, present) & present;
        let staying = !going & present;
        // Neighbours mostly go the same way, and then half of the stores can be left out.
        if going.all_true() {
            for column in columns::in_use::<M>() {
                aside_rows.store(column, moved, rows.load(column, row));
            }
        } else if going.any_true() {
            for column in columns::in_use::<M>() {
                let value = rows.load(column, row);
                aside_rows.pack(column, moved, value, going);
                rows.pack(column, kept, value, staying);
            }
        } else if kept < row {
            for column in columns::in_use::<M>() {
                rows.store(column, kept, rows.load(column, row));
            }
        }
        moved += going.to_bitmask().count_ones() as usize;
        kept += staying.to_bitmask().count_ones() as usize;
    }
    table.len = kept;
    aside.len = moved;
}
