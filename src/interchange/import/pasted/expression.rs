//! A formula that is written out in running text, such as `z → z³ + c`.

use std::ops::Range;

use super::words::List;
use crate::number::Point;

const FUNCTIONS: List =
    List("abs absre absim conj sqr sqrt pow exp log ln sin cos tan sinh cosh tanh re im real imag lambda");
/// What may stand for the power, as in `z^d + c`.
const ANY_POWER: [&str; 4] = ["^d", "^n", "^k", "^m"];

pub(super) struct Written {
    /// Where it is in its line.
    pub span: Range<usize>,
    /// As `--formula` would take it, if it is one that mandel can draw.
    pub text: String,
    /// The number that stands in the place of c, as in `z^2 - 1`.
    pub constant: Option<Point>,
}

/// The formulas in `line`.
pub(super) fn all_in(line: &str) -> Vec<Written> {
    runs_of_mathematics(line).into_iter().filter_map(|run| written(line, run)).collect()
}

/// The longest pieces of `line` that are nothing but variables, numbers, functions, operators and brackets.
fn runs_of_mathematics(line: &str) -> Vec<Range<usize>> {
    let mut runs: Vec<Range<usize>> = vec![];
    let mut is_open = false;
    let mut rest = line;
    while let Some(first) = rest.chars().next() {
        let start = line.len() - rest.len();
        let len = match first {
            _ if first.is_alphabetic() => rest.len() - rest.trim_start_matches(char::is_alphabetic).len(),
            _ => first.len_utf8(),
        };
        let (token, after) = rest.split_at(len);
        rest = after;
        if token == " " {
            continue;
        }
        let is_variable =
            first.is_alphabetic() && (token.chars().count() == 1 || token.chars().all(|c| "zciλ".contains(c)));
        let is_function = FUNCTIONS.has(token) && after.starts_with(['(', ' ', '*']);
        let is_digit = first.is_ascii_digit() || first == '.' && after.starts_with(|c: char| c.is_ascii_digit());
        let is_operator = "+-*/^".contains(first) && !after.starts_with('>');
        let belongs = is_variable || is_function || is_digit || is_operator || "(){}|".contains(first);
        // Two terms with only a space between them are two things.
        let is_parted = line[..start].ends_with(' ') && !is_operator && !")}".contains(first);
        let follows_a_term = |run: &Range<usize>| {
            !line[run.clone()].ends_with(['+', '-', '*', '/', '^', '('])
                && !FUNCTIONS.has(last_word(&line[run.clone()]))
        };
        match runs.last_mut() {
            Some(run) if belongs && is_open && !(is_parted && follows_a_term(run)) => run.end = start + len,
            _ if belongs => runs.push(start..start + len),
            _ => {}
        }
        is_open = belongs;
    }
    runs
}

fn last_word(text: &str) -> &str {
    text.rsplit(|c: char| !c.is_alphabetic()).next().unwrap_or_default()
}

fn written(line: &str, run: Range<usize>) -> Option<Written> {
    let mut text = line[run.clone()].trim_end_matches(['+', '-', '*', '/', ' ']).trim_start_matches(['*', '/', '+']);
    text = text.strip_prefix("- ").unwrap_or(text);
    // Brackets around it, or around the remark that it is in.
    let unclosed = text.matches('(').count() as isize - text.matches(')').count() as isize;
    text = if unclosed > 0 { text.strip_prefix('(').unwrap_or(text) } else { text };
    text = if unclosed < 0 { text.strip_suffix(')').unwrap_or(text) } else { text };
    let has_z = text.split(|c: char| !c.is_alphabetic()).any(|word| word.contains('z'));
    let has_c = text
        .split(|c: char| !c.is_alphabetic())
        .any(|word| word.contains(['c', 'λ']) && !FUNCTIONS.has(word) || word == "lambda");
    let is_compared = line[run.end..].trim_start().starts_with(['<', '>', '≤', '≥']);
    let is_compound = text.contains(['^', '*']) || text.contains('(') && text.len() > "c(z)".len();
    let is_step = has_c && is_compound || text.contains('^') && text.contains(['+', '-']);
    if !has_z || !is_step || is_compared {
        return None;
    }
    let text = ANY_POWER.iter().fold(text.replace('{', "(").replace('}', ")"), |text, power| text.replace(power, "^p"));
    let with_constant = text.find(['+', '-']).filter(|_| !has_c).and_then(|sign| {
        let (step, constant) = text.split_at(sign);
        Some((format!("{step}+ c"), constant.parse().ok()?))
    });
    Some(match with_constant {
        Some((text, constant)) => Written { span: run, text, constant: Some(constant) },
        None => Written { span: run, text, constant: None },
    })
}
