//! PNG. Each band is filtered and deflated by itself into one chunk, and the chunks join into one zlib stream.

use std::io::Write;

use zlib_rs::adler32::{adler32, adler32_combine};

use super::{Depth, Encoder, Pieces, Subject, deflate};
use crate::interchange::import::SCENE_LABEL;
use crate::render::Band;
use crate::system::error::Result;
use crate::system::simd::widened;

const RGB: u8 = 2;
const RGBA: u8 = 6;
const SUB: u8 = 1;
const PAETH: u8 = 4;

pub(super) struct Png<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
}

fn chunk(kind: &[u8; 4], fill: impl FnOnce(&mut Vec<u8>)) -> Vec<u8> {
    let mut chunk = [&[0; 4], kind].map(|part| *part).concat();
    fill(&mut chunk);
    let len = chunk.len() as u32 - 8;
    chunk[..4].copy_from_slice(&len.to_be_bytes());
    chunk.extend(zlib_rs::crc32::crc32(0, &chunk[4..]).to_be_bytes());
    chunk
}

/// The rows of one band, filtered and deflated.
pub(super) struct PackedRows<'a> {
    /// A whole IDAT chunk.
    chunk: &'a [u8],
    /// The checksum and the length of the bytes that went into it.
    checksum: u32,
    pub filtered_len: u32,
}

impl<'a> PackedRows<'a> {
    /// The piece for rows of so many pixels, with `step` bytes to each.
    pub fn piece(bytes: &[u8], width: usize, step: usize) -> Vec<u8> {
        let filtered = widened(
            #[inline(always)]
            || filter(bytes, step * width, step),
        );
        let mut piece = chunk(b"IDAT", |chunk| deflate::append(&filtered, chunk));
        piece.extend([adler32(1, &filtered), filtered.len() as u32].map(u32::to_le_bytes).as_flattened());
        piece
    }

    pub fn in_piece(piece: &'a [u8]) -> Self {
        let (chunk, &[a, b, c, d, e, f, g, h]) = piece.split_last_chunk().expect("a piece ends in its summary");
        Self { chunk, checksum: u32::from_le_bytes([a, b, c, d]), filtered_len: u32::from_le_bytes([e, f, g, h]) }
    }

    /// Their blocks of a zlib stream, without the chunk's length, name and checksum.
    pub fn deflated(&self) -> &'a [u8] {
        &self.chunk[8..self.chunk.len() - 4]
    }

    /// The checksum of a stream that had the `earlier` one before these rows.
    pub fn checksum_after(&self, earlier: u32) -> u32 {
        adler32_combine(earlier, self.checksum, self.filtered_len.into())
    }
}

/// What ends a zlib stream with this `checksum`.
pub(super) fn end_of_stream(checksum: u32) -> Vec<u8> {
    [&deflate::LAST_BLOCK[..], &checksum.to_be_bytes()].concat()
}

impl Encoder for Png<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        PackedRows::piece(&self.depth.bytes(band, u16::to_be_bytes), self.depth.width, self.depth.bytes_per_pixel())
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let Depth { width, height, bits, .. } = self.depth;
        let with = |kind, data: &[u8]| chunk(kind, |chunk| chunk.extend(data));
        let color_type = if self.depth.has_alpha { RGBA } else { RGB };
        out.write_all(b"\x89PNG\r\n\x1a\n")?;
        out.write_all(&with(
            b"IHDR",
            &[&(width as u32).to_be_bytes()[..], &height.to_be_bytes(), &[bits, color_type, 0, 0, 0]].concat(),
        ))?;
        out.write_all(&with(b"sRGB", &[0]))?;
        if let Some(dpi) = self.subject.scene.look.dpi {
            const METRES_AN_INCH: f64 = 0.0254;
            const IN_METRES: u8 = 1;
            let density = ((dpi / METRES_AN_INCH).round() as u32).to_be_bytes();
            out.write_all(&with(b"pHYs", &[&density[..], &density, &[IN_METRES]].concat()))?;
        }
        if let Some(scene) = self.subject.scene_text() {
            out.write_all(&with(b"tEXt", format!("{SCENE_LABEL}\0{scene}").as_bytes()))?;
        }
        out.write_all(&with(b"IDAT", &deflate::ZLIB_HEADER))?;
        let mut checksum = 1;
        pieces(&mut |piece| {
            let rows = PackedRows::in_piece(piece);
            checksum = rows.checksum_after(checksum);
            Ok(out.write_all(rows.chunk)?)
        })?;
        out.write_all(&with(b"IDAT", &end_of_stream(checksum)))?;
        Ok(out.write_all(&with(b"IEND", &[]))?)
    }
}

/// Each row with its filter byte: Sub, or Paeth where that leaves less. The first row of a band has no row above.
#[inline(always)]
fn filter(bytes: &[u8], row_len: usize, step: usize) -> Vec<u8> {
    let mut filtered = vec![0; bytes.len() + bytes.len() / row_len];
    let mut above = None;
    let mut other = vec![0; row_len];
    for (row, out) in bytes.chunks(row_len).zip(filtered.chunks_mut(row_len + 1)) {
        let (kind, out) = out.split_at_mut(1);
        kind[0] = SUB;
        out[..step].copy_from_slice(&row[..step]);
        for ((out, byte), left) in out[step..].iter_mut().zip(&row[step..]).zip(row) {
            *out = byte.wrapping_sub(*left);
        }
        // Where Sub leaves little, the rows' dither makes Paeth leave more.
        let left_by_sub = cost(out);
        if let Some(above) = above.filter(|_| left_by_sub > row_len as u32 / 2) {
            paeth(row, above, step, &mut other);
            if cost(&other) < left_by_sub {
                kind[0] = PAETH;
                out.copy_from_slice(&other);
            }
        }
        above = Some(row);
    }
    filtered
}

/// Roughly the bits that the residuals will take.
#[inline(always)]
fn cost(residuals: &[u8]) -> u32 {
    let of = |byte: u8| u16::from((byte as i8).unsigned_abs().min(6));
    residuals.chunks(8192).map(|part| u32::from(part.iter().map(|&byte| of(byte)).fold(0, u16::wrapping_add))).sum()
}

#[inline(always)]
fn paeth(row: &[u8], above: &[u8], step: usize, out: &mut [u8]) {
    for k in 0..step {
        out[k] = row[k].wrapping_sub(above[k]);
    }
    let neighbours = row.iter().zip(&above[step..]).zip(above);
    for ((out, byte), ((&left, &up), &corner)) in out[step..].iter_mut().zip(&row[step..]).zip(neighbours) {
        let to_left = up.abs_diff(corner);
        let to_up = left.abs_diff(corner);
        // |left + up − 2·corner|, except that where the two differences add, it only has to be the greatest.
        let to_corner = if (left < corner) == (up < corner) { u8::MAX } else { to_left.abs_diff(to_up) };
        let (nearer, distance) = if to_left <= to_up { (left, to_left) } else { (up, to_up) };
        *out = byte.wrapping_sub(if distance <= to_corner { nearer } else { corner });
    }
}
