//! The formulas that have a name, and the words of the language.

/// A name for a whole step.
pub(super) struct Named {
    pub name: &'static str,
    /// In our own language, where p is the power.
    pub step: &'static str,
    /// Where no power is given.
    pub power: u32,
    /// z(0), where custom has chosen among its critical points.
    pub start: Option<&'static str>,
}

const fn named(name: &'static str, step: &'static str, power: u32) -> Named {
    Named { name, step, power, start: None }
}

pub(super) const USUAL: &str = "mandelbrot";

/// Those that version 3 of the scene's format has come first.
const NAMED: [Named; 17] = [
    named(USUAL, "z^p + c", 2),
    named("burning-ship", "abs(z)^p + c", 2),
    named("tricorn", "conj(z)^p + c", 2),
    named("mandelbar", "conj(z)^p + c", 2),
    named("celtic", "absre(z^p) + c", 2),
    named("buffalo", "abs(z^p) + c", 2),
    named("perpendicular", "conj(absre(z))^p + c", 2),
    named("perpendicular-burning-ship", "conj(absim(z))^p + c", 2),
    named("multibrot", "z^p + c", 3),
    named("newton", "newton(z^p - 1)", 3),
    Named { start: Some("1"), ..named("nova", "newton(z^p - 1) + c", 3) },
    Named { start: Some("sqrt(1 - c)"), ..named("magnet", "((z^2 + c - 1)/(2*z + c - 2))^2", 2) },
    named("phoenix", "z^p + c - 0.5*prev", 2),
    named("lambda", "c*z*(1 - z^(p - 1))", 2),
    named("sine", "c*sin(z)", 2),
    named("exponential", "c*exp(z)", 2),
    named("mcmullen", "z^p + c/z^p", 3),
];

pub(super) const FUNCTIONS: [&str; 21] = [
    "exp", "log", "sqrt", "sin", "cos", "tan", "sinh", "cosh", "tanh", "asin", "acos", "atan", "conj", "abs", "absre",
    "absim", "re", "im", "modulus", "newton", "critical",
];

pub(super) const VALUES: [&str; 6] = ["z", "c", "prev", "i", "pi", "e"];

pub(crate) fn all() -> impl Iterator<Item = &'static str> {
    NAMED.iter().map(|named| named.name)
}

/// Those that other programs have too, and that a scene of version 3 may hold.
pub(crate) fn classic() -> impl Iterator<Item = &'static str> {
    all().take(7)
}

/// Only its letters count, so `burning_ship` will do.
pub(super) fn find(name: &str) -> Option<&'static Named> {
    let letters = |text: &str| text.replace(['-', '_', ' '], "");
    NAMED.iter().find(|named| letters(named.name) == letters(name))
}

/// The functions that the user chooses for a formula of Fractint's.
pub(crate) const CHOSEN: [&str; 4] = ["fn1", "fn2", "fn3", "fn4"];
