//! `triangle`: the triangle inequality average moves each point back and forth along the palette.

use crate::shade::style::Style;

pub(super) const STYLE: Style = Style::BY_A_MEAN;
