//! A formula as a list of operations on complex numbers, in which each takes its arguments from earlier ones.
//!
//! An operation is in the list once, however often it is asked for, so what is repeated is shared. The list only grows: a
//! derivative, or a difference from a reference orbit, is more operations in the same list. Whoever runs it picks those that it
//! [needs](Graph::needed_for).

mod algebra;
mod derivative;
mod evaluation;
mod functions;
mod scalar;

use std::collections::{BTreeSet, HashMap};
use std::ops::Index;
use std::sync::Arc;

pub(crate) use self::derivative::{Derivative, Slope};
pub(crate) use self::evaluation::Evaluation;
pub(crate) use self::scalar::{LARGEST_ARGUMENT_BITS, LARGEST_GROWTH_BITS};
use crate::number::{Decimal, Point};

/// The value of one operation, by its place in the list.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Node(u32);

impl Node {
    pub const ZERO: Self = Self(0);
    pub const ONE: Self = Self(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Operation {
    /// An exact decimal, by its place among the constants.
    Constant(u32),
    Pi,
    /// The point of the plane that the sample is at.
    Point,
    /// A part of the orbit's state, by its number. z is the first.
    Variable(u32),
    /// A value that an engine hands in at each step, the same for all samples.
    Given(u32),
    Add(Node, Node),
    Multiply(Node, Node),
    /// The base and the exponent. A power of zero is 0 if the exponent has a positive real part, and else as [`AtZero`] says.
    Power(Node, Node, AtZero),
    Call(Function, Node),
    Choose(Choice),
    /// The first, which is only known to within the size of the second.
    Inexact(Node, Node),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Function {
    Reciprocal(AtZero),
    Log(AtZero),
    Exp,
    Sin,
    Cos,
    Tan,
    Conjugate,
    RealPart,
    /// |w|².
    Norm,
    /// The greatest whole number that is not above Re w.
    Floor,
    /// e^w − 1 and log(1 + w), which keep the digits of a tiny w. They are for differences, as is the next.
    ExpMinusOne,
    LogOfOnePlus,
    /// |Re w| + |Im w|, for bounds. It counts as having no derivative.
    Size,
}

/// What a function that has a pole at zero does there.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum AtZero {
    Pole,
    /// The derivative of a power needs this, since the power itself is defined there. So do Fractint's powers and logarithms.
    Zero,
}

/// One of two values, by the sign of the real part of a `test`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Choice {
    pub test: Node,
    pub if_negative: Node,
    pub otherwise: Node,
    /// Whether the two differ where the test is zero. If not, it does no harm to take the wrong one there.
    pub jumps: bool,
}

impl Operation {
    pub fn arguments(self) -> impl Iterator<Item = Node> {
        let arguments = match self {
            Self::Constant(_) | Self::Pi | Self::Point | Self::Variable(_) | Self::Given(_) => [None; 3],
            Self::Call(_, a) => [Some(a), None, None],
            Self::Add(a, b) | Self::Multiply(a, b) | Self::Power(a, b, _) | Self::Inexact(a, b) => {
                [Some(a), Some(b), None]
            }
            Self::Choose(choice) => [choice.test, choice.if_negative, choice.otherwise].map(Some),
        };
        arguments.into_iter().flatten()
    }
}

/// What a value changes with. Each includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Varies {
    Never,
    BySample,
    ByStep,
}

#[derive(Clone)]
pub(crate) struct Graph {
    operations: Vec<(Operation, Varies)>,
    nodes: HashMap<Operation, Node>,
    constants: Vec<Arc<Point>>,
    constants_by_text: HashMap<String, Node>,
}

impl Default for Graph {
    fn default() -> Self {
        let mut graph =
            Self { operations: vec![], nodes: HashMap::new(), constants: vec![], constants_by_text: HashMap::new() };
        graph.whole(0);
        graph.whole(1);
        graph
    }
}

impl Index<Node> for Graph {
    type Output = Operation;

    fn index(&self, node: Node) -> &Operation {
        &self.operations[node.index()].0
    }
}

impl Graph {
    pub fn len(&self) -> usize {
        self.operations.len()
    }

    pub fn nodes(&self) -> impl Iterator<Item = Node> + use<> {
        (0..self.len() as u32).map(Node)
    }

    pub fn varies(&self, node: Node) -> Varies {
        self.operations[node.index()].1
    }

    /// The node of `operation` just as it is. The methods of `algebra` simplify first.
    pub fn node(&mut self, operation: Operation) -> Node {
        if let Some(&node) = self.nodes.get(&operation) {
            return node;
        }
        let varies = match operation {
            Operation::Point => Varies::BySample,
            Operation::Variable(_) | Operation::Given(_) => Varies::ByStep,
            _ => operation.arguments().map(|argument| self.varies(argument)).max().unwrap_or(Varies::Never),
        };
        let node = Node(self.len() as u32);
        self.operations.push((operation, varies));
        self.nodes.insert(operation, node);
        node
    }

    pub fn variable(&mut self, number: usize) -> Node {
        self.node(Operation::Variable(number as u32))
    }

    pub fn constant(&mut self, value: Point) -> Node {
        let text = value.to_string();
        if let Some(&node) = self.constants_by_text.get(&text) {
            return node;
        }
        let node = self.node(Operation::Constant(self.constants.len() as u32));
        self.constants.push(value.into());
        self.constants_by_text.insert(text, node);
        node
    }

    pub fn real(&mut self, re: Decimal) -> Node {
        self.constant(Point { re, im: Decimal::default() })
    }

    pub fn whole(&mut self, number: i64) -> Node {
        self.constant(Point::real(number))
    }

    /// `number`·i.
    pub fn imaginary(&mut self, number: i64) -> Node {
        self.constant(Point { re: Decimal::default(), im: Decimal::new(number, 0) })
    }

    pub fn half(&mut self) -> Node {
        self.real(Decimal::new(5, -1))
    }

    /// Its value, if it is an exact decimal.
    pub fn exact(&self, node: Node) -> Option<&Point> {
        if let Operation::Constant(index) = self[node] { Some(&self.constants[index as usize]) } else { None }
    }

    pub fn is_half(&self, node: Node) -> bool {
        self.exact(node).is_some_and(|value| value.im.is_zero() && value.re == Decimal::new(5, -1))
    }

    /// The `wanted` nodes and all that they are made of, each after its arguments.
    pub fn needed_for(&self, wanted: &[Node]) -> Vec<Node> {
        self.walk_back(wanted, |_| usize::MAX)
    }

    /// `followed` says how many of an operation's arguments count.
    fn walk_back(&self, wanted: &[Node], followed: impl Fn(Operation) -> usize) -> Vec<Node> {
        let mut is_needed = vec![false; self.len()];
        wanted.iter().for_each(|node| is_needed[node.index()] = true);
        let mut needed = vec![];
        for node in (0..self.len() as u32).rev().map(Node) {
            if is_needed[node.index()] {
                self[node]
                    .arguments()
                    .take(followed(self[node]))
                    .for_each(|argument| is_needed[argument.index()] = true);
                needed.push(node);
            }
        }
        needed.reverse();
        needed
    }

    /// The same for one `node`, but for the parts that `is_done` with, and all that only those need.
    pub fn left_to_do(&self, node: Node, is_done: impl Fn(Node) -> bool) -> BTreeSet<Node> {
        let mut parts = BTreeSet::new();
        let mut unvisited = vec![node];
        while let Some(part) = unvisited.pop() {
            if !is_done(part) && parts.insert(part) {
                unvisited.extend(self[part].arguments());
            }
        }
        parts
    }

    /// Those that the `wanted` nodes need whichever way their choices go.
    pub fn always_needed_for(&self, wanted: &[Node]) -> Vec<Node> {
        self.walk_back(wanted, |operation| if let Operation::Choose(_) = operation { 1 } else { usize::MAX })
    }

    /// Whether any of the operations that go into `nodes` `is_meant`. Those that are constant do not count.
    pub fn has(&self, nodes: &[Node], is_meant: impl Fn(Operation) -> bool) -> bool {
        self.needed_for(nodes).into_iter().any(|node| self.varies(node) != Varies::Never && is_meant(self[node]))
    }

    /// Whether `nodes` have a complex derivative.
    pub fn is_analytic(&self, nodes: &[Node]) -> bool {
        use Function::{Conjugate, Floor, Norm, RealPart};
        !self.has(nodes, |operation| {
            matches!(operation, Operation::Call(Conjugate | Floor | Norm | RealPart, _) | Operation::Choose(_))
        })
    }

    /// `node`, with `new` wherever it has `old`.
    pub fn substituted(&mut self, node: Node, old: Node, new: Node) -> Node {
        let mut replaced = HashMap::from([(old, new)]);
        for part in self.needed_for(&[node]).into_iter().filter(|&part| part != old) {
            let of = |argument: Node| replaced[&argument];
            let rebuilt = match self[part] {
                Operation::Add(a, b) => self.add(of(a), of(b)),
                Operation::Multiply(a, b) => self.multiply(of(a), of(b)),
                Operation::Power(a, b, at_zero) => self.power_with(of(a), of(b), at_zero),
                Operation::Call(function, a) => self.call(function, of(a)),
                Operation::Inexact(a, b) => self.node(Operation::Inexact(of(a), of(b))),
                Operation::Choose(Choice { test, if_negative, otherwise, jumps }) => self.choose(Choice {
                    test: of(test),
                    if_negative: of(if_negative),
                    otherwise: of(otherwise),
                    jumps,
                }),
                Operation::Constant(_)
                | Operation::Pi
                | Operation::Point
                | Operation::Variable(_)
                | Operation::Given(_) => part,
            };
            replaced.insert(part, rebuilt);
        }
        replaced[&node]
    }
}
