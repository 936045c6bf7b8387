//! The route that reads what is pasted or dropped. The page sends the bytes, and the name only says what kind they are.

use std::io::{Cursor, Read};
use std::path::Path;

use serde_json::json;
use tempfile::SpooledTempFile;

use super::form::Form;
use super::state::ExplorerState;
use crate::explore::response::Response;
use crate::formula::fractint::definition;
use crate::interchange::import::{self, Companion, Context, Opened};
use crate::palette::{self, Palette};
use crate::scene::{Key, SettingGroup, Settings, value};
use crate::system::binary::Seekable;
use crate::system::encoding::Decoded;
use crate::system::error::{Result, refuse};
use crate::system::text;

const MOST_COMPANIONS: usize = 64;

/// Answers with an address, a palette, or the names of the entries to choose from. The address of a bare location has no look.
///
/// The body may start with the files that a `.par` names. `companions` then has the length and the name of each: `768:a.map/90:b.frm`.
pub(super) fn open(form: Form, mut body: SpooledTempFile) -> Result<Response> {
    let Some(listed) = form.text("companions") else { return open_one(&form, &mut body, &[]) };
    let companion = |listed: &str| {
        let Some((len, name)) = listed.split_once(':') else { refuse!("companions: give each as LENGTH:NAME") };
        let text = text::read_from(&mut body.by_ref().take(value::whole(len, 0..=text::MAX_BYTES)?))?.text;
        Ok(Companion { name: name.into(), text })
    };
    let companions = listed.split('/').take(MOST_COMPANIONS).map(companion).collect::<Result<Vec<_>>>()?;
    open_one(&form, &mut Cursor::new(text::read_bytes(&mut body)?), &companions)
}

/// The whole set of one of the formulas in a `.frm`, or their names to choose from.
fn open_formulas(text: &str, entry: Option<&str>) -> Result<Response> {
    let names: Vec<_> = definition::formulas(text).iter().map(|formula| formula.name).collect();
    if names.len() > 1 && entry.is_none() {
        return Ok(Response::json(json!({"entries": names})));
    }
    let formula = definition::chosen(text, entry)?.text()?;
    let scene = Settings::default().set_from(Key::Formula, formula, "the formula").apply(None)?;
    let warning = scene.view.formula.fractints().and_then(|formula| formula.caveat());
    Ok(Response::json(json!({"address": ExplorerState::from(scene).address(), "bare": false, "warning": warning})))
}

fn open_one(form: &Form, mut file: &mut dyn Seekable, companions: &[Companion]) -> Result<Response> {
    let name = Path::new(form.text("name").unwrap_or("the pasted text"));
    let context = Context { entry: form.text("entry"), companions, ..Context::new(form.settings.size()?) };
    if text::extension(name) == "frm" {
        let opened = text::read_from(file).and_then(|decoded| open_formulas(&decoded.text, context.entry));
        return opened.map_err(|error| error.at(text::shown(name)));
    }
    let refusal = match import::read(&mut file, name, context) {
        Ok(Opened { scene, warning, reading, is_bare }) => {
            let address = ExplorerState::from(scene).address_with(|key| !is_bare || key.group() == SettingGroup::View);
            let reading = reading.map(|reading| reading.to_string());
            return Ok(Response::json(
                json!({"address": address, "bare": is_bare, "warning": warning, "reading": reading}),
            ));
        }
        Err(refusal) => refusal,
    };
    file.rewind()?;
    let Ok(Decoded { text, .. }) = text::read_from(file) else { return Err(refusal) };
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
