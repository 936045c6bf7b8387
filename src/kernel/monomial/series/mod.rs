//! The first steps of many samples, as one polynomial in the sample's offset. The formula must have a complex derivative.
//!
//! It serves from shallow views to those not far beyond f64, where ε is too large for the perturbed kernel's skips. The whole
//! view has one, and each of its [`Tiles`] takes that further.
//!
//! Below a radius of 10⁻²⁰ it does not pay, since the skips then do as well.

mod polynomial;
mod tiles;

use fearless_simd::prelude::*;

use self::polynomial::{DEGREE, Polynomial, PolynomialArithmetic, modulus};
pub(super) use self::tiles::Tiles;
use crate::kernel::lanes::{Complexes, Reals, splat};
use crate::kernel::monomial::Problem;
use crate::number::Complex;

/// Under this radius on the plane the skips do as well.
const LEAST_EXTENT: f64 = 1e-20;
/// Fewer steps are quicker to take than the polynomial.
const FEWEST_STEPS: usize = 24;
/// A step here costs as much as in some hundreds of samples, on one thread.
const MOST_STEPS: usize = 1 << 14;
/// How far the dropped terms may move a sample, in spacings.
const TOLERANCE: f64 = 1.0 / (1 << 20) as f64;

#[derive(Clone, Copy)]
pub(super) struct Approximation {
    /// The step that the series gives.
    pub index: usize,
    polynomial: Polynomial,
    /// The disc of samples that it is for, in spacings. There u = (offset − center)/radius.
    center: Complex,
    radius: f64,
}

/// A vector of samples at the end of their approximations.
pub(super) struct Approximated<S: Simd> {
    pub z: Complexes<S>,
    /// By the offset.
    pub derivative: Complexes<S>,
    /// How many steps they are beyond the whole view's approximation. It is a whole number of a hybrid's turns.
    pub extra_steps: Reals<S>,
}

/// How exact a series approximation must be.
#[derive(Clone, Copy)]
struct Accuracy {
    /// How far the dropped terms may move a sample, in spacings.
    truncation: f64,
    /// The same for the rounding of Z, if that is computed in f64 from a rounded c.
    rounding: f64,
}

impl Approximation {
    /// The whole view's polynomial at the last of the `stops` for which it is exact enough. `orbit` is Z from step 0 on.
    pub fn longest(
        problem: &Problem,
        orbit: impl Iterator<Item = Complex>,
        stops: impl Iterator<Item = usize>,
    ) -> Option<Self> {
        let radius = problem.radius.max(1.0);
        let extent = (problem.spacing * radius).to_f64();
        let is_wanted = problem.formula.is_analytic() && problem.shortcuts.skips && !problem.channels.need_every_step();
        if extent < LEAST_EXTENT || !is_wanted {
            return None;
        }
        let polynomial = Polynomial::line(if problem.julia.is_some() { extent } else { 0.0 });
        let start = Self { index: 0, polynomial, center: Complex::ZERO, radius };
        // The kernel answers for the rounding of its own Z.
        let accuracy = Accuracy { truncation: TOLERANCE, rounding: f64::INFINITY };
        start.continued(problem, accuracy, orbit, stops).filter(|approximation| approximation.index >= FEWEST_STEPS)
    }

    /// It at the last of the `stops` for which it is exact enough. `orbit` is Z from its own step on.
    fn continued(
        self,
        problem: &Problem,
        accuracy: Accuracy,
        orbit: impl Iterator<Item = Complex>,
        stops: impl Iterator<Item = usize>,
    ) -> Option<Self> {
        /// Orbits that have stopped spreading are in a cycle, which the kernels must get to see. So a stop counts only
        /// if they are this many times as wide as at the last one, and is waited for only so long.
        const WIDER: f64 = 1.01;
        let last_waited_for = |last_stop: usize| last_stop + 3 * (last_stop - self.index) + 256;

        let epsilon = if problem.julia.is_some() { 0.0 } else { (problem.spacing * self.radius).to_f64() };
        let mut polynomial = self.polynomial;
        let mut stops = stops.peekable();
        let mut longest = None;
        let mut last_stop = self.index;
        let mut last_size = 0.0;
        let mut moved_by_rounding = 0.0;
        for (index, z) in (self.index..MOST_STEPS).zip(orbit) {
            let step = problem.formula.step(index as u64);
            let degree = f64::from(step.degree);
            let distance = modulus(z);
            let size = polynomial.size();
            polynomial.constant = z;
            let between_neighbours = polynomial.slope() / self.radius;
            moved_by_rounding += f64::EPSILON * degree * (distance + 1.0) / between_neighbours;
            if polynomial.error > accuracy.truncation * between_neighbours || moved_by_rounding > accuracy.rounding {
                break;
            }
            // No sample may escape, or pass so much nearer to zero than Z that its slope is under a third.
            let room = (distance / degree).min(0.999 * problem.bailout.radius - distance);
            if size + polynomial.error > room {
                break;
            }
            if stops.next_if_eq(&index).is_some() && size > WIDER * last_size {
                last_stop = index;
                last_size = size;
                longest = Some(Self { index, polynomial, ..self });
            } else if index > last_waited_for(last_stop) {
                break;
            }
            step.code.apply(&mut PolynomialArithmetic { epsilon }, &mut polynomial);
        }
        longest
    }

    /// The samples at `offset`, in spacings.
    #[inline(always)]
    pub fn evaluate<S: Simd>(&self, simd: S, offset: Complexes<S>) -> Approximated<S> {
        let (delta, derivative) = self.at(simd, offset);
        Approximated {
            z: Complexes::splat(simd, self.polynomial.constant) + delta,
            derivative,
            extra_steps: splat(simd, 0.0),
        }
    }

    /// z − Z for the samples at `offset`, in spacings, and its derivative by the offset.
    #[inline(always)]
    pub fn at<S: Simd>(&self, simd: S, offset: Complexes<S>) -> (Complexes<S>, Complexes<S>) {
        let terms = self.polynomial.terms();
        let unit = splat(simd, 1.0 / self.radius);
        let u = (offset - Complexes::splat(simd, self.center)).scaled(unit);
        // Horner's rule, for P and for P′.
        let mut value = Complexes::splat(simd, terms[DEGREE - 1]);
        let mut slope = Complexes::splat(simd, terms[DEGREE - 1] * DEGREE as f64);
        for n in (0..DEGREE - 1).rev() {
            value = value.mul_add(u, Complexes::splat(simd, terms[n]));
            slope = slope.mul_add(u, Complexes::splat(simd, terms[n] * (n + 1) as f64));
        }
        (value * u, slope.scaled(unit))
    }
}
