//! What a colouring needs to know of the whole picture, taken from a sample of it.

use super::Lines;
use crate::kernel::Texture;

/// How many equal shares the counts are divided into.
pub(crate) const SHARES: usize = 64;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Survey {
    /// The smooth counts at the edges of the shares, rising. Empty if nothing escaped.
    pub quantiles: Vec<f64>,
    /// For each texture, the values between which most of the picture lies.
    pub ranges: Vec<(Texture, [f64; 2])>,
    /// As in a [tone](crate::scene::Tone::distances).
    pub distances: Option<[f64; 2]>,
    /// What `auto` colours are fitted to. A field from an early release has only the quantiles.
    pub summary: Option<Summary>,
    /// What an open outline is fitted to.
    pub lines: Option<Lines>,
    /// The least count on the picture's border, where an open logmap starts.
    pub border: Option<f64>,
}

/// Four smooth counts of a picture: its lowest, and those below which a half, nearly all and all of it lie.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Summary {
    pub lowest: f64,
    pub median: f64,
    pub high: f64,
    pub highest: f64,
}

impl Summary {
    /// From the smooth counts of the samples that escaped. `None` if there are none.
    pub fn new(mut smooth: Vec<f64>) -> Option<Self> {
        smooth.sort_unstable_by(f64::total_cmp);
        let index = |share: f64| (share * smooth.len() as f64) as usize;
        let lowest = *smooth.get(index(0.002))?;
        // Any one of the top samples could as well have been twice as high. So a top count is the geometric mean,
        // above the lowest, of a whole range of ranks, and the very last samples are left out.
        let mean = |from: f64, to: f64| {
            let ranks = &smooth[index(from)..=index(to)];
            let logarithms: f64 = ranks.iter().map(|count| (count - lowest).ln()).sum();
            lowest + (logarithms / ranks.len() as f64).exp()
        };
        Some(Self { lowest, median: mean(0.48, 0.52), high: mean(0.975, 0.991), highest: mean(0.996, 0.9995) })
    }

    /// The numbers with spaces between, rising.
    pub fn to_text(self) -> String {
        format!("{:e} {:e} {:e} {:e}", self.lowest, self.median, self.high, self.highest)
    }

    #[cfg(feature = "cli")]
    pub fn from_text(text: &str) -> Option<Self> {
        let [lowest, median, high, highest] = numbers(text)?.try_into().ok()?;
        Some(Self { lowest, median, high, highest })
    }
}

/// Those in `text`, which has spaces between them, if all are finite.
#[cfg(feature = "cli")]
pub(crate) fn numbers(text: &str) -> Option<Vec<f64>> {
    text.split_whitespace().map(|word| word.parse().ok().filter(|value: &f64| value.is_finite())).collect()
}

impl Survey {
    /// From the smooth counts and the values of any textures, of the samples that escaped.
    pub fn new(mut smooth: Vec<f64>, textures: Vec<(Texture, Vec<f64>)>) -> Self {
        smooth.sort_unstable_by(f64::total_cmp);
        // The extremes of a sample vary too much to hang colours on.
        let at = |sorted: &[f64], share: f64| {
            sorted.get((share.clamp(0.002, 0.998) * sorted.len() as f64) as usize).copied()
        };
        let quantiles = (0..=SHARES).filter_map(|edge| at(&smooth, edge as f64 / SHARES as f64)).collect();
        let range = |(texture, mut values): (Texture, Vec<f64>)| {
            values.sort_unstable_by(f64::total_cmp);
            (texture, [0.04, 0.96].map(|share| at(&values, share).unwrap_or(0.0)))
        };
        Self { quantiles, ranges: textures.into_iter().map(range).collect(), ..Self::default() }
    }

    /// Its [`distances`](Self::distances), from those of the samples that escaped, in heights of the picture. Near is no further than a
    /// line is wide, so that a sparse view shows its filaments.
    pub fn near_and_far(mut distances: Vec<f64>) -> [f64; 2] {
        const WIDTH_OF_A_LINE: f64 = -10.0;
        const LEAST_DOUBLINGS: f64 = 5.0;
        /// A dense view has a few samples that are nearer by any number of doublings.
        const MOST_DOUBLINGS: f64 = 24.0;
        distances.sort_unstable_by(f64::total_cmp);
        let at = |share: f64| {
            distances.get((share * distances.len() as f64) as usize).map_or(0.0, |at| at.clamp(1e-140, 1e3).log2())
        };
        let far = at(0.92);
        [at(0.15).min(WIDTH_OF_A_LINE).clamp(far - MOST_DOUBLINGS, far - LEAST_DOUBLINGS), far]
    }

    /// It is zero to zero for a texture that it has not seen.
    pub fn range_of(&self, texture: Option<&Texture>) -> [f64; 2] {
        self.ranges.iter().find(|(own, _)| Some(own) == texture).map_or([0.0; 2], |&(_, range)| range)
    }

    /// The summary, or else the nearest that the quantiles have. `None` if nothing escaped.
    pub fn summary(&self) -> Option<Summary> {
        let edge = |index: usize| self.quantiles.get(index).copied();
        self.summary.or_else(|| {
            Some(Summary {
                lowest: edge(0)?,
                median: edge(SHARES / 2)?,
                high: edge(SHARES - 1)?,
                highest: edge(SHARES)?,
            })
        })
    }

    /// The lowest smooth count, or infinity if nothing escaped.
    pub fn lowest(&self) -> f64 {
        self.summary().map_or(f64::INFINITY, |summary| summary.lowest)
    }
}
