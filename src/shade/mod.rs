//! Escape results to colours.

mod chunk;
mod colorings;
mod counts;
mod distance;
mod fast;
mod inside;
#[cfg(feature = "cli")]
mod marks;
mod outline;
mod pixel_scale;
mod relief;
mod shader;
mod style;
mod survey;
mod texture;
mod tone;

use self::colorings::style_of;
pub(crate) use self::counts::{fit_counts, fitted_turns};
pub(crate) use self::inside::channels as inside_channels;
#[cfg(feature = "cli")]
pub(crate) use self::marks::{Painter, is_outside};
pub(crate) use self::outline::Lines;
#[cfg(feature = "cli")]
pub(crate) use self::pixel_scale::PixelScale;
pub(crate) use self::shader::{Precision, Shader};
pub(crate) use self::survey::{Summary, Survey};
use crate::kernel::{Channel, Channels};
use crate::scene::{Coloring, Look, Outline};

/// Settles the values of `look` that are open.
pub(crate) fn fit(look: &mut Look, survey: &Survey) {
    fit_counts(look, survey);
    look.recipe.settle(survey.border.or(survey.summary().map(|summary| summary.lowest)).unwrap_or(1.0));
    look.outline = match (look.outline, survey.lines) {
        (Outline::Auto, Some(lines)) | (Outline::WhereNeeded, Some(lines @ Lines { are_needed: true, .. })) => {
            Outline::Found(lines.weight)
        }
        (Outline::WhereNeeded, _) => Outline::Found(0.0),
        (outline, _) => outline,
    };
}

/// What an engine has to compute for `look`, as far as that is settled.
pub(crate) fn channels(look: &Look) -> Channels {
    let needs_distance = look.relief.is_some() || look.outline.is_drawn();
    outside_channels(look) | inside_channels(look) | if needs_distance { Channels::DISTANCE } else { Channels::COUNTS }
}

/// Those that its colouring needs by itself.
pub(crate) fn outside_channels(look: &Look) -> Channels {
    let of_the_recipe =
        (look.coloring == Coloring::Fractint).then(|| colorings::fractint::outside_channels(&look.recipe));
    of_the_recipe.unwrap_or(style_of(look.coloring).channels)
}

/// The channel that its colouring has for its own.
pub(crate) fn texture(look: &Look) -> Option<Channel> {
    style_of(look.coloring).texture()
}

/// Whether `look` needs the quantiles or the texture's range of a [`Survey`], even when it has no value left to find.
pub(crate) fn needs_census(look: &Look) -> bool {
    look.tone.is_none() && style_of(look.coloring).needs_census
}

/// Whether two points that a symmetry of the set exchanges get the same colour.
pub(crate) fn is_symmetric(look: &Look) -> bool {
    look.relief.is_none() && style_of(look.coloring).is_symmetric && channels(look).readings() == Channels::COUNTS
}

/// Whether it has slow gradients, which eight bits would show as steps.
pub(crate) fn has_gradients(look: &Look) -> bool {
    look.relief.is_some() || style_of(look.coloring).has_gradients
}

/// The turns by which the colours of `look` move where a [`PixelScale`] has so many `octaves`.
#[cfg(feature = "cli")]
pub(crate) fn shift(look: &Look, octaves: f64) -> f64 {
    -octaves * style_of(look.coloring).turns_an_octave
}
