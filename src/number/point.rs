//! An exact point of the complex plane.

use std::fmt::{self, Display};
use std::ops::{Add, Mul};
use std::str::FromStr;

use super::{Complex, Decimal, WideComplex, written};
use crate::system::error::{Error, Result, refuse};

/// Coordinates stay below this, so that the square of a square is a finite f64.
const MAX_COORDINATE: f64 = 1e60;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Point {
    pub re: Decimal,
    pub im: Decimal,
}

impl Point {
    pub fn new(re: Decimal, im: Decimal) -> Result<Self> {
        if re.to_f64().abs().max(im.to_f64().abs()) > MAX_COORDINATE {
            refuse!("a coordinate is beyond {MAX_COORDINATE:e}; the sets lie close to 0,0");
        }
        Ok(Self { re, im })
    }

    pub fn real(whole: i64) -> Self {
        Self { re: Decimal::new(whole, 0), im: Decimal::default() }
    }

    /// The shortest decimals that round to `value`, which is finite.
    pub fn from_complex(value: Complex) -> Self {
        Self { re: Decimal::from_f64(value.re), im: Decimal::from_f64(value.im) }
    }

    pub fn to_complex(&self) -> Complex {
        Complex::new(self.re.to_f64(), self.im.to_f64())
    }

    /// Whether both parts are multiples of 1/256, as those of ¼, −¾ and i are. Such a point is meant exactly: it is
    /// not what is left of a longer one.
    pub fn is_short_binary_fraction(&self) -> bool {
        [&self.re, &self.im].into_iter().all(|part| {
            let scaled = part * &Decimal::new(256, 0);
            scaled.to_f64().fract() == 0.0 && scaled.rounded(0) == scaled
        })
    }

    /// Whether exact arithmetic on it is cheap. Powers of powers would have millions of digits.
    pub fn is_short(&self) -> bool {
        self.re.is_short() && self.im.is_short()
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// As a formula has it: `0.5`, or `0.5 - 2i`.
    pub fn to_expression(&self) -> String {
        if self.im.is_zero() { self.re.to_string() } else { format!("{} + {}i", self.re, self.im).replace("+ -", "- ") }
    }

    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }

    /// Its value, if that is a whole number that fits.
    /// One over it, with so many significant `digits` in each part. It is not zero.
    pub fn reciprocal(&self, digits: i64) -> Self {
        let norm_sqr = &(&self.re * &self.re) + &(&self.im * &self.im);
        let Self { re, im } = self.conj();
        Self { re: re.over(&norm_sqr, digits), im: im.over(&norm_sqr, digits) }
    }

    pub fn to_whole(&self) -> Option<i64> {
        let size = |part: &Decimal| i64::try_from(part.to_u64()?).ok();
        size(&self.re).or_else(|| size(&-&self.re).map(|size| -size)).filter(|_| self.im.is_zero())
    }

    /// This point over `divisor`, if that has an end.
    pub fn exact_quotient(&self, divisor: &Self) -> Option<Self> {
        let norm = (divisor * &divisor.conj()).re;
        let Self { re, im } = self * &divisor.conj();
        let quotient = (!norm.is_zero()).then(|| Self { re: re.over(&norm, 1), im: im.over(&norm, 1) })?;
        (&quotient * divisor == *self).then_some(quotient)
    }

    /// The offset from this point to `other`.
    pub fn toward(&self, other: &Self) -> WideComplex {
        WideComplex::from_parts((&other.re - &self.re).to_wide(), (&other.im - &self.im).to_wide())
    }

    /// This point moved by `offset`, to at most `places` decimal places.
    pub fn moved(&self, offset: WideComplex, places: i64) -> Self {
        let part = |part: &Decimal, by| (part + &Decimal::from_wide(by)).rounded(places);
        Self { re: part(&self.re, offset.re()), im: part(&self.im, offset.im()) }
    }
}

impl Add for &Point {
    type Output = Point;
    fn add(self, other: Self) -> Point {
        Point { re: &self.re + &other.re, im: &self.im + &other.im }
    }
}

impl Mul for &Point {
    type Output = Point;
    fn mul(self, other: Self) -> Point {
        Point {
            re: &(&self.re * &other.re) - &(&self.im * &other.im),
            im: &(&self.re * &other.im) + &(&self.im * &other.re),
        }
    }
}

impl FromStr for Point {
    type Err = Error;

    /// Takes the plain spellings, and those that are pasted.
    fn from_str(text: &str) -> Result<Self> {
        Self::with_digits(text, written::USUAL_DIGITS)
    }
}

impl Point {
    /// The point in `text`, where a fraction that has no end, such as 1/3, gets so many significant `digits`.
    pub fn with_digits(text: &str, digits: i64) -> Result<Self> {
        Self::from_plain(text).or_else(|_| written::point(text, digits))
    }

    /// Takes `RE,IM`, `(RE, IM)`, `a+bi`, `bi` and a bare real number.
    fn from_plain(text: &str) -> Result<Self> {
        let malformed = |_| written::no_point(text);
        let inner = text.trim();
        let inner = inner.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).unwrap_or(inner);
        if let Some((re, im)) = inner.split_once(',') {
            return Self::new(re.parse()?, im.parse()?);
        }
        let inner = inner.replace(['−', '–'], "-");
        let Some(sum) = inner.strip_suffix(['i', 'j', 'I']) else {
            return Self::new(inner.parse().map_err(malformed)?, Decimal::default());
        };
        let sign = sum.rmatch_indices(['+', '-']).find(|&(at, _)| !sum[..at].ends_with(['e', 'E']));
        let (re, im) = sum.split_at(sign.map_or(0, |(at, _)| at));
        let (sign, magnitude) = im.split_at(usize::from(sign.is_some()));
        let or = |text: &str, absent: &str| if text.trim().is_empty() { absent } else { text.trim() }.to_owned();
        let im = format!("{sign}{}", or(magnitude, "1"));
        Self::new(or(re, "0").parse().map_err(malformed)?, im.parse().map_err(malformed)?)
    }
}

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{}", self.re, self.im)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn takes_what_is_pasted() {
        for typed in [
            "-0.743 643 887, 0.131 825 904",
            "−0.743\u{2009}643\u{2009}887 + 0.131\u{2009}825\u{2009}904i",
            "-0.7436\n43887,\r\n0.13182\\\n5904",
            "-0.743643887 0.131825904",
            "-0.743 643 887 0.131 825 904",
            "-0.743643887\n0.131825904\n",
            "-0.743643887\t+0.131825904 i",
            "-0.743643887 0.131825904i",
            "-0.743643887, 0.131825904i",
            "-0.743643887 + i0.131825904",
            "-0.743643887 + i * 0.131825904",
            "-0.743643887 + 0.131825904*I",
            "-0.743643887+0.131825904im",
            "-0.743643887… + 0.131825904…i",
            "[-0.743643887; 0.131825904]",
            "complex(-0.743643887, 0.131825904)",
            "-0,743643887; 0,131825904",
            "-0,743643887 0,131825904",
            "-.743,643,887, .131,825,904",
            "-7.43643887×10^-1, 1.31825904 × 10⁻¹",
            "Re: -0.743643887 Im: 0.131825904",
            "Im = 0.131825904\nRe = - 0.7436\n43887",
            "Re(c) = -.743,643,887, Im(c) = .131,825,904",
            "x=-0.743643887, y=0.131825904",
            "x0 = -0,743643887 y0 = 0,131825904",
            "Real part: -0.743643887; imaginary part: 0.131825904i",
            "c = -0.743643887 + 0.131825904i",
            "Center: (-0.743643887, 0.131825904).",
            "(Re, Im) = (-0.743643887, 0.131825904)",
            "0.131825904i - 0.743643887",
            "(-0.743643887) + (0.131825904)i",
            "\"-0.743643887\", \"0.131825904\",",
        ] {
            assert_eq!(
                typed.parse::<Point>().map(|point| point.to_string()).ok().as_deref(),
                Some("-0.743643887,0.131825904"),
                "{typed}"
            );
        }
        for (typed, point) in
            [("0 1", "0,1"), ("0.25 0", "0.25,0"), ("-1.749 999 123", "-1.749999123,0"), ("c = 1 + -2i", "1,-2")]
        {
            assert_eq!(typed.parse::<Point>().unwrap().to_string(), point);
        }
    }

    #[test]
    fn takes_every_spelling() {
        for (typed, point) in [
            ("-.75,-.1", "-0.75,-0.1"),
            ("-7.5E-1,1e-1", "-0.75,0.1"),
            (" −0.8 , 0.156 ", "-0.8,0.156"),
            ("-0.8+0.156i", "-0.8,0.156"),
            ("1e-3 − 2e-3i", "0.001,-0.002"),
            ("(1, 2)", "1,2"),
            ("-i", "0,-1"),
            ("i", "0,1"),
            ("-1.67", "-1.67,0"),
        ] {
            assert_eq!(typed.parse::<Point>().unwrap().to_string(), point);
        }
        for text in ["", "1,", "1,2,3", "1+2", "1++2i", "1e61,0", "Re: 1", "0.1 0.2 0.3", "left,0", "c = 1 or so"] {
            assert!(text.parse::<Point>().is_err(), "{text}");
        }
    }
}
