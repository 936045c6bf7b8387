//! How a layer is combined with what is under it.

use super::value;
use crate::system::error::Result;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Blend {
    #[default]
    Normal,
    Multiply,
    Screen,
    Overlay,
    SoftLight,
    Add,
    Darken,
    Lighten,
    Color,
    Luminosity,
    /// It is not drawn. The next layer shows only where this one is opaque, or, if its palette has no opacity, where it is light.
    Mask,
}

impl Blend {
    pub const NAMES: [(&str, Self); 11] = [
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

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}
