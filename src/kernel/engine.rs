//! What every way of iterating offers, and what it is asked to prepare for.

use super::channels::distance::DistanceKind;
use super::channels::means::Means;
use super::channels::texture::Texture;
use super::channels::{Channels, Gatherers, TALLIES, has_a_memory};
use super::field::{Field, Samples};
use super::lanes::table::CAPACITY;
use crate::formula::program::{Program, Target};
use crate::formula::{Bailout, Formula, Monomial, Screen};
use crate::number::{Matrix, Point, Wide};
use crate::system::control::Control;
use crate::system::error::Result;

/// Iterates the samples of one [`Problem`]. An engine knows nothing of colours, files or clocks.
///
/// The methods that have a body are hints and savings, and an engine may leave them as they are.
pub(crate) trait Engine: Send + Sync {
    /// Fills `field` with the counts and the `channels` of `samples`, for a `limit` that it is prepared for. A sample's
    /// results depend on its own position alone, not on the others.
    fn evaluate(
        &self,
        samples: &Samples,
        channels: Channels,
        limit: u64,
        field: &mut Field,
        control: &Control,
    ) -> Result<()>;

    fn formula(&self) -> Formula;

    fn shortcuts(&self) -> Shortcuts;

    /// The method and the instruction set, such as `direct/avx512`.
    fn name(&self) -> String;

    /// The highest limit that it is prepared for.
    fn limit(&self) -> u64;

    /// Becomes the engine that would have been made for `limit`, so that a picture is the same whether its limit was given
    /// or found.
    fn prepare_for(&mut self, limit: u64, control: &Control) -> Result<()>;

    /// Prepares for limits up to `limit`, if it was not already.
    fn extend(&mut self, limit: u64, control: &Control) -> Result<()> {
        self.prepare_for(limit.max(self.limit()), control)
    }

    /// From now on, it expects samples at about every spacing, for which it pays to prepare each part of the view.
    fn expect_every_pixel(&mut self) {}

    /// How many samples it had best be given at a time, if there are as many. Few stay in the cache.
    fn samples_at_once(&self) -> usize {
        CAPACITY
    }

    fn distance_kind(&self) -> DistanceKind {
        DistanceKind::Gradient
    }

    /// Up to this limit, the picture is known to show nothing. `None` if that is so beyond the limit that it is prepared for.
    fn blank_steps(&self) -> Option<u64> {
        Some(0)
    }

    /// How many times longer than on the whole set everything takes in the middle of the view, if that is known by `limit`.
    /// On a minibrot, it is the period.
    fn time_scale(&self, _limit: u64, _control: &Control) -> Result<Option<u64>> {
        Ok(None)
    }

    /// It may take a while to work out.
    fn search_limit(&self) -> SearchLimit {
        SearchLimit::USUAL
    }

    /// Whether a higher limit would take more memory.
    fn grows_with_the_limit(&self) -> bool {
        false
    }

    /// The steps that its main loop has really taken so far, if it counts them. No step that a shortcut has saved is among them.
    fn loop_steps(&self) -> Option<u64> {
        None
    }

    /// Whether some of its preparation came from the store.
    fn used_cache(&self) -> bool {
        false
    }

    /// If the costly part of its own preparation serves another `problem` too: what makes the engine for that from it.
    fn lend(&self, _problem: &Problem, _reach: Reach) -> Option<Loan<'_>> {
        None
    }
}

/// It is given the limit, as [`prepare`](super::prepare) is.
pub(crate) type Loan<'a> = Box<dyn FnOnce(Option<u64>, &Control) -> Result<Box<dyn Engine>> + 'a>;

/// How far from its own view an engine lends its preparation.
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

/// How far it is worth looking for an escape where none is in sight, and no limit is given.
///
/// A *gate* is a narrow passage between two fixed points, through which orbits crawl.
#[derive(Clone, Copy)]
pub(crate) struct SearchLimit {
    pub steps: u64,
    /// Whether many samples may yet come out of a gate all at once. If not, escapes only ever thin out.
    pub expects_gates: bool,
}

/// Reference orbits of these three lengths take about 100, 220 and 700 MiB.
impl SearchLimit {
    pub const WITHOUT_GATES: Self = Self { steps: 2_000_000, expects_gates: false };
    pub const USUAL: Self = Self { steps: 10_000_000, expects_gates: true };
    /// The most for an engine that [grows with the limit](Engine::grows_with_the_limit).
    pub const MOST_KEPT_STEPS: u64 = 50_000_000;
}

/// The region that an engine is prepared for.
#[derive(Clone)]
pub(crate) struct Problem<F = Formula> {
    pub formula: F,
    pub center: Point,
    pub julia: Option<Point>,
    /// The distance on the plane that samples are measured in, and that the accuracy refers to.
    pub spacing: Wide,
    /// No sample is more spacings than this from the centre.
    pub radius: f64,
    /// The offsets of one picture's height to the right and up, which set the width of a trap's stalks.
    pub heights: Matrix,
    /// The picture's, in pixels. A formula of Fractint's may ask which pixel it is at.
    pub size: (u32, u32),
    pub bailout: Bailout,
    /// What counts as near for [`Near`](super::Channel::Near) and [`Crossing`](super::Channel::Crossing).
    pub proximity: f64,
    /// Beside those that every engine has, only these will be asked for.
    pub channels: Channels,
    /// What [`Channels::TEXTURES`] stands for. No two are the same.
    pub textures: Vec<Texture>,
    /// Where an orbit also ends, in place of the formula's own test of convergence.
    pub target: Option<Target>,
    pub mapping: Mapping,
    pub shortcuts: Shortcuts,
}

/// From a sample's position to the point that is iterated.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Mapping {
    Flat,
    /// The point is one over the position.
    Inverted,
    Exponential(Unrolling),
}

/// A picture that goes once round the centre along one side, and toward it along the other. It ends half a height away.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Unrolling {
    /// Whether it is deeper downward, and not to the right.
    pub runs_down: bool,
    /// The picture's width over its height.
    pub aspect: f64,
    /// ln of how many times further away it starts.
    pub depth: f64,
}

impl<F> Problem<F> {
    /// The same, with its formula in another form.
    pub(super) fn with_formula<G>(&self, formula: G) -> Problem<G> {
        let Self { spacing, radius, heights, size, proximity, channels, mapping, shortcuts, .. } = *self;
        Problem {
            formula,
            center: self.center.clone(),
            julia: self.julia.clone(),
            spacing,
            radius,
            heights,
            size,
            bailout: self.bailout.clone(),
            proximity,
            channels,
            textures: self.textures.clone(),
            target: self.target.clone(),
            mapping,
            shortcuts,
        }
    }

    /// Those of its textures, for samples with these [`octaves`](Samples::octaves). `monomial` is its formula, if that is one.
    pub(super) fn gatherers(&self, monomial: Option<&Monomial>, octaves: f64) -> Gatherers {
        Gatherers::new(&self.textures, monomial, self.heights.then(|axis| axis * octaves.exp2()))
    }

    /// What the steps of the centre's orbit add to those that are means, if any is.
    pub(super) fn means(&self, monomial: Option<&Monomial>) -> Option<Means> {
        Means::new(self.gatherers(monomial, 0.0), self.julia.as_ref().unwrap_or(&self.center).to_complex())
    }
}

impl Problem {
    /// With these `textures`, which may be none.
    pub fn with_textures(self, textures: Vec<Texture>) -> Self {
        let others = self.channels.less(Channels::TEXTURES);
        Self { channels: if textures.is_empty() { others } else { others | Channels::TEXTURES }, textures, ..self }
    }

    /// Whether one pass of one engine does all that is asked.
    pub(super) fn is_simple(&self) -> bool {
        let has_one_pass = match self.textures.iter().any(|texture| has_a_memory(texture, self.formula.monomial())) {
            true => self.textures.len() == 1 && !self.shortcuts.skips,
            false => self.textures.len() <= TALLIES,
        };
        has_one_pass && self.mapping == Mapping::Flat && !self.channels.covers(Channels::FALL)
    }

    /// Its formula, if the engine of monomials can do all that is asked.
    pub(super) fn monomial(&self) -> Option<&Monomial> {
        let suits = self.is_simple() && self.target.is_none() && self.channels.readings() == Channels::COUNTS;
        self.formula.monomial().filter(|_| suits)
    }

    pub(super) fn program(&self) -> Result<Program> {
        let pixel = self.heights.then(|axis| axis / f64::from(self.size.1));
        let screen = Screen { center: self.center.clone(), spacing: self.spacing, pixel, size: self.size };
        let mut program = self.formula.program(self.julia.as_ref(), &self.bailout, &screen)?;
        self.target.iter().for_each(|target| program.aim_at(target));
        Ok(program)
    }
}

/// The ways of getting a count without taking every step of every sample. None changes a picture, which the tests
/// check by turning each off.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shortcuts {
    /// Rows that are mirror images of others are copied.
    pub mirror: bool,
    /// Runs of steps are replaced by polynomials.
    pub skips: bool,
    /// An orbit that is seen to be in a cycle is inside.
    pub cycles: bool,
}

impl Shortcuts {
    pub const ALL: Self = Self { mirror: true, skips: true, cycles: true };
}
