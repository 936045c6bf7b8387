//! What the operations do to one number: in f64 for a quick look at a formula, and in big numbers for the truth.

use super::{AtZero, Function};
use crate::number::{BigComplex, BigReal, Complex, Point};

/// e^w has overflowed once Re w is beyond 2 to this power, and so has a sine once Im w is.
pub(crate) const LARGEST_GROWTH_BITS: i64 = 30;
/// So have they, and the tangent, once either part of w is beyond 2 to this power.
pub(crate) const LARGEST_ARGUMENT_BITS: i64 = 1000;
/// Any value beyond 2 to this power has overflowed, and any below the reciprocal of that is zero.
const LARGEST_EXPONENT: i64 = 1 << 36;

/// A result is `None` at a pole, and where it overflows.
pub(crate) trait Scalar: Clone {
    fn exact(value: &Point, bits: usize) -> Self;
    fn pi(bits: usize) -> Self;
    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn root(&self) -> Self;
    /// A pole at zero is the caller's concern.
    fn through(&self, function: Function) -> Option<Self>;
    fn is_zero(&self) -> bool;
    /// That of the real part: −1, 0 or 1.
    fn sign(&self) -> i8;
    fn within_range(self) -> Option<Self>;

    fn call(&self, function: Function) -> Option<Self> {
        match function {
            Function::Reciprocal(at_zero) | Function::Log(at_zero) if self.is_zero() => {
                (at_zero == AtZero::Zero).then(|| self.clone())
            }
            _ => self.through(function),
        }
    }

    fn power(&self, exponent: &Self, at_zero: AtZero) -> Option<Self> {
        if self.is_zero() {
            return (exponent.sign() > 0 || at_zero == AtZero::Zero).then(|| self.clone());
        }
        self.through(Function::Log(AtZero::Pole))?.times(exponent).through(Function::Exp)
    }
}

impl Scalar for Complex {
    fn exact(value: &Point, _: usize) -> Self {
        value.to_complex()
    }

    fn pi(_: usize) -> Self {
        std::f64::consts::PI.into()
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    /// Adding zero makes a negative zero positive, which puts it on the upper side of the cut.
    fn root(&self) -> Self {
        (self + Self::ZERO).sqrt()
    }

    fn through(&self, function: Function) -> Option<Self> {
        Some(match function {
            Function::Reciprocal(_) => self.inv(),
            Function::Log(_) => (self + Self::ZERO).ln(),
            Function::Exp => self.exp(),
            Function::Sin => self.sin(),
            Function::Cos => self.cos(),
            Function::Tan => Self::new(self.re, self.im.clamp(-40.0, 40.0)).tan(),
            Function::Conjugate => self.conj(),
            Function::RealPart => self.re.into(),
            Function::Norm => self.norm_sqr().into(),
            Function::Floor => self.re.floor().into(),
            Function::ExpMinusOne => self.exp() - 1.0,
            Function::LogOfOnePlus => (self + Self::ONE).ln(),
            Function::Size => self.l1_norm().into(),
        })
    }

    fn is_zero(&self) -> bool {
        *self == Self::ZERO
    }

    fn sign(&self) -> i8 {
        i8::from(self.re > 0.0) - i8::from(self.re < 0.0)
    }

    fn within_range(self) -> Option<Self> {
        self.is_finite().then_some(self)
    }
}

impl Scalar for BigComplex {
    fn exact(value: &Point, bits: usize) -> Self {
        Self::from_point(value, bits)
    }

    fn pi(bits: usize) -> Self {
        Self::real(Self::pi(bits))
    }

    fn plus(&self, other: &Self) -> Self {
        self + other
    }

    fn times(&self, other: &Self) -> Self {
        self * other
    }

    fn root(&self) -> Self {
        self.sqrt()
    }

    fn through(&self, function: Function) -> Option<Self> {
        let is_huge = |part: &BigReal| part.magnitude() > LARGEST_GROWTH_BITS;
        let size = |part: &BigReal| if part.is_negative() { -part } else { part.clone() };
        let one = || Self::whole(1, self.bits());
        Some(match function {
            Function::Exp | Function::Sin | Function::Cos | Function::Tan
                if self.magnitude() > LARGEST_ARGUMENT_BITS =>
            {
                return None;
            }
            Function::Exp if is_huge(&self.re) => return self.re.is_negative().then(|| Self::whole(0, self.bits())),
            Function::Sin | Function::Cos if is_huge(&self.im) => return None,
            Function::Reciprocal(_) => self.recip(),
            Function::Log(_) => self.log(),
            Function::Exp => self.exp(),
            Function::Sin => self.sin_cos().0,
            Function::Cos => self.sin_cos().1,
            Function::Tan => self.tan()?,
            Function::Conjugate => self.conj(),
            Function::RealPart => Self::real(self.re.clone()),
            Function::Norm => Self::real(self.norm_sqr()),
            Function::Floor => Self::real(self.re.floor()),
            Function::ExpMinusOne => &self.through(Function::Exp)? - &one(),
            Function::LogOfOnePlus => (self + &one()).call(Function::Log(AtZero::Pole))?,
            Function::Size => Self::real(&size(&self.re) + &size(&self.im)),
        })
    }

    fn is_zero(&self) -> bool {
        Self::is_zero(self)
    }

    fn sign(&self) -> i8 {
        if self.re.is_negative() { -1 } else { i8::from(!self.re.is_zero()) }
    }

    fn within_range(self) -> Option<Self> {
        let flushed =
            |part: BigReal| if part.magnitude() < -LARGEST_EXPONENT { BigReal::whole(0, part.bits()) } else { part };
        (self.magnitude() <= LARGEST_EXPONENT).then(|| Self { re: flushed(self.re), im: flushed(self.im) })
    }
}
