//! What blends from one scene to the next all along a leg: the turn, the distortion, and of each layer the palette, its offset,
//! the light and the opacity.

use crate::number::Wide;
use crate::palette::Color;
use crate::scene::{Layer, Light, Look, Material, Scene, View};
use crate::viewport::Shape;

#[derive(Clone, Copy)]
pub(super) struct BlendTurns {
    /// Degrees of the picture.
    pub rotate: f64,
    /// Degrees of every light, where they turn with the picture. Otherwise each goes the shorter way.
    pub lights: Option<f64>,
}

/// The shorter way round a circle of `whole`, unless the two are a whole turn or more apart.
fn way_round(from: f64, to: f64, whole: f64) -> f64 {
    let change = to - from;
    if change.abs() < whole && change.abs() > whole / 2.0 { change - whole.copysign(change) } else { change }
}

impl BlendTurns {
    pub fn between([from, to]: &[Scene; 2]) -> Self {
        Self { rotate: way_round(from.view.rotate, to.view.rotate, 360.0), lights: None }
    }

    /// Those of a light that goes from one direction to another.
    fn of_a_light(self, from: f64, to: f64) -> f64 {
        self.lights.unwrap_or_else(|| way_round(from, to, 360.0))
    }
}

/// The value that goes from one of `ends` to the other by `change`, counted from the nearer.
fn along(ends: [f64; 2], change: f64, share: f64) -> f64 {
    if share < 0.5 { ends[0] + change * share } else { ends[1] - change * (1.0 - share) }
}

/// The shape at `share` of the way, where the view has this `zoom`. It has no flip.
///
/// A deep place of a folded formula has a stretch and a skew that suit its depth alone. So where those differ, each end's
/// fade out with the digits of the zoom, and the whole set is seen as it is.
pub(super) fn shape(ends: [&View; 2], turns: BlendTurns, share: f64, zoom: Wide) -> Shape {
    /// log₂ of the zoom from which a view counts as deep.
    const DEEP: f64 = 8.0;
    let rotate = along(ends.map(|view| view.rotate), turns.rotate, share);
    let [from, to] = ends;
    if (from.stretch, from.skew) == (to.stretch, to.skew) {
        return Shape { rotate, flip: false, stretch: from.stretch, skew: from.skew };
    }
    let [from_weight, to_weight] = [(from, 1.0 - share), (to, share)].map(|(view, weight)| {
        let depth = view.zoom.to_wide().log2();
        weight * if depth > DEEP { (zoom.log2() / depth).clamp(0.0, 1.0) } else { 1.0 }
    });
    let stretch = from.stretch.powf(from_weight) * to.stretch.powf(to_weight);
    let skew = (from.skew.asinh() * from_weight + to.skew.asinh() * to_weight).sinh();
    Shape { rotate, flip: false, stretch, skew }
}

fn straight([from, to]: [f64; 2], share: f64) -> f64 {
    along([from, to], to - from, share)
}

/// The layers with this `number` over the bottom one, if the two `ends` have them and they are blended alike. Any other is only faded
/// with its side, in the crossing.
fn paired(ends: [&Look; 2], number: usize) -> Option<[&Layer; 2]> {
    let [from, to] = ends.map(|look| look.layers.get(number));
    from.zip(to).filter(|(from, to)| from.blend == to.blend).map(Into::into)
}

/// `own`, with the colours and the light of each layer at `share` of the way.
pub(super) fn look(own: &Look, ends: [&Look; 2], turns: BlendTurns, share: f64) -> Look {
    let mut look = one_layer(own, ends, turns, share);
    for (number, layer) in look.layers.iter_mut().enumerate() {
        let Some(ends) = paired(ends, number) else { continue };
        layer.look = one_layer(&layer.look, ends.map(|end| &end.look), turns, share);
        layer.opacity = straight(ends.map(|end| end.opacity), share);
    }
    look
}

/// If either end has relief, so has every place.
fn one_layer(own: &Look, ends: [&Look; 2], turns: BlendTurns, share: f64) -> Look {
    let [from, to] = ends;
    let directions = from.relief.or(to.relief).zip(to.relief.or(from.relief));
    let depths = ends.map(|look| if look.relief.is_some() { look.relief_depth } else { 0.0 });
    let lights = directions
        .filter(|_| ends.iter().any(|end| !end.material.lights.is_empty()))
        .map(|directions| lights(ends, directions.into(), turns, share));
    Look {
        palette: from.palette.toward(&to.palette, share),
        inside: from.inside.toward(to.inside, share),
        offset: along([from.offset, to.offset], way_round(from.offset, to.offset, 1.0), share),
        relief: directions.map(|(from, to)| along([from, to], turns.of_a_light(from, to), share)),
        relief_depth: if directions.is_some() { straight(depths, share) } else { 1.0 },
        material: Material {
            height: own.material.height,
            gloss: straight(ends.map(|end| end.material.gloss), share),
            metal: straight(ends.map(|end| end.material.metal), share),
            lights: lights.unwrap_or_default(),
        },
        ..own.clone()
    }
}

/// The reliefs of the `ends` have these `directions`. A light that one end lacks goes out.
fn lights(ends: [&Look; 2], directions: [f64; 2], turns: BlendTurns, share: f64) -> Vec<Light> {
    let [from, to] = [0, 1].map(|end| match &ends[end].material.lights[..] {
        [] => vec![Light::white(directions[end])],
        lights => lights.to_vec(),
    });
    let light = |number: usize| {
        let or_unlit = |own: &[Light], other: &[Light]| {
            own.get(number).copied().unwrap_or_else(|| Light { color: Color::default(), ..other[number] })
        };
        let [from, to] = [or_unlit(&from, &to), or_unlit(&to, &from)];
        Light {
            degrees: along([from.degrees, to.degrees], turns.of_a_light(from.degrees, to.degrees), share),
            color: from.color.toward(to.color, share),
            elevation: straight([from.elevation, to.elevation], share),
        }
    };
    (0..from.len().max(to.len())).map(light).collect()
}

/// Whether [`look`] goes all the way from one end to the other, but for what is fitted to each.
pub(super) fn leaves_nothing(ends: [&Look; 2]) -> bool {
    let unblended = |look: &Look| (look.stripes, look.trap.clone(), look.material.height, look.repeat);
    let [from, to] = ends.map(|look| look.of_each_layer().map(unblended));
    from.eq(to) && (0..ends[0].layers.len()).all(|number| paired(ends, number).is_some())
}

/// Whether a point of the plane changes its colour on the way, as far as [`look`] decides that.
pub(super) fn recolors([from, to]: &[Scene; 2], turns: BlendTurns) -> bool {
    let ends = [&from.look, &to.look];
    // A light that turns with the picture stays where it is on the plane.
    let moves =
        |(one, other): (f64, f64)| (turns.of_a_light(one, other) - turns.rotate * light_sense(&from.view)).abs() > 1e-9;
    let changes = |[from, to]: [&Look; 2]| {
        let lights =
            from.material.lights.iter().zip(&to.material.lights).map(|(one, other)| (one.degrees, other.degrees));
        let colors = |look: &Look| {
            let Material { gloss, metal, lights, .. } = &look.material;
            let lights: Vec<_> = lights.iter().map(|light| (light.color, light.elevation)).collect();
            (
                look.palette.clone(),
                look.offset,
                look.inside,
                look.relief.is_some(),
                look.relief_depth,
                *gloss,
                *metal,
                lights,
            )
        };
        from.relief.zip(to.relief).into_iter().chain(lights).any(moves) || colors(from) != colors(to)
    };
    let layer_changes = |number: usize| match paired(ends, number) {
        Some([from, to]) => from.opacity != to.opacity || changes([&from.look, &to.look]),
        None => turns.rotate != 0.0,
    };
    changes(ends) || (0..from.look.layers.len().max(to.look.layers.len())).any(layer_changes)
}

/// How a light that is fixed to the plane turns in the picture, for each degree of `--rotate`.
pub(super) fn light_sense(view: &View) -> f64 {
    if view.flip { -1.0 } else { 1.0 }
}
