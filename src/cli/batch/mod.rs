//! `mandel batch`.

pub(super) mod drawing;
mod entries;
mod jobs;
pub(super) mod picture;
mod row;
pub(super) mod sheet;

use std::path::PathBuf;

use clap::Args;

use super::flags::{PictureEncoding, SceneFlags, ShardFlag};
use super::running::Run;
use super::team::Mpi;
use crate::output::Place;
use crate::system::error::{Result, refuse};
use crate::system::text;

#[derive(Args)]
#[command(after_long_help = "The header names the flags: output, center (or re and im), zoom, julia, palette, ..., and
scene for a FILE. Flags on the command line are the defaults for empty cells.

Examples:
  mandel batch jobs.csv --size 320x180
  mandel batch jobs.csv --shard 2/8 --resume
  mandel batch old.par --size 640x480 -o pictures")]
pub(super) struct BatchCommand {
    /// A table with a header and one picture a row, or a .par or .upr file
    #[arg(value_name = "JOBS.csv")]
    table: PathBuf,
    /// For a .par or .upr file: the folder that gets a picture of each entry
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Skip the pictures whose output exists
    #[arg(long)]
    resume: bool,
    #[command(flatten)]
    shard: ShardFlag,
    #[command(flatten)]
    defaults: SceneFlags,
    #[command(flatten)]
    encoding: PictureEncoding,
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    mpi: Mpi,
}

impl BatchCommand {
    /// Whether `--resume` passes over the picture for this `place`.
    fn has_done(&self, place: &Place) -> bool {
        self.resume && place.is_filled()
    }

    pub fn run(self) -> Result<()> {
        self.mpi.with_team(&self.run, |team, console| {
            let mut refused = 0;
            let load = || match (&self.output, ["par", "upr"].contains(&text::extension(&self.table).as_str())) {
                (Some(folder), true) => entries::load(&self, folder, console, &mut refused),
                (None, false) => jobs::load(&self, console),
                (None, true) => refuse!("the entries of {} need a folder; give -o DIR", text::shown(&self.table)),
                (Some(_), false) => {
                    refuse!("-o is for a .par or .upr file; a table names each picture in its column 'output'")
                }
            };
            let jobs = team.share(load, |jobs| picture::pack(jobs), picture::unpack)?;
            drawing::draw(&jobs, refused, self.run.json, team, console)
        })
    }
}
