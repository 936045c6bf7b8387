//! The kernel for views beyond f64: every sample as a small difference δ from one reference orbit Z.
//!
//! Samples travel in waves. All of a wave start at the head of the reference and walk its tree of skips together,
//! so a vector's lanes always share one step of the reference, which is broadcast and never gathered. At each node
//! the samples whose δ is small enough take the skip, and the rest go through its halves. A sample that passes
//! much nearer to zero than the reference, or outlives it, joins the next wave with δ = z. `docs/deep-zoom.md` has the
//! mathematics.

pub(super) mod fixed;
mod ledger;
mod reference;
mod series;
mod steps;
mod tree;
mod wave;
mod wide_lanes;

use std::sync::Arc;

use fearless_simd::Simd;

use self::ledger::{Ledger, Record};
use self::reference::{Reference, Seed};
use self::tree::Track;
use self::wave::Wave;
use super::table::Table;
use super::{Batch, Problem};
use crate::control::Control;
use crate::error::Result;
use crate::number::{Complex, Point, Wide};

/// The columns of a wave's table.
mod column {
    pub const SAMPLE: usize = 0;
    /// The sample's offset from the centre, in spacings. Zero for a Julia set, where c does not vary.
    pub const OFFSET: usize = 1;
    /// The steps taken before the current wave.
    pub const EARLIER_STEPS: usize = 3;
    pub const DELTA: usize = 4;
    pub const DERIVATIVE: usize = 7;
    pub const STRIPES: usize = 10;

    pub const fn count(detail: usize) -> usize {
        [DERIVATIVE, STRIPES, STRIPES + 1][detail]
    }
}

#[derive(Default)]
pub(super) struct Scratch {
    /// Samples that have taken a skip, and wait for the others at its end.
    skipped: Table,
    next_wave: Table,
    records: Vec<Record>,
}

pub(super) struct Deep {
    /// The orbit of the centre.
    first: Track,
    /// For a Julia set, the orbit of zero, on which every wave after the first runs.
    critical: Option<Track>,
    /// The centre, or the Julia constant.
    c: Complex,
    spacing: Wide,
    /// A sample that starts two waves at points this close, relative to their size, is in a cycle.
    tolerance: f64,
    limit: u64,
}

impl Deep {
    pub fn new(problem: &Problem, limit: u64, deeper: Option<&Deep>, control: &Control) -> Result<Self> {
        let julia = problem.julia.as_ref();
        let lent = deeper.filter(|deeper| deeper.limit >= limit);
        let first = first_track(problem, limit, lent.map(|deep| &deep.first), control)?;
        let lent = lent.and_then(|deep| deep.critical.as_ref());
        let critical = julia.map(|_| critical_track(problem, limit, lent, control)).transpose()?;
        // The reasoning is that of the direct kernel. At the head of a wave |z| is at most about as many times the
        // distance between neighbours as the view has spacings.
        let tolerance = if julia.is_some() { 0.0 } else { 2f64.powi(-24) / problem.radius.max(64.0) };
        let c = julia.unwrap_or(&problem.center).to_complex();
        Ok(Self { first, critical, c, spacing: problem.spacing, tolerance: tolerance.max(2f64.powi(-49)), limit })
    }

    pub fn extend(&mut self, problem: &Problem, limit: u64, control: &Control) -> Result<()> {
        if limit > self.limit {
            if !self.first.complete {
                self.first = first_track(problem, limit, None, control)?;
            }
            if self.critical.as_ref().is_some_and(|track| !track.complete) {
                self.critical = Some(critical_track(problem, limit, None, control)?);
            }
            self.limit = limit;
        }
        Ok(())
    }

    pub fn shared_steps(&self) -> Option<u64> {
        self.first.complete.then_some(self.first.end.index as u64)
    }

    pub fn evaluate<S: Simd, const N: usize, const DETAIL: usize>(
        &self,
        simd: S,
        batch: &mut Batch,
        scratch: &mut super::Scratch,
    ) -> Result<()> {
        let super::Scratch { live, exits, flagged, deep } = scratch;
        let Scratch { skipped, next_wave, records } = deep.get_or_insert_default();
        let mut ledger = Ledger::<DETAIL>::open(simd, self, batch, live, exits, next_wave, records);
        let mut track = &self.first;
        for number in 0.. {
            Wave::<S, N, DETAIL>::new(simd, self, track, (live, skipped), flagged, &mut ledger).run()?;
            if !ledger.admit(number, live) {
                break;
            }
            track = self.critical.as_ref().unwrap_or(&self.first);
        }
        ledger.close::<S, N>(simd);
        Ok(())
    }
}

fn track(seed: &Seed, problem: &Problem, limit: u64, lent: Option<&Track>, control: &Control) -> Result<Track> {
    let reference = match lent {
        Some(track) => track.reference.clone(),
        None => Arc::new(Reference::compute(seed, limit, control)?),
    };
    Ok(Track::new(reference, seed.extent, problem))
}

fn first_track(problem: &Problem, limit: u64, lent: Option<&Track>, control: &Control) -> Result<Track> {
    let Problem { ref center, ref julia, spacing, radius, bailout, .. } = *problem;
    let (julia, extent) = (julia.as_ref(), spacing * radius.max(1.0));
    let seed = Seed { point: center, julia, bailout, from_critical_point: julia.is_none(), spacing, extent };
    track(&seed, problem, limit, lent, control)
}

/// An orbit that passes zero at a distance r leaves it r² from the critical orbit. Passes within 2⁻¹⁰ of the spacing
/// need no resolving, since a point that close to the sample misses zero by more.
fn critical_track(problem: &Problem, limit: u64, lent: Option<&Track>, control: &Control) -> Result<Track> {
    let spacing = problem.spacing * problem.spacing * 2f64.powi(-20);
    let (point, julia) = (&Point::default(), problem.julia.as_ref());
    let seed = Seed { point, julia, bailout: problem.bailout, from_critical_point: true, spacing, extent: spacing };
    track(&seed, problem, limit, lent, control)
}
