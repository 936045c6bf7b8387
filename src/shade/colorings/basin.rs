//! `basin`: the point that an orbit converges to gives the colour, and its count the shade. An orbit that escapes is coloured by its
//! count alone.

use crate::kernel::{Channel, Channels, basin};
use crate::palette::Pixel;
use crate::shade::fast::nearest_level;
use crate::shade::style::{Placing, Style};
use crate::system::simd::widened;

/// The share of the colouring by count that moves the colour too.
const UNDERTONE: f64 = 0.1;
/// It is half as bright after so many turns of the colouring by count.
const HALVING_TURNS: f64 = 0.75;

pub(super) const STYLE: Style = Style {
    channels: Channels::COUNTS.with(Channel::Basin),
    is_symmetric: false,
    place,
    retouch: Some(darken),
    retouch_by: Some(brightness),
    ..Style::PLAIN
};

fn place(placing: &Placing, turns: &mut [f64]) {
    placing.by_smooth_count(turns);
    for (turns, &limit) in turns.iter_mut().zip(placing.chunk.texture) {
        *turns = if limit < basin::NO_BASIN { limit / basin::FULL_TURN + UNDERTONE * *turns } else { *turns };
    }
}

fn brightness(placing: &Placing, shares: &mut [f64]) {
    const BRIGHTEST: f64 = 0.999;
    placing.by_smooth_count(shares);
    for (share, &limit) in shares.iter_mut().zip(placing.chunk.texture) {
        let depth = if limit < basin::NO_BASIN { share.max(0.0) / HALVING_TURNS } else { 0.0 };
        *share = BRIGHTEST / (1.0 + depth * depth);
    }
}

fn darken(shares: &[f64], pixels: &mut [Pixel]) {
    widened(
        #[inline(always)]
        || {
            for (pixel, &share) in pixels.iter_mut().zip(shares) {
                *pixel = pixel.map(|level| nearest_level(f32::from(level) * share as f32));
            }
        },
    );
}
