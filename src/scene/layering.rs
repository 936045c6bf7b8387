//! From settings to a whole look: one that is borrowed, the changes to its bottom layer, and the layers over that.

use std::path::Path;

use super::blend::Blend;
use super::found::{self, FOUND};
use super::key::Key;
use super::look::{Layer, Look, Outline};
use super::looks::{BuiltInLook, LOOKS};
use super::material::Creases;
use super::settings::{Entry, LayerTable, Settings};
use super::{value, words};
use crate::system::error::{Error, Result, printable, quoted, refuse, suggestion};

/// Over the bottom one.
const MOST_LAYERS: usize = 16;
pub(crate) const BLEND: &str = "blend";
pub(crate) const OPACITY: &str = "opacity";

/// The layers in `text`, which came from `origin`.
fn tables(text: &str, origin: &str) -> Result<Vec<LayerTable>> {
    let entry = |(name, text): (String, String)| {
        let origin = format!("{origin}: {}", printable(&name));
        (name, Entry { text, origin })
    };
    let layers = words::parse(text).map_err(|error| error.at(origin))?;
    Ok(layers.into_iter().map(|pairs| pairs.into_iter().map(entry).collect()).collect())
}

impl Settings {
    pub fn apply_look(&self, look: &mut Look) -> Result<()> {
        if let Some(borrowed) = self.get(Key::Look, |text| self.borrow(text))? {
            *look = Look { aa: look.aa, dpi: look.dpi, ..borrowed };
        }
        self.apply_to_one_layer(look)?;
        // Nothing lies under it.
        look.palette = std::mem::take(&mut look.palette).opaque();
        let typed = self.entries.get(&Key::Layer).map(|entry| tables(&entry.text, &entry.origin)).transpose()?;
        for table in self.tables.iter().chain(typed.iter().flatten()) {
            match &table[..] {
                [] if typed.is_some() => refuse!(
                    "{} is empty; give its settings, such as 'stripes=8 blend=overlay'",
                    self.origin(Key::Layer)
                ),
                [(word, entry)] if entry.text.is_empty() && value::is_off(word) => look.layers.clear(),
                _ if look.layers.len() == MOST_LAYERS => {
                    refuse!("that is more than the limit of {MOST_LAYERS} layers over the first")
                }
                _ => look.layers.push(self.layer(table)?),
            }
        }
        if look.layers.last().is_some_and(|layer| layer.blend == Blend::Mask) {
            refuse!("the last layer is a mask, which is for the layer after it; add that one, or give another blend");
        }
        if look.is_transparent
            && look.layers.iter().any(|layer| layer.blend != Blend::Mask && !layer.look.is_transparent)
        {
            refuse!("the inside is transparent, and a layer paints it; drop one of the two");
        }
        Ok(())
    }

    /// The look that `text` names, with nothing that was found for another view.
    fn borrow(&self, text: &str) -> Result<Look> {
        if let Some(built_in) = BuiltInLook::named(text) {
            return built_in.look();
        }
        let is_a_path = text.contains(['.', '/', '\\']);
        let mut look = match self.look_reader {
            Some(read) if is_a_path || Path::new(text).is_file() => read(text.as_ref())?,
            None if is_a_path => refuse!("{} is a file, and only a built-in look can be named here", quoted(text)),
            _ => {
                let mend = suggestion(text, LOOKS.iter().map(|look| look.name));
                refuse!("there is no look {}{} `mandel looks` lists them", quoted(text), mend.or(";"))
            }
        };
        if matches!(look.outline, Outline::Found(weight) if weight > 0.0) {
            look.outline = Outline::Auto;
        }
        look.reopen();
        Ok(look)
    }

    fn layer(&self, table: &LayerTable) -> Result<Layer> {
        let mut layer = Layer::default();
        let mut own = Settings { folder: self.folder.clone(), ..Settings::default() };
        let mut found_values = None;
        for (name, entry @ Entry { text, origin }) in table {
            let at_its_origin = |error: Error| error.at(origin);
            match (name.to_lowercase().as_str(), Key::named(name)) {
                (BLEND, _) => layer.blend = Blend::parse(text.trim()).map_err(at_its_origin)?,
                (OPACITY, _) => layer.opacity = value::within(text, 0.0..=1.0).map_err(at_its_origin)?,
                (FOUND, _) => found_values = Some(entry),
                (_, Some(Key::Look)) => {
                    layer.look = self.borrow(text.trim()).and_then(as_a_layer).map_err(at_its_origin)?
                }
                (_, Some(key)) if key.is_of_a_layer() => _ = own.add_from(key, text, origin),
                (_, Some(_)) => refuse!("{origin} is for the whole picture, and not for a layer"),
                (_, None) => {
                    let names = Key::ALL.iter().filter(|key| key.is_of_a_layer()).map(|key| key.name());
                    let mend = suggestion(name, names.chain([BLEND, OPACITY]));
                    refuse!(
                        "{origin} is no setting of a layer{}",
                        mend.or("; it takes KEY=VALUE for any flag of a look, blend and opacity")
                    )
                }
            }
        }
        own.apply_to_one_layer(&mut layer.look)?;
        layer.look.creases = Creases::default();
        if let Some(Entry { text, origin }) = found_values
            && let Some(name) = text.split_terminator(',').find(|name| !found::mark(&mut layer.look, name))
        {
            refuse!("{origin} lists cycle, curve and outline, not {}", quoted(name));
        }
        Ok(layer)
    }
}

fn as_a_layer(look: Look) -> Result<Look> {
    if !look.layers.is_empty() {
        refuse!("that look has {} layers, and a layer holds one; give it with --look", look.layers.len() + 1);
    }
    Ok(Look { aa: 1, dpi: None, ..look })
}

impl BuiltInLook {
    pub fn look(&self) -> Result<Look> {
        let mut settings = Settings::default();
        let mut layers = tables(&self.layers.join("; "), self.name)?.into_iter();
        for (name, Entry { text, origin }) in layers.next().unwrap_or_default() {
            let key = Key::named(&name).ok_or_else(|| Error::failure(format_args!("{origin} is no setting")))?;
            settings.add_from(key, text, origin);
        }
        settings.tables = layers.collect();
        let mut look = Look::default();
        settings.apply_look(&mut look).map(|()| look)
    }
}
