//! `mandel wander`.

use std::path::PathBuf;
use std::time::SystemTime;

use clap::Args;
use serde_json::json;

use super::batch::drawing;
use super::batch::picture::{BatchPicture, Origin};
use super::console::{self, Console};
use super::flags::{PictureEncoding, SceneSource, parsed};
use super::report;
use super::running::Run;
use super::team::Team;
use crate::find::wander::{self, Criteria, GoodView, MOST_VIEWS, USUAL_COUNT};
use crate::interchange::export;
use crate::output::{Options, Place};
use crate::scene::{Key, Scene, SettingGroup, value};
use crate::system::error::{Error, Result, refuse};
use crate::system::text;
use crate::video::NumberedPath;

#[derive(Args)]
#[command(after_long_help = "Examples:
  mandel wander --seed 7 --count 6 --size 320x180 -o found/%03d.png
  mandel wander --count 3 --place seahorse-valley --vary-look -o looks/%d.jpg
  mandel wander --seed 7 --count 3 --formula burning-ship --max-zoom 1e12")]
#[command(mut_arg("iter", |iter| iter.hide_short_help(true)))]
#[command(mut_arg("center", |center| center.hide_short_help(true)))]
#[command(mut_arg("zoom", |zoom| zoom.hide_short_help(true)))]
pub(super) struct Wander {
    #[command(flatten)]
    source: SceneSource,
    /// The same seed finds the same views (a new one each time)
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    seed: Option<String>,
    /// How many views to find (12)
    #[arg(long, value_name = "K", allow_hyphen_values = true)]
    count: Option<String>,
    /// Go no deeper than this (1e40, from the whole set)
    #[arg(long, value_name = "Z", allow_hyphen_values = true)]
    max_zoom: Option<String>,
    /// Go at least this deep
    #[arg(long, value_name = "Z", allow_hyphen_values = true, hide_short_help = true)]
    min_zoom: Option<String>,
    /// Only these: spiral, embedded, minibrot, folded, detail or julia
    ///
    /// An embedded Julia set and a folded shape lie on the way to a minibrot, and a detail is any stretch of the set's edge. julia gives
    /// whole Julia sets, with their constants from the view; it is the one kind that has to be asked for.
    #[arg(long, value_name = "KIND,…", hide_short_help = true)]
    kind: Option<String>,
    /// Give each view another look
    #[arg(long)]
    vary_look: bool,
    /// Numbered files, such as found/%03d.png; else print commands
    #[arg(short, long, value_name = "PATTERN")]
    output: Option<PathBuf>,
    /// Skip the pictures that are there
    #[arg(long, requires_all = ["output", "seed"], help_heading = "Output", hide_short_help = true)]
    resume: bool,
    #[command(flatten)]
    encoding: PictureEncoding,
    #[command(flatten)]
    run: Run,
}

impl Wander {
    fn criteria(&self, console: &Console) -> Result<Criteria> {
        let seed = parsed("--seed", &self.seed, |text| value::whole(text, 0..=u64::MAX))?.unwrap_or_else(|| {
            let seed = SystemTime::UNIX_EPOCH.elapsed().map_or(0, |since| since.as_micros() as u64 % 1_000_000);
            console.tell(format_args!("wandering with --seed {seed}"));
            seed
        });
        let count = parsed("--count", &self.count, |text| value::whole(text, 1..=MOST_VIEWS as u64))?;
        let motifs = parsed("--kind", &self.kind, |text| text.split(',').map(str::parse).collect())?;
        Ok(Criteria {
            seed,
            count: count.map_or(USUAL_COUNT, |count| count as usize),
            least_zoom: parsed("--min-zoom", &self.min_zoom, value::zoom)?,
            most_zoom: parsed("--max-zoom", &self.max_zoom, value::zoom)?,
            motifs: motifs.unwrap_or_default(),
            varies_the_look: self.vary_look,
        })
    }

    /// Where each of so many pictures like `scene` goes, and how. Each has been checked.
    fn targets(&self, path: &PathBuf, count: usize, scene: &Scene) -> Result<Vec<(Place, Options)>> {
        let (place, options) = self.encoding.target(Some(path))?;
        options.check(scene)?;
        let places = match NumberedPath::parse(path) {
            Some(pattern) => {
                pattern.make_the_folder()?;
                (0..count as u64).map(|number| Place { path: pattern.path(number), ..place }).collect()
            }
            None if count == 1 && !place.is_stdout() => vec![place],
            None => {
                refuse!("-o: {} has no place for a number; give a pattern such as found/%03d.png", text::shown(path))
            }
        };
        places.iter().filter(|place| !self.has_done(place)).try_for_each(Place::check)?;
        Ok(places.into_iter().map(|place| (place.clone(), options.near(&place))).collect())
    }

    fn has_done(&self, place: &Place) -> bool {
        self.resume && place.is_filled()
    }

    fn print(&self, views: &[GoodView]) -> Result<()> {
        let line = |(number, GoodView { scene, motif }): (usize, &GoodView)| match self.run.json {
            true => {
                format!("{}\n", json!({"number": number, "kind": motif.name(), "scene": report::scene_json(scene)}))
            }
            false => format!("{}\n", export::command(scene)),
        };
        console::print(views.iter().enumerate().map(line).collect::<String>())
    }

    pub fn run(self) -> Result<()> {
        let console = self.run.start()?;
        let flags = &self.source.flags.0;
        let is_varied =
            |key: &&Key| key.group() == SettingGroup::Look && ![Key::Aa, Key::Dpi].contains(key) && flags.has(**key);
        if let Some(key) = Key::ALL.iter().find(is_varied).filter(|_| self.vary_look) {
            refuse!("--vary-look and --{} cannot be used together; give one of them", key.name());
        }
        let start = self.source.scene(&console)?;
        let criteria = self.criteria(&console)?;
        let targets = self.output.as_ref().map(|path| self.targets(path, criteria.count, &start)).transpose()?;
        let views = wander::run(&start, &criteria, &console.control)?;
        let count = views.len();
        if let Some(targets) = targets {
            report::unused_flags(flags, targets[0].1.format).into_iter().for_each(|warning| console.warn(warning));
            let job = |(number, (GoodView { scene, motif }, (place, options))): (usize, (GoodView, _))| BatchPicture {
                origin: Origin::Wandered { number, kind: motif.name() },
                scene,
                options,
                place,
            };
            let jobs = views.into_iter().zip(targets).enumerate().map(job);
            let jobs: Vec<_> = jobs.filter(|job| !self.has_done(&job.place)).collect();
            drawing::draw(&jobs, 0, self.run.json, &Team::Alone, &console)?;
        } else {
            self.print(&views)?;
        }
        if count < criteria.count {
            let wanted = criteria.count;
            return Err(Error::failure(format_args!(
                "only {count} of {wanted} good views were found; widen the view, or raise --max-zoom"
            )));
        }
        Ok(())
    }
}
