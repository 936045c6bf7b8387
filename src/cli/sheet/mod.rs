//! `mandel sheet`.

mod files;
mod julias;
mod target;

use std::path::PathBuf;

use clap::Args;

pub(super) use self::target::{Content, SIZING, SheetItem, SheetTarget, USUAL_SIZE, for_each_picture, size_of_each};
use super::flags::{PictureEncoding, SceneFlags, parsed, remark_on_the_look};
use super::running::Run;
use crate::scene::value;
use crate::system::error::{Result, refuse};

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel sheet old.png deep.kfr -o sheet.png
  mandel sheet old.par --size 200x150 -o entries.pdf
  mandel sheet --julias 16x9 --size 640x360 -o map.png")]
#[command(mut_arg("julia", |julia| julia.hide_short_help(true)))]
#[command(mut_arg("iter", |iter| iter.hide_short_help(true)))]
pub(super) struct SheetCommand {
    /// Pictures, scenes, locations, .par files, or folders of them
    ///
    /// Each entry of a .par or .upr file gets a picture. Flags override every file, and --size is that of each picture.
    #[arg(value_name = "FILE", required_unless_present = "julias")]
    files: Vec<PathBuf>,
    /// Draw the Julia set of each cell of the view
    ///
    /// The view is that of the flags, and of one FILE if there is one. The sheet has its size.
    #[arg(long, value_name = "COLUMNSxROWS")]
    julias: Option<String>,
    /// How many pictures to a row
    #[arg(long, value_name = "N", allow_hyphen_values = true, conflicts_with = "julias")]
    columns: Option<String>,
    /// Where to write (mandel.png)
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: SceneFlags,
    #[command(flatten)]
    encoding: PictureEncoding,
    #[command(flatten)]
    run: Run,
}

impl SheetCommand {
    pub fn run(self) -> Result<()> {
        let console = self.run.start()?;
        let flags = &self.flags.0;
        let columns = parsed("--columns", &self.columns, |text| Ok(value::whole(text, 1..=1000)? as usize))?;
        let cells = parsed("--julias", &self.julias, julias::cells)?;
        let target = SheetTarget::new(&self.encoding, self.output.as_ref(), flags, &self.run)?;
        remark_on_the_look(flags, &console);
        let Some(cells) = cells else {
            let (items, size) = files::load(&self.files, flags, &console)?;
            return target.contact_sheet(&items, size, columns, &console);
        };
        let scene = match &self.files[..] {
            [] => flags.apply(None)?,
            [file] => console.open(file, None, flags)?,
            _ => refuse!("--julias takes its view from one file, and these are {}", self.files.len()),
        };
        julias::draw(&scene, cells, flags, &target, &console)
    }
}
