//! `--estimate` for a film: short clips from all along it are made at two small sizes, and the costs are carried on to its own.
//!
//! A time is a fixed part and a part for each pixel, which two sizes tell apart. The bytes of a fractal grow as a power of its
//! pixels, a little under 1, since the share of a picture that is close to the set falls as the picture grows.

use std::collections::BTreeMap;
use std::ops::Range;
use std::time::Instant;

use super::batching::Batching;
use super::grade::Grading;
use super::key::KeyPair;
use super::movie::unless_interrupted;
use super::parts::FRAMES_A_PART;
use super::{Course, Edition, Encoding, Film, FrameEncoder, ffmpeg, numbered};
use crate::output::{Estimate, Options};
use crate::render::Threads;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::memory;

const MOST_CLIPS: u64 = 12;
const FRAMES_A_CLIP: u64 = 12;
/// Of the first trial's frames. The second has from `LEAST_GROWTH` to `MOST_GROWTH` times as many, as time allows.
const FEWEST_PIXELS: f64 = 128.0 * 72.0;
const LEAST_GROWTH: f64 = 4.0;
const MOST_GROWTH: f64 = 36.0;
const SECONDS_FOR_THE_SECOND: f64 = 10.0;

/// What a film is written as.
#[derive(Clone, Copy)]
pub(crate) enum Product<'a> {
    Video(&'a Encoding),
    Pictures(&'a Options),
}

/// What the whole film would cost at the size of one trial.
#[derive(Clone, Copy, Default)]
struct Costs {
    pixels: f64,
    /// Ours, on all threads.
    seconds: f64,
    /// ffmpeg's, on one.
    encoder_seconds: f64,
    /// Of the keyframes that are held together, and of ffmpeg.
    memory: f64,
    /// Of one frame as we hand it on.
    frame_bytes: f64,
    file_bytes: f64,
}

impl Costs {
    /// Those at so many `pixels`, from these and those of a `smaller` trial.
    fn carried_on(self, smaller: Self, pixels: f64) -> Self {
        /// Noise could make a slope negative. So at least this share of a cost is taken to go with the pixels.
        const LEAST_GROWING_SHARE: f64 = 0.1;
        const POWERS: Range<f64> = 0.7..1.0;
        let linear = |cost: fn(&Self) -> f64| {
            let slope = (cost(&self) - cost(&smaller)) / (self.pixels - smaller.pixels);
            cost(&self) + slope.max(LEAST_GROWING_SHARE * cost(&self) / self.pixels) * (pixels - self.pixels)
        };
        let by_a_power = |cost: fn(&Self) -> f64| {
            let power = (cost(&self) / cost(&smaller)).ln() / (self.pixels / smaller.pixels).ln();
            cost(&self) * (pixels / self.pixels).powf(power.clamp(POWERS.start, POWERS.end))
        };
        Self {
            pixels,
            seconds: linear(|costs| costs.seconds),
            encoder_seconds: linear(|costs| costs.encoder_seconds),
            memory: linear(|costs| costs.memory),
            frame_bytes: by_a_power(|costs| costs.frame_bytes),
            file_bytes: by_a_power(|costs| costs.file_bytes),
        }
    }
}

/// A stretch of the film, and the clip from its middle that stands for it.
struct Stretch {
    frames: Range<u64>,
    clip: Range<u64>,
}

fn stretches(frames: Range<u64>) -> Vec<Stretch> {
    let len = frames.end - frames.start;
    let count = (len / FRAMES_A_CLIP).clamp(1, MOST_CLIPS);
    let edge = |index: u64| frames.start + len * index / count;
    let stretch = |index: u64| {
        let frames = edge(index)..edge(index + 1);
        let start = frames.start + (frames.end - frames.start).saturating_sub(FRAMES_A_CLIP) / 2;
        Stretch { clip: start..frames.end.min(start + FRAMES_A_CLIP), frames }
    };
    (0..count).map(stretch).collect()
}

fn count(frames: &Range<u64>) -> f64 {
    (frames.end - frames.start) as f64
}

struct Trials<'a> {
    course: &'a Course,
    product: Product<'a>,
    stretches: Vec<Stretch>,
    /// Of the legs that have a clip. They are the same at any size.
    gradings: BTreeMap<usize, Grading>,
    control: &'a Control,
}

impl Trials<'_> {
    /// How many keyframes are made for a stretch. In a long one they are counted among its first frames.
    fn keys_for(&self, frames: &Range<u64>) -> f64 {
        const MOST_COUNTED: u64 = 5000;
        let counted = frames.start..frames.end.min(frames.start + MOST_COUNTED);
        let keys_of = |frame: u64| {
            let moment = self.course.moment(frame);
            let leg = &self.course.legs[moment.leg];
            let sides = self
                .gradings
                .get(&moment.leg)
                .map(|grading| grading.sides(moment.share).map(|(side, _)| side).collect());
            let sides: Vec<_> = sides.unwrap_or_else(|| vec![leg.crossed(moment.share).round() as usize]);
            sides.into_iter().flat_map(move |side| KeyPair::at(self.course, moment.leg, side, moment.share).keys())
        };
        let is_first = frames.start == self.stretches[0].frames.start;
        let mut held: Vec<_> = if is_first { vec![] } else { keys_of(frames.start - 1).collect() };
        let mut made = 0;
        for frame in counted.clone() {
            let needed: Vec<_> = keys_of(frame).collect();
            made += needed.iter().filter(|key| !held.contains(key)).count();
            held = needed;
        }
        made as f64 * count(frames) / count(&counted)
    }

    /// Makes the clip of `stretch` as a part of `film`, adds what the whole stretch would take to `costs`, and returns its frames.
    fn make_clip(
        &mut self,
        film: &mut Film,
        stretch: usize,
        encoder: &FrameEncoder,
        costs: &mut Costs,
    ) -> Result<Vec<Vec<u8>>> {
        let control = &self.control.silent();
        let Stretch { frames, clip } = &self.stretches[stretch];
        let leg = self.course.moment(clip.start).leg;
        let keys = self.keys_for(frames);
        film.exchange_grading(self.gradings.remove(&leg));
        let mut left = clip.clone();
        let mut encoded = vec![];
        let keys_before = film.keys_made;
        let mut key_seconds = 0.0;
        let mut frame_seconds = 0.0;
        while !left.is_empty() {
            let start = Instant::now();
            let batch = film.prepare(left.clone(), &Threads, control)?;
            let prepared = Instant::now();
            encoded.extend(film.encode(batch.clone(), encoder)?);
            key_seconds += (prepared - start).as_secs_f64();
            frame_seconds += prepared.elapsed().as_secs_f64();
            costs.memory = costs.memory.max(film.held_bytes() as f64);
            left.start = batch.end;
        }
        self.gradings.extend(film.exchange_grading(None).map(|grading| (grading.index, grading)));
        let times_the_clip = count(frames) / count(clip);
        costs.seconds += key_seconds * keys / (film.keys_made - keys_before) as f64 + frame_seconds * times_the_clip;
        costs.file_bytes += encoded.iter().map(Vec::len).sum::<usize>() as f64 * times_the_clip;
        Ok(encoded)
    }

    /// With frames of about so many `pixels`.
    fn run(&mut self, pixels: f64, progress: Range<f64>) -> Result<Costs> {
        let course = self.course.shrunk_to(pixels)?;
        let encoder = match self.product {
            Product::Video(encoding) => encoding.frame_encoder(&course),
            Product::Pictures(options) => numbered::frame_encoder(options),
        };
        let mut costs = Costs { pixels: course.pixels() as f64, ..Costs::default() };
        let mut film = Film::new(course);
        let mut frames = vec![];
        for stretch in 0..self.stretches.len() {
            let done = stretch as f64 / self.stretches.len() as f64;
            self.control.progress("estimating", progress.start + (progress.end - progress.start) * done)?;
            frames.extend(self.make_clip(&mut film, stretch, &*encoder, &mut costs)?);
        }
        costs.frame_bytes = frames[0].len() as f64;
        if let Product::Video(encoding) = self.product
            && let Some(options) = encoding.options(Edition::Current)
        {
            let header = encoding.header(&film.course);
            let trial = unless_interrupted(ffmpeg::trial(&options, &header, &frames, FRAMES_A_CLIP), self.control)?;
            let clips = trial.frame_bytes.chunks(FRAMES_A_CLIP as usize).zip(&self.stretches);
            costs.file_bytes =
                clips.map(|(bytes, stretch)| file_bytes(bytes, count(&stretch.frames), self.course.frames)).sum();
            let all_frames: f64 = self.stretches.iter().map(|stretch| count(&stretch.frames)).sum();
            costs.encoder_seconds = trial.seconds * all_frames / frames.len() as f64;
            costs.memory += trial.memory as f64;
        }
        Ok(costs)
    }
}

/// Those of so many `frames`, from the `bytes` of each frame of a clip. Only the first of a clip, or of a part, stands by itself.
fn file_bytes(bytes: &[u64], frames: f64, frames_of_the_film: u64) -> f64 {
    let first = bytes[0] as f64;
    let later = if let [_, later @ ..] = bytes
        && !later.is_empty()
    {
        later.iter().sum::<u64>() as f64 / later.len() as f64
    } else {
        first
    };
    let share_of_firsts = frames_of_the_film.div_ceil(FRAMES_A_PART) as f64 / frames_of_the_film as f64;
    frames * (later + (first - later) * share_of_firsts)
}

/// For these `frames` of `course`.
pub(crate) fn estimate(course: &Course, frames: Range<u64>, product: Product, control: &Control) -> Result<Estimate> {
    /// An encoder keeps about one core busy for each so many rows.
    const ROWS_A_CORE: u32 = 64;
    if frames.is_empty() {
        return Ok(Estimate { seconds: 0.0, memory: memory::peak(), file_bytes: 0 });
    }
    let stretches = stretches(frames.clone());
    let start = Instant::now();
    let mut gradings = BTreeMap::new();
    for leg in stretches.iter().map(|stretch| course.moment(stretch.clip.start).leg) {
        if let std::collections::btree_map::Entry::Vacant(entry) = gradings.entry(leg) {
            entry.insert(Grading::new(course, leg, control)?);
        }
    }
    let legs = course.moment(frames.start).leg.abs_diff(course.moment(frames.end - 1).leg) + 1;
    let probing = start.elapsed().as_secs_f64() * legs as f64 / gradings.len() as f64;
    let probed_memory = memory::peak();

    let mut trials = Trials { course, product, stretches, gradings, control };
    let start = Instant::now();
    let pixels = course.pixels() as f64;
    let mut costs = trials.run(FEWEST_PIXELS, 0.0..0.1)?;
    if costs.pixels < pixels {
        let growth = (SECONDS_FOR_THE_SECOND / start.elapsed().as_secs_f64()).clamp(LEAST_GROWTH, MOST_GROWTH);
        costs = trials.run(FEWEST_PIXELS * growth, 0.1..1.0)?.carried_on(costs, pixels);
    }
    let cores = std::thread::available_parallelism().map_or(1, usize::from);
    let encoder_cores = cores.min(course.first_scene().height().div_ceil(ROWS_A_CORE) as usize);
    let is_y4m = matches!(product, Product::Video(encoding) if encoding.container != super::Container::Gif);
    let sound = if let Product::Video(Encoding { audio: Some(_), .. }) = product {
        super::audio::file_bytes(course.seconds())
    } else {
        0.0
    };
    Ok(Estimate {
        seconds: probing + costs.seconds + costs.encoder_seconds / encoder_cores as f64,
        memory: probed_memory + costs.memory as u64 + Batching::of(course).bytes_for(costs.frame_bytes as u64, !is_y4m),
        file_bytes: (costs.file_bytes + sound) as u64,
    })
}
