//! What unfinished work keeps on disk, so that `--resume` can go on with it and trust nothing that was damaged.

mod bands;
mod checksums;
mod state;

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

pub(crate) use self::bands::{KeptBands, Resuming};
pub(crate) use self::checksums::{Checksum, Checksums, files_named};
pub(crate) use self::state::{Refusal, ResumeState};
use super::Place;
use crate::system::error::{Error, Result};
use crate::system::text;

/// The folder beside an output that holds its state and its finished parts, whose names all start with `part-`.
#[derive(Clone)]
pub(crate) struct PartsFolder(PathBuf);

impl PartsFolder {
    const STATE: &str = "state.toml";

    pub fn beside(place: &Place) -> Self {
        Self(place.path.with_added_extension("parts"))
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn file(&self, name: &str) -> PathBuf {
        self.0.join(name)
    }

    pub fn state_path(&self) -> PathBuf {
        self.file(Self::STATE)
    }

    /// An error of the system, with this folder as its place.
    pub fn error(&self, error: io::Error) -> Error {
        Error::from(error).at(text::shown(&self.0))
    }

    /// Makes it anew, with nothing but `state` in it.
    pub fn start(&self, state: &ResumeState) -> Result<()> {
        self.remove()?;
        fs::create_dir(&self.0).map_err(|error| self.error(error))?;
        state.save(&self.state_path()).inspect_err(|_| _ = self.remove())
    }

    /// Makes it with `state` in it, and leaves what other runs may be putting there.
    pub fn start_beside_others(&self, state: &ResumeState) -> Result<()> {
        fs::create_dir_all(&self.0).map_err(|error| self.error(error))?;
        state.save(&self.state_path())
    }

    /// Anything in it that is not ours stays, and is an error.
    pub fn remove(&self) -> Result<()> {
        let Ok(entries) = fs::read_dir(&self.0) else { return Ok(()) };
        for entry in entries.flatten() {
            let name = entry.file_name();
            if name == Self::STATE || name.to_string_lossy().starts_with("part-") {
                // Another run may be clearing away its own.
                let removed = fs::remove_file(entry.path());
                removed.or_else(|error| if entry.path().exists() { Err(self.error(error)) } else { Ok(()) })?;
            }
        }
        fs::remove_dir(&self.0).map_err(|error| self.error(error))
    }
}
