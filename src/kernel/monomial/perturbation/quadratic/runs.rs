//! The polynomial skips of one view, as the tree asks for them.

use super::packed::PackedSeries;
use super::series::{DEGREE, SeriesRun, Tolerance};
use crate::kernel::channels::texture::Texture;
use crate::kernel::lanes::wide::RANGE;
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::perturbation::node::Leaf;
use crate::kernel::monomial::perturbation::reference::WideStep;
use crate::kernel::monomial::perturbation::tree::Runs;
use crate::number::Complex;

pub(crate) struct SeriesRuns {
    tolerance: Tolerance,
    bailout_radius: f64,
    has_skips: bool,
}

impl SeriesRuns {
    /// `extent` is log₂ of the largest |ε|.
    pub fn new(problem: &Problem, extent: f64) -> Self {
        // A relative error in δ moves a sample by that share of its distance from the centre, and by up to 32 times
        // more after a pass near zero that is not rebased. That leaves a factor of 8 for errors to add up.
        let error = -16.0 - problem.radius.max(64.0).log2();
        let argument = problem.textures.iter().map(Texture::skipped_share).fold(error / DEGREE as f64, f64::min);
        // A packed series keeps the terms from t² on to 2⁻²⁴ only.
        let argument = argument.min((error + 22.0) / 2.0);
        let has_skips = problem.shortcuts.skips;
        let tolerance = Tolerance { error, argument: if has_skips { argument } else { f64::NEG_INFINITY }, extent };
        Self { tolerance, bailout_radius: problem.bailout.radius, has_skips }
    }
}

impl Runs for SeriesRuns {
    type Run = SeriesRun;
    type Skip = PackedSeries;

    fn wide_step(&self, wide_step: &WideStep) -> SeriesRun {
        SeriesRun::step(wide_step.z, wide_step.gap(self.bailout_radius))
    }

    fn leaf(&self, start: usize, values: &[Complex]) -> (SeriesRun, Leaf) {
        let run = SeriesRun::plain(values, self.bailout_radius);
        // A skip takes every δ that f64 does not hold.
        let too_small = if self.has_skips { f64::NEG_INFINITY } else { -RANGE / 2.0 };
        (run, Leaf::new(start, values.len(), run.untested_reach(&self.tolerance), too_small))
    }

    fn join(first: &SeriesRun, second: &SeriesRun) -> SeriesRun {
        first.then(second)
    }

    fn skip(&self, run: &SeriesRun) -> Option<(PackedSeries, f64)> {
        Some((PackedSeries::new(&run.series)?, run.reach(&self.tolerance)))
    }
}
