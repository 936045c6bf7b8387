//! `--aa N`: up to N×N jittered samples a pixel, averaged in linear light.
//!
//! Every pixel has its centre sampled. Where the neighbours say that more could matter, it gets four samples, and
//! where those disagree, all the rest. In a look that has distances, many of those come from the [`slope`] of a sample nearby.

pub(crate) mod flags;
pub(crate) mod light;
mod round;
mod slope;

use self::flags::Flags;
use self::light::{pixels_of, sum_of};
use self::round::Round;
use self::slope::Anchor;
use super::band::Band;
use super::source::{Source, Workspace};
use crate::number::Complex;
use crate::palette::{LinearLight, Pixel};
use crate::shade::Shader;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::widened;

/// Samples further apart than this call for the rest. In 16-bit levels.
const SPREAD: u16 = 20 * 257;

/// A column and a row of the grid within a pixel.
type Cell = (u32, u32);

pub(super) struct Antialiasing<'a> {
    pub source: &'a dyn Source,
    pub shader: &'a Shader,
    /// N.
    pub side: u32,
    pub has_alpha: bool,
    /// 1/ln(degree), if samples may come from the slope of others.
    pub per_log_degree: Option<f64>,
    pub control: &'a Control,
}

/// A pixel that gets more samples.
struct Refined {
    /// Its place in the band.
    index: usize,
    column: u32,
    row: u32,
    sum: LinearLight,
    count: u32,
    /// How many of those escaped.
    outside: u32,
    least: Pixel,
    greatest: Pixel,
    /// It is on the edge of the inside, where four black samples say little of the rest.
    on_edge: bool,
    /// The place of its anchors, one for each quarter.
    anchors: usize,
}

impl Refined {
    fn is_uneven(&self) -> bool {
        (0..3).any(|k| self.greatest[k] - self.least[k] > SPREAD)
    }

    /// Takes in some of its samples. Once they are known to differ, the last round need not see by how much.
    #[inline(always)]
    fn add(&mut self, colors: &[Pixel], lights: &[LinearLight], is_last_round: bool) {
        self.sum = sum_of(self.sum, lights);
        self.count += colors.len() as u32;
        if !is_last_round || self.least == self.greatest {
            for color in colors {
                self.least = std::array::from_fn(|k| self.least[k].min(color[k]));
                self.greatest = std::array::from_fn(|k| self.greatest[k].max(color[k]));
            }
        }
    }
}

fn drop_margin<T: Copy>(cells: &mut Vec<T>, width: usize) {
    let rows = (cells.len() / (width + 2)).saturating_sub(2);
    for row in 0..rows {
        let start = (row + 1) * (width + 2) + 1;
        cells.copy_within(start..start + width, row * width);
    }
    cells.truncate(rows * width);
}

impl Antialiasing<'_> {
    /// Fills the workspace's band, whose rows are set.
    pub fn fill(&self, workspace: &mut Workspace) -> Result<()> {
        let Self { source, side, .. } = *self;
        let rows = workspace.band.rows.clone();
        source.centers(i64::from(rows.start) - 1..i64::from(rows.end) + 1, 1, workspace, self.control)?;
        let band = &mut workspace.band;
        self.shader.shade(&band.field, &mut band.pixels);
        let mut refined = self.flagged(band);
        drop_margin(&mut band.pixels, source.width());
        band.field.columns_mut().for_each(|column| drop_margin(column, source.width()));
        if self.has_alpha {
            band.add_alpha();
        }
        let center_of = |pixel: &Refined| Anchor::new(&band.field, pixel.index, Complex::new(0.5, 0.5));
        let mut anchors = vec![];
        if self.per_log_degree.is_some() {
            anchors.extend(refined.iter().map(|pixel| [center_of(pixel); 4]));
        }

        // A rotated square of four cells, one in each quarter.
        let a = 3 * side / 8;
        let b = side / 8;
        let last = side - 1;
        let first = [(a, b), (last - b, a), (last - a, last - b), (b, last - a)];
        let rest: Vec<_> =
            (0..side * side).map(|cell| (cell % side, cell / side)).filter(|cell| !first.contains(cell)).collect();
        for (cells, is_last) in
            [(&first[..], rest.is_empty()), (&rest, true)].into_iter().filter(|(cells, _)| !cells.is_empty())
        {
            let round = Round::new(self, cells, is_last);
            let mut waiting = &mut refined[..];
            while !waiting.is_empty() {
                let done = round.add_samples(waiting, &mut anchors, workspace)?;
                self.write_means(&waiting[..done], &mut workspace.band);
                waiting = &mut waiting[done..];
            }
            refined.retain(|pixel| pixel.on_edge || pixel.is_uneven());
        }
        Ok(())
    }

    /// The pixels that need more samples, of a `band` that still has its margin.
    fn flagged(&self, band: &Band) -> Vec<Refined> {
        let width = self.source.width();
        let mut refined = vec![];
        let mut flags = Flags::new(width);
        for (at, row) in band.rows.clone().enumerate() {
            widened(
                #[inline(always)]
                || {
                    flags.set_by_color(&band.pixels, at + 1);
                    flags.add_by_count(&band.field, at + 1);
                },
            );
            for (column, _) in flags.are_set.iter().enumerate().filter(|&(_, &is_set)| is_set) {
                let place = (at + 1) * (width + 2) + column + 1;
                let center = band.pixels[place];
                let is_inside = |place: usize| band.field.count[place] < 0.0;
                let neighbours = [place - 1, place + 1, place - width - 2, place + width + 2];
                refined.push(Refined {
                    index: at * width + column,
                    column: column as u32,
                    row,
                    sum: [0.0; 3],
                    count: 0,
                    outside: 0,
                    least: center,
                    greatest: center,
                    on_edge: neighbours.iter().any(|&other| is_inside(other) != is_inside(place)),
                    anchors: refined.len(),
                });
            }
        }
        refined
    }

    fn write_means(&self, pixels: &[Refined], band: &mut Band) {
        // A transparent sample is black, and has no say in the colour.
        let weight = |pixel: &Refined| if self.has_alpha { pixel.outside.max(1) } else { pixel.count } as f32;
        let means: Vec<_> = pixels.iter().map(|pixel| pixel.sum.map(|sum| sum / weight(pixel))).collect();
        for (pixel, mean) in pixels.iter().zip(pixels_of(&means)) {
            if let Some(alpha) = band.alpha.get_mut(pixel.index) {
                *alpha = (u32::from(u16::MAX) * pixel.outside / pixel.count) as u16;
            }
            if self.has_alpha || pixel.least != pixel.greatest {
                band.pixels[pixel.index] = mean;
            }
        }
    }
}
