//! A light on a relief.

use ::palette::Srgb;

use crate::palette::Color;
use crate::scene;

/// A light on a relief.
///
/// ```
/// let mut warm = mandel::Light::new(120.0);
/// warm.color = mandel::Srgb::new(255, 220, 170);
/// assert_eq!(mandel::Scene::builder().light(warm).build()?.lights(), [warm]);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Light {
    /// Where it comes from, anticlockwise from the picture's right.
    pub degrees: f64,
    /// Its colour.
    pub color: Srgb<u8>,
    /// How many degrees above the picture it is, from 0 to 90.
    pub elevation: f64,
}

impl Light {
    /// A white one, at the usual elevation.
    ///
    /// ```
    /// assert_eq!(mandel::Light::new(135.0).elevation, 40.0);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn new(degrees: f64) -> Self {
        Self::from_inner(&scene::Light::white(degrees))
    }

    pub(super) fn from_inner(light: &scene::Light) -> Self {
        Self { degrees: light.degrees, color: light.color.to_bytes().into(), elevation: light.elevation }
    }

    pub(super) fn to_inner(self) -> scene::Light {
        scene::Light { degrees: self.degrees, color: Color::from_bytes(self.color.into()), elevation: self.elevation }
    }
}
