//! Escape results to colours.

mod counts;
mod distance;
mod fast;
mod marks;
mod orbits;
mod outline;
mod relief;
mod stripes;
mod survey;
mod tone;

use std::ops::Range;

pub(crate) use self::counts::{fit_counts, fitted_turns};
use self::fast::{fraction, rounded};
pub(crate) use self::marks::{Painter, Planes, is_outside};
pub(crate) use self::outline::Lines;
use self::outline::Pen;
use self::relief::Lamp;
use self::stripes::StripeMap;
pub(crate) use self::survey::{Summary, Survey};
use crate::kernel::{Cycle, Detail, Extras, Field, Texture};
use crate::palette::{Pixel, Table, level_to_light, light_to_level, to_light};
use crate::scene::{Coloring, InsideColoring, Look, Outline, Tone};
use crate::system::simd::widened;

/// Pixels that go through each stage together, in buffers that stay in the cache.
const AT_ONCE: usize = 512;

/// Settles the values of `look` that are open.
pub(crate) fn fit(look: &mut Look, survey: &Survey) {
    fit_counts(look, survey);
    look.outline = match (look.outline, survey.lines) {
        (Outline::Auto, Some(lines)) | (Outline::WhereNeeded, Some(lines @ Lines { are_needed: true, .. })) => {
            Outline::Found(lines.weight)
        }
        (Outline::WhereNeeded, _) => Outline::Found(0.0),
        (outline, _) => outline,
    };
}

/// What the kernel has to compute for `look`, as far as that is settled.
pub(crate) fn detail(look: &Look) -> Detail {
    match look.coloring {
        Coloring::Stripes | Coloring::Trap => Detail::Stripes,
        Coloring::Distance | Coloring::Angle => Detail::Distance,
        _ if look.relief.is_some() || look.outline.is_drawn() => Detail::Distance,
        _ => Detail::Counts,
    }
}

pub(crate) fn extras(look: &Look) -> Extras {
    let texture = match look.coloring {
        Coloring::Trap => Texture::Trap,
        Coloring::Angle => Texture::Angle,
        _ => Texture::Stripes,
    };
    Extras { texture, cycles: look.inside_coloring != InsideColoring::Flat }
}

/// Whether `look` needs the quantiles or the stripes of a [`Survey`], even when it has no value left to find.
pub(crate) fn needs_survey(look: &Look) -> bool {
    look.tone.is_none() && matches!(look.coloring, Coloring::Histogram | Coloring::Stripes | Coloring::Trap)
}

/// Whether two points that a symmetry of the set exchanges get the same colour.
pub(crate) fn is_symmetric(look: &Look) -> bool {
    look.relief.is_none() && !matches!(look.coloring, Coloring::Stripes | Coloring::Angle)
}

/// How a picture's pixels compare with those of the picture that is finally seen.
#[derive(Clone, Copy)]
pub(crate) struct PixelScale {
    /// The height of the picture that is seen, in these pixels.
    pub height: f64,
    /// log₂ of the size on the plane of that height, over its size in the view that the tone is anchored to.
    pub octaves: f64,
    /// The least width of a line, in these pixels.
    pub hairline: f64,
}

impl PixelScale {
    pub fn still(height: u32) -> Self {
        Self { height: height.into(), octaves: 0.0, hairline: 1.0 }
    }

    /// The turns by which `octaves` move the colours of `look`.
    pub fn shift(&self, look: &Look) -> f64 {
        if look.coloring == Coloring::Distance { -self.octaves * distance::TURNS_AN_OCTAVE } else { 0.0 }
    }
}

/// A part of a field. Columns that it lacks are empty.
struct Chunk<'a> {
    counts: &'a [f64],
    smooth: &'a [f64],
    distance: [&'a [f64]; 2],
    texture: &'a [f64],
}

impl<'a> Chunk<'a> {
    #[inline(always)]
    fn of(field: &'a Field, range: Range<usize>) -> Self {
        let part = |column: &'a [f64]| column.get(range.clone()).unwrap_or_default();
        let distance = [part(&field.distance[0]), part(&field.distance[1])];
        Self { counts: part(&field.count), smooth: part(&field.smooth), distance, texture: part(&field.texture) }
    }
}

pub(crate) struct Shader {
    coloring: Coloring,
    table: Table,
    /// For 8-bit colours, which need no blending between the entries of this finer table.
    refined: Option<Vec<[u16; 4]>>,
    tone: Tone,
    pixel_scale: PixelScale,
    inside: Pixel,
    inside_coloring: InsideColoring,
    offset: f64,
    pen: Option<Pen>,
    lamp: Option<Lamp>,
}

impl Shader {
    /// `precise` asks for all 16 bits.
    pub fn new(look: &Look, tone: Tone, pixel_scale: PixelScale, precise: bool) -> Self {
        let table = Table::new(&look.palette);
        let lamp = look.relief.map(|degrees| Lamp::new(degrees, look.relief_depth));
        let weight = look.outline.weight().filter(|&weight| weight > 0.0);
        let pen = weight.map(|weight| Pen::new(weight, tone.outline_opacity, &pixel_scale));
        let refined = (!precise).then(|| table.refined(look.inside.0));
        Self {
            coloring: look.coloring,
            table,
            refined,
            tone,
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
        let mut turns = [0.0; AT_ONCE];
        let mut positions = [0; AT_ONCE];
        let mut widths = [0.0; AT_ONCE];
        widened(
            #[inline(always)]
            || {
                for (pixels, start) in pixels.chunks_mut(AT_ONCE).zip((0..).step_by(AT_ONCE)) {
                    let chunk = Chunk::of(field, start..start + pixels.len());
                    let turns = &mut turns[..pixels.len()];
                    let widths = &mut widths[..pixels.len()];
                    self.place(&chunk, turns, widths);
                    self.paint(&chunk, turns, widths, &mut positions, pixels);
                    if self.inside_coloring != InsideColoring::Flat {
                        self.color_inside(chunk.counts, chunk.smooth, pixels);
                    }
                }
            },
        );
    }

    /// Where on the palette a sample with this smooth count is, if it is far from the set and has a middling texture.
    pub fn typical_turns(&self, count: f64) -> f64 {
        let texture = StripeMap(&self.tone.knots).middle(count);
        let distance = [&[self.pixel_scale.height][..], &[0.0]];
        let mut turns = [0.0];
        self.place(
            &Chunk { counts: &[count], smooth: &[count], distance, texture: &[texture] },
            &mut turns,
            &mut [0.0],
        );
        turns[0]
    }

    /// Finds where on the palette each sample is, and how many line `widths` it is from the set if there is an outline.
    #[inline(always)]
    fn place(&self, &Chunk { counts, smooth, distance, texture }: &Chunk, turns: &mut [f64], widths: &mut [f32]) {
        match self.coloring {
            Coloring::Distance => distance::turns(distance, &self.pixel_scale, turns),
            coloring => {
                counts::turns(&self.tone.stretches, if coloring == Coloring::Bands { counts } else { smooth }, turns)
            }
        }
        if let Some(pen) = &self.pen {
            pen.measure(distance, widths);
        }
        let textures = StripeMap(&self.tone.knots);
        match (self.coloring, &self.pen) {
            (Coloring::Stripes, _) => textures.bend(smooth, texture, turns),
            (Coloring::Trap, _) => orbits::trap(&textures, smooth, texture, turns),
            (Coloring::Angle, _) => orbits::decompose(texture, turns),
            (Coloring::Smooth, Some(pen)) => pen.tint(widths, turns),
            _ => {}
        }
    }

    /// Gives the samples that have been placed their colours, with a flat inside.
    #[inline(always)]
    fn paint(&self, chunk: &Chunk, turns: &[f64], widths: &[f32], positions: &mut [u32], pixels: &mut [Pixel]) {
        self.look_up(turns, chunk.counts, positions, pixels);
        if self.coloring == Coloring::Angle {
            orbits::draw_field_lines(chunk.texture, pixels);
        }
        if let Some(pen) = &self.pen {
            pen.draw(widths, pixels);
        }
        if self.is_lit() {
            self.light(chunk.distance, pixels);
        }
        if self.is_lit() || self.pen.is_some() || self.coloring == Coloring::Angle {
            self.fill_inside(chunk.counts, pixels);
        }
    }

    fn is_lit(&self) -> bool {
        self.lamp.is_some() || self.coloring == Coloring::Distance
    }

    #[inline(always)]
    fn color_at(&self, turns: f64) -> Pixel {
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
    fn color_inside(&self, counts: &[f64], cycles: &[f64], pixels: &mut [Pixel]) {
        for ((pixel, &cycle), _) in pixels.iter_mut().zip(cycles).zip(counts).filter(|(_, count)| **count < 0.0) {
            if let Some(turns) = orbits::inside_turns(self.inside_coloring, Cycle::unpacked(cycle)) {
                *pixel = self.color_at(turns);
            }
        }
    }

    #[inline(always)]
    fn light(&self, [xs, ys]: [&[f64]; 2], pixels: &mut [Pixel]) {
        // Each pixel's light is scaled and added to, in stages that vectorise.
        let len = pixels.len();
        let per_line = (1.0 / distance::line_width(&self.pixel_scale)) as f32;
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
        if self.coloring == Coloring::Distance {
            for ((ink, x), y) in inks.iter_mut().zip(xs).zip(ys) {
                *ink = distance::line_cover(distance::polar(*x, *y).1 * per_line);
            }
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
