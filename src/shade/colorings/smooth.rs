//! `smooth`: by the count, made continuous. Beside an outline, the colour also moves with the distance from it.

use crate::shade::style::{Placing, Style};
use crate::system::simd::widened;

pub(super) const STYLE: Style = Style { place, ..Style::PLAIN };

fn place(placing: &Placing, turns: &mut [f64]) {
    placing.by_smooth_count(turns);
    if let Some((pen, widths)) = placing.outline {
        widened(
            #[inline(always)]
            || pen.tint(widths, turns),
        );
    }
}
