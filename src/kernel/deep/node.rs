//! A node of the tree of skips, packed into two cache lines: a long orbit has one for every 16 steps.

use num_complex::Complex32;

use super::series::{DEGREE, Series};
use crate::number::{Complex, Wide, WideComplex};

/// What to do with a difference that is too large for a node's series.
#[derive(Clone, Copy)]
pub(super) enum Inside {
    /// The next node, then the one that is `second` nodes after this. They have so many `steps` together.
    Halves { second: u32, steps: usize },
    /// Take these steps in f64. A δ up to 2^`calm` needs no test on the way.
    Steps { start: usize, len: u8, calm: f32 },
    /// Take this step with the wide exponent.
    Landmark { index: usize },
}

#[derive(Clone, Copy)]
pub(super) struct Node {
    /// log₂ of the largest |δ| that the series is good for.
    pub reach: f32,
    /// log₂ of the least |Z| of its steps, or a little less.
    pub least_size: f32,
    pub inside: Inside,
    slope: Complex,
    drift: Complex,
    /// Any number near g will do as the unit of t, so the terms are scaled to this one.
    bend: f32,
    /// Those of the slope, the drift and the bend.
    exponents: [i32; 3],
    first_term: Complex,
    later_terms: [Complex32; DEGREE - 2],
    stripes: f64,
}

const _: () = assert!(size_of::<Node>() <= 128);

/// In place of the exponents of a series that are beyond 32 bits.
const UNPACKABLE: [i32; 3] = [i32::MIN; 3];

impl Node {
    pub const EMPTY: Self = Self {
        reach: f32::NEG_INFINITY,
        least_size: 0.0,
        inside: Inside::Landmark { index: 0 },
        slope: Complex::ZERO,
        drift: Complex::ZERO,
        bend: 0.0,
        exponents: UNPACKABLE,
        first_term: Complex::ZERO,
        later_terms: [Complex32::ZERO; DEGREE - 2],
        stripes: 0.0,
    };

    pub fn new(series: &Series, reach: f64, inside: Inside, least_size: f32) -> Self {
        let Series { slope, drift, bend, mut terms, stripes } = *series;
        // The exponent of a zero says nothing.
        let drift_exponent = if drift.mantissa == Complex::ZERO { -slope.exponent } else { drift.exponent };
        let (Ok(slope_exponent), Ok(drift_exponent), Ok(bend_exponent)) =
            (slope.exponent.try_into(), drift_exponent.try_into(), bend.exponent.try_into())
        else {
            return Self { least_size, inside, ..Self::EMPTY };
        };
        let rounded_bend = bend.mantissa as f32;
        let ratio = bend.mantissa / f64::from(rounded_bend);
        let mut scale = 1.0;
        for term in &mut terms {
            scale *= ratio;
            *term *= scale;
        }
        Self {
            reach: (reach as f32).next_down(),
            least_size,
            inside,
            slope: slope.mantissa,
            drift: drift.mantissa,
            bend: rounded_bend,
            exponents: [slope_exponent, drift_exponent, bend_exponent],
            first_term: terms[0],
            later_terms: std::array::from_fn(|n| Complex32::new(terms[n + 1].re as f32, terms[n + 1].im as f32)),
            stripes,
        }
    }

    /// `None` for a run that squeezes or spreads beyond all use.
    #[inline(always)]
    pub fn series(&self) -> Option<Series> {
        if self.exponents == UNPACKABLE {
            return None;
        }
        let [slope_exponent, drift_exponent, bend_exponent] = self.exponents;
        let mut terms = [self.first_term; DEGREE - 1];
        for (term, packed) in terms[1..].iter_mut().zip(self.later_terms) {
            *term = Complex::new(packed.re.into(), packed.im.into());
        }
        Some(Series {
            slope: WideComplex { mantissa: self.slope, exponent: slope_exponent.into() },
            drift: WideComplex { mantissa: self.drift, exponent: drift_exponent.into() },
            bend: Wide { mantissa: self.bend.into(), exponent: bend_exponent.into() },
            terms,
            stripes: self.stripes,
        })
    }

    pub fn steps(&self) -> usize {
        match self.inside {
            Inside::Halves { steps, .. } => steps,
            Inside::Steps { len, .. } => len as usize,
            Inside::Landmark { .. } => 1,
        }
    }
}
