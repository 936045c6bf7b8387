//! `mandel render`.

use clap::Args;

use super::console::Console;
use super::flags::{Output, Run, Source};
use super::team::{Mpi, Team};
use super::{report, show};
use crate::error::Result;
use crate::output::{self, Destination, Report};
use crate::scene::Scene;

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel render --center -0.743643887,0.131825904 --zoom 4e5 -o seahorse.png
  mandel render --julia -0.8,0.156 --palette ember --relief --aa 4 -o julia.png
  mandel render seahorse.png --box 800,400,1120,580 -o closer.png
  mandel render --center 0,1 --zoom 1e500 --size 640x360 -o counts.npy")]
pub(super) struct Render {
    #[command(flatten)]
    source: Source,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    run: Run,
    #[command(flatten)]
    mpi: Mpi,
}

impl Render {
    pub fn run(self) -> Result<()> {
        self.mpi.with_team(&self.run, |team, console| {
            let mut destination = None;
            let scene = team.share_scene(|| {
                let scene = self.source.scene(console)?;
                destination = open(&scene, &self.output)?;
                Ok(scene)
            })?;
            let report = deliver(&scene, &self.output, destination, team, console)?;
            let place = self.output.target()?.map(|(place, _)| place);
            match report.filter(|_| self.run.json) {
                Some(report) => report::print_beside(report::json(&report, place.as_ref()), place.as_ref()),
                None => Ok(()),
            }
        })
    }
}

/// Checks the output against the scene, and opens it.
pub(super) fn open(scene: &Scene, output: &Output) -> Result<Option<Destination>> {
    let Some((place, options)) = output.target()? else { return Ok(None) };
    options.check(&scene.view)?;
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
    let (control, spread) = (&console.control, team.spread());
    let mut report = None;
    if let Some((place, options)) = output.target()? {
        let write = |out: &mut dyn output::Sink| output::write(scene, &options.near(&place), out, spread, control);
        report = Some(match destination {
            Some(destination) => destination.fill(control, write)?,
            None => write(&mut std::io::sink())?,
        });
    }
    if !spread.leads() {
        return Ok(None);
    }
    if output.show {
        let shown = show::scene(report.as_ref().map_or(scene, |report| &report.scene), control)?;
        report.get_or_insert(shown);
    }
    report.as_ref().and_then(report::warning).inspect(|warning| console.warn(warning));
    Ok(report)
}
