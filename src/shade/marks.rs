//! Escape results in two to eight bytes a sample, with all done that does not depend on the palette, its offset or the light.
//! A film whose colours move paints each frame from these, and iterates nothing again.

use super::fast::{fraction, rounded};
use super::{AT_ONCE, Chunk, Shader, distance, orbits};
use crate::kernel::{Cycle, Field};
use crate::palette::{Pixel, level_to_linear};
use crate::scene::{Coloring, InsideColoring, Look};
use crate::system::simd::widened;

/// A mark's low bits are its place on the palette, in so many steps to a turn.
const STEPS: u16 = 1 << 15;
/// Its top bit says that the sample is inside.
const INSIDE: u16 = STEPS;
/// It is inside, and has the flat colour.
const FLAT: u16 = u16::MAX;
/// A distance is kept as the top bits of an f32, but for the sign.
const DROPPED_BITS: u32 = 15;

/// Which planes there are beside the marks themselves.
#[derive(Clone, Copy)]
pub(crate) struct Planes {
    lengths: bool,
    directions: bool,
    angles: bool,
}

impl Planes {
    pub fn for_look(look: &Look) -> Self {
        let directions = look.relief.is_some();
        let lengths = directions || look.outline.is_drawn() || look.coloring == Coloring::Distance;
        Self { lengths, directions, angles: look.coloring == Coloring::Angle }
    }

    pub fn count(self) -> usize {
        1 + usize::from(self.lengths) + usize::from(self.directions) + usize::from(self.angles)
    }
}

/// A direction as two signed bytes.
#[inline(always)]
fn packed_direction(direction: [f32; 2]) -> u16 {
    u16::from_le_bytes(direction.map(|part| rounded(f64::from(part) * 127.0 + 256.0) as u8))
}

impl Shader {
    /// The planes of `field`: the marks, and then the lengths, the directions and the angles, as far as there are those.
    pub fn mark(&self, field: &Field, planes: Planes) -> Vec<Vec<u16>> {
        let step_of = |turns: f64| rounded(fraction(turns) * f64::from(STEPS)) as u16 % STEPS;
        let mut marks = Vec::with_capacity(field.len());
        let mut turns = [0.0; AT_ONCE];
        let mut widths = [0.0; AT_ONCE];
        let [xs, ys] = &field.distance;
        let polar = || xs.iter().zip(ys).map(|(x, y)| distance::polar(*x, *y));
        widened(
            #[inline(always)]
            || {
                for start in (0..field.len()).step_by(AT_ONCE) {
                    let chunk = Chunk::of(field, start..field.len().min(start + AT_ONCE));
                    let len = chunk.counts.len();
                    self.place(&chunk, &mut turns[..len], &mut widths[..len]);
                    let mark = |(&turns, &count): (&f64, &f64)| if count < 0.0 { FLAT } else { step_of(turns) };
                    marks.extend(turns.iter().zip(chunk.counts).map(mark));
                }
                if self.inside_coloring != InsideColoring::Flat {
                    for (mark, &cycle) in marks.iter_mut().zip(&field.smooth).filter(|(mark, _)| **mark == FLAT) {
                        let turns = orbits::inside_turns(self.inside_coloring, Cycle::unpacked(cycle));
                        *mark = turns.map_or(FLAT, |turns| (INSIDE + step_of(turns)).min(FLAT - 1));
                    }
                }
                let mut all = vec![marks];
                if planes.lengths {
                    all.push(polar().map(|(_, length)| (length.to_bits() >> DROPPED_BITS) as u16).collect());
                }
                if planes.directions {
                    all.push(polar().map(|(direction, _)| packed_direction(direction)).collect());
                }
                if planes.angles {
                    all.push(field.texture.iter().map(|&angle| step_of(angle)).collect());
                }
                all
            },
        )
    }
}

/// Turns marks into linear light.
pub(crate) struct Painter {
    shader: Shader,
    planes: Planes,
    /// Where the colour depends on the mark alone: the light for its top bits, each with a fourth channel.
    lights: Option<Vec<[u16; 4]>>,
}

impl Painter {
    /// Marks that differ only in so many low bits have one entry.
    const ALIKE_BITS: u32 = 2;

    /// `shader` differs from the one that made the marks at most in the palette, the offset, the inside colour and the lamp.
    pub fn new(shader: Shader, planes: Planes) -> Self {
        let is_plain = shader.pen.is_none() && !shader.is_lit() && shader.coloring != Coloring::Angle;
        let lights = is_plain.then(|| {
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
        Self { shader, planes, lights }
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
        let mut turns = [0.0; AT_ONCE];
        let mut counts = [0.0; AT_ONCE];
        let mut xs = [0.0; AT_ONCE];
        let mut ys = [0.0; AT_ONCE];
        let mut angles = [0.0; AT_ONCE];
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
                    for (x, &length) in xs.iter_mut().zip(next_if(self.planes.lengths)) {
                        *x = f32::from_bits(u32::from(length) << DROPPED_BITS).into();
                    }
                    for ((x, y), direction) in xs.iter_mut().zip(&mut ys).zip(next_if(self.planes.directions)) {
                        let [across, down] = direction.to_le_bytes().map(|byte| f64::from(byte as i8) / 127.0);
                        (*x, *y) = (*x * across, *x * down);
                    }
                    for (angle, &step) in angles.iter_mut().zip(next_if(self.planes.angles)) {
                        *angle = turns_of(step);
                    }
                    let distance = [&xs[..len], &ys[..len]];
                    let chunk = Chunk { counts: &counts[..len], smooth: &[], distance, texture: &angles[..len] };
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
