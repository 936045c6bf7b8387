//! Why a finished picture shows nothing.

use super::count_range::CountRange;
use super::order::Order;
use crate::kernel::{Channels, Engine};
use crate::number::Decimal;
use crate::scene::{Look, Projection, Scene, View};
use crate::system::control::Control;
use crate::system::error::Result;

pub(crate) enum Blank {
    /// The centre has `places` digits after the point, and the edge of the set is where more digits could reach.
    FewDigits { places: i64, needed: i64, inside: bool },
    /// Every sample was shown to be inside.
    Inside,
    /// No sample escaped, but a higher limit might free some.
    Undecided,
}

/// `None` if the picture has something in it, or is flat just because it lies away from the set.
pub(crate) fn of(view: &View, counts: CountRange, control: &Control) -> Result<Option<Blank>> {
    /// A zoom this many digits beyond the centre's leaves what was aimed at far outside the picture.
    const MISSING_DIGITS: i64 = 4;
    let inside = counts.greatest < 0.0;
    if inside && counts.undecided {
        return Ok(Some(Blank::Undecided));
    }
    let places = view.center.re.places().max(view.center.im.places());
    let needed = view.zoom.to_wide().log10().ceil() as i64;
    let is_flat = inside || counts.greatest <= counts.least + 1.0;
    // Nobody cuts a location down to one digit, or happens on a binary fraction by cutting it.
    let may_be_cut = places >= 2 && !view.center.is_short_binary_fraction();
    if is_flat && may_be_cut && places + MISSING_DIGITS <= needed && edge_is_within(view, places, control)? {
        return Ok(Some(Blank::FewDigits { places, needed, inside }));
    }
    Ok(inside.then_some(Blank::Inside))
}

/// The same for a view that has not been drawn. `lender` has the reference orbit of its centre.
pub(crate) fn of_a_thumbnail(view: &View, lender: &dyn Engine, control: &Control) -> Result<Option<Blank>> {
    const LONGER_SIDE: u32 = 48;
    let shrinking = view.width.max(view.height).div_ceil(LONGER_SIDE);
    let small = View { width: view.width.div_ceil(shrinking), height: view.height.div_ceil(shrinking), ..view.clone() };
    let scene = Scene::bare(small, Look::default());
    let renderer = Order { lender: Some(lender), ..Order::field(&scene, Channels::COUNTS) }.prepare(control)?;
    let counts = renderer.gather(control, |band| band.field.count.clone())?;
    of(view, CountRange::of(&counts), control)
}

/// Whether the edge of the set comes within one unit of the centre's last decimal place.
fn edge_is_within(view: &View, places: i64, control: &Control) -> Result<bool> {
    const SIDE: u32 = 8;
    // The span is 4/zoom, which is two such units.
    let zoom = Decimal::new(2, places);
    let projection = if view.projection.is_a_strip() { Projection::Flat } else { view.projection };
    let view = View { zoom, width: SIDE, height: SIDE, stretch: 1.0, skew: 0.0, projection, ..view.clone() };
    let renderer = Order::field(&Scene::bare(view, Look::default()), Channels::DISTANCE).prepare(control)?;
    // For each sample that escaped, its distance from the set in pixels.
    let distances = renderer.gather(control, |band| {
        (0..band.field.len()).filter(|&at| band.field.count[at] >= 0.0).map(|at| band.field.distance_at(at)).collect()
    })?;
    let is_mixed = (1..(SIDE * SIDE) as usize).contains(&distances.len());
    Ok(is_mixed || distances.iter().any(|&pixels| pixels < 1.0))
}
