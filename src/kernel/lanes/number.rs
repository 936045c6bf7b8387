//! What plain and wide complex lanes have in common, so that a formula is written once for both.

use std::ops::{Add, Mul, Neg};

use fearless_simd::Simd;

use super::{Complexes, Reals};
use crate::formula::monomial::code::Part;

/// Complex numbers in lanes, with an exponent of their own or without.
pub(crate) trait Lanes<S: Simd>:
    Copy + Add<Output = Self> + Mul<Output = Self> + Mul<Complexes<S>, Output = Self> + Neg<Output = Self>
{
    /// self·`factor` + `term`.
    fn times_plus(self, factor: Self, term: Self) -> Self;
    /// All that has a sign.
    fn mantissa(&mut self) -> &mut Complexes<S>;

    /// One part of the mantissa.
    #[inline(always)]
    fn part(&mut self, part: Part) -> &mut Reals<S> {
        match part {
            Part::Re => &mut self.mantissa().re,
            Part::Im => &mut self.mantissa().im,
        }
    }
}

impl<S: Simd> Lanes<S> for Complexes<S> {
    #[inline(always)]
    fn times_plus(self, factor: Self, term: Self) -> Self {
        self.mul_add(factor, term)
    }

    #[inline(always)]
    fn mantissa(&mut self) -> &mut Self {
        self
    }
}
