//! A strip in ten bits, each sample in two bytes with the low one first. Those are fine enough to need no dither.

use fearless_simd::prelude::*;

use super::strip::{LUMA, PlaneStrip, differences, encoded};
use crate::video::frame::lanes::{LANES, RowLanes, load};

/// Black and the middle of chroma, with a half for rounding; and the ranges of luma and of chroma.
const BLACK: f32 = 64.5;
const NEUTRAL: f32 = 512.5;
const LUMA_RANGE: f32 = 876.0;
const CHROMA_RANGE: f32 = 896.0;

/// Writes `levels` down one `column` of a `plane` of this `width`, as far as that goes.
#[inline(always)]
fn store(levels: impl Iterator<Item = f32>, plane: &mut [u8], width: usize, column: usize) {
    for (level, row) in levels.zip(plane.as_chunks_mut::<2>().0.chunks_mut(width)) {
        if let Some(sample) = row.get_mut(column) {
            *sample = (level as u16).to_le_bytes();
        }
    }
}

impl PlaneStrip<'_> {
    /// A sample of chroma is the mean of two columns, and of so many `rows`.
    #[inline(always)]
    pub(super) fn write_ten_bits<S: Simd>(self, simd: S, rows: usize) {
        let Self { columns, left, width, planes: [lumas, blues, reds], .. } = self;
        let scale = |weight: f32| CHROMA_RANGE / (2.0 * (1.0 - weight)) / (2 * rows) as f32;
        for (pair, column) in columns.as_chunks_mut::<2>().0.iter_mut().zip((left..width).step_by(2)) {
            for lanes in pair.as_flattened_mut() {
                encoded(load(simd, lanes)).store_array(lanes);
            }
            let first = differences(simd, &pair[0]);
            let second = differences(simd, &pair[1]);
            store(first[0].mul_add(LUMA_RANGE, BLACK).to_array().into_iter(), lumas, width, column);
            store(second[0].mul_add(LUMA_RANGE, BLACK).to_array().into_iter(), lumas, width, column + 1);
            for (part, weight, plane) in [(1, LUMA[2], &mut *blues), (2, LUMA[0], &mut *reds)] {
                let sums: RowLanes = ((first[part] + second[part]) * scale(weight)).to_array();
                let levels = (0..LANES).step_by(rows).map(|top| NEUTRAL + sums[top..top + rows].iter().sum::<f32>());
                store(levels, plane, width.div_ceil(2), column / 2);
            }
        }
    }
}
