//! From a scene back to the settings that give it.

use super::blend::Blend;
use super::found::FOUND;
use super::layering::{BLEND, OPACITY};
use super::look::{Layer, Look};
use super::{Auto, Key, Scene, found, value, words};
use crate::system::error::{Result, quoted, refuse};

impl Scene {
    /// The settings that give this scene again. Those that are off or mean nothing are left out.
    pub(crate) fn entries(&self) -> Vec<(Key, String)> {
        let mut entries = self.entries_but_for_layers();
        let layers: Vec<_> = self.look.layers.iter().map(|layer| words::write(&self.brief_entries_of(layer))).collect();
        entries.extend((!layers.is_empty()).then(|| (Key::Layer, layers.join("; "))));
        entries
    }

    pub(super) fn entries_but_for_layers(&self) -> Vec<(Key, String)> {
        Key::ALL.iter().filter_map(|&key| Some((key, key.saved(self)?.0))).collect()
    }

    /// Those of one of its layers, by name.
    pub(super) fn entries_of(&self, Layer { look, blend, opacity }: &Layer) -> Vec<(&'static str, String)> {
        let alone = Scene::bare(self.view.clone(), look.clone());
        let text = |key: Key| match key {
            // A layer's inside is transparent unless it is said.
            Key::Inside => (!look.is_transparent).then(|| look.inside.to_string()),
            _ => key.saved(&alone).map(|(text, _)| text),
        };
        let own = Key::ALL.iter().filter(|key| key.is_of_a_layer()).filter_map(|&key| Some((key.name(), text(key)?)));
        let blend = (*blend != Blend::Normal).then(|| (BLEND, blend.name().into()));
        own.chain(blend).chain((*opacity != 1.0).then(|| (OPACITY, value::show(*opacity)))).collect()
    }

    /// The same as a person would type them: a built-in palette by its name, and nothing that is left open.
    pub(crate) fn brief_entries_of(&self, layer: &Layer) -> Vec<(&'static str, String)> {
        let Look { palette, cycle, curve, .. } = &layer.look;
        let mut entries = self.entries_of(layer);
        if (*cycle, *curve) == (Auto::Open, Auto::Open) {
            entries.retain(|(name, _)| ![Key::Cycle.name(), Key::Curve.name()].contains(name));
        }
        for (_, text) in entries.iter_mut().filter(|(name, _)| *name == Key::Palette.name()) {
            *text = palette.name().map_or(text.clone(), Into::into);
        }
        entries
    }

    /// Those of each layer over the first, with the list of its values that were found.
    #[cfg(feature = "explore")]
    pub(crate) fn entries_of_each_layer(&self) -> Vec<Vec<(&'static str, String)>> {
        let entries = |layer: &Layer| {
            let found: Vec<_> = found::keys(&layer.look).map(Key::name).collect();
            let found = (!found.is_empty()).then(|| (FOUND, found.join(",")));
            self.brief_entries_of(layer).into_iter().chain(found).collect()
        };
        self.look.layers.iter().map(entries).collect()
    }

    /// Takes the value with this `name` as one that was found, and is to be found again for another view.
    pub(crate) fn mark_as_found(&mut self, name: &str) -> Result<()> {
        let view = &mut self.view;
        match Key::named(name) {
            Some(Key::Start) => view.found.start = view.formula.typed().is_some_and(|typed| typed.has_c),
            Some(Key::Bailout) => view.found.bailout = view.bailout.is_some(),
            Some(Key::Converge) => view.found.converge = view.formula.typed().is_some(),
            Some(Key::Iter) => view.iter = found::as_found(view.iter),
            _ if found::mark(&mut self.look, name) => {}
            _ => {
                refuse!("{FOUND} lists start, bailout, converge, iter, cycle, curve and outline, not {}", quoted(name))
            }
        }
        Ok(())
    }

    /// The keys whose values were found, by the probe or from the formula.
    pub(crate) fn found(&self) -> Vec<Key> {
        let of_the_view = [
            (Key::Start, self.view.found.start),
            (Key::Bailout, self.view.found.bailout),
            (Key::Converge, self.view.found.converge),
            (Key::Iter, matches!(self.view.iter, Auto::Found(_))),
        ];
        of_the_view.into_iter().filter_map(|(key, found)| found.then_some(key)).chain(found::keys(&self.look)).collect()
    }
}
