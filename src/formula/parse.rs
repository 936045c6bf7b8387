//! From text to a syntax tree. The grammar is that of any arithmetic; `check` decides what can be drawn.
//!
//! ```text
//! formula = step {";" step}
//! step    = name | sum
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed | power}
//! signed  = {"+" | "-"} power
//! power   = atom ["^" signed]
//! atom    = number | variable | word "(" sum {"," sum} ")" | "(" sum ")"
//! ```

use std::fmt::{self, Display};

use super::MOST_STEPS;
use crate::number::Decimal;
use crate::system::error::{Result, quoted, refuse};

const MOST_NESTING: usize = 32;

/// A place in the text, for a message.
#[derive(Clone, Copy)]
pub(super) struct Place(usize);

impl Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at character {}", self.0 + 1)
    }
}

pub(super) struct Syntax<'a> {
    /// Where it starts.
    pub place: Place,
    pub kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    Number(Decimal),
    /// A variable, or as a whole step, a formula's name.
    Word(&'a str),
    Call(&'a str, Vec<Syntax<'a>>),
    Negative(Box<Syntax<'a>>),
    /// A term that is subtracted is a `Negative`.
    Sum(Vec<Syntax<'a>>),
    /// A divisor is a `Reciprocal`.
    Product(Vec<Syntax<'a>>),
    Reciprocal(Box<Syntax<'a>>),
    Power {
        base: Box<Syntax<'a>>,
        exponent: Box<Syntax<'a>>,
    },
}

/// In lower case, with single spaces, and with ASCII for the signs that a typeset formula is pasted with. It is never
/// longer than `text`.
pub(super) fn tidied(text: &str) -> String {
    let text = text.to_ascii_lowercase().replace(['−', '–'], "-").replace(['·', '×'], "*");
    let text = text.replace("**", "^").replace('²', "^2").replace('³', "^3");
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

/// `text` has been [`tidied`].
pub(super) fn steps(text: &str) -> Result<Vec<Syntax<'_>>> {
    let mut parser = Parser { text: text.strip_suffix(';').unwrap_or(text), at: 0, nesting: 0 };
    let mut steps = vec![parser.step()?];
    while parser.take(';') {
        if steps.len() == MOST_STEPS {
            refuse!("step {} starts {}, and the most is {MOST_STEPS}", MOST_STEPS + 1, parser.place());
        }
        steps.push(parser.step()?);
    }
    if parser.peek().is_some() { parser.expected("an operator, ';' or the end") } else { Ok(steps) }
}

struct Parser<'a> {
    text: &'a str,
    /// All before this is ASCII, so it counts characters as well as bytes.
    at: usize,
    nesting: usize,
}

impl<'a> Parser<'a> {
    fn rest(&mut self) -> &'a str {
        let rest = self.text[self.at..].trim_start();
        self.at = self.text.len() - rest.len();
        rest
    }

    fn peek(&mut self) -> Option<char> {
        self.rest().chars().next()
    }

    fn place(&mut self) -> Place {
        self.rest();
        Place(self.at)
    }

    fn take(&mut self, sign: char) -> bool {
        let is_next = self.peek() == Some(sign);
        self.at += usize::from(is_next);
        is_next
    }

    fn expected<T>(&mut self, what: &str) -> Result<T> {
        match self.peek() {
            Some(found) => refuse!("{} {} should be {what}", quoted(&found.to_string()), self.place()),
            None => refuse!("the text ends {}, where there should be {what}", self.place()),
        }
    }

    fn step(&mut self) -> Result<Syntax<'a>> {
        let place = self.place();
        let whole = self.rest().split(';').next().unwrap_or_default().trim_end();
        // A name may have a hyphen, which is no minus. One letter is a variable.
        let is_name = whole
            .split(['-', '_', ' '])
            .all(|word| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_lowercase()));
        if !is_name {
            return self.sum();
        }
        self.at += whole.len();
        Ok(Syntax { place, kind: Kind::Word(whole) })
    }

    /// One item as it is, or several as one node.
    fn joined(mut items: Vec<Syntax<'a>>, join: fn(Vec<Syntax<'a>>) -> Kind<'a>) -> Syntax<'a> {
        if items.len() == 1 { items.remove(0) } else { Syntax { place: items[0].place, kind: join(items) } }
    }

    fn sum(&mut self) -> Result<Syntax<'a>> {
        let mut terms = vec![self.product()?];
        loop {
            let place = self.place();
            if self.take('+') {
                terms.push(self.product()?);
            } else if self.take('-') {
                terms.push(Syntax { place, kind: Kind::Negative(Box::new(self.product()?)) });
            } else {
                return Ok(Self::joined(terms, Kind::Sum));
            }
        }
    }

    fn product(&mut self) -> Result<Syntax<'a>> {
        let mut factors = vec![self.signed()?];
        loop {
            let place = self.place();
            if self.take('*') {
                factors.push(self.signed()?);
            } else if self.take('/') {
                factors.push(Syntax { place, kind: Kind::Reciprocal(Box::new(self.signed()?)) });
            } else if self.peek().is_some_and(|next| next == '(' || next.is_ascii_lowercase()) {
                factors.push(self.power()?);
            } else {
                return Ok(Self::joined(factors, Kind::Product));
            }
        }
    }

    fn signed(&mut self) -> Result<Syntax<'a>> {
        let place = self.place();
        let mut is_negative = false;
        while let Some(sign @ ('+' | '-')) = self.peek() {
            self.take(sign);
            is_negative ^= sign == '-';
        }
        let power = self.power()?;
        Ok(if is_negative { Syntax { place, kind: Kind::Negative(Box::new(power)) } } else { power })
    }

    fn power(&mut self) -> Result<Syntax<'a>> {
        let base = self.atom()?;
        if !self.take('^') {
            return Ok(base);
        }
        // A tower of powers nests as brackets do, but a plain exponent does not.
        let is_plain =
            !self.rest().trim_start_matches(|next: char| next.is_ascii_alphanumeric() || next == ' ').starts_with('^');
        let is_plain = is_plain && self.peek().is_some_and(|next| next.is_ascii_digit());
        let exponent = if is_plain { self.atom()? } else { self.nested(Self::signed)? };
        Ok(Syntax { place: base.place, kind: Kind::Power { base: Box::new(base), exponent: Box::new(exponent) } })
    }

    fn nested<T>(&mut self, parse: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == MOST_NESTING {
            refuse!("{} the nesting is deeper than {MOST_NESTING}, which is the most", self.place());
        }
        self.nesting += 1;
        let parsed = parse(self);
        self.nesting -= 1;
        parsed
    }

    fn closed<T>(&mut self, inside: T) -> Result<T> {
        if self.take(')') { Ok(inside) } else { self.expected("')'") }
    }

    fn atom(&mut self) -> Result<Syntax<'a>> {
        let place = self.place();
        let kind = match self.peek() {
            Some('(') => {
                self.take('(');
                let inside = self.nested(Self::sum)?;
                return self.closed(inside);
            }
            Some('0'..='9' | '.') => Kind::Number(self.number().parse::<Decimal>().map_err(|error| error.at(place))?),
            Some('a'..='z') => {
                let word = self.run_of(|next| next.is_ascii_alphanumeric() || next == '_');
                // After a variable, a bracket is a factor.
                if word.len() > 1 && self.take('(') {
                    let arguments = self.nested(Self::arguments)?;
                    Kind::Call(word, self.closed(arguments)?)
                } else {
                    Kind::Word(word)
                }
            }
            _ => return self.expected("z, a number, a function or '('"),
        };
        Ok(Syntax { place, kind })
    }

    fn arguments(&mut self) -> Result<Vec<Syntax<'a>>> {
        let mut arguments = vec![self.sum()?];
        while self.take(',') {
            arguments.push(self.sum()?);
        }
        Ok(arguments)
    }

    fn run_of(&mut self, belongs: impl Fn(char) -> bool) -> &'a str {
        let rest = &self.text[self.at..];
        let run = &rest[..rest.find(|next| !belongs(next)).unwrap_or(rest.len())];
        self.at += run.len();
        run
    }

    fn number(&mut self) -> &'a str {
        let start = self.at;
        self.run_of(|next| next.is_ascii_digit() || next == '.');
        let exponent = self.text[self.at..].strip_prefix('e').map(|rest| rest.strip_prefix(['+', '-']).unwrap_or(rest));
        if let Some(digits) = exponent.filter(|digits| digits.starts_with(|next: char| next.is_ascii_digit())) {
            self.at = self.text.len() - digits.len();
            self.run_of(|next| next.is_ascii_digit());
        }
        &self.text[start..self.at]
    }
}
