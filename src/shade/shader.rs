//! The stages that every colouring goes through: a place on the palette, its colour, the outline, the light and the inside.

use super::chunk::{AT_ONCE, Chunk};
use super::colorings::style_of;
use super::fast::{fraction, rounded};
use super::outline::Pen;
use super::pixel_scale::PixelScale;
use super::relief::Lamp;
use super::style::{Placing, Style};
use super::survey::Survey;
#[cfg(feature = "cli")]
use super::texture::TextureRange;
use super::{distance, inside};
use crate::kernel::Field;
use crate::palette::{Pixel, Table, level_to_light, light_to_level, to_light};
use crate::scene::{InsideColoring, Look, Recipe, Tone};
use crate::system::simd::widened;

/// How many bits of each level are to be right.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    Eight,
    Sixteen,
}

pub(crate) struct Shader {
    pub(super) style: &'static Style,
    table: Table,
    /// For 8-bit colours, which need no blending between the entries of this finer table.
    refined: Option<Vec<[u16; 4]>>,
    tone: Tone,
    pub(super) recipe: Recipe,
    pixel_scale: PixelScale,
    pub(super) inside: Pixel,
    pub(super) inside_coloring: InsideColoring,
    offset: f64,
    pub(super) pen: Option<Pen>,
    pub(super) lamp: Option<Lamp>,
}

impl Shader {
    /// For a picture of this `height`, whose look has been fitted to `survey`.
    pub fn for_still(look: &Look, survey: &Survey, height: u32, precision: Precision) -> Self {
        Self::new(look, Tone::new(look, survey), PixelScale::still(height), precision)
    }

    pub fn new(look: &Look, tone: Tone, pixel_scale: PixelScale, precision: Precision) -> Self {
        let table = Table::new(&look.palette);
        let lamp = look.relief.map(|degrees| Lamp::new(degrees, look.relief_depth));
        let weight = look.outline.weight().filter(|&weight| weight > 0.0);
        let pen = weight.map(|weight| Pen::new(weight, tone.outline_opacity, &pixel_scale));
        let refined = (precision == Precision::Eight).then(|| table.refined(look.inside.0));
        Self {
            style: style_of(look.coloring),
            table,
            refined,
            tone,
            recipe: look.recipe.clone(),
            pixel_scale,
            inside: look.inside.0,
            inside_coloring: look.inside_coloring,
            offset: look.offset,
            pen,
            lamp,
        }
    }

    /// The colours of `field`, whose distances are in the picture's pixels, to the right and down.
    pub fn shade(&self, field: &Field, pixels: &mut Vec<Pixel>) {
        pixels.resize(field.len(), [0; 3]);
        self.shade_into(field, pixels);
    }

    /// The same into as many pixels as the field has samples.
    pub fn shade_into(&self, field: &Field, pixels: &mut [Pixel]) {
        let texture = self.style.texture();
        let mut turns = [0.0; AT_ONCE];
        let mut positions = [0; AT_ONCE];
        let mut shares = vec![];
        let mut widths = [0.0; AT_ONCE];
        widened(
            #[inline(always)]
            || {
                for (pixels, start) in pixels.chunks_mut(AT_ONCE).zip((0..).step_by(AT_ONCE)) {
                    let chunk = Chunk::of(field, start..start + pixels.len(), texture);
                    let turns = &mut turns[..pixels.len()];
                    let widths = &mut widths[..pixels.len()];
                    self.place(&chunk, turns, widths);
                    let chunk = Chunk { texture: self.retouching(&chunk, &mut shares), ..chunk };
                    self.paint(&chunk, turns, widths, &mut positions, pixels);
                    inside::place(self.inside_coloring, &self.recipe, &chunk, |at, turns| {
                        pixels[at] = self.color_at(turns)
                    });
                }
            },
        );
    }

    /// Where on the palette a sample with this smooth count is, if it is far from the set and has a middling texture.
    #[cfg(feature = "cli")]
    pub fn typical_turns(&self, count: f64) -> f64 {
        let texture = TextureRange(&self.tone.knots).middle(count);
        let distance = [&[self.pixel_scale.height][..], &[0.0]];
        let mut turns = [0.0];
        self.place(
            &Chunk { counts: &[count], smooth: &[count], distance, texture: &[texture], source: None },
            &mut turns,
            &mut [0.0],
        );
        turns[0]
    }

    /// Finds where on the palette each sample is, and how many line `widths` it is from the set if there is an outline.
    #[inline(always)]
    pub(super) fn place(&self, chunk: &Chunk, turns: &mut [f64], widths: &mut [f32]) {
        if let Some(pen) = &self.pen {
            pen.measure(chunk.distance, widths);
        }
        let outline = self.pen.as_ref().map(|pen| (pen, &*widths));
        (self.style.place)(
            &Placing { chunk, tone: &self.tone, recipe: &self.recipe, pixel_scale: &self.pixel_scale, outline },
            turns,
        );
    }

    /// What the samples are retouched by. It may be worked out in `shares`.
    #[inline(always)]
    pub(super) fn retouching<'a>(&self, chunk: &Chunk<'a>, shares: &'a mut Vec<f64>) -> &'a [f64] {
        let Some(find) = self.style.retouch_by else { return chunk.texture };
        shares.resize(chunk.counts.len(), 0.0);
        find(
            &Placing { chunk, tone: &self.tone, recipe: &self.recipe, pixel_scale: &self.pixel_scale, outline: None },
            shares,
        );
        shares
    }

    /// Gives the samples that have been placed their colours, with a flat inside.
    #[inline(always)]
    pub(super) fn paint(
        &self,
        chunk: &Chunk,
        turns: &[f64],
        widths: &[f32],
        positions: &mut [u32],
        pixels: &mut [Pixel],
    ) {
        self.look_up(turns, chunk.counts, positions, pixels);
        if let Some(retouch) = self.style.retouch {
            retouch(chunk.texture, pixels);
        }
        if let Some(pen) = &self.pen {
            pen.draw(widths, pixels);
        }
        if self.is_lit() {
            self.light(chunk.distance, pixels);
        }
        if !self.is_the_palette_alone() {
            self.fill_inside(chunk.counts, pixels);
        }
    }

    fn is_lit(&self) -> bool {
        self.lamp.is_some() || self.style.ink.is_some()
    }

    /// Whether a sample's colour depends on nothing but its place on the palette.
    pub(super) fn is_the_palette_alone(&self) -> bool {
        !self.is_lit() && self.pen.is_none() && self.style.retouch.is_none()
    }

    #[inline(always)]
    pub(super) fn color_at(&self, turns: f64) -> Pixel {
        /// A table is read at a 32-bit fraction of a turn.
        const STEPS_A_TURN: f64 = (1u64 << 32) as f64;
        self.table.at(rounded(fraction(turns + self.offset) * STEPS_A_TURN))
    }

    #[inline(always)]
    fn look_up(&self, turns: &[f64], counts: &[f64], positions: &mut [u32], pixels: &mut [Pixel]) {
        let Some(refined) = self.refined.as_deref() else {
            for (pixel, turns) in pixels.iter_mut().zip(turns) {
                *pixel = self.color_at(*turns);
            }
            return self.fill_inside(counts, pixels);
        };
        let inside = refined.len() as u32 - 1;
        let steps = (refined.len() - 2) as f64;
        let offset = self.offset;
        for ((position, turns), &count) in positions.iter_mut().zip(turns).zip(counts) {
            *position = if count < 0.0 { inside } else { rounded(fraction(turns + offset) * steps).min(inside) };
        }
        // An entry's fourth channel lands on the next pixel, which saves a store each time but the last.
        let last = pixels.len() - 1;
        let levels = pixels.as_flattened_mut();
        for (index, &position) in positions[..last].iter().enumerate() {
            levels[3 * index..][..4].copy_from_slice(&refined[position as usize]);
        }
        levels[3 * last..].copy_from_slice(&refined[positions[last] as usize][..3]);
    }

    #[inline(always)]
    fn fill_inside(&self, counts: &[f64], pixels: &mut [Pixel]) {
        for (pixel, _) in pixels.iter_mut().zip(counts).filter(|(_, count)| **count < 0.0) {
            *pixel = self.inside;
        }
    }

    #[inline(always)]
    fn light(&self, [xs, ys]: [&[f64]; 2], pixels: &mut [Pixel]) {
        // Each pixel's light is scaled and added to, in stages that vectorise.
        let len = pixels.len();
        let per_line = (1.0 / self.pixel_scale.line_width()) as f32;
        let mut gains = [1.0; AT_ONCE];
        let mut gleams = [0.0; AT_ONCE];
        let mut inks = [0.0; AT_ONCE];
        let mut lights = [[0.0; 3]; AT_ONCE];
        let xs = &xs[..len];
        let ys = &ys[..len];
        if let Some(lamp) = &self.lamp {
            for (((gain, gleam), x), y) in gains.iter_mut().zip(&mut gleams).zip(xs).zip(ys) {
                let (downhill, length) = distance::polar(*x, *y);
                (*gain, *gleam) = lamp.shine(downhill, length * per_line);
            }
        }
        if let Some(ink) = self.style.ink {
            ink([xs, ys], &self.pixel_scale, &mut inks);
        }
        for (light, &level) in lights.as_flattened_mut().iter_mut().zip(pixels.as_flattened()) {
            *light = level_to_light(level);
        }
        let inside = to_light(self.inside);
        for (((light, gain), gleam), ink) in lights[..len].iter_mut().zip(&gains).zip(&gleams).zip(&inks) {
            for k in 0..3 {
                light[k] = (light[k] * gain + gleam) * (1.0 - ink) + inside[k] * ink;
            }
        }
        for (level, &light) in pixels.as_flattened_mut().iter_mut().zip(lights.as_flattened()) {
            *level = light_to_level(light);
        }
    }
}
