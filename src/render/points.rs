//! The counts of points that are not the pixels of a picture.
//!
//! An engine is prepared for a region, and is exact to 1/256 of a spacing there. So points in f64 are taken as samples of an imagined
//! picture around them, which is millions of pixels wide. A point with all its digits gets a picture of its own.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;

use super::sampler::problem;
use crate::kernel::{CAPACITY, Channels, Field, Mapping, Problem, Samples, prepare};
use crate::number::{Complex, Decimal, Point, Wide};
use crate::scene::{Projection, View};
use crate::system::control::Control;
use crate::system::error::{Result, quoted, refuse};

/// The side of the imagined picture, in spacings. It is under 4 times the points' spread, and 4/2²²/256 is 4·10⁻⁹ of that.
const SIDE: f64 = (1 << 22) as f64;

/// A count, which is negative inside, and the same made continuous.
pub(crate) type Count = (f64, f64);

/// The pixel that a lone `point` is the middle of, in the plane of `view`. It is far finer than the point's last digit.
pub(crate) fn pixel_at(view: &View, point: &Point) -> View {
    const FINER_DIGITS: i64 = 6;
    let digits = point.re.places().max(point.im.places()) + FINER_DIGITS;
    let zoom = Decimal::new(1, digits);
    View { center: point.clone(), zoom, width: 1, height: 1, projection: Projection::Flat, ..view.clone() }
}

fn check_the_formula(view: &View) -> Result<()> {
    if view.formula.sees_the_screen() {
        refuse!(
            "the formula {} asks which pixel it is at, so it has no count for a bare point",
            quoted(view.formula.text())
        );
    }
    Ok(())
}

/// With the formula of `view`, and up to `limit` steps. Each point is iterated with as many digits as it needs.
pub(crate) fn exact_counts(view: &View, points: &[Point], limit: u64, control: &Control) -> Result<Vec<Count>> {
    /// A short number such as 0.25 is meant as exactly as a long one.
    const LEAST_ZOOM: f64 = 1e24;
    check_the_formula(view)?;
    let silent = control.silent();
    let done = AtomicUsize::new(0);
    let count = |point: &Point| {
        let mut problem = problem(&pixel_at(view, point), Channels::COUNTS);
        if problem.spacing.exceeds(LEAST_ZOOM.recip().into()) {
            problem.spacing = LEAST_ZOOM.recip().into();
        }
        let mut field = Field::default();
        let engine = prepare(problem, Some(limit), &silent)?;
        engine.evaluate(&Samples::of(Complex::ZERO), Channels::COUNTS, limit, &mut field, &silent)?;
        control.progress("counting", (done.fetch_add(1, Ordering::Relaxed) + 1) as f64 / points.len() as f64)?;
        Ok((field.count[0], field.smooth[0]))
    };
    points.par_iter().map(count).collect()
}

/// The same for points in f64. Each count is that of a point within 10⁻⁸ of the spread of those of about its size.
pub(crate) fn counts(view: &View, points: &[Complex], limit: u64, control: &Control) -> Result<Vec<Count>> {
    check_the_formula(view)?;
    let mut groups = BTreeMap::<i32, Vec<usize>>::new();
    for (index, point) in points.iter().enumerate() {
        if !point.is_finite() {
            refuse!("point {index} is {point}, which is not a finite number");
        }
        groups.entry(size_class(*point)).or_default().push(index);
    }
    let mut counts = vec![(0.0, 0.0); points.len()];
    let done = AtomicUsize::new(0);
    for indices in groups.values() {
        let (center, problem) = problem_around(view, indices.iter().map(|&index| points[index]))?;
        let spacing = problem.spacing.to_f64();
        let engine = prepare(problem, Some(limit), control)?;
        let evaluate = |indices: &[usize]| {
            let mut samples = Samples::default();
            indices.iter().for_each(|&index| samples.push((points[index] - center) / spacing));
            let mut field = Field::default();
            engine.evaluate(&samples, Channels::COUNTS, limit, &mut field, control)?;
            let so_far = done.fetch_add(indices.len(), Ordering::Relaxed) + indices.len();
            control.progress("counting", so_far as f64 / points.len() as f64).map(|()| field)
        };
        let fields: Vec<_> = indices.par_chunks(CAPACITY).with_max_len(1).map(evaluate).collect::<Result<_>>()?;
        let results = fields.into_iter().flat_map(|field| field.count.into_iter().zip(field.smooth));
        indices.iter().zip(results).for_each(|(&index, count)| counts[index] = count);
    }
    Ok(counts)
}

/// 0 for the points up to 16 from zero, where the sets are, and one more for each factor of 16. A stray point far out thus costs
/// the others no accuracy.
fn size_class(point: Complex) -> i32 {
    let size = point.re.abs().max(point.im.abs());
    if size < 16.0 { 0 } else { size.log(16.0) as i32 }
}

/// The imagined picture around `points`, and its centre.
fn problem_around(view: &View, points: impl Iterator<Item = Complex>) -> Result<(Complex, Problem)> {
    /// Its spacing must be a normal f64.
    const LEAST_SPREAD: f64 = 1e-290;
    let mut least = Complex::new(f64::INFINITY, f64::INFINITY);
    let mut most = -least;
    for point in points {
        least = Complex::new(least.re.min(point.re), least.im.min(point.im));
        most = Complex::new(most.re.max(point.re), most.im.max(point.im));
    }
    let exactly = |point: Complex| Point::new(Decimal::exactly(point.re), Decimal::exactly(point.im));
    // That refuses points which are too far out.
    exactly(least).and(exactly(most))?;

    let middle = (least + most) / 2.0;
    let spread = (most.re - least.re).max(most.im - least.im).max(middle.norm() * f64::EPSILON).max(LEAST_SPREAD);
    // With a power of two for the side, and a multiple of that for the centre, the offsets keep the points' bits.
    let side = (spread.log2().ceil() + 1.0).exp2();
    let center = Complex::new((middle.re / side).round(), (middle.im / side).round()) * side;
    let problem = Problem {
        center: exactly(center)?,
        spacing: Wide::from(side / SIDE),
        // The middle is up to half a side from the centre along each axis, and a point a quarter of one from that.
        radius: 0.75 * std::f64::consts::SQRT_2 * SIDE,
        mapping: Mapping::Flat,
        ..problem(view, Channels::COUNTS)
    };
    Ok((center, problem))
}
