//! A formula with c left open, for a quick look at how it behaves.

use super::build::GraphBuilder;
use crate::formula::constants::Constants;
use crate::formula::graph::{Evaluation, Graph, Node, Operation};
use crate::number::Complex;
use crate::system::error::Result;

/// Values of c with nothing special about them.
pub(super) const TYPICAL: [Complex; 2] = [Complex::new(0.8317, 0.6143), Complex::new(-0.4129, 1.3571)];

/// c is the graph's point.
#[derive(Clone)]
pub(super) struct Sketch<'a> {
    text: &'a str,
    constants: &'a Constants,
    pub graph: Graph,
    pub steps: Vec<Node>,
}

impl<'a> Sketch<'a> {
    pub fn new(text: &'a str, constants: &'a Constants) -> Result<Self> {
        Self::built(text, constants, false)
    }

    /// Without its folds and mirrors.
    pub fn unfolded(&self) -> Result<Self> {
        Ok(Self::built(self.text, self.constants, true).unwrap_or_else(|_| self.clone()))
    }

    fn built(text: &'a str, constants: &'a Constants, is_unfolded: bool) -> Result<Self> {
        let mut graph = Graph::default();
        let c = graph.node(Operation::Point);
        let mut builder = GraphBuilder::new(&mut graph, constants, c);
        builder.is_unfolded = is_unfolded;
        let steps = builder.steps(text)?;
        Ok(Self { text, constants, graph, steps })
    }

    pub fn start(&mut self, text: &str) -> Result<Node> {
        let c = self.graph.node(Operation::Point);
        GraphBuilder::new(&mut self.graph, self.constants, c).start(text, self.steps[0])
    }

    /// For orbits in f64 that begin at `start`.
    pub fn orbits(&self, start: Node) -> RoundedOrbits {
        let of = |node: Node| (node, Evaluation::new(&self.graph, &[node], 0));
        RoundedOrbits { start: of(start), steps: self.steps.iter().copied().map(of).collect() }
    }
}

pub(super) struct RoundedOrbits {
    start: (Node, Evaluation<Complex>),
    steps: Vec<(Node, Evaluation<Complex>)>,
}

impl RoundedOrbits {
    /// z(0), z(1) and so on for this `c`. It ends at a pole or an overflow.
    pub fn of(&mut self, c: Complex) -> impl Iterator<Item = Complex> {
        [&mut self.start].into_iter().chain(&mut self.steps).for_each(|(_, evaluation)| evaluation.set_point(&c));
        let mut z = self.start.1.get(self.start.0).copied();
        let mut previous = Complex::ZERO;
        let phases = self.steps.len();
        (0..).map_while(move |n: usize| {
            let now = z?;
            let (node, evaluation) = &mut self.steps[n % phases];
            evaluation.set_variables(&[now, previous]);
            z = evaluation.get(*node).copied();
            previous = now;
            Some(now)
        })
    }
}
