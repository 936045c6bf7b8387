//! A drawing, painted on bands.
//!
//! A pixel's cover comes from its distance to the nearest line. That depends on the pixel alone, so the bytes are the same however the
//! picture is cut into bands, and a row costs only the lines that cross it. A general rasteriser would take every path again for each
//! of a poster's ten thousand bands. Colours are mixed in sRGB, as the readers of SVG and PDF mix them.

use std::ops::Range;

use super::drawing::{Drawing, Label, Rgb, distance_to};
use super::font;
use crate::number::Complex;
use crate::palette::Pixel;
use crate::render::{Band, Overlay};
use crate::scene::View;

/// Lines are listed by the strips of so many rows that they touch.
const ROWS_A_STRIP: usize = 16;

type Line = [Complex; 2];

/// All within a `radius` of some lines, and perhaps all that they enclose.
struct Shape {
    radius: f64,
    is_filled: bool,
    color: Rgb,
    opacity: f64,
    /// The number of the first strip that it touches, and the lines of each from there on.
    first_strip: usize,
    strips: Vec<Vec<Line>>,
}

pub(crate) struct Raster {
    shapes: Vec<Shape>,
    width: usize,
}

/// What is known of one row of one shape. It is blank again once that is painted.
struct Row {
    distances: Vec<f64>,
    is_enclosed: Vec<bool>,
    /// The columns that are not blank.
    spans: Vec<Range<usize>>,
}

impl Shape {
    /// In a picture with so many `rows`.
    fn new(paths: &[Vec<Complex>], radius: f64, (color, opacity): (Rgb, f64), rows: u32) -> Self {
        let strip = |y: f64| y.min(rows.into()) as usize / ROWS_A_STRIP;
        let top = paths.iter().flatten().map(|point| point.im).fold(f64::INFINITY, f64::min);
        let first_strip = strip(top - radius - 1.0);
        let mut strips = Vec::<Vec<Line>>::new();
        for &[from, to] in paths.iter().flat_map(|path| path.array_windows()) {
            let first = strip(from.im.min(to.im) - radius - 1.0) - first_strip;
            let last = strip(from.im.max(to.im) + radius + 1.0) - first_strip;
            strips.resize(strips.len().max(last + 1), vec![]);
            strips[first..=last].iter_mut().for_each(|lines| lines.push([from, to]));
        }
        Self { radius, is_filled: false, color, opacity, first_strip, strips }
    }

    fn lines_at(&self, row: u32) -> &[Line] {
        let strip = (row as usize / ROWS_A_STRIP).checked_sub(self.first_strip);
        strip.and_then(|strip| self.strips.get(strip)).map_or(&[], Vec::as_slice)
    }

    /// Notes the distances of the pixels at the height `y` that are near one of the `lines`.
    fn measure(&self, lines: &[Line], y: f64, row: &mut Row) {
        let reach = self.radius + 0.5;
        let is_near = |[from, to]: &&Line| from.im.min(to.im) - reach < y && y < from.im.max(to.im) + reach;
        for &line @ [from, to] in lines.iter().filter(is_near) {
            let along = to - from;
            let x_at = |y: f64| from.re + along.re * ((y - from.im) / along.im).clamp(0.0, 1.0);
            let [one, other] = if along.im == 0.0 { [from.re, to.re] } else { [y - reach, y + reach].map(x_at) };
            let columns = row.columns(one.min(other) - reach, one.max(other) + reach);
            for column in columns.clone() {
                let distance = distance_to(line, Complex::new(column as f64 + 0.5, y));
                row.distances[column] = row.distances[column].min(distance);
            }
            row.spans.push(columns);
        }
    }
}

impl Row {
    /// Those whose centres are between the two.
    fn columns(&self, left: f64, right: f64) -> Range<usize> {
        let first_after = |x: f64| ((x - 0.5).ceil() as usize).min(self.distances.len());
        first_after(left)..first_after(right)
    }

    /// Notes the pixels at the height `y` that the `lines` wind around.
    fn enclose(&mut self, lines: &[Line], y: f64) {
        let crossing = |&[from, to]: &Line| {
            let x = from.re + (to.re - from.re) * (y - from.im) / (to.im - from.im);
            ((from.im <= y) != (to.im <= y)).then_some((x, if from.im < to.im { 1 } else { -1 }))
        };
        let mut crossings: Vec<(f64, i32)> = lines.iter().filter_map(crossing).collect();
        crossings.sort_by(|one, other| one.0.total_cmp(&other.0));
        let mut winding = 0;
        for &[(left, turn), (right, _)] in crossings.array_windows() {
            winding += turn;
            if winding != 0 {
                let columns = self.columns(left, right);
                self.is_enclosed[columns.clone()].fill(true);
                self.spans.push(columns);
            }
        }
    }

    /// Paints `shape` on the `pixels` and on any `alphas`.
    fn paint(&mut self, shape: &Shape, pixels: &mut [Pixel], alphas: &mut [u16]) {
        const FULL: f64 = u16::MAX as f64;
        for column in self.spans.drain(..).flatten() {
            let distance = std::mem::replace(&mut self.distances[column], f64::INFINITY);
            let outward = if std::mem::take(&mut self.is_enclosed[column]) { -distance } else { distance };
            let mut cover = (shape.radius + 0.5 - outward).min(1.0) * shape.opacity;
            if cover <= 0.0 {
                continue;
            }
            if let Some(alpha) = alphas.get_mut(column) {
                let together = cover + (1.0 - cover) * f64::from(*alpha) / FULL;
                *alpha = (together * FULL + 0.5) as u16;
                cover /= together;
            }
            for (under, over) in pixels[column].iter_mut().zip(shape.color) {
                *under = (f64::from(*under) * (1.0 - cover) + f64::from(over) * (FULL / 255.0) * cover + 0.5) as u16;
            }
        }
    }
}

impl Raster {
    pub fn new(drawing: &Drawing, view: &View) -> Self {
        let mut shapes = vec![];
        for stroke in &drawing.strokes {
            shapes.push(Shape::new(&stroke.paths, stroke.width / 2.0, (stroke.color, stroke.opacity), view.height));
        }
        for label in &drawing.labels {
            let outlines = font::outlines(label);
            let filled = |radius, paint| Shape { is_filled: true, ..Shape::new(&outlines, radius, paint, view.height) };
            shapes.extend((label.rim > 0.0).then(|| filled(label.rim, (Label::RIM_COLOR, Label::RIM_OPACITY))));
            shapes.push(filled(0.0, (label.color, 1.0)));
        }
        Self { shapes, width: view.width as usize }
    }
}

impl Overlay for Raster {
    fn draw(&self, Band { rows, pixels, alpha, .. }: &mut Band) {
        let width = self.width;
        let mut row = Row { distances: vec![f64::INFINITY; width], is_enclosed: vec![false; width], spans: vec![] };
        let mut alpha_rows = alpha.chunks_mut(width);
        for (pixels, number) in pixels.chunks_mut(width).zip(rows.clone()) {
            let alphas = alpha_rows.next().unwrap_or_default();
            let y = f64::from(number) + 0.5;
            for shape in &self.shapes {
                let lines = shape.lines_at(number);
                shape.measure(lines, y, &mut row);
                if shape.is_filled {
                    row.enclose(lines, y);
                }
                row.paint(shape, pixels, alphas);
            }
        }
    }
}
