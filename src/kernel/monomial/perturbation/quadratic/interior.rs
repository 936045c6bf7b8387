//! Proving that a sample is inside, long before its orbit has settled.
//!
//! Near the edge of a component an orbit takes thousands of periods to close its cycle. But c is inside as soon as it
//! has an attracting cycle at all, and Newton's method finds that in a few. With F the map of p steps, it solves
//! F(w) = w from the critical point, and the cycle attracts if its multiplier λ = F′(w) is under 1 in size. F is taken
//! along the reference orbit, with its skips, so this works at any depth.
//!
//! The periods that are tried are those of the components that the reference passes, and that are seen in the view.

use fearless_simd::prelude::*;

use super::packed::PackedSeries;
use super::series::Series;
use super::skip::{polynomial, series_argument};
use crate::kernel::lanes::table::{Table, untag};
use crate::kernel::lanes::wide::{RANGE, Wides};
use crate::kernel::lanes::{Complexes, Mask, first_lanes, set_bits, splat, width};
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::perturbation::columns::{self, OFFSET, SAMPLE};
use crate::kernel::monomial::perturbation::node::{LONGEST_LEAF, NodeParts};
use crate::kernel::monomial::perturbation::tree::SkipTree;
use crate::kernel::{Field, INSIDE};
use crate::number::{Complex, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::with_simd;

/// A component's own plane has its cardioid within ¾ of the nucleus, and a bulb within about 1.
pub(super) const WIDEST_COMPONENT: f64 = 1.25;
/// Beside a cusp each round only halves the distance, until that is under the root of the distance from the cusp.
const MOST_ROUNDS: usize = 16;
/// Skips here are held to a δ a quarter of the usual size, which makes their error 2⁻¹² of the usual 2⁻²² or less.
const STRICTER_REACH: f64 = 2.0;
/// An error e in F moves λ by about e/|1 − λ|, so (1 − |λ|)·|1 − λ| must be well above the errors of all the skips.
const LEAST_MARGIN: f64 = 1.0 / (1 << 24) as f64;

/// Those that are tried together.
pub(super) const VECTORS: usize = 2;

/// A component that may reach into the view. Near zero its map is F(w) ≈ `curvature`·w² + F(0).
pub(crate) struct Candidate {
    pub(super) period: usize,
    /// Z at that step, which is F(0) for the centre, and what an offset of one spacing adds to it.
    pub(super) start: WideComplex,
    pub(super) start_by_offset: WideComplex,
    pub(super) curvature: WideComplex,
}

/// The skip of node `at`, if it has one.
pub(super) fn series(tree: &SkipTree<PackedSeries>, at: usize) -> Option<Series> {
    let packed = &tree.skips[at];
    (!packed.is_missing()).then(|| packed.unpacked())
}

/// Marks the samples of `live` that are in the component of `candidate`, and takes them out.
pub(crate) fn remove_inside<S: Simd, M: Mode>(
    prover: &Prover<S>,
    live: &mut Table,
    field: &mut Field,
    control: &Control,
) -> Result<()> {
    let simd = prover.simd;
    let lanes = width::<S>();
    let mut len = live.len;
    let mut rows = live.rows(simd);
    // From the last, so that a row which fills a gap has been looked at.
    for first in (0..len).step_by(VECTORS * lanes).rev() {
        control.check()?;
        let proved = prover.prove([rows.load(OFFSET, first), rows.load(OFFSET, first + lanes)]);
        with_simd!(simd, {
            for vector in (0..VECTORS).rev() {
                let row = first + vector * lanes;
                let inside = proved[vector].to_bitmask() & first_lanes(len.saturating_sub(row));
                for lane in set_bits(inside) {
                    field.count[untag(rows.get(SAMPLE, row + lane))] = INSIDE;
                }
                if inside != 0 {
                    rows.remove(row, inside, &mut len, columns::in_use::<M>());
                }
            }
        });
    }
    live.len = len;
    Ok(())
}

pub(crate) struct Prover<'a, S: Simd> {
    pub simd: S,
    pub tree: &'a SkipTree<PackedSeries>,
    pub candidate: &'a Candidate,
    pub spacing: WideComplex,
}

/// A vector of orbits on their way through F.
#[derive(Clone, Copy)]
struct Trial<S: Simd> {
    /// In spacings.
    offset: Complexes<S>,
    delta: Wides<S>,
    /// By w.
    derivative: Wides<S>,
    /// The lanes that are neither proved nor given up. The others hold anything.
    open: Mask<S>,
}

impl<S: Simd> Prover<'_, S> {
    /// Which of the samples at these offsets have an attracting cycle of the candidate's period.
    #[inline(never)]
    pub(super) fn prove(&self, offsets: [Complexes<S>; VECTORS]) -> [Mask<S>; VECTORS] {
        with_simd!(self.simd, self.solve(offsets))
    }

    #[inline(always)]
    fn solve<const N: usize>(&self, offsets: [Complexes<S>; N]) -> [Mask<S>; N] {
        let Self { simd, candidate, .. } = *self;
        let zero = Complexes::zero(simd);
        let one = Complexes::splat(simd, Complex::ONE);
        let none = Mask::<S>::splat(simd, false);
        // Newton's method runs in the component's own plane, u = curvature·w, where F is about u² + C and f64 will do.
        let to_own = Wides::splat(simd, candidate.curvature);
        let from_own = Wides::splat(simd, WideComplex::ONE / candidate.curvature);
        let center = Complexes::splat(simd, (candidate.curvature * candidate.start).to_complex());
        let own_spacing = Complexes::splat(simd, (candidate.curvature * candidate.start_by_offset).to_complex());
        let mut trials = [Trial { offset: zero, delta: from_own, derivative: from_own, open: none }; N];
        let mut points = [zero; N];
        let mut last_multipliers = [zero; N];
        let mut last_moves = [zero.re; N];
        let mut proved = [none; N];
        for k in 0..N {
            let own_c = offsets[k].mul_add(own_spacing, center);
            trials[k].offset = offsets[k];
            trials[k].open = own_c.norm_sqr().simd_lt(WIDEST_COMPONENT * WIDEST_COMPONENT);
            points[k] = attracting_fixed_point(simd, own_c);
        }
        for round in 0..MOST_ROUNDS {
            if !trials.iter().any(|trial| trial.open.any_true()) {
                break;
            }
            for k in 0..N {
                let w = from_own * points[k];
                trials[k].delta = (w * w + self.epsilon(offsets[k])).normalized();
                trials[k].derivative = w.doubled().normalized();
            }
            if candidate.period > 1 {
                self.walk(0, 1, &mut trials);
            }
            for k in 0..N {
                let multiplier = trials[k].derivative.to_complexes();
                let image = center + (to_own * trials[k].delta).to_complexes();
                // u → u + (F(u) − u)/(1 − λ).
                let gap = one - multiplier;
                let step = (image - points[k]).times_conjugate(gap).scaled(gap.norm_sqr().recip());
                let size = multiplier.norm_sqr().sqrt();
                let moved = step.norm_sqr().sqrt();
                if round > 0 {
                    // Once each step is under a quarter of the last, λ has less far to go than it has just come.
                    let doubt = (multiplier - last_multipliers[k]).norm_sqr().sqrt() * 2.0;
                    let converges =
                        (moved * 4.0).simd_le(last_moves[k]) | moved.simd_le(LEAST_MARGIN * LEAST_MARGIN.sqrt());
                    let margin = (-size - doubt + 1.0) * gap.norm_sqr().sqrt();
                    proved[k] |= trials[k].open & converges & margin.simd_gt(LEAST_MARGIN);
                    let is_settled = converges & ((size - doubt).simd_gt(1.0) | doubt.simd_lt(LEAST_MARGIN));
                    trials[k].open &= !proved[k] & !is_settled;
                }
                // A fixed point of u² + C with so large a multiplier is nowhere near attracting.
                trials[k].open &= size.simd_lt(1.5) & moved.simd_lt(1.0);
                points[k] = points[k] + step;
                last_multipliers[k] = multiplier;
                last_moves[k] = moved;
            }
        }
        proved
    }

    #[inline(always)]
    fn epsilon(&self, offset: Complexes<S>) -> Wides<S> {
        let spacing = Wides::splat(self.simd, self.spacing);
        Wides { mantissa: offset.scaled(spacing.mantissa.re), ..spacing }
    }

    /// Takes the trials, which are at step `index`, through node `at` or as far as the period.
    fn walk<const N: usize>(&self, at: usize, index: usize, trials: &mut [Trial<S>; N]) {
        let simd = self.simd;
        let node = &self.tree.nodes[at];
        let steps_left = self.candidate.period - index;
        with_simd!(simd, {
            let mut is_beyond_reach = Mask::<S>::splat(simd, false);
            let mut is_beyond_f64 = is_beyond_reach;
            for trial in trials.iter() {
                is_beyond_reach |= trial.open & !trial.delta.size().simd_le(f64::from(node.reach) - STRICTER_REACH);
                is_beyond_f64 |= trial.open & trial.delta.exponent.simd_lt(-RANGE / 2.0);
            }
            match (series(self.tree, at), node.parts) {
                (Some(series), _) if node.steps() <= steps_left && !is_beyond_reach.any_true() => {
                    let slope = Wides::splat(simd, series.slope);
                    let by_offset = Wides::splat(simd, series.epsilon_factor * self.spacing);
                    for trial in trials.iter_mut() {
                        let v = trial.delta + trial.offset * by_offset;
                        let t = series_argument(simd, &series, v);
                        trial.delta = (v * (slope * polynomial::<S, false>(simd, &series, t))).normalized();
                        let slope_here = slope * polynomial::<S, true>(simd, &series, t);
                        trial.derivative = (trial.derivative * slope_here).normalized();
                    }
                }
                (_, NodeParts::Halves { second, .. }) => {
                    self.walk(at + 1, index, trials);
                    let first_steps = self.tree.nodes[at + 1].steps();
                    if first_steps < steps_left {
                        self.walk(at + second as usize, index + first_steps, trials);
                    }
                }
                (_, NodeParts::Steps(_)) if !is_beyond_f64.any_true() => {
                    let mut buffer = [Complex::ZERO; LONGEST_LEAF];
                    self.plain_steps(
                        self.tree.reference.history.values.read(index, &mut buffer[..steps_left.min(node.steps())]),
                        trials,
                    );
                }
                _ => {
                    for index in index..index + steps_left.min(node.steps()) {
                        self.take_wide_step(self.tree.reference.at(index).z, trials);
                    }
                }
            }
        })
    }

    /// There is no rebasing here, so a trial that passes much nearer to zero than the reference is given up.
    #[inline(always)]
    fn plain_steps<const N: usize>(&self, values: &[Complex], trials: &mut [Trial<S>; N]) {
        let simd = self.simd;
        let mut deltas = [Complexes::zero(simd); N];
        let mut epsilons = deltas;
        let mut products = [Complexes::splat(simd, Complex::ONE); N];
        for k in 0..N {
            deltas[k] = trials[k].delta.to_complexes();
            epsilons[k] = self.epsilon(trials[k].offset).to_complexes();
        }
        let mut references_product = 1.0;
        for &value in values {
            let reference = Complexes::splat(simd, value);
            references_product *= value.norm_sqr();
            for k in 0..N {
                let z = reference + deltas[k];
                products[k] = products[k] * z;
                deltas[k] = deltas[k].mul_add(reference + z, epsilons[k]);
            }
        }
        for k in 0..N {
            // The doubling of each z is left to the exponent.
            let slope = Wides { mantissa: products[k], exponent: splat(simd, values.len() as f64) }.normalized();
            trials[k].open &= products[k].norm_sqr().simd_gt(references_product * NEAREST_PASS);
            trials[k].derivative = (trials[k].derivative * slope).normalized();
            trials[k].delta = Wides::from(deltas[k]).normalized();
        }
    }

    #[inline(always)]
    fn take_wide_step<const N: usize>(&self, z: WideComplex, trials: &mut [Trial<S>; N]) {
        let simd = self.simd;
        let reference = Wides::splat(simd, z);
        let floor = z.abs().log2() + NEAREST_PASS.log2() / 2.0;
        for trial in trials {
            let z = reference + trial.delta;
            trial.open &= z.size().simd_gt(floor);
            trial.derivative = (trial.derivative * z.doubled()).normalized();
            trial.delta = (trial.delta * (reference + z) + self.epsilon(trial.offset)).normalized();
        }
    }
}

/// How much nearer to zero than the reference a trial may pass, squared: its errors grow by as much.
const NEAREST_PASS: f64 = 1.0 / 256.0;

/// (1 − √(1 − 4C))/2, the fixed point of u² + C that can attract.
#[inline(always)]
fn attracting_fixed_point<S: Simd>(simd: S, c: Complexes<S>) -> Complexes<S> {
    let square = Complexes::<S> { re: splat(simd, 0.25) - c.re, im: -c.im };
    let size = square.norm_sqr().sqrt();
    let root_re = ((size + square.re) * 0.5).max(0.0).sqrt();
    let root_im = ((size - square.re) * 0.5).max(0.0).sqrt().copysign(square.im);
    Complexes { re: splat(simd, 0.5) - root_re, im: -root_im }
}
