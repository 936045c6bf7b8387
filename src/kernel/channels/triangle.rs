//! The triangle inequality average (Kerry Mitchell's): the mean over an orbit of where |z| lies between the least and the
//! greatest size that a sum of c and w = z − c can have.

use fearless_simd::prelude::*;

use super::visit::Visit;
use crate::kernel::lanes::Reals;

/// The value of a w under this share of |c| fades to the middle. Otherwise it would turn with the direction of the tiniest w,
/// and a skipped step could not take it from the reference.
const FAINTEST: f64 = 0.03;

/// From −1 to 1. With s the smaller and l the larger of |w| and |c|, it is (|z| − l)/s. That difference cancels, so it is
/// taken as (s² + 2·Re(w·c̄))/(|z| + l).
#[inline(always)]
pub(super) fn value<S: Simd>(&Visit { z, c, .. }: &Visit<S>) -> Reals<S> {
    let w = z - c;
    let size_of_w = w.norm_sqr().sqrt();
    let size_of_c = c.norm_sqr().sqrt();
    let smaller = size_of_w.min(size_of_c);
    let larger = size_of_w.max(size_of_c);
    let excess = smaller * smaller + w.times_conjugate(c).re * 2.0;
    let faded = smaller * smaller + c.norm_sqr() * (FAINTEST * FAINTEST);
    excess * smaller / ((z.norm_sqr().sqrt() + larger) * faded + f64::MIN_POSITIVE)
}
