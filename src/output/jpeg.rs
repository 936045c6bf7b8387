//! JPEG.

use std::io::Write;

use image::ImageEncoder;
use image::codecs::jpeg::{JpegEncoder, PixelDensity};

use super::profile;
use super::whole::Whole;
use crate::system::error::{Error, Result};

const USUAL_QUALITY: u8 = 95;

/// The scene goes into comment segments, after the JFIF segment, which must come first.
pub(super) fn write(whole: &Whole, rgb: &[u8], out: &mut dyn Write) -> Result<()> {
    const COMMENT: [u8; 2] = [0xff, 0xfe];
    /// A segment's length is 16 bits, and counts itself.
    const MOST_IN_A_SEGMENT: usize = 65_533;
    let scene = whole.scene_text();
    let mut plain = vec![];
    let mut encoder = JpegEncoder::new_with_quality(&mut plain, whole.options.quality.unwrap_or(USUAL_QUALITY));
    encoder.set_icc_profile(profile::srgb()).map_err(Error::failure)?;
    if let Some(dpi) = whole.subject.scene.look.dpi {
        encoder.set_pixel_density(PixelDensity::dpi(dpi.round() as u16));
    }
    whole.encode_by(encoder, rgb)?;
    // The marker that starts the file, then the marker and the length of the JFIF segment.
    let (head, rest) = plain.split_at(4 + usize::from(u16::from_be_bytes([plain[4], plain[5]])));
    out.write_all(head)?;
    for text in scene.unwrap_or_default().as_bytes().chunks(MOST_IN_A_SEGMENT) {
        out.write_all(&[&COMMENT[..], &(text.len() as u16 + 2).to_be_bytes(), text].concat())?;
    }
    Ok(out.write_all(rest)?)
}
