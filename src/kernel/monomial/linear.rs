//! One step of any formula, as the matrix that it is for small differences.

use crate::formula::Step;
use crate::formula::monomial::code::{Arithmetic, Constant, Part};
use crate::number::{Complex, Matrix, Wide, WideComplex, WideMatrix};

pub(super) struct Linearized {
    /// The derivative of f at Z.
    pub slope: WideMatrix,
    /// 1 over the least difference from Z that may reach a fold. Zero if there is no fold.
    pub closeness: Wide,
}

/// The closeness of what is on a fold, or on the bailout circle.
pub(super) const TOUCHING: Wide = Wide { mantissa: 1.0, exponent: 1 << 40 };

impl Linearized {
    /// `step` at `z`, where it takes the absolute values of the parts `folded`. Those come from big numbers, since
    /// one may be 10⁴⁰⁰ times smaller than `z`, or what is left of x² − y².
    pub fn new(step: &Step, z: WideComplex, folded: &[Wide]) -> Self {
        // f(2^e·w) = 2^(e·degree)·f(w), so the step is taken on the mantissa.
        let mut traced = Traced { value: z.mantissa, slope: Matrix::IDENTITY, degree: 1 };
        let mut tracing = Tracing { z, folded: folded.iter(), closeness: Wide::ZERO };
        step.code.apply(&mut tracing, &mut traced);
        let slope = WideMatrix::new(traced.slope, z.exponent * (traced.degree - 1));
        Self { slope, closeness: tracing.closeness }
    }
}

/// The most that `step` multiplies a small difference by, where |z| is `size`: gain·degree·|z|^(degree − 1).
pub(super) fn steepest_slope(step: &Step, size: Wide) -> Wide {
    Wide::new(step.steepest_slope(size.mantissa), size.exponent * i64::from(step.degree - 1))
}

#[derive(Clone, Default)]
struct Traced {
    value: Complex,
    slope: Matrix,
    degree: i64,
}

struct Tracing<'a> {
    z: WideComplex,
    folded: std::slice::Iter<'a, Wide>,
    closeness: Wide,
}

impl Tracing<'_> {
    /// Notes how close the next fold is, and returns the sign of the part that it acts on.
    fn fold(&mut self, w: &Traced) -> f64 {
        let part = self.folded.next().copied().unwrap_or(Wide::ZERO);
        // A difference δ moves w by at most degree·|w|·|δ|/|z|.
        let ratio = w.degree as f64 * (w.value.norm_sqr() / self.z.mantissa.norm_sqr()).sqrt();
        let closeness =
            if part == Wide::ZERO { TOUCHING } else { Wide::new(ratio, self.z.exponent * (w.degree - 1)) / part.abs() };
        self.closeness = self.closeness.max(closeness);
        part.mantissa.signum()
    }
}

impl Traced {
    fn map(&mut self, map: impl Fn(Complex) -> Complex) {
        self.value = map(self.value);
        self.slope = self.slope.then(map);
    }
}

impl Arithmetic for Tracing<'_> {
    type Number = Traced;

    fn square(&mut self, w: &mut Traced) {
        let twice = w.value * 2.0;
        *w = Traced { value: w.value * w.value, slope: w.slope.then(|column| column * twice), degree: 2 * w.degree };
    }

    fn multiply(&mut self, w: &mut Traced, other: &Traced) {
        let slope = w.slope.then(|column| column * other.value) + other.slope.then(|column| column * w.value);
        *w = Traced { value: w.value * other.value, slope, degree: w.degree + other.degree };
    }

    fn scale(&mut self, w: &mut Traced, factor: &Constant) {
        w.map(|value| value * factor.rounded);
    }

    fn negate(&mut self, w: &mut Traced) {
        w.map(|value| -value);
    }

    fn conjugate(&mut self, w: &mut Traced) {
        w.map(|value| value.conj());
    }

    fn abs_re(&mut self, w: &mut Traced) {
        let sign = self.fold(w);
        w.map(|value| Complex::new(sign * value.re, value.im));
    }

    fn abs_im(&mut self, w: &mut Traced) {
        let sign = self.fold(w);
        w.map(|value| Complex::new(value.re, sign * value.im));
    }

    /// A skip would take a sample that is on the axis off it, unless the reference is on it too.
    fn flush(&mut self, w: &mut Traced, _: &Traced, _: Part) {
        if self.folded.as_slice().first() != Some(&Wide::ZERO) {
            self.fold(w);
        }
    }

    /// It changes no difference.
    fn add_c(&mut self, _: &mut Traced) {}
}
