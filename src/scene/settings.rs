//! Settings as they were typed.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::figure::Figure;
use super::look::{Look, TRANSPARENT};
use super::material::Height;
use super::setting::{ReadSetting, Takes};
use super::view::View;
use super::{Key, value};
use crate::system::error::{Error, Result, refuse};

#[derive(Clone, Debug)]
pub(super) struct Entry {
    pub text: String,
    /// Where it came from, for a message: `--zoom`, `line 3: zoom`.
    pub origin: String,
}

/// The settings of one layer, by name.
pub(super) type LayerTable = Vec<(String, Entry)>;

/// Gives the look of a file. Only those who can open other programs' files have one.
pub(crate) type LookReader = fn(&Path) -> Result<Look>;

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    pub(super) entries: BTreeMap<Key, Entry>,
    /// Where the name of a palette or formula file starts from. With none, no file is read.
    pub folder: Option<PathBuf>,
    /// Where else to look for the formula and the palette of a `.par` entry.
    pub libraries: Vec<PathBuf>,
    pub(super) look_reader: Option<LookReader>,
    /// The layers of a scene file.
    pub(super) tables: Vec<LayerTable>,
}

impl Settings {
    /// Settings from a user who may name files.
    pub fn trusted(look_reader: LookReader) -> Self {
        Self { folder: Some(PathBuf::new()), look_reader: Some(look_reader), ..Self::default() }
    }

    /// Sets `key` as its flag would.
    pub fn set(&mut self, key: Key, text: impl ToString) -> &mut Self {
        self.set_from(key, text, format_args!("--{}", key.name()))
    }

    pub fn set_from(&mut self, key: Key, text: impl ToString, origin: impl ToString) -> &mut Self {
        self.entries.insert(key, Entry { text: text.to_string().trim().to_owned(), origin: origin.to_string() });
        self
    }

    /// As [`set_from`](Self::set_from), but a setting that [is a list](super::Takes::List) keeps the items that it has.
    pub fn add_from(&mut self, key: Key, text: impl ToString, origin: impl ToString) -> &mut Self {
        let text = match (self.entries.get(&key), key.takes()) {
            (Some(earlier), Takes::List(_)) => format!("{}; {}", earlier.text, text.to_string()),
            (Some(earlier), Takes::Lines(_)) => format!("{}\n{}", earlier.text, text.to_string()),
            _ => text.to_string(),
        };
        self.set_from(key, text, origin)
    }

    pub fn has(&self, key: Key) -> bool {
        self.entries.contains_key(&key)
    }

    pub fn remove(&mut self, key: Key) {
        self.entries.remove(&key);
    }

    /// The value of `key`, if it is set. An error names where it came from.
    pub fn get<T>(&self, key: Key, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.entries.get(&key).map(|entry| parse(&entry.text).map_err(|error| error.at(&entry.origin))).transpose()
    }

    /// Parses `key` into `target`, if it is set.
    pub(super) fn read<T>(&self, key: Key, target: &mut T, parse: impl FnOnce(&str) -> Result<T>) -> Result<()> {
        if let Some(value) = self.get(key, parse)? {
            *target = value;
        }
        Ok(())
    }

    /// Where the value of `key` came from. It is set.
    pub(super) fn origin(&self, key: Key) -> &str {
        &self.entries[&key].origin
    }

    pub(super) fn conflict(&self, a: Key, b: Key) -> Error {
        let a = &self.entries[&a].origin;
        let b = &self.entries[&b].origin;
        Error::input(format_args!("{a} and {b} cannot be used together; give one of them"))
    }

    /// Reads those settings of the view that take no part in its framing.
    pub(super) fn apply_view(&self, view: &mut View) -> Result<()> {
        for &key in self.entries.keys() {
            if let ReadSetting::View(read) = key.setting().read {
                self.get(key, |text| read(view, text))?;
            }
        }
        Ok(())
    }

    pub fn apply_figure(&self, figure: &mut Figure) -> Result<()> {
        for &key in self.entries.keys() {
            if let ReadSetting::Figure(read) = key.setting().read {
                self.get(key, |text| read(figure, text))?;
            }
        }
        Ok(())
    }

    /// Reads those of a look, but for any whole looks.
    pub(super) fn apply_to_one_layer(&self, look: &mut Look) -> Result<()> {
        for &key in self.entries.keys() {
            self.get(key, |text| match key.setting().read {
                ReadSetting::Look(read) => read(look, text),
                ReadSetting::LookFromFiles(read) => read(look, text, self.folder.as_deref()),
                ReadSetting::Framing | ReadSetting::Layering | ReadSetting::View(_) | ReadSetting::Figure(_) => Ok(()),
            })?;
        }
        let says = |key: Key, is_so: fn(&str) -> bool| self.entries.get(&key).is_some_and(|entry| is_so(&entry.text));
        // That holds even beside a depth, which turns it on.
        if says(Key::Relief, value::is_off) {
            look.drop_the_relief();
        }
        if says(Key::Inside, |text| text.eq_ignore_ascii_case(TRANSPARENT)) && !look.is_transparent {
            return Err(self.conflict(Key::Inside, Key::InsideColoring));
        }
        if look.material.height == Height::Trap && look.trap.picture().is_some() {
            refuse!("a trap that is a picture gives a relief no height; change --relief-from or --trap");
        }
        Ok(())
    }
}
