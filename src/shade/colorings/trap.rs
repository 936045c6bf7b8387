//! `trap`: a stalk moves a point from the dark start of a palette to its light middle, over what is left of the colouring by count.

use crate::shade::style::{Placing, Style};

const UNDERTONE: f64 = 0.45;
const START: f64 = 0.04;
const SWING: f64 = 0.4;
const DIMMEST: f64 = 0.08;

pub(super) const STYLE: Style = Style { needs_census: true, place, ..Style::PLAIN };

/// A glow is 1/(1 + q). In a dense view some stalk is always near, so q is scaled up until the dimmest glows of the view are
/// `DIMMEST`. That thins the stalks, and leaves the largest.
fn place(placing: &Placing, turns: &mut [f64]) {
    placing.by_smooth_count(turns);
    let q = |glow: f64| 1.0 / glow.clamp(1e-9, 1.0 - 1e-9) - 1.0;
    placing.texture_range().widened(
        #[inline(always)]
        |range| {
            for ((turns, &glow), &count) in turns.iter_mut().zip(placing.chunk.texture).zip(placing.chunk.smooth) {
                let scale = (q(DIMMEST) / q(range.low_end(count))).max(1.0);
                *turns = *turns * UNDERTONE + START + SWING / (1.0 + scale * q(glow));
            }
        },
    );
}
