//! The numbers that f64 cannot hold: exact decimals, floats and matrices with an unlimited exponent, and floats of any precision.

mod angle;
mod big;
mod decimal;
mod matrix;
mod point;
mod wide;
pub(crate) mod written;

pub(crate) use angle::Angle;
pub(crate) use big::{BigComplex, BigReal};
pub(crate) use decimal::Decimal;
pub(crate) use matrix::{Matrix, WideMatrix};
pub(crate) use point::Point;
pub(crate) use wide::{Wide, WideComplex};

pub(crate) type Complex = num_complex::Complex64;
