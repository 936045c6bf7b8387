//! The counts of points that are not the pixels of a picture.
//!
//! An engine is prepared for a region, and is exact to 1/256 of a spacing there. So points in f64 are taken as samples of an imagined
//! picture around them, which is a million pixels wide. A point with all its digits gets a picture of its own.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::sampler::problem;
use super::source::{Workspace, with_workspace};
use crate::kernel::{CAPACITY, Channels, Mapping, Problem, Samples, prepare};
use crate::number::{Complex, Decimal, Point, Wide};
use crate::scene::{Projection, View};
use crate::system::control::Control;
use crate::system::error::{Result, quoted, refuse};
use crate::system::parallel;

/// The side of the imagined picture, in spacings. It is under twice the points' spread, and 2/2²⁰/256 is under 10⁻⁸ of that.
const SIDE: f64 = (1 << 20) as f64;

/// The counts of some points, in their order. It is from [`Job::counts_at`](crate::Job::counts_at).
///
/// ```
/// let counts = mandel::Scene::builder().build()?.job().counts_at(&[mandel::Complex64::ZERO])?;
/// assert!(counts.whole[0] == -1 && counts.smooth[0].is_nan());
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Counts {
    /// With −1 for the inside.
    pub whole: Vec<i64>,
    /// Made continuous, with NaN for the inside.
    pub smooth: Vec<f64>,
}

impl Counts {
    fn zeros(len: usize) -> Self {
        Self { whole: vec![0; len], smooth: vec![0.0; len] }
    }

    /// Has `evaluate` fill a field for each run of so many `points`, on any thread, and keeps its results.
    fn of_each_run<P: Sync>(
        points: &[P],
        run_len: usize,
        control: &Control,
        evaluate: &(dyn Fn(&[P], &mut Workspace) -> Result<()> + Sync),
    ) -> Result<Self> {
        let mut counts = Self::zeros(points.len());
        let done = AtomicUsize::new(0);
        let results = counts.whole.chunks_mut(run_len).zip(counts.smooth.chunks_mut(run_len));
        parallel::try_for_each(points.chunks(run_len).zip(results), |(run, (whole, smooth))| {
            with_workspace(|workspace| {
                evaluate(run, workspace)?;
                let field = &workspace.band.field;
                for at in 0..field.len() {
                    whole[at] = field.whole_count(at);
                    smooth[at] = field.smooth_count(at);
                }
                let so_far = done.fetch_add(run.len(), Ordering::Relaxed) + run.len();
                control.progress("counting", so_far as f64 / points.len() as f64)
            })
        })?;
        Ok(counts)
    }
}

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
pub(crate) fn exact_counts(view: &View, points: &[Point], limit: u64, control: &Control) -> Result<Counts> {
    /// A short number such as 0.25 is meant as exactly as a long one.
    const WIDEST_SPACING: f64 = 1e-24;
    check_the_formula(view)?;
    let silent = control.silent();
    Counts::of_each_run(points, 1, control, &|point, workspace| {
        let mut problem = problem(&pixel_at(view, &point[0]), Channels::COUNTS);
        if problem.spacing.exceeds(WIDEST_SPACING.into()) {
            problem.spacing = WIDEST_SPACING.into();
        }
        let engine = prepare(problem, Some(limit), &silent)?;
        engine.evaluate(&Samples::of(Complex::ZERO), Channels::COUNTS, limit, &mut workspace.band.field, &silent)
    })
}

/// The same for points in f64. Each count is that of a point within 10⁻⁸ of the spread of those of about its size.
pub(crate) fn counts(view: &View, points: &[Complex], limit: u64, control: &Control) -> Result<Counts> {
    check_the_formula(view)?;
    if let Some(index) = points.iter().position(|point| !point.is_finite()) {
        refuse!("point {index} is {}, which is not a finite number", points[index]);
    }
    if !points.is_empty() && points.iter().all(|&point| size_class(point) == 0) {
        return counts_in_one_picture(view, points, limit, control);
    }
    let mut classes = BTreeMap::<i32, Vec<usize>>::new();
    for (index, &point) in points.iter().enumerate() {
        classes.entry(size_class(point)).or_default().push(index);
    }
    let mut all = Counts::zeros(points.len());
    for indices in classes.values() {
        let members: Vec<_> = indices.iter().map(|&index| points[index]).collect();
        let counts = counts_in_one_picture(view, &members, limit, control)?;
        for (member, &index) in indices.iter().enumerate() {
            all.whole[index] = counts.whole[member];
            all.smooth[index] = counts.smooth[member];
        }
    }
    Ok(all)
}

fn counts_in_one_picture(view: &View, points: &[Complex], limit: u64, control: &Control) -> Result<Counts> {
    let (center, problem) = problem_around(view, points)?;
    let per_spacing = problem.spacing.to_f64().recip();
    let engine = prepare(problem, Some(limit), control)?;
    Counts::of_each_run(points, CAPACITY, control, &|run, Workspace { samples, band, .. }| {
        samples.clear();
        samples.re.extend(run.iter().map(|point| (point.re - center.re) * per_spacing));
        samples.im.extend(run.iter().map(|point| (point.im - center.im) * per_spacing));
        engine.evaluate(samples, Channels::COUNTS, limit, &mut band.field, control)
    })
}

/// 0 for the points up to 16 from zero, where the sets are, and one more for each factor of 16. A stray point far out thus costs
/// the others no accuracy.
fn size_class(point: Complex) -> i32 {
    let size = point.re.abs().max(point.im.abs());
    if size < 16.0 { 0 } else { size.log(16.0) as i32 }
}

/// The imagined picture around `points`, and its centre.
fn problem_around(view: &View, points: &[Complex]) -> Result<(Complex, Problem)> {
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
    let spread = (most.re - least.re).max(most.im - least.im);
    // A lone point is taken to the last bit of its smaller part.
    let parts = [middle.re.abs(), middle.im.abs()].into_iter().filter(|&part| part > 0.0);
    let spread = if spread > 0.0 { spread } else { f64::EPSILON * parts.fold(1.0, f64::min) };
    // With a power of two for the side, and a multiple of that for the centre, the offsets keep the points' bits.
    let side = spread.max(LEAST_SPREAD).log2().ceil().exp2();
    let center = Complex::new(middle.re - middle.re % side, middle.im - middle.im % side);
    let problem = Problem {
        center: exactly(center)?,
        spacing: Wide::from(side / SIDE),
        // Along each axis, the middle is within a side of the centre, and a point within half a side of the middle.
        radius: 1.5 * std::f64::consts::SQRT_2 * SIDE,
        mapping: Mapping::Flat,
        ..problem(view, Channels::COUNTS)
    };
    Ok((center, problem))
}
