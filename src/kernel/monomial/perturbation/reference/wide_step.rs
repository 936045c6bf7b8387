//! The steps of a reference that f64 is not enough for: near zero, far out, or at the bailout circle.

use crate::number::{Wide, WideComplex};

/// Below this |Z|, and above `LARGE`, a step is taken with the wide exponent.
pub(crate) const SMALL: f64 = 1.0 / 1024.0;
pub(crate) const LARGE: f64 = 4.0;
/// Within this share of R² from the bailout circle, f64 cannot be trusted to say on which side an orbit is.
pub(crate) const EDGE: f64 = 1.0 / 65536.0;

#[derive(Clone, Copy)]
pub(crate) struct WideStep {
    pub index: usize,
    pub z: WideComplex,
    /// R² − |Z|² from the big numbers, where |Z| is close to R.
    pub margin: Option<Wide>,
}

impl WideStep {
    /// R − |Z|, which is (R² − |Z|²)/(R + |Z|) where the margin is known.
    pub fn gap(&self, radius: f64) -> Wide {
        let size = self.z.abs();
        self.margin.map_or(-size + radius.into(), |margin| margin / (size + radius.into()))
    }
}

/// Whether a |Z|² is too close to the bailout circle for f64.
#[inline(always)]
pub(crate) fn grazes(norm_sqr: f64, bailout_squared: f64) -> bool {
    (norm_sqr - bailout_squared).abs() < EDGE * bailout_squared
}

#[inline(always)]
pub(crate) fn is_wide_step(norm_sqr: f64, bailout_squared: f64) -> bool {
    let is_ordinary = (SMALL * SMALL..=LARGE * LARGE).contains(&norm_sqr);
    grazes(norm_sqr, bailout_squared) || norm_sqr > bailout_squared || !is_ordinary
}
