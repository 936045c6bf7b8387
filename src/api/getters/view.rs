//! Reading where a scene is, and what it iterates.

use crate::api::numbers::{Decimal, Point};
use crate::scene::{Projection, Scene};

impl Scene {
    /// The middle of the picture.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.center().im(), 0.into());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn center(&self) -> Point {
        Point(self.view.center.clone())
    }

    /// The magnification: the picture is 4/zoom high on the plane.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.zoom().to_f64().round(), 2.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn zoom(&self) -> Decimal {
        Decimal(self.view.zoom.clone())
    }

    /// The constant, if it is of a Julia set.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.julia(), None);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn julia(&self) -> Option<Point> {
        self.view.julia.clone().map(Point)
    }

    /// Degrees anticlockwise.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.rotate(), 0.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn rotate(&self) -> f64 {
        self.view.rotate
    }

    /// Whether it is mirrored top to bottom.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.flip(), false);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn flip(&self) -> bool {
        self.view.flip
    }

    /// A pixel's width on the plane over its height.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.stretch(), 1.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn stretch(&self) -> f64 {
        self.view.stretch
    }

    /// How far a point moves right for each unit that it is up.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.skew(), 0.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn skew(&self) -> f64 {
        self.view.skew
    }

    /// The formula, as `--formula` takes it.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.formula(), "mandelbrot");
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn formula(&self) -> &str {
        self.view.formula.text()
    }

    /// The power of z, unless the formula is typed and has its own, or the power is negative or not whole.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.power(), Some(2));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn power(&self) -> Option<u32> {
        self.view.formula.power()?.to_u64()?.try_into().ok()
    }

    /// The name and the value of each of the formula's parameters, as `--param` takes them.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().formula("z^3 + a*z + c").param("a", "-0.75").build()?;
    /// assert_eq!(scene.params(), [("a".to_owned(), "-0.75".to_owned())]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn params(&self) -> Vec<(String, String)> {
        self.view.formula.parameters().entries().map(|(name, value)| (name.into(), value)).collect()
    }

    /// z(0) as an expression in c, unless the picture is of the plane of z(0).
    ///
    /// ```
    /// let scene = mandel::Scene::builder().formula("c*z*(1 - z)").build()?;
    /// assert_eq!(scene.start(), Some("0.5"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn start(&self) -> Option<&str> {
        self.view.is_of_c().then(|| self.view.formula.typed().map_or("0", |typed| &typed.start))
    }

    /// The length of a step at which an orbit has converged, if it has that test.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().formula("newton").build()?.converge(), Some(1e-6));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn converge(&self) -> Option<f64> {
        self.view.formula.converge()
    }

    /// The iteration limit, unless it is still to be found.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.iterations(), None);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn iterations(&self) -> Option<u64> {
        self.view.iter.value()
    }

    /// The escape radius. It is infinite where there is none.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.bailout(), 2.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn bailout(&self) -> f64 {
        self.view.bailout().radius
    }

    /// How the plane is laid out in the picture.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert_eq!(scene.projection(), mandel::Projection::Flat);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn projection(&self) -> Projection {
        self.view.projection
    }
}
