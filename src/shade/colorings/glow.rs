//! `glow`: by the distance from the set, over the range that it has in this view. So a dense view has as much light and shade as a sparse
//! one. Far is the start of the palette, and near is its middle.

use std::f64::consts::LOG2_E;

use crate::kernel::Channels;
use crate::scene::Tone;
use crate::shade::fast::ln;
use crate::shade::pixel_scale::PixelScale;
use crate::shade::style::{Placing, Style};
use crate::system::simd::widened;

pub(super) const STYLE: Style = Style { channels: Channels::DISTANCE, place, ..Style::PLAIN };

fn place(Placing { chunk, tone, pixel_scale, .. }: &Placing, turns: &mut [f64]) {
    let [xs, ys] = chunk.distance;
    let glow = Glow::new(tone, pixel_scale);
    widened(
        #[inline(always)]
        || {
            for ((turns, x), y) in turns.iter_mut().zip(xs).zip(ys) {
                *turns = 0.5 * f64::from(glow.at(*x, *y));
            }
        },
    );
}

#[derive(Clone, Copy)]
pub(in crate::shade) struct Glow {
    /// log₂ of the distance in pixels that is halfway from far to near, and one over the doublings between those.
    middle: f64,
    per_doubling: f64,
}

impl Glow {
    pub fn new(tone: &Tone, pixel_scale: &PixelScale) -> Self {
        /// From a line's width to half the picture.
        const UNFITTED: [f64; 2] = [-10.0, -1.0];
        let [near, far] = tone.distances.unwrap_or(UNFITTED);
        Self { middle: near.midpoint(far) + pixel_scale.height.log2(), per_doubling: 1.0 / (far - near) }
    }

    /// From 0 far away to 1 on the set, for a distance in pixels. Both ends are soft.
    #[inline(always)]
    pub fn at(self, x: f64, y: f64) -> f32 {
        const SOFTNESS: f32 = 0.1;
        let doublings = ln((x * x + y * y).clamp(1e-300, 1e300)) * (0.5 * LOG2_E);
        let nearness = ((self.middle - doublings) * self.per_doubling) as f32;
        0.5 + 0.5 * nearness / (SOFTNESS + nearness * nearness).sqrt()
    }
}
