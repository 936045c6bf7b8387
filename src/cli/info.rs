//! `mandel info`.

use std::path::PathBuf;

use clap::Args;

use super::console::{self, Console};
use super::flags::SceneFlags;
use super::report;
use crate::interchange::export;
use crate::scene::file;
use crate::system::error::Result;

#[derive(Args)]
pub(super) struct Info {
    /// A scene, a picture that holds one, or a location
    file: PathBuf,
    /// The entry to take from a .par or .upr file
    #[arg(long, value_name = "NAME")]
    entry: Option<String>,
    #[command(flatten)]
    libraries: SceneFlags<false, false>,
    /// Print the command line that renders it
    #[arg(long)]
    command: bool,
    /// Print one line of JSON
    #[arg(long, conflicts_with = "command")]
    json: bool,
    /// No warnings
    #[arg(short, long)]
    quiet: bool,
}

impl Info {
    pub fn run(self) -> Result<()> {
        let scene = Console::new(self.quiet, false).open(&self.file, self.entry.as_deref(), &self.libraries.0)?;
        console::print(match (self.command, self.json) {
            (true, _) => export::command(&scene) + "\n",
            (_, true) => format!("{}\n", report::scene_json(&scene)),
            _ => file::write(&scene),
        })
    }
}
