//! A reference orbit: computed once in big numbers, kept rounded, and no longer than the view needs.
//!
//! Its values depend on its seed alone: not on how far it was asked to go, how often it was stopped and continued, or
//! whether it came from the cache. So every view that shares the seed can share the orbit, with the same picture.
//!
//! One thread computes it. To hand a step's digits to a second core and back takes 1 to 6 µs up to 8 KB, where the step itself takes
//! 1 to 4 µs, and 20 to 40 µs at 64 KB. The derivative, the rounding and the tree of skips, which another core could take, are 7% of
//! a view that waits for its reference.

mod folds;
mod head;
mod history;
mod seed;
mod stored;
mod values;
mod wide_step;

use std::ops::Range;
use std::sync::Arc;

use self::folds::Folds;
pub(super) use self::head::{GUARD_BITS, Head};
pub(super) use self::history::Taken;
use self::history::{Approach, History};
pub(super) use self::seed::Seed;
pub(super) use self::values::Values;
pub(super) use self::wide_step::{EDGE, LARGE, SMALL, WideStep, grazes, is_wide_step};
use crate::formula::Step;
use crate::number::{Complex, Wide};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::memory;
use crate::system::store::Slot;

/// The memory of the skip tree for one step, and for a wide step with the wide step itself.
const TREE_BYTES_PER_STEP: u64 = 9;
const BYTES_PER_WIDE_STEP: u64 = 600;

/// Where a view leaves a reference.
#[derive(Clone, Copy, PartialEq)]
pub(crate) struct End {
    pub index: usize,
    /// The least limit at which it ends there by itself. `None` if it is only the limit that ends it.
    pub complete_from: Option<u64>,
}

#[derive(Clone)]
pub(crate) struct Reference {
    pub history: History,
    pub is_from_cache: bool,
    /// As in its seed.
    pub depth: i64,
    head: Box<dyn Head>,
    /// Its place in the store, if there is one.
    slot: Option<Arc<dyn Slot>>,
}

impl Reference {
    /// The orbit as far as the store has it, or else with no step taken yet. `head` and `values` are at its start.
    pub fn new(seed: &Seed, head: Box<dyn Head>, values: Values, control: &Control) -> Self {
        let folds = Folds::new(seed.formula, seed.phase);
        let history = History { values, wide_steps: vec![], folds, approaches: vec![], last: None };
        let slot = control.slot(|| stored::key(seed));
        let fresh = Self { history, is_from_cache: false, depth: seed.depth, head, slot };
        fresh.loaded().unwrap_or(fresh)
    }

    /// Iterates on until step `limit`, or one of these:
    /// - a view of this `extent` has grown to cover the critical point. From then on a sample loses nothing by
    ///   starting again at the head of the orbit. No period is assumed: that rebasing is exact at any step.
    /// - the orbit has escaped.
    /// - the orbit is caught by an attracting cycle, and the view with it. It then ends where it is nearest to zero.
    ///
    /// What took long is left in the store, also when the work is cancelled.
    pub fn advance(&mut self, extent: Wide, limit: u64, control: &Control) -> Result<()> {
        /// A step takes at least about this many nanoseconds for each 64 bits.
        const NANOSECONDS_A_WORD: usize = 30;
        let steps_a_millisecond = 1_000_000 / (NANOSECONDS_A_WORD * (self.head.most_bits() as usize / 64 + 1)) + 1;
        let mut room = 0;
        loop {
            if self.history.values.len() >= room {
                room = self.reserve(limit)?;
            }
            let wanted = room.min(self.history.values.len() + steps_a_millisecond);
            let mut needs_no_more = false;
            let mut work = || needs_no_more = self.head.extend(&mut self.history, wanted, extent);
            match &self.slot {
                Some(slot) => slot.work(&mut work),
                None => work(),
            }
            let len = self.history.values.len();
            let grown = -self.log2_ratio_at(len) as f64 / self.depth.max(1) as f64;
            let going_on = control.progress("reference orbit", grown.max(len as f64 / limit as f64));
            let is_stopping = needs_no_more || len as u64 > limit || going_on.is_err();
            if let Some(slot) = &self.slot {
                slot.offer(self, is_stopping);
            }
            if is_stopping {
                return going_on;
            }
        }
    }

    /// Makes room for half as many steps again, and returns how many fit then.
    fn reserve(&mut self, limit: u64) -> Result<usize> {
        let len = self.history.values.len();
        let steps = (len + len / 2 + 1024).min(limit as usize + 1);
        let tree = steps as u64 * TREE_BYTES_PER_STEP + self.history.wide_steps.len() as u64 * 2 * BYTES_PER_WIDE_STEP;
        let more_folds = self.history.folds.len_for(steps) - self.history.folds.parts.len();
        let bytes = self.history.values.bytes_for(steps) - self.history.values.bytes_for(len)
            + (more_folds * size_of::<Wide>()) as u64
            + tree;
        memory::ensure(bytes, &format!("a reference orbit of {steps} steps"), "lower --iter")?;
        self.history.values.reserve_for(steps);
        self.history.folds.parts.reserve_exact(more_folds);
        Ok(steps)
    }

    /// Where a view of this extent and this limit leaves the orbit, however much further that has been computed.
    /// `None` if it has not been computed far enough to say.
    pub fn end_for(&self, extent: Wide, limit: u64) -> Option<End> {
        let newest = self.history.values.len().checked_sub(1)? as u64;
        let covering = self.history.approaches.partition_point(|approach| approach.log2_ratio >= extent.exponent);
        match (self.history.approaches.get(covering), self.history.last) {
            (Some(&Approach { index, .. }), _) if index as u64 <= limit => {
                Some(End { index, complete_from: Some(index as u64) })
            }
            (_, Some(index)) if newest <= limit => Some(End { index, complete_from: Some(newest) }),
            _ => (newest >= limit).then_some(End { index: limit as usize, complete_from: None }),
        }
    }

    /// Where to leave the orbit, in place of `end`, so that a wave lasts one period of any cycle in a view of this `extent`.
    /// A view that holds a bulb and the edge of its parent covers zero only after the bulb's period, so this is the first
    /// near pass that all later ones repeat.
    pub fn end_for_cycles(&self, extent: Wide, end: usize) -> usize {
        /// A rebase where |Z| is this many bits beyond the view's spread keeps enough of it for a colour.
        const MOST_LOST_BITS: i64 = 24;
        let approaches =
            &self.history.approaches[..self.history.approaches.partition_point(|approach| approach.index <= end)];
        let is_caught = self.log2_ratio_at(end) >= extent.exponent;
        let has_near_pass = self.nearest_to_zero(end).is_some();
        let suits = |&at: &usize| {
            let Approach { index, log2_ratio } = approaches[at];
            (is_caught || log2_ratio < extent.exponent + MOST_LOST_BITS)
                && (!has_near_pass || self.at(index).z.abs().to_f64() < SMALL)
                && approaches[at..]
                    .iter()
                    .map(|later| later.index)
                    .chain([end])
                    .all(|later| later.is_multiple_of(index))
        };
        (0..approaches.len()).find(suits).map_or(end, |at| approaches[at].index)
    }

    /// log₂ of the least |Z|/|Z′| up to step `index`.
    fn log2_ratio_at(&self, index: usize) -> i64 {
        let known = self.history.approaches.partition_point(|approach| approach.index <= index);
        self.history.approaches[..known].last().map_or(0, |approach| approach.log2_ratio)
    }

    /// Whether the samples' orbits have all but stopped spreading by step `index`, as at a parabolic point. There
    /// they spread as a low power of the steps, so doubling the steps gains three bits at most.
    pub fn has_stagnated(&self, index: usize) -> bool {
        self.log2_ratio_at(index / 2) - self.log2_ratio_at(index) <= 3
    }

    /// The step from 1 to `end` at which the orbit came nearest to zero, if it came near at all.
    pub fn nearest_to_zero(&self, end: usize) -> Option<usize> {
        let near = self
            .history
            .wide_steps
            .iter()
            .filter(|wide_step| (1..=end).contains(&wide_step.index) && wide_step.z.exponent < 0);
        near.min_by_key(|wide_step| wide_step.z.exponent).map(|wide_step| wide_step.index)
    }

    /// The formula's steps from `start` on, each with the parts that it takes the absolute values of.
    #[inline(always)]
    pub fn steps_from(&self, start: usize) -> impl Iterator<Item = (&Step, &[Wide])> {
        self.history.folds.steps_from(start)
    }

    /// Z at these `steps`, which `buffer` has room for.
    #[inline(always)]
    pub fn values_at<'a>(&'a self, steps: Range<usize>, buffer: &'a mut [Complex]) -> &'a [Complex] {
        self.history.values.read(steps.start, &mut buffer[..steps.len()])
    }

    /// The first of [`Self::steps_from`], for an `index` before the end.
    pub fn step_at(&self, index: usize) -> (&Step, &[Wide]) {
        self.steps_from(index).next().expect("every step before the end has been taken")
    }

    /// Step `index` as a wide step, whether or not it is one.
    pub fn at(&self, index: usize) -> WideStep {
        match self.history.wide_steps.binary_search_by_key(&index, |wide_step| wide_step.index) {
            Ok(found) => self.history.wide_steps[found],
            Err(_) => WideStep { index, z: self.history.values.get(index).into(), margin: None },
        }
    }
}
