//! Where a picture is on the plane.

use super::auto::Auto;
use super::projection::{self, Projection};
use crate::formula::{Bailout, Formula};
use crate::kernel::{self, Mapping};
use crate::number::{Complex, Decimal, Matrix, Point, WideComplex};
use crate::system::error::{Result, refuse};
use crate::viewport::{Shape, Viewport};

/// The whole set is shown with this much room around it.
const ROOM: f64 = 1.12;
pub(super) const USUAL_PROXIMITY: f64 = 0.01;
pub(super) const STRETCHES: std::ops::RangeInclusive<f64> = 1e-12..=1e12;
pub(super) const SKEWS: std::ops::RangeInclusive<f64> = -1e6..=1e6;

/// Which points are sampled, and what their counts are. `viewport` has the geometry.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct View {
    pub center: Point,
    pub zoom: Decimal,
    pub width: u32,
    pub height: u32,
    /// Degrees.
    pub rotate: f64,
    pub flip: bool,
    /// A pixel's width on the plane over its height.
    pub stretch: f64,
    /// How far a point moves right for each unit that it is up.
    pub skew: f64,
    pub projection: Projection,
    /// Those of a strip, unless it shows the whole dive.
    pub doublings: Option<f64>,
    pub formula: Formula,
    pub julia: Option<Point>,
    pub iter: Auto<u64>,
    /// The circle's radius, which is infinite for none. With `None` it is the usual one of the monomial family.
    pub bailout: Option<f64>,
    pub found: FoundValues,
    /// See [`Problem::proximity`](kernel::Problem::proximity).
    pub proximity: f64,
}

/// What was left to a typed formula. It is found again for another.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct FoundValues {
    pub start: bool,
    pub bailout: bool,
    pub converge: bool,
}

impl View {
    pub fn bailout(&self) -> Bailout {
        self.bailout.map_or_else(|| Bailout::usual(self.julia.as_ref()), Bailout::new)
    }

    pub fn pixels(&self) -> u64 {
        u64::from(self.width) * u64::from(self.height)
    }

    /// Whether it is of the parameter plane, rather than that of z(0).
    pub fn is_of_c(&self) -> bool {
        self.julia.is_none() && self.formula.has_c()
    }

    /// With the formula and the Julia constant of `other`.
    #[cfg(feature = "cli")]
    pub fn with_the_constants_of(self, other: &Self) -> Self {
        Self { formula: other.formula.clone(), julia: other.julia.clone(), found: other.found, ..self }
    }

    pub fn viewport(&self) -> Viewport {
        let Self { width, height, rotate, flip, stretch, skew, .. } = *self;
        Viewport::new(self.zoom.to_wide(), width, height, Shape { rotate, flip, stretch, skew })
    }

    pub fn mapping(&self) -> Mapping {
        self.projection.mapping(f64::from(self.width) / f64::from(self.height), self.strip_depth())
    }

    /// ln of the magnification from the start of its strip to the end.
    pub fn strip_depth(&self) -> f64 {
        projection::depth(self.zoom.to_wide(), self.doublings)
    }

    /// How many times as long as it is wide its strip is.
    pub fn strip_length(&self) -> f64 {
        let aspect = f64::from(self.width) / f64::from(self.height);
        if self.projection == Projection::ExponentialDown { aspect.recip() } else { aspect }
    }

    /// The same for true shapes.
    pub fn true_strip_length(&self) -> f64 {
        projection::true_length(self.strip_depth())
    }

    /// Refuses a projection, for this `work` which takes positions in the picture to be points of the plane.
    pub fn require_flat(&self, work: &str) -> Result<()> {
        if self.projection != Projection::Flat {
            refuse!("{work} is for a flat picture, and this one is {}; add --projection flat", self.projection.name());
        }
        Ok(())
    }

    /// The point of the plane at this position in a flat picture, with digits to spare at `magnified` times the zoom.
    pub fn point_at(&self, x: f64, y: f64, magnified: f64) -> Point {
        let viewport = self.viewport();
        let places = (9.0 - (viewport.spacing / magnified).log10()).max(0.0) as i64;
        let places = places.max(self.center.re.places()).max(self.center.im.places());
        self.center.moved(viewport.offset_at(x, y), places)
    }

    /// How many digits of the centre or the Julia constant can change the picture, with room for a poster and a closer look.
    pub fn digits_that_show(&self) -> i64 {
        const SPARE: f64 = 20.0;
        const MOST: f64 = 2e6;
        // Beside the critical point, a Julia set shows its constant to the degree times the depth.
        let degree = if self.julia.is_some() { self.formula.julia_digits_a_digit() } else { 1 };
        (f64::from(degree) * self.zoom.to_wide().log10() + SPARE).min(MOST) as i64
    }

    /// Where in the picture a point of the plane is.
    pub fn position_of(&self, point: &Point) -> (f64, f64) {
        self.position_at(self.center.toward(point))
    }

    /// The same for an `offset` from the centre. One that is far outside the picture only keeps its direction.
    pub fn position_at(&self, offset: WideComplex) -> (f64, f64) {
        /// log₂ of the spacings that are far outside any picture.
        const FAR: i64 = 80;
        let viewport = self.viewport();
        let offset = offset / viewport.spacing;
        let (x, y) = viewport.to_picture(WideComplex { exponent: offset.exponent.min(FAR), ..offset }.to_complex());
        (x + f64::from(self.width) / 2.0, y + f64::from(self.height) / 2.0)
    }

    /// Takes on the stretch and the skew that undo `distortion`, which keeps areas. The rotation stays if those can
    /// make up for it. Returns what a unit of the undistorted height is then to be multiplied by.
    pub fn show_undistorted(&mut self, distortion: Matrix) -> f64 {
        /// Each is rounded to so many digits of the stretch.
        const DIGITS: i64 = 5;
        // Up to a turn of the picture, Rot(rotate)·distortion is height·[[stretch, skew], [0, 1]].
        let shape_at = |rotate: f64| {
            let Matrix { right, up } = distortion.turned(rotate);
            let height = right.im.hypot(up.im);
            (height, 1.0 / (height * height), (right.re * right.im + up.re * up.im) / (height * height))
        };
        let (_, stretch, skew) = shape_at(self.rotate);
        if !STRETCHES.contains(&stretch) || !SKEWS.contains(&skew) {
            // Along its longest axis, it needs no skew.
            self.rotate = -(distortion.right.powi(2) + distortion.up.powi(2)).arg().to_degrees() / 2.0;
        }
        let (height, stretch, skew) = shape_at(self.rotate);
        let places = DIGITS - stretch.log10().floor() as i64;
        let rounded = |value: f64| Decimal::from_f64(value).rounded(places).to_f64() + 0.0;
        self.stretch = rounded(stretch).clamp(*STRETCHES.start(), *STRETCHES.end());
        self.skew = rounded(skew).clamp(*SKEWS.start(), *SKEWS.end());
        height
    }

    /// Points whose convex hull is close around the whole set.
    pub(super) fn outline(&self) -> Vec<Complex> {
        kernel::outline(&self.formula, self.julia.as_ref(), &self.bailout())
    }

    /// Where a view of the whole set is centred, which has this `outline`.
    pub(super) fn home(&self, outline: &[Complex]) -> Point {
        if self.formula.is_quadratic() && self.projection != Projection::Inverted {
            return Point { re: Decimal::new(if self.julia.is_some() { 0 } else { -75 }, -2), im: Default::default() };
        }
        let size = outline.iter().map(|point| point.norm()).fold(f64::MIN_POSITIVE, f64::max);
        // The outline of any other formula is rough, and a middle that is all but on an axis is on it.
        let least = if self.formula.monomial().is_none() { size / 16.0 } else { 0.0 };
        let middle = |part: fn(&Complex) -> f64| {
            let middle = outline
                .iter()
                .map(part)
                .fold(f64::INFINITY, f64::min)
                .midpoint(outline.iter().map(part).fold(f64::NEG_INFINITY, f64::max));
            Decimal::from_f64(if middle.abs() < least { 0.0 } else { middle }).rounded(2 - size.log10().floor() as i64)
        };
        Point { re: middle(|point| point.re), im: middle(|point| point.im) }
    }

    /// The zoom at which the whole set fits around the centre, to three digits.
    #[cfg(any(test, feature = "cli"))]
    pub fn whole_set_zoom(&self) -> Decimal {
        self.zoom_around(&self.outline())
    }

    pub(super) fn zoom_around(&self, outline: &[Complex]) -> Decimal {
        let viewport = View { zoom: Decimal::new(1, 0), ..self.clone() }.viewport();
        let center = self.center.to_complex();
        let overflow = |point: &Complex| {
            let (x, y) = viewport.to_picture((point - center) / viewport.spacing.to_f64());
            (2.0 * x / f64::from(self.width)).abs().max((2.0 * y / f64::from(self.height)).abs())
        };
        let overflow = outline.iter().map(overflow).fold(0.0, f64::max);
        format!("{:.2e}", (1.0 / (overflow * ROOM)).max(1e-50)).parse().unwrap_or(Decimal::new(1, 0))
    }
}
