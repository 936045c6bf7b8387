//! `mandel render`.

use std::cell::RefCell;

use clap::Args;

use super::console::Console;
use super::estimate::{self, EstimateFlag};
use super::flags::{Output, SceneSource};
use super::running::Run;
use super::team::{Mpi, Team};
use super::{report, show};
use crate::output::resume::{KeptBands, Resuming};
use crate::output::{Destination, Estimate, Options, Place, Prepared, Report, Sink};
use crate::scene::Scene;
use crate::system::error::{Result, refuse};

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel render --center -0.743643887,0.131825904 --zoom 4e5 -o seahorse.png
  mandel render --julia -0.8,0.156 --palette ember --relief --aa 4 -o julia.png
  mandel render --formula burning-ship --flip --center -1.762,-0.035 --zoom 38 -o ship.png
  mandel render seahorse.png --box 800,400,1120,580 -o closer.png
  mandel render seahorse.png --size 40000x30000 --resume -o poster.png
  mandel render --center 0,1 --zoom 1e500 --size 640x360 -o counts.npy")]
pub(super) struct Render {
    #[command(flatten)]
    source: SceneSource,
    #[command(flatten)]
    output: Output,
    /// Keep the finished bands beside the output, and go on from any that are there
    #[arg(long, help_heading = "Output", hide_short_help = true)]
    resume: bool,
    #[command(flatten)]
    estimate: EstimateFlag,
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    mpi: Mpi,
}

impl Render {
    fn estimate(&self) -> Result<()> {
        let console = &self.run.start()?;
        let scene = self.source.scene(console)?;
        if self.output.show {
            refuse!("--estimate draws nothing to --show; give one of them");
        }
        let (_, options) = self.output.encoding.target(self.output.output.as_ref())?;
        options.check(&scene)?;
        estimate::print(&Estimate::of_a_picture(&scene, &options, &console.control)?, self.resume, &self.run, console)
    }

    pub fn run(self) -> Result<()> {
        if self.estimate.is_given {
            return self.estimate();
        }
        self.mpi.with_team(&self.run, |team, console| {
            let mut destination = None;
            let scene = team.share_scene(|| {
                let scene = self.source.scene(console)?;
                destination = open(&scene, &self.output)?;
                Ok(scene)
            })?;
            let target = self.output.target()?;
            let report = match &target {
                _ if !self.resume => deliver(&scene, &self.output, destination, team, console)?,
                None => refuse!("--resume keeps bands beside a file; name one with -o"),
                Some((place, options)) => {
                    let written = resume(&scene, (place, options), destination, team, console)?;
                    conclude(&scene, Some(written), &self.output, team, console)?
                }
            };
            self.output.remark(&self.source.flags.0, console)?;
            let place = target.as_ref().map(|(place, _)| place);
            match report.filter(|_| self.run.json) {
                Some(report) => report::print_beside(report::json(&report, place), place),
                None => Ok(()),
            }
        })
    }
}

/// Checks the output against the scene, and opens it.
pub(super) fn open(scene: &Scene, output: &Output) -> Result<Option<Destination>> {
    let Some((place, options)) = output.target()? else { return Ok(None) };
    options.check(scene)?;
    if !options.format.is_text() {
        report::spare_the_terminal(&place)?;
    }
    Destination::open(&place).map(Some)
}

/// Writes the picture and shows it, as `output` asks. Only the team's leader gets a report.
pub(super) fn deliver(
    scene: &Scene,
    output: &Output,
    destination: Option<Destination>,
    team: &Team,
    console: &Console,
) -> Result<Option<Report>> {
    let mut written = None;
    if let Some((place, options)) = output.target()? {
        written = Some(fill(destination, console, |out| {
            let prepared = Prepared::new(scene, &options.near(&place), None, &console.control)?;
            Ok((prepared.write(out, team.spread(), &console.control)?, prepared))
        })?);
    }
    conclude(scene, written, output, team, console)
}

/// A file that is finished, and what it was drawn from.
type Written = (Report, Prepared);

/// Only the team's leader has a destination. The others write nothing.
fn fill(
    destination: Option<Destination>,
    console: &Console,
    write: impl FnOnce(&mut dyn Sink) -> Result<Written>,
) -> Result<Written> {
    match destination {
        Some(destination) => destination.fill(&console.control, write),
        None => write(&mut std::io::sink()),
    }
}

/// Writes the picture from the bands that are kept beside it and those that are still to be drawn.
fn resume(
    scene: &Scene,
    (place, options): (&Place, &Options),
    destination: Option<Destination>,
    team: &Team,
    console: &Console,
) -> Result<Written> {
    let control = &console.control;
    let mut kept = None;
    let scene = team.share_scene(|| {
        let kept = kept.insert(KeptBands::open(place, scene, options, control)?);
        Ok(kept.scene().unwrap_or(scene.clone()))
    })?;
    let finished = team.share_numbers(|| Ok(kept.as_ref().map(KeptBands::finished).unwrap_or_default()))?;
    // The bands are removed once the picture is in place, so it must then be on the disk.
    let outcome = fill(destination.map(Destination::durable), console, |out| {
        let options = options.near(place);
        let prepared = Prepared::new(&scene, &options, None, control)?;
        if let Some(kept) = &kept {
            kept.keep_scene(prepared.scene(), control)?;
        }
        let spread = Resuming { spread: team.spread(), finished: &finished, kept: kept.as_mut().map(RefCell::new) };
        Ok((prepared.write(out, &spread, control)?, prepared))
    });
    if let Some(kept) = kept {
        if outcome.is_ok() {
            kept.remove()?;
        } else if kept.leave() {
            console.tell("the finished bands are kept: the same command goes on from there");
        }
    }
    outcome
}

/// Shows the picture if that is asked for, and warns about it.
fn conclude(
    scene: &Scene,
    written: Option<Written>,
    output: &Output,
    team: &Team,
    console: &Console,
) -> Result<Option<Report>> {
    if !team.spread().leads() {
        return Ok(None);
    }
    let (mut report, prepared) = written.unzip();
    if output.show {
        let shown = show::scene(prepared.as_ref().map_or(scene, Prepared::scene), prepared.as_ref(), &console.control)?;
        report.get_or_insert(shown);
    }
    if let Some(warning) = report.as_ref().and_then(|report| report::warning(report, &console.control.silent())) {
        console.warn(warning);
    }
    Ok(report)
}
