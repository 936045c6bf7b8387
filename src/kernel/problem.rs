//! What a kernel is asked to prepare for.

use super::field::{Detail, Extras};
use crate::formula::{Bailout, Formula};
use crate::number::{Complex, Matrix, Point, Wide};

/// The region that a kernel is prepared for.
#[derive(Clone)]
pub(crate) struct Problem {
    pub formula: Formula,
    pub center: Point,
    pub julia: Option<Point>,
    /// Where the samples' offsets start from, in spacings from the centre. It is zero unless the centre is a lender's.
    pub origin: Complex,
    /// The distance on the plane that samples are measured in, and that the accuracy refers to.
    pub spacing: Wide,
    /// No sample is more spacings than this from the centre.
    pub radius: f64,
    /// The offsets of one picture's height to the right and up, which set the width of a trap's stalks.
    pub heights: Matrix,
    pub bailout: Bailout,
    pub detail: Detail,
    pub extras: Extras,
    pub shortcuts: Shortcuts,
}

impl Problem {
    /// With [that code](Formula::exact_on_the_axis) for its formula.
    pub(super) fn exact_on_the_axis(self) -> Self {
        Self { formula: self.formula.exact_on_the_axis(self.julia.as_ref()), ..self }
    }
}

/// The ways of getting a count without taking every step of every sample. None changes a picture, which the tests
/// check by turning each off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcuts {
    /// Rows that are mirror images of others are copied.
    pub mirror: bool,
    /// Runs of steps are replaced by polynomials.
    pub skips: bool,
    /// An orbit that is seen to be in a cycle is inside.
    pub cycles: bool,
}

impl Shortcuts {
    pub const ALL: Self = Self { mirror: true, skips: true, cycles: true };
}
