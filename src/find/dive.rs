//! Where a dive goes: to the minibrot that is in plain sight, and from its frame on to a smaller one.

use super::frame::{framed, is_seen_in_its_frame};
use super::lowest::{check_for_minibrots, not_found};
use super::onward;
use super::search::{self, AIM, Cell, Search};
use super::sight::{self, Sight};
use crate::kernel::{Channels, Field, Nucleus, Samples, prepare};
use crate::number::Complex;
use crate::render::{Sampler, probe, problem};
use crate::scene::{Look, Scene, View};
use crate::system::control::Control;
use crate::system::error::Result;

/// A frame that is deeper than the view by less than this factor is no deeper.
const NO_DEEPER: f64 = 1.25;
/// From further in than this, a minibrot is the background, and no place to go to.
const BACKGROUND: f64 = 6.0;
/// So many of the largest islands are asked for their nuclei.
const ISLANDS: usize = 3;

/// How the frame of a minibrot lies to the view.
#[derive(PartialEq)]
enum Standing {
    Deeper,
    /// As large as the view or larger, and off its middle.
    Beside,
    /// The view is that frame, or has gone on from it.
    Reached,
}

fn is_the_whole_set(view: &View, nucleus: &Nucleus) -> bool {
    nucleus.period == view.formula.phases() as u64
}

fn standing(scene: &Scene, nucleus: &Nucleus) -> Standing {
    let view = &scene.view;
    // By area, since a frame may have another stretch.
    let scale = |view: &View| view.zoom.to_wide() / view.stretch.sqrt();
    let Ok(frame) = framed(scene, nucleus) else { return Standing::Reached };
    let deeper = (scale(&frame.view) / scale(view)).to_f64();
    let Cell { x, y, down, .. } = Cell::whole(view);
    let is_centered = Cell::square((x, y), AIM * down).holds(view.position_of(&nucleus.point));
    match deeper {
        _ if is_the_whole_set(view, nucleus) && deeper < BACKGROUND / 2.0 => Standing::Reached,
        _ if deeper > NO_DEEPER => Standing::Deeper,
        _ if is_centered || deeper < 1.0 / BACKGROUND => Standing::Reached,
        _ => Standing::Beside,
    }
}

/// The minibrot at the `pointer`, or else the next one in the view.
pub(crate) fn dive(view: &View, pointer: Option<(f64, f64)>, control: &Control) -> Result<Nucleus> {
    check_for_minibrots(view)?;
    let mut view = view.clone();
    let mut engine = prepare(problem(&view, Channels::COUNTS), view.iter.value(), control)?;
    probe::settle_limit(&mut *engine, &mut view, control)?;
    let sampler = Sampler::sparse(&view, engine, Channels::COUNTS);
    target(&Scene::bare(view, Look::default()), &sampler, pointer, control)
}

/// The same, where `scene` has its limit, and `sampler` is of its view.
pub(crate) fn target(
    scene: &Scene,
    sampler: &Sampler,
    pointer: Option<(f64, f64)>,
    control: &Control,
) -> Result<Nucleus> {
    let view = &scene.view;
    check_for_minibrots(view)?;
    let reached = reached(scene, sampler, control)?;
    if let Some(reached) = reached.as_ref().filter(|reached| pointer.is_none() && !is_the_whole_set(view, reached))
        && let Some(next) = onward::from(scene, reached, control)?
    {
        return Ok(next);
    }
    let sight = Sight::new(sampler, control)?;
    let aim = AIM * f64::from(view.height);
    let is_meant = |island: &Cell| {
        pointer.is_none_or(|at| Cell { across: island.across + aim, down: island.down + aim, ..*island }.holds(at))
    };
    let mut islands: Vec<_> = sight.islands().into_iter().filter(is_meant).collect();
    // The rectangle of a large island holds small ones, and the pointer means the one that it is nearest to.
    if let Some((x, y)) = pointer {
        islands.sort_by(|one, other| (one.x - x).hypot(one.y - y).total_cmp(&(other.x - x).hypot(other.y - y)));
        islands.sort_by_key(|island| !island.holds((x, y)) || !sight.is_plain(island));
    }
    let is_ahead = |nucleus: &Nucleus| match (standing(scene, nucleus), &reached) {
        (Standing::Deeper, Some(reached)) => {
            pointer.is_some() || reached.scale.abs().exceeds(nucleus.scale.abs() * NO_DEEPER)
        }
        (Standing::Beside, Some(_)) => pointer.is_some(),
        (standing, _) => standing != Standing::Reached,
    };
    let is_next = |nucleus: &Nucleus| is_ahead(nucleus) && is_seen_in_its_frame(scene, nucleus, control);
    for island in islands.into_iter().filter(|island| pointer.is_some() || sight.is_plain(island)).take(ISLANDS) {
        if let Some(nucleus) = sight::minibrot_of(view, island, control)?.filter(is_next) {
            return Ok(nucleus);
        }
    }
    unseen(view, &sight, pointer, |found| found.is_minibrot && is_next(found), control)
}

/// The minibrot whose frame the view is.
fn reached(scene: &Scene, sampler: &Sampler, control: &Control) -> Result<Option<Nucleus>> {
    let Cell { x, y, .. } = Cell::whole(&scene.view);
    let mut center = Field::default();
    sampler.evaluate(&Samples::of(Complex::ZERO), &mut center, control)?;
    if center.count[0] >= 0.0 {
        return Ok(None);
    }
    let within = Cell::square((x, y), 0.01);
    let search = Search { within, periods: 1..=scene.view.iter.value().unwrap_or(1), effort: 0.0005 };
    let found = search::run(&scene.view, search, |_| true, control)?.ok();
    Ok(found.filter(|found| standing(scene, found) == Standing::Reached))
}

/// One that `suits`, and may be too small to be seen: that of the lowest period beside the `pointer`.
fn unseen(
    view: &View,
    sight: &Sight,
    pointer: Option<(f64, f64)>,
    suits: impl Fn(&Nucleus) -> bool,
    control: &Control,
) -> Result<Nucleus> {
    const EFFORT: f64 = 0.05;
    /// So many specks, and so many points of the shore, are tried.
    const LANDINGS: usize = 8;
    const MUCH_INSIDE: f64 = 0.03;
    let limit = view.iter.value().unwrap_or(1);
    let look = |within: Cell, longest: u64, effort: f64| {
        search::run(view, Search { within, periods: 1..=longest, effort }, &suits, control)
    };
    let whole = Cell::whole(view);
    // With no pointer, it is the middle that the user has aimed at. In a view of much inside, that is only the middle of the set.
    let middle = (sight.share_inside() < MUCH_INSIDE).then_some((whole.x, whole.y));
    let wide = Cell::widening(view, pointer.or(middle)).map(|cell| (cell, limit));
    // Bulbs can use up a search. Minibrots crowd at every edge of the set, and a small cell there has few bulbs before its first.
    let specks =
        sight.islands().into_iter().filter(|island| !sight.is_plain(island)).take(LANDINGS).map(|cell| (cell, limit));
    let shore = sight.shore();
    let landings = (0..LANDINGS).filter_map(|landing| shore.get(landing.pow(3)));
    let landings =
        landings.map(|sample| (Cell::square(sample.position, sight.step), limit.max(8 * sample.count as u64)));
    for (cell, longest) in wide.chain(specks).chain(landings) {
        if let Ok(found) = look(cell, longest, EFFORT)? {
            return Ok(found);
        }
    }
    look(whole, limit, 1.0)?.map_err(|miss| not_found(&miss, &format!("of period up to {limit} to dive to")))
}
