//! A run of steps of the perturbed orbit as one polynomial, with a bound on its error.
//!
//! A step is δ → 2Zδ + δ² + ε. A run of steps becomes
//!
//! ```text
//! δ → A·δ·(1 + b₁t + b₂t² + …) + B·ε,    t = g·δ,    g = Σ |A(k)| / |2Z(k)|,
//! ```
//!
//! where A(k) is the product of 2Z over the run's first k steps. Each step is majorised by the Möbius map
//! |2Z|δ/(1 − δ/|2Z|), and those compose to |A|δ/(1 − gδ). So every |bₙ| ≤ 1, which keeps the coefficients in the
//! range of f64 at any depth, and dropping the terms from t^`DEGREE` on costs at most |t|^`DEGREE`/(1 − |t|) of |Aδ|.

use crate::kernel::lanes::stripe;
use crate::number::{Complex, Wide, WideComplex};

/// The polynomial's degree in δ.
pub(super) const DEGREE: usize = 6;

/// The coefficients of t, t², …
type Powers = [Complex; DEGREE];

#[derive(Clone, Copy)]
pub(super) struct Series {
    /// A.
    pub slope: WideComplex,
    /// B.
    pub drift: WideComplex,
    /// g.
    pub bend: Wide,
    /// b₁, b₂, …
    pub terms: [Complex; DEGREE - 1],
    /// The sum of the stripe terms of the reference.
    pub stripes: f64,
}

/// What else limits the use of a [`Series`]; needed only while longer runs are built from it.
#[derive(Clone, Copy)]
pub(super) struct Run {
    pub series: Series,
    /// Σ 1/|A(k)|: all the ε added along the run weigh no more than this many ε added to δ at its start.
    feed: Wide,
    /// max |A(k)| / (R − |Z(k)|): a δ well under its reciprocal cannot cross the bailout circle on the way.
    closeness: Wide,
}

/// How exact a skip has to be.
#[derive(Clone, Copy)]
pub(super) struct Tolerance {
    /// log₂ of the error allowed, relative to δ.
    pub error: f64,
    /// log₂ of the largest |t| allowed.
    pub bend: f64,
    /// log₂ of the largest |ε|.
    pub extent: f64,
}

/// The closeness of a step that is on or outside the circle.
const OUTSIDE: Wide = Wide { mantissa: 1.0, exponent: 1 << 40 };

impl Run {
    /// One step from a Z of any size, which is `gap` inside the bailout circle.
    pub fn step(z: WideComplex, gap: Wide) -> Self {
        let slope = z.doubled();
        let bend = Wide::ONE / slope.abs();
        let mut terms = [Complex::ZERO; DEGREE - 1];
        terms[0] = (z.mantissa / z.mantissa.norm()).conj();
        let closeness = if gap.mantissa > 0.0 { Wide::ONE / gap } else { OUTSIDE };
        let series = Series { slope, drift: WideComplex::ONE, bend, terms, stripes: stripe(z.mantissa) };
        Self { series, feed: bend, closeness }
    }

    /// A few dozen steps at most, none of them a landmark, so that f64 holds every product.
    #[inline(always)]
    pub fn plain(values: &[Complex], bailout: f64, with_stripes: bool) -> Self {
        let (mut growth, mut bend, mut feed, mut closeness) = (1.0, 0.0, 0.0, 0f64);
        for z in values {
            let size = z.norm_sqr().sqrt();
            closeness = closeness.max(growth / (bailout - size));
            bend += growth / (2.0 * size);
            growth *= 2.0 * size;
            feed += 1.0 / growth;
        }
        let (mut powers, mut drift) = ([Complex::ZERO; DEGREE], Complex::ZERO);
        powers[0] = (1.0 / bend).into();
        for z in values {
            let twice = z + z;
            drift = drift * twice + 1.0;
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
        let series = Series {
            slope: (powers[0] * bend).into(),
            drift: drift.into(),
            bend: bend.into(),
            terms: std::array::from_fn(|n| powers[n + 1] * reciprocal),
            stripes: if with_stripes { values.iter().map(|&z| stripe(z)).sum() } else { 0.0 },
        };
        Self { series, feed: feed.into(), closeness: closeness.into() }
    }

    /// This run, then `next`.
    pub fn then(&self, next: &Self) -> Self {
        let (first, second) = (&self.series, &next.series);
        let growth = first.slope.abs();
        let bend = first.bend + growth * second.bend;
        // In the joint t, the first run is q = t + b₁αt² + …, and the second turns it into q + b₁βq² + …, where
        // α + |β| = 1 are the two runs' shares of the bend.
        let (alpha, beta) = ((first.bend / bend).to_f64(), (first.slope * (second.bend / bend)).to_complex());
        let mut inner: Powers = [Complex::ONE; DEGREE];
        let mut scale = 1.0;
        for (inner, term) in inner[1..].iter_mut().zip(first.terms) {
            scale = negligible_to_zero((scale * alpha).into()).re;
            *inner = term * scale;
        }
        let (mut total, mut power, mut scale) = (inner, inner, Complex::ONE);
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
            drift: first.drift * second.slope + second.drift,
            bend,
            terms: std::array::from_fn(|n| total[n + 1]),
            stripes: first.stripes + second.stripes,
        };
        let later_is_closer = (later.exponent, later.mantissa) > (self.closeness.exponent, self.closeness.mantissa);
        Self {
            series,
            feed: self.feed + next.feed / growth,
            closeness: if later_is_closer { later } else { self.closeness },
        }
    }

    /// log₂ of the largest |δ| for which the series may stand for the run.
    pub fn reach(&self, tolerance: &Tolerance) -> f64 {
        let bend = self.series.bend.log2();
        let reach = (tolerance.bend - bend).min(-self.closeness.log2() - 1.0);
        // The dropped terms in δ·ε and ε² are at most 2g·feed·|ε| of the result.
        let fed = self.feed.log2() + tolerance.extent;
        if fed + bend + 1.0 <= tolerance.error && fed + 3.0 <= reach { reach } else { f64::NEG_INFINITY }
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
        let middle = Run::step(values[20].into(), 1.0.into());
        let run = Run::plain(&values[..20], 2.0, false).then(&middle).then(&Run::plain(&values[21..], 2.0, false));
        let Series { slope, bend, terms, .. } = run.series;
        for size in [0.01, 0.1, 0.3] {
            let t = Complex::from_polar(size, 1.0);
            let delta = t / bend.to_f64();
            let exact = values.iter().fold(delta, |delta, z| (2.0 * z + delta) * delta);
            let linear = slope.to_complex() * delta;
            let skipped = linear * (1.0 + terms.iter().rev().fold(Complex::ZERO, |sum, term| (sum + term) * t));
            assert!((skipped - exact).norm() <= linear.norm() * size.powi(DEGREE as i32) / (1.0 - size));
        }
    }
}
