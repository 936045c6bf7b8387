//! Real 2×2 matrices, which act on the complex plane. A fold has no complex derivative, but it has one of these.

use std::ops::{Add, Mul};

use super::{Complex, Wide, WideComplex};

/// By where it takes a unit step to the right and a unit step up.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Matrix {
    pub right: Complex,
    pub up: Complex,
}

impl Matrix {
    pub const IDENTITY: Self = Self { right: Complex::ONE, up: Complex::I };

    /// This, and then `map`, which is linear.
    #[inline]
    pub fn then(self, map: impl Fn(Complex) -> Complex) -> Self {
        Self { right: map(self.right), up: map(self.up) }
    }

    #[inline]
    pub fn apply(self, vector: Complex) -> Complex {
        self.right * vector.re + self.up * vector.im
    }

    pub fn determinant(self) -> f64 {
        self.right.re * self.up.im - self.right.im * self.up.re
    }

    /// The inverse, times the determinant.
    fn adjugate(self) -> Self {
        Self { right: Complex::new(self.up.im, -self.right.im), up: Complex::new(-self.up.re, self.right.re) }
    }

    /// Its determinant is not zero.
    pub fn inverse(self) -> Self {
        let determinant = self.determinant();
        self.adjugate().then(|column| column / determinant)
    }

    /// The most that it lengthens a vector. Written as w → a·w + b·w̄, that is |a| + |b|.
    #[inline]
    pub fn norm(self) -> f64 {
        let turned_up = self.up * Complex::I;
        ((self.right - turned_up).norm_sqr().sqrt() + (self.right + turned_up).norm_sqr().sqrt()) / 2.0
    }
}

impl Add for Matrix {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        Self { right: self.right + other.right, up: self.up + other.up }
    }
}

/// `mantissa`·2^`exponent`, with the largest entry of the mantissa in [1, 2) unless all are zero.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct WideMatrix {
    pub mantissa: Matrix,
    pub exponent: i64,
}

impl WideMatrix {
    pub const ZERO: Self =
        Self { mantissa: Matrix { right: Complex::ZERO, up: Complex::ZERO }, exponent: Wide::ZERO.exponent };
    pub const IDENTITY: Self = Self { mantissa: Matrix::IDENTITY, exponent: 0 };

    #[inline]
    pub fn new(mantissa: Matrix, exponent: i64) -> Self {
        let Matrix { right, up } = mantissa;
        let largest = Wide::from(right.re.abs().max(right.im.abs()).max(up.re.abs().max(up.im.abs())));
        if largest == Wide::ZERO {
            return Self::ZERO;
        }
        let unnormalized = Self { mantissa, exponent: 0 };
        Self { mantissa: unnormalized.in_units_of(largest.exponent), exponent: exponent + largest.exponent }
    }

    #[inline]
    fn in_units_of(self, exponent: i64) -> Matrix {
        let factor = Wide { mantissa: 1.0, exponent: self.exponent - exponent }.to_f64();
        self.mantissa.then(|column| column * factor)
    }

    #[inline]
    pub fn norm(self) -> Wide {
        Wide::new(self.mantissa.norm(), self.exponent)
    }

    /// √|determinant|: how it scales an area's side.
    pub fn mean_scale(self) -> Wide {
        Wide::new(self.mantissa.determinant().abs().sqrt(), self.exponent)
    }

    /// `None` if it flattens the plane, as far as f64 can tell.
    pub fn inverse(self) -> Option<Self> {
        let determinant = self.mantissa.determinant();
        let inverse = || Self::new(self.mantissa.adjugate().then(|column| column / determinant), -self.exponent);
        (determinant.abs() > f64::EPSILON).then(inverse)
    }

    pub fn to_words(self) -> [u64; 5] {
        let Matrix { right, up } = self.mantissa;
        [right.re.to_bits(), right.im.to_bits(), up.re.to_bits(), up.im.to_bits(), self.exponent as u64]
    }

    pub fn from_words([entries @ .., exponent]: [u64; 5]) -> Self {
        let [right_re, right_im, up_re, up_im] = entries.map(f64::from_bits);
        let mantissa = Matrix { right: Complex::new(right_re, right_im), up: Complex::new(up_re, up_im) };
        Self { mantissa, exponent: exponent as i64 }
    }
}

impl Add for WideMatrix {
    type Output = Self;
    #[inline]
    fn add(self, other: Self) -> Self {
        let top = self.exponent.max(other.exponent);
        Self::new(self.in_units_of(top) + other.in_units_of(top), top)
    }
}

#[expect(clippy::suspicious_arithmetic_impl, reason = "the exponents of a product add")]
impl Mul for WideMatrix {
    type Output = Self;
    /// `other`, and then this.
    #[inline]
    fn mul(self, other: Self) -> Self {
        Self::new(other.mantissa.then(|column| self.mantissa.apply(column)), self.exponent + other.exponent)
    }
}

#[expect(clippy::suspicious_arithmetic_impl, reason = "the exponents of a product add")]
impl Mul<WideComplex> for WideMatrix {
    type Output = WideComplex;
    #[inline]
    fn mul(self, vector: WideComplex) -> WideComplex {
        WideComplex::new(self.mantissa.apply(vector.mantissa), self.exponent + vector.exponent)
    }
}

#[expect(clippy::suspicious_arithmetic_impl, reason = "the exponents of a product add")]
impl Mul<Wide> for WideMatrix {
    type Output = Self;
    #[inline]
    fn mul(self, factor: Wide) -> Self {
        Self::new(self.mantissa.then(|column| column * factor.mantissa), self.exponent + factor.exponent)
    }
}
