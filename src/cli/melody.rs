//! `mandel melody`.

use std::path::{Path, PathBuf};

use clap::Args;

use super::flags::{parsed, remark_on_the_formula};
use super::report;
use super::running::Run;
use crate::kernel::{Channels, Field, Problem, Samples, prepare};
use crate::number::{Point, Wide, WideComplex};
use crate::output::{Destination, Place, midi};
use crate::render;
use crate::scene::{Key, Settings, value};
use crate::system::error::{Result, refuse};
use crate::system::text;

/// The semitones of each scale above its root.
const SCALES: [(&str, &[u8]); 6] = [
    ("pentatonic", &[0, 2, 4, 7, 9]),
    ("major", &[0, 2, 4, 5, 7, 9, 11]),
    ("minor", &[0, 2, 3, 5, 7, 8, 10]),
    ("dorian", &[0, 2, 3, 5, 7, 9, 10]),
    ("blues", &[0, 3, 5, 6, 7, 10]),
    ("chromatic", &[0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11]),
];
/// The C below middle C.
const ROOT: u8 = 48;
const OCTAVES: usize = 3;
const USUAL_OUTPUT: &str = "mandel.mid";

#[derive(Args)]
#[command(after_long_help = "Example:
  mandel melody --from -1.5,0.2 --to 0.5,0.7 --notes 96 --scale minor -o tune.mid")]
pub(super) struct Melody {
    /// The first point
    #[arg(long, value_name = "RE,IM", allow_hyphen_values = true, required = true)]
    from: Option<String>,
    /// The last point
    #[arg(long, value_name = "RE,IM", allow_hyphen_values = true, required = true)]
    to: Option<String>,
    /// How many points to play, as eighth notes (64)
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    notes: Option<String>,
    /// pentatonic (the default), major, minor, dorian, blues or chromatic
    #[arg(long, value_name = "NAME")]
    scale: Option<String>,
    /// Beats a minute (120)
    #[arg(long, value_name = "BPM", allow_hyphen_values = true)]
    tempo: Option<String>,
    /// Play the Julia set of this constant
    #[arg(long, value_name = "RE,IM", allow_hyphen_values = true)]
    julia: Option<String>,
    /// The formula, as for `render`
    #[arg(long, value_name = "F", allow_hyphen_values = true)]
    formula: Option<String>,
    /// The power p of the formula
    #[arg(long, value_name = "P", allow_hyphen_values = true)]
    power: Option<String>,
    /// A constant of the formula
    #[arg(long, value_name = "NAME=VALUE", hide_short_help = true)]
    param: Vec<String>,
    /// z(0), as for `render`
    #[arg(long, value_name = "EXPR", allow_hyphen_values = true, hide_short_help = true)]
    start: Option<String>,
    /// The step at which an orbit has converged, as for `render`
    #[arg(long, value_name = "E", allow_hyphen_values = true, hide_short_help = true)]
    converge: Option<String>,
    /// The iteration limit (10000)
    #[arg(long, value_name = "N", allow_hyphen_values = true)]
    iter: Option<String>,
    /// The escape radius, as for `render`
    #[arg(long, value_name = "R", allow_hyphen_values = true)]
    bailout: Option<String>,
    /// The MIDI file; - is standard output
    #[arg(short, long, value_name = "FILE", default_value = USUAL_OUTPUT)]
    output: PathBuf,
    /// Refuse to replace a file
    #[arg(long)]
    no_clobber: bool,
    #[command(flatten)]
    run: Run,
}

impl Melody {
    pub fn run(self) -> Result<()> {
        let console = self.run.start()?;
        let control = &console.control;
        let from: Point = parsed("--from", &self.from, str::parse)?.unwrap_or_default();
        let to: Point = parsed("--to", &self.to, str::parse)?.unwrap_or_default();
        let notes = parsed("--notes", &self.notes, |text| value::whole(text, 1..=1_000_000))?.unwrap_or(64);
        let scale = parsed("--scale", &self.scale, |text| value::choice(text, &SCALES))?.unwrap_or(SCALES[0].1);
        let tempo = parsed("--tempo", &self.tempo, |text| value::within(text, 4.0..=1000.0))?.unwrap_or(120.0);
        let mut settings = Settings::default();
        for (key, text) in [
            (Key::Formula, &self.formula),
            (Key::Power, &self.power),
            (Key::Param, &Some(self.param.join("; ")).filter(|text| !text.is_empty())),
            (Key::Start, &self.start),
            (Key::Converge, &self.converge),
            (Key::Julia, &self.julia),
            (Key::Iter, &self.iter),
            (Key::Bailout, &self.bailout),
        ] {
            text.as_ref().map(|text| settings.set(key, text));
        }
        let view = settings.apply(None)?.view;
        remark_on_the_formula(&view, &settings, &console);
        let place = Place { path: self.output, no_clobber: self.no_clobber };
        if !place.is_stream() && !["mid", "midi"].contains(&text::extension(&place.path).as_str()) {
            refuse!("{}: a melody is a MIDI file; name it .mid", place.name());
        }
        report::spare_the_terminal(&place)?;
        let destination = Destination::open(&place)?;

        let step = from.toward(&to) / Wide::from((notes - 1).max(1) as f64);
        let spacing = if step == WideComplex::ZERO { Wide::from(1e-6) } else { step.abs() };
        let mut samples = Samples::default();
        let mut field = Field::default();
        let limit = view.iter.value().unwrap_or(10_000);
        (0..notes).for_each(|note| samples.push((step / spacing).to_complex() * note as f64));
        let problem =
            Problem { center: from, spacing, radius: notes as f64, ..render::problem(&view, Channels::COUNTS) };
        prepare(problem, Some(limit), control)?.evaluate(&samples, Channels::COUNTS, limit, &mut field, control)?;

        let keys: Vec<_> = field.count.iter().map(|&count| (count >= 0.0).then(|| key(count as u64, scale))).collect();
        destination.write_all(&midi::file(&keys, tempo), control)?;
        if place.path == Path::new(USUAL_OUTPUT) {
            console.name_the_file(&place.path);
        }
        if self.run.json {
            report::print_beside(serde_json::json!({"keys": keys, "tempo": tempo}), Some(&place))
        } else {
            Ok(())
        }
    }
}

/// Rising counts walk up the scale, and down again from the top, so that neighbouring counts are neighbouring notes.
fn key(count: u64, scale: &[u8]) -> u8 {
    let top = OCTAVES * scale.len();
    let degree = top - top.abs_diff((count % (2 * top as u64)) as usize);
    ROOT + 12 * (degree / scale.len()) as u8 + scale[degree % scale.len()]
}
