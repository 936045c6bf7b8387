//! A strip in eight bits, dithered by rows.

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8, u32x8};

use super::strip::{LUMA, PlaneStrip, differences, encoded};
use crate::output::dither_threshold;
use crate::video::frame::lanes::{LANES, load, transposed};

/// The columns that are converted together: their chroma is one square of bytes in fours.
pub(super) const RUN: usize = 2 * 4 * LANES;

impl PlaneStrip<'_> {
    #[inline(always)]
    pub(super) fn write_eight_bits<S: Simd>(self, simd: S) {
        let Self { columns, left, row, width, planes: [lumas, blues, reds], .. } = self;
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
