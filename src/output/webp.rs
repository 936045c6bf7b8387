//! Lossless WebP.

use std::io::Write;

use image::codecs::webp::WebPEncoder;

use super::whole::Whole;
use crate::interchange::xmp;
use crate::system::error::Result;

/// The scene goes into XMP, which takes the extended container: a `VP8X` chunk before the picture's own.
pub(super) fn write(whole: &Whole, samples: &[u8], out: &mut dyn Write) -> Result<()> {
    /// `RIFF`, the length, and `WEBP`.
    const HEADER_LEN: usize = 12;
    const HAS_XMP: u32 = 1 << 2;
    const HAS_ALPHA: u32 = 1 << 4;
    let scene = whole.scene_text();
    let mut plain = vec![];
    whole.encode_by(WebPEncoder::new_lossless(&mut plain), samples)?;
    let Some(scene) = scene else { return Ok(out.write_all(&plain)?) };
    let chunk = |kind: &[u8; 4], data: &[u8]| {
        let padding = &[0][..data.len() % 2];
        [kind, &(data.len() as u32).to_le_bytes()[..], data, padding].concat()
    };
    let [width, height] = [whole.depth.width as u32, whole.depth.height].map(|side| (side - 1).to_le_bytes());
    let flags = HAS_XMP | if whole.depth.has_alpha { HAS_ALPHA } else { 0 };
    let extension = chunk(b"VP8X", &[&flags.to_le_bytes()[..], &width[..3], &height[..3]].concat());
    let metadata = chunk(b"XMP ", xmp::wrap(&scene).as_bytes());
    let contents = [b"WEBP", &extension[..], &plain[HEADER_LEN..], &metadata];
    let len: usize = contents.iter().map(|part| part.len()).sum();
    out.write_all(&[*b"RIFF", (len as u32).to_le_bytes()].concat())?;
    contents.iter().try_for_each(|part| Ok(out.write_all(part)?))
}
