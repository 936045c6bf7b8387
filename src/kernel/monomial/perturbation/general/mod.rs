//! Perturbation of any formula, whose skips are 2×2 matrices.

mod perturbed;
mod runs;
mod skip;
mod steps;
mod terms;

pub(super) use self::runs::{Bilinear, MatrixRuns};
pub(super) use self::skip::skip;
pub(super) use self::steps::{plain_steps, take_wide_step};
pub(super) use self::terms::Terms;
