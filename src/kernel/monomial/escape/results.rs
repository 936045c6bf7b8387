//! From orbits that have got far out to the values of a [`Field`].
//!
//! It takes one vector at a time. The logarithms of several side by side are no faster.

use std::f64::consts::LN_2;
use std::ops::Range;

use fearless_simd::prelude::*;

use super::follow::Followed;
use crate::kernel::channels::visit::LastStep;
use crate::kernel::channels::{COMMON, Channel, Gatherers, TALLIES, angle, distance};
use crate::kernel::field::{Field, UNDECIDED};
use crate::kernel::lanes::table::untag;
use crate::kernel::lanes::{Reals, splat, store_partial, width};
use crate::kernel::monomial::batch::Rules;
use crate::kernel::monomial::family::{Escape, Family, FarOut};
use crate::kernel::monomial::mode::Mode;

/// A vector of the entries of a [`Field`].
#[derive(Clone, Copy)]
pub(crate) struct Results<S: Simd> {
    pub count: Reals<S>,
    smooth: Reals<S>,
    /// By channel, and then by tally.
    channels: [Reals<S>; COMMON + TALLIES],
}

impl<S: Simd> Results<S> {
    /// For samples that have not escaped.
    #[inline(always)]
    pub fn undecided(simd: S) -> Self {
        let zero = splat(simd, 0.0);
        Self { count: splat(simd, UNDECIDED), smooth: zero, channels: [zero; _] }
    }

    /// For orbits that were at step `start` when they began to be followed, and whose z is 2^`excess` times what they hold.
    #[inline(always)]
    pub fn of<M: Mode>(followed: &Followed<S>, rules: &Rules, start: Reals<S>, excess: Reals<S>) -> Self {
        let Followed { state, c, is_far, .. } = *followed;
        let steps = start + followed.steps;
        let far = FarOut { z: state.z, excess, c, is_far, count: start + followed.steps_within, steps };
        let Escape { count, smooth, height, nearness } = M::Family::escape(rules, far);
        let mut results = Self::undecided(start.token());
        results.count = count.simd_le(rules.limit).select(count, results.count);
        results.smooth = is_far.select(smooth, count);
        let visit = state.visit::<M>(c);
        if M::DERIVATIVES > 0 {
            let distance = distance::of(state.z, visit.scaled_derivatives, height * (0.5 * LN_2));
            results.channels[Channel::DistanceX as usize] = distance.re;
            results.channels[Channel::DistanceY as usize] = distance.im;
            if rules.wants_angle {
                results.channels[Channel::Angle as usize] = angle::of(state.z);
            }
        }
        if M::GATHERS {
            let mut tallies = state.tallies;
            rules.gatherers.finish(&mut tallies, &LastStep { visit, steps, weight: nearness.max(0.0).min(1.0) });
            results.channels[COMMON..].copy_from_slice(&tallies);
        }
        results
    }
}

/// A [`Field`], borrowed for a loop that fills it.
pub(crate) struct OpenField<'a> {
    count: &'a mut [f64],
    smooth: &'a mut [f64],
    /// Empty where escaping samples have nothing to write.
    channels: [&'a mut [f64]; COMMON + TALLIES],
}

impl<'a> OpenField<'a> {
    pub fn new(Field { count, smooth, channels, textures }: &'a mut Field, gatherers: &Gatherers) -> Self {
        let mut columns = channels.iter_mut().take(COMMON);
        let mut channels = [(); COMMON + TALLIES].map(|()| columns.next().map_or(&mut [][..], Vec::as_mut_slice));
        for (number, (_, column)) in textures.iter_mut().enumerate() {
            channels[COMMON + gatherers.slot_of(number)] = column;
        }
        channels[Channel::Cycle as usize] = &mut [];
        Self { count, smooth, channels }
    }

    const fn in_use<M: Mode>() -> usize {
        if M::GATHERS { COMMON + TALLIES } else { COMMON }
    }

    /// Writes the results of the first `samples`, as many as a vector holds.
    #[inline(always)]
    pub fn write<S: Simd, M: Mode>(&mut self, samples: Range<usize>, results: Results<S>) {
        store_partial::<S>(results.count, &mut self.count[samples.clone()]);
        store_partial::<S>(results.smooth, &mut self.smooth[samples.clone()]);
        if M::DERIVATIVES > 0 {
            for (channel, column) in self.channels[..Self::in_use::<M>()].iter_mut().enumerate() {
                if !column.is_empty() {
                    store_partial::<S>(results.channels[channel], &mut column[samples.clone()]);
                }
            }
        }
    }

    /// Writes the results of the samples with these `tags`.
    #[inline(always)]
    pub fn scatter<S: Simd, M: Mode>(&mut self, tags: Reals<S>, results: Results<S>) {
        scatter::<S>(self.count, tags, results.count);
        scatter::<S>(self.smooth, tags, results.smooth);
        if M::DERIVATIVES > 0 {
            for (channel, column) in self.channels[..Self::in_use::<M>()].iter_mut().enumerate() {
                if !column.is_empty() {
                    scatter::<S>(column, tags, results.channels[channel]);
                }
            }
        }
    }
}

#[inline(always)]
fn scatter<S: Simd>(column: &mut [f64], tags: Reals<S>, values: Reals<S>) {
    for lane in 0..width::<S>() {
        column[untag(tags[lane])] = values[lane];
    }
}
