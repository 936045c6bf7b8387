//! What a colouring declares.

use super::chunk::Chunk;
use super::counts;
use super::outline::Pen;
use super::pixel_scale::PixelScale;
use super::texture::TextureRange;
use crate::kernel::{Channel, Channels};
use crate::palette::Pixel;
use crate::scene::{Recipe, Tone};

pub(super) struct Style {
    /// What it needs beside the counts: perhaps the distance, and at most one other, which stands for its *texture*. A
    /// texture that is gathered comes from [the look](crate::scene::Look::pattern).
    pub channels: Channels,
    /// Whether it needs the quantiles of the whole picture's counts, or the range of its texture.
    pub needs_census: bool,
    /// Whether two points that a symmetry of the set exchanges get the same colour.
    pub is_symmetric: bool,
    /// Whether it has slow gradients, which eight bits would show as steps.
    pub has_gradients: bool,
    /// Whether counts get their share of the palette by their rank, in place of the cycle and the curve.
    pub ranks_counts: bool,
    /// The turns by which its colours move as the view is halved.
    #[cfg_attr(not(feature = "cli"), expect(dead_code))]
    pub turns_an_octave: f64,
    /// Finds where on the palette each sample is, in turns.
    pub place: fn(&Placing, &mut [f64]),
    /// Changes the palette's colours, by the texture. That must then be from 0 to 1.
    pub retouch: Option<Retouch>,
    /// Finds what it retouches by, if that is not the texture itself.
    pub retouch_by: Option<fn(&Placing, &mut [f64])>,
    /// Finds how much of each sample the inside colour covers, from its distance.
    pub ink: Option<Ink>,
}

type Retouch = fn(&[f64], &mut [Pixel]);
type Ink = fn([&[f64]; 2], &PixelScale, &mut [f32]);

impl Style {
    /// By the smooth count. Every style says how it differs from this.
    pub const PLAIN: Self = Self {
        channels: Channels::COUNTS,
        needs_census: false,
        is_symmetric: true,
        has_gradients: true,
        ranks_counts: false,
        turns_an_octave: 0.0,
        place: |placing, turns| placing.by_smooth_count(turns),
        retouch: None,
        retouch_by: None,
        ink: None,
    };

    /// By that, and by a texture that is a mean over the orbit.
    pub const BY_A_MEAN: Self = Self {
        needs_census: true,
        is_symmetric: false,
        place: |placing, turns| placing.by_a_mean(turns),
        ..Self::PLAIN
    };

    pub fn texture(&self) -> Option<Channel> {
        self.channels.iter().find(|&channel| !Channels::DISTANCE.has(channel))
    }
}

/// What samples are placed by.
pub(super) struct Placing<'a> {
    pub chunk: &'a Chunk<'a>,
    pub tone: &'a Tone,
    pub recipe: &'a Recipe,
    pub pixel_scale: &'a PixelScale,
    /// If there is one, with each sample's distance from the set in its widths.
    pub outline: Option<(&'a Pen, &'a [f32])>,
}

impl Placing<'_> {
    pub fn by_smooth_count(&self, turns: &mut [f64]) {
        counts::turns(&self.tone.stretches, self.chunk.smooth, turns);
    }

    fn by_a_mean(&self, turns: &mut [f64]) {
        self.by_smooth_count(turns);
        self.texture_range().sway(self.chunk.smooth, self.chunk.texture, turns);
    }

    pub fn texture_range(&self) -> TextureRange<'_> {
        TextureRange(&self.tone.knots)
    }
}
