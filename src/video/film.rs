//! Making frames: the leg that they are on is graded, their keyframes are rendered, and they are resampled side by side.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Mutex;

use super::batching::Batching;
use super::frame::Frame;
use super::grade::Grading;
use super::key::{Key, KeyId, KeyPair};
use super::{Course, FrameEncoder, FrameSink};
use crate::render::diagnosis::Blank;
use crate::render::{Spread, Threads};
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel::{self, locked};

/// Frames that need other keyframes are made together while those have at most so many samples, and are so few.
const MOST_HELD_SAMPLES: u64 = 36_000_000;
const MOST_HELD_KEYS: u64 = 16;

/// One of a film's scenes that shows nothing.
pub(crate) struct BlankScene {
    pub index: usize,
    /// With its limit found.
    pub view: View,
    pub blank: Blank,
}

pub(crate) struct Film {
    pub course: Course,
    /// How many samples have been computed.
    pub samples: u64,
    pub(super) keys_made: u64,
    /// Whether a reference orbit has come from the cache.
    pub used_cache: bool,
    /// Only one leg's is held, so memory does not grow with the film.
    grading: Option<Grading>,
    keys: Vec<Key>,
    /// The scenes that have been looked at for whether they show anything.
    diagnosed: BTreeSet<usize>,
    /// The bytes of frames that have been delivered. Filling those again saves the page faults of fresh memory.
    spare: Mutex<Vec<Vec<u8>>>,
}

impl Film {
    pub fn new(course: Course) -> Self {
        Self {
            course,
            samples: 0,
            keys_made: 0,
            used_cache: false,
            grading: None,
            keys: vec![],
            diagnosed: BTreeSet::new(),
            spare: Mutex::default(),
        }
    }

    /// Drops its keyframes, and exchanges its grading for that of the same film at any size.
    pub(super) fn exchange_grading(&mut self, mut grading: Option<Grading>) -> Option<Grading> {
        self.keys.clear();
        if let Some(grading) = &mut grading {
            grading.leg = self.course.legs[grading.index].clone();
        }
        std::mem::replace(&mut self.grading, grading)
    }

    /// Those of its keyframes.
    pub(super) fn held_bytes(&self) -> usize {
        self.keys.iter().flat_map(|key| &key.planes).map(|plane| size_of_val(&plane[..])).sum()
    }

    /// Prepares for as many of `frames` as can be made together, and returns those.
    pub(super) fn prepare(&mut self, frames: Range<u64>, spread: &dyn Spread, control: &Control) -> Result<Range<u64>> {
        let course = &self.course;
        let leg = course.moment(frames.start).leg;
        if self.grading.take_if(|grading| grading.index != leg).is_some() {
            self.keys.clear();
        }
        let grading = match &mut self.grading {
            Some(grading) => grading,
            none => none.insert(Grading::new(course, leg, control)?),
        };
        self.used_cache |= grading.engines(0).iter().any(|engine| engine.used_cache());

        let most_keys = (MOST_HELD_SAMPLES / (4 * course.pixels())).min(MOST_HELD_KEYS) as usize;
        let mut needed: Vec<KeyId> = vec![];
        let mut end = frames.start;
        for moment in frames.clone().map(|frame| course.moment(frame)).take_while(|moment| moment.leg == leg) {
            let ids =
                grading.sides(moment.share).flat_map(|(side, _)| KeyPair::at(course, leg, side, moment.share).keys());
            let new: Vec<_> = ids.filter(|id| !needed.contains(id)).collect();
            // Shared keyframes have frames enough between them, and the first frame has its keyframes whatever they take.
            let has_room = needed.len() + new.len() <= most_keys && new.iter().all(|id| !id.is_shared);
            if !new.is_empty() && !needed.is_empty() && !has_room {
                break;
            }
            needed.extend(new);
            end += 1;
        }
        let mut spare: Vec<_> =
            self.keys.extract_if(.., |key| !needed.contains(&key.id)).map(|key| key.planes).collect();
        for id in needed {
            if self.keys.iter().all(|key| key.id != id) {
                let key = Key::new(course, grading, id, spare.pop().unwrap_or_default(), spread, control)?;
                self.samples += key.samples;
                self.keys_made += 1;
                self.keys.push(key);
            }
        }
        Ok(frames.start..end)
    }

    /// Calls `warn` for each blank scene of the leg that has been prepared, unless it was called for that scene before.
    fn diagnose(&mut self, warn: &dyn Fn(BlankScene), control: &Control) -> Result<()> {
        let Some(grading) = &self.grading else { return Ok(()) };
        for (side, probed) in grading.probed.iter().enumerate() {
            let index = (grading.index + side) % self.course.scenes.len();
            if self.diagnosed.insert(index)
                && let Some(blank) = probed.blank(control)?
            {
                warn(BlankScene { index, view: probed.view.clone(), blank });
            }
        }
        Ok(())
    }

    /// Some that have been prepared for.
    pub(super) fn encode(&self, frames: Range<u64>, encoder: &FrameEncoder) -> Result<Vec<Vec<u8>>> {
        let grading = self.grading.as_ref().expect("their leg has been prepared");
        let frame = |number: u64| Frame::new(&self.course, grading, &self.keys, number);
        let spare = std::mem::take(&mut *locked(&self.spare));
        let numbers: Vec<_> = frames.collect();
        encoder(&parallel::map(numbers, frame), spare)
    }

    /// One frame, on this process's threads.
    pub(super) fn sample(&self, frame: u64, encoder: &FrameEncoder, control: &Control) -> Result<Vec<u8>> {
        let mut film = Self::new(self.course.clone());
        film.prepare(frame..frame + 1, &Threads, control)?;
        Ok(film.encode(frame..frame + 1, encoder)?.concat())
    }

    /// Makes `frames`. The keyframes' bands go through `spread`, and the process that has the `sink` resamples them.
    pub fn make(
        &mut self,
        frames: &[Range<u64>],
        mut sink: Option<&mut dyn FrameSink>,
        spread: &dyn Spread,
        warn: &dyn Fn(BlankScene),
        control: &Control,
    ) -> Result<()> {
        let total = frames.iter().map(|range| range.end - range.start).sum::<u64>();
        let Batching { frames_a_group, groups_at_once, .. } = Batching::of(&self.course);
        let group = frames_a_group as u64;
        let encoder = sink.as_ref().map(|sink| sink.encoder());
        let mut done = 0;
        for mut range in frames.iter().cloned() {
            while !range.is_empty() {
                // Only the first preparing shows its own stages.
                let overall = control.clone();
                let share = done as f64 / total as f64;
                let report = move |stage, part| match stage {
                    "reference orbit" | "probing the way" if done == 0 => _ = overall.progress(stage, part),
                    _ => _ = overall.progress("frames", share),
                };
                let batch = self.prepare(range.clone(), spread, &control.reporting(report))?;
                range.start = batch.end;
                let (Some(sink), Some(encoder)) = (&mut sink, &encoder) else { continue };
                self.diagnose(warn, &control.silent())?;
                let group_at = |index: usize| {
                    let start = batch.start + index as u64 * group;
                    start..batch.end.min(start + group)
                };
                let work = |index: usize| control.check().and_then(|()| self.encode(group_at(index), encoder));
                let groups = (batch.end - batch.start).div_ceil(group) as usize;
                Threads.run_at_most(groups_at_once, groups, &work, &mut |index, payload| {
                    for (frame, bytes) in group_at(index).zip(&payload) {
                        sink.take(frame, bytes, control)?;
                        done += 1;
                        control.progress("frames", done as f64 / total as f64)?;
                    }
                    *locked(&self.spare) = payload;
                    Ok(())
                })?;
            }
        }
        Ok(())
    }
}
