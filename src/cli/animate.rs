//! `mandel animate`.

use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::film::FilmFlags;
use super::flags::{SceneFlags, remark_on_the_look};
use crate::interchange::import::Context;
use crate::scene::Scene;
use crate::system::error::{Result, quoted, refuse};
use crate::system::text;
use crate::video::Route;

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel animate old.png deep.kfr --size 1080p --duration 40 -o tour.mp4
  mandel animate old.png deep.kfr --loop --duration 10,30 --size 480x270 -o tour.gif")]
pub(super) struct Animate {
    /// The scenes, pictures or locations to go through
    ///
    /// Flags override every one of them. The film has the size of the first.
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    /// The entry to take from a .par or .upr file; once for each such file, in order
    #[arg(long, value_name = "NAME", hide_short_help = true)]
    entry: Vec<String>,
    #[command(flatten)]
    flags: SceneFlags<true, true, false>,
    /// Go back to the first scene, so that the film can repeat
    #[arg(long = "loop", help_heading = "Film")]
    is_loop: bool,
    #[command(flatten)]
    film: FilmFlags,
}

impl Animate {
    pub fn run(self) -> Result<()> {
        self.film.run(|console| self.scenes(console), |_, _| Ok(Route::Tour { is_loop: self.is_loop }))
    }

    fn scenes(&self, console: &Console) -> Result<Vec<Scene>> {
        if self.files.len() < 2 {
            refuse!("a film goes through two files or more; `mandel zoom FILE` dives to one");
        }
        let mut entries = self.entry.iter();
        let mut size = None;
        let mut scenes = vec![];
        for file in &self.files {
            let entry = ["par", "upr"].contains(&text::extension(file).as_str()).then(|| entries.next()).flatten();
            let usual = Context::for_flags(&self.flags.0)?;
            let context = Context { entry: entry.map(String::as_str), size: size.unwrap_or(usual.size), ..usual };
            let loaded = console.load(file, context)?;
            let mut scene = self.flags.0.apply(Some(&loaded))?;
            (scene.view.width, scene.view.height) = *size.get_or_insert((scene.width(), scene.height()));
            scenes.push(scene);
        }
        if let Some(entry) = entries.next() {
            refuse!("--entry {} has no .par file to be taken from", quoted(entry));
        }
        remark_on_the_look(&self.flags.0, console);
        Ok(scenes)
    }
}
