//! Keyframes: the pictures from which frames are resampled.

mod plan;
mod thrifty;

use std::io::Write;
use std::sync::Mutex;

pub(crate) use self::plan::check_size;
pub(super) use self::plan::{KeyExtent, KeyId, KeyPair};
use self::thrifty::{Budget, Focus};
use super::Edition;
use super::grade::{Grade, Grading};
use super::path::{Course, Moment};
use crate::kernel::{Channels, prepare_beside};
use crate::number::Complex;
use crate::output::{self, Encoder, Pieces};
use crate::palette::{LINEAR_BIAS, level_to_linear};
use crate::render::{self, Band, Renderer, Sampler, Spread};
use crate::scene::{Auto, Outline, Scene, Tone};
use crate::shade::{Painter, PixelScale, Precision, Shader};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::memory;
use crate::system::parallel::locked;
use crate::system::simd::widened;

/// A plane has so many values after its last, so that whole vectors can be read from it.
pub(super) const PADDING: usize = 64;

pub(super) struct Key {
    pub id: KeyId,
    pub extent: KeyExtent,
    /// About how many it took.
    pub samples: u64,
    /// Either linear light as [`level_to_linear`] gives it, interleaved; and if the inside is transparent, the alpha as a grey picture, by which
    /// the light has been multiplied. Or else the planes of marks. All are empty in a process that only works for another.
    pub planes: Vec<Vec<u16>>,
    /// What marks were made with.
    marking: Option<Marking>,
}

struct Marking {
    marker: Shader,
    channels: Channels,
    /// Those of each layer.
    outlines: Vec<Outline>,
    tones: Vec<Tone>,
    pixel_scale: PixelScale,
}

impl Key {
    /// It holds marks if its colours change while it is in use. `spare` are the planes of one that is done with, whose
    /// memory is quicker to fill than fresh.
    pub fn new(
        course: &Course,
        grading: &Grading,
        id: KeyId,
        spare: Vec<Vec<u16>>,
        spread: &dyn Spread,
        control: &Control,
    ) -> Result<Self> {
        let leg = &grading.leg;
        let recolors = leg.recolors || grading.turns_palettes() && id.touches_the_crossing(leg);
        let is_marked = course.flow != 0.0 || id.is_shared && recolors;
        let Grade { mut look, tones, limit, octaves } = grading.at(id.side, id.share);
        // Marks cannot be averaged, so there are more of them instead.
        let extent =
            KeyExtent::new(course, id, if is_marked { plan::DENSITY.max(look.aa.into()) } else { plan::DENSITY });
        look.aa = if is_marked { 1 } else { look.aa.div_ceil(2) };
        let mut view = extent.view.clone();
        view.iter = Auto::Given(limit);
        let height = f64::from(course.first_scene().height()) * extent.density;
        let pixel_scale = PixelScale { height, octaves, hairline: extent.density };

        let mut problem = render::problem_for(&view, &look);
        let channels = problem.channels;
        // A strip is as long as the frame is, and not as this is with its margin.
        problem.mapping = leg.view(id.side, id.share).mapping();
        problem.heights = problem.heights.then(|axis| axis * height / f64::from(view.height));
        let engine = prepare_beside(&grading.engines(id.side), problem, Some(limit), control)?;
        let sampler = Sampler::new(&view, engine, channels, control)?;

        let samples = if spread.leads() { view.pixels() as usize } else { 0 };
        let light_planes = 1 + usize::from(look.is_transparent);
        let shader = Shader::new(&look, &tones, pixel_scale, Precision::Eight);
        let is_thrifty = course.edition > Edition::Fifth && !is_marked && look.aa == 1 && !look.is_transparent;
        let budget = is_thrifty
            .then(|| {
                Budget::new(&sampler, &shader, focus(course, id, &extent), course.frames_a_doubling(id.leg), control)
            })
            .transpose()?;
        let all_samples = budget.as_ref().map_or(view.pixels(), |budget| budget.samples);
        let (shader, marking) = if is_marked {
            let bytes = (size_of::<u16>() * samples * shader.plane_count(channels)) as u64;
            memory::ensure(bytes, "a keyframe whose colours change", "lower --size, or use fewer layers")?;
            let outlines = look.of_each_layer().map(|look| look.outline).collect();
            (None, Some(Marking { marker: shader, channels, outlines, tones, pixel_scale }))
        } else {
            (Some(shader), None)
        };
        let collector = match &marking {
            Some(marking) => Collector::new(marking.marker.plane_count(channels), samples, spare, Some(marking)),
            None => Collector::new(light_planes, 3 * samples, spare, None),
        };
        let mut renderer = Renderer::new(Scene::bare(view, look), sampler, shader);
        renderer.sampling = budget.map(|budget| Box::new(budget) as _);
        output::stream(&renderer, &collector, &mut std::io::sink(), spread, control)?;
        let mut planes = collector.planes.into_inner().unwrap_or_default();
        planes.iter_mut().for_each(|plane| plane.extend([0; PADDING]));
        Ok(Self { id, extent, samples: all_samples, planes, marking })
    }

    /// What paints its marks for the frame at `moment`, if it holds marks.
    pub fn painter(&self, grading: &Grading, moment: Moment) -> Option<Painter> {
        let Marking { marker, channels, outlines, tones, pixel_scale } = self.marking.as_ref()?;
        let turned = self.extent.pose.shape.rotate - grading.leg.pose(moment.share).shape.rotate;
        let mut look = grading.look(self.id.side, moment.share, turned);
        look.change_each_layer(|number, look| look.outline = outlines[number]);
        look.offset += moment.flowed;
        Some(Painter::new(Shader::new(&look, tones, *pixel_scale, Precision::Eight), marker, *channels))
    }
}

fn focus(course: &Course, id: KeyId, extent: &KeyExtent) -> Focus {
    let scene = course.first_scene();
    let is_deepest = id.share == id.side as f64;
    if !id.is_shared || is_deepest || course.legs[id.leg].only_side.is_none() {
        return Focus::Everywhere;
    }
    Focus::AroundTheMiddle(Complex::new(scene.width().into(), scene.height().into()) * extent.density / 2.0)
}

/// Collects a keyframe's planes in memory.
struct Collector<'a> {
    marking: Option<&'a Marking>,
    planes: Mutex<Vec<Vec<u16>>>,
}

impl<'a> Collector<'a> {
    /// For `count` planes of `len` values, in the memory of the `spare` ones as far as that goes.
    fn new(count: usize, len: usize, mut spare: Vec<Vec<u16>>, marking: Option<&'a Marking>) -> Self {
        let fits = |plane: &Vec<u16>| (len..len + len / 8).contains(&plane.capacity().saturating_sub(PADDING));
        spare.retain(fits);
        spare.iter_mut().for_each(Vec::clear);
        spare.resize_with(count, || Vec::with_capacity(len + PADDING));
        Self { marking, planes: Mutex::new(spare) }
    }
}

/// The light of `band`, and then its alpha.
fn light_of(band: &Band) -> Vec<[u8; 2]> {
    let mut light = Vec::with_capacity(3 * (band.pixels.len() + band.alpha.len()));
    widened(
        #[inline(always)]
        || {
            light.resize(3 * band.pixels.len(), [0; 2]);
            for (bytes, &level) in light.iter_mut().zip(band.pixels.as_flattened()) {
                *bytes = level_to_linear(level).to_le_bytes();
            }
        },
    );
    for (pixel, &alpha) in light.as_chunks_mut::<3>().0.iter_mut().zip(&band.alpha) {
        let share = |bytes| u32::from(u16::from_le_bytes(bytes) ^ LINEAR_BIAS) * u32::from(alpha) / u32::from(u16::MAX);
        *pixel = pixel.map(|bytes| (share(bytes) as u16 ^ LINEAR_BIAS).to_le_bytes());
    }
    light.extend(band.alpha.iter().flat_map(|&alpha| [(alpha ^ LINEAR_BIAS).to_le_bytes(); 3]));
    light
}

impl Encoder for Collector<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        let Some(Marking { marker, channels, .. }) = self.marking else { return light_of(band).into_flattened() };
        let marks = marker.mark(&band.field, *channels).concat();
        marks.into_iter().map(u16::to_le_bytes).collect::<Vec<_>>().into_flattened()
    }

    fn assemble(&self, _: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut planes = locked(&self.planes);
        pieces(&mut |piece| {
            let len = piece.len() / planes.len();
            for (plane, part) in planes.iter_mut().zip(piece.chunks(len)) {
                plane.extend(part.as_chunks().0.iter().map(|&bytes| u16::from_le_bytes(bytes)));
            }
            Ok(())
        })
    }
}
