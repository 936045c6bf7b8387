//! Lines and labels, in the pixels of a picture from its top left corner.

use crate::number::Complex;

/// In sRGB.
pub(crate) type Rgb = [u8; 3];

pub(crate) const BLACK: Rgb = [0; 3];
pub(crate) const WHITE: Rgb = [255; 3];

/// The strokes are painted in turn, and then the labels.
#[derive(Default)]
pub(crate) struct Drawing {
    pub strokes: Vec<Stroke>,
    pub labels: Vec<Label>,
    /// What was asked for and does not show, for the user.
    pub remarks: Vec<String>,
}

impl Drawing {
    pub fn is_empty(&self) -> bool {
        self.strokes.is_empty() && self.labels.is_empty()
    }
}

/// Lines with round ends and corners. Where they cross, they are no more opaque.
#[derive(Clone)]
pub(crate) struct Stroke {
    /// Each has two points or more.
    pub paths: Vec<Vec<Complex>>,
    pub width: f64,
    pub color: Rgb,
    pub opacity: f64,
}

pub(crate) struct Label {
    pub text: String,
    /// The left end of its baseline.
    pub origin: Complex,
    /// That of its font.
    pub size: f64,
    pub color: Rgb,
    /// How far a dark rim reaches beyond the letters.
    pub rim: f64,
}

impl Label {
    pub const RIM_COLOR: Rgb = BLACK;
    pub const RIM_OPACITY: f64 = 0.85;
}

/// From a line to a `point`.
pub(super) fn distance_to([from, to]: [Complex; 2], point: Complex) -> f64 {
    let along = to - from;
    let share = (((point - from) * along.conj()).re / along.norm_sqr().max(1e-12)).clamp(0.0, 1.0);
    (point - from - along * share).norm_sqr().sqrt()
}
