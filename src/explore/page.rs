//! The page's files, which are in the program, so that it needs nothing beside it.

use std::sync::LazyLock;

use serde_json::{Value, json};

use crate::scene::{NamedPlace, PLACES};

macro_rules! files {
    ($($name:literal),*) => { [$((concat!("/", $name), include_str!(concat!("page/", $name)))),*] };
}

const FILES: &[(&str, &str)] = &files![
    "index.html",
    "style.css",
    "address.js",
    "bookmarks.js",
    "dive.js",
    "dom.js",
    "entries.js",
    "field.js",
    "figure.js",
    "files.js",
    "film.js",
    "flight.js",
    "formula.js",
    "gestures.js",
    "gradient.js",
    "history.js",
    "layer.js",
    "layers.js",
    "lights.js",
    "look.js",
    "looks.js",
    "main.js",
    "passes.js",
    "picking.js",
    "place.js",
    "pointer.js",
    "progress.js",
    "saving.js",
    "screen.js",
    "server.js",
    "sidebar.js",
    "slider.js",
    "stops.js",
    "swatches.js",
    "undo.js",
    "viewer.js"
];

/// The built-in places, by their groups.
static PRESETS: LazyLock<String> = LazyLock::new(|| {
    let by_title = |group: &[NamedPlace], value: fn(&NamedPlace) -> Value| {
        group.iter().map(|place| (place.title.clone(), value(place))).collect::<Value>()
    };
    let group = |group: &[NamedPlace]| {
        json!({
            "title": group[0].group,
            "flags": {},
            "places": by_title(group, |place| place.settings.iter().map(|(key, text)| (key.name(), text.as_str())).collect()),
            "about": by_title(group, |place| place.described().into()),
        })
    };
    PLACES.chunk_by(|one, other| one.group == other.group).map(group).collect::<Value>().to_string()
});

/// The media type and the text of the file at `path`.
pub(super) fn file(path: &str) -> Option<(&'static str, &'static str)> {
    let path = if path == "/" { "/index.html" } else { path };
    let text = if path == "/places.json" { &PRESETS } else { FILES.iter().find(|(name, _)| *name == path)?.1 };
    let kind = match path.rsplit_once('.')?.1 {
        "html" => "text/html; charset=utf-8",
        "css" => "text/css",
        "json" => "application/json",
        _ => "text/javascript",
    };
    Some((kind, text))
}
