//! From settings to the scene that they make.

use super::key::Key;
use super::paper::USUAL_DPI;
use super::settings::Settings;
use super::size::Size;
use super::{Coloring, Scene, framing, paper, size};
use crate::system::error::{Result, quoted, refuse};

impl Settings {
    /// These settings, with `defaults` for what they leave open. A default that would conflict gives way.
    #[cfg(any(test, feature = "cli"))]
    pub fn over(&self, defaults: &Settings) -> Settings {
        let mut all = defaults.clone();
        for (a, b) in framing::rivals(self, defaults) {
            if self.has(a) {
                all.remove(b);
            }
        }
        for (&key, entry) in &self.entries {
            all.add_from(key, &entry.text, &entry.origin);
        }
        all
    }

    /// The scene that these settings describe, starting from `base` or from the defaults.
    pub fn apply(&self, base: Option<&Scene>) -> Result<Scene> {
        let mut look = base.map(|base| base.look.clone()).unwrap_or_default();
        let dpi = self.get(Key::Dpi, paper::dpi)?.or(look.dpi).unwrap_or(USUAL_DPI);
        if let Some(Size::Inches(_)) = self.get(Key::Size, size::parse)? {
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
        if old.is_none_or(|old| old.formula != scene.view.formula) {
            scene.look.suit(old.map(|old| &old.formula), &scene.view.formula);
        }
        self.apply_look(&mut scene.look)?;
        if scene.look.coloring == Coloring::Basin && scene.view.formula.converge().is_none() {
            let text = quoted(scene.view.formula.text());
            refuse!(
                "the colouring basin is by the point that an orbit converges to, and {text} has no test for that; add --converge 1e-6"
            );
        }
        Ok(scene)
    }

    /// The size in pixels, where a file that has none of its own is opened with these settings.
    pub fn size(&self) -> Result<(u32, u32)> {
        framing::size(self, framing::DEFAULT_SIZE, None, self.get(Key::Dpi, paper::dpi)?.unwrap_or(USUAL_DPI))
    }
}
