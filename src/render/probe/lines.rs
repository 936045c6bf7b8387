//! How dense a view's filaments are, and whether its counts alone would show them.

use super::samples::{evaluate, scattered};
use crate::kernel::{Channels, Engine, Field};
use crate::number::Complex;
use crate::scene::View;
use crate::shade::{self, Lines, Summary};
use crate::system::control::Control;
use crate::system::error::Result;

const SAMPLES: usize = 1000;
/// Contrast is measured between points that are this share of the height apart, the first within a quarter of that from the set.
const APART: f64 = 1.0 / 270.0;

/// Whether a view could be a blob, which its summary is enough to rule out for most. Counts rise by one or more for each
/// halving of the distance to a filament, so a palette that turns fast enough shows them all.
pub(super) fn may_be_needed(view: &View, summary: Option<Summary>) -> bool {
    /// Wider views are left as they are, and as fast.
    const LEAST_ZOOM_DIGITS: f64 = 9.0;
    const MOST_TURNS_A_COUNT: f64 = 0.005;
    let is_slow = |summary: Summary| {
        let turns = shade::fitted_turns(summary);
        turns(summary.median + 1.0) - turns(summary.median) < MOST_TURNS_A_COUNT
    };
    view.zoom.to_wide().log10() >= LEAST_ZOOM_DIGITS && summary.is_some_and(is_slow)
}

/// A sample that escaped.
struct Escaped {
    offset: Complex,
    smooth: f64,
    /// From the set, in heights of the picture.
    distance: f64,
}

/// `view` has its limit.
pub(super) fn take(engine: &dyn Engine, view: &View, summary: Option<Summary>, control: &Control) -> Result<Lines> {
    let limit = view.iter.value().unwrap_or_default();
    let viewport = View { flip: false, ..view.clone() }.viewport();
    let height = f64::from(view.height);
    let offsets = &scattered(view)[..SAMPLES];
    let fields = evaluate(engine, offsets, Channels::DISTANCE, limit, control)?;

    let mut escaped = vec![];
    let mut offsets = offsets.iter();
    for field @ Field { count, smooth, .. } in &fields {
        let [re, im] = field.distance();
        for (at, &offset) in (0..count.len()).zip(&mut offsets).filter(|&(at, _)| count[at] >= 0.0) {
            let (x, y) = viewport.distance_in_picture(Complex::new(re[at], im[at]), engine.distance_kind());
            escaped.push(Escaped { offset, smooth: smooth[at], distance: x.hypot(y) / height });
        }
    }
    let mut contrast = None;
    if let Some(summary) = summary.filter(|_| may_be_needed(view, summary)) {
        let turns = shade::fitted_turns(summary);
        let near: Vec<_> = escaped.iter().filter(|sample| sample.distance < APART / 4.0).collect();
        let beside: Vec<_> = near.iter().map(|sample| sample.offset + viewport.right * (APART * height)).collect();
        let fields = evaluate(engine, &beside, Channels::COUNTS, limit, control)?;
        let pairs = fields.iter().flat_map(|field| field.count.iter().zip(&field.smooth)).zip(near);
        let changes = pairs
            .filter(|&((&count, _), _)| count >= 0.0)
            .map(|((_, &other), own)| (turns(other) - turns(own.smooth)).abs());
        let mut changes: Vec<_> = changes.collect();
        changes.sort_unstable_by(f64::total_cmp);
        contrast = changes.get(changes.len() / 2).copied();
    }
    Ok(Lines::new(escaped.into_iter().map(|sample| sample.distance).collect(), contrast))
}
