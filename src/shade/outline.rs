//! `--outline`: the set's filaments as fine dark lines.
//!
//! All of it depends on x, the distance to the set in line widths, and nothing on the size of a pixel. So a picture has the
//! same mean colours at any size. Near a line the ground is lifted to where a dark line shows on it, and moves back along
//! the palette a little, so that colour varies with the lace where the counts hardly do.

use super::chunk::AT_ONCE;
use super::distance;
use super::fast::{fading, nearest_level};
use super::pixel_scale::PixelScale;
use crate::palette::Pixel;

/// A weight of 1 is a line of a picture's height over this.
const LINES_A_HEIGHT: f64 = 1080.0;
/// The x at which the ink, the move along the palette and the lift have each faded out.
const INK_REACH: f32 = 8.0;
const HALO_REACH: f32 = 16.0;
const LIFT_REACH: f32 = 24.0;
const HALO_TURNS: f32 = -0.07;
/// The luma that black is lifted to, and the most that a channel is, in sRGB.
const LEAST_LUMA: f32 = 0.36;
const MOST_LEVEL: f32 = 0.85;
/// What is left of a colour under full ink.
const UNDER_INK: f32 = 0.12;
/// Few points of a lone line have an x below this, and most of those where lines crowd. There the colouring shows through.
const CROWDED: f32 = 0.002;

/// The weight that suits a view, and whether the default look has it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Lines {
    pub weight: f64,
    pub are_needed: bool,
}

/// What the probe has seen of a part of the picture.
pub(crate) struct ProbedRegion {
    /// Those of the samples that escaped, in heights of the picture.
    pub distances: Vec<f64>,
    /// The typical change of colour beside the set with no outline, in turns of the palette.
    pub contrast: Option<f64>,
}

impl ProbedRegion {
    /// The distance in line widths that this `share` of it is within.
    fn widths_at(&mut self, share: f64) -> Option<f64> {
        self.distances.sort_unstable_by(f64::total_cmp);
        self.distances.get((share * self.distances.len() as f64) as usize).map(|distance| distance * LINES_A_HEIGHT)
    }

    /// Whether it has filaments that lines would show, and that its colours do not.
    pub fn is_a_blob(&mut self) -> bool {
        /// By the median distance in line widths: the contrast below which it is. Filaments that are denser than the last would show
        /// only as noise.
        const BLOBS: [(f64, f64); 2] = [(1.0, 0.02), (0.03, 0.008)];
        let median = self.widths_at(0.5).unwrap_or(0.0);
        let most_contrast = BLOBS.iter().find(|&&(least, _)| median >= least).map_or(0.0, |&(_, most)| most);
        self.contrast.is_some_and(|contrast| contrast < most_contrast)
    }
}

impl Lines {
    /// As the `whole` picture has them.
    pub fn new(mut whole: ProbedRegion) -> Self {
        /// So much of the picture lies within a line, unless that would make it heavier than `HEAVIEST`.
        const COVERED: f64 = 0.35;
        const HEAVIEST: f64 = 1.5;
        const LIGHTEST: f64 = 1e-6;
        let weight = whole.widths_at(COVERED).unwrap_or(HEAVIEST).clamp(LIGHTEST, HEAVIEST);
        Self { weight: format!("{weight:.1e}").parse().unwrap_or(HEAVIEST), are_needed: whole.is_a_blob() }
    }

    pub fn to_text(self) -> String {
        format!("{:e} {}", self.weight, self.are_needed)
    }

    #[cfg(feature = "cli")]
    pub fn from_text(text: &str) -> Option<Self> {
        let (weight, are_needed) = text.trim().split_once(' ')?;
        let weight = weight.parse().ok().filter(|weight| (1e-9..=100.0).contains(weight))?;
        Some(Self { weight, are_needed: are_needed.parse().ok()? })
    }
}

/// What draws the outline of one layer.
pub(super) struct Pen {
    /// Line widths to a pixel.
    per_pixel: f32,
    per_lift_reach: f32,
    opacity: f32,
}

impl Pen {
    pub fn new(weight: f64, opacity: f64, pixel_scale: &PixelScale) -> Self {
        Self {
            per_pixel: (LINES_A_HEIGHT / (weight * pixel_scale.height)) as f32,
            // Fine lines are as far apart as heavy ones, and the ground between them is lifted as far.
            per_lift_reach: weight.min(1.0) as f32 / LIFT_REACH,
            opacity: opacity as f32,
        }
    }

    #[inline(always)]
    fn strength(&self, x: f32) -> f32 {
        self.opacity * x / (x + CROWDED)
    }

    /// The x of each distance.
    #[inline(always)]
    pub fn measure(&self, [xs, ys]: [&[f64]; 2], widths: &mut [f32]) {
        for ((width, x), y) in widths.iter_mut().zip(xs).zip(ys) {
            *width = distance::length(*x, *y) * self.per_pixel;
        }
    }

    #[inline(always)]
    pub fn tint(&self, widths: &[f32], turns: &mut [f64]) {
        for (turns, width) in turns.iter_mut().zip(widths) {
            *turns += f64::from(HALO_TURNS * self.strength(*width) * fading((width / HALO_REACH).sqrt()));
        }
    }

    #[inline(always)]
    pub fn draw(&self, widths: &[f32], pixels: &mut [Pixel]) {
        const FULL: f32 = u16::MAX as f32;
        let mut planes = [[0.0; AT_ONCE]; 3];
        let [reds, greens, blues] = planes.each_mut().map(|plane| &mut plane[..pixels.len()]);
        for (index, pixel) in pixels.iter().enumerate() {
            [reds[index], greens[index], blues[index]] = pixel.map(|level| f32::from(level) * (1.0 / FULL));
        }
        for (((red, green), blue), &x) in reds.iter_mut().zip(&mut *greens).zip(&mut *blues).zip(widths) {
            let strength = self.strength(x);
            let ink = strength * fading(x / INK_REACH) / (1.0 + 1.4 * x * x.sqrt().sqrt());
            let lift = strength * fading(x * self.per_lift_reach);
            // Luma is by the weights of BT.601. A colour is brightened as far as its strongest channel allows, and white
            // makes up the rest. Light colours stay as they are.
            let luma = 0.3 * *red + 0.59 * *green + 0.11 * *blue;
            let shortfall = LEAST_LUMA * (1.0 - luma / (2.0 * LEAST_LUMA)).max(0.0).powi(2) * lift;
            let strongest = red.max(*green).max(*blue);
            let gain = (0.8 * shortfall / (luma + 0.01)).min((MOST_LEVEL - strongest).max(0.0) / (strongest + 0.01));
            let white = shortfall - gain * luma;
            for level in [red, green, blue] {
                let ground = (*level * (1.0 + gain) + white).min(1.0);
                *level = (ground + (*level * UNDER_INK - ground) * ink) * FULL;
            }
        }
        for (index, pixel) in pixels.iter_mut().enumerate() {
            *pixel = [reds[index], greens[index], blues[index]].map(nearest_level);
        }
    }
}
