//! A [`Series`] in few bytes: a long orbit has one for every 16 steps.

use num_complex::Complex32;

use super::series::{DEGREE, Series};
use crate::number::{Complex, Wide, WideComplex};

#[derive(Clone, Copy, Default)]
pub(crate) struct PackedSeries {
    slope: Complex,
    epsilon_factor: Complex,
    /// Any number near g will do as the unit of t, so the terms are scaled to this one.
    nonlinearity: f32,
    slope_exponent: i32,
    epsilon_factor_exponent: i32,
    nonlinearity_exponent: i32,
    first_term: Complex,
    later_terms: [Complex32; DEGREE - 2],
}

impl PackedSeries {
    /// `None` for a run that squeezes or spreads beyond all use, so that an exponent is beyond 32 bits.
    pub(super) fn new(series: &Series) -> Option<Self> {
        let Series { slope, epsilon_factor, nonlinearity, mut terms } = *series;
        // The exponent of a zero says nothing.
        let epsilon_factor_exponent = if epsilon_factor.is_zero() { -slope.exponent } else { epsilon_factor.exponent };
        let rounded = nonlinearity.mantissa as f32;
        let ratio = nonlinearity.mantissa / f64::from(rounded);
        let mut scale = 1.0;
        for term in &mut terms {
            scale *= ratio;
            *term *= scale;
        }
        Some(Self {
            slope: slope.mantissa,
            epsilon_factor: epsilon_factor.mantissa,
            nonlinearity: rounded,
            slope_exponent: slope.exponent.try_into().ok()?,
            epsilon_factor_exponent: epsilon_factor_exponent.try_into().ok()?,
            nonlinearity_exponent: nonlinearity.exponent.try_into().ok()?,
            first_term: terms[0],
            later_terms: std::array::from_fn(|n| Complex32::new(terms[n + 1].re as f32, terms[n + 1].im as f32)),
        })
    }

    /// Whether it stands in for a series that could not be packed.
    pub(super) fn is_missing(&self) -> bool {
        self.nonlinearity == 0.0
    }

    #[inline(always)]
    pub(super) fn unpacked(&self) -> Series {
        let mut terms = [self.first_term; DEGREE - 1];
        for (index, packed) in self.later_terms.iter().enumerate() {
            terms[index + 1] = Complex::new(packed.re.into(), packed.im.into());
        }
        Series {
            slope: WideComplex { mantissa: self.slope, exponent: self.slope_exponent.into() },
            epsilon_factor: WideComplex {
                mantissa: self.epsilon_factor,
                exponent: self.epsilon_factor_exponent.into(),
            },
            nonlinearity: Wide { mantissa: self.nonlinearity.into(), exponent: self.nonlinearity_exponent.into() },
            terms,
        }
    }
}
