//! Derivatives, as more operations of the list.
//!
//! A small change d of a value changes any other by a·d + b·d̄. Those are Wirtinger's two derivatives. Where there is a complex
//! derivative, a is that and b is the constant zero, which costs nothing.

use std::collections::HashMap;

use super::{AtZero, Choice, Function, Graph, Node, Operation};

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Slope {
    /// a.
    pub plain: Node,
    /// b.
    pub mirrored: Node,
}

impl Slope {
    pub const ZERO: Self = Self { plain: Node::ZERO, mirrored: Node::ZERO };

    fn map(self, mut change: impl FnMut(Node) -> Node) -> Self {
        Self { plain: change(self.plain), mirrored: change(self.mirrored) }
    }
}

/// The derivatives by one node, as far as they have been asked for.
pub(crate) struct Derivative(HashMap<Node, Slope>);

impl Derivative {
    pub fn by(node: Node) -> Self {
        Self(HashMap::from([(node, Slope { plain: Node::ONE, mirrored: Node::ZERO })]))
    }

    pub fn of(&mut self, graph: &mut Graph, node: Node) -> Slope {
        for part in graph.left_to_do(node, |part| self.0.contains_key(&part)) {
            let slope = self.of_operation(graph, part);
            self.0.insert(part, slope);
        }
        self.0[&node]
    }

    /// The chain rule. The arguments of `node` have their slopes.
    fn of_operation(&self, graph: &mut Graph, node: Node) -> Slope {
        let of = |argument: Node| self.0[&argument];
        if graph[node].arguments().all(|argument| of(argument) == Slope::ZERO) {
            return Slope::ZERO;
        }
        match graph[node] {
            Operation::Add(a, b) => graph.add_slopes(of(a), of(b)),
            Operation::Multiply(a, b) => graph.combine([(b, of(a)), (a, of(b))]),
            Operation::Power(base, exponent, _) => {
                // d(a^b) = a^b·(b·da/a + log a·db).
                let reciprocal = graph.call(Function::Reciprocal(AtZero::Zero), base);
                let by_base = graph.multiply(exponent, reciprocal);
                let by_exponent = graph.call(Function::Log(AtZero::Zero), base);
                graph.combine([(by_base, of(base)), (by_exponent, of(exponent))]).map(|part| graph.multiply(node, part))
            }
            Operation::Call(function, argument) => graph.slope_of_call(function, [argument, node], of(argument)),
            Operation::Choose(choice) => {
                let mut choose =
                    |if_negative, otherwise| graph.choose(Choice { if_negative, otherwise, jumps: false, ..choice });
                let [below, above] = [choice.if_negative, choice.otherwise].map(of);
                Slope { plain: choose(below.plain, above.plain), mirrored: choose(below.mirrored, above.mirrored) }
            }
            Operation::Inexact(value, _) => of(value),
            Operation::Constant(_)
            | Operation::Pi
            | Operation::Point
            | Operation::Variable(_)
            | Operation::Given(_) => Slope::ZERO,
        }
    }
}

impl Graph {
    /// What `change` does to a value that has this `slope`.
    pub fn apply(&mut self, slope: Slope, change: Node) -> Node {
        let conjugate = self.call(Function::Conjugate, change);
        let terms = [self.multiply(slope.plain, change), self.multiply(slope.mirrored, conjugate)];
        self.sum(terms)
    }

    fn add_slopes(&mut self, one: Slope, other: Slope) -> Slope {
        Slope { plain: self.add(one.plain, other.plain), mirrored: self.add(one.mirrored, other.mirrored) }
    }

    /// The sum of two slopes, each times its factor.
    fn combine(&mut self, terms: [(Node, Slope); 2]) -> Slope {
        let [one, other] = terms.map(|(factor, slope)| slope.map(|part| self.multiply(factor, part)));
        self.add_slopes(one, other)
    }

    /// That of the conjugate of a value.
    fn mirror(&mut self, slope: Slope) -> Slope {
        Slope { plain: slope.mirrored, mirrored: slope.plain }.map(|part| self.call(Function::Conjugate, part))
    }

    /// That of `value`, which is `function` of `w`, where that has the slope `inner`.
    fn slope_of_call(&mut self, function: Function, [w, value]: [Node; 2], inner: Slope) -> Slope {
        let factor = match function {
            Function::Conjugate => return self.mirror(inner),
            Function::RealPart => {
                let half = self.half();
                let mirrored = self.mirror(inner);
                return self.combine([(half, inner), (half, mirrored)]);
            }
            Function::Norm => {
                let conjugate = self.call(Function::Conjugate, w);
                let mirrored = self.mirror(inner);
                return self.combine([(conjugate, inner), (w, mirrored)]);
            }
            Function::Floor | Function::Size => return Slope::ZERO,
            Function::Reciprocal(_) => {
                let square = self.multiply(value, value);
                self.times(-1, square)
            }
            Function::Log(at_zero) => self.call(Function::Reciprocal(at_zero), w),
            Function::LogOfOnePlus => {
                let sum = self.add(Node::ONE, w);
                self.divide(Node::ONE, sum)
            }
            Function::Exp => value,
            Function::ExpMinusOne => self.call(Function::Exp, w),
            Function::Sin => self.call(Function::Cos, w),
            Function::Cos => {
                let sine = self.call(Function::Sin, w);
                self.times(-1, sine)
            }
            Function::Tan => {
                let square = self.multiply(value, value);
                self.add(Node::ONE, square)
            }
        };
        inner.map(|part| self.multiply(factor, part))
    }
}
