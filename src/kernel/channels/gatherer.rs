//! What a gathered channel has to say, and what an engine tells it.

use fearless_simd::prelude::*;

use super::distance::Derivatives;
use crate::kernel::lanes::{Complexes, Mask, Reals};
use crate::number::Matrix;

/// One point of a vector of orbits. Every point is visited, but for z(0) in the parameter plane.
pub(crate) struct Visit<S: Simd> {
    /// In f64, and so zero where it is under 10⁻¹³⁵.
    pub z: Complexes<S>,
    pub c: Complexes<S>,
    /// z and its derivatives, times one positive factor that keeps z within f64. So their directions and ratios always hold.
    pub scaled_z: Complexes<S>,
    pub scaled_derivatives: Derivatives<S>,
}

/// The point at which orbits are far out.
pub(crate) struct LastStep<S: Simd> {
    pub visit: Visit<S>,
    /// How many steps came before it.
    pub steps: Reals<S>,
    /// From 1 where it is only just far out, to 0 where the point before almost was.
    pub weight: Reals<S>,
}

/// How the values of an orbit's points become one.
#[derive(PartialEq)]
pub(crate) enum Fold {
    /// Steps that are skipped get the values of the reference orbit, so a value must change smoothly with z.
    Mean,
    /// Steps that are skipped get none, so a value must fade to zero with the derivatives.
    Greatest,
}

pub(crate) trait Gatherer: Copy {
    /// In lower case. A stored field has the channel by this name, so it must not change.
    const NAME: &str;
    const FOLD: Fold;
    /// log₂ of the share of itself by which a skipped step may differ from the reference's, halved and summed over the skip. A mean is
    /// corrected to first order in that.
    const SKIPPED_SHARE: f64 = -10.0;

    /// `heights` are the offsets of one picture's height to the right and up.
    fn new(heights: Matrix) -> Self;

    /// That of one point. Mark it `#[inline(always)]`.
    fn value<S: Simd>(&self, visit: &Visit<S>) -> Reals<S>;

    #[inline(always)]
    fn gather<S: Simd>(&self, tally: &mut Reals<S>, visit: &Visit<S>, going: Option<Mask<S>>) {
        let value = self.value(visit);
        let gathered = match Self::FOLD {
            Fold::Mean => *tally + value,
            // Written so that a NaN, from z = 0 or a derivative that overflowed, changes nothing.
            Fold::Greatest => value.simd_gt(*tally).select(value, *tally),
        };
        *tally = if let Some(going) = going { going.select(gathered, *tally) } else { gathered };
    }

    /// The last point fades into a mean, so that there is no seam where the number of steps changes.
    #[inline(always)]
    fn finish<S: Simd>(&self, tally: &mut Reals<S>, LastStep { visit, steps, weight }: &LastStep<S>) {
        if let Fold::Mean = Self::FOLD {
            *tally = self.value(visit).mul_add(*weight, *tally) / (*steps + *weight).max(1.0);
        }
    }
}
