//! Real floats of any precision.

use std::ops::{Add, Div, Mul, Neg, Sub};

use dashu_int::ops::{BitTest, SquareRoot, UnsignedAbs};
use dashu_int::{IBig, Sign};

use crate::number::{Decimal, Wide};

/// `mantissa`·2^`exponent`. A result is cut toward zero, to the `bits` of its more precise operand. So a number and its
/// negative are rounded alike, and what is symmetric stays so.
#[derive(Clone, Debug)]
pub(crate) struct BigReal {
    mantissa: IBig,
    exponent: i64,
    bits: usize,
}

impl BigReal {
    fn new(mantissa: IBig, exponent: i64, bits: usize) -> Self {
        if mantissa.is_zero() {
            return Self { mantissa, exponent: 0, bits };
        }
        let (sign, magnitude) = mantissa.into_parts();
        // Without its zeros at the end, a short constant is quick to multiply by.
        let excess = magnitude.bit_len().saturating_sub(bits).max(magnitude.trailing_zeros().unwrap_or(0));
        Self { mantissa: IBig::from_parts(sign, magnitude >> excess), exponent: exponent + excess as i64, bits }
    }

    pub fn whole(number: i64, bits: usize) -> Self {
        Self::new(number.into(), 0, bits)
    }

    pub fn from_wide(number: Wide, bits: usize) -> Self {
        const PLACES: i64 = f64::MANTISSA_DIGITS as i64 - 1;
        Self::new(((number.mantissa * (1u64 << PLACES) as f64) as i64).into(), number.exponent - PLACES, bits)
    }

    pub fn from_decimal(number: &Decimal, bits: usize) -> Self {
        if number.is_zero() {
            return Self::whole(0, bits);
        }
        let places = (bits as i64 + 2 - number.to_wide().exponent).max(0);
        Self::new(number.to_fixed(places as usize), -places, bits)
    }

    pub fn to_wide(&self) -> Wide {
        let whole = Wide::from_fixed(&self.mantissa, 0);
        Wide::new(whole.mantissa, whole.exponent + self.exponent)
    }

    /// Rounded to so many decimal `places`.
    pub fn to_decimal(&self, places: i64) -> Decimal {
        match usize::try_from(self.exponent) {
            Ok(shift) => Decimal::from_fixed(&(&self.mantissa << shift), 0, places),
            Err(_) => Decimal::from_fixed(&self.mantissa, self.exponent.unsigned_abs() as usize, places),
        }
    }

    /// Every bit of it, for a file.
    pub fn to_bytes(&self) -> Vec<u8> {
        [&self.exponent.to_le_bytes()[..], &self.mantissa.to_le_bytes()].concat()
    }

    pub fn from_bytes(bytes: &[u8], bits: usize) -> Option<Self> {
        let (&exponent, mantissa) = bytes.split_first_chunk()?;
        let exponent = i64::from_le_bytes(exponent);
        (exponent.unsigned_abs() < 1 << 40).then(|| Self::new(IBig::from_le_bytes(mantissa), exponent, bits))
    }

    pub fn bits(&self) -> usize {
        self.bits
    }

    pub fn with_bits(&self, bits: usize) -> Self {
        Self::new(self.mantissa.clone(), self.exponent, bits)
    }

    pub fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    pub fn is_negative(&self) -> bool {
        self.mantissa.sign() == Sign::Negative
    }

    /// The least whole k with |self| < 2^k. For zero it is below that of any other number.
    pub fn magnitude(&self) -> i64 {
        if self.is_zero() { i64::MIN / 4 } else { self.exponent + self.len() as i64 }
    }

    fn len(&self) -> usize {
        let (_, words) = self.mantissa.as_sign_words();
        words.last().map_or(0, |top| words.len() * dashu_int::Word::BITS as usize - top.leading_zeros() as usize)
    }

    /// Times 2^`power`.
    pub fn shifted(mut self, power: i64) -> Self {
        self.exponent += if self.is_zero() { 0 } else { power };
        self
    }

    pub fn plus(&self, whole: i64) -> Self {
        self + &Self::whole(whole, self.bits)
    }

    pub fn floor(&self) -> Self {
        if self.exponent >= 0 {
            return self.clone();
        }
        // The mantissa is odd, so there is a fraction.
        let toward_zero = Self::from_fixed(self.to_fixed(0), 0, self.bits);
        if self.is_negative() { toward_zero.plus(-1) } else { toward_zero }
    }

    /// The square root of its size.
    pub fn sqrt(&self) -> Self {
        let shift = (2 * self.bits).saturating_sub(self.len()) as i64;
        let shift = shift + (self.exponent - shift).rem_euclid(2);
        let root = ((&self.mantissa).unsigned_abs() << shift as usize).sqrt();
        Self::new(root.into(), (self.exponent - shift) / 2, self.bits)
    }

    /// In units of 2^−`places`, cut toward zero.
    pub(super) fn to_fixed(&self, places: i64) -> IBig {
        let shift = self.exponent + places;
        let magnitude = (&self.mantissa).unsigned_abs();
        let moved = if shift >= 0 { magnitude << shift as usize } else { magnitude >> shift.unsigned_abs() as usize };
        IBig::from_parts(self.mantissa.sign(), moved)
    }

    /// `number`/2^`places`.
    pub fn from_fixed(number: IBig, places: i64, bits: usize) -> Self {
        Self::new(number, -places, bits)
    }
}

impl Add for &BigReal {
    type Output = BigReal;

    fn add(self, other: Self) -> BigReal {
        let bits = self.bits.max(other.bits);
        let (large, small) = if self.magnitude() >= other.magnitude() { (self, other) } else { (other, self) };
        if small.is_zero() || small.magnitude() < large.magnitude() - bits as i64 - 2 {
            return large.with_bits(bits);
        }
        let (high, low) = if self.exponent >= other.exponent { (self, other) } else { (other, self) };
        BigReal::new((&high.mantissa << (high.exponent - low.exponent) as usize) + &low.mantissa, low.exponent, bits)
    }
}

impl Neg for &BigReal {
    type Output = BigReal;

    fn neg(self) -> BigReal {
        BigReal { mantissa: -&self.mantissa, ..*self }
    }
}

impl Sub for &BigReal {
    type Output = BigReal;

    fn sub(self, other: Self) -> BigReal {
        self.add(&-other)
    }
}

impl Mul for &BigReal {
    type Output = BigReal;

    fn mul(self, other: Self) -> BigReal {
        BigReal::new(&self.mantissa * &other.mantissa, self.exponent.add(other.exponent), self.bits.max(other.bits))
    }
}

/// The divisor is not zero.
impl Div for &BigReal {
    type Output = BigReal;

    fn div(self, other: Self) -> BigReal {
        let bits = self.bits.max(other.bits);
        let shift = (bits + 1 + other.len()).saturating_sub(self.len());
        let exponent = self.exponent - other.exponent - shift as i64;
        BigReal::new((&self.mantissa << shift) / &other.mantissa, exponent, bits)
    }
}
