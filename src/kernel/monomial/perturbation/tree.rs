//! The skips along a reference orbit, as a binary tree of runs.
//!
//! Runs are cut where the orbit passes nearest to zero, since that is where a difference stops being small. One
//! node then spans a whole turn around a minibrot, where a tree cut at powers of two would need a dozen.

use std::ops::Range;
use std::sync::Arc;

use num_complex::Complex32;

use super::node::{LONGEST_LEAF, Leaf, NodeParts, TreeNode};
use super::reference::{End, Reference, SMALL, WideStep};
use super::skipped;
use crate::kernel::channels::TALLIES;
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::series::Approximation;
use crate::number::Complex;
use crate::system::parallel;

/// There is a cut in every block of this many steps, so a leaf is under twice as long.
const BLOCK: usize = LONGEST_LEAF / 2;
/// So many leaves.
const WORTH_A_THREAD: usize = 256;
/// Past this depth runs are halved, whatever the orbit does, which bounds the recursion.
const FREE_DEPTH: u32 = 64;

/// A reference orbit as one view uses it: step 0, the tree over the steps after it, and the end.
pub(crate) struct SkipTree<Skip> {
    pub reference: Arc<Reference>,
    /// In pre-order: each is followed by its first half, and that by its second.
    pub nodes: Vec<TreeNode>,
    /// One for each node.
    pub skips: Vec<Skip>,
    /// What each node's skip adds to the tallies. Empty if no channel is a mean.
    pub tallies: Vec<[f64; TALLIES]>,
    /// How those change with a sample's δ, in a family whose skips are long enough for that to matter.
    pub tally_slopes: Vec<[Complex32; TALLIES]>,
    /// Where the first wave may start, in place of step 0.
    pub approximation: Option<Approximation>,
    /// Around a minibrot of long period, each sample goes round by skips until it is far off, and then takes one slow turn step by step.
    /// Left to themselves, they would do so in thousands of places, a few in each. So they are rebased before that turn, and wait for
    /// one another. This is log₂ of the |δ| at the head from which they do.
    pub slow_from: Option<f64>,
    pub end: WideStep,
    /// False if the reference only ends because of the limit.
    pub complete: bool,
}

/// One kind of skip: how a run of steps is summed up, and how far the sum can be trusted.
pub(super) trait Runs: Sync {
    /// All that longer runs are built from.
    type Run: Send;
    /// What of that a wave needs.
    type Skip: Clone + Default + Send;

    fn wide_step(&self, wide_step: &WideStep) -> Self::Run;
    /// The steps from `start`, at which Z has these `values`.
    fn leaf(&self, start: usize, values: &[Complex]) -> (Self::Run, Leaf);
    fn join(first: &Self::Run, second: &Self::Run) -> Self::Run;
    /// The skip, and log₂ of the largest |δ| that it is good for.
    fn skip(&self, run: &Self::Run) -> Option<(Self::Skip, f64)>;
}

/// The start of a leaf.
#[derive(Clone, Copy)]
struct Cut {
    index: usize,
    /// log₂ |Z|, roughly.
    size: f32,
    wide_step: bool,
}

impl<Skip> SkipTree<Skip> {
    /// It has no approximation yet.
    pub(super) fn new(reference: &Arc<Reference>, end: End, runs: impl Runs<Skip = Skip>, problem: &Problem) -> Self {
        let (nodes, skips) = Builder { reference, runs }.tree(&cuts(reference, end.index));
        Self {
            reference: reference.clone(),
            tallies: skipped::tallies(reference, &nodes, problem),
            tally_slopes: vec![],
            slow_from: slow_from(&nodes, problem),
            nodes,
            skips,
            approximation: None,
            end: reference.at(end.index),
            complete: end.complete_from.is_some(),
        }
    }

    /// The steps at which its leaves start, and last of all its end.
    pub fn stops(&self) -> impl Iterator<Item = usize> {
        let start = |node: &TreeNode| match node.parts {
            NodeParts::Halves { .. } => None,
            NodeParts::Steps(leaf) => Some(leaf.steps().start),
            NodeParts::WideStep { index } => Some(index),
        };
        self.nodes.iter().filter_map(start).chain([self.end.index])
    }

    /// Gives up the tree's memory, before another is built in its place.
    pub fn clear(&mut self) {
        self.nodes = vec![];
        self.skips = vec![];
        self.tallies = vec![];
        self.tally_slopes = vec![];
    }
}

/// See [`SkipTree::slow_from`]. The first turn is the longest run from the head that has no pass near zero.
fn slow_from(nodes: &[TreeNode], problem: &Problem) -> Option<f64> {
    const LEAST_STEPS: usize = 256;
    const LEAST_TURNS: usize = 64;
    let [step] = problem.formula.steps() else { return None };
    // In pre-order, the first nodes all start at the head.
    let mut from_the_head = nodes.iter().take_while(|node| node.steps() >= LEAST_STEPS);
    let turn = from_the_head.find(|node| f64::from(node.least_size) > SMALL.log2())?;
    let is_one_of_many = nodes[0].steps() >= LEAST_TURNS * turn.steps();
    (is_one_of_many && turn.reach.is_finite()).then(|| f64::from(turn.reach) / f64::from(step.degree))
}

/// log₂ of a positive number, within 0.09.
fn rough_log2(value: f64) -> f32 {
    ((value.to_bits() >> 32) as i32 - (1023 << 20)) as f32 / (1 << 20) as f32
}

/// Where the leaves start, from step 1, and last of all `end`. A wide step is a leaf of its own.
fn cuts(reference: &Reference, end: usize) -> Vec<Cut> {
    // The step of `steps` that is nearest to zero.
    let nearest = |steps: Range<usize>| {
        let mut buffer = [Complex::ZERO; BLOCK];
        let values = reference.history.values.read(steps.start, &mut buffer[..steps.len()]);
        let (bits, index) = values.iter().map(|z| z.norm_sqr().to_bits()).zip(steps).min()?;
        Some(Cut { index, size: rough_log2(f64::from_bits(bits)) / 2.0, wide_step: false })
    };
    let mut cuts = vec![];
    let mut start = 1;
    let wide_steps = reference.history.wide_steps.iter().filter(|wide_step| (1..end).contains(&wide_step.index));
    for wide_step in wide_steps.map(Some).chain([None]) {
        let stop = wide_step.map_or(end, |wide_step| wide_step.index);
        if start < stop {
            cuts.extend(nearest(start..start + 1));
        }
        let blocks = start + BLOCK / 2..stop.saturating_sub(BLOCK / 2);
        let cut_in = |block: usize| nearest(block..(block + BLOCK).min(stop));
        if blocks.len() > BLOCK * WORTH_A_THREAD {
            let cut_by_number = |number: usize| cut_in(blocks.start + number * BLOCK);
            let found = parallel::map_in_parts(blocks.len().div_ceil(BLOCK), WORTH_A_THREAD, cut_by_number);
            cuts.extend(found.into_iter().flatten());
        } else {
            cuts.extend(blocks.step_by(BLOCK).filter_map(cut_in));
        }
        cuts.push(Cut {
            index: stop,
            size: wide_step.map_or(0.0, |wide_step| wide_step.z.exponent as f32),
            wide_step: true,
        });
        start = stop + 1;
    }
    cuts
}

struct Builder<'a, R> {
    reference: &'a Reference,
    runs: R,
}

impl<R: Runs> Builder<'_, R> {
    fn tree(&self, cuts: &[Cut]) -> (Vec<TreeNode>, Vec<R::Skip>) {
        // A node for each leaf and each inner cut.
        let len = (2 * cuts.len()).saturating_sub(3);
        let mut nodes = vec![TreeNode::EMPTY; len];
        let mut skips = vec![R::Skip::default(); len];
        if len > 0 {
            self.build(cuts, &mut nodes, &mut skips, 0);
        }
        (nodes, skips)
    }

    /// Fills `nodes` and `skips` with the tree over the leaves between `cuts`.
    fn build(&self, cuts: &[Cut], nodes: &mut [TreeNode], skips: &mut [R::Skip], depth: u32) -> R::Run {
        let (run, node) = if let [start, end] = cuts {
            self.leaf(start, end.index)
        } else {
            let at = split(cuts, depth);
            let (first_nodes, second_nodes) = nodes[1..].split_at_mut(2 * at - 1);
            let (first_skips, second_skips) = skips[1..].split_at_mut(2 * at - 1);
            let mut first = || self.build(&cuts[..=at], first_nodes, first_skips, depth + 1);
            let mut second = || self.build(&cuts[at..], second_nodes, second_skips, depth + 1);
            let (first, second) =
                if cuts.len() > WORTH_A_THREAD { rayon::join(first, second) } else { (first(), second()) };
            let parts = NodeParts::Halves { second: 2 * at as u32, steps: cuts[cuts.len() - 1].index - cuts[0].index };
            let least_size = first_nodes[0].least_size.min(second_nodes[0].least_size);
            (R::join(&first, &second), TreeNode { parts, least_size, ..TreeNode::EMPTY })
        };
        nodes[0] = node;
        if let Some((skip, reach)) = self.runs.skip(&run) {
            skips[0] = skip;
            // One wide step is as quick as its skip, and needs no sorting.
            if !matches!(node.parts, NodeParts::WideStep { .. }) {
                nodes[0].reach = (reach as f32).next_down();
            }
        }
        run
    }

    /// The node has no reach yet.
    fn leaf(&self, start: &Cut, end: usize) -> (R::Run, TreeNode) {
        if start.wide_step {
            let wide_step = self.reference.at(start.index);
            let parts = NodeParts::WideStep { index: start.index };
            let least_size = wide_step.z.exponent as f32;
            return (self.runs.wide_step(&wide_step), TreeNode { parts, least_size, ..TreeNode::EMPTY });
        }
        let mut buffer = [Complex::ZERO; LONGEST_LEAF];
        let values = self.reference.history.values.read(start.index, &mut buffer[..end - start.index]);
        let least = values.iter().map(Complex::norm_sqr).fold(f64::INFINITY, f64::min);
        let (run, leaf) = self.runs.leaf(start.index, values);
        (run, TreeNode { parts: NodeParts::Steps(leaf), least_size: rough_log2(least) / 2.0, ..TreeNode::EMPTY })
    }
}

/// The cut at which to divide a run: the nearest pass to zero, with a lean toward the middle.
fn split(cuts: &[Cut], depth: u32) -> usize {
    let leaves = cuts.len() - 1;
    if depth > FREE_DEPTH {
        return leaves / 2;
    }
    // The step at a near pass is cut off first: what follows it is good for a far wider range of differences.
    if cuts[0].wide_step && cuts[1..leaves].iter().all(|cut| cut.size > cuts[0].size) {
        return 1;
    }
    let score = |at: usize| cuts[at].size - rough_log2(at.min(leaves - at) as f64);
    (1..leaves).map(|at| (score(at), at)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |(_, at)| at)
}
