//! What `zoom` and `animate` share: a film's pace, its output, and the making of it.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use serde_json::json;

use super::console::Console;
use super::flags::{Encoding, ShardFlag, parsed};
use super::report;
use super::running::Run;
use super::team::{Mpi, Team};
use crate::output::Place;
use crate::scene::{Scene, value};
use crate::system::control::Control;
use crate::system::error::{Error, ErrorKind, Result, quoted, refuse};
use crate::system::text;
use crate::video::{
    self, BlankScene, Container, Course, Edition, Film, FrameSink, Movie, Numbered, Pace, Pattern, Route,
};

/// Frames are made, and made again if they are then found damaged, up to this many times in all.
const MOST_PASSES: u32 = 3;
/// The seconds of `--ease` in a tour.
const USUAL_EASE: f64 = 1.0;
const USUAL_OUTPUT: &str = "mandel.mp4";

#[derive(Args)]
#[command(next_help_heading = "Film")]
pub(super) struct FilmFlags {
    /// The video: .mp4, .webm, .gif, .y4m, or frames/%05d.png
    ///
    /// mp4 and webm need ffmpeg. - is Y4M on standard output. Frames are numbered from 0.
    #[arg(
        short,
        long,
        value_name = "FILE",
        default_value = USUAL_OUTPUT,
        hide_default_value = true,
        allow_hyphen_values = true
    )]
    output: PathBuf,
    /// Its length in seconds (one for each doubling of the zoom)
    ///
    /// For animate, a list such as 10,30,5 gives the length of each leg.
    #[arg(long, value_name = "S", allow_hyphen_values = true)]
    duration: Option<String>,
    /// Frames a second (60, or 25 for a gif)
    #[arg(long, value_name = "N", allow_hyphen_values = true, hide_short_help = true)]
    fps: Option<String>,
    /// Seconds of speeding up, and of slowing down, within the duration (0 for zoom, 1 for animate)
    #[arg(long, value_name = "S", allow_hyphen_values = true, hide_short_help = true)]
    ease: Option<String>,
    /// Seconds on the last view, added to the duration
    #[arg(long, value_name = "S", allow_hyphen_values = true, hide_short_help = true)]
    hold: Option<String>,
    /// Go backwards
    #[arg(long, hide_short_help = true)]
    reverse: bool,
    /// Turn the palette so many times a second
    #[arg(long, value_name = "TURNS", allow_hyphen_values = true, hide_short_help = true)]
    flow: Option<String>,
    /// Show the zoom in a corner
    #[arg(long, hide_short_help = true)]
    counter: bool,
    /// A sound track for an mp4 or a webm, faded out at the end
    #[arg(long, value_name = "FILE", allow_hyphen_values = true, hide_short_help = true)]
    audio: Option<PathBuf>,
    /// Go on with a video that was stopped
    #[arg(long)]
    resume: bool,
    /// Only the numbered frames from A up to, but not including, B
    #[arg(long, value_name = "A..B", hide_short_help = true)]
    frames: Option<String>,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    encoding: Encoding,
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
        let course = |scenes: Vec<Scene>, edition| self.course(route(&scenes, edition)?, scenes);
        self.mpi.with_team(&self.run, |team, console| {
            let mut sink = None;
            let scenes = team.share_scenes(|| {
                let edition = if self.resume { Edition::begun_at(&self.output) } else { Edition::Current };
                let course = course(scenes(console)?, edition)?;
                self.warn_about(&course, console);
                sink = Some(self.sink(&course, console)?);
                Ok(course.scenes)
            })?;
            let version = team.share_numbers(|| Ok(sink.iter().map(|sink| sink.edition() as u64).collect()))?;
            let edition = Edition::of_version(version[0]);
            let outcome = self.make(Film::new(course(scenes, edition)?, edition), &mut sink, team, console);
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
        if self.output == Path::new(USUAL_OUTPUT) {
            console.name_the_file(&self.output);
        }
        if !self.run.json {
            return Ok(());
        }
        let mut line = self.described(&film.course);
        line["frames_made"] = frames_made.into();
        line["samples"] = film.samples.into();
        line["cache_used"] = film.used_cache.into();
        line["seconds"] = json!({"total": start.elapsed().as_secs_f64()});
        report::print_beside(line, Some(&Place::new(&self.output)))
    }

    fn described(&self, course: &Course) -> serde_json::Value {
        let output = self.output.to_string_lossy();
        let scenes: Vec<_> = course.scenes.iter().map(report::scene_json).collect();
        let (frames, fps) = (course.frames, course.pace.fps);
        match &course.route {
            Route::Dive { from_zoom, spin, .. } => json!({
                "output": output, "scene": scenes[0], "from_zoom": from_zoom.to_string(), "frames": frames, "fps": fps, "spin": spin,
            }),
            Route::Tour { is_loop } => json!({
                "output": output, "scenes": scenes, "loop": is_loop, "frames": frames, "fps": fps, "leg_starts": course.leg_starts(),
            }),
        }
    }

    /// `None` for numbered frames.
    fn container(&self) -> Result<Option<Container>> {
        if Pattern::parse(&self.output).is_some() {
            return Ok(None);
        }
        let extension = text::extension(&self.output);
        let name =
            self.encoding.format.as_deref().unwrap_or(
                if extension.is_empty() && Place::new(&self.output).is_stream() { "y4m" } else { &extension },
            );
        let unknown = |_| {
            Error::input(format_args!(
                "{}: a video is .mp4, .webm, .gif or .y4m, or numbered frames like frames/%05d.png",
                text::shown(&self.output)
            ))
        };
        value::choice(name, &Container::NAMES).map(Some).map_err(unknown)
    }

    fn course(&self, route: Route, scenes: Vec<Scene>) -> Result<Course> {
        let number = |flag: &str, text, range| parsed(flag, text, |text| value::within(text, Clone::clone(&range)));
        let usual_fps = if self.container()? == Some(Container::Gif) { 25.0 } else { 60.0 };
        let fps = number("--fps", &self.fps, 0.01..=1000.0)?.unwrap_or(usual_fps);
        let list =
            |text: &str| text.split(',').map(|text| value::within(text, 0.001..=1e9)).collect::<Result<Vec<_>>>();
        let durations = parsed("--duration", &self.duration, list)?.unwrap_or_default();
        let ease = number("--ease", &self.ease, 0.0..=1e9)?;
        let seconds: f64 = durations.iter().sum();
        if let Some(ease) = ease.filter(|&ease| !durations.is_empty() && ease > seconds) {
            let [ease, seconds, most] = [ease, seconds, seconds / 2.0].map(value::show);
            refuse!("--ease: {ease} s at each end do not fit in a --duration of {seconds} s; give at most {most}");
        }
        let ease = ease.unwrap_or(if matches!(route, Route::Tour { .. }) { USUAL_EASE } else { 0.0 });
        let hold = number("--hold", &self.hold, 0.0..=1e9)?.unwrap_or(0.0);
        let flow = number("--flow", &self.flow, -1e3..=1e3)?.unwrap_or(0.0);
        let pace = Pace { fps, durations, ease, hold, is_reversed: self.reverse };
        let course = Course::new(scenes, route, pace, flow, self.counter)?;
        video::check_size(&course)?;
        Ok(course)
    }

    fn warn_about(&self, course: &Course, console: &Console) {
        let Pace { ease, hold, fps, .. } = course.pace;
        if course.is_still() {
            let mend =
                if course.scenes.len() > 1 { "give files that differ" } else { "give a deeper --zoom, or a FILE" };
            console.warn(format_args!("the first frame is the last, so nothing moves; {mend}"));
        }
        if self.ease.is_some() && 2.0 * ease > course.seconds() - hold + 1.0 / fps {
            console.warn("--ease is over half the duration, and is cut to that");
        }
        let turns = course.flow * course.seconds();
        if matches!(course.route, Route::Tour { is_loop: true })
            && (turns - turns.round()).abs() > (course.flow / fps).abs()
        {
            let whole = turns.round().abs().max(1.0).copysign(turns) / course.seconds();
            console.warn(format_args!(
                "the palette turns {turns:.2} times, so the loop has a jump; give --flow {whole:.5}"
            ));
        }
    }

    fn sink(&self, course: &Course, console: &Console) -> Result<Box<dyn FrameSink>> {
        let Encoding { bits, planar, data, no_clobber, .. } = &self.encoding;
        if let Some(pattern) = Pattern::parse(&self.output) {
            if self.audio.is_some() {
                refuse!("--audio is not for numbered frames; write an .mp4 or a .webm");
            }
            let frames =
                parsed("--frames", &self.frames, |text| frame_range(text, course.frames))?.unwrap_or(0..course.frames);
            let (_, options) = self.encoding.target(Some(&self.output))?;
            return Ok(Box::new(Numbered::open(
                pattern,
                course,
                options,
                self.shard.parse()?.stretch_of(frames),
                self.resume,
                *no_clobber,
            )?));
        }
        let flags = [
            ("--frames", self.frames.is_some()),
            ("--shard", self.shard.is_given()),
            ("--bits", bits.is_some()),
            ("--planar", *planar),
            ("--data", data.is_some()),
        ];
        if let Some((flag, _)) = flags.into_iter().find(|&(_, given)| given) {
            refuse!("{flag} is for numbered frames; use -o frames/%05d.png");
        }
        let place = Place { path: self.output.clone(), no_clobber: *no_clobber };
        let container = self.container()?.unwrap_or(Container::Y4m);
        if container == Container::Gif && course.pace.fps > 50.0 {
            console.warn("browsers slow down a gif of over 50 frames a second; lower --fps");
        }
        report::spare_the_terminal(&place)?;
        let encoding = video::Encoding { container, quality: self.encoding.quality()?, audio: self.audio.clone() };
        Ok(Box::new(Movie::open(&place, &encoding, course, self.resume, &console.control)?))
    }
}

/// `A..B`, `A..=B`, `A..` or `..B`, of a video of `count` frames.
fn frame_range(text: &str, count: u64) -> Result<Range<u64>> {
    let Some((start, end)) = text.split_once("..") else { refuse!("{} is not a range like 0..600", quoted(text)) };
    let number = |text: &str, absent: u64| if text.is_empty() { Ok(absent) } else { value::whole(text, 0..=1 << 40) };
    let range =
        number(start, 0)?..count.min(number(end.trim_start_matches('='), count)? + u64::from(end.starts_with('=')));
    if range.is_empty() {
        refuse!("{} holds none of the video's frames, which are 0..{count}", quoted(text));
    }
    Ok(range)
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
