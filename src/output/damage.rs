//! Whether a picture that has no recorded checksum shows the marks of a full disk or a power cut: it is cut short, or
//! has zeros in place of its data.

use super::{Format, Options};
use crate::scene::View;
use crate::system::binary::Seekable;

/// `bytes` are a file that was written with `options`, of a picture of the size of `view`.
pub(crate) fn is_damaged(bytes: &[u8], options: &Options, view: &View) -> bool {
    let pixel_bytes = view.pixels() as usize * 3 * usize::from(options.bits / 8);
    let word = |at: usize| bytes.get(at..).and_then(|rest| rest.first_chunk()).map(|&word| u32::from_le_bytes(word));
    let len = u32::try_from(bytes.len()).ok();
    if options.format != Format::Raw && bytes.first().is_none_or(|&byte| byte == 0) {
        return true;
    }
    match options.format {
        Format::Raw => bytes.len() != pixel_bytes,
        Format::Png => bytes[0] == 0x89 && !is_whole_png(bytes),
        Format::Jpeg => !bytes.ends_with(b"\xff\xd9"),
        Format::Webp => word(4).and_then(|rest| rest.checked_add(8)) != len,
        Format::Bmp => word(2) != len,
        Format::Svg => !bytes.ends_with(b"</svg>\n"),
        Format::Pdf => !bytes.ends_with(b"%%EOF\n"),
        Format::Tiff => !is_whole_tiff(bytes),
        Format::Ppm => bytes.splitn(4, |&byte| byte == b'\n').nth(3).is_none_or(|pixels| pixels.len() != pixel_bytes),
        Format::Npy | Format::Npz | Format::Exr | Format::Scene | Format::KallesFraktaler | Format::Fraktaler3 => false,
    }
}

/// Its tags can be read, and it has all the strips that they list.
fn is_whole_tiff(bytes: &[u8]) -> bool {
    use tiff::tags::Tag;
    let end_of_strips = || -> tiff::TiffResult<u64> {
        let reader: &mut dyn Seekable = &mut std::io::Cursor::new(bytes);
        let mut decoder = tiff::decoder::Decoder::new(reader)?;
        let strips =
            decoder.get_tag_u64_vec(Tag::StripOffsets)?.into_iter().zip(decoder.get_tag_u64_vec(Tag::StripByteCounts)?);
        Ok(strips.map(|(offset, len)| offset.saturating_add(len)).max().unwrap_or(u64::MAX))
    };
    end_of_strips().is_ok_and(|end| end <= bytes.len() as u64)
}

/// Every chunk has its checksum, and the last is the end.
fn is_whole_png(bytes: &[u8]) -> bool {
    let mut rest = bytes.get(8..).unwrap_or_default();
    while let Some((&len, after_len)) = rest.split_first_chunk() {
        let Some((chunk, after_chunk)) = after_len.split_at_checked(4 + u32::from_be_bytes(len) as usize) else {
            break;
        };
        let Some(next) = after_chunk.strip_prefix(&zlib_rs::crc32::crc32(0, chunk).to_be_bytes()) else { break };
        if chunk == b"IEND" {
            return true;
        }
        rest = next;
    }
    false
}
