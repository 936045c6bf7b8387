//! The `distance` colouring: colour by the distance to the set, and every filament drawn as a line of one width.

use super::{Gauge, ln};
use crate::palette::Light;

/// Turns of the palette for each halving of the distance.
const TURNS_AN_OCTAVE: f64 = 1.0 / 22.0;

/// In pixels. Lines keep their share of a large picture, and do not vanish from a small one.
pub(super) fn line_width(gauge: &Gauge) -> f64 {
    (gauge.height / 1080.0).max(gauge.hairline)
}

/// The palette starts half a picture's height away from the set.
#[inline(always)]
pub(super) fn turns([xs, ys]: [&[f64]; 2], gauge: &Gauge, turns: &mut [f64]) {
    let (start, nearest) = ((gauge.height / 2.0).log2() - gauge.octaves, (line_width(gauge) / 8.0).powi(2));
    for ((turns, x), y) in turns.iter_mut().zip(xs).zip(ys) {
        let octaves = ln((x * x + y * y).min(1e300) + nearest) * (0.5 * std::f64::consts::LOG2_E);
        *turns = (start - octaves) * TURNS_AN_OCTAVE;
    }
}

/// Blends toward `ink` within a line's width of the set; `lines` is the distance in such widths.
#[inline(always)]
pub(super) fn draw_line(light: Light, ink: Light, lines: f32) -> Light {
    let t = (lines * 1.6).min(1.0);
    let clear = t * t * (3.0 - 2.0 * t);
    [0, 1, 2].map(|k| ink[k] + (light[k] - ink[k]) * clear)
}
