//! Points whose orbits land exactly on a cycle: z(preperiod + period) = z(preperiod).
//!
//! Derivatives are differences between neighbouring orbits in big numbers. So this serves any formula, folded or not, in either plane.

use crate::kernel::{BigOrbits, bits_for, places_for};
use crate::number::{BigComplex, Complex, Matrix, Point, Wide, WideComplex, WideMatrix};
use crate::system::control::Control;
use crate::system::error::Result;

/// z(0) is the first of an orbit. So i, whose orbit is 0, i, −1 + i, −i, −1 + i, has a preperiod of 2 and a period of 2.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Repetition {
    pub preperiod: u64,
    pub period: u64,
}

#[derive(Clone)]
pub(crate) struct Preperiodic {
    pub point: Point,
    /// The least that it has.
    pub repetition: Repetition,
}

/// The matrix with these two columns.
pub(super) fn matrix(right: WideComplex, up: WideComplex) -> WideMatrix {
    let exponent = right.exponent.max(up.exponent);
    WideMatrix::new(Matrix { right: right.in_units_of(exponent), up: up.in_units_of(exponent) }, exponent)
}

/// z(preperiod + period) − z(preperiod), unless the orbit escapes before.
fn gap(orbits: &BigOrbits, point: &Point, repetition: Repetition, bits: usize) -> Option<BigComplex> {
    let mut orbit = orbits.of(point, bits);
    let first = orbit.nth(repetition.preperiod as usize)?;
    let again = orbit.nth(repetition.period as usize - 1)?;
    Some(&again - &first)
}

/// Newton's method for the `repetition`, from a `start` that is good to about `radius`. The result is good to `tolerance`.
pub(super) fn solve(
    orbits: &BigOrbits,
    start: &Point,
    repetition: Repetition,
    [radius, tolerance]: [Wide; 2],
    control: &Control,
) -> Result<Option<Point>> {
    /// The differences are taken over this share of the last step, and a step gains as many digits.
    const NUDGE: f64 = 1e-12;
    /// It gives up after so many steps with no shorter move. At a multiple root each is only a little shorter.
    const MOST_IDLE_STEPS: usize = 8;
    // At a double root, the gap is the square of the error.
    let bits = bits_for(tolerance * tolerance) + 64;
    let places = places_for(bits);
    let mut point = start.clone();
    let mut least_move = radius;
    let mut idle_steps = 0;
    while idle_steps < MOST_IDLE_STEPS {
        control.check()?;
        let nudge = least_move * NUDGE;
        let Some(here) = gap(orbits, &point, repetition, bits) else { break };
        let change = |direction: Complex| {
            let beside = point.moved(WideComplex::from(nudge) * direction, places);
            Some((&gap(orbits, &beside, repetition, bits)? - &here).to_wide())
        };
        let Some(inverse) =
            change(Complex::ONE).zip(change(Complex::I)).and_then(|(right, up)| matrix(right, up).inverse())
        else {
            break;
        };
        let step = inverse * here.to_wide() * -nudge;
        if step.abs().exceeds(radius * 64.0) {
            break;
        }
        point = point.moved(step, places);
        if tolerance.exceeds(step.abs() * 256.0) {
            return Ok(Some(point));
        }
        idle_steps = if least_move.exceeds(step.abs() * 1.001) { 0 } else { idle_steps + 1 };
        least_move = least_move.min(step.abs());
    }
    Ok(None)
}

impl Preperiodic {
    /// `point` solves for `repetition` to within `tolerance`. The formula has so many `phases`.
    ///
    /// Two values of z count as the same if a move by the tolerance changes their difference by more than it is.
    pub(super) fn new(orbits: &BigOrbits, point: &Point, repetition: Repetition, tolerance: Wide, phases: u64) -> Self {
        let Repetition { preperiod, period } = repetition;
        let bits = bits_for(tolerance * tolerance) + 64;
        let beside = point.moved(WideComplex::from(tolerance) * Complex::new(0.8, 0.6), places_for(bits));
        let [own, other] = [point, &beside]
            .map(|point| orbits.of(point, bits).take((preperiod + period) as usize + 1).collect::<Vec<_>>());
        let repeats = |preperiod: u64, period: u64| {
            let gap =
                |orbit: &[BigComplex]| Some(orbit.get((preperiod + period) as usize)? - &orbit[preperiod as usize]);
            let gaps = gap(&own).zip(gap(&other));
            gaps.is_some_and(|(own, other)| !own.to_wide().abs().exceeds((&other - &own).to_wide().abs()))
        };
        let mut divisors = (1..period).filter(|&less| period.is_multiple_of(less) && less.is_multiple_of(phases));
        let period = divisors.find(|&less| repeats(preperiod, less)).unwrap_or(period);
        let preperiod = (0..preperiod).find(|&less| repeats(less, period)).unwrap_or(preperiod);
        let point = point.moved(WideComplex::ZERO, -tolerance.log10() as i64);
        Self { point, repetition: Repetition { preperiod, period } }
    }
}

/// What such a point is solved to, in a picture whose pixels are this far apart. That leaves room to zoom in on it.
pub(super) fn tolerance_for(spacing: Wide) -> Wide {
    (spacing * 1e-40).min(Wide::from(1e-60))
}
