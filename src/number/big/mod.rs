//! Floats of any precision, with the elementary functions.
//!
//! They are written here on `dashu`'s integers, since a reference orbit spends nearly all its time in these functions.
//! MEASURED

mod complex;
mod real;
mod series;
#[cfg(test)]
mod tests;

pub(crate) use self::complex::BigComplex;
pub(crate) use self::real::BigReal;
