//! A keyframe that lies askew to the frame. It is scaled along its own axes to a grid, which is then interpolated.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x4, f32x8};

use super::lanes::{LANES, RowLanes, transposed};
use super::resample::{self, EvenPlaces, Filter, Kernel, Scaler, cubic};
use super::source::LightPatch;
use crate::number::Complex;

/// The grid's points across a pixel.
const DENSITY: f64 = 1.5;
/// Its points around the keyframe, for the interpolation.
const MARGIN: usize = 2;

/// Where pixels fall on a grid: the first, and the steps to the right and down.
#[derive(Clone, Copy)]
pub(super) struct GridPlacement {
    pub origin: Complex,
    pub right: Complex,
    pub down: Complex,
}

/// Red, green, blue, and a fourth channel that fills a vector.
type Texel = [f32; 4];

/// A part of the grid.
#[derive(Default)]
pub(super) struct GridPart {
    texels: Vec<Texel>,
    columns: Range<usize>,
    rows: Range<usize>,
}

pub(super) struct Turned {
    pub scaler: Scaler,
    placement: GridPlacement,
    /// The grid's last point that has neighbours enough.
    last: Complex,
    /// The frame's last pixel.
    corner: [usize; 2],
}

impl Turned {
    /// For a frame of `size`, placed so on a keyframe of so many `samples`.
    pub fn new(
        kernel: Kernel,
        GridPlacement { origin, right, down }: GridPlacement,
        size: [usize; 2],
        samples: [usize; 2],
    ) -> Self {
        let footprint = (right.re * down.im - right.im * down.re).abs().sqrt();
        let step = footprint / DENSITY;
        let counts = samples.map(|len| (len as f64 / step) as usize + 2 * MARGIN + 1);
        let filter = |axis: usize| {
            Filter::new(
                kernel,
                EvenPlaces { first: -step * MARGIN as f64, step, count: counts[axis] },
                footprint,
                samples[axis],
            )
        };
        let origin = origin / step + Complex::new(1.0, 1.0) * MARGIN as f64;
        Self {
            scaler: Scaler::new(filter(0), filter(1)),
            placement: GridPlacement { origin, right: right / step, down: down / step },
            last: Complex::new(counts[0] as f64 - 2.001, counts[1] as f64 - 2.001),
            corner: size.map(|len| len - 1),
        }
    }

    #[inline(always)]
    fn place(&self, column: usize, row: usize) -> Complex {
        let GridPlacement { origin, right, down } = self.placement;
        let at = origin
            + right * f64::from(column.min(self.corner[0]) as u32)
            + down * f64::from(row.min(self.corner[1]) as u32);
        let within = |at: f64, last: f64| {
            if at < 1.0 {
                1.0
            } else if at > last {
                last
            } else {
                at
            }
        };
        Complex::new(within(at.re, self.last.re), within(at.im, self.last.im))
    }

    /// The columns and the rows of the grid that these pixels need. They are whole pairs and whole strips.
    pub fn span(&self, columns: &Range<usize>, rows: &Range<usize>) -> [Range<usize>; 2] {
        let corners = [columns.start, columns.end - 1]
            .map(|column| [rows.start, rows.end - 1].map(|row| self.place(column, row)));
        let span = |part: fn(&Complex) -> f64, unit: usize| {
            let parts = || corners.as_flattened().iter().map(|corner| part(corner) as usize);
            let start = parts().min().unwrap_or(1) - 1;
            start..start + (parts().max().unwrap_or(1) + 3 - start).next_multiple_of(unit)
        };
        [span(|at| at.re, 2), span(|at| at.im, LANES)]
    }

    #[inline(always)]
    pub fn fill<S: Simd>(
        &self,
        simd: S,
        patch: &LightPatch,
        [columns, rows]: [Range<usize>; 2],
        scratch: &mut resample::ResamplingScratch,
        grid: &mut GridPart,
    ) {
        let width = columns.len();
        grid.texels.resize(grid.texels.len().max(width * rows.len()), [0.0; 4]);
        let zero = f32x8::splat(simd, 0.0);
        for (row, texels) in rows.clone().step_by(LANES).zip(grid.texels.chunks_mut(LANES * width)) {
            let mut left = [zero; 3];
            self.scaler.strip(
                simd,
                patch,
                (row, columns.clone()),
                scratch,
                #[inline(always)]
                |index, right| {
                    if index % 2 == 1 {
                        let pairs =
                            transposed(simd, [left[0], left[1], left[2], zero, right[0], right[1], right[2], zero]);
                        for (lane, pair) in pairs.iter().enumerate() {
                            pair.store_slice(texels[lane * width + index - 1..][..2].as_flattened_mut());
                        }
                    }
                    left = right;
                },
            );
        }
        grid.columns = columns;
        grid.rows = rows;
    }

    /// The pixels of one column of the strip that starts at `row`.
    #[inline(always)]
    pub fn interpolate<S: Simd>(&self, simd: S, grid: &GridPart, column: usize, row: usize) -> [f32x8<S>; 3] {
        let width = grid.columns.len();
        let mut corners = [0; LANES];
        let mut fractions: [RowLanes; 2] = Default::default();
        for lane in 0..LANES {
            let at = self.place(column, row + lane);
            let x = at.re.floor();
            let y = at.im.floor();
            corners[lane] =
                (y as u32 as usize - 1 - grid.rows.start) * width + x as u32 as usize - 1 - grid.columns.start;
            fractions[0][lane] = (at.re - x) as f32;
            fractions[1][lane] = (at.im - y) as f32;
        }
        let mut weights = [[RowLanes::default(); 4]; 2];
        for (axis, weights) in weights.iter_mut().enumerate() {
            for (tap, weights) in weights.iter_mut().enumerate() {
                for lane in 0..LANES {
                    weights[lane] = cubic(fractions[axis][lane] - (tap as f32 - 1.0));
                }
            }
        }
        let [across, down] = &weights;
        let mut pixels = [f32x8::splat(simd, 0.0); LANES];
        for (lane, pixel) in pixels.iter_mut().enumerate() {
            let mut sums = [f32x8::splat(simd, 0.0); 2];
            for (line, weights) in down.iter().enumerate() {
                let texels = grid.texels[corners[lane] + line * width..][..4].as_flattened();
                sums[0] = f32x8::from_slice(simd, &texels[..LANES]).mul_add(weights[lane], sums[0]);
                sums[1] = f32x8::from_slice(simd, &texels[LANES..]).mul_add(weights[lane], sums[1]);
            }
            let first = f32x4::splat(simd, across[0][lane]).combine(f32x4::splat(simd, across[1][lane]));
            let second = f32x4::splat(simd, across[2][lane]).combine(f32x4::splat(simd, across[3][lane]));
            *pixel = sums[0].mul_add(first, sums[1] * second);
        }
        // Each pixel is still in two halves.
        let halves = transposed(simd, pixels);
        [halves[0] + halves[4], halves[1] + halves[5], halves[2] + halves[6]]
    }
}
