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
    Exr,
    Jpeg,
    Webp,
    Tiff,
    Bmp,
    Scene,
    KallesFraktaler,
    Fraktaler3,
}

impl Format {
    /// The first name of each is its usual extension.
    const NAMES: [(&str, Self); 15] = [
        ("png", Self::Png),
        ("ppm", Self::Ppm),
        ("raw", Self::Raw),
        ("rgb", Self::Raw),
        ("npy", Self::Npy),
        ("exr", Self::Exr),
        ("jpg", Self::Jpeg),
        ("jpeg", Self::Jpeg),
        ("webp", Self::Webp),
        ("tiff", Self::Tiff),
        ("tif", Self::Tiff),
        ("bmp", Self::Bmp),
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
        const STREAMED: Abilities = Abilities { kind: Kind::Picture, has_16_bits: true, has_alpha: true, whole: None };
        const EIGHT_BITS: Abilities = Abilities { has_16_bits: false, ..STREAMED };
        const FOUR_GB: u64 = 4_000_000_000;
        let whole = |most_side, most_bytes, copies| Some(WholeLimits { most_side, most_bytes, copies });
        match self {
            Self::Png | Self::Tiff => STREAMED,
            Self::Ppm | Self::Raw => Abilities { has_alpha: false, ..STREAMED },
            Self::Jpeg => Abilities { has_alpha: false, whole: whole(65_500, u64::MAX, 2), ..EIGHT_BITS },
            Self::Webp => Abilities { whole: whole(16_383, FOUR_GB, 4), ..EIGHT_BITS },
            Self::Bmp => Abilities { has_alpha: false, whole: whole(u32::MAX, FOUR_GB, 2), ..EIGHT_BITS },
            Self::Npy => Abilities { kind: Kind::Numbers, ..EIGHT_BITS },
            Self::Exr => Abilities { kind: Kind::PictureAndField, ..EIGHT_BITS },
            Self::Scene | Self::KallesFraktaler | Self::Fraktaler3 => Abilities { kind: Kind::Text, ..EIGHT_BITS },
        }
    }

    /// Whether it holds colours and nothing else.
    #[cfg(feature = "cli")]
    pub fn is_picture(self) -> bool {
        self.abilities().kind == Kind::Picture
    }

    pub fn is_text(self) -> bool {
        self.abilities().kind == Kind::Text
    }
}

pub(crate) struct Abilities {
    pub kind: Kind,
    pub has_16_bits: bool,
    /// Or it has no need of one.
    pub has_alpha: bool,
    /// If its encoder takes the whole picture at once.
    pub whole: Option<WholeLimits>,
}

/// What a file holds.
#[derive(PartialEq)]
pub(crate) enum Kind {
    Picture,
    PictureAndField,
    /// One for each pixel.
    Numbers,
    /// A description of the picture.
    Text,
}

pub(crate) struct WholeLimits {
    pub most_side: u32,
    /// Of its pixels.
    pub most_bytes: u64,
    /// How many times those are in memory.
    pub copies: u64,
}
