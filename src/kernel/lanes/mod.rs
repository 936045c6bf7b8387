//! Vectors of f64, and what is built on them: complex numbers, numbers with an exponent of their own, and tables.

mod complex;
pub(super) mod elementary;
pub(super) mod number;
pub(super) mod table;
pub(super) mod wide;

use fearless_simd::prelude::*;

pub(super) use self::complex::Complexes;
use crate::system::simd::lane_operation;

pub(crate) type Reals<S> = <S as Simd>::f64s;
pub(crate) type Mask<S> = <S as Simd>::mask64s;

/// The lanes in the widest vector.
pub(crate) const WIDEST: usize = 8;

/// The lanes in a vector.
#[inline(always)]
pub(crate) const fn width<S: Simd>() -> usize {
    <Reals<S> as SimdBase<S>>::LEN
}

#[inline(always)]
pub(crate) fn splat<S: Simd>(simd: S, value: f64) -> Reals<S> {
    Reals::<S>::splat(simd, value)
}

/// `to_bits`, which `fearless_simd` does not mark for inlining.
#[inline(always)]
pub(crate) fn bits_of<S: Simd>(value: Reals<S>) -> S::u64s {
    value.bitcast()
}

#[inline(always)]
pub(crate) fn from_bits<S: Simd>(bits: S::u64s) -> Reals<S> {
    bits.bitcast()
}

/// The first vector of `values`, with zeros past their end.
#[inline(always)]
pub(crate) fn load_partial<S: Simd>(simd: S, values: &[f64]) -> Reals<S> {
    lane_operation!(simd, {
        if let Some(whole) = values.get(..width::<S>()) {
            return Reals::<S>::from_slice(simd, whole);
        }
        let mut padded = [0.0; WIDEST];
        padded[..values.len()].copy_from_slice(values);
        Reals::<S>::from_slice(simd, &padded[..width::<S>()])
    })
}

#[inline(always)]
pub(crate) fn store_partial<S: Simd>(vector: Reals<S>, values: &mut [f64]) {
    lane_operation!(vector.token(), {
        match values.get_mut(..width::<S>()) {
            Some(whole) => vector.store_slice(whole),
            None => values.copy_from_slice(&{ vector }.as_slice()[..values.len()]),
        }
    })
}

/// A bit for each of the first `count` lanes of 64.
#[inline(always)]
pub(crate) fn first_lanes(count: usize) -> u64 {
    if count >= 64 { u64::MAX } else { (1 << count) - 1 }
}

/// The positions of the set bits, highest first: the order in which rows can be removed from a table.
#[inline(always)]
pub(crate) fn set_bits(mut bits: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let bit = bits.checked_ilog2()?;
        bits ^= 1 << bit;
        Some(bit as usize)
    })
}

/// `value`, negated in the lanes where `signed` is negative.
#[inline(always)]
pub(crate) fn with_sign_flipped<S: Simd>(value: Reals<S>, signed: Reals<S>) -> Reals<S> {
    lane_operation!(value.token(), from_bits::<S>(bits_of::<S>(value) ^ (bits_of::<S>(signed) & (-0f64).to_bits())))
}

/// What is left of whole numbers after dividing them by `divisor`.
#[inline(always)]
pub(crate) fn remainder<S: Simd>(whole: Reals<S>, divisor: f64) -> Reals<S> {
    whole - (whole / divisor).floor() * divisor
}

/// 2⁵²: added to a small whole number, it leaves that number in the low bits.
pub(crate) const SHIFTER: f64 = (1u64 << 52) as f64;

/// A count in each lane. It is kept in the low bits of [`SHIFTER`], where one whole-number subtraction raises it.
#[derive(Clone, Copy)]
pub(crate) struct Counter<S: Simd>(S::i64s);

impl<S: Simd> Counter<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self(S::i64s::splat(simd, SHIFTER.to_bits() as i64))
    }

    /// Adds 1 in the lanes of `mask`, which as whole numbers are −1.
    #[inline(always)]
    pub fn count(&mut self, mask: Mask<S>) {
        self.0 -= mask.to_vector();
    }

    #[inline(always)]
    pub fn total(self) -> Reals<S> {
        self.0.bitcast::<Reals<S>>() - SHIFTER
    }
}

/// A positive number as (m, e), for m·2^e with 1 ≤ m < 2.
#[inline(always)]
pub(crate) fn split<S: Simd>(value: Reals<S>) -> (Reals<S>, Reals<S>) {
    lane_operation!(value.token(), {
        let bits = bits_of::<S>(value);
        let mantissa = from_bits::<S>(bits & ((1 << 52) - 1) | 1f64.to_bits());
        (mantissa, from_bits::<S>(bits >> 52u32 | SHIFTER.to_bits()) - (SHIFTER + 1023.0))
    })
}

/// log₂ of a positive number, within 3·10⁻⁸: log₂ m = ½ + (2/ln 2)·artanh t, with t = (m − √2)/(m + √2).
#[inline(always)]
pub(crate) fn log2<S: Simd>(simd: S, value: Reals<S>) -> Reals<S> {
    use std::f64::consts::{LOG2_E, SQRT_2};
    /// artanh t = t + t³/3 + t⁵/5 + t⁷/7 + …, and |t| ≤ 0.172. A divisor a little under 7 makes the last term stand
    /// for those that are dropped too.
    const LAST_DIVISOR: f64 = 6.8;
    lane_operation!(simd, {
        let (mantissa, exponent) = split::<S>(value);
        let t = (mantissa - SQRT_2) / (mantissa + SQRT_2);
        let square = t * t;
        let mut series = splat(simd, 2.0 * LOG2_E / LAST_DIVISOR);
        for odd in [5.0, 3.0, 1.0] {
            series = series.mul_add(square, 2.0 * LOG2_E / odd);
        }
        series.mul_add(t, exponent + 0.5)
    })
}
