//! `triangle`: the triangle inequality average moves each point back and forth along the palette.

use crate::kernel::{Channel, Channels};
use crate::shade::style::Style;

pub(super) const STYLE: Style = Style {
    channels: Channels::COUNTS.with(Channel::Triangle),
    needs_census: true,
    is_symmetric: false,
    place: |placing, turns| placing.by_a_mean(turns),
    ..Style::PLAIN
};
