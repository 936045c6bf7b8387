//! The walk of a square's nodes. They are a wave of their own that never divides: a skip is taken only if it is good for all,
//! and the walk ends when some of them escape or are rebased without the others.

use std::cell::Cell;
use std::marker::PhantomData;

use fearless_simd::Simd;

use super::fit::{FitVerdict, NODES, Nodes, Patch};
use crate::kernel::channels::Channels;
use crate::kernel::field::{Field, Samples};
use crate::kernel::lanes::table::Table;
use crate::kernel::monomial::batch::{Batch, Rules};
use crate::kernel::monomial::escape::exits::Exits;
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::perturbation::columns::{DELTA, EARLIER_STEPS};
use crate::kernel::monomial::perturbation::node::NodeParts;
use crate::kernel::monomial::perturbation::outcomes::Plane;
use crate::kernel::monomial::perturbation::perturbable::{Perturbable, TreeOf};
use crate::kernel::monomial::perturbation::wave::{Wave, WaveScratch};
use crate::number::WideComplex;
use crate::system::control::Control;
use crate::system::error::Result;

/// Samples that start within a wave give up its skips. That is no loss once δ is within so many bits of Z.
const MOST_BITS_UNDER_THE_REFERENCE: i64 = 6;
/// Orbits that have not spread for so many waves are falling into a cycle, which the samples must get to see.
const MOST_IDLE_WAVES: u32 = 4;

/// What follows nodes along the trees of a view.
pub(in crate::kernel::monomial::perturbation) struct Surveyor<'a, S, M: Mode<Family: Perturbable>, const N: usize> {
    pub simd: S,
    /// As a view has them: that of the centre first, and last of all those of zero.
    pub trees: &'a [&'a TreeOf<M::Family>],
    pub plane: Plane,
    pub rules: Rules<'a>,
    pub control: &'a Control,
    pub mode: PhantomData<M>,
}

/// A thread's working memory, apart from that of the samples which wait for the patch.
#[derive(Default)]
struct Workspace {
    samples: Samples,
    field: Field,
    live: Table,
    exits: Exits,
    scratch: WaveScratch,
}

/// The steps at which the samples could start.
struct Stops {
    /// Half the side of the square, in pixels.
    reach: f64,
    radius: f64,
    last: Option<Nodes>,
    /// The greatest of any so far, and the waves since.
    spread: f64,
    idle_waves: u32,
}

impl Stops {
    /// Returns whether it is worth going on.
    fn consider(&mut self, mut nodes: Nodes) -> bool {
        match nodes.judge(self.reach, self.radius) {
            FitVerdict::TooLate => return false,
            FitVerdict::TooEarly => {}
            FitVerdict::Good { spread } => {
                self.last = Some(nodes);
                if spread > self.spread + 0.25 {
                    self.spread = spread;
                    self.idle_waves = 0;
                }
            }
        }
        true
    }
}

impl<S: Simd, M: Mode<Family: Perturbable>, const N: usize> Surveyor<'_, S, M, N> {
    /// The patch of the square whose nodes `place` gives. `reach` is half its side in pixels. No wave is begun beyond `limit`.
    pub(super) fn survey(&self, place: &dyn Fn(&mut Samples), reach: f64, limit: u64) -> Result<Option<Patch>> {
        thread_local!(static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) });
        let &Self { simd, trees, plane, rules, control, .. } = self;
        let mut workspace = WORKSPACE.take().unwrap_or_default();
        let Workspace { samples, field, live, exits, scratch } = &mut *workspace;
        place(samples);
        field.resize(NODES, Channels::COUNTS, &[]);
        exits.clear();
        let batch = Batch { samples, range: 0..NODES, field, rules, tiles: None, control, is_for_cycles: false };
        let mut wave = Wave::<S, M, N>::first(simd, trees[0], plane, batch, (live, exits, scratch));
        let radius = rules.bailout_squared.sqrt();
        let mut stops = Stops { reach, radius, last: None, spread: f64::NEG_INFINITY, idle_waves: 0 };
        let of_zero = &trees[usize::from(plane.is_julia)..];
        let mut tree = trees[0];
        let mut earlier_steps = 0;
        for number in 0.. {
            wave.run_together(tree, number == 0, earlier_steps, &mut stops)?;
            let Some(steps) = wave.admit_together() else { break };
            earlier_steps = steps;
            stops.idle_waves += 1;
            let goes_on = stops.consider(Nodes::read::<S, M>(simd, wave.live, WideComplex::ZERO, steps));
            if !goes_on || steps >= limit || stops.idle_waves >= MOST_IDLE_WAVES {
                break;
            }
            tree = of_zero[rules.formula.phase_of(steps)];
        }
        drop(wave);
        WORKSPACE.set(Some(workspace));
        Ok(stops.last.map(Nodes::into_patch))
    }
}

/// Where in a wave the nodes are.
#[derive(Clone, Copy)]
struct Progress {
    /// The steps before the wave.
    earlier_steps: u64,
    /// The step of the reference that the walk began at.
    start: usize,
}

impl<'a, S: Simd, M: Mode<Family: Perturbable>, const N: usize> Wave<'a, S, M, N> {
    fn run_together(
        &mut self,
        tree: &'a TreeOf<M::Family>,
        is_first: bool,
        earlier_steps: u64,
        stops: &mut Stops,
    ) -> Result<()> {
        let progress = Progress { earlier_steps, start: self.begin(tree, is_first)? };
        if self.live.len == NODES && (tree.nodes.is_empty() || self.walk_together(0, 1, progress, stops)?) {
            self.stepper.end(tree.end, self.live);
        }
        Ok(())
    }

    /// Takes the nodes through node `at` of the tree, which starts at step `index`. Returns whether they are to go on along it.
    fn walk_together(&mut self, at: usize, index: usize, progress: Progress, stops: &mut Stops) -> Result<bool> {
        let node = &self.tree.nodes[at];
        let end = index + node.steps();
        if end <= progress.start || index >= progress.start && self.skip_if_all_may(at) {
            return Ok(true);
        }
        if let NodeParts::Halves { second, .. } = node.parts {
            let middle = index + self.tree.nodes[at + 1].steps();
            return Ok(self.walk_together(at + 1, index, progress, stops)?
                && self.walk_together(at + second as usize, middle, progress, stops)?);
        }
        let simd = self.stepper.simd;
        let reference = self.tree.reference.at(index).z;
        let delta = DELTA.get(&self.live.rows(simd), 0);
        if delta.exponent >= reference.exponent - MOST_BITS_UNDER_THE_REFERENCE
            && !stops.consider(Nodes::read::<S, M>(simd, self.live, reference, progress.earlier_steps + index as u64))
        {
            return Ok(false);
        }
        self.walk_parts(at)?;
        Ok(self.live.len == NODES)
    }

    /// Moves the next wave into `live`. If it has all the nodes, and they were rebased at one step, returns that step.
    fn admit_together(&mut self) -> Option<u64> {
        self.stepper.outcomes.take_the_next_wave(self.live);
        let len = self.live.len;
        let rows = self.live.rows(self.stepper.simd);
        let steps = rows.get(EARLIER_STEPS, 0);
        (len == NODES && (0..NODES).all(|row| rows.get(EARLIER_STEPS, row) == steps)).then_some(steps as u64)
    }
}
