//! Sample positions in, escape results out.

mod critical;
pub(super) mod cycle_proof;
mod direct;
mod dispatch;
mod escape;
pub(super) mod exact_orbit;
mod linear;
pub(super) mod mode;
pub(super) mod nucleus;
mod perturbation;
pub(super) mod search_limit;
mod series;
#[cfg(test)]
mod tests;

use std::ops::Range;

use self::direct::Direct;
use self::dispatch::Evaluation;
use self::escape::exits::Exits;
use self::escape::follow::Rules;
use self::nucleus::{Prospect, Region};
use self::perturbation::Perturbation;
use self::series::Tiles;
use super::channels::cycle::Cycle;
use super::channels::trap::Trap;
use super::field::{Detail, Field, Samples, Texture};
use super::lanes::WIDEST;
use super::lanes::table::{CAPACITY, Table};
use super::problem::Problem;
use crate::formula::Potential;
use crate::number::{Complex, WideMatrix};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::Isa;

/// How far from its own view a reference orbit is lent.
#[derive(Clone, Copy)]
pub(crate) struct Reach {
    /// It may be so many times the borrower's radius away. Skips get shorter with the distance.
    pub radii: f64,
    /// It must have the digits for samples that are so many of the borrower's spacings apart.
    pub spacings: f64,
}

impl Reach {
    pub const EXACT: Self = Self { radii: 8.0, spacings: 1.0 };
}

/// A tolerance for cycles that no distance is within.
const NO_TOLERANCE: f64 = -1.0;

enum Method {
    Direct(Box<Direct>),
    Perturbation(Box<Perturbation>),
}

pub(crate) struct Kernel {
    problem: Problem,
    potential: Potential,
    method: Method,
    tiles: Option<Tiles>,
    /// The highest limit that it is prepared for.
    limit: u64,
    isa: Isa,
}

/// Working memory for [`Kernel::evaluate`]. Reusing it saves the page faults of a fresh one.
#[derive(Default)]
pub(crate) struct Scratch {
    live: Table,
    exits: Exits,
    flagged: Vec<u32>,
    tile_steps: direct::TileSteps,
    perturbation: Option<perturbation::Scratch>,
}

/// As many samples as fit a table.
struct Batch<'a> {
    samples: &'a Samples,
    range: Range<usize>,
    field: &'a mut Field,
    rules: Rules<'a>,
    tiles: Option<&'a Tiles>,
    control: &'a Control,
    /// The samples are inside, and all that is wanted is their cycles.
    is_for_cycles: bool,
}

impl Kernel {
    /// Chooses the method, and prepares it for limits up to `limit`. A kernel for a deeper view of the same centre
    /// and formula, given as `deeper`, lends its reference orbit.
    pub fn new(problem: Problem, limit: u64, deeper: Option<&Kernel>, control: &Control) -> Result<Self> {
        let problem = problem.exact_on_the_axis();
        let method = if direct::resolves(&problem, limit) {
            Method::Direct(Box::new(Direct::new(&problem)))
        } else {
            let lender = deeper.and_then(Kernel::perturbation);
            Method::Perturbation(Box::new(Perturbation::new(&problem, limit, lender, control)?))
        };
        Ok(Self::with(problem, method, limit))
    }

    fn with(problem: Problem, method: Method, limit: u64) -> Self {
        let potential = problem.formula.potential(problem.bailout.radius.powi(2));
        Self { problem, potential, method, tiles: None, limit, isa: Isa::preferred() }
    }

    /// The same for a view whose limit is still to be found. It is prepared as far as [`Kernel::shared_steps`].
    pub fn unlimited(problem: Problem, deeper: Option<&Kernel>, control: &Control) -> Result<Self> {
        let problem = problem.exact_on_the_axis();
        if direct::resolves(&problem, 1) {
            return Self::new(problem, 1, None, control);
        }
        let lender = deeper.and_then(Kernel::perturbation);
        let (perturbation, limit) = Perturbation::unlimited(&problem, lender, control)?;
        Ok(Self::with(problem, Method::Perturbation(Box::new(perturbation)), limit))
    }

    fn perturbation(&self) -> Option<&Perturbation> {
        match &self.method {
            Method::Direct(_) => None,
            Method::Perturbation(perturbation) => Some(perturbation),
        }
    }

    /// `problem` about this kernel's centre, if this one's reference orbit serves it. Any view nearby can then be given this
    /// kernel as its `deeper` one: a sample may follow any orbit that has the digits to tell it from its neighbours.
    pub fn lend(&self, problem: &Problem, reach: Reach) -> Option<Problem> {
        let own = &self.problem;
        let is_same_set = (&own.formula, &own.julia, own.bailout.radius)
            == (&problem.formula, &problem.julia, problem.bailout.radius);
        if !is_same_set
            || !self.perturbation()?.resolves(problem.spacing * reach.spacings)
            || direct::resolves(problem, 1) && own.center != problem.center
        {
            return None;
        }
        let origin = (own.center.toward(&problem.center) / problem.spacing).to_complex();
        let radius = problem.radius + origin.norm();
        (origin.norm() <= reach.radii * problem.radius).then(|| Problem {
            center: own.center.clone(),
            origin,
            radius,
            ..problem.clone()
        })
    }

    pub fn problem(&self) -> &Problem {
        &self.problem
    }

    /// A kernel that was made for stripes can do any detail, and any other can do all but stripes.
    pub fn set_detail(&mut self, detail: Detail) {
        debug_assert!(detail != Detail::Stripes || self.problem.detail == Detail::Stripes);
        self.problem.detail = detail;
    }

    /// From now on, it finds the cycles of inside samples too. The probe has no use for them.
    pub fn find_cycles(&mut self, wanted: bool) {
        self.problem.extras.cycles = wanted;
    }

    /// From now on, it expects samples at about every spacing, for which it pays to prepare each part of the view.
    pub fn expect_every_pixel(&mut self) {
        let approximation = match &self.method {
            Method::Direct(direct) => direct.approximation,
            Method::Perturbation(perturbation) => perturbation.approximation(),
        };
        self.tiles = approximation.and_then(|approximation| Tiles::new(&self.problem, approximation));
    }

    /// The highest limit that it is prepared for.
    pub fn limit(&self) -> u64 {
        self.limit
    }

    /// Prepares for limits up to `limit`, if it was not already.
    pub fn extend(&mut self, limit: u64, control: &Control) -> Result<()> {
        self.prepare_for(limit.max(self.limit), control)
    }

    /// Becomes the kernel that [`Kernel::new`] makes for `limit`, so that a picture is the same whether its limit
    /// was given or found.
    pub fn prepare_for(&mut self, limit: u64, control: &Control) -> Result<()> {
        if limit == self.limit {
            return Ok(());
        }
        self.tiles = None;
        match (&mut self.method, direct::resolves(&self.problem, limit)) {
            // Nothing in it depends on the limit.
            (Method::Direct(_), true) => {}
            (Method::Perturbation(perturbation), false) => perturbation.prepare_for(&self.problem, limit, control)?,
            (Method::Perturbation(_), true) => self.method = Method::Direct(Box::new(Direct::new(&self.problem))),
            (Method::Direct(_), false) => {
                self.method = Method::Perturbation(Box::new(Perturbation::new(&self.problem, limit, None, control)?))
            }
        }
        self.limit = limit;
        Ok(())
    }

    /// Until this step all samples follow the centre closely, so a lower limit shows nothing. `None` if that lasts beyond
    /// the limit that the kernel is prepared for.
    pub fn shared_steps(&self) -> Option<u64> {
        self.perturbation().map_or(Some(0), Perturbation::shared_steps)
    }

    /// Whether a reference orbit, or the start of one, came from the cache.
    pub fn used_cache(&self) -> bool {
        self.perturbation().is_some_and(Perturbation::used_cache)
    }

    /// Whether a higher limit would take more memory.
    pub fn grows_with_the_limit(&self) -> bool {
        self.perturbation().is_some_and(Perturbation::grows_with_the_limit)
    }

    /// About the lowest period of a minibrot in the view, if there is one up to `limit`.
    pub fn period(&self, limit: u64, control: &Control) -> Result<Option<u64>> {
        let problem = &self.problem;
        Ok(match &self.method {
            _ if problem.julia.is_some() => None,
            Method::Perturbation(perturbation) => perturbation.shared_steps(),
            Method::Direct(_) => {
                let radius = problem.spacing * problem.radius;
                let region = Region { center: problem.center.clone(), axes: WideMatrix::IDENTITY * radius, radius };
                match nucleus::prospect(&problem.formula, &region, 1..=limit, control)? {
                    Prospect::Period { period, .. } => Some(period),
                    Prospect::Nothing => None,
                }
            }
        })
    }

    /// The method and the instruction set, such as `direct/avx512`.
    pub fn name(&self) -> String {
        format!("{}/{}", if self.perturbation().is_some() { "perturbation" } else { "direct" }, self.isa.name())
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
        let moved = (self.problem.origin != Complex::ZERO).then(|| samples.moved(self.problem.origin));
        let samples = moved.as_ref().unwrap_or(samples);
        field.resize(samples.len(), self.problem.detail, self.problem.extras.texture);
        let rules = self.rules(limit);
        let tiles = self.tiles.as_ref();
        self.run(
            Batch { samples, range: 0..samples.len(), field, rules, tiles, control, is_for_cycles: false },
            scratch,
        )?;
        if self.problem.extras.cycles { self.add_cycles(samples, limit, field, scratch, control) } else { Ok(()) }
    }

    fn rules(&self, limit: u64) -> Rules<'_> {
        let Problem { ref formula, ref bailout, spacing, heights, extras, ref julia, .. } = self.problem;
        Rules {
            formula,
            potential: &self.potential,
            bailout_squared: bailout.radius.powi(2),
            limit: limit as f64,
            unit: if julia.is_some() { 0.0 } else { spacing.to_f64() },
            trap: (extras.texture == Texture::Trap).then(|| Trap::new(heights)),
            wants_angle: extras.texture == Texture::Angle,
        }
    }

    /// Does `all`, which may be more than fits a table.
    fn run(&self, all: Batch, scratch: &mut Scratch) -> Result<()> {
        let len = all.range.len();
        // Batches of one size, in whole groups of vectors.
        let batches = len.div_ceil(CAPACITY).max(1);
        let step = len.div_ceil(batches).next_multiple_of(4 * WIDEST).max(1);
        for start in (0..len).step_by(step) {
            scratch.exits.clear();
            let batch = Batch { range: start..len.min(start + step), field: all.field, ..all };
            self.isa.run(Evaluation { kernel: self, batch, scratch })?;
        }
        Ok(())
    }

    /// Follows the samples that did not escape again, for their cycles.
    fn add_cycles(
        &self,
        samples: &Samples,
        limit: u64,
        field: &mut Field,
        scratch: &mut Scratch,
        control: &Control,
    ) -> Result<()> {
        let perturbation = match &self.method {
            Method::Perturbation(perturbation) => perturbation,
            Method::Direct(direct) => return direct.add_cycles(&self.problem.formula, samples, limit, field, control),
        };
        let inside: Vec<_> = (0..field.len()).filter(|&at| field.count[at] < 0.0).collect();
        perturbation.prepare_for_cycles(&self.problem);
        let chosen = |part: &[f64]| inside.iter().map(|&at| part[at]).collect();
        let samples = &Samples { re: chosen(&samples.re), im: chosen(&samples.im) };
        let cycles = &mut Field::default();
        cycles.resize(inside.len(), Detail::Counts, Texture::default());
        cycles.smooth.fill(Cycle::UNKNOWN.packed());
        let rules = self.rules(limit);
        self.run(
            Batch { samples, range: 0..inside.len(), field: cycles, rules, tiles: None, control, is_for_cycles: true },
            scratch,
        )?;
        inside.into_iter().zip(&cycles.smooth).for_each(|(at, &cycle)| field.smooth[at] = cycle);
        Ok(())
    }
}
