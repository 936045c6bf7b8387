//! A bound on what one step rounds away, as more gates: a running error analysis, to first order.
//!
//! Products, quotients and powers only add up relative errors, which is done here and costs nothing later. A sum turns those of its
//! terms into an absolute error, and that is how a cancellation shows.

use std::collections::HashMap;

use super::lowering::Lowering;
use crate::formula::graph::{Function, Node, Operation, Varies};
use crate::kernel::program::machine::circuit::Term;
use crate::kernel::program::machine::gate::GateKind;

/// In roundings. The error is `relative` times the value's size, plus `absolute`.
#[derive(Clone, Copy)]
struct RoundingError {
    relative: f64,
    absolute: Term,
}

impl RoundingError {
    /// That of a value which has been rounded once.
    const ROUNDED: Self = Self { relative: 1.0, absolute: Term::ZERO };
}

#[derive(Default)]
pub(crate) struct Rounding(HashMap<Node, RoundingError>);

impl Rounding {
    /// The bound for `node`, if the variables and all that is given are off by one rounding each.
    pub fn of(&mut self, lowering: &mut Lowering, node: Node) -> Term {
        let unit = lowering.number_kind.rounding();
        Analysis { lowering, errors: &mut self.0 }.total(node, 0.0).times(unit)
    }
}

struct Analysis<'a> {
    lowering: &'a mut Lowering,
    errors: &'a mut HashMap<Node, RoundingError>,
}

impl Analysis<'_> {
    fn error(&mut self, node: Node) -> RoundingError {
        if self.lowering.graph.varies(node) == Varies::Never {
            return RoundingError::ROUNDED;
        }
        let graph = &self.lowering.graph;
        for part in
            graph.left_to_do(node, |part| self.errors.contains_key(&part) || graph.varies(part) == Varies::Never)
        {
            if !self.errors.contains_key(&part) {
                let error = self.of_operation(part);
                self.errors.insert(part, error);
            }
        }
        self.errors[&node]
    }

    /// The absolute error of `node`, after so many `more` roundings.
    fn total(&mut self, node: Node, more: f64) -> Term {
        let RoundingError { relative, absolute } = self.error(node);
        if relative + more == 0.0 {
            return absolute;
        }
        let own = self.size(node).times(relative + more);
        self.lowering.circuit.sum(own, absolute)
    }

    /// For a product it is that of the factors, so that the product can be fused with the sum that it goes into.
    fn size(&mut self, node: Node) -> Term {
        let Operation::Multiply(a, b) = self.lowering.graph[node] else { return self.lowering.size(node) };
        let is_a_multiple = self.lowering.graph.varies(a) == Varies::Never;
        let sizes = [self.lowering.size(a), if is_a_multiple { self.size(b) } else { self.lowering.size(b) }];
        self.lowering.circuit.multiply(sizes[0], sizes[1])
    }

    /// `error` times the size of `node`.
    fn scaled(&mut self, error: Term, node: Node) -> Term {
        if error == Term::ZERO {
            return error;
        }
        let size = self.lowering.size(node);
        self.lowering.circuit.multiply(error, size)
    }

    /// `error` over the size of `node`, or nothing where that is zero.
    fn over(&mut self, error: Term, node: Node) -> Term {
        if error == Term::ZERO {
            return error;
        }
        let size = self.lowering.size(node);
        let quotient = self.lowering.circuit.apply(GateKind::Quotient, &[error, size])[0];
        self.lowering.circuit.select(size.times(-1.0), quotient, Term::ZERO)
    }

    /// A term brings its own error to a sum, and a share of the sum's rounding. One that is a sum has brought both already.
    fn of_term(&mut self, term: Node) -> Term {
        let is_a_sum = matches!(self.lowering.graph[term], Operation::Add(..))
            && self.lowering.graph.varies(term) != Varies::Never;
        self.total(term, if is_a_sum { 0.0 } else { 1.0 })
    }

    fn of_operation(&mut self, node: Node) -> RoundingError {
        let (relative, absolute) = match self.lowering.graph[node] {
            Operation::Constant(_)
            | Operation::Pi
            | Operation::Point
            | Operation::Variable(_)
            | Operation::Given(_) => {
                return RoundingError::ROUNDED;
            }
            Operation::Add(a, b) => {
                let terms = [self.of_term(a), self.of_term(b)];
                (0.0, self.lowering.circuit.total(terms))
            }
            Operation::Multiply(a, b) => {
                let [of_a, of_b] = [self.error(a), self.error(b)];
                let terms = [self.scaled(of_a.absolute, b), self.scaled(of_b.absolute, a)];
                (of_a.relative + of_b.relative + 1.0, self.lowering.circuit.total(terms))
            }
            Operation::Power(base, exponent, _) if self.lowering.graph.is_half(exponent) => {
                let of_base = self.error(base);
                (of_base.relative / 2.0 + 3.0, self.over(of_base.absolute, node))
            }
            Operation::Power(base, exponent, _) => {
                let log = self.lowering.log_of_power(base, exponent);
                return self.of_call(Function::Exp, log, node);
            }
            Operation::Call(function, argument) => return self.of_call(function, argument, node),
            Operation::Choose(choice) => {
                let test = self.lowering.value(choice.test)[0];
                let [below, above] = [choice.if_negative, choice.otherwise].map(|value| self.total(value, 0.0));
                (0.0, self.lowering.circuit.select(test, below, above))
            }
            Operation::Inexact(value, bound) => {
                let own = self.error(value);
                let bound = self.lowering.size(bound).times(1.0 / self.lowering.number_kind.rounding());
                (own.relative, self.lowering.circuit.sum(own.absolute, bound))
            }
        };
        RoundingError { relative, absolute }
    }

    /// That of `value`, which is `function` of `w`. The error of w is multiplied by a bound on the derivative.
    fn of_call(&mut self, function: Function, w: Node, value: Node) -> RoundingError {
        /// That of an elementary function itself.
        const OWN: f64 = 4.0;
        let inner = self.error(w);
        let (relative, absolute) = match function {
            Function::Conjugate | Function::Size => return inner,
            Function::Floor => (0.0, Term::ZERO),
            Function::RealPart => (0.0, self.total(w, 0.0)),
            Function::Norm => (2.0 * inner.relative + 2.0, self.scaled(inner.absolute.times(2.0), w)),
            Function::Reciprocal(_) => {
                let once = self.scaled(inner.absolute, value);
                (inner.relative + 3.0, self.scaled(once, value))
            }
            Function::Log(_) => {
                let of_the_sum = self.over(inner.absolute, w);
                (OWN / 2.0, self.lowering.circuit.sum(of_the_sum, Term::constant(inner.relative + 2.0)))
            }
            Function::LogOfOnePlus => {
                let error = self.total(w, 1.0);
                let sum = self.lowering.graph.add(Node::ONE, w);
                (OWN, self.over(error, sum))
            }
            Function::Exp => {
                let error = self.total(w, 1.0);
                (OWN, self.scaled(error, value))
            }
            // The derivative is at most 1 + |value|, or for the tangent the square of that.
            Function::ExpMinusOne | Function::Sin | Function::Cos | Function::Tan => {
                let mut error = self.total(w, 1.0);
                let power = if function == Function::Tan { 2 } else { 1 };
                for _ in 0..power {
                    let grown = self.scaled(error, value);
                    error = self.lowering.circuit.sum(grown, error);
                }
                (OWN, error)
            }
        };
        RoundingError { relative, absolute }
    }
}
