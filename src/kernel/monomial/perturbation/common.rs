//! What the vectors of a batch have in common.

use fearless_simd::Simd;

use super::columns;
use super::columns::OFFSET;
use crate::kernel::channels::Gatherers;
use crate::kernel::channels::distance::{Derivatives, MOST_DERIVATIVES};
use crate::kernel::channels::visit::Visit;
use crate::kernel::lanes::Complexes;
use crate::kernel::lanes::table::Rows;
use crate::kernel::lanes::wide::Wides;
use crate::kernel::monomial::mode::Mode;

/// ε of the vector at `row`.
#[inline(always)]
pub(super) fn epsilon<S: Simd>(rows: &Rows<S>, row: usize, unit: Wides<S>) -> Wides<S> {
    Wides { mantissa: rows.load(OFFSET, row).scaled(unit.mantissa.re), ..unit }
}

#[derive(Clone, Copy)]
pub(super) struct Common<'a, S: Simd> {
    /// What an offset of 1 adds to δ, and every step to the derivative: zero for a Julia set.
    pub unit: Wides<S>,
    /// That of the reference.
    pub c: Complexes<S>,
    pub gatherers: &'a Gatherers,
}

impl<S: Simd> Common<'_, S> {
    /// Before the step from `z` of the vector at `row`, takes it into the tallies.
    #[inline(always)]
    pub fn gather<M: Mode>(&self, rows: &mut Rows<S>, row: usize, z: Wides<S>) {
        if M::GATHERS {
            let z = z.normalized();
            let mut by_axis = [z.mantissa; MOST_DERIVATIVES];
            for (axis, column) in columns::derivatives::<M>() {
                let wide = rows.load(column, row);
                by_axis[axis] = Wides { exponent: wide.exponent - z.exponent, ..wide }.to_complexes();
            }
            let visit = Visit {
                z: z.to_complexes(),
                c: self.c + epsilon(rows, row, self.unit).to_complexes(),
                scaled_z: z.mantissa,
                scaled_derivatives: Derivatives { by_axis, carried: M::DERIVATIVES },
            };
            let mut tallies = rows.load(columns::tallies::<M>(), row);
            self.gatherers.gather(&mut tallies, &visit);
            rows.store(columns::tallies::<M>(), row, tallies);
        }
    }
}
