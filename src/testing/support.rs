//! Shared by the unit tests.

use dashu_int::IBig;
use dashu_int::ops::Abs;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::formula::{Expression, FoldFunction, Monomial};
use crate::kernel::Problem;
use crate::number::Point;

/// The parts of a complex number, in units of 2^−bits.
type Fixed = (IBig, IBig);

fn fixed(point: &Point, bits: usize) -> Fixed {
    (point.re.to_fixed(bits), point.im.to_fixed(bits))
}

/// `expression` at `z`, straight from its tree.
pub(crate) fn value_in_big_numbers(expression: &Expression, z: &Fixed, bits: usize) -> Fixed {
    let value = |part: &Expression| value_in_big_numbers(part, z, bits);
    let times = |(x, y): &Fixed, (u, v): &Fixed| ((x * u - y * v) >> bits, (x * v + y * u) >> bits);
    match expression {
        Expression::Z => z.clone(),
        Expression::Call(function, inner) => match (function, value(inner)) {
            (FoldFunction::Minus, (x, y)) => (-x, -y),
            (FoldFunction::Conj, (x, y)) => (x, -y),
            (FoldFunction::AbsRe, (x, y)) => (x.abs(), y),
            (FoldFunction::AbsIm, (x, y)) => (x, y.abs()),
            (FoldFunction::Abs, (x, y)) => (x.abs(), y.abs()),
        },
        Expression::Power(base, exponent) => {
            let base = value(base);
            (1..*exponent).fold(base.clone(), |power, _| times(&power, &base))
        }
        Expression::Product(factors) => factors.iter().map(value).reduce(|a, b| times(&a, &b)).unwrap(),
        Expression::Scaled(factor, inner) => times(&fixed(factor, bits), &value(inner)),
    }
}

/// The count of `point`, by plain iteration in big integers, which shares no code with the reference orbit.
pub(crate) fn count_in_big_numbers(problem: &Problem, point: &Point, limit: u64) -> i64 {
    let formula = problem.formula.monomial().unwrap();
    // Beside the critical point, a Julia set's samples are the spacing to the power of the degree apart.
    let power = if problem.julia.is_some() { formula.highest_degree() as usize } else { 2 };
    let bits = power * (-problem.spacing.exponent).max(0) as usize + 128;
    let (mut z, c) = match &problem.julia {
        Some(c) => (fixed(point, bits), fixed(c, bits)),
        None => (Fixed::default(), fixed(point, bits)),
    };
    let radius_squared = problem.bailout.squared.to_fixed(2 * bits);
    for n in 0..=limit {
        if &z.0 * &z.0 + &z.1 * &z.1 > radius_squared {
            return n as i64;
        }
        let (x, y) = value_in_big_numbers(&formula.step(n).expression, &z, bits);
        z = (x + &c.0, y + &c.1);
    }
    -1
}

/// The text of a step without its `+ c`. Its degree may be out of range.
fn any_expression() -> impl Strategy<Value = String> {
    let function = || select(&["abs", "absre", "absim", "conj", "-"][..]);
    let constant = || select(&["(0.6+0.8i)", "i", "1.5", "0.7", "(-0.25-i)"][..]);
    Just("z".to_owned()).prop_recursive(4, 8, 2, move |part| {
        prop_oneof![
            4 => (function(), part.clone()).prop_map(|(function, part)| format!("({function}({part}))")),
            3 => (part.clone(), 2..5).prop_map(|(part, power)| format!("({part})^{power}")),
            2 => (part.clone(), part.clone()).prop_map(|(first, second)| format!("{first}*{second}")),
            1 => (constant(), part).prop_map(|(constant, part)| format!("{constant}*{part}")),
        ]
    })
}

/// Named, typed or a hybrid of those.
pub(crate) fn any_formula() -> impl Strategy<Value = Monomial> {
    let name = select(&["mandelbrot", "burning-ship", "tricorn", "celtic", "buffalo", "perpendicular"][..]);
    let is_modest = |step: &String| Monomial::new(step, 2).is_ok_and(|formula| formula.highest_degree() <= 12);
    let typed = any_expression().prop_map(|text| text + " + c").prop_filter("a degree from 2 to 12", is_modest);
    let step = prop_oneof![name.prop_map(String::from), typed].boxed();
    let steps = prop_oneof![3 => vec(step.clone(), 1), 2 => vec(step, 2..5)];
    let power = prop_oneof![8 => Just(2), 4 => Just(3), 3 => 4..9u32, 1 => select(&[16, 31, 64][..])];
    (steps, power).prop_map(|(steps, power)| Monomial::new(&steps.join("; "), power).unwrap())
}

/// Property tests try the same cases on every run. `PROPTEST_CASES` asks for more.
pub(crate) fn seeded(cases: u32) -> Config {
    let cases = std::env::var("PROPTEST_CASES").ok().and_then(|cases| cases.parse().ok()).unwrap_or(cases);
    Config { cases, rng_seed: RngSeed::Fixed(1980), failure_persistence: None, ..Config::default() }
}

/// One of `samples`, with pieces cut out, repeated, or replaced by bytes and words that parsers trip on.
pub(crate) fn mutated(samples: &'static [&'static str]) -> impl Strategy<Value = Vec<u8>> {
    const WORDS: [&str; 30] = [
        "",
        "0",
        "-",
        ".",
        ",",
        ";",
        "/",
        "=",
        ":",
        "\n",
        " ",
        "\"",
        "\\\n",
        "#",
        "{",
        "}",
        "(",
        ")",
        "[",
        "<255>",
        "é",
        "−",
        "e400",
        "e-400",
        "e-99999",
        "99999999999999999999",
        "nan",
        "inf",
        "\0",
        "\u{feff}",
    ];
    let insert = prop_oneof![4 => select(&WORDS[..]).prop_map(Vec::from), 1 => vec(any::<u8>(), 0..4)];
    (select(samples), vec((any::<Index>(), 0..6usize, insert, any::<bool>()), 0..5)).prop_map(|(sample, edits)| {
        let mut bytes = Vec::from(sample);
        for (at, len, insert, keep) in edits {
            let at = at.index(bytes.len() + 1);
            let old = at..bytes.len().min(at + len);
            let kept = if keep { bytes[old.clone()].repeat(2) } else { vec![] };
            bytes.splice(old, [insert, kept].concat());
        }
        bytes
    })
}
