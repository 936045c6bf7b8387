//! From a scene to bands of its picture. The band is the unit of work of every command.
//!
//! An [`Order`] is prepared into a [`Renderer`]. That takes each band through three stages: a [`Source`] gives the field, a
//! shader the colours, and each [`Overlay`] draws over those.

pub(crate) mod antialias;
mod band;
mod count_range;
mod creases;
#[cfg(feature = "cli")]
pub(crate) mod diagnosis;
mod order;
mod plan;
pub(crate) mod points;
pub(crate) mod probe;
mod renderer;
mod sampler;
mod source;
mod spread;
#[cfg(test)]
mod tests;

pub(crate) use self::band::{Band, Overlay};
pub(crate) use self::count_range::CountRange;
pub(crate) use self::order::Order;
pub(crate) use self::plan::BAND_PIXELS;
#[cfg(feature = "cli")]
pub(crate) use self::plan::{BandPlan, band_height};
pub(crate) use self::renderer::Renderer;
#[cfg(any(test, feature = "cli"))]
pub(crate) use self::sampler::problem_for;
pub(crate) use self::sampler::{Sampler, problem};
pub(crate) use self::source::Source;
#[cfg(feature = "cli")]
pub(crate) use self::source::{Sampling, Workspace, with_workspace};
#[cfg(feature = "cli")]
pub(crate) use self::spread::{Deliver, Payload, Work};
pub(crate) use self::spread::{Spread, Threads};
