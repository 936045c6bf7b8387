//! From text to a syntax tree. The grammar is that of any arithmetic.
//!
//! ```text
//! formula = step {";" step}
//! step    = name | ["z =" | "z ->"] sum
//! sum     = product {("+" | "-") product}
//! product = signed {("*" | "/") signed | power}
//! signed  = {"+" | "-"} power
//! power   = atom ["^" signed]
//! atom    = number ["i"] | word | function "(" sum ")" | "(" sum ")"
//! ```

use std::fmt::{self, Display};

use super::names::{self, Named};
use crate::number::Decimal;
use crate::system::error::{Result, quoted, refuse, suggestion};

pub(crate) const MOST_STEPS: usize = 64;
const MOST_BYTES: usize = 4096;
const MOST_NESTING: usize = 32;

/// A place in the text, for a message.
#[derive(Clone, Copy)]
pub(super) struct TextPlace(usize);

impl Display for TextPlace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "at character {}", self.0 + 1)
    }
}

pub(super) struct Syntax<'a> {
    /// Where it starts.
    pub place: TextPlace,
    pub kind: SyntaxKind<'a>,
}

impl Syntax<'_> {
    pub fn has_word(&self, word: &str) -> bool {
        match &self.kind {
            SyntaxKind::Number(_) => false,
            SyntaxKind::Word(own) => *own == word,
            SyntaxKind::Call(_, inner) | SyntaxKind::Negative(inner) | SyntaxKind::Reciprocal(inner) => {
                inner.has_word(word)
            }
            SyntaxKind::Sum(parts) | SyntaxKind::Product(parts) => parts.iter().any(|part| part.has_word(word)),
            SyntaxKind::Power { base, exponent } => base.has_word(word) || exponent.has_word(word),
        }
    }
}

pub(super) struct ParsedStep<'a> {
    /// For a name, that of what it stands for.
    pub syntax: Syntax<'a>,
    pub named: Option<&'static Named>,
    /// It starts with `z =`.
    pub is_assigned: bool,
}

pub(super) enum SyntaxKind<'a> {
    Number(Decimal),
    /// A variable or a constant.
    Word(&'a str),
    Call(&'a str, Box<Syntax<'a>>),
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
pub(super) fn tidied(text: &str) -> Result<String> {
    if text.len() > MOST_BYTES {
        refuse!("the formula has {} bytes, and the most is {MOST_BYTES} (4 KiB)", text.len());
    }
    let text = text.to_ascii_lowercase().replace(['−', '–'], "-").replace(['·', '×'], "*");
    let text = text.replace("**", "^").replace('²', "^2").replace('³', "^3");
    let text = text.replace(['→', '↦'], "->").replace('π', "pi");
    Ok(text.split_whitespace().collect::<Vec<_>>().join(" "))
}

/// One value, such as a start. `text` has been [`tidied`].
pub(super) fn expression(text: &str) -> Result<Syntax<'_>> {
    let mut parser = Parser { text, at: 0, nesting: 0 };
    let syntax = parser.sum()?;
    if parser.peek().is_some() { parser.expected("an operator or the end") } else { Ok(syntax) }
}

/// `text` has been [`tidied`].
pub(super) fn steps(text: &str) -> Result<Vec<ParsedStep<'_>>> {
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

pub(super) fn is_of_a_word(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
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

    fn place(&mut self) -> TextPlace {
        self.rest();
        TextPlace(self.at)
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

    fn step(&mut self) -> Result<ParsedStep<'a>> {
        let place = self.place();
        let whole = self.rest().split(';').next().unwrap_or_default().trim_end();
        if let Some(named) = names::find(whole) {
            self.at += whole.len();
            return Ok(ParsedStep { syntax: expression(named.step)?, named: Some(named), is_assigned: false });
        }
        // A name may have a hyphen, which is no minus. One letter is a variable.
        let is_word = |word: &str| word.len() > 1 && word.bytes().all(|byte| byte.is_ascii_lowercase());
        if whole.split(['-', '_', ' ']).all(|word| is_word(word) && !names::VALUES.contains(&word)) {
            refuse!(
                "unknown name {} {place}{} The names are {}; or type a step, such as z^3 - z + c",
                quoted(whole),
                suggestion(whole, names::all()).or("."),
                names::all().collect::<Vec<_>>().join(", ")
            );
        }
        let after_z = whole.strip_prefix('z').map(str::trim_start);
        let assigned = after_z.and_then(|rest| rest.strip_prefix('=').or(rest.strip_prefix("->")));
        self.at += assigned.map_or(0, |rest| whole.len() - rest.len());
        Ok(ParsedStep { syntax: self.sum()?, named: None, is_assigned: assigned.is_some() })
    }

    /// One item as it is, or several as one node.
    fn joined(mut items: Vec<Syntax<'a>>, join: fn(Vec<Syntax<'a>>) -> SyntaxKind<'a>) -> Syntax<'a> {
        if items.len() == 1 { items.remove(0) } else { Syntax { place: items[0].place, kind: join(items) } }
    }

    fn sum(&mut self) -> Result<Syntax<'a>> {
        let mut terms = vec![self.product()?];
        loop {
            let place = self.place();
            if self.take('+') {
                terms.push(self.product()?);
            } else if self.take('-') {
                terms.push(Syntax { place, kind: SyntaxKind::Negative(Box::new(self.product()?)) });
            } else {
                return Ok(Self::joined(terms, SyntaxKind::Sum));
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
                factors.push(Syntax { place, kind: SyntaxKind::Reciprocal(Box::new(self.signed()?)) });
            } else if self.peek().is_some_and(|next| next == '(' || next.is_ascii_lowercase()) {
                if let Some(SyntaxKind::Reciprocal(_)) = factors.last().map(|last| &last.kind) {
                    refuse!(
                        "the factor {place} could be above or below the '/'; put brackets around the divisor, or '*' before it"
                    );
                }
                factors.push(self.power()?);
            } else {
                return Ok(Self::joined(factors, SyntaxKind::Product));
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
        Ok(if is_negative { Syntax { place, kind: SyntaxKind::Negative(Box::new(power)) } } else { power })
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
        let exponent = if is_plain { self.plain_exponent()? } else { self.nested(Self::signed)? };
        Ok(Syntax { place: base.place, kind: SyntaxKind::Power { base: Box::new(base), exponent: Box::new(exponent) } })
    }

    /// After a whole power an i is a factor, as in z^2i + c.
    fn plain_exponent(&mut self) -> Result<Syntax<'a>> {
        let number = self.real()?;
        Ok(if matches!(&number.kind, SyntaxKind::Number(value) if value.places() == 0) {
            number
        } else {
            self.with_its_i(number)
        })
    }

    fn real(&mut self) -> Result<Syntax<'a>> {
        let place = self.place();
        Ok(Syntax {
            place,
            kind: SyntaxKind::Number(self.number().parse::<Decimal>().map_err(|error| error.at(place))?),
        })
    }

    /// An i that touches a `number` is a part of it.
    fn with_its_i(&mut self, number: Syntax<'a>) -> Syntax<'a> {
        let goes_on = |rest: &str| rest.trim_start().starts_with('^') || rest.starts_with(is_of_a_word);
        if self.text[self.at..].strip_prefix('i').is_none_or(goes_on) {
            return number;
        }
        let unit = Syntax { place: TextPlace(self.at), kind: SyntaxKind::Word("i") };
        self.at += 1;
        Self::joined(vec![number, unit], SyntaxKind::Product)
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
            Some('0'..='9' | '.') => return self.real().map(|number| self.with_its_i(number)),
            Some('a'..='z') => {
                let word = self.run_of(is_of_a_word);
                // After a variable, a bracket is a factor.
                if names::FUNCTIONS.contains(&word) {
                    if !self.take('(') {
                        return self.expected(&format!("'(', as in {word}(z)"));
                    }
                    let argument = self.nested(Self::sum)?;
                    SyntaxKind::Call(word, Box::new(self.closed(argument)?))
                } else {
                    SyntaxKind::Word(word)
                }
            }
            _ => return self.expected("z, a number, a function or '('"),
        };
        Ok(Syntax { place, kind })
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
