//! A square of two by two pixels: where its samples are, and what the first of them tell.

use crate::palette::Pixel;
use crate::render::{Sampler, Workspace};
use crate::shade::Shader;
use crate::system::control::Control;
use crate::system::error::Result;

/// The pixels of a square from its sampled corner, to the right and down. That corner is the first.
pub(super) const PIXELS: [(usize, usize); 4] = [(0, 0), (1, 0), (0, 1), (1, 1)];
/// Where a pixel's further samples are, from its centre. Any first few of them are spread evenly.
pub(super) const FURTHER: [(f64, f64); 5] = [(0.42, 0.38), (-0.36, 0.24), (0.12, -0.4), (-0.3, -0.28), (0.38, -0.08)];

/// Fills the extra band of `workspace` with the colours at these `positions` in the picture.
pub(super) fn sample(
    sampler: &Sampler,
    shader: &Shader,
    positions: impl Iterator<Item = (f64, f64)>,
    workspace: &mut Workspace,
    control: &Control,
) -> Result<()> {
    let Workspace { samples, extra, .. } = workspace;
    samples.clear();
    positions.for_each(|(x, y)| samples.push(sampler.viewport.offset(x, y)));
    sampler.evaluate(samples, &mut extra.field, control)?;
    shader.shade(&extra.field, &mut extra.pixels);
    Ok(())
}

#[inline(always)]
pub(super) fn midway(one: Pixel, other: Pixel) -> Pixel {
    std::array::from_fn(|k| one[k].midpoint(other[k]))
}

/// The mean of two `corners` and twice the `middle`. The mean of squares is nearly that in linear light.
#[inline(always)]
pub(super) fn between(corners: [Pixel; 2], middle: Pixel) -> Pixel {
    let squared = |level: u16| f32::from(level) * f32::from(level);
    let mean = |k: usize| 0.25 * (squared(corners[0][k]) + squared(corners[1][k])) + 0.5 * squared(middle[k]);
    std::array::from_fn(|k| mean(k).sqrt() as u16)
}

/// What the four corners and the middle of a square tell of it.
pub(super) struct Glimpse {
    /// The most by which a channel of theirs differs, in 16-bit levels.
    pub contrast: u16,
    /// Those of the middle.
    pub count: f64,
    pub place: (f64, f64),
}

impl Glimpse {
    #[inline(always)]
    pub fn new(corners: [Pixel; 4], middle: Pixel, count: f64, place: (f64, f64)) -> Self {
        let of_channel = |k: usize| {
            let widened = |(least, greatest): (u16, u16), color: &Pixel| (least.min(color[k]), greatest.max(color[k]));
            let (least, greatest) = corners.iter().fold((middle[k], middle[k]), widened);
            greatest - least
        };
        Self { contrast: of_channel(0).max(of_channel(1)).max(of_channel(2)), count, place }
    }
}

/// The samples of a rough square.
#[derive(Clone, Copy)]
pub(super) enum Portion {
    /// Those of its corner and its middle.
    Half,
    /// One for each pixel, and so many more.
    Whole { further: usize },
}
