//! From a syntax tree to an expression, refusing by name all that is outside the family.

use std::ops::RangeInclusive;

use super::expression::{Expression, Function};
use super::parse::{Kind, Place, Syntax};
use super::{DEGREES, names};
use crate::number::{Decimal, Point};
use crate::system::error::{Error, Result, quoted, refuse, suggestion};

/// The size of each constant, and the gain of each part of a step. With these, no step leaves the range of f64.
const GAINS: RangeInclusive<f64> = 1e-30..=1e30;
/// Of a constant. Powers of powers would have millions.
const MOST_PLACES: i64 = 4096;

/// What a part of a step stands for.
enum Value {
    Constant(Point),
    Varying(Expression),
}

pub(super) struct Checker {
    power: u32,
    pub has_used_power: bool,
}

impl Checker {
    pub fn new(power: u32) -> Self {
        Self { power, has_used_power: false }
    }

    /// The f of a whole step.
    pub fn step(&mut self, step: &Syntax) -> Result<Expression> {
        let place = step.place;
        let terms = match &step.kind {
            Kind::Word(name) if name.len() > 1 => return self.named(name, place),
            Kind::Sum(terms) => terms.as_slice(),
            _ => std::slice::from_ref(step),
        };
        let is_c = |term: &&Syntax| matches!(term.kind, Kind::Word("c"));
        let mut others = terms.iter().filter(|term| !is_c(term));
        let value = others.next().map(|term| self.value(term)).transpose()?;
        if let Some(extra) = others.next() {
            self.value(extra)?;
            return Err(sum_refused(extra.place));
        }
        if terms.iter().filter(is_c).count() != 1 {
            refuse!("the step {place} must add c once, as in z^2 + c");
        }
        match value {
            Some(Value::Varying(expression)) if DEGREES.contains(&expression.degree()) => Ok(expression),
            Some(Value::Varying(expression)) => Err(degree_refused(place, expression.degree())),
            _ => Err(degree_refused(place, 0)),
        }
    }

    fn named(&mut self, name: &str, place: Place) -> Result<Expression> {
        self.has_used_power = true;
        names::step(name, self.power).ok_or_else(|| {
            Error::input(format_args!(
                "unknown name {} {place}{} The names are {}; or type a step, such as z^3 + c",
                quoted(name),
                suggestion(name, names::all()).or("."),
                names::all().collect::<Vec<_>>().join(", ")
            ))
        })
    }

    fn value(&mut self, syntax: &Syntax) -> Result<Value> {
        let place = syntax.place;
        let value = match &syntax.kind {
            Kind::Number(number) if number.to_wide().mantissa == 0.0 => Value::Constant(Point::default()),
            Kind::Number(number) => Value::Constant(Point { re: number.clone(), im: Decimal::default() }),
            Kind::Word("z") => Value::Varying(Expression::Z),
            Kind::Word("i") => Value::Constant(Point { re: Decimal::default(), im: Decimal::new(1, 0) }),
            Kind::Word("c") => refuse!("'c' {place} can only be added to a whole step, as in z^2 + c"),
            Kind::Word(word) if names::step(word, self.power).is_some() || ["burning", "ship"].contains(word) => {
                refuse!("{} {place} is a name, which is a whole step with its + c; put ';' between steps", quoted(word))
            }
            Kind::Word(word) => {
                refuse!("{} {place} is not offered; a step has z, numbers, i, {}", quoted(word), offered())
            }
            Kind::Call(name, arguments) => self.call(name, arguments, place)?,
            Kind::Negative(inner) => applied(Function::Minus, self.value(inner)?),
            Kind::Sum(terms) => self.sum(terms)?,
            Kind::Product(factors) => self.product(factors)?,
            Kind::Reciprocal(divisor) => {
                self.value(divisor)?;
                refuse!("'/' {place} is a division, which is not offered; multiply by a decimal")
            }
            Kind::Power { base, exponent } => {
                let base = self.value(base)?;
                raised(base, self.exponent(exponent)?, place)?
            }
        };
        within_limits(value, place)
    }

    fn call(&mut self, name: &str, arguments: &[Syntax], place: Place) -> Result<Value> {
        let Some(&(_, function)) = Function::NAMES.iter().find(|&&(known, _)| known == name) else {
            refuse!("{} {place} is not offered; the functions are {}", quoted(name), offered());
        };
        let [argument] = arguments else { refuse!("'{name}' {place} takes one argument") };
        Ok(applied(function, self.value(argument)?))
    }

    fn sum(&mut self, terms: &[Syntax]) -> Result<Value> {
        let mut total = Point::default();
        for term in terms {
            let Value::Constant(constant) = self.value(term)? else { return Err(sum_refused(terms[1].place)) };
            total = &total + &constant;
        }
        Ok(Value::Constant(total))
    }

    fn product(&mut self, factors: &[Syntax]) -> Result<Value> {
        let mut constant = Point::real(1);
        let mut varying = None::<Expression>;
        for factor in factors {
            match self.value(factor)? {
                Value::Constant(next) => constant = checked_constant(&constant * &next, factor.place)?,
                Value::Varying(next) => {
                    let product = if let Some(earlier) = varying { earlier.times(next) } else { next };
                    varying = Some(checked_expression(product, factors[0].place)?);
                }
            }
        }
        Ok(match varying {
            Some(expression) => Value::Varying(expression.scaled(constant)),
            None => Value::Constant(constant),
        })
    }

    fn exponent(&mut self, exponent: &Syntax) -> Result<u32> {
        let whole = match &exponent.kind {
            Kind::Word("p") => {
                self.has_used_power = true;
                Some(self.power.into())
            }
            Kind::Number(number) => number.to_u64(),
            _ => None,
        };
        match whole.filter(|whole| (1..=u64::from(*DEGREES.end())).contains(whole)) {
            Some(whole) => Ok(whole as u32),
            None => refuse!("the power {} must be a whole number from 1 to {}", exponent.place, DEGREES.end()),
        }
    }
}

fn offered() -> String {
    let [names @ .., last] = Function::NAMES.map(|(name, _)| name);
    format!("{} and {last}", names.join(", "))
}

fn sum_refused(place: Place) -> Error {
    Error::input(format_args!(
        "the term {place} makes a sum, which is not offered; a step is one product or power, plus c"
    ))
}

fn degree_refused(place: Place, degree: u32) -> Error {
    let (least, most) = DEGREES.into_inner();
    Error::input(format_args!("the degree in z of the step {place} is {degree}, and must be from {least} to {most}"))
}

fn applied(function: Function, value: Value) -> Value {
    let Point { re, im } = match value {
        Value::Varying(expression) => return Value::Varying(expression.through(function)),
        Value::Constant(constant) => constant,
    };
    let size = |part: &Decimal| if part.is_positive() { part.clone() } else { -part };
    Value::Constant(match function {
        Function::Minus => Point { re: -&re, im: -&im },
        Function::Conj => Point { re, im: -&im },
        Function::AbsRe => Point { re: size(&re), im },
        Function::AbsIm => Point { re, im: size(&im) },
        Function::Abs => Point { re: size(&re), im: size(&im) },
    })
}

fn raised(base: Value, exponent: u32, place: Place) -> Result<Value> {
    match base {
        Value::Varying(expression) => Ok(Value::Varying(expression.raised(exponent))),
        Value::Constant(base) => (1..exponent)
            .try_fold(base.clone(), |power, _| checked_constant(&power * &base, place))
            .map(Value::Constant),
    }
}

fn within_limits(value: Value, place: Place) -> Result<Value> {
    match value {
        Value::Constant(constant) => checked_constant(constant, place).map(Value::Constant),
        Value::Varying(expression) => checked_expression(expression, place).map(Value::Varying),
    }
}

fn checked_constant(constant: Point, place: Place) -> Result<Point> {
    if constant.re.places().max(constant.im.places()) > MOST_PLACES {
        refuse!("the constant {place} has more than {MOST_PLACES} decimal places");
    }
    if constant.to_complex().norm() > *GAINS.end() {
        refuse!("the constant {place} is above {:e}", GAINS.end());
    }
    Ok(constant)
}

fn checked_expression(expression: Expression, place: Place) -> Result<Expression> {
    if expression.degree() > *DEGREES.end() {
        return Err(degree_refused(place, expression.degree()));
    }
    if !GAINS.contains(&expression.gain()) {
        let (least, most) = GAINS.into_inner();
        refuse!("the constant factor of the part {place} must be from {least:e} to {most:e} in size");
    }
    Ok(expression)
}
