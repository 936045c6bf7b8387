//! `stripes`: the stripe average moves each point back and forth along the palette.

use crate::kernel::{Channel, Channels};
use crate::shade::style::{Placing, Style};

pub(super) const STYLE: Style = Style {
    channels: Channels::COUNTS.with(Channel::Stripes),
    needs_census: true,
    is_symmetric: false,
    place,
    ..Style::PLAIN
};

fn place(placing: &Placing, turns: &mut [f64]) {
    placing.by_smooth_count(turns);
    placing.texture_range().sway(placing.chunk.smooth, placing.chunk.texture, turns);
}
