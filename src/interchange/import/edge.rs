//! Which of two sets has its edge at a point. A location is chosen near the edge of its set, so that tells which formula it is of.

use crate::formula::Monomial;
use crate::number::Complex;

#[derive(PartialEq)]
pub(super) enum Nearer {
    First,
    Second,
}

/// The formula whose set has its edge clearly nearer to `c`, if one has.
pub(super) fn nearer(first: &Monomial, second: &Monomial, c: Complex) -> Option<Nearer> {
    /// One edge must be so many times as near as the other.
    const CLEARLY: f64 = 1000.0;
    match sensitivity(first, c) / sensitivity(second, c) {
        ratio if ratio > CLEARLY => Some(Nearer::First),
        ratio if ratio < 1.0 / CLEARLY => Some(Nearer::Second),
        _ => None,
    }
}

/// The furthest that the orbits of `c` and a close neighbour get from each other.
fn sensitivity(formula: &Monomial, c: Complex) -> f64 {
    const APART: f64 = 1e-12;
    const STEPS: usize = 100_000;
    let orbit = |c: Complex| {
        let step = formula.step(0);
        std::iter::successors(Some(c), move |&z| (z.norm_sqr() <= 4.0).then(|| step.next(z, c))).take(STEPS)
    };
    orbit(c).zip(orbit(c + APART)).map(|(z, neighbour)| (z - neighbour).norm()).fold(APART, f64::max)
}
