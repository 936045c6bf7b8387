//! How a layer is combined with what is under it.

use super::value;
use crate::system::error::Result;

/// How a [`Layer`](crate::Layer) is combined with what is under it.
///
/// ```
/// let scene = mandel::Scene::builder().add_layer(mandel::Layer::new().blend(mandel::Blend::Screen)).build()?;
/// assert!(scene.to_toml().contains("screen"));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Blend {
    /// It covers that.
    #[default]
    Normal,
    /// It darkens that, and white changes nothing.
    Multiply,
    /// It lightens that, and black changes nothing.
    Screen,
    /// It adds to the contrast, and middle grey changes nothing.
    Overlay,
    /// The same, more gently.
    SoftLight,
    /// The two are added.
    Add,
    /// The darker of the two.
    Darken,
    /// The lighter of the two.
    Lighten,
    /// Its hue and saturation, with the lightness of what is under it.
    Color,
    /// Its lightness, with the hue and saturation of what is under it.
    Luminosity,
    /// It is not drawn. The next layer shows only where this one is opaque, or, if its palette has no opacity, where it is light.
    Mask,
}

impl Blend {
    pub(crate) const NAMES: [(&str, Self); 11] = [
        ("normal", Self::Normal),
        ("multiply", Self::Multiply),
        ("screen", Self::Screen),
        ("overlay", Self::Overlay),
        ("soft-light", Self::SoftLight),
        ("add", Self::Add),
        ("darken", Self::Darken),
        ("lighten", Self::Lighten),
        ("color", Self::Color),
        ("luminosity", Self::Luminosity),
        ("mask", Self::Mask),
    ];

    pub(super) fn parse(text: &str) -> Result<Self> {
        let name =
            text.to_lowercase().replace([' ', '_'], "-").replace("colour", "color").replace("softlight", "soft-light");
        value::choice(&name, &Self::NAMES)
    }

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}
