//! The colourings of the inside: by the cycle that an orbit falls into, by how it does so, or as Fractint has it.

use std::f64::consts::TAU;

use super::chunk::Chunk;
use super::colorings::fractint::{self, Numbering};
use crate::kernel::{Channel, Channels, Cycle, spread_out};
use crate::scene::recipe::COLORS;
use crate::scene::{InsideColoring, Look, Recipe};

/// What an engine has to compute for the inside of `look`.
pub(crate) fn channels(look: &Look) -> Channels {
    match look.inside_coloring {
        InsideColoring::Flat => Channels::COUNTS,
        InsideColoring::Multiplier | InsideColoring::Period => Channels::COUNTS.with(Channel::Cycle),
        InsideColoring::Orbit => Channels::FALL,
        InsideColoring::Fractint => fractint::inside_channels(&look.recipe),
    }
}

/// Hands `take` each sample of `chunk` that is inside and has not the flat colour, and where on the palette it is.
#[inline(always)]
pub(super) fn place(coloring: InsideColoring, recipe: &Recipe, chunk: &Chunk, mut take: impl FnMut(usize, f64)) {
    /// The part of a palette that is clear of its dark ends.
    const CLEAR_START: f64 = 0.14;
    const CLEAR_LENGTH: f64 = 0.7;
    /// A component is dark at its edge, where the outside is bright, and light at its nucleus.
    const TO_THE_NUCLEUS: f64 = 0.46;
    /// How far the rings move the colour of a lobe back and forth.
    const RIPPLE: f64 = 0.045;
    let inside = (0..chunk.counts.len()).filter(|&at| chunk.counts[at] < 0.0);
    let cycles = inside.clone().map(|at| (at, Cycle::unpacked(chunk.reading(Channel::Cycle, at))));
    match coloring {
        InsideColoring::Flat => {}
        InsideColoring::Multiplier => {
            cycles.for_each(|(at, Cycle { multiplier, .. })| take(at, TO_THE_NUCLEUS * (1.0 - multiplier * multiplier)))
        }
        InsideColoring::Period => {
            for (at, Cycle { period, .. }) in cycles.filter(|(_, cycle)| cycle.period > 0.0) {
                take(at, CLEAR_START + CLEAR_LENGTH * spread_out(period - 1.0));
            }
        }
        InsideColoring::Orbit => {
            for at in inside.filter(|&at| chunk.reading(Channel::Lobe, at) >= 0.0) {
                let ripple = RIPPLE * (TAU * chunk.reading(Channel::Ring, at)).cos();
                take(at, CLEAR_START + CLEAR_LENGTH * chunk.reading(Channel::Lobe, at) + ripple);
            }
        }
        InsideColoring::Fractint => {
            let numbering = Numbering::new(recipe);
            inside.for_each(|at| take(at, numbering.inside(chunk, at) / f64::from(COLORS)));
        }
    }
}
