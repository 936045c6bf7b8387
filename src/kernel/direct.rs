//! The kernel for views that f64 can resolve.
//!
//! All orbits advance together, a block of steps at a time, in a loop that holds nothing but the formula. Only
//! between blocks is there a test. An orbit that has escaped is replayed from the block's start by `escape`, and
//! the last orbit of the list takes its lane, so the vectors stay full. Testing every step would double the
//! cost of a step, and letting a vector wait for its slowest lane would waste most lanes near the boundary.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::critical::CriticalOrbit;
use super::escape::{Exits, Orbits, Rules, STRIDE, follow, result_columns, state_columns, step_all, tags, untag};
use super::field::{INSIDE, UNDECIDED};
use super::lanes::{Complexes, Mask, first_lanes, load_partial, set_bits, splat, store_partial, width};
use super::opening::Opening;
use super::table::Table;
use super::{Batch, Problem, Scratch};
use crate::error::Result;
use crate::number::{Complex, Point};
use crate::simd::with_simd;

/// Single steps that every sample gets first. Most of a wide view is far out by then.
const FIRST_STEPS: u64 = 9;

const SAMPLE: usize = 0;
const C: usize = 1;
/// z at an earlier step, to which a cycle returns.
const EARLIER: usize = 3;
/// The orbits' state has two homes. A block reads one and writes the other, so its start is there to replay.
const STATE: usize = 5;

/// A block of steps, and the columns of the state before and after it.
#[derive(Clone, Copy)]
struct Block {
    first: u64,
    steps: u64,
    from: usize,
    to: usize,
}

pub(super) struct Direct {
    center: Complex,
    spacing: f64,
    julia: Option<Complex>,
    /// Whether an orbit that leaves the bailout circle stays outside it, so that the test can wait.
    monotone: bool,
    /// Whether a sample in the main cardioid or the first bulb is inside without iterating.
    tests_shapes: bool,
    /// An orbit that returns this close to an earlier point is in a cycle.
    tolerance: f64,
    opening: Option<Opening>,
}

impl Direct {
    /// Whether f64 keeps every sample within 1/256 of the spacing, up to `limit`.
    ///
    /// A rounding error of 2⁻⁵³ in z acts as a shift of the sample by 2⁻⁵³/|z′|. For the Mandelbrot set |z′| is
    /// about 1 or more, and a spacing of 2⁻³⁹ leaves 64 such errors to spare. In a Julia set |z′| falls to about
    /// the spacing itself beside the critical point, so the square of the spacing is what counts. It also falls in
    /// a gate, by as much as the orbit of zero shows. A sample that is squeezed in one spends at least half as long
    /// there as that orbit, which is therefore followed to twice the limit.
    pub fn resolves(problem: &Problem, limit: u64) -> bool {
        // Errors grow with the numbers that are rounded, from a size of 2.
        let log2_size = |point: &Point| point.to_complex().norm().max(2.0).log2() - 1.0;
        let spacing = problem.spacing.log2() - log2_size(&problem.center);
        let Some(c) = &problem.julia else { return spacing >= -39.0 };
        2.0 * spacing >= log2_size(c) - 42.0
            && spacing >= CriticalOrbit::follow(c, 2 * limit).error_weight.log2() - 43.0
    }

    pub fn new(problem: &Problem) -> Self {
        let julia = problem.julia.as_ref().map(Point::to_complex);
        let spacing = problem.spacing.to_f64();
        // If z(n) − z(m) is this small, it is zero for a c far closer than 1/256 of the spacing, and that c is in
        // the set. A Julia constant cannot be moved so, and there only rounding is forgiven.
        let tolerance = if julia.is_some() { 2f64.powi(-51) } else { (spacing / 16384.0).min(2f64.powi(-40)) };
        let tolerance = if problem.shortcuts.cycles { tolerance } else { -1.0 };
        let monotone = problem.bailout.radius >= julia.map_or(0.0, Complex::norm).max(2.0);
        let tests_shapes = monotone && julia.is_none() && problem.shortcuts.cycles;
        let center = problem.center.to_complex();
        // The rounding of this orbit moves the samples no further than that of their own would.
        let (start, c) = julia.map_or((Complex::ZERO, center), |c| (center, c));
        let orbit = std::iter::successors(Some(start), |z| Some(z * z + c));
        let opening = Opening::longest(problem, orbit, 0..);
        Self { center, spacing, julia, monotone, tests_shapes, tolerance, opening }
    }

    pub fn evaluate<S: Simd, const FAST: usize, const CAREFUL: usize, const DETAIL: usize>(
        &self,
        simd: S,
        batch: &mut Batch,
        scratch: &mut Scratch,
    ) -> Result<()> {
        let Scratch { live, exits, flagged, .. } = scratch;
        let (rules, first) = (batch.rules, self.first_step());
        let limit = first.max(rules.limit as u64);
        with_simd!(simd, self.start::<S, CAREFUL, DETAIL>(simd, batch, live));
        // Where an orbit can come back into the circle, its first point is tested by itself.
        let steps = if self.monotone { self.block_length(first).min(limit - first) } else { 0 };
        let (mut block, mut next_save) = (Block { first, steps, from: STATE, to: STATE + state_columns(DETAIL) }, 0);
        while live.len > 0 {
            batch.control.check()?;
            if block.first >= next_save {
                // Brent's method: the window grows until it holds a whole number of periods.
                next_save = block.first + block.first / 2 + 48;
                (0..2).for_each(|part| live.copy_column(block.from + part, EARLIER + part));
            }
            // The last few orbits are not held up by empty vectors.
            let count = if live.len <= 2 * width::<S>() {
                with_simd!(simd, self.advance::<S, 2, DETAIL>(simd, &rules, live, block, flagged))
            } else {
                with_simd!(simd, self.advance::<S, FAST, DETAIL>(simd, &rules, live, block, flagged))
            };
            with_simd!(simd, self.retire::<S, DETAIL>(simd, batch, (live, exits), block, &flagged[..count]));
            let first = block.first + block.steps;
            if exits.len() >= 512 {
                exits.settle::<S, CAREFUL, DETAIL>(simd, &rules, self.block_length(block.first) / STRIDE, batch.field);
            }
            block = Block { first, steps: self.block_length(first).min(limit - first), from: block.to, to: block.from };
            if block.steps == 0 {
                break;
            }
        }
        exits.settle::<S, CAREFUL, DETAIL>(simd, &rules, self.block_length(block.first) / STRIDE, batch.field);
        Ok(())
    }

    /// With no opening, the Mandelbrot orbit starts at z(1) = c.
    fn first_step(&self) -> u64 {
        self.opening.as_ref().map_or(u64::from(self.julia.is_none()), |opening| opening.index as u64)
    }

    /// Longer blocks test less often and replay more. The lengths have many divisors, so that short cycles show early.
    fn block_length(&self, step: u64) -> u64 {
        match step {
            _ if !self.monotone => 1,
            0..48 => 16,
            48..256 => 24,
            256..1024 => 48,
            _ => 96,
        }
    }

    /// Writes the result of every sample that is quick to decide, and lists the others in `live`.
    #[inline(always)]
    fn start<S: Simd, const N: usize, const DETAIL: usize>(&self, simd: S, batch: &mut Batch, live: &mut Table) {
        let (lanes, Range { start, end }) = (width::<S>(), batch.range.clone());
        let (rules, columns, mut rows) = (batch.rules, batch.field.columns_mut().map(Vec::as_mut_slice), live.rows());
        let first_step = splat(simd, self.first_step() as f64);
        let (mut len, mut promising) = (0, true);
        for first in (start..end).step_by(N * lanes) {
            let mut orbits = [Orbits::zero(simd); N];
            let mut wanted = [Mask::<S>::splat(simd, true); N];
            for k in 0..N {
                let at = (first + k * lanes).min(end);
                let offset = Complexes::<S> {
                    re: load_partial(simd, &batch.samples.re[at..end]),
                    im: load_partial(simd, &batch.samples.im[at..end]),
                };
                let point = Complexes::<S> {
                    re: offset.re.mul_add(self.spacing, self.center.re),
                    im: offset.im.mul_add(self.spacing, self.center.im),
                };
                orbits[k].z = point;
                orbits[k].c = if let Some(c) = self.julia { Complexes::splat(simd, c) } else { point };
                orbits[k].derivative.re = splat(simd, self.spacing);
                if let Some(opening) = &self.opening {
                    let (delta, derivative) = opening.at(simd, offset);
                    orbits[k].z = Complexes::splat(simd, opening.reference) + delta;
                    orbits[k].derivative = derivative;
                }
                if self.tests_shapes {
                    wanted[k] = !in_cardioid_or_bulb(point);
                }
            }
            // Where the last samples all went on, these likely will too. Either way gives the same results.
            let steps = if promising || first % (16 * N * lanes) == start % (16 * N * lanes) { FIRST_STEPS } else { 0 };
            let followed = follow::<S, N, DETAIL>(simd, &rules, orbits, wanted, steps);
            promising = false;
            for k in 0..N {
                let at = (first + k * lanes).min(end);
                let mut results = [first_step; 5];
                if followed[k].far.any_true() {
                    promising = true;
                    results = followed[k].results::<DETAIL>(simd, &rules, first_step);
                }
                let unfinished = wanted[k].select(splat(simd, UNDECIDED), splat(simd, INSIDE));
                results[0] = followed[k].far.select(results[0], unfinished);
                for column in 0..result_columns(DETAIL) {
                    store_partial::<S>(results[column], &mut columns[column][at..end]);
                }
                let bits = (wanted[k] & !followed[k].far).to_bitmask() & first_lanes(end - at);
                if bits != 0 {
                    let mask = Mask::<S>::from_bitmask(simd, bits);
                    rows.pack::<S>(SAMPLE, len, tags(simd, at), mask);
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

    /// Takes every live orbit through `block`. Lists the first rows of the vectors in which one has escaped or may
    /// have closed a cycle, and returns how many those are.
    #[inline(always)]
    fn advance<S: Simd, const N: usize, const DETAIL: usize>(
        &self,
        simd: S,
        rules: &Rules,
        live: &mut Table,
        Block { steps, from, to, .. }: Block,
        flagged: &mut Vec<u32>,
    ) -> usize {
        let (lanes, len, mut rows) = (width::<S>(), live.len, live.rows());
        let (unit, bailout, tolerance) = (Complexes::splat(simd, rules.unit.into()), rules.bailout, self.tolerance);
        flagged.resize(flagged.len().max(len / lanes + 2 * N), 0);
        let (flagged, mut count) = (flagged.as_mut_slice(), 0);
        for first in (0..len).step_by(N * lanes) {
            let mut orbits = [Orbits::zero(simd); N];
            for (k, orbits) in orbits.iter_mut().enumerate() {
                *orbits = Orbits::load::<DETAIL>(simd, &rows, C, from, first + k * lanes);
            }
            // Unrolled, so that results need not be copied back to the registers they started in.
            for _ in 0..steps / 4 {
                step_all::<S, N, DETAIL>(&mut orbits, unit);
                step_all::<S, N, DETAIL>(&mut orbits, unit);
                step_all::<S, N, DETAIL>(&mut orbits, unit);
                step_all::<S, N, DETAIL>(&mut orbits, unit);
            }
            for _ in 0..steps % 4 {
                step_all::<S, N, DETAIL>(&mut orbits, unit);
            }
            for (k, orbits) in orbits.iter().enumerate() {
                let row = first + k * lanes;
                for (column, &value) in orbits.state()[..state_columns(DETAIL)].iter().enumerate() {
                    rows.store::<S>(to + column, row, value);
                }
                let moved = (orbits.z.re - rows.load(simd, EARLIER, row)).abs().simd_gt(tolerance);
                flagged[count] = row as u32;
                count += usize::from((orbits.z.norm().simd_le(bailout) & moved).any_false());
            }
        }
        flagged[..count].partition_point(|&row| (row as usize) < len)
    }

    /// Takes the orbits that have escaped or closed a cycle out of the `flagged` vectors.
    #[inline(always)]
    fn retire<S: Simd, const DETAIL: usize>(
        &self,
        simd: S,
        batch: &mut Batch,
        (live, exits): (&mut Table, &mut Exits),
        Block { first, steps, from, to }: Block,
        flagged: &[u32],
    ) {
        let (mut len, mut rows) = (live.len, live.rows());
        let (bailout, tolerance) = (batch.rules.bailout, if steps > 0 { self.tolerance } else { -1.0 });
        let mut exits = exits.open();
        // From the last, so that a row which fills a gap has been looked at.
        for row in flagged.iter().rev().map(|&row| row as usize) {
            let (z, earlier) = (rows.load_pair(simd, to, row), rows.load_pair(simd, EARLIER, row));
            let present = first_lanes((len - row).min(width::<S>()));
            // Written so that an orbit which overflowed to NaN has escaped.
            let escaped = !z.norm().simd_le(bailout).to_bitmask() & present;
            let close = (z.re - earlier.re).abs().simd_le(tolerance) & (z.im - earlier.im).abs().simd_le(tolerance);
            let cycled = close.to_bitmask() & present & !escaped;
            let before = Orbits::load::<DETAIL>(simd, &rows, C, from, row);
            exits.push::<S, DETAIL>(simd, escaped, rows.load(simd, SAMPLE, row), splat(simd, first as f64), before);
            for lane in set_bits(cycled) {
                batch.field.count[untag(rows.get(SAMPLE, row + lane))] = INSIDE;
            }
            let columns = (0..STATE + state_columns(DETAIL))
                .map(|column| if column < STATE { column } else { column - STATE + to });
            rows.remove(simd, row, escaped | cycled, &mut len, columns);
        }
        live.len = len;
    }
}

/// The main cardioid is q(q + x − ¼) ≤ y²/4 with q = (x − ¼)² + y², and the period-2 bulb is |c + 1| ≤ ¼.
#[inline(always)]
fn in_cardioid_or_bulb<S: Simd>(c: Complexes<S>) -> Mask<S> {
    let (shifted, from_bulb, y_squared) = (c.re - 0.25, c.re + 1.0, c.im * c.im);
    let q = shifted.mul_add(shifted, y_squared);
    (q * (q + shifted)).simd_le(y_squared * 0.25) | from_bulb.mul_add(from_bulb, y_squared).simd_le(0.0625)
}
