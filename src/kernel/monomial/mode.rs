//! What each orbit carries beside z, as a type. A kernel is compiled once for each, with no test of it in any loop.

use std::marker::PhantomData;

use super::family::Family;
use crate::formula::Monomial;
use crate::formula::monomial::code::WithEvaluator;

pub(crate) trait Mode: Copy {
    type Family: Family;
    /// How many derivatives of z are carried.
    const DERIVATIVES: usize;
    /// Whether there are tallies, for the channels that are gathered.
    const GATHERS: bool;

    /// Does `work` with an evaluator of the formula's own where that pays. Each takes time to build, and the more that an
    /// orbit carries, the more its arithmetic hides the cost of looking it up.
    #[inline(always)]
    fn with_fastest_evaluator<W: WithEvaluator>(_: &Monomial, work: W) -> W::Output {
        work.run::<AnyEvaluator<Self>>()
    }
}

/// What runs any formula of a mode.
pub(super) type AnyEvaluator<M> = <<M as Mode>::Family as Family>::Evaluator;

/// z alone.
#[derive(Clone, Copy)]
pub(super) struct Counting<F>(PhantomData<F>);

impl<F: Family> Mode for Counting<F> {
    type Family = F;
    const DERIVATIVES: usize = 0;
    const GATHERS: bool = false;

    #[inline(always)]
    fn with_fastest_evaluator<W: WithEvaluator>(formula: &Monomial, work: W) -> W::Output {
        F::with_fastest_evaluator(formula, work)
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
    fn with_fastest_evaluator<W: WithEvaluator>(formula: &Monomial, work: W) -> W::Output {
        F::with_commonest_evaluator(formula, work)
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
