//! The numbers that f64 cannot hold: exact decimals, and floats with an unlimited exponent.

mod decimal;
mod point;
mod wide;

pub(crate) use decimal::Decimal;
pub(crate) use point::Point;
pub(crate) use wide::{Wide, WideComplex};

pub(crate) type Complex = num_complex::Complex64;
