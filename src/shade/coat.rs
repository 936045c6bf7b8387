//! The colours of one layer. Every colouring goes through the same stages: a place on the palette, its colour, the outline, the light and
//! the inside.

use std::ops::Range;
use std::sync::Arc;

use super::chunk::{AT_ONCE, Chunk};
use super::colorings::{picture, style_of};
use super::fast::{fraction, rounded};
use super::lamp::Lamp;
use super::outline::Pen;
use super::pixel_scale::PixelScale;
use super::relief::Relief;
use super::style::{Placing, Style};
#[cfg(feature = "cli")]
use super::texture::TextureRange;
use super::{distance, inside};
use crate::kernel::{Channel, Channels, Field, Texture};
use crate::palette::{ColorTable, Pixel, level_to_light, light_to_level, to_light};
use crate::scene::{Coloring, InsideColoring, Look, Recipe, Tone, TrapPicture};
use crate::system::simd::widened;

/// How many bits of each level are to be right.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Precision {
    Eight,
    Sixteen,
}

/// All that it takes to colour one layer, as a coat of paint.
pub(super) struct Coat {
    pub style: &'static Style,
    /// The one that its colouring gathers.
    texture: Option<Texture>,
    pub picture: Option<Arc<TrapPicture>>,
    table: ColorTable,
    /// For 8-bit colours, which need no blending between the entries of this finer table.
    refined: Option<Vec<[u16; 4]>>,
    pub has_opacity: bool,
    tone: Tone,
    recipe: Recipe,
    pixel_scale: PixelScale,
    pub inside: Pixel,
    is_transparent: bool,
    pub inside_coloring: InsideColoring,
    repeat: f64,
    offset: f64,
    /// It draws the outline, if there is one.
    pub pen: Option<Pen>,
    pub relief: Option<Relief>,
}

/// What is worked out for a chunk before it is painted.
pub(super) struct Underdrawing {
    /// Where on the palette each sample is.
    pub turns: [f64; AT_ONCE],
    /// How many line widths it is from the set, if there is an outline.
    pub widths: [f32; AT_ONCE],
    /// Those of the relief, if it `has_tilts`. Otherwise they follow from the distances.
    pub tilts: [[f32; AT_ONCE]; 2],
    pub has_tilts: bool,
    positions: [u32; AT_ONCE],
}

impl Underdrawing {
    pub const BLANK: Self = Self {
        turns: [0.0; AT_ONCE],
        widths: [0.0; AT_ONCE],
        tilts: [[0.0; AT_ONCE]; 2],
        has_tilts: false,
        positions: [0; AT_ONCE],
    };
}

impl Coat {
    /// For the layer with this `look`, but for any layers over it.
    pub fn new(look: &Look, tone: Tone, pixel_scale: PixelScale, precision: Precision) -> Self {
        let table = ColorTable::new(&look.palette);
        let weight = look.outline.weight().filter(|&weight| weight > 0.0);
        Self {
            style: style_of(look),
            texture: look.pattern().map(Texture::of),
            picture: look.trap.picture().filter(|_| look.coloring == Coloring::Trap).cloned(),
            refined: (precision == Precision::Eight).then(|| table.refined(look.inside.0)),
            table,
            has_opacity: look.palette.has_opacity(),
            pen: weight.map(|weight| Pen::new(weight, tone.outline_opacity, &pixel_scale)),
            tone,
            recipe: look.recipe.clone(),
            pixel_scale,
            inside: look.inside.0,
            is_transparent: look.is_transparent,
            inside_coloring: look.inside_coloring,
            repeat: look.repeat,
            offset: look.offset,
            relief: Relief::of(look),
        }
    }

    /// This `range` of `field`, which is at most a chunk.
    pub fn chunk<'a>(&self, field: &'a Field, range: Range<usize>) -> Chunk<'a> {
        let own_channel = || self.style.texture().map_or(&[][..], |channel| &field[channel]);
        Chunk::of(field, range, self.texture.as_ref().map_or_else(own_channel, |texture| field.texture(texture)))
    }

    /// Gives the samples of `chunk` their colours, and their `opacities` unless that is empty.
    pub fn shade(&self, chunk: &Chunk, sketch: &mut Underdrawing, pixels: &mut [Pixel], opacities: &mut [f32]) {
        let mut shares = vec![];
        self.sketch(chunk, sketch);
        self.paint(&Chunk { texture: self.retouching(chunk, &mut shares), ..*chunk }, sketch, pixels, opacities);
        self.place_the_inside(chunk, |at, turns| pixels[at] = self.color_at(turns));
    }

    /// Where on the palette a sample with this smooth count is, if it is far from the set and has a middling texture.
    #[cfg(feature = "cli")]
    pub fn typical_turns(&self, count: f64) -> f64 {
        let texture = TextureRange(&self.tone.knots).middle(count);
        let distance = [&[self.pixel_scale.height][..], &[0.0]];
        let mut sketch = Underdrawing::BLANK;
        self.sketch(
            &Chunk { counts: &[count], smooth: &[count], distance, texture: &[texture], source: None },
            &mut sketch,
        );
        sketch.turns[0]
    }

    fn placing<'a>(&'a self, chunk: &'a Chunk<'a>) -> Placing<'a> {
        Placing { chunk, tone: &self.tone, recipe: &self.recipe, pixel_scale: &self.pixel_scale, outline: None }
    }

    /// Does all that does not depend on the palette, its offset or the light.
    pub fn sketch(&self, chunk: &Chunk, sketch: &mut Underdrawing) {
        let len = chunk.counts.len();
        let has_downhill = !chunk.channel(Channel::DownhillX).is_empty();
        let channels = if has_downhill { Channels::DOWNHILL } else { Channels::COUNTS };
        let relief = self.relief.as_ref().filter(|relief| relief.has_tilts_of_its_own(channels));
        sketch.has_tilts = relief.is_some();
        widened(
            #[inline(always)]
            || {
                if let Some(pen) = &self.pen {
                    pen.measure(chunk.distance, &mut sketch.widths[..len]);
                }
                let outline = self.pen.as_ref().map(|pen| (pen, &sketch.widths[..len]));
                (self.style.place)(&Placing { outline, ..self.placing(chunk) }, &mut sketch.turns[..len]);
                if self.repeat != 1.0 {
                    sketch.turns[..len].iter_mut().for_each(|turns| *turns *= self.repeat);
                }
            },
        );
        relief.iter().for_each(|relief| self.tilt(relief, chunk, sketch));
    }

    fn tilt(&self, relief: &Relief, chunk: &Chunk, sketch: &mut Underdrawing) {
        widened(
            #[inline(always)]
            || relief.tilt(chunk, &self.tone, &self.pixel_scale, &mut sketch.tilts),
        );
    }

    /// Hands `take` each sample that is inside and has not the flat colour, and where on the palette it is.
    pub fn place_the_inside(&self, chunk: &Chunk, take: impl FnMut(usize, f64)) {
        inside::place(self.inside_coloring, &self.recipe, chunk, take);
    }

    /// What the samples are retouched by. It may be worked out in `shares`.
    pub fn retouching<'a>(&self, chunk: &Chunk<'a>, shares: &'a mut Vec<f64>) -> &'a [f64] {
        let Some(find) = self.style.retouch_by else { return chunk.texture };
        shares.resize(chunk.counts.len(), 0.0);
        find(&self.placing(chunk), shares);
        shares
    }

    /// Gives the samples that have been sketched their colours, with a flat inside; and their `opacities` unless that is empty.
    pub fn paint(&self, chunk: &Chunk, sketch: &mut Underdrawing, pixels: &mut [Pixel], opacities: &mut [f32]) {
        let len = pixels.len();
        let plain_lamp = self.relief.as_ref().and_then(|relief| relief.lamp.as_ref()).filter(|_| !sketch.has_tilts);
        let material = self.relief.as_ref().filter(|_| plain_lamp.is_none());
        if let Some(relief) = material.filter(|_| !sketch.has_tilts) {
            self.tilt(relief, chunk, sketch);
        }
        let Underdrawing { turns, widths, tilts: [xs, ys], positions, .. } = sketch;
        widened(
            #[inline(always)]
            || {
                self.look_up(&turns[..len], chunk.counts, positions, pixels);
                self.cover(turns, opacities);
                if let Some(retouch) = self.style.retouch {
                    retouch(chunk.texture, pixels);
                }
                if let Some(trap) = &self.picture {
                    picture::draw(&trap.picture, chunk.texture, pixels, opacities);
                }
                if let Some(pen) = &self.pen {
                    pen.draw(&widths[..len], pixels);
                }
                if let Some(relief) = material {
                    relief.surface.light([xs, ys], pixels);
                }
                if plain_lamp.is_some() || self.style.ink.is_some() {
                    self.light(plain_lamp, chunk.distance, pixels);
                }
                if !self.is_the_palette_alone() {
                    self.fill_inside(chunk.counts, pixels);
                }
                let inside = f32::from(!self.is_transparent);
                for (opacity, &count) in opacities.iter_mut().zip(chunk.counts) {
                    *opacity = if count < 0.0 { inside } else { *opacity };
                }
            },
        );
    }

    /// Whether a sample's colour depends on nothing but its place on the palette.
    pub fn is_the_palette_alone(&self) -> bool {
        let is_lit = self.relief.is_some() || self.style.ink.is_some();
        !is_lit && self.pen.is_none() && self.style.retouch.is_none() && self.picture.is_none()
    }

    /// A table is read at a 32-bit fraction of a turn.
    #[inline(always)]
    fn position(&self, turns: f64) -> u32 {
        const STEPS_A_TURN: f64 = (1u64 << 32) as f64;
        rounded(fraction(turns + self.offset) * STEPS_A_TURN)
    }

    #[inline(always)]
    pub fn color_at(&self, turns: f64) -> Pixel {
        self.table.at(self.position(turns))
    }

    /// The palette's opacities.
    #[inline(always)]
    fn cover(&self, turns: &[f64], opacities: &mut [f32]) {
        if !self.has_opacity {
            return opacities.fill(1.0);
        }
        for (opacity, &turns) in opacities.iter_mut().zip(turns) {
            *opacity = f32::from(self.table.with_opacity_at(self.position(turns))[3]) / f32::from(u16::MAX);
        }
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
    fn light(&self, lamp: Option<&Lamp>, [xs, ys]: [&[f64]; 2], pixels: &mut [Pixel]) {
        // Each pixel's light is scaled and added to, in stages that vectorise.
        let len = pixels.len();
        let per_line = (1.0 / self.pixel_scale.line_width()) as f32;
        let mut gains = [1.0; AT_ONCE];
        let mut gleams = [0.0; AT_ONCE];
        let mut inks = [0.0; AT_ONCE];
        let mut lights = [[0.0; 3]; AT_ONCE];
        let xs = &xs[..len];
        let ys = &ys[..len];
        if let Some(lamp) = lamp {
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
