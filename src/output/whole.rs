//! JPEG, WebP, TIFF and BMP, whose encoders take the whole picture at once.

use std::io::{Cursor, Write};

use image::codecs::{bmp::BmpEncoder, jpeg::JpegEncoder, tiff::TiffEncoder, webp::WebPEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageError};

use super::{Depth, Encoder, Format, Pieces};
use crate::error::{Error, Result};
use crate::render::Band;

const JPEG_QUALITY: u8 = 95;

pub(super) struct Whole {
    pub depth: Depth,
    pub format: Format,
}

impl Encoder for Whole {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.depth.bytes(band, u16::to_ne_bytes)
    }

    fn assemble(&self, mut out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let Depth { width, height, bits, .. } = self.depth;
        let mut pixels = Vec::with_capacity(width * height as usize * self.depth.bytes_per_pixel());
        pieces(&mut |piece| Ok(pixels.write_all(piece)?))?;
        let (width, color) =
            (width as u32, if bits == 16 { ExtendedColorType::Rgb16 } else { ExtendedColorType::Rgb8 });
        let mut seekable = Cursor::new(vec![]);
        match self.format {
            Format::Jpeg => {
                JpegEncoder::new_with_quality(&mut out, JPEG_QUALITY).write_image(&pixels, width, height, color)
            }
            Format::Webp => WebPEncoder::new_lossless(&mut out).write_image(&pixels, width, height, color),
            Format::Bmp => BmpEncoder::new(&mut out).write_image(&pixels, width, height, color),
            _ => TiffEncoder::new(&mut seekable).write_image(&pixels, width, height, color),
        }
        .map_err(|error| if let ImageError::IoError(error) = error { error.into() } else { Error::failure(error) })?;
        Ok(out.write_all(seekable.get_ref())?)
    }
}
