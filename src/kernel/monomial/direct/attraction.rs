//! A quick proof that c is inside, for z² + c: it has an attracting cycle, which by Fatou's theorem draws in the orbit of zero.
//!
//! Waiting for the orbit to close takes 28/(1 − |λ|) periods, where λ is the cycle's multiplier, and that is most of the work
//! in a view of bulbs. Instead the period p is guessed from the orbit's nearest return, and Newton's method solves
//! F(w) = w for the map F of p steps. A wrong guess finds no cycle or a repelling one, and proves nothing.

use fearless_simd::prelude::*;

use crate::kernel::lanes::{Complexes, Mask, Reals, splat};
use crate::number::Complex;

/// The vectors that are stepped together.
pub(super) const GROUP: usize = 3;
/// A later return counts only if its distance² is this share of the best so far, or a multiple of the period would often win.
const MUCH_NEARER: f64 = 1.0 / 16.0;
/// Newton's method is tried if some orbit has returned to within the root of this.
const NEAR_SQUARED: f64 = 1e-7;
const NEWTON_STEPS: usize = 4;
/// The cycle counts as found once λ moves by under the root of this, times its distance from the unit circle. Newton's method
/// squares that error once more.
const SETTLED_SQUARED: f64 = 1e-4;
/// Nearer to 1 than this, |λ|² is not trusted. Nor is a cycle with a greater |F(w) − w|².
const MOST_MULTIPLIER_SQUARED: f64 = 0.9999;
const MOST_RESIDUAL_SQUARED: f64 = 1e-18;

/// About the lowest period of a component within `radius` of `center`: the step at which z ± |dz/dc|·radius first covers zero.
/// A look for shorter cycles finds none, and in a view of spirals, where every orbit nearly returns, it takes a third of the time.
/// Zero if that step does not come soon, as well within a component.
pub(super) fn least_period(center: Complex, radius: f64) -> u64 {
    const MOST_STEPS: u64 = 4096;
    let mut z = Complex::ZERO;
    let mut slope = Complex::ZERO;
    for step in 1..MOST_STEPS {
        slope = 2.0 * z * slope + 1.0;
        z = z * z + center;
        if z.norm_sqr() <= slope.norm_sqr() * radius * radius || z.norm_sqr() > 4.0 {
            return step;
        }
    }
    0
}

/// Which of these orbits, now at `z`, are shown to have an attracting cycle of at most `longest` steps.
#[inline(always)]
pub(super) fn proved_inside<S: Simd>(
    simd: S,
    c: &[Complexes<S>; GROUP],
    z: &[Complexes<S>; GROUP],
    longest: u64,
) -> [Mask<S>; GROUP] {
    let periods = nearest_returns(simd, c, z, longest);
    let mut proved = [Mask::<S>::splat(simd, false); GROUP];
    let steps = periods[0].max(periods[1]).max(periods[2]).reduce_max() as u64;
    if steps == 0 {
        return proved;
    }
    let one = Complexes::splat(simd, 1.0.into());
    let mut points = *z;
    let mut earlier_multipliers = [one; GROUP];
    for _ in 0..NEWTON_STEPS {
        let mut images = points;
        let mut multipliers = [one; GROUP];
        for step in 0..steps {
            for k in 0..GROUP {
                let goes_on = periods[k].simd_gt(step as f64);
                multipliers[k] = Complexes::select(goes_on, multipliers[k] * (images[k] + images[k]), multipliers[k]);
                images[k] = Complexes::select(goes_on, images[k].square_add(c[k]), images[k]);
            }
        }
        let mut is_pending = false;
        for k in 0..GROUP {
            let residual = images[k] - points[k];
            let size = multipliers[k].norm_sqr();
            let room = (-size + 1.0) * 0.5;
            let has_settled =
                (multipliers[k] - earlier_multipliers[k]).norm_sqr().simd_le(room * room * SETTLED_SQUARED);
            let has_period = periods[k].simd_gt(0.0);
            proved[k] |= has_period
                & has_settled
                & size.simd_le(MOST_MULTIPLIER_SQUARED)
                & residual.norm_sqr().simd_le(MOST_RESIDUAL_SQUARED);
            is_pending |= (has_period & !proved[k]).any_true();
            // w → w + (F(w) − w)/(1 − λ)
            let slope = one - multipliers[k];
            points[k] = points[k] + (residual * slope.conj()).scaled(splat(simd, 1.0) / slope.norm_sqr());
        }
        if !is_pending {
            break;
        }
        earlier_multipliers = multipliers;
    }
    proved
}

/// The step at which each orbit comes back nearest to `start`, or zero if it does not come near.
#[inline(always)]
fn nearest_returns<S: Simd>(
    simd: S,
    c: &[Complexes<S>; GROUP],
    start: &[Complexes<S>; GROUP],
    longest: u64,
) -> [Reals<S>; GROUP] {
    let mut z = *start;
    let mut to_beat = [splat(simd, NEAR_SQUARED); GROUP];
    let mut periods = [splat(simd, 0.0); GROUP];
    for step in 1..=longest {
        for k in 0..GROUP {
            z[k] = z[k].square_add(c[k]);
            let distance = (z[k] - start[k]).norm_sqr();
            let is_nearer = distance.simd_lt(to_beat[k]);
            to_beat[k] = is_nearer.select(distance * MUCH_NEARER, to_beat[k]);
            periods[k] = is_nearer.select(splat(simd, step as f64), periods[k]);
        }
    }
    periods
}
