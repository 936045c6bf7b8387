//! A quick proof that c is inside, for a formula with one step and no fold: it has an attracting cycle, which by Fatou's theorem draws
//! in the orbit of zero.
//!
//! Waiting for the orbit to close takes 28/(1 − |λ|) periods, where λ is the cycle's multiplier, and that is most of the work
//! in a view of bulbs. Instead the period p is guessed from the orbit's nearest return, and Newton's method solves
//! F(w) = w for the map F of p steps. A wrong guess finds no cycle or a repelling one, and proves nothing.

use fearless_simd::prelude::*;

use super::power::Power;
use crate::kernel::lanes::{Complexes, Mask, Reals, remainder, splat};

/// The vectors that are stepped together.
pub(super) const GROUP: usize = 3;
/// A later return counts only if its distance² is this share of the best so far, or a multiple of the period would often win.
const MUCH_NEARER: f64 = 1.0 / 16.0;
/// Newton's method is tried if some orbit has returned to within the root of this.
const NEAR_SQUARED: f64 = 1e-7;
/// Its rounds for the longest period. A shorter one gets more in the same time: beside a cusp, each only halves the distance.
const FEWEST_ROUNDS: u64 = 4;
const MOST_ROUNDS: u64 = 48;
/// The cycle counts as found once λ moves by under the root of this, times its distance from the unit circle. Newton's method
/// squares that error once more.
const SETTLED_SQUARED: f64 = 1e-4;
/// Nearer to 1 than this, |λ|² is not trusted. Nor is a cycle with a greater |F(w) − w|².
const MOST_MULTIPLIER_SQUARED: f64 = 1.0 - 1e-10;
const MOST_RESIDUAL_SQUARED: f64 = 1e-18;
/// A cycle with |λ − 1|² under this is beside a cusp, where it has a twin.
const BESIDE_A_CUSP_SQUARED: f64 = 1.0 / 1024.0;

/// Newton's method for one vector of orbits.
#[derive(Clone, Copy)]
struct Newton<S: Simd> {
    point: Complexes<S>,
    /// λ at the point before.
    multiplier: Complexes<S>,
    /// The first point, and λ there.
    start: [Complexes<S>; 2],
    is_open: Mask<S>,
    is_proved: Mask<S>,
    has_tried_the_twin: Mask<S>,
}

impl<S: Simd> Newton<S> {
    /// Takes in F and λ at its point, and moves on.
    #[inline(always)]
    fn advance(&mut self, image: Complexes<S>, multiplier: Complexes<S>) {
        let residual = image - self.point;
        let size = multiplier.norm_sqr();
        let room = (-size + 1.0) * 0.5;
        let has_settled = (multiplier - self.multiplier).norm_sqr().simd_le(room * room * SETTLED_SQUARED);
        let attracts = size.simd_le(MOST_MULTIPLIER_SQUARED);
        self.is_proved |= self.is_open & has_settled & attracts & residual.norm_sqr().simd_le(MOST_RESIDUAL_SQUARED);

        // w → w + (F(w) − w)/(1 − λ)
        let slope = Complexes::splat(size.token(), 1.0.into()) - multiplier;
        let next = self.point + residual.over(slope);
        // Of two twins, one may attract where the other repels. They are 2(1 − λ)/F″ apart.
        let repels = self.is_open & has_settled & !attracts;
        let tries_the_twin = repels & slope.norm_sqr().simd_lt(BESIDE_A_CUSP_SQUARED) & !self.has_tried_the_twin;
        let [first_point, first_multiplier] = self.start;
        let twin = self.point + ((slope + slope) * (self.point - first_point)).over(multiplier - first_multiplier);
        self.has_tried_the_twin |= tries_the_twin;
        self.is_open &= !self.is_proved & (!repels | tries_the_twin) & !size.is_nan();
        self.point = Complexes::select(tries_the_twin, twin, next);
        self.multiplier = multiplier;
    }
}

/// Which of these orbits, now at `z`, are shown to have an attracting cycle of at most `longest` steps.
#[inline(always)]
pub(super) fn proved_inside<S: Simd>(
    power: impl Power,
    c: &[Complexes<S>; GROUP],
    z: &[Complexes<S>; GROUP],
    longest: u64,
) -> [Mask<S>; GROUP] {
    let simd = c[0].re.token();
    let none = Mask::<S>::splat(simd, false);
    let mut periods = nearest_returns(power, c, z, longest);
    if power.is_mirrored() {
        // Only an even number of such steps has a complex derivative.
        for period in &mut periods {
            *period *= remainder::<S>(*period, 2.0) + 1.0;
        }
    }
    let one = Complexes::splat(simd, 1.0.into());
    let blank = Newton {
        point: one,
        multiplier: one,
        start: [one; 2],
        is_open: none,
        is_proved: none,
        has_tried_the_twin: none,
    };
    let mut searches = [blank; GROUP];
    for k in 0..GROUP {
        searches[k] = Newton { point: z[k], is_open: periods[k].simd_gt(0.0), ..blank };
    }
    for round in 0..MOST_ROUNDS {
        let mut most_steps = splat(simd, 0.0);
        let mut images = *z;
        for (k, search) in searches.iter_mut().enumerate() {
            search.is_open &= (periods[k] * (round + 1) as f64).simd_le((FEWEST_ROUNDS * longest) as f64);
            most_steps = search.is_open.select(most_steps.max(periods[k]), most_steps);
            images[k] = search.point;
        }
        let steps = most_steps.reduce_max() as u64;
        if steps == 0 {
            break;
        }
        let mut multipliers = [one; GROUP];
        for step in 0..steps {
            for k in 0..GROUP {
                let goes_on = periods[k].simd_gt(step as f64);
                let (image, multiplier) = power.step_with_slope(images[k], multipliers[k], c[k]);
                multipliers[k] = Complexes::select(goes_on, multiplier, multipliers[k]);
                images[k] = Complexes::select(goes_on, image, images[k]);
            }
        }
        for (k, search) in searches.iter_mut().enumerate() {
            if round == 0 {
                search.start = [z[k], multipliers[k]];
            }
            search.advance(images[k], multipliers[k]);
        }
    }
    searches.map(|search| search.is_proved)
}

/// The step at which each orbit comes back nearest to `start`, or zero if it does not come near.
#[inline(always)]
fn nearest_returns<S: Simd>(
    power: impl Power,
    c: &[Complexes<S>; GROUP],
    start: &[Complexes<S>; GROUP],
    longest: u64,
) -> [Reals<S>; GROUP] {
    let simd = c[0].re.token();
    let mut z = *start;
    let mut to_beat = [splat(simd, NEAR_SQUARED); GROUP];
    let mut periods = [splat(simd, 0.0); GROUP];
    for step in 1..=longest {
        for k in 0..GROUP {
            z[k] = power.step(z[k], c[k]);
            let distance = (z[k] - start[k]).norm_sqr();
            let is_nearer = distance.simd_lt(to_beat[k]);
            to_beat[k] = is_nearer.select(distance * MUCH_NEARER, to_beat[k]);
            periods[k] = is_nearer.select(splat(simd, step as f64), periods[k]);
        }
    }
    periods
}
