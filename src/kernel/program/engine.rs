//! The engine itself: how each sample is first tried, and with how much more care when it is doubted.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::compile::Compiler;
use super::compile::layout::Layout;
use super::compile::lowering::constant;
use super::compile::steps::Watching;
use super::exact_orbit::BigOrbit;
use super::finish::Finish;
use super::machine::Gathering;
use super::machine::gate::Range;
use super::machine::table::Table;
use super::perturbed::{Care, Follower, NEVER};
use super::plain::Cohort;
use super::reference::{Orbits, Setting};
use super::runner::{Runner, Tags};
use super::series::{self, Series};
use crate::formula::Formula;
use crate::formula::program::{Arithmetic, Ending, Program};
use crate::kernel::channels::cycle::Cycle;
use crate::kernel::channels::{Channel, Channels, Gatherers};
use crate::kernel::engine::{Engine, Problem, SearchLimit, Shortcuts};
use crate::kernel::field::{Field, Samples, UNDECIDED};
use crate::number::{BigComplex, Complex, Point, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::Isa;

/// A view is shallow where a pixel is this share of 1 + |centre|. It needs a reference only for its series, and for doubts.
const SHALLOW: f64 = 1.0 / (1u64 << 35) as f64;
/// Fine numbers are tried down to this share.
const LEAST_FINE: f64 = 1.0 / (1u128 << 75) as f64;
/// Fractint's own numbers reach about to this one.
const LEAST_OF_FRACTINT: f64 = 1.0 / (1u64 << 56) as f64;
/// Below this spacing, the squares of differences need more range than f64 has.
const LEAST_DOUBLE: f64 = 1e-130;
/// A view that is wider than this shares too few steps for a series. That of a shallow view stops after so many.
const WIDEST_SERIES: f64 = 0.01;
const SHALLOW_SERIES_STEPS: u64 = 2048;
/// With no limit, a deep view in which nothing has happened by this step is taken to be blank.
const BLANK_STEPS: u64 = 1 << 18;
/// Bits of a reference beyond those that tell samples apart.
const SPARE_BITS: usize = 96;
/// Samples that go through their first steps together, and stay in the cache.
const SLICE: usize = 2048;
/// A doubted sample gets the reference of the cell that it is in: for each try, the cell's side in pixels, and the factor on the bits.
const CELLS: [(f64, usize); 3] = [(512.0, 2), (32.0, 2), (4.0, 3)];
/// After those it gets its own, with these factors.
const OWN: [usize; 3] = [2, 8, 32];
/// The cells' references are kept up to so many bytes.
const KEPT_CELLS: usize = 64 << 20;

/// The try that it is of, and its column and row.
type Cell = (usize, i64, i64);

pub(crate) struct ProgramEngine {
    problem: Problem,
    setting: Setting,
    gathering: Option<Gathering>,
    is_shallow: bool,
    /// A pixel, as a share of 1 + |centre|.
    pixel_share: f64,
    /// That of the differences.
    range: Range,
    bits: usize,
    /// Of the gauges, by ending.
    bounds: [Wide; 2],
    orbits: Orbits,
    cells: Mutex<(HashMap<Cell, Arc<Orbits>>, usize)>,
    series: Option<Series>,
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
            (center, problem.spacing.to_f64())
        } else {
            (problem.julia.clone().unwrap_or_default().to_complex(), 0.0)
        };
        let gathers = problem.channels.need_every_step();
        let means: Channels = problem.channels.iter().filter(|channel| channel.is_a_mean()).collect();
        // Beside a critical point, the samples of a Julia set are the square of the spacing apart.
        let depth = (center.norm().max(1.0).log2() - problem.spacing.log2()).max(0.0) as usize;
        let bits =
            (if is_of_c { depth } else { 2 * depth } + SPARE_BITS + bits_for_the_tiny(&program)).next_multiple_of(64);
        // Views of nearly one size share their references in the store.
        let extent = Wide::new(1.0, ((problem.spacing * problem.radius.max(CELLS[0].0)).exponent + 4) & !3);
        let majorants = program.routines().map(|_| OnceLock::new()).collect();
        let compiler = Compiler::new(program, problem);
        let has_skips = problem.shortcuts.skips && !compiler.layout.reads_each_step();
        let setting = Setting {
            majorants,
            compiler,
            extent,
            has_skips,
            means: (means != Channels::COUNTS).then(|| (Gatherers::new(means, problem.heights), c.0)),
        };
        let pixel_share = problem.spacing.to_f64() / (1.0 + center.norm());
        let is_shallow = pixel_share > SHALLOW;
        let Problem { formula, julia, bailout, .. } = problem;
        let key = (!is_shallow).then(|| {
            let details = (
                julia.as_ref().map(ToString::to_string),
                bailout.radius,
                bits,
                extent.exponent,
                gathers,
                means,
                has_skips,
                formula.sees_the_screen().then_some((
                    problem.size,
                    problem.spacing,
                    problem.heights.right,
                    problem.heights.up,
                )),
            );
            format!("{formula:?} {} {details:?}", problem.center)
        });
        let mut engine = Self {
            orbits: Orbits::new(&setting, BigComplex::from_point(&problem.center, bits), false, key, control),
            gathering: gathers.then(|| Gathering {
                gatherers: Gatherers::new(problem.channels, problem.heights),
                column: Layout::TALLIES,
                c,
            }),
            problem: problem.clone(),
            setting,
            is_shallow,
            pixel_share,
            range: if problem.spacing.exceeds(LEAST_DOUBLE.into()) { Range::Double } else { Range::Unlimited },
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

    /// The first try: by the series, then as differences while they must, and then in plain numbers.
    fn try_quickly(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        let layout = runner.layout;
        let mut left = BTreeMap::<u64, Table>::new();
        for first in (0..samples.len()).step_by(SLICE) {
            let tags = Tags::Run(first..samples.len().min(first + SLICE));
            let cohorts = match &self.series {
                Some(series) if self.is_shallow || series.releases() => {
                    let table = runner.rows(samples, tags, layout.narrow());
                    vec![Cohort { table: series.start(table, layout, None, self.isa), step: series.step }]
                }
                None if self.is_shallow => {
                    let table = runner.rows(samples, tags, layout.column_of(0));
                    vec![runner.start_plain(table)]
                }
                _ => self.follow_the_center(runner, samples, tags, Care::Quick)?,
            };
            for Cohort { table, step } in cohorts {
                let table = runner.converted(table, Range::Double);
                let Cohort { table, step } = runner.begin_plain(Cohort { table, step })?;
                if table.len > 0 {
                    left.entry(step).or_insert_with(|| runner.table(Range::Double, layout.narrow())).append(&table);
                }
                runner.recycle(table);
            }
        }
        left.into_iter().try_for_each(|(step, table)| runner.finish_plain(Cohort { table, step }))
    }

    fn follow_the_center(&self, runner: &mut Runner, samples: &Samples, tags: Tags, care: Care) -> Result<Vec<Cohort>> {
        let mut table = runner.rows(samples, tags, runner.layout.full());
        // The series' own error may be what a sample was doubted for.
        let series = self.series.as_ref().filter(|_| care == Care::Quick);
        if let Some(series) = series {
            table = series.start(table, runner.layout, Some(self.range), self.isa);
        }
        let (stretch, from) = series.map_or((0, 0), |series| (series.next_stretch, series.step + 1));
        Follower::new(runner, &self.setting, &self.orbits, care, self.range).follow(table, stretch, from)
    }

    /// The first try again, in numbers of any size, for the samples that have outgrown f64.
    fn try_widely(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        for tags in std::mem::take(&mut runner.outgrown).chunks(SLICE) {
            if self.is_shallow {
                runner.run_plain(samples, tags, Range::Unlimited)?;
                continue;
            }
            let table = runner.rows(samples, Tags::Some { tags, origin: Complex::ZERO }, runner.layout.full());
            let follower = Follower::new(runner, &self.setting, &self.orbits, Care::Quick, Range::Unlimited);
            follower.follow(table, 0, 0)?.into_iter().try_for_each(|cohort| runner.run_on(cohort))?;
        }
        Ok(())
    }

    /// From the start again, in plain numbers with twice the digits, if those tell the pixels apart.
    fn try_finely(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        if self.pixel_share < LEAST_FINE {
            return Ok(());
        }
        // These have 42 bits more than the picture was made with. What is doubted even so is nearly always an orbit along an axis, whose
        // small part is far more exact than the estimate of its error says, and each would take seconds in big numbers.
        if runner.compiler.program.arithmetic == Arithmetic::Fractints && self.pixel_share > LEAST_OF_FRACTINT {
            runner.trusted = NEVER;
        }
        let tags = std::mem::take(&mut runner.doubted);
        runner.run_plain(samples, &tags, Range::Fine)?;
        self.try_widely(runner, samples)
    }

    fn point_at(&self, offset: Complex, bits: usize) -> BigComplex {
        let offset = BigComplex::from_wide(offset.into(), bits);
        &BigComplex::from_point(&self.problem.center, bits)
            + &(&offset * &BigComplex::from_wide(WideComplex::from(self.problem.spacing), bits))
    }

    /// Follows the samples with these `tags` on `orbits`, whose point is at the offset `origin`.
    fn follow(
        &self,
        runner: &mut Runner,
        samples: &Samples,
        tags: &[usize],
        (orbits, origin): (&Orbits, Complex),
        care: Care,
    ) -> Result<()> {
        for tags in tags.chunks(SLICE) {
            let table = runner.rows(samples, Tags::Some { tags, origin }, runner.layout.full());
            Follower::new(runner, &self.setting, orbits, care, Range::Unlimited).follow(table, 0, 0)?;
        }
        Ok(())
    }

    /// Each doubted sample follows the reference of its cell. Which that is depends on its position alone.
    fn try_by_cells(&self, runner: &mut Runner, samples: &Samples, level: usize) -> Result<()> {
        /// A reference is beside the middle of its cell, where no symmetry puts a pole.
        const WITHIN: Complex = Complex::new(0.47, 0.56);
        let (side, factor) = CELLS[level];
        let mut by_cell = BTreeMap::<Cell, Vec<usize>>::new();
        for tag in std::mem::take(&mut runner.doubted) {
            let [column, row] = [samples.re[tag], samples.im[tag]].map(|offset| (offset / side).floor() as i64);
            by_cell.entry((level, column, row)).or_default().push(tag);
        }
        for (cell @ (_, column, row), tags) in by_cell {
            let origin = (Complex::new(column as f64, row as f64) + WITHIN) * side;
            let new = || {
                Arc::new(Orbits::new(
                    &self.setting,
                    self.point_at(origin, factor * self.bits),
                    false,
                    None,
                    runner.control,
                ))
            };
            let orbits =
                self.cells.lock().unwrap_or_else(PoisonError::into_inner).0.entry(cell).or_insert_with(new).clone();
            let before = orbits.bytes();
            self.follow(runner, samples, &tags, (&orbits, origin), Care::Attached)?;
            let mut cells = self.cells.lock().unwrap_or_else(PoisonError::into_inner);
            // Its big numbers take about as much again as a short orbit does.
            cells.1 += orbits.bytes() - before + if before == 0 { 64 * factor * self.bits } else { 0 };
            if cells.1 > KEPT_CELLS {
                *cells = Default::default();
            }
        }
        Ok(())
    }

    fn try_alone(&self, runner: &mut Runner, samples: &Samples, factor: usize) -> Result<()> {
        for tag in std::mem::take(&mut runner.doubted) {
            let origin = Complex::new(samples.re[tag], samples.im[tag]);
            let orbits =
                Orbits::new(&self.setting, self.point_at(origin, factor * self.bits), true, None, runner.control);
            self.follow(runner, samples, &[tag], (&orbits, origin), Care::Own)?;
        }
        Ok(())
    }

    /// What is still doubted lies exactly on a test's circle or on a cut. It gets the count that the big numbers give.
    fn count_the_ties(&self, runner: &mut Runner, samples: &Samples) -> Result<()> {
        for tag in std::mem::take(&mut runner.doubted) {
            let point = self.point_at(Complex::new(samples.re[tag], samples.im[tag]), OWN[0] * self.bits);
            for (n, visited) in (0..=runner.limit).zip(BigOrbit::new(&self.setting.compiler.program, &point)) {
                runner.control.check()?;
                if visited.ending.is_some() {
                    runner.field.count[tag] = n as f64;
                    runner.field.smooth[tag] = n as f64;
                }
            }
        }
        Ok(())
    }
}

/// A tiny constant in a step can start a variable on its own scale, which a reference must then resolve.
fn bits_for_the_tiny(program: &Program) -> usize {
    const TINY: f64 = 64.0;
    const MOST: f64 = 2048.0;
    let parts = program.steps.iter().flat_map(|step| program.graph.needed_for(&step.next));
    let constants = parts.filter_map(|node| program.graph.exact(node)).filter(|&value| *value != Point::default());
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
        field.resize(0, channels);
        field.resize(samples.len(), channels);
        field.count.fill(UNDECIDED);
        field[Channel::Cycle].fill(Cycle::UNKNOWN.packed());
        let finish = Finish {
            isa: self.isa,
            layout: self.setting.compiler.layout,
            channels,
            limit,
            gathering: self.gathering,
            bounds: self.bounds,
        };
        let mut owned = Runner::new(&self.setting.compiler, finish, field, control);
        let runner = &mut owned;
        if !self.problem.shortcuts.cycles || channels.has(Channel::RestX) {
            runner.watching = Watching::Nothing;
        }
        self.try_quickly(runner, samples)?;
        self.try_widely(runner, samples)?;
        // Orbits that share no first steps gain nothing by the centre's.
        if !self.is_shallow || self.series.is_some() {
            for tags in std::mem::take(&mut runner.doubted).chunks(SLICE) {
                self.follow_the_center(runner, samples, Tags::Some { tags, origin: Complex::ZERO }, Care::Attached)?;
            }
        }
        runner.doubted.append(&mut runner.outgrown);
        self.try_finely(runner, samples)?;
        self.try_by_cells(runner, samples, 0)?;
        if !self.is_a_sketch {
            (1..CELLS.len()).try_for_each(|level| self.try_by_cells(runner, samples, level))?;
            OWN.into_iter().try_for_each(|factor| self.try_alone(runner, samples, factor))?;
            self.count_the_ties(runner, samples)?;
        }
        owned.close();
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
            let view = (self.problem.radius + 1.0, self.gathering);
            let (series, is_cut) = series::find(&self.setting, &self.orbits.main, view, most_steps, control)?;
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
        self.orbits.used_cache()
    }
}
