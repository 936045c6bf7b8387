//! What each orbit carries beside z, as a type. A kernel is compiled once for each, with no test of it in any loop.

use std::marker::PhantomData;

use super::family::Family;
use crate::formula::Monomial;
use crate::formula::monomial::program::WithProgram;

pub(crate) trait Mode: Copy {
    type Family: Family;
    /// How many derivatives of z are carried.
    const DERIVATIVES: usize;
    /// Whether there are tallies, for the channels that are gathered.
    const GATHERS: bool;

    /// Does `work` with a program of the formula's own where that pays. Each takes time to build, and the more that an
    /// orbit carries, the more its arithmetic hides the cost of looking it up.
    #[inline(always)]
    fn with_fastest_program<W: WithProgram>(_: &Monomial, work: W) -> W::Output {
        work.run::<AnyProgram<Self>>()
    }
}

/// What runs any formula of a mode.
pub(super) type AnyProgram<M> = <<M as Mode>::Family as Family>::Program;

/// z alone.
#[derive(Clone, Copy)]
pub(super) struct Counting<F>(PhantomData<F>);

impl<F: Family> Mode for Counting<F> {
    type Family = F;
    const DERIVATIVES: usize = 0;
    const GATHERS: bool = false;

    #[inline(always)]
    fn with_fastest_program<W: WithProgram>(formula: &Monomial, work: W) -> W::Output {
        F::with_fastest_program(formula, work)
    }
}

/// z and its derivatives.
#[derive(Clone, Copy)]
pub(super) struct Deriving<F>(PhantomData<F>);

impl<F: Family> Mode for Deriving<F> {
    type Family = F;
    const DERIVATIVES: usize = F::DERIVATIVES;
    const GATHERS: bool = false;

    #[inline(always)]
    fn with_fastest_program<W: WithProgram>(formula: &Monomial, work: W) -> W::Output {
        F::with_commonest_program(formula, work)
    }
}

/// Those, and the tallies.
#[derive(Clone, Copy)]
pub(super) struct Gathering<F>(PhantomData<F>);

impl<F: Family> Mode for Gathering<F> {
    type Family = F;
    const DERIVATIVES: usize = F::DERIVATIVES;
    const GATHERS: bool = true;
}
