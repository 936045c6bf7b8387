//! Adding operations to the list, in their simplest form.
//!
//! Decimals are folded exactly. A decimal factor stands first and outermost in a product, so that like terms can be seen.
//! Other constants, such as √2, stay operations, and are worked out once to the precision that a view needs.
//!
//! The nodes of 0 and 1 come before all others. So where one of two nodes is 0 or 1, `a.max(b)` is the other.

use super::{AtZero, Choice, Function, Graph, Node, Operation};
use crate::number::{Decimal, Point};

/// A whole power up to this is a product. Beyond it, exp and log are quicker.
const MOST_FACTORS: i64 = 1 << 16;

impl Graph {
    /// Its value, if it is a decimal that is short enough to fold.
    fn short(&self, node: Node) -> Option<&Point> {
        self.exact(node).filter(|value| value.is_short())
    }

    /// `node` as a decimal times the rest, either of which may be 1.
    fn factored(&self, node: Node) -> (Node, Node) {
        match self[node] {
            Operation::Multiply(factor, rest) if self.short(factor).is_some() => (factor, rest),
            _ if self.short(node).is_some() => (node, Node::ONE),
            _ => (Node::ONE, node),
        }
    }

    pub fn add(&mut self, a: Node, b: Node) -> Node {
        if a == Node::ZERO || b == Node::ZERO {
            return a.max(b);
        }
        let (factor_of_a, rest) = self.factored(a);
        let (factor_of_b, other_rest) = self.factored(b);
        if let (true, Some(one), Some(other)) = (rest == other_rest, self.short(factor_of_a), self.short(factor_of_b)) {
            let factor = self.constant(one + other);
            return self.multiply(factor, rest);
        }
        self.node(Operation::Add(a.min(b), a.max(b)))
    }

    pub fn sum(&mut self, terms: impl IntoIterator<Item = Node>) -> Node {
        terms.into_iter().fold(Node::ZERO, |sum, term| self.add(sum, term))
    }

    pub fn subtract(&mut self, a: Node, b: Node) -> Node {
        let negative = self.times(-1, b);
        self.add(a, negative)
    }

    pub fn multiply(&mut self, a: Node, b: Node) -> Node {
        if a.min(b) <= Node::ONE {
            return if a.min(b) == Node::ZERO { Node::ZERO } else { a.max(b) };
        }
        let (factor_of_a, rest) = self.factored(a);
        let (factor_of_b, other_rest) = self.factored(b);
        let factor = match (self.short(factor_of_a), self.short(factor_of_b)) {
            (Some(one), Some(other)) if factor_of_a.min(factor_of_b) != Node::ONE => self.constant(one * other),
            _ => factor_of_a.max(factor_of_b),
        };
        let rest = self.plain_product(rest.min(other_rest), rest.max(other_rest));
        self.plain_product(factor, rest)
    }

    fn plain_product(&mut self, a: Node, b: Node) -> Node {
        if a.min(b) == Node::ONE { a.max(b) } else { self.node(Operation::Multiply(a, b)) }
    }

    pub fn times(&mut self, whole: i64, node: Node) -> Node {
        let factor = self.whole(whole);
        self.multiply(factor, node)
    }

    /// `whole`·i·`node`.
    pub fn turned(&mut self, whole: i64, node: Node) -> Node {
        let factor = self.imaginary(whole);
        self.multiply(factor, node)
    }

    pub fn halved(&mut self, node: Node) -> Node {
        let half = self.half();
        self.multiply(half, node)
    }

    pub fn divide(&mut self, a: Node, b: Node) -> Node {
        // 6/3 is a decimal, though 1/3 is not.
        if let Some(quotient) = self.short(a).zip(self.short(b)).and_then(|(a, b)| a.exact_quotient(b)) {
            return self.constant(quotient);
        }
        let reciprocal = self.call(Function::Reciprocal(AtZero::Pole), b);
        self.multiply(a, reciprocal)
    }

    pub fn call(&mut self, function: Function, argument: Node) -> Node {
        let real = |re: Decimal| Some(Point { re, im: Decimal::default() });
        let folded = self.short(argument).and_then(|value| match function {
            Function::Conjugate => Some(value.conj()),
            Function::RealPart => real(value.re.clone()),
            Function::Norm => Some(value * &value.conj()),
            Function::Reciprocal(_) => Point::real(1).exact_quotient(value),
            _ => None,
        });
        if let Some(value) = folded {
            return self.constant(value);
        }
        match (function, self[argument]) {
            (Function::Conjugate, Operation::Call(Function::Conjugate, inner)) => inner,
            (
                Function::Conjugate | Function::RealPart,
                Operation::Call(Function::RealPart | Function::Norm | Function::Floor, _),
            ) => argument,
            (Function::Sin | Function::Tan | Function::ExpMinusOne | Function::LogOfOnePlus | Function::Size, _)
                if argument == Node::ZERO =>
            {
                argument
            }
            _ => self.node(Operation::Call(function, argument)),
        }
    }

    pub fn choose(&mut self, choice: Choice) -> Node {
        match self.exact(choice.test) {
            _ if choice.if_negative == choice.otherwise => choice.otherwise,
            Some(test) if (-&test.re).is_positive() => choice.if_negative,
            Some(_) => choice.otherwise,
            None => self.node(Operation::Choose(choice)),
        }
    }

    pub fn power(&mut self, base: Node, exponent: Node) -> Node {
        self.power_with(base, exponent, AtZero::Pole)
    }

    /// A whole power becomes products, and one that ends in .5 becomes products and a square root.
    pub fn power_with(&mut self, base: Node, exponent: Node, at_zero: AtZero) -> Node {
        let halves = self.short(exponent).and_then(|exponent| (exponent + exponent).to_whole());
        let Some(halves) = halves.filter(|halves| halves.abs() <= 2 * MOST_FACTORS) else {
            return self.node(Operation::Power(base, exponent, at_zero));
        };
        let mut product = self.whole_power(base, halves.unsigned_abs() / 2);
        if halves % 2 != 0 {
            let half = self.half();
            let root = self.node(Operation::Power(base, half, AtZero::Pole));
            product = self.multiply(product, root);
        }
        if halves < 0 { self.call(Function::Reciprocal(at_zero), product) } else { product }
    }

    fn whole_power(&mut self, base: Node, exponent: u64) -> Node {
        if exponent == 0 {
            return Node::ONE;
        }
        let root = self.whole_power(base, exponent / 2);
        let square = self.multiply(root, root);
        if exponent % 2 == 1 { self.multiply(square, base) } else { square }
    }
}
