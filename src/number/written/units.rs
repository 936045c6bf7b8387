//! Numbers with a word after them: `2.5 million`, `1000x`, `0.5 rad`.

use super::cursor::{Cursor, Read};
use super::literal::Notation;
use super::magnitudes::MAGNITUDES;
use crate::number::Decimal;

impl Cursor<'_> {
    /// A number, and any words such as `million` after it.
    pub fn amount(&mut self, notation: Notation) -> Read<Decimal> {
        /// As in `two hundred thousand million`.
        const MOST_WORDS: usize = 4;
        let mut amount = self.real(notation)?;
        for _ in 0..MOST_WORDS {
            let Some(&(_, exponent)) = MAGNITUDES.iter().find(|(word, _)| self.take_word(&[word])) else { break };
            amount = &amount * &Decimal::new(1, exponent);
        }
        Ok(amount)
    }

    /// An amount, perhaps as `1000x`, `×1000`, or the `e100` of a video's title.
    pub fn magnification(&mut self) -> Read<Decimal> {
        let is_exponent_alone = { *self }.advance_if(|ahead| {
            let is_e = ahead.take("e");
            ahead.take("+");
            is_e && ahead.is_at_digit()
        });
        if is_exponent_alone {
            return self.exponent();
        }
        if self.take_any(&["x", "*"]).is_some() {
            self.skip_spaces();
            return self.amount(Notation::Amount);
        }
        let amount = self.amount(Notation::Amount)?;
        self.advance_if(|ahead| {
            let is_times = ahead.take_word(&["x", "times", "fold"]) || ahead.take_spaced("*") || ahead.take("-fold");
            // `x = 0.1` may come next, and `1920x1080` is no zoom.
            is_times && !ahead.is_at_digit() && !{ *ahead }.take_spaced("=") && !{ *ahead }.take_spaced(":")
        });
        Ok(amount)
    }

    /// An angle. It is in radians if it says so, or has π in it.
    pub fn degrees(&mut self) -> Read<Decimal> {
        let value = self.product(Notation::Amount)?;
        let number = value.to_real()?;
        if self.take_spaced("°") || self.take_word(&["deg", "degs", "degree", "degrees"]) {
            return Ok(number);
        }
        if self.take_word(&["rad", "rads", "radian", "radians"]) || value.has_pi {
            let degrees = number.to_f64().to_degrees().clamp(-1e300, 1e300);
            // The last digits are those of rounding, and would make π/4 a little more than 45.
            return Ok(Decimal::from_f64(degrees).significant(15));
        }
        Ok(number)
    }
}
