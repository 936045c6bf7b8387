//! Complex numbers with an exponent of their own in every lane.

use fearless_simd::prelude::*;

use crate::kernel::lanes::{Complexes, Reals, SHIFTER, splat, split};
use crate::kernel::table::Rows;
use crate::number::WideComplex;

/// The exponent of zero.
const ZERO_EXPONENT: f64 = -1e12;
/// Powers of two are kept within 2^±`RANGE`, so that the square of one is still a normal number.
pub(super) const RANGE: f64 = 450.0;

/// 2^`exponent` for a whole number: zero below the range, and the top of the range above it.
#[inline(always)]
pub(super) fn power_of_two<S: Simd>(simd: S, exponent: Reals<S>) -> Reals<S> {
    let biased = exponent.min(RANGE) + (SHIFTER + 1023.0);
    exponent.simd_ge(-RANGE).select(Reals::<S>::from_bits(biased.to_bits() << 52u32), splat(simd, 0.0))
}

/// `mantissa`·2^`exponent`. The mantissa is near 1 after [`Wides::normalized`], and may drift between.
#[derive(Clone, Copy)]
pub(super) struct Wides<S: Simd> {
    pub mantissa: Complexes<S>,
    pub exponent: Reals<S>,
}

impl<S: Simd> Wides<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: WideComplex) -> Self {
        Self { mantissa: Complexes::splat(simd, value.mantissa), exponent: splat(simd, value.exponent as f64) }
    }

    /// From `column` and the two after it.
    #[inline(always)]
    pub fn load(simd: S, rows: &Rows, column: usize, row: usize) -> Self {
        Self { mantissa: rows.load_pair(simd, column, row), exponent: rows.load(simd, column + 2, row) }
    }

    #[inline(always)]
    pub fn store(self, rows: &mut Rows, column: usize, row: usize) {
        rows.store_pair(column, row, self.mantissa);
        rows.store::<S>(column + 2, row, self.exponent);
    }

    /// With the larger part of the mantissa in [1, 2).
    #[inline(always)]
    pub fn normalized(self, simd: S) -> Self {
        let larger = self.mantissa.re.abs().max(self.mantissa.im.abs());
        let factor = Reals::<S>::from_bits(((larger.to_bits() ^ (0x7ff << 52)) & (0x7ff << 52)) - (1 << 52));
        let exponent = larger.simd_gt(0.0).select(self.exponent + split::<S>(larger).1, splat(simd, ZERO_EXPONENT));
        Self { mantissa: self.mantissa.scaled(factor), exponent }
    }

    #[inline(always)]
    pub fn plus(self, simd: S, other: Self) -> Self {
        let exponent = self.exponent.max(other.exponent);
        let (mine, theirs) =
            (power_of_two(simd, self.exponent - exponent), power_of_two(simd, other.exponent - exponent));
        let re = self.mantissa.re.mul_add(mine, other.mantissa.re * theirs);
        let im = self.mantissa.im.mul_add(mine, other.mantissa.im * theirs);
        Self { mantissa: Complexes { re, im }, exponent }
    }

    #[inline(always)]
    pub fn times(self, other: Self) -> Self {
        Self { mantissa: self.mantissa.times(other.mantissa), exponent: self.exponent + other.exponent }
    }

    #[inline(always)]
    pub fn to_complexes(self, simd: S) -> Complexes<S> {
        self.mantissa.scaled(power_of_two(simd, self.exponent))
    }

    /// log₂ of the magnitude, too high by at most 0.05.
    #[inline(always)]
    pub fn size(self) -> Reals<S> {
        let (mantissa, exponent) = split::<S>(self.mantissa.norm());
        (mantissa + exponent).mul_add(0.5, self.exponent - 0.45)
    }
}
