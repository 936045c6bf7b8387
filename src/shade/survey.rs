//! What a colouring needs to know of the whole picture, taken from a sample of it.

/// How many equal shares the counts are divided into.
const SHARES: usize = 64;

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Survey {
    /// The smooth counts at the edges of the shares, rising. Empty if nothing escaped.
    pub quantiles: Vec<f64>,
    /// The stripe averages between which most of the picture lies.
    pub stripes: [f64; 2],
}

impl Survey {
    /// From the smooth counts and the stripe averages, if any, of the samples that escaped.
    pub fn new(mut smooth: Vec<f64>, mut stripes: Vec<f64>) -> Self {
        smooth.sort_unstable_by(f64::total_cmp);
        stripes.sort_unstable_by(f64::total_cmp);
        // The extremes of a sample vary too much to hang colours on.
        let at = |sorted: &[f64], share: f64| {
            sorted.get((share.clamp(0.002, 0.998) * sorted.len() as f64) as usize).copied()
        };
        let quantiles = (0..=SHARES).filter_map(|edge| at(&smooth, edge as f64 / SHARES as f64)).collect();
        Self { quantiles, stripes: [0.04, 0.96].map(|share| at(&stripes, share).unwrap_or(0.0)) }
    }

    /// The smooth count below which this share of the picture's outside lies.
    pub fn quantile(&self, share: f64) -> Option<f64> {
        self.quantiles.get((share * SHARES as f64).round() as usize).copied()
    }

    /// The numbers with spaces between, the stripes first.
    pub fn to_text(&self) -> String {
        self.stripes.iter().chain(&self.quantiles).map(|value| format!("{value:e}")).collect::<Vec<_>>().join(" ")
    }

    pub fn from_text(text: &str) -> Option<Self> {
        let number = |word: &str| word.parse().ok().filter(|value: &f64| value.is_finite());
        let numbers = text.split(' ').map(number).collect::<Option<Vec<_>>>()?;
        let (&stripes, quantiles) = numbers.split_first_chunk()?;
        ([0, SHARES + 1].contains(&quantiles.len()) && quantiles.is_sorted())
            .then(|| Self { quantiles: quantiles.to_vec(), stripes })
    }
}
