//! The search for the simplest Misiurewicz point in a view: the c whose critical orbit lands on a cycle in the fewest steps.
//!
//! As in the search for a nucleus, the view is covered with cells. Each is followed, by four of its points, until some z(n) may
//! equal an earlier one there. The cell with the lowest n is then solved by Newton's method, or quartered.

mod spot;

use std::collections::BTreeMap;

use self::spot::{Meeting, Spot};
use super::preperiodic::{self, Preperiodic, Repetition};
use super::search::Cell;
use crate::kernel::{BigOrbits, Channels, Region, bits_for, places_for};
use crate::number::{Complex, WideComplex};
use crate::render::{probe, problem};
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::{Error, Result, quoted, refuse};
use crate::system::parallel;

/// It gives up after this many cells, or this many steps of their orbits.
const MOST_CELLS: usize = 20_000;
const MOST_STEPS: u64 = 30_000_000;
/// A cell is followed for so many steps, and twice as many as the search has come to.
const FIRST_STEPS: u64 = 16;
/// A cell's orbit is held in memory, and may take so many bits.
const MOST_HELD_BITS: u64 = 1 << 30;

/// What the user has asked for. What is `None` may be anything.
#[derive(Clone, Copy, Default)]
pub(crate) struct Required {
    pub preperiod: Option<u64>,
    pub period: Option<u64>,
}

impl Required {
    fn admits(self, Repetition { preperiod, period }: Repetition) -> bool {
        self.preperiod.is_none_or(|wanted| wanted == preperiod) && self.period.is_none_or(|wanted| wanted == period)
    }

    fn words(self) -> String {
        let named = [("preperiod", self.preperiod), ("period", self.period)];
        let given: Vec<_> = named.iter().filter_map(|&(name, value)| Some(format!("{name} {}", value?))).collect();
        if given.is_empty() { String::new() } else { format!(" of {}", given.join(" and ")) }
    }
}

/// How far a cell was followed.
struct Followed {
    steps: u64,
    /// What may repeat at that step, each with its offset from the centre.
    candidates: Vec<(Repetition, WideComplex)>,
    /// Whether it was stopped only because other cells may have lower counts of steps.
    may_go_on: bool,
    /// Its steps, and its comparisons.
    work: u64,
}

struct Search<'a> {
    view: &'a View,
    orbits: BigOrbits,
    required: Required,
    limit: u64,
    control: &'a Control,
}

impl Search<'_> {
    /// Follows a region for up to `most` steps. `None` if nothing repeats in it.
    fn follow(&self, Region { center, axes, radius }: &Region, most: u64) -> Result<Option<Followed>> {
        /// Four points say nothing of a z that changes by more than this share of itself, or of 1.
        const WIDE: f64 = 0.5;
        /// So many comparisons take about as long as a step.
        const COMPARISONS_A_STEP: u64 = 64;
        let bits = bits_for(*radius) + 32;
        let limit = self.limit.min(MOST_HELD_BITS / (4 * bits as u64));
        let phases = self.view.formula.phases();
        let escape_radius = self.view.bailout().radius;
        let mut orbits = [Complex::ZERO, Complex::ONE, Complex::I, Complex::new(-1.0, -1.0)]
            .map(|place| self.orbits.of(&center.moved(*axes * WideComplex::from(place), places_for(bits)), bits));
        let mut orbit: Vec<Spot> = vec![];
        // The steps so far by the real part of z, so that each new one is compared with a few.
        let mut by_real_part = BTreeMap::<i64, Vec<usize>>::new();
        let bin = |real_part: f64| (real_part * 1e12) as i64;
        let mut widest = 0f64;
        let mut comparisons = 0;
        for step in 0..=limit as usize {
            self.control.check()?;
            let steps = step as u64;
            let mut stop = Followed {
                steps,
                candidates: vec![],
                may_go_on: steps > most,
                work: steps + comparisons / COMPARISONS_A_STEP,
            };
            let z = match orbits.each_mut().map(Iterator::next) {
                [Some(center), Some(right), Some(up), Some(far)] => Spot::new([center, right, up, far]),
                [None, None, None, None] => break,
                _ => return Ok(Some(stop)),
            };
            let spread = z.spread.to_f64();
            if z.rounded.norm() > escape_radius + 2.0 * spread {
                break;
            }
            if stop.may_go_on || spread > WIDE * z.rounded.norm().max(1.0) {
                return Ok(Some(stop));
            }
            widest = widest.max(spread);
            let near =
                bin(z.rounded.re - 2.0 * widest).saturating_sub(1)..=bin(z.rounded.re + 2.0 * widest).saturating_add(1);
            let mut is_unknown = false;
            for &earlier in by_real_part.range(near).flat_map(|(_, steps)| steps) {
                comparisons += 1;
                if earlier == 0 || !(step - earlier).is_multiple_of(phases) || z.is_apart_from(&orbit[earlier]) {
                    continue;
                }
                let repetition = Repetition { preperiod: earlier as u64, period: (step - earlier) as u64 };
                // If the values before these two may be equal too, then that has been looked at.
                let is_new = || self.required.admits(repetition) && orbit[step - 1].is_apart_from(&orbit[earlier - 1]);
                match z.meeting(&orbit[earlier]) {
                    Meeting::At(place) if is_new() => stop.candidates.push((repetition, *axes * place)),
                    Meeting::Unknown if is_new() => is_unknown = true,
                    Meeting::Everywhere if z.is_linear && !is_new() && spread < WIDE / 8.0 => return Ok(None),
                    _ => {}
                }
            }
            if is_unknown || !stop.candidates.is_empty() {
                return Ok(Some(stop));
            }
            by_real_part.entry(bin(z.rounded.re)).or_default().push(step);
            orbit.push(z);
        }
        Ok(None)
    }

    /// The point that `candidate` in `region` comes to, if it is of the kind that is required.
    fn solve(&self, region: &Region, (repetition, offset): (Repetition, WideComplex)) -> Result<Option<Preperiodic>> {
        let tolerance = preperiodic::tolerance_for(self.view.viewport().spacing.min(region.radius));
        let start = region.center.moved(offset, 20 - region.radius.log10() as i64);
        let point = preperiodic::solve(&self.orbits, &start, repetition, [region.radius, tolerance], self.control)?;
        let phases = self.view.formula.phases() as u64;
        let found = point.map(|point| Preperiodic::new(&self.orbits, &point, repetition, tolerance, phases));
        Ok(found.filter(|found| found.repetition.preperiod > 0 && self.required.admits(found.repetition)))
    }

    /// Among those that take the fewest steps, it is the nearest to the middle of the cell.
    fn run(&self, within: Cell) -> Result<Option<Preperiodic>> {
        // Keyed by the steps, then by age, so that among equals the larger cells come first.
        let mut queue = BTreeMap::new();
        let mut fresh = vec![within];
        let mut cells = 0;
        let mut steps = 0;
        let mut most = FIRST_STEPS;
        let mut best: Option<((u64, f64), Preperiodic)> = None;
        while cells < MOST_CELLS && steps < MOST_STEPS {
            let followed = parallel::try_map(&fresh, |cell| self.follow(&cell.region(self.view), most))?;
            for (followed, cell) in followed.into_iter().zip(fresh) {
                cells += 1;
                if let Some(followed) = followed {
                    steps += followed.work;
                    queue.insert((followed.steps, cells), (cell, followed));
                }
            }
            self.control
                .progress("searching", (cells as f64 / MOST_CELLS as f64).max(steps as f64 / MOST_STEPS as f64))?;
            let Some(((least_steps, _), (cell, followed))) = queue.pop_first() else { break };
            if best.as_ref().is_some_and(|((steps, _), _)| least_steps > *steps) {
                break;
            }
            most = 2 * least_steps + FIRST_STEPS;
            fresh = if followed.may_go_on { vec![cell] } else { cell.parts() };
            for candidate in followed.candidates {
                let Some(found) = self.solve(&cell.region(self.view), candidate)? else { continue };
                let (x, y) = self.view.position_of(&found.point);
                let rank = (found.repetition.preperiod + found.repetition.period, (x - within.x).hypot(y - within.y));
                if within.holds((x, y)) && best.as_ref().is_none_or(|(least, _)| rank < *least) {
                    best = Some((rank, found));
                }
                // Its quarters would only give the same point again.
                if cell.holds((x, y)) {
                    fresh.clear();
                }
            }
        }
        Ok(best.map(|(_, found)| found))
    }
}

/// The simplest in the view, or the simplest beside the `pointer`.
pub(crate) fn find(
    view: &View,
    required: Required,
    pointer: Option<(f64, f64)>,
    control: &Control,
) -> Result<Preperiodic> {
    if !view.is_of_c() {
        refuse!("Misiurewicz points are in the parameter plane, and this view is of the plane of z(0)");
    }
    let orbits = BigOrbits::new(&problem(view, Channels::COUNTS))?;
    if !orbits.have_one_variable() {
        refuse!(
            "Misiurewicz points are solved for where z is the only variable, and {} has more",
            quoted(view.formula.text())
        );
    }
    let limit = match required {
        Required { preperiod: Some(preperiod), period: Some(period) } => preperiod + period,
        _ => probe::limit(view, control)?,
    };
    let search = Search { view, orbits, required, limit, control };
    for cell in Cell::widening(view, pointer) {
        if let Some(found) = search.run(cell)? {
            return Ok(found);
        }
    }
    let which = required.words();
    Err(Error::failure(format_args!(
        "no Misiurewicz point{which} was found in this view; move it to the edge of the set, or zoom in"
    )))
}
