//! From orbits that have got far out to the values of a [`Field`].

use std::f64::consts::{LN_2, TAU};
use std::ops::Range;

use fearless_simd::prelude::*;

use super::follow::{Followed, Rules};
use super::orbits::State;
use crate::formula::Ending;
use crate::kernel::field::{Field, UNDECIDED};
use crate::kernel::lanes::table::untag;
use crate::kernel::lanes::{Complexes, Mask, Reals, log2, remainder, set_bits, splat, store_partial, width};
use crate::kernel::monomial::mode::Mode;
use crate::number::Complex;

/// A vector of the entries of a [`Field`].
#[derive(Clone, Copy)]
pub(crate) struct Results<S: Simd> {
    pub count: Reals<S>,
    smooth: Reals<S>,
    distance: Complexes<S>,
    texture: Reals<S>,
}

impl<S: Simd> Results<S> {
    /// For samples that have not escaped.
    #[inline(always)]
    pub fn undecided(simd: S) -> Self {
        let zero = Complexes::zero(simd);
        Self { count: splat(simd, UNDECIDED), smooth: zero.re, distance: zero, texture: zero.re }
    }

    /// For orbits that were at step `start` when they began to be followed, and whose z is 2^`excess` times what
    /// they hold. [`Potential`](crate::formula::Potential) explains the smooth count and the height.
    #[inline(always)]
    pub fn of<M: Mode>(followed: &Followed<S>, rules: &Rules, start: Reals<S>, excess: Reals<S>) -> Self {
        let simd = start.token();
        let State { z, derivatives, stripes } = followed.state;
        let mut count = start + followed.steps_within;
        let last = start + followed.steps;
        let ending = Endings::<S>::at::<M>(rules, last);
        let mut height = log2(simd, z.norm_sqr());
        if !M::IS_QUADRATIC {
            height += excess + excess + ending.height_offset;
        }
        let log_height = log2(simd, height);
        let log_bailout_height = splat(simd, rules.potential.log_bailout_height);
        let mut smooth = last - log_height + (log_bailout_height + 1.0);
        if !M::IS_QUADRATIC {
            let fraction = (log_bailout_height - log_height) * rules.potential.steps_a_doubling;
            smooth = last + ending.count_offset + fraction + 1.0;
            if rules.bound() < rules.bailout_squared {
                count = finished_count([z, followed.c], followed.is_far, rules, count, last);
            }
        }
        let mut results = Self::undecided(simd);
        results.count = count.simd_le(rules.limit).select(count, results.count);
        results.smooth = followed.is_far.select(smooth, count);
        if M::DERIVATIVES > 0 {
            let distance = distance::<S, M>(z, derivatives, height * (0.5 * LN_2));
            // A derivative that overflowed belongs to a sample that all but touches the set.
            results.distance = Complexes::select(distance.norm_sqr().is_nan(), Complexes::zero(simd), distance);
        }
        if M::DERIVATIVES > 0 && rules.wants_angle {
            for lane in 0..width::<S>() {
                results.texture[lane] = (z.im[lane].atan2(z.re[lane]) / TAU).rem_euclid(1.0);
            }
        } else if M::HAS_STRIPES && rules.trap.is_some() {
            results.texture = stripes;
        } else if M::HAS_STRIPES {
            // The last term fades in as the height comes down to the least that is far, where the term takes its
            // predecessor's place.
            let weight: Reals<S> = (ending.log_top - log_height) * ending.per_log_height;
            let weight = weight.max(0.0).min(1.0);
            results.texture = z.stripe().mul_add(weight, stripes) / (last + weight).max(1.0);
        }
        results
    }
}

/// The estimated distance to the set, as a vector that points away from it: `log_size` over the gradient of
/// ln |z|. With a complex derivative that is z·ln |z|/z′.
#[inline(always)]
fn distance<S: Simd, M: Mode>(z: Complexes<S>, [by_re, by_im]: [Complexes<S>; 2], log_size: Reals<S>) -> Complexes<S> {
    if M::IS_QUADRATIC {
        return z * by_re.conj().scaled(log_size / (by_re.norm_sqr() + f64::MIN_POSITIVE));
    }
    let outward = z.scaled(z.norm_sqr().recip());
    let gradient = Complexes::<S> { re: by_re.times_conjugate(outward).re, im: by_im.times_conjugate(outward).re };
    gradient.scaled(log_size / (gradient.norm_sqr() + f64::MIN_POSITIVE))
}

/// `count`, with the steps added that an orbit still has to the bailout circle from where f64 had to stop for its
/// smooth values. Those steps may overflow, which is beyond any circle.
#[inline(never)]
fn finished_count<S: Simd>(
    [z, c]: [Complexes<S>; 2],
    is_far: Mask<S>,
    rules: &Rules,
    mut count: Reals<S>,
    last: Reals<S>,
) -> Reals<S> {
    for lane in set_bits(is_far.to_bitmask()) {
        let mut z = Complex::new(z.re[lane], z.im[lane]);
        let c = Complex::new(c.re[lane], c.im[lane]);
        if count[lane] == last[lane] {
            while z.norm_sqr() <= rules.bailout_squared && count[lane] <= rules.limit {
                z = rules.formula.step(count[lane] as u64).next(z, c);
                count[lane] += 1.0;
            }
        }
    }
    count
}

/// An [`Ending`] in each lane.
struct Endings<S: Simd> {
    height_offset: Reals<S>,
    count_offset: Reals<S>,
    log_top: Reals<S>,
    per_log_height: Reals<S>,
}

impl<S: Simd> Endings<S> {
    /// Those of these `steps`.
    #[inline(always)]
    fn at<M: Mode>(rules: &Rules, steps: Reals<S>) -> Self {
        let simd = steps.token();
        let all = &rules.potential.endings;
        let mut endings = Self {
            height_offset: splat(simd, all[0].height_offset),
            count_offset: splat(simd, all[0].count_offset),
            log_top: splat(simd, all[0].log_top),
            per_log_height: splat(simd, all[0].per_log_height),
        };
        if !M::IS_QUADRATIC && all.len() > 1 {
            let phases = remainder::<S>(steps, all.len() as f64);
            for lane in 0..width::<S>() {
                let ending: Ending = all[(phases[lane] as usize).min(all.len() - 1)];
                endings.height_offset[lane] = ending.height_offset;
                endings.count_offset[lane] = ending.count_offset;
                endings.log_top[lane] = ending.log_top;
                endings.per_log_height[lane] = ending.per_log_height;
            }
        }
        endings
    }
}

/// A [`Field`], borrowed for a loop that fills it.
pub(crate) struct OpenField<'a> {
    count: &'a mut [f64],
    smooth: &'a mut [f64],
    distance_re: &'a mut [f64],
    distance_im: &'a mut [f64],
    texture: &'a mut [f64],
}

impl<'a> OpenField<'a> {
    #[inline(always)]
    pub fn new(field: &'a mut Field) -> Self {
        let Field { count, smooth, distance: [distance_re, distance_im], texture } = field;
        Self { count, smooth, distance_re, distance_im, texture }
    }

    /// Writes the results of the first `samples`, as many as a vector holds.
    #[inline(always)]
    pub fn write<S: Simd, M: Mode>(&mut self, samples: Range<usize>, results: Results<S>) {
        store_partial::<S>(results.count, &mut self.count[samples.clone()]);
        store_partial::<S>(results.smooth, &mut self.smooth[samples.clone()]);
        if M::DERIVATIVES > 0 {
            store_partial::<S>(results.distance.re, &mut self.distance_re[samples.clone()]);
            store_partial::<S>(results.distance.im, &mut self.distance_im[samples.clone()]);
        }
        if M::DERIVATIVES > 0 && !self.texture.is_empty() {
            store_partial::<S>(results.texture, &mut self.texture[samples]);
        }
    }

    /// Writes the results of the samples with these `tags`.
    #[inline(always)]
    pub fn scatter<S: Simd, M: Mode>(&mut self, tags: Reals<S>, results: Results<S>) {
        scatter::<S>(self.count, tags, results.count);
        scatter::<S>(self.smooth, tags, results.smooth);
        if M::DERIVATIVES > 0 {
            scatter::<S>(self.distance_re, tags, results.distance.re);
            scatter::<S>(self.distance_im, tags, results.distance.im);
        }
        if M::DERIVATIVES > 0 && !self.texture.is_empty() {
            scatter::<S>(self.texture, tags, results.texture);
        }
    }
}

#[inline(always)]
fn scatter<S: Simd>(column: &mut [f64], tags: Reals<S>, values: Reals<S>) {
    for (&tag, &value) in tags.as_slice().iter().zip(values.as_slice()) {
        column[untag(tag)] = value;
    }
}
