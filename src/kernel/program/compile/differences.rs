//! A routine as differences from a reference orbit, derived operation by operation.
//!
//! Capitals are the reference's values, which the big numbers give, and δ is a sample's difference from them:
//!
//! ```text
//! a·b      A·δb + δa·(B + δb)                 exp w    e^W·expm1 δ
//! 1/w      −δ/(W·(W + δ))                     log w    log1p(δ/W), and a turn where the cut is crossed
//! sin w    2·sin h·cos(W + h), with h = δ/2   a^b      A^B·expm1((B + δb)·δlog a + δb·log A)
//! ```
//!
//! In the new nodes, a variable stands for its δ, and the point for its offset ε from the reference's.

use std::collections::HashMap;

use crate::formula::graph::{AtZero, Choice, Derivative, Function, Graph, Node, Operation, Slope, Varies};
use crate::formula::program::{Program, Routine};

#[derive(Clone)]
pub(crate) struct Differences {
    pub graph: Graph,
    pub routine: Routine,
    /// The nodes whose values a reference keeps for each step. [`Operation::Given`] counts in this list.
    pub kept: Vec<Node>,
    slots: HashMap<Node, usize>,
    /// Each new value by each variable, and last by the point.
    pub jacobian: Vec<Vec<Slope>>,
    /// |subject|² − radius², for each test.
    pub margins: Vec<Node>,
    /// Each new value less that of the critical state.
    pub gaps: Vec<Node>,
    /// The arguments that may be zero where their functions have no derivative.
    pub singular: Vec<Node>,
    /// Those of them that are zero in the reference, for the step that is being derived.
    zeros: Vec<Node>,
    found: HashMap<Node, Node>,
}

impl Differences {
    pub fn new(program: &Program, routine: &Routine) -> Self {
        let mut graph = program.graph.clone();
        let mut causes: Vec<_> = (0..program.variables()).map(|number| graph.variable(number)).collect();
        causes.push(graph.node(Operation::Point));
        let mut derivatives: Vec<_> = causes.into_iter().map(Derivative::by).collect();
        let row = |&next: &Node| derivatives.iter_mut().map(|derivative| derivative.of(&mut graph, next)).collect();
        let jacobian = routine.next.iter().map(row).collect();
        let margins = routine.tests.iter().map(|test| {
            let norm = graph.call(Function::Norm, test.subject);
            graph.subtract(norm, test.radius_squared)
        });
        let margins: Vec<_> = margins.collect();
        let gaps: Vec<_> = routine
            .next
            .iter()
            .zip(&program.critical)
            .map(|(&next, &critical)| graph.subtract(next, critical))
            .collect();
        let parts = graph.needed_for(&routine.results());
        let singular = parts.iter().filter_map(|&node| match graph[node] {
            Operation::Power(w, _, _)
            | Operation::Call(Function::Log(AtZero::Zero) | Function::Reciprocal(AtZero::Zero), w) => {
                Some(w).filter(|&w| graph.varies(w) != Varies::Never)
            }
            _ => None,
        });
        let mut differences = Self {
            singular: singular.collect(),
            graph,
            routine: routine.clone(),
            kept: vec![],
            slots: HashMap::new(),
            jacobian,
            margins: margins.clone(),
            gaps: gaps.clone(),
            zeros: vec![],
            found: HashMap::new(),
        };
        for node in routine.next.iter().chain(&margins).chain(&gaps) {
            differences.keep(*node);
        }
        for node in parts {
            differences.known(node);
            differences.of(node);
        }
        differences
    }

    /// For a step at which those of the [`singular`](Self::singular) arguments are zero whose bits are set in `zeros`.
    pub fn for_zeros(&self, zeros: u64) -> Self {
        let zeros =
            self.singular.iter().take(64).enumerate().filter(|(bit, _)| zeros >> bit & 1 == 1).map(|(_, &node)| node);
        Self { zeros: zeros.collect(), found: HashMap::new(), ..self.clone() }
    }

    pub fn slot(&self, node: Node) -> Option<usize> {
        self.slots.get(&node).copied()
    }

    pub fn keep(&mut self, node: Node) -> usize {
        *self.slots.entry(node).or_insert_with(|| {
            self.kept.push(node);
            self.kept.len() - 1
        })
    }

    /// The reference's value of `node`.
    pub fn known(&mut self, node: Node) -> Node {
        if self.graph.varies(node) == Varies::Never {
            return node;
        }
        let slot = self.keep(node);
        self.graph.node(Operation::Given(slot as u32))
    }

    /// The sample's value of `node`.
    pub fn whole(&mut self, node: Node) -> Node {
        let terms = [self.known(node), self.of(node)];
        self.graph.sum(terms)
    }

    /// From now on, the difference of `node` is this `better` one.
    pub fn replace(&mut self, node: Node, better: Node) {
        self.found.insert(node, better);
    }

    /// The sample's difference from the reference in `node`.
    pub fn of(&mut self, node: Node) -> Node {
        for part in self.graph.left_to_do(node, |part| self.found.contains_key(&part)) {
            if !self.found.contains_key(&part) {
                let difference = self.of_operation(part);
                self.found.insert(part, difference);
            }
        }
        self.found[&node]
    }

    fn of_operation(&mut self, node: Node) -> Node {
        match self.graph[node] {
            _ if self.graph.varies(node) == Varies::Never => Node::ZERO,
            Operation::Constant(_) | Operation::Pi | Operation::Given(_) => Node::ZERO,
            Operation::Point | Operation::Variable(_) => node,
            Operation::Inexact(value, _) => self.of(value),
            Operation::Add(a, b) => {
                let terms = [self.of(a), self.of(b)];
                self.graph.sum(terms)
            }
            Operation::Multiply(a, b) if a == b => self.of_square(a, false),
            Operation::Multiply(a, b) => {
                let [known, of_a, of_b, whole] = [self.known(a), self.of(a), self.of(b), self.whole(b)];
                let terms = [self.graph.multiply(known, of_b), self.graph.multiply(of_a, whole)];
                self.graph.sum(terms)
            }
            Operation::Power(base, exponent, at_zero) => self.of_power([base, exponent], at_zero, node),
            Operation::Call(function, w) => self.of_call(function, w, node),
            Operation::Choose(choice) => {
                // From the reference's value to what it would have had on the sample's side, and on to the sample's.
                let [if_negative, otherwise] = [choice.if_negative, choice.otherwise].map(|side| {
                    let jump = self.graph.subtract(side, node);
                    let terms = [self.known(jump), self.of(side)];
                    self.graph.sum(terms)
                });
                let real_test = self.graph.call(Function::RealPart, choice.test);
                let terms = [self.known(real_test), self.of(choice.test)];
                let test = self.graph.sum(terms);
                self.graph.choose(Choice { test, if_negative, otherwise, ..choice })
            }
        }
    }

    /// (2W + δ)·δ, or with `is_mirrored` the same with the conjugate of the last δ.
    pub fn of_square(&mut self, w: Node, is_mirrored: bool) -> Node {
        let [known, delta] = [self.known(w), self.of(w)];
        let twice = self.graph.times(2, known);
        let sum = self.graph.add(twice, delta);
        let factor = if is_mirrored { self.graph.call(Function::Conjugate, delta) } else { delta };
        self.graph.multiply(sum, factor)
    }

    fn of_power(&mut self, [base, exponent]: [Node; 2], at_zero: AtZero, value: Node) -> Node {
        let whole_exponent = self.whole(exponent);
        if base == Node::ZERO || self.zeros.contains(&base) {
            let delta = self.of(base);
            return self.graph.power_with(delta, whole_exponent, at_zero);
        }
        let log = self.graph.call(Function::Log(AtZero::Zero), base);
        let [of_log, of_exponent] = [self.of(log), self.of(exponent)];
        let known_log = if of_exponent == Node::ZERO { Node::ZERO } else { self.known(log) };
        let terms = [self.graph.multiply(whole_exponent, of_log), self.graph.multiply(of_exponent, known_log)];
        let change = self.graph.sum(terms);
        self.grown(value, change)
    }

    /// That of a `value` whose logarithm has changed by `change`.
    fn grown(&mut self, value: Node, change: Node) -> Node {
        let known = self.known(value);
        let growth = self.graph.call(Function::ExpMinusOne, change);
        self.graph.multiply(known, growth)
    }

    /// That of `value`, which is `function` of `w`.
    fn of_call(&mut self, function: Function, w: Node, value: Node) -> Node {
        let delta = self.of(w);
        match function {
            Function::Reciprocal(_) | Function::Log(_) if self.zeros.contains(&w) => self.graph.call(function, delta),
            Function::Conjugate | Function::RealPart => self.graph.call(function, delta),
            Function::Norm => {
                let square = self.of_square(w, true);
                self.graph.call(Function::RealPart, square)
            }
            Function::Reciprocal(_) => {
                let [known, whole] = [self.known(value), self.whole(w)];
                let relative = self.graph.multiply(delta, known);
                let quotient = self.graph.divide(relative, whole);
                self.graph.times(-1, quotient)
            }
            Function::Floor => {
                // With R the whole number nearest to W, it is ⌊(W − R) + δ⌋ − (⌊W⌋ − R). W − R keeps its digits beside a jump.
                let [nearest, above] = [self.graph.nearest_whole(w), self.graph.above_whole(w)];
                let own = self.graph.subtract(value, nearest);
                let [above, own] = [self.known(above), self.known(own)];
                let moved = self.graph.add(above, delta);
                let floor = self.graph.call(Function::Floor, moved);
                self.graph.subtract(floor, own)
            }
            Function::Log(_) => self.of_log(w, value),
            Function::Exp => self.grown(value, delta),
            Function::Sin | Function::Cos => self.of_wave(function, w, value),
            Function::Tan => {
                // With T = tan W and t = tan δ, it is t·(1 + T²)/(1 − T·t).
                let square = self.graph.multiply(value, value);
                let slope = self.graph.add(Node::ONE, square);
                let [slope, known, own] = [self.known(slope), self.known(value), self.graph.call(Function::Tan, delta)];
                let [dividend, product] = [self.graph.multiply(own, slope), self.graph.multiply(known, own)];
                let divisor = self.graph.subtract(Node::ONE, product);
                self.graph.divide(dividend, divisor)
            }
            Function::ExpMinusOne | Function::LogOfOnePlus | Function::Size => {
                unreachable!("only differences have these")
            }
        }
    }

    /// For a sine or a cosine F with the derivative F′ at W, it is 2·sin h·(F′·cos h − F·sin h).
    fn of_wave(&mut self, function: Function, w: Node, value: Node) -> Node {
        let (other, sign) = if function == Function::Sin { (Function::Cos, 1) } else { (Function::Sin, -1) };
        let other = self.graph.call(other, w);
        let [delta, known, other] = [self.of(w), self.known(value), self.known(other)];
        let graph = &mut self.graph;
        let slope = graph.times(sign, other);
        let half = graph.halved(delta);
        let [sine, cosine] = [Function::Sin, Function::Cos].map(|function| graph.call(function, half));
        let [along, across] = [graph.multiply(slope, cosine), graph.multiply(known, sine)];
        let middle = graph.subtract(along, across);
        let chord = graph.times(2, sine);
        graph.multiply(chord, middle)
    }

    /// The big numbers give how far the reference's angle is from either side of the cut.
    fn of_log(&mut self, w: Node, value: Node) -> Node {
        let reciprocal = self.graph.call(Function::Reciprocal(AtZero::Zero), w);
        let angle = self.graph.imaginary_part(value);
        let pi = self.graph.node(Operation::Pi);
        let [below, above] = [-1, 1].map(|sign| {
            let side = self.graph.times(sign, pi);
            let room = self.graph.subtract(side, angle);
            self.known(room)
        });
        let [delta, reciprocal] = [self.of(w), self.known(reciprocal)];
        let graph = &mut self.graph;
        let relative = graph.multiply(delta, reciprocal);
        let log = graph.call(Function::LogOfOnePlus, relative);
        let turned = graph.turned(1, log);
        let [up, down] = [2, -2].map(|sign| graph.turned(sign, pi));
        let test = graph.add(below, turned);
        let otherwise = graph.choose(Choice { test, if_negative: Node::ZERO, otherwise: up, jumps: true });
        let test = graph.add(above, turned);
        let turn = graph.choose(Choice { test, if_negative: down, otherwise, jumps: true });
        graph.add(log, turn)
    }
}
