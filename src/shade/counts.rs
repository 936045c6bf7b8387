//! From counts to turns of the palette, and the fit of the palette to a view.

use super::fast::ln;
use super::{Summary, Survey};
use crate::scene::{Curve, Look, Rule, Stretch};
use crate::system::simd::widened;

/// Settles the curve and the cycle, where they are open.
///
/// Counts crowd at the low end of their range and trail off without bound toward the set, at any depth. A logarithm
/// from the lowest count gives the calm areas their share of the palette and keeps the busy ones from being noise.
pub(crate) fn fit_counts(look: &mut Look, survey: &Survey) {
    /// The turns of the palette from the lowest count to that of nearly all the picture, and to the highest. The
    /// slower of the two holds: the last few counts lie in chaos, which is calm only while it stays in one shade.
    const TURNS_TO_HIGH: f64 = 0.9;
    const TURNS_TO_HIGHEST: f64 = 1.1;
    /// At most this much of the logarithm goes into a turn, so that a wide range of counts gets more turns.
    const MOST_A_TURN: f64 = 4.8;
    const NOTHING_ESCAPED: Summary = Summary { lowest: 0.0, median: 50.0, high: 98.0, highest: 100.0 };
    let Summary { lowest: low, median, high, highest } = survey.summary().unwrap_or(NOTHING_ESCAPED);
    let curve = look.curve.settle(|| {
        let knee = significant((median - low).max(1e-3));
        let places = (3.0 - knee.log10()).max(0.0) as usize;
        Curve::Log { start: format!("{low:.places$}").parse().unwrap_or(low), knee }
    });
    look.cycle.settle(|| {
        let [most, all] = [high, highest].map(|count| bent(curve, count) - bent(curve, low));
        let range = (most / TURNS_TO_HIGH).max(1e-3);
        significant(if let Curve::Log { knee, .. } = curve {
            range.max(all / TURNS_TO_HIGHEST).clamp(knee * 0.7, knee * MOST_A_TURN)
        } else {
            range
        })
    });
}

/// From a count to turns of the palette, in the look that is fitted to `summary`.
pub(crate) fn fitted_turns(summary: Summary) -> impl Fn(f64) -> f64 {
    let mut look = Look::default();
    fit_counts(&mut look, &Survey { summary: Some(summary), ..Survey::default() });
    move |count| bent(look.curve.value().unwrap_or(Curve::Linear), count) / look.cycle.value().unwrap_or(1.0)
}

/// Rounded to three digits.
fn significant(value: f64) -> f64 {
    format!("{value:.2e}").parse().unwrap_or(value)
}

#[inline(always)]
fn bent(curve: Curve, count: f64) -> f64 {
    match curve {
        Curve::Linear => count,
        Curve::Log { start, knee } => {
            let past = count - start;
            if past > 0.0 { knee * ln(1.0 + past * (1.0 / knee)) } else { past }
        }
        Curve::Fractint(map) => map.colors()(count),
    }
}

impl Rule {
    #[inline(always)]
    pub(super) fn turns(&self, count: f64) -> f64 {
        match self {
            Self::Cycle { curve, cycle } => bent(*curve, count) * (1.0 / cycle),
            Self::Ranks(quantiles) => {
                let share = quantiles.partition_point(|&edge| edge <= count).clamp(1, quantiles.len() - 1) - 1;
                let within = (count - quantiles[share]) / (quantiles[share + 1] - quantiles[share]).max(1e-9);
                (share as f64 + within.clamp(-1.0, 1.0)) / (quantiles.len() - 1) as f64
            }
        }
    }
}

/// From counts to turns of the palette.
pub(super) fn turns(stretches: &[Stretch], counts: &[f64], turns: &mut [f64]) {
    widened(
        #[inline(always)]
        || turns_by_stretch(stretches, counts, turns),
    );
}

#[inline(always)]
fn turns_by_stretch(stretches: &[Stretch], counts: &[f64], turns: &mut [f64]) {
    const SHORT_RUN: usize = 4;
    if let [stretch] = stretches {
        return turns_in(stretch, counts, turns);
    }
    let stretch_at = |count: f64| stretches.partition_point(|stretch| stretch.from <= count).max(1) - 1;
    // Neighbours mostly share a stretch. A run of them goes through its rule together, in whole vectors if it is short.
    let mut start = 0;
    while let Some(&count) = counts.get(start) {
        let at = stretch_at(count);
        let lowest = if at == 0 { f64::NEG_INFINITY } else { stretches[at].from };
        let beyond = stretches.get(at + 1).map_or(f64::INFINITY, |next| next.from);
        let len = 1 + counts[start + 1..].iter().take_while(|&&count| !(count < lowest || count >= beyond)).count();
        match (counts[start..].first_chunk::<SHORT_RUN>(), turns[start..].first_chunk_mut::<SHORT_RUN>()) {
            (Some(counts), Some(turns)) if len <= SHORT_RUN => turns_in(&stretches[at], counts, turns),
            _ => turns_in(&stretches[at], &counts[start..start + len], &mut turns[start..start + len]),
        }
        start += len;
    }
}

/// The rule is matched outside the loop, which then vectorises.
#[inline(always)]
fn turns_in(&Stretch { ref rule, shift, .. }: &Stretch, counts: &[f64], turns: &mut [f64]) {
    let pairs = turns.iter_mut().zip(counts);
    let &Rule::Cycle { curve, cycle } = rule else {
        return pairs.for_each(|(turns, &count)| *turns = rule.turns(count) + shift);
    };
    let per_count = 1.0 / cycle;
    match curve {
        Curve::Linear => pairs.for_each(|(turns, count)| *turns = count * per_count + shift),
        Curve::Log { start, knee } => {
            for (turns, &count) in pairs {
                *turns = bent(Curve::Log { start, knee }, count) * per_count + shift;
            }
        }
        Curve::Fractint(map) => {
            let color = map.colors();
            pairs.for_each(|(turns, &count)| *turns = color(count) * per_count + shift);
        }
    }
}
