//! The cycles that the orbit of zero crawls past, for z → K·z^degree + c.

use super::series::GateSeries;
use crate::formula::Step;
use crate::number::{BigComplex, Complex, Point};

/// The orbit of zero is followed for twice so many steps. A gate that it is through by then is too short to be worth jumping.
const STEPS: usize = 1024;
const MOST_PERIOD: usize = 64;
/// Beside a double root, each round of Newton's method gains one bit only.
const MOST_ROUNDS: usize = 100;
const BITS: usize = 192;

pub(super) struct Map<'a> {
    step: &'a Step,
    exact_c: &'a Point,
    c: Complex,
}

pub(super) struct GateCycle {
    pub points: Vec<Complex>,
    pub multiplier: Complex,
}

impl GateCycle {
    pub fn period(&self) -> usize {
        self.points.len()
    }

    pub fn is_nearly_neutral(&self) -> bool {
        (self.multiplier.norm() - 1.0).abs() < 0.02
    }
}

/// The later steps of the orbit of zero.
pub(super) struct Crawl<'a> {
    map: &'a Map<'a>,
    orbit: Vec<Complex>,
}

impl Crawl<'_> {
    /// One for each period at which Newton's method finds one, from the middle of the points that are that period apart.
    pub fn cycles(&self) -> impl Iterator<Item = GateCycle> {
        /// The orbit of a real c is real, and the cycle may not be.
        const OFF_THE_AXIS: Complex = Complex::new(0.0, 1e-6);
        (1..=MOST_PERIOD).filter_map(|period| {
            let points = self.orbit.iter().rev().step_by(period);
            self.map.solve(points.clone().sum::<Complex>() / points.len() as f64 + OFF_THE_AXIS, period)
        })
    }
}

impl<'a> Map<'a> {
    pub fn new(step: &'a Step, c: &'a Point) -> Self {
        Self { step, exact_c: c, c: c.to_complex() }
    }

    fn orbit(&self, start: Complex) -> impl Iterator<Item = Complex> {
        std::iter::successors(Some(start), |&z| Some(self.step.next(z, self.c)))
    }

    /// f′(z) = degree·f(z)/z.
    fn slope(&self, z: Complex) -> Complex {
        self.step.next(z, Complex::ZERO) / z * f64::from(self.step.degree)
    }

    /// `None` if the orbit of zero leaves the circle of this `radius`, or its neighbours spread or close in quickly.
    pub fn crawl(&'a self, radius: f64) -> Option<Crawl<'a>> {
        const SLOW: std::ops::Range<f64> = 1e-8..1e8;
        let within = self.orbit(Complex::ZERO).take(2 * STEPS).take_while(|z| z.norm_sqr() <= radius * radius);
        let orbit: Vec<_> = within.skip(STEPS).collect();
        let spread: f64 = orbit.iter().map(|z| self.step.steepest_slope(z.norm_sqr().sqrt())).product();
        (orbit.len() == STEPS && SLOW.contains(&spread)).then_some(Crawl { map: self, orbit })
    }

    pub fn cycle_through(&self, point: Complex, period: usize) -> GateCycle {
        let points: Vec<_> = self.orbit(point).take(period).collect();
        GateCycle { multiplier: points.iter().map(|&z| self.slope(z)).product(), points }
    }

    /// How far the orbit of the first point of `cycle` is from closing.
    fn gap(&self, cycle: &GateCycle) -> Complex {
        self.step.next(cycle.points[cycle.period() - 1], self.c) - cycle.points[0]
    }

    fn solve(&self, mut point: Complex, period: usize) -> Option<GateCycle> {
        for _ in 0..MOST_ROUNDS {
            let cycle = self.cycle_through(point, period);
            let gap = self.gap(&cycle);
            if gap.norm() <= self.rounding(period) {
                return Some(cycle);
            }
            point += gap / (1.0 - cycle.multiplier);
            if !point.is_finite() {
                break;
            }
        }
        None
    }

    /// What so many steps may be off by in f64.
    fn rounding(&self, steps: usize) -> f64 {
        4.0 * f64::EPSILON * f64::from(self.step.degree) * steps as f64
    }

    /// The point of `cycle` that is nearest to zero, and its multiplier, by Newton's method in big numbers.
    pub fn polished(&self, cycle: &GateCycle) -> (Complex, BigComplex) {
        /// The orbit closes to so many bits, which leaves 64 for λ − 1 beside a double root.
        const CLOSED: i64 = -140;
        let nearest = cycle.points.iter().copied().min_by(|a, b| a.norm().total_cmp(&b.norm())).unwrap_or_default();
        let factor = self.step.expression.exact_factor(BITS);
        let c = BigComplex::from_point(self.exact_c, BITS);
        let degree = BigComplex::whole(self.step.degree.into(), BITS);
        let one = BigComplex::whole(1, BITS);
        let mut point = BigComplex::from_wide(nearest.into(), BITS);
        let mut multiplier = one.clone();
        for _ in 0..MOST_ROUNDS {
            let mut z = point.clone();
            multiplier = one.clone();
            for _ in 0..cycle.period() {
                let lower_power = (1..self.step.degree).fold(factor.clone(), |power, _| &power * &z);
                multiplier = &(&multiplier * &lower_power) * &degree;
                z = &(&lower_power * &z) + &c;
            }
            let gap = &z - &point;
            let slope = &one - &multiplier;
            if gap.magnitude() < CLOSED || slope.is_zero() {
                break;
            }
            point = &point + &(&gap * &slope.recip());
        }
        (point.to_wide().to_complex(), multiplier)
    }

    /// One turn from the first point of `cycle`, as a series in the distance from that.
    pub fn turn(&self, cycle: &GateCycle) -> GateSeries {
        // f(z + w) − f(z) = f(z)·((1 + w/z)^degree − 1), where w/z = u·radius/z.
        let of_a_step = |&z: &Complex| {
            let radius = z.norm() / 2.0;
            let binomial = |term: &mut Complex, power: u32| {
                *term *= radius / z * f64::from(self.step.degree + 1 - power) / f64::from(power);
                Some(*term)
            };
            GateSeries::new(radius, (1..=self.step.degree).scan(self.step.next(z, Complex::ZERO), binomial))
        };
        let first = of_a_step(&cycle.points[0]);
        cycle.points[1..].iter().map(of_a_step).fold(first, |so_far, step| step.after(&so_far))
    }

    /// That of a disc around `point` which so many steps take into itself, if there is one.
    pub fn trap_radius(&self, point: Complex, period: usize) -> Option<f64> {
        let cycle = self.cycle_through(point, period);
        let moved = self.gap(&cycle).norm() + self.rounding(period);
        let series = self.turn(&cycle);
        let image = |share: f64| series.terms.iter().rev().fold(0.0, |sum, term| (sum + term.norm()) * share);
        let mut shares = (0..f64::MANTISSA_DIGITS as i32).map(|halvings| 0.5f64.powi(halvings));
        shares.find(|&share| moved + image(share) <= share * series.radius).map(|share| share * series.radius)
    }
}
