//! Fractint's `.par`: named entries of `key=value` settings.

mod colors;
mod entries;
mod frame;
mod iteration;
mod library;
mod plane;
mod shading;
mod types;

use self::entries::ParEntry;
#[cfg(any(test, feature = "explore"))]
pub(super) use self::entries::entry_names;
pub(super) use self::entries::recognises;
use self::frame::ScreenFrame;
use self::iteration::FormulaSource;
use self::library::Library;
use super::{Context, Field, Import, Opened, Vocabulary};
use crate::number::Decimal;
use crate::system::error::{Result, refuse};

/// The harmless keys are of the machine, the screen, files and sound, or serve only other types and 3-D views.
const VOCABULARY: Vocabulary = Vocabulary {
    read: "reset type formulaname params corners center-mag maxiter colors map inside logmap logmode passes invert \
           initorbit 3d rds symmetry outside decomp potential distest ranges biomorph bailout bailoutest finattract \
           fillcolor truecolor truemode function formulafile ismand proximity nobof aspectdrift periodicity",
    harmless: "float bfdigits mathtolerance perturbation* release rseed olddemmcolors \
               cyclerange cyclelimit recordcolors maxcolorres dither comment viewwindows fastrestore \
               video askvideo adapter afi biospalette vesadetect virtual textsafe textcolors exitmode exitnoask fpu \
               batch autokey* debug* make* maxhistory maxlinelength minstack overwrite warn save* show* gif87a \
               filename curdir tempdir workdir librarydirs orgfrmdir parmfile print* plotstyle halftone comport epsf rleps \
               colorps translate title linefeed sound hertz volume attack attenuate decay sustain srelease \
               polyphony wavetype scalemap orbit* screencoords ifs* lfile lname miim \
               julibrot* 3dmode ambient background brief bright coarse converge crop filltype fullcolor haze \
               interocular latitude light* longitude monitorwidth perspective preview radius randomize ray \
               rds-texture rotation roughness scalexyz smoothing sphere stereo* targa_overlay transparent \
               usegrayscale waterline xyadjust xyshift",
    shading: "",
};

fn is_a_key(name: &str) -> bool {
    VOCABULARY.has(name)
}

/// The settings of an entry. Of several with one name, the last holds.
struct Fields<'a> {
    /// That of the entry's name.
    line: usize,
    all: Vec<Field<'a>>,
}

impl<'a> Fields<'a> {
    fn of(entry: &'a ParEntry) -> Self {
        let field = |(line, word): &'a (usize, String)| {
            let (name, text) = word.split_once('=').unwrap_or((word, ""));
            Field { line: *line, name, text }
        };
        Self { line: entry.line, all: entry.words.iter().map(field).collect() }
    }

    fn last_of(&self, names: &[&str]) -> Option<Field<'a>> {
        self.all.iter().rev().find(|field| names.iter().any(|name| field.name.eq_ignore_ascii_case(name))).copied()
    }

    fn get(&self, name: &str) -> Option<Field<'a>> {
        self.last_of(&[name])
    }

    fn or(&self, name: &'a str, usual: &'a str) -> Field<'a> {
        self.get(name).unwrap_or(Field { line: self.line, name, text: usual })
    }

    /// It, unless it says that it is off.
    fn on(&self, name: &str) -> Option<Field<'a>> {
        self.get(name)
            .filter(|field| !["0", "0/0/0", "n", "no", "none", "off"].contains(&field.text.to_lowercase().as_str()))
    }
}

pub(super) fn parse(text: &str, context: Context) -> Result<Opened> {
    open(&entries::choose(text, context.entry)?, &Library::new(text, context))
}

/// Each entry's name, and what it gives.
#[cfg(feature = "cli")]
pub(super) fn parse_all(text: &str, context: Context) -> Vec<(String, Result<Opened>)> {
    let library = Library::new(text, context);
    entries::with_settings(text).map(|entry| (entry.name.clone(), open(&entry, &library))).collect()
}

fn open(entry: &ParEntry, library: &Library) -> Result<Opened> {
    entry.check()?;
    let fields = &Fields::of(entry);
    let source = FormulaSource::find(fields, library)?;
    refuse_what_is_no_plain_picture(fields)?;
    let mut import = Import::default();
    let view = fields.last_of(&["corners", "center-mag"]).filter(|field| !field.text.is_empty());
    let view = view.unwrap_or(Field { line: entry.line, name: "corners", text: source.corners() });
    let frame = ScreenFrame::read(view, fields.or("aspectdrift", "0.02").real()?)?;
    frame.apply(&mut import, view)?;
    let mut recipe = shading::recipe(fields)?;
    source.apply(&mut import, fields, &frame, &mut recipe)?;
    shading::apply(&mut import, fields, &recipe, library)?;
    import.review(fields.all.iter().map(|field| field.name), &VOCABULARY);
    import.finish()
}

fn refuse_what_is_no_plain_picture(fields: &Fields) -> Result<()> {
    if let Some(passes) = fields.get("passes").filter(|passes| passes.text.starts_with(['o', 'O'])) {
        return Err(passes.unsupported("an orbit plot"));
    }
    if let Some(include) = fields.all.iter().find(|field| field.name.starts_with('@')) {
        refuse!("{} takes settings from another file, which mandel does not; copy them in", include.origin());
    }
    for (name, meaning) in [("3d", "a 3-D view"), ("rds", "a stereogram")] {
        if let Some(field) = fields.on(name) {
            return Err(field.unsupported(meaning));
        }
    }
    Ok(())
}

fn numbers(field: Field) -> Result<Vec<Decimal>> {
    field.parse(|text| {
        text.split_terminator('/').take(10).map(|part| if part.is_empty() { "0" } else { part }.parse()).collect()
    })
}
