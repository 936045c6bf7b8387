//! The kernel for views beyond f64: every sample as a small difference δ from one reference orbit Z.
//!
//! Samples travel in waves. All of a wave start at the head of the reference and walk its tree of skips together,
//! so a vector's lanes always share one step of the reference, which is broadcast and never gathered. At each node
//! the samples whose δ is small enough take the skip, and the rest go through its halves. A sample that passes
//! much nearer to zero than the reference, or outlives it, joins the next wave with δ = z. `../error-bounds.md` has the
//! mathematics.

mod bounds;
mod columns;
mod common;
mod cycles;
mod general;
mod group;
mod node;
mod outcomes;
mod patches;
mod perturbable;
mod quadratic;
mod reference;
mod skipped;
mod sorting;
mod stepper;
mod tree;
mod wave;

use std::cell::LazyCell;
use std::marker::PhantomData;
use std::sync::{Arc, OnceLock};

use fearless_simd::Simd;

use self::outcomes::{Plane, UNWATCHED_WAVES};
pub(super) use self::patches::Patches;
use self::patches::Surveyor;
pub(super) use self::perturbable::Perturbable;
use self::perturbable::TreeOf;
use self::reference::{End, Reference, Seed};
use self::sorting::{put_off, take_phase};
use self::wave::Wave;
pub(super) use self::wave::WaveScratch;
use super::batch::{Batch, NO_TOLERANCE};
use super::escape::exits::Exits;
use super::mode::Mode;
use super::search_limit;
use crate::kernel::channels::Channels;
use crate::kernel::engine::SearchLimit;
use crate::kernel::lanes::table::Table;
use crate::kernel::monomial::Problem;
use crate::number::Wide;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

pub(super) struct Perturbation<F: Perturbable> {
    /// The orbits that waves run along. The first is that of the centre, and the last ones are those of zero, one from
    /// each phase of the formula. In the parameter plane the centre's is one of those.
    trees: Vec<TreeOf<F>>,
    /// Those of zero again, for the samples' cycles, where they end sooner for that.
    trees_for_cycles: OnceLock<Vec<Option<TreeOf<F>>>>,
    plane: Plane,
    findings: F::Findings,
    /// Once it expects a sample at every pixel.
    pub patches: Option<Patches>,
}

impl<F: Perturbable> Perturbation<F> {
    /// A `lender` of the same centre lends its reference orbits.
    pub fn new(problem: &Problem, limit: u64, lender: Option<&Self>, control: &Control) -> Result<Self> {
        let first = reference::<F>(&Seed::of_center(problem), lender.map(Self::first), control)?;
        Self::along(first, problem, limit, lender, control)
    }

    /// For a view with no limit: prepared as far as all its samples follow the centre, or as far as it is worth
    /// waiting for that to end. Returns that limit too.
    pub fn unlimited(problem: &Problem, lender: Option<&Self>, control: &Control) -> Result<(Self, u64)> {
        /// A gate on a minibrot lasts as many of its periods as a gate on the whole set lasts steps.
        const PERIODS_OF_A_GATE: u64 = 1000;
        let seed = Seed::of_center(problem);
        let mut first = reference::<F>(&seed, lender.map(Self::first), control)?;
        let search_limit = LazyCell::new(|| search_limit::of(problem));
        let mut limit = SearchLimit::WITHOUT_GATES.steps;
        loop {
            let end = reach(&mut first, &seed, limit, control)?;
            if let Some(enough) = end.complete_from {
                limit = enough;
                break;
            }
            let mut furthest = SearchLimit::MOST_KEPT_STEPS;
            if first.has_stagnated(end.index) {
                let period = first.nearest_to_zero(end.index).unwrap_or(1) as u64;
                furthest = furthest.min(search_limit.steps.max(PERIODS_OF_A_GATE * period));
            }
            if limit >= furthest {
                break;
            }
            limit = furthest.min(2 * limit);
        }
        Ok((Self::along(first, problem, limit, lender, control)?, limit))
    }

    fn along(
        first: Arc<Reference>,
        problem: &Problem,
        limit: u64,
        lender: Option<&Self>,
        control: &Control,
    ) -> Result<Self> {
        let julia = problem.julia.as_ref();
        let seeds = Seed::all(problem);
        let mut references = vec![first];
        for (index, seed) in seeds.iter().enumerate().skip(1) {
            references.push(reference::<F>(seed, lender.and_then(|lender| lender.trees.get(index)), control)?);
        }
        let tree = |(mut reference, seed): (Arc<Reference>, &Seed)| {
            let end = reach(&mut reference, seed, limit, control)?;
            Ok(tree_for::<F>(&reference, end, seed, problem))
        };
        let trees = parallel::try_map(references.into_iter().zip(&seeds), tree)?;
        // The reasoning is that of the direct kernel. At the head of a wave |z| is at most about as many times the
        // distance between neighbours as the view has spacings.
        let tolerance = if julia.is_some() { 0.0 } else { 2f64.powi(-24) / problem.radius.max(64.0) };
        let tolerance = if problem.shortcuts.cycles { tolerance.max(2f64.powi(-49)) } else { NO_TOLERANCE };
        let c = julia.unwrap_or(&problem.center).to_complex();
        let plane = Plane { is_julia: julia.is_some(), c, spacing: problem.spacing, tolerance };
        Ok(Self { trees, trees_for_cycles: OnceLock::new(), plane, findings: F::Findings::default(), patches: None })
    }

    /// Becomes what [`Perturbation::new`] would make for `limit`, computing no step of an orbit twice.
    pub fn prepare_for(&mut self, problem: &Problem, limit: u64, control: &Control) -> Result<()> {
        self.patches = None;
        for (tree, seed) in self.trees.iter_mut().zip(Seed::all(problem)) {
            let end = reach(&mut tree.reference, &seed, limit, control)?;
            if end.index != tree.end.index || end.complete_from.is_some() != tree.complete {
                tree.clear();
                self.findings = F::Findings::default();
                self.trees_for_cycles = OnceLock::new();
                *tree = tree_for::<F>(&tree.reference, end, &seed, problem);
            }
        }
        Ok(())
    }

    /// Must come before any batch that is for cycles.
    pub fn prepare_for_cycles(&self, problem: &Problem) {
        let shortened = |(tree, seed): (&TreeOf<F>, Seed)| {
            let index = tree.reference.end_for_cycles(seed.extent, tree.end.index);
            let end = End { index, complete_from: Some(index as u64) };
            (seed.from_critical_point && index < tree.end.index)
                .then(|| tree_for::<F>(&tree.reference, end, &seed, problem))
        };
        // Building a tree runs other jobs on this thread meanwhile, which must not wait for it.
        if self.trees_for_cycles.get().is_none() {
            _ = self.trees_for_cycles.set(self.trees.iter().zip(Seed::all(problem)).map(shortened).collect());
        }
    }

    fn first(&self) -> &TreeOf<F> {
        &self.trees[0]
    }

    pub fn shared_steps(&self) -> Option<u64> {
        self.first().complete.then_some(self.first().end.index as u64)
    }

    /// Whether its orbits have the digits for samples this far apart.
    pub fn resolves(&self, spacing: Wide) -> bool {
        -spacing.exponent <= self.first().reference.depth
    }

    pub fn used_cache(&self) -> bool {
        self.trees.iter().any(|tree| tree.reference.is_from_cache)
    }

    /// Whether a higher limit would take longer reference orbits.
    pub fn grows_with_the_limit(&self) -> bool {
        self.trees.iter().any(|tree| !tree.complete)
    }

    /// `problem` is the one that it was made for.
    pub fn evaluate<S: Simd, M: Mode<Family = F>, const N: usize>(
        &self,
        simd: S,
        problem: &Problem,
        channels: Channels,
        batch: Batch,
        (live, exits, scratch): (&mut Table, &mut Exits, &mut WaveScratch),
    ) -> Result<()> {
        let mut waiting = scratch.waiting.take();
        let Batch { rules, control, is_for_cycles, .. } = batch;
        let shortened = |index: usize| self.trees_for_cycles.get().filter(|_| is_for_cycles)?[index].as_ref();
        let trees: Vec<_> =
            self.trees.iter().enumerate().map(|(index, tree)| shortened(index).unwrap_or(tree)).collect();
        let mut wave = Wave::<S, M, N>::first(simd, trees[0], self.plane, batch, (live, exits, scratch));
        F::before_the_first_wave(&mut wave.stepper, self.first(), &self.findings, problem, wave.live)?;
        if let Some(patches) = self.patches.as_ref().filter(|patches| !is_for_cycles && patches.serve(channels)) {
            let surveyor =
                Surveyor::<S, M, N> { simd, trees: &trees, plane: self.plane, rules, control, mode: PhantomData };
            patches.start(&surveyor, &mut wave.stepper.outcomes, wave.live)?;
        }
        wave.run(trees[0], true)?;
        // In each round every sample that is left runs in one wave: that of its phase.
        let of_zero = &trees[usize::from(self.plane.is_julia)..];
        for round in 0.. {
            if let [tree] = of_zero {
                wave.stepper.outcomes.admit(simd, round, wave.live);
                if let Some(size) = tree.slow_from.filter(|_| round >= UNWATCHED_WAVES && !is_for_cycles) {
                    let slow = waiting.get_or_insert_default();
                    put_off::<S, M>(simd, wave.live, size, slow);
                    if wave.live.len == 0 {
                        std::mem::swap(wave.live, slow);
                    }
                }
                if wave.live.len == 0 {
                    break;
                }
                wave.run(tree, false)?;
                continue;
            }
            let waiting = waiting.get_or_insert_default();
            wave.stepper.outcomes.admit(simd, round, waiting);
            if waiting.len == 0 {
                break;
            }
            for (phase, tree) in of_zero.iter().enumerate() {
                take_phase::<S, M>(simd, waiting, phase, of_zero.len(), wave.live);
                wave.run(tree, false)?;
            }
        }
        wave.stepper.outcomes.close::<S, N>(simd);
        scratch.waiting = waiting;
        Ok(())
    }
}

/// The orbit that `lent` runs along, or else a new one.
fn reference<F: Perturbable>(seed: &Seed, lent: Option<&TreeOf<F>>, control: &Control) -> Result<Arc<Reference>> {
    lent.map_or_else(|| F::reference(seed, control).map(Arc::new), |tree| Ok(tree.reference.clone()))
}

fn tree_for<F: Perturbable>(reference: &Arc<Reference>, end: End, seed: &Seed, problem: &Problem) -> TreeOf<F> {
    // The samples of a Julia set all have one c.
    let extent = if problem.julia.is_some() { Wide::ZERO } else { seed.extent };
    F::tree(reference, end, extent, problem)
}

/// Goes on with `reference` as far as the view of `seed` needs it at this limit.
fn reach(reference: &mut Arc<Reference>, seed: &Seed, limit: u64, control: &Control) -> Result<End> {
    loop {
        match reference.end_for(seed.extent, limit) {
            Some(end) => return Ok(end),
            None => Arc::make_mut(reference).advance(seed.extent, limit, control)?,
        }
    }
}
