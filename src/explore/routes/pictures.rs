//! The routes for what the window shows: the view, the Julia preview and the orbit.

use serde_json::json;

use super::call::{Call, MOST_WINDOW_PIXELS, check_size};
use crate::explore::kept::Pass;
use crate::explore::response::Response;
use crate::kernel::ExactOrbit;
use crate::number::{Point, Wide, WideComplex};
use crate::output::{self, Format, Options};
use crate::render::Threads;
use crate::scene::{Key, Scene, Settings, View, value};
use crate::system::error::Result;

/// The window's pixels across one of a coarse picture.
const USUAL_PIXEL: u64 = 4;

pub(super) fn picture(Call { shared, scene, form, control, .. }: Call) -> Result<Response> {
    let pass = form.field("pass", |text| value::choice(text, &Pass::NAMES))?.unwrap_or(Pass::Full);
    let pixel = form.field("pixel", |text| value::whole(text, 2..=16))?.unwrap_or(USUAL_PIXEL);
    let drawn = shared.views.draw(form.tab(), &scene, pass, pixel as u32, control)?;
    let about = json!({
        "pass": Pass::NAMES[drawn.pass as usize].0,
        "iter": drawn.scene.view.iter.value(),
        "iterated": drawn.iterated,
        "borrowed": drawn.is_borrowed,
        "cycle": drawn.scene.look.cycle.value(),
        "curve": drawn.scene.look.curve.value().map(|curve| curve.to_string()),
        "outline": drawn.scene.look.outline.weight(),
        // A header holds only ASCII.
        "remarks": form_urlencoded::byte_serialize(drawn.remarks.join("\n").as_bytes()).collect::<String>(),
    });
    Ok(Response { about: Some(about), ..Response::ok("image/png", drawn.png) })
}

/// The point at a position in the picture, with the digits that tell it from its neighbours.
fn point_at(view: &View, (x, y): (f64, f64)) -> Point {
    let places = (2.0 - view.viewport().spacing.log10()).max(0.0) as i64;
    view.point_at(x, y, 1.0).moved(WideComplex::ZERO, places)
}

/// The Julia set of the picture's point `at`: the constant, or a small picture if there is a `saved-size`.
pub(super) fn julia(Call { scene, form, control, .. }: Call) -> Result<Response> {
    const LIMIT: u64 = 600;
    scene.view.require_flat("choosing a Julia set")?;
    let constant = point_at(&scene.view, form.required_pointer()?);
    let Some(size) = form.text("saved-size") else { return Ok(Response::json(json!({"julia": constant.to_string()}))) };
    let mut settings = Settings::default();
    settings.set(Key::Julia, constant).set(Key::Size, size).set(Key::Iter, LIMIT);
    for (key, text) in scene.entries().into_iter().filter(|(key, _)| Key::OF_THE_ITERATION.contains(key)) {
        settings.set(key, text);
    }
    let mut preview = Scene::bare(settings.apply(None)?.view, scene.look);
    preview.reopen();
    check_size(&preview, MOST_WINDOW_PIXELS)?;
    let preview = Settings::default().set(Key::Cycle, "auto").set(Key::Aa, 2).apply(Some(&preview))?;
    let mut png = vec![];
    output::write(&preview, &Options::new(Format::Png), &mut png, &Threads, control)?;
    Ok(Response::ok("image/png", png))
}

/// The start of the orbit of the picture's point `at`, on the plane and in the picture, and its count if it escapes that soon.
pub(super) fn orbit(Call { scene: Scene { view, .. }, form, control, .. }: Call) -> Result<Response> {
    const STEPS: u64 = 400;
    view.require_flat("an orbit")?;
    let point = point_at(&view, form.required_pointer()?);
    let problem = crate::render::problem(&view, crate::kernel::Channels::COUNTS);
    let orbit = ExactOrbit::new(&problem, &point, STEPS)?;
    let mut values = vec![];
    let mut pixels = vec![];
    let mut count = None;
    for (n, ((z, ending), offset)) in (0..=STEPS).zip(orbit.values().zip(orbit.offsets(&view.center))) {
        control.check()?;
        values.extend(z.map(|z| z.map(Wide::to_f64)));
        pixels.push(view.position_at(offset));
        count = ending.map(|_| n);
    }
    Ok(Response::json(json!({"values": values, "pixels": pixels, "count": count, "radius": view.bailout().radius})))
}
