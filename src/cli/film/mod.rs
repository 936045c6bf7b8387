//! What `zoom` and `animate` share: a film's pace, its output, and the making of it.

mod output;
mod pace;

use std::ops::Range;
use std::time::Instant;

use clap::Args;
use serde_json::json;

use self::output::OutputFlags;
use self::pace::{PaceContext, PaceFlags};
use super::console::Console;
use super::estimate::{self, EstimateFlag};
use super::report;
use super::running::Run;
use super::team::{Mpi, Team};
use crate::output::Place;
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::{Error, ErrorKind, Result};
use crate::video::{BlankScene, Container, Course, Edition, Film, FrameSink, Route};

/// Frames are made, and made again if they are then found damaged, up to this many times in all.
const MOST_PASSES: u32 = 3;

#[derive(Args)]
pub(super) struct FilmFlags {
    #[command(flatten)]
    pace: PaceFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    estimate: EstimateFlag,
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    mpi: Mpi,
}

impl FilmFlags {
    /// Makes the film through the `scenes`, which only the leader of a team reads.
    pub fn run(
        &self,
        scenes: impl FnOnce(&Console) -> Result<Vec<Scene>>,
        route: impl Fn(&[Scene], Edition) -> Result<Route>,
    ) -> Result<()> {
        let course = |scenes: Vec<Scene>, edition, context| -> Result<Course> {
            let mut course = self.pace.course(route(&scenes, edition)?, scenes, context)?;
            course.edition = edition;
            Ok(course)
        };
        self.mpi.with_team(&self.run, |team, console| {
            let mut sink = None;
            let mut audio_seconds = None;
            let scenes = team.share_scenes(|| {
                let edition = if self.output.resume { Edition::begun_at(&self.output.path) } else { Edition::Current };
                let mut scenes = scenes(console)?;
                if scenes.iter().any(|scene| !scene.figure.is_empty()) {
                    console.warn("axes, marks, rays, equipotentials and orbits are for pictures, and the film is made without them");
                }
                scenes.iter_mut().for_each(|scene| scene.figure = Default::default());
                let audio = self.output.audio(&console.control)?;
                audio_seconds = audio.as_ref().map(|audio| audio.seconds);
                let context = self.pace_context(audio_seconds)?;
                let course = course(scenes, edition, context)?;
                self.pace.warn_about(&course, context, console);
                let target = self.output.target(&course, audio, console)?;
                if self.estimate.is_given {
                    let estimate = target.estimate(&course, &console.control)?;
                    estimate::print(&estimate, self.output.resume, &self.run, console)?;
                } else {
                    sink = self.output.sink(target, &course, console)?;
                }
                Ok(course.scenes)
            })?;
            let version = team.share_numbers(|| Ok(sink.iter().map(|sink| sink.edition() as u64).collect()))?;
            let Some(edition) = version.first().copied().map(Edition::of_version) else { return Ok(()) };
            let audio_bits =
                team.share_numbers(|| Ok(audio_seconds.iter().map(|seconds| seconds.to_bits()).collect()))?;
            let context = self.pace_context(audio_bits.first().copied().map(f64::from_bits))?;
            let outcome = self.make(Film::new(course(scenes, edition, context)?), &mut sink, team, console);
            if outcome.as_ref().is_err_and(|error| error.kind() != ErrorKind::Input)
                && sink.is_some_and(|sink| sink.can_resume())
            {
                console.tell("the finished frames are kept: the same command with --resume goes on from there");
            }
            outcome
        })
    }

    fn make(
        &self,
        mut film: Film,
        sink: &mut Option<Box<dyn FrameSink>>,
        team: &Team,
        console: &Console,
    ) -> Result<()> {
        let control = &console.control;
        let start = Instant::now();
        let is_dive = matches!(film.course.route, Route::Dive { .. });
        let warn = |BlankScene { index, view, blank }| {
            let which = if is_dive { "where the dive ends".into() } else { format!("in scene {}", index + 1) };
            console.warn(format_args!("{which}, {}", report::why_blank(&view, blank)));
        };
        let mut frames_made = 0;
        for pass in 0.. {
            let frames = missing_frames(sink, &film, team, control)?;
            if frames.is_empty() {
                break;
            }
            if pass == MOST_PASSES {
                return Err(Error::failure("frames keep being damaged after they are written; check the disk"));
            }
            film.make(&frames, sink.as_mut().map(|sink| &mut **sink as _), team.spread(), &warn, control)?;
            frames_made += frames.iter().map(|range| range.end - range.start).sum::<u64>();
        }
        let Some(sink) = sink else { return Ok(()) };
        sink.finish(control)?;
        if self.output.is_a_shard_of_a_file() && sink.can_resume() {
            console.tell("this shard's parts are made; the last shard to finish joins them, and so does --resume without --shard");
        } else if self.output.is_unnamed() {
            console.name_the_file(&self.output.path);
        }
        if !self.run.json {
            return Ok(());
        }
        let mut line = self.described(&film.course);
        line["frames_made"] = frames_made.into();
        line["samples"] = film.samples.into();
        line["cache_used"] = film.used_cache.into();
        line["seconds"] = json!({"total": start.elapsed().as_secs_f64()});
        report::print_beside(line, Some(&Place::new(&self.output.path)))
    }

    fn described(&self, course: &Course) -> serde_json::Value {
        let output = self.output.path.to_string_lossy();
        let scenes: Vec<_> = course.scenes.iter().map(report::scene_json).collect();
        let frames = course.frames;
        let fps = course.pace.fps;
        match &course.route {
            Route::Dive { from_zoom, spin, .. } => json!({
                "output": output, "scene": scenes[0], "from_zoom": from_zoom.to_string(), "frames": frames, "fps": fps, "spin": spin,
            }),
            Route::Tour { is_loop } => json!({
                "output": output, "scenes": scenes, "loop": is_loop, "frames": frames, "fps": fps, "leg_starts": course.leg_starts(),
            }),
        }
    }

    fn pace_context(&self, audio_seconds: Option<f64>) -> Result<PaceContext> {
        let usual_fps = if self.output.container()? == Some(Container::Gif) { 25.0 } else { 60.0 };
        Ok(PaceContext { usual_fps, audio_seconds })
    }
}

/// What the leader's sink lacks, for every member of the team.
fn missing_frames(
    sink: &mut Option<Box<dyn FrameSink>>,
    film: &Film,
    team: &Team,
    control: &Control,
) -> Result<Vec<Range<u64>>> {
    let ends = team.share_numbers(|| {
        let ranges = sink.as_mut().map_or(Ok(vec![]), |sink| sink.missing(film, control))?;
        Ok(ranges.into_iter().flat_map(|range| [range.start, range.end]).collect())
    })?;
    Ok(ends.as_chunks().0.iter().map(|&[start, end]| start..end).collect())
}
