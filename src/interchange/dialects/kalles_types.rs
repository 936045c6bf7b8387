//! Kalles Fraktaler's numbered formulas. Those from 72 on are of the fork of 2022.

use std::ops::RangeInclusive;

use super::step;
use crate::formula::Expression;

/// The type and the power on which that program's releases differ.
pub(in crate::interchange) const CUBIC_MANDELBAR: (u32, u32) = (4, 3);

/// Those of the monomial family: the `FractalType`, the values of `Power` that it has, and its step.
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

/// The others, less their `+ c`. z is X + iY, and a is that program's factor.
const TYPED: [(u32, RangeInclusive<u32>, &str); 66] = [
    // These fold one factor of a part.
    (14, 3..=3, "(X^2 - 3*Y^2)*abs(X) - i*Y*abs(3*X^2 - Y^2)"),
    (23, 4..=4, "re(z^4) - 4i*X*Y*abs(re(z^2))"),
    (24, 4..=4, "re(z^4) + 4i*X*Y*abs(re(z^2))"),
    (25, 4..=4, "abs(re(z^4)) - 4i*X*Y*abs(re(z^2))"),
    (26, 4..=4, "abs(re(z^4)) + 4i*X*Y*abs(re(z^2))"),
    (31, 5..=5, "re(absre(z)^5) - i*Y*abs(5*X^4 - 10*X^2*Y^2 + Y^4)"),
    (32, 5..=5, "re(absre(z)^5) + i*Y*abs(5*X^4 - 10*X^2*Y^2 + Y^4)"),
    (34, 4..=4, "re(z^4) + 4i*X*abs(Y*re(z^2))"),
    (35, 4..=4, "re(z^4) - 4i*Y*abs(X*re(z^2))"),
    (36, 4..=4, "re(z^4) + 4i*Y*abs(X*re(z^2))"),
    (37, 4..=4, "abs(re(z^4)) + 4i*X*abs(Y*re(z^2))"),
    (38, 4..=4, "abs(re(z^4)) - 4i*Y*abs(X*re(z^2))"),
    (39, 4..=4, "abs(re(z^4)) + 4i*Y*abs(X*re(z^2))"),
    (76, 3..=3, "-re(z^3) - i*Y*abs(3*X^2 - Y^2)"),
    (84, 3..=3, "abs(re(z^3)) - i*Y*abs(3*X^2 - Y^2)"),
    (85, 3..=3, "im(absim(z)^3) - i*X*abs(X^2 - 3*Y^2)"),
    (86, 3..=3, "abs(im(z^3)) - i*X*abs(X^2 - 3*Y^2)"),
    (87, 5..=5, "im(absim(z)^5) - i*X*abs(X^4 - 10*X^2*Y^2 + 5*Y^4)"),
    (88, 5..=5, "abs(im(z^5)) - i*X*abs(X^4 - 10*X^2*Y^2 + 5*Y^4)"),
    (89, 5..=5, "abs(re(z^5)) - i*Y*abs(5*X^4 - 10*X^2*Y^2 + Y^4)"),
    (90, 5..=5, "abs(re(z^5)) + i*Y*abs(5*X^4 - 10*X^2*Y^2 + Y^4)"),
    // Sums.
    (41, 2..=2, "abs(z)^2 - abs(z)"),
    (42, 3..=3, "a*z^2 + z^3"),
    (43, 3..=3, "a*z^2 - z^3"),
    (44, 3..=3, "2*z^2 - z^3"),
    (45, 4..=4, "a*z^2 + z^4"),
    (46, 4..=4, "a*z^2 - z^4"),
    (47, 5..=5, "a*z^2 + z^5"),
    (48, 5..=5, "a*z^2 - z^5"),
    (49, 6..=6, "a*z^2 + z^6"),
    (50, 6..=6, "a*z^2 - z^6"),
    (52, 2..=2, "X^2 - Y^2 + i*(2*re(a)*X*Y + im(a)*X^2)"),
    (53, 2..=2, "X^2 + Y^2 + i*(2*re(a)*X*Y + im(a)*X^2)"),
    (69, 2..=2, "X^2 - Y^2 + i*(2*re(a)*abs(X*Y) + im(a)*X^2)"),
    (70, 2..=2, "X^2 + Y^2 + i*(2*re(a)*abs(X*Y) + im(a)*X^2)"),
    (75, 2..=2, "X^2 - Y*abs(Y) + 2i*X*Y"),
    (77, 2..=2, "X^2 - Y^2*(3 + 4*Y) + 2i*X*Y"),
    (78, 2..=2, "X^2 - Y*abs(Y) + 2i*X*abs(Y)"),
    (80, 4..=4, "(z*abs(z) - z)^2"),
    (81, 4..=4, "absim((z*abs(z) - z)^2)"),
    (82, 4..=4, "absre((z*abs(z) - z)^2)"),
    (83, 4..=4, "abs((z*abs(z) - z)^2)"),
    (91, 2..=2, "(abs(X + 1.75) - 1.75 - i*Y)^2 - 4.8125"),
    // Quotients and functions.
    (71, 2..=2, "z^2*exp(2*a/z)"),
    (72, 2..=2, "z^2 - i*im(z^2)*sin(im(z^2))"),
    (73, 2..=2, "re(z^2) + i*re(a)*X*Y*(im(a) + cos(re(a)*X*Y))"),
    (74, 2..=4, "z^p*modulus(z)^re(a)"),
    (79, 2..=2, "(z + a/z)^2"),
    (92, 2..=2, "exp(z)"),
    (93, 2..=2, "cos(z)"),
    (94, 2..=2, "sin(z)"),
    (95, 2..=4, "z^p/(1 + z^(p - 1))"),
    (96, 2..=2, "z^4/(4*(z + 1)^2) + z^2/(z + 1)"),
    // Novas, moved so that a root is at zero.
    (97, 3..=3, "(2*z^3/3 - 2*z - 1)/(z + 1)^2 + 1"),
    (98, 2..=2, "z^2/(2*(z + 1))"),
    (98, 3..=3, "z^2*(2*z + 3)/(3*(z + 1)^2)"),
    (98, 4..=4, "z^2*(3*z^2 + 8*z + 6)/(4*(z + 1)^3)"),
    (98, 5..=5, "z^2*(4*z^3 + 15*z^2 + 20*z + 10)/(5*(z + 1)^4)"),
    (99, 2..=2, "z^3/(3*(z + 1)^2 + 1)"),
    (99, 3..=3, "z^3*(z + 2)/(2*(z + 1)^3 + 1)"),
    (99, 4..=4, "z^3*(3*z^2 + 10*z + 10)/(5*(z + 1)^4 + 3)"),
    (99, 5..=5, "z^3*(2*z^3 + 9*z^2 + 15*z + 10)/(3*(z + 1)^5 + 2)"),
    (100, 2..=3, "p*(z + 1)/((z + 1)^p + p - 1) - 1"),
    (101, 2..=2, "z^4/(4*(z + 1)*(z^2 + 2*z + 2))"),
    (101, 3..=3, "z^4*(4*z^3 + 18*z^2 + 24*z + 9)/(10*(z + 1)^6 + 16*(z + 1)^3 + 1)"),
    (102, 3..=3, "z^3*(5*z^3 + 21*z^2 + 30*z + 15)/(9*(z + 1)^5)"),
];

/// The orbits of these end on a root, and do not run off.
pub(in crate::interchange) const CONVERGENT: RangeInclusive<u32> = 97..=102;

type Row = (u32, RangeInclusive<u32>, &'static str);

/// The step and the power of this type. One that has a single power keeps it, whatever the file says.
fn find(table: &[Row], number: u32, power: u32) -> Option<(&'static str, u32)> {
    let rows: Vec<_> = table.iter().filter(|&&(known, ..)| known == number).collect();
    match rows[..] {
        [(_, powers, text)] if powers.start() == powers.end() => Some((text, *powers.start())),
        _ => rows.into_iter().find(|(_, powers, _)| powers.contains(&power)).map(|&(.., text)| (text, power)),
    }
}

/// The step of this type, if it is a monomial.
pub(in crate::interchange) fn read(number: u32, power: u32) -> Option<Expression> {
    find(&TYPES, number, power).and_then(|(text, power)| step(text, power).ok())
}

/// That of any other, in our own spelling, and whether it has the factor a.
pub(in crate::interchange) fn read_typed(number: u32, power: u32) -> Option<(String, bool)> {
    let (text, power) = find(&TYPED, number, power)?;
    let spelled = |word: &str| match word {
        "X" => "re(z)".into(),
        "Y" => "im(z)".into(),
        "p" => power.to_string(),
        _ => word.into(),
    };
    let words = super::words(text);
    Some((words.iter().map(|word| spelled(word)).collect::<String>() + " + c", words.contains(&"a")))
}

/// What a type is that has no step at some power.
pub(in crate::interchange) fn description(number: u32) -> &'static str {
    match number {
        1 => "Burning Ship",
        2 => "Buffalo",
        3 => "Celtic",
        4 => "Mandelbar",
        _ => "another formula",
    }
}

/// The type that is `step` in every release, with its degree as the power.
pub(in crate::interchange) fn write(step: &Expression) -> Option<u32> {
    let power = step.degree();
    let mut numbers = TYPES.iter().map(|&(number, ..)| number).filter(|&number| (number, power) != CUBIC_MANDELBAR);
    numbers.find(|&number| read(number, power).as_ref() == Some(step))
}
