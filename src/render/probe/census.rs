//! The quantiles of the counts and the ranges of a view's textures and distances, from a grid of samples.
//!
//! A scene does not store these, and `histogram`, `glow` and the textures take their colours from them. So the grid and the
//! rounds here are part of what a stored scene means, and must stay as they are.

use super::lines;
#[cfg(feature = "cli")]
use super::samples::rounded_up;
use super::samples::{INVISIBLE, LEAST_LIMIT, SAMPLES, evaluate};
use crate::kernel::{Channels, Engine, Field, Texture, UNDECIDED};
use crate::number::Complex;
#[cfg(feature = "cli")]
use crate::scene::value;
use crate::scene::{Look, View};
use crate::shade::Survey;
use crate::system::control::Control;
use crate::system::error::Result;

/// Each round after the first takes at most this many of the samples that are left, to stand for them all.
const FOLLOWED: usize = 400;
/// An undecided share of the picture that may be a slow region which all escapes at once.
const LARGE_SHARE: f64 = 0.02;

/// The samples that escaped, each as often as the number of samples that it stands for.
struct Tally {
    channels: Channels,
    smooth: Vec<f64>,
    textures: Vec<(Texture, Vec<f64>)>,
    highest_count: f64,
}

impl Tally {
    fn new(channels: Channels) -> Self {
        Self { channels, smooth: vec![], textures: vec![], highest_count: 0.0 }
    }

    /// Adds the samples of `fields` that escaped, and returns the offsets of those that are undecided.
    fn add(&mut self, fields: Vec<Field>, offsets: &[Complex], weight: usize) -> Vec<Complex> {
        let mut offsets = offsets.iter();
        let mut undecided = vec![];
        for field in fields {
            if self.textures.is_empty() {
                self.textures = field.textures.iter().map(|(texture, _)| (texture.clone(), vec![])).collect();
            }
            for (index, (&count, &offset)) in field.count.iter().zip(&mut offsets).enumerate() {
                if count >= 0.0 {
                    self.highest_count = self.highest_count.max(count);
                    self.smooth.extend(std::iter::repeat_n(field.smooth[index], weight));
                    for ((_, values), (_, column)) in self.textures.iter_mut().zip(&field.textures) {
                        values.extend(std::iter::repeat_n(column[index], weight));
                    }
                } else if count == UNDECIDED {
                    undecided.push(offset);
                }
            }
        }
        undecided
    }
}

fn grid(view: &View) -> Vec<Complex> {
    let viewport = View { flip: false, ..view.clone() }.viewport();
    let samples = SAMPLES as f64;
    let width = f64::from(view.width);
    let height = f64::from(view.height);
    // Even numbers keep the samples off the axes, where counts are not typical.
    let even = |count: f64| 2.0 * (count / 2.0).round().clamp(1.0, samples / 4.0);
    let columns = even((samples * width / height).sqrt());
    let rows = even(samples / columns);
    let cells =
        (0..rows as u32).flat_map(|row| (0..columns as u32).map(move |column| (f64::from(column), f64::from(row))));
    cells.map(|(column, row)| viewport.offset((column + 0.5) * width / columns, (row + 0.5) * height / rows)).collect()
}

/// Follows the samples of `grid` with a limit that grows fourfold a round up to `most`, until too few are left to
/// see or raising it has stopped freeing any. Returns those that are left, if they stand for a
/// large share of the picture.
fn rounds(
    engine: &mut dyn Engine,
    grid: &[Complex],
    most: u64,
    tally: &mut Tally,
    control: &Control,
) -> Result<Vec<Complex>> {
    let mut limit = engine.blank_steps().map_or(most, |shared| most.min(LEAST_LIMIT + 2 * shared));
    // With nothing in sight, the search goes this far.
    let search_limit = limit.saturating_mul(1 << 12);
    let share = |samples: usize| samples as f64 / grid.len() as f64;
    let mut left = grid.to_vec();
    let mut weight = 1;
    let mut idle_rounds = 0;
    loop {
        control.progress("probing", 1.0 - share(left.len() * weight))?;
        engine.extend(limit, control)?;
        let found_before = tally.smooth.len();
        left = tally.add(evaluate(engine, &left, tally.channels, limit, control)?, &left, weight);
        let freed = share(tally.smooth.len() - found_before);
        let undecided = share(left.len() * weight);
        let is_blank = tally.smooth.is_empty();
        idle_rounds = if freed < INVISIBLE && !is_blank { idle_rounds + 1 } else { 0 };
        let stalled = idle_rounds >= if undecided > LARGE_SHARE { 3 } else { 1 };
        if undecided < INVISIBLE || stalled || limit >= most || is_blank && limit >= search_limit {
            let unfinished = undecided > LARGE_SHARE && limit < most;
            return Ok(if unfinished { left } else { vec![] });
        }
        let thinning = left.len().div_ceil(FOLLOWED >> (2 * idle_rounds.max(u32::from(is_blank))));
        left = left.into_iter().step_by(thinning).collect();
        weight *= thinning;
        limit = most.min(4 * limit);
    }
}

/// Those that the census of `look` has to be taken with.
pub(crate) fn channels(look: &Look) -> Channels {
    if look.of_each_layer().any(|look| look.pattern().is_some()) { Channels::TEXTURES } else { Channels::COUNTS }
}

/// The [`distances`](Survey::distances) of `view`, whose limit is settled.
pub(super) fn distances(engine: &dyn Engine, view: &View, control: &Control) -> Result<[f64; 2]> {
    lines::near_and_far(engine, view, &grid(view), control)
}

/// The survey of `view`, whose limit is settled.
pub(super) fn take(engine: &mut dyn Engine, view: &View, channels: Channels, control: &Control) -> Result<Survey> {
    let limit = view.iter.value().unwrap_or(LEAST_LIMIT);
    let grid = grid(view);
    let mut tally = Tally::new(channels);
    let left = rounds(engine, &grid, limit, &mut tally, control)?;
    // The rounds give up before a long gate opens. If one does, they have missed a large part of the picture.
    if evaluate(engine, &left, Channels::COUNTS, limit, control)?
        .iter()
        .flat_map(|field| &field.count)
        .any(|&count| count >= 0.0)
    {
        tally = Tally::new(channels);
        tally.add(evaluate(engine, &grid, tally.channels, limit, control)?, &grid, 1);
    }
    Ok(Survey::new(tally.smooth, tally.textures))
}

/// The survey and the limit from the grid alone, which is how a video with a state of version 1 was begun.
#[cfg(feature = "cli")]
pub(crate) fn as_in_the_first_edition(
    engine: &mut dyn Engine,
    view: &mut View,
    channels: Channels,
    control: &Control,
) -> Result<Survey> {
    let shared = engine.blank_steps();
    let most = view.iter.value().unwrap_or(if shared.is_some() { value::MAX_ITER } else { engine.limit() });
    let mut tally = Tally::new(channels);
    rounds(engine, &grid(view), most, &mut tally, control)?;
    let wanted = LEAST_LIMIT.max(2 * tally.highest_count as u64).max(2 * shared.unwrap_or(most));
    engine.extend(view.iter.settle(|| rounded_up(wanted).min(most)), control)?;
    Ok(Survey::new(tally.smooth, tally.textures))
}
