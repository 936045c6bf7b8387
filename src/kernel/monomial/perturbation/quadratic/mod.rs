//! Perturbation of z² + c, whose skips are polynomials.

mod components;
mod head;
mod interior;
mod packed;
mod runs;
mod series;
mod skip;
mod steps;
mod tally_slopes;
mod turn;
mod turns;

use std::sync::{Arc, OnceLock};

use fearless_simd::Simd;

use self::head::QuadraticHead;
use self::interior::{Candidate, Prover};
use self::packed::PackedSeries;
use self::runs::SeriesRuns;
use super::node::Leaf;
use super::perturbable::Perturbable;
use super::reference::{End, Reference, Seed, Values, WideStep};
use super::sorting::Sizes;
use super::stepper::Stepper;
use super::tree::SkipTree;
use crate::kernel::lanes::table::Table;
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::family::Quadratic;
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::series::Approximation;
use crate::number::Wide;
use crate::system::control::Control;
use crate::system::error::Result;

impl Perturbable for Quadratic {
    type Skip = PackedSeries;
    type Memory = steps::Memory;
    /// The components in which samples may be proved inside.
    type Findings = OnceLock<Vec<Candidate>>;

    fn reference(seed: &Seed, control: &Control) -> Result<Reference> {
        let c = seed.julia.unwrap_or(seed.point).to_complex();
        Ok(Reference::new(seed, Box::new(QuadraticHead::new(seed)?), Values::new(Some(c)), control))
    }

    fn tree(reference: &Arc<Reference>, end: End, extent: Wide, problem: &Problem) -> SkipTree<PackedSeries> {
        let mut tree = SkipTree::new(reference, end, SeriesRuns::new(problem, extent.log2()), problem);
        tree.tally_slopes = tally_slopes::of(&tree, problem);
        if problem.julia.is_none() {
            let orbit = (0..=end.index).map(|index| reference.history.values.get(index));
            tree.approximation = Approximation::longest(problem, orbit, tree.stops());
        }
        tree
    }

    fn before_the_first_wave<S: Simd, M: Mode>(
        stepper: &mut Stepper<S, M>,
        tree: &SkipTree<PackedSeries>,
        candidates: &Self::Findings,
        problem: &Problem,
        live: &mut Table,
    ) -> Result<()> {
        let simd = stepper.simd;
        let batch = &mut stepper.outcomes.batch;
        let may_prove = problem.julia.is_none() && problem.bailout.radius >= 2.0 && problem.shortcuts.cycles;
        if may_prove && !batch.is_for_cycles {
            for candidate in
                candidates.get_or_init(|| components::candidates(simd, tree, problem.spacing, problem.radius))
            {
                let prover = Prover { simd, tree, candidate, spacing: problem.spacing.into() };
                interior::remove_inside::<S, M>(&prover, live, batch.field, batch.control)?;
            }
        }
        Ok(())
    }

    fn step_from_zero<S: Simd, M: Mode>(stepper: &Stepper<S, M>, live: &mut Table) -> bool {
        steps::step_from_zero(stepper, live);
        true
    }

    fn skip<S: Simd, M: Mode>(
        stepper: &Stepper<S, M>,
        tree: &SkipTree<PackedSeries>,
        at: usize,
        table: &mut Table,
        from: usize,
    ) -> Sizes {
        skip::apply(stepper, &tree.skips[at], tree.tally_slopes.get(at), table, from)
    }

    fn plain_steps<S: Simd, M: Mode, const N: usize>(
        stepper: &mut Stepper<S, M>,
        leaf: Leaf,
        live: &mut Table,
        memory: &mut steps::Memory,
    ) {
        steps::plain_steps::<S, M, N>(stepper, leaf, live, memory);
    }

    fn take_wide_step<S: Simd, M: Mode>(
        stepper: &mut Stepper<S, M>,
        wide_step: &WideStep,
        table: &mut Table,
        from: usize,
        _: &mut steps::Memory,
    ) {
        steps::take_wide_step(stepper, wide_step, table, from);
    }
}
