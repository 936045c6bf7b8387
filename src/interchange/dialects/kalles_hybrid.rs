//! Kalles Fraktaler's `HybridFormula`.
//!
//! ```text
//! formula = restart "/" stanza {"/" stanza}    after the last stanza comes number `restart`, from 0
//! stanza  = repeats "|" line {"|" line}        a step is the lines one after another, plus c
//! line    = term ";" term ";" mode             the sum, the difference or the product, for 0, 1 and 2
//! term    = abs x "," abs y "," neg x "," neg y "," power "," Re k "," Im k       k·(folded z)^power
//! ```

use super::within_degree;
use crate::formula::{DEGREES, Expression, Folding, Function};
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
            Ok(part) if part.is_finite() => Ok(Decimal::from_single(part)),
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
            (Decimal::from_single(single) == *part).then_some(single).ok_or("its factors have single precision")
        };
        Ok(format!("{flags},{},{},{}", self.power, part(&self.factor.re)?, part(&self.factor.im)?))
    }
}

/// What `line` makes of `z`.
fn read_line(z: Expression, line: &str) -> Result<Expression> {
    let [first, second, mode] = line.split(';').collect::<Vec<_>>()[..] else {
        refuse!("the line {} should be two terms and a mode", quoted(line));
    };
    let first = Term::read(first)?;
    let second = Term::read(second)?;
    let (varying, factor) = match value::whole(mode.trim(), 0..=2)? {
        2 => {
            let product = first.power_of(&z).into_iter().chain(second.power_of(&z)).reduce(Expression::times);
            (product, &first.factor * &second.factor)
        }
        _ if second.is_zero() => (first.power_of(&z), first.factor),
        0 if first.is_zero() => (second.power_of(&z), second.factor),
        _ if first.is_zero() => (second.power_of(&z).map(|power| power.through(Function::Minus)), second.factor),
        _ => refuse!("the line {} is a sum of two terms, which mandel cannot draw", quoted(line)),
    };
    match varying.filter(|_| factor != Point::default()) {
        Some(varying) => within_degree(varying.scaled(factor)),
        None => refuse!("the line {} is a constant, which mandel cannot draw", quoted(line)),
    }
}

/// Its step, as many times as it is taken.
fn read_stanza(stanza: &str) -> Result<Vec<Expression>> {
    let (repeats, lines) = stanza.split_once('|').unwrap_or((stanza, ""));
    if lines.split('|').count() > MOST_LINES {
        refuse!("a stanza has more than {MOST_LINES} lines");
    }
    let step = lines.split('|').try_fold(Expression::Z, read_line)?;
    Ok(vec![step; value::whole(repeats.trim(), 1..=MOST_REPEATS)? as usize])
}

/// The steps of one turn, from step 0.
pub(in crate::interchange) fn read(text: &str) -> Result<Vec<Expression>> {
    let (restart, stanzas) = text.split_once('/').unwrap_or((text, ""));
    if stanzas.split('/').count() > MOST_STANZAS {
        refuse!("there are more than {MOST_STANZAS} stanzas");
    }
    let stanzas = stanzas.split('/').map(read_stanza).collect::<Result<Vec<_>>>()?;
    let (lead_in, turn) = stanzas.split_at(value::whole(restart.trim(), 0..=stanzas.len() as u64 - 1)? as usize);
    let lead_in = lead_in.concat();
    let mut turn = turn.concat();
    let shift = lead_in.len() % turn.len();
    turn.rotate_right(shift);
    // Every step makes c of z = 0, so the first does not matter.
    if !lead_in.iter().zip(turn.iter().cycle()).skip(1).all(|(once, repeated)| once == repeated) {
        refuse!(
            "the stanzas before number {} are a lead-in that never returns, which mandel cannot draw",
            restart.trim()
        );
    }
    Ok(turn)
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
