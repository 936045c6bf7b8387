//! `mandel batch`.

mod entries;
mod jobs;
mod picture;
pub(super) mod sheet;

use std::path::PathBuf;
use std::time::Duration;

use clap::Args;

use self::picture::{Origin, Picture};
use super::console::{self, Console};
use super::flags::{Encoding, SceneFlags, ShardFlag};
use super::report;
use super::running::Run;
use super::team::{Mpi, Team};
use crate::output::{self, Destination, Place, Report};
use crate::render::{Payload, Threads};
use crate::system::control::Control;
use crate::system::error::{Error, ErrorKind, Result, refuse};
use crate::system::text;

/// Pictures up to this size are rendered side by side, each in memory. Larger ones fill the cores by themselves.
const SMALL: u64 = 1 << 20;

#[derive(Args)]
#[command(after_long_help = "The header names the flags: output, center (or re and im), zoom, julia, palette, ..., and
scene for a FILE. Flags on the command line are the defaults for empty cells.

Examples:
  mandel batch jobs.csv --size 320x180
  mandel batch jobs.csv --shard 2/8 --resume
  mandel batch old.par --size 640x480 -o pictures")]
pub(super) struct Batch {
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
    encoding: Encoding,
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    mpi: Mpi,
}

/// What is said of a finished picture: a line of JSON, and a warning or nothing.
type Remarks = [String; 2];

fn remarks(report: &Report, control: &Control) -> Remarks {
    [report::json(report, None).to_string(), report::warning(report, &control.silent()).unwrap_or_default()]
}

fn pixels(job: &Picture) -> u64 {
    u64::from(job.scene.width()) * u64::from(job.scene.height())
}

impl Batch {
    /// Whether `--resume` passes over the picture for this `place`.
    fn has_done(&self, place: &Place) -> bool {
        self.resume && place.path.metadata().is_ok_and(|found| found.is_file() && found.len() > 0)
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
            let mut tally =
                Tally { batch: &self, console, total: jobs.iter().map(pixels).sum(), done: 0, failed: refused };
            for group in jobs.chunk_by(|a, b| pixels(a).max(pixels(b)) <= SMALL) {
                match group {
                    [job] if pixels(job) > SMALL => tally.one_by_itself(job, team)?,
                    _ => tally.side_by_side(group, team)?,
                }
            }
            match tally.failed {
                0 => Ok(()),
                failed => Err(Error::failure(format_args!(
                    "{failed} of {} pictures failed; --resume tries only those again",
                    jobs.len() + refused
                ))),
            }
        })
    }
}

struct Tally<'a> {
    batch: &'a Batch,
    console: &'a Console,
    /// In pixels.
    total: u64,
    done: u64,
    failed: usize,
}

impl Tally<'_> {
    fn side_by_side(&mut self, jobs: &[Picture], team: &Team) -> Result<()> {
        const AHEAD: usize = 8;
        let control = &self.console.control.silent();
        // A picture is its bytes, its remarks and its milliseconds, and a failure is its message alone.
        let work = |index: usize| -> Result<Payload> {
            let job = &jobs[index];
            let mut bytes = vec![];
            match output::write(&job.scene, &job.options, &mut bytes, &Threads, control) {
                Ok(report) => {
                    let [json, warning] = remarks(&report, control);
                    let milliseconds = (report.preparing + report.drawing).as_millis().to_string();
                    Ok(vec![bytes, json.into(), warning.into(), milliseconds.into()])
                }
                Err(error) => control.check().map(|()| vec![error.to_string().into()]),
            }
        };
        team.spread().run(jobs.len(), AHEAD, &work, &mut |index, payload| {
            let text = |bytes: &Vec<u8>| String::from_utf8_lossy(bytes).into_owned();
            let outcome = match &payload[..] {
                [bytes, json, warning, milliseconds] => {
                    let took = Duration::from_millis(text(milliseconds).parse().unwrap_or(0));
                    Destination::open(&jobs[index].place)
                        .and_then(|file| file.after(took).write_all(bytes, control))
                        .map(|()| [json, warning].map(text))
                }
                _ => Err(Error::failure(text(&payload.concat()))),
            };
            self.record(&jobs[index], outcome)
        })
    }

    fn one_by_itself(&mut self, job: &Picture, team: &Team) -> Result<()> {
        let overall = self.console.control.clone();
        let before = self.done as f64 / self.total as f64;
        let share = pixels(job) as f64 / self.total as f64;
        let control = &overall.clone().reporting(move |stage, done| {
            _ = overall.progress("batch", before + if stage == "rendering" { share * done } else { 0.0 })
        });
        let write = |out: &mut dyn output::Sink| output::write(&job.scene, &job.options, out, team.spread(), control);
        let outcome = if team.spread().leads() {
            Destination::open(&job.place).and_then(|file| file.fill(control, write))
        } else {
            write(&mut std::io::sink())
        };
        team.end_part()?;
        if team.spread().leads() {
            self.record(job, outcome.map(|report| remarks(&report, control)))
        } else {
            control.check()
        }
    }

    fn record(&mut self, job: &Picture, outcome: Result<Remarks>) -> Result<()> {
        match outcome {
            Err(error) if error.kind() == ErrorKind::Interrupted => return Err(error),
            Err(error) => {
                self.failed += 1;
                console::error(error.at(&job.origin));
            }
            Ok([json, warning]) => {
                if !warning.is_empty() {
                    self.console.warn(format_args!("{}: {warning}", job.origin));
                }
                if self.batch.run.json {
                    let mut line: serde_json::Value = serde_json::from_str(&json).map_err(Error::failure)?;
                    line["output"] = job.place.path.to_string_lossy().into();
                    match &job.origin {
                        Origin::Row(row) => line["row"] = (*row).into(),
                        Origin::Entry(name) => line["entry"] = name.as_str().into(),
                    }
                    console::print(format!("{line}\n"))?;
                }
            }
        }
        self.done += pixels(job);
        self.console.control.progress("batch", self.done as f64 / self.total as f64)
    }
}
