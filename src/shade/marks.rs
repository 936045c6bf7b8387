//! Escape results in a few bytes a sample and layer, with all done that does not depend on the palette, its offset or the light.
//! A film whose colours move paints each frame from these, and iterates nothing again.

use super::chunk::{AT_ONCE, Chunk};
use super::coat::{Coat, Underdrawing};
use super::distance;
use super::fast::{fraction, rounded};
use super::shader::Shader;
use crate::kernel::{Channels, Field};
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
/// A part of a tilt is kept as a signed number, in so many steps to 1.
const TILT_STEPS: f32 = 8192.0;

/// A direction as two signed bytes.
#[inline(always)]
fn packed_direction(direction: [f32; 2]) -> u16 {
    u16::from_le_bytes(direction.map(|part| rounded(f64::from(part) * 127.0 + 256.0) as u8))
}

/// The planes that a layer has after its marks, in their order.
#[derive(Clone, Copy)]
struct PlaneKinds {
    /// Those of the distances.
    has_lengths: bool,
    has_directions: bool,
    /// Two for the relief.
    has_tilts: bool,
    /// One for what it is retouched by.
    has_shares: bool,
    /// Two for where its orbits land on a picture.
    has_hits: bool,
}

impl PlaneKinds {
    /// For a field with these `channels`.
    fn of(coat: &Coat, channels: Channels) -> Self {
        let has_tilts = coat.relief.as_ref().is_some_and(|relief| relief.has_tilts_of_its_own(channels));
        let has_directions = coat.relief.is_some() && !has_tilts;
        Self {
            has_lengths: has_directions || coat.pen.is_some() || coat.style.ink.is_some(),
            has_directions,
            has_tilts,
            has_shares: coat.style.retouch.is_some(),
            has_hits: coat.picture.is_some(),
        }
    }

    /// With the marks.
    fn count(self) -> usize {
        let singles = [self.has_lengths, self.has_directions, self.has_shares].map(usize::from);
        1 + singles.into_iter().sum::<usize>() + 2 * (usize::from(self.has_tilts) + usize::from(self.has_hits))
    }

    /// Appends a `chunk` of `coat` to its `planes`.
    #[inline(always)]
    fn add(self, coat: &Coat, chunk: &Chunk, sketch: &mut Underdrawing, planes: &mut [Vec<u16>]) {
        let step_of = |turns: f64| rounded(fraction(turns) * f64::from(STEPS)) as u16 % STEPS;
        let [xs, ys] = chunk.distance;
        let polar = || xs.iter().zip(ys).map(|(x, y)| distance::polar(*x, *y));
        let mut planes = planes.iter_mut();
        let mut next_if = |is_there: bool| is_there.then(|| planes.next()).flatten();
        coat.sketch(chunk, sketch);
        if let Some(marks) = next_if(true) {
            let start = marks.len();
            let mark = |(&turns, &count): (&f64, &f64)| if count < 0.0 { FLAT } else { step_of(turns) };
            marks.extend(sketch.turns.iter().zip(chunk.counts).map(mark));
            coat.place_the_inside(chunk, |at, turns| marks[start + at] = (INSIDE + step_of(turns)).min(FLAT - 1));
        }
        if let Some(lengths) = next_if(self.has_lengths) {
            lengths.extend(polar().map(|(_, length)| (length.to_bits() >> DROPPED_BITS) as u16));
        }
        if let Some(directions) = next_if(self.has_directions) {
            directions.extend(polar().map(|(direction, _)| packed_direction(direction)));
        }
        for tilts in &sketch.tilts {
            let tilts = tilts[..chunk.counts.len()].iter().map(|tilt| (tilt * TILT_STEPS) as i16 as u16);
            next_if(self.has_tilts).into_iter().for_each(|plane| plane.extend(tilts.clone()));
        }
        if let Some(shares) = next_if(self.has_shares) {
            shares.extend(coat.retouching(chunk, &mut vec![]).iter().map(|&share| step_of(share)));
        }
        for shift in [0, u16::BITS] {
            let halves = chunk.texture.iter().map(|&hit| (hit as u32 >> shift) as u16);
            next_if(self.has_hits).into_iter().for_each(|plane| plane.extend(halves.clone()));
        }
    }
}

impl Shader {
    /// For a field with these `channels`.
    pub fn plane_count(&self, channels: Channels) -> usize {
        self.coats.iter().map(|coat| PlaneKinds::of(coat, channels).count()).sum()
    }

    /// The planes of `field`, which has these `channels`: for each layer the marks, and then the others.
    pub fn mark(&self, field: &Field, channels: Channels) -> Vec<Vec<u16>> {
        let mut sketch = Underdrawing::BLANK;
        let of_a_coat = |coat: &Coat| {
            let kinds = PlaneKinds::of(coat, channels);
            let mut planes: Vec<_> = (0..kinds.count()).map(|_| Vec::with_capacity(field.len())).collect();
            widened(
                #[inline(always)]
                || {
                    for start in (0..field.len()).step_by(AT_ONCE) {
                        let chunk = coat.chunk(field, start..field.len().min(start + AT_ONCE));
                        kinds.add(coat, &chunk, &mut sketch, &mut planes);
                    }
                },
            );
            planes
        };
        self.coats.iter().flat_map(of_a_coat).collect()
    }
}

/// Turns marks into linear light.
pub(crate) struct Painter {
    shader: Shader,
    /// Those of each layer of the shader that made the marks.
    planes: Vec<PlaneKinds>,
    /// Where the colour depends on the mark alone: the light for its top bits, each with a fourth channel.
    lights: Option<Vec<[u16; 4]>>,
}

impl Painter {
    /// Marks that differ only in so many low bits have one entry.
    const ALIKE_BITS: u32 = 2;

    /// `shader` differs from the `marker` at most in the palette, the offset, the inside colour, the light and the opacity of each layer.
    /// That had a field with these `channels`.
    pub fn new(shader: Shader, marker: &Shader, channels: Channels) -> Self {
        let coat = &shader.coats[0];
        let lights = (shader.coats.len() == 1 && coat.is_the_palette_alone()).then(|| {
            let color = |entry: u16| {
                let [red, green, blue] = coat.color_at(turns_of(entry << Self::ALIKE_BITS));
                [red, green, blue, 0]
            };
            let [red, green, blue] = coat.inside;
            let mut lights: Vec<_> = (0..STEPS >> Self::ALIKE_BITS).map(color).chain([[red, green, blue, 0]]).collect();
            widened(
                #[inline(always)]
                || levels_to_linear(lights.as_flattened_mut()),
            );
            lights
        });
        Self { shader, planes: marker.coats.iter().map(|coat| PlaneKinds::of(coat, channels)).collect(), lights }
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
        let mut unpacked = Unpacked::BLANK;
        self.shader.compose(light, &mut |number, start, pixels, opacities| {
            let first: usize = self.planes[..number].iter().map(|planes| planes.count()).sum();
            let len = pixels.len();
            let coat = &self.shader.coats[number];
            let own = planes[first..].iter().map(|plane| &plane[start..start + len]);
            widened(
                #[inline(always)]
                || unpacked.read(coat, self.planes[number], own, len),
            );
            let Unpacked { sketch, counts, distance: [xs, ys], textures } = &mut unpacked;
            let distance = [&xs[..len], &ys[..len]];
            let chunk =
                Chunk { counts: &counts[..len], smooth: &[], distance, texture: &textures[..len], source: None };
            coat.paint(&chunk, sketch, pixels, opacities);
            if coat.inside_coloring != InsideColoring::Flat {
                let marked =
                    pixels.iter_mut().zip(&planes[first][start..]).filter(|(_, mark)| (INSIDE..FLAT).contains(*mark));
                marked.for_each(|(pixel, &mark)| *pixel = coat.color_at(turns_of(mark)));
            }
        });
        widened(
            #[inline(always)]
            || levels_to_linear(light.as_flattened_mut()),
        );
    }
}

/// A chunk of one layer's planes.
struct Unpacked {
    sketch: Underdrawing,
    counts: [f64; AT_ONCE],
    distance: [[f64; AT_ONCE]; 2],
    textures: [f64; AT_ONCE],
}

impl Unpacked {
    const BLANK: Self = Self {
        sketch: Underdrawing::BLANK,
        counts: [0.0; AT_ONCE],
        distance: [[0.0; AT_ONCE]; 2],
        textures: [0.0; AT_ONCE],
    };

    /// Each of the `planes` has `len` values.
    #[inline(always)]
    fn read<'a>(&mut self, coat: &Coat, kinds: PlaneKinds, mut planes: impl Iterator<Item = &'a [u16]>, len: usize) {
        let Self { sketch, counts, distance: [xs, ys], textures } = self;
        let mut next_if = |is_there: bool| if is_there { planes.next().unwrap_or_default() } else { &[] };
        for ((turns, count), &mark) in sketch.turns.iter_mut().zip(counts).zip(next_if(true)) {
            *turns = turns_of(mark);
            *count = if mark >= INSIDE { -1.0 } else { 0.0 };
        }
        for ((x, y), &length) in xs.iter_mut().zip(&mut *ys).zip(next_if(kinds.has_lengths)) {
            *x = f32::from_bits(u32::from(length) << DROPPED_BITS).into();
            *y = 0.0;
        }
        for ((x, y), direction) in xs.iter_mut().zip(&mut *ys).zip(next_if(kinds.has_directions)) {
            let [across, down] = direction.to_le_bytes().map(|byte| f64::from(byte as i8) / 127.0);
            let length = *x;
            *x = length * across;
            *y = length * down;
        }
        sketch.has_tilts = kinds.has_tilts;
        for tilts in &mut sketch.tilts {
            tilts
                .iter_mut()
                .zip(next_if(kinds.has_tilts))
                .for_each(|(tilt, &steps)| *tilt = f32::from(steps as i16) / TILT_STEPS);
        }
        for (texture, &step) in textures.iter_mut().zip(next_if(kinds.has_shares)) {
            *texture = turns_of(step);
        }
        for ((texture, &low), &high) in textures.iter_mut().zip(next_if(kinds.has_hits)).zip(next_if(kinds.has_hits)) {
            *texture = f64::from(u32::from(high) << u16::BITS | u32::from(low));
        }
        if let Some(pen) = &coat.pen {
            pen.measure([&xs[..len], &ys[..len]], &mut sketch.widths[..len]);
        }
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
