//! The digits of one number: their groups, their decimal mark and their exponent.
//!
//! All the doubt in a pasted number is here, since a comma, a space and a line end can each stand within a number or
//! between two.

use super::cursor::{Cursor, Miss, Read, need};
use super::magnitudes::is_magnitude;
use crate::number::{Decimal, Wide};

/// A fraction with so many places is longer than an f64 prints. Forums and mail break such a number anywhere, and digits that
/// were wrongly joined to it would not move it by its last place.
const LONG: usize = 17;

/// What kind of number is expected, which decides what a comma within it can be.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Notation {
    /// A whole number: a comma parts the thousands.
    Count,
    /// A comma parts the thousands or is the decimal mark.
    Amount,
    /// After `^`. As a count, but a space ends it.
    Exponent,
    /// A coordinate is never in the thousands: a comma is the decimal mark, or parts the groups of a fraction.
    Coordinate,
    /// A coordinate beside another: a comma may only part the groups of a fraction.
    Paired,
    /// A comma ends it.
    Listed,
}

impl Notation {
    /// Whether it may be that of a coordinate.
    pub(super) fn is_on_the_plane(self) -> bool {
        matches!(self, Self::Coordinate | Self::Paired | Self::Listed)
    }
}

impl Cursor<'_> {
    /// A number with no sign.
    pub(super) fn literal(&mut self, notation: Notation) -> Read<Decimal> {
        let start = self.at;
        let mut whole = self.take_digits().to_owned();
        let separator = self.thousands(&mut whole, notation);
        let has_point = separator != Some(".") && self.decimal_point(whole.is_empty());
        need(has_point || !whole.is_empty())?;
        let may_have_comma =
            !has_point && separator != Some(",") && !matches!(notation, Notation::Paired | Notation::Listed);
        let has_comma = may_have_comma && self.advance_if(|ahead| ahead.take(",") && ahead.is_at_digit());
        let fraction = if has_point || has_comma { self.fraction(notation, has_point) } else { String::new() };
        self.ellipsis();
        let power = self.exponent()?;
        let spelled = |digits: String| Ok(&digits.parse::<Decimal>().map_err(Miss::Refused)? * &power);
        let value = spelled(format!("{whole}.{fraction}"))?;
        if has_comma && notation != Notation::Coordinate && whole != "0" && separator.is_none() {
            return Err(Miss::ambiguous(self.since(start), value, spelled(format!("{whole}{fraction}"))?));
        }
        // As C and Java mark a literal's type.
        self.advance_if(|ahead| ahead.is_prose && ["f", "l"].contains(&ahead.take_while(char::is_alphanumeric)));
        Ok(value)
    }

    /// Adds any groups of thousands to the `whole` part, and returns what parted them.
    fn thousands(&mut self, whole: &mut String, notation: Notation) -> Option<&'static str> {
        if notation.is_on_the_plane() || !(1..=3).contains(&whole.len()) || whole.starts_with('0') {
            return None;
        }
        let mut ahead = *self;
        let separator = { ahead }.take_any(&[",", ".", " ", "'"])?;
        let mut groups: Vec<&str> = vec![];
        let mut end = None;
        while ahead.take(separator) {
            let group = ahead.take_digits();
            // India has groups of two before the last.
            match (group.len(), end) {
                (2, None) => groups.push(group),
                (3, _) => {
                    groups.push(group);
                    end = Some(ahead);
                }
                _ => break,
            }
        }
        let end = end?;
        let is_followed_by = |mark: &str| { end }.advance_if(|ahead| ahead.take(mark) && ahead.is_at_digit());
        let is_grouped = match separator {
            " " => notation != Notation::Exponent && !is_followed_by("."),
            _ if groups.len() > 1 => true,
            "," => notation != Notation::Amount || groups[0].ends_with('0') || is_followed_by("."),
            "." => is_followed_by(",") || self.is_prose && notation == Notation::Count && !end.is_at_a_factor(),
            _ => true,
        };
        if !is_grouped {
            return None;
        }
        *whole += &groups.concat();
        self.breaks.count += u32::from(separator == " ");
        self.at = end.at;
        Some(separator)
    }

    /// Whether an exponent, a product or a word such as `million` is next.
    fn is_at_a_factor(mut self) -> bool {
        self.skip_spaces();
        let word = self.take_letters();
        ["e", "d", "x"].contains(&word) || is_magnitude(word) || word.is_empty() && self.take("*")
    }

    /// A point that ends a sentence is none, but that of Python's `0.` is.
    fn decimal_point(&mut self, needs_digits: bool) -> bool {
        self.advance_if(|ahead| {
            let is_point = ahead.take(".");
            let is_within_a_value =
                ahead.rest().starts_with([',', ')', ']', '+', 'j']) || { *ahead }.exponent_digits().is_some();
            is_point && (ahead.is_at_digit() || !needs_digits && is_within_a_value)
        })
    }

    /// The digits after the decimal mark, which may be in groups and go over several lines.
    fn fraction(&mut self, notation: Notation, has_point: bool) -> String {
        let mut digits = self.take_digits().to_owned();
        let group_len = digits.len();
        let may_have_commas =
            has_point && group_len == 3 && matches!(notation, Notation::Coordinate | Notation::Paired);
        let mut last_len = group_len;
        while last_len > 0 {
            let mut ahead = *self;
            let Some(gap) = ahead.gap() else { break };
            let group = ahead.take_digits();
            let starts_another =
                { ahead }.advance_if(|ahead| (ahead.take(".") || !has_point && ahead.take(",")) && ahead.is_at_digit());
            let is_long = digits.len() >= LONG;
            let is_regular = last_len == group_len && group.len() <= group_len && [3, 5, 10].contains(&group_len);
            let goes_on = match gap {
                _ if group.is_empty() || starts_another => false,
                Gap::Comma => may_have_commas && is_regular && (group.len() == 3 || digits.len() > 3),
                Gap::Backslash => true,
                _ if !self.is_prose => true,
                Gap::Space => (is_regular || is_long) && !ahead.is_at_an_exponent_above_zero(),
                Gap::LineEnd if is_long => ahead.ends_a_wrapped_number(group.len()),
                Gap::LineEnd => {
                    notation.is_on_the_plane() && group.len() > 2 && ahead.ends_a_wrapped_number(group.len())
                }
            };
            if !goes_on {
                break;
            }
            ahead.breaks.count += 1;
            ahead.breaks.last = self.at;
            ahead.breaks.doubtful += u32::from(self.is_prose && gap == Gap::LineEnd && !is_long);
            *self = ahead;
            digits += group;
            last_len = group.len();
        }
        digits
    }

    fn gap(&mut self) -> Option<Gap> {
        if self.take(",") {
            return Some(Gap::Comma);
        }
        let has_space = !self.take_while(|c| c == ' ').is_empty();
        let gap = match self.take_any(&["\\\n", "\n"]) {
            None => return has_space.then_some(Gap::Space),
            Some("\n") => Gap::LineEnd,
            Some(_) => Gap::Backslash,
        };
        self.skip_spaces();
        Some(gap)
    }

    /// The groups of a coordinate never end in one, but the zoom after it may.
    fn is_at_an_exponent_above_zero(mut self) -> bool {
        self.take("^") || self.exponent_digits().is_some_and(|exponent| !exponent.starts_with('-'))
    }

    /// Whether the `len` digits just passed, at the head of a line, are the end of a number from the line above. If not they
    /// are something of their own, such as `5000 iterations`, `2.` in a list, or a zoom of `1e6`.
    fn ends_a_wrapped_number(mut self, len: usize) -> bool {
        /// No count, year or size has so many digits.
        const UNMISTAKABLE: usize = 12;
        if len >= UNMISTAKABLE {
            return true;
        }
        if self.exponent_digits().is_some() {
            return len > 3;
        }
        self.take_while(|c| c == ' ' || c.is_ascii_digit());
        self.ellipsis();
        let word = self.take_letters();
        self.take_spaced("(c)");
        self.skip_spaces();
        match (word, self.peek()) {
            ("i" | "j", _) => true,
            ("", None | Some('\n' | '\\' | ';' | '"' | '+')) => true,
            ("", Some(',' | '.' | ')' | ']')) => {
                self.at += 1;
                !self.is_at_digit()
            }
            ("", _) => false,
            (_, next) => len > 2 && matches!(next, Some(':' | '=')),
        }
    }

    /// The dots with which a number trails off.
    fn ellipsis(&mut self) {
        self.take_spaced("...");
    }

    /// The exponent after `e`, or after Fortran's `d`.
    fn exponent_digits(&mut self) -> Option<String> {
        let mut ahead = *self;
        ahead.take(" ");
        let letter = ahead.take_any(&["e", "d"])?;
        if letter == "e" {
            ahead.take(" ");
        }
        let start = ahead.at;
        ahead.take_any(&["+", "-"]);
        if ahead.take_digits().is_empty() {
            return None;
        }
        ahead.advance_if(|ahead| ahead.take(".") && !ahead.take_digits().is_empty());
        *self = ahead;
        Some(self.since(start).into())
    }

    /// The power of ten that any exponent stands for.
    pub(super) fn exponent(&mut self) -> Read<Decimal> {
        let Some(exponent) = self.exponent_digits() else { return Ok(Decimal::new(1, 0)) };
        let whole = exponent.split('.').next().unwrap_or_default();
        let power: Decimal = format!("1e{whole}").parse().map_err(Miss::Refused)?;
        Ok(match exponent.parse::<f64>() {
            Ok(exponent) if exponent.fract() != 0.0 => raised(10.0, exponent),
            _ => power,
        })
    }
}

/// What stands between two runs of digits.
#[derive(Clone, Copy, PartialEq)]
enum Gap {
    Comma,
    Space,
    LineEnd,
    /// A line end that is marked as none.
    Backslash,
}

/// `base`^`exponent`, to the precision of f64.
pub(super) fn raised(base: f64, exponent: f64) -> Decimal {
    Decimal::from_wide(Wide::from_log2(exponent * base.log2()))
}
