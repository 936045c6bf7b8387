//! BMP, which has no place for the scene.

use std::io::Write;

use image::codecs::bmp::BmpEncoder;

use super::whole::Whole;
use crate::system::error::Result;

pub(super) fn write(whole: &Whole, rgb: &[u8], mut out: &mut dyn Write) -> Result<()> {
    whole.encode_by(BmpEncoder::new(&mut out), rgb)
}
