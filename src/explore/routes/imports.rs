//! The route that reads what is pasted or dropped. The page sends the bytes, and the name only says what kind they are.

use std::io::{Read, Seek};
use std::path::Path;

use serde_json::json;
use tempfile::SpooledTempFile;

use super::{Form, Response, address_with};
use crate::interchange::import::{self, Context, Opened};
use crate::palette::{self, Palette};
use crate::scene::Group;
use crate::system::encoding::Decoded;
use crate::system::error::Result;
use crate::system::text;

/// Answers with an address, a palette, or the names of the entries to choose from. The address of a bare location has no look.
pub(super) fn open(form: Form, mut file: SpooledTempFile) -> Result<Response> {
    let name = Path::new(form.text("name").unwrap_or("the pasted text"));
    let context = Context { entry: form.text("entry"), ..Context::new(form.settings.size()?) };
    let refusal = match import::read(&mut file, name, context) {
        Ok(Opened { scene, warning, reading, is_bare }) => {
            let address = address_with(&scene, |key| !is_bare || key.group() == Group::View);
            let reading = reading.map(|reading| reading.to_string());
            return Ok(Response::json(
                json!({"address": address, "bare": is_bare, "warning": warning, "reading": reading}),
            ));
        }
        Err(refusal) => refusal,
    };
    file.rewind()?;
    let Ok(Decoded { text, .. }) = text::read_from(file.by_ref()) else { return Err(refusal) };
    let extension = text::extension(name);
    let is_palette_file = ["map", "ggr", "gpl", "kfp", "ugr"].contains(&extension.as_str());
    let is_gradients = extension == "ugr" || palette::ugr::recognises(&text) && !text.contains("mapping:");
    let entries = if is_gradients { palette::ugr::names(&text) } else { import::entry_names(&text) };
    if entries.len() > 1 && context.entry.is_none() {
        return Ok(Response::json(json!({"entries": entries})));
    }
    let palette = match context.entry {
        entry if is_gradients => palette::ugr::parse(&text, entry),
        // A location with a slip in it has colours too, but its slip is what the user must hear of.
        _ if !is_palette_file && import::is_a_location(&text) => return Err(refusal),
        _ => Palette::find(&text, None).or_else(|_| palette::file::parse(&text, &extension)),
    };
    match palette {
        Ok(palette) => {
            Ok(Response::json(json!({"palette": palette.name().map_or_else(|| palette.to_string(), Into::into)})))
        }
        Err(error) if is_palette_file => Err(error.at(text::shown(name))),
        Err(_) => Err(refusal),
    }
}
