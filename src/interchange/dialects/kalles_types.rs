//! Kalles Fraktaler's numbered formulas, as far as they are in our family.

use std::ops::RangeInclusive;

use super::step;
use crate::formula::Expression;

/// The type and the power on which that program's releases differ.
pub(in crate::interchange) const CUBIC_MANDELBAR: (u32, u32) = (4, 3);

/// The `FractalType`, the values of `Power` that it has, and its step.
const TYPES: [(u32, RangeInclusive<u32>, &str); 44] = [
    (0, 2..=64, "mandelbrot"),
    (1, 2..=5, "burning-ship"),
    (2, 2..=5, "buffalo"),
    (3, 2..=5, "celtic"),
    (4, 2..=5, "mandelbar"),
    (5, 2..=2, "absre(conj(z)^p) + c"),
    (6, 2..=2, "perpendicular"),
    (7, 2..=2, "conj(absim(z))^p + c"),
    (8, 2..=2, "absre(conj(absre(z))^p) + c"),
    (9, 2..=2, "absre(conj(absim(z))^p) + c"),
    (10, 3..=3, "conj(absim(absre(z)^p)) + c"),
    (11, 3..=3, "absre(z)^p + c"),
    (12, 3..=3, "absim(z)^p + c"),
    (13, 3..=3, "absim(z^p) + c"),
    (15, 4..=4, "absim(z)^p + c"),
    (16, 4..=4, "absre(z)^p + c"),
    (17, 4..=4, "perpendicular"),
    (18, 4..=4, "absre(absim(z)^p) + c"),
    (19, 4..=4, "absre(absre(z)^p) + c"),
    (20, 4..=4, "absre(conj(absre(z))^p) + c"),
    (21, 4..=4, "absim(z^p) + c"),
    (22, 4..=4, "absre(conj(z)^p) + c"),
    (27, 5..=5, "absre(z)^p + c"),
    (28, 5..=5, "perpendicular"),
    (29, 5..=5, "absre(conj(z)^p) + c"),
    (30, 5..=5, "conj(absim(absre(z)^p)) + c"),
    // The SimonBrots.
    (33, 4..=4, "z^2*abs(z)^2 + c"),
    (40, 6..=6, "z^3*abs(z)^3 + c"),
    (51, 4..=4, "z^2*abs(z^2) + c"),
    // The Mothbrots.
    (54, 2..=2, "z*abs(z) + c"),
    (55, 3..=3, "z*abs(z)^2 + c"),
    (56, 3..=3, "z^2*abs(z) + c"),
    (57, 4..=4, "z*abs(z)^3 + c"),
    (58, 4..=4, "z^2*abs(z)^2 + c"),
    (59, 4..=4, "z^3*abs(z) + c"),
    (60, 5..=5, "z*abs(z)^4 + c"),
    (61, 5..=5, "z^2*abs(z)^3 + c"),
    (62, 5..=5, "z^3*abs(z)^2 + c"),
    (63, 5..=5, "z^4*abs(z) + c"),
    (64, 6..=6, "z*abs(z)^5 + c"),
    (65, 6..=6, "z^2*abs(z)^4 + c"),
    (66, 6..=6, "z^3*abs(z)^3 + c"),
    (67, 6..=6, "z^4*abs(z)^2 + c"),
    (68, 6..=6, "z^5*abs(z) + c"),
];

/// The step of this type. One that has a single power keeps it, whatever the file says.
pub(in crate::interchange) fn read(number: u32, power: u32) -> Option<Expression> {
    let (_, powers, text) = TYPES.iter().find(|&&(known, ..)| known == number)?;
    let power = if powers.start() == powers.end() { *powers.start() } else { power };
    powers.contains(&power).then(|| step(text, power).ok())?
}

/// What a type is that [`read`] has no step for.
pub(in crate::interchange) fn description(number: u32) -> &'static str {
    match number {
        1 => "Burning Ship",
        2 => "Buffalo",
        3 => "Celtic",
        4 => "Mandelbar",
        14 | 23..=26 | 31 | 32 | 34..=39 => "a formula that folds one factor of a part",
        41..=50 | 52 | 53 | 69..=71 => "a sum of several terms",
        _ => "another formula",
    }
}

/// The type that is `step` in every release, with its degree as the power.
pub(in crate::interchange) fn write(step: &Expression) -> Option<u32> {
    let power = step.degree();
    let mut numbers = TYPES.iter().map(|&(number, ..)| number).filter(|&number| (number, power) != CUBIC_MANDELBAR);
    numbers.find(|&number| read(number, power).as_ref() == Some(step))
}
