//! Floats with f64's precision and an exponent that does not run out.

use std::ops::{Add, Div, Mul, Neg};

use dashu_int::{IBig, Sign, Word};

use super::Complex;

/// The exponent of zero: below every other, so that a sum needs no special case, and safe to add to itself.
const ZERO_EXPONENT: i64 = -(1 << 40);

/// `value`·2^`exponent`, as zero or infinity where f64 ends.
#[inline]
fn scaled(value: f64, exponent: i64) -> f64 {
    let power = |exponent: i64| f64::from_bits(((exponent + 1023) as u64) << 52);
    match exponent {
        -1022..=1023 => value * power(exponent),
        _ => {
            let exponent = exponent.clamp(-2044, 2046);
            value * power(exponent / 2) * power(exponent - exponent / 2)
        }
    }
}

/// ⌊log₂ |value|⌋ of a normal number; `None` for zero and for what is too small to be normal.
#[inline]
fn exponent_of(value: f64) -> Option<i64> {
    let biased = (value.to_bits() >> 52 & 0x7ff) as i64;
    (biased != 0).then_some(biased - 1023)
}

/// `mantissa`·2^`exponent`, with 1 ≤ |mantissa| < 2 unless it is zero.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Wide {
    pub mantissa: f64,
    pub exponent: i64,
}

impl Wide {
    pub const ZERO: Self = Self { mantissa: 0.0, exponent: ZERO_EXPONENT };
    pub const ONE: Self = Self { mantissa: 1.0, exponent: 0 };

    #[inline]
    pub fn new(mantissa: f64, exponent: i64) -> Self {
        exponent_of(mantissa).map_or(Self::ZERO, |e| Self { mantissa: scaled(mantissa, -e), exponent: exponent + e })
    }

    /// `number`/2^`bits`.
    pub fn from_fixed(number: &IBig, bits: usize) -> Self {
        /// The words that hold all that f64 can, wherever the top bit is in its word.
        const WORDS: usize = 1 + (u64::BITS / Word::BITS) as usize;
        let (sign, words) = number.as_sign_words();
        let dropped = words.len().saturating_sub(WORDS);
        let base = 2f64.powi(Word::BITS as i32);
        let top = words[dropped..].iter().rev().fold(0.0, |top, &word| top * base + word as f64);
        let exponent = dropped as i64 * i64::from(Word::BITS) - bits as i64;
        Self::new(if sign == Sign::Negative { -top } else { top }, exponent)
    }

    #[inline]
    pub fn abs(self) -> Self {
        Self { mantissa: self.mantissa.abs(), ..self }
    }

    /// Whether it is greater than `other`. Neither is negative.
    #[inline]
    pub fn exceeds(self, other: Self) -> bool {
        (self.exponent, self.mantissa) > (other.exponent, other.mantissa)
    }

    /// Neither is negative.
    #[inline]
    pub fn max(self, other: Self) -> Self {
        if other.exceeds(self) { other } else { self }
    }

    /// Neither is negative.
    #[inline]
    pub fn min(self, other: Self) -> Self {
        if other.exceeds(self) { self } else { other }
    }

    /// The square root of its size.
    pub fn sqrt(self) -> Self {
        Self::new(scaled(self.mantissa.abs(), self.exponent.rem_euclid(2)).sqrt(), self.exponent.div_euclid(2))
    }

    pub fn from_log2(log2: f64) -> Self {
        Self::new((log2 - log2.floor()).exp2(), log2.floor() as i64)
    }

    #[inline]
    pub fn to_f64(self) -> f64 {
        scaled(self.mantissa, self.exponent)
    }

    /// log₂ of the magnitude; minus infinity for zero.
    pub fn log2(self) -> f64 {
        self.mantissa.abs().log2() + self.exponent as f64
    }

    pub fn log10(self) -> f64 {
        self.log2() * std::f64::consts::LOG10_2
    }
}

impl Default for Wide {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<f64> for Wide {
    #[inline]
    fn from(value: f64) -> Self {
        Self::new(value, 0)
    }
}

impl Add for Wide {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let top = self.exponent.max(other.exponent);
        Self::new(scaled(self.mantissa, self.exponent - top) + scaled(other.mantissa, other.exponent - top), top)
    }
}

impl Neg for Wide {
    type Output = Self;
    #[inline]
    fn neg(self) -> Self {
        Self { mantissa: -self.mantissa, ..self }
    }
}

impl<T: Into<Wide>> Mul<T> for Wide {
    type Output = Self;
    #[inline]
    fn mul(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl<T: Into<Wide>> Div<T> for Wide {
    type Output = Self;
    #[inline]
    fn div(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

/// `mantissa`·2^`exponent`, with the larger part of the mantissa in [1, 2) unless both are zero.
///
/// The parts share the exponent, so the error is relative to the larger one, and a part 2¹⁰²² times smaller than the
/// other is zero. That suits a difference, a derivative or a step of an orbit. It does not suit a position whose
/// parts matter one by one: keep that as a `Point`, or as two `Wide`s.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct WideComplex {
    pub mantissa: Complex,
    pub exponent: i64,
}

impl WideComplex {
    pub const ZERO: Self = Self { mantissa: Complex::new(0.0, 0.0), exponent: ZERO_EXPONENT };
    pub const ONE: Self = Self { mantissa: Complex::new(1.0, 0.0), exponent: 0 };

    #[inline]
    pub fn new(mantissa: Complex, exponent: i64) -> Self {
        exponent_of(mantissa.re.abs().max(mantissa.im.abs()))
            .map_or(Self::ZERO, |e| Self { mantissa: mantissa * scaled(1.0, -e), exponent: exponent + e })
    }

    #[inline]
    pub fn from_parts(re: Wide, im: Wide) -> Self {
        let exponent = re.exponent.max(im.exponent);
        let part = |part: Wide| scaled(part.mantissa, part.exponent - exponent);
        Self { mantissa: Complex::new(part(re), part(im)), exponent }
    }

    #[inline]
    pub fn is_zero(self) -> bool {
        self.mantissa == Complex::ZERO
    }

    #[inline]
    pub fn conj(self) -> Self {
        Self { mantissa: self.mantissa.conj(), ..self }
    }

    #[inline]
    pub fn re(self) -> Wide {
        Wide::new(self.mantissa.re, self.exponent)
    }

    #[inline]
    pub fn im(self) -> Wide {
        Wide::new(self.mantissa.im, self.exponent)
    }

    #[inline]
    pub fn abs(self) -> Wide {
        Wide::new(self.mantissa.norm_sqr().sqrt(), self.exponent)
    }

    #[inline]
    pub fn to_complex(self) -> Complex {
        self.in_units_of(0)
    }

    /// It over 2^`exponent`.
    #[inline]
    pub fn in_units_of(self, exponent: i64) -> Complex {
        let shift = self.exponent - exponent;
        Complex::new(scaled(self.mantissa.re, shift), scaled(self.mantissa.im, shift))
    }

    /// Every bit of it, for a file.
    pub fn to_words(self) -> [u64; 3] {
        [self.mantissa.re.to_bits(), self.mantissa.im.to_bits(), self.exponent as u64]
    }

    pub fn from_words([re, im, exponent]: [u64; 3]) -> Self {
        Self { mantissa: Complex::new(f64::from_bits(re), f64::from_bits(im)), exponent: exponent as i64 }
    }

    #[inline]
    pub fn doubled(self) -> Self {
        Self { exponent: self.exponent + 1, ..self }
    }
}

impl Default for WideComplex {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<Complex> for WideComplex {
    #[inline]
    fn from(value: Complex) -> Self {
        Self::new(value, 0)
    }
}

impl From<Wide> for WideComplex {
    #[inline]
    fn from(value: Wide) -> Self {
        Self { mantissa: Complex::new(value.mantissa, 0.0), exponent: value.exponent }
    }
}

impl Add for WideComplex {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let top = self.exponent.max(other.exponent);
        Self::new(self.in_units_of(top) + other.in_units_of(top), top)
    }
}

impl<T: Into<WideComplex>> Mul<T> for WideComplex {
    type Output = Self;
    #[inline]
    fn mul(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.mantissa * other.mantissa, self.exponent + other.exponent)
    }
}

impl<T: Into<WideComplex>> Div<T> for WideComplex {
    type Output = Self;
    #[inline]
    fn div(self, other: T) -> Self {
        let other = other.into();
        Self::new(self.mantissa / other.mantissa, self.exponent - other.exponent)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn arithmetic_goes_past_the_range_of_f64() {
        let tiny = Wide::new(3.0, -5000);
        assert_eq!((tiny * tiny / tiny / tiny).to_f64(), 1.0);
        assert_eq!(tiny + Wide::ZERO, tiny);
        assert_eq!(tiny + tiny * -1.0, Wide::ZERO);
        assert_eq!((tiny.to_f64(), (Wide::ONE / tiny).to_f64()), (0.0, f64::INFINITY));
        let z = WideComplex::new(Complex::new(3.0, 4.0), -5000);
        assert_eq!((z * z).abs(), Wide::new(25.0, -10_000));
    }
}
