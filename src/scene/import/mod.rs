//! Opening a file as a scene: our own, a picture that holds one, or another program's location.
//!
//! The rule for every importer: a setting that would change the geometry or the formula, and that we lack, is
//! refused by name. One that changes only the shading is listed in one warning.

mod embedded;
mod fractint;
mod fraktaler_3;
mod kalles_fraktaler;
mod rust_fractal;
#[cfg(test)]
mod tests;
mod xaos;

use std::fmt::Display;
use std::io::Read;
use std::path::Path;

pub(crate) use self::embedded::{SCENE_LABEL, from_attributes};
use super::file::{self, Document};
use super::{Key, Scene, Settings, value};
use crate::error::{Error, Result, quoted, refuse};
use crate::text::{self, Labelled, numbered_lines};

pub(crate) struct Opened {
    pub scene: Scene,
    pub warning: Option<String>,
}

/// What an importer may need beside the text.
#[derive(Clone, Copy)]
pub(crate) struct Context<'a> {
    /// Which entry of a `.par`.
    pub entry: Option<&'a str>,
    /// The size that the picture will have, if the file has none.
    pub size: (u32, u32),
    /// Where the files that it names are.
    pub folder: Option<&'a Path>,
}

/// The scene in the file at `path`, with `flags` applied to it.
pub(crate) fn open(path: &Path, entry: Option<&str>, flags: &Settings) -> Result<Opened> {
    let Opened { scene, warning } = load(path, entry, flags.size()?)?;
    Ok(Opened { scene: flags.apply(Some(&scene))?, warning })
}

/// The scene in the file at `path`, which has `size` if the file gives none.
pub(crate) fn load(path: &Path, entry: Option<&str>, size: (u32, u32)) -> Result<Opened> {
    let context = Context { entry, size, folder: path.parent() };
    let Opened { scene, warning } = read(path, context).map_err(|error| error.at(text::shown(path)))?;
    Ok(Opened { scene, warning: warning.map(|warning| format!("{}: {warning}", text::shown(path))) })
}

fn read(path: &Path, context: Context) -> Result<Opened> {
    let mut file = text::open(path)?;
    let head = text::read_bytes((&mut file).take(8))?;
    let whole = head.as_slice().chain(file);
    match embedded::Container::of(&head) {
        Some(_) if context.entry.is_some() => refuse!("--entry is for Fractint .par files, and this is a picture"),
        Some(container) => container.read(whole, context),
        None => parse(&text::decode(&text::read_bytes(whole)?).text, &text::extension(path), context),
    }
}

/// The kind is told from the text where the extension does not say.
pub(crate) fn parse(text: &str, extension: &str, context: Context) -> Result<Opened> {
    let first =
        numbered_lines(text).map(|(_, line)| line).find(|line| !line.starts_with([';', '#'])).unwrap_or_default();
    let kind = match extension {
        "kfr" | "par" | "xpf" | "toml" => extension,
        "kfp" | "map" | "ggr" | "gpl" => refuse!("is a palette, not a location; give it to --palette"),
        _ if first.starts_with('(') => "xpf",
        _ if Labelled::new(text).get("Re").is_some() => "kfr",
        _ if first.split('=').next().is_some_and(|name| name.contains('{')) => "par",
        _ if first.contains('=') || first.starts_with('[') => "toml",
        _ => refuse!("is not a scene, a PNG or EXR that holds one, or a .kfr, .toml, .par or .xpf location"),
    };
    if context.entry.is_some() && kind != "par" {
        refuse!("--entry is for Fractint .par files, and this is not one");
    }
    match kind {
        "kfr" => kalles_fraktaler::parse(text, context),
        "par" => fractint::parse(text, context),
        "xpf" => xaos::parse(text, context),
        _ => {
            let document = Document::parse(text)?;
            let has = |key| document.get(key).is_some();
            if has("program") || document.0.iter().any(|item| item.key.starts_with("location.")) {
                fraktaler_3::parse(&document, text)
            } else if !has("version") && (has("real") || has("imag") || has("image_width")) {
                rust_fractal::parse(&document, text)
            } else {
                Ok(Opened {
                    scene: file::from_document(&document, text, context.folder.map(Into::into))?,
                    warning: None,
                })
            }
        }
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
        format!("line {}: {}", self.line, crate::error::printable(self.name))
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

/// Refuses a number that is not its usual value.
fn require(field: Option<Field>, usual: f64, meaning: &str) -> Result<()> {
    match field {
        Some(field) if field.real()? != usual => Err(field.unsupported(meaning)),
        _ => Ok(()),
    }
}

/// A scene in the making.
#[derive(Default)]
struct Import {
    settings: Settings,
    /// The names of the settings that would change only the shading.
    ignored: Vec<String>,
}

impl Import {
    fn set(&mut self, key: Key, text: impl ToString) {
        self.settings.set_from(key, text, format_args!("the {}", key.name()));
    }

    /// Sets `key` to the field's text, or to `absent`.
    fn copy(&mut self, key: Key, field: Option<Field>, absent: &str) {
        match field {
            Some(field) => _ = self.settings.set_from(key, field.text.replace(char::is_whitespace, ""), field.origin()),
            None => self.set(key, absent),
        }
    }

    /// Sets the centre from its two parts.
    fn center(&mut self, parts: [Option<Field>; 2], absent: [&str; 2]) -> Result<()> {
        let part = |k: usize| match parts[k] {
            Some(field) => field
                .parse(|text| text.replace(char::is_whitespace, "").parse::<crate::number::Decimal>())
                .map(|part| part.to_string()),
            None => Ok(absent[k].into()),
        };
        self.set(Key::Center, format!("{},{}", part(0)?, part(1)?));
        Ok(())
    }

    fn ignore(&mut self, name: &str) {
        const LISTED: usize = 12;
        let name = crate::error::printable(&name.chars().take(40).collect::<String>());
        if self.ignored.len() < LISTED && !self.ignored.contains(&name) {
            self.ignored.push(name);
        }
    }

    fn finish(self) -> Result<Opened> {
        let warning = format!(
            "the view is the same, but the shading will differ, since mandel lacks: {}",
            self.ignored.join(", ")
        );
        Ok(Opened { scene: self.settings.apply(None)?, warning: (!self.ignored.is_empty()).then_some(warning) })
    }
}
