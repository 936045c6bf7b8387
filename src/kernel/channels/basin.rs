//! The point that an orbit has converged to, as one number.

use std::f64::consts::TAU;

use fearless_simd::prelude::*;

use crate::kernel::lanes::{Complexes, Reals, elementary, log2};
use crate::number::Complex;

/// The value of an orbit that has escaped.
pub(crate) const NO_BASIN: f64 = 1.0;

/// From 0 to 0.99, and a circle that is closed there. It is continuous in the `limit`, so that a basin has one value in every
/// view, and a limit that moves with c gives a gradient.
///
/// Roots around a circle are spread evenly by their direction, and those along a ray by their distance. Both are taken from a
/// point just beside zero, since zero is often a root itself.
#[inline(always)]
pub(crate) fn of<S: Simd>(limit: Complexes<S>) -> Reals<S> {
    const ORIGIN: Complex = Complex::new(-0.021, -0.034);
    /// For each doubling of the distance's square.
    const TURNS_A_DOUBLING: f64 = 0.155;
    /// It gives a root at zero 0.13 of a turn, which is between those of the roots of unity up to the fifth.
    const SOFTENING: f64 = 0.0083;
    let simd = limit.re.token();
    let offset = limit - Complexes::splat(simd, ORIGIN);
    let direction = elementary::atan2::<S>(offset.im, offset.re) * (1.0 / TAU);
    let turns = log2(simd, offset.norm_sqr() + SOFTENING).mul_add(TURNS_A_DOUBLING, direction);
    (turns - turns.floor()) * FULL_TURN
}

pub(crate) const FULL_TURN: f64 = 0.99;
