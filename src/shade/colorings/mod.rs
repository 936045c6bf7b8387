//! The colourings of the outside. Each is one file, which declares a [`Style`].

mod angle;
mod bands;
mod basin;
mod curvature;
mod distance;
pub(super) mod fractint;
pub(super) mod glow;
mod histogram;
pub(super) mod picture;
mod smooth;
mod stripes;
mod trap;
mod triangle;

use super::style::Style;
use crate::scene::{Coloring, Look};

pub(super) fn style_of(look: &Look) -> &'static Style {
    match look.coloring {
        Coloring::Smooth => &smooth::STYLE,
        Coloring::Bands => &bands::STYLE,
        Coloring::Histogram => &histogram::STYLE,
        Coloring::Distance => &distance::STYLE,
        Coloring::Stripes => &stripes::STYLE,
        Coloring::Trap if look.trap.picture().is_some() => &picture::STYLE,
        Coloring::Trap => &trap::STYLE,
        Coloring::Angle => &angle::STYLE,
        Coloring::Basin => &basin::STYLE,
        Coloring::Fractint => &fractint::STYLE,
        Coloring::Triangle => &triangle::STYLE,
        Coloring::Curvature => &curvature::STYLE,
        Coloring::Glow => &glow::STYLE,
    }
}
