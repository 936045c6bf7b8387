//! Complex numbers with an exponent of their own in every lane.

use std::ops::{Add, Mul, Neg};

use fearless_simd::prelude::*;

use super::number::Lanes;
use super::table::{Column, ComplexColumn, RealColumn, Rows};
use super::{Complexes, Mask, Reals, SHIFTER, bits_of, from_bits, splat, split};
use crate::number::WideComplex;
use crate::system::simd::lane_operation;

/// The exponent of zero.
const ZERO_EXPONENT: f64 = -1e12;
/// Powers of two are kept within 2^±`RANGE`, so that the square of one is still a normal number.
pub(crate) const RANGE: f64 = 450.0;

/// 2^`exponent` for a whole number: zero below the range, and the top of the range above it.
#[inline(always)]
pub(crate) fn power_of_two<S: Simd>(simd: S, exponent: Reals<S>) -> Reals<S> {
    lane_operation!(simd, {
        let biased = exponent.min(RANGE) + (SHIFTER + 1023.0);
        exponent.simd_ge(-RANGE).select(from_bits::<S>(bits_of::<S>(biased) << 52u32), splat(simd, 0.0))
    })
}

/// `mantissa`·2^`exponent`. The mantissa is near 1 after [`Wides::normalized`], and may stray between.
#[derive(Clone, Copy)]
pub(crate) struct Wides<S: Simd> {
    pub mantissa: Complexes<S>,
    pub exponent: Reals<S>,
}

impl<S: Simd> Wides<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: WideComplex) -> Self {
        Self { mantissa: Complexes::splat(simd, value.mantissa), exponent: splat(simd, value.exponent as f64) }
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        Self {
            mantissa: Complexes::select(mask, set.mantissa, clear.mantissa),
            exponent: mask.select(set.exponent, clear.exponent),
        }
    }

    /// With the larger part of the mantissa in [1, 2).
    #[inline(always)]
    pub fn normalized(self) -> Self {
        const EXPONENT_BITS: u64 = 0x7ff << 52;
        lane_operation!(self.exponent.token(), {
            let larger = self.mantissa.larger_part();
            // Inverting the exponent's bits turns 2^e into 2^(1 − e).
            let factor = from_bits::<S>(((bits_of::<S>(larger) ^ EXPONENT_BITS) & EXPONENT_BITS) - (1 << 52));
            let of_zero = splat(larger.token(), ZERO_EXPONENT);
            let exponent = larger.simd_gt(0.0).select(self.exponent + split::<S>(larger).1, of_zero);
            Self { mantissa: self.mantissa.scaled(factor), exponent }
        })
    }

    #[inline(always)]
    pub fn doubled(self) -> Self {
        Self { exponent: self.exponent + 1.0, ..self }
    }

    /// This real length along the real axis, and along the imaginary one.
    #[inline(always)]
    pub fn along_each_axis(self) -> [Self; 2] {
        let [right, up] = Complexes::along_each_axis(self.mantissa.re);
        [Self { mantissa: right, ..self }, Self { mantissa: up, ..self }]
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { mantissa: self.mantissa.conj(), ..self }
    }

    #[inline(always)]
    pub fn to_complexes(self) -> Complexes<S> {
        lane_operation!(self.exponent.token(), self.mantissa.scaled(power_of_two(self.exponent.token(), self.exponent)))
    }

    /// log₂ of the magnitude, too high by at most 0.05. For 1 ≤ m < 2, m − 0.9 is that close above log₂ m.
    #[inline(always)]
    pub fn size(self) -> Reals<S> {
        lane_operation!(self.exponent.token(), {
            let (mantissa, exponent) = split::<S>(self.mantissa.norm_sqr());
            (mantissa + exponent).mul_add(0.5, self.exponent - 0.45)
        })
    }
}

impl<S: Simd> From<Complexes<S>> for Wides<S> {
    #[inline(always)]
    fn from(mantissa: Complexes<S>) -> Self {
        Self { mantissa, exponent: splat(mantissa.re.token(), 0.0) }
    }
}

impl<S: Simd> Add for Wides<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        lane_operation!(self.exponent.token(), {
            let simd = self.exponent.token();
            let exponent = self.exponent.max(other.exponent);
            let mine = power_of_two(simd, self.exponent - exponent);
            let theirs = power_of_two(simd, other.exponent - exponent);
            let re = self.mantissa.re.mul_add(mine, other.mantissa.re * theirs);
            let im = self.mantissa.im.mul_add(mine, other.mantissa.im * theirs);
            Self { mantissa: Complexes { re, im }, exponent }
        })
    }
}

impl<S: Simd> Mul for Wides<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self { mantissa: self.mantissa * other.mantissa, exponent: self.exponent + other.exponent }
    }
}

impl<S: Simd> Mul<Complexes<S>> for Wides<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Complexes<S>) -> Self {
        Self { mantissa: self.mantissa * other, ..self }
    }
}

impl<S: Simd> Mul<Wides<S>> for Complexes<S> {
    type Output = Wides<S>;
    #[inline(always)]
    fn mul(self, other: Wides<S>) -> Wides<S> {
        Wides { mantissa: self * other.mantissa, ..other }
    }
}

impl<S: Simd> Neg for Wides<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl<S: Simd> Lanes<S> for Wides<S> {
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn mantissa(&mut self) -> &mut Complexes<S> {
        &mut self.mantissa
    }
}

#[derive(Clone, Copy)]
pub(crate) struct WideColumn {
    mantissa: ComplexColumn,
    pub exponent: RealColumn,
}

impl WideColumn {
    pub const fn at(start: usize) -> Self {
        let mantissa = ComplexColumn::at(start);
        Self { mantissa, exponent: RealColumn::at(mantissa.end()) }
    }

    pub const fn end(self) -> usize {
        self.exponent.end()
    }

    #[inline(always)]
    pub fn get<S: Simd>(self, rows: &Rows<S>, row: usize) -> WideComplex {
        WideComplex { mantissa: rows.get_complex(self.mantissa, row), exponent: rows.get(self.exponent, row) as i64 }
    }

    pub fn set<S: Simd>(self, rows: &mut Rows<S>, row: usize, value: WideComplex) {
        rows.set_complex(self.mantissa, row, value.mantissa);
        rows.set(self.exponent, row, value.exponent as f64);
    }
}

impl Column for WideColumn {
    type Vector<S: Simd> = Wides<S>;

    #[inline(always)]
    fn load<S: Simd>(self, rows: &Rows<S>, row: usize) -> Wides<S> {
        lane_operation!(
            rows.simd,
            Wides { mantissa: rows.load(self.mantissa, row), exponent: rows.load(self.exponent, row) }
        )
    }

    #[inline(always)]
    fn store<S: Simd>(self, rows: &mut Rows<S>, row: usize, value: Wides<S>) {
        lane_operation!(rows.simd, {
            rows.store(self.mantissa, row, value.mantissa);
            rows.store(self.exponent, row, value.exponent);
        })
    }

    #[inline(always)]
    fn compress<S: Simd>(value: Wides<S>, mask: Mask<S>) -> Wides<S> {
        lane_operation!(
            value.exponent.token(),
            Wides { mantissa: ComplexColumn::compress(value.mantissa, mask), exponent: value.exponent.compress(mask) }
        )
    }
}
