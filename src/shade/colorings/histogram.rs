//! `histogram`: by the share of the picture that has a lower count.

use crate::shade::style::Style;

pub(super) const STYLE: Style = Style { needs_census: true, ranks_counts: true, ..Style::PLAIN };
