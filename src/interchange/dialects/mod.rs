//! Formulas as other programs spell them, in both directions. A writer's error is the reason, for a message.

pub(super) mod kalles_hybrid;
pub(super) mod kalles_types;
pub(super) mod opcodes;
#[cfg(test)]
mod tests;
pub(super) mod xaos;

use crate::formula::{DEGREES, Expression, Monomial};
use crate::system::error::{Result, refuse};

/// The first step of `text`, which is in our own spelling.
pub(super) fn step(text: &str, power: u32) -> Result<Expression> {
    Ok(Monomial::new(text, power)?.step(0).expression.clone())
}

/// Refuses a part of a step whose degree is too high already, before products of it with itself fill the memory.
fn within_degree(part: Expression) -> Result<Expression> {
    if part.degree() > *DEGREES.end() {
        refuse!("a step has a degree of {} or more, and the most is {}", part.degree(), DEGREES.end());
    }
    Ok(part)
}

/// `text` in parts, each of letters alone or with none.
fn words(text: &str) -> Vec<&str> {
    let mut rest = text;
    let runs = text.as_bytes().chunk_by(|a, b| a.is_ascii_alphabetic() == b.is_ascii_alphabetic());
    let word = |run: &[u8]| {
        let word;
        (word, rest) = rest.split_at(run.len());
        word
    };
    runs.map(word).collect()
}
