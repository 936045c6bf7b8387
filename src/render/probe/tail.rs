//! How far the highest counts of a picture reach, from those of its samples.

use super::samples::SAMPLES;

/// The share of the picture that the limit is meant to leave falsely inside. The promise is 1/2000, and the rest
/// is room for the error of the estimate.
const LEFT_INSIDE: f64 = 1.0 / 4500.0;

/// The count that only `LEFT_INSIDE` of the picture exceeds, from the counts of the samples that escaped.
///
/// That share is under one sample, so it is reached by extrapolation. Around an inside, the share of the picture above
/// a count n falls as 1/n, and elsewhere faster. So each of the top samples gives an estimate, its count times its own
/// share over `LEFT_INSIDE`, and their geometric mean is steady where any one of them is not.
pub(super) fn count_beyond_sight(counts: &[f64]) -> f64 {
    const TOP: usize = 12;
    /// The k-th highest of many samples, counted from 0, has a share of about k + 0.6 samples above it.
    const RANK_OFFSET: f64 = 0.6;
    /// One sample may be a freak, but two may be all that shows of a slow region.
    const BEYOND_THE_SECOND: f64 = 1.5;
    let mut falling = counts.to_vec();
    falling.sort_unstable_by(|a, b| b.total_cmp(a));
    let Some(&lowest) = falling.last() else { return 0.0 };
    let second = falling.get(1).unwrap_or(&lowest);
    // The steps that all samples share are no part of that law.
    let base = lowest / 2.0;
    let top = &falling[..falling.len().min(TOP)];
    let log_estimate = |(rank, count): (usize, &f64)| {
        let share = (rank as f64 + RANK_OFFSET) / SAMPLES as f64;
        ((count - base) * share / LEFT_INSIDE).ln()
    };
    let log_mean = top.iter().enumerate().map(log_estimate).sum::<f64>() / top.len() as f64;
    (base + log_mean.exp()).max(BEYOND_THE_SECOND * second)
}
