//! Complex arithmetic on vectors of f64, so that the kernels read as formulas.

use std::ops::{Add, Mul, Neg, Sub};

use fearless_simd::prelude::*;

use super::{Mask, Reals, splat};
use crate::number::Complex;
use crate::system::simd::lane_operation;

/// A complex number in each lane.
#[derive(Clone, Copy)]
pub(crate) struct Complexes<S: Simd> {
    pub re: Reals<S>,
    pub im: Reals<S>,
}

impl<S: Simd> Complexes<S> {
    #[inline(always)]
    pub fn splat(simd: S, value: Complex) -> Self {
        Self { re: splat(simd, value.re), im: splat(simd, value.im) }
    }

    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        Self::splat(simd, Complex::ZERO)
    }

    #[inline(always)]
    pub fn select(mask: Mask<S>, set: Self, clear: Self) -> Self {
        lane_operation!(set.re.token(), Self { re: mask.select(set.re, clear.re), im: mask.select(set.im, clear.im) })
    }

    #[inline(always)]
    pub fn get(self, lane: usize) -> Complex {
        Complex::new(self.re[lane], self.im[lane])
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, value: Complex) {
        self.re[lane] = value.re;
        self.im[lane] = value.im;
    }

    #[inline(always)]
    pub fn over(self, divisor: Self) -> Self {
        self.times_conjugate(divisor).scaled(splat(self.re.token(), 1.0) / divisor.norm_sqr())
    }

    #[inline(always)]
    pub fn conj(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    /// |z|².
    #[inline(always)]
    pub fn norm_sqr(self) -> Reals<S> {
        lane_operation!(self.re.token(), self.re.mul_add(self.re, self.im * self.im))
    }

    /// The greater of |Re z| and |Im z|.
    #[inline(always)]
    pub fn larger_part(self) -> Reals<S> {
        lane_operation!(self.re.token(), self.re.abs().max(self.im.abs()))
    }

    #[inline(always)]
    pub fn scaled(self, factor: Reals<S>) -> Self {
        lane_operation!(self.re.token(), Self { re: self.re * factor, im: self.im * factor })
    }

    /// self times the conjugate of `other`.
    #[inline(always)]
    pub fn times_conjugate(self, other: Self) -> Self {
        lane_operation!(
            self.re.token(),
            Self {
                re: self.re.mul_add(other.re, self.im * other.im),
                im: self.im.mul_sub(other.re, self.re * other.im)
            }
        )
    }

    /// self·`factor` + `term`.
    #[inline(always)]
    pub fn mul_add(self, factor: Self, term: Self) -> Self {
        lane_operation!(self.re.token(), {
            Self {
                re: self.re.mul_sub(factor.re, self.im.mul_sub(factor.im, term.re)),
                im: self.im.mul_add(factor.re, self.re.mul_add(factor.im, term.im)),
            }
        })
    }

    #[inline(always)]
    pub fn squared(self) -> Self {
        lane_operation!(
            self.re.token(),
            Self { re: (-self.im).mul_add(self.im, self.re * self.re), im: (self.re + self.re) * self.im }
        )
    }

    /// x² − 3y² and 3x² − y², which times x and times y are the parts of z³.
    #[inline(always)]
    pub fn cube_factors(self) -> Self {
        lane_operation!(self.re.token(), {
            let re_squared = self.re * self.re;
            let im_squared = self.im * self.im;
            Self { re: im_squared.mul_add(-3.0, re_squared), im: re_squared.mul_sub(3.0, im_squared) }
        })
    }

    /// A step of `length` along the real axis, and one along the imaginary axis.
    #[inline(always)]
    pub fn along_each_axis(length: Reals<S>) -> [Self; 2] {
        let zero = splat(length.token(), 0.0);
        [Self { re: length, im: zero }, Self { re: zero, im: length }]
    }

    /// z² + `c`, in one addition and three multiply-adds. x² + Re c comes first: near the real axis those two cancel,
    /// and a small y² is then not rounded away.
    #[inline(always)]
    pub fn square_add(self, c: Self) -> Self {
        lane_operation!(self.re.token(), {
            Self {
                re: (-self.im).mul_add(self.im, self.re.mul_add(self.re, c.re)),
                im: (self.re + self.re).mul_add(self.im, c.im),
            }
        })
    }
}

impl<S: Simd> Add for Complexes<S> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        lane_operation!(self.re.token(), Self { re: self.re + other.re, im: self.im + other.im })
    }
}

impl<S: Simd> Sub for Complexes<S> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        lane_operation!(self.re.token(), Self { re: self.re - other.re, im: self.im - other.im })
    }
}

impl<S: Simd> Mul for Complexes<S> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        lane_operation!(
            self.re.token(),
            Self {
                re: self.re.mul_sub(other.re, self.im * other.im),
                im: self.re.mul_add(other.im, self.im * other.re)
            }
        )
    }
}

impl<S: Simd> Neg for Complexes<S> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: -self.re, im: -self.im }
    }
}
