//! Engines that are made of others, for what no single pass over one flat region gives.
//!
//! The first part of each is the one that says how far to iterate, and it lends its reference orbit to the rest.

mod attractor;
mod combination;
pub(super) mod fall;
mod inversion;
mod passes;
mod projection;
mod strip;

use self::combination::{Combination, FieldRequest};
use super::channels::Channels;
use super::channels::distance::DistanceKind;
use super::engine::{Engine, Loan, Mapping, Problem, Reach, SearchLimit, Shortcuts};
use super::field::{Field, Samples};
use crate::formula::Formula;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

/// What makes the parts: [`prepare_beside`](super::prepare_beside).
pub(super) type Prepare = fn(&[&dyn Engine], Problem, Option<u64>, &Control) -> Result<Box<dyn Engine>>;

/// For a `problem` that is not [simple](Problem::is_simple). It takes one thing apart, and `prepare` does the rest.
pub(super) fn new(
    prepare: Prepare,
    lenders: &[&dyn Engine],
    problem: Problem,
    limit: Option<u64>,
    control: &Control,
) -> Result<Box<dyn Engine>> {
    let (combination, problems) = match problem.mapping {
        Mapping::Exponential(strip) => projection::divide(strip::StripChart::new(&problem, strip), &problem),
        Mapping::Inverted => projection::divide(inversion::Inversion::new(&problem), &problem),
        Mapping::Flat if problem.channels.covers(Channels::FALL) => fall::divide(&problem, control)?,
        Mapping::Flat => passes::divide(&problem),
    };
    let first = prepare(lenders, problems[0].clone(), limit, control)?;
    let other = |problem: &Problem| {
        let limit = combination.limit_of_the_others(&*first);
        prepare(&[&*first], problem.clone(), Some(limit), &control.silent())
    };
    let mut parts = parallel::try_map(&problems[1..], other)?;
    parts.insert(0, first);
    let is_flat = problem.mapping == Mapping::Flat;
    Ok(Box::new(Composite { combination, parts, problems, is_flat, prepare }))
}

struct Composite {
    combination: Box<dyn Combination>,
    parts: Vec<Box<dyn Engine>>,
    /// Those of the parts.
    problems: Vec<Problem>,
    /// Whether the parts get the samples at their own positions.
    is_flat: bool,
    prepare: Prepare,
}

impl Composite {
    fn first(&self) -> &dyn Engine {
        &*self.parts[0]
    }
}

impl Engine for Composite {
    fn evaluate(
        &self,
        samples: &Samples,
        channels: Channels,
        limit: u64,
        field: &mut Field,
        control: &Control,
    ) -> Result<()> {
        self.combination.evaluate(&self.parts, FieldRequest { samples, channels, limit, control }, field)
    }

    fn formula(&self) -> Formula {
        self.first().formula()
    }

    fn shortcuts(&self) -> Shortcuts {
        let shortcuts = self.first().shortcuts();
        Shortcuts { mirror: shortcuts.mirror && self.is_flat, ..shortcuts }
    }

    fn name(&self) -> String {
        self.first().name()
    }

    fn limit(&self) -> u64 {
        self.first().limit()
    }

    /// A part that needs more of the reference orbit borrows it again, so that no step is taken twice.
    fn prepare_for(&mut self, limit: u64, control: &Control) -> Result<()> {
        let (first, others) = self.parts.split_first_mut().expect("there is a first part");
        first.prepare_for(limit, control)?;
        let limit = self.combination.limit_of_the_others(&**first);
        let control = &control.silent();
        parallel::try_for_each(others.iter_mut().zip(&self.problems[1..]), |(part, problem)| {
            if !part.grows_with_the_limit() || limit <= part.limit() {
                return part.prepare_for(limit, control);
            }
            *part = (self.prepare)(&[&**first], problem.clone(), Some(limit), control)?;
            Ok(())
        })
    }

    fn expect_every_pixel(&mut self) {
        if self.is_flat {
            self.parts.iter_mut().for_each(|part| part.expect_every_pixel());
        }
    }

    fn samples_at_once(&self) -> usize {
        let most = self.parts.iter().map(|part| part.samples_at_once()).max();
        most.filter(|_| self.is_flat).unwrap_or(usize::MAX)
    }

    fn distance_kind(&self) -> DistanceKind {
        if self.is_flat { self.first().distance_kind() } else { DistanceKind::Gradient }
    }

    fn blank_steps(&self) -> Option<u64> {
        self.first().blank_steps()
    }

    fn time_scale(&self, limit: u64, control: &Control) -> Result<Option<u64>> {
        self.first().time_scale(limit, control)
    }

    fn search_limit(&self) -> SearchLimit {
        self.first().search_limit()
    }

    fn grows_with_the_limit(&self) -> bool {
        self.first().grows_with_the_limit()
    }

    fn used_cache(&self) -> bool {
        self.first().used_cache()
    }

    fn lend(&self, problem: &Problem, reach: Reach) -> Option<Loan<'_>> {
        self.first().lend(problem, reach)
    }
}
