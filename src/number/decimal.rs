//! Exact decimal numbers of any length, as users type them.

use std::fmt::{self, Display};
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use dashu_int::ops::{BitTest, UnsignedAbs};
use dashu_int::{IBig, Sign, UBig};

use super::Wide;
use crate::system::error::{Error, Result, quoted, refuse};

/// Digits and exponents stop here: a Julia constant can use twice the digits of the deepest zoom.
const MAX_DIGITS: usize = 2_100_000;

/// `digits`·10^`exponent`.
#[derive(Clone, Debug, Default)]
pub(crate) struct Decimal {
    digits: IBig,
    exponent: i64,
}

fn power_of_ten(exponent: i64) -> IBig {
    IBig::from(10).pow(exponent.max(0) as usize)
}

/// The top 64 bits of a whole number.
fn leading(number: &IBig) -> Wide {
    let magnitude = number.unsigned_abs();
    let dropped = magnitude.bit_len().saturating_sub(64);
    let top = (magnitude >> dropped).to_f64().value();
    Wide::new(if number.sign() == Sign::Negative { -top } else { top }, dropped as i64)
}

/// 10^`exponent` to f64's precision, without computing all its digits.
fn wide_power_of_ten(exponent: u64) -> Wide {
    const KEPT_BITS: usize = 128;
    let mut power = UBig::ONE;
    let mut dropped = 0;
    for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
        power = power.sqr() * if exponent >> bit & 1 == 1 { 10u8 } else { 1 };
        let excess = power.bit_len().saturating_sub(KEPT_BITS);
        power >>= excess;
        dropped = 2 * dropped + excess as i64;
    }
    leading(&power.into()) * Wide::new(1.0, dropped)
}

impl Decimal {
    pub fn new(digits: impl Into<IBig>, exponent: i64) -> Self {
        Self { digits: digits.into(), exponent }
    }

    /// `value` to 17 significant digits, or fewer where those give the same f64.
    pub fn from_wide(value: Wide) -> Self {
        if value.mantissa == 0.0 || value.exponent.abs() < 1000 {
            return format!("{:e}", value.to_f64()).parse().unwrap_or_default();
        }
        let exponent = value.log10().floor() as i64;
        let mantissa = Self::from_wide(value / Self::new(1, exponent).to_wide());
        Self::new(mantissa.digits, mantissa.exponent + exponent)
    }

    /// The shortest one that gives `value` again, however small that is.
    pub fn from_f64(value: f64) -> Self {
        format!("{value:e}").parse().unwrap_or_else(|_| Self::from_wide(value.into()))
    }

    /// A finite `value`, to its last digit.
    pub fn exactly(value: f64) -> Self {
        /// An f64 is a whole multiple of 2⁻¹⁰⁷⁴, which has so many decimal places.
        const PLACES: usize = 1074;
        format!("{value:.PLACES$}").trim_end_matches('0').trim_end_matches('.').parse().unwrap_or_default()
    }

    /// `number`/2^`bits`, rounded to `places` decimal places.
    pub fn from_fixed(number: &IBig, bits: usize, places: i64) -> Self {
        Self::new((((number * power_of_ten(places)) << 1usize >> bits) + IBig::ONE) >> 1usize, -places.max(0))
    }

    /// This number times 2^`bits`, rounded toward zero.
    pub fn to_fixed(&self, bits: usize) -> IBig {
        ((&self.digits * power_of_ten(self.exponent)) << bits) / power_of_ten(-self.exponent)
    }

    pub fn to_wide(&self) -> Wide {
        let digits = leading(&self.digits);
        let power = wide_power_of_ten(self.exponent.unsigned_abs());
        if self.exponent < 0 { digits / power } else { digits * power }
    }

    /// The nearest f64.
    pub fn to_f64(&self) -> f64 {
        const ENOUGH_BITS: usize = 4096;
        if (&self.digits).unsigned_abs().bit_len() > ENOUGH_BITS {
            return self.to_wide().to_f64();
        }
        format!("{}e{}", self.digits, self.exponent).parse().unwrap_or(f64::NAN)
    }

    /// The value, if it is a whole number that fits.
    pub fn to_u64(&self) -> Option<u64> {
        if self.exponent.abs() > 40 {
            return None;
        }
        let scaled = &self.digits * power_of_ten(self.exponent);
        let unit = power_of_ten(-self.exponent);
        (&scaled % &unit).is_zero().then(|| u64::try_from(scaled / unit).ok())?
    }

    /// The digits that give this number with a lower `exponent`.
    fn digits_for(&self, exponent: i64) -> IBig {
        &self.digits * power_of_ten(self.exponent - exponent)
    }

    pub fn is_zero(&self) -> bool {
        self.digits.is_zero()
    }

    /// Whether its digits and its exponent are few enough for exact arithmetic to be cheap.
    pub fn is_short(&self) -> bool {
        const MOST_DIGITS: u64 = 4096;
        /// 64 bits hold 19 digits.
        const MOST_WORDS: usize = MOST_DIGITS as usize / 19 * (64 / dashu_int::Word::BITS as usize);
        self.exponent.unsigned_abs() <= MOST_DIGITS && self.digits.as_sign_words().1.len() <= MOST_WORDS
    }

    pub fn is_positive(&self) -> bool {
        self.digits > IBig::ZERO
    }

    /// How many decimal places it was written with.
    pub fn places(&self) -> i64 {
        (-self.exponent).max(0)
    }

    /// Rounded to at most `places` decimal places.
    pub fn rounded(&self, places: i64) -> Self {
        match -places - self.exponent {
            ..=0 => self.clone(),
            excess => {
                let unit = power_of_ten(excess);
                Self::new((&self.digits + (&unit >> 1) * self.digits.signum()) / unit, -places)
            }
        }
    }

    /// Rounded to `digits` significant digits.
    pub fn significant(&self, digits: i64) -> Self {
        if self.digits.is_zero() {
            self.clone()
        } else {
            self.rounded(digits - 1 - self.to_wide().log10().floor() as i64)
        }
    }

    pub fn half(&self) -> Self {
        self * &Self::new(5, -1)
    }

    pub fn pow(&self, exponent: usize) -> Self {
        Self::new(self.digits.pow(exponent), self.exponent * exponent as i64)
    }

    /// This number over `divisor`, which is not zero: exactly if the quotient ends, and else to so many significant `digits`.
    pub fn over(&self, divisor: &Self, digits: i64) -> Self {
        // A quotient that ends has no more places than the divisor has factors 2 or 5, and so than it has bits.
        let shift = (&divisor.digits).unsigned_abs().bit_len() as i64 + digits + 1;
        let scaled = &self.digits * power_of_ten(shift);
        let quotient = Self::new(&scaled / &divisor.digits, self.exponent - divisor.exponent - shift);
        if !(scaled % &divisor.digits).is_zero() {
            return quotient.significant(digits);
        }
        // Its text has no zeros at the end.
        quotient.to_string().parse().unwrap_or(quotient)
    }

    /// `dividend` over this number, which is not zero, to about 20 significant digits.
    pub fn dividing(&self, dividend: u8) -> Self {
        let shift = (leading(&self.digits).log10() as i64) + 20;
        Self::new(power_of_ten(shift) * dividend / &self.digits, -shift - self.exponent)
    }
}

impl FromStr for Decimal {
    type Err = Error;

    /// Takes `12`, `-.75`, `+7.5E-1` and `1_000`, with any of the dashes that a typeset minus is pasted as.
    fn from_str(text: &str) -> Result<Self> {
        let plain = text.trim().replace(['−', '–', '‐', '‑', '‒', '﹣', '－'], "-").replace('_', "");
        let malformed = || Error::input(format_args!("{} is not a number like -0.75 or 2.5e-8", quoted(text)));
        let (mantissa, exponent) = plain.split_once(['e', 'E']).unwrap_or((&plain, "0"));
        let exponent: i64 = exponent.parse().map_err(|_| malformed())?;
        let unsigned = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = [whole, fraction].concat();
        if digits.is_empty() || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
            return Err(malformed());
        }
        let exponent = exponent.saturating_sub(fraction.len() as i64);
        if digits.len() > MAX_DIGITS || exponent.unsigned_abs() > MAX_DIGITS as u64 {
            refuse!("{} is out of range: a number has at most {MAX_DIGITS} digits", quoted(text));
        }
        let digits: IBig = digits.parse().map_err(|_| malformed())?;
        Ok(Self::new(if mantissa.starts_with('-') { -digits } else { digits }, exponent))
    }
}

impl Display for Decimal {
    /// Every significant digit; with an exponent where that saves a run of zeros.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let all = (&self.digits).unsigned_abs().to_string();
        let digits = all.trim_end_matches('0');
        if digits.is_empty() {
            return f.write_str("0");
        }
        if self.digits.sign() == Sign::Negative {
            f.write_str("-")?;
        }
        match self.exponent + all.len() as i64 {
            point @ -6..=0 => write!(f, "0.{}{digits}", "0".repeat(-point as usize)),
            point @ 1..=7 if point as usize >= digits.len() => write!(f, "{digits:0<0$}", point as usize),
            point @ 1..=7 => write!(f, "{}.{}", &digits[..point as usize], &digits[point as usize..]),
            point if digits.len() == 1 => write!(f, "{digits}e{}", point - 1),
            point => write!(f, "{}.{}e{}", &digits[..1], &digits[1..], point - 1),
        }
    }
}

impl PartialEq for Decimal {
    fn eq(&self, other: &Self) -> bool {
        (self - other).digits.is_zero()
    }
}

impl Add for &Decimal {
    type Output = Decimal;
    fn add(self, other: Self) -> Decimal {
        let exponent = self.exponent.min(other.exponent);
        Decimal::new(self.digits_for(exponent) + other.digits_for(exponent), exponent)
    }
}

impl Neg for &Decimal {
    type Output = Decimal;
    fn neg(self) -> Decimal {
        Decimal::new(-&self.digits, self.exponent)
    }
}

impl Sub for &Decimal {
    type Output = Decimal;
    fn sub(self, other: Self) -> Decimal {
        self.add(&-other)
    }
}

impl Mul for &Decimal {
    type Output = Decimal;
    fn mul(self, other: Self) -> Decimal {
        Decimal::new(&self.digits * &other.digits, self.exponent.add(other.exponent))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn number(text: &str) -> Decimal {
        text.parse().unwrap()
    }

    #[test]
    fn prints_the_value_that_was_typed() {
        for (typed, printed) in [
            ("-.75", "-0.75"),
            ("−7.5E-1", "-0.75"),
            ("+400_000", "400000"),
            ("1.00e050", "1e50"),
            ("-0.000", "0"),
            ("12.5e-30", "1.25e-29"),
            ("0.100000000000000000000000000000000001", "0.100000000000000000000000000000000001"),
        ] {
            assert_eq!(number(typed).to_string(), printed);
        }
    }

    #[test]
    fn refuses_what_is_not_a_finite_number() {
        for text in ["", ".", "nan", "inf", "1e", "1.2.3", "--1", "0x10", "1e99999999999", "1e-9223372036854775808"] {
            assert!(text.parse::<Decimal>().is_err(), "{text}");
        }
    }

    #[test]
    fn converts_at_any_exponent() {
        let value = number("3e-100000");
        assert!((value.to_wide().log10() - (3f64.log10() - 1e5)).abs() < 1e-9);
        let error = &Decimal::from_wide(value.to_wide()) - &value;
        assert!(error.to_wide().log10() < -100_014.0);
        assert_eq!(number("0.001").dividing(4), number("4000"));
        assert_eq!(number("-1.25").to_fixed(4), IBig::from(-20));
        assert_eq!(number("-1.256").rounded(2), number("-1.26"));
        assert_eq!((number("1e6").to_u64(), number("1.5").to_u64()), (Some(1_000_000), None));
    }
}
