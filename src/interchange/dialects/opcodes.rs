//! Fraktaler 3's opcodes: words that act in turn on z and one spare value. `add` adds c, and ends a step.

use super::within_degree;
use crate::formula::{Expression, FoldFunction};
use crate::number::{Decimal, Point};
use crate::system::error::{Result, quoted, refuse};

/// In one step. Real ones have a dozen.
const MOST_WORDS: usize = 128;
const FUNCTIONS: [(&str, &[FoldFunction]); 4] = [
    ("absx", &[FoldFunction::AbsRe]),
    ("absy", &[FoldFunction::AbsIm]),
    ("negx", &[FoldFunction::Conj, FoldFunction::Minus]),
    ("negy", &[FoldFunction::Conj]),
];

/// The factor that `rot{degrees}` stands for. That program rounds every operation on the way to single precision, and
/// takes the result as exact; a deep location is lost with any other.
fn rotation(degrees: f32) -> Point {
    let (sine, cosine) = f64::from(degrees * std::f32::consts::PI / 180.0).sin_cos();
    let in_single_precision = |part: f64| Decimal::exactly((part as f32).into());
    Point { re: in_single_precision(cosine), im: in_single_precision(sine) }
}

/// The steps in `text`. The last `add` may be left out.
pub(in crate::interchange) fn read(text: &str) -> Result<Vec<Expression>> {
    let text = text.replace(',', " ");
    let words: Vec<_> = text.split_whitespace().collect();
    words.split_inclusive(|&word| word == "add").map(read_step).collect()
}

fn read_step(words: &[&str]) -> Result<Expression> {
    if words.len() > MOST_WORDS {
        refuse!("a step has {} words, and the most is {MOST_WORDS}", words.len());
    }
    let mut z = Expression::Z;
    let mut spare = Expression::Z;
    for &word in words {
        let angle = word.strip_prefix("rot{").and_then(|rest| rest.strip_suffix('}')?.parse::<f32>().ok());
        let functions = FUNCTIONS.iter().find(|&&(name, _)| name == word);
        match (word, angle, functions) {
            ("add", ..) => {}
            ("store", ..) => spare = z.clone(),
            ("sqr", ..) => z = within_degree(z.raised(2))?,
            ("mul", ..) => z = within_degree(z.times(spare.clone()))?,
            (_, Some(degrees), _) if degrees.abs() < 1e30 => z = z.scaled(rotation(degrees)),
            (.., Some((_, functions))) => z = functions.iter().copied().fold(z, Expression::through),
            _ => refuse!("{} is none of store, sqr, mul, absx, absy, negx, negy, rot{{DEGREES}} and add", quoted(word)),
        }
    }
    Ok(z)
}

type Words = std::result::Result<String, &'static str>;

const ONE_SPARE_VALUE: &str = "its opcodes have one spare value, and this product needs more";

pub(in crate::interchange) fn write(step: &Expression) -> Words {
    Ok(words(step, None)? + "add")
}

/// The words that make `goal`, each with a space after it. They start from z; or else from `spare`, which has just been
/// stored and must stay so.
fn words(goal: &Expression, spare: Option<&Expression>) -> Words {
    if goal == spare.unwrap_or(&Expression::Z) {
        return Ok(String::new());
    }
    match goal {
        Expression::Z => Err(ONE_SPARE_VALUE),
        Expression::Call(function, inner) => {
            let last = match function {
                FoldFunction::Minus => "negx negy ",
                FoldFunction::Conj => "negy ",
                FoldFunction::AbsRe => "absx ",
                FoldFunction::AbsIm => "absy ",
                FoldFunction::Abs => "absx absy ",
            };
            Ok(words(inner, spare)? + last)
        }
        Expression::Scaled(factor, inner) => Ok(format!("{}rot{{{}}} ", words(inner, spare)?, degrees_of(factor)?)),
        Expression::Power(base, exponent) => match spare.and_then(|spare| exponent_in(goal, spare)) {
            Some(exponent) => Ok(powering(exponent)),
            None if exponent.is_power_of_two() => Ok(words(base, spare)? + &powering(*exponent)),
            None => Ok(stored(base, spare)? + &powering(*exponent)),
        },
        // One factor is worked out from a stored value, of which all the others are powers.
        Expression::Product(factors) => {
            let with_stored = |value: &Expression| {
                let exponents: Vec<_> = factors.iter().map(|factor| exponent_in(factor, value)).collect();
                let worked = exponents.iter().position(Option::is_none).unwrap_or(0);
                let others = exponents.iter().enumerate().filter(|&(index, _)| index != worked);
                let count = others.map(|(_, &exponent)| exponent).sum::<Option<u32>>().ok_or(ONE_SPARE_VALUE)?;
                Ok(stored(value, spare)? + &words(&factors[worked], Some(value))? + &"mul ".repeat(count as usize))
            };
            let mut values = factors.iter().flat_map(|factor| [factor.as_power().0, factor]);
            values.find_map(|value| Words::ok(with_stored(value))).ok_or(ONE_SPARE_VALUE)
        }
    }
}

/// The words after which both z and the spare value are `value`.
fn stored(value: &Expression, spare: Option<&Expression>) -> Words {
    match spare {
        None => Ok(words(value, None)? + "store "),
        Some(spare) if spare == value => Ok(String::new()),
        Some(_) => Err(ONE_SPARE_VALUE),
    }
}

/// The n for which `power` is `value`ⁿ.
fn exponent_in(power: &Expression, value: &Expression) -> Option<u32> {
    let (base, exponent) = power.as_power();
    let (value_base, value_exponent) = value.as_power();
    (base == value_base && exponent.is_multiple_of(value_exponent)).then_some(exponent / value_exponent)
}

/// The words that raise z to `exponent`, if the spare value is z or they have no need of it.
fn powering(exponent: u32) -> String {
    (0..exponent.ilog2()).rev().map(|bit| if exponent >> bit & 1 == 1 { "sqr mul " } else { "sqr " }).collect()
}

/// The shortest angle whose [`rotation`] is exactly `factor`.
fn degrees_of(factor: &Point) -> std::result::Result<f32, &'static str> {
    /// The roundings of `rotation` move an angle by fewer of its last bits than this.
    const NEIGHBOURS: i32 = 8;
    let degrees = factor.to_complex().arg().to_degrees();
    let turns = [0.0, 360.0, -360.0].map(|turn| ((degrees + turn) as f32).to_bits());
    let near =
        turns.into_iter().flat_map(|bits| (-NEIGHBOURS..=NEIGHBOURS).map(move |k| bits.saturating_add_signed(k)));
    let exact = near.map(f32::from_bits).filter(|&degrees| degrees.is_finite() && rotation(degrees) == *factor);
    exact.min_by_key(|degrees| degrees.to_string().len()).ok_or("its only factors are turns, in single precision")
}
