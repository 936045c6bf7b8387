//! The formula's operations on a difference δ from a value W of the reference, each written so that W cancels exactly:
//!
//! ```text
//! (W + δ)² − W²             = (2W + δ)·δ
//! (W + δ)³ − W³             = ((3W + δ)·δ + 3W²)·δ
//! (W + δ)(V + γ) − W·V      = (V + γ)·δ + W·γ
//! |U + ξ| − |U|             = max(t, −2|U| − t),   with t = ξ·sign U, for one part U of W and that part ξ of δ
//! ```
//!
//! Mirrors and constant factors are linear, and act on δ as they do on W.

use fearless_simd::prelude::*;

use super::terms::{Fold, Terms};
use crate::formula::monomial::code::{Arithmetic, Constant, Part};
use crate::kernel::lanes::number::Lanes;
use crate::kernel::lanes::wide::{Wides, power_of_two};
use crate::kernel::lanes::{Complexes, Reals, splat};
use crate::kernel::monomial::escape::dual::Dual;
use crate::kernel::monomial::mode::Mode;
use crate::number::{Wide, WideComplex};

/// The lanes that a difference can be held in.
pub(super) trait Difference<S: Simd>: Lanes<S> {
    fn from_term(simd: S, term: WideComplex) -> Self;
    /// `term` in the units of this one's mantissa.
    fn in_own_units(self, simd: S, term: Wide) -> Reals<S>;
    /// The larger part of `other`, in the same units.
    fn size_of(self, other: Self) -> Reals<S>;
}

impl<S: Simd> Difference<S> for Complexes<S> {
    #[inline(always)]
    fn from_term(simd: S, term: WideComplex) -> Self {
        Self::splat(simd, term.mantissa)
    }

    #[inline(always)]
    fn in_own_units(self, simd: S, term: Wide) -> Reals<S> {
        splat(simd, term.mantissa)
    }

    #[inline(always)]
    fn size_of(self, other: Self) -> Reals<S> {
        other.larger_part()
    }
}

impl<S: Simd> Difference<S> for Wides<S> {
    #[inline(always)]
    fn from_term(simd: S, term: WideComplex) -> Self {
        Self::splat(simd, term)
    }

    /// Beyond the range of powers of two it is too small to matter, or too large to be reached.
    #[inline(always)]
    fn in_own_units(self, simd: S, term: Wide) -> Reals<S> {
        power_of_two(simd, -self.exponent + term.exponent as f64) * term.mantissa
    }

    #[inline(always)]
    fn size_of(self, other: Self) -> Reals<S> {
        power_of_two(self.exponent.token(), other.exponent - self.exponent) * other.mantissa.larger_part()
    }
}

/// The value of a [`Dual`] is δ, and its derivatives are those of W + δ.
#[derive(Clone, Copy)]
pub(super) struct Perturbed<'a, T, S, M> {
    simd: S,
    /// Those of this step, and the place among them.
    terms: &'a [Terms],
    position: usize,
    /// The difference of c.
    epsilon: Dual<T, S, M>,
}

impl<'a, S: Simd, M: Mode, T: Difference<S>> Perturbed<'a, T, S, M> {
    #[inline(always)]
    pub fn new(simd: S, terms: &'a [Terms], epsilon: Dual<T, S, M>) -> Self {
        Self { simd, terms, position: 0, epsilon }
    }

    #[inline(always)]
    fn factor(&self, which: usize) -> T {
        T::from_term(self.simd, self.terms[self.position].factors[which])
    }

    /// (z² − Z²)/δ, and the slope 2z.
    #[inline(always)]
    fn of_square(&self, delta: T) -> (T, T) {
        let quotient = self.factor(0) + delta;
        (quotient, quotient + delta)
    }

    /// (z³ − Z³)/δ, and the slope 3z².
    #[inline(always)]
    fn of_cube(&self, delta: T) -> (T, T) {
        let inner = self.factor(0) + delta;
        (inner.times_plus(delta, self.factor(1)), (inner + inner + delta).times_plus(delta, self.factor(1)))
    }

    #[inline(always)]
    fn power(z: &mut Dual<T, S, M>, (quotient, slope): (T, T)) {
        z.chain(slope, None);
        z.value = z.value * quotient;
    }

    #[inline(always)]
    fn power_add_c(&self, z: &mut Dual<T, S, M>, (quotient, slope): (T, T)) {
        z.chain(slope, Some(&self.epsilon.derivatives));
        z.value = z.value.times_plus(quotient, self.epsilon.value);
    }

    #[inline(always)]
    fn fold(&self, z: &mut Dual<T, S, M>, part: Part) {
        let Fold { sign, mirror } = self.terms[self.position].folds[part as usize];
        let mirror = z.value.in_own_units(self.simd, mirror);
        let same_side = *z.value.part(part) * sign;
        let other_side = mirror - same_side;
        z.chain_fold(part, (same_side - other_side) * sign);
        *z.value.part(part) = same_side.max(other_side);
    }
}

impl<S: Simd, M: Mode, T: Difference<S>> Arithmetic for Perturbed<'_, T, S, M> {
    type Number = Dual<T, S, M>;

    #[inline(always)]
    fn move_to(&mut self, position: usize) {
        self.position = position;
    }

    #[inline(always)]
    fn assign(target: &mut Self::Number, value: &Self::Number) {
        target.assign(value);
    }

    #[inline(always)]
    fn square(&mut self, z: &mut Self::Number) {
        Self::power(z, self.of_square(z.value));
    }

    #[inline(always)]
    fn square_add_c(&mut self, z: &mut Self::Number) {
        self.power_add_c(z, self.of_square(z.value));
    }

    #[inline(always)]
    fn cube(&mut self, z: &mut Self::Number) {
        Self::power(z, self.of_cube(z.value));
    }

    #[inline(always)]
    fn cube_add_c(&mut self, z: &mut Self::Number) {
        self.power_add_c(z, self.of_cube(z.value));
    }

    #[inline(always)]
    fn multiply(&mut self, z: &mut Self::Number, other: &Self::Number) {
        let whole_other = self.factor(1) + other.value;
        z.chain_product(self.factor(0) + z.value, other, whole_other);
        z.value = z.value.times_plus(whole_other, self.factor(0) * other.value);
    }

    #[inline(always)]
    fn scale(&mut self, z: &mut Self::Number, factor: &Constant) {
        z.scale(Complexes::splat(self.simd, factor.rounded));
    }

    #[inline(always)]
    fn negate(&mut self, z: &mut Self::Number) {
        z.negate();
    }

    #[inline(always)]
    fn conjugate(&mut self, z: &mut Self::Number) {
        z.conjugate();
    }

    #[inline(always)]
    fn abs_re(&mut self, z: &mut Self::Number) {
        self.fold(z, Part::Re);
    }

    #[inline(always)]
    fn abs_im(&mut self, z: &mut Self::Number) {
        self.fold(z, Part::Im);
    }

    /// The sample's part is U + ξ, so it is zero where ξ = −U. The step has rounded terms as large as its slope times δ.
    #[inline(always)]
    fn flush(&mut self, w: &mut Self::Number, z: &Self::Number, part: Part) {
        /// Of those terms: enough for the roundings of a high power, and far less than a skip may be off by.
        const ROUNDING: f64 = 256.0 * f64::EPSILON;
        let Fold { sign, mirror } = self.terms[self.position].folds[part as usize];
        let on_the_axis = w.value.in_own_units(self.simd, mirror) * (0.5 * sign);
        let rounding = w.value.size_of(self.factor(0) * z.value).max(w.value.size_of(w.value)) * ROUNDING;
        let part = w.value.part(part);
        *part = (*part - on_the_axis).abs().simd_lt(rounding).select(on_the_axis, *part);
    }

    #[inline(always)]
    fn add_c(&mut self, z: &mut Self::Number) {
        z.add(self.epsilon.value, &self.epsilon.derivatives);
    }
}
