//! The kernel for views that f64 can resolve.
//!
//! All orbits advance together, a block of steps at a time, in a loop that holds nothing but the formula. Only
//! between blocks is there a test. An orbit that has escaped is replayed from the block's start by `escape`, and
//! the last orbit of the list takes its lane, so the vectors stay full. Testing every step would double the
//! cost of a step, and letting a vector wait for its slowest lane would waste most lanes near the boundary.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::escape::{Orbits, Rules, follow, result_columns, state_columns, tag, untag};
use super::field::{INSIDE, UNDECIDED};
use super::lanes::{Complexes, Mask, Reals, first_lanes, set_bits, splat, width};
use super::table::Table;
use super::{Batch, Problem, Scratch};
use crate::error::Result;
use crate::number::Complex;
use crate::simd::with_simd;

/// Single steps that every sample gets first. Most of a wide view is far out by then.
const FIRST_STEPS: u64 = 12;

const SAMPLE: usize = 0;
const C: usize = 1;
/// The real part of z at an earlier step, to which a cycle returns. The imaginary part is kept by sample.
const EARLIER: usize = 3;
/// The orbits' state has two homes. A block reads one and writes the other, so its start is there to replay.
const STATE: usize = 4;

pub(super) struct Direct {
    center: Complex,
    spacing: f64,
    julia: Option<Complex>,
    /// Whether an orbit that leaves the bailout circle stays outside it, so that the test can wait.
    monotone: bool,
    /// An orbit that returns this close to an earlier point is in a cycle.
    tolerance: f64,
}

impl Direct {
    /// Whether f64 keeps every sample within 1/256 of the spacing.
    ///
    /// A rounding error of 2⁻⁵³ in z acts as a shift of the sample by 2⁻⁵³/|z′|. For the Mandelbrot set |z′| is
    /// about 1 or more, and a spacing of 2⁻³⁹ leaves 64 such errors to spare. In a Julia set |z′| falls to about
    /// the spacing itself beside the critical point, so the square of the spacing is what counts.
    pub fn resolves(problem: &Problem) -> bool {
        let magnitude = problem.center.to_complex().norm().max(2.0).log2() - 1.0;
        problem.spacing.log2() - magnitude >= if problem.julia.is_some() { -21.0 } else { -39.0 }
    }

    pub fn new(problem: &Problem) -> Self {
        let (julia, spacing) = (problem.julia.as_ref().map(|c| c.to_complex()), problem.spacing.to_f64());
        // If z(n) − z(m) is this small, it is zero for a c far closer than 1/256 of the spacing, and that c is in
        // the set. A Julia constant cannot be moved so, and there only rounding is forgiven.
        let tolerance = if julia.is_some() { 2f64.powi(-51) } else { (spacing / 16384.0).min(2f64.powi(-40)) };
        let monotone = problem.bailout >= julia.map_or(0.0, Complex::norm).max(2.0);
        Self { center: problem.center.to_complex(), spacing, julia, monotone, tolerance }
    }

    pub fn evaluate<S: Simd, const FAST: usize, const CAREFUL: usize, const DETAIL: usize>(
        &self,
        simd: S,
        batch: &mut Batch,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let Scratch { live, exits, flags, earlier, .. } = scratch;
        let rules = batch.rules;
        with_simd!(simd, self.start::<S, CAREFUL, DETAIL>(simd, batch, live));
        earlier.resize(batch.range.len(), 0.0);
        let (mut from, mut to) = (STATE, STATE + state_columns(DETAIL));
        let (mut step, mut next_save) = (self.first_step(), 0);
        let limit = rules.limit as u64;
        // Where an orbit can come back into the circle, its first point is tested by itself.
        let mut steps = if self.monotone { self.block_length(step).min(limit - step) } else { 0 };
        while live.len > 0 {
            batch.control.check()?;
            let len = live.len;
            if step >= next_save {
                // Brent's method: the window grows until it holds a whole number of periods.
                next_save = step + step / 2 + 48;
                let mut rows = live.rows();
                for row in 0..len {
                    rows.set(EARLIER, row, rows.get(from, row));
                    earlier[untag(rows.get(SAMPLE, row)) - batch.range.start] = rows.get(from + 1, row);
                }
            }
            with_simd!(simd, self.advance::<S, FAST, DETAIL>(simd, &rules, live, (from, to), steps, flags));

            let (mut rows, mut len) = (live.rows(), len);
            for &(first, bits) in flags.iter().rev() {
                for row in set_bits(bits).map(|lane| first + lane) {
                    let (sample, z) = (rows.get(SAMPLE, row), rows.get_pair(to, row));
                    if has_escaped(z, rules.bailout) {
                        let state =
                            std::array::from_fn(
                                |k| if k < state_columns(DETAIL) { rows.get(from + k, row) } else { 0.0 },
                            );
                        exits.push::<DETAIL>(sample, step as f64, rows.get_pair(C, row), state);
                    } else if steps > 0
                        && (z.re - rows.get(EARLIER, row)).abs() <= self.tolerance
                        && (z.im - earlier[untag(sample) - batch.range.start]).abs() <= self.tolerance
                    {
                        batch.field.count[untag(sample)] = INSIDE;
                    } else {
                        continue;
                    }
                    len -= 1;
                    rows.copy_row(len, row, 0..STATE);
                    rows.copy_row(len, row, to..to + state_columns(DETAIL));
                }
            }
            live.len = len;
            step += steps;
            (from, to) = (to, from);
            steps = self.block_length(step).min(limit - step);
            if steps == 0 {
                break;
            }
            if exits.len() >= 512 {
                exits.settle::<S, CAREFUL, DETAIL>(simd, &rules, self.block_length(step), batch.field);
            }
        }
        exits.settle::<S, CAREFUL, DETAIL>(simd, &rules, self.block_length(step), batch.field);
        Ok(())
    }

    /// The Mandelbrot orbit starts at z(1) = c.
    fn first_step(&self) -> u64 {
        u64::from(self.julia.is_none())
    }

    /// Longer blocks test less often and replay more. The lengths have many divisors, so that short cycles show early.
    fn block_length(&self, step: u64) -> u64 {
        match step {
            _ if !self.monotone => 1,
            0..96 => 12,
            96..768 => 24,
            _ => 48,
        }
    }

    /// Writes the result of every sample that is quick to decide, and lists the others in `live`.
    #[inline(always)]
    fn start<S: Simd, const N: usize, const DETAIL: usize>(&self, simd: S, batch: &mut Batch, live: &mut Table) {
        let (lanes, Range { start, end }) = (width::<S>(), batch.range.clone());
        let (rules, columns, mut rows) = (batch.rules, batch.field.columns_mut(), live.rows());
        let first_step = splat(simd, self.first_step() as f64);
        let mut len = 0;
        for first in (start..end).step_by(N * lanes) {
            let mut orbits = [Orbits::zero(simd); N];
            let mut wanted = [Mask::<S>::splat(simd, true); N];
            for k in 0..N {
                let at = (first + k * lanes).min(end);
                let point = Complexes::<S> {
                    re: load_partial(simd, &batch.samples.re[at..end]).mul_add(self.spacing, self.center.re),
                    im: load_partial(simd, &batch.samples.im[at..end]).mul_add(self.spacing, self.center.im),
                };
                orbits[k].z = point;
                orbits[k].c = if let Some(c) = self.julia { Complexes::splat(simd, c) } else { point };
                orbits[k].derivative.re = splat(simd, self.spacing);
                if self.monotone && self.julia.is_none() {
                    wanted[k] = !in_cardioid_or_bulb(point);
                }
            }
            let followed = follow::<S, N, DETAIL>(simd, &rules, orbits, wanted, FIRST_STEPS);
            for k in 0..N {
                let at = (first + k * lanes).min(end);
                let mut results = followed[k].results::<DETAIL>(simd, &rules, first_step);
                let unfinished = wanted[k].select(splat(simd, UNDECIDED), splat(simd, INSIDE));
                results[0] = followed[k].far.select(results[0], unfinished);
                for column in 0..result_columns(DETAIL) {
                    store_partial::<S>(results[column], &mut columns[column][at..end]);
                }
                let bits = (wanted[k] & !followed[k].far).to_bitmask() & first_lanes(end - at);
                if bits != 0 {
                    let mask = Mask::<S>::from_bitmask(simd, bits);
                    rows.pack::<S>(SAMPLE, len, Reals::<S>::from_fn(simd, |lane| tag(at + lane)), mask);
                    rows.pack::<S>(C, len, orbits[k].c.re, mask);
                    rows.pack::<S>(C + 1, len, orbits[k].c.im, mask);
                    for (column, &value) in orbits[k].state()[..state_columns(DETAIL)].iter().enumerate() {
                        rows.pack::<S>(STATE + column, len, value, mask);
                    }
                    len += bits.count_ones() as usize;
                }
            }
        }
        live.len = len;
    }

    /// Takes every live orbit `steps` on, and flags those that escaped or may have closed a cycle.
    #[inline(always)]
    fn advance<S: Simd, const N: usize, const DETAIL: usize>(
        &self,
        simd: S,
        rules: &Rules,
        live: &mut Table,
        (from, to): (usize, usize),
        steps: u64,
        flags: &mut Vec<(usize, u64)>,
    ) {
        let (lanes, len, mut rows) = (width::<S>(), live.len, live.rows());
        let unit = Complexes::splat(simd, rules.unit.into());
        assert!(from.max(to) <= STATE + state_columns(DETAIL));
        flags.clear();
        flags.resize(len.div_ceil(N * lanes), (0, 0));
        for (group, flag) in flags.iter_mut().enumerate() {
            let first = group * N * lanes;
            let mut orbits = [Orbits::zero(simd); N];
            for (k, orbits) in orbits.iter_mut().enumerate() {
                *orbits = Orbits::load::<DETAIL>(simd, &rows, C, from, first + k * lanes);
            }
            for _ in 0..steps {
                for orbits in &mut orbits {
                    *orbits = orbits.step::<DETAIL>(unit);
                }
            }
            let mut quiet = 0;
            for (k, orbits) in orbits.iter().enumerate() {
                let row = first + k * lanes;
                for (column, &value) in orbits.state()[..state_columns(DETAIL)].iter().enumerate() {
                    rows.store::<S>(to + column, row, value);
                }
                let moved = (orbits.z.re - rows.load(simd, EARLIER, row)).abs().simd_gt(self.tolerance);
                quiet |= (orbits.z.norm().simd_le(rules.bailout) & moved).to_bitmask() << (k * lanes);
            }
            *flag = (first, !quiet & first_lanes((len - first).min(N * lanes)));
        }
    }
}

/// True of an orbit that overflowed to NaN, too.
fn has_escaped(z: Complex, bailout: f64) -> bool {
    z.norm_sqr().partial_cmp(&bailout).is_none_or(std::cmp::Ordering::is_gt)
}

/// The main cardioid is q(q + x − ¼) ≤ y²/4 with q = (x − ¼)² + y², and the period-2 bulb is |c + 1| ≤ ¼.
#[inline(always)]
fn in_cardioid_or_bulb<S: Simd>(c: Complexes<S>) -> Mask<S> {
    let (shifted, from_bulb, y_squared) = (c.re - 0.25, c.re + 1.0, c.im * c.im);
    let q = shifted.mul_add(shifted, y_squared);
    (q * (q + shifted)).simd_le(y_squared * 0.25) | from_bulb.mul_add(from_bulb, y_squared).simd_le(0.0625)
}

/// The first vector of `values`, with zeros past their end.
#[inline(always)]
fn load_partial<S: Simd>(simd: S, values: &[f64]) -> Reals<S> {
    if let Some(whole) = values.get(..width::<S>()) {
        return Reals::<S>::from_slice(simd, whole);
    }
    let mut padded = [0.0; 8];
    padded[..values.len()].copy_from_slice(values);
    Reals::<S>::from_slice(simd, &padded[..width::<S>()])
}

#[inline(always)]
fn store_partial<S: Simd>(vector: Reals<S>, values: &mut [f64]) {
    match values.get_mut(..width::<S>()) {
        Some(whole) => vector.store_slice(whole),
        None => values.copy_from_slice(&{ vector }.as_slice()[..values.len()]),
    }
}
