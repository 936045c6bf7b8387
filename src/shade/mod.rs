//! Escape results to colours.

mod blend;
mod chunk;
mod coat;
mod colorings;
mod counts;
mod distance;
mod fast;
mod inside;
mod lamp;
#[cfg(feature = "cli")]
mod marks;
mod material;
mod needs;
mod outline;
mod pixel_scale;
mod relief;
mod shader;
mod style;
mod survey;
mod texture;
mod tone;

pub(crate) use self::coat::Precision;
pub(crate) use self::counts::{fit_counts, fitted_turns};
#[cfg(feature = "cli")]
pub(crate) use self::inside::channels as inside_channels;
#[cfg(feature = "cli")]
pub(crate) use self::marks::{Painter, is_outside};
pub(crate) use self::needs::{channels, has_gradients, is_symmetric, needs_census, needs_distances, textures};
#[cfg(feature = "cli")]
pub(crate) use self::needs::{outside_channels, own_textures};
pub(crate) use self::outline::{Lines, ProbedRegion};
#[cfg(feature = "cli")]
pub(crate) use self::pixel_scale::PixelScale;
pub(crate) use self::shader::Shader;
#[cfg(feature = "cli")]
pub(crate) use self::survey::{SHARES, numbers};
pub(crate) use self::survey::{Summary, Survey};
use crate::scene::{Look, Outline};

/// Settles the values of `look` that are open, in every layer.
pub(crate) fn fit(look: &mut Look, survey: &Survey) {
    look.change_each_layer(|_, look| {
        fit_counts(look, survey);
        look.recipe.settle(survey.border.or(survey.summary().map(|summary| summary.lowest)).unwrap_or(1.0));
        look.outline = match (look.outline, survey.lines) {
            (Outline::Auto, Some(lines)) | (Outline::WhereNeeded, Some(lines @ Lines { are_needed: true, .. })) => {
                Outline::Found(lines.weight)
            }
            (Outline::WhereNeeded, _) => Outline::Found(0.0),
            (outline, _) => outline,
        };
    });
}

/// The turns by which the colours of one layer move where a [`PixelScale`] has so many `octaves`.
#[cfg(feature = "cli")]
pub(crate) fn shift(look: &Look, octaves: f64) -> f64 {
    -octaves * colorings::style_of(look).turns_an_octave * look.repeat
}
