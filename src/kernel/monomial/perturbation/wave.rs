//! One wave's walk through the tree of skips.

use fearless_simd::prelude::*;

use super::general::{self, Terms};
use super::reference::WideStep;
use super::sorting::{Sizes, measure, set_aside};
use super::stepper::Stepper;
use super::tree::{Leaf, Parts};
use super::{columns, quadratic};
use crate::kernel::lanes::table::Table;
use crate::kernel::monomial::mode::Mode;
use crate::system::error::Result;

/// `N` vectors take their steps together.
pub(super) struct Wave<'a, S, M, const N: usize> {
    pub stepper: Stepper<'a, S, M>,
    /// The samples that are at the current step of the reference.
    pub live: &'a mut Table,
    /// Samples that are through a node already, and wait for the others at its end.
    pub ahead: &'a mut Table,
    /// Those of `live`, where known.
    pub sizes: Option<Sizes>,
    /// Working memory for the steps.
    pub terms: &'a mut Vec<Terms>,
}

/// Some of a wave's samples.
#[derive(Clone, Copy)]
enum Which {
    Live,
    /// Those that are ahead, from this row on.
    AheadFrom(usize),
}

impl Which {
    /// Their table, and their first row in it.
    fn among<'a>(self, live: &'a mut Table, ahead: &'a mut Table) -> (&'a mut Table, usize) {
        match self {
            Self::Live => (live, 0),
            Self::AheadFrom(row) => (ahead, row),
        }
    }
}

impl<S: Simd, M: Mode, const N: usize> Wave<'_, S, M, N> {
    /// Takes every sample on until it has escaped or joined the next wave.
    pub fn run(&mut self, is_first: bool) -> Result<()> {
        let tree = self.stepper.tree;
        self.stepper.control.check()?;
        self.ahead.len = 0;
        self.sizes = None;
        let approximation = tree.approximation.as_ref().filter(|_| is_first);
        if let Some(approximation) = approximation {
            quadratic::open::<S, M>(self.stepper.simd, approximation, self.live);
        } else if tree.end.index > 0 {
            let head = tree.reference.at(0);
            // The first point of a Julia set's sample has not been tested yet. Any other has.
            if M::IS_QUADRATIC && head.z.is_zero() && !(is_first && self.stepper.unit.is_zero()) {
                quadratic::step_from_zero(&self.stepper, self.live);
            } else {
                self.take_wide_step(&head, Which::Live);
            }
        }
        if !tree.nodes.is_empty() {
            self.walk_after(0, approximation.map_or(0, |approximation| approximation.index - 1))?;
        }
        self.stepper.end(self.live);
        Ok(())
    }

    /// Walks node `at` but for its first `taken` steps, which are whole leaves.
    fn walk_after(&mut self, at: usize, taken: usize) -> Result<()> {
        let nodes = &self.stepper.tree.nodes;
        match nodes[at].parts {
            _ if taken == 0 => self.walk(at),
            Parts::Halves { second, steps } if taken < steps => {
                self.walk_after(at + 1, taken)?;
                self.walk_after(at + second as usize, taken.saturating_sub(nodes[at + 1].steps()))
            }
            _ => Ok(()),
        }
    }

    /// Takes the samples through node `at`: by its skip if they are within its reach, or else through its parts.
    fn walk(&mut self, at: usize) -> Result<()> {
        if self.live.len == 0 {
            return Ok(());
        }
        let node = &self.stepper.tree.nodes[at];
        let reach = f64::from(node.reach);
        let waiting = self.ahead.len;
        if reach > f64::NEG_INFINITY && self.sizes().least <= reach {
            if self.sizes().greatest <= reach {
                self.sizes = Some(self.skip(at, Which::Live));
                return Ok(());
            }
            self.set_aside(reach);
            self.skip(at, Which::AheadFrom(waiting));
        }
        match node.parts {
            Parts::Halves { second, .. } => {
                self.walk(at + 1)?;
                self.walk(at + second as usize)?;
            }
            Parts::Steps(leaf) => {
                self.stepper.control.check()?;
                self.step_through(leaf);
                self.sizes = None;
            }
            Parts::WideStep { index } => {
                let wide_step = self.stepper.tree.reference.at(index);
                self.take_wide_step(&wide_step, Which::Live);
                self.sizes = None;
            }
        }
        if self.ahead.len > waiting {
            self.ahead.move_tail(waiting, self.live, columns::in_use::<M>());
            self.sizes = None;
        }
        Ok(())
    }

    /// Takes the steps of a leaf: in f64, or with the wide exponent for the samples that are too small for that.
    fn step_through(&mut self, leaf: Leaf) {
        if let Some(too_small) = leaf.too_small_for_f64().filter(|&too_small| self.sizes().least <= too_small) {
            let waiting = self.ahead.len;
            self.set_aside(too_small);
            for index in leaf.steps() {
                let wide_step = self.stepper.tree.reference.at(index);
                self.take_wide_step(&wide_step, Which::AheadFrom(waiting));
            }
        }
        if self.live.len == 0 {
            return;
        }
        if M::IS_QUADRATIC {
            quadratic::plain_steps::<S, M, N>(&mut self.stepper, leaf, self.live);
        } else {
            general::plain_steps::<S, M, N>(&mut self.stepper, leaf, self.live, self.terms);
        }
    }

    fn skip(&mut self, at: usize, which: Which) -> Sizes {
        let (table, from) = which.among(self.live, self.ahead);
        if M::IS_QUADRATIC {
            quadratic::skip(&self.stepper, at, table, from)
        } else {
            general::skip(&self.stepper, at, table, from)
        }
    }

    fn take_wide_step(&mut self, wide_step: &WideStep, which: Which) {
        let (table, from) = which.among(self.live, self.ahead);
        if M::IS_QUADRATIC {
            quadratic::take_wide_step(&mut self.stepper, wide_step, table, from);
        } else {
            general::take_wide_step(&mut self.stepper, wide_step, table, from, self.terms);
        }
    }

    fn sizes(&mut self) -> Sizes {
        *self.sizes.get_or_insert_with(|| measure(self.stepper.simd, self.live))
    }

    /// Moves the samples that are within `reach` to the end of `ahead`.
    fn set_aside(&mut self, reach: f64) {
        let greatest = self.sizes().greatest;
        let least = set_aside::<S, M>(self.stepper.simd, self.live, reach, self.ahead);
        self.sizes = Some(Sizes { least, greatest });
    }
}
