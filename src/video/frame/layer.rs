//! One keyframe as it lies on one frame.

use std::ops::Range;

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use super::lanes::{LANES, StripColumn, load};
use super::resample::{self, EvenPlaces, Filter, Kernel, Scaler};
use super::source::{DrawnPlanes, KeySource};
use super::turned::{GridPart, GridPlacement, Turned};
use super::{BLOCK_WIDTH, FrameBlock};
use crate::number::Complex;
use crate::palette::Pixel;
use crate::video::path::{Leg, Pose, smoothstep};

/// How much of the inner keyframe each pixel has: the product of a value for its column and one for its row.
#[derive(Clone)]
pub(super) struct InnerShare {
    by_column: Vec<f32>,
    by_row: Vec<f32>,
}

impl InnerShare {
    /// For an inner keyframe whose place is `inner`, and which has faded in so far.
    pub fn new(leg: &Leg, side: usize, frame: &Pose, inner: &Pose, fade: f64) -> Self {
        /// The width of the soft edge, as a share of half the frame. It narrows as it nears the frame's own edge, and is gone
        /// when it gets there.
        const SOFTNESS: f64 = 0.12;
        let viewport = leg.viewport(side, frame);
        let (x, y) = viewport.to_picture((leg.offset(frame, inner) / viewport.spacing).to_complex());
        let half = (frame.zoom / inner.zoom).to_f64();
        let feather = |len: u32, middle: f64, gain: f64| {
            let middle = 2.0 * middle / f64::from(len);
            let weight = |pixel: u32| {
                let at = f64::from(2 * pixel.min(len - 1) + 1) / f64::from(len) - 1.0;
                let toward = |sign: f64| {
                    let edge = half + sign * middle;
                    smoothstep((edge - sign * at) / (1.0 - edge).clamp(1e-9, SOFTNESS))
                };
                (toward(-1.0) * toward(1.0) * gain) as f32
            };
            (0..len + LANES as u32).map(weight).collect()
        };
        Self { by_column: feather(viewport.width, x, 1.0), by_row: feather(viewport.height, y, fade) }
    }

    /// The least part of `block` outside of which it has the value `known`, which is 0 or 1.
    fn other_than(&self, known: f32, block: &FrameBlock) -> Option<FrameBlock> {
        let span = |values: &[f32], range: &Range<usize>| {
            let differs = |at: &usize| values[*at] != known;
            Some(range.clone().find(differs)?..range.clone().rfind(differs)? + 1)
        };
        let (columns, rows) = match (span(&self.by_column, &block.columns), span(&self.by_row, &block.rows)) {
            (Some(columns), Some(rows)) if known == 0.0 => (columns, rows),
            (None, None) => return None,
            _ if known == 0.0 => return None,
            (Some(columns), None) => (columns, block.rows.clone()),
            (None, Some(rows)) => (block.columns.clone(), rows),
            (Some(_), Some(_)) => return Some(block.clone()),
        };
        Some(FrameBlock { columns, rows: rows.start / LANES * LANES..rows.end.next_multiple_of(LANES) })
    }
}

enum Mapping {
    Upright(Scaler),
    Turned(Turned),
}

pub(super) struct KeyLayer<'a> {
    source: KeySource<'a>,
    mapping: Mapping,
    mask: InnerShare,
    /// Its weight where the mask is 0, and where it is 1.
    weights: [f32; 2],
}

#[derive(Default)]
pub(super) struct LayerScratch {
    painted: Vec<Pixel>,
    strip: resample::ResamplingScratch,
    grid: GridPart,
}

impl<'a> KeyLayer<'a> {
    pub fn new(
        source: KeySource<'a>,
        kernel: Kernel,
        leg: &Leg,
        pose: &Pose,
        mask: InnerShare,
        weights: [f64; 2],
    ) -> Self {
        let extent = &source.key.extent;
        let frame = leg.viewport(source.key.id.side, pose);
        let key = extent.view.viewport();
        let on_key = |offset: Complex| {
            let (x, y) = key.to_picture(offset);
            Complex::new(x, y)
        };
        let ratio = (frame.spacing / key.spacing).to_f64();
        let first_pixel =
            leg.offset(&extent.pose, pose) + extent.shift * Complex::from(-1.0) + frame.offset_at(0.5, 0.5);
        let samples = [key.width as usize, key.height as usize];
        let middle = Complex::new(samples[0] as f64 - 1.0, samples[1] as f64 - 1.0) / 2.0;
        let origin = middle + on_key((first_pixel / key.spacing).to_complex());
        let right = on_key(frame.right * ratio);
        let down = on_key(frame.down * ratio);
        let size = [frame.width as usize, frame.height as usize];
        let mapping = if pose.shape == extent.pose.shape {
            let filter = |axis: usize, first, step| {
                Filter::new(kernel, EvenPlaces { first, step, count: size[axis] }, step, samples[axis])
            };
            Mapping::Upright(Scaler::new(filter(0, origin.re, right.re), filter(1, origin.im, down.im)))
        } else {
            Mapping::Turned(Turned::new(kernel, GridPlacement { origin, right, down }, size, samples))
        };
        Self { source, mapping, mask, weights: weights.map(|weight| (weight / resample::WHITE) as f32) }
    }

    /// Adds it to the `canvas` of `block`.
    #[inline(always)]
    pub fn draw<S: Simd>(
        &self,
        simd: S,
        channels: DrawnPlanes,
        block: &FrameBlock,
        canvas: &mut [StripColumn],
        scratch: &mut LayerScratch,
    ) {
        /// A turned part is about square, so that the grid around it has little to spare.
        const TURNED_WIDTH: usize = 64;
        let unseen = if self.weights[0] == 0.0 { 0.0 } else { 1.0 };
        let Some(FrameBlock { columns, rows }) = self.mask.other_than(unseen, block) else { return };
        let start_of =
            |row: usize, column: usize| (row - block.rows.start) / LANES * BLOCK_WIDTH + column - block.columns.start;
        match &self.mapping {
            Mapping::Upright(scaler) => {
                let patch = self.source.patch(
                    channels,
                    scaler.across.span(&columns),
                    scaler.down.span(&rows),
                    &mut scratch.painted,
                );
                for row in rows.step_by(LANES) {
                    let out = &mut canvas[start_of(row, columns.start)..][..columns.len()];
                    let across = &self.mask.by_column[columns.clone()];
                    let slope = self.slope(simd, row);
                    scaler.strip(
                        simd,
                        &patch,
                        (row, columns.clone()),
                        &mut scratch.strip,
                        #[inline(always)]
                        |index, light| add(light, slope.mul_add(across[index], self.weights[0]), &mut out[index]),
                    );
                }
            }
            Mapping::Turned(turned) => {
                for left in columns.clone().step_by(TURNED_WIDTH) {
                    let columns = left..columns.end.min(left + TURNED_WIDTH);
                    let span = turned.span(&columns, &rows);
                    let Scaler { across, down, .. } = &turned.scaler;
                    let patch =
                        self.source.patch(channels, across.span(&span[0]), down.span(&span[1]), &mut scratch.painted);
                    turned.fill(simd, &patch, span, &mut scratch.strip, &mut scratch.grid);
                    for row in rows.clone().step_by(LANES) {
                        let slope = self.slope(simd, row);
                        for column in columns.clone() {
                            let weight = slope.mul_add(self.mask.by_column[column], self.weights[0]);
                            add(
                                turned.interpolate(simd, &scratch.grid, column, row),
                                weight,
                                &mut canvas[start_of(row, column)],
                            );
                        }
                    }
                }
            }
        }
    }

    /// How the weights of a strip's rows grow with the mask's value for a column.
    #[inline(always)]
    fn slope<S: Simd>(&self, simd: S, row: usize) -> f32x8<S> {
        f32x8::from_slice(simd, &self.mask.by_row[row..][..LANES]) * (self.weights[1] - self.weights[0])
    }
}

#[inline(always)]
fn add<S: Simd>(light: [f32x8<S>; 3], weight: f32x8<S>, out: &mut StripColumn) {
    for (channel, out) in out.iter_mut().enumerate() {
        let light = light[channel];
        light.mul_add(weight, load(light.simd, out)).store_array(out);
    }
}
