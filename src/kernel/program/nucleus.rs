//! The nuclei of an analytic formula: the values of c for which the orbit of the start comes back to it.
//!
//! Near the start, a step is f(z₀) + a·(z − z₀)^d. With g = z(period) − z₀, and Λ the derivative of the steps between, the component
//! is about the main one of z^d + c, times 1/(g′·(a·Λ)^(1/(d − 1))).

use std::ops::RangeInclusive;

use super::compile::differences::Differences;
use super::reference::majorant::{Majorant, share};
use crate::formula::graph::{Evaluation, Node, Operation};
use crate::formula::program::{Ending, Program};
use crate::formula::{Bailout, Formula, Screen};
use crate::kernel::nucleus::{Divisors, Nucleus, Prospect, Region, bits_for, places_for};
use crate::number::{BigComplex, Complex, Matrix, Point, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::{Result, refuse};

pub(crate) struct ProgramNuclei {
    program: Program,
    /// By routine.
    routines: Vec<(Differences, Majorant)>,
}

/// An orbit in big numbers, with its derivative by c.
struct DerivedOrbit<'a> {
    nuclei: &'a ProgramNuclei,
    evaluations: Vec<Evaluation<BigComplex>>,
    /// The number of the next step.
    step: u64,
    start: BigComplex,
    z: BigComplex,
    start_by_c: WideComplex,
    by_c: WideComplex,
    /// That of the last step by z.
    slope: WideComplex,
}

impl<'a> DerivedOrbit<'a> {
    fn new(nuclei: &'a ProgramNuclei, c: &Point, bits: usize) -> Self {
        let point = BigComplex::from_point(c, bits);
        let evaluation = |(differences, _): &(Differences, Majorant)| {
            let slopes = differences.jacobian[0].iter().map(|slope| slope.plain);
            let wanted: Vec<_> = differences.kept.iter().copied().chain(slopes).collect();
            let mut evaluation = Evaluation::new(&differences.graph, &wanted, bits);
            evaluation.set_point(&point);
            evaluation
        };
        let zero = WideComplex::ZERO;
        let evaluations = nuclei.routines.iter().map(evaluation).collect();
        Self { nuclei, evaluations, step: 0, start: point.clone(), z: point, start_by_c: zero, by_c: zero, slope: zero }
    }

    /// Returns the routine that it has taken. `None` at a pole.
    fn advance(&mut self) -> Option<usize> {
        let routine = self.nuclei.program.routine_for(self.step);
        let differences = &self.nuclei.routines[routine].0;
        let evaluation = &mut self.evaluations[routine];
        evaluation.set_variables(std::slice::from_ref(&self.z));
        self.z = evaluation.get(differences.routine.next[0])?.clone();
        self.slope = evaluation.get(differences.jacobian[0][0].plain)?.to_wide();
        self.by_c = self.slope * self.by_c + evaluation.get(differences.jacobian[0][1].plain)?.to_wide();
        if self.step == 0 {
            self.start = self.z.clone();
            self.start_by_c = self.by_c;
        }
        self.step += 1;
        Some(routine)
    }

    fn value(&self, routine: usize, node: Node) -> WideComplex {
        self.evaluations[routine].get(node).map_or(WideComplex::ZERO, BigComplex::to_wide)
    }

    /// Whether a test has fired at the last step, which was of this `routine`.
    fn has_ended(&self, routine: usize) -> bool {
        let differences = &self.nuclei.routines[routine].0;
        let mut tests = differences.routine.tests.iter().zip(&differences.margins);
        tests.any(|(test, &margin)| (self.value(routine, margin).mantissa.re > 0.0) == (test.ending == Ending::Escapes))
    }

    /// z − z₀, and its derivative by c.
    fn gap(&self) -> (WideComplex, WideComplex) {
        ((&self.z - &self.start).to_wide(), self.by_c + self.start_by_c * -Wide::ONE)
    }
}

/// The orbit from its start through one period.
struct OnePeriod {
    gap: WideComplex,
    by_c: WideComplex,
    /// Λ.
    by_z: WideComplex,
    divisors: Divisors,
}

impl ProgramNuclei {
    pub fn new(formula: &Formula, bailout: &Bailout) -> Result<Self> {
        let mut program = formula.program(None, bailout, &Screen::default())?;
        let has_choices =
            program.graph.has(&program.steps[0].next, |operation| matches!(operation, Operation::Choose(_)));
        if !program.is_analytic || has_choices || program.variables() > 1 {
            let cause = match formula.typed() {
                Some(typed) if typed.has_previous => "prev",
                Some(_) => "conj, abs, re, im or modulus in a sum",
                None => "conditions, folds or more variables than z",
            };
            refuse!("minibrots are solved for at a critical point of z, which a formula with {cause} does not have");
        }
        // An orbit that stands still at a nucleus of period 1 has not ended for this purpose.
        program.steps.iter_mut().for_each(|step| step.tests.truncate(1));
        let routine = |routine| {
            let differences = Differences::new(&program, routine);
            let majorant = Majorant::new(&differences);
            (differences, majorant)
        };
        let nuclei = Self { routines: program.routines().map(routine).collect(), program };
        let nowhere_special = "0.8317,0.6143".parse()?;
        if nuclei.local_form(&nowhere_special).is_none() {
            let start =
                formula.typed().map_or("is none".into(), |typed| format!("{} is none; see --start", typed.start));
            refuse!("minibrots are solved for at a critical point, and the start {start}");
        }
        Ok(nuclei)
    }

    /// d and a, from two small steps off the start. `None` unless d is above 1.
    fn local_form(&self, c: &Point) -> Option<(f64, WideComplex)> {
        const BITS: usize = 2048;
        const NEARER: i64 = -24;
        let image = |size: Wide| {
            let mut orbit = DerivedOrbit::new(self, c, BITS);
            orbit.advance()?;
            orbit.z = &orbit.z + &BigComplex::from_wide(size.into(), BITS);
            orbit.advance().map(|_| orbit.z)
        };
        let at_the_start = image(Wide::ZERO)?;
        let change = |bits: i64| Some((&image(Wide::new(1.0, bits))? - &at_the_start).to_wide());
        let [near, far] = [change(NEARER)?, change(NEARER + 1)?];
        let degree = ((far.abs() / near.abs()).log2() * 1000.0).round() / 1000.0;
        (degree > 1.0 && degree.is_finite()).then(|| (degree, near / Wide::from_log2(degree * NEARER as f64)))
    }

    /// The region is followed as a disc: its linear part exactly, and a bound on the rest.
    pub fn prospect(&self, region: &Region, periods: RangeInclusive<u64>, control: &Control) -> Result<Prospect> {
        let phases = self.program.steps.len() as u64;
        let radius = region.radius;
        let mut orbit = DerivedOrbit::new(self, &region.center, bits_for(radius));
        let mut curved = Wide::ZERO;
        let mut of_the_start = Wide::ZERO;
        let mut saved: Option<(BigComplex, Wide)> = None;
        for n in 0..=*periods.end() {
            control.check()?;
            let spread = orbit.by_c.abs() * radius + curved;
            let lost = Prospect::Period { period: n.max(*periods.start()).next_multiple_of(phases), offset: None };
            let Some(routine) = orbit.advance() else { return Ok(lost) };
            let (differences, majorant) = &self.routines[routine];
            let values: Vec<_> = differences.kept.iter().map(|&node| orbit.value(routine, node)).collect();
            let reach = majorant.reach(&values, &[spread], radius);
            curved = orbit.slope.abs() * curved + reach.next[0].curved;
            if n == 0 {
                of_the_start = curved;
            }
            let (gap, by_c) = orbit.gap();
            let linear = by_c.abs() * radius;
            if n > 0
                && periods.contains(&n)
                && n.is_multiple_of(phases)
                && !gap.abs().exceeds(linear + curved + of_the_start)
            {
                let offset = linear.exceeds(curved).then(|| gap / by_c * -Wide::ONE);
                return Ok(Prospect::Period { period: n, offset });
            }
            let spread = orbit.by_c.abs() * radius + curved;
            if orbit.has_ended(routine) {
                let is_all_gone = orbit.z.to_wide().abs().exceeds(spread * 2.0);
                return Ok(if is_all_gone || n == *periods.end() { Prospect::Nothing } else { lost });
            }
            // A disc that has come back into itself has fallen into another cycle.
            let is_caught = |(z, earlier): &(BigComplex, Wide)| {
                !((&orbit.z - z).to_wide().abs() + spread).exceeds(*earlier * 1.000_001)
            };
            if n.is_multiple_of(phases) && n >= *periods.start() && saved.as_ref().is_some_and(is_caught) {
                break;
            }
            if n.is_multiple_of(phases) && (n / phases).is_power_of_two() && n >= *periods.start() {
                saved = Some((orbit.z.clone(), spread));
            }
        }
        Ok(Prospect::Nothing)
    }

    /// `None` if the orbit escapes.
    fn one_period(&self, c: &Point, period: u64, bits: usize, control: &Control) -> Result<Option<OnePeriod>> {
        let mut orbit = DerivedOrbit::new(self, c, bits);
        let mut by_z = WideComplex::ONE;
        let mut divisors = Divisors::default();
        for n in 0..=period {
            control.check()?;
            if orbit.advance().is_none_or(|routine| orbit.has_ended(routine)) {
                return Ok(None);
            }
            if n > 1 {
                by_z = by_z * orbit.slope;
            }
            if 0 < n && n < period && period.is_multiple_of(n) && n.is_multiple_of(self.program.steps.len() as u64) {
                let (gap, by_c) = orbit.gap();
                divisors.note(n, gap.abs(), by_c.abs());
            }
        }
        let (gap, by_c) = orbit.gap();
        Ok((!by_c.is_zero()).then_some(OnePeriod { gap, by_c, by_z, divisors }))
    }

    /// Newton's method from `start`, which is good to about `radius`. The result's period may divide `period`.
    pub fn converge(&self, start: &Point, mut period: u64, radius: Wide, control: &Control) -> Result<Option<Nucleus>> {
        const MOST_STEPS: usize = 200;
        /// A step of so many radii has left the region.
        const FURTHEST: f64 = 64.0;
        /// After a step under this share of the radius, the component's size can be trusted.
        const CLOSE: f64 = 1.0 / (1u128 << 60) as f64;
        /// After one under this share of that size, the nucleus has all the digits that it is given with.
        const SETTLED: f64 = 1.0 / (1u128 << 70) as f64;
        const DIGITS: i64 = 19;
        let mut c = start.clone();
        let mut bits = bits_for(radius * radius);
        for _ in 0..MOST_STEPS {
            let Some(one_period) = self.one_period(&c, period, bits, control)? else { break };
            let step = one_period.gap / one_period.by_c;
            if let Some(lower) = one_period.divisors.same_root(step.abs(), radius, bits) {
                period = lower;
                continue;
            }
            if step.abs().exceeds(radius * FURTHEST) || one_period.by_z.is_zero() {
                break;
            }
            let is_close = (radius * CLOSE).exceeds(step.abs());
            if let Some((degree, factor)) = is_close.then(|| self.local_form(&c)).flatten() {
                let spreading = factor * one_period.by_z;
                let root = 1.0 / (degree - 1.0);
                let turned = Complex::from_polar(1.0, -root * spreading.mantissa.arg());
                let scale =
                    WideComplex::from(Wide::from_log2(-root * spreading.abs().log2())) * turned / one_period.by_c;
                let narrowest = scale.abs().min(radius);
                if bits < bits_for(narrowest) {
                    bits = bits_for(narrowest) + 32;
                } else if (narrowest * SETTLED).exceeds(step.abs()) {
                    let is_minibrot =
                        self.is_minibrot(&c, (period, bits), (scale, degree), one_period.by_z, control)?;
                    let point = c.moved(WideComplex::ZERO, DIGITS - narrowest.log10() as i64);
                    return Ok(Some(Nucleus {
                        point,
                        period,
                        scale,
                        degree,
                        distortion: Matrix::IDENTITY,
                        is_minibrot,
                    }));
                }
            }
            c = c.moved(step * -Wide::ONE, places_for(bits));
        }
        Ok(None)
    }

    /// Λ is much the same across a minibrot. Across a bulb, it changes by about half of itself for each degree above 1.
    fn is_minibrot(
        &self,
        c: &Point,
        (period, bits): (u64, usize),
        (scale, degree): (WideComplex, f64),
        by_z: WideComplex,
        control: &Control,
    ) -> Result<bool> {
        /// The share of the component's size over which the change is measured.
        const STEP: f64 = 1.0 / 1024.0;
        const MOST_CHANGE: f64 = 0.25;
        let beside = self.one_period(&c.moved(scale * Wide::from(STEP), places_for(bits)), period, bits, control)?;
        let change = |other: OnePeriod| share((other.by_z + by_z * -Wide::ONE).abs(), by_z.abs()).to_f64() / STEP;
        Ok(beside.is_some_and(|other| change(other) / (degree - 1.0) < MOST_CHANGE))
    }
}
