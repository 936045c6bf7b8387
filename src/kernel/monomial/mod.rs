//! The engine for formulas with |f(z)| = gain·|z|^degree: z² + c, its higher powers, their folded kin, and hybrids of those.
//!
//! A view that f64 resolves is iterated in [`direct`], and any other in [`perturbation`]. Both hand their escaping orbits to
//! [`escape`]. Each is compiled for every [`family`], [`mode`] and instruction set, so that no loop asks which it has.

mod batch;
mod critical;
#[cfg(feature = "cli")]
pub(super) mod cycle_proof;
mod direct;
mod dispatch;
mod engine;
mod escape;
pub(super) mod exact_orbit;
mod family;
mod gate;
mod implementation;
mod linear;
mod mode;
mod nucleus;
mod perturbation;
mod search_limit;
mod series;
#[cfg(test)]
mod tests;

pub(super) use self::implementation::{converge, prepare, prospect};

type Problem = super::engine::Problem<crate::formula::Monomial>;
