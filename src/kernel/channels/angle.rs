//! The direction in which an orbit escapes.

use std::f64::consts::TAU;

use fearless_simd::Simd;

use crate::kernel::lanes::{Complexes, Reals, width};

/// The argument of the last `z`, in turns from 0 to 1.
#[inline(always)]
pub(crate) fn of<S: Simd>(z: Complexes<S>) -> Reals<S> {
    let mut angle = z.re;
    for lane in 0..width::<S>() {
        angle[lane] = (z.im[lane].atan2(z.re[lane]) / TAU).rem_euclid(1.0);
    }
    angle
}
