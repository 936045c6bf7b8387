//! What a family of formulas has to supply to be perturbed.

use std::sync::Arc;

use fearless_simd::Simd;

use super::node::Leaf;
use super::reference::{End, Reference, Seed, WideStep};
use super::sorting::Sizes;
use super::stepper::Stepper;
use super::tree::SkipTree;
use crate::kernel::lanes::table::Table;
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::family::Family;
use crate::kernel::monomial::mode::Mode;
use crate::number::Wide;
use crate::system::control::Control;
use crate::system::error::Result;

pub(super) type TreeOf<F> = SkipTree<<F as Perturbable>::Skip>;

pub(crate) trait Perturbable: Family {
    /// What takes samples through a whole node of the tree.
    type Skip: Send + Sync;
    /// Working memory for the steps.
    type Memory: Default;
    /// What is found once for a view, and used [before its first waves](Self::before_the_first_wave).
    type Findings: Default + Send + Sync;

    /// The orbit of `seed`, as far as the store has it.
    fn reference(seed: &Seed, control: &Control) -> Result<Reference>;

    /// The tree along `reference` up to `end`, for an |ε| of up to `extent`.
    fn tree(reference: &Arc<Reference>, end: End, extent: Wide, problem: &Problem) -> SkipTree<Self::Skip>;

    /// May decide some of the samples in `live`, in the parameter plane. `tree` is that of the centre.
    fn before_the_first_wave<S: Simd, M: Mode>(
        _stepper: &mut Stepper<S, M>,
        _tree: &SkipTree<Self::Skip>,
        _findings: &Self::Findings,
        _problem: &Problem,
        _live: &mut Table,
    ) -> Result<()> {
        Ok(())
    }

    /// Takes the step from Z = 0 with no test, if it has a quick way to. Returns whether it has.
    fn step_from_zero<S: Simd, M: Mode>(_stepper: &Stepper<S, M>, _live: &mut Table) -> bool {
        false
    }

    /// Applies the skip of node `at` to the rows from `from` on, and returns their sizes after it.
    fn skip<S: Simd, M: Mode>(
        stepper: &Stepper<S, M>,
        tree: &SkipTree<Self::Skip>,
        at: usize,
        table: &mut Table,
        from: usize,
    ) -> Sizes;

    /// Takes the steps of `leaf` in f64, `N` vectors at a time.
    fn plain_steps<S: Simd, M: Mode, const N: usize>(
        stepper: &mut Stepper<S, M>,
        leaf: Leaf,
        live: &mut Table,
        memory: &mut Self::Memory,
    );

    /// Tests the samples from row `from` on at `wide_step` and takes that step, with the wide exponent.
    fn take_wide_step<S: Simd, M: Mode>(
        stepper: &mut Stepper<S, M>,
        wide_step: &WideStep,
        table: &mut Table,
        from: usize,
        memory: &mut Self::Memory,
    );
}
