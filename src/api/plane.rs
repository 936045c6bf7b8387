//! Where a picture is on the plane.

use super::numbers::{Decimal, Point};
use crate::scene::{self, Scene};
use crate::system::error::{Error, refuse};

/// The smallest upright rectangle around a picture, from [`Scene::bounds`].
///
/// ```
/// let bounds = mandel::Scene::builder().center("0", "1").zoom("1e30").build()?.bounds()?;
/// assert_eq!(bounds.im_max.to_string(), "1.000000000000000000000000000002");
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Bounds {
    /// The least real part.
    pub re_min: Decimal,
    /// The greatest real part.
    pub re_max: Decimal,
    /// The least imaginary part.
    pub im_min: Decimal,
    /// The greatest imaginary part.
    pub im_max: Decimal,
}

/// A picture's edges in f64, for the axes of a plot. It is from [`Scene::extent`].
///
/// ```
/// let deep = mandel::Scene::builder().center("0", "1").zoom("1e30").size(200, 100).build()?;
/// assert_eq!(deep.extent()?.edges, [-4e-30, 4e-30, -2e-30, 2e-30]);
/// assert_eq!(deep.extent()?.origin, Some(deep.center()));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extent {
    /// The left, the right, the bottom and the top.
    pub edges: [f64; 4],
    /// The centre, if they are measured from that along the picture's own axes. Otherwise they are the plane's own numbers.
    pub origin: Option<Point>,
    /// What they are multiples of. It is 1 up to a zoom of about 1e250.
    pub unit: Decimal,
}

impl Extent {
    fn new(scene::Extent { edges, origin, unit }: scene::Extent) -> Self {
        Self { edges, origin: origin.map(Point), unit: Decimal(unit) }
    }
}

/// Each of these refuses a scene with a [`Projection`](crate::Projection), whose pixels are of all sizes.
impl Scene {
    /// The part of the plane that it covers, to 15 digits of its size.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().set("bounds", "-2,1,-1,1").build()?;
    /// assert_eq!(scene.bounds()?.re_min, (-2).into());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn bounds(&self) -> Result<Bounds, Error> {
        let [re_min, re_max, im_min, im_max] = self.if_flat(self.view.bounds())?.map(Decimal);
        Ok(Bounds { re_min, re_max, im_min, im_max })
    }

    /// The width and the height of a pixel on the plane.
    ///
    /// ```
    /// let [_, height] = mandel::Scene::builder().zoom("4").size(200, 100).build()?.pixel_size()?;
    /// assert_eq!(height.to_f64(), 0.01);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn pixel_size(&self) -> Result<[Decimal; 2], Error> {
        Ok(self.if_flat(self.view.pixel_size())?.map(Decimal))
    }

    /// Its edges as the plane's own numbers. If it is turned, skewed or too deep for f64, it is the
    /// [`centered_extent`](Self::centered_extent).
    ///
    /// ```
    /// let scene = mandel::Scene::builder().set("bounds", "-2,1,-1,1").build()?;
    /// assert_eq!(scene.extent()?.edges, [-2.0, 1.0, -1.0, 1.0]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn extent(&self) -> Result<Extent, Error> {
        self.if_flat(self.view.extent()).map(Extent::new)
    }

    /// Its edges, measured from its centre.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().set("bounds", "-2,1,-1,1").build()?;
    /// assert_eq!(scene.centered_extent()?.edges, [-1.5, 1.5, -1.0, 1.0]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn centered_extent(&self) -> Result<Extent, Error> {
        self.if_flat(self.view.centered_extent()).map(Extent::new)
    }

    /// The point at a position in the picture. The top left corner is 0, 0, so the middle of the first pixel is 0.5, 0.5.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().set("bounds", "-2,2,-1,1").size(4, 2).build()?;
    /// assert_eq!(scene.point_at(0.5, 0.5)?.to_string(), "-1.5,0.5");
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn point_at(&self, x: f64, y: f64) -> Result<Point, Error> {
        /// The point has the digits for a view that is so many times closer.
        const MAGNIFIED: f64 = 1e6;
        const FARTHEST: f64 = 1e9;
        self.view.require_flat("a position on the plane")?;
        if !(x.abs() <= FARTHEST && y.abs() <= FARTHEST) {
            refuse!("{x},{y} is no position in or near the picture");
        }
        Ok(Point(self.view.point_at(x, y, MAGNIFIED)))
    }

    fn if_flat<T>(&self, measure: Option<T>) -> Result<T, Error> {
        self.view.require_flat("a measure of the plane")?;
        Ok(measure.expect("a flat picture has every measure"))
    }
}
