//! Y4M: frames as BT.709 Y′CbCr, 4:2:0, in the limited range that players expect.

use std::io::{self, Read};

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, u32x8};
use rayon::prelude::*;

use super::frame::lanes::{Column, LANES, load, transposed};
use super::frame::{BLOCK_HEIGHT, BLOCK_WIDTH, Channels, Frame};
use crate::output::dither_threshold;
use crate::system::simd::{Isa, Task, with_simd};

pub(super) const MARKER: &[u8] = b"FRAME\n";
const LUMA: [f32; 3] = [0.2126, 0.7152, 0.0722];

/// Frames a second as a fraction.
pub(super) fn rate(fps: f64) -> (u64, u64) {
    let broadcast = (fps * 1.001).round();
    match () {
        () if fps.fract() == 0.0 => (fps as u64, 1),
        () if (broadcast / 1.001 - fps).abs() < 0.004 => (broadcast as u64 * 1000, 1001),
        () => ((fps * 1000.0).round() as u64, 1000),
    }
}

pub(super) fn header(width: u32, height: u32, fps: f64) -> String {
    let (frames, seconds) = rate(fps);
    format!("YUV4MPEG2 W{width} H{height} F{frames}:{seconds} Ip A1:1 C420jpeg XCOLORRANGE=LIMITED\n")
}

/// The bytes of a frame after its marker: the luma, and two planes of half the width and height.
pub(super) fn planes_len(width: usize, height: usize) -> usize {
    width * height + 2 * width.div_ceil(2) * height.div_ceil(2)
}

/// How many whole frames a run of them starts with. The limited range has no zeros, so a zero is damage.
pub(super) fn count_frames(width: u32, height: u32, mut frames: impl Read) -> u64 {
    let mut frame = vec![0; MARKER.len() + planes_len(width as usize, height as usize)];
    let mut is_whole = || -> io::Result<bool> {
        frames.read_exact(&mut frame)?;
        Ok(frame.starts_with(MARKER) && !frame.contains(&0))
    };
    (0..).take_while(|_| is_whole().unwrap_or(false)).count() as u64
}

/// Each row of blocks is drawn in all the `frames` in turn, while its part of the keyframes is in the cache.
pub(super) fn frames(frames: &[Frame], spare: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    let Frame { width, height, .. } = frames[0];
    let mut encoded = spare;
    encoded.resize_with(frames.len(), || vec![0; MARKER.len() + planes_len(width, height)]);
    let mut block_rows: Vec<Vec<[&mut [u8]; 3]>> = (0..height.div_ceil(BLOCK_HEIGHT)).map(|_| vec![]).collect();
    for bytes in &mut encoded {
        let (marker, planes) = bytes.split_at_mut(MARKER.len());
        marker.copy_from_slice(MARKER);
        block_rows
            .iter_mut()
            .zip(in_rows(planes_of(planes, width * height), width, BLOCK_HEIGHT))
            .for_each(|(all, planes)| all.push(planes));
    }
    block_rows.into_par_iter().enumerate().with_max_len(1).for_each(|(index, all)| {
        for (frame, mut planes) in frames.iter().zip(all) {
            frame.draw(Channels::Light, index, |block, canvas| {
                let strips = canvas.chunks_mut(BLOCK_WIDTH).zip(in_rows(
                    planes.each_mut().map(|plane| &mut **plane),
                    width,
                    LANES,
                ));
                for ((columns, planes), row) in strips.zip(block.rows.clone().step_by(LANES)) {
                    let columns = &mut columns[..block.columns.len().next_multiple_of(RUN)];
                    Isa::preferred().run(Strip { columns, left: block.columns.start, row, width, planes });
                }
            });
        }
    });
    encoded
}

fn planes_of(bytes: &mut [u8], pixels: usize) -> [&mut [u8]; 3] {
    let (lumas, chromas) = bytes.split_at_mut(pixels);
    let (blues, reds) = chromas.split_at_mut(chromas.len() / 2);
    [lumas, blues, reds]
}

/// The three planes, in parts of an even number of `rows`.
fn in_rows([lumas, blues, reds]: [&mut [u8]; 3], width: usize, rows: usize) -> impl Iterator<Item = [&mut [u8]; 3]> {
    let chroma_len = width.div_ceil(2) * rows / 2;
    let parts = lumas.chunks_mut(width * rows).zip(blues.chunks_mut(chroma_len)).zip(reds.chunks_mut(chroma_len));
    parts.map(|((lumas, blues), reds)| [lumas, blues, reds])
}

/// The columns that are converted together: their chroma is one square of bytes in fours.
const RUN: usize = 2 * 4 * LANES;

/// Some columns of a strip, and the strip's rows in each plane.
struct Strip<'a> {
    columns: &'a mut [Column],
    left: usize,
    row: usize,
    width: usize,
    planes: [&'a mut [u8]; 3],
}

impl Task for Strip<'_> {
    type Output = ();

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) {
        with_simd!(simd, self.convert(simd));
    }
}

impl Strip<'_> {
    #[inline(always)]
    fn convert<S: Simd>(self, simd: S) {
        let Self { columns, left, row, width, planes: [lumas, blues, reds] } = self;
        let half = width.div_ceil(2);
        let nudge = |row: usize| f32::from(dither_threshold(row as u32)) / 256.0 - 0.5;
        let luma_floor = f32x8::from_fn(simd, |lane| 16.0 + nudge(lane));
        // The lanes of chroma are four rows of blue, and four of red. Each is the sum of four pixels.
        let chroma_middle = f32x8::from_fn(simd, |lane| 128.0 + nudge(row / 2 + lane % 4));
        let chroma_scale = f32x8::from_fn(simd, |lane| 112.0 / 4.0 / (1.0 - if lane < 4 { LUMA[2] } else { LUMA[0] }));
        for (run, left) in columns.as_chunks_mut::<RUN>().0.iter_mut().zip((left..).step_by(RUN)) {
            // In a pass of its own, whose short chains the processor overlaps.
            for lanes in run.as_flattened_mut() {
                encoded(load(simd, lanes)).store_array(lanes);
            }
            let zero = u32x8::splat(simd, 0);
            let mut luma_words = [zero; 2 * LANES];
            let mut chroma_words = [zero; LANES];
            // Four pairs of columns make one word of chroma, and two of luma.
            for (index, pairs) in run.as_chunks::<2>().0.as_chunks::<4>().0.iter().enumerate() {
                let mut luma_word = zero;
                let mut chroma_word = zero;
                for (number, pair) in pairs.iter().enumerate() {
                    let first = differences(simd, &pair[0]);
                    let second = differences(simd, &pair[1]);
                    luma_word = pushed(luma_word, first[0].mul_add(219.0, luma_floor));
                    luma_word = pushed(luma_word, second[0].mul_add(219.0, luma_floor));
                    luma_words[2 * index + number / 2] = luma_word;
                    let sums = sums_of_pairs(first[1] + second[1]).combine(sums_of_pairs(first[2] + second[2]));
                    chroma_word = pushed(chroma_word, sums.mul_add(chroma_scale, chroma_middle));
                }
                chroma_words[index] = chroma_word;
            }
            for (words, left) in luma_words.as_chunks().0.iter().zip((left..).step_by(RUN / 2)) {
                store(&rows_of(simd, words), lumas, width, left);
            }
            let chromas = rows_of(simd, &chroma_words);
            store(&chromas[..4], blues, half, left / 2);
            store(&chromas[4..], reds, half, left / 2);
        }
    }
}

/// sRGB's curve, 1.055·x^(1/2.4) − 0.055, as a polynomial in √x. It is within a tenth of a level of 8 bits.
#[inline(always)]
fn encoded<S: Simd>(light: f32x8<S>) -> f32x8<S> {
    const TERMS: [f32; 6] = [-0.040_111_29, 1.517_976, -1.402_857, 2.031_819, -1.623_877_7, 0.517_374_2];
    let light = light.max(0.0).min(1.0);
    let root = light.sqrt();
    // Its even and its odd terms are each a polynomial in x, so little waits for the root.
    let even = light.mul_add(TERMS[4], TERMS[2]).mul_add(light, TERMS[0]);
    let odd = light.mul_add(TERMS[5], TERMS[3]).mul_add(light, TERMS[1]);
    let curved = odd.mul_add(root, even);
    light.simd_le(0.003_130_8).select(light * 12.92, curved)
}

/// Y′, B′ − Y′ and R′ − Y′, of a column that is encoded.
#[inline(always)]
fn differences<S: Simd>(simd: S, column: &Column) -> [f32x8<S>; 3] {
    let red = load(simd, &column[0]);
    let green = load(simd, &column[1]);
    let blue = load(simd, &column[2]);
    let luma = red.mul_add(LUMA[0], green.mul_add(LUMA[1], blue * LUMA[2]));
    [luma, blue - luma, red - luma]
}

#[inline(always)]
fn sums_of_pairs<S: Simd>(lanes: f32x8<S>) -> f32x4<S> {
    let (first, second) = lanes.split();
    first.unzip_low(second) + first.unzip_high(second)
}

/// `word`, with its bytes moved down, and the nearest byte to `value` on top. Adding 2²³ leaves that in the low bits.
#[inline(always)]
fn pushed<S: Simd>(word: u32x8<S>, value: f32x8<S>) -> u32x8<S> {
    const SHIFTER: f32 = (1 << 23) as f32;
    (word >> 8) | ((value + SHIFTER).to_bits() << 24)
}

/// The rows of a square whose columns are words of four bytes.
#[inline(always)]
fn rows_of<S: Simd>(simd: S, words: &[u32x8<S>; LANES]) -> [[u8; 4 * LANES]; LANES] {
    let mut columns = [f32x8::splat(simd, 0.0); LANES];
    (0..LANES).for_each(|index| columns[index] = words[index].bitcast());
    let mut rows = [[0; 4 * LANES]; LANES];
    for (bytes, row) in rows.iter_mut().zip(&transposed(simd, columns)) {
        for (bytes, word) in bytes.as_chunks_mut().0.iter_mut().zip(row.to_bits().as_array()) {
            *bytes = word.to_le_bytes();
        }
    }
    rows
}

/// Copies as much of `rows` as fits into a `plane` of this `width`, from column `left` on.
#[inline(always)]
fn store(rows: &[[u8; 4 * LANES]], plane: &mut [u8], width: usize, left: usize) {
    for (bytes, row) in rows.iter().zip(plane.chunks_mut(width)) {
        let room = row.get_mut(left..).unwrap_or_default();
        match room.first_chunk_mut() {
            Some(whole) => *whole = *bytes,
            None => room.copy_from_slice(&bytes[..room.len()]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::palette::level_to_light;

    /// The three planes' bytes for a strip of one colour, which is three pixels wide.
    fn converted(isa: Isa, color: [u16; 3]) -> [Vec<u8>; 3] {
        let mut columns = [color.map(|level| [level_to_light(level); LANES]); RUN];
        let mut planes = [vec![0; 3 * LANES], vec![0; LANES], vec![0; LANES]];
        isa.run(Strip {
            columns: &mut columns,
            left: 0,
            row: 0,
            width: 3,
            planes: planes.each_mut().map(|plane| &mut plane[..]),
        });
        planes
    }

    #[test]
    fn colours_have_the_values_of_bt_709() {
        for isa in Isa::available() {
            for (plane, wanted) in converted(isa, [65535, 0, 0]).iter().zip([63, 102, 240]) {
                assert!(plane.iter().all(|byte| byte.abs_diff(wanted) <= 1), "{plane:?}");
            }
            for level in (0..=u16::MAX).step_by(85) {
                let [lumas, ..] = converted(isa, [level; 3]);
                let mean = lumas.iter().map(|&byte| f64::from(byte)).sum::<f64>() / lumas.len() as f64;
                assert!((mean - 16.0 - 219.0 * f64::from(level) / 65535.0).abs() < 0.2, "{level}: {mean}");
            }
        }
        assert_eq!((rate(29.97), rate(12.5)), ((30_000, 1001), (12_500, 1000)));
    }
}
