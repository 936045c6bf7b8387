//! Shared by the unit tests.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::{Config, RngSeed};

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
