//! The formats, and what each can hold.

use std::path::Path;

use super::system;
use crate::scene::value;
use crate::system::error::{Error, Result};
use crate::system::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Format {
    Png,
    Ppm,
    Raw,
    Npy,
    Npz,
    Exr,
    Jpeg,
    Webp,
    Tiff,
    Bmp,
    Svg,
    Pdf,
    Scene,
    KallesFraktaler,
    Fraktaler3,
}

impl Format {
    /// The first name of each is its usual extension.
    const NAMES: [(&str, Self); 18] = [
        ("png", Self::Png),
        ("ppm", Self::Ppm),
        ("raw", Self::Raw),
        ("rgb", Self::Raw),
        ("npy", Self::Npy),
        ("npz", Self::Npz),
        ("exr", Self::Exr),
        ("jpg", Self::Jpeg),
        ("jpeg", Self::Jpeg),
        ("webp", Self::Webp),
        ("tiff", Self::Tiff),
        ("tif", Self::Tiff),
        ("bmp", Self::Bmp),
        ("svg", Self::Svg),
        ("pdf", Self::Pdf),
        ("toml", Self::Scene),
        ("kfr", Self::KallesFraktaler),
        ("f3.toml", Self::Fraktaler3),
    ];

    pub fn named(name: &str) -> Result<Self> {
        value::choice(name, &Self::NAMES)
    }

    pub fn name(self) -> &'static str {
        Self::NAMES.iter().find(|(_, format)| *format == self).map_or("", |(name, _)| name)
    }

    /// By its extension. Standard output and devices, which have none, get PNG.
    pub fn of(path: &Path) -> Result<Self> {
        match text::extension(path).as_str() {
            "" if path == "-"
                || system::is_windows_device(path)
                || path.metadata().is_ok_and(|found| !found.is_file()) =>
            {
                Ok(Self::Png)
            }
            "" => Err(Error::input("has no extension to tell the format by; add one, such as .png, or give --format")),
            "toml" if text::extension(&path.with_extension("")) == "f3" => Ok(Self::Fraktaler3),
            extension => Self::named(extension).map_err(|error| error.at("unknown extension")),
        }
        .map_err(|error| error.at(text::shown(path)))
    }

    pub fn abilities(self) -> Abilities {
        const STREAMED: Abilities = Abilities {
            contents: Contents::Picture,
            has_16_bits: true,
            has_alpha: true,
            has_vectors: false,
            most_side: u32::MAX,
            copies_held: 0,
        };
        const EIGHT_BITS: Abilities = Abilities { has_16_bits: false, ..STREAMED };
        match self {
            Self::Png | Self::Tiff => STREAMED,
            Self::Ppm | Self::Raw => Abilities { has_alpha: false, ..STREAMED },
            Self::Jpeg => Abilities { has_alpha: false, most_side: 65_500, ..EIGHT_BITS },
            // It is held once it is packed, which in noise saves nothing, and a little more while the strips are joined.
            Self::Webp => Abilities { most_side: 16_383, copies_held: 2, ..EIGHT_BITS },
            Self::Bmp => Abilities { has_alpha: false, copies_held: 1, ..EIGHT_BITS },
            Self::Svg | Self::Pdf => Abilities { has_vectors: true, ..EIGHT_BITS },
            Self::Npy | Self::Npz => Abilities { contents: Contents::Numbers, ..EIGHT_BITS },
            Self::Exr => Abilities { contents: Contents::PictureAndField, ..EIGHT_BITS },
            Self::Scene | Self::KallesFraktaler | Self::Fraktaler3 => {
                Abilities { contents: Contents::Text, ..EIGHT_BITS }
            }
        }
    }

    /// Whether it holds colours and nothing else.
    #[cfg(feature = "cli")]
    pub fn is_picture(self) -> bool {
        self.abilities().contents == Contents::Picture
    }

    pub fn is_text(self) -> bool {
        self.abilities().contents == Contents::Text
    }
}

pub(crate) struct Abilities {
    pub contents: Contents,
    pub has_16_bits: bool,
    /// Or it has no need of one.
    pub has_alpha: bool,
    /// Whether it holds a figure as lines and text, and not in its pixels.
    pub has_vectors: bool,
    /// In pixels.
    pub most_side: u32,
    /// How many times the whole picture's samples may be in memory. None for a format that streams.
    pub copies_held: u64,
}

/// What a file holds.
#[derive(PartialEq)]
pub(crate) enum Contents {
    Picture,
    PictureAndField,
    /// Those of each pixel, with no colours.
    Numbers,
    /// A description of the picture.
    Text,
}
