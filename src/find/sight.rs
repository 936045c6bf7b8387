//! What a person sees of a view: a grid of its samples, and the islands of inside in it.

use super::search::{self, Cell, Search};
use crate::kernel::{Channels, Field, Nucleus, Samples, prepare};
use crate::number::Complex;
use crate::render::{Sampler, problem};
use crate::scene::{Auto, View};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

/// So many show a minibrot that a person would notice.
const CLOSE_LOOK: f64 = 24_000.0;

pub(super) struct Sight {
    /// Row by row.
    pub samples: Vec<Sample>,
    pub columns: usize,
    pub rows: usize,
    /// The pixels from one sample to the next.
    pub step: f64,
}

#[derive(Clone, Copy)]
pub(super) struct Sample {
    /// In the picture's pixels.
    pub position: (f64, f64),
    /// Negative inside.
    pub count: f64,
    /// From the set to it, in pixels to the right and down. It is zero inside, and where it was not asked for.
    pub distance: Complex,
}

impl Sample {
    pub fn is_inside(&self) -> bool {
        self.count < 0.0
    }
}

impl Sight {
    pub fn new(sampler: &Sampler, control: &Control) -> Result<Self> {
        Self::with_samples(sampler, CLOSE_LOOK, control)
    }

    /// About so many `samples` of `view`, with their distances and with this `limit`.
    pub fn glance(view: &View, samples: f64, limit: u64, control: &Control) -> Result<Self> {
        let view = View { iter: Auto::Given(limit), ..view.clone() };
        let engine = prepare(problem(&view, Channels::DISTANCE), Some(limit), control)?;
        Self::with_samples(&Sampler::sparse(&view, engine, Channels::DISTANCE), samples, control)
    }

    fn with_samples(sampler: &Sampler, samples: f64, control: &Control) -> Result<Self> {
        /// Fewer would leave an engine's vectors empty.
        const SAMPLES_A_JOB: usize = 512;
        let width = f64::from(sampler.viewport.width);
        let height = f64::from(sampler.viewport.height);
        let step = (width * height / samples).sqrt().min(width).min(height);
        let [columns, rows] = [width, height].map(|side| (side / step) as usize);
        let middle = |index: usize| (index as f64 + 0.5) * step;
        let positions: Vec<_> = (0..columns * rows).map(|at| (middle(at % columns), middle(at / columns))).collect();
        let evaluate = |positions: &[(f64, f64)]| {
            let mut offsets = Samples::default();
            let mut field = Field::default();
            positions.iter().for_each(|&(x, y)| offsets.push(sampler.viewport.offset(x, y)));
            sampler.evaluate(&offsets, &mut field, control)?;
            let [xs, ys] = field.distance();
            let sample = |(at, &position): (usize, &(f64, f64))| {
                let count = field.count[at];
                let distance =
                    xs.get(at).map(|&x| Complex::new(x, ys[at])).filter(|_| count >= 0.0).unwrap_or_default();
                Sample { position, count, distance }
            };
            Ok(positions.iter().enumerate().map(sample).collect::<Vec<_>>())
        };
        let samples = parallel::try_map(positions.chunks(SAMPLES_A_JOB), evaluate)?.concat();
        Ok(Self { samples, columns, rows, step })
    }

    pub fn outside(&self) -> impl Iterator<Item = &Sample> {
        self.samples.iter().filter(|sample| !sample.is_inside())
    }

    pub fn share_inside(&self) -> f64 {
        1.0 - self.outside().count() as f64 / self.samples.len() as f64
    }

    /// The places in `samples` of those within `reach` rows and columns of the one `at`, and of that one.
    pub fn around(&self, at: usize, reach: usize) -> impl Iterator<Item = usize> + use<> {
        let near = |middle: usize, end: usize| middle.saturating_sub(reach)..end.min(middle + reach + 1);
        let stride = self.columns;
        let columns = near(at % stride, stride);
        near(at / stride, self.rows).flat_map(move |row| columns.clone().map(move |column| row * stride + column))
    }

    /// The samples that escaped, from the highest count down.
    pub fn shore(&self) -> Vec<Sample> {
        let mut shore: Vec<_> = self.outside().copied().collect();
        shore.sort_by(|one, other| other.count.total_cmp(&one.count));
        shore
    }

    /// The rectangle around each connected part of the inside, from the one with most samples down.
    pub fn islands(&self) -> Vec<Cell> {
        let mut unvisited: Vec<_> = self.samples.iter().map(Sample::is_inside).collect();
        let mut islands = vec![];
        for start in 0..self.samples.len() {
            let mut members = vec![];
            let mut waiting = vec![start];
            while let Some(at) = waiting.pop() {
                if std::mem::take(&mut unvisited[at]) {
                    members.push(self.samples[at].position);
                    let shares_a_side = |&other: &usize| [1, self.columns].contains(&other.abs_diff(at));
                    waiting.extend(self.around(at, 1).filter(shares_a_side));
                }
            }
            if !members.is_empty() {
                islands.push((members.len(), self.rectangle_around(&members)));
            }
        }
        islands.sort_by_key(|&(samples, _)| std::cmp::Reverse(samples));
        islands.into_iter().map(|(_, cell)| cell).collect()
    }

    /// Whether `island` is three samples across. It is luck whether a smaller one holds a sample at all.
    pub fn is_plain(&self, island: &Cell) -> bool {
        island.across.min(island.down) > 1.9 * self.step
    }

    fn rectangle_around(&self, members: &[(f64, f64)]) -> Cell {
        let middle_and_half = |along: fn(&(f64, f64)) -> f64| {
            let least = members.iter().map(along).fold(f64::INFINITY, f64::min);
            let most = members.iter().map(along).fold(0.0, f64::max);
            (least.midpoint(most), (most - least) / 2.0 + self.step)
        };
        let (x, across) = middle_and_half(|position| position.0);
        let (y, down) = middle_and_half(|position| position.1);
        Cell { x, y, across, down }
    }
}

/// The minibrot that `island` is, if it is one. `view` has its limit.
pub(super) fn minibrot_of(view: &View, island: Cell, control: &Control) -> Result<Option<Nucleus>> {
    /// Its own nucleus has about the lowest period there, so it is found at once or is not there.
    const EFFORT: f64 = 0.005;
    /// A nucleus with a smaller component than this share of the island is some other's.
    const LEAST_SHARE: f64 = 0.04;
    let viewport = view.viewport();
    let pixel = viewport.spacing * (viewport.right * viewport.down.conj()).im.abs().sqrt();
    let least_size = pixel * (LEAST_SHARE * (island.across * island.down).sqrt());
    let search = Search { within: island, periods: 1..=view.iter.value().unwrap_or(1), effort: EFFORT };
    let found = search::run(view, search, |found| found.scale.abs().exceeds(least_size), control)?;
    Ok(found.ok().filter(|found| found.is_minibrot))
}
