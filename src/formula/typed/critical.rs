//! The critical points of a formula's first step, in f64, and how they move with c.

use std::f64::consts::TAU;

use super::sketch::{Sketch, TYPICAL};
use crate::formula::graph::{Derivative, Evaluation, Node};
use crate::number::Complex;

/// Each point is followed to so many values of c, on a circle of this radius around the first typical one.
pub(super) const SAMPLES: usize = 8;
pub(super) const RADIUS: f64 = 0.2;
/// Those nearest to zero are kept.
const MOST_ROOTS: usize = 10;
/// A formula whose derivatives take more operations is not searched.
const MOST_OPERATIONS: usize = 20_000;

pub(super) struct CriticalPoint {
    /// At the first typical c.
    pub middle: Complex,
    /// At each c of the circle.
    pub around: [Complex; SAMPLES],
    /// It is a fixed point for every c, as a root is in Newton's method. So its orbit shows nothing.
    pub is_held: bool,
}

pub(super) fn direction(sample: usize) -> Complex {
    Complex::from_polar(1.0, TAU * sample as f64 / SAMPLES as f64)
}

struct Solver {
    /// f and its first three derivatives.
    nodes: Vec<Node>,
    evaluation: Evaluation<Complex>,
}

impl Solver {
    fn values_at(&mut self, z: Complex) -> Option<[Complex; 4]> {
        self.evaluation.set_variables(&[z, Complex::ZERO]);
        self.evaluation.all(&self.nodes)?.try_into().ok()
    }

    /// Schröder's method for g = f′, z → z − g·g′/(g′² − g·g″), which is as quick on a multiple root as on a simple one.
    fn solve(&mut self, mut z: Complex, c: Complex) -> Option<Complex> {
        const MOST_STEPS: usize = 24;
        self.evaluation.set_point(&c);
        let mut best: Option<(f64, Complex)> = None;
        for _ in 0..MOST_STEPS {
            let Some([_, slope, second, third]) = self.values_at(z) else { break };
            if best.is_none_or(|(least, _)| slope.norm() < least) {
                best = Some((slope.norm(), z));
            }
            let step = slope * second / (second * second - slope * third);
            if !step.is_finite() || step.norm() <= 1e-16 * z.norm() {
                break;
            }
            z -= step;
        }
        // Toward an asymptote the slope fades too, but it does not rise again beside the point.
        let (slope, z) = best?;
        let [_, beside, ..] = self.values_at(z + Complex::new(0.03, 0.04) * (z.norm() + 1e-3))?;
        (slope <= 1e-9 * beside.norm() && z.norm() < 1e4).then_some(if z.norm() < 1e-9 { Complex::ZERO } else { z })
    }

    fn follow(&mut self, middle: Complex) -> Option<CriticalPoint> {
        const STAGES: u8 = 3;
        let mut root = CriticalPoint { middle, around: [middle; SAMPLES], is_held: true };
        for (sample, z) in root.around.iter_mut().enumerate() {
            for stage in 1..=STAGES {
                *z =
                    self.solve(*z, TYPICAL[0] + direction(sample) * (RADIUS * f64::from(stage) / f64::from(STAGES)))?;
            }
            root.is_held &= (self.values_at(*z)?[0] - *z).norm() < 1e-7;
        }
        Some(root)
    }
}

pub(super) fn roots(sketch: &Sketch) -> Vec<CriticalPoint> {
    const SEED_RADII: [f64; 4] = [0.3, 0.9, 2.0, 5.0];
    let mut graph = sketch.graph.clone();
    let mut by_z = Derivative::by(graph.variable(0));
    let mut nodes = vec![sketch.steps[0]];
    for order in 0..3 {
        if graph.len() > MOST_OPERATIONS {
            return vec![];
        }
        nodes.push(by_z.of(&mut graph, nodes[order]).plain);
    }
    let mut solver = Solver { evaluation: Evaluation::new(&graph, &nodes, 0), nodes };
    let ring = |radius: f64| (0..SAMPLES).map(move |sample| direction(sample) * Complex::from_polar(radius, radius));
    let mut found: Vec<Complex> = vec![];
    for seed in [Complex::ZERO].into_iter().chain(SEED_RADII.into_iter().flat_map(ring)) {
        let root = solver.solve(seed, TYPICAL[0]);
        found.extend(root.filter(|root| found.iter().all(|known| (known - root).norm() > 1e-4)));
    }
    // Of those that are as near to zero, the one furthest right comes first.
    found.sort_by(|one, other| (one.norm() - 1e-3 * one.re).total_cmp(&(other.norm() - 1e-3 * other.re)));
    found.into_iter().take(MOST_ROOTS).filter_map(|middle| solver.follow(middle)).collect()
}
