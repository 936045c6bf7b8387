//! Other programs' view matrices, as mandel's rotation, flip, stretch and skew.

use crate::number::Complex;
use crate::viewport::{Shape, turn};

/// A real 2×2 matrix, by where it takes a unit step to the right and a unit step up.
#[derive(Clone, Copy)]
pub(super) struct Matrix {
    pub right: Complex,
    pub up: Complex,
}

impl Matrix {
    pub const IDENTITY: Self = Self { right: Complex::ONE, up: Complex::I };

    fn then(self, map: impl Fn(Complex) -> Complex) -> Self {
        Self { right: map(self.right), up: map(self.up) }
    }

    /// This, and then y → −y if `mirrored`.
    pub fn mirrored(self, mirrored: bool) -> Self {
        self.then(|p| if mirrored { p.conj() } else { p })
    }

    /// This, and then a turn anticlockwise.
    pub fn turned(self, degrees: f64) -> Self {
        self.then(|p| p * turn(degrees))
    }

    /// This, and then a stretch by `factor` along the direction at `degrees`, and by its reciprocal across that.
    pub fn stretched(self, degrees: f64, factor: f64) -> Self {
        self.turned(-degrees).then(|p| Complex::new(p.re * factor, p.im / factor)).turned(degrees)
    }

    /// The shape, and the factor on the picture's height, that make this matrix:
    ///
    /// ```text
    /// right = factor·e^(−i·rotate)·stretch,    up = ±factor·e^(−i·rotate)·(skew + i),    with − for a flip
    /// ```
    ///
    /// `None` if it flattens the picture to a line.
    pub fn shape(self) -> Option<(Shape, f64)> {
        let ratio = self.up / self.right;
        let shape = Shape {
            rotate: -self.right.arg().to_degrees(),
            flip: ratio.im < 0.0,
            stretch: 1.0 / ratio.im.abs(),
            skew: ratio.re / ratio.im,
        };
        (ratio.im.is_normal() && ratio.re.is_finite()).then_some((shape, self.right.norm() * ratio.im.abs()))
    }
}

/// Whether a stretch by `factor` is more than what rounding leaves of none. Less moves no pixel of a 4K picture by
/// 1/256 of itself.
pub(super) fn is_stretch(factor: f64) -> bool {
    (factor - 1.0).abs() > 1e-6
}
