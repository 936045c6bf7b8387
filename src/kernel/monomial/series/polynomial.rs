//! A value of every sample's orbit at once, as a polynomial in the sample's offset with a bound on what it lacks.
//!
//! With Z the orbit of the centre, and u the offset scaled so that |u| ≤ 1, each value is Z + P(u) + e. A product with
//! W + Q(u) + g has
//!
//! ```text
//! P → W·P + Z·Q + P·Q,   |e| → (|W| + ‖Q‖)·|e| + (|Z| + ‖P‖ + |e|)·|g| + ‖the terms of P·Q that are dropped‖
//! ```
//!
//! where ‖·‖ sums the sizes of the coefficients.

use crate::formula::monomial::code::{Arithmetic, Constant};
use crate::number::Complex;

pub(super) const DEGREE: usize = 8;

/// Z + P(u) + e.
#[derive(Clone, Copy, Default)]
pub(super) struct Polynomial {
    pub constant: Complex,
    /// The coefficients of u, u², …
    terms: [Complex; DEGREE],
    /// Their sizes.
    sizes: [f64; DEGREE],
    /// The most that |e| is.
    pub error: f64,
}

/// |z|, without the care for overflow that makes `norm` slow.
pub(super) fn modulus(z: Complex) -> f64 {
    z.norm_sqr().sqrt()
}

impl Polynomial {
    fn new(constant: Complex, terms: [Complex; DEGREE], error: f64) -> Self {
        Self { constant, terms, sizes: terms.map(modulus), error }
    }

    /// `slope`·u.
    pub fn line(slope: f64) -> Self {
        let mut line = Self::default();
        line.add_to_slope(slope);
        line
    }

    fn add_to_slope(&mut self, slope: f64) {
        self.terms[0] += slope;
        self.sizes[0] = modulus(self.terms[0]);
    }

    #[inline(always)]
    pub fn terms(&self) -> &[Complex; DEGREE] {
        &self.terms
    }

    /// |P′(0)|.
    pub fn slope(&self) -> f64 {
        self.sizes[0]
    }

    /// ‖P‖, which |P(u)| does not exceed.
    pub fn size(&self) -> f64 {
        self.sizes.iter().sum()
    }

    /// The same values as a series in v, for u = `center` + `radius`·v.
    pub fn around(&self, center: Complex, radius: f64) -> Self {
        let mut all = [self.constant; DEGREE + 1];
        all[1..].copy_from_slice(&self.terms);
        // Each division by u − center leaves the next coefficient as its remainder.
        for lowest in 0..DEGREE {
            for n in (lowest..DEGREE).rev() {
                all[n] += all[n + 1] * center;
            }
        }
        Self::new(all[0], std::array::from_fn(|n| all[n + 1] * radius.powi(n as i32 + 1)), self.error)
    }

    /// The bound on the error of the product with `other`.
    fn product_error(&self, other: &Self) -> f64 {
        // Terms i and j, counted from zero, make term i + j + 1.
        let mut dropped = 0.0;
        let mut highest_of_other = 0.0;
        for i in 0..DEGREE {
            highest_of_other += other.sizes[DEGREE - 1 - i];
            dropped += self.sizes[i] * highest_of_other;
        }
        let most = modulus(self.constant) + self.size();
        let other_most = modulus(other.constant) + other.size();
        other_most * self.error + (most + self.error) * other.error + dropped
    }
}

/// The arithmetic of [`Polynomial`], where c is that of the centre plus `epsilon`·u.
pub(super) struct PolynomialArithmetic {
    pub epsilon: f64,
}

impl Arithmetic for PolynomialArithmetic {
    type Number = Polynomial;

    /// As `multiply`, with each product of two different terms taken once and doubled.
    fn square(&mut self, z: &mut Polynomial) {
        let mut terms = z.terms.map(|term| z.constant * term);
        for i in 0..DEGREE / 2 {
            terms[2 * i + 1] += z.terms[i] * z.terms[i] * 0.5;
            for j in i + 1..DEGREE - 1 - i {
                terms[i + j + 1] += z.terms[i] * z.terms[j];
            }
        }
        *z = Polynomial::new(z.constant * z.constant, terms.map(|term| term + term), z.product_error(z));
    }

    fn multiply(&mut self, z: &mut Polynomial, other: &Polynomial) {
        let mut terms = std::array::from_fn(|n| other.constant * z.terms[n] + z.constant * other.terms[n]);
        for i in 0..DEGREE {
            for j in 0..DEGREE - 1 - i {
                terms[i + j + 1] += z.terms[i] * other.terms[j];
            }
        }
        *z = Polynomial::new(z.constant * other.constant, terms, z.product_error(other));
    }

    fn scale(&mut self, z: &mut Polynomial, factor: &Constant) {
        self.multiply(z, &Polynomial { constant: factor.rounded, ..Polynomial::default() });
    }

    fn negate(&mut self, z: &mut Polynomial) {
        z.constant = -z.constant;
        z.terms = z.terms.map(|term| -term);
    }

    /// What is no power series in u is all error.
    fn conjugate(&mut self, z: &mut Polynomial) {
        z.error = f64::INFINITY;
    }

    fn abs_re(&mut self, z: &mut Polynomial) {
        z.error = f64::INFINITY;
    }

    fn abs_im(&mut self, z: &mut Polynomial) {
        z.error = f64::INFINITY;
    }

    /// The next Z comes from the orbit.
    fn add_c(&mut self, z: &mut Polynomial) {
        z.add_to_slope(self.epsilon);
    }
}
