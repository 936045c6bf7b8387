//! `trap` with a picture: its copies lie over the colouring by count.

use crate::kernel::Hit;
use crate::palette::{Picture, Pixel};
use crate::shade::fast::nearest_level;
use crate::shade::style::Style;

pub(super) const STYLE: Style = Style { is_symmetric: false, ..Style::PLAIN };

/// The colour at a `hit`, from 0 to 1 and times its opacity, and then that opacity. It is interpolated between four pixels.
#[inline(always)]
fn color_at(picture: &Picture, hit: Hit) -> [f32; 4] {
    let between = |share: f32, len: usize| {
        let place = (share * len as f32 - 0.5).clamp(0.0, (len - 1) as f32);
        [(place as usize, 1.0 - place.fract()), ((place as usize + 1).min(len - 1), place.fract())]
    };
    let mut sum = [0.0; 4];
    for (row, row_weight) in between(hit.down, picture.height) {
        for (column, column_weight) in between(hit.across, picture.width) {
            let [red, green, blue, alpha] =
                picture.pixels[row * picture.width + column].map(|byte| f32::from(byte) / 255.0);
            let weight = row_weight * column_weight * alpha * hit.strength;
            sum = [sum[0] + red * weight, sum[1] + green * weight, sum[2] + blue * weight, sum[3] + weight];
        }
    }
    sum
}

/// Lays `picture` over `pixels` at their packed `hits`. Without `opacities` they are opaque.
pub(in crate::shade) fn draw(picture: &Picture, hits: &[f64], pixels: &mut [Pixel], opacities: &mut [f32]) {
    const FULL: f32 = u16::MAX as f32;
    for (at, (pixel, &hit)) in pixels.iter_mut().zip(hits).enumerate() {
        let hit = Hit::unpacked(hit as u32);
        if hit.strength > 0.0 {
            let color = color_at(picture, hit);
            let under = opacities.get(at).unwrap_or(&1.0) * (1.0 - color[3]);
            let both = (color[3] + under).max(1e-6);
            *pixel =
                [0, 1, 2].map(|k| nearest_level(((color[k] * FULL + f32::from(pixel[k]) * under) / both).min(FULL)));
            opacities.get_mut(at).into_iter().for_each(|opacity| *opacity = both);
        }
    }
}
