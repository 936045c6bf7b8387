//! One frame from its keyframes.
//!
//! The outer keyframe covers the frame. The inner one covers a part of it, and grows until it is the outer one in turn. It
//! fades in over time and toward its edges, so neither a seam nor the handover can be seen.
//!
//! A frame is drawn in blocks that stay in the cache, and each goes straight to its encoder.

mod counter;
pub(super) mod lanes;
mod layer;
mod lettering;
mod resample;
mod source;
mod turned;

use std::cell::Cell;
use std::ops::Range;

use fearless_simd::Simd;

use self::counter::ZoomCounter;
use self::lanes::{LANES, StripColumn};
use self::layer::{InnerShare, KeyLayer};
use self::resample::Kernel;
pub(super) use self::source::DrawnPlanes;
use self::source::KeySource;
use super::grade::Grading;
use super::key::{Key, KeyId, KeyPair};
use super::path::{Moment, smoothstep};
use super::{Course, Edition};
use crate::palette::{Pixel, level_to_light, light_to_level, to_light, to_pixel, to_sixteen_bits};
use crate::render::Band;
use crate::scene::Scene;
use crate::system::parallel;
use crate::system::simd::{Isa, Task, widened, with_simd};

pub(super) const BLOCK_WIDTH: usize = 256;
pub(super) const BLOCK_HEIGHT: usize = 4 * LANES;

/// Whole strips, and an even number of columns. Beyond the frame, its last row and column are repeated.
#[derive(Clone)]
pub(super) struct FrameBlock {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

pub(crate) struct Frame<'a> {
    pub number: u64,
    pub width: usize,
    pub height: usize,
    has_alpha: bool,
    grading: &'a Grading,
    edition: Edition,
    moment: Moment,
    layers: Vec<KeyLayer<'a>>,
    counter: Option<ZoomCounter>,
}

/// A thread's working memory.
#[derive(Default)]
struct Workspace {
    /// A block's strips, each [`BLOCK_WIDTH`] long.
    canvas: Vec<StripColumn>,
    scratch: layer::LayerScratch,
}

impl<'a> Frame<'a> {
    /// `keys` include those that it needs.
    pub(super) fn new(course: &Course, grading: &'a Grading, keys: &'a [Key], number: u64) -> Self {
        let edition = course.edition;
        let moment = course.moment(number);
        let leg = &grading.leg;
        let pose = leg.pose(moment.share);
        let source = |id: KeyId| {
            let key = keys.iter().find(|key| key.id == id).expect("its keyframes have been made");
            KeySource { key, painter: key.painter(grading, moment) }
        };
        // The inner keyframe is all there once it has grown by this share of itself.
        let (kernel, fading_growth) =
            if edition > Edition::Fifth { (Kernel::Calm, 0.25) } else { (Kernel::Sharp, 0.5) };
        let mut layers = vec![];
        for (side, weight) in grading.sides(moment.share) {
            let pair = KeyPair::at(course, moment.leg, side, moment.share);
            let (inner, nearness) = pair.inner.unwrap_or((pair.outer, 0.0));
            let fade = smoothstep((nearness.exp2() - 1.0) / fading_growth);
            let mask = InnerShare::new(leg, side, &pose, &leg.pose(inner.share), fade);
            if fade > 0.0 {
                layers.push(KeyLayer::new(source(inner), kernel, leg, &pose, mask.clone(), [0.0, weight]));
            }
            layers.push(KeyLayer::new(source(pair.outer), kernel, leg, &pose, mask, [weight, 0.0]));
        }
        let scene = course.first_scene();
        let width = scene.width() as usize;
        let height = scene.height() as usize;
        let counter = course.has_counter.then(|| ZoomCounter::new(pose.zoom, width, height));
        Self { number, width, height, has_alpha: scene.look.is_transparent, grading, edition, moment, layers, counter }
    }

    /// The scene that looks as it does.
    pub(super) fn still(&self) -> Scene {
        self.grading.still(self.moment.share, self.moment.flowed, self.edition)
    }

    /// Draws the `index`th row of blocks, and calls `take` with each block and its canvas.
    pub(super) fn draw(
        &self,
        channels: DrawnPlanes,
        index: usize,
        mut take: impl FnMut(&FrameBlock, &mut [StripColumn]),
    ) {
        thread_local!(static WORKSPACE: Cell<Workspace> = Cell::default());
        let mut workspace = WORKSPACE.take();
        workspace.canvas.resize(BLOCK_WIDTH * BLOCK_HEIGHT / LANES, StripColumn::default());
        let top = index * BLOCK_HEIGHT;
        let rows = top..self.height.next_multiple_of(LANES).min(top + BLOCK_HEIGHT);
        for left in (0..self.width).step_by(BLOCK_WIDTH) {
            let block = FrameBlock {
                columns: left..self.width.next_multiple_of(2).min(left + BLOCK_WIDTH),
                rows: rows.clone(),
            };
            for strip in workspace.canvas.chunks_mut(BLOCK_WIDTH) {
                strip[..block.columns.len()].fill(StripColumn::default());
            }
            for layer in &self.layers {
                Isa::preferred().run(Drawing { layer, channels, block: &block, workspace: &mut workspace });
            }
            self.counter.iter().for_each(|counter| counter.draw(channels, &block, &mut workspace.canvas));
            take(&block, &mut workspace.canvas);
        }
        WORKSPACE.set(workspace);
    }

    /// All of it, as a picture.
    pub(super) fn band(&self) -> Band {
        let mut band = Band { rows: 0..self.height as u32, pixels: self.pixels(DrawnPlanes::Light), ..Band::default() };
        if self.has_alpha {
            for (pixel, [grey, ..]) in band.pixels.iter_mut().zip(self.pixels(DrawnPlanes::Alpha)) {
                let alpha = level_to_light(grey);
                *pixel = to_pixel(to_light(*pixel).map(|light| light / alpha.max(1e-4)));
                band.alpha.push(to_sixteen_bits(alpha));
            }
        }
        band
    }

    fn pixels(&self, channels: DrawnPlanes) -> Vec<Pixel> {
        let mut pixels = vec![[0; 3]; self.width * self.height];
        parallel::for_each(pixels.chunks_mut(self.width * BLOCK_HEIGHT).enumerate(), |(index, pixels)| {
            let mut levels = [[[0; LANES]; 3]; BLOCK_WIDTH];
            self.draw(channels, index, |block, canvas| {
                for (strip, pixels) in canvas.chunks(BLOCK_WIDTH).zip(pixels.chunks_mut(self.width * LANES)) {
                    let lights = strip[..block.columns.len()].as_flattened().as_flattened();
                    let out = levels.as_flattened_mut().as_flattened_mut();
                    widened(
                        #[inline(always)]
                        || out.iter_mut().zip(lights).for_each(|(level, &light)| *level = light_to_level(light)),
                    );
                    for (row, lane) in pixels.chunks_mut(self.width).zip(0..LANES) {
                        for (pixel, [red, green, blue]) in row[block.columns.start..].iter_mut().zip(&levels) {
                            *pixel = [red[lane], green[lane], blue[lane]];
                        }
                    }
                }
            });
        });
        pixels
    }
}

struct Drawing<'a> {
    layer: &'a KeyLayer<'a>,
    channels: DrawnPlanes,
    block: &'a FrameBlock,
    workspace: &'a mut Workspace,
}

impl Task for Drawing<'_> {
    type Output = ();

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) {
        let Workspace { canvas, scratch } = self.workspace;
        with_simd!(simd, self.layer.draw(simd, self.channels, self.block, canvas, scratch));
    }
}
