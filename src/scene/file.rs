//! A scene as TOML: a format version, and a key for each flag.

use std::borrow::Cow;
use std::path::PathBuf;

use toml::de::{DeTable, DeValue};
use toml_writer::{ToTomlKey, ToTomlValue, TomlStringBuilder};

use super::found::{self, FOUND};
use super::settings::Entry;
use super::{Creases, Key, Outline, Scene, Settings, Takes};
use crate::system::error::{Error, Result, printable, quoted, refuse, suggestion};
use crate::system::text::{line_at, on_line};

/// Raise it when a file would mean something else to an older release, and keep reading every earlier one.
const VERSION: u64 = 6;
/// How every scene that we write starts, which tells it from other text in a picture.
pub(crate) const HEADING: &str = "# A mandel scene";

/// A TOML document, flattened: `a.b = 1` and `[a] b = 1` both have the key `a.b`, and the tables of an array
/// repeat their keys, each after an item with the array's own key.
pub(crate) struct Document(pub Vec<Item>);

pub(crate) struct Item {
    pub key: String,
    /// A number has the digits it was written with, and an array has commas between its items.
    pub text: String,
    /// The items of an array of strings.
    strings: Option<Vec<String>>,
    offset: usize,
}

impl Document {
    pub fn parse(text: &str) -> Result<Self> {
        let table = DeTable::parse(text).map_err(|error| {
            let line = line_at(text, error.span().map_or(0, |span| span.start));
            Error::input(format_args!("line {line}: not valid TOML: {}", printable(error.message())))
        })?;
        let mut document = Self(vec![]);
        document.add("", table.get_ref());
        document.0.sort_by_key(|item| item.offset);
        Ok(document)
    }

    fn add(&mut self, prefix: &str, table: &DeTable) {
        for (name, value) in table {
            // No key that is looked for comes near this length, and nesting must not multiply a long one.
            let key: String = prefix.chars().chain(name.get_ref().chars()).take(100).collect();
            let offset = name.span().start;
            match value.get_ref() {
                DeValue::Table(inner) => self.add(&format!("{key}."), inner),
                DeValue::Array(items) if items.iter().any(|item| item.get_ref().is_table()) => {
                    for item in items {
                        let Some(inner) = item.get_ref().as_table() else { continue };
                        self.0.push(Item {
                            key: key.clone(),
                            text: String::new(),
                            strings: None,
                            offset: item.span().start,
                        });
                        self.add(&format!("{key}."), inner);
                    }
                }
                value => self.0.push(Item { key, text: flatten(value), strings: strings(value), offset }),
            }
        }
    }

    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.0.iter().map(|item| item.key.as_str())
    }

    pub fn get(&self, key: &str) -> Option<&Item> {
        self.0.iter().find(|item| item.key.eq_ignore_ascii_case(key))
    }
}

impl Item {
    pub fn line(&self, text: &str) -> usize {
        line_at(text, self.offset)
    }
}

fn strings(value: &DeValue) -> Option<Vec<String>> {
    value.as_array()?.iter().map(|item| item.get_ref().as_str().map(String::from)).collect()
}

fn flatten(value: &DeValue) -> String {
    match value {
        DeValue::String(text) => text.to_string(),
        DeValue::Integer(number) => {
            i128::from_str_radix(number.as_str(), number.radix()).map_or(number.to_string(), |n| n.to_string())
        }
        DeValue::Float(number) => number.as_str().to_owned(),
        DeValue::Boolean(value) => value.to_string(),
        DeValue::Datetime(value) => value.to_string(),
        DeValue::Array(items) => items.iter().map(|item| flatten(item.get_ref())).collect::<Vec<_>>().join(","),
        DeValue::Table(_) => String::new(),
    }
}

/// `text`, with quotes around any place, zoom or limit that was pasted in without them, if that makes it TOML.
pub(crate) fn with_quotes(text: &str) -> Cow<'_, str> {
    let quoted_line = |line: &str| {
        let (name, value) = line.split_once('=')?;
        let key = Key::named(name.trim())?;
        let value = value.split('#').next()?.trim();
        let is_pasted = matches!(key, Key::Center | Key::Julia | Key::Zoom | Key::Span | Key::Radius | Key::Iter);
        let is_bare = !value.is_empty() && !value.contains(['"', '\'', '[']) && DeTable::parse(line).is_err();
        (is_pasted && is_bare).then(|| format!("{name}= '{value}'"))
    };
    let mended = text.lines().map(|line| quoted_line(line).unwrap_or(line.into())).collect::<Vec<_>>().join("\n");
    if mended != text && DeTable::parse(text).is_err() && DeTable::parse(&mended).is_ok() {
        mended.into()
    } else {
        text.into()
    }
}

/// The scene in `text`. A palette file that it names is looked for in `folder`.
pub(crate) fn parse(text: &str, folder: Option<PathBuf>) -> Result<Scene> {
    from_document(&Document::parse(text)?, text, folder)
}

pub(crate) fn from_document(document: &Document, text: &str, folder: Option<PathBuf>) -> Result<Scene> {
    if let Some(item) = document.get("version") {
        let version = super::value::whole(&item.text, 1..=u32::MAX.into()).map_err(on_line(item.line(text)))?;
        if version > VERSION {
            refuse!(
                "the scene has format version {version}, newer than this mandel's {VERSION}; upgrade mandel to open it"
            );
        }
    }
    if document.0.is_empty() {
        refuse!("is empty");
    }
    let mut settings = Settings { folder, ..Settings::default() };
    for item in &document.0 {
        let line = item.line(text);
        match Key::named(&item.key) {
            Some(Key::Layer) if item.text.is_empty() => settings.tables.push(vec![]),
            None if let Some((table, name)) = item.key.split_once('.')
                && Key::named(table) == Some(Key::Layer) =>
            {
                let Some(layer) = settings.tables.last_mut() else {
                    refuse!("line {line}: a layer starts with [[layer]], in two brackets")
                };
                layer.push((
                    name.into(),
                    Entry { text: item.text.clone(), origin: format!("line {line}: {}", printable(name)) },
                ));
            }
            None if let Some((table, name)) = item.key.split_once('.')
                && Key::named(table) == Some(Key::Param) =>
            {
                settings.add_from(Key::Param, format!("{name}={}", item.text), format_args!("line {line}: param"));
            }
            Some(key) if settings.has(key) => refuse!("line {line}: {} is given twice", key.name()),
            Some(key) if let (Takes::Lines(_), Some(items)) = (key.takes(), &item.strings) => {
                for text in items {
                    settings.add_from(key, text, format_args!("line {line}: {}", key.name()));
                }
            }
            Some(key) => _ = settings.set_from(key, &item.text, format_args!("line {line}: {}", key.name())),
            None if ["version", FOUND].contains(&item.key.to_lowercase().as_str()) => {}
            None => {
                let name = item.key.rsplit('.').next().unwrap_or_default();
                let mend = suggestion(name, Key::names().chain(["version", FOUND]));
                refuse!(
                    "line {line}: unknown key {}{}",
                    quoted(&item.key),
                    mend.or("; the keys are the flags of `mandel render`")
                );
            }
        }
    }
    let mut scene = settings.apply(None)?;
    // A stored scene draws what it drew, whatever the default has become.
    if !settings.has(Key::Look) {
        if !settings.has(Key::Outline) {
            scene.look.outline = Outline::OFF;
        }
        if !settings.has(Key::Creases) && scene.look.has_creases(&scene.view.formula) {
            scene.look.creases = Creases::Sharp;
        }
    }
    let Some(found) = document.get(FOUND) else { return Ok(scene) };
    for name in found.text.split_terminator(',') {
        scene.mark_as_found(name).map_err(on_line(found.line(text)))?;
    }
    scene.look.forget_unseen_creases(&scene.view.formula);
    Ok(scene)
}

/// Whether `text`, the value of `key`, is written without quotes in TOML and JSON.
pub(crate) fn is_bare(key: Key, text: &str) -> bool {
    matches!(key.takes(), Takes::Switch) || ![Key::Zoom, Key::Start].contains(&key) && text.parse::<f64>().is_ok()
}

/// The earliest version that can hold `scene`, so that as many releases as possible open it.
fn version_for(scene: &Scene) -> u64 {
    const LAYERS_SINCE: u64 = 6;
    let least = if scene.look.layers.is_empty() { 1 } else { LAYERS_SINCE };
    Key::ALL.iter().filter_map(|key| key.saved(scene)).map(|(_, since)| since).fold(least, u64::max)
}

/// A line of TOML that gives a `key`, which may be dotted, some `text`.
pub(crate) fn line(key: &str, text: impl ToString) -> String {
    let key: Vec<_> = key.split('.').map(|part| part.to_toml_key()).collect();
    format!("{} = {}\n", key.join("."), string(&text.to_string()))
}

fn string(text: &str) -> String {
    TomlStringBuilder::new(text).as_basic().to_toml_value()
}

/// `text`, which [`write`] gave, with an escape for each character beyond ASCII. Those are all in strings, and the pictures' formats
/// agree on no other encoding.
pub(crate) fn in_ascii(text: &str) -> String {
    let escaped = |character: char| match u32::from(character) {
        ..0x80 => character.to_string(),
        code @ ..0x1_0000 => format!("\\u{code:04X}"),
        code => format!("\\U{code:08X}"),
    };
    if text.is_ascii() { text.into() } else { text.chars().map(escaped).collect() }
}

fn entry(name: &str, text: &str, is_bare: bool) -> String {
    if is_bare { format!("{name} = {text}\n") } else { line(name, text) }
}

fn list_of(found: impl IntoIterator<Item = Key>) -> String {
    let names: Vec<_> = found.into_iter().map(Key::name).collect();
    if names.is_empty() { String::new() } else { format!("{FOUND} = {}\n", names.to_toml_value()) }
}

pub(crate) fn write(scene: &Scene) -> String {
    let mut text = format!("{HEADING}: `mandel render THIS_FILE` draws it.\nversion = {}\n", version_for(scene));
    // Sharp creases go without saying, so that an earlier release opens the scene.
    let is_said = |(key, _): &(Key, String)| *key != Key::Creases || scene.look.creases == Creases::Soft;
    for (key, value) in scene.entries_but_for_layers().into_iter().filter(is_said) {
        text += &match key.takes() {
            Takes::Lines(_) => {
                format!("{} = [{}]\n", key.name(), value.lines().map(string).collect::<Vec<_>>().join(", "))
            }
            _ => entry(key.name(), &value, is_bare(key, &value)),
        };
    }
    text += &list_of(scene.found());
    for layer in &scene.look.layers {
        text += &format!("\n[[{}]]\n", Key::Layer.name());
        text.extend(
            scene.entries_of(layer).iter().map(|(name, value)| entry(name, value, value.parse::<f64>().is_ok())),
        );
        text += &list_of(found::keys(&layer.look));
    }
    text
}
