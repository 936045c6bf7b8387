//! Exact numbers, for depths beyond f64.

use std::fmt::{self, Debug, Display};
use std::str::FromStr;

use num_complex::Complex64;

use crate::number::{self, written};
use crate::system::error::{Error, refuse};

/// A decimal number with any number of digits. It is read from text as the flags are, and displays every digit.
///
/// ```
/// let zoom: mandel::Decimal = "2.5×10^1000".parse()?;
/// assert_eq!(zoom.to_string(), "2.5e1000");
/// assert_eq!(mandel::Decimal::try_from(0.1)?, "0.1".parse()?);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Decimal(pub(super) number::Decimal);

impl Decimal {
    /// The nearest `f64`, which at depth is infinite or zero.
    ///
    /// ```
    /// assert_eq!(mandel::Decimal::from(3).to_f64(), 3.0);
    /// ```
    pub fn to_f64(&self) -> f64 {
        self.0.to_f64()
    }

    /// The logarithm of its size, which an `f64` holds at any depth.
    ///
    /// ```
    /// assert_eq!("1e1000".parse::<mandel::Decimal>()?.log10().round(), 1000.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn log10(&self) -> f64 {
        if self.0 == number::Decimal::default() { f64::NEG_INFINITY } else { self.0.to_wide().abs().log10() }
    }
}

impl From<i32> for Decimal {
    fn from(whole: i32) -> Self {
        Self(number::Decimal::new(whole, 0))
    }
}

/// The shortest decimal that reads back as the same `f64`, which must be finite.
impl TryFrom<f64> for Decimal {
    type Error = Error;

    fn try_from(value: f64) -> Result<Self, Error> {
        if !value.is_finite() {
            refuse!("{value} is not a finite number");
        }
        Ok(Self(number::Decimal::from_f64(value)))
    }
}

impl FromStr for Decimal {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        written::number(text).map(Self)
    }
}

impl TryFrom<&str> for Decimal {
    type Error = Error;

    fn try_from(text: &str) -> Result<Self, Error> {
        text.parse()
    }
}

impl Display for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.0, f)
    }
}

impl Debug for Decimal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}

/// A point of the complex plane, with [`Decimal`] parts. It is read from text as `--center` is, and displays as `RE,IM`.
///
/// ```
/// let point: mandel::Point = "-0.75 + 0.1i".parse()?;
/// assert_eq!(point, mandel::Complex64::new(-0.75, 0.1).try_into()?);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Point(pub(super) number::Point);

impl Point {
    /// From its real and imaginary parts.
    ///
    /// ```
    /// assert_eq!(mandel::Point::new(0.into(), "1e-500".parse()?).to_string(), "0,1e-500");
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn new(re: Decimal, im: Decimal) -> Self {
        Self(number::Point { re: re.0, im: im.0 })
    }

    /// The real part.
    ///
    /// ```
    /// assert_eq!(mandel::Point::new(1.into(), 2.into()).re(), 1.into());
    /// ```
    pub fn re(&self) -> Decimal {
        Decimal(self.0.re.clone())
    }

    /// The imaginary part.
    ///
    /// ```
    /// assert_eq!(mandel::Point::new(1.into(), 2.into()).im(), 2.into());
    /// ```
    pub fn im(&self) -> Decimal {
        Decimal(self.0.im.clone())
    }

    /// The nearest point in `f64`.
    ///
    /// ```
    /// assert_eq!(mandel::Point::new(0.into(), 1.into()).to_complex(), mandel::Complex64::I);
    /// ```
    pub fn to_complex(&self) -> Complex64 {
        self.0.to_complex()
    }
}

/// Its parts must be finite.
impl TryFrom<Complex64> for Point {
    type Error = Error;

    fn try_from(point: Complex64) -> Result<Self, Error> {
        Ok(Self::new(point.re.try_into()?, point.im.try_into()?))
    }
}

impl FromStr for Point {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        text.parse().map(Self)
    }
}

impl TryFrom<&str> for Point {
    type Error = Error;

    fn try_from(text: &str) -> Result<Self, Error> {
        text.parse()
    }
}

impl Display for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(&self.0, f)
    }
}

impl Debug for Point {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        Display::fmt(self, f)
    }
}
