//! JPEG, WebP and BMP, whose encoders take the whole picture at once. All but BMP have a place for the scene.

use std::io::Write;

use image::codecs::bmp::BmpEncoder;
use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::codecs::webp::WebPEncoder;
use image::{ExtendedColorType, ImageEncoder, ImageError};

use super::{Depth, Encoder, Format, Options, Pieces, Subject, profile};
use crate::interchange::xmp;
use crate::render::Band;
use crate::scene::file;
use crate::system::error::{Error, Result};

const JPEG_QUALITY: u8 = 95;

pub(super) struct Whole<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
    pub options: &'a Options,
}

impl Encoder for Whole<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.depth.bytes(band, u16::to_ne_bytes)
    }

    fn assemble(&self, mut out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let scene = self.subject.embedded.then(|| file::write(self.subject.scene));
        let mut samples = Vec::with_capacity(self.depth.channels() * self.depth.width * self.depth.height as usize);
        pieces(&mut |piece| Ok(samples.write_all(piece)?))?;
        match self.options.format {
            Format::Jpeg => self.jpeg(&samples, scene.as_deref(), out),
            Format::Webp => self.webp(&samples, scene.as_deref(), out),
            _ => self.encode_by(BmpEncoder::new(&mut out), &samples),
        }
    }
}

impl Whole<'_> {
    fn encode_by(&self, encoder: impl ImageEncoder, samples: &[u8]) -> Result<()> {
        let color_type = if self.depth.has_alpha { ExtendedColorType::Rgba8 } else { ExtendedColorType::Rgb8 };
        encoder
            .write_image(samples, self.depth.width as u32, self.depth.height, color_type)
            .map_err(|error| if let ImageError::IoError(error) = error { error.into() } else { Error::failure(error) })
    }

    /// The scene goes into comment segments, after the JFIF segment, which must come first.
    fn jpeg(&self, rgb: &[u8], scene: Option<&str>, out: &mut dyn Write) -> Result<()> {
        const COMMENT: [u8; 2] = [0xff, 0xfe];
        /// A segment's length is 16 bits, and counts itself.
        const MOST_IN_A_SEGMENT: usize = 65_533;
        let mut plain = vec![];
        let mut encoder = JpegEncoder::new_with_quality(&mut plain, self.options.quality.unwrap_or(JPEG_QUALITY));
        encoder.set_icc_profile(profile::srgb()).map_err(Error::failure)?;
        if let Some(dpi) = self.subject.scene.look.dpi {
            encoder.set_pixel_density(PixelDensity::dpi(dpi.round() as u16));
        }
        self.encode_by(encoder, rgb)?;
        // The marker that starts the file, then the marker and the length of the JFIF segment.
        let (head, rest) = plain.split_at(4 + usize::from(u16::from_be_bytes([plain[4], plain[5]])));
        out.write_all(head)?;
        for text in scene.unwrap_or_default().as_bytes().chunks(MOST_IN_A_SEGMENT) {
            out.write_all(&[&COMMENT[..], &(text.len() as u16 + 2).to_be_bytes(), text].concat())?;
        }
        Ok(out.write_all(rest)?)
    }

    /// The scene goes into XMP, which takes the extended container: a `VP8X` chunk before the picture's own.
    fn webp(&self, samples: &[u8], scene: Option<&str>, out: &mut dyn Write) -> Result<()> {
        /// `RIFF`, the length, and `WEBP`.
        const HEADER_LEN: usize = 12;
        const HAS_XMP: u32 = 1 << 2;
        const HAS_ALPHA: u32 = 1 << 4;
        let mut plain = vec![];
        self.encode_by(WebPEncoder::new_lossless(&mut plain), samples)?;
        let Some(scene) = scene else { return Ok(out.write_all(&plain)?) };
        let chunk = |kind: &[u8; 4], data: &[u8]| {
            let padding = &[0][..data.len() % 2];
            [kind, &(data.len() as u32).to_le_bytes()[..], data, padding].concat()
        };
        let [width, height] = [self.depth.width as u32, self.depth.height].map(|side| (side - 1).to_le_bytes());
        let flags = HAS_XMP | if self.depth.has_alpha { HAS_ALPHA } else { 0 };
        let extension = chunk(b"VP8X", &[&flags.to_le_bytes()[..], &width[..3], &height[..3]].concat());
        let metadata = chunk(b"XMP ", xmp::wrap(scene).as_bytes());
        let contents = [b"WEBP", &extension[..], &plain[HEADER_LEN..], &metadata];
        let len: usize = contents.iter().map(|part| part.len()).sum();
        out.write_all(&[*b"RIFF", (len as u32).to_le_bytes()].concat())?;
        contents.iter().try_for_each(|part| Ok(out.write_all(part)?))
    }
}
