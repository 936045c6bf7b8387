//! What can be gathered along an orbit, with its settings.

use std::sync::Arc;

use crate::number::Complex;

/// The stripes' density, unless another is given.
pub(crate) const USUAL_STRIPES: f64 = 6.0;

/// A column of a field that gets a value from every step of an orbit.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Texture {
    pub pattern: Pattern,
    pub part: TexturePart,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Pattern {
    /// With its density.
    Stripes(f64),
    Trap(TrapShape, Placement),
    Picture(Arc<Stencil>, Placement),
    Triangle,
    Curvature,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum TexturePart {
    Value,
    /// How the pattern rises to the right in the picture, and downward. See [`slope`](super::slope).
    SlopeRight,
    SlopeDown,
}

/// What the colouring [`Trap`](crate::Coloring::Trap) measures an orbit's distance from.
///
/// ```
/// let scene = mandel::Scene::builder().trap(mandel::TrapShape::Ring).build()?;
/// assert_eq!(scene.trap(), Some(mandel::TrapShape::Ring));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum TrapShape {
    /// Two lines at right angles.
    Cross,
    /// One point.
    Point,
    /// A circle.
    Ring,
    /// One line.
    Line,
}

/// Where a trap is on the plane of z.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Placement {
    pub center: Complex,
    pub size: f64,
    /// Anticlockwise.
    pub degrees: f64,
}

impl Placement {
    pub const USUAL: Self = Self { center: Complex::ZERO, size: 1.0, degrees: 0.0 };

    /// What an offset from its centre is multiplied by, to be in the trap's own units and directions.
    pub(super) fn to_own_units(self) -> Complex {
        Complex::from_polar(1.0 / self.size, -self.degrees.rem_euclid(360.0).to_radians())
    }
}

/// Which pixels of a picture catch an orbit, row by row from the top.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Stencil {
    pub width: usize,
    pub height: usize,
    pub is_solid: Vec<bool>,
}

impl Texture {
    /// Those that take no settings to have, and are the quickest.
    pub const USUAL: [Self; 3] = [
        Self::of(Pattern::Stripes(USUAL_STRIPES)),
        Self::of(Pattern::Trap(TrapShape::Cross, Placement::USUAL)),
        Self::of(Pattern::Triangle),
    ];

    pub const fn of(pattern: Pattern) -> Self {
        Self { pattern, part: TexturePart::Value }
    }

    /// To the right, and down.
    pub fn slopes_of(pattern: &Pattern) -> [Self; 2] {
        [TexturePart::SlopeRight, TexturePart::SlopeDown].map(|part| Self { pattern: pattern.clone(), part })
    }

    /// Whether it is a mean over the whole orbit. At depth, that varies only in its last digits. Any other depends on how far z
    /// moves across the picture, and so on the picture's scale.
    pub fn is_a_mean(&self) -> bool {
        self.part == TexturePart::Value
            && matches!(self.pattern, Pattern::Stripes(_) | Pattern::Triangle | Pattern::Curvature)
    }

    /// Whether it is a [`Hit`](super::picture::Hit), which is a whole number of 32 bits and cannot be interpolated.
    pub fn is_a_hit(&self) -> bool {
        matches!(self.pattern, Pattern::Picture(..))
    }

    /// log₂ of the share of itself by which a skipped step may differ from the reference's, halved and summed over the skip. A mean is
    /// corrected to first order in that.
    pub(in crate::kernel) fn skipped_share(&self) -> f64 {
        match self.pattern {
            // The second order is then at most 100 times its square, or about a hundredth of one step's range.
            Pattern::Stripes(density) => -6.0 - (density / USUAL_STRIPES).log2().max(0.0),
            Pattern::Trap(..) | Pattern::Picture(..) | Pattern::Triangle | Pattern::Curvature => -10.0,
        }
    }
}
