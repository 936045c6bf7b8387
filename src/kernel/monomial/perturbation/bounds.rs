//! How far a sample may be from zero, and how near to it, to go on with its wave.

use std::sync::LazyLock;

use fearless_simd::prelude::*;

use crate::formula::DEGREES;
use crate::kernel::lanes::{Complexes, Mask, bits_of};
use crate::kernel::monomial::batch::Rules;
use crate::number::Complex;
use crate::system::simd::lane_operation;

/// A sample is rebased before a step can take this many bits from its δ, of some thirty to spare. Rebasing at
/// |z| < |δ| would lose none, and would scatter a wave every few steps.
const LOST_BITS: f64 = 5.0;
/// At a wide step it is rebased by the time |z| is this power of two times |Z|. Skips follow there, which need a
/// small δ.
pub(super) const NEAR_ZERO_AT_A_WIDE_STEP: f64 = -1.0;

/// log₂ of the |z|/|Z| below which a step of this `degree` loses too much, since its slope is as |z|^(degree − 1).
#[inline(always)]
pub(super) fn least_ratio(degree: u32) -> f64 {
    -LOST_BITS / f64::from(degree - 1)
}

/// The same as a share of |Z|².
#[inline(always)]
pub(super) fn near_zero(degree: u32) -> f64 {
    static SHARES: LazyLock<Vec<f64>> =
        LazyLock::new(|| DEGREES.map(|degree| (2.0 * least_ratio(degree)).exp2()).collect());
    if degree == 2 { (2.0 * least_ratio(2)).exp2() } else { SHARES[(degree - DEGREES.start()) as usize] }
}

/// Both tests of a step in f64 as one comparison: a sample goes on while floor ≤ |z|² ≤ R².
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    /// |Z|², less the floor.
    above_floor: f64,
    /// The bits of R² less the floor.
    range: u64,
}

impl Bounds {
    #[inline(always)]
    pub fn new(reference: Complex, degree: u32, rules: &Rules) -> Self {
        let floor = reference.norm_sqr() * near_zero(degree);
        Self { above_floor: reference.norm_sqr() - floor, range: (rules.bound() - floor).to_bits() }
    }

    /// `factor` is 2Z + δ, so that |z|² = |Z|² + Re(`factor`·δ̄). As bits, a negative number is above every range,
    /// and so is a NaN.
    #[inline(always)]
    pub fn hold<S: Simd>(self, delta: Complexes<S>, factor: Complexes<S>) -> Mask<S> {
        lane_operation!(delta.re.token(), {
            let above_floor = factor.re.mul_add(delta.re, factor.im.mul_add(delta.im, self.above_floor));
            bits_of::<S>(above_floor).simd_le(self.range)
        })
    }
}
