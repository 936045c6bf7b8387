//! A reference orbit: computed once in big numbers, kept rounded, and no longer than the view needs.
//!
//! Its values depend on its seed alone: not on how far it was asked to go, how often it was stopped and continued, or
//! whether it came from the cache. So every view that shares the seed can share the orbit, with the same picture.

mod folds;
mod general_head;
mod head;
mod quadratic_head;
mod seed;
mod stored;
mod values;

use std::time::{Duration, Instant};

use self::folds::Folds;
pub(super) use self::head::LARGE;
use self::head::{Head, SMALL};
pub(super) use self::seed::Seed;
use self::values::Values;
use crate::formula::Step;
use crate::number::{Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::memory;

/// Within this share of R² from the bailout circle, f64 cannot be trusted to say on which side an orbit is.
pub(super) const EDGE: f64 = 1.0 / 65536.0;
/// The memory of the skip tree for one step, and for a wide step with the wide step itself.
const TREE_BYTES_PER_STEP: u64 = 9;
const BYTES_PER_WIDE_STEP: u64 = 600;
/// While an orbit is computed it is saved this often, in case the process is killed; or less often, if that would
/// take over a fortieth of the time.
const SAVE_EVERY: Duration = Duration::from_secs(5);
const WORK_FOR_A_SAVE: u32 = 40;

/// A step of the reference that f64 is not enough for.
#[derive(Clone, Copy)]
pub(super) struct WideStep {
    pub index: usize,
    pub z: WideComplex,
    /// R² − |Z|² from the big numbers, where |Z| is close to R.
    pub margin: Option<Wide>,
}

impl WideStep {
    /// R − |Z|, which is (R² − |Z|²)/(R + |Z|) where the margin is known.
    pub fn gap(&self, radius: f64) -> Wide {
        let size = self.z.abs();
        self.margin.map_or(-size + radius.into(), |margin| margin / (size + radius.into()))
    }
}

/// Where a view leaves a reference.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct End {
    pub index: usize,
    /// The least limit at which it ends there by itself. `None` if it is only the limit that ends it.
    pub complete_from: Option<u64>,
}

/// A step at which |Z|/|Z′| fell below all before it. A view wider than that covers the critical point there.
#[derive(Clone, Copy)]
struct Approach {
    index: usize,
    log2_ratio: i64,
}

#[derive(Clone)]
pub(super) struct Reference {
    pub values: Values,
    pub wide_steps: Vec<WideStep>,
    pub is_from_cache: bool,
    folds: Folds,
    /// As in its seed.
    pub depth: i64,
    approaches: Vec<Approach>,
    /// Once the orbit has escaped or been caught by a cycle: where a view that never covers the critical point ends.
    last: Option<usize>,
    head: Head,
    /// Its name in the cache, if there is one.
    key: Option<String>,
    /// The time spent on steps that are not in the cache.
    unsaved_work: Duration,
}

impl Reference {
    /// The orbit as far as the cache has it, or else with no step taken yet.
    pub fn new(seed: &Seed, control: &Control) -> Result<Self> {
        let fresh = Self {
            values: Values::new(seed.formula.is_quadratic().then(|| seed.julia.unwrap_or(seed.point).to_complex())),
            folds: Folds::new(seed.formula, seed.phase),
            depth: seed.depth,
            wide_steps: vec![],
            is_from_cache: false,
            approaches: vec![],
            last: None,
            head: Head::new(seed)?,
            key: control.cache().map(|_| stored::key(seed)),
            unsaved_work: Duration::ZERO,
        };
        Ok(control.cache().and_then(|cache| Self::load(&fresh, cache)).unwrap_or(fresh))
    }

    /// Iterates on until step `limit`, or one of these:
    /// - a view of this `extent` has grown to cover the critical point. From then on a sample loses nothing by
    ///   starting again at the head of the orbit. No period is assumed: that rebasing is exact at any step.
    /// - the orbit has escaped.
    /// - the orbit is caught by an attracting cycle, and the view with it. It then ends where it is nearest to zero.
    ///
    /// What took long is left in the cache, also when the work is cancelled.
    pub fn advance(&mut self, extent: Wide, limit: u64, control: &Control) -> Result<()> {
        /// A step takes at least about this many nanoseconds for each 64 bits.
        const NANOSECONDS_A_WORD: usize = 30;
        let steps_a_millisecond = 1_000_000 / (NANOSECONDS_A_WORD * (self.head.most_bits() as usize / 64 + 1)) + 1;
        let mut room = 0;
        let mut next_save = SAVE_EVERY;
        loop {
            let start = Instant::now();
            if self.values.len() >= room {
                room = self.reserve(limit)?;
            }
            let is_done = self.take_steps(room.min(self.values.len() + steps_a_millisecond), extent)
                || self.values.len() as u64 > limit;
            self.unsaved_work += start.elapsed();
            let grown = -self.log2_ratio_at(self.values.len()) as f64 / self.depth.max(1) as f64;
            let going_on = control.progress("reference orbit", grown.max(self.values.len() as f64 / limit as f64));
            let is_stopping = is_done || going_on.is_err();
            if let Some(cache) = control.cache()
                && self.unsaved_work >= if is_stopping { cache.worth_keeping } else { next_save }
            {
                let start = Instant::now();
                self.save(cache);
                self.unsaved_work = Duration::ZERO;
                next_save = SAVE_EVERY.max(WORK_FOR_A_SAVE * start.elapsed());
            }
            if is_stopping {
                return going_on;
            }
        }
    }

    /// Goes on until there are `len` values. Returns true if it stopped sooner, since a view of `extent` needs no more.
    fn take_steps(&mut self, len: usize, extent: Wide) -> bool {
        let mut least_ratio = self.approaches.last().map_or(i64::MAX, |closest| closest.log2_ratio);
        for index in self.values.len()..len {
            let step = self.head.step(index, &mut self.folds.parts);
            self.values.push(step.z);
            if let Some(wide_step) = step.wide_step {
                self.wide_steps.push(wide_step);
            }
            if let Some(log2_ratio) = step.log2_ratio.filter(|&ratio| ratio < least_ratio) {
                self.approaches.push(Approach { index, log2_ratio });
                least_ratio = log2_ratio;
            }
            if step.last.is_some() || least_ratio < extent.exponent {
                self.last = step.last;
                return true;
            }
        }
        false
    }

    /// Makes room for half as many steps again, and returns how many fit then.
    fn reserve(&mut self, limit: u64) -> Result<usize> {
        let len = self.values.len();
        let steps = (len + len / 2 + 1024).min(limit as usize + 1);
        let tree = steps as u64 * TREE_BYTES_PER_STEP + self.wide_steps.len() as u64 * 2 * BYTES_PER_WIDE_STEP;
        let more_folds = self.folds.len_for(steps) - self.folds.parts.len();
        let bytes =
            self.values.bytes_for(steps) - self.values.bytes_for(len) + (more_folds * size_of::<Wide>()) as u64 + tree;
        memory::ensure(bytes, &format!("a reference orbit of {steps} steps"), "lower --iter")?;
        self.values.reserve_for(steps);
        self.folds.parts.reserve_exact(more_folds);
        Ok(steps)
    }

    /// Where a view of this extent and this limit leaves the orbit, however much further that has been computed.
    /// `None` if it has not been computed far enough to say.
    pub fn end_for(&self, extent: Wide, limit: u64) -> Option<End> {
        let newest = self.values.len().checked_sub(1)? as u64;
        let covering = self.approaches.partition_point(|approach| approach.log2_ratio >= extent.exponent);
        match (self.approaches.get(covering), self.last) {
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
        let approaches = &self.approaches[..self.approaches.partition_point(|approach| approach.index <= end)];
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
        let known = self.approaches.partition_point(|approach| approach.index <= index);
        self.approaches[..known].last().map_or(0, |approach| approach.log2_ratio)
    }

    /// Whether the samples' orbits have all but stopped spreading by step `index`, as at a parabolic point. There
    /// they spread as a low power of the steps, so doubling the steps gains three bits at most.
    pub fn has_stagnated(&self, index: usize) -> bool {
        self.log2_ratio_at(index / 2) - self.log2_ratio_at(index) <= 3
    }

    /// The step from 1 to `end` at which the orbit came nearest to zero, if it came near at all.
    pub fn nearest_to_zero(&self, end: usize) -> Option<usize> {
        let near =
            self.wide_steps.iter().filter(|wide_step| (1..=end).contains(&wide_step.index) && wide_step.z.exponent < 0);
        near.min_by_key(|wide_step| wide_step.z.exponent).map(|wide_step| wide_step.index)
    }

    /// The formula's steps from `start` on, each with the parts that it takes the absolute values of.
    #[inline(always)]
    pub fn steps_from(&self, start: usize) -> impl Iterator<Item = (&Step, &[Wide])> {
        self.folds.steps_from(start)
    }

    /// The first of those, for an `index` before the end.
    pub fn step_at(&self, index: usize) -> (&Step, &[Wide]) {
        self.steps_from(index).next().expect("every step before the end has been taken")
    }

    /// Step `index` as a wide step, whether or not it is one.
    pub fn at(&self, index: usize) -> WideStep {
        match self.wide_steps.binary_search_by_key(&index, |wide_step| wide_step.index) {
            Ok(found) => self.wide_steps[found],
            Err(_) => WideStep { index, z: self.values.get(index).into(), margin: None },
        }
    }
}
