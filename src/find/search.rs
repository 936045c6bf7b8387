//! The search for the nucleus of lowest period in a part of a view.
//!
//! That part is covered with discs, and each is iterated as a whole until it may hold a nucleus, which gives a lower
//! bound on the periods in it. The disc with the lowest bound is then solved by Newton's method, or quartered.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use rayon::prelude::*;

use crate::formula::Monomial;
use crate::kernel::{Nuclei, Nucleus, Prospect, Region};
use crate::number::{Matrix, WideMatrix};
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;

/// With its full effort, a search gives up after this many discs, or this many steps of their orbits.
const MOST_DISCS: f64 = 40_000.0;
const MOST_STEPS: f64 = 300_000_000.0;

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

    #[cfg(feature = "explore")]
    pub fn square((x, y): (f64, f64), half: f64) -> Self {
        Self { x, y, across: half, down: half }
    }

    pub fn holds(self, (x, y): (f64, f64)) -> bool {
        (x - self.x).abs() <= self.across && (y - self.y).abs() <= self.down
    }

    /// Halves of a long cell, and quarters of a squarish one.
    fn parts(self) -> Vec<Cell> {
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

    fn region(self, view: &View) -> Region {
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
pub(super) struct Miss {
    /// The nuclei that did not suit.
    pub passed_over: Vec<Nucleus>,
    /// Whether it has ruled out every disc, rather than given up.
    pub is_certain: bool,
    pub diverged: bool,
}

/// The first nucleus that `suits`.
pub(super) fn run(
    view: &View,
    search: Search,
    suits: impl Fn(&Nucleus) -> bool,
    control: &Control,
) -> Result<Result<Nucleus, Miss>> {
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
            let Region { ref center, radius, .. } = region;
            // A cardioid holds the disc of a quarter of its scale about its nucleus, and a bulb that of a half.
            let inner = |known: &Nucleus| {
                known.scale.abs() / known.distortion.norm() * if known.is_minibrot { 0.2 } else { 0.4 }
            };
            if passed_over.iter().any(|known| (center.toward(&known.point).abs() + radius).log2() < inner(known).log2())
            {
                return Ok(Prospect::Nothing);
            }
            nuclei.prospect(&region, periods.clone(), control)
        };
        for (prospect, cell) in fresh.par_iter().map(look).collect::<Result<Vec<_>>>()?.into_iter().zip(fresh) {
            discs += 1;
            if let Prospect::Period { period, offset } = prospect {
                steps = steps.saturating_add(period);
                queue.insert((period, discs), (cell, offset));
            }
        }
        control.progress("searching", (discs as f64 / most_discs as f64).max(steps as f64 / most_steps as f64))?;
        let Some(((period, _), (cell, offset))) = queue.pop_first() else { break };
        fresh = if cell.across.max(cell.down) > 1e-9 { cell.parts() } else { vec![] };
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
    Ok(Err(Miss { passed_over, is_certain: queue.is_empty(), diverged }))
}
