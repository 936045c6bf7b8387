//! How many samples each square of a keyframe gets.
//!
//! The error of a mean of n samples is σ/√n. For a given total cost, the sum of w·error² is least where n goes with σ·√(w/cost), for w
//! the weight of the place. σ·√w is the *need* of a square, with its contrast for σ. A few hundred squares from all over the keyframe
//! show how generous it can be, if it is to cost less than one sample for every pixel would.

use super::square::{FURTHER, Glimpse, PIXELS, Portion, midway, sample};
use crate::number::Complex;
use crate::render::{Sampler, with_workspace};
use crate::shade::Shader;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

/// A sample is not spent on less need than this. It would not show. One 8-bit level is 257 of these 16-bit ones.
const LEAST_NEED: f64 = 40.0 * 257.0;
/// A pixel this far from what interpolation gives has a square that is rough.
const ROUGH: u16 = 257;
/// In steps of an orbit: what any sample costs, and the most that its own steps add, since those of a long orbit are mostly skipped.
const FIXED_COST: f64 = 50.0;
const MOST_STEPS: f64 = 2000.0;
/// A sample on a plain gradient keeps in step with its neighbours, and costs this share of another.
const PLAIN_SHARE: f64 = 0.5;

/// What part of a keyframe is seen the largest.
#[derive(Clone, Copy)]
pub(in crate::video::key) enum Focus {
    /// All of it alike.
    Everywhere,
    /// A dive goes on into its middle, which the next keyframe covers. The frame at its own zoom reaches so many of its pixels to
    /// the right and down from there.
    AroundTheMiddle(Complex),
}

pub(in crate::video::key) struct Budget {
    focus: Focus,
    middle: Complex,
    /// The steps that all samples share.
    least_count: f64,
    /// The samples for each pixel of a square whose need is the root of its cost.
    generosity: f64,
    /// About how many samples the keyframe takes.
    pub samples: u64,
}

/// One of the squares that are tried.
struct TriedSquare {
    is_rough: bool,
    glimpse: Glimpse,
}

impl Budget {
    /// The keyframe is seen in about so many `frames` while it is the outer one.
    pub fn new(sampler: &Sampler, shader: &Shader, focus: Focus, frames: f64, control: &Control) -> Result<Self> {
        let [width, height] = [sampler.viewport.width, sampler.viewport.height].map(f64::from);
        let trials = trials(sampler, shader, control)?;
        let counts = trials.iter().map(|trial| trial.glimpse.count);
        let mut budget = Self {
            focus,
            middle: Complex::new(width, height) / 2.0,
            least_count: counts.filter(|&count| count >= 0.0).reduce(f64::min).unwrap_or(0.0),
            generosity: (FIXED_COST + MOST_STEPS).sqrt() / LEAST_NEED,
            samples: 0,
        };
        let costs: Vec<_> = trials.iter().map(|trial| budget.cost_of(trial)).collect();
        let cost_of_all = |budget: &Self| -> f64 {
            trials.iter().zip(&costs).map(|(trial, cost)| budget.samples_a_pixel(trial) * cost).sum()
        };
        let least = cost_of_all(&Self { generosity: 0.0, ..budget });
        let most = least.max(share_of_the_cost(frames) * costs.iter().sum::<f64>());
        while cost_of_all(&budget) > most {
            budget.generosity *= 0.95;
        }
        let samples: f64 = trials.iter().map(|trial| budget.samples_a_pixel(trial)).sum();
        budget.samples = (samples / trials.len() as f64 * width * height) as u64;
        Ok(budget)
    }

    fn samples_a_pixel(&self, trial: &TriedSquare) -> f64 {
        match trial.is_rough.then(|| self.portion(&trial.glimpse)) {
            None => 0.25,
            Some(Portion::Half) => 0.5,
            Some(Portion::Whole { further }) => 1.0 + further as f64,
        }
    }

    /// That of each of its samples. Most of a plain inside is known at once.
    fn cost_of(&self, trial: &TriedSquare) -> f64 {
        let count = trial.glimpse.count;
        if trial.is_rough { self.cost(count) } else { PLAIN_SHARE * self.cost(count.max(self.least_count)) }
    }

    /// That of a sample in a rough square. A negative `count` is inside.
    #[inline(always)]
    fn cost(&self, count: f64) -> f64 {
        FIXED_COST + if count < 0.0 { MOST_STEPS } else { (count - self.least_count).clamp(0.0, MOST_STEPS) }
    }

    /// A place that is a share r of the way to the frame's edge is seen until it is magnified 1/r times. Its samples then cover 1/r²
    /// times the area, and so many fewer of them make a pixel. So w is 1/r⁴, from r = ½ on; within that the next keyframe takes over.
    #[inline(always)]
    fn need(&self, &Glimpse { contrast, place: (x, y), .. }: &Glimpse) -> f64 {
        let root_of_weight = match self.focus {
            Focus::Everywhere => 1.0,
            Focus::AroundTheMiddle(reach) => {
                /// The next keyframe fades in toward its edge.
                const COVERED: f64 = 0.45;
                let share = ((x - self.middle.re).abs() / reach.re).max((y - self.middle.im).abs() / reach.im);
                if share < COVERED { 1.0 } else { 1.0 / share.max(0.5).powi(2) }
            }
        };
        f64::from(contrast) * root_of_weight
    }

    /// That of a rough square. Where all of a keyframe is seen at its own zoom, no such square has less than a sample a pixel.
    #[inline(always)]
    pub(super) fn portion(&self, glimpse: &Glimpse) -> Portion {
        /// Each number of samples is the best from the geometric mean of it and the one before, which is about so much under it.
        const ROUNDING: f64 = 0.6;
        let need = self.need(glimpse);
        let affordable = self.generosity * need / self.cost(glimpse.count).sqrt();
        if affordable < 0.5f64.sqrt() && matches!(self.focus, Focus::AroundTheMiddle(_)) {
            return Portion::Half;
        }
        let samples = (affordable.min(need / LEAST_NEED) + ROUNDING) as u32 as usize;
        Portion::Whole { further: samples.saturating_sub(1).min(FURTHER.len()) }
    }
}

/// What a keyframe may cost, as a share of what one sample for every pixel would. Choosing the samples takes about a tenth. With few
/// `frames` to a doubling, the picture changes too fast for any shimmer to be seen.
fn share_of_the_cost(frames: f64) -> f64 {
    if frames < 2.0 { 0.7 } else { 0.9 }
}

fn trials(sampler: &Sampler, shader: &Shader, control: &Control) -> Result<Vec<TriedSquare>> {
    const PIXELS_A_TRIAL: f64 = 1000.0;
    const TRIALS_A_JOB: usize = 256;
    /// The plastic number, whose multiples fill a square evenly.
    const PLASTIC: f64 = 1.324_717_957_244_746;
    let [width, height] = [sampler.viewport.width, sampler.viewport.height].map(f64::from);
    let place =
        |number: f64| ((number / PLASTIC).fract() * (width - 2.0), (number / PLASTIC.powi(2)).fract() * (height - 2.0));
    let count = (width * height / PIXELS_A_TRIAL).clamp(64.0, 1024.0) as u32;
    let places: Vec<_> = (1..=count).map(f64::from).map(place).collect();
    let trials =
        parallel::try_map(places.chunks(TRIALS_A_JOB), |places| try_squares(sampler, shader, places, control))?;
    Ok(trials.into_iter().flatten().collect())
}

fn try_squares(
    sampler: &Sampler,
    shader: &Shader,
    places: &[(f64, f64)],
    control: &Control,
) -> Result<Vec<TriedSquare>> {
    /// The four corners, and then the three other pixels.
    const SAMPLES: usize = 7;
    let offsets = || PIXELS.iter().map(|&(x, y)| (2 * x, 2 * y)).chain(PIXELS[1..].iter().copied());
    let positions =
        places.iter().flat_map(|&(x, y)| offsets().map(move |(across, down)| (x + across as f64, y + down as f64)));
    with_workspace(|workspace| {
        sample(sampler, shader, positions, workspace, control)?;
        let colors = workspace.extra.pixels.as_chunks::<SAMPLES>().0;
        let counts = workspace.extra.field.count.as_chunks::<SAMPLES>().0;
        let trial = |at: usize| {
            let [own, right, below, across, sampled @ ..] = colors[at];
            let interpolated =
                [midway(own, right), midway(own, below), midway(midway(own, across), midway(right, below))];
            let mut levels = sampled.as_flattened().iter().zip(interpolated.as_flattened());
            TriedSquare {
                is_rough: levels.any(|(one, other)| one.abs_diff(*other) > ROUGH),
                glimpse: Glimpse::new([own, right, below, across], sampled[2], counts[at][SAMPLES - 1], places[at]),
            }
        };
        Ok((0..places.len()).map(trial).collect())
    })
}
