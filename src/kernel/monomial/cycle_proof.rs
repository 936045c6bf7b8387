//! A proof that one orbit never escapes, from its exact values.
//!
//! A small disc around one point of the orbit, the *anchor*, is followed along with it. If some steps later the disc lies
//! within itself, the orbit is caught there for ever, by a cycle of that period. A near return alone would not do: the orbit
//! of 0.25000001 seems to stand still for thousands of steps, and then escapes.

use super::exact_orbit::MonomialOrbit;
use super::linear::steepest_slope;
use crate::formula::{Monomial, Step};
use crate::number::{Complex, Wide, WideComplex};

/// The disc's radius over the anchor's size. The multiplier is good to about as much.
const RADIUS: f64 = 1.0 / (1 << 24) as f64;

/// The cycle that an orbit falls into.
#[derive(Clone, Copy)]
pub(crate) struct ProvedCycle {
    pub period: u64,
    /// The derivative of one turn. Where the formula has no complex derivative, only its size means anything.
    pub multiplier: WideComplex,
}

/// It is shown z(0), z(1), … in turn.
pub(crate) struct CycleProof<'a> {
    formula: &'a Monomial,
    bailout_radius: f64,
    /// Whether the orbit's numbers are so short that its steps are exact. It may then land on a cycle that repels.
    may_repeat_exactly: bool,
    step: u64,
    disc: Disc,
    /// The anchor is renewed once in each window of steps, and each window is twice as long as the last.
    window_end: u64,
    /// The least |z| in this window.
    least: Option<Wide>,
    /// A point of up to this size is the next anchor.
    wanted: Option<Wide>,
    /// An exact return that has been repeated at every turn since, with its point and its step.
    repeating: Option<(ProvedCycle, WideComplex, u64)>,
    caught: Option<ProvedCycle>,
}

#[derive(Clone, Copy)]
struct Disc {
    anchor: WideComplex,
    anchor_step: u64,
    /// The radius now, around the orbit's current point. `None` once it can prove nothing.
    radius: Option<Wide>,
    multiplier: WideComplex,
}

impl Disc {
    fn around(anchor: WideComplex, anchor_step: u64) -> Self {
        Self { anchor, anchor_step, radius: Some(anchor.abs() * RADIUS), multiplier: WideComplex::ONE }
    }
}

impl<'a> CycleProof<'a> {
    /// Steps that are enough for a cycle whose multiplier is not within a hundredth of the unit circle.
    pub const ENOUGH_STEPS: u64 = 8192;

    pub fn new(orbit: &MonomialOrbit<'a>) -> Self {
        Self {
            formula: orbit.formula,
            bailout_radius: orbit.bailout.radius,
            may_repeat_exactly: [orbit.point]
                .into_iter()
                .chain(orbit.julia)
                .all(|point| point.is_short_binary_fraction()),
            step: 0,
            disc: Disc::around(WideComplex::ZERO, 0),
            window_end: 2,
            least: None,
            wanted: None,
            repeating: None,
            caught: None,
        }
    }

    /// Whether more steps could change nothing.
    pub fn is_finished(&self) -> bool {
        self.caught.is_some()
    }

    /// What the steps so far have shown.
    pub fn cycle(&self) -> Option<ProvedCycle> {
        // An orbit that is only close to a repelling cycle leaves it about as fast as it came.
        let has_lasted = |&(_, _, since): &(ProvedCycle, WideComplex, u64)| self.step > 4 * since;
        self.caught.or(self.repeating.filter(has_lasted).map(|(cycle, ..)| cycle))
    }

    pub fn see(&mut self, z: WideComplex) {
        if self.is_finished() {
            return;
        }
        if self.step > 0 && self.formula.phase_of(self.step - self.disc.anchor_step) == 0 {
            self.compare_with_the_anchor(z);
        }
        if self.is_the_next_anchor(z.abs()) {
            self.disc = Disc::around(z, self.step);
        }
        let step = self.formula.step(self.step);
        // A difference E grows to at most slope(|z| + E)·E, and no point of the disc may be outside the circle.
        let is_within = |radius: &Wide| (z.abs() + *radius).to_f64() <= self.bailout_radius;
        self.disc.radius =
            self.disc.radius.filter(is_within).map(|radius| steepest_slope(step, z.abs() + radius) * radius);
        self.disc.multiplier = self.disc.multiplier * slope(step, z);
        self.step += 1;
    }

    fn compare_with_the_anchor(&mut self, z: WideComplex) {
        /// For the rounding of z, as a share of the disc.
        const MARGIN: f64 = 1e-7;
        let Disc { anchor, anchor_step, radius, multiplier } = self.disc;
        let cycle = ProvedCycle { period: self.step - anchor_step, multiplier };
        let gap = (z + anchor * -Wide::ONE).abs();
        let first_radius = anchor.abs() * RADIUS;
        match radius {
            Some(radius) if !(gap + radius).exceeds(first_radius * (1.0 - MARGIN)) => self.caught = Some(cycle),
            // Discs that overlap may hold one point of the cycle, and a later return would be a multiple of the period.
            Some(radius) if !gap.exceeds(first_radius + radius) => self.disc.radius = None,
            _ => {}
        }
        match self.repeating {
            Some((known, point, since)) if (self.step - since).is_multiple_of(known.period) && z != point => {
                self.repeating = None
            }
            None if self.may_repeat_exactly && z == anchor => self.repeating = Some((cycle, z, self.step)),
            _ => {}
        }
    }

    /// The anchor must be the point of the cycle that is nearest to zero, or its disc would be far too large for that one.
    fn is_the_next_anchor(&mut self, size: Wide) -> bool {
        let least = self.least.map_or(size, |least| least.min(size));
        self.least = Some(least);
        if self.step == self.window_end {
            self.window_end *= 2;
            self.wanted = Some(least * 2.0);
            self.least = None;
        }
        let is_wanted = self.wanted.take_if(|wanted| !size.exceeds(*wanted)).is_some();
        self.step == 0 || is_wanted || self.disc.anchor.abs().exceeds(size * 2.0)
    }
}

/// f′(z) = degree·f(z)/z, taken on the mantissa.
fn slope(step: &Step, z: WideComplex) -> WideComplex {
    if z.is_zero() {
        return z;
    }
    let of_mantissa = step.next(z.mantissa, Complex::ZERO) / z.mantissa * f64::from(step.degree);
    WideComplex::new(of_mantissa, z.exponent * i64::from(step.degree - 1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::Bailout;
    use crate::number::Point;

    fn cycle(formula: &str, point: &str, julia: Option<&str>) -> Option<(u64, Complex)> {
        let formula = Monomial::new(formula, 2).unwrap();
        let point: Point = point.parse().unwrap();
        let julia: Option<Point> = julia.map(|constant| constant.parse().unwrap());
        let orbit =
            MonomialOrbit::new(&formula, &point, julia.as_ref(), Bailout::usual(None), CycleProof::ENOUGH_STEPS)
                .unwrap();
        let mut proof = CycleProof::new(&orbit);
        orbit
            .values()
            .take(CycleProof::ENOUGH_STEPS as usize)
            .for_each(|([re, im], _)| proof.see(WideComplex::from_parts(re, im)));
        proof.cycle().map(|cycle| (cycle.period, cycle.multiplier.to_complex()))
    }

    /// In the cardioid λ = 1 − √(1 − 4c), and in the first bulb λ = 4(c + 1). The orbit of i lands on −1 + i, −i.
    #[test]
    fn known_cycles_have_their_periods_and_multipliers() {
        let in_the_cardioid = |re: f64, im: f64| 1.0 - (1.0 - 4.0 * Complex::new(re, im)).sqrt();
        for (point, julia, period, multiplier) in [
            ("0", None, 1, Complex::ZERO),
            ("-1", None, 2, Complex::ZERO),
            ("0.2", None, 1, in_the_cardioid(0.2, 0.0)),
            ("-0.73", None, 1, in_the_cardioid(-0.73, 0.0)),
            ("-0.12,0.63", None, 1, in_the_cardioid(-0.12, 0.63)),
            ("-1.2,0.1", None, 2, Complex::new(-0.8, 0.4)),
            ("-1.754877666246692760", None, 3, Complex::ZERO),
            ("i", None, 2, Complex::new(4.0, 4.0)),
            ("-2", None, 1, Complex::new(4.0, 0.0)),
            ("0.3,0.2", Some("0"), 1, Complex::ZERO),
            ("0.1", Some("-1"), 2, Complex::ZERO),
            ("0.5", Some("0.25"), 1, Complex::ONE),
        ] {
            let (found_period, found) = cycle("mandelbrot", point, julia).unwrap_or_else(|| panic!("none for {point}"));
            assert!(found_period == period && (found - multiplier).norm() < 1e-5, "{point}: {found_period}, {found}");
        }
        assert_eq!(cycle("z^2 + c; z^3 + c", "0.1", None).unwrap().0, 2);
    }

    #[test]
    fn a_gate_a_cusp_and_chaos_prove_nothing() {
        for point in ["0.25", "0.25000001", "0.25000000000000001", "-0.75,1e-9", "-1.9", "1e-5000,1"] {
            assert!(cycle("mandelbrot", point, None).is_none(), "{point}");
        }
    }
}
