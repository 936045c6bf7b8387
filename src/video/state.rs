//! The record of what an unfinished video was started with, which a resumed one must match.

use std::path::Path;

use super::Course;
use crate::control::Control;
use crate::error::{Result, quoted, refuse};
use crate::output::{Destination, Place};
use crate::scene::{file, value};
use crate::text;

/// Raise it when the same settings would give other frames or other parts.
const VERSION: u32 = 1;

pub(super) struct State(String);

impl State {
    /// `encoding` names whatever else decides the output's bytes.
    pub fn new(Course { scene, from_zoom, frames, fps, spin }: &Course, encoding: &str) -> Self {
        let (fps, spin) = (value::show(*fps), value::show(*spin));
        let scene: String = file::write(scene).lines().skip(1).map(|line| format!("{line}\n")).collect();
        Self(format!(
            "# An unfinished mandel video: `mandel zoom --resume` goes on with it.\nvideo-version = {VERSION}\n\
             from-zoom = \"{from_zoom}\"\nfps = {fps}\nframes = {frames}\nspin = {spin}\nencoding = \"{encoding}\"\n{scene}"
        ))
    }

    /// Whether the state at `path` is this one. With `resume`, another one is refused.
    pub fn is_at(&self, path: &Path, resume: bool) -> Result<bool> {
        let Ok(stored) = text::read(path) else { return Ok(false) };
        let only_in = |one: &str, other: &str| {
            let extra = one.lines().find(|line| !line.starts_with('#') && !other.lines().any(|known| known == *line));
            extra.map(quoted)
        };
        match (only_in(&stored, &self.0), only_in(&self.0, &stored)) {
            (None, None) => Ok(true),
            _ if !resume => Ok(false),
            (then, now) => {
                let [then, now] = [then, now].map(|line| line.unwrap_or("the default".into()));
                refuse!(
                    "--resume: the video was started with other settings ({then}, now {now}); give those, or drop --resume to start again"
                )
            }
        }
    }

    pub fn save(&self, path: &Path, control: &Control) -> Result<()> {
        Destination::open(&Place::new(path))?.write_all(self.0.as_bytes(), control)
    }
}
