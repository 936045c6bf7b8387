//! The routes that answer with a place to go to.

use serde_json::{Value, json};

use super::{Call, Response, address};
use crate::find;
use crate::interchange::export;
use crate::kernel::Channels;
use crate::number::{Decimal, Point};
use crate::palette::{BUILT_IN, Palette, Table};
use crate::scene::{Coloring, value};
use crate::system::error::{Result, refuse};

/// As many as a person can handle.
const MOST_STOPS: usize = 24;

fn swatch(palette: &Palette, count: usize) -> Vec<[u8; 3]> {
    Table::new(palette).swatch(count).map(|color| color.to_bytes()).collect()
}

pub(super) fn start(call: Call) -> Result<Response> {
    let palettes =
        BUILT_IN.iter().map(|palette| json!({"name": palette.name, "colors": swatch(&palette.palette(), 16)}));
    let colorings: Vec<_> = Coloring::NAMES.iter().map(|&(name, _)| name).collect();
    Ok(Response::json(
        json!({"address": call.shared.start, "palettes": palettes.collect::<Vec<_>>(), "colorings": colorings}),
    ))
}

fn gradient(palette: &Palette) -> Value {
    let stops = palette.stops(MOST_STOPS).into_iter().map(|(color, at)| json!({"color": color.to_bytes(), "at": at}));
    json!({"stops": stops.collect::<Vec<_>>(), "spline": palette.is_spline(), "colors": swatch(palette, 128)})
}

/// The scene in full, after `move`=X,Y,F has put the picture's point X,Y in the middle and magnified it F times.
pub(super) fn view(Call { mut scene, form, .. }: Call) -> Result<Response> {
    let movement = form.field("move", |text| value::list(text, "X,Y,F", |text| value::within(text, -1e12..=1e12)))?;
    if let Some([x, y, factor]) = movement {
        if factor < 1e-12 {
            refuse!("move: the factor must be above zero");
        }
        let view = &mut scene.view;
        let center = view.point_at(x, y, factor);
        view.zoom = value::checked_zoom(Decimal::from_wide(view.zoom.to_wide() * factor))?;
        view.center = Point::new(center.re, center.im)?;
        scene.reopen();
    }
    Ok(Response::json(json!({
        "address": address(&scene),
        "zoom": scene.view.zoom.significant(3).to_string(),
        "command": format!("{} -o mandel.png", export::command(&scene)),
        "gradient": gradient(&scene.look.palette),
        "hasC": scene.view.formula.has_c(),
        "distorts": !scene.view.formula.is_analytic(),
    })))
}

/// The minibrot that is `at` a point, or else the next in the view; and this share of the `way` there.
pub(super) fn dive(Call { shared, mut scene, form, control }: Call) -> Result<Response> {
    scene.view.require_flat("a dive")?;
    let way = form.field("way", |text| value::within(text, 0.0..=1.0))?.unwrap_or(1.0);
    let pointer = form.pointer()?;
    let explored = shared.layers.explored(&scene, control)?;
    scene.view = explored.probed.clone();
    let nucleus = find::target(&scene, &*explored.rough_sampler(Channels::COUNTS, control)?, pointer, control)?;
    Ok(Response::json(json!({
        "address": address(&find::part_of_the_way(&scene, &nucleus, way)?),
        "period": nucleus.period,
        "size": Decimal::from_wide(nucleus.scale.abs()).significant(3).to_string(),
    })))
}

pub(super) fn unskew(Call { shared, mut scene, control, .. }: Call) -> Result<Response> {
    let explored = shared.layers.explored(&scene, control)?;
    scene.view = explored.probed.clone();
    if scene.view.formula.is_analytic() {
        scene.view.stretch = 1.0;
        scene.view.skew = 0.0;
    } else {
        scene = find::unskewed(&scene, &*explored.rough_sampler(Channels::DISTANCE, control)?, control)?;
    }
    Ok(Response::json(json!({"address": address(&scene)})))
}
