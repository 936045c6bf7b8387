//! What a person sees of a view: a grid of its samples, and the islands of inside in it.

use rayon::prelude::*;

use super::search::{self, Cell, Search};
use crate::kernel::{Field, Nucleus, Samples};
use crate::render::Sampler;
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;

const SAMPLES: f64 = 24_000.0;

pub(super) struct Sight {
    pub rows: Vec<Field>,
    /// The pixels from one sample to the next.
    pub step: f64,
}

impl Sight {
    pub fn new(sampler: &Sampler, control: &Control) -> Result<Self> {
        let width = f64::from(sampler.viewport.width);
        let height = f64::from(sampler.viewport.height);
        let step = (width * height / SAMPLES).sqrt().min(width).min(height);
        let middles = |side: f64| (0..(side / step) as u32).map(move |index| (f64::from(index) + 0.5) * step);
        let row = |y: f64| {
            let mut samples = Samples::default();
            let mut field = Field::default();
            middles(width).for_each(|x| samples.push(sampler.viewport.offset(x, y)));
            sampler.evaluate(&samples, &mut field, control).map(|()| field)
        };
        Ok(Self { rows: middles(height).collect::<Vec<_>>().into_par_iter().map(row).collect::<Result<_>>()?, step })
    }

    fn position(&self, column: usize, row: usize) -> (f64, f64) {
        ((column as f64 + 0.5) * self.step, (row as f64 + 0.5) * self.step)
    }

    /// The samples that escaped, each with its count, from the highest down.
    pub fn shore(&self) -> Vec<((f64, f64), f64)> {
        let mut shore = vec![];
        for (row, field) in self.rows.iter().enumerate() {
            let escaped = field.count.iter().enumerate().filter(|&(_, &count)| count >= 0.0);
            shore.extend(escaped.map(|(column, &count)| (self.position(column, row), count)));
        }
        shore.sort_by(|one, other| other.1.total_cmp(&one.1));
        shore
    }

    /// The rectangle around each connected part of the inside, from the one with most samples down.
    pub fn islands(&self) -> Vec<Cell> {
        let mut unvisited: Vec<Vec<bool>> =
            self.rows.iter().map(|field| field.count.iter().map(|&count| count < 0.0).collect()).collect();
        let mut islands = vec![];
        for start in (0..self.rows.len()).flat_map(|row| (0..self.rows[row].len()).map(move |column| (column, row))) {
            let mut members = vec![];
            let mut waiting = vec![start];
            while let Some((column, row)) = waiting.pop() {
                if unvisited.get_mut(row).and_then(|row| row.get_mut(column)).is_some_and(std::mem::take) {
                    members.push(self.position(column, row));
                    waiting.extend([
                        (column + 1, row),
                        (column.wrapping_sub(1), row),
                        (column, row + 1),
                        (column, row.wrapping_sub(1)),
                    ]);
                }
            }
            if !members.is_empty() {
                islands.push((members.len(), self.around(&members)));
            }
        }
        islands.sort_by_key(|&(samples, _)| std::cmp::Reverse(samples));
        islands.into_iter().map(|(_, cell)| cell).collect()
    }

    /// Whether `island` is three samples across. It is luck whether a smaller one holds a sample at all.
    pub fn is_plain(&self, island: &Cell) -> bool {
        island.across.min(island.down) > 1.9 * self.step
    }

    fn around(&self, members: &[(f64, f64)]) -> Cell {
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
