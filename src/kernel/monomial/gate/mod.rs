//! Many steps at once beside a cycle that is nearly neutral.
//!
//! A Julia constant near the edge of a component has a cycle whose multiplier λ is close to the unit circle. Orbits crawl past it,
//! through a *gate*, for thousands or millions of steps. With w the distance from a point of that cycle, one turn is a power series
//! in w. Composing it with itself gives those of 2, 4, 8, … turns, each good on a smaller disc than the last. An orbit that has
//! crawled for n turns is well within the disc for about n/10 more, so it is through the gate in some hundred *jumps*.
//!
//! A jump rounds w as one step would round z, and w is small. So a gate that is jumped also magnifies far less rounding.

mod cycle;
pub(super) mod series;

use self::cycle::{GateCycle, Map};
use self::series::GateSeries;
use crate::kernel::monomial::Problem;
use crate::number::Complex;

/// A jump costs about half as much as so many steps.
const SHORTEST_JUMP: u64 = 64;
const LONGEST_JUMP: u64 = 1 << 50;
/// No series is made that spreads or squeezes by more.
const MOST_SLOPE: f64 = 256.0;

pub(crate) struct ParabolicGate {
    /// The point of the cycle that w is measured from.
    pub center: Complex,
    pub period: usize,
    /// Each twice as long as the last. There is at least one.
    pub jumps: Vec<Jump>,
    /// Discs of w that an attracting cycle never lets go.
    pub traps: Vec<GateTrap>,
}

pub(crate) struct Jump {
    pub steps: u64,
    pub series: GateSeries,
}

pub(crate) struct GateTrap {
    pub center: Complex,
    pub radius: f64,
}

impl ParabolicGate {
    /// `None` unless it is a Julia set of z^degree that has one, and its steps may be jumped.
    pub fn of(problem: &Problem) -> Option<Self> {
        let Problem { formula, shortcuts, channels, bailout, .. } = problem;
        let c = problem.julia.as_ref()?;
        let [step] = formula.steps() else { return None };
        let may_jump =
            shortcuts.skips && !channels.need_every_step() && formula.never_returns_within(bailout.radius, Some(c));
        let map = (may_jump && formula.is_analytic()).then(|| Map::new(step, c))?;
        let crawl = map.crawl(bailout.radius)?;
        let cycle = crawl.cycles().find(GateCycle::is_nearly_neutral)?;
        let (center, mut multiplier) = map.polished(&cycle);
        let cycle = map.cycle_through(center, cycle.period());

        let mut series = map.turn(&cycle);
        let mut steps = cycle.period() as u64;
        let mut jumps = vec![];
        while steps <= LONGEST_JUMP {
            // The orbit's place in the gate hangs on λ − 1, whose digits f64 would lose.
            let slope = multiplier.to_wide().to_complex();
            series = series.with_slope(slope);
            let stays_within = center.norm() + series.size() < bailout.radius;
            if !(stays_within && (1.0 / MOST_SLOPE..MOST_SLOPE).contains(&slope.norm())) {
                break;
            }
            jumps.extend((steps >= SHORTEST_JUMP).then_some(Jump { steps, series }));
            series = series.after(&series);
            multiplier = &multiplier * &multiplier;
            steps *= 2;
        }
        let reach = jumps.first()?.series.radius;
        let attracting = crawl.cycles().find(|cycle| shortcuts.cycles && cycle.multiplier.norm() < 1.0);
        let points = attracting.iter().flat_map(|cycle| cycle.points.iter().map(|&point| (point, cycle.period())));
        let trap = |(point, period)| Some(GateTrap { center: point - center, radius: map.trap_radius(point, period)? });
        let traps = points.filter(|(point, _)| (point - center).norm() < reach).filter_map(trap).collect();
        Some(Self { center, period: cycle.period(), jumps, traps })
    }

    pub fn traps_point(&self, w: Complex) -> bool {
        self.traps.iter().any(|trap| (w - trap.center).norm_sqr() <= trap.radius * trap.radius)
    }

    /// The longest jump from `z`, where the shortest does not count. An orbit is only looked at now and then, and has been seen by
    /// the time that it gets so far.
    pub fn sure_jump(&self, z: Complex) -> Option<&Jump> {
        let distance_squared = (z - self.center).norm_sqr();
        self.jumps[1..].iter().take_while(|jump| distance_squared <= jump.series.radius.powi(2)).last()
    }
}
