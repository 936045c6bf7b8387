//! Sample positions in, escape results out. This layer alone knows that the formula is z² + c.

mod deep;
mod direct;
mod escape;
mod field;
mod lanes;
pub(crate) mod nucleus;
pub(crate) mod plain;
mod table;
#[cfg(test)]
mod tests;

use std::ops::Range;

use fearless_simd::Simd;

use self::deep::Deep;
use self::direct::Direct;
use self::escape::{Exits, Rules};
pub(crate) use self::field::{Detail, Field, INSIDE, Samples, UNDECIDED};
pub(crate) use self::table::CAPACITY;
use self::table::Table;
use crate::control::Control;
use crate::error::Result;
use crate::number::{Point, Wide};
use crate::simd::{Isa, Task};

/// The region that a kernel is prepared for.
#[derive(Clone)]
pub(crate) struct Problem {
    pub center: Point,
    pub julia: Option<Point>,
    /// The distance on the plane that samples are measured in, and that the accuracy refers to.
    pub spacing: Wide,
    /// No sample is more spacings than this from the centre.
    pub radius: f64,
    pub bailout: f64,
    pub detail: Detail,
}

enum Method {
    Direct(Direct),
    Deep(Box<Deep>),
}

pub(crate) struct Kernel {
    problem: Problem,
    method: Method,
    isa: Isa,
}

/// Working memory for [`Kernel::evaluate`]. Reusing it saves the page faults of a fresh one.
#[derive(Default)]
pub(crate) struct Scratch {
    live: Table,
    exits: Exits,
    flagged: Vec<u32>,
    deep: Option<deep::Scratch>,
}

/// As many samples as fit a table.
struct Batch<'a> {
    samples: &'a Samples,
    range: Range<usize>,
    field: &'a mut Field,
    rules: Rules,
    control: &'a Control,
}

impl Kernel {
    /// Chooses the method, and prepares it for limits up to `limit`. A kernel for a deeper view of the same centre
    /// and formula, given as `deeper`, lends its reference orbit.
    pub fn new(problem: Problem, limit: u64, deeper: Option<&Kernel>, control: &Control) -> Result<Self> {
        let method = if Direct::resolves(&problem) {
            Method::Direct(Direct::new(&problem))
        } else {
            let lender = deeper.and_then(Kernel::deep);
            Method::Deep(Box::new(Deep::new(&problem, limit, lender, control)?))
        };
        Ok(Self { problem, method, isa: Isa::preferred() })
    }

    fn deep(&self) -> Option<&Deep> {
        match &self.method {
            Method::Direct(_) => None,
            Method::Deep(deep) => Some(deep),
        }
    }

    /// Prepares for limits up to `limit`, if it was not already.
    pub fn extend(&mut self, limit: u64, control: &Control) -> Result<()> {
        match &mut self.method {
            Method::Direct(_) => Ok(()),
            Method::Deep(deep) => deep.extend(&self.problem, limit, control),
        }
    }

    /// Until this step the whole view moves as one, so a lower limit shows nothing. `None` if that lasts beyond
    /// the limit that the kernel is prepared for.
    pub fn shared_steps(&self) -> Option<u64> {
        self.deep().map_or(Some(0), Deep::shared_steps)
    }

    /// The method and the instruction set, such as `direct/avx512`.
    pub fn name(&self) -> String {
        format!("{}/{}", if self.deep().is_some() { "perturbation" } else { "direct" }, self.isa.name())
    }

    /// Fills `field` with the results of `samples`. Each depends on its own position alone, not on the others.
    pub fn evaluate(
        &self,
        samples: &Samples,
        limit: u64,
        field: &mut Field,
        scratch: &mut Scratch,
        control: &Control,
    ) -> Result<()> {
        let Problem { bailout, spacing, detail, ref julia, .. } = self.problem;
        let unit = if julia.is_some() { 0.0 } else { spacing.to_f64() };
        let rules = Rules { bailout: bailout * bailout, limit: limit as f64, unit };
        field.resize(samples.len(), detail);
        let step = samples.len().div_ceil(samples.len().div_ceil(CAPACITY).max(1)).next_multiple_of(32).max(1);
        for start in (0..samples.len()).step_by(step) {
            scratch.exits.clear();
            let batch = Batch { samples, range: start..samples.len().min(start + step), field, rules, control };
            self.isa.run(Evaluation { kernel: self, batch, scratch })?;
        }
        Ok(())
    }
}

struct Evaluation<'a> {
    kernel: &'a Kernel,
    batch: Batch<'a>,
    scratch: &'a mut Scratch,
}

impl Evaluation<'_> {
    fn in_detail<S: Simd, const FAST: usize, const CAREFUL: usize, const DETAIL: usize>(
        mut self,
        simd: S,
    ) -> Result<()> {
        match &self.kernel.method {
            Method::Direct(direct) => direct.evaluate::<S, FAST, CAREFUL, DETAIL>(simd, &mut self.batch, self.scratch),
            Method::Deep(deep) => deep.evaluate::<S, CAREFUL, DETAIL>(simd, &mut self.batch, self.scratch),
        }
    }
}

impl Task for Evaluation<'_> {
    type Output = Result<()>;

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Result<()> {
        // More detail takes more registers a vector, and gives each step more work to hide its latency behind.
        match self.kernel.problem.detail {
            Detail::Counts => self.in_detail::<S, FAST, CAREFUL, 0>(simd),
            Detail::Distance => self.in_detail::<S, CAREFUL, 2, 1>(simd),
            Detail::Stripes => self.in_detail::<S, 2, 2, 2>(simd),
        }
    }
}
