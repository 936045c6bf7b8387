//! Where a formula's set lies, from coarse pictures of it.

use super::engine::ProgramEngine;
use crate::formula::{Bailout, Formula};
use crate::kernel::channels::Channels;
use crate::kernel::engine::{Engine, Mapping, Problem, Shortcuts};
use crate::kernel::field::{Field, Samples};
use crate::number::{Complex, Matrix, Point};
use crate::system::control::Control;
use crate::system::error::Result;

/// Cells to a side.
const SIDE: usize = 56;
const LIMIT: u64 = 80;
/// Neighbours whose counts are so far apart have a part of the set between them.
const STEEP: f64 = 3.0;
/// Half the side of the first picture, if there is no bailout circle to go by.
const WIDEST: f64 = 64.0;
/// A set is taken to have no end if it reaches an eighth of the way to that side or to the circle, and beyond this.
const LEAST_ENDLESS: f64 = 6.0;
/// A set that has no end is shown this far from zero.
const ENDLESS: f64 = 3.0;
/// The same where nothing escapes, as with Newton's method.
const ENDLESS_BASINS: f64 = 1.4;

/// Points whose convex hull is close around the set, or around the heart of one that has no end.
pub(crate) fn outline(formula: &Formula, julia: Option<&Point>, bailout: &Bailout) -> Vec<Complex> {
    const MOST_PICTURES: usize = 8;
    let reach = if bailout.radius.is_finite() { bailout.radius.max(16.0) } else { WIDEST };
    let shown_if_endless = if bailout.radius.is_finite() { ENDLESS } else { ENDLESS_BASINS };
    let endless = || (0..4).map(|quarter| Complex::I.powi(quarter) * shown_if_endless).collect();
    let mut center = Complex::ZERO;
    let mut half_side = reach;
    let mut outline = vec![];
    for _ in 0..MOST_PICTURES {
        let cell = 2.0 * half_side / SIDE as f64;
        let problem = Problem {
            formula: formula.clone(),
            center: Point::from_complex(center),
            julia: julia.cloned(),
            spacing: cell.into(),
            radius: SIDE as f64,
            heights: Matrix::IDENTITY.then(|axis| axis * SIDE as f64),
            size: (SIDE as u32, SIDE as u32),
            bailout: bailout.clone(),
            proximity: 0.0,
            channels: Channels::COUNTS,
            textures: vec![],
            target: None,
            mapping: Mapping::Flat,
            shortcuts: Shortcuts { skips: false, ..Shortcuts::ALL },
        };
        let Ok(counts) = counts(&problem) else { return endless() };
        outline = busiest(&counts).map(|index| center + offset(index) * cell).collect();
        if outline.iter().any(|point| point.norm() > (reach / 8.0).max(LEAST_ENDLESS)) {
            return endless();
        }
        let part = |part: fn(&Complex) -> f64| {
            outline.iter().map(part).fold([f64::MAX, f64::MIN], |[least, most], x| [least.min(x), most.max(x)])
        };
        let [[left, right], [bottom, top]] = [part(|point| point.re), part(|point| point.im)];
        let needed = (right - left).max(top - bottom) * 0.75 + 3.0 * cell;
        if (0.6..=1.1).contains(&(needed / half_side)) {
            break;
        }
        center = Complex::new(left.midpoint(right), bottom.midpoint(top));
        half_side = needed;
    }
    outline
}

/// It is off the axes, where counts are not typical.
fn offset(index: usize) -> Complex {
    Complex::new((index % SIDE) as f64, (index / SIDE) as f64)
        - Complex::new(SIDE as f64 / 2.0 - 0.43, SIDE as f64 / 2.0 - 0.61)
}

fn counts(problem: &Problem) -> Result<Vec<f64>> {
    let control = &Control::default();
    let mut samples = Samples::default();
    let mut field = Field::default();
    (0..SIDE * SIDE).for_each(|index| samples.push(offset(index)));
    let mut engine = ProgramEngine::new(problem, Some(LIMIT), control)?;
    engine.is_a_sketch = true;
    engine.evaluate(&samples, Channels::COUNTS, LIMIT, &mut field, control)?;
    Ok(field.count.into_iter().map(|count| if count < 0.0 { LIMIT as f64 } else { count }).collect())
}

/// The cells on either side of a steep change of count. If there is none, the set is finer than the cells, and it is those with
/// the highest count.
fn busiest(counts: &[f64]) -> impl Iterator<Item = usize> {
    let is_steep = |index: usize| {
        let neighbours = [
            (!index.is_multiple_of(SIDE), index.wrapping_sub(1)),
            (index % SIDE + 1 < SIDE, index + 1),
            (true, index.wrapping_sub(SIDE)),
            (true, index + SIDE),
        ];
        let mut others =
            neighbours.into_iter().filter(|&(is_there, _)| is_there).filter_map(|(_, other)| counts.get(other));
        others.any(|other| (other - counts[index]).abs() >= STEEP)
    };
    let has_steep = (0..counts.len()).any(is_steep);
    let highest = counts.iter().copied().fold(0.0, f64::max);
    (0..counts.len()).filter(move |&index| if has_steep { is_steep(index) } else { counts[index] == highest })
}
