//! Equipotentials: the curves on which the smooth count has one value.
//!
//! They are found on a grid that has about as many samples at any size of the picture. For a formula of degree d, the potential falls by
//! the factor d for each count. So a sample with the smooth count s, at the distance D from the set, is about D·(1 − d^(s − level))
//! outside the curve of that level, which is nearly linear and can be interpolated.

use super::contours;
use super::drawing::Rgb;
use super::layout::Layout;
use crate::formula::Monomial;
use crate::kernel::Channels;
use crate::number::{Complex, Decimal};
use crate::render::{Band, Order};
use crate::scene::{Auto, Look, Scene, View, value};
use crate::system::control::Control;
use crate::system::error::Result;

const COLOR: Rgb = [200, 245, 255];
/// In units, from one sample to the next, unless that makes too many.
const STEP: f64 = 1.5;
const MOST_SAMPLES: f64 = 1.5e6;
/// A curve that is closer around a filament than the samples are would fall to pieces. It is kept this many steps away.
const LEAST_DISTANCE: f64 = 0.6;
/// The samples beyond each edge.
const MARGIN: f64 = 2.0;

/// Draws the curve along the outer edge of the counts above each of `counts`.
pub(super) fn draw(layout: &mut Layout, view: &View, counts: &[f64], control: &Control) -> Result<()> {
    /// A sample that lasts so many steps longer than a curve's count is well within it.
    const MORE_STEPS: u64 = 16;
    let Some(highest) = counts.iter().copied().reduce(f64::max) else { return Ok(()) };
    control.progress("equipotentials", 0.0)?;
    let size = layout.size;
    let step = (STEP * layout.unit).max((size.re * size.im / MOST_SAMPLES).sqrt());
    let [columns, rows] = [size.re, size.im].map(|side| (side / step).ceil() + 2.0 * MARGIN);
    let grid = View {
        zoom: Decimal::from_wide(view.zoom.to_wide() * (size.im / (rows * step))),
        width: columns as u32,
        height: rows as u32,
        iter: Auto::Given(highest as u64 + MORE_STEPS),
        ..view.clone()
    };
    let read = |Band { field, .. }: &Band| {
        (0..field.len()).map(|at| (field.count[at] >= 0.0).then(|| (field.smooth[at], field.distance_at(at)))).collect()
    };
    let renderer = Order::field(&Scene::bare(grid, Look::default()), Channels::DISTANCE).prepare(control)?;
    let samples = renderer.gather(control, read)?;

    let degree = f64::from(view.formula.monomial().map_or(2, Monomial::highest_degree));
    let in_the_picture = |point: Complex| size / 2.0 + (point - Complex::new(columns - 1.0, rows - 1.0) / 2.0) * step;
    let mut curves = vec![];
    for &count in counts {
        control.check()?;
        // Where z(count) is on the bailout circle, the smooth count is about one more.
        let beyond = |(smooth, distance): (f64, f64)| {
            (distance * (1.0 - degree.powf(smooth - count - 1.0))).min(distance - LEAST_DISTANCE).clamp(-1e3, 1e9)
        };
        let values: Vec<_> = samples
            .iter()
            .map(|sample| sample.map(beyond).filter(|value| value.is_finite()).unwrap_or(-LEAST_DISTANCE))
            .collect();
        let lines = contours::at_zero(&values, columns as usize);
        if lines.is_empty() {
            layout.remark(format!("the equipotential {} stays outside the picture", value::show(count)));
        }
        let curve = |line: &Vec<Complex>| contours::simplified(line, 0.04).into_iter().map(in_the_picture).collect();
        curves.extend(lines.iter().map(curve));
    }
    layout.lines(&curves, 2.0, COLOR, 1.0);
    Ok(())
}
