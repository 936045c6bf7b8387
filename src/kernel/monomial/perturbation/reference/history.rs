//! What is kept of the steps that a reference orbit has taken.

use super::folds::Folds;
use super::values::Values;
use super::wide_step::WideStep;
use crate::number::{Complex, Wide};

/// A step at which |Z|/|Z′| fell below all before it. A view wider than that covers the critical point there.
#[derive(Clone, Copy)]
pub(super) struct Approach {
    pub index: usize,
    pub log2_ratio: i64,
}

/// What is known of one step.
pub(crate) struct Taken {
    pub z: Complex,
    pub wide_step: Option<WideStep>,
    /// log₂ of |Z|/|Z′|, but for a start at the critical point.
    pub log2_ratio: Option<i64>,
    /// If the orbit need go no further: the step at which it is to end.
    pub last: Option<usize>,
}

#[derive(Clone)]
pub(crate) struct History {
    pub values: Values,
    pub wide_steps: Vec<WideStep>,
    pub(super) folds: Folds,
    pub(super) approaches: Vec<Approach>,
    /// Once the orbit has escaped or been caught by a cycle: where a view that never covers the critical point ends.
    pub(super) last: Option<usize>,
}

impl History {
    /// Adds what `step` gives until there are `len` values. Returns true if it stopped sooner, since a view of `extent` needs
    /// no more.
    #[inline(always)]
    pub(super) fn extend(
        &mut self,
        len: usize,
        extent: Wide,
        mut step: impl FnMut(usize, &mut Vec<Wide>) -> Taken,
    ) -> bool {
        let mut least_ratio = self.approaches.last().map_or(i64::MAX, |closest| closest.log2_ratio);
        for index in self.values.len()..len {
            let taken = step(index, &mut self.folds.parts);
            self.values.push(taken.z);
            if let Some(wide_step) = taken.wide_step {
                self.wide_steps.push(wide_step);
            }
            if let Some(log2_ratio) = taken.log2_ratio.filter(|&ratio| ratio < least_ratio) {
                self.approaches.push(Approach { index, log2_ratio });
                least_ratio = log2_ratio;
            }
            if taken.last.is_some() || least_ratio < extent.exponent {
                self.last = taken.last;
                return true;
            }
        }
        false
    }
}
