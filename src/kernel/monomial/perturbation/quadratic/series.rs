//! A run of steps of the perturbed orbit as one polynomial, with a bound on its error.
//!
//! A step is δ → 2Zδ + δ² + ε. A run of steps becomes
//!
//! ```text
//! δ → A·v·(1 + b₁t + b₂t² + …),    v = δ + κ·ε,    t = g·v,    κ = Σ 1/A(k+1),    g = Σ |A(k)| / |2Z(k)|,
//! ```
//!
//! where A(k) is the product of 2Z over the run's first k steps. Adding κε at the start stands for adding ε at every
//! step, and leaves steps v → 2Zv + v². No coefficient of such a step is larger than the same one of the series of
//! |2Z|v/(1 − v/|2Z|), and maps of that form compose to |A|v/(1 − gv).
//! So every |bₙ| ≤ 1, which keeps the coefficients in the range of f64 at any depth, and
//! dropping the terms from t^`DEGREE` on costs at most |t|^`DEGREE`/(1 − |t|) of |Av|.
//!
//! Degrees 5 and 8 were measured, and neither is faster than 6.

use crate::number::{Complex, Wide, WideComplex};

/// The polynomial's degree in δ.
pub(super) const DEGREE: usize = 6;

/// The coefficients of t, t², …
type Powers = [Complex; DEGREE];

#[derive(Clone, Copy)]
pub(super) struct Series {
    /// A.
    pub slope: WideComplex,
    /// κ.
    pub epsilon_factor: WideComplex,
    /// g.
    pub nonlinearity: Wide,
    /// b₁, b₂, …
    pub terms: [Complex; DEGREE - 1],
}

/// What else limits the use of a [`Series`]; needed only while longer runs are built from it.
#[derive(Clone, Copy)]
pub(crate) struct SeriesRun {
    pub(super) series: Series,
    /// Σ 1/|A(k)|: all the ε added along the run weigh no more than this many ε added to δ at its start.
    epsilon_weight: Wide,
    /// Σ T(k)/|Z(k)|, where T(k)·|ε| bounds the part of κε that step k sees too early. Adding κε at the start is off
    /// by at most this times |ε|, relative to the result.
    epsilon_error: Wide,
    /// max |A(k)| / (R − |Z(k)|): a δ well under its reciprocal cannot cross the bailout circle on the way.
    closeness: Wide,
}

/// How exact a skip has to be.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    /// log₂ of the error allowed, relative to δ.
    pub error: f64,
    /// log₂ of the largest |t| allowed.
    pub argument: f64,
    /// log₂ of the largest |ε|.
    pub extent: f64,
}

/// The closeness of a step that is on or outside the circle.
const OUTSIDE: Wide = Wide { mantissa: 1.0, exponent: 1 << 40 };

impl SeriesRun {
    /// One step from a Z of any size, which is `gap` inside the bailout circle.
    pub fn step(z: WideComplex, gap: Wide) -> Self {
        let slope = z.doubled();
        let nonlinearity = Wide::ONE / slope.abs();
        let mut terms = [Complex::ZERO; DEGREE - 1];
        terms[0] = (z.mantissa / z.mantissa.norm()).conj();
        let closeness = if gap.mantissa > 0.0 { Wide::ONE / gap } else { OUTSIDE };
        let series = Series { slope, epsilon_factor: WideComplex::ONE / slope, nonlinearity, terms };
        Self { series, epsilon_weight: nonlinearity, epsilon_error: nonlinearity * nonlinearity * 2.0, closeness }
    }

    /// A few dozen steps at most, none of them a wide step, so that f64 holds every product.
    #[inline(always)]
    pub fn plain(values: &[Complex], bailout_radius: f64) -> Self {
        let mut growth = 1.0;
        let mut nonlinearity = 0.0;
        let mut epsilon_weight = 0.0;
        let mut epsilon_error = 0.0;
        let mut closeness = 0f64;
        for z in values {
            let size = z.norm_sqr().sqrt();
            closeness = closeness.max(growth / (bailout_radius - size));
            nonlinearity += growth / (2.0 * size);
            growth *= 2.0 * size;
            epsilon_weight += 1.0 / growth;
            epsilon_error += 2.0 * nonlinearity / growth;
        }
        let mut powers = [Complex::ZERO; DEGREE];
        let mut epsilon_factor = Complex::ZERO;
        powers[0] = (1.0 / nonlinearity).into();
        for z in values {
            let twice = z + z;
            epsilon_factor = epsilon_factor * twice + 1.0;
            for n in (0..DEGREE).rev() {
                let mut next = powers[n] * twice;
                for low in 0..n / 2 {
                    next += (powers[low] + powers[low]) * powers[n - 1 - low];
                }
                if n % 2 == 1 {
                    next += powers[n / 2] * powers[n / 2];
                }
                powers[n] = next;
            }
        }
        let reciprocal = (WideComplex::ONE / powers[0]).to_complex();
        let slope = WideComplex::from(powers[0] * nonlinearity);
        let series = Series {
            slope,
            epsilon_factor: WideComplex::from(epsilon_factor) / slope,
            nonlinearity: nonlinearity.into(),
            terms: std::array::from_fn(|n| powers[n + 1] * reciprocal),
        };
        Self {
            series,
            epsilon_weight: epsilon_weight.into(),
            epsilon_error: epsilon_error.into(),
            closeness: closeness.into(),
        }
    }

    /// This run, then `next`.
    pub fn then(&self, next: &Self) -> Self {
        let first = &self.series;
        let second = &next.series;
        let growth = first.slope.abs();
        let nonlinearity = first.nonlinearity + growth * second.nonlinearity;
        // In the joint t, the first run is q = t + b₁αt² + …, and the second turns it into q + b₁βq² + …, where
        // α + |β| = 1 are the two runs' shares of the nonlinearity.
        let alpha = (first.nonlinearity / nonlinearity).to_f64();
        let beta = (first.slope * (second.nonlinearity / nonlinearity)).to_complex();
        let mut inner: Powers = [Complex::ONE; DEGREE];
        let mut scale = 1.0;
        for (inner, term) in inner[1..].iter_mut().zip(first.terms) {
            scale = negligible_to_zero((scale * alpha).into()).re;
            *inner = term * scale;
        }
        let mut total = inner;
        let mut power = inner;
        let mut scale = Complex::ONE;
        for k in 1..DEGREE {
            // `power` becomes q^(k+1), whose lowest term is at index k.
            scale = negligible_to_zero(scale * beta);
            let factor = second.terms[k - 1] * scale;
            for n in (k..DEGREE).rev() {
                power[n] = (k - 1..n).map(|low| power[low] * inner[n - 1 - low]).sum();
                total[n] += factor * power[n];
            }
        }
        let later = growth * next.closeness;
        let series = Series {
            slope: first.slope * second.slope,
            epsilon_factor: first.epsilon_factor + second.epsilon_factor / first.slope,
            nonlinearity,
            terms: std::array::from_fn(|n| total[n + 1]),
        };
        let later_is_closer = (later.exponent, later.mantissa) > (self.closeness.exponent, self.closeness.mantissa);
        Self {
            series,
            epsilon_weight: self.epsilon_weight + next.epsilon_weight / growth,
            epsilon_error: self.epsilon_error
                + next.epsilon_error
                + first.nonlinearity * next.epsilon_weight / growth * 2.0,
            closeness: if later_is_closer { later } else { self.closeness },
        }
    }

    /// log₂ of the largest |δ| for which the series may stand for the run.
    pub(super) fn reach(&self, tolerance: &Tolerance) -> f64 {
        let exact_enough = self.epsilon_error.log2() + tolerance.extent <= tolerance.error;
        if exact_enough { self.reach_within(tolerance.argument, tolerance.extent) } else { f64::NEG_INFINITY }
    }

    /// log₂ of the largest |δ| that can neither escape nor come near zero on the run. With |t| up to 9/32, every
    /// |δ(k)|/|Z(k)| is at most 2|t|/(1 − |t|), which is under 4/5.
    pub(super) fn untested_reach(&self, tolerance: &Tolerance) -> f64 {
        let has_shortcuts = tolerance.argument.is_finite();
        if has_shortcuts { self.reach_within(-2.0, tolerance.extent) } else { f64::NEG_INFINITY }
    }

    /// log₂ of the largest |δ| that stays inside the bailout circle and keeps |t| to about 2^`argument`, with any ε up to
    /// 2^`extent`.
    fn reach_within(&self, argument: f64, extent: f64) -> f64 {
        let reach = (argument - self.series.nonlinearity.log2()).min(-self.closeness.log2() - 1.0);
        // Then |v| is at most an eighth above the reach.
        if self.epsilon_weight.log2() + extent + 3.0 <= reach { reach } else { f64::NEG_INFINITY }
    }
}

/// Keeps subnormal numbers, which are slow on many processors, out of the products.
fn negligible_to_zero(value: Complex) -> Complex {
    if value.l1_norm() < 1e-30 { Complex::ZERO } else { value }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_joined_series_stays_within_its_bound() {
        let c = Complex::new(-0.7436, 0.1318);
        let values: Vec<_> = std::iter::successors(Some(c), |z| Some(z * z + c)).take(41).collect();
        let middle = SeriesRun::step(values[20].into(), 1.0.into());
        let run = SeriesRun::plain(&values[..20], 2.0).then(&middle).then(&SeriesRun::plain(&values[21..], 2.0));
        let Series { slope, epsilon_factor, nonlinearity, terms } = run.series;
        let nonlinearity = nonlinearity.to_f64();
        let epsilon_weight = run.epsilon_weight.to_f64();
        for (size, share) in [(0.01, 0.0), (0.1, 0.0), (0.3, 0.0), (0.001, 0.1), (0.03, 0.001)] {
            let delta = Complex::from_polar(size / nonlinearity, 1.0);
            let epsilon = Complex::from_polar(share * delta.norm() / epsilon_weight, 2.0);
            let exact = values.iter().fold(delta, |delta, z| (2.0 * z + delta) * delta + epsilon);
            let v = delta + epsilon_factor.to_complex() * epsilon;
            let linear = slope.to_complex() * v;
            let t = v * nonlinearity;
            let skipped = linear * (1.0 + terms.iter().rev().fold(Complex::ZERO, |sum, term| (sum + term) * t));
            let bound = t.norm().powi(DEGREE as i32) / (1.0 - t.norm()) + run.epsilon_error.to_f64() * epsilon.norm();
            assert!((skipped - exact).norm() <= linear.norm() * bound, "{size} {share}");
        }
    }
}
