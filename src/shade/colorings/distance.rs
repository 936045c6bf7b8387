//! `distance`: by the distance to the set, with every filament drawn as a line of one width.

use std::f64::consts::LOG2_E;

use crate::kernel::Channels;
use crate::shade::distance::polar;
use crate::shade::fast::{fading, ln};
use crate::shade::pixel_scale::PixelScale;
use crate::shade::style::{Placing, Style};
use crate::system::simd::widened;

/// Turns of the palette for each halving of the distance.
const TURNS_AN_OCTAVE: f64 = 1.0 / 14.0;

pub(super) const STYLE: Style =
    Style { channels: Channels::DISTANCE, turns_an_octave: TURNS_AN_OCTAVE, place, ink: Some(ink), ..Style::PLAIN };

/// The palette starts a picture's height away from the set.
fn place(Placing { chunk, pixel_scale, .. }: &Placing, turns: &mut [f64]) {
    let [xs, ys] = chunk.distance;
    let start = pixel_scale.height.log2() - pixel_scale.octaves;
    let nearest = (pixel_scale.line_width() / 8.0).powi(2);
    widened(
        #[inline(always)]
        || {
            for ((turns, x), y) in turns.iter_mut().zip(xs).zip(ys) {
                let octaves = ln((x * x + y * y).min(1e300) + nearest) * (0.5 * LOG2_E);
                *turns = (start - octaves) * TURNS_AN_OCTAVE;
            }
        },
    );
}

fn ink([xs, ys]: [&[f64]; 2], pixel_scale: &PixelScale, covers: &mut [f32]) {
    /// The line has faded out at 1/1.6 of its width from the set.
    const SHARPNESS: f32 = 1.6;
    let per_line = (1.0 / pixel_scale.line_width()) as f32;
    widened(
        #[inline(always)]
        || {
            for ((cover, x), y) in covers.iter_mut().zip(xs).zip(ys) {
                let (_, length) = polar(*x, *y);
                *cover = fading(length * per_line * SHARPNESS);
            }
        },
    );
}
