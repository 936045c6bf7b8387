//! The formats, what each can hold, and the choice of encoder.

use std::path::{Path, PathBuf};

use super::{Depth, Encoder, Place, Subject, npy, openexr, png, raster, system, tiff, whole};
use crate::interchange::export;
use crate::kernel::Channels;
use crate::render::Order;
use crate::scene::{Scene, value};
use crate::shade::Precision;
use crate::system::error::{Error, Result, refuse};
use crate::system::{memory, text};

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

    pub fn is_picture(self) -> bool {
        !self.is_text() && ![Self::Npy, Self::Exr].contains(&self)
    }

    /// Whether it describes the picture rather than holds it.
    pub fn is_text(self) -> bool {
        matches!(self, Self::Scene | Self::KallesFraktaler | Self::Fraktaler3)
    }
}

/// What an `.npy` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Data {
    Counts,
    Smooth,
    Distance,
}

impl Data {
    pub const NAMES: [(&str, Self); 3] =
        [("counts", Self::Counts), ("smooth", Self::Smooth), ("distance", Self::Distance)];
}

#[derive(Clone, Debug)]
pub(crate) struct Options {
    pub format: Format,
    pub bits: u8,
    pub planar: bool,
    pub quality: Option<u8>,
    pub data: Option<Data>,
    /// Where a format that cannot be written in order keeps the parts that wait; else in the system's folder for that.
    spool: Option<PathBuf>,
}

impl Options {
    pub fn new(format: Format) -> Self {
        Self { format, bits: 8, planar: false, quality: None, data: None, spool: None }
    }

    /// These options, spooling on the disk that has to hold the file anyway.
    pub fn near(&self, place: &Place) -> Self {
        Self { spool: place.folder(), ..self.clone() }
    }

    pub(super) fn spool(&self) -> Result<std::fs::File> {
        let near = self.spool.as_ref().and_then(|folder| tempfile::tempfile_in(folder).ok());
        near.map_or_else(tempfile::tempfile, Ok).map_err(|error| Error::from(error).at("no temporary file can be made"))
    }

    /// Names all that decides the bytes of a file beside its scene.
    pub fn encoding(&self) -> String {
        let data =
            self.data.filter(|&data| data != Data::Counts).map(|data| format!(" {}", Data::NAMES[data as usize].0));
        let quality = self.quality.map(|quality| format!(" {quality}"));
        let packing = if self.format == Format::Tiff { " deflate" } else { "" };
        format!("{} {} {}{}{packing}", self.format.name(), self.bits, self.planar, data.or(quality).unwrap_or_default())
    }

    /// Refuses what the format cannot hold.
    pub fn check(&self, Scene { view, look }: &Scene) -> Result<()> {
        let format = self.format;
        let name = self.format.name();
        if self.bits == 16 && ![Format::Png, Format::Ppm, Format::Raw, Format::Tiff].contains(&format) {
            refuse!("--bits 16 is for png, ppm, raw and tiff, not {name}");
        }
        if self.planar && format != Format::Raw {
            refuse!("--planar is for raw, not {name}");
        }
        if self.data.is_some() && format != Format::Npy {
            refuse!("--data is for npy, not {name}");
        }
        if self.quality.is_some() && format != Format::Jpeg {
            refuse!("--quality is for jpg, not {name}");
        }
        if look.is_transparent && [Format::Ppm, Format::Raw, Format::Jpeg, Format::Bmp].contains(&format) {
            refuse!("{name} has no alpha for --inside transparent; use png, webp, tiff or exr");
        }
        let (width, height) = (view.width, view.height);
        let most_side = match format {
            Format::KallesFraktaler => return export::kalles_fraktaler_formula(view).map(drop),
            Format::Fraktaler3 => return export::fraktaler_3_formula(view).map(drop),
            Format::Jpeg => 65_500,
            Format::Webp => 16_383,
            Format::Bmp => u32::MAX,
            _ => return Ok(()),
        };
        if width.max(height) > most_side {
            refuse!("{name} holds at most {most_side} pixels a side, and this is {width}x{height}; use png or tiff");
        }
        let bytes = (u64::from(width) * (3 + u64::from(look.is_transparent)) + 3) * u64::from(height);
        if bytes > 4_000_000_000 && format != Format::Jpeg {
            refuse!("{name} holds at most 4 GB, and {width}x{height} is more; use png");
        }
        let copies = if format == Format::Webp { 4 } else { 2 };
        memory::ensure(copies * bytes, &format!("a {width}x{height} {name}"), "use png or tiff, which stream")
    }

    /// What has to be drawn for a file of `scene`.
    pub fn order<'a>(&self, scene: &'a Scene) -> Order<'a> {
        let precision = if self.bits == 16 { Precision::Sixteen } else { Precision::Eight };
        match (self.format, self.data) {
            (Format::Npy, Some(Data::Distance)) => Order::field(scene, Channels::DISTANCE),
            (Format::Npy, _) => Order::field(scene, Channels::COUNTS),
            (Format::Exr, _) => {
                Order { channels: Some(Channels::DISTANCE), ..Order::colors(scene, Precision::Sixteen) }
            }
            _ => Order::colors(scene, precision),
        }
    }

    /// For a format that is not text.
    pub fn encoder<'a>(&'a self, subject: Subject<'a>) -> Box<dyn Encoder + 'a> {
        let depth = Depth::new(subject.scene, self.bits);
        match self.format {
            Format::Png => Box::new(png::Png { depth, subject }),
            Format::Ppm | Format::Raw => Box::new(raster::Raster { depth, options: self }),
            Format::Npy => Box::new(npy::Npy { depth, data: self.data.unwrap_or(Data::Counts) }),
            Format::Exr => Box::new(openexr::Exr { subject, options: self }),
            Format::Tiff => Box::new(tiff::Tiff { depth, subject, options: self }),
            _ => Box::new(whole::Whole { depth, subject, options: self }),
        }
    }
}
