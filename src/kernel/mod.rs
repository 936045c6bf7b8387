//! Sample positions in, escape results out.

mod bignum;
mod channels;
mod field;
mod lanes;
mod monomial;
mod problem;

pub use self::bignum::square::big_stepper;
pub(crate) use self::channels::cycle::Cycle;
pub(crate) use self::field::{Detail, Extras, Field, INSIDE, Samples, Texture, UNDECIDED};
pub(crate) use self::lanes::table::CAPACITY;
pub(crate) use self::monomial::cycle_proof::{CycleProof, ProvedCycle};
pub(crate) use self::monomial::exact_orbit::ExactOrbit;
pub(crate) use self::monomial::nucleus::{Nucleus, Prospect, Region, converge, prospect};
pub(crate) use self::monomial::search_limit::{LONGEST_LOOK, SearchLimit};
pub(crate) use self::monomial::{Kernel, Reach, Scratch};
pub(crate) use self::problem::{Problem, Shortcuts};
