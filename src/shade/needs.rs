//! What a look needs of the orbits and of the probe. Each is for all its layers, unless it says otherwise.

use super::colorings::{fractint, style_of};
use super::inside;
use crate::formula::Formula;
use crate::kernel::{Channels, Texture};
use crate::scene::{Coloring, Creases, Height, Look, Trap};

/// What has to be computed of `formula` for `look`, as far as that is settled.
pub(crate) fn channels(look: &Look, formula: &Formula) -> Channels {
    let is_softened = look.creases == Creases::Soft && look.has_creases(formula);
    let of_a_layer = |look: &Look| {
        let needs_distance = look.relief.is_some() || look.outline.is_drawn();
        let distance = if needs_distance { Channels::DISTANCE } else { Channels::COUNTS };
        let textures = if own_textures(look).next().is_some() { Channels::TEXTURES } else { Channels::COUNTS };
        outside_channels(look) | inside::channels(look) | distance | textures
    };
    let downhill = if is_softened { Channels::DOWNHILL } else { Channels::COUNTS };
    look.of_each_layer().map(of_a_layer).fold(downhill, |all, own| all | own)
}

/// Those that one layer's colouring needs by itself, but for its texture.
pub(crate) fn outside_channels(look: &Look) -> Channels {
    let of_the_recipe = (look.coloring == Coloring::Fractint).then(|| fractint::outside_channels(&look.recipe));
    of_the_recipe.unwrap_or(style_of(look).channels)
}

/// Those of one layer: its colouring's, and then its relief's.
pub(crate) fn own_textures(look: &Look) -> impl Iterator<Item = Texture> + use<> {
    let slopes = look.embossed_pattern().into_iter().flat_map(|pattern| Texture::slopes_of(&pattern));
    look.pattern().map(Texture::of).into_iter().chain(slopes)
}

/// Each once, from the bottom layer up.
pub(crate) fn textures(look: &Look) -> Vec<Texture> {
    let mut textures = vec![];
    for texture in look.of_each_layer().flat_map(own_textures) {
        if !textures.contains(&texture) {
            textures.push(texture);
        }
    }
    textures
}

/// Whether it needs the quantiles or a texture's range of a [`Survey`](super::Survey), even when it has no value left to find.
pub(crate) fn needs_census(look: &Look) -> bool {
    look.of_each_layer().any(|look| look.tone.is_none() && style_of(look).needs_census)
}

/// The same for the range of the distances.
pub(crate) fn needs_distances(look: &Look) -> bool {
    look.of_each_layer().any(|look| has_a_glow(look) && look.tone.as_ref().is_none_or(|tone| tone.distances.is_none()))
}

/// For one layer.
pub(super) fn has_a_glow(look: &Look) -> bool {
    look.coloring == Coloring::Glow || look.material.height == Height::Glow
}

/// Whether two points that a symmetry of the set exchanges get the same colour.
pub(crate) fn is_symmetric(look: &Look) -> bool {
    look.of_each_layer().all(|look| {
        let has_readings = (outside_channels(look) | inside::channels(look)).readings() != Channels::COUNTS;
        let has_another_trap = look.coloring == Coloring::Trap && look.trap != Trap::default();
        look.relief.is_none() && style_of(look).is_symmetric && !has_readings && !has_another_trap
    })
}

/// Whether it has slow gradients, which eight bits would show as steps.
pub(crate) fn has_gradients(look: &Look) -> bool {
    look.of_each_layer().any(|look| look.relief.is_some() || style_of(look).has_gradients)
}
