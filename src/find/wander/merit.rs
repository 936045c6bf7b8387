//! How good a view is, from a glance at it.
//!
//! It goes by the distances from the samples to the set. A good view has shapes of every size, from wide gaps to fine threads, all over
//! the picture. A blank has only wide gaps, and dust has none.

use super::motif::Motif;
use crate::find::sight::{Sample, Sight};
use crate::number::Complex;

/// Distances are sorted by their octave, from the picture's shorter side down.
const OCTAVES: usize = 14;
/// The picture is cut into so many rings about its middle.
const RINGS: usize = 5;

pub(super) struct Merit {
    /// From 0 to 1.
    pub score: f64,
    /// Numbers that are close for views that look alike, however they are turned or mirrored.
    traits: Vec<f64>,
}

/// From 0 at `bad` to 1 at `good`, which may be the lesser.
fn ramp(value: f64, bad: f64, good: f64) -> f64 {
    ((value - bad) / (good - bad)).clamp(0.0, 1.0)
}

fn middle(sight: &Sight) -> Complex {
    Complex::new(sight.columns as f64, sight.rows as f64) * sight.step / 2.0
}

/// How far the filaments wind one way about the middle, from 0 to 1. They do most where they cross the circles about it at 45°.
fn swirl(sight: &Sight) -> f64 {
    let middle = middle(sight);
    let reach = middle.re.min(middle.im);
    let leaning = |sample: &Sample| {
        let outward = Complex::new(sample.position.0, sample.position.1) - middle;
        let relative = sample.distance * outward.conj();
        // Close to the set, its small shapes hide the large one.
        let weight = (sample.distance.norm() / outward.norm()).min(0.1) * f64::from(u8::from(outward.norm() < reach));
        Complex::new(weight * (2.0 * relative.arg()).sin(), weight)
    };
    let sum: Complex = sight.outside().map(leaning).filter(|leaning| leaning.is_finite()).sum();
    sum.re.abs() / sum.im.max(f64::MIN_POSITIVE)
}

/// The share of the changes of colour that is left when the picture is blurred. It is low for noise.
fn contrast(sight: &Sight) -> f64 {
    let mut counts: Vec<_> =
        sight.samples.iter().map(|sample| if sample.is_inside() { f64::MAX } else { sample.count }).collect();
    let unsorted = counts.clone();
    counts.sort_by(f64::total_cmp);
    let ranks: Vec<_> = unsorted.iter().map(|&count| counts.partition_point(|&other| other < count) as f64).collect();
    let mean = ranks.iter().sum::<f64>() / ranks.len() as f64;
    let blurred = |at: usize| {
        sight.around(at, 2).map(|other| ranks[other] - mean).sum::<f64>() / sight.around(at, 2).count() as f64
    };
    let whole: f64 = ranks.iter().map(|rank| (rank - mean).powi(2)).sum();
    (0..ranks.len()).map(|at| blurred(at).powi(2)).sum::<f64>() / whole.max(1.0)
}

/// The octave of a sample's distance: 0 for the picture's shorter side, 1 for half of that, and so on.
fn octave(sight: &Sight, sample: &Sample) -> usize {
    let side = sight.columns.min(sight.rows) as f64 * sight.step;
    ((side / sample.distance.norm()).log2() as usize).min(OCTAVES - 1)
}

/// The share of the samples that are inside, with mostly the outside around them.
fn specks(sight: &Sight) -> f64 {
    let is_inside = |&at: &usize| sight.samples[at].is_inside();
    let is_a_speck = |&at: &usize| sight.around(at, 1).filter(is_inside).count() < 5;
    (0..sight.samples.len()).filter(is_inside).filter(is_a_speck).count() as f64 / sight.samples.len() as f64
}

/// How dense each ring about the middle is, from 0 to 1.
fn rings(sight: &Sight) -> [f64; RINGS] {
    let middle = middle(sight);
    let mut rings = [[0.0; 2]; RINGS];
    for sample in &sight.samples {
        let reach = (Complex::new(sample.position.0, sample.position.1) - middle).norm() / middle.norm();
        let [sum, count] = &mut rings[((reach * RINGS as f64) as usize).min(RINGS - 1)];
        *sum += if sample.is_inside() { 0.0 } else { octave(sight, sample) as f64 / OCTAVES as f64 };
        *count += 1.0;
    }
    rings.map(|[sum, count]| sum / f64::max(count, 1.0))
}

impl Merit {
    /// The ends of each ramp were set by looking at contact sheets. Those judgements are model-labelled.
    pub fn of(sight: &Sight, motif: Motif) -> Self {
        let mut shares = [0.0; OCTAVES];
        sight.outside().for_each(|sample| shares[octave(sight, sample)] += 1.0 / sight.samples.len() as f64);
        let inside = sight.share_inside();
        let empty: f64 = shares[..4].iter().sum();
        let open: f64 = shares[..7].iter().sum();
        let dense: f64 = shares[11..].iter().sum();
        // The entropy of the sizes, in bits.
        let variety = -shares[3..12].iter().map(|&share| share * share.max(1e-9).log2()).sum::<f64>();
        // A whole Julia set has nothing around it.
        let is_whole = motif == Motif::Julia;
        let factors = [
            ramp(variety, 0.8, if is_whole { 1.8 } else { 2.4 }),
            if is_whole { ramp(empty, 0.85, 0.55) } else { ramp(empty, 0.5, 0.1) },
            // Not dust, and not only thin threads either.
            ramp(open, 0.08, 0.3),
            ramp(dense, 0.7, 0.35),
            ramp(dense, -0.3, 0.25),
            ramp(contrast(sight), 0.2, 0.6),
            ramp(specks(sight), 0.06, 0.015),
            // Black that is not the subject is a blot.
            ramp(inside, 0.35, 0.1),
            if motif == Motif::Minibrot { 1.0 } else { 0.6 + 0.4 * ramp(inside, 0.03, 0.003) },
            ramp(swirl(sight), if motif == Motif::Spiral { 0.0 } else { -0.6 }, 0.22),
        ];
        let traits = shares.into_iter().chain(rings(sight)).chain([inside.sqrt()]).collect();
        Self { score: factors.iter().product(), traits }
    }

    pub fn is_good(&self) -> bool {
        self.score > 0.45
    }

    /// Some formulas have little that is better.
    pub fn is_passable(&self) -> bool {
        self.score > 0.2
    }

    /// From 1 for views that look the same, toward 0.
    pub fn likeness(&self, other: &Self) -> f64 {
        /// Traits that are so far apart are those of views that nobody would confuse.
        const UNLIKE: f64 = 0.08;
        let squares: f64 = self.traits.iter().zip(&other.traits).map(|(own, other)| (own - other).powi(2)).sum();
        (-squares.sqrt() / UNLIKE).exp()
    }
}
