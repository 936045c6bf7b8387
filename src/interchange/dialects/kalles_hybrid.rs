//! Kalles Fraktaler's `HybridFormula`.
//!
//! ```text
//! formula = restart "/" stanza {"/" stanza}    after the last stanza comes number `restart`, from 0
//! stanza  = repeats "|" line {"|" line}        a step is the lines one after another, plus c
//! line    = term ";" term ";" mode             the sum, the difference or the product, for 0, 1 and 2
//! term    = abs x "," abs y "," neg x "," neg y "," power "," Re k "," Im k       k·(folded z)^power
//! ```

use super::within_degree;
use crate::formula::{DEGREES, Expression, FoldFunction, Folding};
use crate::number::{Decimal, Point};
use crate::scene::value;
use crate::system::error::{Result, quoted, refuse};

const MOST_STANZAS: usize = 4;
/// Of a stanza. That program's own editor has two.
const MOST_LINES: usize = 32;
const MOST_REPEATS: u64 = 1000;

/// k·(folded z)^power.
#[derive(Clone)]
struct Term {
    folding: Folding,
    power: u32,
    factor: Point,
}

impl Term {
    fn read(text: &str) -> Result<Self> {
        let [abs_x, abs_y, neg_x, neg_y, power, re, im] = text.split(',').map(str::trim).collect::<Vec<_>>()[..] else {
            refuse!("the term {} should be seven numbers", quoted(text));
        };
        let folding = Folding {
            abs_re: value::switch(abs_x)?,
            abs_im: value::switch(abs_y)?,
            negates_re: value::switch(neg_x)?,
            negates_im: value::switch(neg_y)?,
        };
        // That program reads k in single precision.
        let part = |text: &str| match text.parse::<f32>() {
            Ok(part) if part.is_finite() => Ok(Decimal::exactly(part.into())),
            _ => refuse!("{} is not a number", quoted(text)),
        };
        let power = value::whole(power, 0..=u64::from(*DEGREES.end()))? as u32;
        Ok(Self { folding, power, factor: Point { re: part(re)?, im: part(im)? } })
    }

    fn is_zero(&self) -> bool {
        self.factor == Point::default()
    }

    /// All but the factor. `None` for a constant.
    fn power_of(&self, z: &Expression) -> Option<Expression> {
        (self.power > 0).then(|| z.clone().folded(self.folding).raised(self.power))
    }

    /// In our own spelling, for this text of `z`.
    fn spelled(&self, z: &str) -> String {
        match self.power_of(&Expression::Z).filter(|_| !self.is_zero()) {
            Some(power) => power.scaled(self.factor.clone()).to_string().replace('z', z),
            None => self.factor.to_expression(),
        }
    }

    /// `expression` as a term of some inner part, in each way that it is one: the smallest part first.
    fn ways_to_see(expression: &Expression) -> [(Self, &Expression); 3] {
        let (factor, unscaled) = match expression {
            Expression::Scaled(factor, inner) => (factor.clone(), &**inner),
            _ => (Point::real(1), expression),
        };
        let (base, power) = unscaled.as_power();
        let (inner, folding) = base.as_folded();
        let plain = Self { folding: Folding::default(), power: 1, factor };
        [(Self { folding, power, ..plain.clone() }, inner), (Self { power, ..plain.clone() }, base), (plain, unscaled)]
    }

    fn write(&self) -> Written {
        let Folding { abs_re, abs_im, negates_re, negates_im } = self.folding;
        let flags = [abs_re, abs_im, negates_re, negates_im].map(|flag| u8::from(flag).to_string()).join(",");
        let part = |part: &Decimal| {
            let single = part.to_f64() as f32;
            (Decimal::exactly(single.into()) == *part).then_some(single).ok_or("its factors have single precision")
        };
        Ok(format!("{flags},{},{},{}", self.power, part(&self.factor.re)?, part(&self.factor.im)?))
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Sum,
    Difference,
    Product,
}

struct Line {
    terms: [Term; 2],
    mode: Mode,
}

impl Line {
    fn read(text: &str) -> Result<Self> {
        let [first, second, mode] = text.split(';').collect::<Vec<_>>()[..] else {
            refuse!("the line {} should be two terms and a mode", quoted(text));
        };
        let terms = [Term::read(first)?, Term::read(second)?];
        Ok(Self {
            terms,
            mode: [Mode::Sum, Mode::Difference, Mode::Product][value::whole(mode.trim(), 0..=2)? as usize],
        })
    }

    /// What it makes of `z`, if that is a monomial.
    fn monomial(&self, z: &Expression) -> Option<Expression> {
        let [first, second] = &self.terms;
        let (varying, factor) = match self.mode {
            Mode::Product => {
                let product = first.power_of(z).into_iter().chain(second.power_of(z)).reduce(Expression::times);
                (product?, &first.factor * &second.factor)
            }
            _ if second.is_zero() => (first.power_of(z)?, first.factor.clone()),
            _ if !first.is_zero() => return None,
            Mode::Sum => (second.power_of(z)?, second.factor.clone()),
            Mode::Difference => (second.power_of(z)?.through(FoldFunction::Minus), second.factor.clone()),
        };
        (!factor.is_zero()).then(|| varying.scaled(factor))
    }

    /// In our own spelling, for this text of `z`.
    fn spelled(&self, z: &str) -> String {
        let [first, second] = self.terms.each_ref().map(|term| term.spelled(z));
        match self.mode {
            Mode::Product => format!("({first})*({second})"),
            _ if self.terms[1].is_zero() => first,
            Mode::Sum => format!("{first} + ({second})"),
            Mode::Difference => format!("{first} - ({second})"),
        }
    }
}

pub(in crate::interchange) struct Hybrid {
    restart: usize,
    /// How often each is taken, and its lines.
    stanzas: Vec<(usize, Vec<Line>)>,
}

impl Hybrid {
    pub fn read(text: &str) -> Result<Self> {
        let (restart, stanzas) = text.split_once('/').unwrap_or((text, ""));
        if stanzas.split('/').count() > MOST_STANZAS {
            refuse!("there are more than {MOST_STANZAS} stanzas");
        }
        let stanza = |text: &str| {
            let (repeats, lines) = text.split_once('|').unwrap_or((text, ""));
            if lines.split('|').count() > MOST_LINES {
                refuse!("a stanza has more than {MOST_LINES} lines");
            }
            let lines = lines.split('|').map(Line::read).collect::<Result<_>>()?;
            Ok((value::whole(repeats.trim(), 1..=MOST_REPEATS)? as usize, lines))
        };
        let stanzas = stanzas.split('/').map(stanza).collect::<Result<Vec<_>>>()?;
        Ok(Self { restart: value::whole(restart.trim(), 0..=stanzas.len() as u64 - 1)? as usize, stanzas })
    }

    fn lines(&self) -> impl Iterator<Item = &Line> {
        self.stanzas.iter().flat_map(|(_, lines)| lines)
    }

    /// The steps of one turn from z = 0, less their `+ c`. `None` unless all are monomials.
    pub fn monomials(&self) -> Result<Option<Vec<Expression>>> {
        let apply =
            |z: Option<Expression>, line: &Line| z.and_then(|z| line.monomial(&z)).map(within_degree).transpose();
        Ok(self.turn(Some(Expression::Z), apply, true)?.into_iter().collect())
    }

    /// All of it in our own spelling.
    pub fn spelled(&self, starts_at_zero: bool) -> Result<String> {
        /// Each line can double a step's text.
        const LONGEST: usize = 4096;
        let apply = |z: String, line: &Line| match z.len() {
            1 => Ok(line.spelled(&z)),
            ..=LONGEST => Ok(line.spelled(&format!("({z})"))),
            _ => refuse!("a stanza has too many lines with two terms"),
        };
        let has_a_constant = self.lines().flat_map(|line| &line.terms).any(|term| term.power == 0 && !term.is_zero());
        Ok(self.turn("z".to_owned(), apply, starts_at_zero && !has_a_constant)?.join(" + c; ") + " + c")
    }

    /// The steps of one turn, from step 0, as the lines make them of `z`. Where every step makes c of the start, the first is free.
    fn turn<T: Clone + PartialEq>(
        &self,
        z: T,
        apply: impl Fn(T, &Line) -> Result<T>,
        is_the_first_free: bool,
    ) -> Result<Vec<T>> {
        let steps =
            |(repeats, lines): &(usize, Vec<Line>)| Ok(vec![lines.iter().try_fold(z.clone(), &apply)?; *repeats]);
        let stanzas = self.stanzas.iter().map(steps).collect::<Result<Vec<_>>>()?;
        let lead_in = stanzas[..self.restart].concat();
        let mut turn = stanzas[self.restart..].concat();
        let shift = lead_in.len() % turn.len();
        turn.rotate_right(shift);
        let pairs = lead_in.iter().zip(turn.iter().cycle());
        if pairs.skip(is_the_first_free.into()).any(|(once, repeated)| once != repeated) {
            let restart = self.restart;
            refuse!("the stanzas before number {restart} are a lead-in that never returns, which mandel cannot draw");
        }
        Ok(turn)
    }
}

type Written = std::result::Result<String, &'static str>;

/// The lines that make `goal` of z, each with a `|` before it.
fn write_lines(goal: &Expression) -> Written {
    const TWO_TERMS: &str = "it multiplies only two terms, each a power of the same folded value";
    match goal {
        Expression::Z => Ok(String::new()),
        Expression::Product(factors) => {
            let [first, second] = &factors[..] else { return Err(TWO_TERMS) };
            let pairs =
                Term::ways_to_see(first).into_iter().flat_map(|a| Term::ways_to_see(second).map(|b| (a.clone(), b)));
            let ((first, inner), (second, _)) = pairs.into_iter().find(|(a, b)| a.1 == b.1).ok_or(TWO_TERMS)?;
            Ok(format!("{}|{};{};2", write_lines(inner)?, first.write()?, second.write()?))
        }
        _ => {
            let [(term, inner), ..] = Term::ways_to_see(goal);
            Ok(format!("{}|{};0,0,0,0,0,0,0;0", write_lines(inner)?, term.write()?))
        }
    }
}

pub(in crate::interchange) fn write(steps: &[&Expression]) -> Written {
    let stanzas: Vec<_> = steps.chunk_by(|a, b| a == b).collect();
    if stanzas.len() > MOST_STANZAS {
        return Err("its hybrids have at most four runs of equal steps");
    }
    stanzas.iter().try_fold("0".to_owned(), |text, run| Ok(format!("{text}/{}{}", run.len(), write_lines(run[0])?)))
}
