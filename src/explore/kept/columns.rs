//! What a look needs of the samples that are kept.

use crate::kernel::{Channel, Channels, Texture};
use crate::scene::Scene;
use crate::shade;

/// A view keeps at most so many textures. One look has up to three a layer.
pub(super) const MOST_TEXTURES: usize = 64;

#[derive(Clone)]
pub(super) struct KeptColumns {
    /// They ask for the textures if there are any.
    pub channels: Channels,
    /// Each with its place among those that the view keeps.
    pub textures: Vec<(usize, Texture)>,
}

impl KeptColumns {
    pub fn channels(channels: Channels) -> Self {
        Self { channels, textures: vec![] }
    }

    /// These `channels` and `textures`. Any of those that is new is added to the `kept` ones.
    pub fn new(channels: Channels, textures: impl IntoIterator<Item = Texture>, kept: &mut Vec<Texture>) -> Self {
        let mut wanted = Self::channels(channels);
        for texture in textures {
            if !kept.contains(&texture) {
                kept.push(texture.clone());
            }
            let place = kept.iter().position(|other| *other == texture).unwrap_or_default();
            if !wanted.has(place) {
                wanted.textures.push((place, texture));
            }
        }
        wanted
    }

    pub fn by(Scene { view, look, .. }: &Scene, kept: &mut Vec<Texture>) -> Self {
        Self::new(shade::channels(look, &view.formula), shade::textures(look), kept)
    }

    fn has(&self, place: usize) -> bool {
        self.textures.iter().any(|&(own, _)| own == place)
    }

    pub fn covers(&self, other: &Self) -> bool {
        self.channels.covers(other.channels) && other.textures.iter().all(|&(place, _)| self.has(place))
    }

    pub fn all_textures(&self) -> Vec<Texture> {
        self.textures.iter().map(|(_, texture)| texture.clone()).collect()
    }

    /// The places in a row of all its columns.
    pub fn places(&self) -> impl Iterator<Item = usize> {
        let textures = self.textures.iter().map(|&(place, _)| Channel::ALL.len() + place);
        self.channels.iter().map(|channel| channel as usize).chain(textures)
    }
}
