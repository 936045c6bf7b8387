//! GIF, with each frame encoded by itself, so that frames can be made on any thread and joined later.

use std::io::Read;

use crate::output::{self, Depth};
use crate::system::error::{Error, Result};

pub(super) const TRAILER: &[u8] = b";";

/// With no colours of its own, and the extension that makes it loop.
pub(super) fn header(width: u32, height: u32) -> Vec<u8> {
    let size = [width as u16, height as u16].map(u16::to_le_bytes);
    [b"GIF89a", size.as_flattened(), b"\x70\0\0\x21\xff\x0bNETSCAPE2.0\x03\x01\0\0\0"].concat()
}

/// One frame, with its own colours. Delays are in hundredths of a second, rounded so that they add up.
pub(super) fn frame(rgb: &[u8], depth: &Depth, frame: u64, fps: f64) -> Result<Vec<u8>> {
    let (colors, indices) = output::indexed(rgb.as_chunks().0, depth.width);
    let width = depth.width as u16;
    let height = depth.height as u16;
    let time = |frame: u64| (frame as f64 * 100.0 / fps).round();
    let delay = (time(frame + 1) - time(frame)) as u16;
    let mut encoder = gif::Encoder::new(vec![], width, height, &[]).map_err(Error::failure)?;
    let start = encoder.get_ref().len();
    let frame =
        gif::Frame { delay, width, height, palette: Some(colors), buffer: indices.into(), ..Default::default() };
    encoder.write_frame(&frame).map_err(Error::failure)?;
    Ok(encoder.get_ref()[start..].to_vec())
}

/// How many whole frames a run of them starts with.
pub(super) fn count_frames(header: &[u8], frames: impl Read) -> u64 {
    let Ok(decoder) = gif::Decoder::new(header.chain(frames).chain(TRAILER)) else { return 0 };
    decoder.into_iter().take_while(Result::is_ok).count() as u64
}
