//! The formulas z(n+1) = f(z(n)) + c that have an engine of their own.
//!
//! ```text
//! syntax tree → expression → program → any arithmetic
//!               (check)      (program)
//! ```
//!
//! Every f here is made of products, constant factors, mirrors and *folds* (the absolute value of one part). None but
//! the first two changes a modulus, so |f(z)| = gain·|z|^degree exactly, and zero is the only critical point. The
//! kernels rest on that. A *hybrid* has several steps, taken in turn; an orbit's *phase* is the step that is due.

mod check;
pub(crate) mod code;
mod expression;
mod potential;
mod rounded;
mod shape;
#[cfg(test)]
mod tests;

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::Arc;

use self::code::{Code, Opcode, Part};
pub(crate) use self::expression::{Expression, FoldFunction, Folding};
pub(crate) use self::potential::{PhaseEnding, Potential};
pub(crate) use self::shape::Symmetry;
use super::parse::{self, MOST_STEPS};
use super::{USUAL_POWER, names};
use crate::number::{Complex, Point};
use crate::system::error::{Result, refuse};

/// The degrees that a step may have.
pub(crate) const DEGREES: RangeInclusive<u32> = 2..=64;

#[derive(Clone)]
pub(crate) struct Monomial {
    /// As it was typed, but for letter case, runs of spaces and typeset signs. It holds nothing that needs escaping.
    text: Arc<str>,
    /// The p of the names, if the text has a use for one.
    power: Option<u32>,
    /// One turn of the cycle: `a; b; a; b` has two.
    steps: Arc<[Step]>,
    /// Whether version 3 of the scene's format can hold its text.
    pub(super) is_classic: bool,
}

/// One f.
pub(crate) struct Step {
    pub expression: Expression,
    pub degree: u32,
    /// |f(z)| at |z| = 1.
    pub gain: f64,
    pub code: Code,
}

impl Step {
    fn new(expression: Expression) -> Self {
        Self::flushing(expression, None)
    }

    fn flushing(expression: Expression, part: Option<Part>) -> Self {
        Self { degree: expression.degree(), gain: expression.gain(), code: Code::new(&expression, part), expression }
    }

    /// The most that f multiplies a small difference by, where |z| is `size`. Folds do not change it.
    pub fn steepest_slope(&self, size: f64) -> f64 {
        self.gain * f64::from(self.degree) * size.powi(self.degree as i32 - 1)
    }

    /// log₂ of how far its constant factors may scale up an error that is made within it.
    pub fn error_growth_bits(&self) -> usize {
        let bits = |constant: &code::Constant| constant.rounded.norm().log2().abs();
        (self.code.constants.iter().map(bits).sum::<f64>() + self.gain.log2().abs()).round() as usize
    }
}

impl Monomial {
    /// The formula in `text`, whose names have this `power`.
    pub fn new(text: &str, power: u32) -> Result<Self> {
        let text = parse::tidied(text)?;
        let steps = parse::steps(&text)?;
        let used_power = steps.iter().any(|step| step.syntax.has_word("p")).then_some(power);
        let value_of = |word: &str| (word == "p").then(|| Point::real(power.into()));
        match Self::simplified(&text, &steps, &value_of) {
            Some(monomial) => Ok(Self { power: used_power, ..monomial }),
            None => refuse!(
                "it is no product of powers and folds of z, plus c, of a degree from 2 to 64 and with a constant factor from 1e-30 to 1e30; give it with --formula"
            ),
        }
    }

    /// What the `steps` of `text` come to, if they are of this family. `value_of` gives those of p and of the parameters.
    pub(super) fn simplified(
        text: &str,
        steps: &[parse::ParsedStep],
        value_of: &dyn Fn(&str) -> Option<Point>,
    ) -> Option<Self> {
        let mut checker = check::Checker::new(value_of);
        let expressions = steps.iter().map(|step| checker.step(step)).collect::<Option<Vec<_>>>()?;
        let steps = one_turn(&expressions).iter().cloned().map(Step::new).collect();
        Some(Self { text: text.into(), power: None, steps, is_classic: checker.is_classic })
    }

    /// The formula with these steps. Its text has names, if they all have one of the same power.
    pub fn of_steps(steps: &[Expression]) -> Result<Self> {
        let steps = one_turn(steps);
        if steps.len() > MOST_STEPS {
            refuse!("the hybrid has {} steps, and the most is {MOST_STEPS}", steps.len());
        }
        if let Some(degree) = steps.iter().map(Expression::degree).find(|degree| !DEGREES.contains(degree)) {
            refuse!("a step has the degree {degree}, and must have from {} to {}", DEGREES.start(), DEGREES.end());
        }
        let power = steps.first().map_or(USUAL_POWER, Expression::degree);
        let is_named = |name: &str, step: &Expression| {
            Self::new(name, power).is_ok_and(|named| named.steps[0].expression == *step)
        };
        let names: Option<Vec<_>> =
            steps.iter().map(|step| names::classic().find(|name| is_named(name, step))).collect();
        match names {
            Some(names) => Self::new(&names.join("; "), power),
            None => Self::new(&in_full(steps.iter()), USUAL_POWER),
        }
    }

    /// The same formula, with code that keeps an orbit of this `julia` constant on an axis once it is there.
    ///
    /// A product such as absim(z)·z takes half the plane exactly onto the real axis, and with a real constant those orbits stay
    /// on it. Rounding would put them beside it, where no point of the picture goes, and chaos would drive them off. So each
    /// step takes an imaginary part that is within its rounding for zero. That moves other orbits no more than rounding does.
    pub fn exact_on_the_axis(&self, julia: Option<&Point>) -> Self {
        let part = match julia.filter(|_| self.steps.iter().any(|step| step.expression.may_flatten())) {
            Some(c) if c.im.is_zero() => Part::Im,
            Some(c) if c.re.is_zero() => Part::Re,
            _ => return self.clone(),
        };
        let steps = self.steps.iter().map(|step| Step::flushing(step.expression.clone(), Some(part))).collect();
        Self { steps, ..self.clone() }
    }

    pub fn text(&self) -> &str {
        &self.text
    }

    pub fn power(&self) -> Option<u32> {
        self.power
    }

    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// How many steps there are to a turn: 1, but for a hybrid.
    #[inline(always)]
    pub fn phases(&self) -> usize {
        self.steps.len()
    }

    #[inline(always)]
    pub fn phase_of(&self, n: u64) -> usize {
        (n % self.phases() as u64) as usize
    }

    #[inline(always)]
    pub fn phase_after(&self, phase: usize) -> usize {
        if phase + 1 == self.phases() { 0 } else { phase + 1 }
    }

    /// The step that makes z(n+1) of z(n).
    #[inline(always)]
    pub fn step(&self, n: u64) -> &Step {
        &self.steps[self.phase_of(n)]
    }

    /// z(n), z(n+1) and so on in f64, from z(n) = `z`.
    pub fn orbit_from(&self, n: u64, z: Complex, c: Complex) -> impl Iterator<Item = Complex> {
        (n..).scan(z, move |z, n| Some(std::mem::replace(z, self.step(n).next(*z, c))))
    }

    /// Whether it is z² + c, however it was spelled. That has shortcuts of its own.
    pub fn is_quadratic(&self) -> bool {
        matches!(&self.steps[..], [step] if step.code.operations == [Opcode::SquareAddC])
    }

    /// Whether it has a complex derivative: no fold, and no mirror.
    pub fn is_analytic(&self) -> bool {
        use Opcode::{Abs, AbsIm, AbsRe, Conjugate};
        let mut operations = self.steps.iter().flat_map(|step| &step.code.operations);
        !operations.any(|operation| matches!(operation, Abs | AbsIm | AbsRe | Conjugate))
    }

    /// Whether orbits can wander for ever over a whole area of the picture, with neither an escape nor a cycle. That takes
    /// a fold, or a product of a mirrored factor and a plain one.
    pub fn may_be_chaotic(&self) -> bool {
        self.steps.iter().any(|step| step.expression.is_mirrored().is_none())
    }

    pub fn has_folds(&self) -> bool {
        self.steps.iter().any(|step| step.code.folds > 0)
    }

    /// The most operations that a step has.
    pub fn longest_code(&self) -> usize {
        self.steps.iter().map(|step| step.code.operations.len()).max().unwrap_or(0)
    }

    /// Beyond this |z| every step has |f(z)| above both 2|z| and 2|c|, so every orbit runs off.
    pub fn escape_radius(&self, c: Complex) -> f64 {
        let of_step = |step: &Step| {
            let degree = f64::from(step.degree);
            let beyond_c = (2.0 * c.norm() / step.gain).powf(1.0 / degree);
            (2.0 / step.gain).powf(1.0 / (degree - 1.0)).max(beyond_c)
        };
        self.steps.iter().map(of_step).fold(0.0, f64::max)
    }

    pub fn highest_degree(&self) -> u32 {
        self.steps.iter().map(|step| step.degree).max().unwrap_or(USUAL_POWER)
    }
}

impl Default for Monomial {
    /// z² + c.
    fn default() -> Self {
        let step = Step::new(Expression::Z.raised(USUAL_POWER));
        Self { text: names::USUAL.into(), power: Some(USUAL_POWER), steps: Arc::new([step]), is_classic: true }
    }
}

/// Formulas are equal if their steps are, whatever their spelling.
impl PartialEq for Monomial {
    fn eq(&self, other: &Self) -> bool {
        self.steps.iter().map(|step| &step.expression).eq(other.steps.iter().map(|step| &step.expression))
    }
}

/// The steps in full, in one spelling.
impl fmt::Debug for Monomial {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&in_full(self.steps.iter().map(|step| &step.expression)))
    }
}

fn in_full<'a>(steps: impl Iterator<Item = &'a Expression>) -> String {
    steps.map(|step| format!("{step} + c")).collect::<Vec<_>>().join("; ")
}

/// The fewest of `steps` that give them all when they are repeated.
fn one_turn(steps: &[Expression]) -> &[Expression] {
    let repeats_after = |len: usize| steps.chunks(len).all(|turn| turn == &steps[..len]);
    &steps[..(1..steps.len()).find(|&len| repeats_after(len)).unwrap_or(steps.len())]
}
