//! Escape results in two to eight bytes a sample, with all done that does not depend on the palette, its offset or the light.
//! A film whose colours move paints each frame from these, and iterates nothing again.

use super::chunk::{AT_ONCE, Chunk};
use super::fast::{fraction, rounded};
use super::shader::Shader;
use super::{distance, inside};
use crate::kernel::Field;
use crate::palette::{Pixel, level_to_linear};
use crate::scene::InsideColoring;
use crate::system::simd::widened;

/// A mark's low bits are its place on the palette, in so many steps to a turn.
const STEPS: u16 = 1 << 15;
/// Its top bit says that the sample is inside.
const INSIDE: u16 = STEPS;
/// It is inside, and has the flat colour.
const FLAT: u16 = u16::MAX;
/// A distance is kept as the top bits of an f32, but for the sign.
const DROPPED_BITS: u32 = 15;

/// A direction as two signed bytes.
#[inline(always)]
fn packed_direction(direction: [f32; 2]) -> u16 {
    u16::from_le_bytes(direction.map(|part| rounded(f64::from(part) * 127.0 + 256.0) as u8))
}

impl Shader {
    /// Whether its marks come with a plane of the distances' lengths, one of their directions, and one of the texture.
    fn other_planes(&self) -> [bool; 3] {
        let has_directions = self.lamp.is_some();
        let has_lengths = has_directions || self.pen.is_some() || self.style.ink.is_some();
        [has_lengths, has_directions, self.style.retouch.is_some()]
    }

    pub fn plane_count(&self) -> usize {
        1 + self.other_planes().into_iter().filter(|&is_there| is_there).count()
    }

    /// The planes of `field`: the marks, and then the others.
    pub fn mark(&self, field: &Field) -> Vec<Vec<u16>> {
        let step_of = |turns: f64| rounded(fraction(turns) * f64::from(STEPS)) as u16 % STEPS;
        let mut marks = Vec::with_capacity(field.len());
        let mut turns = [0.0; AT_ONCE];
        let mut widths = [0.0; AT_ONCE];
        let [has_lengths, has_directions, has_texture] = self.other_planes();
        let texture = self.style.texture();
        let [xs, ys] = field.distance();
        let polar = || xs.iter().zip(ys).map(|(x, y)| distance::polar(*x, *y));
        widened(
            #[inline(always)]
            || {
                for start in (0..field.len()).step_by(AT_ONCE) {
                    let chunk = Chunk::of(field, start..field.len().min(start + AT_ONCE), texture);
                    let len = chunk.counts.len();
                    self.place(&chunk, &mut turns[..len], &mut widths[..len]);
                    let mark = |(&turns, &count): (&f64, &f64)| if count < 0.0 { FLAT } else { step_of(turns) };
                    marks.extend(turns.iter().zip(chunk.counts).map(mark));
                    inside::place(self.inside_coloring, &self.recipe, &chunk, |at, turns| {
                        marks[start + at] = (INSIDE + step_of(turns)).min(FLAT - 1)
                    });
                }
                let mut all = vec![marks];
                if has_lengths {
                    all.push(polar().map(|(_, length)| (length.to_bits() >> DROPPED_BITS) as u16).collect());
                }
                if has_directions {
                    all.push(polar().map(|(direction, _)| packed_direction(direction)).collect());
                }
                if has_texture {
                    let whole = Chunk::of(field, 0..field.len(), texture);
                    all.push(self.retouching(&whole, &mut vec![]).iter().map(|&share| step_of(share)).collect());
                }
                all
            },
        )
    }
}

/// Turns marks into linear light.
pub(crate) struct Painter {
    shader: Shader,
    /// As those of the shader that made the marks.
    other_planes: [bool; 3],
    /// Where the colour depends on the mark alone: the light for its top bits, each with a fourth channel.
    lights: Option<Vec<[u16; 4]>>,
}

impl Painter {
    /// Marks that differ only in so many low bits have one entry.
    const ALIKE_BITS: u32 = 2;

    /// `shader` differs from the `marker` at most in the palette, the offset, the inside colour and the lamp.
    pub fn new(shader: Shader, marker: &Shader) -> Self {
        let lights = shader.is_the_palette_alone().then(|| {
            let color = |entry: u16| {
                let [red, green, blue] = shader.color_at(turns_of(entry << Self::ALIKE_BITS));
                [red, green, blue, 0]
            };
            let [red, green, blue] = shader.inside;
            let mut lights: Vec<_> = (0..STEPS >> Self::ALIKE_BITS).map(color).chain([[red, green, blue, 0]]).collect();
            widened(
                #[inline(always)]
                || levels_to_linear(lights.as_flattened_mut()),
            );
            lights
        });
        Self { shader, other_planes: marker.other_planes(), lights }
    }

    /// Fills `light` from these parts of the planes. It has room for one sample more, which is overwritten.
    pub fn paint(&self, planes: &[&[u16]], light: &mut [Pixel]) {
        let marks = planes[0];
        let Some(lights) = self.lights.as_deref() else { return self.shade(planes, &mut light[..marks.len()]) };
        let flat = lights.len() - 1;
        let values = light.as_flattened_mut();
        for (index, &mark) in marks.iter().enumerate() {
            let entry = if mark == FLAT { flat } else { usize::from((mark % STEPS) >> Self::ALIKE_BITS) };
            // The fourth channel lands on the next sample, which saves a store.
            values[3 * index..][..4].copy_from_slice(&lights[entry]);
        }
    }

    fn shade(&self, planes: &[&[u16]], light: &mut [Pixel]) {
        let shader = &self.shader;
        let [has_lengths, has_directions, has_texture] = self.other_planes;
        let mut turns = [0.0; AT_ONCE];
        let mut counts = [0.0; AT_ONCE];
        let mut xs = [0.0; AT_ONCE];
        let mut ys = [0.0; AT_ONCE];
        let mut textures = [0.0; AT_ONCE];
        let mut widths = [0.0; AT_ONCE];
        let mut positions = [0; AT_ONCE];
        widened(
            #[inline(always)]
            || {
                for (pixels, start) in light.chunks_mut(AT_ONCE).zip((0..).step_by(AT_ONCE)) {
                    let len = pixels.len();
                    let mut planes = planes.iter().map(|plane| &plane[start..start + len]);
                    let mut next_if = |is_there: bool| if is_there { planes.next().unwrap_or_default() } else { &[] };
                    let marks = next_if(true);
                    for ((turns, count), &mark) in turns.iter_mut().zip(&mut counts).zip(marks) {
                        *turns = turns_of(mark);
                        *count = if mark >= INSIDE { -1.0 } else { 0.0 };
                    }
                    for (x, &length) in xs.iter_mut().zip(next_if(has_lengths)) {
                        *x = f32::from_bits(u32::from(length) << DROPPED_BITS).into();
                    }
                    for ((x, y), direction) in xs.iter_mut().zip(&mut ys).zip(next_if(has_directions)) {
                        let [across, down] = direction.to_le_bytes().map(|byte| f64::from(byte as i8) / 127.0);
                        (*x, *y) = (*x * across, *x * down);
                    }
                    for (texture, &step) in textures.iter_mut().zip(next_if(has_texture)) {
                        *texture = turns_of(step);
                    }
                    let distance = [&xs[..len], &ys[..len]];
                    let chunk = Chunk {
                        counts: &counts[..len],
                        smooth: &[],
                        distance,
                        texture: &textures[..len],
                        source: None,
                    };
                    shader.pen.iter().for_each(|pen| pen.measure(distance, &mut widths[..len]));
                    shader.paint(&chunk, &turns[..len], &widths[..len], &mut positions, pixels);
                    if shader.inside_coloring != InsideColoring::Flat {
                        for (pixel, &mark) in
                            pixels.iter_mut().zip(marks).filter(|(_, mark)| (INSIDE..FLAT).contains(*mark))
                        {
                            *pixel = shader.color_at(turns_of(mark));
                        }
                    }
                    levels_to_linear(pixels.as_flattened_mut());
                }
            },
        );
    }
}

#[inline(always)]
fn levels_to_linear(values: &mut [u16]) {
    for value in values {
        *value = level_to_linear(*value);
    }
}

#[inline(always)]
fn turns_of(mark: u16) -> f64 {
    f64::from(mark % STEPS) * (1.0 / f64::from(STEPS))
}

/// Whether the sample with this mark is outside the set.
#[inline(always)]
pub(crate) fn is_outside(mark: u16) -> bool {
    mark < INSIDE
}
