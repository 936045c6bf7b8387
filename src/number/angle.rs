//! An angle that is an exact fraction of a turn, as those of external rays are.

use std::fmt::{self, Display};
use std::str::FromStr;

use dashu_int::UBig;
use dashu_int::ops::Gcd;

use crate::system::error::{Error, Result, quoted, refuse};

/// Of a numerator or a denominator. That is enough for a period of 2,048.
const MOST_DIGITS: usize = 620;

/// In lowest terms, from 0 up to a whole turn.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Angle {
    numerator: UBig,
    denominator: UBig,
}

impl Angle {
    /// The denominator is not zero.
    fn new(numerator: UBig, denominator: UBig) -> Self {
        let numerator = numerator % &denominator;
        let common = (&numerator).gcd(&denominator);
        Self { numerator: numerator / &common, denominator: denominator / common }
    }

    /// The numerators of this angle, of twice it, of four times it and so on.
    fn doubled_numerators(&self) -> impl Iterator<Item = UBig> + '_ {
        std::iter::successors(Some(self.numerator.clone()), |numerator| Some((numerator << 1) % &self.denominator))
    }

    /// This angle, twice it, four times it and so on, each in turns from 0 to 1.
    pub fn doublings(&self) -> impl Iterator<Item = f64> + '_ {
        const BITS: usize = 60;
        let scale = 0.5f64.powi(BITS as i32);
        self.doubled_numerators()
            .map(move |numerator| ((numerator << BITS) / &self.denominator).to_f64().value() * scale)
    }

    /// How many doublings take it to an angle that comes again.
    pub fn preperiod(&self) -> u64 {
        self.denominator.trailing_zeros().unwrap_or(0) as u64
    }

    /// How many more then bring that one back, if no more than `most` do.
    pub fn period(&self, most: u64) -> Option<u64> {
        let mut cycle = self.doubled_numerators().skip(self.preperiod() as usize);
        let first = cycle.next()?;
        (1..=most).zip(cycle).find(|(_, numerator)| *numerator == first).map(|(period, _)| period)
    }
}

impl FromStr for Angle {
    type Err = Error;

    /// Takes `P/Q`, and a whole number or a decimal of turns. A negative one is measured clockwise.
    fn from_str(text: &str) -> Result<Self> {
        let trimmed = text.trim();
        let unsigned = trimmed.strip_prefix(['-', '−']).unwrap_or(trimmed);
        let (numerator, denominator) = match (unsigned.split_once(['/', '⁄']), unsigned.split_once('.')) {
            (Some((numerator, denominator)), _) => (numerator.trim().to_owned(), denominator.trim().to_owned()),
            (None, Some((whole, places))) => (format!("{whole}{places}"), format!("1{}", "0".repeat(places.len()))),
            (None, None) if ["0", "1"].contains(&unsigned) => (unsigned.to_owned(), "1".to_owned()),
            (None, None) => Default::default(),
        };
        if numerator.len().max(denominator.len()) > MOST_DIGITS {
            refuse!("{} has a number of more than {MOST_DIGITS} digits", quoted(text));
        }
        let whole =
            |digits: &str| digits.parse::<UBig>().ok().filter(|_| digits.bytes().all(|byte| byte.is_ascii_digit()));
        let Some((numerator, denominator)) =
            whole(&numerator).zip(whole(&denominator)).filter(|(_, below)| !below.is_zero())
        else {
            refuse!("{} is not a fraction of a turn, such as 1/3", quoted(text))
        };
        let is_clockwise = unsigned.len() < trimmed.len();
        let numerator = if is_clockwise { &denominator - numerator % &denominator } else { numerator };
        Ok(Self::new(numerator, denominator))
    }
}

impl Display for Angle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.numerator.is_zero() { write!(f, "0") } else { write!(f, "{}/{}", self.numerator, self.denominator) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_angle_is_reduced_and_knows_how_it_doubles() {
        for (typed, reduced, preperiod, period) in [
            ("2/6", "1/3", 0, 2),
            (" 9 / 56 ", "9/56", 3, 3),
            ("-1/7", "6/7", 0, 3),
            ("0.25", "1/4", 2, 1),
            ("1", "0", 0, 1),
            ("7/6", "1/6", 1, 2),
        ] {
            let angle: Angle = typed.parse().unwrap();
            assert_eq!((&*angle.to_string(), angle.preperiod(), angle.period(9)), (reduced, preperiod, Some(period)));
        }
        assert_eq!("1/1019".parse::<Angle>().unwrap().period(1000), None);
        assert_eq!("3/8".parse::<Angle>().unwrap().doublings().take(4).collect::<Vec<_>>(), [0.375, 0.75, 0.5, 0.0]);
        // A bare 120 is far more likely to be degrees than to be zero.
        for text in ["", "1/0", "1/", "a/3", "1/3/5", "1.5/3", "120", "1/-3", "."] {
            assert!(text.parse::<Angle>().is_err(), "{text}");
        }
    }
}
