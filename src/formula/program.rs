//! What an engine runs: a graph, and which of its nodes are the state and the tests.

use crate::formula::Bailout;
use crate::formula::graph::{Graph, Node, Operation};
use crate::number::{Complex, Decimal, Point};

/// The whole of an iteration in one plane.
///
/// Its *state* is a few complex variables, of which z is the first. The routine `start` gives the state at step 0, and each later
/// state comes from the one before by one of the `steps`, in turn. An orbit's count is the first step at which a test fires.
pub(crate) struct Program {
    pub graph: Graph,
    pub start: Routine,
    pub steps: Vec<Routine>,
    /// A state at a critical point, where there is one. Near it, orbits need more digits than anywhere else.
    pub critical: Vec<Node>,
    /// The parameter, for the channels that need it.
    pub c: Node,
    pub is_analytic: bool,
    /// So many variables, from the first, move with the point. The others are *steady*, as a counter is: they change only in jumps.
    pub moving: usize,
    pub number_rules: NumberRules,
}

/// Whose rules hold where f64 and mathematics part.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum NumberRules {
    Exact,
    /// An orbit also ends where f64 divides by zero. And what does not move with the point at all is as f64 has it, since no
    /// number of digits decides a tie.
    Fractints,
}

#[derive(Clone)]
pub(crate) struct Routine {
    /// The new value of each variable.
    pub next: Vec<Node>,
    /// In the order of [`Ending`]. Where several fire, the first counts.
    pub tests: Vec<Test>,
    /// Any other condition: the orbit also ends where this is 1, and not 0.
    pub halt: Option<Node>,
}

/// It compares the modulus of its `subject` with a radius.
#[derive(Clone, Copy)]
pub(crate) struct Test {
    pub ending: Ending,
    pub subject: Node,
    /// It is a constant.
    pub radius_squared: Node,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Ending {
    /// The subject, which is usually z, is beyond the radius. A pole, an overflow and a halt end an orbit in this way too.
    Escapes,
    /// The subject, which is usually the last step, is within the radius.
    Converges,
}

/// The places where the product of the distances to some `points` is within a `radius`.
#[derive(Clone, Debug)]
pub(crate) struct Target {
    pub points: Vec<Complex>,
    pub radius: f64,
}

/// The nodes of a formula that do not change from step to step.
pub(super) struct Origins {
    /// z(0).
    pub first: Node,
    /// The value of z at a critical point.
    pub critical: Node,
    pub c: Node,
}

impl Program {
    /// `steps` give the next z from z and, as variable 1, the z before it.
    pub(super) fn new(
        mut graph: Graph,
        Origins { first, critical, c }: Origins,
        steps: &[Node],
        bailout: &Bailout,
        converge: Option<f64>,
    ) -> Self {
        let z = graph.variable(0);
        let has_previous = graph.has(steps, |operation| operation == Operation::Variable(1));
        let state = |z: Node, previous: Node| if has_previous { vec![z, previous] } else { vec![z] };
        let radius_squared = graph.real(bailout.squared.clone());
        let escape = |subject: Node| Test { ending: Ending::Escapes, subject, radius_squared };
        let mut routine = |&next: &Node| {
            let convergence = converge.map(|length| Test {
                ending: Ending::Converges,
                subject: graph.subtract(next, z),
                radius_squared: graph.real(Decimal::from_f64(length).pow(2)),
            });
            Routine { next: state(next, z), tests: [escape(next)].into_iter().chain(convergence).collect(), halt: None }
        };
        Self {
            steps: steps.iter().map(&mut routine).collect(),
            start: Routine { next: state(first, Node::ZERO), tests: vec![escape(first)], halt: None },
            critical: state(critical, Node::ZERO),
            c,
            is_analytic: graph.is_analytic(&[steps, &[first]].concat()),
            moving: if has_previous { 2 } else { 1 },
            number_rules: NumberRules::Exact,
            graph,
        }
    }

    /// Makes an orbit converge where z reaches `target`, and nowhere else.
    pub fn aim_at(&mut self, target: &Target) {
        let graph = &mut self.graph;
        let radius_squared = graph.real(Decimal::from_f64(target.radius).pow(2));
        for routine in &mut self.steps {
            let mut subject = graph.whole(1);
            for &point in &target.points {
                let point = graph.constant(Point::from_complex(point));
                let offset = graph.subtract(routine.next[0], point);
                subject = graph.multiply(subject, offset);
            }
            routine.tests.truncate(1);
            routine.tests.push(Test { ending: Ending::Converges, subject, radius_squared });
        }
    }

    pub fn variables(&self) -> usize {
        self.start.next.len()
    }

    /// The start, and then the steps.
    pub fn routines(&self) -> impl Iterator<Item = &Routine> {
        [&self.start].into_iter().chain(&self.steps)
    }

    /// The place among the [routines](Self::routines) of the one that gives the state at step `n`.
    pub fn routine_for(&self, n: u64) -> usize {
        if n == 0 { 0 } else { 1 + ((n - 1) % self.steps.len() as u64) as usize }
    }

    pub fn routine(&self, place: usize) -> &Routine {
        if place == 0 { &self.start } else { &self.steps[place - 1] }
    }

    pub fn is_of_the_parameter_plane(&self) -> bool {
        self.graph[self.c] == Operation::Point
    }
}

impl Routine {
    /// All that it computes.
    pub fn results(&self) -> Vec<Node> {
        let of_tests = self.tests.iter().flat_map(|test| [test.subject, test.radius_squared]);
        self.next.iter().copied().chain(of_tests).chain(self.halt).collect()
    }
}
