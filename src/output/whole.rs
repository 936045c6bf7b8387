//! JPEG, WebP, TIFF and BMP, whose encoders take the whole picture at once. All but BMP have a place for the scene.

use std::io::{Cursor, Write};

use image::codecs::{bmp::BmpEncoder, jpeg::JpegEncoder, webp::WebPEncoder};
use image::{ExtendedColorType, ImageEncoder, ImageError};
use tiff::encoder::colortype::{ColorType, RGB8, RGB16};
use tiff::encoder::{TiffEncoder, TiffValue};

use super::{Depth, Encoder, Format, Pieces, Subject};
use crate::error::{Error, Result};
use crate::render::Band;
use crate::scene::{file, import::xmp};

const JPEG_QUALITY: u8 = 95;

pub(super) struct Whole<'a> {
    pub depth: Depth,
    pub format: Format,
    pub subject: Subject<'a>,
}

impl Encoder for Whole<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.depth.bytes(band, u16::to_ne_bytes)
    }

    fn assemble(&self, mut out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let size = (self.depth.width as u32, self.depth.height);
        let scene = self.subject.embedded.then(|| file::write(self.subject.scene));
        let scene = scene.as_deref();
        if self.depth.bits == 16 {
            let samples = self.gather(pieces, u16::from_ne_bytes)?;
            return Ok(out.write_all(&tiff::<RGB16>(&samples, size, scene).map_err(Error::failure)?)?);
        }
        let samples = self.gather(pieces, u8::from_ne_bytes)?;
        match self.format {
            Format::Jpeg => jpeg(&samples, size, scene, out),
            Format::Webp => webp(&samples, size, scene, out),
            Format::Bmp => encode(BmpEncoder::new(&mut out), &samples, size),
            _ => Ok(out.write_all(&tiff::<RGB8>(&samples, size, scene).map_err(Error::failure)?)?),
        }
    }
}

impl Whole<'_> {
    fn gather<T, const BYTES: usize>(&self, pieces: Pieces, sample: impl Fn([u8; BYTES]) -> T) -> Result<Vec<T>> {
        let mut samples = Vec::with_capacity(3 * self.depth.width * self.depth.height as usize);
        pieces(&mut |piece| {
            samples.extend(piece.as_chunks().0.iter().map(|&bytes| sample(bytes)));
            Ok(())
        })?;
        Ok(samples)
    }
}

fn encode(encoder: impl ImageEncoder, rgb: &[u8], (width, height): (u32, u32)) -> Result<()> {
    encoder
        .write_image(rgb, width, height, ExtendedColorType::Rgb8)
        .map_err(|error| if let ImageError::IoError(error) = error { error.into() } else { Error::failure(error) })
}

/// The scene goes into comment segments, after the JFIF segment, which must come first.
fn jpeg(rgb: &[u8], size: (u32, u32), scene: Option<&str>, out: &mut dyn Write) -> Result<()> {
    const COMMENT: [u8; 2] = [0xff, 0xfe];
    /// A segment's length is 16 bits, and counts itself.
    const MOST_IN_A_SEGMENT: usize = 65_533;
    let mut plain = vec![];
    encode(JpegEncoder::new_with_quality(&mut plain, JPEG_QUALITY), rgb, size)?;
    // The marker that starts the file, then the marker and the length of the JFIF segment.
    let (head, rest) = plain.split_at(4 + usize::from(u16::from_be_bytes([plain[4], plain[5]])));
    out.write_all(head)?;
    for text in scene.unwrap_or_default().as_bytes().chunks(MOST_IN_A_SEGMENT) {
        out.write_all(&[&COMMENT[..], &(text.len() as u16 + 2).to_be_bytes(), text].concat())?;
    }
    Ok(out.write_all(rest)?)
}

/// The scene goes into XMP, which takes the extended container: a `VP8X` chunk before the picture's own.
fn webp(rgb: &[u8], size: (u32, u32), scene: Option<&str>, out: &mut dyn Write) -> Result<()> {
    /// `RIFF`, the length, and `WEBP`.
    const HEADER_LEN: usize = 12;
    const HAS_XMP: u32 = 1 << 2;
    let mut plain = vec![];
    encode(WebPEncoder::new_lossless(&mut plain), rgb, size)?;
    let Some(scene) = scene else { return Ok(out.write_all(&plain)?) };
    let chunk = |kind: &[u8; 4], data: &[u8]| {
        let padding = &[0][..data.len() % 2];
        [kind, &(data.len() as u32).to_le_bytes()[..], data, padding].concat()
    };
    let [width, height] = [size.0, size.1].map(|side| (side - 1).to_le_bytes());
    let extension = chunk(b"VP8X", &[&HAS_XMP.to_le_bytes()[..], &width[..3], &height[..3]].concat());
    let metadata = chunk(b"XMP ", xmp::wrap(scene).as_bytes());
    let contents = [b"WEBP", &extension[..], &plain[HEADER_LEN..], &metadata];
    let len: usize = contents.iter().map(|part| part.len()).sum();
    out.write_all(&[*b"RIFF", (len as u32).to_le_bytes()].concat())?;
    contents.iter().try_for_each(|part| Ok(out.write_all(part)?))
}

/// The scene is the image's description.
fn tiff<C: ColorType>(
    samples: &[C::Inner],
    (width, height): (u32, u32),
    scene: Option<&str>,
) -> tiff::TiffResult<Vec<u8>>
where
    [C::Inner]: TiffValue,
{
    /// Room for the tags, so that the buffer is not doubled for their sake.
    const TAGS_LEN: usize = 1 << 20;
    let mut bytes = Cursor::new(Vec::with_capacity(size_of_val(samples) + scene.map_or(0, str::len) + TAGS_LEN));
    let mut encoder = TiffEncoder::new(&mut bytes)?;
    let mut image = encoder.new_image::<C>(width, height)?;
    if let Some(scene) = scene {
        image.encoder().write_tag(tiff::tags::Tag::ImageDescription, scene)?;
    }
    image.write_data(samples)?;
    Ok(bytes.into_inner())
}
