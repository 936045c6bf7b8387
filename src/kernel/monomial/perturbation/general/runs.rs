//! A run of steps of any formula as a *bilinear* map, δ → Aδ + Bε, with a bound on its error.
//!
//! A and B are real 2×2 matrices, since a fold is a mirror on one side and nothing on the other. A step of degree d is
//! linear to a share (d − 1)·|δ|/(2|Z|) of its result, for as long as δ reaches neither a fold nor the bailout circle.
//! All that is one *weight* w for the step, and the run may be skipped if Σ w(k)·|δ(k)| ≤ 1. With A(k) and B(k) the
//! matrices of the first k steps, that sum is at most
//!
//! ```text
//! |δ|·Σ w(k)·‖A(k)‖ + |ε|·Σ w(k)·‖B(k)‖
//! ```

use crate::formula::Step;
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::linear::{Linearized, TOUCHING};
use crate::kernel::monomial::perturbation::bounds::near_zero;
use crate::kernel::monomial::perturbation::node::{LONGEST_LEAF, Leaf};
use crate::kernel::monomial::perturbation::reference::{Reference, WideStep};
use crate::kernel::monomial::perturbation::tree::Runs;
use crate::number::{Complex, Wide, WideComplex, WideMatrix};

/// f64 steps flush what is under 2⁻⁴⁵⁰ to zero. That is nothing beside a spacing of 2 to this power.
const LEAST_PLAIN_SPACING: f64 = -380.0;
/// Nor is an ε of up to 2⁵⁰ such spacings anything beside a δ of 2 to this power.
const LEAST_PLAIN_DELTA: f64 = -270.0;

#[derive(Clone, Copy, Default)]
pub(crate) struct Bilinear {
    /// A.
    pub(super) by_delta: WideMatrix,
    /// B.
    pub(super) by_epsilon: WideMatrix,
}

#[derive(Clone, Copy)]
pub(crate) struct MatrixRun {
    map: Bilinear,
    /// Σ w(k)·‖A(k)‖.
    delta_weight: Wide,
    /// Σ w(k)·‖B(k)‖.
    epsilon_weight: Wide,
}

pub(crate) struct MatrixRuns<'a> {
    reference: &'a Reference,
    /// The error allowed, as a share of δ.
    tolerance: f64,
    /// The largest |ε|.
    extent: Wide,
    bailout_radius: f64,
    /// Whether ε is large enough for f64, so that no δ is too small for it.
    has_plain_epsilon: bool,
    has_skips: bool,
}

impl<'a> MatrixRuns<'a> {
    pub fn new(reference: &'a Reference, problem: &Problem, extent: Wide) -> Self {
        /// How far one skip at its very limit may move a sample, in spacings. That leaves a factor of 32 for the
        /// errors of several to add up.
        const MOVE: f64 = 1.0 / 8192.0;
        Self {
            reference,
            // A relative error in δ moves a sample by that share of its distance from the centre.
            tolerance: MOVE / problem.radius.max(64.0),
            extent,
            bailout_radius: problem.bailout.radius,
            has_plain_epsilon: problem.julia.is_none() && problem.spacing.log2() >= LEAST_PLAIN_SPACING,
            has_skips: problem.shortcuts.skips,
        }
    }

    /// One step from `z`, which is `gap` inside the bailout circle.
    fn step(&self, step: &Step, z: WideComplex, folded: &[Wide], gap: Wide) -> MatrixRun {
        let Linearized { slope, closeness } = Linearized::new(step, z, folded);
        let nonlinearity = Wide::from(f64::from(step.degree - 1) / 2.0 / self.tolerance) / z.abs();
        let closeness = closeness.max(if gap.mantissa > 0.0 { Wide::ONE / gap } else { TOUCHING });
        // δ may go half of the way to a fold or to the circle.
        let delta_weight = nonlinearity + closeness * 2.0;
        let map = Bilinear { by_delta: slope, by_epsilon: WideMatrix::IDENTITY };
        MatrixRun { map, delta_weight, epsilon_weight: Wide::ZERO }
    }

    /// The largest |δ| from which these steps, given by |Z|, neither escape nor come near zero. It is found from the
    /// last step back, by |δ| → slope(|Z| + |δ|)·|δ| + |ε|, which holds across folds too.
    fn untested_reach(&self, steps: &[(&Step, f64)]) -> f64 {
        /// The share of its room that a δ may take up, which leaves the rest for rounding.
        const MOST: f64 = 0.9;
        let mut reach = f64::INFINITY;
        for &(step, size) in steps.iter().rev() {
            let room = MOST * (self.bailout_radius - size).min(size * (1.0 - near_zero(step.degree).sqrt()));
            let next = (reach - self.extent.to_f64()).max(0.0);
            let at_most = room.min(next / step.steepest_slope(size));
            reach = at_most.min(next / step.steepest_slope(size + at_most));
        }
        reach
    }
}

impl Runs for MatrixRuns<'_> {
    type Run = MatrixRun;
    type Skip = Bilinear;

    fn wide_step(&self, wide_step: &WideStep) -> MatrixRun {
        let (step, folded) = self.reference.step_at(wide_step.index);
        self.step(step, wide_step.z, folded, wide_step.gap(self.bailout_radius))
    }

    fn leaf(&self, start: usize, values: &[Complex]) -> (MatrixRun, Leaf) {
        let no_step = Bilinear { by_delta: WideMatrix::IDENTITY, by_epsilon: WideMatrix::ZERO };
        let mut run = MatrixRun { map: no_step, delta_weight: Wide::ZERO, epsilon_weight: Wide::ZERO };
        let mut sizes = [(self.reference.step_at(start).0, 0.0); LONGEST_LEAF];
        // log₂ of the most that the steps shrink a δ by, at any point on the way.
        let mut shrinking = 0;
        for ((&z, (step, folded)), entry) in values.iter().zip(self.reference.steps_from(start)).zip(&mut sizes) {
            let size = z.norm_sqr().sqrt();
            run = Self::join(&run, &self.step(step, z.into(), folded, (self.bailout_radius - size).into()));
            shrinking = shrinking.max(-run.map.by_delta.exponent);
            *entry = (step, size);
        }
        let untested_reach = if self.has_skips { self.untested_reach(&sizes[..values.len()]) } else { 0.0 };
        let too_small = if self.has_plain_epsilon { f64::NEG_INFINITY } else { LEAST_PLAIN_DELTA + shrinking as f64 };
        (run, Leaf::new(start, values.len(), untested_reach.log2(), too_small))
    }

    #[inline]
    fn join(first: &MatrixRun, second: &MatrixRun) -> MatrixRun {
        let map = Bilinear {
            by_delta: second.map.by_delta * first.map.by_delta,
            by_epsilon: second.map.by_delta * first.map.by_epsilon + second.map.by_epsilon,
        };
        let later_epsilon_weight = second.delta_weight * first.map.by_epsilon.norm() + second.epsilon_weight;
        MatrixRun {
            map,
            delta_weight: first.delta_weight + second.delta_weight * first.map.by_delta.norm(),
            epsilon_weight: first.epsilon_weight + later_epsilon_weight,
        }
    }

    fn skip(&self, run: &MatrixRun) -> Option<(Bilinear, f64)> {
        let left_for_delta = 1.0 - (run.epsilon_weight * self.extent).to_f64();
        let reach = Wide::from(left_for_delta) / run.delta_weight;
        // A reach this small is that of a run which touches a fold or the circle.
        let is_usable = self.has_skips && left_for_delta > 0.0 && reach.exponent > -TOUCHING.exponent / 2;
        is_usable.then(|| (run.map, reach.log2()))
    }
}
