//! `rand`, the same on every run: each pixel has its own sequence. All of it is in whole numbers under 2⁵³, so f64 and big numbers
//! agree.

use super::surroundings::remainder;
use super::value::{Calculator, Shadowed};

const MODULUS: f64 = (1u64 << 32) as f64;
/// George Marsaglia's.
const MULTIPLIER: f64 = 69069.0;

/// The first state of the pixel at this column and row. Two rounds of the middle digits of a square part it from its neighbours'.
pub(super) fn seed(calculator: &mut Calculator, [column, row]: [Shadowed; 2]) -> Shadowed {
    const KEPT: f64 = (1 << 24) as f64;
    const DROPPED: f64 = (1 << 12) as f64;
    let terms = [calculator.times(40_503.0, column), calculator.times(6_700_417.0, row)];
    let mut state = calculator.add(terms[0], terms[1]);
    for term in [1_234_567.0, 7_654_321.0] {
        let term = calculator.number(term);
        let sum = calculator.add(state, term);
        let short = remainder(calculator, sum, KEPT);
        let [square, dropped] = [calculator.multiply(short, short), calculator.number(DROPPED)];
        let shifted = calculator.divide(square, dropped);
        state = calculator.floor(shifted);
    }
    remainder(calculator, state, MODULUS)
}

/// Moves `state` on, and returns a number with both parts in [0, 1).
pub(super) fn next(calculator: &mut Calculator, state: &mut Shadowed) -> Shadowed {
    let [re, im] = [(); 2].map(|()| {
        let product = calculator.times(MULTIPLIER, *state);
        let sum = calculator.add(product, Shadowed::ONE);
        *state = remainder(calculator, sum, MODULUS);
        let modulus = calculator.number(MODULUS);
        calculator.divide(*state, modulus)
    });
    calculator.complex(re, im)
}
