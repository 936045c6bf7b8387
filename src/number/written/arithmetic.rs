//! Signs, brackets, products, fractions and powers: from literals to one complex number.

use super::cursor::{Cursor, Miss, Read, need};
use super::literal::{Notation, raised};
use crate::number::{Decimal, Point};
use crate::system::error::{Error, quoted};

/// log₁₀ of the largest and the smallest value, which are beyond any zoom and any place.
const MOST_DIGITS: f64 = 2e6;
const MOST_NESTING: u8 = 8;
const MOST_FACTORS: usize = 8;
const PI: &str = "3.1415926535897932384626433832795028841972";

/// A complex number with the parts that were written: `0i` has an imaginary part and no real one.
#[derive(Clone, Default)]
pub(super) struct WrittenValue {
    pub re: Option<Decimal>,
    pub im: Option<Decimal>,
    pub has_pi: bool,
}

impl WrittenValue {
    fn real(re: Decimal) -> Self {
        Self { re: Some(re), ..Self::default() }
    }

    fn i() -> Self {
        Self { im: Some(Decimal::new(1, 0)), ..Self::default() }
    }

    fn pi() -> Self {
        Self { has_pi: true, ..Self::real(PI.parse().unwrap_or_default()) }
    }

    pub fn to_real(&self) -> Read<Decimal> {
        self.re.clone().filter(|_| self.im.is_none()).ok_or(Miss::NoValue)
    }

    /// As an imaginary part, which may be written with its i or without.
    pub fn to_imaginary(&self) -> Read<Decimal> {
        self.re.clone().xor(self.im.clone()).ok_or(Miss::NoValue)
    }

    pub fn to_point(&self) -> Point {
        Point { re: self.re.clone().unwrap_or_default(), im: self.im.clone().unwrap_or_default() }
    }

    fn map(&self, change: impl Fn(&Decimal) -> Decimal) -> Self {
        Self { re: self.re.as_ref().map(&change), im: self.im.as_ref().map(&change), ..*self }
    }

    /// At least one of the two must be real, since nobody writes a place as a product of complex numbers.
    fn times(&self, other: &Self) -> Read<Self> {
        let product = match self.to_real() {
            Ok(factor) => other.map(|part| part * &factor),
            Err(_) => other.to_real().map(|factor| self.map(|part| part * &factor))?,
        };
        Ok(Self { has_pi: self.has_pi || other.has_pi, ..product })
    }
}

impl Cursor<'_> {
    pub fn real(&mut self, notation: Notation) -> Read<Decimal> {
        self.product(notation)?.to_real()
    }

    /// An imaginary part, with its i or without.
    pub fn imaginary(&mut self) -> Read<Decimal> {
        self.product(Notation::Coordinate)?.to_imaginary()
    }

    /// A real term, an imaginary one, or one of each in either order.
    pub(super) fn sum(&mut self, notation: Notation) -> Read<WrittenValue> {
        let first = self.product(notation)?;
        let sum = self.attempt(|ahead| {
            ahead.skip_blanks();
            let sign = ahead.take_any(&["+", "-"]).ok_or(Miss::NoValue)?;
            ahead.skip_blanks();
            let is_doubled = ahead.take("+") || (sign == "-" && ahead.take("-"));
            need(!is_doubled)?;
            let second = ahead.product(notation)?;
            let second = if sign == "-" { second.map(|part| -part) } else { second };
            let has_pi = first.has_pi || second.has_pi;
            match (&first.re, &first.im, second.re, second.im) {
                (Some(_), None, None, im @ Some(_)) => Ok(WrittenValue { re: first.re.clone(), im, has_pi }),
                (None, Some(_), re @ Some(_), None) => Ok(WrittenValue { re, im: first.im.clone(), has_pi }),
                _ => Err(Miss::NoValue),
            }
        })?;
        Ok(sum.unwrap_or(first))
    }

    pub(super) fn product(&mut self, notation: Notation) -> Read<WrittenValue> {
        let start = self.at;
        let is_negative = self.minus();
        let mut value = self.power(notation)?;
        for _ in 0..MOST_FACTORS {
            let Some(product) = self.attempt(|ahead| ahead.next_factor(&value, start, notation))? else { break };
            value = product;
        }
        let is_in_range = |part: &Decimal| part.is_zero() || part.to_wide().log10().abs() <= MOST_DIGITS;
        if !value.re.iter().chain(&value.im).all(is_in_range) {
            return Err(self.out_of_range(start));
        }
        Ok(if is_negative { value.map(|part| -part) } else { value })
    }

    fn out_of_range(&self, start: usize) -> Miss {
        Miss::Refused(Error::input(format_args!("{} is out of range", quoted(self.since(start)))))
    }

    /// Passes any sign, which a line end may part from its number. Returns whether it is a minus.
    fn minus(&mut self) -> bool {
        let sign = self.take_any(&["+", "-"]);
        if sign.is_some() {
            self.skip_spaces();
            self.take_any(&["\\\n", "\n"]);
            self.skip_spaces();
        }
        sign == Some("-")
    }

    /// `value`, which was read from the place `start` on, times or over what comes next.
    fn next_factor(&mut self, value: &WrittenValue, start: usize, notation: Notation) -> Read<WrittenValue> {
        let before = self.since(start);
        if notation.is_on_the_plane() && self.imaginary_unit() {
            return value.times(&WrittenValue::i());
        }
        if self.take_word(&["pi"]) {
            return value.times(&WrittenValue::pi());
        }
        let is_spaced = self.skip_spaces();
        let operator = self.take_any(&["*", "x", "/"]);
        let is_evenly_spaced = self.skip_spaces() == is_spaced;
        let after = self.at;
        let factor = match operator {
            // `i0.25`. In `i 500 iterations` the number is not its factor.
            None if before.ends_with('i') && value.im.is_some() => {
                let factor = self.power(notation)?;
                need(!is_spaced || self.since(after).contains('.'))?;
                return value.times(&factor);
            }
            None => return Err(Miss::NoValue),
            Some("/") => return self.quotient(value, before, notation),
            Some(_) => self.power(notation)?,
        };
        // Two plain numbers are no product: they are the sides in `0.04 × 0.03`, or two things in `1000× 500 iterations`.
        let is_power = self.since(after).contains('^') || self.since(after).starts_with("1e");
        let has_symbol = |value: &WrittenValue| value.im.is_some() || value.has_pi;
        let is_sure = has_symbol(&factor) || is_evenly_spaced && (has_symbol(value) || before.contains('^'));
        need(is_power || operator == Some("*") && is_sure)?;
        value.times(&factor)
    }

    /// `value`, which was written as `above`, over what follows. Between coordinates a slash more often parts the two, as in
    /// `-0.75/0.1`. There a fraction has whole numbers, and is neither 0/n nor n/1.
    fn quotient(&mut self, value: &WrittenValue, above: &str, notation: Notation) -> Read<WrittenValue> {
        let start = self.at;
        // In `-3/4,0` the comma is no decimal mark, but in `-0,75/0,1` it is.
        let ends_at_a_comma = notation.is_on_the_plane() && !above.contains(',');
        let divisor = self.power(if ends_at_a_comma { Notation::Listed } else { notation })?.to_real()?;
        need(!divisor.is_zero())?;
        let quotient = value.map(|part| part.over(&divisor, self.digits));
        if notation.is_on_the_plane() && value.im.is_none() {
            let below = self.since(start);
            let dividend = value.to_real()?;
            let is_trivial = divisor == Decimal::new(1, 0) || dividend.is_zero();
            // `3/1,2` may be 3 and 1.2, but a script that writes fractions means 3 and 2.
            let is_before_a_part = { *self }.advance_if(|ahead| ahead.take(",") && ahead.is_at_digit());
            let is_in_doubt = if above.contains(['.', ',']) { !is_trivial } else { is_trivial && is_before_a_part };
            need(!below.contains(['.', ',', 'e']) && (!is_trivial || is_in_doubt))?;
            if is_in_doubt {
                let sign = if above.starts_with('-') { "-" } else { "" };
                let fraction = format_args!("{sign}{}", quotient.to_real()?);
                return Err(Miss::ambiguous(&format!("{above}/{below}"), fraction, format_args!("{above},{below}")));
            }
        }
        Ok(quotient)
    }

    /// The `i`, `j` or `im` after a number, unless it is the label of what follows.
    fn imaginary_unit(&mut self) -> bool {
        self.advance_if(|ahead| {
            let is_spaced = ahead.skip_spaces();
            let word = ahead.take_letters();
            let is_label =
                ahead.rest().trim_start_matches(' ').starts_with([':', '=']) || ahead.rest().starts_with(['\'', '_']);
            !is_label && (["i", "j"].contains(&word) || word == "im" && !is_spaced)
        })
    }

    fn power(&mut self, notation: Notation) -> Read<WrittenValue> {
        let start = self.at;
        let base = self.atom(notation)?;
        if !self.take_spaced("^") {
            return Ok(base);
        }
        self.skip_spaces();
        let is_negative = self.minus();
        // In `2^-3,1` the comma comes before the other part of a point.
        let ends_at_a_comma = matches!(notation, Notation::Paired | Notation::Listed);
        let exponent = self.atom(if ends_at_a_comma { Notation::Listed } else { Notation::Exponent })?.to_real()?;
        self.raise(&base, if is_negative { -&exponent } else { exponent }, start)
    }

    /// Exactly, unless the exponent has a fraction or the result is very long.
    fn raise(&self, base: &WrittenValue, exponent: Decimal, start: usize) -> Read<WrittenValue> {
        /// The most digits that are worked out in full.
        const MOST_EXACT: f64 = 20_000.0;
        let base = base.to_real()?;
        let rounded = base.to_f64();
        let exponent = exponent.to_f64();
        need(rounded.is_normal() && rounded > 0.0)?;
        if !(-MOST_DIGITS..=MOST_DIGITS).contains(&(exponent * rounded.log10())) {
            return Err(self.out_of_range(start));
        }
        let written_digits = base.places() as f64 + rounded.log10().abs() + 1.0;
        Ok(WrittenValue::real(match exponent {
            _ if exponent.fract() != 0.0 => raised(rounded, exponent),
            _ if base == Decimal::new(10, 0) => Decimal::new(1, exponent as i64),
            _ if exponent.abs() * written_digits > MOST_EXACT => raised(rounded, exponent),
            0.0.. => base.pow(exponent as usize),
            _ => Decimal::new(1, 0).over(&base.pow(-exponent as usize), self.digits),
        }))
    }

    fn atom(&mut self, notation: Notation) -> Read<WrittenValue> {
        let start = self.at;
        if self.take_any(&["math.pow(", "math_pow(", "pow("]).is_some() {
            let base = self.within(",", |inner| inner.sum(Notation::Listed))?;
            let exponent = self.within(")", |inner| inner.real(Notation::Listed))?;
            return self.raise(&base, exponent, start);
        }
        for (open, close) in [("(", ")"), ("{", "}")] {
            if self.take(open) {
                return self.within(close, |inner| inner.sum(notation));
            }
        }
        if self.advance_if(|ahead| ahead.take_any(&["math.", "np."]).is_some() && ahead.take_word(&["pi"])) {
            return Ok(WrittenValue::pi());
        }
        match self.take_letters() {
            "" => self.literal(notation).map(WrittenValue::real),
            "pi" => Ok(WrittenValue::pi()),
            "i" | "j" if notation.is_on_the_plane() => Ok(WrittenValue::i()),
            _ => Err(Miss::NoValue),
        }
    }

    /// What `read` gives after an opening bracket, if `close` follows it.
    pub(super) fn within<T>(&mut self, close: &str, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        need(self.nesting < MOST_NESTING)?;
        self.nesting += 1;
        self.skip_blanks();
        let value = read(self)?;
        self.skip_blanks();
        self.nesting -= 1;
        need(self.take(close))?;
        Ok(value)
    }
}
