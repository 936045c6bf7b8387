//! How dense a view's filaments are, and whether its counts alone would show them.

use super::samples::{evaluate, scattered};
use crate::kernel::{Channels, Engine, Field};
use crate::number::Complex;
use crate::scene::View;
use crate::shade::{self, Lines, ProbedRegion, Summary, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

const SAMPLES: usize = 1000;
/// Contrast is measured between points that are this share of the height apart, the first within a quarter of that from the set.
const APART: f64 = 1.0 / 270.0;

/// Where a blob is looked for.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Judging {
    TheWhole,
    /// Also in each part of the middle. A Julia morph has its shape there, within rings that may have contrast enough.
    ByRegion,
}

/// Whether a view could be a blob, which its summary is enough to rule out for most. Counts rise by one or more for each
/// halving of the distance to a filament, so a palette that turns fast enough shows them all.
pub(super) fn may_be_needed(view: &View, summary: Option<Summary>, judging: Judging) -> bool {
    /// Wider views are left as they are, and as fast.
    const LEAST_ZOOM_DIGITS: f64 = 9.0;
    const MOST_TURNS_A_COUNT: f64 = 0.005;
    /// From this depth on a view may be a morph, whose middle has its highest counts.
    const LEAST_DIGITS_OF_A_MORPH: f64 = 20.0;
    let digits = view.zoom.to_wide().log10();
    let is_slow = |summary: Summary| {
        let turns = shade::fitted_turns(summary);
        let may_be_a_morph = judging == Judging::ByRegion && digits >= LEAST_DIGITS_OF_A_MORPH;
        let count = if may_be_a_morph { summary.high } else { summary.median };
        turns(count + 1.0) - turns(count) < MOST_TURNS_A_COUNT
    };
    digits >= LEAST_ZOOM_DIGITS && summary.is_some_and(is_slow)
}

/// A sample that escaped.
struct Escaped {
    offset: Complex,
    smooth: f64,
    /// From the set, in heights of the picture.
    distance: f64,
    /// To the colour of a point beside it, if it is near the set.
    change: Option<f64>,
}

/// Those of the samples at `offsets` that escape. `view` has its limit.
fn escaped(engine: &dyn Engine, view: &View, offsets: &[Complex], control: &Control) -> Result<Vec<Escaped>> {
    let viewport = View { flip: false, ..view.clone() }.viewport();
    let fields = evaluate(engine, offsets, Channels::DISTANCE, view.iter.value().unwrap_or_default(), control)?;
    let mut escaped = vec![];
    let mut offsets = offsets.iter();
    for field @ Field { count, smooth, .. } in &fields {
        let [re, im] = field.distance();
        for (at, &offset) in (0..count.len()).zip(&mut offsets).filter(|&(at, _)| count[at] >= 0.0) {
            let (x, y) = viewport.distance_in_picture(Complex::new(re[at], im[at]), engine.distance_kind());
            escaped.push(Escaped {
                offset,
                smooth: smooth[at],
                distance: x.hypot(y) / f64::from(view.height),
                change: None,
            });
        }
    }
    Ok(escaped)
}

/// Gives those of the `samples` that are near the set their change, in the colours that are fitted to `summary`.
fn add_changes(
    engine: &dyn Engine,
    view: &View,
    summary: Summary,
    samples: &mut [Escaped],
    control: &Control,
) -> Result<()> {
    let turns = shade::fitted_turns(summary);
    let step = view.viewport().right * (APART * f64::from(view.height));
    let near: Vec<_> = samples.iter_mut().filter(|sample| sample.distance < APART / 4.0).collect();
    let beside: Vec<_> = near.iter().map(|sample| sample.offset + step).collect();
    let fields = evaluate(engine, &beside, Channels::COUNTS, view.iter.value().unwrap_or_default(), control)?;
    for ((&count, &other), own) in fields.iter().flat_map(|field| field.count.iter().zip(&field.smooth)).zip(near) {
        own.change = (count >= 0.0).then(|| (turns(other) - turns(own.smooth)).abs());
    }
    Ok(())
}

/// It has a contrast if it has more than `too_few` changes.
fn region<'a>(samples: impl Iterator<Item = &'a Escaped> + Clone, too_few: usize) -> ProbedRegion {
    let mut changes: Vec<_> = samples.clone().filter_map(|sample| sample.change).collect();
    changes.sort_unstable_by(f64::total_cmp);
    let contrast = (changes.len() > too_few).then(|| changes[changes.len() / 2]);
    ProbedRegion { distances: samples.map(|sample| sample.distance).collect(), contrast }
}

/// Whether any of seven discs in the middle is a blob: one at the centre, and six around it.
fn has_a_blob_in_the_middle(engine: &dyn Engine, view: &View, summary: Summary, control: &Control) -> Result<bool> {
    /// In shorter sides of the picture. It is also how far the six are from the centre.
    const RADIUS: f64 = 0.14;
    /// Fewer samples beside the set are not filaments enough to miss, or to judge by.
    const TOO_FEW: usize = 30;
    /// In radians. Its multiples spread points evenly over a disc, as in a sunflower.
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    let viewport = View { flip: false, ..view.clone() }.viewport();
    let radius = RADIUS * f64::from(view.width.min(view.height));
    let place =
        |number: f64| Complex::from_polar(2.0 * radius * (number / SAMPLES as f64).sqrt(), number * GOLDEN_ANGLE);
    let offsets: Vec<_> = (1..=SAMPLES)
        .map(|number| place(number as f64))
        .map(|at| viewport.right * at.re + viewport.down * at.im)
        .collect();
    let mut samples = escaped(engine, view, &offsets, control)?;
    add_changes(engine, view, summary, &mut samples, control)?;
    let around = (0..6).map(|sixth| Complex::from_polar(radius, f64::from(60 * sixth).to_radians()));
    Ok(around.chain([Complex::ZERO]).any(|center| {
        let is_within = |sample: &&Escaped| {
            let (x, y) = viewport.to_picture(sample.offset);
            (Complex::new(x, y) - center).norm() < radius
        };
        region(samples.iter().filter(is_within), TOO_FEW).is_a_blob()
    }))
}

/// `view` has its limit.
pub(super) fn take(
    engine: &dyn Engine,
    view: &View,
    summary: Option<Summary>,
    judging: Judging,
    control: &Control,
) -> Result<Lines> {
    let mut samples = escaped(engine, view, &scattered(view)[..SAMPLES], control)?;
    if let Some(summary) = summary.filter(|_| may_be_needed(view, summary, Judging::TheWhole)) {
        add_changes(engine, view, summary, &mut samples, control)?;
    }
    let mut lines = Lines::new(region(samples.iter(), 0));
    if let Some(summary) = summary.filter(|_| judging == Judging::ByRegion && may_be_needed(view, summary, judging)) {
        lines.are_needed = lines.are_needed || has_a_blob_in_the_middle(engine, view, summary, control)?;
    }
    Ok(lines)
}

/// The range of a glow, from the samples at `offsets`.
pub(super) fn near_and_far(
    engine: &dyn Engine,
    view: &View,
    offsets: &[Complex],
    control: &Control,
) -> Result<[f64; 2]> {
    Ok(Survey::near_and_far(escaped(engine, view, offsets, control)?.iter().map(|sample| sample.distance).collect()))
}
