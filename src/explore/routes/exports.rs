//! The routes that take a view out of the explorer: as a file, or as a command.

use serde_json::json;

use super::call::{Call, check_size, fits, sized};
use super::films::{FilmPlan, for_a_film};
use super::form::Form;
use crate::explore::jobs::in_the_background;
use crate::explore::kept::WINDOW_AA;
use crate::explore::response::Response;
use crate::interchange::export;
use crate::output::{self, Format, Options};
use crate::render::Threads;
use crate::scene::{Key, Scene, Settings, value};
use crate::system::error::Result;

/// A saved picture is held in memory, here and in the browser. A2 at 300 dpi fits.
const MOST_SAVED_PIXELS: u64 = 40_000_000;

/// The command that draws `scene` as the window does.
fn window_command(scene: &Scene) -> String {
    let mut scene = scene.clone();
    scene.look.aa = scene.look.aa.max(WINDOW_AA);
    format!("{} -o mandel.png", export::command(&scene))
}

/// `scene` at the size that the form asks for, and how it is stored.
fn as_saved(scene: &Scene, form: &Form) -> Result<(Scene, Options)> {
    let mut settings = form.text("saved-size").map_or_else(|| Ok(Settings::default()), sized)?;
    for (key, name) in [(Key::Aa, "saved-aa"), (Key::Dpi, "saved-dpi")] {
        form.text(name).map(|text| settings.set_from(key, text, key.name()));
    }
    let mut options = Options::new(form.field("format", Format::named)?.unwrap_or(Format::Png));
    options.bits = form.field("bits", |text| value::choice(text, &[("8", 8), ("16", 16)]))?.unwrap_or(8);
    options.quality = form.field("quality", |text| Ok(value::whole(text, 1..=100)? as u8))?;
    let mut scene = settings.apply(Some(scene))?;
    // The inside is then black.
    scene.look.is_transparent &= options.format.abilities().has_alpha;
    Ok((scene, options))
}

pub(super) fn save(Call { shared, scene, form, control, .. }: Call) -> Result<Response> {
    let (scene, options) = as_saved(&shared.views.as_shown(form.text("tab"), &scene, control)?, &form)?;
    if !options.format.is_text() {
        check_size(&scene, MOST_SAVED_PIXELS)?;
    }
    options.check(&scene)?;
    let mut bytes = vec![];
    in_the_background(|| output::write(&scene, &options, &mut bytes, &Threads, control))?;
    Ok(Response::ok(if options.format == Format::Png { "image/png" } else { "application/octet-stream" }, bytes))
}

/// The commands for the window's picture, the saved one and a dive to it. The first two spell out what was found for the window,
/// so that they have its colours exactly.
pub(super) fn commands(Call { shared, scene, form, control, .. }: Call) -> Result<Response> {
    let shown = shared.views.as_shown(form.text("tab"), &scene, control)?;
    let (saved, options) = as_saved(&shown, &form)?;
    let is_poster = !options.format.is_text() && !fits(&saved, MOST_SAVED_PIXELS);
    let mut picture = export::command(&saved);
    picture.extend((options.bits != 8).then(|| format!(" --bits {}", options.bits)));
    picture.extend(options.quality.map(|quality| format!(" --quality {quality}")));
    picture.extend(is_poster.then_some(" --resume"));

    Ok(Response::json(json!({
        "window": window_command(&shown),
        "picture": format!("{picture} -o mandel.{}", options.format.name()),
        "film": FilmPlan::new(&scene, None, &form)?.commands(),
        "scene": export::command(&for_a_film(&scene, None)?),
        "poster": is_poster,
        "opaque": shown.look.is_transparent && !saved.look.is_transparent,
        "size": format!("{}x{}", saved.width(), saved.height()),
    })))
}
