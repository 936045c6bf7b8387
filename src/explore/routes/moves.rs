//! The routes that search for a place to go to.

use serde_json::json;

use super::call::Call;
use crate::explore::response::Response;
use crate::find::{self, wander};
use crate::kernel::Channels;
use crate::number::Decimal;
use crate::scene::{Auto, Coloring, Key, Scene, Settings, value};
use crate::system::error::{Error, Result};

/// The minibrot that is `at` a point, or else the next in the view; and this share of the `way` there.
pub(super) fn dive(Call { shared, state, scene, form, control }: Call) -> Result<Response> {
    scene.view.require_flat("a dive")?;
    let way = form.field("way", |text| value::within(text, 0.0..=1.0))?.unwrap_or(1.0);
    let pointer = form.pointer()?;
    let explored = shared.views.explored(form.tab(), &scene, control)?;
    let scene = Scene { view: explored.probed.clone(), ..state.scene.clone() };
    let nucleus = find::target(&scene, &*explored.rough_sampler(Channels::COUNTS, control)?, pointer, control)?;
    Ok(Response::json(json!({
        "address": state.with(find::part_of_the_way(&scene, &nucleus, way)?).address(),
        "period": nucleus.period,
        "size": Decimal::from_wide(nucleus.scale.abs()).significant(3).to_string(),
    })))
}

pub(super) fn unskew(Call { shared, state, scene, form, control }: Call) -> Result<Response> {
    let explored = shared.views.explored(form.tab(), &scene, control)?;
    let mut scene = Scene { view: explored.probed.clone(), ..state.scene.clone() };
    if scene.view.formula.is_analytic() {
        scene.view.stretch = 1.0;
        scene.view.skew = 0.0;
        scene.reopen();
    } else {
        scene = find::unskewed(&scene, &*explored.rough_sampler(Channels::DISTANCE, control)?, control)?;
    }
    Ok(Response::json(json!({"address": state.with(scene).address()})))
}

/// A good view anywhere in the set that is shown, by this `seed`.
pub(super) fn wander(Call { state, form, control, .. }: Call) -> Result<Response> {
    let seed = form.field("seed", |text| value::whole(text, 0..=u64::MAX))?.unwrap_or(0);
    let mut whole_set = Settings::default();
    let is_of_the_set = |key: &Key| {
        Key::OF_THE_ITERATION.contains(key) || [Key::Julia, Key::Flip, Key::Size, Key::Proximity].contains(key)
    };
    let found = state.scene.found();
    for (key, text) in state.scene.entries().into_iter().filter(|(key, _)| is_of_the_set(key) && !found.contains(key)) {
        whole_set.set(key, text);
    }
    let mut start = Scene::bare(whole_set.apply(None)?.view, state.scene.look.clone());
    start.figure.has_axes = state.scene.figure.has_axes;
    // A cycle that was chosen for one depth is of no use at another.
    if start.look.coloring != Coloring::Fractint {
        start.look.cycle = Auto::Open;
        start.look.curve = Auto::Open;
    }
    let found = wander::run(&start, &wander::Criteria::new(seed, 1), control)?
        .pop()
        .ok_or_else(|| Error::failure("no good view was found; try again"))?;
    Ok(Response::json(json!({"address": state.with(found.scene).address(), "kind": found.motif.name()})))
}
