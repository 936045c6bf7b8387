//! BMP, which has no place for the scene. Its rows go from the bottom up, so the whole picture is held.

use std::io::Write;

use image::codecs::bmp::BmpEncoder;
use image::{ExtendedColorType, ImageError};

use super::{Depth, Encoder, Pieces};
use crate::render::Band;
use crate::system::error::{Error, Result};

pub(super) struct Bmp(pub Depth);

impl Encoder for Bmp {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.0.bytes(band, u16::to_ne_bytes)
    }

    fn assemble(&self, mut out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let Depth { width, height, .. } = self.0;
        let mut samples = Vec::with_capacity(self.0.channels() * width * height as usize);
        pieces(&mut |piece| Ok(samples.write_all(piece)?))?;
        BmpEncoder::new(&mut out)
            .encode(&samples, width as u32, height, ExtendedColorType::Rgb8)
            .map_err(|error| if let ImageError::IoError(error) = error { error.into() } else { Error::failure(error) })
    }
}
