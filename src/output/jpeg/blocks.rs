//! From pixels to quantized blocks. No product and sum are fused, so every processor gives the same bytes.

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i32x8};

use super::scan::{QuantizedBlock, Scan};
use crate::system::simd::{Task, with_simd};

/// In pixels.
pub(super) const SIDE: usize = 8;
/// So many columns are converted at a time, which keeps them in the first cache.
const COLUMNS: usize = 32 * SIDE;
/// A sum with 1.5·2²³ is rounded to a whole number, which its lowest bits then hold.
const ROUNDER: f32 = 12_582_912.0;

/// Y, Cb and Cr of one row of pixels, each about zero.
type Row = [[f32; COLUMNS]; 3];
type Square = [[f32; SIDE]; SIDE];

/// Adds the blocks of some rows of `pixels` to `scan`. Beyond the picture, its last row and column are repeated.
pub(super) struct Transform<'a> {
    pub pixels: &'a [[u8; 3]],
    pub width: usize,
    pub quantizers: [[u8; 64]; 2],
    pub scan: &'a mut Scan,
}

/// Wave number `wave` of the cosine transform, at `place`.
fn cosine(wave: usize, place: usize) -> f32 {
    let gain = if wave == 0 { 0.125f64.sqrt() } else { 0.5 };
    (gain * (std::f64::consts::PI * (wave * (2 * place + 1)) as f64 / 16.0).cos()) as f32
}

#[inline(always)]
fn convert(pixels: &[[u8; 3]], row: &mut Row) {
    let [lumas, blues, reds] = row;
    for (((pixel, luma), blue_part), red_part) in pixels.iter().zip(lumas).zip(blues).zip(reds) {
        let [red, green, blue] = [f32::from(pixel[0]), f32::from(pixel[1]), f32::from(pixel[2])];
        let grey = 0.299 * red + 0.587 * green + 0.114 * blue;
        *luma = grey - 128.0;
        *blue_part = (blue - grey) * (1.0 / 1.772);
        *red_part = (red - grey) * (1.0 / 1.402);
    }
    for part in row {
        let last = part[pixels.len() - 1];
        part[pixels.len()..pixels.len().next_multiple_of(SIDE)].fill(last);
    }
}

/// The sum of `rows`, each times its weight.
#[inline(always)]
fn combined<S: Simd>(rows: &[f32x8<S>; SIDE], weights: &[f32; SIDE]) -> f32x8<S> {
    let mut sum = rows[0] * weights[0];
    for k in 1..SIDE {
        sum += rows[k] * weights[k];
    }
    sum
}

impl Task for Transform<'_> {
    type Output = ();

    /// With C the matrix of cosines, a block B becomes C·B·Cᵀ.
    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) {
        let Self { pixels, width, quantizers, scan } = self;
        let cosines: Square = std::array::from_fn(|wave| std::array::from_fn(|place| cosine(wave, place)));
        let transposed: [f32x8<S>; SIDE] =
            std::array::from_fn(|place| f32x8::from_slice(simd, &cosines.map(|wave| wave[place])));
        let scales = quantizers.map(|set| set.map(|quantizer| 1.0 / f32::from(quantizer)));
        let mut rows = vec![[[0.0; COLUMNS]; 3]; SIDE];
        let mut block = QuantizedBlock { coefficients: [0; 64], nonzero: [0; SIDE] };
        let corners =
            pixels.chunks(SIDE * width).flat_map(|pixels| (0..width).step_by(COLUMNS).map(move |left| (pixels, left)));
        with_simd!(simd, {
            for (pixels, left) in corners {
                let columns = COLUMNS.min(width - left);
                for (y, row) in rows.iter_mut().enumerate() {
                    convert(&pixels[(y * width).min(pixels.len() - width) + left..][..columns], row);
                }
                for x in (0..columns).step_by(SIDE) {
                    for component in 0..3 {
                        let mut halfway = transposed;
                        for (out, row) in halfway.iter_mut().zip(&rows[..SIDE]) {
                            *out = combined(&transposed, &row[component][x..][..SIDE].as_chunks().0[0]);
                        }
                        for (wave, weights) in cosines.iter().enumerate() {
                            let scale = f32x8::from_slice(simd, &scales[component.min(1)][SIDE * wave..][..SIDE]);
                            let rounded: i32x8<S> = (combined(&halfway, weights) * scale + ROUNDER).bitcast();
                            let whole = rounded - ROUNDER.to_bits() as i32;
                            whole.store_slice(&mut block.coefficients[SIDE * wave..][..SIDE]);
                            block.nonzero[wave] = !whole.simd_eq(0).to_bitmask() as u8;
                        }
                        scan.add(component, &block);
                    }
                }
            }
        });
    }
}
