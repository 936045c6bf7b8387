//! A vector of values with their derivatives, and the formula's operations on them in f64.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use crate::formula::monomial::code::{Arithmetic, Constant, Part, Slots};
use crate::kernel::channels::distance::MOST_DERIVATIVES;
use crate::kernel::lanes::number::Lanes;
use crate::kernel::lanes::{Complexes, Reals, splat, with_sign_flipped};
use crate::kernel::monomial::mode::Mode;

/// A value, and as many derivatives as the mode `M` carries. The methods are the chain rule.
#[derive(Clone, Copy)]
pub(crate) struct Dual<T, S, M> {
    pub value: T,
    pub derivatives: [T; MOST_DERIVATIVES],
    marker: PhantomData<(S, M)>,
}

impl<S: Simd, M: Mode, T: Lanes<S>> Dual<T, S, M> {
    #[inline(always)]
    pub fn new(value: T, derivatives: [T; MOST_DERIVATIVES]) -> Self {
        Self { value, derivatives, marker: PhantomData }
    }

    #[inline(always)]
    fn carried(&mut self) -> &mut [T] {
        &mut self.derivatives[..M::DERIVATIVES]
    }

    /// Copies no more than is carried.
    #[inline(always)]
    pub fn assign(&mut self, other: &Self) {
        self.value = other.value;
        for axis in 0..M::DERIVATIVES {
            self.derivatives[axis] = other.derivatives[axis];
        }
    }

    /// For a function that has this `slope`, and then the `added` derivatives of c if there are any.
    #[inline(always)]
    pub fn chain(&mut self, slope: T, added: Option<&[T; MOST_DERIVATIVES]>) {
        for (axis, derivative) in self.carried().iter_mut().enumerate() {
            *derivative = match added {
                Some(added) => derivative.times_plus(slope, added[axis]),
                None => *derivative * slope,
            };
        }
    }

    /// (ab)′ = a′b + ab′, where this is a and `other` is b.
    #[inline(always)]
    pub fn chain_product(&mut self, a: T, other: &Self, b: T) {
        for axis in 0..M::DERIVATIVES {
            self.derivatives[axis] = self.derivatives[axis].times_plus(b, a * other.derivatives[axis]);
        }
    }

    /// For the absolute value of a `part` that has the sign of `signed`.
    #[inline(always)]
    pub fn chain_fold(&mut self, part: Part, signed: Reals<S>) {
        for derivative in self.carried() {
            let part = derivative.part(part);
            *part = with_sign_flipped::<S>(*part, signed);
        }
    }

    /// The rest are linear, and act on the value too.
    #[inline(always)]
    pub fn add(&mut self, value: T, derivatives: &[T; MOST_DERIVATIVES]) {
        self.value = self.value + value;
        for (axis, derivative) in self.carried().iter_mut().enumerate() {
            *derivative = *derivative + derivatives[axis];
        }
    }

    #[inline(always)]
    pub fn scale(&mut self, factor: Complexes<S>) {
        self.value = self.value * factor;
        for derivative in self.carried() {
            *derivative = *derivative * factor;
        }
    }

    #[inline(always)]
    pub fn negate(&mut self) {
        self.value = -self.value;
        for derivative in self.carried() {
            *derivative = -*derivative;
        }
    }

    #[inline(always)]
    pub fn conjugate(&mut self) {
        *self.value.mantissa() = self.value.mantissa().conj();
        for derivative in self.carried() {
            *derivative.mantissa() = derivative.mantissa().conj();
        }
    }
}

/// Where `N` vectors in f64 keep their values within a step.
pub(crate) type DualSlots<S, M, const N: usize> = Slots<Dual<Complexes<S>, S, M>, N>;

/// The formula as it stands, in f64.
#[derive(Clone, Copy)]
pub(crate) struct LaneArithmetic<S: Simd, M> {
    pub c: Dual<Complexes<S>, S, M>,
}

impl<S: Simd, M: Mode> LaneArithmetic<S, M> {
    #[inline(always)]
    fn fold(z: &mut Dual<Complexes<S>, S, M>, part: Part) {
        let signed = *z.value.part(part);
        z.chain_fold(part, signed);
        *z.value.part(part) = signed.abs();
    }

    /// 3z².
    #[inline(always)]
    fn slope_of_cube(z: Complexes<S>) -> Complexes<S> {
        z * (z + z + z)
    }
}

impl<S: Simd, M: Mode> Arithmetic for LaneArithmetic<S, M> {
    type Number = Dual<Complexes<S>, S, M>;

    #[inline(always)]
    fn assign(target: &mut Self::Number, value: &Self::Number) {
        target.assign(value);
    }

    #[inline(always)]
    fn square(&mut self, z: &mut Self::Number) {
        z.chain(z.value + z.value, None);
        z.value = z.value.squared();
    }

    #[inline(always)]
    fn square_add_c(&mut self, z: &mut Self::Number) {
        z.chain(z.value + z.value, Some(&self.c.derivatives));
        z.value = z.value.square_add(self.c.value);
    }

    #[inline(always)]
    fn cube(&mut self, z: &mut Self::Number) {
        z.chain(Self::slope_of_cube(z.value), None);
        let factors = z.value.cube_factors();
        z.value = Complexes { re: z.value.re * factors.re, im: z.value.im * factors.im };
    }

    #[inline(always)]
    fn cube_add_c(&mut self, z: &mut Self::Number) {
        z.chain(Self::slope_of_cube(z.value), Some(&self.c.derivatives));
        let factors = z.value.cube_factors();
        let c = self.c.value;
        z.value = Complexes { re: z.value.re.mul_add(factors.re, c.re), im: z.value.im.mul_add(factors.im, c.im) };
    }

    #[inline(always)]
    fn multiply(&mut self, z: &mut Self::Number, other: &Self::Number) {
        z.chain_product(z.value, other, other.value);
        // Not fused, so that w·w̄ is exactly real. Orbits on that axis may be chaotic, and would be driven off it.
        let im = z.value.re * other.value.im + z.value.im * other.value.re;
        z.value = Complexes { im, ..z.value * other.value };
    }

    #[inline(always)]
    fn scale(&mut self, z: &mut Self::Number, factor: &Constant) {
        z.scale(Complexes::splat(z.value.re.token(), factor.rounded));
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
        Self::fold(z, Part::Re);
    }

    #[inline(always)]
    fn abs_im(&mut self, z: &mut Self::Number) {
        Self::fold(z, Part::Im);
    }

    #[inline(always)]
    fn flush(&mut self, w: &mut Self::Number, _: &Self::Number, part: Part) {
        /// A few units of the last bit.
        const ROUNDING: f64 = 4.0 * f64::EPSILON;
        let rounding = w.value.larger_part() * ROUNDING;
        let part = w.value.part(part);
        *part = part.abs().simd_lt(rounding).select(splat(rounding.token(), 0.0), *part);
    }

    #[inline(always)]
    fn add_c(&mut self, z: &mut Self::Number) {
        z.add(self.c.value, &self.c.derivatives);
    }
}
