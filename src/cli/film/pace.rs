//! The flags that say how long a film is, and how it moves.

use clap::Args;

use crate::cli::console::Console;
use crate::cli::flags::parsed;
use crate::cli::time;
use crate::scene::{Scene, value};
use crate::system::error::{Result, refuse};
use crate::video::{self, Course, Pace, Route};

/// The seconds of `--ease` in a tour.
const USUAL_EASE: f64 = 1.0;
const MOST_SECONDS: f64 = 1e9;

#[derive(Args)]
#[command(next_help_heading = "Film")]
pub(super) struct PaceFlags {
    /// Its length, such as 90, 10:00 or 10m (a second for each doubling of the zoom)
    ///
    /// audio is the length of the sound track. For animate, a list such as 10,30,5 gives the length of each leg.
    #[arg(long, value_name = "TIME", allow_hyphen_values = true)]
    duration: Option<String>,
    /// Frames a second, such as 30 or 30000/1001 (60, or 25 for a gif)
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
}

/// What the other flags say about the pace.
#[derive(Clone, Copy)]
pub(super) struct PaceContext {
    pub usual_fps: f64,
    /// Those of the sound track, if there is one.
    pub audio_seconds: Option<f64>,
}

/// A number, or one over another.
fn frame_rate(text: &str) -> Result<f64> {
    const RATES: std::ops::RangeInclusive<f64> = 0.01..=1000.0;
    let Some((frames, seconds)) = text.split_once('/') else { return value::within(text, RATES) };
    let part = |text: &str| value::within(text.trim(), 1e-9..=1e9);
    value::within(&(part(frames)? / part(seconds)?).to_string(), RATES)
}

/// Those of the legs, or one for all. With the `hold` after it, a duration of `audio` lasts as long as the sound.
fn durations(text: &str, hold: f64, audio_seconds: Option<f64>) -> Result<Vec<f64>> {
    if !text.eq_ignore_ascii_case("audio") {
        return text.split(',').map(|text| time::seconds(text, 0.001..=MOST_SECONDS)).collect();
    }
    match audio_seconds {
        None => refuse!("audio is the length of the sound track, and there is none; add --audio FILE"),
        Some(seconds) if seconds <= hold => refuse!("the sound track is no longer than the --hold; lower that"),
        Some(seconds) => Ok(vec![seconds - hold]),
    }
}

impl PaceFlags {
    pub fn course(&self, route: Route, scenes: Vec<Scene>, context: PaceContext) -> Result<Course> {
        let seconds = |flag: &str, text| parsed(flag, text, |text| time::seconds(text, 0.0..=MOST_SECONDS));
        let fps = parsed("--fps", &self.fps, frame_rate)?.unwrap_or(context.usual_fps);
        let hold = seconds("--hold", &self.hold)?.unwrap_or(0.0);
        let durations = parsed("--duration", &self.duration, |text| durations(text, hold, context.audio_seconds))?;
        let durations = durations.unwrap_or_default();
        let ease = seconds("--ease", &self.ease)?;
        let total: f64 = durations.iter().sum();
        if let Some(ease) = ease.filter(|&ease| !durations.is_empty() && ease > total) {
            let [ease, total, most] = [ease, total, total / 2.0].map(value::show);
            refuse!("--ease: {ease} s at each end do not fit in a --duration of {total} s; give at most {most}");
        }
        let ease = ease.unwrap_or(if matches!(route, Route::Tour { .. }) { USUAL_EASE } else { 0.0 });
        let flow = parsed("--flow", &self.flow, |text| value::within(text, -1e3..=1e3))?.unwrap_or(0.0);
        let pace = Pace { fps, durations, ease, hold, is_reversed: self.reverse };
        let course = Course::new(scenes, route, pace, flow, self.counter)?;
        video::check_size(&course)?;
        Ok(course)
    }

    pub fn warn_about(&self, course: &Course, context: PaceContext, console: &Console) {
        /// So many seconds of a sound track's end are not missed.
        const SILENT_END: f64 = 0.5;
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
        if let Some(seconds) =
            context.audio_seconds.filter(|&seconds| seconds > course.seconds() + SILENT_END.max(1.0 / fps))
        {
            let [sound, film] = [seconds, course.seconds()].map(time::as_on_a_clock);
            console.warn(format_args!(
                "the sound track lasts {sound}, and is cut short at {film}; --duration audio fits the film to it"
            ));
        }
    }
}
