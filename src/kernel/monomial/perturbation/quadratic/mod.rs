//! Perturbation of z² + c, whose skips are polynomials.

pub(super) mod components;
pub(super) mod interior;
mod packed;
mod runs;
mod series;
mod skip;
mod steps;

pub(super) use self::packed::PackedSeries;
pub(super) use self::runs::SeriesRuns;
pub(super) use self::skip::{open, skip};
pub(super) use self::steps::{plain_steps, step_from_zero, take_wide_step};
