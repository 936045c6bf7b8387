//! The engine itself: the choice of a method, the lending of reference orbits, and the cutting of samples into batches.

use std::sync::Arc;
use std::sync::atomic::Ordering;

use super::batch::{Batch, Rules};
use super::direct::{Direct, InsideProofs};
use super::dispatch::{BatchTask, Method};
use super::gate::ParabolicGate;
use super::nucleus::NucleusSolver;
use super::perturbation::{Patches, Perturbable, Perturbation};
use super::series::Tiles;
use super::{direct, search_limit};
use crate::formula::{Formula, Potential};
use crate::kernel::channels::basin::NO_BASIN;
use crate::kernel::channels::cycle::Cycle;
use crate::kernel::channels::distance::DistanceKind;
use crate::kernel::channels::{Channel, Channels, Gatherers};
use crate::kernel::engine::{Engine, Loan, Reach, SearchLimit, Shortcuts};
use crate::kernel::field::{Field, Samples};
use crate::kernel::lanes::WIDEST;
use crate::kernel::lanes::table::CAPACITY;
use crate::kernel::monomial::Problem;
use crate::kernel::nucleus::{Prospect, Region};
use crate::number::{Complex, WideMatrix};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::Isa;

pub(super) struct MonomialEngine<F: Perturbable> {
    family: F,
    problem: Problem,
    /// Where the samples' offsets start from, in spacings from the centre. It is zero unless the centre is a lender's.
    origin: Complex,
    potential: Potential,
    pub method: Method<F>,
    pub tiles: Option<Tiles>,
    /// That of a Julia set, which the direct kernel jumps through.
    gate: Option<Arc<ParabolicGate>>,
    /// The highest limit that it is prepared for.
    limit: u64,
    pub isa: Isa,
}

impl<F: InsideProofs + Perturbable + NucleusSolver> MonomialEngine<F> {
    /// A `lender` is of the same centre.
    pub fn new(
        family: F,
        problem: Problem,
        limit: Option<u64>,
        lender: Option<&Perturbation<F>>,
        control: &Control,
    ) -> Result<Self> {
        let problem = Problem { formula: problem.formula.exact_on_the_axis(problem.julia.as_ref()), ..problem };
        let gate = ParabolicGate::of(&problem).map(Arc::new);
        let (method, limit) = match limit {
            _ if direct::resolves(&problem, gate.as_deref(), limit.unwrap_or(1)) => {
                (Self::direct(&problem, &gate), limit.unwrap_or(1))
            }
            Some(limit) => {
                (Method::Perturbation(Box::new(Perturbation::new(&problem, limit, lender, control)?)), limit)
            }
            None => {
                let (perturbation, limit) = Perturbation::unlimited(&problem, lender, control)?;
                (Method::Perturbation(Box::new(perturbation)), limit)
            }
        };
        let potential = problem.formula.potential(problem.bailout.radius.powi(2));
        Ok(Self {
            family,
            problem,
            origin: Complex::ZERO,
            potential,
            method,
            tiles: None,
            gate,
            limit,
            isa: Isa::preferred(),
        })
    }

    fn direct(problem: &Problem, gate: &Option<Arc<ParabolicGate>>) -> Method<F> {
        Method::Direct(Box::new(Direct::new(problem, gate.clone())))
    }

    fn perturbation(&self) -> Option<&Perturbation<F>> {
        match &self.method {
            Method::Direct(_) => None,
            Method::Perturbation(perturbation) => Some(perturbation),
        }
    }

    fn rules<'a>(&'a self, channels: Channels, gatherers: &'a Gatherers, limit: u64) -> Rules<'a> {
        let Problem { ref formula, ref bailout, spacing, ref julia, .. } = self.problem;
        Rules {
            formula,
            potential: &self.potential,
            bailout_squared: bailout.radius.powi(2),
            limit: limit as f64,
            unit: if julia.is_some() { 0.0 } else { spacing.to_f64() },
            gatherers,
            wants_angle: channels.has(Channel::Angle),
        }
    }

    /// Does `all`, which may be more than fits a table.
    fn run(&self, all: Batch, channels: Channels) -> Result<()> {
        let len = all.range.len();
        // Batches of one size, in whole groups of vectors.
        let batches = len.div_ceil(CAPACITY).max(1);
        let step = len.div_ceil(batches).next_multiple_of(4 * WIDEST).max(1);
        for start in (0..len).step_by(step) {
            let batch = Batch { range: start..len.min(start + step), field: all.field, ..all };
            self.isa.run(BatchTask { method: &self.method, problem: &self.problem, channels, batch })?;
        }
        Ok(())
    }

    /// Follows the samples that did not escape again, for their cycles.
    fn add_cycles(&self, samples: &Samples, limit: u64, field: &mut Field, control: &Control) -> Result<()> {
        let perturbation = match &self.method {
            Method::Perturbation(perturbation) => perturbation,
            Method::Direct(direct) => {
                return direct.add_cycles::<F>(&self.problem.formula, samples, limit, field, control);
            }
        };
        let inside = field.inside();
        perturbation.prepare_for_cycles(&self.problem);
        let samples = &samples.chosen(&inside);
        let channels = Channels::COUNTS.with(Channel::Cycle);
        let cycles = &mut Field::default();
        cycles.resize(inside.len(), channels, &[]);
        cycles[Channel::Cycle].fill(Cycle::UNKNOWN.packed());
        let gatherers = &Gatherers::default();
        let rules = self.rules(channels, gatherers, limit);
        let batch =
            Batch { samples, range: 0..inside.len(), field: cycles, rules, tiles: None, control, is_for_cycles: true };
        self.run(batch, channels)?;
        for (at, &cycle) in inside.into_iter().zip(&cycles[Channel::Cycle]) {
            field[Channel::Cycle][at] = cycle;
        }
        Ok(())
    }
}

impl<F: InsideProofs + Perturbable + NucleusSolver> Engine for MonomialEngine<F> {
    fn evaluate(
        &self,
        samples: &Samples,
        channels: Channels,
        limit: u64,
        field: &mut Field,
        control: &Control,
    ) -> Result<()> {
        debug_assert!(self.problem.channels.need_every_step() || !channels.need_every_step());
        let moved = (self.origin != Complex::ZERO).then(|| samples.moved(self.origin));
        let samples = moved.as_ref().unwrap_or(samples);
        field.resize(samples.len(), channels, &self.problem.textures);
        let gatherers = &self.problem.gatherers(Some(&self.problem.formula), samples.octaves);
        let rules = self.rules(channels, gatherers, limit);
        let tiles = self.tiles.as_ref();
        let batch = Batch { samples, range: 0..samples.len(), field, rules, tiles, control, is_for_cycles: false };
        self.run(batch, channels)?;
        field[Channel::Basin].fill(NO_BASIN);
        if channels.has(Channel::Cycle) {
            field[Channel::Cycle].fill(Cycle::UNKNOWN.packed());
            self.add_cycles(samples, limit, field, control)?;
        }
        Ok(())
    }

    fn formula(&self) -> Formula {
        self.problem.formula.clone().into()
    }

    fn shortcuts(&self) -> Shortcuts {
        self.problem.shortcuts
    }

    fn name(&self) -> String {
        format!("{}/{}", if self.perturbation().is_some() { "perturbation" } else { "direct" }, self.isa.name())
    }

    fn limit(&self) -> u64 {
        self.limit
    }

    fn prepare_for(&mut self, limit: u64, control: &Control) -> Result<()> {
        if limit == self.limit {
            return Ok(());
        }
        self.tiles = None;
        match (&mut self.method, direct::resolves(&self.problem, self.gate.as_deref(), limit)) {
            // Nothing in it depends on the limit.
            (Method::Direct(_), true) => {}
            (Method::Perturbation(perturbation), false) => perturbation.prepare_for(&self.problem, limit, control)?,
            (Method::Perturbation(_), true) => self.method = Self::direct(&self.problem, &self.gate),
            (Method::Direct(_), false) => {
                self.method = Method::Perturbation(Box::new(Perturbation::new(&self.problem, limit, None, control)?))
            }
        }
        self.limit = limit;
        Ok(())
    }

    fn expect_every_pixel(&mut self) {
        match &mut self.method {
            Method::Direct(direct) => {
                self.tiles = direct.approximation.and_then(|whole| Tiles::new(&self.problem, whole))
            }
            Method::Perturbation(perturbation) => {
                perturbation.patches = Patches::new(&self.problem, self.origin, self.limit)
            }
        }
    }

    fn distance_kind(&self) -> DistanceKind {
        F::DISTANCE_KIND
    }

    /// Until then all samples follow the centre closely.
    fn blank_steps(&self) -> Option<u64> {
        self.perturbation().map_or(Some(0), Perturbation::shared_steps)
    }

    /// About the lowest period of a minibrot in the view.
    fn time_scale(&self, limit: u64, control: &Control) -> Result<Option<u64>> {
        let problem = &self.problem;
        Ok(match &self.method {
            _ if problem.julia.is_some() => None,
            Method::Perturbation(perturbation) => perturbation.shared_steps(),
            Method::Direct(_) => {
                let radius = problem.spacing * problem.radius;
                let region = Region { center: problem.center.clone(), axes: WideMatrix::IDENTITY * radius, radius };
                match self.family.prospect(&problem.formula, &region, 1..=limit, control)? {
                    Prospect::Period { period, .. } => Some(period),
                    Prospect::Nothing => None,
                }
            }
        })
    }

    fn search_limit(&self) -> SearchLimit {
        search_limit::of(&self.problem)
    }

    fn grows_with_the_limit(&self) -> bool {
        self.perturbation().is_some_and(Perturbation::grows_with_the_limit)
    }

    fn loop_steps(&self) -> Option<u64> {
        match &self.method {
            Method::Direct(direct) => Some(direct.loop_steps.load(Ordering::Relaxed)),
            Method::Perturbation(_) => None,
        }
    }

    fn used_cache(&self) -> bool {
        self.perturbation().is_some_and(Perturbation::used_cache)
    }

    /// It lends its reference orbits. A sample may follow any orbit that has the digits to tell it from its neighbours.
    fn lend(&self, problem: &crate::kernel::Problem, reach: Reach) -> Option<Loan<'_>> {
        let problem = &problem.with_formula(problem.monomial()?.clone());
        let own = &self.problem;
        let lender = self.perturbation()?;
        let is_same_set = (&own.formula, &own.julia, own.bailout.radius)
            == (&problem.formula, &problem.julia, problem.bailout.radius);
        if !is_same_set
            || !lender.resolves(problem.spacing * reach.spacings)
            || direct::resolves(problem, None, 1) && own.center != problem.center
        {
            return None;
        }
        let origin = (own.center.toward(&problem.center) / problem.spacing).to_complex();
        let is_near = origin.norm() <= reach.radii * problem.radius;
        let lent = is_near.then(|| Problem {
            center: own.center.clone(),
            radius: problem.radius + origin.norm(),
            ..problem.clone()
        })?;
        Some(Box::new(move |limit, control| {
            Ok(Box::new(Self { origin, ..Self::new(self.family, lent, limit, Some(lender), control)? }))
        }))
    }
}
