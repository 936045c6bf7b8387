//! What the steps of a skip add to the textures that are means. A sample that may skip them is so close to the reference that
//! it is given the reference's values.

use super::node::{LONGEST_LEAF, NodeParts, TreeNode};
use super::reference::Reference;
use crate::kernel::channels::TALLIES;
use crate::kernel::monomial::Problem;
use crate::number::{Complex, WideComplex};
use crate::system::parallel;

/// Nodes that are worth a thread.
pub(super) const LEAST_PART: usize = 512;

/// Z at the steps of a `node` that has no halves.
pub(super) fn own_steps(reference: &Reference, node: &TreeNode) -> Vec<WideComplex> {
    match node.parts {
        NodeParts::Halves { .. } => vec![],
        NodeParts::WideStep { index } => vec![reference.at(index).z],
        NodeParts::Steps(leaf) => {
            reference.values_at(leaf.steps(), &mut [Complex::ZERO; LONGEST_LEAF]).iter().map(|&z| z.into()).collect()
        }
    }
}

/// Those of each of the `nodes`, or none if the problem has no such texture.
pub(super) fn tallies(reference: &Reference, nodes: &[TreeNode], problem: &Problem) -> Vec<[f64; TALLIES]> {
    let Some(means) = problem.means(Some(&problem.formula)) else { return vec![] };
    let of_its_own_steps = |at: usize| means.sum_over(&own_steps(reference, &nodes[at]));
    let mut tallies = parallel::map_in_parts(nodes.len(), LEAST_PART, of_its_own_steps);
    // A node comes before its halves.
    for (at, node) in nodes.iter().enumerate().rev() {
        if let NodeParts::Halves { second, .. } = node.parts {
            tallies[at] = std::array::from_fn(|slot| tallies[at + 1][slot] + tallies[at + second as usize][slot]);
        }
    }
    tallies
}
