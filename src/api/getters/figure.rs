//! Reading what is drawn over a scene's picture.

use crate::api::numbers::Point;
use crate::scene::Scene;

impl Scene {
    /// Whether axes are drawn.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(!scene.has_axes());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn has_axes(&self) -> bool {
        self.figure.has_axes
    }

    /// Each point that is marked, with its label.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(scene.marks().is_empty());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn marks(&self) -> Vec<(Point, String)> {
        self.figure.marks.iter().map(|mark| (Point(mark.point.clone()), mark.label.clone())).collect()
    }

    /// The angle of each external ray, as a fraction such as `1/3`. It may have hundreds of digits.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(scene.rays().is_empty());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn rays(&self) -> Vec<String> {
        self.figure.rays.iter().map(ToString::to_string).collect()
    }

    /// The steps of each equipotential.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(scene.equipotentials().is_empty());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn equipotentials(&self) -> Vec<f64> {
        self.figure.equipotentials.clone()
    }

    /// Each point whose orbit is drawn, with its most steps.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(scene.orbits().is_empty());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn orbits(&self) -> Vec<(Point, u64)> {
        self.figure.orbits.iter().map(|orbit| (Point(orbit.point.clone()), orbit.steps)).collect()
    }
}
