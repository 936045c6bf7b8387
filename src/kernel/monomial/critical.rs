//! The orbit of zero under a Julia constant, which tells what the slowest orbits of that set do.
//!
//! Beside a cusp or a neck of the Mandelbrot set, a Julia set has a *gate*: a narrow passage between two fixed points,
//! through which orbits crawl. Neighbouring orbits are squeezed together on the way in and spread again on the way
//! out, and a rounding error made in between is spread with them. Every gate catches the orbit of zero, so following
//! that one orbit shows how long the gates last and what they do to an error.

use super::gate::ParabolicGate;
use crate::formula::Monomial;
use crate::number::{Complex, Point};

/// What one step in f64 can be off by, with the rounding of c, for |z| ≤ 2.
const STEP_ERROR: f64 = 2.0 * f64::EPSILON;
/// What a jump can be off by beside that, for each unit of its distance from the centre of its gate.
const ROUNDINGS_A_JUMP: f64 = 4.0;
/// An orbit that is this uncertain can be followed no further.
const LOST: f64 = 1.0 / 16.0;
/// Before an orbit is lost its neighbours spread by under 10¹⁶, so only an attracting cycle squeezes them this much.
const ATTRACTED: f64 = 1e-40;
/// A short binary fraction, such as ¼ or −¾, is not beside a cusp or a neck but on it or well away. So its gates,
/// if it has any, open within this many steps.
const LONGEST_GATE_OF_A_SHORT_CONSTANT: u64 = 1 << 16;

/// The orbit of zero from one phase, or the orbits that it takes to a disc around the constant.
#[derive(Clone, Copy)]
pub(super) struct CriticalOrbit<'a> {
    pub formula: &'a Monomial,
    pub phase: usize,
    pub constant: &'a Point,
    /// That of the disc.
    pub radius: f64,
    /// The one that the samples jump through, if they do.
    pub gate: Option<&'a ParabolicGate>,
}

pub(super) struct CriticalFate {
    /// The step at which it had escaped, was caught by a cycle, or was lost. `None` if it creeps toward a parabolic
    /// point, circles a Siegel disc, or is in a gate that it was not followed through.
    pub end: Option<u64>,
    /// Whether it grew too uncertain to tell.
    pub is_lost: bool,
    /// Whether it was caught by a cycle.
    pub is_attracted: bool,
    /// Σ 1/|z′|: how far an error of one unit at every step moves a sample that follows this orbit. It counts only
    /// as far as the orbit is seen to come out of a squeeze, since a sample that does not is inside whatever the error.
    pub error_weight: f64,
}

impl<'a> CriticalOrbit<'a> {
    /// That of one constant, step by step.
    pub fn new(formula: &'a Monomial, phase: usize, constant: &'a Point) -> Self {
        Self { formula, phase, constant, radius: 0.0, gate: None }
    }

    /// Follows the orbit for up to `steps` steps in f64, with a bound on its distance from the true ones:
    /// E → slope(|z| + E)·E + `STEP_ERROR`. With a `bailout` radius, it is also lost where it lies across that circle.
    pub fn follow(self, steps: u64, bailout: Option<f64>) -> CriticalFate {
        let Self { formula, mut phase, constant, radius, gate } = self;
        let c = constant.to_complex();
        let escape_radius = formula.escape_radius(c).max(bailout.unwrap_or(0.0));
        let is_short = constant.is_short_binary_fraction();
        let mut z: Complex = c;
        let mut error = radius + STEP_ERROR;
        // |z′|, by z(1), and the sum of its reciprocals.
        let mut spread = 1.0;
        let mut weight = 1.0;
        // The steps are taken in windows of doubling length. The orbit has come out of a squeeze when |z′| passes
        // its peak of the window before.
        let mut peak = 0f64;
        let mut previous_peak = 0.0;
        let mut last_release = 0;
        let mut error_weight = 1.0;
        let mut window_end = 1;
        let mut step = 1;
        while step <= steps {
            let size = z.norm_sqr().sqrt();
            let is_lost = error > LOST * size.max(1.0) || bailout.is_some_and(|radius| (size - radius).abs() <= error);
            if size > escape_radius || is_lost {
                return CriticalFate { end: Some(step), is_lost, is_attracted: false, error_weight: weight };
            }
            if spread < ATTRACTED {
                return CriticalFate { end: Some(step), is_lost, is_attracted: true, error_weight };
            }
            if step >= window_end {
                window_end = 2 * step;
                let has_long_crept = last_release < step / 16;
                if is_short && step >= LONGEST_GATE_OF_A_SHORT_CONSTANT && has_long_crept {
                    break;
                }
                previous_peak = std::mem::take(&mut peak);
            }
            peak = peak.max(spread);
            if spread > previous_peak {
                last_release = step;
                error_weight = weight;
            }
            // What it takes z to, its slope, and its rounding beside that of a step.
            let (next, slope, rounding) =
                if let Some((gate, jump)) = gate.and_then(|gate| Some((gate, gate.sure_jump(z)?))) {
                    let (w, slope) = jump.series.at(z - gate.center);
                    step += jump.steps;
                    (gate.center + w, slope.norm(), ROUNDINGS_A_JUMP * w.norm())
                } else {
                    phase = formula.phase_after(phase);
                    let next = &formula.steps()[phase];
                    step += 1;
                    (next.next(z, c), next.steepest_slope(size + error), 1.0)
                };
            spread *= slope;
            weight += rounding / spread;
            error = slope * error + rounding * STEP_ERROR;
            z = next;
        }
        CriticalFate { end: None, is_lost: false, is_attracted: false, error_weight }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn follow(constant: &str) -> CriticalFate {
        let constant = &constant.parse().unwrap();
        CriticalOrbit::new(&Monomial::default(), 0, constant).follow(4_000_000, None)
    }

    /// At ε beyond the cusp the gate takes π/√ε steps, and its weight grows as ε^(−3/2).
    #[test]
    fn a_gate_has_its_known_length_and_weight() {
        for (constant, distance) in [("0.250001", 1e-6f64), ("0.2500000001", 1e-10), ("0.250000000001", 1e-12)] {
            let CriticalFate { end, error_weight, .. } = follow(constant);
            let length = std::f64::consts::PI / distance.sqrt();
            assert!((end.unwrap() as f64 / length - 1.0).abs() < 0.01, "{constant}");
            assert!((0.01..10.0).contains(&(error_weight * distance.powf(1.5))), "{constant}: {error_weight}");
        }
    }

    #[test]
    fn sets_without_a_gate_weigh_little() {
        for constant in ["0", "-1", "i", "-0.123,0.745", "0.25", "-0.75", "-1.75", "0.249999", "3,4"] {
            assert!(follow(constant).error_weight < 1e4, "{constant}");
        }
        assert_eq!(follow("0.25").end, None);
    }
}
