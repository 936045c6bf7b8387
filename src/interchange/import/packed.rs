//! Text that a program has compressed and then written in base 64.

use zlib_rs::{InflateConfig, ReturnCode};

use crate::system::text::MAX_BYTES;

/// Which end of a byte the first character fills.
#[derive(Clone, Copy)]
pub(super) enum BitOrder {
    /// The standard one.
    HighFirst,
    /// Ultra Fractal's.
    LowFirst,
}

/// The bytes in `text`, which may be broken into lines. The `base64` crate has only the standard order.
pub(super) fn from_base_64(text: &str, order: BitOrder) -> Option<Vec<u8>> {
    const DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    let characters = text.bytes().filter(|&byte| !byte.is_ascii_whitespace() && byte != b'=');
    let sixes: Vec<u32> =
        characters.map(|byte| Some(DIGITS.iter().position(|&digit| digit == byte)? as u32)).collect::<Option<_>>()?;
    let mut bytes = vec![];
    for group in sixes.chunks(4) {
        let whole = group.len() * 6 / 8;
        match order {
            BitOrder::HighFirst => {
                let bits: u32 = group.iter().zip([26, 20, 14, 8]).map(|(six, shift)| six << shift).sum();
                bytes.extend(&bits.to_be_bytes()[..whole]);
            }
            BitOrder::LowFirst => {
                let bits: u32 = group.iter().zip([0, 6, 12, 18]).map(|(six, shift)| six << shift).sum();
                bytes.extend(&bits.to_le_bytes()[..whole]);
            }
        }
    }
    Some(bytes)
}

/// The contents of a zlib or gzip `stream`, if they are whole and within the limit on text.
pub(super) fn inflated(stream: &[u8]) -> Option<Vec<u8>> {
    /// The most that deflate can shrink anything by.
    const BEST_RATIO: usize = 1040;
    /// The largest window, and 32 to take either header.
    const EITHER_HEADER: i32 = 15 + 32;
    let mut buffer = vec![0; (MAX_BYTES as usize).min(stream.len() * BEST_RATIO)];
    let (bytes, code) = zlib_rs::decompress_slice(&mut buffer, stream, InflateConfig { window_bits: EITHER_HEADER });
    (code == ReturnCode::Ok).then(|| bytes.to_vec())
}
