//! Expressions in c that a critical point may be, from its values around a circle. They are only guesses, and are checked later.

use std::f64::consts::PI;

use super::critical::{CriticalPoint, RADIUS, SAMPLES, direction};
use super::sketch::TYPICAL;
use crate::number::Complex;

/// A sum of powers of c has those from c⁻² to c².
const LOWEST_POWER: i32 = -2;
const TERMS: usize = 5;
/// A point may be a root of such a sum, of up to this order.
const HIGHEST_ROOT: i32 = 64;
const TOLERANCE: f64 = 1e-7;

/// The simplest first.
pub(super) fn of(root: &CriticalPoint, all: &[CriticalPoint]) -> Vec<String> {
    let mut guesses = vec![];
    let is_constant = root.around.iter().all(|z| (z - root.middle).norm() < TOLERANCE);
    if is_constant && root.middle != Complex::ZERO {
        guesses.extend(exact_factor(root.middle / PI).map(|factor| scaled(&factor, "pi")));
    }
    let power = |order: i32| Some((order, sum_of_powers(root.around.map(|z| z.powi(order)), exact_factor)?));
    match (1..=HIGHEST_ROOT).filter(|&order| order == 1 || root.middle.norm().powi(order) > 1e-4).find_map(power) {
        Some((1, sum)) => guesses.insert(0, sum),
        Some((2, sum)) => guesses.extend([format!("sqrt({sum})"), format!("-sqrt({sum})")]),
        Some((order, sum)) if sum == "c" => guesses.push(format!("c^(1/{order})")),
        Some((order, sum)) => guesses.push(format!("({sum})^(1/{order})")),
        None => {
            guesses.extend(all.iter().filter(|_| !is_constant).find_map(|other| of_a_pair(root, other, exact_factor)))
        }
    }
    // What is not exact is made so by Newton's method.
    let rounded = |order: i32| Some((order, sum_of_powers(root.around.map(|z| z.powi(order)), rounded_factor)?));
    let near = match (1..=8).find_map(rounded) {
        Some((1, sum)) => Some(sum),
        Some((order, sum)) => Some(format!("({sum})^(1/{order})")),
        None => {
            all.iter().find_map(|other| of_a_pair(root, other, rounded_factor)).or_else(|| rounded_factor(root.middle))
        }
    };
    guesses.extend(near.map(|near| format!("critical({near})")));
    guesses
}

/// Two roots of one quadratic are its middle, plus or minus a square root.
fn of_a_pair(one: &CriticalPoint, other: &CriticalPoint, factor: Spelling) -> Option<String> {
    let of_both = |value: fn(Complex, Complex) -> Complex| {
        sum_of_powers(std::array::from_fn(|sample| value(one.around[sample], other.around[sample])), factor)
    };
    let middle = of_both(|a, b| (a + b) / 2.0)?;
    let half_gap = (one.middle - other.middle) / 2.0;
    let sign = if half_gap.re < 0.0 { '-' } else { '+' };
    Some(format!("{middle} {sign} sqrt({})", of_both(|a, b| (a - b) * (a - b) / 4.0)?))
}

/// How a number is written, if it can be.
type Spelling = fn(Complex) -> Option<String>;

/// The sum of powers of c that has these `values`. Times c², it is a polynomial, whose coefficients about the circle's middle are
/// the Fourier transform of its values.
fn sum_of_powers(values: [Complex; SAMPLES], factor: Spelling) -> Option<String> {
    let term = |sample: usize, order: usize| {
        values[sample] * (TYPICAL[0] + direction(sample) * RADIUS).powi(-LOWEST_POWER) / direction(sample * order)
    };
    let transform: [Complex; SAMPLES] =
        std::array::from_fn(|order| (0..SAMPLES).map(|sample| term(sample, order)).sum::<Complex>() / SAMPLES as f64);
    let size = transform.iter().map(|term| term.norm()).fold(0.0, f64::max);
    if !size.is_finite() || transform[TERMS..].iter().any(|term| term.norm() > 1e-10 * size) {
        return None;
    }
    // Horner's rule, in c minus the middle.
    let mut coefficients = [Complex::ZERO; TERMS];
    for order in (0..TERMS).rev() {
        coefficients = std::array::from_fn(|power| {
            let lower = if power == 0 { transform[order] / RADIUS.powi(order as i32) } else { coefficients[power - 1] };
            lower - TYPICAL[0] * coefficients[power]
        });
    }
    let mut terms = vec![];
    for (power, coefficient) in (LOWEST_POWER..).zip(coefficients).filter(|(_, term)| term.norm() > TOLERANCE * size) {
        let factor = factor(coefficient)?;
        terms.push(match power {
            0 => factor,
            1 => scaled(&factor, "c"),
            _ => scaled(&factor, &format!("c^{power}")),
        });
    }
    Some(if terms.is_empty() { "0".into() } else { terms.join(" + ").replace("+ -", "- ") })
}

fn scaled(factor: &str, word: &str) -> String {
    match factor.split_once('/').filter(|_| !factor.contains('i')) {
        Some((numerator, denominator)) => format!("{}/{denominator}", scaled(numerator, word)),
        None if factor == "1" || factor == "-1" => factor.replace('1', word),
        None if word == "pi" && factor.ends_with(".5") => format!("{}/2", scaled(&doubled(factor), word)),
        None => format!("{factor}*{word}"),
    }
}

fn doubled(decimal: &str) -> String {
    (2.0 * decimal.parse::<f64>().unwrap_or_default()).to_string()
}

fn exact_factor(value: Complex) -> Option<String> {
    complex(value, fraction)
}

fn rounded_factor(value: Complex) -> Option<String> {
    complex(value, |part| Some(format!("{part:.5e}").parse::<f64>().ok()?.to_string()))
}

fn complex(value: Complex, real: fn(f64) -> Option<String>) -> Option<String> {
    let is_there = |part: f64| part.abs() > TOLERANCE * value.norm();
    Some(match (is_there(value.re), is_there(value.im)) {
        (_, false) => real(value.re)?,
        (false, true) => scaled(&real(value.im)?, "i"),
        (true, true) => format!("({} + {})", real(value.re)?, scaled(&real(value.im)?, "i")).replace("+ -", "- "),
    })
}

/// A short decimal, or else a ratio of small whole numbers.
fn fraction(value: f64) -> Option<String> {
    const LARGEST_DENOMINATOR: u16 = 1000;
    let is_whole = |multiple: f64| (multiple - multiple.round()).abs() < 1e-8 * multiple.abs().min(1e3);
    let denominator = (1..=LARGEST_DENOMINATOR).find(|&denominator| is_whole(value * f64::from(denominator)))?;
    let numerator = (value * f64::from(denominator)).round();
    let is_decimal = LARGEST_DENOMINATOR.is_multiple_of(denominator);
    Some(if is_decimal {
        (numerator / f64::from(denominator)).to_string()
    } else {
        format!("{numerator}/{denominator}")
    })
}
