//! The routes that tell the page what there is, and what its state has come to.

use std::hash::{DefaultHasher, Hash, Hasher};

use serde_json::{Value, json};

use super::call::Call;
use crate::explore::response::Response;
use crate::interchange::export;
use crate::number::{Decimal, Point, written};
use crate::palette::{BUILT_IN, ColorTable, Palette};
use crate::scene::{Blend, Coloring, Height, Key, LOOKS, View, value};
use crate::system::error::{Result, refuse};

/// As many as a person can handle.
const MOST_STOPS: usize = 24;

fn swatch(palette: &Palette, count: usize) -> Vec<[u8; 3]> {
    ColorTable::new(palette).swatch(count).map(|color| color.to_bytes()).collect()
}

fn names<T>(named: &[(&'static str, T)]) -> Vec<&'static str> {
    named.iter().map(|&(name, _)| name).collect()
}

pub(super) fn start(call: Call) -> Result<Response> {
    let palettes =
        BUILT_IN.iter().map(|palette| json!({"name": palette.name, "colors": swatch(&palette.palette(), 16)}));
    let looks = LOOKS.iter().map(|look| json!({"name": look.name, "about": look.about}));
    let look_flags = Key::ALL.iter().filter(|key| key.is_of_a_layer() || [Key::Layer, Key::Creases].contains(key));
    Ok(Response::json(json!({
        "address": call.shared.start,
        "palettes": palettes.collect::<Value>(),
        "colorings": names(Coloring::NAMES),
        "looks": looks.collect::<Value>(),
        "lookFlags": look_flags.map(|key| key.name()).collect::<Value>(),
        "blends": names(&Blend::NAMES),
        "heights": names(&Height::NAMES),
    })))
}

/// `stops` are those that get a handle. `text` has all the colours.
fn gradient(palette: &Palette) -> Value {
    let stops = palette.stops(MOST_STOPS).into_iter().map(|(color, at)| json!({"color": color.to_bytes(), "at": at}));
    json!({"stops": stops.collect::<Value>(), "spline": palette.is_spline(), "colors": swatch(palette, 128), "text": palette.to_string()})
}

/// Puts `text` in the real or the imaginary part of the `center`. A whole point may be pasted into either.
fn set_a_part(center: &mut Point, text: &str, is_imaginary: bool) -> Result<()> {
    let number = if is_imaginary { text.trim().trim_end_matches(['i', 'j']) } else { text };
    let whole =
        text.parse::<Point>().ok().filter(|point| text.contains(',') || !point.re.is_zero() && !point.im.is_zero());
    *center = match (written::coordinate(number), whole) {
        (_, Some(whole)) if text.matches('.').count() > 1 || text.contains('i') => whole,
        (Ok(im), _) if is_imaginary => Point::new(center.re.clone(), im)?,
        (Ok(re), _) => Point::new(re, center.im.clone())?,
        (Err(refusal), whole) => whole.ok_or(refusal)?,
    };
    Ok(())
}

/// The same for two formulas that are, however they are spelled.
fn fingerprint(view: &View) -> String {
    let mut hasher = DefaultHasher::new();
    format!("{:?}", view.formula).hash(&mut hasher);
    hasher.finish().to_string()
}

/// The state in full, after these fields have changed it:
///
/// - `move`=X,Y,F puts the picture's point X,Y in the middle, and magnifies it F times.
/// - `re` and `im` replace one part of the centre.
/// - `reopen` says that the flags are those of another place, for which nothing has been found yet.
pub(super) fn view(Call { mut state, form, .. }: Call) -> Result<Response> {
    let view = &mut state.scene.view;
    let movement = form.field("move", |text| value::list(text, "X,Y,F", |text| value::within(text, -1e12..=1e12)))?;
    if let Some([x, y, factor]) = movement {
        if factor < 1e-12 {
            refuse!("move: the factor must be above zero");
        }
        let center = view.point_at(x, y, factor);
        view.zoom = value::checked_zoom(Decimal::from_wide(view.zoom.to_wide() * factor))?;
        view.center = Point::new(center.re, center.im)?;
    }
    form.field("re", |text| set_a_part(&mut view.center, text, false))?;
    form.field("im", |text| set_a_part(&mut view.center, text, true))?;
    if ["move", "re", "im", "reopen"].iter().any(|name| form.text(name).is_some()) {
        state.scene.reopen();
    }
    let scene = &state.scene;
    let formula = &scene.view.formula;
    Ok(Response::json(json!({
        "address": state.address(),
        "zoom": scene.view.zoom.significant(3).to_string(),
        "command": format!("{} -o mandel.png", export::command(&state.drawn())),
        "gradient": gradient(&scene.look.palette),
        "gradients": scene.look.of_each_layer().map(|look| gradient(&look.palette)).collect::<Value>(),
        "hasC": formula.has_c(),
        "distorts": !formula.is_analytic(),
        "hasRays": formula.is_quadratic(),
        "formula": fingerprint(&scene.view),
        "power": formula.power().map(Decimal::to_f64),
    })))
}
