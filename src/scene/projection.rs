//! How the plane is laid out in a picture.

use std::f64::consts::{LN_2, TAU};

use crate::kernel::{Mapping, Unrolling};
use crate::number::Wide;

/// A whole dive starts this far from its centre, which is clear of the set from any point of it.
pub(super) const START_OF_A_DIVE: f64 = 4.0;

/// How the plane is laid out in a picture.
///
/// ```
/// let scene = mandel::Scene::builder().projection(mandel::Projection::Inverted).build()?;
/// assert_eq!(scene.projection(), mandel::Projection::Inverted);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Projection {
    /// As it is.
    #[default]
    Flat,
    /// Once round the centre from top to bottom, and deeper to the right.
    Exponential,
    /// Once round it from left to right, and deeper downward, as in Kalles Fraktaler.
    ExponentialDown,
    /// The view is one of the plane of 1/c.
    Inverted,
}

impl Projection {
    pub(super) const NAMES: [(&str, Self); 4] = [
        ("flat", Self::Flat),
        ("exponential", Self::Exponential),
        ("exponential-down", Self::ExponentialDown),
        ("inverted", Self::Inverted),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }

    pub(crate) fn is_a_strip(self) -> bool {
        matches!(self, Self::Exponential | Self::ExponentialDown)
    }

    /// For a picture with this `aspect`. A strip has this `depth`.
    pub(super) fn mapping(self, aspect: f64, depth: f64) -> Mapping {
        match self {
            Self::Flat => Mapping::Flat,
            Self::Inverted => Mapping::Inverted,
            Self::Exponential | Self::ExponentialDown => {
                Mapping::Exponential(Unrolling { runs_down: self == Self::ExponentialDown, aspect, depth })
            }
        }
    }
}

/// ln of the magnification along a strip that ends at `zoom`, where it is 2/zoom from the centre. Without `doublings` it is the whole dive.
pub(super) fn depth(zoom: Wide, doublings: Option<f64>) -> f64 {
    LN_2 * doublings.unwrap_or_else(|| (zoom * (START_OF_A_DIVE / 2.0)).log2().max(1.0))
}

/// How many times as long as it is wide a strip of this `depth` must be, for shapes to be true.
pub(super) fn true_length(depth: f64) -> f64 {
    depth / TAU
}
