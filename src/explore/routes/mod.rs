//! What the page can ask for. A request's body is a form: the flags of a scene, and the route's own fields. Where the body is a
//! file, the form is the query.

mod exports;
mod imports;
mod moves;
mod pictures;

use std::collections::BTreeMap;

use serde_json::json;
use tempfile::SpooledTempFile;

use super::Shared;
use super::response::Response;
use crate::interchange::export;
use crate::scene::{Key, Scene, Settings, value};
use crate::system::control::Control;
use crate::system::error::{Error, Result, quoted, refuse};

/// The window's fields are kept, which takes about 200 bytes a pixel.
const MOST_WINDOW_PIXELS: u64 = 2_600_000;
/// The fields that are not flags.
const FIELDS: &str = "move at pass pixel way job name entry saved-size saved-aa saved-dpi format bits quality duration";

#[derive(Clone, Copy)]
pub(super) enum Route {
    /// It is answered at once, however busy the server is.
    Progress,
    Work(fn(Call) -> Result<Response>),
    Upload(fn(Form, SpooledTempFile) -> Result<Response>),
}

pub(super) fn find(path: &str) -> Option<Route> {
    Some(match path {
        "/progress" => Route::Progress,
        "/start" => Route::Work(moves::start),
        "/view" => Route::Work(moves::view),
        "/find" => Route::Work(moves::dive),
        "/unskew" => Route::Work(moves::unskew),
        "/picture" => Route::Work(pictures::picture),
        "/julia" => Route::Work(pictures::julia),
        "/orbit" => Route::Work(pictures::orbit),
        "/save" => Route::Work(exports::save),
        "/command" => Route::Work(exports::commands),
        "/open" => Route::Upload(imports::open),
        _ => return None,
    })
}

#[derive(Default)]
pub(super) struct Form {
    /// They have no folder, so no request can name a file.
    settings: Settings,
    fields: BTreeMap<String, String>,
}

impl Form {
    pub fn parse(bytes: &[u8]) -> Result<Self> {
        let mut form = Self::default();
        for (name, text) in form_urlencoded::parse(bytes) {
            match Key::named(&name) {
                Some(key) => _ = form.settings.set_from(key, text, key.name()),
                None if FIELDS.split(' ').any(|field| field == name) => {
                    _ = form.fields.insert(name.into(), text.into())
                }
                None => refuse!("{} is not a setting", quoted(&name)),
            }
        }
        Ok(form)
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        self.fields.get(name).map(String::as_str)
    }

    fn field<T>(&self, name: &str, parse: impl FnOnce(&str) -> Result<T>) -> Result<Option<T>> {
        self.text(name).map(|text| parse(text).map_err(|error| error.at(name))).transpose()
    }

    /// The point `at`, in the picture's pixels.
    fn pointer(&self) -> Result<Option<(f64, f64)>> {
        self.field("at", |text| {
            value::list(text, "X,Y", |text| value::within(text, -1e6..=1e6)).map(<(f64, f64)>::from)
        })
    }

    fn required_pointer(&self) -> Result<(f64, f64)> {
        self.pointer()?.ok_or_else(|| Error::input("at: give the point as X,Y"))
    }
}

pub(super) struct Call<'a> {
    shared: &'a Shared,
    scene: Scene,
    form: Form,
    control: &'a Control,
}

pub(super) fn call(
    work: fn(Call) -> Result<Response>,
    shared: &Shared,
    form: Form,
    control: &Control,
) -> Result<Response> {
    let scene = form.settings.apply(None)?;
    check_size(&scene, MOST_WINDOW_PIXELS)?;
    work(Call { shared, scene, form, control })
}

/// The stage of the job that was given this name, and how much of the stage is done.
pub(super) fn progress(shared: &Shared, form: &Form) -> Response {
    let (stage, done) = form.text("job").and_then(|name| shared.jobs.progress(name)).unwrap_or_default();
    Response::json(json!({"stage": stage, "done": done}))
}

fn fits(scene: &Scene, most_pixels: u64) -> bool {
    const MOST_A_SIDE: u32 = 16_384;
    u64::from(scene.width()) * u64::from(scene.height()) <= most_pixels
        && scene.width().max(scene.height()) <= MOST_A_SIDE
}

fn check_size(scene: &Scene, most_pixels: u64) -> Result<()> {
    if !fits(scene, most_pixels) {
        refuse!(
            "{}x{} is more than the explorer draws; use its command for a larger picture",
            scene.width(),
            scene.height()
        );
    }
    Ok(())
}

/// The flags of `scene` for the page's address: all but the size, which is the window's.
pub(super) fn address(scene: &Scene) -> String {
    address_with(scene, |_| true)
}

fn address_with(scene: &Scene, is_wanted: impl Fn(Key) -> bool) -> String {
    let mut scene = scene.clone();
    let tones: Vec<_> = scene.look.of_each_layer().map(|look| look.tone.clone()).collect();
    scene.reopen();
    scene.look.change_each_layer(|number, look| look.tone = tones[number].clone());
    // Beside a colouring, and beside a cycle, these two are not `auto` unless they say so.
    let is_kept = |(key, text): &(Key, String)| match key {
        Key::Size | Key::Aa => false,
        Key::Outline | Key::Curve => true,
        Key::Start | Key::Bailout | Key::Converge => !scene.found().contains(key),
        _ => text != "auto",
    };
    let entries = export::brief_entries(&scene).into_iter().filter(|entry| is_wanted(entry.0) && is_kept(entry));
    let mut form = form_urlencoded::Serializer::new(String::new());
    form.extend_pairs(entries.map(|(key, text)| (key.name(), text)));
    form.finish().replace("%2C", ",")
}
