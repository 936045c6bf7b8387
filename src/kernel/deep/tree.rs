//! The skips along a reference orbit, as a binary tree of runs.
//!
//! Runs are cut where the orbit passes nearest to zero, since that is where a difference stops being small. One
//! node then spans a whole turn around a minibrot, where a tree cut at powers of two would need a dozen.

use std::ops::Range;
use std::sync::Arc;

use rayon::prelude::*;

pub(super) use super::node::{Inside, Node};
use super::reference::{End, Landmark, Reference};
use super::series::{DEGREE, Run, Tolerance};
use crate::kernel::opening::Opening;
use crate::kernel::{Detail, Problem};
use crate::number::{Complex, Wide};

/// There is a cut in every block of this many steps, so a leaf is under twice as long.
const BLOCK: usize = 32;
pub(super) const LONGEST_LEAF: usize = 2 * BLOCK;
/// So many leaves.
const WORTH_A_THREAD: usize = 256;
/// Past this depth runs are halved, whatever the orbit does, which bounds the recursion.
const FREE_DEPTH: u32 = 64;

/// A reference orbit as one view uses it: step 0, the tree over the steps after it, and the end.
pub(super) struct Track {
    pub reference: Arc<Reference>,
    pub nodes: Vec<Node>,
    /// Where the first wave may start, in place of step 0.
    pub opening: Option<Opening>,
    pub end: Landmark,
    /// False if the reference only ends because of the limit.
    pub complete: bool,
    pub has_skips: bool,
}

/// The start of a leaf.
#[derive(Clone, Copy)]
struct Cut {
    index: usize,
    /// log₂ |Z|, roughly.
    size: f32,
    landmark: bool,
}

struct Builder<'a> {
    reference: &'a Reference,
    tolerance: Tolerance,
    bailout: f64,
    with_stripes: bool,
}

impl Track {
    /// `extent` is as in the reference's seed.
    pub fn new(reference: Arc<Reference>, end: End, extent: Wide, problem: &Problem) -> Self {
        let complete = end.complete_from.is_some();
        let end = end.index;
        // A relative error in δ moves a sample by that share of its distance from the centre, and by up to 32 times
        // more after a pass near zero that is not rebased. That leaves a factor of 8 for errors to add up.
        let error = -16.0 - problem.radius.max(64.0).log2();
        let with_stripes = problem.detail == Detail::Stripes;
        // Skipped steps take the reference's stripe terms, which are off by about 12|t| in all.
        let bend = (error / DEGREE as f64).min(if with_stripes { -10.0 } else { -3.0 });
        // A node keeps the terms from t² on to 2⁻²⁴ only.
        let bend = bend.min((error + 22.0) / 2.0);
        let bend = if problem.shortcuts.skips { bend } else { f64::NEG_INFINITY };
        let extent = if problem.julia.is_some() { f64::NEG_INFINITY } else { extent.log2() };
        let tolerance = Tolerance { error, bend, extent };
        let builder = Builder { reference: &reference, tolerance, bailout: problem.bailout.radius, with_stripes };
        let cuts = cuts(&reference, end);
        let mut nodes = vec![];
        if cuts.len() > 1 {
            nodes = vec![Node::EMPTY; 2 * cuts.len() - 3];
            builder.build(&cuts, &mut nodes, 0);
        }
        let mut opening = None;
        if problem.julia.is_none() {
            let orbit = (0..=end).map(|index| reference.values.get(index));
            opening = Opening::longest(problem, orbit, cuts.iter().map(|cut| cut.index));
        }
        Self { end: reference.at(end), reference, nodes, opening, complete, has_skips: problem.shortcuts.skips }
    }
}

/// log₂ of a positive number, within 0.09.
fn rough_log2(value: f64) -> f32 {
    ((value.to_bits() >> 32) as i32 - (1023 << 20)) as f32 / (1 << 20) as f32
}

/// Where the leaves start, from step 1, and last of all `end`. A landmark is a leaf of its own.
fn cuts(reference: &Reference, end: usize) -> Vec<Cut> {
    // The step of `steps` that is nearest to zero.
    let nearest = |steps: Range<usize>| {
        let mut buffer = [Complex::ZERO; BLOCK];
        let values = reference.values.read(steps.start, &mut buffer[..steps.len()]);
        let (bits, index) = values.iter().map(|z| z.norm_sqr().to_bits()).zip(steps).min()?;
        Some(Cut { index, size: rough_log2(f64::from_bits(bits)) / 2.0, landmark: false })
    };
    let mut cuts = vec![];
    let mut start = 1;
    let landmarks = reference.landmarks.iter().filter(|landmark| (1..end).contains(&landmark.index));
    for landmark in landmarks.map(Some).chain([None]) {
        let stop = landmark.map_or(end, |landmark| landmark.index);
        if start < stop {
            cuts.extend(nearest(start..start + 1));
        }
        let blocks = start + BLOCK / 2..stop.saturating_sub(BLOCK / 2);
        let cut_in = |block: usize| nearest(block..(block + BLOCK).min(stop));
        if blocks.len() > BLOCK * WORTH_A_THREAD {
            cuts.par_extend(blocks.into_par_iter().step_by(BLOCK).filter_map(cut_in));
        } else {
            cuts.extend(blocks.step_by(BLOCK).filter_map(cut_in));
        }
        cuts.push(Cut {
            index: stop,
            size: landmark.map_or(0.0, |landmark| landmark.z.exponent as f32),
            landmark: true,
        });
        start = stop + 1;
    }
    cuts
}

impl Builder<'_> {
    /// Fills `nodes`, in pre-order, with the tree over the leaves between `cuts`.
    fn build(&self, cuts: &[Cut], nodes: &mut [Node], depth: u32) -> Run {
        let (node, rest) = nodes.split_first_mut().expect("a node for each leaf and each inner cut");
        let (run, inside, least_size) = if let [start, end] = cuts {
            self.leaf(start, end.index)
        } else {
            let at = split(cuts, depth);
            let (first_nodes, second_nodes) = rest.split_at_mut(2 * at - 1);
            let mut first = || self.build(&cuts[..=at], first_nodes, depth + 1);
            let mut second = || self.build(&cuts[at..], second_nodes, depth + 1);
            let (first, second) =
                if cuts.len() > WORTH_A_THREAD { rayon::join(first, second) } else { (first(), second()) };
            let steps = cuts[cuts.len() - 1].index - cuts[0].index;
            let least_size = first_nodes[0].least_size.min(second_nodes[0].least_size);
            (first.then(&second), Inside::Halves { second: 2 * at as u32, steps }, least_size)
        };
        *node = Node::new(&run.series, run.reach(&self.tolerance), inside, least_size);
        run
    }

    /// Also returns log₂ of its least |Z|, or a little less.
    fn leaf(&self, start: &Cut, end: usize) -> (Run, Inside, f32) {
        if start.landmark {
            let Landmark { z, margin, index } = self.reference.at(start.index);
            let size = z.abs().to_f64();
            let gap = margin.map_or((self.bailout - size).into(), |margin| margin / (self.bailout + size));
            return (Run::step(z, gap), Inside::Landmark { index }, z.exponent as f32);
        }
        let mut buffer = [Complex::ZERO; LONGEST_LEAF];
        let values = self.reference.values.read(start.index, &mut buffer[..end - start.index]);
        let least = values.iter().map(Complex::norm_sqr).fold(f64::INFINITY, f64::min);
        let run = Run::plain(values, self.bailout, self.with_stripes);
        let calm = run.calm_reach(&self.tolerance) as f32;
        (run, Inside::Steps { start: start.index, len: values.len() as u8, calm }, rough_log2(least) / 2.0)
    }
}

/// The cut at which to divide a run: the nearest pass to zero, with a lean toward the middle.
fn split(cuts: &[Cut], depth: u32) -> usize {
    let leaves = cuts.len() - 1;
    if depth > FREE_DEPTH {
        return leaves / 2;
    }
    // The step at a near pass is cut off first: what follows it is good for a far wider range of differences.
    if cuts[0].landmark && cuts[1..leaves].iter().all(|cut| cut.size > cuts[0].size) {
        return 1;
    }
    let score = |at: usize| cuts[at].size - rough_log2(at.min(leaves - at) as f64);
    (1..leaves).map(|at| (score(at), at)).min_by(|a, b| a.0.total_cmp(&b.0)).map_or(1, |(_, at)| at)
}
