//! What may follow a value. Anything else may have been meant as part of it, so the value is not read at all.

use super::words::{self, JOINING, List, OTHER_UNITS, Role};
use crate::number::written::{Cursor, is_magnitude};

/// These go on with the arithmetic, and would change the number before them.
const ARITHMETIC: List = List("to over plus minus squared cubed percent dozen log log2 log10 ln rad radians turns");
/// These say how sure a number is, and change nothing.
const REMARKS: List = List("approx approximately roughly exactly max maximum units deep");

/// What is left over after a value that ends at `cursor`, if anything is. A value that `is_closed`, as `2 + 3i` and `(2, 3)`
/// are, can have no more to it, so any words may follow.
pub(super) fn after<'a>(cursor: Cursor<'a>, is_closed: bool) -> Option<&'a str> {
    let line = cursor.rest().lines().next().unwrap_or_default();
    (!is_harmless(line, is_closed)).then(|| line.trim())
}

fn is_harmless(line: &str, is_closed: bool) -> bool {
    let rest = line.trim_start();
    let is_spaced = rest.len() < line.len();
    let Some(first) = rest.chars().next() else { return true };
    let beyond = &rest[first.len_utf8()..];
    let is_before_a_digit = beyond.starts_with(|c: char| c.is_ascii_digit());
    match first {
        '"' | '\'' | ')' | ']' | '}' | '>' => !is_before_a_digit && is_harmless(beyond, true),
        ',' if starts_a_number(beyond.trim_start()) => beyond.starts_with(' ') && has_a_word_after(beyond),
        ',' | ';' | '|' | '&' | '!' | '?' | '#' | '@' | '=' | '≈' | '~' | '\\' => true,
        '.' | ':' => !is_before_a_digit,
        // A remark, unless it gives a unit.
        '(' | '[' => {
            let remark = beyond.split([')', ']']).next().unwrap_or_default();
            let changes_it = |word: &str| ARITHMETIC.has(word) && word != "to" || is_magnitude(word);
            let is_own_value = remark.starts_with(|c: char| c.is_ascii_digit());
            is_spaced && (is_own_value || !words::of(remark).any(changes_it))
        }
        '/' if beyond.starts_with(['/', '*']) => true,
        // A dash or a slash between clauses.
        '-' | '/' if is_spaced && beyond.starts_with(' ') && !starts_a_number(beyond.trim_start()) => words::of(beyond)
            .next()
            .is_none_or(|word| word.len() > 2 || JOINING.has(word) || ["re", "im"].contains(&word)),
        '<' => beyond.starts_with(|c: char| c == '/' || c.is_alphabetic()),
        _ if starts_a_number(rest) => is_spaced && is_counted(rest),
        _ if first.is_alphabetic() => is_spaced && starts_another_phrase(rest, is_closed),
        _ => !"+-*/^%±≤".contains(first),
    }
}

pub(super) fn starts_a_number(text: &str) -> bool {
    let unsigned = text.strip_prefix(['-', '+']).unwrap_or(text);
    unsigned.strip_prefix('.').unwrap_or(unsigned).starts_with(|c: char| c.is_ascii_digit())
}

/// The word after the number that `text` starts with.
fn word_after_number(text: &str) -> Option<&str> {
    let is_of_the_number = |c: char| c.is_ascii_digit() || " .,+-*^e".contains(c);
    let number_len = text.len() - text.trim_start_matches(is_of_the_number).len();
    let rest = &text[text[..number_len].trim_end_matches('e').len()..];
    rest.starts_with(char::is_alphabetic).then(|| rest.split(|c: char| !c.is_alphabetic()).next())?
}

/// Whether the number that `text` starts with is a thing of its own, as in `3 hours` and `4K`.
fn has_a_word_after(text: &str) -> bool {
    word_after_number(text).is_some_and(|word| !["i", "j"].contains(&word))
}

/// The same where no comma stands before it, so that the word must be one that is known to be a unit.
fn is_counted(text: &str) -> bool {
    let is_unit = |word: &str| {
        let roles = words::roles(word).unwrap_or_default();
        OTHER_UNITS.has(word) || roles.contains(&Role::Iterations) || ["k", "x"].contains(&word)
    };
    let is_label =
        |word: &str| text.split_once(word).is_some_and(|(_, after)| after.trim_start().starts_with([':', '=']));
    word_after_number(text).is_some_and(|word| is_unit(word) && !is_label(word))
}

/// Whether the words that `text` starts with go on with the sentence, or are the label of the next value.
fn starts_another_phrase(text: &str, is_closed: bool) -> bool {
    let word = words::of(text).next().unwrap_or_default();
    let next = text[word.len()..].trim_start();
    let is_of_a_label = |c: char| c.is_alphanumeric() || " _-.()\"".contains(c);
    let label_len = text.len() - text.trim_start_matches(is_of_a_label).len();
    let is_assigned =
        text[label_len..].starts_with([':', '=', '∈']) && !text[..label_len].split(' ').any(starts_a_number);
    let is_one_word_label = is_assigned && text[..label_len].trim() == word;
    let is_arithmetic =
        is_magnitude(word) || ARITHMETIC.has(word) || word.len() == 1 && next.starts_with(['*', '^', '/', '+']);
    // `1e6 to show the spiral` goes on, but not `10 to 20` or `10 to the sixth`.
    let goes_on_with_to = word == "to" && next.starts_with(char::is_alphabetic) && !next.starts_with("the ");
    if is_arithmetic && !is_one_word_label && !goes_on_with_to {
        return false;
    }
    let is_label = is_assigned || words::roles(word).is_some() && word != "x" || word == "x" && next.contains('.');
    is_closed || is_label || JOINING.has(word) || REMARKS.has(word)
}

/// Whether the value that ends at `cursor` is followed by the unit of something that is no part of a location.
pub(super) fn has_another_unit(mut cursor: Cursor) -> bool {
    cursor.skip_spaces();
    cursor.take("-");
    let word = cursor.take_letters();
    cursor.skip_spaces();
    let is_label = cursor.rest().starts_with([':', '=', '_']) || cursor.is_at_digit();
    (OTHER_UNITS.has(word) || word == "per") && !is_label
}
