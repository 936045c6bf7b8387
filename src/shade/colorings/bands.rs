//! `bands`: by the whole count.

use crate::shade::counts;
use crate::shade::style::{Placing, Style};

pub(super) const STYLE: Style = Style { has_gradients: false, place, ..Style::PLAIN };

fn place(placing: &Placing, turns: &mut [f64]) {
    counts::turns(&placing.tone.stretches, placing.chunk.counts, turns);
}
