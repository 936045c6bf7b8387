//! A surface of any shape under coloured lights, with highlights.
//!
//! Each light adds what a [`Lamp`] would, in its colour. A highlight is Blinn's: it is brightest where the surface faces halfway between
//! the light and the eye, and at an angle θ from there it is 1/(1 + sharpness·(1 − cos θ))². Metal has little light but a broad
//! highlight, and that has its own colour.

use std::f32::consts::FRAC_PI_2;

use super::chunk::AT_ONCE;
use super::lamp::{Lamp, STEEPNESS, WHITE_OF_A_GLEAM, diffuse, toward};
use crate::palette::{self, Pixel, level_to_light, light_to_level, to_light};
use crate::scene::{Height, Light, Look};

/// Those of a highlight at no gloss and at full gloss, and that of metal's sheen.
const SHARPNESS: [f32; 2] = [25.0, 110.0];
const SHEEN_SHARPNESS: f32 = 9.0;
/// The light at the middle of a highlight and of a sheen, where white is 1.
const HIGHLIGHT: f32 = 1.3;
const SHEEN: f32 = 1.9;
/// The share of a matte surface's light that metal keeps.
const DULL_SHARE: f32 = 0.12;

struct LightSource {
    lamp: Lamp,
    halfway: [f32; 3],
    color: palette::LinearLight,
    /// The same, such that all the lights together do not burn out flat ground.
    share: palette::LinearLight,
}

pub(super) struct LitSurface {
    sources: Vec<LightSource>,
    steepness: f32,
    gloss: f32,
    metal: f32,
}

/// One value for each sample and primary.
type ByPrimary = [[f32; AT_ONCE]; 3];

impl LitSurface {
    /// For a `look` whose relief is lit from these `degrees`.
    pub fn new(look: &Look, degrees: f64) -> Self {
        let material = &look.material;
        let lights = if material.lights.is_empty() { &[Light::white(degrees)] } else { &material.lights[..] };
        let total = |k: usize| lights.iter().map(|light| to_light(light.color.0)[k]).sum::<f32>();
        let brightest = (0..3).map(total).fold(1.0, f32::max);
        let steepness = STEEPNESS * look.relief_depth as f32;
        let source = |light: &Light| {
            let elevation = light.elevation.to_radians() as f32;
            // A surface with one slope everywhere has a highlight only if that slope is what catches it.
            let tilt = if material.height == Height::Distance {
                0.95 * steepness.abs().atan()
            } else {
                (FRAC_PI_2 - elevation) / 2.0
            };
            let color = to_light(light.color.0);
            LightSource {
                lamp: Lamp::at_elevation(light.degrees, elevation, look.relief_depth),
                halfway: toward(light.degrees, FRAC_PI_2 - tilt),
                color,
                share: color.map(|primary| primary / brightest),
            }
        };
        // A flat surface would be all highlight.
        let presence = (look.relief_depth.abs() as f32 * 4.0).min(1.0);
        let [gloss, metal] = [material.gloss, material.metal].map(|amount| amount as f32 * presence);
        Self { sources: lights.iter().map(source).collect(), steepness, gloss, metal }
    }

    /// Lights `pixels`, where the surface falls by these `tilts` to the right and down.
    #[inline(always)]
    pub fn light(&self, [xs, ys]: [&[f32]; 2], pixels: &mut [Pixel]) {
        let len = pixels.len().min(AT_ONCE);
        let mut normals: ByPrimary = [[0.0; AT_ONCE]; 3];
        for (at, (x, y)) in xs[..len].iter().zip(&ys[..len]).enumerate() {
            let scale = 1.0 / (1.0 + (x * x + y * y) * (self.steepness * self.steepness)).sqrt();
            normals[0][at] = x * self.steepness * scale;
            normals[1][at] = y * self.steepness * scale;
            normals[2][at] = scale;
        }
        let [mut lits, mut gains, mut whites]: [ByPrimary; 3] = [[[0.0; AT_ONCE]; 3]; 3];
        let sharpness = SHARPNESS[0] + (SHARPNESS[1] - SHARPNESS[0]) * self.gloss;
        for source in &self.sources {
            for at in 0..len {
                let facing = |[x, y, z]: [f32; 3]| normals[0][at] * x + normals[1][at] * y + normals[2][at] * z;
                let (lit, gleam) = source.lamp.falls_on(facing);
                let aside = 1.0 - facing(source.halfway);
                let [narrow, broad] = [1.0 + sharpness * aside, 1.0 + SHEEN_SHARPNESS * aside];
                // One division serves both.
                let per_both = 1.0 / (narrow * broad);
                let highlight = HIGHLIGHT * self.gloss * (broad * per_both).powi(2);
                let sheen = SHEEN * self.metal * (narrow * per_both).powi(2);
                for k in 0..3 {
                    lits[k][at] += lit * source.share[k];
                    gains[k][at] += (gleam + sheen) * source.share[k] + self.metal * highlight * source.color[k];
                    whites[k][at] += WHITE_OF_A_GLEAM * gleam * source.share[k]
                        + (1.0 - 0.7 * self.metal) * highlight * source.color[k];
                }
            }
        }
        let matte = 1.0 - (1.0 - DULL_SHARE) * self.metal;
        let mut levels = [[0; AT_ONCE]; 3];
        for (at, pixel) in pixels[..len].iter().enumerate() {
            [levels[0][at], levels[1][at], levels[2][at]] = *pixel;
        }
        for k in 0..3 {
            for at in 0..len {
                let gain = diffuse(lits[k][at]) * matte + gains[k][at];
                levels[k][at] = light_to_level(level_to_light(levels[k][at]) * gain + whites[k][at]);
            }
        }
        for (at, pixel) in pixels[..len].iter_mut().enumerate() {
            *pixel = [levels[0][at], levels[1][at], levels[2][at]];
        }
    }
}
