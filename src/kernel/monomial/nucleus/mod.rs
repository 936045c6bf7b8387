//! The nuclei of the monomial formulas.

mod general;
mod quadratic;

use std::ops::RangeInclusive;

use super::family::{General, Quadratic};
use crate::formula::Monomial;
use crate::kernel::bignum::ensure_memory;
use crate::kernel::bignum::fixed::FixedOrbit;
use crate::kernel::bignum::square::SquareOrbit;
use crate::kernel::nucleus::{Divisors, Nucleus, Prospect, Region, bits_for, places_for};
use crate::number::{Point, Wide};
use crate::system::control::Control;
use crate::system::error::Result;

/// How the nuclei of a family are found.
pub(crate) trait NucleusSolver {
    /// Iterates a whole region until z may be zero somewhere in it, at a step in `periods`.
    fn prospect(
        &self,
        formula: &Monomial,
        region: &Region,
        periods: RangeInclusive<u64>,
        control: &Control,
    ) -> Result<Prospect>;

    /// Newton's method for z(period) = 0, from `start`, which is good to about `radius`. It goes on until the nucleus
    /// is known to 2⁻⁷⁰ of the component's size. The result may have a period that divides `period`.
    fn converge(
        &self,
        formula: &Monomial,
        start: &Point,
        period: u64,
        radius: Wide,
        control: &Control,
    ) -> Result<Option<Nucleus>>;
}

impl NucleusSolver for Quadratic {
    fn prospect(
        &self,
        _: &Monomial,
        region: &Region,
        periods: RangeInclusive<u64>,
        control: &Control,
    ) -> Result<Prospect> {
        ensure_memory::<SquareOrbit>(bits_for(region.radius))?;
        quadratic::prospect(&region.center, region.radius, periods, control)
    }

    fn converge(
        &self,
        _: &Monomial,
        start: &Point,
        period: u64,
        radius: Wide,
        control: &Control,
    ) -> Result<Option<Nucleus>> {
        ensure_memory::<SquareOrbit>(bits_for(radius * radius))?;
        quadratic::converge(start, period, radius, control)
    }
}

impl NucleusSolver for General {
    fn prospect(
        &self,
        formula: &Monomial,
        region: &Region,
        periods: RangeInclusive<u64>,
        control: &Control,
    ) -> Result<Prospect> {
        ensure_memory::<FixedOrbit>(bits_for(region.radius))?;
        general::prospect(formula, region, periods, control)
    }

    fn converge(
        &self,
        formula: &Monomial,
        start: &Point,
        period: u64,
        radius: Wide,
        control: &Control,
    ) -> Result<Option<Nucleus>> {
        ensure_memory::<FixedOrbit>(bits_for(radius * radius))?;
        general::converge(formula, start, period, radius, control)
    }
}
