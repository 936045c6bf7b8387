//! The setters of what is drawn over the picture. All but the axes add to what the scene has.

use std::fmt::Display;

use super::SceneBuilder;
use crate::api::numbers::Point;
use crate::scene::Key;
use crate::system::error::{Error, quoted};

impl SceneBuilder {
    /// Draws axes, with ticks at round numbers.
    ///
    /// ```
    /// assert!(mandel::Scene::builder().axes(true).build()?.has_axes());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn axes(self, has_axes: bool) -> Self {
        self.with(Key::Axes, has_axes)
    }

    /// Marks a point. The label is one line, and may be empty.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().mark("0.25,0", "the cusp").build()?;
    /// assert_eq!(scene.marks()[0].1, "the cusp");
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn mark(self, point: impl TryInto<Point, Error: Display>, label: &str) -> Self {
        // A second line would be read as another mark.
        if label.contains(['\n', '\r']) {
            return self.failing(Error::input(format_args!("mark: the label {} is more than one line", quoted(label))));
        }
        self.converted(Key::Mark, point.try_into().map(|point| format!("{point}={label}")))
    }

    /// Draws the external ray at this fraction of a turn. It is for z² + c and its Julia sets.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().ray(2, 6).build()?.rays(), ["1/3"]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn ray(self, numerator: u64, denominator: u64) -> Self {
        self.with(Key::Ray, format_args!("{numerator}/{denominator}"))
    }

    /// Draws the equipotential around the points that outlast so many steps.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().equipotential(4.5).build()?.equipotentials(), [4.5]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn equipotential(self, steps: f64) -> Self {
        self.with(Key::Equipotential, steps)
    }

    /// Draws up to so many steps of a point's orbit, and numbers them. The most is 500.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().orbit("-0.12,0.75", 20).build()?.orbits()[0].1, 20);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn orbit(self, point: impl TryInto<Point, Error: Display>, steps: u64) -> Self {
        self.converted(Key::Orbit, point.try_into().map(|point| format!("{point}={steps}")))
    }
}
