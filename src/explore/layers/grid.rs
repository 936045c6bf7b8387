//! Escape results that are kept, row by row. A row gains a column of data whenever a look first needs it.

use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use crate::explore::routes::WINDOW_AA;
use crate::kernel::{Cycle, Detail, Extras, Field, Problem, Texture};
use crate::render::antialias::Source;
use crate::render::{Sampler, Workspace, band_height, with_workspace};
use crate::scene::{Look, View};
use crate::shade;
use crate::system::control::Control;
use crate::system::error::Result;

/// The data that a look is painted from, or that a kernel gives.
#[derive(Clone, Copy)]
pub(super) struct Need {
    pub detail: Detail,
    pub extras: Extras,
}

impl Need {
    /// Between them, these cover every look. The first is the cheapest, and has the distances that light and outlines need.
    pub const ALL: [Self; 3] = [
        Self::of_texture(Texture::Angle),
        Self::of_texture(Texture::Stripes),
        Self { detail: Detail::Stripes, extras: Extras { texture: Texture::Trap, cycles: true } },
    ];

    pub fn of(look: &Look) -> Self {
        Self { detail: shade::detail(look), extras: shade::extras(look) }
    }

    pub const fn of_texture(texture: Texture) -> Self {
        Self { detail: texture.detail(), extras: Extras { texture, cycles: false } }
    }

    pub fn met_by(problem: &Problem) -> Self {
        Self { detail: problem.detail, extras: problem.extras }
    }

    fn texture(self) -> Option<Texture> {
        Some(self.extras.texture).filter(|texture| self.detail >= texture.detail())
    }

    pub fn covers(self, other: Self) -> bool {
        self.detail >= other.detail
            && self.extras.cycles >= other.extras.cycles
            && other.texture().is_none_or(|texture| self.texture() == Some(texture))
    }
}

/// Where a grid has its samples.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Layout {
    /// One for each square of so many pixels a side.
    Coarse { pixel: u32 },
    /// The centres of the pixels, and of one more on every side.
    Centers,
    /// Those that antialiasing may add: a row of the grid is a row of its cells.
    Quarters,
}

/// The quarters are most of the memory, and an average of four needs no more than f32.
enum Column {
    Exact(Vec<f64>),
    Short(Vec<f32>),
}

impl Column {
    fn append_to(&self, range: Range<usize>, out: &mut Vec<f64>) {
        match self {
            Self::Exact(values) => out.extend(&values[range]),
            Self::Short(values) => out.extend(values[range].iter().map(|&value| f64::from(value))),
        }
    }
}

#[derive(Default)]
struct Row {
    /// The counts and the smooth counts.
    counts: OnceLock<[Vec<f64>; 2]>,
    distance: OnceLock<[Column; 2]>,
    textures: [OnceLock<Column>; 3],
    /// For each sample, and empty if none is inside.
    cycles: OnceLock<Vec<f64>>,
}

impl Row {
    fn has(&self, need: Need) -> bool {
        self.counts.get().is_some()
            && (need.detail < Detail::Distance || self.distance.get().is_some())
            && need.texture().is_none_or(|texture| self.textures[texture as usize].get().is_some())
            && (!need.extras.cycles || self.cycles.get().is_some())
    }

    /// Takes what it lacks from this `range` of a field, which has all that is `given`.
    fn keep(&self, field: &Field, range: Range<usize>, given: Need, is_short: bool) {
        let column = |values: &Vec<f64>| match &values[range.clone()] {
            values if is_short => Column::Short(values.iter().map(|&value| value as f32).collect()),
            values => Column::Exact(values.to_vec()),
        };
        let [counts, _] =
            self.counts.get_or_init(|| [&field.count, &field.smooth].map(|all| all[range.clone()].to_vec()));
        if given.detail >= Detail::Distance {
            self.distance.get_or_init(|| field.distance.each_ref().map(column));
        }
        if let Some(texture) = given.texture() {
            self.textures[texture as usize].get_or_init(|| column(&field.texture));
        }
        if given.extras.cycles {
            // A chaotic sample may have been inside the first time, and have escaped now.
            let cycle = |at: usize| if field.count[at] < 0.0 { field.smooth[at] } else { Cycle::UNKNOWN.packed() };
            let has_inside = counts.iter().any(|&count| count < 0.0);
            self.cycles.get_or_init(|| range.clone().filter(|_| has_inside).map(cycle).collect());
        }
    }
}

pub(super) struct Grid {
    layout: Layout,
    pub width: usize,
    rows: Vec<Row>,
}

impl Grid {
    pub fn new(view: &View, layout: Layout) -> Self {
        let [width, height] = [view.width, view.height].map(|side| match layout {
            Layout::Coarse { pixel } => side.div_ceil(pixel) as usize,
            Layout::Centers => side as usize + 2,
            Layout::Quarters => (side * WINDOW_AA) as usize,
        });
        Self { layout, width, rows: (0..height).map(|_| Row::default()).collect() }
    }

    pub fn height(&self) -> usize {
        self.rows.len()
    }

    pub fn has(&self, need: Need) -> bool {
        self.rows.iter().all(|row| row.has(need))
    }

    /// Computes the rows that lack any of what `sampler` gives. Returns how many samples in the picture that took.
    pub fn fill(&self, sampler: &Sampler, control: &Control) -> Result<usize> {
        let given = Need::met_by(sampler.kernel.problem());
        let stage = if self.layout == Layout::Quarters { "antialiasing" } else { "drawing" };
        let margin = usize::from(self.layout == Layout::Centers);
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
                        row.keep(field, start..start + self.width, given, self.layout == Layout::Quarters);
                    }
                    Ok::<_, crate::Error>(())
                })?;
            }
            let done = rows_done.fetch_add(rows.len(), Ordering::Relaxed) + rows.len();
            control.progress(stage, done as f64 / self.height() as f64)?;
            let computed = range.filter(|row| is_lacking && (margin..self.height() - margin).contains(row));
            Ok(computed.count() * (self.width - 2 * margin))
        };
        self.rows.par_chunks(step).enumerate().with_max_len(1).map(band).sum()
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
            Layout::Centers => sampler.grid(rows.start as i64 - 1..rows.end as i64 - 1, 1, workspace, control)?,
            Layout::Quarters => {
                sampler.cells(&cells().collect::<Vec<_>>(), WINDOW_AA, workspace, control)?;
                return Ok(&workspace.extra.field);
            }
            Layout::Coarse { .. } => {
                let Workspace { samples, scratch, band, .. } = workspace;
                let across = f64::from(sampler.viewport.width) / self.width as f64;
                let down = f64::from(sampler.viewport.height) / self.height() as f64;
                samples.clear();
                for (column, row) in cells() {
                    samples.push(
                        sampler.viewport.offset((f64::from(column) + 0.5) * across, (f64::from(row) + 0.5) * down),
                    );
                }
                sampler.evaluate(samples, &mut band.field, scratch, control)?;
            }
        }
        Ok(&workspace.band.field)
    }

    /// Adds these `columns` of a row to `field`. The grid has what is needed.
    pub fn append(&self, row: usize, columns: Range<usize>, need: Need, field: &mut Field) {
        let row = &self.rows[row];
        let Some([counts, smooth]) = row.counts.get() else { return };
        field.count.extend(&counts[columns.clone()]);
        match row.cycles.get().filter(|cycles| need.extras.cycles && !cycles.is_empty()) {
            Some(cycles) => {
                field.smooth.extend(columns.clone().map(|at| if counts[at] < 0.0 { cycles[at] } else { smooth[at] }))
            }
            None => field.smooth.extend(&smooth[columns.clone()]),
        }
        if let Some(distance) = row.distance.get().filter(|_| need.detail >= Detail::Distance) {
            distance.iter().zip(&mut field.distance).for_each(|(part, out)| part.append_to(columns.clone(), out));
        }
        if let Some(texture) = need.texture().and_then(|texture| row.textures[texture as usize].get()) {
            texture.append_to(columns, &mut field.texture);
        }
    }
}
