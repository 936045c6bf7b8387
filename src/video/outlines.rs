//! The outline along a dive. Each view has its own weight, or none, so those are smoothed over a few doublings.

use super::Edition;
use crate::scene::Outline;

/// The doublings to either side that are averaged.
const SMOOTHED: f64 = 3.0;

pub(super) struct Outlines {
    /// Those of evenly spaced views, from the deepest.
    weights: Vec<f64>,
    doublings: f64,
    /// Whether that of the deepest view fades in as slowly as any other.
    ends_slowly: bool,
}

impl Outlines {
    pub fn new(outlines: impl Iterator<Item = Outline>, doublings: f64, edition: Edition) -> Self {
        Self {
            weights: outlines.map(|outline| outline.weight().unwrap_or(0.0)).collect(),
            doublings,
            ends_slowly: edition > Edition::Fifth,
        }
    }

    /// How much each view counts at `depth`. The deepest has its own look.
    fn nearness(&self, depth: f64) -> impl Iterator<Item = f64> + use<> {
        let spacing = (self.doublings / (self.weights.len() - 1).max(1) as f64).max(1e-9);
        let depth = depth.min(self.doublings);
        let reach = if self.ends_slowly { SMOOTHED } else { SMOOTHED.min(depth) }.max(spacing);
        let near = move |index: usize| (1.0 - (index as f64 * spacing - depth).abs() / reach).max(0.0);
        let averaged = if self.ends_slowly { (depth / SMOOTHED.min(self.doublings).max(1e-9)).min(1.0) } else { 1.0 };
        let own = (1.0 - averaged) * (0..self.weights.len()).map(near).sum::<f64>();
        (0..self.weights.len()).map(move |index| averaged * near(index) + if index == 0 { own } else { 0.0 })
    }

    /// The same, such that they add up to 1.
    pub fn shares_at(&self, depth: f64) -> impl Iterator<Item = f64> + use<> {
        let all: f64 = self.nearness(depth).sum();
        self.nearness(depth).map(move |nearness| nearness / all)
    }

    /// The weight and the opacity at `depth`.
    pub fn at(&self, depth: f64) -> (f64, f64) {
        let mut all = 0.0;
        let mut outlined = 0.0;
        let mut logarithms = 0.0;
        for (share, &weight) in self.nearness(depth).zip(&self.weights) {
            all += share;
            if weight > 0.0 {
                outlined += share;
                logarithms += share * weight.ln();
            }
        }
        if outlined > 0.0 { ((logarithms / outlined).exp(), outlined / all) } else { (0.0, 0.0) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_outline_fades_in_and_ends_as_that_of_the_last_view() {
        for outlined in [1, 10] {
            let found = (0..=20).map(|depth| Outline::Found(if depth < outlined { 0.5 } else { 0.0 }));
            let outlines = Outlines::new(found, 20.0, Edition::Current);
            assert_eq!([outlines.at(0.0), outlines.at(20.0)], [(0.5, 1.0), (0.0, 0.0)]);
            let opacities: Vec<_> = (0..=20).map(|depth| outlines.at(depth.into()).1).collect();
            let most_step = if outlined == 1 { 0.42 } else { 0.34 };
            assert!(opacities.windows(2).all(|pair| (0.0..most_step).contains(&(pair[0] - pair[1]))), "{opacities:?}");
        }
    }
}
