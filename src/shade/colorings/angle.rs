//! `angle`: by the count, and the direction in which an orbit escapes.

use crate::kernel::{Channel, Channels};
use crate::palette::Pixel;
use crate::shade::fast::{fraction, nearest_level};
use crate::shade::style::{Placing, Style};
use crate::system::simd::widened;

pub(super) const STYLE: Style = Style {
    channels: Channels::COUNTS.with(Channel::Angle),
    is_symmetric: false,
    place,
    retouch: Some(draw_field_lines),
    ..Style::PLAIN
};

/// *Binary decomposition*: orbits that escape below the real axis are a little further along the palette.
fn place(placing: &Placing, turns: &mut [f64]) {
    const STEP: f64 = 0.05;
    placing.by_smooth_count(turns);
    for (turns, &angle) in turns.iter_mut().zip(placing.chunk.texture) {
        *turns += if angle > 0.5 { STEP } else { 0.0 };
    }
}

/// *Field lines*: the curves along which orbits escape on the real axis are darkened.
fn draw_field_lines(angles: &[f64], pixels: &mut [Pixel]) {
    const DARKEST: f32 = 0.5;
    widened(
        #[inline(always)]
        || {
            for (pixel, angle) in pixels.iter_mut().zip(angles) {
                let across = fraction(2.0 * angle) as f32;
                let gain = DARKEST + (1.0 - DARKEST) * (4.0 * across * (1.0 - across)).sqrt().sqrt();
                *pixel = pixel.map(|level| nearest_level(f32::from(level) * gain));
            }
        },
    );
}
