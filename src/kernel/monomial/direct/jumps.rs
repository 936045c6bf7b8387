//! Taking orbits through a [`ParabolicGate`] between two blocks. Those that are in it jump until they are out again, all the way in w, and
//! the steps that they have gained are added to their counts at the end.

use std::ops::Range;

use fearless_simd::prelude::*;

use super::advance::{Block, EARLIER, SAMPLE};
use super::start::ExtraSteps;
use crate::kernel::field::{INSIDE, UNDECIDED};
use crate::kernel::lanes::table::{Table, untag};
use crate::kernel::lanes::{Complexes, Mask, Reals, first_lanes, set_bits, splat, width};
use crate::kernel::monomial::batch::Batch;
use crate::kernel::monomial::gate::ParabolicGate;
use crate::kernel::monomial::gate::series::{GateSeries, KEPT};
use crate::kernel::monomial::mode::Mode;
use crate::number::Complex;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::with_simd;

/// The vectors that jump together.
const GROUP: usize = 3;
/// Of one length in one sweep. An orbit that needs more waits for the next, where the vectors are full again.
const MOST_JUMPS: usize = 32;
/// No shading shows the later terms of a jump's derivative.
const TERMS_OF_A_SLOPE: usize = 16;

/// An orbit in the gate.
#[derive(Clone, Copy, Default)]
struct Crawler {
    row: usize,
    w: Complex,
    /// The derivative of its jumps so far, if that is wanted.
    slope: Complex,
    /// To the limit.
    steps_left: f64,
}

/// Takes the orbits of `live` that are in the `gate` through it, before `block`.
pub(super) fn pass<S: Simd, M: Mode>(
    simd: S,
    gate: &ParabolicGate,
    batch: &mut Batch,
    live: &mut Table,
    block: Block<M>,
    extra_steps: &mut ExtraSteps,
) -> Result<()> {
    let mut len = live.len;
    let mut rows = live.rows(simd);
    let left_for_all = batch.rules.limit - block.first as f64;
    let first_sample = batch.range.start;
    let mut crawlers = vec![];
    with_simd!(simd, {
        let center = Complexes::splat(simd, gate.center);
        let reach = gate.jumps[0].series.radius;
        for first in (0..len).step_by(width::<S>()) {
            let w = rows.load(block.before.z(), first) - center;
            for lane in set_bits(w.norm_sqr().simd_le(reach * reach).to_bitmask() & first_lanes(len - first)) {
                let row = first + lane;
                let steps_left = left_for_all - extra_steps.0[untag(rows.get(SAMPLE, row)) - first_sample];
                crawlers.push(Crawler { row, w: w.get(lane), slope: Complex::ONE, steps_left });
            }
        }
    });
    jump_until_through(simd, gate, &mut crawlers, M::DERIVATIVES > 0, batch.control)?;

    // From the last, so that a row which fills a gap has been looked at.
    crawlers.sort_unstable_by_key(|crawler| crawler.row);
    for Crawler { row, w, slope, steps_left } in crawlers.into_iter().rev() {
        let sample = untag(rows.get(SAMPLE, row));
        let is_trapped = gate.traps_point(w);
        if steps_left <= 0.0 || is_trapped {
            batch.field.count[sample] = if is_trapped { INSIDE } else { UNDECIDED };
            len -= 1;
            rows.copy_row(len, row, block.before.with_all_before(EARLIER.end()));
            continue;
        }
        extra_steps.0[sample - first_sample] = left_for_all - steps_left;
        rows.set_complex(block.before.z(), row, gate.center + w);
        for column in (0..M::DERIVATIVES).map(|axis| block.before.derivative(axis)) {
            rows.set_complex(column, row, rows.get_complex(column, row) * slope);
        }
    }
    live.len = len;
    Ok(())
}

/// Jumps until each of the `crawlers` is out of the gate, in a trap, or at the limit. It changes their order.
fn jump_until_through<S: Simd>(
    simd: S,
    gate: &ParabolicGate,
    crawlers: &mut [Crawler],
    wants_slope: bool,
    control: &Control,
) -> Result<()> {
    let reach = gate.jumps[0].series.radius;
    let mut going = crawlers;
    while !going.is_empty() {
        control.check()?;
        for group in going.chunks_mut(GROUP * width::<S>()) {
            with_simd!(simd, Crawling::load(simd, group).sweep(gate, wants_slope).store(group));
        }
        let mut len = 0;
        for at in 0..going.len() {
            let Crawler { w, steps_left, .. } = going[at];
            // A little within the disc, since the vectors round otherwise, and might not take it up again.
            if w.norm_sqr() < 0.999 * reach * reach && steps_left > 0.0 && !gate.traps_point(w) {
                going.swap(len, at);
                len += 1;
            }
        }
        going = &mut going[..len];
    }
    Ok(())
}

struct Crawling<S: Simd> {
    w: [Complexes<S>; GROUP],
    slopes: [Complexes<S>; GROUP],
    steps_left: [Reals<S>; GROUP],
}

impl<S: Simd> Crawling<S> {
    /// Lanes that have no crawler have no steps left.
    #[inline(always)]
    fn load(simd: S, crawlers: &[Crawler]) -> Self {
        let zero = Complexes::zero(simd);
        let mut group = Self { w: [zero; GROUP], slopes: [zero; GROUP], steps_left: [zero.re; GROUP] };
        for (at, crawler) in crawlers.iter().enumerate() {
            let k = at / width::<S>();
            let lane = at % width::<S>();
            group.w[k].set(lane, crawler.w);
            group.slopes[k].set(lane, crawler.slope);
            group.steps_left[k][lane] = crawler.steps_left;
        }
        group
    }

    #[inline(always)]
    fn store(self, crawlers: &mut [Crawler]) {
        for (at, crawler) in crawlers.iter_mut().enumerate() {
            let k = at / width::<S>();
            let lane = at % width::<S>();
            crawler.w = self.w[k].get(lane);
            crawler.slope = self.slopes[k].get(lane);
            crawler.steps_left = self.steps_left[k][lane];
        }
    }

    /// Goes through the jumps from the shortest to the longest and back, as an orbit does on its way in and out. A lane always takes
    /// the longest that it may, so its result does not depend on the others.
    #[inline(always)]
    fn sweep(mut self, gate: &ParabolicGate, wants_slope: bool) -> Self {
        let levels = 0..gate.jumps.len();
        for level in levels.clone().chain(levels.rev().skip(1)) {
            let jump = &gate.jumps[level];
            let inner = gate.jumps.get(level + 1).map_or(-1.0, |longer| longer.series.radius.powi(2));
            for _ in 0..MOST_JUMPS {
                let Some(due) = self.due(inner..jump.series.radius.powi(2)) else { break };
                self.jump(&jump.series, due, wants_slope);
                for (left, due) in self.steps_left.iter_mut().zip(due) {
                    *left = due.select(*left - jump.steps as f64, *left);
                }
            }
        }
        self
    }

    /// The lanes whose |w|² is in this `ring`, if there are any.
    #[inline(always)]
    fn due(&self, ring: Range<f64>) -> Option<[Mask<S>; GROUP]> {
        let mut any = Mask::<S>::splat(self.w[0].re.token(), false);
        let mut due = [any; GROUP];
        for (k, due) in due.iter_mut().enumerate() {
            let size = self.w[k].norm_sqr();
            *due = size.simd_gt(ring.start) & size.simd_le(ring.end) & self.steps_left[k].simd_gt(0.0);
            any |= *due;
        }
        any.any_true().then_some(due)
    }

    #[inline(always)]
    fn jump(&mut self, series: &GateSeries, due: [Mask<S>; GROUP], wants_slope: bool) {
        let simd = self.w[0].re.token();
        let zero = Complexes::zero(simd);
        let per_radius = splat(simd, 1.0 / series.radius);
        let mut u = self.w;
        for k in 0..GROUP {
            u[k] = Complexes::select(due[k], self.w[k].scaled(per_radius), zero);
        }
        let values = horner(u, series.terms[..KEPT].iter().copied());
        for k in 0..GROUP {
            self.w[k] = Complexes::select(due[k], values[k] * u[k], self.w[k]);
        }
        if wants_slope {
            let slopes =
                horner(u, series.terms[..TERMS_OF_A_SLOPE].iter().enumerate().map(|(n, term)| term * (n + 1) as f64));
            for k in 0..GROUP {
                self.slopes[k] =
                    Complexes::select(due[k], self.slopes[k] * slopes[k].scaled(per_radius), self.slopes[k]);
            }
        }
    }
}

/// The polynomial in `u` that has these `coefficients`, from the constant one on.
#[inline(always)]
fn horner<S: Simd>(
    u: [Complexes<S>; GROUP],
    coefficients: impl DoubleEndedIterator<Item = Complex>,
) -> [Complexes<S>; GROUP] {
    let simd = u[0].re.token();
    let mut sums = [Complexes::zero(simd); GROUP];
    for coefficient in coefficients.rev() {
        for k in 0..GROUP {
            sums[k] = sums[k].mul_add(u[k], Complexes::splat(simd, coefficient));
        }
    }
    sums
}
