//! Lossless WebP, as RFC 9649 defines it.
//!
//! Each pixel is stored as its difference from the one to its left, with green taken from red and blue. Each strip has prefix codes
//! of its own, so the strips are packed side by side. `image-webp` has one set of codes for the whole picture, and takes one thread.

mod entropy;

use std::io::Write;

use self::entropy::{Coded, Rgba};
use super::huffman::Bits;
use super::strips::{Packer, Strip};
use super::{Depth, Encoder, Pieces, Subject};
use crate::interchange::xmp;
use crate::render::Band;
use crate::system::error::Result;
use crate::system::simd::widened;

/// log₂ of the side of the squares that share their codes, which is the height of a strip.
const CODES_SIDE_BITS: u32 = 5;
/// The same for those that share their predictor. It is the most there is, since all have the same.
const PREDICTOR_SIDE_BITS: u32 = 9;
const OPAQUE_BLACK: Rgba = [0, 0, 0, u8::MAX];

pub(super) struct Webp<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
}

/// A pixel of `CHANNELS` samples, with green taken from red and blue.
#[inline(always)]
fn without_green<const CHANNELS: usize>(samples: &[u8; CHANNELS]) -> Rgba {
    let green = samples[1];
    let alpha = if CHANNELS == 4 { samples[CHANNELS - 1] } else { u8::MAX };
    [samples[0].wrapping_sub(green), green, samples[2].wrapping_sub(green), alpha]
}

#[inline(always)]
fn difference(pixel: Rgba, predicted: Rgba) -> Rgba {
    std::array::from_fn(|channel| pixel[channel].wrapping_sub(predicted[channel]))
}

/// What each pixel differs by from the one to its left. The first of a row is compared with the one above.
#[inline(always)]
fn residuals<const CHANNELS: usize>(strip: Strip, width: usize) -> Vec<Rgba> {
    let pixels = strip.samples.as_chunks::<CHANNELS>().0;
    let mut residuals = vec![[0; 4]; pixels.len()];
    let mut above = strip.above.first_chunk::<CHANNELS>().map_or(OPAQUE_BLACK, without_green);
    for (row, out) in pixels.chunks(width).zip(residuals.chunks_mut(width)) {
        out[0] = difference(without_green(&row[0]), above);
        above = without_green(&row[0]);
        for ((out, pixel), left) in out[1..].iter_mut().zip(&row[1..]).zip(row) {
            *out = difference(without_green(pixel), without_green(left));
        }
    }
    residuals
}

impl Packer for Webp<'_> {
    type Packed = Coded;

    fn depth(&self) -> Depth {
        self.depth
    }

    fn rows_a_strip(&self) -> usize {
        1 << CODES_SIDE_BITS
    }

    fn pack(&self, strip: Strip) -> Result<Coded> {
        let Depth { width, has_alpha, .. } = self.depth;
        let residuals = widened(
            #[inline(always)]
            || if has_alpha { residuals::<4>(strip, width) } else { residuals::<3>(strip, width) },
        );
        Ok(Coded::of(&residuals))
    }
}

impl Webp<'_> {
    /// Writes a picture with one pixel for each square of 2^`side_bits`. It holds the `value` for the square's row, in green and red.
    fn write_squares(&self, side_bits: u32, value: impl Fn(u16) -> u16, bits: &mut Bits) {
        let columns = self.depth.width.div_ceil(1 << side_bits);
        let rows = self.depth.height.div_ceil(1 << side_bits) as u16;
        let pixel = |[red, green]: [u8; 2]| [red, green, 0, 0];
        let row = |row: u16| std::iter::repeat_n(pixel(value(row).to_be_bytes()), columns);
        let Coded { codes, pixels } = Coded::of(&(0..rows).flat_map(row).collect::<Vec<_>>());
        bits.number(side_bits as usize - 2, 3);
        // It has no colour cache.
        bits.number(0, 1);
        bits.append(&codes);
        bits.append(&pixels);
    }

    /// The data of the `VP8L` chunk.
    fn join(&self, strips: Vec<Coded>) -> Vec<u8> {
        const SIGNATURE: usize = 0x2f;
        /// A bit for "there is a transform", and then its kind.
        const SUBTRACT_GREEN: usize = 0b101;
        const PREDICT: usize = 0b001;
        const FROM_THE_LEFT: u16 = 1;
        let Depth { width, height, has_alpha, .. } = self.depth;
        let mut bits = Bits::default();
        bits.number(SIGNATURE, 8);
        bits.number(width - 1, 14);
        bits.number(height as usize - 1, 14);
        // The last three bits are the version, 0.
        bits.number(has_alpha.into(), 4);
        bits.number(SUBTRACT_GREEN, 3);
        bits.number(PREDICT, 3);
        self.write_squares(PREDICTOR_SIDE_BITS, |_| FROM_THE_LEFT, &mut bits);
        // No more transforms, no colour cache, and several sets of codes.
        bits.number(0b100, 3);
        self.write_squares(CODES_SIDE_BITS, |row| row, &mut bits);
        strips.iter().for_each(|strip| bits.append(&strip.codes));
        strips.into_iter().for_each(|strip| bits.append(&strip.pixels));
        bits.into_bytes()
    }
}

impl Encoder for Webp<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.depth.bytes(band, u16::to_ne_bytes)
    }

    fn packs_its_pieces(&self) -> bool {
        true
    }

    /// The scene goes into XMP, which takes the extended container: a `VP8X` chunk before the picture's own.
    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        const HAS_XMP: u32 = 1 << 2;
        const HAS_ALPHA: u32 = 1 << 4;
        let mut strips = vec![];
        self.pack_all(pieces, &mut |strip| {
            strips.push(strip);
            Ok(())
        })?;
        let mut chunks = vec![(b"VP8L", self.join(strips))];
        if let Some(scene) = self.subject.scene_text() {
            let [width, height] = [self.depth.width as u32, self.depth.height].map(|side| (side - 1).to_le_bytes());
            let flags = HAS_XMP | if self.depth.has_alpha { HAS_ALPHA } else { 0 };
            chunks.insert(0, (b"VP8X", [&flags.to_le_bytes()[..], &width[..3], &height[..3]].concat()));
            chunks.push((b"XMP ", xmp::wrap(&scene).into()));
        }
        // A chunk is its kind, its length, and its data, padded to an even length.
        let chunks_len: usize = chunks.iter().map(|(_, data)| 8 + data.len().next_multiple_of(2)).sum();
        out.write_all([*b"RIFF", (4 + chunks_len as u32).to_le_bytes(), *b"WEBP"].as_flattened())?;
        for (kind, data) in chunks {
            out.write_all([*kind, (data.len() as u32).to_le_bytes()].as_flattened())?;
            out.write_all(&data)?;
            out.write_all(&[0][..data.len() % 2])?;
        }
        Ok(())
    }
}
