//! A place in a text, and the small moves that the grammar is made of.

use crate::system::error::{Error, quoted};

/// Why nothing was read.
pub(crate) enum Miss {
    /// What stands here is not of the kind that was asked for. Another kind may be tried.
    NoValue,
    /// It is of that kind, but could mean two things or is out of range.
    Refused(Error),
}

pub(crate) type Read<T> = Result<T, Miss>;

impl Miss {
    /// Its own error, or `otherwise` where it has none.
    pub fn or(self, otherwise: Error) -> Error {
        match self {
            Self::NoValue => otherwise,
            Self::Refused(error) => error,
        }
    }

    pub fn ambiguous(text: &str, one: impl std::fmt::Display, other: impl std::fmt::Display) -> Self {
        Self::Refused(Error::input(format_args!("{} could be {one} or {other}; write the one you mean", quoted(text))))
    }
}

/// The breaks that were passed over within numbers.
#[derive(Clone, Copy, Default)]
pub(crate) struct Breaks {
    /// How many spaces and line ends.
    pub count: u32,
    /// Where the last of them starts.
    pub last: usize,
    /// How many were line ends after a line too short to have been wrapped.
    pub doubtful: u32,
}

/// It is copied to look ahead, and the copy is kept if what follows fits.
#[derive(Clone, Copy)]
pub(crate) struct Cursor<'a> {
    /// As [`plain`](super::plain) gives it.
    pub(super) text: &'a str,
    pub at: usize,
    pub breaks: Breaks,
    /// Whether other things may stand beside the value, so that digits nearby need not be its own.
    pub(super) is_prose: bool,
    /// The significant digits of a fraction that has no end.
    pub(super) digits: i64,
    pub(super) nesting: u8,
}

impl<'a> Cursor<'a> {
    /// At the start of a text that is one value.
    pub(super) fn alone(text: &'a str, digits: i64) -> Self {
        Self { text, at: 0, breaks: Breaks::default(), is_prose: false, digits, nesting: 0 }
    }

    /// At the start of running text.
    pub fn in_prose(text: &'a str, digits: i64) -> Self {
        Self { is_prose: true, ..Self::alone(text, digits) }
    }

    pub fn done(&self) -> &'a str {
        &self.text[..self.at]
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// What has been passed since the place `start`.
    pub fn since(&self, start: usize) -> &'a str {
        &self.text[start..self.at]
    }

    pub fn peek(&self) -> Option<char> {
        self.rest().chars().next()
    }

    pub fn is_at_digit(&self) -> bool {
        self.peek().is_some_and(|c| c.is_ascii_digit())
    }

    /// Passes `sign`, if that is next.
    pub fn take(&mut self, sign: &str) -> bool {
        let is_next = self.rest().starts_with(sign);
        self.at += if is_next { sign.len() } else { 0 };
        is_next
    }

    /// Passes the first of `signs` that is next.
    pub fn take_any(&mut self, signs: &[&'static str]) -> Option<&'static str> {
        signs.iter().copied().find(|sign| self.take(sign))
    }

    pub fn take_while(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let start = self.at;
        self.at = self.text.len() - self.rest().trim_start_matches(belongs).len();
        self.since(start)
    }

    pub fn take_digits(&mut self) -> &'a str {
        self.take_while(|c| c.is_ascii_digit())
    }

    pub fn take_letters(&mut self) -> &'a str {
        self.take_while(char::is_alphabetic)
    }

    /// Passes any spaces and then one of `words`, if all of the next word is that.
    pub fn take_word(&mut self, words: &[&str]) -> bool {
        self.advance_if(|ahead| {
            ahead.skip_spaces();
            words.contains(&ahead.take_letters())
        })
    }

    /// Passes any spaces and then `sign`, if that is next.
    pub fn take_spaced(&mut self, sign: &str) -> bool {
        self.advance_if(|ahead| {
            ahead.skip_spaces();
            ahead.take(sign)
        })
    }

    /// Stays within the line. Returns whether there were any.
    pub fn skip_spaces(&mut self) -> bool {
        !self.take_while(|c| c == ' ' || c == '\t').is_empty()
    }

    /// Spaces and line ends. Returns whether there were any.
    pub fn skip_blanks(&mut self) -> bool {
        !self.take_while(|c| c.is_whitespace() || c == '\\').is_empty()
    }

    /// Makes the `moves` only if they return true.
    pub fn advance_if(&mut self, moves: impl FnOnce(&mut Self) -> bool) -> bool {
        let mut ahead = *self;
        let fits = moves(&mut ahead);
        if fits {
            *self = ahead;
        }
        fits
    }

    /// What `read` gives. Where that finds no value, the cursor stays.
    pub fn attempt<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<Option<T>> {
        let start = *self;
        match read(self) {
            Ok(value) => Ok(Some(value)),
            Err(Miss::NoValue) => {
                *self = start;
                Ok(None)
            }
            Err(refusal) => Err(refusal),
        }
    }
}

/// Misses unless `condition` holds.
pub(super) fn need(condition: bool) -> Read<()> {
    if condition { Ok(()) } else { Err(Miss::NoValue) }
}
