//! Sample positions and a set of [`Channels`] in, a [`Field`] out. An [`Engine`] does that, and [`prepare`] chooses one.
//!
//! | Folder | Holds |
//! |---|---|
//! | `monomial/` | The engine for formulas with \|f(z)\| = gain·\|z\|^degree |
//! | `channels/` | What is computed of an orbit beside its count |
//! | `lanes/`, `bignum/` | The numbers that engines are made of: vectors of f64, and big ones |

mod bignum;
mod channels;
mod engine;
mod field;
mod lanes;
mod monomial;

pub use self::bignum::square::big_stepper;
pub(crate) use self::channels::cycle::Cycle;
pub(crate) use self::channels::distance::DistanceKind;
pub(crate) use self::channels::{Channel, Channels};
pub(crate) use self::engine::{Engine, Problem, Reach, SearchLimit, Shortcuts};
pub(crate) use self::field::{Field, INSIDE, Samples, UNDECIDED};
pub(crate) use self::lanes::table::CAPACITY;
#[cfg(feature = "cli")]
pub(crate) use self::monomial::cycle_proof::{CycleProof, ProvedCycle};
#[cfg(any(test, feature = "cli"))]
pub(crate) use self::monomial::exact_orbit::ExactOrbit;
pub(crate) use self::monomial::nucleus::{Nucleus, Prospect, Region};
pub(crate) use self::monomial::{converge, prospect};
use crate::system::control::Control;
use crate::system::error::Result;

/// The engine for `problem`, prepared for limits up to `limit`. With none, it is prepared as far as its
/// [`blank_steps`](Engine::blank_steps).
pub(crate) fn prepare(problem: Problem, limit: Option<u64>, control: &Control) -> Result<Box<dyn Engine>> {
    monomial::prepare(problem, limit, control)
}

/// The same, with the help of the first of `lenders` that has something to lend.
pub(crate) fn prepare_beside(
    lenders: &[&dyn Engine],
    problem: Problem,
    limit: Option<u64>,
    control: &Control,
) -> Result<Box<dyn Engine>> {
    match lenders.iter().find_map(|lender| lender.lend(&problem, Reach::EXACT)) {
        Some(loan) => loan(limit, control),
        None => prepare(problem, limit, control),
    }
}
