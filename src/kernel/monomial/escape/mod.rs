//! Vectors of orbits in f64, and their last steps, which are the same for the direct and the perturbed kernel.

pub(super) mod dual;
pub(super) mod exits;
pub(super) mod follow;
pub(super) mod orbits;
pub(super) mod results;
