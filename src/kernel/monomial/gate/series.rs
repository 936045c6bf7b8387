//! A power series with no constant term, and the disc on which its first terms are as good as f64.

use crate::number::Complex;

/// So many terms are evaluated.
pub(crate) const KEPT: usize = 32;
/// Those after them are computed too, to show how small the rest is.
const TERMS: usize = KEPT + 8;

/// Σ `terms`\[n\]·u^(n+1), with u = w/`radius`.
#[derive(Clone, Copy)]
pub(crate) struct GateSeries {
    pub radius: f64,
    pub terms: [Complex; TERMS],
}

impl GateSeries {
    /// From the coefficients of u, u², …
    pub(super) fn new(radius: f64, mut coefficients: impl Iterator<Item = Complex>) -> Self {
        Self { radius, terms: std::array::from_fn(|_| coefficients.next().unwrap_or_default()) }.narrowed()
    }

    /// On a disc where the dropped terms are under the rounding of the first, and the others are too small to cancel it.
    fn narrowed(mut self) -> Self {
        let first = self.terms[0].norm();
        let ratio_for = |(n, term): (usize, &Complex)| {
            let allowed = if n < KEPT { 0.5f64.powi(n as i32) } else { f64::EPSILON };
            (allowed * first / term.norm()).powf(1.0 / n as f64)
        };
        let ratio = self.terms.iter().enumerate().skip(1).map(ratio_for).fold(1.0, f64::min);
        self.radius *= ratio;
        let mut scale = 1.0;
        for term in &mut self.terms {
            scale *= ratio;
            *term *= scale;
            // Subnormal numbers are slow.
            if term.l1_norm() < 1e-40 * first * ratio {
                *term = Complex::ZERO;
            }
        }
        self
    }

    pub(super) fn with_slope(mut self, slope: Complex) -> Self {
        self.terms[0] = slope * self.radius;
        self
    }

    /// The most that it is on its disc.
    pub(super) fn size(&self) -> f64 {
        self.terms.iter().map(|term| term.norm()).sum()
    }

    /// This of `inner`, by Horner's rule.
    pub(super) fn after(&self, inner: &Self) -> Self {
        let argument = inner.terms.map(|term| term / self.radius);
        let len = self.terms.iter().rposition(|&term| term != Complex::ZERO).map_or(0, |last| last + 1);
        let mut sum = [Complex::ZERO; TERMS];
        for (outer, &term) in self.terms[..len].iter().enumerate().rev() {
            // sum → (term + sum)·argument. It has `outer` more factors of u to come, so its higher terms would be dropped.
            for n in (0..TERMS - outer).rev() {
                sum[n] = term * argument[n] + (0..n).map(|low| sum[low] * argument[n - 1 - low]).sum::<Complex>();
            }
        }
        Self { radius: inner.radius, terms: sum }.narrowed()
    }

    /// Its value at `w`, and its derivative.
    pub fn at(&self, w: Complex) -> (Complex, Complex) {
        let u = w / self.radius;
        let mut value = Complex::ZERO;
        let mut slope = Complex::ZERO;
        for (n, term) in self.terms[..KEPT].iter().enumerate().rev() {
            value = value * u + term;
            slope = slope * u + term * (n + 1) as f64;
        }
        (value * u, slope / self.radius)
    }
}
