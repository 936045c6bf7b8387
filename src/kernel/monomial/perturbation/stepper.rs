//! The tests that go with every step: whether a sample has escaped, and whether it must be rebased.

use fearless_simd::prelude::*;

use super::bounds::{NEAR_ZERO_AT_A_WIDE_STEP, least_ratio};
use super::columns::{self, DELTA, TAKEN};
use super::common::Common;
use super::group::Stopped;
use super::outcomes::{Leavers, Outcomes};
use super::reference::{EDGE, LARGE, Reference, WideStep};
use crate::kernel::lanes::table::{Rows, Table};
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{
    Complexes, Mask, SHIFTER, WIDEST, bits_of, first_lanes, load_partial, set_bits, splat, width,
};
use crate::kernel::monomial::batch::Rules;
use crate::kernel::monomial::mode::Mode;
use crate::number::{Complex, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::simd::with_simd;

/// All that a step needs beside the samples.
pub(crate) struct Stepper<'a, S, M> {
    pub simd: S,
    /// That of the current wave.
    pub reference: &'a Reference,
    /// Whether a sample that passes zero much further off than the reference is rebased. See [`SkipTree::slow_from`](super::tree::SkipTree::slow_from).
    pub regroups: bool,
    pub rules: Rules<'a>,
    /// As in [`Common`].
    pub unit: WideComplex,
    pub(super) outcomes: Outcomes<'a, M>,
    pub(super) stopped: &'a mut Stopped,
    pub control: &'a Control,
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

impl<'a, S: Simd, M: Mode> Stepper<'a, S, M> {
    #[inline(always)]
    pub(super) fn common(&self) -> Common<'a, S> {
        let c = Complexes::splat(self.simd, self.outcomes.plane.c);
        Common { unit: Wides::splat(self.simd, self.unit), c, gatherers: self.rules.gatherers }
    }

    /// Tests the samples from row `from` on at a `wide_step` of this `degree`, and has `step` take each vector
    /// on. That is given the rows, the vector's first row, δ and z, and must be marked `#[inline(always)]`.
    #[inline(always)]
    pub fn test_and_step(
        &mut self,
        (wide_step, degree): (&WideStep, u32),
        table: &mut Table,
        from: usize,
        mut step: impl FnMut(&mut Rows<S>, usize, Wides<S>, Wides<S>),
    ) {
        let lanes = width::<S>();
        let mut len = table.len;
        let mut rows = table.rows(self.simd);
        let reference = Wides::splat(self.simd, wide_step.z);
        let common = self.common();
        let floor = wide_step.z.abs().log2() + NEAR_ZERO_AT_A_WIDE_STEP.max(least_ratio(degree));
        let regroups = self.regroups && wide_step.index > 0 && wide_step.z.exponent < 0 && wide_step.margin.is_none();
        let ceiling = if regroups { wide_step.z.abs().log2() + 1.0 } else { f64::INFINITY };
        // From the last, so that a row which fills a gap has been stepped.
        for row in (from..len).step_by(lanes).rev() {
            let present = first_lanes((len - row).min(lanes));
            let delta = rows.load(DELTA, row);
            let z = reference + delta;
            let rebased = (z.size().simd_lt(floor) | z.size().simd_gt(ceiling)).to_bitmask() & present;
            let leaving = self.let_go(wide_step, &rows, Leavers { row, bits: present }, rebased, z);
            common.gather::<M>(&mut rows, row, z);
            step(&mut rows, row, delta, z);
            if leaving != 0 {
                rows.remove(row, leaving, &mut len, columns::in_use::<M>());
            }
        }
        table.len = len;
    }

    /// At the end of the reference there is no step, and all that have not escaped are rebased.
    pub fn end(&mut self, wide_step: WideStep, live: &mut Table) {
        let simd = self.simd;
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
        if self.rules.bound() < bailout_squared && wide_step.z.abs().to_f64() <= LARGE {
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
            let steps = bits_of::<S>(taken + SHIFTER);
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
