//! A part of a frame on its way to the planes, and its colours as BT.709 Y′CbCr.

use fearless_simd::f32x8;
use fearless_simd::prelude::*;

use crate::video::frame::lanes::{StripColumn, load};

pub(super) const LUMA: [f32; 3] = [0.2126, 0.7152, 0.0722];

/// Some columns of a strip, and the strip's rows in each plane.
pub(super) struct PlaneStrip<'a> {
    pub columns: &'a mut [StripColumn],
    pub left: usize,
    pub row: usize,
    /// That of the frame.
    pub width: usize,
    pub planes: [&'a mut [u8]; 3],
}

/// sRGB's curve, 1.055·x^(1/2.4) − 0.055, as a polynomial in √x. It is within a tenth of a level of 8 bits.
#[inline(always)]
pub(super) fn encoded<S: Simd>(light: f32x8<S>) -> f32x8<S> {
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
pub(super) fn differences<S: Simd>(simd: S, column: &StripColumn) -> [f32x8<S>; 3] {
    let red = load(simd, &column[0]);
    let green = load(simd, &column[1]);
    let blue = load(simd, &column[2]);
    let luma = red.mul_add(LUMA[0], green.mul_add(LUMA[1], blue * LUMA[2]));
    [luma, blue - luma, red - luma]
}
