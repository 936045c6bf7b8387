//! The two families of formulas: z² + c, which has shortcuts of its own, and all the others.
//!
//! Each part of the engine that treats them differently has a trait, which both implement. This one is for what the direct and
//! the perturbed kernel share. [`implementation`](super::implementation) chooses between them, once.

mod general;
mod quadratic;

use fearless_simd::Simd;

pub(super) use self::general::General;
pub(super) use self::quadratic::Quadratic;
use super::batch::Rules;
use crate::formula::Monomial;
use crate::formula::monomial::code::{Evaluator, WithEvaluator};
use crate::kernel::bignum::BigOrbit;
use crate::kernel::channels::distance::DistanceKind;
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{Complexes, Mask, Reals};

pub(crate) trait Family: Copy + Send + Sync + 'static {
    /// How many derivatives an orbit needs: one complex one, or one along each axis.
    const DERIVATIVES: usize;
    const DISTANCE_KIND: DistanceKind;
    /// The steps to a turn of the direct kernel's loop. Each is compiled anew for every evaluator and instruction set.
    const UNROLLED_STEPS: u64;
    /// What runs any of its formulas.
    type Evaluator: Evaluator;
    type BigOrbit: BigOrbit + 'static;

    /// Does `work` with the fastest evaluator for `formula`.
    fn with_fastest_evaluator<W: WithEvaluator>(formula: &Monomial, work: W) -> W::Output;

    /// The same, where only the formula that is drawn most has an evaluator of its own.
    #[inline(always)]
    fn with_commonest_evaluator<W: WithEvaluator>(_: &Monomial, work: W) -> W::Output {
        work.run::<Self::Evaluator>()
    }

    fn phase_of(formula: &Monomial, step: u64) -> usize;

    /// Brings `progress` up to date before a step of the last few.
    fn see<S: Simd>(progress: &mut LaneProgress<S>, sighting: LaneSighting<S>);

    /// A perturbed `z` that has escaped, made ready for f64.
    fn leaving<S: Simd>(z: Wides<S>) -> Leaving<S>;

    /// [`Potential`](crate::formula::Potential) explains the smooth count and the height.
    fn escape<S: Simd>(rules: &Rules, far: FarOut<S>) -> Escape<S>;
}

/// The lanes of a vector, sorted by where they are before a step.
pub(crate) struct LaneSighting<S: Simd> {
    /// Within the bailout circle.
    pub is_within: Mask<S>,
    /// Not far out.
    pub is_near: Mask<S>,
    /// In a hybrid, a lane waits until the steps have come to its phase.
    pub is_due: Mask<S>,
}

/// The same by what has become of them.
#[derive(Clone, Copy)]
pub(crate) struct LaneProgress<S: Simd> {
    pub has_stayed_within: Mask<S>,
    pub was_far: Mask<S>,
    /// It takes the next step.
    pub is_going: Mask<S>,
    /// That step adds to its count.
    pub is_counting: Mask<S>,
    /// It will take that step or a later one.
    pub is_unfinished: Mask<S>,
}

pub(crate) struct Leaving<S: Simd> {
    /// Divided by 2^`excess`.
    pub z: Wides<S>,
    pub excess: Reals<S>,
    /// About log₂ of its size.
    pub magnitude: Reals<S>,
}

/// A vector of orbits that have got far out, or have been followed for long enough.
pub(crate) struct FarOut<S: Simd> {
    /// Divided by 2^`excess`.
    pub z: Complexes<S>,
    pub excess: Reals<S>,
    pub c: Complexes<S>,
    pub is_far: Mask<S>,
    /// Steps from the start of the orbit: those within the circle, and all.
    pub count: Reals<S>,
    pub steps: Reals<S>,
}

pub(crate) struct Escape<S: Simd> {
    pub count: Reals<S>,
    pub smooth: Reals<S>,
    pub height: Reals<S>,
    /// From 1 at the least height that is far, to 0 at the greatest that can follow one which is not. Rounding may exceed that.
    pub nearness: Reals<S>,
}
