//! `mandel find`.

mod facts;

use clap::Args;

use self::facts::Facts;
use super::flags::{Output, Source, parsed};
use super::running::Run;
use super::team::Team;
use super::{render, report};
use crate::find::misiurewicz::{self, Required};
use crate::find::{self, Sought, ray};
use crate::number::{Angle, Point};
use crate::scene::{Scene, View, value};
use crate::system::control::Control;
use crate::system::error::{Error, Result, quoted, refuse};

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
    source: Source,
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

/// What the flags ask for.
enum Goal {
    /// The one that is sought in the view, and this share of the way there.
    Minibrot(Sought, f64),
    Dive(f64),
    Misiurewicz(Required),
    Landing(Angle),
}

/// Where the user has pointed, and the view that that is a position of.
struct Aimed {
    view: View,
    pointer: Option<(f64, f64)>,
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
            (_, Some(period)) => Goal::Minibrot(Sought::Period(period), way.unwrap_or(1.0)),
            _ if way.is_some() || self.at.is_some() => Goal::Dive(way.unwrap_or(1.0)),
            _ => Goal::Minibrot(Sought::Lowest, 1.0),
        })
    }

    /// A pixel is one of the picture that the user has in front of them, which had this `size`.
    fn aimed(&self, scene: &Scene, (width, height): (u32, u32)) -> Result<Aimed> {
        let pixel = parsed("--at", &self.at, |text| {
            let [x, y] = value::list(text, "X,Y", value::real)?;
            if !(0.0..f64::from(width)).contains(&x) || !(0.0..f64::from(height)).contains(&y) {
                refuse!("{} is outside the picture, which is {width}x{height}", quoted(text));
            }
            Ok((x.floor() + 0.5, y.floor() + 0.5))
        })?;
        let view = if pixel.is_some() { View { width, height, ..scene.view.clone() } } else { scene.view.clone() };
        Ok(Aimed { view, pointer: pixel })
    }

    pub fn run(self) -> Result<()> {
        let console = self.run.start()?;
        let goal = self.goal()?;
        let (scene, size) = self.source.scene_and_own_size(&console)?;
        let aimed = self.aimed(&scene, size)?;
        let writes = self.output.output.is_some();
        let destination = if writes { render::open(&scene, &self.output)? } else { None };
        scene.view.require_flat("find")?;
        let (facts, shown) = goal.reach(&scene, aimed, &console.control)?;
        let text = if self.run.json { facts.json() } else { facts.lines() };
        let printed = report::print_beside(text, self.output.target()?.as_ref().map(|(place, _)| place));
        if writes || self.output.show {
            render::deliver(&shown, &self.output, destination, &Team::Alone, &console)?;
            self.output.remark(&self.source.flags.0, &console)?;
        }
        printed
    }
}

impl Goal {
    /// What is found, and the scene that shows it.
    fn reach(self, scene: &Scene, Aimed { view, pointer }: Aimed, control: &Control) -> Result<(Facts, Scene)> {
        let toward = |nucleus, way| {
            let shown = find::part_of_the_way(scene, &nucleus, way)?;
            Ok((Facts::of_a_nucleus(&nucleus, &shown.view), shown))
        };
        let centered_on = |point: &Point| {
            let mut shown = scene.clone();
            shown.view.center = point.clone();
            shown.reopen();
            shown
        };
        match self {
            Self::Minibrot(sought, way) => toward(find::minibrot(&view, sought, control)?, way),
            Self::Dive(way) => toward(find::dive(&view, pointer, control)?, way),
            Self::Misiurewicz(required) => {
                let found = misiurewicz::find(&view, required, pointer, control)?;
                Ok((Facts::of_a_misiurewicz_point(&found.point, found.repetition), centered_on(&found.point)))
            }
            Self::Landing(angle) => {
                if !view.formula.is_quadratic() {
                    refuse!(
                        "--angle: external rays are those of z^2+c, and the formula is {}",
                        quoted(view.formula.text())
                    );
                }
                let Some(repetition) = ray::repetition(&angle) else {
                    refuse!(
                        "--angle: it takes more than the limit of {} doublings to come to an angle again",
                        ray::MOST_DOUBLINGS
                    )
                };
                let landing = ray::landing(&view, &angle, control)?.ok_or_else(|| {
                    Error::failure("the ray could not be followed to its end; in a Julia set that is not connected, it may have none")
                })?;
                Ok((Facts::of_a_landing(&landing, &angle, repetition), centered_on(&landing.point)))
            }
        }
    }
}
