//! Shared by the unit tests.

use dashu_int::IBig;
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

use crate::kernel::Problem;
use crate::number::Point;

/// The count of `point`, by plain iteration in big integers, which shares no code with the reference orbit.
pub(crate) fn count_in_big_numbers(problem: &Problem, point: &Point, limit: u64) -> i64 {
    let bits = 2 * (-problem.spacing.exponent).max(0) as usize + 128;
    let fixed = |point: &Point| (point.re.to_fixed(bits), point.im.to_fixed(bits));
    let ((mut x, mut y), (a, b)) = match &problem.julia {
        Some(c) => (fixed(point), fixed(c)),
        None => ((IBig::ZERO, IBig::ZERO), fixed(point)),
    };
    let radius_squared = problem.bailout.squared.to_fixed(2 * bits);
    for n in 0..=limit {
        let xx = &x * &x;
        let yy = &y * &y;
        if &xx + &yy > radius_squared {
            return n as i64;
        }
        (x, y) = (((xx - yy) >> bits) + &a, ((x * y) >> (bits - 1)) + &b);
    }
    -1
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
