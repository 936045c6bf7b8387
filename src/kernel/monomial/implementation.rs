//! The one place that asks whether a formula is z² + c.

use std::ops::RangeInclusive;

use super::direct::InsideProofs;
use super::engine::MonomialEngine;
use super::family::{General, Quadratic};
use super::nucleus::NucleusSolver;
use super::perturbation::Perturbable;
use crate::formula::{Bailout, Monomial};
use crate::kernel::bignum;
use crate::kernel::bignum::BigOrbit;
use crate::kernel::engine::Engine;
use crate::kernel::monomial::Problem;
use crate::kernel::nucleus::{Nucleus, Prospect, Region};
use crate::number::{Point, Wide};
use crate::system::control::Control;
use crate::system::error::Result;

/// All that the rest of the program has a family do.
pub(super) trait Implementation {
    fn prepare(&self, problem: Problem, limit: Option<u64>, control: &Control) -> Result<Box<dyn Engine>>;

    fn nuclei(&self) -> &dyn NucleusSolver;

    /// Fails unless an orbit with so many `bits` fits in memory.
    fn ensure_memory(&self, bits: usize) -> Result<()>;

    fn big_orbit(
        &self,
        formula: &Monomial,
        point: &Point,
        julia: Option<&Point>,
        bailout: &Bailout,
        bits: usize,
    ) -> Box<dyn BigOrbit>;
}

pub(super) fn of(formula: &Monomial) -> &'static dyn Implementation {
    if formula.is_quadratic() { &Quadratic } else { &General }
}

impl<F: InsideProofs + Perturbable + NucleusSolver> Implementation for F {
    fn prepare(&self, problem: Problem, limit: Option<u64>, control: &Control) -> Result<Box<dyn Engine>> {
        Ok(Box::new(MonomialEngine::new(*self, problem, limit, None, control)?))
    }

    fn nuclei(&self) -> &dyn NucleusSolver {
        self
    }

    fn ensure_memory(&self, bits: usize) -> Result<()> {
        bignum::ensure_memory::<F::BigOrbit>(bits)
    }

    fn big_orbit(
        &self,
        formula: &Monomial,
        point: &Point,
        julia: Option<&Point>,
        bailout: &Bailout,
        bits: usize,
    ) -> Box<dyn BigOrbit> {
        Box::new(F::BigOrbit::start(formula, point, julia, bailout, bits))
    }
}

/// As [`kernel::prepare`](crate::kernel::prepare).
pub(crate) fn prepare(problem: Problem, limit: Option<u64>, control: &Control) -> Result<Box<dyn Engine>> {
    of(&problem.formula).prepare(problem, limit, control)
}

/// See [`NucleusSolver::prospect`].
pub(crate) fn prospect(
    formula: &Monomial,
    region: &Region,
    periods: RangeInclusive<u64>,
    control: &Control,
) -> Result<Prospect> {
    of(formula).nuclei().prospect(formula, region, periods, control)
}

/// See [`NucleusSolver::converge`].
pub(crate) fn converge(
    formula: &Monomial,
    start: &Point,
    period: u64,
    radius: Wide,
    control: &Control,
) -> Result<Option<Nucleus>> {
    of(formula).nuclei().converge(formula, start, period, radius, control)
}
