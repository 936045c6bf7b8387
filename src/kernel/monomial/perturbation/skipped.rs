//! What the steps of a skip add to the channels that are means. A sample that may skip them is so close to the reference that
//! it is given the reference's values.

use rayon::prelude::*;

use super::node::{LONGEST_LEAF, Node, Parts};
use super::reference::Reference;
use crate::kernel::channels::{Channels, Gatherers, TALLIES};
use crate::kernel::monomial::Problem;
use crate::number::Complex;

/// Those of each of the `nodes`, or none if the problem has no such channel.
pub(super) fn tallies(reference: &Reference, nodes: &[Node], problem: &Problem) -> Vec<[f64; TALLIES]> {
    /// Nodes that are worth a thread.
    const LEAST_PART: usize = 512;
    let means: Channels = problem.channels.iter().filter(|channel| channel.is_a_mean()).collect();
    if means == Channels::COUNTS {
        return vec![];
    }
    let c = problem.julia.as_ref().unwrap_or(&problem.center).to_complex();
    let gatherers = Gatherers::new(means, problem.heights);
    let of_its_own_steps = |node: &Node| match node.parts {
        Parts::Halves { .. } => [0.0; TALLIES],
        Parts::WideStep { index } => gatherers.sum_over(c, &mut [reference.at(index).z].into_iter()),
        Parts::Steps(leaf) => gatherers.sum_over(
            c,
            &mut reference.values_at(leaf.steps(), &mut [Complex::ZERO; LONGEST_LEAF]).iter().map(|&z| z.into()),
        ),
    };
    let mut tallies: Vec<_> = nodes.par_iter().with_min_len(LEAST_PART).map(of_its_own_steps).collect();
    // A node comes before its halves.
    for (at, node) in nodes.iter().enumerate().rev() {
        if let Parts::Halves { second, .. } = node.parts {
            tallies[at] = std::array::from_fn(|slot| tallies[at + 1][slot] + tallies[at + second as usize][slot]);
        }
    }
    tallies
}
