//! The record of what unfinished work was started with, which the run that resumes it must match.

use std::path::Path;

use super::Checksum;
use crate::output::{Destination, Place};
use crate::scene::{Creases, Key, Outline, Scene, file, value};
use crate::system::control::Control;
use crate::system::error::{Result, quoted, refuse};
use crate::system::text;

pub(crate) struct ResumeState {
    /// What is being made: `video` or `picture`.
    noun: &'static str,
    command: &'static str,
    version: u64,
    /// Lines of TOML.
    settings: String,
    /// Whether the outline is the default one. That stands apart from the settings, so that work which was begun before
    /// there were outlines goes on under the same command.
    has_default_outline: bool,
    /// Likewise kept apart: the line for the creases, if the look has any. Work from before they could be soft has none.
    creases: String,
}

/// How to refuse a state that has other settings.
pub(crate) struct Refusal<'a> {
    /// The one that asked for the state to be kept.
    pub flag: &'a str,
    /// How to start again.
    pub mend: &'a str,
}

const DEFAULT_OUTLINE: &str = "outline = \"default\"\n";

impl ResumeState {
    /// `settings` are lines of TOML for whatever decides the output's bytes beside the scene.
    pub fn new(noun: &'static str, command: &'static str, version: u64, settings: &str, scene: &Scene) -> Self {
        let mut scene = scene.clone();
        let has_default_outline = scene.look.outline == Outline::WhereNeeded;
        if has_default_outline {
            scene.look.outline = Outline::OFF;
        }
        let has_creases = scene.look.has_creases(&scene.view.formula);
        let creases = std::mem::replace(&mut scene.look.creases, Creases::Sharp);
        let creases = if has_creases { file::line(Key::Creases.name(), creases.name()) } else { String::new() };
        // Lines are compared in any order, so the layers are one line.
        let layers =
            scene.entries().pop().filter(|(key, _)| *key == Key::Layer).map(|(key, text)| file::line(key.name(), text));
        scene.look.layers.clear();
        let scene = file::write(&scene) + &layers.unwrap_or_default();
        let scene = scene.split_once('\n').map_or("", |(_comment, keys)| keys);
        Self { noun, command, version, settings: format!("{settings}{scene}"), has_default_outline, creases }
    }

    fn all_settings(&self) -> String {
        self.settings.clone() + &self.creases + if self.has_default_outline { DEFAULT_OUTLINE } else { "" }
    }

    fn version_key(noun: &str) -> String {
        format!("{noun}-version = ")
    }

    /// The version of the `stored` state of such work.
    pub fn version_in(stored: &str, noun: &str) -> Option<u64> {
        let key = Self::version_key(noun);
        stored.lines().find_map(|line| value::whole(line.strip_prefix(&key)?, 1..=u64::MAX).ok())
    }

    /// Tells this work from any other.
    pub fn fingerprint(&self) -> u32 {
        Checksum::of(self.settings.as_bytes()).crc
    }

    /// The version of the state at `path`, if it has these settings. If it has others, that is refused where there is a
    /// `refusal`.
    pub fn version_at(&self, path: &Path, refusal: Option<Refusal>) -> Result<Option<u64>> {
        let Ok(stored) = text::read(path) else { return Ok(None) };
        let Self { noun, .. } = self;
        let key = Self::version_key(noun);
        let version = Self::version_in(&stored, noun);
        let only_in = |one: &str, other: &str| {
            let mut settings = one.lines().filter(|line| !line.starts_with('#') && !line.starts_with(&key));
            settings.find(|line| !other.lines().any(|known| known == *line)).map(quoted)
        };
        let then = only_in(&stored, &self.all_settings());
        let is_older = version.is_some_and(|version| version < self.version);
        let wanted = if is_older { self.settings.clone() } else { self.all_settings() };
        // Had it been begun with other creases, the line for those would be in `then`.
        let now = only_in(&wanted.replacen(&self.creases, "", 1), &stored);
        let is_newer = version.is_some_and(|version| version > self.version);
        match refusal {
            // It was cut short or emptied, and says nothing of what is beside it.
            _ if version.is_none() && !stored.contains("-version = ") => Ok(None),
            _ if then.is_none() && now.is_none() && !is_newer => Ok(version),
            None => Ok(None),
            Some(Refusal { flag, mend }) if is_newer => {
                refuse!("{flag}: a newer mandel started the {noun}; upgrade, or {mend}")
            }
            Some(Refusal { flag, mend }) => {
                let [then, now] = [then, now].map(|line| line.unwrap_or("the default".into()));
                refuse!("{flag}: the {noun} was started with other settings ({then}, now {now}); give those, or {mend}")
            }
        }
    }

    pub fn save(&self, path: &Path) -> Result<()> {
        let Self { noun, command, version, .. } = self;
        let settings = self.all_settings();
        let heading = format!("# An unfinished mandel {noun}: `mandel {command} --resume` goes on with it.");
        let text = format!("{heading}\n{}{version}\n{settings}", Self::version_key(noun));
        Destination::open(&Place::new(path))?.durable().write_all(text.as_bytes(), &Control::default())
    }
}
