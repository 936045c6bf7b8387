//! The page's one state, and its address.
//!
//! An address has the flags of a scene but for its size, which is the window's. Two more fields may follow. `auto` lists the values
//! that an opened file had found for its view, as in a scene file. `hidden` lists the layers that are not drawn, counted from 0 for the
//! one over the first.

use super::form::Form;
use crate::interchange::export;
use crate::scene::{Blend, Key, Scene, value, words};
use crate::system::error::Result;

#[derive(Clone)]
pub(in crate::explore) struct ExplorerState {
    pub(super) scene: Scene,
    pub(super) hidden: Vec<usize>,
}

impl From<Scene> for ExplorerState {
    fn from(scene: Scene) -> Self {
        Self { scene, hidden: vec![] }
    }
}

impl ExplorerState {
    pub(super) fn of(form: &Form) -> Result<Self> {
        let mut scene = form.settings.apply(None)?;
        for name in form.text("auto").unwrap_or_default().split_terminator(',') {
            scene.mark_as_found(name)?;
        }
        let number = |text: &str| value::whole(text, 0..=u8::MAX.into()).map(|number| number as usize);
        let mut hidden: Vec<_> =
            form.field("hidden", |text| text.split_terminator(',').map(number).collect())?.unwrap_or_default();
        hidden.retain(|&number| number < scene.look.layers.len());
        Ok(Self { scene, hidden })
    }

    /// The same layers are hidden in another `scene`.
    pub(super) fn with(&self, scene: Scene) -> Self {
        Self { scene, hidden: self.hidden.clone() }
    }

    /// Its scene without the hidden layers, and without the masks for those.
    pub(super) fn drawn(&self) -> Scene {
        let mut scene = self.scene.clone();
        let mut is_the_next_gone = false;
        for number in (0..scene.look.layers.len()).rev() {
            let is_a_mask = scene.look.layers[number].blend == Blend::Mask;
            let is_gone = self.hidden.contains(&number) || is_a_mask && is_the_next_gone;
            is_the_next_gone = if is_a_mask { is_the_next_gone } else { is_gone };
            if is_gone {
                scene.look.layers.remove(number);
            }
        }
        scene
    }

    pub fn address(&self) -> String {
        self.address_with(|_| true)
    }

    pub(super) fn address_with(&self, is_wanted: impl Fn(Key) -> bool) -> String {
        const OF_THE_FORMULA: [Key; 3] = [Key::Start, Key::Bailout, Key::Converge];
        let scene = &self.scene;
        let found = scene.found();
        let is_kept = |(key, text): &(Key, String)| match key {
            // The Save panel has these.
            Key::Size | Key::Aa | Key::Dpi => false,
            // Beside a colouring, and beside a cycle, these two are not `auto` unless they say so.
            Key::Outline | Key::Curve => true,
            _ if OF_THE_FORMULA.contains(key) => !found.contains(key),
            _ => text != "auto",
        };
        let mut form = form_urlencoded::Serializer::new(String::new());
        for (key, text) in export::brief_entries(scene).into_iter().filter(|entry| is_wanted(entry.0) && is_kept(entry))
        {
            let layers = || {
                scene.entries_of_each_layer().iter().map(|entries| words::write(entries)).collect::<Vec<_>>().join("; ")
            };
            form.append_pair(key.name(), &if key == Key::Layer { layers() } else { text });
        }
        let found = found
            .iter()
            .filter(|key| !OF_THE_FORMULA.contains(key) && is_wanted(**key))
            .map(|key| key.name().to_owned());
        for (name, list) in
            [("auto", found.collect::<Vec<_>>()), ("hidden", self.hidden.iter().map(usize::to_string).collect())]
        {
            if !list.is_empty() {
                form.append_pair(name, &list.join(","));
            }
        }
        form.finish().replace("%2C", ",")
    }
}
