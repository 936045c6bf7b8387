//! The words that lead up to a value, as they are gathered from the text.

use super::label::{self, Letters, PastedLabel};
use super::words::{self, ABBREVIATIONS, LINKING, Role};
use crate::number::written::Cursor;

/// Only the end of a longer clause is kept.
const MOST_WORDS: usize = 16;

/// The words since the last value or punctuation.
#[derive(Default)]
pub(super) struct Phrase<'a> {
    words: Vec<&'a str>,
    /// Where its first word is in the text.
    pub start: usize,
    opens_a_line: bool,
    /// Whether a colon, an equals sign or the like has closed it.
    pub is_assigned: bool,
    /// Whether a line has ended since its last word.
    pub is_above: bool,
    /// How many brackets of its own are open, as in `Re(c)`.
    depth: u32,
}

/// What the next word or sign has done to a phrase.
pub(super) enum PhraseChange {
    /// It goes on, or waits for its value.
    Continues,
    /// It has ended with no value. The cursor has not moved.
    Ends,
}

impl<'a> Phrase<'a> {
    pub fn is_empty(&self) -> bool {
        self.words.is_empty()
    }

    pub fn last_word(&self) -> Option<&'a str> {
        self.words.last().copied()
    }

    pub fn label(&self, letters: Letters) -> Option<PastedLabel> {
        label::of(&self.words, self.is_assigned, letters).filter(|_| self.depth == 0)
    }

    /// Takes in the next word or sign, unless that ends it.
    pub fn advance(&mut self, cursor: &mut Cursor<'a>) -> PhraseChange {
        let mut ahead = *cursor;
        let goes_on = match ahead.peek() {
            Some(first) if first.is_alphabetic() => self.add_word(&mut ahead),
            Some(sign) => {
                ahead.at += sign.len_utf8();
                self.add_sign(sign, ahead) || self.is_empty()
            }
            None => false,
        };
        if !goes_on {
            return PhraseChange::Ends;
        }
        *cursor = ahead;
        PhraseChange::Continues
    }

    fn add_word(&mut self, cursor: &mut Cursor<'a>) -> bool {
        let start = cursor.at;
        let before = cursor.done().trim_end_matches([' ', '\t', '|', '"']);
        let opens_a_line = before.is_empty() || before.ends_with('\n');
        let word = word(cursor);
        if self.is_above || self.is_assigned {
            // `Zoom: about 1e6`.
            return !self.is_above && LINKING.has(word);
        }
        if self.is_empty() {
            self.start = start;
            self.opens_a_line = opens_a_line;
        }
        if self.words.len() == MOST_WORDS {
            self.words.remove(1);
        }
        self.words.push(word);
        true
    }

    /// `after` is just past the `sign`.
    fn add_sign(&mut self, sign: char, after: Cursor) -> bool {
        let rest = after.rest();
        let is_before_a_word = rest.starts_with(char::is_alphabetic);
        let is_open = !self.is_assigned && !self.is_above && !self.is_empty();
        match sign {
            ' ' | '"' | '\'' | '*' | '~' | '\\' => true,
            '\n' => {
                self.is_above = !self.is_empty();
                self.depth == 0 && (self.is_assigned || self.opens_a_line)
            }
            ':' | '=' | '≈' | '∈' | '→' => self.assign(),
            '>' => self.is_assigned,
            '-' if rest.starts_with('>') => self.assign(),
            // The cells of a row: `Zoom | 1e6` and `Zoom,1e6`.
            '|' | '\t' if self.opens_a_line || self.is_assigned => self.assign(),
            '\t' => true,
            ',' | ';' if is_open && self.opens_a_line && super::leftover::starts_a_number(rest) => self.assign(),
            ',' | '/' => is_open && self.is_between_parts(rest),
            '_' | '-' => is_open && is_before_a_word,
            '.' => is_open && (is_before_a_word || self.last_word().is_some_and(|word| ABBREVIATIONS.has(word))),
            '(' | '[' | '{' if is_open && holds_only_words(rest) => {
                self.depth += 1;
                true
            }
            ')' | ']' | '}' => {
                self.depth = self.depth.saturating_sub(1);
                is_open
            }
            _ => false,
        }
    }

    pub fn assign(&mut self) -> bool {
        self.is_assigned = !self.is_empty();
        true
    }

    /// As the comma in `(x, y)` is.
    fn is_between_parts(&self, rest: &str) -> bool {
        let is_part = |word: Option<&str>| {
            matches!(word.and_then(words::roles).as_deref(), Some([.., Role::Real | Role::Imaginary]))
        };
        let next = rest.trim_start().split(|c: char| !c.is_alphabetic()).next();
        is_part(self.last_word()) && is_part(next)
    }
}

/// Whether the bracket before `rest` closes with no value in it.
fn holds_only_words(rest: &str) -> bool {
    let Some((inside, _)) = rest.lines().next().unwrap_or_default().split_once([')', ']', '}']) else { return false };
    !inside.contains([':', '=']) && !inside.split([' ', ',']).any(super::leftover::starts_a_number)
}

/// Passes a word, with the digits of a name such as `x0`, `x_0` or `log10`, but not those of `x0.25` or `zoom500`.
fn word<'a>(cursor: &mut Cursor<'a>) -> &'a str {
    let start = cursor.at;
    let letters = cursor.take_letters();
    if cursor.advance_if(|ahead| ahead.take_any(&["_0", "_{0}"]).is_some() && !ahead.is_at_digit()) {
        return letters;
    }
    let is_before_its_value = matches!(words::roles(letters).as_deref(), Some([Role::Zoom | Role::Iterations]));
    cursor.advance_if(|ahead| {
        let has_digits = !ahead.take_digits().is_empty();
        let has_fraction = { *ahead }.advance_if(|ahead| ahead.take(".") && ahead.is_at_digit());
        has_digits && !has_fraction && !is_before_its_value
    });
    cursor.since(start)
}
