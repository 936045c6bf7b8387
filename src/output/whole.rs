//! For the formats whose encoders take the whole picture at once.

use std::io::Write;

use image::{ExtendedColorType, ImageEncoder, ImageError};

use super::{Depth, Encoder, Options, Pieces, Subject};
use crate::render::Band;
use crate::scene::file;
use crate::system::error::{Error, Result};

pub(super) struct Whole<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
    pub options: &'a Options,
    /// Writes the file, from its interleaved samples.
    pub write: fn(&Whole, &[u8], &mut dyn Write) -> Result<()>,
}

impl Encoder for Whole<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.depth.bytes(band, u16::to_ne_bytes)
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut samples = Vec::with_capacity(self.depth.channels() * self.depth.width * self.depth.height as usize);
        pieces(&mut |piece| Ok(samples.write_all(piece)?))?;
        (self.write)(self, &samples, out)
    }
}

impl Whole<'_> {
    pub fn encode_by(&self, encoder: impl ImageEncoder, samples: &[u8]) -> Result<()> {
        let color_type = if self.depth.has_alpha { ExtendedColorType::Rgba8 } else { ExtendedColorType::Rgb8 };
        encoder
            .write_image(samples, self.depth.width as u32, self.depth.height, color_type)
            .map_err(|error| if let ImageError::IoError(error) = error { error.into() } else { Error::failure(error) })
    }

    pub fn scene_text(&self) -> Option<String> {
        self.subject.embedded.then(|| file::write(self.subject.scene))
    }
}
