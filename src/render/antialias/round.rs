//! One more sample in each of some cells of the grid, for many pixels.

use super::light::lights_of;
use super::slope::{Anchor, derive};
use super::{Antialiasing, Cell, Refined};
use crate::number::Complex;
use crate::render::plan::BAND_PIXELS;
use crate::render::source::{Workspace, jitter};
use crate::system::error::Result;

pub(super) struct Round<'a> {
    antialiasing: &'a Antialiasing<'a>,
    places: Vec<Place>,
    is_last: bool,
}

/// A cell of a pixel's grid.
#[derive(Clone, Copy, Default)]
struct Place {
    cell: Cell,
    /// From the pixel's corner, in pixels.
    middle: Complex,
    /// The quarter of the pixel that it is in.
    quarter: usize,
}

/// The samples of a batch, pixel by pixel.
#[derive(Default)]
struct Sorted {
    /// Those that have to be iterated, by their cells in the grid of the whole picture.
    iterated: Vec<Cell>,
    /// How many of those each pixel has.
    lens: Vec<usize>,
    /// The others, by the numbers of their pixel's anchors and of their place.
    derived: Vec<(u32, u32)>,
}

impl<'a> Round<'a> {
    pub fn new(antialiasing: &'a Antialiasing<'a>, cells: &[Cell], is_last: bool) -> Self {
        let place = |&cell: &Cell| {
            let middle = Complex::new(f64::from(cell.0) + 0.5, f64::from(cell.1) + 0.5) / f64::from(antialiasing.side);
            Place { cell, middle, quarter: quarter_of(middle) }
        };
        Self { antialiasing, places: cells.iter().map(place).collect(), is_last }
    }

    /// For as many of `pixels` as make a batch. There are `anchors` for all of them or for none.
    fn sort(&self, pixels: &[Refined], anchors: &[[Anchor; 4]]) -> Sorted {
        let Antialiasing { source, side, .. } = *self.antialiasing;
        let most = source.samples_at_once().min(BAND_PIXELS as usize).saturating_sub(self.places.len());
        let room = (2 * most + 1).min(pixels.len() * self.places.len()) + self.places.len();
        let mut sorted = Sorted { iterated: vec![(0, 0); room], lens: vec![], derived: vec![(0, 0); room] };
        let mut iterated = 0;
        let mut derived = 0;
        for pixel in pixels {
            let iterated_before = iterated;
            let own = anchors.get(pixel.anchors);
            // No branch could foresee which a sample is, so it is written to both lists and kept in one.
            for (place, number) in self.places.iter().zip(0..) {
                let is_derived = own.is_some_and(|own| own[place.quarter].reaches(place.middle));
                sorted.iterated[iterated] = (pixel.column * side + place.cell.0, pixel.row * side + place.cell.1);
                sorted.derived[derived] = (pixel.anchors as u32, number);
                iterated += usize::from(!is_derived);
                derived += usize::from(is_derived);
            }
            sorted.lens.push(iterated - iterated_before);
            if iterated.max(derived / 2) > most {
                break;
            }
        }
        sorted.iterated.truncate(iterated);
        sorted.derived.truncate(derived);
        sorted
    }

    /// Does as many of `pixels` as make a batch, and returns how many that is.
    pub fn add_samples(
        &self,
        pixels: &mut [Refined],
        anchors: &mut [[Anchor; 4]],
        workspace: &mut Workspace,
    ) -> Result<usize> {
        let Antialiasing { source, shader, side, has_alpha, per_log_degree, control } = *self.antialiasing;
        let sorted = self.sort(pixels, anchors);
        source.cells(&sorted.iterated, side, workspace, control)?;
        let Workspace { extra, derived, .. } = workspace;
        shader.shade(&extra.field, &mut extra.pixels);
        derived.pixels.clear();
        if let Some(per_log_degree) = per_log_degree {
            let anchored = |&(own, number): &(u32, u32)| {
                let place = self.places[number as usize];
                (&anchors[own as usize][place.quarter], place.middle)
            };
            derive(sorted.derived.iter().map(anchored), per_log_degree, source.channels(), &mut derived.field);
            shader.shade(&derived.field, &mut derived.pixels);
        }
        let iterated_lights = lights_of(&extra.pixels);
        let derived_lights = lights_of(&derived.pixels);
        let mut iterated = 0..0;
        let mut others = 0..0;
        for (pixel, &len) in pixels.iter_mut().zip(&sorted.lens) {
            iterated = iterated.end..iterated.end + len;
            others = others.end..others.end + self.places.len() - len;
            pixel.add(&extra.pixels[iterated.clone()], &iterated_lights[iterated.clone()], self.is_last);
            if !others.is_empty() {
                pixel.add(&derived.pixels[others.clone()], &derived_lights[others.clone()], self.is_last);
            }
            if has_alpha {
                let escaped = extra.field.count[iterated.clone()].iter().filter(|&&count| count >= 0.0).count();
                pixel.outside += (escaped + others.len()) as u32;
            }
            if let Some(anchors) = anchors.get_mut(pixel.anchors).filter(|_| !self.is_last) {
                for at in iterated.clone() {
                    let (column, row) = sorted.iterated[at];
                    let (x, y) = jitter(column, row);
                    let corner = Complex::new(pixel.column.into(), pixel.row.into());
                    let position = Complex::new(x, y) / f64::from(side) - corner;
                    anchors[quarter_of(position)] = Anchor::new(&extra.field, at, position);
                }
            }
        }
        Ok(sorted.lens.len())
    }
}

/// For a `position` from the pixel's corner.
fn quarter_of(position: Complex) -> usize {
    usize::from(position.re >= 0.5) + 2 * usize::from(position.im >= 0.5)
}
