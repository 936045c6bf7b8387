//! Escape results that are kept, row by row. A row gains a column of data whenever a look first needs it.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::columns::{KeptColumns, MOST_TEXTURES};
use crate::kernel::{Channel, Field};
use crate::render::{Sampler, Source, Workspace, band_height, with_workspace};
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

/// The window is antialiased as by `--aa` with this.
pub(in crate::explore) const WINDOW_AA: u32 = 2;

/// Where a grid has its samples.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum GridLayout {
    /// One for each square of so many pixels a side.
    Coarse { pixel: u32 },
    /// The centres of the pixels, and of one more on every side.
    Centers,
    /// Those that antialiasing may add: a row of the grid is a row of its cells.
    Quarters,
}

enum Column {
    Exact(Vec<f64>),
    /// The quarters are most of the memory, and an average of four needs no more than f32.
    Short(Vec<f32>),
    /// The cycles of a row that has no inside.
    Unused,
}

impl Column {
    fn append_to(&self, range: Range<usize>, out: &mut Vec<f64>) {
        match self {
            Self::Exact(values) => out.extend(&values[range]),
            Self::Short(values) => out.extend(values[range].iter().map(|&value| f64::from(value))),
            Self::Unused => out.extend(range.map(|_| 0.0)),
        }
    }
}

struct Row {
    /// The counts and the smooth counts.
    counts: OnceLock<[Vec<f64>; 2]>,
    /// By their [places](KeptColumns::places).
    columns: [OnceLock<Column>; Channel::ALL.len() + MOST_TEXTURES],
}

impl Row {
    fn new() -> Self {
        Self { counts: OnceLock::new(), columns: [const { OnceLock::new() }; _] }
    }

    fn has(&self, wanted: &KeptColumns) -> bool {
        self.counts.get().is_some() && wanted.places().all(|place| self.columns[place].get().is_some())
    }

    /// Takes what it lacks from this `range` of a field, which has what is `given`.
    fn keep(&self, field: &Field, range: Range<usize>, given: &KeptColumns, is_short: bool) {
        let [counts, _] =
            self.counts.get_or_init(|| [&field.count, &field.smooth].map(|all| all[range.clone()].to_vec()));
        let column = |values: &[f64], needs_every_digit: bool| match is_short && !needs_every_digit {
            true => Column::Short(values[range.clone()].iter().map(|&value| value as f32).collect()),
            false => Column::Exact(values[range.clone()].to_vec()),
        };
        for channel in given.channels.iter() {
            self.columns[channel as usize].get_or_init(|| match channel {
                Channel::Cycle if counts.iter().all(|&count| count >= 0.0) => Column::Unused,
                _ => column(&field[channel], channel == Channel::Cycle),
            });
        }
        for (place, texture) in &given.textures {
            self.columns[Channel::ALL.len() + place].get_or_init(|| column(field.texture(texture), texture.is_a_hit()));
        }
    }
}

pub(super) struct Grid {
    layout: GridLayout,
    pub width: usize,
    rows: Vec<Row>,
}

impl Grid {
    pub fn new(view: &View, layout: GridLayout) -> Self {
        let [width, height] = [view.width, view.height].map(|side| match layout {
            GridLayout::Coarse { pixel } => side.div_ceil(pixel) as usize,
            GridLayout::Centers => side as usize + 2,
            GridLayout::Quarters => (side * WINDOW_AA) as usize,
        });
        Self { layout, width, rows: (0..height).map(|_| Row::new()).collect() }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn has(&self, wanted: &KeptColumns) -> bool {
        self.rows.iter().all(|row| row.has(wanted))
    }

    /// Computes the rows that lack any of what is `given` by `sampler`. Returns how many samples in the picture that took.
    pub fn fill(&self, sampler: &Sampler, given: &KeptColumns, control: &Control) -> Result<usize> {
        let stage = if self.layout == GridLayout::Quarters { "antialiasing" } else { "drawing" };
        let margin = usize::from(self.layout == GridLayout::Centers);
        let step = band_height(self.width as u32, self.height() as u32) as usize;
        let rows_done = AtomicUsize::new(0);
        let band = |(index, rows): (usize, &[Row])| {
            let range = index * step..index * step + rows.len();
            let is_lacking = !rows.iter().all(|row| row.has(given));
            if is_lacking {
                control.check()?;
                with_workspace(|workspace| {
                    let field = self.evaluate(range.clone(), sampler, workspace, &control.silent())?;
                    for (row, start) in rows.iter().zip((0..).step_by(self.width)) {
                        row.keep(field, start..start + self.width, given, self.layout == GridLayout::Quarters);
                    }
                    Ok::<_, crate::Error>(())
                })?;
            }
            let done = rows_done.fetch_add(rows.len(), Ordering::Relaxed) + rows.len();
            control.progress(stage, done as f64 / self.height() as f64)?;
            let computed = range.filter(|row| is_lacking && (margin..self.height() - margin).contains(row));
            Ok(computed.count() * (self.width - 2 * margin))
        };
        Ok(parallel::try_map(self.rows.chunks(step).enumerate(), band)?.into_iter().sum())
    }

    fn evaluate<'a>(
        &self,
        rows: Range<usize>,
        sampler: &Sampler,
        workspace: &'a mut Workspace,
        control: &Control,
    ) -> Result<&'a Field> {
        let width = self.width as u32;
        let cells = || (rows.start as u32..rows.end as u32).flat_map(|row| (0..width).map(move |column| (column, row)));
        match self.layout {
            GridLayout::Centers => {
                sampler.centers(rows.start as i64 - 1..rows.end as i64 - 1, 1, workspace, control)?
            }
            GridLayout::Quarters => {
                sampler.cells(&cells().collect::<Vec<_>>(), WINDOW_AA, workspace, control)?;
                return Ok(&workspace.extra.field);
            }
            GridLayout::Coarse { .. } => {
                let Workspace { samples, band, .. } = workspace;
                let across = f64::from(sampler.viewport.width) / self.width as f64;
                let down = f64::from(sampler.viewport.height) / self.height() as f64;
                samples.clear();
                for (column, row) in cells() {
                    samples.push(
                        sampler.viewport.offset((f64::from(column) + 0.5) * across, (f64::from(row) + 0.5) * down),
                    );
                }
                sampler.evaluate(samples, &mut band.field, control)?;
            }
        }
        Ok(&workspace.band.field)
    }

    /// Adds these `columns` of a row to `field`, which has the textures that are `wanted`. The grid has all that is.
    pub fn append(&self, row: usize, columns: Range<usize>, wanted: &KeptColumns, field: &mut Field) {
        let row = &self.rows[row];
        let Some([counts, smooth]) = row.counts.get() else { return };
        field.count.extend(&counts[columns.clone()]);
        field.smooth.extend(&smooth[columns.clone()]);
        let append = |place: usize, out: &mut Vec<f64>| {
            row.columns[place].get().map(|column| column.append_to(columns.clone(), out))
        };
        for channel in wanted.channels.iter() {
            append(channel as usize, &mut field[channel]);
        }
        for ((place, _), (_, out)) in wanted.textures.iter().zip(&mut field.textures) {
            append(Channel::ALL.len() + place, out);
        }
    }
}
