//! A step of one orbit in f64.

use super::Step;
use super::code::{Arithmetic, Constant, Evaluator, Interpreted};
use crate::number::Complex;

struct Rounded {
    c: Complex,
}

impl Arithmetic for Rounded {
    type Number = Complex;

    fn square(&mut self, z: &mut Complex) {
        *z *= *z;
    }

    fn multiply(&mut self, z: &mut Complex, other: &Complex) {
        *z *= other;
    }

    fn scale(&mut self, z: &mut Complex, factor: &Constant) {
        *z *= factor.rounded;
    }

    fn negate(&mut self, z: &mut Complex) {
        *z = -*z;
    }

    fn conjugate(&mut self, z: &mut Complex) {
        z.im = -z.im;
    }

    fn abs_re(&mut self, z: &mut Complex) {
        z.re = z.re.abs();
    }

    fn abs_im(&mut self, z: &mut Complex) {
        z.im = z.im.abs();
    }

    fn add_c(&mut self, z: &mut Complex) {
        *z += self.c;
    }
}

impl Step {
    /// f(`z`) + `c`.
    #[inline]
    pub fn next(&self, z: Complex, c: Complex) -> Complex {
        self.next_by::<Interpreted>(z, c)
    }

    /// The same by an evaluator that suits this step.
    #[inline(always)]
    pub fn next_by<E: Evaluator>(&self, mut z: Complex, c: Complex) -> Complex {
        self.code.apply_by::<E, _>(&mut Rounded { c }, &mut z);
        z
    }
}
