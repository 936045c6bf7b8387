//! Drawing many pictures, where one that fails stops no other.

use std::time::Duration;

use super::picture::{BatchPicture, Origin};
use crate::cli::console::{self, Console};
use crate::cli::report;
use crate::cli::team::Team;
use crate::output::{self, Destination, Report};
use crate::render::{Payload, Threads};
use crate::system::control::Control;
use crate::system::error::{Error, ErrorKind, Result};

/// Pictures up to this size are rendered side by side, each in memory. Larger ones fill the cores by themselves.
const SMALL: u64 = 1 << 20;

/// What is said of a finished picture: a line of JSON, and a warning or nothing.
type Remarks = [String; 2];

fn remarks(report: &Report, control: &Control) -> Remarks {
    [report::json(report, None).to_string(), report::warning(report, &control.silent()).unwrap_or_default()]
}

fn pixels(job: &BatchPicture) -> u64 {
    job.scene.view.pixels()
}

/// So many others have been `refused` before. With `prints_json`, each picture gets a line of that.
pub(in crate::cli) fn draw(
    jobs: &[BatchPicture],
    refused: usize,
    prints_json: bool,
    team: &Team,
    console: &Console,
) -> Result<()> {
    let mut tally = Tally { prints_json, console, total: jobs.iter().map(pixels).sum(), done: 0, failed: refused };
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
}

struct Tally<'a> {
    prints_json: bool,
    console: &'a Console,
    /// In pixels.
    total: u64,
    done: u64,
    failed: usize,
}

impl Tally<'_> {
    fn side_by_side(&mut self, jobs: &[BatchPicture], team: &Team) -> Result<()> {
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

    fn one_by_itself(&mut self, job: &BatchPicture, team: &Team) -> Result<()> {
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

    fn record(&mut self, job: &BatchPicture, outcome: Result<Remarks>) -> Result<()> {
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
                if self.prints_json {
                    let mut line: serde_json::Value = serde_json::from_str(&json).map_err(Error::failure)?;
                    line["output"] = job.place.path.to_string_lossy().into();
                    match &job.origin {
                        Origin::Row(row) => line["row"] = (*row).into(),
                        Origin::Entry(name) => line["entry"] = name.as_str().into(),
                        Origin::Wandered { number, kind } => {
                            line["number"] = (*number).into();
                            line["kind"] = (*kind).into();
                        }
                    }
                    console::print(format!("{line}\n"))?;
                }
            }
        }
        self.done += pixels(job);
        self.console.control.progress("batch", self.done as f64 / self.total as f64)
    }
}
