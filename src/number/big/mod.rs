//! Floats of any precision, with the elementary functions.
//!
//! They are written here on `dashu`'s integers, since a reference orbit spends nearly all its time in these functions.
//! From 256 to 8,192 bits, a complex `exp` or `log` takes 1.7 to 12 times as long in `astro-float` 0.9, and 3 to 30 times in
//! `dashu-float` 0.6.

mod complex;
mod real;
mod series;
#[cfg(test)]
mod tests;

pub(crate) use self::complex::BigComplex;
pub(crate) use self::real::BigReal;
