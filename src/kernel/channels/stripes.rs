//! The stripe average: the mean of sin 6θ over an orbit, for θ = arg z (Jussi Härkönen's).

use fearless_simd::prelude::*;

use super::gatherer::{Fold, Gatherer, Visit};
use crate::kernel::lanes::Reals;
use crate::number::Matrix;

#[derive(Clone, Copy)]
pub(super) struct Stripes;

impl Gatherer for Stripes {
    const NAME: &str = "stripe";
    const FOLD: Fold = Fold::Mean;

    fn new(_: Matrix) -> Self {
        Self
    }

    /// sin 6θ = 3s − 4s³, with s = sin 2θ = 2xy/|z|². It is zero at z = 0.
    #[inline(always)]
    fn value<S: Simd>(&self, visit: &Visit<S>) -> Reals<S> {
        let z = visit.scaled_z;
        let sine = (z.re + z.re) * z.im / (z.norm_sqr() + f64::MIN_POSITIVE);
        sine * (sine * sine).mul_add(-4.0, 3.0)
    }
}
