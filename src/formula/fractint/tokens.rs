//! From the statements of a formula to its tokens.

use super::functions::Builtin;
use crate::number::{Decimal, Point};
use crate::system::error::{Result, quoted, refuse};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Operator {
    Power,
    Times,
    Over,
    Plus,
    Minus,
    Below,
    AtMost,
    Above,
    AtLeast,
    Equal,
    Unequal,
    And,
    Or,
}

#[derive(Clone, PartialEq)]
pub(super) enum Token<'a> {
    /// Its spelling as far as Fractint looks, and its value.
    Number(&'a str, Point),
    Name(&'a str),
    /// A name, and the bracket after it.
    Call(Builtin),
    Operator(Operator),
    Assign,
    Open,
    Close,
    Bar,
}

/// The longer of two that start alike comes first.
const SIGNS: [(&str, Token); 17] = [
    ("<=", Token::Operator(Operator::AtMost)),
    (">=", Token::Operator(Operator::AtLeast)),
    ("==", Token::Operator(Operator::Equal)),
    ("!=", Token::Operator(Operator::Unequal)),
    ("&&", Token::Operator(Operator::And)),
    ("||", Token::Operator(Operator::Or)),
    ("<", Token::Operator(Operator::Below)),
    (">", Token::Operator(Operator::Above)),
    ("^", Token::Operator(Operator::Power)),
    ("*", Token::Operator(Operator::Times)),
    ("/", Token::Operator(Operator::Over)),
    ("+", Token::Operator(Operator::Plus)),
    ("-", Token::Operator(Operator::Minus)),
    ("=", Token::Assign),
    ("(", Token::Open),
    (")", Token::Close),
    ("|", Token::Bar),
];

fn word_len(text: &str) -> usize {
    text.find(|c: char| !c.is_ascii_alphanumeric() && c != '_' && c != '.').unwrap_or(text.len())
}

/// The number that `text` starts with, with any sign of its exponent, and its length.
fn number(text: &str) -> Option<(Decimal, usize)> {
    const LONGEST_EXPONENT: usize = 4;
    let len = word_len(text);
    let has_signed_exponent = text[..len].ends_with('e') && text[len..].starts_with(['+', '-']);
    let len = if has_signed_exponent { len + 1 + word_len(&text[len + 1..]) } else { len };
    let (digits, exponent) = text[..len].split_once('e').unwrap_or((&text[..len], ""));
    let is_plain = digits.bytes().all(|byte| byte.is_ascii_digit() || byte == b'.');
    (is_plain && exponent.trim_start_matches(['+', '-', '0']).len() <= LONGEST_EXPONENT).then_some(())?;
    // A point by itself is zero.
    Some((if digits == "." { Decimal::default() } else { text[..len].parse().ok()? }, len))
}

/// The `RE,IM` that `text` starts with, if a closing bracket follows, and its length. The first sign is not a part of it.
fn pair(text: &str) -> Option<(Point, usize)> {
    let (re, len) = number(text)?;
    let rest = text[len..].strip_prefix(',')?;
    let unsigned = rest.strip_prefix('-').unwrap_or(rest);
    let (im, im_len) = number(unsigned)?;
    let im = if unsigned.len() < rest.len() { -&im } else { im };
    unsigned[im_len..].starts_with(')').then(|| (Point { re, im }, text.len() - unsigned.len() + im_len))
}

/// Splits a section at the commas that are not those of a complex number.
pub(super) fn statements(section: &str) -> Vec<&str> {
    let mut statements = vec![];
    let mut start = 0;
    for (at, _) in section.match_indices(',') {
        let inner = section[start..at].rfind('(').map(|open| &section[start + open + 1..]);
        let unsigned = inner.map(|inner| inner.strip_prefix('-').unwrap_or(inner));
        if unsigned.and_then(|text| Some(section.len() - text.len() + pair(text)?.1)).is_none_or(|end| end < at) {
            statements.push(&section[start..at]);
            start = at + 1;
        }
    }
    statements.push(&section[start..]);
    statements.retain(|statement| !statement.is_empty());
    statements
}

pub(super) fn of(statement: &str) -> Result<Vec<Token<'_>>> {
    let mut tokens = vec![];
    let mut rest = statement;
    while !rest.is_empty() {
        let (token, len) = first_of(rest)?;
        tokens.push(token);
        rest = &rest[len..];
    }
    Ok(tokens)
}

fn first_of(text: &str) -> Result<(Token<'_>, usize)> {
    if let Some((sign, token)) = SIGNS.into_iter().find(|(sign, _)| text.starts_with(sign)) {
        return Ok((token, sign.len()));
    }
    let word = &text[..word_len(text)];
    if word.starts_with(|first: char| first.is_ascii_digit() || first == '.') {
        if let Some((point, len)) = pair(text) {
            return Ok((Token::Number(&text[..len], point), len));
        }
        // The sign of an exponent and what follows are read again, as a term of their own. So 1e-1 is −0.9.
        let Some((re, _)) = number(text) else { refuse!("{} is no number", quoted(word)) };
        return Ok((Token::Number(word, Point { re, im: Decimal::default() }), word.len()));
    }
    if word.is_empty() || word.contains('.') {
        let odd = if word.is_empty() { &text[..1] } else { word };
        refuse!("{} has no meaning in a formula", quoted(odd));
    }
    match (Builtin::callable(word), text[word.len()..].starts_with('(')) {
        (Some(function), true) => Ok((Token::Call(function), word.len() + 1)),
        (None, true) => refuse!("{} is none of Fractint's functions", quoted(word)),
        // A formula that is older than a function may have a variable of its name.
        (_, false) => Ok((Token::Name(word), word.len())),
    }
}
