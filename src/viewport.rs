//! From a position in the picture to an offset on the plane, and back.
//!
//! With x to the right and y up from the picture's middle, in pixels, and y negated by a flip,
//!
//! ```text
//! point = center + e^(−i·rotate) · (4 / zoom / height) · (stretch·x + skew·y + i·y)
//! ```

use crate::kernel::{DistanceKind, Samples};
use crate::number::{Complex, Wide, WideComplex};

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Shape {
    pub rotate: f64,
    pub flip: bool,
    pub stretch: f64,
    pub skew: f64,
}

#[derive(Clone, Copy)]
pub(crate) struct Viewport {
    pub width: u32,
    pub height: u32,
    /// The unit of offsets: about the least distance across a pixel on the plane.
    pub spacing: Wide,
    /// The offsets of one pixel to the right and of one pixel down.
    pub right: Complex,
    pub down: Complex,
}

/// e^(i·degrees), exact at multiples of a right angle.
pub(crate) fn turn(degrees: f64) -> Complex {
    let degrees = degrees.rem_euclid(360.0);
    let quarters = (degrees / 90.0).floor();
    Complex::from_polar(1.0, (degrees - 90.0 * quarters).to_radians()) * Complex::I.powi(quarters as i32)
}

impl Viewport {
    pub fn new(zoom: Wide, width: u32, height: u32, shape: Shape) -> Self {
        let narrowest = (shape.stretch / shape.skew.hypot(1.0)).min(1.0);
        let unit = turn(shape.rotate).conj() / narrowest;
        let up = unit * Complex::new(shape.skew, 1.0);
        let spacing = Wide::from(4.0 * narrowest) / (zoom * f64::from(height));
        Self { width, height, spacing, right: unit * shape.stretch, down: if shape.flip { up } else { -up } }
    }

    /// The offset from the centre, in spacings, of a position whose origin is the picture's top left corner.
    #[inline(always)]
    pub fn offset(&self, x: f64, y: f64) -> Complex {
        self.right * (x - f64::from(self.width) / 2.0) + self.down * (y - f64::from(self.height) / 2.0)
    }

    /// The same in the plane's own units.
    pub fn offset_at(&self, x: f64, y: f64) -> WideComplex {
        WideComplex::from(self.spacing) * self.offset(x, y)
    }

    /// A vector in spacings on the plane, as pixels to the right and down.
    #[inline(always)]
    pub fn to_picture(self, vector: Complex) -> (f64, f64) {
        let cross = |a: Complex, b: Complex| a.re * b.im - a.im * b.re;
        let scale = 1.0 / cross(self.right, self.down);
        (cross(vector, self.down) * scale, cross(self.right, vector) * scale)
    }

    /// An engine's distance to the set, as pixels to the right and down.
    #[inline(always)]
    pub fn distance_in_picture(self, distance: Complex, kind: DistanceKind) -> (f64, f64) {
        if let DistanceKind::Offset = kind {
            return self.to_picture(distance);
        }
        let length = distance.l1_norm() + f64::MIN_POSITIVE;
        let direction = distance / length;
        let [x, y] = [self.right, self.down].map(|axis| axis.re * direction.re + axis.im * direction.im);
        let scale = length * direction.norm_sqr() / (x * x + y * y + f64::MIN_POSITIVE);
        (x * scale, y * scale)
    }

    /// The greatest offset in the picture.
    pub fn radius(&self) -> f64 {
        self.offset(0.0, 0.0).norm().max(self.offset(self.width.into(), 0.0).norm())
    }

    /// Appends the centres of the pixels of `row` in `columns`, which may reach outside the picture.
    #[inline(always)]
    pub fn sample_row(&self, row: i64, columns: std::ops::Range<i32>, samples: &mut Samples) {
        let right = self.right;
        let middle = f64::from(self.width) / 2.0 - 0.5;
        let start = self.down * (row as f64 + 0.5 - f64::from(self.height) / 2.0);
        samples.re.extend(columns.clone().map(move |column| right.re * (f64::from(column) - middle) + start.re));
        samples.im.extend(columns.map(move |column| right.im * (f64::from(column) - middle) + start.im));
    }
}
