//! A view's matrix, as other programs and `find` give it, and as mandel's rotation, flip, stretch and skew.

use super::View;
use crate::number::{Complex, Decimal, Matrix};
use crate::viewport::{Shape, turn};

impl Matrix {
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

/// A view as other programs hold it: after any flip, a stretch that keeps areas, and then a turn. Angles are degrees
/// anticlockwise.
pub(crate) struct Polar {
    pub zoom: Decimal,
    pub turn: f64,
    /// That of the stretch, and log₂ of its factor.
    pub direction: f64,
    pub octaves: f64,
}

impl Polar {
    /// The matrix [[stretch, skew], [0, 1]]/√stretch takes p to α·p + β·p̄. That is a stretch by |α| + |β| along
    /// (arg β − arg α)/2, and then a turn by arg α.
    pub fn of(view: &View) -> Self {
        let View { stretch, skew, rotate, .. } = *view;
        if (stretch, skew) == (1.0, 0.0) {
            return Self { zoom: view.zoom.clone(), turn: 0.0 - rotate, direction: 0.0, octaves: 0.0 };
        }
        let alpha = Complex::new(stretch + 1.0, -skew) / (2.0 * stretch.sqrt());
        let beta = Complex::new(stretch - 1.0, skew) / (2.0 * stretch.sqrt());
        Self {
            zoom: Decimal::from_wide(view.zoom.to_wide() / stretch.sqrt()),
            turn: alpha.arg().to_degrees() - rotate,
            direction: (beta.arg() - alpha.arg()).to_degrees() / 2.0,
            octaves: (alpha.norm() + beta.norm()).log2(),
        }
    }
}

/// Whether a stretch by `factor` is more than what rounding leaves of none. Less moves no pixel of a 4K picture by
/// 1/256 of itself.
pub(crate) fn is_stretch(factor: f64) -> bool {
    (factor - 1.0).abs() > 1e-6
}
