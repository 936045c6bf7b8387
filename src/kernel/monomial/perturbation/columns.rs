//! The columns of a wave's table.

use crate::kernel::channels::TALLIES;
use crate::kernel::channels::distance::MOST_DERIVATIVES;
use crate::kernel::lanes::table::{COLUMNS, ComplexColumn, RealColumn, RealColumns};
use crate::kernel::lanes::wide::WideColumn;
use crate::kernel::monomial::mode::Mode;

pub(super) const SAMPLE: RealColumn = RealColumn::at(0);
/// The sample's offset from the centre, in spacings. Zero for a Julia set, where c does not vary.
pub(super) const OFFSET: ComplexColumn = ComplexColumn::at(SAMPLE.end());
/// The steps taken before the current wave.
pub(super) const EARLIER_STEPS: RealColumn = RealColumn::at(OFFSET.end());
pub(super) const DELTA: WideColumn = WideColumn::at(EARLIER_STEPS.end());
pub(super) const DERIVATIVE: WideColumn = WideColumn::at(DELTA.end());
const SECOND_DERIVATIVE: WideColumn = WideColumn::at(DERIVATIVE.end());
const DERIVATIVES: [WideColumn; MOST_DERIVATIVES] = [DERIVATIVE, SECOND_DERIVATIVE];
/// How many of a leaf's steps each sample took, or more if it took them all. It is read at once, and does not move with its row.
pub(super) const TAKEN: RealColumn = RealColumn::at(SECOND_DERIVATIVE.end() + TALLIES);
const _: () = assert!(TAKEN.end() <= COLUMNS, "a table needs more columns");

/// The axes that the mode has derivatives along, each with its column.
#[inline(always)]
pub(super) fn derivatives<M: Mode>() -> impl Iterator<Item = (usize, WideColumn)> {
    (0..M::DERIVATIVES).map(|axis| (axis, DERIVATIVES[axis]))
}

/// They follow as many derivatives as the mode has.
#[inline(always)]
pub(super) const fn tallies<M: Mode>() -> RealColumns<TALLIES> {
    RealColumns::at(end_of_derivatives::<M>())
}

#[inline(always)]
const fn end_of_derivatives<M: Mode>() -> usize {
    if M::DERIVATIVES == 0 { DELTA.end() } else { DERIVATIVES[M::DERIVATIVES - 1].end() }
}

/// The real columns that a sample takes with it.
#[inline(always)]
pub(super) fn in_use<M: Mode>() -> impl Iterator<Item = RealColumn> {
    RealColumn::all_before(const { end_of_derivatives::<M>() + if M::GATHERS { TALLIES } else { 0 } })
}
