//! Opening a file as a scene: our own, a picture that holds one, or another program's location.
//!
//! The rule for every importer: a setting that would change the geometry or the formula, and that we lack, is
//! refused by name. Those that change only the shading are listed in one warning, with any key that is not in the
//! importer's [`Vocabulary`]. Nothing is dropped in silence unless it is known to leave the picture as it is.

mod command;
mod deep_drill;
mod draft;
mod edge;
mod embedded;
mod fractint;
mod fraktaler_3;
mod gnofract;
mod kalles_fraktaler;
mod kind;
mod npz;
mod packed;
mod pasted;
mod rust_fractal;
#[cfg(test)]
mod tests;
mod ultra_fractal;
mod xaos;

use std::fmt::Display;
use std::io::Read;
use std::path::{Path, PathBuf};

use self::draft::{Import, Vocabulary};
use self::embedded::NO_SCENE;
pub(crate) use self::embedded::SCENE_LABEL;
#[cfg(feature = "cli")]
pub(crate) use self::embedded::from_attributes;
use self::kind::FileKind;
pub use self::pasted::Reading;
use crate::formula::USUAL_POWER;
use crate::palette::Palette;
use crate::scene::file::{self, Document};
use crate::scene::{Look, Scene, Settings, value};
use crate::system::binary::Seekable;
use crate::system::error::{Error, Result, printable, quoted, refuse, suggestion};
use crate::system::{binary, text};

pub(crate) struct Opened {
    pub scene: Scene,
    pub warning: Option<String>,
    /// What was read, if it was free text. The warning then says nothing that this does not.
    pub reading: Option<Reading>,
    /// Whether it was a pasted location, which has no look of its own.
    pub is_bare: bool,
}

impl From<Scene> for Opened {
    fn from(scene: Scene) -> Self {
        Self { scene, warning: None, reading: None, is_bare: false }
    }
}

/// What an importer may need beside the text.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// Which entry of a `.par` or a `.upr`.
    pub entry: Option<&'a str>,
    /// The size that the picture will have, if the file has none.
    pub size: (u32, u32),
    /// Where the files that it names are.
    pub folder: Option<&'a Path>,
    /// Where else to look for those.
    pub libraries: &'a [PathBuf],
    /// Those that came with it, as they do in the explorer.
    pub companions: &'a [Companion],
}

/// A file that is known only by its name and its text.
pub(crate) struct Companion {
    pub name: PathBuf,
    pub text: String,
}

impl<'a> Context<'a> {
    pub const fn new(size: (u32, u32)) -> Self {
        Self { entry: None, size, folder: None, libraries: &[], companions: &[] }
    }

    /// For a file that these `flags` will be applied to.
    pub fn for_flags(flags: &'a Settings) -> Result<Self> {
        Ok(Self { libraries: &flags.libraries, ..Self::new(flags.size()?) })
    }
}

/// Settings from a user who may name files.
pub(crate) fn trusted_settings() -> Settings {
    Settings::trusted(|path| look_of(path).map(|(look, _)| look))
}

/// The look of the scene in the file at `path`, with any warning. A picture that holds no scene lends its colours.
pub(crate) fn look_of(path: &Path) -> Result<(Look, Option<String>)> {
    let shown = text::shown(path);
    match load(path, Context::for_flags(&Settings::default())?) {
        Ok(Opened { is_bare: true, .. }) => refuse!("{shown}: is only a location, and has no look"),
        Ok(opened) => Ok((opened.scene.look, opened.warning)),
        Err(refusal) if refusal.to_string().contains(NO_SCENE) => {
            let palette = Palette::find(&Path::new(".").join(path).to_string_lossy(), Some(Path::new("")))
                .map_err(|_| refusal)?;
            Ok((
                Look { palette, ..Look::default() },
                Some(format!("{shown} holds no scene, so only its colours are taken")),
            ))
        }
        Err(refusal) => Err(refusal),
    }
}

/// The scene in the file at `path`, with `flags` applied to it.
pub(crate) fn open(path: &Path, entry: Option<&str>, flags: &Settings) -> Result<Opened> {
    let opened = load(path, Context { entry, ..Context::for_flags(flags)? })?;
    Ok(Opened { scene: flags.apply(Some(&opened.scene))?, ..opened })
}

/// The scene in the file at `path`, whose folder becomes that of the `context`.
pub(crate) fn load(path: &Path, context: Context) -> Result<Opened> {
    let mut file = text::open(path).map_err(|error| error.at(text::shown(path)))?;
    read(&mut file, path, Context { folder: path.parent(), ..context })
}

/// The name of each entry of a `.par` or a `.upr`, and what it gives.
#[cfg(feature = "cli")]
pub(crate) fn load_entries(path: &Path, context: Context) -> Result<Vec<(String, Result<Opened>)>> {
    let text = &text::read(path).map_err(|error| error.at(text::shown(path)))?;
    let context = Context { folder: path.parent(), ..context };
    if !ultra_fractal::recognises(text) {
        return Ok(fractint::parse_all(text, context));
    }
    let open = |name: String| (name.clone(), ultra_fractal::parse(text, Context { entry: Some(&name), ..context }));
    Ok(ultra_fractal::entry_names(text).into_iter().map(open).collect())
}

/// The scene in `file`. Its `name` is for messages, and gives the extension.
pub(crate) fn read(file: &mut dyn Seekable, name: &Path, context: Context) -> Result<Opened> {
    let shown = text::shown(name);
    let opened = read_any(file, &text::extension(name), context).map_err(|error| error.at(&shown))?;
    Ok(Opened { warning: opened.warning.map(|warning| format!("{shown}: {warning}")), ..opened })
}

fn read_any(file: &mut dyn Seekable, extension: &str, context: Context) -> Result<Opened> {
    let head = text::read_bytes(&mut file.take(binary::HEAD_LEN as u64))?;
    match (embedded::PictureContainer::of(&head), binary::kind(&head)) {
        (Some(_), _) if context.entry.is_some() => refuse!("--entry is for .par and .upr files, and this is a picture"),
        (Some(container), _) => container.read(&head, file, context),
        (None, Some(kind)) => {
            refuse!(
                "is {kind}, which {NO_SCENE}; mandel keeps one in its PNG, JPEG, WebP, TIFF, EXR, SVG and PDF pictures"
            )
        }
        (None, None) => parse(&text::read_from(&mut head.as_slice().chain(file))?.text, extension, context),
    }
}

pub(crate) fn parse(text: &str, extension: &str, context: Context) -> Result<Opened> {
    let text = &pasted::without_markup(text);
    // A scene's labels may hold words that would be the marks of any other kind.
    if text.starts_with(file::HEADING) && context.entry.is_none() {
        return file::parse(&file::with_quotes(text), context.folder.map(Into::into)).map(Opened::from);
    }
    let may_be_pasted = context.entry.is_none() && !kind::is_claimed(extension);
    if may_be_pasted && let Some(settings) = command::settings(text)? {
        return Ok(settings.apply(None)?.into());
    }
    let with_quotes = file::with_quotes(text);
    let kind = kind::of(&with_quotes, extension)?;
    let folder = context.folder.map(Into::into);
    match kind {
        FileKind::Fractint => fractint::parse(text, context),
        FileKind::UltraFractal => ultra_fractal::parse(text, context),
        _ if context.entry.is_some() => refuse!("--entry is for .par and .upr files, and this is not one"),
        FileKind::Gnofract => gnofract::parse(text, context),
        FileKind::KallesFraktaler => kalles_fraktaler::parse(text, context),
        FileKind::Xaos => xaos::parse(text, context),
        FileKind::DeepDrill => deep_drill::parse(text, context),
        FileKind::Fraktaler3(document) => fraktaler_3::parse(&document, &with_quotes),
        FileKind::RustFractal(document) => rust_fractal::parse(&document, &with_quotes),
        FileKind::Scene(document) => match file::from_document(&document, &with_quotes, folder) {
            // A few lines of `name = value` may have our keys by chance.
            Err(error) if may_be_pasted && !kind::has_the_marks_of_toml(text) => free_text(text, context)?.ok_or(error),
            scene => scene.map(Opened::from),
        },
        FileKind::FreeText => free_text(text, context)?.ok_or_else(|| {
            let opened = ".toml, .kfr, .ini, .par, .upr, .fct, .xpf, its own pictures, and text that gives a centre";
            Error::input(format_args!("is not a location, nor a scene: mandel opens {opened}"))
        }),
    }
}

/// The location in `text`, or the scene of a command that it quotes.
fn free_text(text: &str, context: Context) -> Result<Option<Opened>> {
    let Some(command) = command::within(text) else { return pasted::parse(text, context.size) };
    let settings = command::flags(command)?;
    let scene = settings.apply(None)?;
    let reading = pasted::reading_of_a_command(&scene, &settings, text, command);
    Ok(Some(Opened { warning: reading.warning(), reading: Some(reading), ..scene.into() }))
}

/// Whether `text` is meant as a location, although it may hold colours too.
#[cfg(feature = "explore")]
pub(crate) fn is_a_location(text: &str) -> bool {
    text::Labelled::new(text).get("Re").is_some() || ultra_fractal::recognises(text) || gnofract::recognises(text)
}

/// The names of the entries in a `.par` or a `.upr`.
#[cfg(any(test, feature = "explore"))]
pub(crate) fn entry_names(text: &str) -> Vec<String> {
    if ultra_fractal::recognises(text) { ultra_fractal::entry_names(text) } else { fractint::entry_names(text) }
}

/// Which of a file's entries has the `wanted` name, or else is the only one.
fn choose_entry(names: &[&str], wanted: Option<&str>) -> Result<usize> {
    match (wanted, names) {
        (_, []) => refuse!("has no entry of the form 'name {{ settings }}'"),
        (None, [_]) => Ok(0),
        (None, _) => {
            refuse!("has {} entries; choose one with --entry NAME: {}", names.len(), printable(&names.join(", ")))
        }
        (Some(wanted), _) => names.iter().position(|name| name.eq_ignore_ascii_case(wanted)).ok_or_else(|| {
            let mend = suggestion(wanted, names.iter().copied());
            Error::input(format_args!(
                "has no entry {}{}",
                quoted(wanted),
                mend.or("; without --entry they are listed")
            ))
        }),
    }
}

/// A value in another program's file.
#[derive(Clone, Copy)]
struct Field<'a> {
    line: usize,
    name: &'a str,
    text: &'a str,
}

impl<'a> Field<'a> {
    fn in_document(document: &'a Document, text: &str, name: &'a str) -> Option<Self> {
        document.get(name).map(|item| Field { line: item.line(text), name, text: &item.text })
    }

    fn origin(&self) -> String {
        format!("line {}: {}", self.line, crate::system::error::printable(self.name))
    }

    fn parse<T>(&self, parse: impl FnOnce(&str) -> Result<T>) -> Result<T> {
        parse(self.text).map_err(|error| error.at(self.origin()))
    }

    fn real(&self) -> Result<f64> {
        self.parse(value::real)
    }

    /// The error for a setting that mandel has nothing like.
    fn unsupported(&self, meaning: impl Display) -> Error {
        Error::input(format_args!("{} is {} ({meaning}), which mandel cannot draw", self.origin(), quoted(self.text)))
    }
}

/// The value of a number that may be absent.
fn real_or(field: Option<Field>, absent: f64) -> Result<f64> {
    field.map_or(Ok(absent), |field| field.real())
}

fn switch_or_off(field: Option<Field>) -> Result<bool> {
    field.map_or(Ok(false), |field| field.parse(value::switch))
}

fn power_or_usual(field: Option<Field>) -> Result<u32> {
    field.map_or(Ok(USUAL_POWER), |field| field.parse(value::degree))
}

/// Refuses a number that is not its usual value.
fn require(field: Option<Field>, usual: f64, meaning: &str) -> Result<()> {
    match field {
        Some(field) if field.real()? != usual => Err(field.unsupported(meaning)),
        _ => Ok(()),
    }
}
