//! The constants that a formula gets from outside its text: the power p, and named parameters.

use std::collections::BTreeMap;
use std::fmt::{self, Display};
use std::str::FromStr;

use super::{names, parse};
use crate::number::{Decimal, Point};
use crate::system::error::{Error, Result, quoted, refuse};

/// The value of a parameter.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Value {
    Exact(Point),
    /// One such as `pi/3`, which has been tidied and can be parsed.
    Expression(String),
    /// The name of one, for `fn1` to `fn4` of a formula of Fractint's.
    Function(String),
}

/// By name. As text they are `a=0.5; b=1,-2; d=pi/3`.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Parameters(pub(super) BTreeMap<String, Value>);

impl Parameters {
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.0.keys().map(String::as_str)
    }

    /// Each name, and its value as text.
    pub fn entries(&self) -> impl Iterator<Item = (&str, String)> {
        let text = |value: &Value| match value {
            Value::Exact(point) if point.im.is_zero() => point.re.to_string(),
            Value::Exact(point) => point.to_string(),
            Value::Expression(text) | Value::Function(text) => text.clone(),
        };
        self.0.iter().map(move |(name, value)| (name.as_str(), text(value)))
    }

    /// Those of `other` take the place of any with their names.
    pub fn extend(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn set(&mut self, name: &str, value: Point) {
        self.0.insert(name.into(), Value::Exact(value));
    }

    fn add(&mut self, name: &str, text: &str) -> Result<()> {
        if !name.starts_with(|first: char| first.is_ascii_lowercase()) || !name.chars().all(parse::is_of_a_word) {
            refuse!("{} is no name; start with a letter, as in a=0.5", quoted(name));
        }
        if names::VALUES.contains(&name) || names::FUNCTIONS.contains(&name) {
            let mend = if name == "c" { "--julia sets it" } else { "choose another name" };
            refuse!("{} has a meaning of its own in a formula; {mend}", quoted(name));
        }
        // A fraction or a multiple of π is no decimal, and stays exact as an expression.
        let is_decimal = !text.contains(['/', '^', 'π']) && !text.contains("pi");
        let is_chosen = names::CHOSEN.contains(&name);
        let value = match text.parse() {
            Ok(point) if is_decimal => Value::Exact(point),
            _ if is_chosen && text.chars().all(|c| c.is_ascii_lowercase()) => Value::Function(text.into()),
            _ => {
                let text = as_one_expression(text);
                parse::expression(&text).map_err(|error| error.at(format_args!("the value of {name}")))?;
                Value::Expression(text)
            }
        };
        self.0.insert(name.into(), value);
        Ok(())
    }
}

/// A value may be written as a point is, with a comma between its parts.
pub(super) fn as_one_expression(text: &str) -> String {
    let parts =
        text.strip_prefix('(').and_then(|rest| rest.strip_suffix(')')).filter(|inner| !inner.contains(['(', ')']));
    match parts.unwrap_or(text).split_once(',') {
        Some((re, im)) => format!("({}) + ({})*i", re.trim(), im.trim()),
        None => text.into(),
    }
}

impl FromStr for Parameters {
    type Err = Error;

    /// A comma may part them too, as it does the items of a list in a scene file.
    fn from_str(text: &str) -> Result<Self> {
        let mut parameters = Self::default();
        for run in parse::tidied(text)?.split(';').map(str::trim).filter(|run| !run.is_empty()) {
            let Some((mut name, mut rest)) = run.split_once('=') else {
                refuse!("{} is not NAME=VALUE, such as a=0.5 or b=0.2,-1", quoted(run))
            };
            while let Some((before, after)) = rest.split_once('=') {
                let Some((value, next)) = before.rsplit_once(',') else { refuse!("{} has two '='", quoted(run)) };
                parameters.add(name.trim(), value.trim())?;
                (name, rest) = (next, after);
            }
            parameters.add(name.trim(), rest.trim())?;
        }
        Ok(parameters)
    }
}

impl Display for Parameters {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.entries().map(|(name, value)| format!("{name}={value}")).collect::<Vec<_>>().join("; "))
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Constants {
    pub(super) power: Option<Decimal>,
    pub(super) parameters: Parameters,
}

impl Constants {
    /// Those whose word `is_used`. A parameter that is called p takes the place of the power.
    pub(super) fn new(power: Decimal, parameters: &Parameters, is_used: impl Fn(&str) -> bool) -> Self {
        let mut parameters = parameters.clone();
        parameters.0.retain(|name, _| is_used(name));
        Self { power: (is_used("p") && !parameters.0.contains_key("p")).then_some(power), parameters }
    }

    pub(super) fn value(&self, word: &str) -> Option<Value> {
        match &self.power {
            Some(power) if word == "p" => Some(Value::Exact(Point { re: power.clone(), im: Decimal::default() })),
            _ => self.parameters.0.get(word).cloned(),
        }
    }

    pub(super) fn exact(&self, word: &str) -> Option<Point> {
        if let Value::Exact(point) = self.value(word)? { Some(point) } else { None }
    }
}
