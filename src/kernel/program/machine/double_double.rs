//! Numbers of 106 bits, each the sum of two f64s, after T. J. Dekker (1971).
//!
//! The exponential and the sine are here in full. A logarithm, a root and a reciprocal are taken in f64, and the
//! [compiler](crate::kernel::program::compile::lowering) adds a step of Newton's method.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, LN_2, LOG2_E};
use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::prelude::*;

use super::gate::NumberKind;
use super::number::{Doubles, Number, operators};
use crate::kernel::lanes::{Complexes, Mask, Reals, remainder, splat, width};
use crate::number::Wide;
use crate::system::simd::lane_operation;

/// Each with what f64 leaves of it.
const PRECISE_LN_2: [f64; 2] = [LN_2, 2.319_046_813_846_299_6e-17];
const RIGHT_ANGLE: [f64; 2] = [FRAC_PI_2, 6.123_233_995_736_766e-17];

/// 1/n!, from n = 0.
const INVERSE_FACTORIALS: [[f64; 2]; 30] = {
    let mut terms = [[1.0, 0.0]; _];
    let mut factorial = 1.0;
    let mut n = 1;
    while n < terms.len() {
        factorial *= n as f64;
        let high = 1.0 / factorial;
        terms[n] = [high, f64::mul_add(-high, factorial, 1.0) / factorial];
        n += 1;
    }
    terms
};

/// `low` is under a rounding of `high`.
#[derive(Clone, Copy)]
pub(super) struct DoubleDouble<S: Simd> {
    high: Reals<S>,
    low: Reals<S>,
}

impl<S: Simd> DoubleDouble<S> {
    /// For a `small` term that is no larger than the other.
    #[inline(always)]
    fn joined(large: Reals<S>, small: Reals<S>) -> Self {
        let high = large + small;
        Self { high, low: small - (high - large) }
    }

    /// Knuth's two-sum, which is exact.
    #[inline(always)]
    fn sum(a: Reals<S>, b: Reals<S>) -> Self {
        let high = a + b;
        let from_b = high - a;
        Self { high, low: (a - (high - from_b)) + (b - from_b) }
    }

    /// It is exact too. Only vectors of more than two lanes are sure to have a fused multiplication.
    #[inline(always)]
    fn product(a: Reals<S>, b: Reals<S>) -> Self {
        let high = a * b;
        if const { width::<S>() > 2 } {
            return Self { high, low: a.mul_sub(b, high) };
        }
        let [a, b] = [Self::halves(a), Self::halves(b)];
        Self { high, low: a.high * b.high - high + a.high * b.low + a.low * b.high + a.low * b.low }
    }

    /// Two parts of 26 bits.
    #[inline(always)]
    fn halves(value: Reals<S>) -> Self {
        let spread = value * f64::from((1 << 27) + 1);
        let high = spread - (spread - value);
        Self { high, low: value - high }
    }
}

// A sum is right to 106 bits of its terms, and not of itself. That is what the analysis of rounding counts on.
operators! { DoubleDouble,
    Add add |this, other| {
        let sum = Self::sum(this.high, other.high);
        Self::joined(sum.high, sum.low.add(this.low).add(other.low))
    };
    Sub sub |this, other| this.add(-other);
    Mul mul |this, other| {
        let product = Self::product(this.high, other.high);
        Self::joined(product.high, this.high.mul_add(other.low, this.low.mul_add(other.high, product.low)))
    };
    Neg neg |this| Self { high: -this.high, low: -this.low };
}

impl<S: Simd> Number<S> for DoubleDouble<S> {
    const KIND: NumberKind = NumberKind::DoubleDouble;

    #[inline(always)]
    fn from_parts(high: Reals<S>, low: Reals<S>) -> Self {
        Self { high, low }
    }

    #[inline(always)]
    fn mantissa(self) -> Reals<S> {
        self.high
    }

    #[inline(always)]
    fn exponent(self) -> Reals<S> {
        self.low
    }

    #[inline(always)]
    fn splat(simd: S, value: Wide) -> Self {
        Self::of(splat(simd, value.to_f64()))
    }

    #[inline(always)]
    fn scaled(value: Reals<S>, exponent: Reals<S>) -> Self {
        Self::of(Doubles::<S>::scaled(value, exponent).rounded())
    }

    #[inline(always)]
    fn of(high: Reals<S>) -> Self {
        Self { high, low: splat(high.token(), 0.0) }
    }

    #[inline(always)]
    fn rounded(self) -> Reals<S> {
        self.high
    }

    #[inline(always)]
    fn factored(re: Self, im: Self) -> (Complexes<S>, Reals<S>) {
        Doubles::<S>::factored(Doubles::of(re.high), Doubles::of(im.high))
    }

    #[inline(always)]
    fn is_tiny(argument: Self) -> Mask<S> {
        Mask::<S>::splat(argument.high.token(), false)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        let rough = self.high / divisor.high;
        let rest = self - divisor * Self::of(rough);
        Self::joined(rough, rest.high / divisor.high)
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> Mask<S> {
        self.high.simd_lt(other.high) | self.high.simd_eq(other.high) & self.low.simd_lt(other.low)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::select(self.is_negative(), -self, self)
    }
}

#[inline(always)]
fn constant<S: Simd, N: Number<S>>(simd: S, [high, low]: [f64; 2]) -> N {
    N::from_parts(splat(simd, high), splat(simd, low))
}

/// The sum of x^k/(`first` + k·`stride`)!, to the order `last`. Beyond the order `rough`, f64 is enough.
#[inline(always)]
fn series<S: Simd, N: Number<S>>(x: N, [first, rough, last]: [usize; 3], stride: usize) -> N {
    let simd = x.rounded().token();
    let mut tail = splat(simd, 0.0);
    for &[high, _] in INVERSE_FACTORIALS[rough + stride..=last].iter().rev().step_by(stride) {
        tail = tail.mul_add(x.rounded(), high);
    }
    let mut sum = N::of(tail);
    for &term in INVERSE_FACTORIALS[first..=rough].iter().rev().step_by(stride) {
        sum = sum.mul_add(x, constant(simd, term));
    }
    sum
}

/// e^x − 1 and e^x. The series is for a sixteenth of what is left of x beside a multiple of ln 2.
#[inline(always)]
pub(super) fn exp<S: Simd, N: Number<S>>(x: N) -> [N; 2] {
    /// Beyond it, f64 has overflowed or is zero.
    const LARGEST: f64 = 800.0;
    let simd = x.rounded().token();
    let is_large = x.rounded().abs().simd_gt(LARGEST);
    let x = N::select(is_large, N::of(splat(simd, LARGEST).copysign(x.rounded())), x);
    let doublings = x.rounded().mul_add(LOG2_E, 0.5).floor();
    let rest = N::of(-doublings).mul_add(constant(simd, PRECISE_LN_2), x) * constant(simd, [0.0625, 0.0]);
    let mut excess = rest * series(rest, [1, 8, 14], 1);
    for _ in 0..4 {
        excess = excess * (excess + constant(simd, [2.0, 0.0]));
    }
    let power = N::scaled(splat(simd, 1.0), doublings);
    let grown = power * excess;
    [grown + (power - constant(simd, [1.0, 0.0])), grown + power]
}

#[inline(always)]
pub(super) fn sin_cos<S: Simd, N: Number<S>>(x: N) -> [N; 2] {
    let simd = x.rounded().token();
    let mut rest = x;
    let mut quarters = splat(simd, 0.0);
    // f64 tells the quarter turns of an angle only up to 2⁵⁰, so what is left is divided again.
    for _ in 0..2 {
        let whole = rest.rounded().mul_add(FRAC_2_PI, 0.5).floor();
        rest = N::of(-whole).mul_add(constant(simd, RIGHT_ANGLE), rest);
        quarters = remainder::<S>(quarters + remainder::<S>(whole, 4.0), 4.0);
    }
    let square = -(rest * rest);
    let sine = rest * series(square, [1, 15, 29], 2);
    let cosine = series(square, [0, 16, 28], 2);
    // Each quarter turn takes (sine, cosine) to (cosine, −sine).
    let is_odd = remainder::<S>(quarters, 2.0).simd_gt(0.5);
    let [sine, cosine] = [N::select(is_odd, cosine, sine), N::select(is_odd, -sine, cosine)];
    let is_opposite = quarters.simd_gt(1.5);
    [N::select(is_opposite, -sine, sine), N::select(is_opposite, -cosine, cosine)]
}

/// The low part counts where the high one is whole.
#[inline(always)]
pub(super) fn floor<S: Simd, N: Number<S>>(x: N) -> N {
    let high = x.mantissa().floor();
    N::of(high) + N::of(high.simd_eq(x.mantissa()).select(x.exponent().floor(), splat(high.token(), 0.0)))
}
