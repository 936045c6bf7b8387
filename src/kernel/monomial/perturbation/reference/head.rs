//! The growing end of a reference orbit: all that is needed to go on with it.

use std::io;

use super::general_head::GeneralHead;
use super::quadratic_head::QuadraticHead;
use super::{EDGE, Seed, WideStep};
use crate::number::{Complex, Wide};
use crate::system::cache::{Reader, Writer};
use crate::system::error::Result;

/// Bits kept below the distance between neighbouring samples' orbits. The errors of 2²⁷ steps, of up to 2¹⁰ units
/// each, stay under 2⁻⁸ of that distance even if they all point one way.
pub(super) const GUARD_BITS: i64 = 46;
/// Below this |Z|, and above `LARGE`, a step is taken with the wide exponent.
pub(super) const SMALL: f64 = 1.0 / 1024.0;
pub(crate) const LARGE: f64 = 4.0;

#[derive(Clone)]
pub(super) enum Head {
    Quadratic(Box<QuadraticHead>),
    General(Box<GeneralHead>),
}

/// What is known of one step.
pub(super) struct Taken {
    pub z: Complex,
    pub wide_step: Option<WideStep>,
    /// log₂ of |Z|/|Z′|, but for a start at the critical point.
    pub log2_ratio: Option<i64>,
    /// If the orbit need go no further: the step at which it is to end.
    pub last: Option<usize>,
}

/// Whether a |Z|² is too close to the bailout circle for f64.
#[inline(always)]
pub(super) fn grazes(norm_sqr: f64, bailout_squared: f64) -> bool {
    (norm_sqr - bailout_squared).abs() < EDGE * bailout_squared
}

#[inline(always)]
pub(super) fn is_wide_step(norm_sqr: f64, bailout_squared: f64) -> bool {
    let is_ordinary = (SMALL * SMALL..=LARGE * LARGE).contains(&norm_sqr);
    grazes(norm_sqr, bailout_squared) || norm_sqr > bailout_squared || !is_ordinary
}

impl Head {
    pub fn new(seed: &Seed) -> Result<Self> {
        Ok(if seed.formula.is_quadratic() {
            Self::Quadratic(Box::new(QuadraticHead::new(seed)?))
        } else {
            Self::General(Box::new(GeneralHead::new(seed)?))
        })
    }

    /// The highest precision of any step.
    pub fn most_bits(&self) -> i64 {
        match self {
            Self::Quadratic(head) => head.most_bits,
            Self::General(head) => head.most_bits,
        }
    }

    /// Describes the current Z, which is step `index`, and takes the step from it. Adds the parts that the step takes
    /// the absolute values of to `folded`.
    #[inline(always)]
    pub fn step(&mut self, index: usize, folded: &mut Vec<Wide>) -> Taken {
        match self {
            Self::Quadratic(head) => head.step(index),
            Self::General(head) => head.step(index, folded),
        }
    }

    pub fn save(&self, writer: &mut Writer) -> io::Result<()> {
        match self {
            Self::Quadratic(head) => head.save(writer),
            Self::General(head) => head.save(writer),
        }
    }

    /// Becomes the head that was saved, which had the same seed.
    pub fn load(&mut self, reader: &mut Reader) -> io::Result<()> {
        match self {
            Self::Quadratic(head) => head.load(reader),
            Self::General(head) => head.load(reader),
        }
    }
}
