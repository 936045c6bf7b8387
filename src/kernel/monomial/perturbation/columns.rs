//! The columns of a wave's table.

use crate::kernel::lanes::table::{ComplexColumn, RealColumn};
use crate::kernel::lanes::wide::WideColumn;
use crate::kernel::monomial::mode::{MOST_DERIVATIVES, Mode};

pub(super) const SAMPLE: RealColumn = RealColumn::at(0);
/// The sample's offset from the centre, in spacings. Zero for a Julia set, where c does not vary.
pub(super) const OFFSET: ComplexColumn = ComplexColumn::at(SAMPLE.end());
/// The steps taken before the current wave.
pub(super) const EARLIER_STEPS: RealColumn = RealColumn::at(OFFSET.end());
pub(super) const DELTA: WideColumn = WideColumn::at(EARLIER_STEPS.end());
pub(super) const DERIVATIVE: WideColumn = WideColumn::at(DELTA.end());
pub(super) const STRIPES: RealColumn = RealColumn::at(DERIVATIVE.end());
const SECOND_DERIVATIVE: WideColumn = WideColumn::at(STRIPES.end());
pub(super) const DERIVATIVES: [WideColumn; MOST_DERIVATIVES] = [DERIVATIVE, SECOND_DERIVATIVE];
/// How many of a leaf's steps each sample took. It is read at once, and does not move with its row.
pub(super) const TAKEN: RealColumn = RealColumn::at(SECOND_DERIVATIVE.end());

/// The real columns that a sample takes with it.
#[inline(always)]
pub(super) fn in_use<M: Mode>() -> impl Iterator<Item = RealColumn> {
    RealColumn::all_before(match (M::DERIVATIVES, M::HAS_STRIPES) {
        (0, _) => DELTA.end(),
        (1, false) => DERIVATIVE.end(),
        (1, true) => STRIPES.end(),
        _ => SECOND_DERIVATIVE.end(),
    })
}
