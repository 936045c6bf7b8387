//! Values whose label follows them, as in `5000 iterations`.

use super::Scanner;
use crate::interchange::import::pasted::facts::Weight;
use crate::interchange::import::pasted::label::{self, Letters, Meaning, PastedLabel};
use crate::interchange::import::pasted::leftover::starts_a_number;
use crate::interchange::import::pasted::phrase::Phrase;
use crate::interchange::import::pasted::values;
use crate::interchange::import::pasted::words::{JOINING, List};
use crate::number::written::{Cursor, Miss};

impl Scanner<'_> {
    /// Reads a value whose label follows it, as in `5000 iterations`. That wins over a label `before` it.
    pub(super) fn with_words_after(&mut self, before: Option<PastedLabel>) -> bool {
        let start = self.cursor;
        let mut number = start;
        if let Err(Miss::NoValue) = number.magnification() {
            return false;
        }
        let Some((label, end)) = words_after(number, self.letters) else { return false };
        let is_next_label = starts_a_number(
            end.rest().trim_start_matches([' ', '\t']).trim_start_matches("of ").trim_start_matches(['(', '[']),
        );
        let next_has_its_own = || {
            let mut next = end;
            next.skip_spaces();
            next.magnification().is_ok() && words_after(next, self.letters).is_some()
        };
        let mut read = start;
        let is_taken = !is_next_label || before.is_none() && next_has_its_own();
        let is_split =
            before.is_some_and(|before| before.meaning != label.meaning) && number.breaks.count > start.breaks.count;
        if !is_taken || is_split {
            return false;
        }
        let weight =
            if self.phrase.is_empty() || before.is_some() { label.weight } else { label.weight.min(Weight::Mentioned) };
        let is_foreign = before.is_none() && self.phrase.is_assigned && !self.phrase.is_above;
        match values::read(label, &mut read) {
            Ok(Some(value)) if !is_foreign && !value.is_far() && words_after(read, self.letters).is_some() => {
                self.phrase = Phrase::default();
                self.accept(value, PastedLabel { weight, ..label }, end)
            }
            Err(Miss::Refused(error)) if label.meaning != Meaning::VagueScale => {
                self.note_fault(
                    values::slot_of(label.meaning),
                    (error.to_string(), Weight::Doubtful),
                    start.at..end.at,
                );
                false
            }
            _ => false,
        }
    }
}

/// The label that follows the number before `cursor`, and where it ends.
pub(super) fn words_after(mut cursor: Cursor, letters: Letters) -> Option<(PastedLabel, Cursor)> {
    /// These follow a number as its unit. Others, such as "radius", are more likely the label of the next.
    const UNITS: List = List("iterations iters iter its zoom magnification zooms doublings real imaginary imag wide");
    let mut phrase = vec![];
    let mut is_in_a_sentence = false;
    loop {
        let mut ahead = cursor;
        ahead.skip_spaces();
        let word = ahead.take_letters();
        if word.is_empty() || JOINING.has(word) || word == "of" {
            is_in_a_sentence |= !word.is_empty();
            break;
        }
        phrase.push(word);
        cursor = ahead;
    }
    let is_assigned = cursor.rest().trim_start_matches([' ', '"']).starts_with([':', '=', '_', '/']);
    let label = label::of(&phrase, false, letters).filter(|label| label.weight >= Weight::Mentioned)?;
    let weight = if is_in_a_sentence { Weight::Mentioned } else { label.weight };
    (phrase.iter().any(|word| UNITS.has(word)) && !is_assigned).then_some((PastedLabel { weight, ..label }, cursor))
}
