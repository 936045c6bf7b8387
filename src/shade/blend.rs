//! Laying one layer over others, as the W3C's *Compositing and Blending Level 1* has it. `add` is its *plus-lighter*.
//!
//! All is in sRGB from 0 to 1, and what lies under is opaque. With the opacity α, the result is (1 − α)·under + α·B(under, over).

use super::chunk::AT_ONCE;
use super::fast::nearest_level;
use crate::palette::Pixel;
use crate::scene::Blend;

type Rgb = [f32; 3];
const FULL: f32 = u16::MAX as f32;

/// The colours of a chunk, a primary at a time.
pub(super) struct Canvas([[f32; AT_ONCE]; 3]);

impl Canvas {
    pub const BLACK: Self = Self([[0.0; AT_ONCE]; 3]);

    #[inline(always)]
    fn at(&self, at: usize) -> Rgb {
        [self.0[0][at], self.0[1][at], self.0[2][at]]
    }

    #[inline(always)]
    pub fn load(&mut self, pixels: &[Pixel]) {
        let [reds, greens, blues] = &mut self.0;
        for (((red, green), blue), pixel) in reds.iter_mut().zip(greens).zip(blues).zip(pixels) {
            [*red, *green, *blue] = [pixel[0], pixel[1], pixel[2]].map(|level| f32::from(level) * (1.0 / FULL));
        }
    }

    #[inline(always)]
    pub fn store(&self, pixels: &mut [Pixel]) {
        for (at, pixel) in pixels.iter_mut().take(AT_ONCE).enumerate() {
            *pixel = self.at(at).map(|level| nearest_level(level.clamp(0.0, 1.0) * FULL));
        }
    }

    /// Multiplies each of `shares` by the luminosity.
    #[inline(always)]
    pub fn weigh(&self, shares: &mut [f32]) {
        shares.iter_mut().take(AT_ONCE).enumerate().for_each(|(at, share)| *share *= luminosity(self.at(at)));
    }

    /// Lays as many samples of `over` on it as there are `opacities`.
    #[inline(always)]
    pub fn lay(&mut self, blend: Blend, over: &Self, opacities: &[f32]) {
        match blend {
            Blend::Normal => self.by_primary(over, opacities, |_, over| over),
            Blend::Multiply => self.by_primary(over, opacities, |under, over| under * over),
            Blend::Screen => self.by_primary(over, opacities, screen),
            Blend::Overlay => self.by_primary(over, opacities, overlay),
            Blend::SoftLight => self.by_primary(over, opacities, soft_light),
            Blend::Add => {
                self.by_primary(over, opacities, |under, over| under + over);
                self.0.as_flattened_mut().iter_mut().for_each(|level| *level = level.min(1.0));
            }
            Blend::Darken => self.by_primary(over, opacities, f32::min),
            Blend::Lighten => self.by_primary(over, opacities, f32::max),
            Blend::Color | Blend::Luminosity => {
                for (at, opacity) in opacities.iter().take(AT_ONCE).enumerate() {
                    let [under, over] = [self.at(at), over.at(at)];
                    let (color, light) = if blend == Blend::Color { (over, under) } else { (under, over) };
                    let blended = with_luminosity(color, luminosity(light));
                    (0..3).for_each(|k| self.0[k][at] = under[k] + (blended[k] - under[k]) * opacity);
                }
            }
            Blend::Mask => {}
        }
    }

    #[inline(always)]
    fn by_primary(&mut self, over: &Self, opacities: &[f32], blend: impl Fn(f32, f32) -> f32) {
        for (unders, overs) in self.0.iter_mut().zip(&over.0) {
            for ((under, &over), opacity) in unders.iter_mut().zip(overs).zip(opacities) {
                *under += (blend(*under, over) - *under) * opacity;
            }
        }
    }
}

#[inline(always)]
fn screen(under: f32, over: f32) -> f32 {
    under + over - under * over
}

#[inline(always)]
fn overlay(under: f32, over: f32) -> f32 {
    if under <= 0.5 { 2.0 * under * over } else { screen(2.0 * under - 1.0, over) }
}

#[inline(always)]
fn soft_light(under: f32, over: f32) -> f32 {
    let lightest = if under <= 0.25 { ((16.0 * under - 12.0) * under + 4.0) * under } else { under.sqrt() };
    under + (2.0 * over - 1.0) * if over <= 0.5 { under * (1.0 - under) } else { lightest - under }
}

#[inline(always)]
fn luminosity([red, green, blue]: Rgb) -> f32 {
    0.3 * red + 0.59 * green + 0.11 * blue
}

/// `color` is moved along the grey axis to the `wanted` luminosity, and then toward that grey until it is within range.
#[inline(always)]
fn with_luminosity(color: Rgb, wanted: f32) -> Rgb {
    let own = luminosity(color);
    let [red, green, blue] = [color[0] - own, color[1] - own, color[2] - own];
    let to_black = wanted / (-red.min(green).min(blue)).max(1e-9);
    let to_white = (1.0 - wanted) / red.max(green).max(blue).max(1e-9);
    let share = to_black.min(to_white).min(1.0);
    [wanted + red * share, wanted + green * share, wanted + blue * share]
}
