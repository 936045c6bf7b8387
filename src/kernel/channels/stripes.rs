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
    /// The second order is then at most 100 times its square, or about a hundredth of one step's range.
    const SKIPPED_SHARE: f64 = -6.0;

    fn new(_: Matrix) -> Self {
        Self
    }

    /// sin 6θ = 6q − 32q³, with q = ½·sin 2θ = xy/|z|². It is zero at z = 0.
    #[inline(always)]
    fn value<S: Simd>(&self, visit: &Visit<S>) -> Reals<S> {
        let z = visit.scaled_z;
        let half_sine = z.re * z.im / z.re.mul_add(z.re, z.im.mul_add(z.im, f64::MIN_POSITIVE));
        half_sine * (half_sine * half_sine).mul_add(-32.0, 6.0)
    }
}
