//! Settings as they were typed, and the scene that they make.

use std::collections::BTreeMap;
use std::path::PathBuf;

use super::{
    Auto, Coloring, Curve, InsideColoring, Key, Look, Outline, Scene, TRANSPARENT, USUAL_DPI, framing, paper, value,
};
use crate::palette::Palette;
use crate::system::error::{Error, Result};

/// Degrees: from the upper left.
const USUAL_LIGHT: f64 = 135.0;

#[derive(Clone, Debug)]
struct Entry {
    text: String,
    /// Where it came from, for a message: `--zoom`, `line 3: zoom`.
    origin: String,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct Settings {
    entries: BTreeMap<Key, Entry>,
    /// Where the name of a palette file starts from. With none, no file is read.
    pub folder: Option<PathBuf>,
}

impl Settings {
    /// Settings from a user who may name files.
    pub fn trusted() -> Self {
        Self { folder: Some(PathBuf::new()), ..Self::default() }
    }

    /// Sets `key` as its flag would.
    pub fn set(&mut self, key: Key, text: impl ToString) -> &mut Self {
        self.set_from(key, text, format_args!("--{}", key.name()))
    }

    pub fn set_from(&mut self, key: Key, text: impl ToString, origin: impl ToString) -> &mut Self {
        self.entries.insert(key, Entry { text: text.to_string().trim().to_owned(), origin: origin.to_string() });
        self
    }

    pub fn has(&self, key: Key) -> bool {
        self.entries.contains_key(&key)
    }

    pub fn remove(&mut self, key: Key) {
        self.entries.remove(&key);
    }

    /// These settings, with `defaults` for what they leave open. A default that would conflict gives way.
    pub fn over(&self, defaults: &Settings) -> Settings {
        let mut all = defaults.clone();
        for (a, b) in framing::rivals(self, defaults) {
            if self.has(a) {
                all.remove(b);
            }
        }
        all.entries.extend(self.entries.clone());
        all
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

    pub(super) fn conflict(&self, a: Key, b: Key) -> Error {
        let (a, b) = (&self.entries[&a].origin, &self.entries[&b].origin);
        Error::input(format_args!("{a} and {b} cannot be used together; give one of them"))
    }

    /// The scene that these settings describe, starting from `base` or from the defaults.
    pub fn apply(&self, base: Option<&Scene>) -> Result<Scene> {
        let mut look = base.map(|base| base.look.clone()).unwrap_or_default();
        let dpi = self.get(Key::Dpi, paper::dpi)?.or(look.dpi).unwrap_or(USUAL_DPI);
        if let Some(value::Size::Inches(_)) = self.get(Key::Size, value::size)? {
            look.dpi = Some(dpi);
        }
        let mut scene = Scene { view: framing::view(self, base.map(|base| &base.view), dpi)?, look };
        let new = &scene.view;
        let old = base.map(|base| &base.view);
        if old.is_some_and(|old| {
            let is_same_set = (&old.formula, &old.julia, old.bailout) == (&new.formula, &new.julia, new.bailout);
            !is_same_set || (&old.center, &old.zoom) != (&new.center, &new.zoom)
        }) {
            scene.reopen();
        }
        self.read(Key::Iter, &mut scene.view.iter, |text| value::or_auto(text, value::limit))?;
        self.apply_look(&mut scene.look)?;
        Ok(scene)
    }

    pub fn apply_look(&self, look: &mut Look) -> Result<()> {
        self.read(Key::Coloring, &mut look.coloring, |text| value::choice(text, &Coloring::NAMES))?;
        self.read(Key::Palette, &mut look.palette, |text| Palette::find(text, self.folder.as_deref()))?;
        if self.has(Key::Curve) {
            look.cycle.reopen();
        }
        self.read(Key::Cycle, &mut look.cycle, |text| value::or_auto(text, |text| value::within(text, 1e-30..=1e18)))?;
        if self.has(Key::Cycle) {
            look.curve = if look.cycle.is_given() { Auto::Given(Curve::Linear) } else { Auto::Open };
        }
        self.read(Key::Curve, &mut look.curve, |text| value::or_auto(text, value::curve))?;
        if [Key::Coloring, Key::Cycle, Key::Curve].into_iter().any(|key| self.has(key)) {
            look.tone = None;
        }
        self.read(Key::Tone, &mut look.tone, |text| (!value::is_off(text)).then(|| text.parse()).transpose())?;
        self.read(Key::Offset, &mut look.offset, |text| value::within(text, -1e6..=1e6))?;
        // A look that is spelled out has the outline that is spelled out.
        let is_spelled_out = self.has(Key::Coloring) || self.has(Key::Cycle) && look.cycle.is_given();
        if is_spelled_out && matches!(look.outline, Outline::WhereNeeded | Outline::Found(_)) {
            look.outline = Outline::OFF;
        }
        self.read(Key::Outline, &mut look.outline, Outline::parse)?;
        self.apply_inside(look)?;
        self.read(Key::Dpi, &mut look.dpi, |text| paper::dpi(text).map(Some))?;
        self.read(Key::ReliefDepth, &mut look.relief_depth, |text| value::within(text, 0.0..=100.0))?;
        if self.has(Key::ReliefDepth) {
            look.relief.get_or_insert(USUAL_LIGHT);
        }
        self.read(Key::Relief, &mut look.relief, |text| match text.to_lowercase().as_str() {
            "true" | "yes" | "on" => Ok(Some(USUAL_LIGHT)),
            _ if value::is_off(text) => Ok(None),
            _ => value::angle(text).map(Some),
        })?;
        if look.relief.is_none() {
            look.relief_depth = 1.0;
        }
        self.read(Key::Aa, &mut look.aa, |text| Ok(value::whole(text, 1..=16)? as u32))
    }

    /// A colour, a colouring or transparency each take the place of what they rule out.
    fn apply_inside(&self, look: &mut Look) -> Result<()> {
        let color = |text: &str| (!text.eq_ignore_ascii_case(TRANSPARENT)).then(|| text.parse()).transpose();
        let color = self.get(Key::Inside, color)?;
        if let Some(color) = color {
            look.inside = color.unwrap_or_default();
            look.is_transparent = color.is_none();
            look.inside_coloring = InsideColoring::Flat;
        }
        self.read(Key::InsideColoring, &mut look.inside_coloring, |text| value::choice(text, &InsideColoring::NAMES))?;
        if look.inside_coloring != InsideColoring::Flat {
            if color == Some(None) {
                return Err(self.conflict(Key::Inside, Key::InsideColoring));
            }
            look.is_transparent = false;
        }
        Ok(())
    }

    /// The size in pixels, where a file that has none of its own is opened with these settings.
    pub fn size(&self) -> Result<(u32, u32)> {
        framing::size(self, framing::DEFAULT_SIZE, None, self.get(Key::Dpi, paper::dpi)?.unwrap_or(USUAL_DPI))
    }
}
