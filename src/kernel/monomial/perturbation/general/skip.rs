//! Taking samples through many steps at once, by two matrices.

use fearless_simd::prelude::*;

use super::runs::Bilinear;
use crate::kernel::lanes::table::Table;
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{Complexes, splat, width};
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::perturbation::columns;
use crate::kernel::monomial::perturbation::columns::{DELTA, OFFSET};
use crate::kernel::monomial::perturbation::sorting::{Extremes, Sizes};
use crate::kernel::monomial::perturbation::stepper::Stepper;
use crate::number::WideMatrix;
use crate::system::simd::with_simd;

/// A [`WideMatrix`] in every lane.
#[derive(Clone, Copy)]
struct Matrices<S: Simd> {
    right: Wides<S>,
    up: Wides<S>,
}

impl<S: Simd> Matrices<S> {
    #[inline(always)]
    fn splat(simd: S, matrix: WideMatrix) -> Self {
        let exponent = splat(simd, matrix.exponent as f64);
        Self {
            right: Wides { mantissa: Complexes::splat(simd, matrix.mantissa.right), exponent },
            up: Wides { mantissa: Complexes::splat(simd, matrix.mantissa.up), exponent },
        }
    }

    #[inline(always)]
    fn apply(self, vector: Wides<S>) -> Wides<S> {
        let Complexes { re: x, im: y } = vector.mantissa;
        let re = self.right.mantissa.re.mul_add(x, self.up.mantissa.re * y);
        let im = self.right.mantissa.im.mul_add(x, self.up.mantissa.im * y);
        Wides { mantissa: Complexes { re, im }, exponent: self.right.exponent + vector.exponent }
    }
}

/// δ → Aδ + Bε.
pub(super) fn apply<S: Simd, M: Mode>(
    stepper: &Stepper<S, M>,
    skip: &Bilinear,
    table: &mut Table,
    from: usize,
) -> Sizes {
    let simd = stepper.simd;
    let len = table.len;
    let mut rows = table.rows(simd);
    with_simd!(simd, {
        let by_delta = Matrices::splat(simd, skip.by_delta);
        let by_offset = Matrices::splat(simd, skip.by_epsilon * stepper.unit.re());
        let mut extremes = Extremes::new(simd);
        for row in (from..len).step_by(width::<S>()) {
            let delta = by_delta.apply(rows.load(DELTA, row)) + by_offset.apply(rows.load(OFFSET, row).into());
            let delta = delta.normalized();
            rows.store(DELTA, row, delta);
            extremes.include(delta.size(), len - row);
            for (axis, column) in columns::derivatives::<M>() {
                let added = [by_offset.right, by_offset.up][axis];
                rows.store(column, row, (by_delta.apply(rows.load(column, row)) + added).normalized());
            }
        }
        extremes.finish()
    })
}
