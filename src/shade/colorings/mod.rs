//! The colourings of the outside. Each is one file, which declares a [`Style`].

mod angle;
mod bands;
mod basin;
mod distance;
pub(super) mod fractint;
mod histogram;
mod smooth;
mod stripes;
mod trap;
mod triangle;

use super::style::Style;
use crate::scene::Coloring;

pub(super) fn style_of(coloring: Coloring) -> &'static Style {
    match coloring {
        Coloring::Smooth => &smooth::STYLE,
        Coloring::Bands => &bands::STYLE,
        Coloring::Histogram => &histogram::STYLE,
        Coloring::Distance => &distance::STYLE,
        Coloring::Stripes => &stripes::STYLE,
        Coloring::Trap => &trap::STYLE,
        Coloring::Angle => &angle::STYLE,
        Coloring::Basin => &basin::STYLE,
        Coloring::Fractint => &fractint::STYLE,
        Coloring::Triangle => &triangle::STYLE,
    }
}
