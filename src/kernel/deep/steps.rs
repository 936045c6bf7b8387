//! The steps that no skip covers: δ → (2Z + δ)·δ + ε, with the tests for escape and for rebasing.

use fearless_simd::prelude::*;

use super::column::{self, DELTA, DERIVATIVE, OFFSET, STRIPES};
use super::ledger::read;
use super::reference::{EDGE, Landmark};
use super::wave::Wave;
use super::wide_lanes::{Wides, power_of_two};
use crate::kernel::lanes::{Complexes, Mask, Reals, first_lanes, set_bits, splat, width};
use crate::kernel::table::Rows;
use crate::number::{Complex, WideComplex};
use crate::simd::with_simd;

/// In f64 steps a sample is rebased when |z|² falls below this share of |Z|². Rebasing at |z| < |δ| would keep
/// five more bits, of some thirty to spare, and would scatter a wave every few steps.
const NEAR_ZERO: f64 = 1.0 / 1024.0;
/// At a landmark it is rebased when |z| is below this power of two times |Z|. Skips follow there, which need a small δ.
const NEAR_ZERO_AT_LANDMARK: f64 = -1.0;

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
        let (simd, lanes) = (self.simd, width::<S>());
        with_simd!(simd, {
            // From the last group to the first, so that a row which fills a gap has had its steps.
            let mut first = self.live.len.next_multiple_of(lanes);
            while first >= N * lanes {
                first -= N * lanes;
                self.plain_group::<N>(first, start, count);
            }
            match first / lanes {
                0 => {}
                1 => self.plain_group::<1>(0, start, count),
                2 => self.plain_group::<2>(0, start, count),
                _ => self.plain_group::<3>(0, start, count),
            }
        })
    }

    #[inline(always)]
    fn plain_group<const M: usize>(&mut self, first: usize, start: usize, count: usize) {
        const { assert!(N <= 4, "a remainder has at most three vectors") };
        let (simd, lanes, mut len, mut rows) = (self.simd, width::<S>(), self.live.len, self.live.rows());
        let values = &self.track.reference.values[start..start + count];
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
                let z = reference.plus(vector.delta);
                let norm = z.norm();
                let going = vector.going & norm.simd_le(bailout) & norm.simd_ge(floor);
                vector.delta =
                    Complexes::select(going, vector.delta.mul_add(reference.plus(z), vector.epsilon), vector.delta);
                vector.taken = going.select(vector.taken + 1.0, vector.taken);
                if DETAIL >= 1 {
                    let derivative = vector.derivative.mul_add(z.plus(z), vector.unit);
                    vector.derivative = Complexes::select(going, derivative, vector.derivative);
                }
                if DETAIL >= 2 {
                    vector.stripes = going.select(vector.stripes + z.stripe(), vector.stripes);
                }
                vector.going = going;
            }
        }
        let (mut going, mut stopped) = (0, [[0.0; 32]; 3]);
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
            going |= vector.going.to_bitmask() << (k * lanes);
            for (saved, value) in stopped.iter_mut().zip([vector.taken, vector.delta.re, vector.delta.im]) {
                value.store_slice(&mut saved[k * lanes..][..lanes]);
            }
        }
        for lane in set_bits(!going & first_lanes((len - first).min(M * lanes))) {
            let (row, taken) = (first + lane, stopped[0][lane] as u32 as usize);
            let z = values[taken] + Complex::new(stopped[1][lane], stopped[2][lane]);
            // It stopped either outside the circle or near zero; halfway between tells which, whatever the rounding.
            if z.norm_sqr() > 0.5 * self.rules.bailout {
                self.ledger.escape(&rows, row, start + taken, z);
            } else {
                self.ledger.rebase(&rows, row, start + taken, z.into());
            }
            len -= 1;
            rows.copy_row(len, row, 0..column::count(DETAIL));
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
                let escaped = plain.norm().simd_gt(bailout).to_bitmask();
                let leaving = (escaped | z.size().simd_lt(floor).to_bitmask()) & present;
                if landmark.margin.is_some() {
                    for lane in set_bits(present) {
                        if is_outside(&rows, first + lane, landmark) {
                            self.ledger.cross(&rows, first + lane, landmark.index);
                        }
                    }
                }
                if leaving != 0 {
                    let z = z.normalized(simd);
                    for lane in set_bits(leaving) {
                        if escaped >> lane & 1 == 1 {
                            self.ledger.escape(
                                &rows,
                                first + lane,
                                landmark.index,
                                Complex::new(plain.re[lane], plain.im[lane]),
                            );
                        } else {
                            let mantissa = Complex::new(z.mantissa.re[lane], z.mantissa.im[lane]);
                            let z = WideComplex { mantissa, exponent: z.exponent[lane] as i64 };
                            self.ledger.rebase(&rows, first + lane, landmark.index, z);
                        }
                    }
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
                for lane in set_bits(leaving) {
                    len -= 1;
                    rows.copy_row(len, first + lane, 0..column::count(DETAIL));
                }
            }
        });
        self.live.len = if end { 0 } else { len };
    }
}

/// |Z + δ|² > R², decided as 2·Re(Z̄δ) + |δ|² > R² − |Z|², in which nothing large cancels.
fn is_outside(rows: &Rows, row: usize, landmark: &Landmark) -> bool {
    let delta = read(rows, DELTA, row);
    let conjugate = WideComplex { mantissa: delta.mantissa.conj(), ..delta };
    let gained = (conjugate * landmark.z.doubled()).re() + (conjugate * delta).re();
    landmark.margin.is_some_and(|margin| (gained + margin * -1.0).mantissa > 0.0)
}
