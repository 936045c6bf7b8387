//! The real numbers that the machine runs on: vectors of f64, and those with an exponent beside each lane. A third kind is
//! [`double_double`](super::double_double).

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::prelude::*;

use super::gate::NumberKind;
use crate::kernel::lanes::{Complexes, Mask, Reals, SHIFTER, bits_of, from_bits, splat, split};
use crate::number::Wide;

/// In two registers it is the mantissas, and then the exponents. A double-double has its low parts in their place.
pub(super) trait Number<S: Simd>:
    Copy + Add<Output = Self> + Sub<Output = Self> + Mul<Output = Self> + Neg<Output = Self>
{
    const KIND: NumberKind;

    /// The exponents count only if it has any.
    fn from_parts(mantissa: Reals<S>, exponent: Reals<S>) -> Self;
    fn mantissa(self) -> Reals<S>;
    fn exponent(self) -> Reals<S>;

    fn splat(simd: S, value: Wide) -> Self;
    /// `value`·2^`exponent`, for a whole exponent.
    fn scaled(value: Reals<S>, exponent: Reals<S>) -> Self;
    fn of(value: Reals<S>) -> Self;
    /// Zero or infinite beyond the range of f64.
    fn rounded(self) -> Reals<S>;
    /// A complex number as a mantissa whose larger part is from 1 to 2, and its exponent.
    fn factored(re: Self, im: Self) -> (Complexes<S>, Reals<S>);
    /// Where `argument` is so small that a function is the argument itself, which f64 might not hold.
    fn is_tiny(argument: Self) -> Mask<S>;

    fn mul_add(self, factor: Self, term: Self) -> Self;
    fn over(self, divisor: Self) -> Self;
    /// False if either is NaN.
    fn is_below(self, other: Self) -> Mask<S>;

    #[inline(always)]
    fn is_negative(self) -> Mask<S> {
        self.mantissa().simd_lt(0.0)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::from_parts(self.mantissa().abs(), self.exponent())
    }

    #[inline(always)]
    fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        Self::from_parts(mask.select(set.mantissa(), clear.mantissa()), mask.select(set.exponent(), clear.exponent()))
    }
}

/// 2^`exponent` for a whole number: zero or infinite beyond the range of f64.
#[inline(always)]
fn power_of_two<S: Simd>(exponent: Reals<S>) -> Reals<S> {
    lane_operation!(
        exponent.token(),
        from_bits::<S>(bits_of::<S>(exponent.max(-1023.0).min(1024.0) + (SHIFTER + 1023.0)) << 52u32)
    )
}

/// 2^−e, for a `value` with the exponent e.
#[inline(always)]
fn normalizer<S: Simd>(value: Reals<S>) -> Reals<S> {
    const EXPONENT_BITS: u64 = 0x7ff << 52;
    from_bits::<S>(((bits_of::<S>(value) ^ EXPONENT_BITS) & EXPONENT_BITS) - (1 << 52))
}

macro_rules! operators {
    ($number:ident, $($name:ident $method:ident |$this:ident $(, $other:ident)?| $body:expr;)*) => {$(
        impl<S: Simd> $name for $number<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self $(, $other: Self)?) -> Self {
                let $this = self;
                lane_operation!(self.mantissa().token(), $body)
            }
        }
    )*};
}
use crate::system::simd::lane_operation;
pub(super) use operators;

#[derive(Clone, Copy)]
pub(super) struct Doubles<S: Simd>(Reals<S>);

operators! { Doubles,
    Add add |this, other| Self(this.0 + other.0);
    Sub sub |this, other| Self(this.0 - other.0);
    Mul mul |this, other| Self(this.0 * other.0);
    Neg neg |this| Self(-this.0);
}

impl<S: Simd> Number<S> for Doubles<S> {
    const KIND: NumberKind = NumberKind::Double;

    #[inline(always)]
    fn from_parts(mantissa: Reals<S>, _: Reals<S>) -> Self {
        Self(mantissa)
    }

    #[inline(always)]
    fn mantissa(self) -> Reals<S> {
        self.0
    }

    #[inline(always)]
    fn exponent(self) -> Reals<S> {
        self.0
    }

    #[inline(always)]
    fn splat(simd: S, value: Wide) -> Self {
        Self(splat(simd, value.to_f64()))
    }

    #[inline(always)]
    fn scaled(value: Reals<S>, exponent: Reals<S>) -> Self {
        Self(value * power_of_two::<S>(exponent))
    }

    #[inline(always)]
    fn of(value: Reals<S>) -> Self {
        Self(value)
    }

    #[inline(always)]
    fn rounded(self) -> Reals<S> {
        self.0
    }

    #[inline(always)]
    fn factored(re: Self, im: Self) -> (Complexes<S>, Reals<S>) {
        let value = Complexes::<S> { re: re.0, im: im.0 };
        let larger = value.larger_part();
        (value.scaled(normalizer::<S>(larger)), split::<S>(larger).1)
    }

    #[inline(always)]
    fn is_tiny(argument: Self) -> Mask<S> {
        Mask::<S>::splat(argument.0.token(), false)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        Self(self.0.mul_add(factor.0, term.0))
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        Self(self.0 / divisor.0)
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> Mask<S> {
        self.0.simd_lt(other.0)
    }
}

/// `mantissa`·2^`exponent`. The mantissa of a sum is from 1 to 2 in size. That of a product is left as it comes, since every gate ends in a sum.
#[derive(Clone, Copy)]
pub(super) struct Unlimited<S: Simd> {
    mantissa: Reals<S>,
    exponent: Reals<S>,
}

operators! { Unlimited,
    Add add |this, other| {
        let exponent = this.exponent.max(other.exponent);
        let theirs = other.mantissa * power_of_two::<S>(other.exponent - exponent);
        Self::scaled(this.mantissa.mul_add(power_of_two::<S>(this.exponent - exponent), theirs), exponent)
    };
    Sub sub |this, other| this.add(-other);
    Mul mul |this, other| Self { mantissa: this.mantissa * other.mantissa, exponent: this.exponent.add(other.exponent) };
    Neg neg |this| Self { mantissa: -this.mantissa, ..this };
}

impl<S: Simd> Number<S> for Unlimited<S> {
    const KIND: NumberKind = NumberKind::Unlimited;

    #[inline(always)]
    fn from_parts(mantissa: Reals<S>, exponent: Reals<S>) -> Self {
        Self { mantissa, exponent }
    }

    #[inline(always)]
    fn mantissa(self) -> Reals<S> {
        self.mantissa
    }

    #[inline(always)]
    fn exponent(self) -> Reals<S> {
        self.exponent
    }

    #[inline(always)]
    fn splat(simd: S, value: Wide) -> Self {
        Self { mantissa: splat(simd, value.mantissa), exponent: splat(simd, value.exponent as f64) }
    }

    /// An infinite value becomes NaN.
    #[inline(always)]
    fn scaled(value: Reals<S>, exponent: Reals<S>) -> Self {
        lane_operation!(value.token(), {
            let of_zero = splat(value.token(), Wide::ZERO.exponent as f64);
            let exponent = value.simd_eq(0.0).select(of_zero, exponent + split::<S>(value.abs()).1);
            Self { mantissa: value.mul_add(normalizer::<S>(value), value * 0.0), exponent }
        })
    }

    #[inline(always)]
    fn of(value: Reals<S>) -> Self {
        Self::scaled(value, splat(value.token(), 0.0))
    }

    #[inline(always)]
    fn rounded(self) -> Reals<S> {
        self.mantissa * power_of_two::<S>(self.exponent)
    }

    #[inline(always)]
    fn factored(re: Self, im: Self) -> (Complexes<S>, Reals<S>) {
        lane_operation!(re.mantissa.token(), {
            let exponent = re.exponent.max(im.exponent);
            let re = re.mantissa * power_of_two::<S>(re.exponent - exponent);
            (Complexes { re, im: im.mantissa * power_of_two::<S>(im.exponent - exponent) }, exponent)
        })
    }

    #[inline(always)]
    fn is_tiny(argument: Self) -> Mask<S> {
        argument.exponent.simd_lt(-200.0)
    }

    #[inline(always)]
    fn mul_add(self, factor: Self, term: Self) -> Self {
        self * factor + term
    }

    #[inline(always)]
    fn over(self, divisor: Self) -> Self {
        Self::scaled(self.mantissa / divisor.mantissa, self.exponent - divisor.exponent)
    }

    #[inline(always)]
    fn is_below(self, other: Self) -> Mask<S> {
        (self - other).is_negative()
    }
}
