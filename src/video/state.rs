//! The state of an unfinished video, and what each of its versions means.

use std::path::Path;

use super::{Course, Pattern, Route};
use crate::output::Place;
use crate::output::resume::{PartsFolder, State};
use crate::scene::{Outline, Scene, file};
use crate::system::error::Result;
use crate::system::text;

const NOUN: &str = "video";

/// The way of making a video that its state's version stands for. Add one when the same settings would give other
/// frames or other parts: a video is finished as it was begun.
#[derive(Clone, Copy, PartialEq, PartialOrd)]
pub(crate) enum Edition {
    /// The `auto` values come from the census alone, and no checksums were recorded.
    First = 1,
    /// The default look has no outline.
    Second = 2,
    /// A dive of few frames is probed at few views, and at its own size, and has one limit throughout.
    Third = 3,
    /// A dive has the stretch and the skew of its end all the way.
    Fourth = 4,
    Current = 5,
}

impl Edition {
    pub fn of_version(version: u64) -> Self {
        [Self::First, Self::Second, Self::Third, Self::Fourth]
            .into_iter()
            .find(|&edition| edition as u64 == version)
            .unwrap_or(Self::Current)
    }

    /// That of the unfinished video for this `output`, whatever its settings. With none, the current one.
    pub fn begun_at(output: &Path) -> Self {
        let path = match Pattern::parse(output) {
            Some(pattern) => pattern.folder.join(pattern.state_name()),
            None => PartsFolder::beside(&Place::new(output)).state_path(),
        };
        text::read(&path)
            .ok()
            .and_then(|stored| State::version_in(&stored, NOUN))
            .map_or(Self::Current, Self::of_version)
    }

    /// `scene`, with the default look of this edition.
    pub(super) fn defaults_for(self, scene: &Scene) -> Scene {
        let mut scene = scene.clone();
        if matches!(self, Self::First | Self::Second) && scene.look.outline == Outline::WhereNeeded {
            scene.look.outline = Outline::OFF;
        }
        scene
    }

    /// How many views on the way are probed at most, for a film of so many frames.
    pub(super) fn most_stations(self, frames: u64) -> u64 {
        if self >= Self::Fourth { u64::MAX } else { frames / 4 + 1 }
    }
}

/// `encoding` names whatever else decides the output's bytes.
pub(super) fn of(course: &Course, encoding: &str) -> State {
    let mut settings = course.settings() + &file::line("encoding", encoding);
    for (scene, number) in course.scenes.iter().zip(1..).skip(1) {
        settings.extend(
            scene.entries().iter().map(|(key, text)| file::line(&format!("scene-{number}.{}", key.name()), text)),
        );
    }
    let command = if matches!(course.route, Route::Dive { .. }) { "zoom" } else { "animate" };
    State::new(NOUN, command, Edition::Current as u64, &settings, course.first_scene())
}

/// The edition of the state at `path`, if it has the settings of `state`. With `resume`, others are refused.
pub(super) fn edition_at(state: &State, path: &Path, resume: bool) -> Result<Option<Edition>> {
    Ok(state.version_at(path, resume.then_some("drop --resume to start again"))?.map(Edition::of_version))
}
