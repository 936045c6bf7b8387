//! Sample positions and a set of [`Channels`] in, a [`Field`] out. An [`Engine`] does that, and [`prepare`] chooses one.
//!
//! | Folder | Holds |
//! |---|---|
//! | `monomial/` | The engine for formulas with \|f(z)\| = gain·\|z\|^degree |
//! | `program/` | The engine for any formula |
//! | `composite/` | Engines that are made of those: for projections, the fall into a cycle, and many textures |
//! | `channels/` | What is computed of an orbit beside its count |
//! | `lanes/`, `bignum/` | The numbers that engines are made of: vectors of f64, and big ones |

mod bignum;
mod channels;
mod composite;
mod engine;
mod field;
mod lanes;
mod monomial;
mod nucleus;
mod orbit;
mod program;

use std::ops::RangeInclusive;

pub use self::bignum::square::big_stepper;
pub(crate) use self::channels::basin;
pub(crate) use self::channels::cycle::{Cycle, spread_out};
pub(crate) use self::channels::distance::DistanceKind;
pub(crate) use self::channels::picture::Hit;
#[cfg(feature = "cli")]
pub(crate) use self::channels::texture::TexturePart;
pub use self::channels::texture::TrapShape;
pub(crate) use self::channels::texture::{Pattern, Placement, Stencil, Texture, USUAL_STRIPES};
pub(crate) use self::channels::{Channel, Channels, LAST_Z_BEYOND, has_a_memory};
pub(crate) use self::engine::{Engine, Mapping, Problem, Reach, SearchLimit, Shortcuts, Unrolling};
pub(crate) use self::field::{Field, INSIDE, Samples, UNDECIDED};
pub(crate) use self::lanes::table::CAPACITY;
#[cfg(feature = "cli")]
pub(crate) use self::monomial::cycle_proof::{CycleProof, ProvedCycle};
pub(crate) use self::nucleus::{Nucleus, Prospect, Region, bits_for, places_for};
pub(crate) use self::orbit::{BigOrbits, ExactOrbit};
use self::program::ProgramEngine;
use self::program::nucleus::ProgramNuclei;
use crate::formula::{Bailout, Formula, Monomial};
use crate::number::{Complex, Point, Wide};
use crate::system::control::Control;
use crate::system::error::Result;

/// The engine for `problem`, prepared for limits up to `limit`. With none, it is prepared as far as its
/// [`blank_steps`](Engine::blank_steps).
pub(crate) fn prepare(problem: Problem, limit: Option<u64>, control: &Control) -> Result<Box<dyn Engine>> {
    prepare_beside(&[], problem, limit, control)
}

/// The same, with the help of the first of `lenders` that has something to lend.
pub(crate) fn prepare_beside(
    lenders: &[&dyn Engine],
    problem: Problem,
    limit: Option<u64>,
    control: &Control,
) -> Result<Box<dyn Engine>> {
    if !problem.is_simple() {
        return composite::new(prepare_beside, lenders, problem, limit, control);
    }
    match (lenders.iter().find_map(|lender| lender.lend(&problem, Reach::EXACT)), problem.monomial()) {
        (Some(loan), _) => loan(limit, control),
        (None, Some(formula)) => monomial::prepare(problem.with_formula(formula.clone()), limit, control),
        (None, None) => Ok(Box::new(ProgramEngine::new(&problem, limit, control)?)),
    }
}

/// Points whose convex hull is close around the whole set.
pub(crate) fn outline(formula: &Formula, julia: Option<&Point>, bailout: &Bailout) -> Vec<Complex> {
    match formula.monomial() {
        Some(monomial) => monomial.outline(julia),
        None => program::outline(formula, julia, bailout),
    }
}

/// What solves for the nuclei of one formula.
pub(crate) enum Nuclei {
    Monomial(Monomial),
    Typed(Box<ProgramNuclei>),
}

impl Nuclei {
    /// It refuses a formula that has none.
    pub fn new(formula: &Formula, bailout: &Bailout) -> Result<Self> {
        Ok(match formula.monomial() {
            Some(monomial) => Self::Monomial(monomial.clone()),
            None => Self::Typed(ProgramNuclei::new(formula, bailout)?.into()),
        })
    }

    /// Iterates a whole region until an orbit of it may be back at its start, at a step in `periods`.
    pub fn prospect(&self, region: &Region, periods: RangeInclusive<u64>, control: &Control) -> Result<Prospect> {
        match self {
            Self::Monomial(formula) => monomial::prospect(formula, region, periods, control),
            Self::Typed(nuclei) => nuclei.prospect(region, periods, control),
        }
    }

    /// Newton's method from `start`, which is good to about `radius`. The result's period may divide `period`.
    pub fn converge(&self, start: &Point, period: u64, radius: Wide, control: &Control) -> Result<Option<Nucleus>> {
        match self {
            Self::Monomial(formula) => monomial::converge(formula, start, period, radius, control),
            Self::Typed(nuclei) => nuclei.converge(start, period, radius, control),
        }
    }
}
