//! How a file is to be written.

use std::path::PathBuf;

use super::data::Data;
use super::destination::Place;
use super::format::{Abilities, Contents, Format};
use crate::interchange::export;
use crate::kernel::Channels;
use crate::overlay::{self, Drawing, Raster};
use crate::render::Order;
use crate::scene::Scene;
use crate::shade::Precision;
use crate::system::control::Control;
use crate::system::error::{Error, Result, refuse};
use crate::system::memory;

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
    #[cfg(feature = "cli")]
    pub fn encoding(&self) -> String {
        let data =
            self.data.filter(|&data| data != Data::Counts).map(|data| format!(" {}", Data::NAMES[data as usize].0));
        let quality = self.quality.map(|quality| format!(" {quality}"));
        let packing = if self.format == Format::Tiff { " deflate" } else { "" };
        format!("{} {} {}{}{packing}", self.format.name(), self.bits, self.planar, data.or(quality).unwrap_or_default())
    }

    /// Refuses what the format cannot hold.
    pub fn check(&self, Scene { view, look, .. }: &Scene) -> Result<()> {
        /// The formats that do not stream state their length in 32 bits.
        const MOST_BYTES_HELD: u64 = 4_000_000_000;
        let format = self.format;
        let name = format.name();
        let abilities = format.abilities();
        if self.bits == 16 && !abilities.has_16_bits {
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
        if look.is_transparent && !abilities.has_alpha {
            refuse!("{name} has no alpha for --inside transparent; use png, webp, tiff or exr");
        }
        if format == Format::KallesFraktaler {
            export::kalles_fraktaler_formula(view)?;
        }
        if format == Format::Fraktaler3 {
            export::fraktaler_3_formula(view)?;
        }
        let Abilities { most_side, copies_held, .. } = abilities;
        let width = view.width;
        let height = view.height;
        if width.max(height) > most_side {
            refuse!("{name} holds at most {most_side} pixels a side, and this is {width}x{height}; use png or tiff");
        }
        let bytes = (u64::from(width) * (3 + u64::from(look.is_transparent)) + 3) * u64::from(height);
        if copies_held > 0 && bytes > MOST_BYTES_HELD {
            refuse!(
                "{name} holds at most {} GB, and {width}x{height} is more; use png",
                MOST_BYTES_HELD / 1_000_000_000
            );
        }
        memory::ensure(copies_held * bytes, &format!("a {width}x{height} {name}"), "use png or tiff, which stream")
    }

    /// Whether the file is to hold these numbers as an array.
    pub fn holds(&self, data: Data) -> bool {
        self.format == Format::Npz || self.format == Format::Npy && self.data.unwrap_or(Data::Counts) == data
    }

    /// That of the figure of `scene`, if the format has colours to draw it over.
    pub fn drawing(&self, scene: &Scene, control: &Control) -> Result<Drawing> {
        match self.format.abilities().contents {
            Contents::Picture | Contents::PictureAndField => overlay::drawing(scene, control),
            Contents::Numbers | Contents::Text => Ok(Drawing::default()),
        }
    }

    /// What paints `drawing` into the pixels of `scene`, unless the format keeps it as vectors.
    pub fn raster(&self, drawing: &Drawing, scene: &Scene) -> Option<Raster> {
        (!self.format.abilities().has_vectors && !drawing.is_empty()).then(|| Raster::new(drawing, &scene.view))
    }

    /// What has to be drawn for a file of `scene`.
    pub fn order<'a>(&self, scene: &'a Scene) -> Order<'a> {
        let precision = if self.bits == 16 { Precision::Sixteen } else { Precision::Eight };
        match self.format.abilities().contents {
            Contents::Numbers if self.holds(Data::Distance) => Order::field(scene, Channels::DISTANCE),
            Contents::Numbers => Order::field(scene, Channels::COUNTS),
            Contents::PictureAndField => {
                Order { channels: Some(Channels::DISTANCE), ..Order::colors(scene, Precision::Sixteen) }
            }
            // A description has the values that were found for the colours.
            Contents::Picture | Contents::Text => Order::colors(scene, precision),
        }
    }
}
