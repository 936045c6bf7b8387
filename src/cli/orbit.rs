//! `mandel orbit`.

use std::io::Write;
use std::path::PathBuf;

use clap::Args;

use super::console::Console;
use super::flags::{PictureEncoding, SceneFlags, parsed, remark_on_the_formula};
use super::report;
use super::running::Run;
use crate::formula::Monomial;
use crate::formula::program::Ending;
use crate::kernel::{Channel, Channels, Cycle, CycleProof, ExactOrbit, Field, ProvedCycle, Samples, prepare};
use crate::number::{Complex, Point, Wide, WideComplex};
use crate::output::{self, Destination, Place};
use crate::render::{Threads, points, probe, problem};
use crate::scene::{DrawnOrbit, MOST_DRAWN_STEPS, Scene, View, value};
use crate::system::control::Control;
use crate::system::error::{Error, Result, refuse};

/// The steps that are listed when no limit is given.
const USUAL_LIMIT: u64 = 100;

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel orbit 1,-1
  mandel orbit -0.12,0.75 -o orbit.png
  mandel orbit old.png --pixel 258,210 --csv")]
#[command(mut_arg("look", |look| look.hide_short_help(true)))]
pub(super) struct Orbit {
    /// The point; or with --pixel, a file that gives the view
    #[arg(value_name = "RE,IM|FILE", allow_hyphen_values = true, required_unless_present = "pixel")]
    subject: Option<String>,
    /// Take the centre of this pixel of the view; 0,0 is the top left one
    #[arg(long, value_name = "X,Y", allow_hyphen_values = true)]
    pixel: Option<String>,
    /// The entry to take from a .par or .upr file
    #[arg(long, value_name = "NAME", requires = "pixel", hide_short_help = true)]
    entry: Option<String>,
    /// Print CSV; the verdict then goes to standard error
    #[arg(long, conflicts_with = "json")]
    csv: bool,
    /// Also draw the orbit over the set
    #[arg(short, long, value_name = "FILE")]
    output: Option<PathBuf>,
    #[command(flatten)]
    flags: SceneFlags,
    #[command(flatten)]
    encoding: PictureEncoding,
    #[command(flatten)]
    run: Run,
}

impl Orbit {
    /// The scene, the point and the limit.
    fn subject(&self, console: &Console) -> Result<(Scene, Point, u64)> {
        let Some([x, y]) =
            parsed("--pixel", &self.pixel, |text| value::list(text, "X,Y", |text| value::whole(text, 0..=999_999)))?
        else {
            let scene = self.flags.0.apply(None)?;
            let limit = scene.view.iter.value().unwrap_or(USUAL_LIMIT);
            return Ok((scene, self.subject.as_deref().unwrap_or_default().parse()?, limit));
        };
        let scene = match &self.subject {
            Some(text) if text.parse::<Point>().is_ok() => {
                refuse!("a point and --pixel cannot be used together; give one of them")
            }
            Some(file) => console.open(file.as_ref(), self.entry.as_deref(), &self.flags.0)?,
            None => self.flags.0.apply(None)?,
        };
        let view = &scene.view;
        if x >= view.width.into() || y >= view.height.into() {
            refuse!("--pixel: {x},{y} is outside the picture, which is {}x{}", view.width, view.height);
        }
        let point = view.point_at(x as f64 + 0.5, y as f64 + 0.5, 1e8);
        let limit = probe::limit(view, &console.control)?;
        Ok((scene, point, limit))
    }

    pub fn run(self) -> Result<()> {
        let console = self.run.start()?;
        let (scene, point, limit) = self.subject(&console)?;
        scene.view.require_flat("orbit")?;
        let control = &console.control;
        let mut destination = None;
        let mut table = Some(Destination::open(&Place::new("-"))?);
        if self.output.is_some() {
            let (place, options) = self.encoding.target(self.output.as_ref())?;
            if !options.format.is_picture() {
                refuse!("-o: an orbit is drawn on a picture, which {} is not; use png", options.format.name());
            }
            options.check(&scene)?;
            report::spare_the_terminal(&place)?;
            table = table.filter(|_| !place.is_stdout());
            destination = Some((Destination::open(&place)?, options.near(&place)));
        }
        let view = &scene.view;
        remark_on_the_formula(view, &self.flags.0, &console);
        let problem = problem(view, Channels::COUNTS);
        let orbit = ExactOrbit::new(&problem, &point, limit.max(CycleProof::ENOUGH_STEPS))?;

        if let Some((destination, options)) = destination {
            let mut drawn = scene.clone();
            drawn.figure.orbits.push(DrawnOrbit { point: point.clone(), steps: limit.min(MOST_DRAWN_STEPS) });
            destination.fill(control, |out| output::write(&drawn, &options, out, &Threads, control))?;
        }
        let Some(table) = table else { return Ok(()) };
        table.fill(control, |out| {
            match (self.csv, self.run.json) {
                (true, _) => writeln!(out, "n,re,im,abs")?,
                (_, true) => write!(out, r#"{{"point":"{point}","orbit":["#)?,
                _ => writeln!(out, "{:>6}  {:<44}  |z|", "n", "z")?,
            }
            let mut ended = None;
            let mut proof = if let ExactOrbit::Monomial(orbit) = &orbit { Some(CycleProof::new(orbit)) } else { None };
            // A cycle may take longer to show than the orbit is listed for.
            for (n, (z, ending)) in (0..=limit.max(CycleProof::ENOUGH_STEPS)).zip(orbit.values()) {
                control.check()?;
                if n <= limit {
                    let rounded =
                        z.map(|[re, im]| Complex::new(re.to_f64(), im.to_f64())).filter(|z| z.norm().is_finite());
                    rounded.map(|z| self.write_row(out, n, z)).transpose()?;
                    ended = ending.map(|ending| Fate::Ends { count: n, ending, z: rounded });
                } else if proof.as_ref().is_none_or(CycleProof::is_finished) {
                    break;
                }
                if let Some((proof, [re, im])) = proof.as_mut().zip(z) {
                    proof.see(WideComplex::from_parts(re, im));
                }
            }
            let fate = match (ended, proof) {
                (Some(fate), _) => Some(fate),
                (None, Some(proof)) => proof.cycle().map(Fate::Inside),
                (None, None) => cycle_by_the_engine(view, &point, limit, control)?.map(Fate::Inside),
            };
            let fate = fate.unwrap_or(Fate::Undecided { limit });
            match (self.csv, self.run.json) {
                (true, _) => console.tell(format_args!("{point} {}", fate.words(view))),
                (_, true) => writeln!(out, "],{}}}", fate.json_members())?,
                _ => writeln!(out, "{point} {}", fate.words(view))?,
            }
            Ok::<_, Error>(())
        })
    }

    fn write_row(&self, out: &mut dyn Write, n: u64, z: Complex) -> std::io::Result<()> {
        let [re, im, size] = [z.re, z.im, z.norm()].map(value::show);
        match (self.csv, self.run.json) {
            (true, _) => writeln!(out, "{n},{re},{im},{size}"),
            (_, true) => write!(out, "{}[{re},{im}]", if n == 0 { "" } else { "," }),
            _ => writeln!(out, "{n:>6}  {:<44}  {size}", format!("{re}{}{im}i", if z.im < 0.0 { "" } else { "+" })),
        }
    }
}

/// The attracting cycle that the engine finds for `point`. Only the size of its multiplier is known.
fn cycle_by_the_engine(view: &View, point: &Point, limit: u64, control: &Control) -> Result<Option<ProvedCycle>> {
    let pixel = points::pixel_at(view, point);
    let channels = Channels::COUNTS.with(Channel::Cycle);
    let limit = limit.max(CycleProof::ENOUGH_STEPS);
    let mut field = Field::default();
    let samples = Samples::of(Complex::ZERO);
    prepare(problem(&pixel, channels), Some(limit), control)?
        .evaluate(&samples, channels, limit, &mut field, control)?;
    let Cycle { period, multiplier } = Cycle::unpacked(field[Channel::Cycle][0]);
    Ok((period > 0.0).then(|| ProvedCycle { period: period as u64, multiplier: Wide::from(multiplier).into() }))
}

/// What becomes of an orbit.
enum Fate {
    /// Its last `z` is `None` at a pole, and beyond the range of f64.
    Ends {
        count: u64,
        ending: Ending,
        z: Option<Complex>,
    },
    Inside(ProvedCycle),
    Undecided {
        limit: u64,
    },
}

impl Fate {
    fn words(&self, view: &View) -> String {
        let radius = value::show(view.bailout().radius.min(f64::MAX));
        match *self {
            Self::Ends { count, z: None, .. } if view.formula.monomial().is_none() => {
                format!("escapes at n = {count}, where it meets a pole or overflows")
            }
            Self::Ends { count, .. } if view.formula.fractints().is_some() => {
                format!("stops at n = {count}, where the formula's test fails")
            }
            Self::Ends { count, ending: Ending::Escapes, .. } => {
                format!("escapes at n = {count}, where |z| > {radius}")
            }
            Self::Ends { count, z, .. } => {
                let Complex { re, im } = z.unwrap_or_default();
                let length = value::show(view.formula.converge().unwrap_or_default());
                let sign = if rounded(im).starts_with('-') { "" } else { "+" };
                format!(
                    "converges to {}{sign}{}i at n = {count}, where a step is under {length}",
                    rounded(re),
                    rounded(im)
                )
            }
            Self::Inside(ProvedCycle { period, multiplier }) => {
                let size = rounded(multiplier.abs().to_f64());
                let Complex { re, im } = multiplier.to_complex();
                let sign = if rounded(im).starts_with('-') { "" } else { "+" };
                let value = if view.formula.monomial().is_some_and(Monomial::is_analytic) {
                    format!(" {}{sign}{}i,", rounded(re), rounded(im))
                } else {
                    String::new()
                };
                format!("is inside: it falls into a cycle of period {period}, with multiplier{value} of size {size}")
            }
            Self::Undecided { limit } if view.formula.monomial().is_none() => {
                format!("is undecided: it has not ended by n = {limit}, and no cycle was found; raise --iter")
            }
            Self::Undecided { limit } => {
                format!("is undecided: |z| <= {radius} up to n = {limit}, and no cycle was found; raise --iter")
            }
        }
    }

    fn json_members(&self) -> String {
        match *self {
            Self::Ends { count, ending: Ending::Escapes, .. } => format!(r#""count":{count},"verdict":"escapes""#),
            Self::Ends { count, ending: Ending::Converges, .. } => format!(r#""count":{count},"verdict":"converges""#),
            Self::Inside(ProvedCycle { period, multiplier }) => {
                let size = rounded(multiplier.abs().to_f64().min(f64::MAX));
                format!(r#""count":-1,"verdict":"inside","period":{period},"multiplier":{size}"#)
            }
            Self::Undecided { .. } => r#""count":-1,"verdict":"undecided""#.into(),
        }
    }
}

/// To the places that a multiplier is known to.
fn rounded(number: f64) -> String {
    value::show(format!("{number:.6}").parse::<f64>().unwrap_or(number) + 0.0)
}
