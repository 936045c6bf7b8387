//! The state of an unfinished video.

use std::path::Path;

use super::edition::Edition;
use super::{Course, NumberedPath, Route};
use crate::output::Place;
use crate::output::resume::{PartsFolder, Refusal, ResumeState};
use crate::scene::{Key, file};
use crate::system::error::Result;
use crate::system::text;

const NOUN: &str = "video";

impl Edition {
    /// That of the unfinished video for this `output`, whatever its settings. With none, the current one.
    pub fn begun_at(output: &Path) -> Self {
        let path = match NumberedPath::parse(output) {
            Some(pattern) => pattern.folder.join(pattern.state_name()),
            None => PartsFolder::beside(&Place::new(output)).state_path(),
        };
        text::read(&path)
            .ok()
            .and_then(|stored| ResumeState::version_in(&stored, NOUN))
            .map_or(Self::Current, Self::of_version)
    }
}

/// `encoding` names whatever else decides the output's bytes.
pub(super) fn of(course: &Course, encoding: &str) -> ResumeState {
    let mut settings = course.settings() + &file::line("encoding", encoding);
    for (scene, number) in course.scenes.iter().zip(1..).skip(1) {
        settings.extend(
            scene
                .entries()
                .iter()
                .filter(|(key, _)| *key != Key::Creases)
                .map(|(key, text)| file::line(&format!("scene-{number}.{}", key.name()), text)),
        );
    }
    let command = if matches!(course.route, Route::Dive { .. }) { "zoom" } else { "animate" };
    ResumeState::new(NOUN, command, Edition::Current as u64, &settings, course.first_scene())
}

/// The edition of the state at `path`, if it has the settings of `state`. With `resume`, others are refused.
pub(super) fn edition_at(state: &ResumeState, path: &Path, resume: bool) -> Result<Option<Edition>> {
    let refusal = Refusal { flag: "--resume", mend: "drop --resume to start again" };
    Ok(state.version_at(path, resume.then_some(refusal))?.map(Edition::of_version))
}
