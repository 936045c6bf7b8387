//! From text as it was pasted to plain lines. Every line keeps its number, so that it can be shown as it was.

use super::table;
use crate::number::written::{plain, split_camel_case};
use crate::system::error::Result;

/// How z(n) and z(n+1) are written.
const SUBSCRIPTED: [&str; 14] = [
    "z_{n+1}",
    "z_(n+1)",
    "z_n+1",
    "z(n+1)",
    "z[n+1]",
    "zₙ₊₁",
    "zn+1",
    "z_{n}",
    "z_{k+1}",
    "z_k",
    "z_n",
    "z(n)",
    "z[n]",
    "zₙ",
];

/// What becomes of a web address.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Addresses {
    Dropped,
    /// What follows the page's name is kept, as labels and values.
    Read,
}

pub(super) struct Tidied<'a> {
    /// The lines as they were pasted, less their bullets and their numbering.
    pub lines: Vec<&'a str>,
    /// The same as [`plain`] text, with a label before each cell of a table.
    pub text: String,
}

impl<'a> Tidied<'a> {
    pub fn new(source: &'a str, addresses: Addresses) -> Result<Self> {
        let lines = without_markers(source.lines().collect());
        let mut tidied: Vec<_> = lines.iter().map(|line| tidy_line(line, addresses)).collect();
        table::label_cells(&mut tidied)?;
        Ok(Self { lines, text: tidied.join("\n") })
    }
}

/// `text` without a terminal's colour codes, and with the fences of a block of code as empty lines.
pub(in crate::interchange::import) fn without_markup(text: &str) -> String {
    let mut pieces = text.split("\x1b[");
    let first = pieces.next().unwrap_or_default().to_owned();
    let plain = pieces.fold(first, |plain, piece| plain + piece.split_once('m').map_or(piece, |(_, rest)| rest));
    let is_fence =
        |line: &str| line.trim().strip_prefix("```").is_some_and(|rest| rest.chars().all(char::is_alphabetic));
    plain.split_inclusive('\n').map(|line| if is_fence(line) { "\n" } else { line }).collect()
}

/// Takes off the signs of a quotation or a comment, bullets, and numbering.
fn without_markers(lines: Vec<&str>) -> Vec<&str> {
    let is_marker = |c: char| c.is_whitespace() || ">•◦▪‣".contains(c);
    let lines: Vec<_> = lines.into_iter().map(|line| line.trim_start_matches(is_marker).trim_end()).collect();
    let numbers: Vec<_> = lines.iter().map(|line| numbered(line)).collect();
    // With no mark after it, a number is a line's own only if a line nearby, on which words follow it, is numbered in step.
    let is_in_sequence = |index: usize, number: u32| {
        const NEARBY: usize = 8;
        let is_in_step = |other: usize| {
            let line = numbers
                .get(other)
                .copied()
                .flatten()
                .filter(|line| !line.rest.starts_with(|c: char| c.is_ascii_digit()));
            line.is_some_and(|line| other != index && line.number as usize + index == number as usize + other)
        };
        (index.saturating_sub(NEARBY)..=index + NEARBY).any(is_in_step)
    };
    let bare = lines.iter().enumerate().map(|(index, &line)| match numbers[index] {
        Some(Numbered { number, is_marked, rest }) if is_marked || is_in_sequence(index, number) => rest,
        _ => line,
    });
    bare.map(without_bullet).collect()
}

#[derive(Clone, Copy)]
struct Numbered<'a> {
    number: u32,
    /// Whether it is written as `1.`, `1)`, `(1)` or `#1`.
    is_marked: bool,
    rest: &'a str,
}

fn numbered(line: &str) -> Option<Numbered<'_>> {
    let (head, rest) = line.split_once(char::is_whitespace)?;
    let digits = head.trim_start_matches(['(', '[', '#']).trim_end_matches(['.', ')', ']', ':']);
    let number = digits.parse().ok().filter(|&number| number < 1000 && !digits.starts_with('+'))?;
    let rest = rest.trim_start();
    let is_marked = digits.len() < head.len() && digits.len() <= 2;
    Some(Numbered { number, is_marked, rest })
}

/// A dash before a digit stays, since it may be a sign.
fn without_bullet(line: &str) -> &str {
    let Some((bullet, rest)) = line.split_once(' ') else { return line };
    let is_before_a_number = rest.trim_start().starts_with(|c: char| c.is_ascii_digit() || c == '.');
    let is_bullet = ["*", "//", "#", "##", "###", ";"].contains(&bullet)
        || ["-", "–", "+"].contains(&bullet) && !is_before_a_number;
    if is_bullet { rest.trim_start() } else { line }
}

fn tidy_line(line: &str, addresses: Addresses) -> String {
    // The sign of a copyright is no label.
    let notice = line.strip_prefix("(c) ").or(line.strip_prefix("(C) ")).filter(|rest| !rest.starts_with([':', '=']));
    let line = notice.unwrap_or(line);
    let words: String = line.split_inclusive([' ', '\t']).map(|word| tidy_word(word, addresses)).collect();
    // A long dash between spaces is never a sign.
    let line = without_bold(&words).replace(" — ", " : ").replace('`', " ").replace("z\u{304}", "conj(z)");
    let line = plain(&split_camel_case(&line)).replace("\\bar{z}", "conj(z)").replace("\\overline{z}", "conj(z)");
    SUBSCRIPTED.iter().fold(line, |line, written| replace_word(&line, written, "z"))
}

/// Addresses, hashtags and handles say nothing of the picture, and have digits and names in them.
fn tidy_word(word: &str, addresses: Addresses) -> String {
    let is_mail = word.split_once('@').is_some_and(|(before, after)| {
        let is_handle = before.is_empty() && after.starts_with(char::is_alphabetic);
        is_handle
            || after.contains('.')
                && after.trim_end_matches(|c: char| !c.is_alphanumeric()).ends_with(char::is_alphabetic)
    });
    let is_tag = word.strip_prefix('#').is_some_and(|tag| !tag.trim().is_empty() && !tag.contains('='));
    let address = word.split_once("://").or_else(|| word.strip_prefix("www.").map(|address| ("", address)));
    let has_query = word.contains('=') && word.starts_with(['?', '#']);
    let Some((before, address)) = address.or(has_query.then_some(("", word))) else {
        return if is_mail || is_tag { "; ".into() } else { word.into() };
    };
    let mut tidied = before.trim_end_matches(char::is_alphabetic).to_owned() + "; ";
    if addresses == Addresses::Read {
        let query = address.trim_end().split_once(['?', '#']).map_or("", |(_, query)| query);
        let query = query.replace('+', "%2B").replace('#', "&");
        let pairs = form_urlencoded::parse(query.as_bytes()).map(|(name, text)| format!("{name}={text}; "));
        tidied.extend(pairs.map(|pair| pair.replace('\n', " ")));
    }
    tidied
}

/// Takes out Markdown's `**`, but not Python's, which stands between a base and an exponent.
fn without_bold(line: &str) -> String {
    let mut pieces = line.split("**");
    let mut plain = pieces.next().unwrap_or_default().to_owned();
    let mut is_in_bold = false;
    for piece in pieces {
        let is_even = plain.ends_with(' ') == piece.starts_with(' ');
        let has_base = plain.trim_end().ends_with(|c: char| c.is_ascii_digit() || "zZ)".contains(c));
        let has_exponent = piece.trim_start().starts_with(|c: char| c.is_ascii_digit() || "(-".contains(c));
        if has_base && has_exponent && is_even && !(is_in_bold && piece.starts_with(' ')) {
            plain.push('^');
        } else {
            is_in_bold = !is_in_bold;
        }
        plain += piece;
    }
    plain
}

/// Replaces `word` where no letter or digit touches it.
fn replace_word(line: &str, word: &str, new: &str) -> String {
    let mut replaced = String::new();
    let mut rest = line;
    while let Some((before, after)) = rest.split_once(word) {
        let is_whole = !before.ends_with(char::is_alphabetic) && !after.starts_with(char::is_alphanumeric);
        replaced.extend([before, if is_whole { new } else { word }]);
        rest = after;
    }
    replaced + rest
}
