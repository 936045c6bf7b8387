//! A film that dives to the view, or a tour through the addresses in `stops`, one a line: its commands, its length and its estimate.

use serde_json::json;

use super::call::{Call, sized};
use super::form::Form;
use super::state::ExplorerState;
use crate::explore::jobs::in_the_background;
use crate::explore::response::Response;
use crate::interchange::export;
use crate::scene::{Figure, Scene, value};
use crate::system::error::{Result, refuse};
use crate::video::{self, Container, Course, Edition, Encoding, Pace, Product, Request, Route};

const USUAL_SIZE: &str = "1080p";
const FPS: f64 = 60.0;
/// In seconds: how long a dive and a tour take to start and to stop, and how long a dive rests at its end.
const DIVE_EASE: f64 = 2.0;
const TOUR_EASE: f64 = 1.0;
const DIVE_HOLD: f64 = 2.0;

pub(super) struct FilmPlan {
    /// One for a dive.
    scenes: Vec<Scene>,
    is_loop: bool,
    /// The whole length, if the user has given one.
    seconds: Option<f64>,
}

/// `scene` as a video can show it at this `size`: with no alpha and no figure.
pub(super) fn for_a_film(scene: &Scene, size: Option<&str>) -> Result<Scene> {
    let settings = sized(size.unwrap_or(USUAL_SIZE))?;
    let mut scene = Scene { figure: Figure::default(), ..settings.apply(Some(scene))? };
    scene.look.is_transparent = false;
    scene.look.dpi = None;
    // H.264 has only even sides.
    scene.view.width = scene.width().next_multiple_of(2);
    scene.view.height = scene.height().next_multiple_of(2);
    Ok(scene)
}

impl FilmPlan {
    /// For a dive to `scene`, at this `size`, unless the `form` has the stops of a tour.
    pub fn new(scene: &Scene, size: Option<&str>, form: &Form) -> Result<Self> {
        let stop = |address: &str| Ok(ExplorerState::of(&Form::parse(address.as_bytes())?)?.drawn());
        let stops: Option<Vec<Scene>> = form.field("stops", |text| text.lines().map(stop).collect())?;
        if stops.as_ref().is_some_and(|stops| stops.len() < 2) {
            refuse!("a tour goes through two bookmarks or more");
        }
        let scenes = stops.unwrap_or_else(|| vec![scene.clone()]);
        Ok(Self {
            scenes: scenes.iter().map(|scene| for_a_film(scene, size)).collect::<Result<_>>()?,
            is_loop: form.field("loop", value::switch)?.unwrap_or(false),
            seconds: form.field("duration", |text| value::within(text, 1.0..=1e6))?,
        })
    }

    /// At most a quarter of the film.
    fn hold(&self) -> f64 {
        let usual = if self.scenes.len() == 1 { DIVE_HOLD } else { 0.0 };
        self.seconds.map_or(usual, |seconds| usual.min(seconds / 4.0))
    }

    /// That of the movement alone.
    fn duration(&self) -> Option<f64> {
        self.seconds.map(|seconds| seconds - self.hold())
    }

    /// A short film has no time for the usual easing.
    fn ease(&self) -> f64 {
        let usual = if self.scenes.len() == 1 { DIVE_EASE } else { TOUR_EASE };
        self.duration().map_or(usual, |duration| usual.min(duration / 2.0))
    }

    /// Those of a tour write the scene files that it needs, so they can be run anywhere.
    pub fn commands(&self) -> String {
        let duration =
            self.duration().map(|seconds| format!(" --duration {}", value::show(seconds))).unwrap_or_default();
        let ease = value::show(self.ease());
        if let [scene] = &self.scenes[..] {
            let hold = value::show(self.hold());
            return format!("mandel zoom{}{duration} --ease {ease} --hold {hold} -o mandel.mp4", export::flags(scene));
        }
        let files: Vec<_> = (1..=self.scenes.len()).map(|number| format!("tour-{number}.toml")).collect();
        let scenes =
            self.scenes.iter().zip(&files).map(|(scene, file)| format!("{} -o {file} &&\n", export::command(scene)));
        let is_loop = if self.is_loop { " --loop" } else { "" };
        format!(
            "{}mandel animate {}{is_loop}{duration} --ease {ease} -o tour.mp4",
            scenes.collect::<String>(),
            files.join(" ")
        )
    }

    fn course(&self) -> Result<Course> {
        let route = match &self.scenes[..] {
            [scene] => Route::dive(&scene.view, None, 0.0, Edition::Current),
            _ => Route::Tour { is_loop: self.is_loop },
        };
        let durations = self.duration().into_iter().collect();
        let pace = Pace { fps: FPS, durations, ease: self.ease(), hold: self.hold(), is_reversed: false };
        let course = Course::new(self.scenes.clone(), route, pace, 0.0, false)?;
        video::check_size(&course).map(|()| course)
    }
}

pub(super) fn film(Call { scene, form, .. }: Call) -> Result<Response> {
    let plan = FilmPlan::new(&scene, form.text("saved-size"), &form)?;
    let course = plan.course()?;
    let size = format!("{}x{}", course.first_scene().width(), course.first_scene().height());
    Ok(Response::json(
        json!({"command": plan.commands(), "size": size, "seconds": course.seconds(), "frames": course.frames}),
    ))
}

/// Without ffmpeg, it is that of the frames alone, and has no size of the file.
pub(super) fn estimate(Call { scene, form, control, .. }: Call) -> Result<Response> {
    let course = FilmPlan::new(&scene, form.text("saved-size"), &form)?.course()?;
    let encoding = |container| {
        Encoding::new(Request { container, codec: None, has_ten_bits: None, quality: None, audio: None }, &course)
    };
    let compressed = encoding(Container::Mp4).ok();
    let has_ffmpeg = compressed.is_some();
    let encoding = compressed.map_or_else(|| encoding(Container::Y4m), Ok)?;
    let estimate =
        in_the_background(|| video::estimate(&course, 0..course.frames, Product::Video(&encoding), control))?;
    Ok(Response::json(json!({"seconds": estimate.seconds, "bytes": has_ffmpeg.then_some(estimate.file_bytes)})))
}
