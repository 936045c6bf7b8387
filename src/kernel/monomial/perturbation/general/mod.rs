//! Perturbation of any formula, whose skips are 2×2 matrices.

mod head;
mod perturbed;
mod runs;
mod skip;
mod steps;
mod terms;

use std::sync::Arc;

use fearless_simd::Simd;

use self::head::GeneralHead;
use self::runs::{Bilinear, MatrixRuns};
use self::terms::Terms;
use super::node::Leaf;
use super::perturbable::Perturbable;
use super::reference::{End, Reference, Seed, Values, WideStep};
use super::sorting::Sizes;
use super::stepper::Stepper;
use super::tree::SkipTree;
use crate::kernel::lanes::table::Table;
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::family::General;
use crate::kernel::monomial::mode::Mode;
use crate::number::Wide;
use crate::system::control::Control;
use crate::system::error::Result;

impl Perturbable for General {
    type Skip = Bilinear;
    type Memory = Vec<Terms>;
    type Findings = ();

    fn reference(seed: &Seed, control: &Control) -> Result<Reference> {
        Ok(Reference::new(seed, Box::new(GeneralHead::new(seed)?), Values::new(None), control))
    }

    fn tree(reference: &Arc<Reference>, end: End, extent: Wide, problem: &Problem) -> SkipTree<Bilinear> {
        SkipTree::new(reference, end, MatrixRuns::new(reference, problem, extent), problem)
    }

    fn skip<S: Simd, M: Mode>(
        stepper: &Stepper<S, M>,
        tree: &SkipTree<Bilinear>,
        at: usize,
        table: &mut Table,
        from: usize,
    ) -> Sizes {
        skip::apply(stepper, &tree.skips[at], table, from)
    }

    fn plain_steps<S: Simd, M: Mode, const N: usize>(
        stepper: &mut Stepper<S, M>,
        leaf: Leaf,
        live: &mut Table,
        terms: &mut Vec<Terms>,
    ) {
        steps::plain_steps::<S, M, N>(stepper, leaf, live, terms);
    }

    fn take_wide_step<S: Simd, M: Mode>(
        stepper: &mut Stepper<S, M>,
        wide_step: &WideStep,
        table: &mut Table,
        from: usize,
        terms: &mut Vec<Terms>,
    ) {
        steps::take_wide_step(stepper, wide_step, table, from, terms);
    }
}
