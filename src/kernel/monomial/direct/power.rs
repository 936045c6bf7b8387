//! The steps for which an attracting cycle proves that c is inside: K·z^degree + c, and the same of the conjugate of z.

use fearless_simd::prelude::*;

use crate::formula::Monomial;
use crate::kernel::lanes::{Complexes, splat};
use crate::number::Complex;

pub(super) trait Power: Copy {
    fn is_mirrored(self) -> bool;

    fn step<S: Simd>(self, z: Complexes<S>, c: Complexes<S>) -> Complexes<S>;

    /// The step, and the derivative of the steps so far, which was `slope` before it.
    fn step_with_slope<S: Simd>(
        self,
        z: Complexes<S>,
        slope: Complexes<S>,
        c: Complexes<S>,
    ) -> (Complexes<S>, Complexes<S>);
}

#[derive(Clone, Copy)]
pub(super) struct Square;

impl Power for Square {
    #[inline(always)]
    fn is_mirrored(self) -> bool {
        false
    }

    #[inline(always)]
    fn step<S: Simd>(self, z: Complexes<S>, c: Complexes<S>) -> Complexes<S> {
        z.square_add(c)
    }

    #[inline(always)]
    fn step_with_slope<S: Simd>(
        self,
        z: Complexes<S>,
        slope: Complexes<S>,
        c: Complexes<S>,
    ) -> (Complexes<S>, Complexes<S>) {
        (z.square_add(c), slope * (z + z))
    }
}

#[derive(Clone, Copy)]
pub(super) struct AnyPower {
    /// K.
    factor: Complex,
    degree: u32,
    is_mirrored: bool,
}

impl AnyPower {
    pub fn of(formula: &Monomial) -> Option<Self> {
        let [step] = formula.steps() else { return None };
        let is_mirrored = step.expression.is_mirrored()?;
        Some(Self { factor: step.next(Complex::ONE, Complex::ZERO), degree: step.degree, is_mirrored })
    }

    #[inline(always)]
    fn mirrored<S: Simd>(self, z: Complexes<S>) -> Complexes<S> {
        if self.is_mirrored { z.conj() } else { z }
    }

    /// K·z^(degree − 1), by the bits of that exponent.
    #[inline(always)]
    fn lower_power<S: Simd>(self, z: Complexes<S>) -> Complexes<S> {
        let exponent = self.degree - 1;
        let mut power = z;
        for bit in (0..exponent.ilog2()).rev() {
            power = power.squared();
            if exponent >> bit & 1 == 1 {
                power = power * z;
            }
        }
        if self.factor == Complex::ONE { power } else { power * Complexes::splat(z.re.token(), self.factor) }
    }
}

impl Power for AnyPower {
    #[inline(always)]
    fn is_mirrored(self) -> bool {
        self.is_mirrored
    }

    #[inline(always)]
    fn step<S: Simd>(self, z: Complexes<S>, c: Complexes<S>) -> Complexes<S> {
        let z = self.mirrored(z);
        self.lower_power(z).mul_add(z, c)
    }

    #[inline(always)]
    fn step_with_slope<S: Simd>(
        self,
        z: Complexes<S>,
        slope: Complexes<S>,
        c: Complexes<S>,
    ) -> (Complexes<S>, Complexes<S>) {
        let z = self.mirrored(z);
        let lower_power = self.lower_power(z);
        let own_slope = lower_power.scaled(splat(z.re.token(), self.degree.into()));
        (lower_power.mul_add(z, c), self.mirrored(slope) * own_slope)
    }
}
