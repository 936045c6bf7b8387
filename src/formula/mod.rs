//! The formula, as one value. Everything that depends on it asks it.
//!
//! ```text
//!                      ┌→ monomial: a product of powers and folds of z, plus c
//! text → syntax tree ──┤
//!  │     (parse)       └→ typed: anything else ─┬→ program: a graph of operations
//!  └→ fractint: that program's language ────────┘
//! ```
//!
//! A *hybrid* has several steps, taken in turn; an orbit's *phase* is the step that is due.

mod bailout;
mod constants;
pub(crate) mod fractint;
pub(crate) mod graph;
pub(crate) mod monomial;
pub(crate) mod names;
mod parse;
pub(crate) mod program;
#[cfg(test)]
mod tests;
mod typed;

use std::fmt;
use std::sync::Arc;

pub(crate) use self::bailout::Bailout;
pub(crate) use self::constants::{Constants, Parameters};
use self::fractint::FractintFormula;
pub(crate) use self::fractint::Screen;
pub(crate) use self::monomial::{
    DEGREES, Expression, FoldFunction, Folding, Monomial, PhaseEnding, Potential, Step, Symmetry,
};
pub(crate) use self::parse::MOST_STEPS;
use self::program::Program;
pub(crate) use self::typed::Typed;
use crate::number::{Decimal, Point};
use crate::system::error::Result;

pub(crate) const USUAL_POWER: u32 = 2;

/// All that is said of a formula beside its text. What is `None` is left to the formula.
#[derive(Clone, Default)]
pub(crate) struct Choices {
    pub power: Option<Decimal>,
    pub parameters: Parameters,
    /// z(0) in the parameter plane, as an expression in c.
    pub start: Option<String>,
    /// The length of a step that ends an orbit. It is `Some(None)` for no such test, and `None` if the formula is to choose.
    pub converge: Option<Option<f64>>,
    /// It has no bailout circle.
    pub is_unbounded: bool,
}

#[derive(Clone)]
pub(crate) struct Formula {
    /// As it was typed, but for letter case, runs of spaces and typeset signs. It is one line of ASCII.
    text: Arc<str>,
    /// Those that the text or the start has a use for.
    constants: Constants,
    /// What p is where none is given.
    usual_power: u32,
    kind: FormulaKind,
}

#[derive(Clone, PartialEq)]
enum FormulaKind {
    Monomial(Monomial),
    Typed(Arc<Typed>),
    Fractints(Arc<FractintFormula>),
}

impl Formula {
    /// `text` as an expression for [`Choices::start`], unless it is no start of any formula.
    pub fn read_start(text: &str) -> Result<String> {
        let is_decimal = !text.contains(['/', '^', 'π']) && !text.contains("pi");
        let point = text.parse::<Point>().ok().filter(|_| is_decimal && text.contains(','));
        let expression = point.map_or_else(|| constants::as_one_expression(text), |point| point.to_expression());
        parse::expression(&parse::tidied(&expression)?).map(drop).map(|()| expression)
    }

    /// One of Fractint's takes only the parameters of the `choices`.
    pub fn new(text: &str, choices: &Choices) -> Result<Self> {
        if fractint::recognises(text) {
            let formula = FractintFormula::new(text, &choices.parameters)?;
            let constants = Constants { power: None, parameters: formula.parameters.clone() };
            let text = formula.text.as_str().into();
            return Ok(Self {
                text,
                constants,
                usual_power: USUAL_POWER,
                kind: FormulaKind::Fractints(formula.into()),
            });
        }
        let text = parse::tidied(text)?;
        let steps = parse::steps(&text)?;
        let start_text = choices.start.as_deref().map(parse::tidied).transpose()?;
        let start = start_text.as_deref().map(parse::expression).transpose().map_err(|error| error.at("the start"))?;
        let has_power = |step: &&parse::ParsedStep| step.syntax.has_word("p");
        let usual_power =
            steps.iter().filter(has_power).find_map(|step| step.named).map_or(USUAL_POWER, |named| named.power);
        let is_used =
            |word: &str| steps.iter().map(|step| &step.syntax).chain(&start).any(|syntax| syntax.has_word(word));
        let power = choices.power.clone().unwrap_or(Decimal::new(usual_power, 0));
        let constants = Constants::new(power, &choices.parameters, is_used);

        let monomial = Monomial::simplified(&text, &steps, &|word| constants.exact(word));
        let starts_at_zero =
            start.is_none_or(|start| matches!(start.kind, parse::SyntaxKind::Number(number) if number.is_zero()));
        let kind = match monomial {
            Some(monomial) if starts_at_zero && choices.converge.flatten().is_none() && !choices.is_unbounded => {
                FormulaKind::Monomial(monomial)
            }
            _ => FormulaKind::Typed(
                Typed::new(&text, &constants, start_text, choices.converge, monomial.is_some())?.into(),
            ),
        };
        Ok(Self { text: text.into(), constants, usual_power, kind })
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    /// For the parameter plane, or for the plane of z(0) if there is a `julia` constant or no c.
    pub fn program(&self, julia: Option<&Point>, bailout: &Bailout, screen: &Screen) -> Result<Program> {
        match &self.kind {
            FormulaKind::Monomial(_) => Typed::of_a_monomial(&self.text, &self.constants)?.program(julia, bailout),
            FormulaKind::Typed(typed) => typed.program(julia, bailout),
            FormulaKind::Fractints(formula) => formula.program(screen),
        }
    }

    /// Whether its program depends on the [`Screen`].
    pub fn sees_the_screen(&self) -> bool {
        self.fractints().is_some_and(FractintFormula::sees_the_screen)
    }

    pub fn fractints(&self) -> Option<&FractintFormula> {
        if let FormulaKind::Fractints(formula) = &self.kind { Some(formula) } else { None }
    }

    pub fn monomial(&self) -> Option<&Monomial> {
        if let FormulaKind::Monomial(monomial) = &self.kind { Some(monomial) } else { None }
    }

    pub fn typed(&self) -> Option<&Typed> {
        if let FormulaKind::Typed(typed) = &self.kind { Some(typed) } else { None }
    }

    /// The value of p, if the text has a use for one.
    pub fn power(&self) -> Option<&Decimal> {
        self.constants.power.as_ref()
    }

    /// The same, unless it goes without saying.
    pub fn unusual_power(&self) -> Option<&Decimal> {
        self.power().filter(|&power| *power != Decimal::new(self.usual_power, 0))
    }

    pub fn parameters(&self) -> &Parameters {
        &self.constants.parameters
    }

    /// The first version of the scene's format that can hold it.
    pub fn since(&self) -> u64 {
        let has_a_classic_power = self.power().is_none_or(|power| power.to_u64().is_some_and(|power| power >= 2));
        if self.monomial().is_some_and(|monomial| monomial.is_classic) && has_a_classic_power { 3 } else { 6 }
    }

    /// Whether it is z² + c, however it was spelled.
    pub fn is_quadratic(&self) -> bool {
        self.monomial().is_some_and(Monomial::is_quadratic)
    }

    /// Whether it is z² + c, with no parameter that could make it another.
    pub fn goes_without_saying(&self) -> bool {
        self.is_quadratic() && self.parameters().names().next().is_none()
    }

    /// How many steps there are to a turn: 1, but for a hybrid.
    pub fn phases(&self) -> usize {
        match &self.kind {
            FormulaKind::Monomial(monomial) => monomial.phases(),
            FormulaKind::Typed(typed) => typed.phases,
            FormulaKind::Fractints(_) => 1,
        }
    }

    /// Whether it is known to have a complex derivative.
    pub fn is_analytic(&self) -> bool {
        match &self.kind {
            FormulaKind::Monomial(monomial) => monomial.is_analytic(),
            FormulaKind::Typed(typed) => typed.is_analytic,
            FormulaKind::Fractints(_) => false,
        }
    }

    /// Without a c it has one picture, in the plane of z(0).
    pub fn has_c(&self) -> bool {
        self.typed().is_none_or(|typed| typed.has_c)
    }

    /// The length of a step that ends an orbit, if any does.
    pub fn converge(&self) -> Option<f64> {
        self.typed()?.converge
    }

    /// Whether orbits can wander for ever over a whole area of the picture, with neither an end nor a cycle.
    pub fn may_be_chaotic(&self) -> bool {
        self.monomial().is_none_or(Monomial::may_be_chaotic)
    }

    /// Whether its field may have creases.
    pub fn has_folds(&self) -> bool {
        self.may_be_chaotic() && !self.is_analytic()
    }

    /// Those that are known.
    pub fn symmetries(&self, julia: Option<&Point>) -> Vec<Symmetry> {
        self.monomial().map_or(vec![], |monomial| monomial.symmetries(julia))
    }

    /// How many times the digits of a Julia set's depth its constant may show.
    pub fn julia_digits_a_digit(&self) -> u32 {
        /// The degree of a typed formula's critical points is not known.
        const AMPLE: u32 = 8;
        self.monomial().map_or(AMPLE, Monomial::highest_degree)
    }
}

impl From<Monomial> for Formula {
    fn from(monomial: Monomial) -> Self {
        let power = monomial.power().map(|power| Decimal::new(power, 0));
        let constants = Constants { power, parameters: Parameters::default() };
        Self {
            text: monomial.text().into(),
            constants,
            usual_power: USUAL_POWER,
            kind: FormulaKind::Monomial(monomial),
        }
    }
}

impl Default for Formula {
    /// z² + c.
    fn default() -> Self {
        Monomial::default().into()
    }
}

/// Monomial formulas are equal if their steps are, whatever their spelling.
impl PartialEq for Formula {
    fn eq(&self, other: &Self) -> bool {
        self.kind == other.kind
    }
}

/// All that decides its orbits.
impl fmt::Debug for Formula {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            FormulaKind::Monomial(monomial) => monomial.fmt(f),
            FormulaKind::Typed(typed) => typed.fmt(f),
            FormulaKind::Fractints(_) => (&self.text, &self.constants).fmt(f),
        }
    }
}
