//! One wave's walk through the tree of skips.

use fearless_simd::prelude::*;

use super::columns;
use super::columns::{DELTA, DERIVATIVE, OFFSET};
use super::group::Stopped;
use super::node::{Leaf, NodeParts};
use super::outcomes::{Outcomes, Plane, Record};
use super::perturbable::{Perturbable, TreeOf};
use super::reference::WideStep;
use super::sorting::{Sizes, measure, set_aside};
use super::stepper::Stepper;
use crate::kernel::lanes::table::Table;
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::width;
use crate::kernel::monomial::batch::Batch;
use crate::kernel::monomial::escape::exits::Exits;
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::series::Approximation;
use crate::number::WideComplex;
use crate::system::error::Result;
use crate::system::simd::with_simd;

/// A thread's working memory.
#[derive(Default)]
pub(crate) struct WaveScratch {
    ahead: Table,
    next_wave: Table,
    records: Vec<Record>,
    stopped: Stopped,
    /// Samples that wait for a later wave: that of their phase, or that of the slow ones.
    pub(super) waiting: Option<Table>,
}

/// `N` vectors take their steps together.
pub(super) struct Wave<'a, S, M: Mode<Family: Perturbable>, const N: usize> {
    pub stepper: Stepper<'a, S, M>,
    pub tree: &'a TreeOf<M::Family>,
    /// The samples that are at the current step of the reference.
    pub live: &'a mut Table,
    /// Samples that are through a node already, and wait for the others at its end.
    pub ahead: &'a mut Table,
    /// Those of `live`, where known.
    pub sizes: Option<Sizes>,
    pub memory: <M::Family as Perturbable>::Memory,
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

impl<'a, S: Simd, M: Mode<Family: Perturbable>, const N: usize> Wave<'a, S, M, N> {
    /// With the samples of `batch`, before their first step. `tree` is that of the centre.
    pub fn first(
        simd: S,
        tree: &'a TreeOf<M::Family>,
        plane: Plane,
        batch: Batch<'a>,
        (live, exits, scratch): (&'a mut Table, &'a mut Exits, &'a mut WaveScratch),
    ) -> Self {
        let WaveScratch { ahead, next_wave, records, stopped, .. } = scratch;
        let Batch { rules, control, .. } = batch;
        let outcomes = Outcomes::<M>::new(plane, batch, exits, next_wave, records);
        outcomes.first_wave(simd, live);
        let unit = if plane.is_julia { WideComplex::ZERO } else { plane.spacing.into() };
        let stepper =
            Stepper { simd, reference: &tree.reference, regroups: false, rules, unit, outcomes, stopped, control };
        Self { stepper, tree, live, ahead, sizes: None, memory: Default::default() }
    }

    /// Takes every sample along `tree` until it has escaped or joined the next wave.
    pub fn run(&mut self, tree: &'a TreeOf<M::Family>, is_first: bool) -> Result<()> {
        let start = self.begin(tree, is_first)?;
        if !tree.nodes.is_empty() {
            self.walk_after(0, start - 1)?;
        }
        self.stepper.end(tree.end, self.live);
        Ok(())
    }

    /// Takes every sample from the head of `tree` to where the walk starts, and returns that step.
    pub fn begin(&mut self, tree: &'a TreeOf<M::Family>, is_first: bool) -> Result<usize> {
        self.stepper.control.check()?;
        self.tree = tree;
        self.stepper.reference = &tree.reference;
        self.stepper.regroups = tree.slow_from.is_some();
        self.ahead.len = 0;
        self.sizes = None;
        if let Some(approximation) = tree.approximation.as_ref().filter(|_| is_first) {
            approximate::<S, M>(self.stepper.simd, approximation, self.live);
            return Ok(approximation.index);
        }
        if tree.end.index > 0 {
            self.take_the_first_step(is_first);
        }
        Ok(1)
    }

    fn take_the_first_step(&mut self, is_first_wave: bool) {
        let head = self.tree.reference.at(0);
        let is_julia = self.stepper.outcomes.plane.is_julia;
        // The first point of a Julia set's sample has not been tested yet. Any other has.
        let needs_no_test = head.z.is_zero() && !(is_first_wave && is_julia);
        if !(needs_no_test && M::Family::step_from_zero(&self.stepper, self.live)) {
            self.take_wide_step(&head, Which::Live);
        }
        // z(0) of the parameter plane is not gathered.
        if M::GATHERS && is_first_wave && !is_julia {
            self.live.clear(columns::tallies::<M>());
        }
    }

    /// Walks node `at` but for its first `taken` steps, which are whole leaves.
    fn walk_after(&mut self, at: usize, taken: usize) -> Result<()> {
        let nodes = &self.tree.nodes;
        match nodes[at].parts {
            _ if taken == 0 => self.walk(at),
            NodeParts::Halves { second, steps } if taken < steps => {
                self.walk_after(at + 1, taken)?;
                self.walk_after(at + second as usize, taken.saturating_sub(nodes[at + 1].steps()))
            }
            _ => Ok(()),
        }
    }

    /// Takes the samples through node `at`: by its skip if they are within its reach, or else through its parts.
    fn walk(&mut self, at: usize) -> Result<()> {
        if self.live.len == 0 || self.skip_if_all_may(at) {
            return Ok(());
        }
        let reach = f64::from(self.tree.nodes[at].reach);
        let waiting = self.ahead.len;
        if reach > f64::NEG_INFINITY && self.sizes().least <= reach {
            self.set_aside(reach);
            self.skip(at, Which::AheadFrom(waiting));
        }
        self.walk_parts(at)?;
        self.take_back(waiting);
        Ok(())
    }

    /// Returns whether they have taken the skip of node `at`.
    pub fn skip_if_all_may(&mut self, at: usize) -> bool {
        let reach = f64::from(self.tree.nodes[at].reach);
        let may_all = reach > f64::NEG_INFINITY && self.sizes().greatest <= reach;
        if may_all {
            self.sizes = Some(self.skip(at, Which::Live));
        }
        may_all
    }

    /// Takes the samples through node `at` without its skip.
    pub fn walk_parts(&mut self, at: usize) -> Result<()> {
        match self.tree.nodes[at].parts {
            NodeParts::Halves { second, .. } => {
                self.walk(at + 1)?;
                self.walk(at + second as usize)?;
            }
            NodeParts::Steps(leaf) => {
                self.stepper.control.check()?;
                self.step_through(leaf);
                self.sizes = None;
            }
            NodeParts::WideStep { index } => {
                let wide_step = self.tree.reference.at(index);
                self.take_wide_step(&wide_step, Which::Live);
                self.sizes = None;
            }
        }
        Ok(())
    }

    /// The samples that are ahead, from row `waiting` on, join the others again.
    fn take_back(&mut self, waiting: usize) {
        if self.ahead.len > waiting {
            self.ahead.move_tail(waiting, self.live, columns::in_use::<M>());
            self.sizes = None;
        }
    }

    /// Takes the steps of a leaf: in f64, or with the wide exponent for the samples that are too small for that.
    fn step_through(&mut self, leaf: Leaf) {
        let waiting = self.ahead.len;
        if let Some(too_small) = leaf.too_small_for_f64().filter(|&too_small| self.sizes().least <= too_small) {
            self.set_aside(too_small);
            for index in leaf.steps() {
                let wide_step = self.tree.reference.at(index);
                self.take_wide_step(&wide_step, Which::AheadFrom(waiting));
            }
        }
        if self.live.len > 0 {
            M::Family::plain_steps::<S, M, N>(&mut self.stepper, leaf, self.live, &mut self.memory);
        }
        self.take_back(waiting);
    }

    fn skip(&mut self, at: usize, which: Which) -> Sizes {
        let (table, from) = which.among(self.live, self.ahead);
        if M::GATHERS
            && let Some(&skipped) = self.tree.tallies.get(at)
        {
            table.add(columns::tallies::<M>(), from, skipped);
        }
        M::Family::skip(&self.stepper, self.tree, at, table, from)
    }

    fn take_wide_step(&mut self, wide_step: &WideStep, which: Which) {
        let (table, from) = which.among(self.live, self.ahead);
        M::Family::take_wide_step(&mut self.stepper, wide_step, table, from, &mut self.memory);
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

/// Takes the first wave from step 0 to the end of the `approximation`.
fn approximate<S: Simd, M: Mode>(simd: S, approximation: &Approximation, live: &mut Table) {
    let len = live.len;
    let mut rows = live.rows(simd);
    with_simd!(simd, {
        for row in (0..len).step_by(width::<S>()) {
            let (delta, derivative) = approximation.at(simd, rows.load(OFFSET, row));
            rows.store(DELTA, row, Wides::from(delta).normalized());
            if M::DERIVATIVES > 0 {
                rows.store(DERIVATIVE, row, Wides::from(derivative).normalized());
            }
        }
    });
}
