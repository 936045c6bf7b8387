//! The engine itself: what a view needs before its samples can be [tried](tries).

mod tries;

use std::sync::{Mutex, OnceLock};

use self::tries::{CELLS, KeptCells};
use super::compile::Compiler;
use super::compile::layout::RowLayout;
use super::compile::lowering::constant;
use super::compile::steps::Watching;
use super::finish::ResultWriter;
use super::machine::gate::NumberKind;
use super::machine::{GatherPlan, SampleConstant};
use super::reference::{References, ViewContext};
use super::runner::Runner;
use super::series::{self, ViewSeries};
use crate::formula::Formula;
use crate::formula::program::{Ending, Program};
use crate::kernel::channels::cycle::Cycle;
use crate::kernel::channels::{Channel, Channels, Gatherers};
use crate::kernel::engine::{Engine, Problem, SearchLimit, Shortcuts};
use crate::kernel::field::{Field, Samples, UNDECIDED};
use crate::number::{BigComplex, Wide};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::Isa;

/// A view is shallow where a pixel is this share of 1 + |centre|. It needs a reference only for its series, and for doubts.
const SHALLOW: f64 = 1.0 / (1u64 << 35) as f64;
/// Below this spacing, the squares of differences need more range than f64 has.
const LEAST_DOUBLE: f64 = 1e-130;
/// A view that is wider than this shares too few steps for a series. That of a shallow view stops after so many.
const WIDEST_SERIES: f64 = 0.01;
const SHALLOW_SERIES_STEPS: u64 = 2048;
/// With no limit, a deep view in which nothing has happened by this step is taken to be blank.
const BLANK_STEPS: u64 = 1 << 18;
/// Bits of a reference beyond those that tell samples apart.
const SPARE_BITS: usize = 96;

pub(crate) struct ProgramEngine {
    problem: Problem,
    context: ViewContext,
    c: SampleConstant,
    is_shallow: bool,
    /// A pixel, as a share of 1 + |centre|.
    pixel_share: f64,
    /// What the differences from a reference are held in.
    number_kind: NumberKind,
    /// The precision of the centre's references.
    bits: usize,
    /// The gauge at which each test fires, by [`Ending`].
    bounds: [Wide; 2],
    references: References,
    cells: Mutex<KeptCells>,
    series: Option<ViewSeries>,
    /// The series could go on beyond the limit.
    is_cut: bool,
    limit: u64,
    pub isa: Isa,
    /// A sample that the largest cell's reference does not settle is left undecided. That bounds the time, even in chaos.
    pub is_a_sketch: bool,
}

impl ProgramEngine {
    pub fn new(problem: &Problem, limit: Option<u64>, control: &Control) -> Result<Self> {
        let program = problem.program()?;
        let bound = |ending: Ending| {
            let test = program.steps[0].tests.get(ending as usize);
            test.map_or(Wide::ZERO, |test| constant(&program.graph, test.radius_squared)[0])
        };
        let bounds = [Ending::Escapes, Ending::Converges].map(bound);
        let center = problem.center.to_complex();
        let is_of_c = program.is_of_the_parameter_plane();
        let c = if is_of_c {
            SampleConstant { origin: center, spacing: problem.spacing.to_f64() }
        } else {
            SampleConstant { origin: problem.julia.clone().unwrap_or_default().to_complex(), spacing: 0.0 }
        };
        // Beside a critical point, the samples of a Julia set are the square of the spacing apart.
        let depth = (center.norm().max(1.0).log2() - problem.spacing.log2()).max(0.0) as usize;
        let needed_bits = if is_of_c { depth } else { 2 * depth };
        let bits = (needed_bits + SPARE_BITS + bits_for_the_tiny(&program)).next_multiple_of(64);
        // It is rounded up to a power of 16, so that views of nearly one size share their references in the store.
        let extent = Wide::new(1.0, ((problem.spacing * problem.radius.max(CELLS[0].side)).exponent + 4) & !3);
        let majorants = program.routines().map(|_| OnceLock::new()).collect();
        let compiler = Compiler::new(program, problem);
        let has_skips = problem.shortcuts.skips && !compiler.layout.reads_each_step();
        let context =
            ViewContext { majorants, compiler, extent, has_skips, means: problem.means(problem.formula.monomial()) };
        let pixel_share = problem.spacing.to_f64() / (1.0 + center.norm());
        let is_shallow = pixel_share > SHALLOW;
        let key = (!is_shallow).then(|| key_in_the_store(problem, &context, bits));
        let mut engine = Self {
            references: References::new(&context, BigComplex::from_point(&problem.center, bits), false, key, control),
            c,
            problem: problem.clone(),
            context,
            is_shallow,
            pixel_share,
            number_kind: if problem.spacing.exceeds(LEAST_DOUBLE.into()) {
                NumberKind::Double
            } else {
                NumberKind::Unlimited
            },
            bits,
            bounds,
            cells: Mutex::default(),
            series: None,
            is_cut: has_skips && (problem.spacing * problem.radius).to_f64() < WIDEST_SERIES,
            limit: 0,
            isa: Isa::preferred(),
            is_a_sketch: false,
        };
        engine.prepare_for(limit.unwrap_or(BLANK_STEPS), control)?;
        if limit.is_none() && !engine.is_cut {
            engine.limit = 1;
        }
        Ok(engine)
    }

    /// For samples with these [`octaves`](Samples::octaves).
    fn gatherers(&self, octaves: f64) -> Gatherers {
        self.problem.gatherers(self.problem.formula.monomial(), octaves)
    }

    fn gathering<'a>(&self, gatherers: &'a Gatherers) -> Option<GatherPlan<'a>> {
        self.problem.channels.need_every_step().then_some(GatherPlan {
            gatherers,
            column: RowLayout::TALLIES,
            c: self.c,
        })
    }
}

/// All that the references of the centre depend on, as text.
fn key_in_the_store(problem: &Problem, context: &ViewContext, bits: usize) -> String {
    let Problem { formula, center, julia, bailout, size, spacing, heights, .. } = problem;
    // A stored orbit has the sums of the means, each in its tally.
    let gatherers = problem.gatherers(formula.monomial(), 0.0);
    let textures = problem.textures.iter().enumerate();
    let tallies = textures.map(|(number, texture)| texture.is_a_mean().then(|| (gatherers.slot_of(number), texture)));
    let screen = formula.sees_the_screen().then_some((size, spacing, heights.right, heights.up));
    let details = (
        julia.as_ref().map(ToString::to_string),
        bailout.radius,
        bits,
        context.extent.exponent,
        tallies.collect::<Vec<_>>(),
        &problem.target,
        context.has_skips,
        screen,
    );
    format!("{formula:?} {center} {details:?}")
}

/// A tiny constant in a step can start a variable on its own scale, which a reference must then resolve.
fn bits_for_the_tiny(program: &Program) -> usize {
    const TINY: f64 = 64.0;
    const MOST: f64 = 2048.0;
    let parts = program.steps.iter().flat_map(|step| program.graph.needed_for(&step.next));
    let constants = parts.filter_map(|node| program.graph.exact(node)).filter(|value| !value.is_zero());
    let depths = constants.map(|value| -value.re.to_wide().abs().max(value.im.to_wide().abs()).log2());
    depths.filter(|&depth| depth > TINY).fold(0.0, f64::max).min(MOST) as usize
}

impl Engine for ProgramEngine {
    fn evaluate(
        &self,
        samples: &Samples,
        channels: Channels,
        limit: u64,
        field: &mut Field,
        control: &Control,
    ) -> Result<()> {
        field.resize(0, channels, &self.problem.textures);
        field.resize(samples.len(), channels, &self.problem.textures);
        let gatherers = &self.gatherers(samples.octaves);
        field.count.fill(UNDECIDED);
        field[Channel::Cycle].fill(Cycle::UNKNOWN.packed());
        let finish = ResultWriter {
            isa: self.isa,
            layout: self.context.compiler.layout,
            channels,
            limit,
            gathering: self.gathering(gatherers),
            bounds: self.bounds,
        };
        let mut runner = Runner::new(&self.context.compiler, finish, field, control);
        if !self.problem.shortcuts.cycles || channels.has(Channel::RestX) {
            runner.watching = Watching::Nothing;
        }
        self.try_each_way(&mut runner, samples)?;
        runner.close();
        Ok(())
    }

    fn formula(&self) -> Formula {
        self.problem.formula.clone()
    }

    fn shortcuts(&self) -> Shortcuts {
        self.problem.shortcuts
    }

    fn name(&self) -> String {
        format!("program-{}/{}", if self.is_shallow { "direct" } else { "perturbation" }, self.isa.name())
    }

    fn limit(&self) -> u64 {
        self.limit
    }

    /// A series that the limit has not cut short is the same for every limit. One that it has leaves every sample undecided.
    fn prepare_for(&mut self, limit: u64, control: &Control) -> Result<()> {
        if self.is_cut && limit > self.limit {
            let most_steps = if self.is_shallow { SHALLOW_SERIES_STEPS } else { limit };
            let gatherers = &self.gatherers(0.0);
            let radius = self.problem.radius + 1.0;
            let gathering = self.gathering(gatherers);
            let (series, is_cut) =
                series::find(&self.context, &self.references.main, radius, gathering, most_steps, control)?;
            self.series = series.filter(|series| series.step > 0);
            self.is_cut = is_cut && !self.is_shallow;
        }
        self.limit = limit;
        Ok(())
    }

    /// A few slow orbits cost as much as a full block of them, so the more samples there are to gather those from, the better.
    fn samples_at_once(&self) -> usize {
        usize::MAX
    }

    fn blank_steps(&self) -> Option<u64> {
        (!self.is_cut).then(|| self.series.as_ref().filter(|_| !self.is_shallow).map_or(0, |series| series.step))
    }

    fn search_limit(&self) -> SearchLimit {
        SearchLimit::WITHOUT_GATES
    }

    fn used_cache(&self) -> bool {
        self.references.used_cache()
    }
}
