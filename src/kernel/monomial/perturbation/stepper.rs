//! The tests that go with every step: whether a sample has escaped, and whether it must be rebased.

use std::sync::LazyLock;

use fearless_simd::prelude::*;

use super::columns::{self, DELTA, DERIVATIVES, OFFSET, STRIPES, TAKEN};
use super::group::Stopped;
use super::outcomes::{Leavers, Outcomes};
use super::reference::{EDGE, LARGE, WideStep};
use super::tree::SkipTree;
use crate::formula::DEGREES;
use crate::kernel::channels::trap::Trap;
use crate::kernel::lanes::table::{Rows, Table};
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{Complexes, Mask, SHIFTER, WIDEST, first_lanes, load_partial, set_bits, splat, width};
use crate::kernel::monomial::escape::follow::Rules;
use crate::kernel::monomial::mode::{MOST_DERIVATIVES, Mode};
use crate::number::{Complex, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::simd::with_simd;

/// A sample is rebased before a step can take this many bits from its δ, of some thirty to spare. Rebasing at
/// |z| < |δ| would lose none, and would scatter a wave every few steps.
const LOST_BITS: f64 = 5.0;
/// At a wide step it is rebased by the time |z| is this power of two times |Z|. Skips follow there, which need a
/// small δ.
const NEAR_ZERO_AT_A_WIDE_STEP: f64 = -1.0;

/// log₂ of the |z|/|Z| below which a step of this `degree` loses too much, since its slope is as |z|^(degree − 1).
#[inline(always)]
fn least_ratio(degree: u32) -> f64 {
    -LOST_BITS / f64::from(degree - 1)
}

/// The same as a share of |Z|².
#[inline(always)]
pub(super) fn near_zero(degree: u32) -> f64 {
    static SHARES: LazyLock<Vec<f64>> =
        LazyLock::new(|| DEGREES.map(|degree| (2.0 * least_ratio(degree)).exp2()).collect());
    if degree == 2 { (2.0 * least_ratio(2)).exp2() } else { SHARES[(degree - DEGREES.start()) as usize] }
}

/// All that a step needs beside the samples.
pub(super) struct Stepper<'a, S, M> {
    pub simd: S,
    pub tree: &'a SkipTree,
    pub rules: Rules<'a>,
    /// What an offset of 1 adds to δ, and every step to the derivative: zero for a Julia set.
    pub unit: WideComplex,
    pub outcomes: Outcomes<'a, M>,
    pub stopped: &'a mut Stopped,
    pub control: &'a Control,
}

/// Both tests of a step in f64 as one comparison: a sample goes on while floor ≤ |z|² ≤ R².
#[derive(Clone, Copy, Default)]
pub(super) struct Bounds {
    /// |Z|², less the floor.
    above_floor: f64,
    /// The bits of R² less the floor.
    range: u64,
}

impl Bounds {
    #[inline(always)]
    pub fn new(reference: Complex, degree: u32, rules: &Rules) -> Self {
        let floor = reference.norm_sqr() * near_zero(degree);
        Self { above_floor: reference.norm_sqr() - floor, range: (rules.bound() - floor).to_bits() }
    }

    /// `factor` is 2Z + δ, so that |z|² = |Z|² + Re(`factor`·δ̄). As bits, a negative number is above every range,
    /// and so is a NaN.
    #[inline(always)]
    pub fn hold<S: Simd>(self, delta: Complexes<S>, factor: Complexes<S>) -> Mask<S> {
        let above_floor = factor.re.mul_add(delta.re, factor.im.mul_add(delta.im, self.above_floor));
        above_floor.to_bits().simd_le(self.range)
    }
}

/// ε of the vector at `row`.
#[inline(always)]
pub(super) fn epsilon<S: Simd>(rows: &Rows<S>, row: usize, unit: Wides<S>) -> Wides<S> {
    Wides { mantissa: rows.load(OFFSET, row).scaled(unit.mantissa.re), ..unit }
}

/// Before the step from `z` of the vector at `row`, gathers its stripe term or its glow.
#[inline(always)]
pub(super) fn gather<S: Simd, M: Mode>(rows: &mut Rows<S>, row: usize, z: Wides<S>, trap: Option<Trap>) {
    let gathered = match trap {
        _ if !M::HAS_STRIPES => return,
        None => rows.load(STRIPES, row) + z.mantissa.stripe(),
        Some(trap) => {
            let z = z.normalized();
            let mut derivatives = [z.mantissa; MOST_DERIVATIVES];
            for (derivative, column) in derivatives.iter_mut().zip(DERIVATIVES).take(M::DERIVATIVES) {
                let wide = rows.load(column, row);
                *derivative = Wides { exponent: wide.exponent - z.exponent, ..wide }.to_complexes();
            }
            trap.brighten::<S, M>(rows.load(STRIPES, row), z.mantissa, derivatives, z.to_complexes().norm_sqr())
        }
    };
    rows.store(STRIPES, row, gathered);
}

/// Whether no δ of the `N` vectors from row `first` is above 2^`reach`.
#[inline(always)]
pub(super) fn are_within<S: Simd, const N: usize>(rows: &Rows<S>, first: usize, reach: f64) -> bool {
    let mut all = Mask::<S>::splat(rows.simd, true);
    for k in 0..N {
        all &= rows.load(DELTA, first + k * width::<S>()).size().simd_le(reach);
    }
    all.all_true()
}

impl<S: Simd, M: Mode> Stepper<'_, S, M> {
    /// Tests the samples from row `from` on at `wide step`, with the wide exponent, and has `step` take each vector
    /// on. It is given the rows, the vector's first row, δ and z, and must be marked `#[inline(always)]`.
    #[inline(always)]
    pub fn test_and_step(
        &mut self,
        wide_step: &WideStep,
        table: &mut Table,
        from: usize,
        mut step: impl FnMut(&mut Rows<S>, usize, Wides<S>, Wides<S>),
    ) {
        let lanes = width::<S>();
        let mut len = table.len;
        let mut rows = table.rows(self.simd);
        let reference = Wides::splat(self.simd, wide_step.z);
        let degree = if M::IS_QUADRATIC { 2 } else { self.tree.reference.step_at(wide_step.index).0.degree };
        let floor = wide_step.z.abs().log2() + NEAR_ZERO_AT_A_WIDE_STEP.max(least_ratio(degree));
        // From the last, so that a row which fills a gap has been stepped.
        for row in (from..len).step_by(lanes).rev() {
            let present = first_lanes((len - row).min(lanes));
            let delta = rows.load(DELTA, row);
            let z = reference + delta;
            let rebased = z.size().simd_lt(floor).to_bitmask() & present;
            let leaving = self.let_go(wide_step, &rows, Leavers { row, bits: present }, rebased, z);
            gather::<S, M>(&mut rows, row, z, self.rules.trap);
            step(&mut rows, row, delta, z);
            if leaving != 0 {
                rows.remove(row, leaving, &mut len, columns::in_use::<M>());
            }
        }
        table.len = len;
    }

    /// At the end of the reference there is no step, and all that have not escaped are rebased.
    pub fn end(&mut self, live: &mut Table) {
        let simd = self.simd;
        let wide_step = self.tree.end;
        let len = std::mem::take(&mut live.len);
        let rows = live.rows(simd);
        with_simd!(simd, {
            let reference = Wides::splat(simd, wide_step.z);
            for row in (0..len).step_by(width::<S>()).rev() {
                let present = first_lanes((len - row).min(width::<S>()));
                let z = reference + rows.load(DELTA, row);
                self.let_go(&wide_step, &rows, Leavers { row, bits: present }, present, z);
            }
        });
    }

    /// Hands on those of the `present` lanes that have escaped to `z`, and the others of `rebased`. Returns both.
    #[inline(always)]
    fn let_go(&mut self, wide_step: &WideStep, rows: &Rows<S>, present: Leavers, rebased: u64, z: Wides<S>) -> u64 {
        let Leavers { row, bits: present } = present;
        let mut bailout_squared = self.rules.bailout_squared;
        if !M::IS_QUADRATIC && wide_step.z.abs().to_f64() <= LARGE {
            // What is beyond the bound is then far from the reference, and f64 can finish it.
            bailout_squared = self.rules.bound();
        }
        if let Some(margin) = wide_step.margin {
            // An orbit that is only just outside goes on as a difference: in f64 it might never get any further.
            bailout_squared *= 1.0 + EDGE / 2.0;
            let outside = is_outside(Wides::splat(self.simd, wide_step.z), rows.load(DELTA, row), margin);
            for lane in set_bits(outside.to_bitmask() & present) {
                self.outcomes.cross(rows, row + lane, wide_step.index);
            }
        }
        let escaped = z.to_complexes().norm_sqr().simd_gt(bailout_squared).to_bitmask() & present;
        let index = splat(self.simd, wide_step.index as f64);
        if escaped != 0 {
            self.outcomes.escape(rows, Leavers { row, bits: escaped }, index, z);
        }
        if rebased & !escaped != 0 {
            self.outcomes.rebase(rows, Leavers { row, bits: rebased & !escaped }, index, z);
        }
        escaped | rebased
    }

    /// Takes the samples that did not get through the steps of the reference from `start`, which has these
    /// `values` there, out of the first `count` vectors that are listed as stopped.
    #[inline(always)]
    pub fn retire(&mut self, live: &mut Table, start: usize, values: &[Complex], count: usize) {
        /// Between 1 and what [`near_zero`] is at the highest degree.
        const SHORT_OF_THE_REFERENCE: f64 = 0.95;
        let simd = self.simd;
        let mut len = live.len;
        let mut rows = live.rows(simd);
        // From the last, so that a row which fills a gap has been looked at.
        for row in self.stopped.0[..count].iter().rev().map(|&row| row as usize) {
            let taken = rows.load(TAKEN, row);
            let present = first_lanes((len - row).min(width::<S>()));
            let leaving = taken.simd_lt(values.len() as f64).to_bitmask() & present;
            let steps = (taken + SHIFTER).to_bits();
            let mut re = [0.0; WIDEST];
            let mut im = [0.0; WIDEST];
            for lane in 0..width::<S>() {
                let value = values[(steps[lane] as u32 as usize).min(values.len() - 1)];
                re[lane] = value.re;
                im[lane] = value.im;
            }
            let reference = Complexes::<S> { re: load_partial(simd, &re), im: load_partial(simd, &im) };
            let z = reference + rows.load(DELTA, row).to_complexes();
            let index = taken + start as f64;
            // Each stopped either beyond the reference or well short of it, whatever the rounding.
            let escaped = z.norm_sqr().simd_gt(reference.norm_sqr() * SHORT_OF_THE_REFERENCE).to_bitmask() & leaving;
            if escaped != 0 {
                self.outcomes.escape(&rows, Leavers { row, bits: escaped }, index, z.into());
            }
            if escaped != leaving {
                self.outcomes.rebase(&rows, Leavers { row, bits: leaving & !escaped }, index, z.into());
            }
            rows.remove(row, leaving, &mut len, columns::in_use::<M>());
        }
        live.len = len;
    }
}

/// |Z + δ|² > R², decided as Re((2Z + δ)·δ̄) > R² − |Z|², which is `margin`. Nothing large cancels in that.
#[inline(always)]
fn is_outside<S: Simd>(reference: Wides<S>, delta: Wides<S>, margin: Wide) -> Mask<S> {
    let gained = (reference.doubled() + delta) * delta.conj();
    let excess = gained + Wides::splat(delta.exponent.token(), (-margin).into());
    excess.mantissa.re.simd_gt(0.0)
}
