//! How a sample's δ changes what a skip adds to its tallies, to first order.
//!
//! Step k is moved by the share A(k)·v/Z(k) of itself, and its value by Re(γ(k)·that). So the whole run's sum is moved by Re(G·v), with
//! G = Σ γ(k)·A(k)/Z(k). What is kept is G/g, which multiplies the skip's own t = g·v.

use num_complex::Complex32;

use super::packed::PackedSeries;
use crate::kernel::channels::TALLIES;
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::perturbation::node::NodeParts;
use crate::kernel::monomial::perturbation::skipped::{LEAST_PART, own_steps};
use crate::kernel::monomial::perturbation::tree::SkipTree;
use crate::number::{Complex, WideComplex};
use crate::system::parallel;

/// Those of each node, or none if the problem has no texture that is a mean.
pub(super) fn of(tree: &SkipTree<PackedSeries>, problem: &Problem) -> Vec<[Complex32; TALLIES]> {
    let Some(means) = problem.means(Some(&problem.formula)) else { return vec![] };
    let series = |at: usize| tree.skips[at].unpacked();
    let of_its_own_steps = |at: usize| {
        let mut sums = [Complex::ZERO; TALLIES];
        if tree.skips[at].is_missing() {
            return sums;
        }
        // A(k)/g
        let mut slope = WideComplex::ONE / series(at).nonlinearity;
        for z in own_steps(&tree.reference, &tree.nodes[at]) {
            let share = (slope / z).to_complex();
            sums.iter_mut().zip(means.slopes_at(z)).for_each(|(sum, own)| *sum += own * share);
            slope = slope * z.doubled();
        }
        sums
    };
    let mut slopes = parallel::map_in_parts(tree.nodes.len(), LEAST_PART, of_its_own_steps);
    // A node comes before its halves.
    for (at, node) in tree.nodes.iter().enumerate().rev().filter(|&(at, _)| !tree.skips[at].is_missing()) {
        if let NodeParts::Halves { second, .. } = node.parts {
            let first = at + 1;
            let second = at + second as usize;
            let share_of = |half: usize| series(half).nonlinearity / series(at).nonlinearity;
            let first_share = share_of(first).to_f64();
            let second_share = (series(first).slope * share_of(second)).to_complex();
            slopes[at] =
                std::array::from_fn(|slot| slopes[first][slot] * first_share + slopes[second][slot] * second_share);
        }
    }
    slopes.into_iter().map(|slopes| slopes.map(|slope| Complex32::new(slope.re as f32, slope.im as f32))).collect()
}
