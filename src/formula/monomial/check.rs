//! From a syntax tree to the f of f(z) + c, if it simplifies to that. Sums are multiplied out, so that terms can cancel.

use std::ops::RangeInclusive;

use super::DEGREES;
use super::expression::{Expression, FoldFunction};
use crate::formula::names;
use crate::formula::parse::{ParsedStep, Syntax, SyntaxKind};
use crate::number::{Decimal, Point};

/// The size of each constant, and the gain of each part of a step. With these, no step leaves the range of f64.
const GAINS: RangeInclusive<f64> = 1e-30..=1e30;
/// Of a constant. Powers of powers would have millions.
const MOST_PLACES: i64 = 4096;
/// A longer sum is not expected to cancel.
const MOST_TERMS: usize = 16;

/// What a part of a step stands for: `constant` + `times_c`·c + the sum of the `terms`.
#[derive(Clone, Default)]
struct Value {
    constant: Point,
    times_c: Point,
    terms: Vec<Expression>,
}

impl Value {
    fn of_constant(constant: Point) -> Self {
        Self { constant, ..Self::default() }
    }

    fn of_term(term: Expression) -> Self {
        Self { terms: vec![term], ..Self::default() }
    }

    fn as_constant(&self) -> Option<&Point> {
        (self.terms.is_empty() && self.times_c.is_zero()).then_some(&self.constant)
    }

    fn as_term(&self) -> Option<&Expression> {
        let [term] = &self.terms[..] else { return None };
        (self.constant.is_zero() && self.times_c.is_zero()).then_some(term)
    }

    fn plus(mut self, other: Self) -> Self {
        for term in other.terms {
            let (factor, bare) = term.without_factor();
            let Some(like) = self.terms.iter().position(|own| own.without_factor().1 == bare) else {
                self.terms.push(term);
                continue;
            };
            let factor = &self.terms.remove(like).without_factor().0 + &factor;
            self.terms.extend((!factor.is_zero()).then(|| bare.clone().scaled(factor)));
        }
        Self { constant: &self.constant + &other.constant, times_c: &self.times_c + &other.times_c, ..self }
    }

    fn scaled(self, factor: &Point) -> Self {
        let terms = self.terms.into_iter().filter(|_| !factor.is_zero()).map(|term| term.scaled(factor.clone()));
        Self { constant: &self.constant * factor, times_c: &self.times_c * factor, terms: terms.collect() }
    }

    /// `None` if c would be multiplied by more than a constant.
    fn times(self, other: Self) -> Option<Self> {
        if let Some(factor) = other.as_constant() {
            return self.scaled(factor).within_limits();
        }
        if !self.times_c.is_zero() || !other.times_c.is_zero() && !self.terms.is_empty() {
            return None;
        }
        let mut product = other.clone().scaled(&self.constant);
        for term in self.terms {
            product = product.plus(Self::of_term(term.clone()).scaled(&other.constant));
            for next in &other.terms {
                product = product.plus(Self::of_term(term.clone().times(next.clone())));
            }
        }
        product.within_limits()
    }

    fn raised(self, exponent: u32) -> Option<Self> {
        match self.as_term() {
            Some(term) if exponent > 0 => Some(Self::of_term(term.clone().raised(exponent))),
            _ => (0..exponent).try_fold(Self::of_constant(Point::real(1)), |power, _| power.times(self.clone())),
        }
    }

    fn through(self, function: FoldFunction) -> Option<Self> {
        if let Some(term) = self.as_term() {
            return Some(Self::of_term(term.clone().through(function)));
        }
        if function == FoldFunction::Minus {
            return Some(self.scaled(&Point::real(-1)));
        }
        let Point { re, im } = self.as_constant()?.clone();
        let size = |part: &Decimal| if part.is_positive() { part.clone() } else { -part };
        Some(Self::of_constant(match function {
            FoldFunction::Minus => Point { re: -&re, im: -&im },
            FoldFunction::Conj => Point { re, im: -&im },
            FoldFunction::AbsRe => Point { re: size(&re), im },
            FoldFunction::AbsIm => Point { re, im: size(&im) },
            FoldFunction::Abs => Point { re: size(&re), im: size(&im) },
        }))
    }

    fn within_limits(self) -> Option<Self> {
        let is_modest = |constant: &Point| {
            constant.re.places().max(constant.im.places()) <= MOST_PLACES
                && constant.to_complex().norm() <= *GAINS.end()
        };
        let is_in_range = |term: &Expression| term.degree() <= *DEGREES.end() && GAINS.contains(&term.gain());
        let are_terms_fine = self.terms.len() <= MOST_TERMS && self.terms.iter().all(is_in_range);
        (is_modest(&self.constant) && is_modest(&self.times_c) && are_terms_fine).then_some(self)
    }
}

pub(super) struct Checker<'a> {
    /// The value of p or of a parameter, if it is an exact decimal.
    value_of: &'a dyn Fn(&str) -> Option<Point>,
    /// Whether all so far was written as version 3 of the scene's format has it: one product, plus c.
    pub is_classic: bool,
}

impl<'a> Checker<'a> {
    pub fn new(value_of: &'a dyn Fn(&str) -> Option<Point>) -> Self {
        Self { value_of, is_classic: true }
    }

    /// The f of a whole step.
    pub fn step(&mut self, ParsedStep { syntax, named, is_assigned }: &ParsedStep) -> Option<Expression> {
        self.is_classic &= !is_assigned && named.is_none_or(|named| names::classic().any(|name| name == named.name));
        let is_c = |term: &Syntax| matches!(term.kind, SyntaxKind::Word("c"));
        let value = match &syntax.kind {
            SyntaxKind::Sum(terms)
                if let [one, other] = &terms[..]
                    && is_c(one) != is_c(other) =>
            {
                let value = self.value(if is_c(one) { other } else { one })?;
                value.plus(Value { times_c: Point::real(1), ..Value::default() })
            }
            _ => self.value(syntax)?,
        };
        let [term] = <[_; 1]>::try_from(value.terms).ok()?;
        (value.constant.is_zero() && value.times_c == Point::real(1) && DEGREES.contains(&term.degree()))
            .then_some(term)
    }

    fn value(&mut self, syntax: &Syntax) -> Option<Value> {
        let value = match &syntax.kind {
            SyntaxKind::Number(number) if number.is_zero() => Value::default(),
            SyntaxKind::Number(number) => Value::of_constant(Point { re: number.clone(), im: Decimal::default() }),
            SyntaxKind::Word("z") => Value::of_term(Expression::Z),
            SyntaxKind::Word("i") => Value::of_constant(Point { re: Decimal::default(), im: Decimal::new(1, 0) }),
            SyntaxKind::Word(word) => {
                self.is_classic = false;
                match *word {
                    "c" => Value { times_c: Point::real(1), ..Value::default() },
                    _ => Value::of_constant((self.value_of)(word)?),
                }
            }
            SyntaxKind::Call(name, argument) => {
                let &(_, function) = FoldFunction::NAMES.iter().find(|(known, _)| known == name)?;
                self.value(argument)?.through(function)?
            }
            SyntaxKind::Negative(inner) => self.value(inner)?.through(FoldFunction::Minus)?,
            SyntaxKind::Sum(terms) => {
                let terms = terms.iter().map(|term| self.value(term)).collect::<Option<Vec<_>>>()?;
                self.is_classic &= terms.iter().all(|term| term.as_constant().is_some());
                terms.into_iter().fold(Value::default(), Value::plus)
            }
            SyntaxKind::Product(factors) => self.product(factors)?,
            SyntaxKind::Reciprocal(divisor) => {
                self.is_classic = false;
                Value::of_constant(Point::real(1).exact_quotient(self.value(divisor)?.as_constant()?)?)
            }
            SyntaxKind::Power { base, exponent } => self.value(base)?.raised(self.exponent(exponent)?)?,
        };
        value.within_limits()
    }

    /// The constants are gathered into one factor of the whole.
    fn product(&mut self, factors: &[Syntax]) -> Option<Value> {
        let mut constant = Value::of_constant(Point::real(1));
        let mut varying = constant.clone();
        for factor in factors {
            let factor = self.value(factor)?;
            let product = if factor.as_constant().is_some() { &mut constant } else { &mut varying };
            *product = std::mem::take(product).times(factor)?;
        }
        varying.times(constant)
    }

    fn exponent(&mut self, exponent: &Syntax) -> Option<u32> {
        let value = match exponent.kind {
            SyntaxKind::Word("p") => (self.value_of)("p")?,
            _ => self.value(exponent)?.as_constant()?.clone(),
        };
        self.is_classic &= matches!(exponent.kind, SyntaxKind::Word("p") | SyntaxKind::Number(_)) && !value.is_zero();
        u32::try_from(value.to_whole()?).ok().filter(|whole| whole <= DEGREES.end())
    }
}
