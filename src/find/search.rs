//! The search for the nucleus of lowest period in a part of a view.
//!
//! That part is covered with discs, and each is iterated as a whole until it may hold a nucleus, which gives a lower
//! bound on the periods in it. The disc with the lowest bound is then solved by Newton's method, or quartered.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::formula::Monomial;
use crate::kernel::{BigOrbits, Channels, Nuclei, Nucleus, Prospect, Region, bits_for, spread_out};
use crate::number::{Matrix, Point, Wide, WideMatrix};
use crate::render::problem;
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

/// With its full effort, a search gives up after this many discs, or this many steps of their orbits.
const MOST_DISCS: f64 = 40_000.0;
const MOST_STEPS: f64 = 300_000_000.0;
/// It then tries Newton's method from this many points.
const MOST_STARTS: f64 = 400.0;

/// A pointer is this near to what it means, as a share of the height.
pub(super) const AIM: f64 = 0.015;

/// A rectangle of the picture: its middle and half its sides, in pixels.
#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub x: f64,
    pub y: f64,
    pub across: f64,
    pub down: f64,
}

impl Cell {
    pub fn whole(view: &View) -> Self {
        let across = f64::from(view.width) / 2.0;
        let down = f64::from(view.height) / 2.0;
        Self { x: across, y: down, across, down }
    }

    pub fn square((x, y): (f64, f64), half: f64) -> Self {
        Self { x, y, across: half, down: half }
    }

    /// Ever larger squares around any `pointer`, and then the whole view.
    pub fn widening(view: &View, pointer: Option<(f64, f64)>) -> impl Iterator<Item = Self> {
        let whole = Self::whole(view);
        let halves =
            (0..).map(move |step| AIM * whole.down * 3f64.powi(step)).take_while(move |&half| half < whole.down);
        halves.filter_map(move |half| Some(Self::square(pointer?, half))).chain([whole])
    }

    pub fn holds(self, (x, y): (f64, f64)) -> bool {
        (x - self.x).abs() <= self.across && (y - self.y).abs() <= self.down
    }

    /// Halves of a long cell, and quarters of a squarish one. One that is far too small to see has none.
    pub fn parts(self) -> Vec<Cell> {
        if self.across.max(self.down) <= 1e-9 {
            return vec![];
        }
        let halves = |middle: f64, half: f64, other: f64| {
            if half < other / 2.0 {
                vec![(middle, half)]
            } else {
                vec![(middle - half / 2.0, half / 2.0), (middle + half / 2.0, half / 2.0)]
            }
        };
        let rows = halves(self.y, self.down, self.across);
        let column = |(x, across)| rows.iter().map(move |&(y, down)| Cell { x, y, across, down });
        halves(self.x, self.across, self.down).into_iter().flat_map(column).collect()
    }

    pub fn region(self, view: &View) -> Region {
        let viewport = view.viewport();
        let axes = Matrix { right: viewport.right * self.across, up: viewport.down * -self.down };
        Region {
            center: view.point_at(self.x, self.y, 1.0 / self.across.min(self.down).min(1.0)),
            axes: WideMatrix::new(axes, 0) * viewport.spacing,
            radius: viewport.spacing * (axes.right + axes.up).norm().max((axes.right - axes.up).norm()),
        }
    }
}

pub(super) struct Search {
    pub within: Cell,
    pub periods: RangeInclusive<u64>,
    /// From 0 to 1.
    pub effort: f64,
}

/// How a search ended that found nothing.
pub(super) struct FruitlessEnd {
    /// The nuclei that did not suit.
    pub passed_over: Vec<Nucleus>,
    /// Whether it has ruled out every disc, rather than given up.
    pub is_certain: bool,
    pub diverged: bool,
}

/// Whether all of `region` is surely in the component of `nucleus`, and so holds no other.
fn is_inside(region: &Region, nucleus: &Nucleus) -> bool {
    // A cardioid holds the disc of a quarter of its scale about its nucleus, and a bulb that of a half.
    let share = if nucleus.is_minibrot { 0.2 } else { 0.4 };
    let inner_radius = nucleus.scale.abs() / nucleus.distortion.norm() * share;
    let reach = region.center.toward(&nucleus.point).abs() + region.radius;
    reach.log2() < inner_radius.log2()
}

/// The first nucleus that `suits`.
pub(super) fn run(
    view: &View,
    search: Search,
    suits: impl Fn(&Nucleus) -> bool,
    control: &Control,
) -> Result<Result<Nucleus, FruitlessEnd>> {
    let Search { within: whole, periods, effort } = search;
    let nuclei = Nuclei::new(&view.formula, &view.bailout())?;
    let most_discs = (MOST_DISCS * effort) as usize;
    let most_steps = (MOST_STEPS * effort) as u64;
    // Keyed by the bound, then by age, so that among equals the larger discs come first.
    let mut queue = BTreeMap::new();
    let mut fresh = vec![whole];
    if view.formula.monomial().is_some_and(Monomial::has_folds) {
        // A cell shows only what is on its centre's side of each fold, so smaller ones start too.
        fresh.extend(whole.parts().into_iter().flat_map(Cell::parts));
    }
    let mut passed_over = Vec::<Nucleus>::new();
    let mut discs = 0;
    let mut steps = 0u64;
    let mut diverged = false;
    while discs < most_discs && (steps < most_steps || discs < 64) {
        let look = |cell: &Cell| {
            let region = cell.region(view);
            if passed_over.iter().any(|known| is_inside(&region, known)) {
                return Ok(Prospect::Nothing);
            }
            nuclei.prospect(&region, periods.clone(), control)
        };
        for (prospect, cell) in parallel::try_map(&fresh, look)?.into_iter().zip(fresh) {
            discs += 1;
            if let Prospect::Period { period, offset } = prospect {
                steps = steps.saturating_add(period);
                queue.insert((period, discs), (cell, offset));
            }
        }
        control.progress("searching", (discs as f64 / most_discs as f64).max(steps as f64 / most_steps as f64))?;
        let Some(((period, _), (cell, offset))) = queue.pop_first() else { break };
        fresh = cell.parts();
        let Region { center, radius, .. } = cell.region(view);
        let is_this = |known: &Nucleus| {
            period.is_multiple_of(known.period) && center.toward(&known.point).abs().log2() < radius.log2() + 1.0
        };
        let Some(offset) = offset.filter(|_| !passed_over.iter().any(is_this)) else { continue };
        let start = center.moved(offset, 20 - radius.log10() as i64);
        let Some(found) = nuclei.converge(&start, period, radius, control)? else {
            diverged = true;
            continue;
        };
        if suits(&found) && whole.holds(view.position_of(&found.point)) {
            return Ok(Ok(found));
        }
        passed_over.push(found);
    }
    let is_certain = queue.is_empty();
    if !is_certain {
        let Region { radius, .. } = whole.region(view);
        for (period, start) in near_returns(view, whole, &periods, (MOST_STARTS * effort) as u32, control)? {
            let found = nuclei.converge(&start, period, radius, &control.silent())?;
            if let Some(found) = found.filter(|found| whole.holds(view.position_of(&found.point)) && suits(found)) {
                return Ok(Ok(found));
            }
        }
    }
    Ok(Err(FruitlessEnd { passed_over, is_certain, diverged }))
}

/// Other starts for Newton's method, from the lowest period up: so many points of `cell`, each with every step at which its orbit comes
/// nearer to its start than ever before.
///
/// A disc is a poor bound where folds squeeze the plane a thousandfold, and no number of discs may then be enough.
fn near_returns(
    view: &View,
    cell: Cell,
    periods: &RangeInclusive<u64>,
    points: u32,
    control: &Control,
) -> Result<Vec<(u64, Point)>> {
    /// Each orbit is followed for at most so many steps.
    const MOST_STEPS: u64 = 20_000;
    /// An orbit that falls into a cycle comes nearer with every turn. The lowest periods are kept, so many to a point.
    const KEPT: usize = 8;
    let orbits = BigOrbits::new(&problem(view, Channels::COUNTS))?;
    let bits = bits_for(view.viewport().spacing);
    let returns = |index: u32| {
        control.check()?;
        // The points of a Fibonacci lattice.
        let across = 2.0 * (f64::from(index) + 0.5) / f64::from(points) - 1.0;
        let down = 2.0 * spread_out(f64::from(index)) - 1.0;
        let point = view.point_at(cell.x + across * cell.across, cell.y + down * cell.down, 1.0);
        let mut orbit = (0..=MOST_STEPS.min(*periods.end())).zip(orbits.of(&point, bits));
        let Some((_, start)) = orbit.next() else { return Ok(vec![]) };
        let mut least: Option<Wide> = None;
        let mut found = vec![];
        for (step, z) in orbit.filter(|(step, _)| step.is_multiple_of(view.formula.phases() as u64)) {
            let distance = (&z - &start).to_wide().abs();
            if least.is_none_or(|least| least.exceeds(distance * 1.1)) {
                least = Some(distance);
                found.extend(periods.contains(&step).then(|| (step, point.clone())));
            }
        }
        Ok(found)
    };
    let mut starts = parallel::try_map(0..points, returns)?.concat();
    starts.sort_by_key(|&(period, _)| period);
    starts.truncate(KEPT * points as usize);
    Ok(starts)
}
