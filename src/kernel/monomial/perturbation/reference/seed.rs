//! Which reference orbits a view needs.

use std::sync::LazyLock;

use crate::formula::{Bailout, Monomial};
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::critical::CriticalOrbit;
use crate::number::{Point, Wide};

/// Which orbit to compute, and how far apart the orbits that follow it start.
#[derive(Clone, Copy)]
pub(crate) struct Seed<'a> {
    pub formula: &'a Monomial,
    /// That of its first step.
    pub phase: usize,
    pub point: &'a Point,
    pub julia: Option<&'a Point>,
    pub bailout: &'a Bailout,
    /// Whether the samples differ first at step 1, as in c, or at step 0.
    pub from_critical_point: bool,
    /// Neighbouring samples are at least 2^−depth apart there.
    pub depth: i64,
    /// At any step, those that are to escape are at least 2^−closest apart.
    pub closest: i64,
    /// The distance of the furthest sample there. It decides only how far the orbit is needed.
    pub extent: Wide,
}

impl<'a> Seed<'a> {
    pub fn of_center(problem: &'a Problem) -> Self {
        let extent = problem.spacing * problem.radius.max(1.0);
        let depth = coarse_depth(problem.spacing, extent);
        Self {
            formula: &problem.formula,
            phase: 0,
            point: &problem.center,
            julia: problem.julia.as_ref(),
            bailout: &problem.bailout,
            from_critical_point: problem.julia.is_none(),
            depth,
            closest: problem.julia.as_ref().map_or(depth, |c| closest_in_a_julia_set(&problem.formula, c, depth)),
            extent,
        }
    }

    /// That of the centre if it is a Julia set's, and then that of zero from each phase.
    pub fn all(problem: &'a Problem) -> Vec<Self> {
        let center = Self::of_center(problem);
        let phases = 0..problem.formula.phases();
        if problem.julia.is_none() {
            return phases.map(|phase| Self { phase, ..center }).collect();
        }
        [center].into_iter().chain(phases.map(|phase| center.of_zero(phase, problem.spacing))).collect()
    }

    /// For a Julia set. An orbit that passes zero at a distance r leaves it gain·r^degree from the orbit of zero.
    fn of_zero(self, phase: usize, spacing: Wide) -> Self {
        /// Passes within 2 to minus this of the spacing need no resolving, since a point that close to the sample
        /// misses zero by more.
        const UNRESOLVED_BITS: i64 = 10;
        static ORIGIN: LazyLock<Point> = LazyLock::new(Point::default);
        let step = &self.formula.steps()[phase];
        let nearest = spacing * Wide::new(1.0, -UNRESOLVED_BITS);
        let extent = (1..step.degree).fold(nearest * step.gain, |extent, _| extent * nearest);
        let depth = i64::from(step.degree) * (self.depth + UNRESOLVED_BITS) - Wide::from(step.gain).exponent.min(0);
        let is_attracted = self.closest < i64::from(self.formula.highest_degree()) * self.depth;
        let depth = if is_attracted { self.closest } else { depth };
        Self { phase, point: &ORIGIN, from_critical_point: true, depth, closest: depth, extent, ..self }
    }
}

/// Beside zero, neighbours that start 2^−`depth` apart come as close as that to the power of the degree. But if a cycle attracts
/// zero so plainly that f64 shows it, it also attracts all that f64 cannot tell from c. Orbits that come so close are then inside.
fn closest_in_a_julia_set(formula: &Monomial, c: &Point, depth: i64) -> i64 {
    /// Those of f64, and some to spare.
    const SQUEEZED_BITS: i64 = 80;
    const MOST_STEPS: u64 = 1 << 17;
    let closest = i64::from(formula.highest_degree()) * depth;
    // In a hybrid, an orbit that passes zero goes on as that of another phase.
    let is_attracted =
        || formula.phases() == 1 && CriticalOrbit::new(formula, 0, c).follow(MOST_STEPS, None).is_attracted;
    if depth + SQUEEZED_BITS < closest && is_attracted() { depth + SQUEEZED_BITS } else { closest }
}

/// −log₂ of the spacing, or more. It is the same for most views of one centre, so that they share one orbit: it
/// allows for a poster, and is rounded up by about a hundredth.
fn coarse_depth(spacing: Wide, extent: Wide) -> i64 {
    /// log₂ of a poster's radius in pixels.
    const POSTER_BITS: i64 = 16;
    const LEAST_STEP: u32 = 32;
    const STEPS_A_DOUBLING: u32 = 64;
    let depth = (-spacing.exponent).max(POSTER_BITS - extent.exponent).max(0) as u32;
    depth.next_multiple_of((depth / STEPS_A_DOUBLING).next_power_of_two().max(LEAST_STEP)).into()
}
