//! `--relief`: the outside as a surface. Its *tilt* is how it falls to the right and down, and is about 1 long on a usual slope.

use super::chunk::{AT_ONCE, Chunk};
use super::colorings::glow::Glow;
use super::lamp::{Lamp, RIDGE_LINES};
use super::material::LitSurface;
use super::pixel_scale::PixelScale;
use super::{counts, distance};
use crate::kernel::{Channel, Channels, Texture};
use crate::scene::{Height, Look, Material, Tone};

pub(super) struct Relief {
    height: Height,
    /// Those of the texture that it is embossed with.
    slopes: Option<[Texture; 2]>,
    /// If nothing but its direction and its depth is set.
    pub lamp: Option<Lamp>,
    pub surface: LitSurface,
}

impl Relief {
    pub fn of(look: &Look) -> Option<Self> {
        let degrees = look.relief?;
        Some(Self {
            height: look.material.height,
            slopes: look.embossed_pattern().map(|pattern| Texture::slopes_of(&pattern)),
            lamp: (look.material == Material::default()).then(|| Lamp::new(degrees, look.relief_depth)),
            surface: LitSurface::new(look, degrees),
        })
    }

    /// Whether its tilts take more than the distances, in a field with these `channels`.
    pub fn has_tilts_of_its_own(&self, channels: Channels) -> bool {
        self.height != Height::Distance || channels.covers(Channels::DOWNHILL)
    }

    #[inline(always)]
    pub fn tilt(&self, chunk: &Chunk, tone: &Tone, pixel_scale: &PixelScale, [xs, ys]: &mut [[f32; AT_ONCE]; 2]) {
        if let Some([right, down]) = &self.slopes {
            return emboss([chunk.gathered(right), chunk.gathered(down)], [xs, ys]);
        }
        let per_line = (1.0 / pixel_scale.line_width()) as f32;
        let distances = || chunk.distance[0].iter().zip(chunk.distance[1]);
        let mut slopes = [0.0; AT_ONCE];
        for (((x, y), slope), (across, down)) in xs.iter_mut().zip(&mut *ys).zip(&mut slopes).zip(distances()) {
            let (downhill, length) = distance::polar(*across, *down);
            [*x, *y] = downhill;
            *slope = length * per_line / (length * per_line + RIDGE_LINES);
        }
        for (parts, channel) in [(&mut *xs, Channel::DownhillX), (&mut *ys, Channel::DownhillY)] {
            parts.iter_mut().zip(chunk.channel(channel)).for_each(|(part, &softened)| *part = softened as f32);
        }
        if self.height == Height::Glow {
            const STEEPEST: f32 = 2.2;
            let glow = Glow::new(tone, pixel_scale);
            for (slope, (across, down)) in slopes.iter_mut().zip(distances()) {
                *slope *= STEEPEST * glow.at(*across, *down);
            }
        } else if self.height == Height::Count {
            steepen_by_count(chunk, tone, pixel_scale, &mut slopes);
        }
        for ((x, y), slope) in xs.iter_mut().zip(ys).zip(&slopes[..chunk.counts.len()]) {
            *x *= slope;
            *y *= slope;
        }
    }
}

/// Where many steps have the same slope they add up, and the steepest are eased.
#[inline(always)]
fn emboss([rights, downs]: [&[f64]; 2], [xs, ys]: [&mut [f32; AT_ONCE]; 2]) {
    const GAIN: f32 = 0.55;
    const STEEPEST: f32 = 1.6;
    for ((x, y), (&right, &down)) in xs.iter_mut().zip(ys).zip(rights.iter().zip(downs)) {
        let [right, down] = [right as f32 * GAIN, down as f32 * GAIN];
        let scale = -1.0 / (1.0 + (right * right + down * down) / (STEEPEST * STEEPEST)).sqrt();
        *x = right * scale;
        *y = down * scale;
    }
}

/// The height is the count's place on the palette. The count rises by about 1 over the distance to the set. Its slope spans many
/// decades, so the root of that is taken.
#[inline(always)]
fn steepen_by_count(chunk: &Chunk, tone: &Tone, pixel_scale: &PixelScale, slopes: &mut [f32; AT_ONCE]) {
    const STEEPEST: f32 = 2.4;
    /// So many turns of the palette across the picture's height have half that.
    const HALFWAY_TURNS: f32 = 5.0;
    let len = chunk.smooth.len();
    let [mut higher, mut turns, mut higher_turns] = [[0.0; AT_ONCE]; 3];
    higher.iter_mut().zip(chunk.smooth).for_each(|(higher, count)| *higher = count + 1.0);
    counts::turns(&tone.stretches, chunk.smooth, &mut turns[..len]);
    counts::turns(&tone.stretches, &higher[..len], &mut higher_turns[..len]);
    let distances = chunk.distance[0].iter().zip(chunk.distance[1]);
    for ((slope, (turns, higher)), (x, y)) in slopes.iter_mut().zip(turns.iter().zip(&higher_turns)).zip(distances) {
        let rise =
            ((higher - turns).abs() * pixel_scale.height) as f32 / (HALFWAY_TURNS * distance::length(*x, *y) + 1e-9);
        *slope *= STEEPEST * rise.sqrt() / (1.0 + rise.sqrt());
    }
}
