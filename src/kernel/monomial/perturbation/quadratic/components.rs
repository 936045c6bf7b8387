//! The components of the set whose periods are worth trying in a [proof of the inside](super::interior).

use fearless_simd::prelude::*;

use super::interior::{Candidate, Prover, VECTORS, WIDEST_COMPONENT, series};
use super::packed::PackedSeries;
use crate::kernel::lanes::{Complexes, Reals, width};
use crate::kernel::monomial::perturbation::node::{LONGEST_LEAF, NodeParts};
use crate::kernel::monomial::perturbation::tree::SkipTree;
use crate::number::{Complex, Wide, WideComplex};

/// The components around which the reference passes closer to zero than ever before, that are large enough to see,
/// and in which a sample of the view lies.
pub(crate) fn candidates<S: Simd>(
    simd: S,
    tree: &SkipTree<PackedSeries>,
    spacing: Wide,
    radius: f64,
) -> Vec<Candidate> {
    /// Later ones are bulbs of bulbs, and seldom much of a picture.
    const MOST_TRIED: usize = 8;
    const TRIAL_SAMPLES: usize = 256;
    /// The turn between neighbours on a spiral that fills a disc evenly.
    const GOLDEN_ANGLE: f64 = 2.399_963_229_728_653;
    let mut found = passed(tree, spacing);
    found.retain(|candidate| {
        let own_spacing = (candidate.curvature * candidate.start_by_offset).abs().to_f64();
        let own_center = (candidate.curvature * candidate.start).abs().to_f64();
        own_spacing < 0.25 && own_center - own_spacing * radius < WIDEST_COMPONENT
    });
    found.truncate(MOST_TRIED);
    let on_spiral =
        |k: usize| Complex::from_polar(radius * (k as f64 / TRIAL_SAMPLES as f64).sqrt(), GOLDEN_ANGLE * k as f64);
    found.retain(|candidate| {
        let prover = Prover { simd, tree, candidate, spacing: spacing.into() };
        let vector = |first: usize| Complexes {
            re: Reals::<S>::from_fn(simd, |lane| on_spiral(first + lane).re),
            im: Reals::<S>::from_fn(simd, |lane| on_spiral(first + lane).im),
        };
        (0..TRIAL_SAMPLES).step_by(width::<S>()).any(|first| prover.prove([vector(first); VECTORS])[0].any_true())
    });
    found
}

/// Each step at which |Z| is under all before it. Those are cuts of the tree but for the first few, so the products
/// up to them come from whole nodes.
fn passed(tree: &SkipTree<PackedSeries>, spacing: Wide) -> Vec<Candidate> {
    let mut search =
        Search { tree, spacing, slope: WideComplex::ONE, by_c: WideComplex::ONE, least: f64::INFINITY, found: vec![] };
    if !tree.nodes.is_empty() {
        search.walk(0);
    }
    search.step(tree.end.index, tree.end.z);
    search.found
}

struct Search<'a> {
    tree: &'a SkipTree<PackedSeries>,
    spacing: Wide,
    /// The derivatives of the current Z by Z(1) and by c.
    slope: WideComplex,
    by_c: WideComplex,
    /// log₂ of the least |Z| so far.
    least: f64,
    found: Vec<Candidate>,
}

impl Search<'_> {
    fn walk(&mut self, at: usize) {
        let node = &self.tree.nodes[at];
        if let Some(series) = series(self.tree, at).filter(|_| f64::from(node.least_size) > self.least) {
            self.slope = self.slope * series.slope;
            self.by_c = (self.by_c + series.epsilon_factor) * series.slope;
            return;
        }
        match node.parts {
            NodeParts::Halves { second, .. } => {
                [1, second as usize].into_iter().for_each(|child| self.walk(at + child))
            }
            NodeParts::WideStep { index } => self.step(index, self.tree.reference.at(index).z),
            NodeParts::Steps(leaf) => {
                let mut buffer = [Complex::ZERO; LONGEST_LEAF];
                let values = self.tree.reference.values_at(leaf.steps(), &mut buffer);
                for (index, &z) in leaf.steps().zip(values) {
                    self.step(index, z.into());
                }
            }
        }
    }

    fn step(&mut self, index: usize, z: WideComplex) {
        if z.exponent as f64 <= self.least && index > 0 && z.abs().log2() < self.least {
            self.least = z.abs().log2();
            let start_by_offset = self.by_c * self.spacing;
            self.found.push(Candidate { period: index, start: z, start_by_offset, curvature: self.slope });
        }
        self.slope = self.slope * z.doubled();
        self.by_c = self.by_c * z.doubled() + WideComplex::ONE;
    }
}
