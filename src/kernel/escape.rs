//! The end of every orbit: single steps up to its escape, and on until the smooth values are continuous.
//!
//! Both kernels hand their escaping orbits to an [`Exits`] list, so this careful work runs on full vectors.

use fearless_simd::prelude::*;

use super::field::{Field, UNDECIDED};
use super::lanes::{Complexes, Mask, Reals, log2, splat, width};
use super::table::{Rows, Table};
use crate::simd::with_simd;

/// An orbit is followed until |z|² passes this. The smooth count is then off by about |c|/|z|², under 10⁻⁴.
const FAR: f64 = 65536.0;
/// Steps allowed from the bailout circle to `FAR`. The slowest way out, past z = 2 for c = −2, multiplies the
/// margin by 4 a step, so 27 steps suffice from the smallest margin that f64 has.
const STEPS_TO_FAR: u64 = 40;

/// A replay first goes this many steps at a time, which costs under half as much a step.
pub(super) const STRIDE: u64 = 8;

/// When an orbit has escaped.
#[derive(Clone, Copy)]
pub(super) struct Rules {
    /// R².
    pub bailout: f64,
    pub limit: f64,
    /// What each step adds to the derivative: the spacing where the sample is c, zero where it is z(0).
    pub unit: f64,
}

/// The state of a vector of orbits. `derivative` is dz/d(sample), and `stripes` sums the terms before z.
#[derive(Clone, Copy)]
pub(super) struct Orbits<S: Simd> {
    pub z: Complexes<S>,
    pub c: Complexes<S>,
    pub derivative: Complexes<S>,
    pub stripes: Reals<S>,
}

impl<S: Simd> Orbits<S> {
    #[inline(always)]
    pub fn zero(simd: S) -> Self {
        let zero = Complexes::zero(simd);
        Self { z: zero, c: zero, derivative: zero, stripes: zero.re }
    }

    /// Reads z, then the derivative and the stripes if `DETAIL` has them, from the columns that start at `state`.
    #[inline(always)]
    pub fn load<const DETAIL: usize>(simd: S, rows: &Rows, c: usize, state: usize, row: usize) -> Self {
        let mut orbits = Self::zero(simd);
        (orbits.c, orbits.z) = (rows.load_pair(simd, c, row), rows.load_pair(simd, state, row));
        if DETAIL >= 1 {
            orbits.derivative = rows.load_pair(simd, state + 2, row);
        }
        if DETAIL >= 2 {
            orbits.stripes = rows.load(simd, state + 4, row);
        }
        orbits
    }

    #[inline(always)]
    pub fn state(self) -> [Reals<S>; 5] {
        [self.z.re, self.z.im, self.derivative.re, self.derivative.im, self.stripes]
    }

    /// Takes on the state of `later` in the lanes of `mask`.
    #[inline(always)]
    fn take(&mut self, mask: Mask<S>, later: Self) {
        self.z = Complexes::select(mask, later.z, self.z);
        self.derivative = Complexes::select(mask, later.derivative, self.derivative);
        self.stripes = mask.select(later.stripes, self.stripes);
    }

    /// z → z² + c, and z′ → 2zz′ + `unit`.
    #[inline(always)]
    pub fn step<const DETAIL: usize>(mut self, unit: Complexes<S>) -> Self {
        if DETAIL >= 1 {
            self.derivative = self.derivative.mul_add(self.z + self.z, unit);
        }
        if DETAIL >= 2 {
            self.stripes += self.z.stripe();
        }
        self.z = self.z.square_add(self.c);
        self
    }
}

/// How many of [`Orbits::state`] are in use.
pub(super) const fn state_columns(detail: usize) -> usize {
    [2, 4, 5][detail]
}

/// Orbits that were followed one step at a time.
#[derive(Clone, Copy)]
pub(super) struct Followed<S: Simd> {
    orbits: Orbits<S>,
    /// Steps taken within the bailout circle.
    within: Reals<S>,
    /// Steps taken in all.
    steps: Reals<S>,
    /// The lanes that got far out.
    pub far: Mask<S>,
}

/// Takes one stride in the lanes that are still within the circle after it, and returns whether there are any.
#[inline(always)]
fn stride<S: Simd, const N: usize, const DETAIL: usize>(
    simd: S,
    rules: &Rules,
    orbits: &mut [Orbits<S>; N],
    steps: &mut [Reals<S>; N],
) -> bool {
    let (unit, mut ahead, mut any) =
        (Complexes::splat(simd, rules.unit.into()), *orbits, Mask::<S>::splat(simd, false));
    for _ in 0..STRIDE {
        step_all::<S, N, DETAIL>(&mut ahead, unit);
    }
    for k in 0..N {
        let within = ahead[k].z.norm().simd_le(rules.bailout);
        orbits[k].take(within, ahead[k]);
        steps[k] = within.select(steps[k] + STRIDE as f64, steps[k]);
        any |= within;
    }
    any.any_true()
}

#[inline(always)]
pub(super) fn step_all<S: Simd, const N: usize, const DETAIL: usize>(orbits: &mut [Orbits<S>; N], unit: Complexes<S>) {
    for orbits in orbits {
        *orbits = orbits.step::<DETAIL>(unit);
    }
}

/// Steps each lane until it is far out, at most `most` times. Lanes outside `wanted` do not keep the loop going.
#[inline(always)]
pub(super) fn follow<S: Simd, const N: usize, const DETAIL: usize>(
    simd: S,
    rules: &Rules,
    mut orbits: [Orbits<S>; N],
    wanted: [Mask<S>; N],
    most: u64,
) -> [Followed<S>; N] {
    let (bailout, far) = (splat(simd, rules.bailout), splat(simd, rules.bailout.max(FAR)));
    let unit = Complexes::splat(simd, rules.unit.into());
    let zero = splat(simd, 0.0);
    let (mut within, mut steps, mut bound) = ([zero; N], [zero; N], wanted);
    for _ in 0..most {
        let mut any = Mask::<S>::splat(simd, false);
        for k in 0..N {
            let (old, norm) = (orbits[k], orbits[k].z.norm());
            let (new, near) = (old.step::<DETAIL>(unit), norm.simd_le(far));
            bound[k] &= norm.simd_le(bailout);
            within[k] = bound[k].select(within[k] + 1.0, within[k]);
            steps[k] = near.select(steps[k] + 1.0, steps[k]);
            orbits[k].take(near, new);
            any |= near & wanted[k];
        }
        if !any.any_true() {
            break;
        }
    }
    let mut followed = [Followed { orbits: orbits[0], within: zero, steps: zero, far: wanted[0] }; N];
    for k in 0..N {
        let far = orbits[k].z.norm().simd_gt(far);
        followed[k] = Followed { orbits: orbits[k], within: within[k], steps: steps[k], far };
    }
    followed
}

impl<S: Simd> Followed<S> {
    /// The columns of a [`Field`], for orbits that were at step `start` when they began to be followed.
    #[inline(always)]
    pub fn results<const DETAIL: usize>(&self, simd: S, rules: &Rules, start: Reals<S>) -> [Reals<S>; 5] {
        let Orbits { z, derivative, stripes, .. } = self.orbits;
        let (count, last) = (start + self.within, start + self.steps);
        let log_norm = log2(simd, z.norm());
        let log_log = log2(simd, log_norm);
        // The last two terms are constants, which the compiler lifts out of the caller's loop.
        let smooth = last - log_log + (log2(simd, log2(simd, splat(simd, rules.bailout.max(4.0)))) + 1.0);
        let mut results = [splat(simd, 0.0); 5];
        results[0] = count.simd_le(rules.limit).select(count, splat(simd, UNDECIDED));
        results[1] = self.far.select(smooth, count);
        if DETAIL >= 1 {
            let conjugate = Complexes::<S> { re: derivative.re, im: -derivative.im };
            let factor = log_norm * (0.5 * std::f64::consts::LN_2) / (derivative.norm() + f64::MIN_POSITIVE);
            let distance = z.times(conjugate.scaled(factor));
            // A derivative that overflowed belongs to a sample that all but touches the set.
            let distance = Complexes::select(distance.norm().is_nan(), Complexes::zero(simd), distance);
            (results[2], results[3]) = (distance.re, distance.im);
        }
        if DETAIL >= 2 {
            // The last term fades in as z(m) comes down from FAR² to FAR, where it takes its predecessor's place.
            let top = log2(simd, log2(simd, splat(simd, rules.bailout.max(FAR)))) + 1.0;
            let weight = (top - log_log).max(0.0).min(1.0);
            results[4] = z.stripe().mul_add(weight, stripes) / (last + weight).max(1.0);
        }
        results
    }
}

/// How many of a field's columns are in use.
pub(super) const fn result_columns(detail: usize) -> usize {
    state_columns(detail)
}

/// Orbits that are known to escape soon, or just have.
#[derive(Default)]
pub(super) struct Exits(Table);

const SAMPLE: usize = 0;
const START: usize = 1;
const C: usize = 2;
const STATE: usize = 4;

/// [`Exits`], borrowed for a loop that adds to it.
pub(super) struct OpenExits<'a> {
    rows: Rows<'a>,
    len: &'a mut usize,
}

impl OpenExits<'_> {
    /// Adds the lanes of `orbits` whose `bits` are set, which are at step `start`.
    #[inline(always)]
    pub fn push<S: Simd, const DETAIL: usize>(
        &mut self,
        simd: S,
        bits: u64,
        samples: Reals<S>,
        start: Reals<S>,
        orbits: Orbits<S>,
    ) {
        let (row, mask) = (*self.len, Mask::<S>::from_bitmask(simd, bits));
        *self.len += bits.count_ones() as usize;
        self.rows.pack::<S>(SAMPLE, row, samples, mask);
        self.rows.pack::<S>(START, row, start, mask);
        self.rows.pack::<S>(C, row, orbits.c.re, mask);
        self.rows.pack::<S>(C + 1, row, orbits.c.im, mask);
        for (column, &value) in orbits.state()[..state_columns(DETAIL)].iter().enumerate() {
            self.rows.pack::<S>(STATE + column, row, value, mask);
        }
    }
}

impl Exits {
    pub fn clear(&mut self) {
        self.0.len = 0;
    }

    pub fn len(&self) -> usize {
        self.0.len
    }

    #[inline(always)]
    pub fn open(&mut self) -> OpenExits<'_> {
        let (rows, len) = self.0.appending();
        OpenExits { rows, len }
    }

    /// Writes the results of the orbits, each of which escapes within this many `strides`, and empties the list.
    pub fn settle<S: Simd, const N: usize, const DETAIL: usize>(
        &mut self,
        simd: S,
        rules: &Rules,
        strides: u64,
        field: &mut Field,
    ) {
        let len = std::mem::take(&mut self.0.len);
        with_simd!(simd, {
            let (mut rows, lanes, rules) = (self.0.rows(), width::<S>(), &{ *rules });
            let mut columns = field.columns_mut().map(Vec::as_mut_slice);
            for row in len..len.next_multiple_of(N * lanes) {
                rows.copy_row(0, row, 0..STATE + state_columns(DETAIL));
            }
            for first in (0..len).step_by(N * lanes) {
                let mut orbits = [Orbits::zero(simd); N];
                for (k, orbits) in orbits.iter_mut().enumerate() {
                    *orbits = Orbits::load::<DETAIL>(simd, &rows, C, STATE, first + k * lanes);
                }
                let mut starts = [splat(simd, 0.0); N];
                for (k, start) in starts.iter_mut().enumerate() {
                    *start = rows.load(simd, START, first + k * lanes);
                }
                for _ in 1..strides {
                    if !stride::<S, N, DETAIL>(simd, rules, &mut orbits, &mut starts) {
                        break;
                    }
                }
                let all = [Mask::<S>::splat(simd, true); N];
                for (k, followed) in
                    follow::<S, N, DETAIL>(simd, rules, orbits, all, STRIDE + STEPS_TO_FAR).iter().enumerate()
                {
                    let row = first + k * lanes;
                    let results = followed.results::<DETAIL>(simd, rules, starts[k]);
                    let samples = rows.load(simd, SAMPLE, row);
                    for (column, values) in columns.iter_mut().zip(&results).take(result_columns(DETAIL)) {
                        for (&sample, &value) in samples.as_slice().iter().zip(values.as_slice()) {
                            column[untag(sample)] = value;
                        }
                    }
                }
            }
        })
    }
}

/// The indices of samples from `first` on, as they travel in a table, where they are moved but never computed with.
#[inline(always)]
pub(super) fn tags<S: Simd>(simd: S, first: usize) -> Reals<S> {
    Reals::<S>::from_bits(S::u64s::from_slice(simd, &[0, 1, 2, 3, 4, 5, 6, 7][..width::<S>()]) + first as u64)
}

#[inline(always)]
pub(super) fn untag(tag: f64) -> usize {
    tag.to_bits() as usize
}
