//! The nuclei of any formula, with real 2×2 matrices for derivatives.
//!
//! With J the derivative of z(period) by c and Λ that by z(1), one period takes a z near zero to Λ·f(z) + J·ε. Scaling z
//! turns that into the whole set's own map, and ε into its c. So for f of degree d, the component's size is
//!
//! ```text
//! 1 / (√|det J| · (gain·√|det Λ|)^(1/(d − 1)))
//! ```
//!
//! and J⁻¹Λ is how it is distorted. In a hybrid, f is the first step. The method is Claude Heiland-Allen's.

use std::ops::RangeInclusive;

use super::{Divisors, Nucleus, Prospect, Region, bits_for, places_for};
use crate::formula::Monomial;
use crate::kernel::bignum::fixed::FixedOrbit;
use crate::kernel::monomial::linear::{Linearized, steepest_slope};
use crate::number::{Complex, Matrix, Point, Wide, WideComplex, WideMatrix};
use crate::system::control::Control;
use crate::system::error::Result;

const STEPS_A_CHECK: u64 = 1024;

/// The furthest that `axes` take a corner of the square with corners ±1 ± i.
fn furthest_corner(axes: WideMatrix) -> Wide {
    let Matrix { right, up } = axes.mantissa;
    Wide::new((right + up).norm_sqr().max((right - up).norm_sqr()).sqrt(), axes.exponent)
}

/// Over the region, z = Z + J·t + (at most E), for t in that square. With l the most that |J·t| is, the bound is
///
/// ```text
/// E → slope(|Z| + l + E)·E + (d − 1)/2·slope(|Z| + l)·l²/(|Z| + l)
/// ```
///
/// That leaves out what a fold across the region does to its far side. A nucleus there is found from a smaller region.
pub(super) fn prospect(
    formula: &Monomial,
    region: &Region,
    periods: RangeInclusive<u64>,
    control: &Control,
) -> Result<Prospect> {
    let escape_radius = Wide::from(formula.escape_radius(region.center.to_complex()));
    let bits = bits_for(region.radius);
    let mut orbit = FixedOrbit::of(formula, 0, &region.center, None, bits);
    let mut z = WideComplex::ZERO;
    let mut axes = WideMatrix::ZERO;
    let mut error = Wide::ZERO;
    let mut contraction = Wide::ONE;
    for period in 1..=*periods.end() {
        let linear = furthest_corner(axes);
        let reach = z.abs() + linear;
        let (step, folded) = orbit.step(bits_for(linear.min(Wide::ONE).max(region.radius)).min(bits));
        if reach != Wide::ZERO {
            let curved = steepest_slope(step, reach) * linear * linear / reach * (f64::from(step.degree - 1) / 2.0);
            let slope = steepest_slope(step, reach + error);
            error = slope * error + curved;
            contraction = contraction * slope;
        }
        axes = Linearized::new(step, z, folded).slope * axes + region.axes;
        z = orbit.value();
        let linear = furthest_corner(axes);
        let spread = linear + error;
        if z.abs().exceeds(spread + escape_radius) {
            break;
        }
        // Only a whole number of turns closes a cycle.
        let is_wanted = periods.contains(&period) && formula.phase_of(period) == 0;
        if is_wanted && !z.abs().exceeds(spread) && may_be_zero(z, axes, error) {
            let to_zero = axes.inverse().filter(|_| linear.exceeds(error)).map(|inverse| inverse * z);
            return Ok(Prospect::Period { period, offset: to_zero.map(|t| region.axes * t * -Wide::ONE) });
        }
        if z.abs().max(spread).exceeds(escape_radius * 8.0) {
            return Ok(Prospect::Period { period: period.max(*periods.start()), offset: None });
        }
        // A region that has never come near zero and keeps contracting is inside a component, away from its nucleus.
        // One step of a high power contracts by a lot, so it must have gone on for a while too.
        let is_caught = contraction.exponent < 2 * region.radius.exponent.min(0) - 128;
        if *periods.start() == 1 && is_caught && period > STEPS_A_CHECK {
            break;
        }
        if period % STEPS_A_CHECK == 0 {
            control.check()?;
        }
    }
    Ok(Prospect::Nothing)
}

/// Whether zero is within `error` of the parallelogram with these `axes` around `z`, by each pair of its sides.
fn may_be_zero(z: WideComplex, axes: WideMatrix, error: Wide) -> bool {
    let Some(inverse) = axes.inverse() else { return true };
    let t = inverse * z;
    let Matrix { right, up } = inverse.mantissa;
    let is_between = |part: Wide, row: f64| !part.abs().exceeds(Wide::ONE + error * Wide::new(row, inverse.exponent));
    is_between(t.re(), right.re.hypot(up.re)) && is_between(t.im(), right.im.hypot(up.im))
}

/// One turn of the critical orbit.
struct Turn {
    z: WideComplex,
    /// J.
    by_c: WideMatrix,
    /// Λ.
    by_z: WideMatrix,
    period: u64,
    divisors: Divisors,
}

impl Turn {
    /// `None` if the orbit escapes.
    fn of(formula: &Monomial, c: &Point, period: u64, bits: usize, control: &Control) -> Result<Option<Self>> {
        let ceiling = Wide::from(16.0 * formula.escape_radius(c.to_complex()));
        let mut orbit = FixedOrbit::of(formula, 0, c, None, bits);
        orbit.step(bits);
        let identity = WideMatrix::IDENTITY;
        let mut turn = Self { z: orbit.value(), by_c: identity, by_z: identity, period, divisors: Divisors::default() };
        for n in 1..period {
            if turn.z.abs().exceeds(ceiling) {
                return Ok(None);
            }
            if period.is_multiple_of(n) && formula.phase_of(n) == 0 {
                turn.divisors.note(n, turn.z.abs(), turn.by_c.norm());
            }
            let (step, folded) = orbit.step(bits);
            let slope = Linearized::new(step, turn.z, folded).slope;
            turn.by_c = slope * turn.by_c + identity;
            turn.by_z = slope * turn.by_z;
            turn.z = orbit.value();
            if n % STEPS_A_CHECK == 0 {
                control.check()?;
            }
        }
        Ok(Some(turn))
    }

    /// The component's size, turned as it is if the formula has a complex derivative.
    fn scale(&self, formula: &Monomial) -> WideComplex {
        let first = formula.step(0);
        let root = 1.0 / f64::from(first.degree - 1);
        // A product with a conjugate can flatten the plane.
        let spreading = if self.by_z.inverse().is_some() { self.by_z.mean_scale() } else { self.by_z.norm() };
        let size = Wide::from_log2(-self.by_c.mean_scale().log2() - root * (spreading * first.gain).log2());
        let turn_of_f = first.next(Complex::ONE, Complex::ZERO);
        let angle = self.by_c.mantissa.right.arg() + root * (self.by_z.mantissa.right * turn_of_f).arg();
        WideComplex::from(size) * Complex::from_polar(1.0, -angle)
    }

    fn distortion(&self) -> Matrix {
        let distortion = self.by_c.inverse().map(|inverse| inverse * self.by_z).filter(|both| both.inverse().is_some());
        let matrix = distortion.unwrap_or(WideMatrix::IDENTITY).mantissa;
        matrix.then(|column| column / matrix.determinant().abs().sqrt())
    }
}

pub(super) fn converge(
    formula: &Monomial,
    start: &Point,
    mut period: u64,
    radius: Wide,
    control: &Control,
) -> Result<Option<Nucleus>> {
    /// Across a fold the method may go to and fro for ever. It gives up after so many steps with no shorter move.
    const MOST_IDLE_STEPS: usize = 8;
    let mut c = start.clone();
    let mut bits = bits_for(radius * radius).next_multiple_of(64);
    let mut least_move = radius * 64.0;
    let mut idle_steps = 0;
    while idle_steps < MOST_IDLE_STEPS {
        let Some(turn) = Turn::of(formula, &c, period, bits, control)? else { break };
        let Some(inverse) = turn.by_c.inverse() else { break };
        let step = inverse * turn.z;
        let last_move = step.abs();
        if let Some(lower) = turn.divisors.same_root(last_move, radius, bits) {
            period = lower;
            continue;
        }
        if turn.by_z == WideMatrix::ZERO {
            break;
        }
        let scale = turn.scale(formula);
        let distortion = turn.distortion();
        let narrowest = (scale.abs() / distortion.norm()).min(radius);
        if last_move.exceeds(radius * 64.0) {
            break;
        }
        idle_steps += 1;
        if least_move.exceeds(last_move * 1.01) {
            least_move = last_move;
            idle_steps = 0;
        }
        if bits < bits_for(narrowest) {
            bits = (bits_for(narrowest) + 32).next_multiple_of(64);
            least_move = radius;
        } else if (narrowest * 2f64.powi(-70)).exceeds(last_move) {
            let point = c.moved(WideComplex::ZERO, 19 - narrowest.log10() as i64);
            let (c, turn) = on_the_larger_side(formula, c, turn, bits, control)?;
            let is_minibrot = is_minibrot(formula, &c, period, bits, &turn, control)?;
            let scale = turn.scale(formula);
            return Ok(Some(Nucleus {
                point,
                period,
                scale,
                degree: formula.step(0).degree.into(),
                distortion: turn.distortion(),
                is_minibrot,
            }));
        }
        let done = (radius.log2() - last_move.log2()) / (radius.log2() - narrowest.log2() + 70.0);
        control.progress("Newton's method", done)?;
        c = c.moved(step * -Wide::ONE, places_for(bits));
    }
    Ok(None)
}

/// A nucleus may lie on a fold, as all on the ship's needle do, and its component then has another shape on either side.
/// Returns a point just beside it on the side where the component is larger, and the turn from there.
fn on_the_larger_side(
    formula: &Monomial,
    c: Point,
    turn: Turn,
    bits: usize,
    control: &Control,
) -> Result<(Point, Turn)> {
    /// As a share of the component's narrowest extent: off both axes, and clear of the nucleus's own error.
    const BESIDE: Complex = Complex::new(1e-9, 3e-9);
    let period = turn.period;
    let narrowest = WideComplex::from(turn.scale(formula).abs() / turn.distortion().norm());
    let mut sides = vec![];
    for offset in [BESIDE, -BESIDE].into_iter().filter(|_| formula.has_folds()) {
        let beside = c.moved(narrowest * offset, places_for(bits));
        sides.extend(Turn::of(formula, &beside, period, bits, control)?.map(|turn| (beside, turn)));
    }
    let size = |(_, turn): &(Point, Turn)| turn.scale(formula).abs().log2();
    Ok(sides.into_iter().max_by(|a, b| size(a).total_cmp(&size(b))).unwrap_or((c, turn)))
}

/// A minibrot is small beside all that shapes it, so Λ is much the same across it. Across a bulb, Λ changes by about
/// half of itself for each degree above 1.
fn is_minibrot(
    formula: &Monomial,
    c: &Point,
    period: u64,
    bits: usize,
    turn: &Turn,
    control: &Control,
) -> Result<bool> {
    /// The share of the component's size over which the change is measured.
    const STEP: f64 = 1.0 / 1024.0;
    const MOST_CHANGE: f64 = 0.25;
    let size = turn.scale(formula).abs();
    let mut change = 0.0;
    for axis in [turn.distortion().right, turn.distortion().up] {
        let beside = c.moved(WideComplex::from(size * STEP) * axis, places_for(bits));
        let Some(other) = Turn::of(formula, &beside, period, bits, control)? else { return Ok(false) };
        change = f64::hypot(change, ((other.by_z.norm() / turn.by_z.norm()).to_f64() - 1.0) / STEP);
    }
    Ok(change / f64::from(formula.step(0).degree - 1) < MOST_CHANGE)
}
