//! A dash after a label is a minus in `Im - 0.13`, and punctuation in `Zoom - 1e6`.

use super::Scanner;
use crate::interchange::import::pasted::label::{self, Letters, Meaning};
use crate::interchange::import::pasted::leftover::starts_a_number;
use crate::number::written::Cursor;

/// What the dash in `Im - 0.13` is.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Dashes {
    Signs,
    /// The text also has `Re - -0.74`.
    Punctuation,
    /// It has `Zoom - 1e6`, so that the dash could be either.
    Unclear,
}

impl Dashes {
    pub fn of(text: &str) -> Self {
        let labels = text.match_indices(" - ").map(|(at, _)| (text[..at].trim_end(), text[at + 3..].trim_start()));
        let labels = labels.filter(|(before, after)| {
            before.ends_with(|c: char| c.is_alphabetic() || c == ')') && starts_a_number(after)
        });
        let mut dashes = Self::Signs;
        for (before, after) in labels {
            let word = before.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default();
            match label::of(&[word], true, Letters::default()).map(|label| label.meaning) {
                Some(Meaning::Part(..)) if after.starts_with(['-', '+']) => return Self::Punctuation,
                Some(Meaning::Scale(_) | Meaning::Iterations) => dashes = Self::Unclear,
                _ => {}
            }
        }
        dashes
    }
}

impl Scanner<'_> {
    /// Passes the dash in `Zoom - 1e6`, which is no sign. Returns whether there is one.
    pub(super) fn dash(&mut self) -> bool {
        let Some(label) = self.phrase.label(self.letters).filter(|_| !self.phrase.is_assigned && !self.phrase.is_above)
        else {
            return false;
        };
        let has_sign = label.meaning.is_of_a_place() || matches!(label.meaning, Meaning::Rotation { .. });
        let is_punctuation = |ahead: &mut Cursor| {
            let is_spaced = ahead.take("-") && ahead.skip_spaces();
            is_spaced
                && (!has_sign || self.dashes == Dashes::Punctuation || ahead.rest().starts_with(['-', '+', '(', '[']))
        };
        let mut ahead = self.cursor;
        let is_passed = ahead.advance_if(is_punctuation);
        self.cursor = ahead;
        is_passed && self.phrase.assign()
    }
}
