//! The words that multiply a number.

/// The words that may follow an amount, each with its power of ten. They are of the short scale.
pub(super) const MAGNITUDES: [(&str, i64); 16] = [
    ("hundred", 2),
    ("thousand", 3),
    ("k", 3),
    ("million", 6),
    ("m", 6),
    ("billion", 9),
    ("bn", 9),
    ("trillion", 12),
    ("quadrillion", 15),
    ("quintillion", 18),
    ("sextillion", 21),
    ("septillion", 24),
    ("octillion", 27),
    ("nonillion", 30),
    ("decillion", 33),
    ("googol", 100),
];

/// Whether `word` multiplies the number before it, even if it is not known by how much.
pub(crate) fn is_magnitude(word: &str) -> bool {
    word.trim_end_matches('s').ends_with("illion") || MAGNITUDES.iter().any(|&(known, _)| known == word)
}
