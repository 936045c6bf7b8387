//! The steps that no skip covers: δ → (2Z + δ)·δ + ε, with the tests for escape and for rebasing.

use fearless_simd::prelude::*;

use super::column::{self, DELTA, DERIVATIVE, OFFSET, STRIPES};
use super::reference::{EDGE, Landmark};
use super::wave::Wave;
use super::wide_lanes::{Wides, power_of_two};
use crate::kernel::lanes::{Complexes, Mask, Reals, SHIFTER, first_lanes, load_partial, set_bits, splat, width};
use crate::number::{Complex, Wide};
use crate::simd::with_simd;

/// In f64 steps a sample is rebased when |z|² falls below this share of |Z|². Rebasing at |z| < |δ| would keep
/// five more bits, of some thirty to spare, and would scatter a wave every few steps.
const NEAR_ZERO: f64 = 1.0 / 1024.0;
/// At a landmark it is rebased when |z| is below this power of two times |Z|. Skips follow there, which need a small δ.
const NEAR_ZERO_AT_LANDMARK: f64 = -1.0;

/// A spare column: how many of a leaf's steps each sample took.
const TAKEN: usize = STRIPES + 1;

/// A vector of samples in f64.
#[derive(Clone, Copy)]
struct Lanes<S: Simd> {
    delta: Complexes<S>,
    epsilon: Complexes<S>,
    /// In units of its exponent in the table.
    derivative: Complexes<S>,
    unit: Complexes<S>,
    stripes: Reals<S>,
    taken: Reals<S>,
    going: Mask<S>,
}

impl<S: Simd, const N: usize, const DETAIL: usize> Wave<'_, '_, '_, S, N, DETAIL> {
    /// Takes the `count` steps from `start` in f64. A δ that no skip could take is large enough for that.
    pub fn plain_steps(&mut self, start: usize, count: usize) {
        const { assert!(N <= 4, "a remainder has at most three vectors") };
        let (simd, lanes, track) = (self.simd, width::<S>(), self.track);
        let (values, vectors) = (&track.reference.values[start..start + count], self.live.len.div_ceil(lanes));
        let (mut stopped, mut len) = (std::mem::take(self.flagged), 0);
        stopped.resize(stopped.len().max(vectors + 1), 0);
        with_simd!(simd, {
            for group in 0..vectors / N {
                self.plain_group::<N>(group * N * lanes, values, &mut stopped, &mut len);
            }
            let rest = vectors / N * N * lanes;
            match vectors % N {
                0 => {}
                1 => self.plain_group::<1>(rest, values, &mut stopped, &mut len),
                2 if N > 2 => self.plain_group::<2>(rest, values, &mut stopped, &mut len),
                _ if N > 3 => self.plain_group::<3>(rest, values, &mut stopped, &mut len),
                _ => {}
            }
            self.retire(start, values, &stopped[..len]);
        });
        *self.flagged = stopped;
    }

    /// Steps `M` vectors, and lists the first rows of those in which a lane stopped.
    #[inline(always)]
    fn plain_group<const M: usize>(
        &mut self,
        first: usize,
        values: &[Complex],
        stopped: &mut [u32],
        count_stopped: &mut usize,
    ) {
        let (simd, lanes, mut rows) = (self.simd, width::<S>(), self.live.rows());
        let (bailout, unit) = (splat(simd, self.rules.bailout), Wides::splat(simd, self.unit));
        let (zero, scale) = (Complexes::zero(simd), unit.to_complexes(simd).re);
        let all = Mask::<S>::splat(simd, true);
        let mut group = [Lanes {
            delta: zero,
            epsilon: zero,
            derivative: zero,
            unit: zero,
            stripes: zero.re,
            taken: zero.re,
            going: all,
        }; M];
        for (k, vector) in group.iter_mut().enumerate() {
            let row = first + k * lanes;
            vector.delta = Wides::load(simd, &rows, DELTA, row).to_complexes(simd);
            vector.epsilon = rows.load_pair(simd, OFFSET, row).scaled(scale);
            if DETAIL >= 1 {
                let derivative = Wides::load(simd, &rows, DERIVATIVE, row);
                vector.derivative = derivative.mantissa;
                vector.unit.re = unit.mantissa.re * power_of_two(simd, unit.exponent - derivative.exponent);
            }
            if DETAIL >= 2 {
                vector.stripes = rows.load(simd, STRIPES, row);
            }
        }
        for &value in values {
            let (reference, floor) = (Complexes::splat(simd, value), splat(simd, value.norm_sqr() * NEAR_ZERO));
            for vector in &mut group {
                let z = reference + vector.delta;
                let norm = z.norm();
                let going = vector.going & norm.simd_le(bailout) & norm.simd_ge(floor);
                vector.delta =
                    Complexes::select(going, vector.delta.mul_add(reference + z, vector.epsilon), vector.delta);
                vector.taken = going.select(vector.taken + 1.0, vector.taken);
                if DETAIL >= 1 {
                    let derivative = vector.derivative.mul_add(z + z, vector.unit);
                    vector.derivative = Complexes::select(going, derivative, vector.derivative);
                }
                if DETAIL >= 2 {
                    vector.stripes = going.select(vector.stripes + z.stripe(), vector.stripes);
                }
                vector.going = going;
            }
        }
        for (k, vector) in group.iter().enumerate() {
            let row = first + k * lanes;
            Wides { mantissa: vector.delta, exponent: zero.re }.normalized(simd).store(&mut rows, DELTA, row);
            if DETAIL >= 1 {
                let exponent = rows.load(simd, DERIVATIVE + 2, row);
                Wides { mantissa: vector.derivative, exponent }.normalized(simd).store(&mut rows, DERIVATIVE, row);
            }
            if DETAIL >= 2 {
                rows.store::<S>(STRIPES, row, vector.stripes);
            }
            rows.store::<S>(TAKEN, row, vector.taken);
            stopped[*count_stopped] = row as u32;
            *count_stopped += usize::from(vector.going.any_false());
        }
    }

    /// Takes the samples that did not get through the steps from `start` out of the `stopped` vectors.
    #[inline(always)]
    fn retire(&mut self, start: usize, values: &[Complex], stopped: &[u32]) {
        let (simd, mut len, mut rows) = (self.simd, self.live.len, self.live.rows());
        // From the last, so that a row which fills a gap has been looked at.
        for row in stopped.iter().rev().map(|&row| row as usize) {
            let taken = rows.load(simd, TAKEN, row);
            let leaving = taken.simd_lt(values.len() as f64).to_bitmask() & first_lanes((len - row).min(width::<S>()));
            let (mut parts, steps) = ([[0.0; 8]; 2], (taken + SHIFTER).to_bits());
            for lane in 0..width::<S>() {
                let value = values[(steps[lane] as u32 as usize).min(values.len() - 1)];
                (parts[0][lane], parts[1][lane]) = (value.re, value.im);
            }
            let reference = Complexes::<S> { re: load_partial(simd, &parts[0]), im: load_partial(simd, &parts[1]) };
            let (z, index) =
                (reference + Wides::load(simd, &rows, DELTA, row).to_complexes(simd), taken + start as f64);
            // Each stopped either outside the circle or near zero; halfway between tells which, whatever the rounding.
            let escaped = z.norm().simd_gt(0.5 * self.rules.bailout).to_bitmask() & leaving;
            if escaped != 0 {
                self.ledger.escape(simd, &rows, (row, escaped), index, z);
            }
            if escaped != leaving {
                self.ledger.rebase(
                    simd,
                    &rows,
                    (row, leaving & !escaped),
                    index,
                    Wides { mantissa: z, exponent: splat(simd, 0.0) },
                );
            }
            rows.remove(simd, row, leaving, &mut len, 0..column::count(DETAIL));
        }
        self.live.len = len;
    }

    /// Tests every sample at `landmark` and takes one step, with the wide exponent. At the `end` of the reference
    /// there is no step, and all that have not escaped are rebased.
    pub fn wide_step(&mut self, landmark: &Landmark, end: bool) {
        let (simd, lanes, mut len, mut rows) = (self.simd, width::<S>(), self.live.len, self.live.rows());
        let floor = if end { f64::INFINITY } else { landmark.z.abs().log2() + NEAR_ZERO_AT_LANDMARK };
        // An orbit that is only just outside goes on as a difference: in f64 it might never get any further.
        let bailout = self.rules.bailout * if landmark.margin.is_some() { 1.0 + EDGE / 2.0 } else { 1.0 };
        with_simd!(simd, {
            let (reference, unit) = (Wides::splat(simd, landmark.z), Wides::splat(simd, self.unit));
            for first in (0..len.div_ceil(lanes)).rev().map(|vector| vector * lanes) {
                let present = first_lanes((len - first).min(lanes));
                let delta = Wides::load(simd, &rows, DELTA, first);
                let z = reference.plus(simd, delta);
                let plain = z.to_complexes(simd);
                let escaped = plain.norm().simd_gt(bailout).to_bitmask() & present;
                let leaving = (escaped | z.size().simd_lt(floor).to_bitmask()) & present;
                if let Some(margin) = landmark.margin {
                    for lane in set_bits(is_outside(simd, reference, delta, margin).to_bitmask() & present) {
                        self.ledger.cross(&rows, first + lane, landmark.index);
                    }
                }
                let index = splat(simd, landmark.index as f64);
                if escaped != 0 {
                    self.ledger.escape(simd, &rows, (first, escaped), index, plain);
                }
                if escaped != leaving {
                    self.ledger.rebase(simd, &rows, (first, leaving & !escaped), index, z);
                }
                if end {
                    continue;
                }
                let epsilon = Wides { mantissa: rows.load_pair(simd, OFFSET, first).scaled(unit.mantissa.re), ..unit };
                delta
                    .times(reference.plus(simd, z))
                    .plus(simd, epsilon)
                    .normalized(simd)
                    .store(&mut rows, DELTA, first);
                if DETAIL >= 1 {
                    let derivative =
                        Wides::load(simd, &rows, DERIVATIVE, first).times(Wides { exponent: z.exponent + 1.0, ..z });
                    derivative.plus(simd, unit).normalized(simd).store(&mut rows, DERIVATIVE, first);
                }
                if DETAIL >= 2 {
                    rows.store::<S>(STRIPES, first, rows.load(simd, STRIPES, first) + z.mantissa.stripe());
                }
                if leaving != 0 {
                    rows.remove(simd, first, leaving, &mut len, 0..column::count(DETAIL));
                }
            }
        });
        self.live.len = if end { 0 } else { len };
    }
}

/// |Z + δ|² > R², decided as Re((2Z + δ)·δ̄) > R² − |Z|², which is `margin`. Nothing large cancels in that.
#[inline(always)]
fn is_outside<S: Simd>(simd: S, reference: Wides<S>, delta: Wides<S>, margin: Wide) -> Mask<S> {
    let factor = Wides { exponent: reference.exponent + 1.0, ..reference }.plus(simd, delta);
    let gained =
        Wides { mantissa: factor.mantissa.times_conjugate(delta.mantissa), exponent: factor.exponent + delta.exponent };
    gained.plus(simd, Wides::splat(simd, (margin * -1.0).into())).mantissa.re.simd_gt(0.0)
}
