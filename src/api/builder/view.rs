//! The setters of where to look, and of what is iterated.

use std::fmt::Display;

use super::SceneBuilder;
use crate::api::numbers::{Decimal, Point};
use crate::scene::{Key, Projection};

impl SceneBuilder {
    /// The middle of the picture, as decimals of any length.
    ///
    /// ```
    /// let one_point = mandel::Scene::builder().center("1", "-1").size(1, 1).build()?;
    /// assert_eq!(one_point.counts()?, [2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn center(self, re: &str, im: &str) -> Self {
        self.set("center", &format!("{re},{im}"))
    }

    /// The magnification: the picture is 4/`zoom` high on the plane. Without it, the whole set fits.
    ///
    /// ```
    /// let deep = mandel::Scene::builder().center("0", "1").zoom("1e500").size(2, 2).build()?;
    /// assert!(deep.counts()?.iter().all(|&count| count > 1300));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn zoom(self, zoom: &str) -> Self {
        self.set("zoom", zoom)
    }

    /// The size in pixels; 1920×1080 without it.
    ///
    /// ```
    /// assert!(mandel::Scene::builder().size(0, 10).build().is_err());
    /// ```
    pub fn size(self, width: u32, height: u32) -> Self {
        self.set("size", &format!("{width}x{height}"))
    }

    /// Draws the Julia set of this constant instead of the parameter plane.
    ///
    /// ```
    /// let disc = mandel::Scene::builder().julia("0", "0").size(1, 1).build()?;
    /// assert_eq!(disc.counts()?, [-1]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn julia(self, re: &str, im: &str) -> Self {
        self.set("julia", &format!("{re},{im}"))
    }

    /// The formula, as `--formula` takes it: a name, a typed step, or several with `;` between them.
    ///
    /// ```
    /// let ship = mandel::Scene::builder().formula("burning-ship").center("0", "-1").size(1, 1).build()?;
    /// assert_eq!(ship.counts()?, [-1]);
    /// assert!(mandel::Scene::builder().formula("sin(z + c").build().is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn formula(self, formula: &str) -> Self {
        self.set("formula", formula)
    }

    /// A constant of the formula: a number, `RE,IM`, or an expression such as `pi/3`. Each name needs a call of its own.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().formula("z^2 + a*c + b").param("a", "2").param("b", "0,1").build()?;
    /// assert_eq!(scene.params().len(), 2);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn param(self, name: &str, value: &str) -> Self {
        self.with(Key::Param, format_args!("{name}={value}"))
    }

    /// z(0) in the parameter plane, as an expression in c. Without it, a critical point is found.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().start("3").center("0", "0").size(1, 1).build()?;
    /// assert_eq!(scene.counts()?, [0]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn start(self, expression: &str) -> Self {
        self.with(Key::Start, expression)
    }

    /// An orbit also stops at a step shorter than this, or with `None` at none. Without the call, it suits the formula.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().converge(Some(0.2)).center("0.25", "0").size(1, 1).build()?;
    /// assert_eq!(scene.counts()?, [2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn converge(self, length: Option<f64>) -> Self {
        self.with(Key::Converge, length.map_or("off".into(), |length| length.to_string()))
    }

    /// The power p of the formula, from 2 to 64. [`set`](Self::set) also takes one that is negative or not whole.
    ///
    /// ```
    /// let cubic = mandel::Scene::builder().power(3).center("-1", "0").size(1, 1).build()?;
    /// assert_eq!(cubic.counts()?, [3]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn power(self, power: u32) -> Self {
        self.set("power", &power.to_string())
    }

    /// The iteration limit. Without it, one is found that suits the view.
    ///
    /// ```
    /// let too_low = mandel::Scene::builder().center("1", "-1").size(1, 1).iterations(1).build()?;
    /// assert_eq!(too_low.counts()?, [-1]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn iterations(self, limit: u64) -> Self {
        self.set("iter", &limit.to_string())
    }

    /// The middle of the picture, as a [`Point`], a [`Complex64`](crate::Complex64) or text.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().center_at(mandel::Complex64::new(-0.75, 0.1)).build()?;
    /// assert_eq!(scene.center().to_string(), "-0.75,0.1");
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn center_at(self, center: impl TryInto<Point, Error: Display>) -> Self {
        self.converted(Key::Center, center.try_into())
    }

    /// The magnification, as a [`Decimal`], an `f64` or text.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().zoom_to(4e5).build()?;
    /// assert_eq!(scene.zoom().to_f64(), 4e5);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn zoom_to(self, zoom: impl TryInto<Decimal, Error: Display>) -> Self {
        self.converted(Key::Zoom, zoom.try_into())
    }

    /// The Julia constant, as a [`Point`], a [`Complex64`](crate::Complex64) or text.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().julia_at(mandel::Complex64::I).build()?;
    /// assert_eq!(scene.julia().map(|c| c.to_complex()), Some(mandel::Complex64::I));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn julia_at(self, constant: impl TryInto<Point, Error: Display>) -> Self {
        self.converted(Key::Julia, constant.try_into())
    }

    /// Turns the picture anticlockwise.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().rotate(30.0).build()?;
    /// assert_eq!(scene.rotate(), 30.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn rotate(self, degrees: f64) -> Self {
        self.with(Key::Rotate, degrees)
    }

    /// Mirrors the picture top to bottom.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().flip(true).build()?;
    /// assert_eq!(scene.flip(), true);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn flip(self, is_flipped: bool) -> Self {
        self.with(Key::Flip, is_flipped)
    }

    /// A pixel's width on the plane over its height.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().stretch(2.0).build()?;
    /// assert_eq!(scene.stretch(), 2.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn stretch(self, stretch: f64) -> Self {
        self.with(Key::Stretch, stretch)
    }

    /// How far a point moves right for each unit that it is up.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().skew(0.5).build()?;
    /// assert_eq!(scene.skew(), 0.5);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn skew(self, skew: f64) -> Self {
        self.with(Key::Skew, skew)
    }

    /// The escape radius, or infinity for none.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().bailout(64.0).build()?;
    /// assert_eq!(scene.bailout(), 64.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn bailout(self, radius: f64) -> Self {
        if radius == f64::INFINITY { self.with(Key::Bailout, "none") } else { self.with(Key::Bailout, radius) }
    }

    /// The view of one of the [built-in places](crate::places). Other settings change it.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().place("burning-ship").build()?;
    /// assert_eq!(scene.formula(), "burning-ship");
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn place(self, name: &str) -> Self {
        self.with(Key::Place, name)
    }

    /// Multiplies the zoom.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().zoom("1e400").build()?;
    /// assert_eq!(scene.to_builder().zoom_by(1e10).build()?.zoom().to_string(), "1e410");
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn zoom_by(self, factor: impl TryInto<Decimal, Error: Display>) -> Self {
        self.converted(Key::ZoomBy, factor.try_into())
    }

    /// How the plane is laid out in the picture.
    ///
    /// ```
    /// let strip = mandel::Scene::builder().zoom("1e9").projection(mandel::Projection::Exponential).build()?;
    /// assert!(strip.width() > 2 * strip.height());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn projection(self, projection: Projection) -> Self {
        self.with(Key::Projection, projection.name())
    }
}
