//! `mandel find`.

mod facts;

use clap::Args;

use self::facts::Facts;
use super::flags::{Output, SceneSource, parsed};
use super::running::Run;
use super::team::Team;
use super::{render, report};
use crate::find::{Goal, Pointed, Required};
use crate::scene::{Scene, View, value};
use crate::system::error::{Result, refuse};

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel find --center -1.75,0 --span 0.1
  mandel find --formula burning-ship --center -1.86,-0.002 --span 0.01
  mandel find old.png -o minibrot.png
  mandel find old.png --at 1200,400 --way 0.5 -o folded.png
  mandel find --misiurewicz --center -0.1,0.96 --zoom 100
  mandel find --angle 1/7")]
#[command(mut_arg("julia", |julia| julia.hide_short_help(true)))]
#[command(mut_arg("iter", |iter| iter.hide_short_help(true)))]
#[command(mut_arg("look", |look| look.hide_short_help(true)))]
#[command(mut_arg("size", |size| size.hide_short_help(true)))]
#[command(mut_arg("show", |show| show.hide_short_help(true)))]
pub(super) struct Find {
    #[command(flatten)]
    source: SceneSource,
    /// Look for this period only
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    period: Option<String>,
    /// Dive, and stop this share of the way to the minibrot
    ///
    /// From 0 to 1, in the logarithm of the zoom. What is in the view is doubled at 0.5, and doubled again at 0.75. A dive goes to the
    /// minibrot in plain sight or in the middle, and from the frame of one on to a smaller one.
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    way: Option<String>,
    /// Take the one at this pixel; 0,0 is the top left
    ///
    /// It is a pixel of FILE if there is one.
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    at: Option<String>,
    /// Find a point whose orbit lands exactly on a cycle
    ///
    /// Such points are the middles of spirals, and the forks and tips of filaments. It takes the one in the view with the least
    /// preperiod and period together.
    #[arg(long, conflicts_with = "way")]
    misiurewicz: bool,
    /// With --misiurewicz: look for this preperiod only
    #[arg(long, value_name = "N", allow_hyphen_values = true, requires = "misiurewicz", hide_short_help = true)]
    preperiod: Option<String>,
    /// Find where the external ray at this angle lands
    #[arg(long, value_name = "P/Q", allow_hyphen_values = true, conflicts_with_all = ["period", "way", "at", "misiurewicz"])]
    angle: Option<String>,
    #[command(flatten)]
    output: Output,
    #[command(flatten)]
    run: Run,
}

impl Find {
    fn goal(&self) -> Result<Goal> {
        let steps = |text: &str| value::whole(text, 1..=value::MAX_ITER);
        let period = parsed("--period", &self.period, steps)?;
        let preperiod = parsed("--preperiod", &self.preperiod, steps)?;
        let way = parsed("--way", &self.way, |text| value::within(text, 0.0..=1.0))?;
        Ok(match (parsed("--angle", &self.angle, str::parse)?, period) {
            (Some(angle), _) => Goal::Landing(angle),
            _ if self.misiurewicz => Goal::Misiurewicz(Required { preperiod, period }),
            (_, Some(_)) if self.at.is_some() => refuse!("--at and --period each choose a minibrot; give one of them"),
            _ => Goal::for_a_minibrot(period, way, self.at.is_some()),
        })
    }

    /// A pixel is one of the picture that the user has in front of them, which had this `size`.
    fn pointed(&self, scene: &Scene, (width, height): (u32, u32)) -> Result<Pointed> {
        let pointed = parsed("--at", &self.at, |text| {
            let [x, y] = value::list(text, "X,Y", value::real)?;
            Pointed::at(View { width, height, ..scene.view.clone() }, x, y)
        })?;
        Ok(pointed.unwrap_or_else(|| Pointed { view: scene.view.clone(), pointer: None }))
    }

    pub fn run(self) -> Result<()> {
        let console = self.run.start()?;
        let goal = self.goal()?;
        let (scene, size) = self.source.scene_and_own_size(&console)?;
        let pointed = self.pointed(&scene, size)?;
        let writes = self.output.output.is_some();
        let destination = if writes { render::open(&scene, &self.output)? } else { None };
        let (discovery, shown) = goal.reach(&scene, &pointed, &console.control)?;
        let facts = Facts::of(&discovery, &shown.view);
        let text = if self.run.json { facts.json() } else { facts.lines() };
        let printed = report::print_beside(text, self.output.target()?.as_ref().map(|(place, _)| place));
        if writes || self.output.show {
            render::deliver(&shown, &self.output, destination, &Team::Alone, &console)?;
            self.output.remark(&self.source.flags.0, &console)?;
        }
        printed
    }
}
