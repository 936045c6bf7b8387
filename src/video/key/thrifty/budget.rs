//! How many further samples each square of a keyframe gets.
//!
//! The error of a mean of n samples is σ/√n. For a given total, the sum of w·error² is least where n goes with σ·√w, for w the weight
//! of the place. So that is the *need* of a square, with its contrast for σ. A few hundred squares from all over the keyframe show
//! how much need one sample must stand for, if the total is to be kept.

use rayon::prelude::*;

use super::{FURTHER, PIXELS, contrast, midway, sample};
use crate::number::Complex;
use crate::palette::Pixel;
use crate::render::{Sampler, with_workspace};
use crate::shade::Shader;
use crate::system::control::Control;
use crate::system::error::Result;

/// For each pixel of the keyframe.
const MOST_SAMPLES: f64 = 0.8;
/// A sample is not spent on less need than this, in 16-bit levels. It would not show.
const LEAST_NEED: f64 = 40.0 * 257.0;
/// A pixel this far from what interpolation gives has a square that is sampled in full.
const ROUGH: u16 = 257;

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
    /// 1 over the need that one sample stands for.
    per_need: f64,
    /// About how many samples the keyframe takes.
    pub samples: u64,
}

/// One of the squares that are tried.
struct Trial {
    is_rough: bool,
    need: f64,
}

impl Budget {
    pub fn new(sampler: &Sampler, shader: &Shader, focus: Focus, control: &Control) -> Result<Self> {
        const PIXELS_A_TRIAL: f64 = 1000.0;
        const TRIALS_A_JOB: usize = 256;
        /// The plastic number, whose multiples fill a square evenly.
        const PLASTIC: f64 = 1.324_717_957_244_746;
        let [width, height] = [sampler.viewport.width, sampler.viewport.height].map(f64::from);
        let mut budget =
            Self { focus, middle: Complex::new(width, height) / 2.0, per_need: 1.0 / LEAST_NEED, samples: 0 };
        let place = |number: f64| {
            ((number / PLASTIC).fract() * (width - 2.0), (number / PLASTIC.powi(2)).fract() * (height - 2.0))
        };
        let places: Vec<_> =
            (1..=(width * height / PIXELS_A_TRIAL).clamp(64.0, 1024.0) as u32).map(f64::from).map(place).collect();
        let trials = places.par_chunks(TRIALS_A_JOB).map(|places| budget.try_squares(sampler, shader, places, control));
        let trials: Vec<_> = trials.collect::<Result<Vec<_>>>()?.into_iter().flatten().collect();

        let samples_a_pixel = |per_need: f64| {
            let of_square =
                |trial: &Trial| if trial.is_rough { 1.0 + count_for(trial.need * per_need) as f64 } else { 0.25 };
            trials.iter().map(of_square).sum::<f64>() / trials.len() as f64
        };
        // Where all is rough, there is nothing to spare.
        let most = MOST_SAMPLES.max(samples_a_pixel(0.0));
        while samples_a_pixel(budget.per_need) > most {
            budget.per_need *= 0.95;
        }
        budget.samples = (samples_a_pixel(budget.per_need) * width * height) as u64;
        Ok(budget)
    }

    fn try_squares(
        &self,
        sampler: &Sampler,
        shader: &Shader,
        places: &[(f64, f64)],
        control: &Control,
    ) -> Result<Vec<Trial>> {
        // The four corners, and then the three other pixels.
        let offsets = || PIXELS.iter().map(|&(x, y)| (2 * x, 2 * y)).chain(PIXELS[1..].iter().copied());
        let positions =
            places.iter().flat_map(|&(x, y)| offsets().map(move |(across, down)| (x + across as f64, y + down as f64)));
        with_workspace(|workspace| {
            sample(sampler, shader, positions, workspace, control)?;
            let trial = |(&colors, &place): (&[Pixel; 7], &(f64, f64))| {
                let [own, right, below, across, sampled @ ..] = colors;
                let interpolated =
                    [midway(own, right), midway(own, below), midway(midway(own, across), midway(right, below))];
                let mut levels = sampled.as_flattened().iter().zip(interpolated.as_flattened());
                Trial {
                    is_rough: levels.any(|(one, other)| one.abs_diff(*other) > ROUGH),
                    need: self.need(contrast(colors), place),
                }
            };
            Ok(workspace.extra.pixels.as_chunks().0.iter().zip(places).map(trial).collect())
        })
    }

    /// A place that is a share r of the way to the frame's edge is seen until it is magnified 1/r times. Its samples then cover 1/r²
    /// times the area, and so many fewer of them make a pixel. So w is 1/r⁴, from r = ½ on; within that the next keyframe takes over.
    #[inline(always)]
    fn need(&self, contrast: u16, (x, y): (f64, f64)) -> f64 {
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

    /// For each pixel of the square at `place`.
    #[inline(always)]
    pub(super) fn further_samples(&self, contrast: u16, place: (f64, f64)) -> usize {
        count_for(self.need(contrast, place) * self.per_need)
    }
}

/// The further samples of a pixel whose share of all samples is `ideal`.
#[inline(always)]
fn count_for(ideal: f64) -> usize {
    ((ideal - 0.4) as u32 as usize).min(FURTHER.len())
}
