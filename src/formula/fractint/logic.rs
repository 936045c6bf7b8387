//! Comparisons, floors and choices. A *flag* is a value that is 1 or 0.
//!
//! Where both sides of a comparison are steady, they are often meant to be equal, as 3·(1/3) and 1 are. Big numbers would round that
//! otherwise than f64, so a difference under [`TIE`] counts as none. What moves with the pixel is compared exactly.

use super::value::{Calculator, Shadowed};
use crate::formula::graph::{Choice, Function, Node, Operation};
use crate::number::Complex;

/// It shrinks with a constant side that is under 1.
const TIE: f64 = 1e-11;

fn flag(is_so: bool) -> Complex {
    f64::from(u8::from(is_so)).into()
}

impl Calculator {
    /// `value`, or the flag of its shadow if all that it was `made_of` is constant.
    fn decided(&mut self, made_of: [Shadowed; 2], value: Shadowed) -> Shadowed {
        self.flags.insert(value.node);
        match made_of.map(|part| self.is_constant(part)) {
            [true, true] if value.shadow[0] == Complex::ZERO => Shadowed::ZERO,
            [true, true] => Shadowed::ONE,
            _ => value,
        }
    }

    /// What is negative where Re a < Re b.
    fn test(&mut self, a: Shadowed, b: Shadowed) -> Node {
        let mut test = self.graph.subtract(a.node, b.node);
        if self.is_steady(test) {
            let sizes = [a, b].map(|side| if self.is_constant(side) { side.shadow[0].re.abs() } else { 1.0 });
            let tie = self.number(TIE * sizes.into_iter().filter(|&size| size > 0.0).fold(1.0, f64::min));
            test = self.graph.add(test, tie.node);
        }
        self.sides.insert(test, [a, b]);
        test
    }

    /// Re a < Re b.
    pub fn below(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        self.order(a, b, false)
    }

    /// Re a ≥ Re b.
    pub fn at_least(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        self.order(a, b, true)
    }

    /// Re a = Re b.
    pub fn equal(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        self.equality(a, b, false)
    }

    /// Re a ≠ Re b.
    pub fn unequal(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        self.equality(a, b, true)
    }

    /// Re a < Re b, or if it `is_denied`, the opposite.
    fn order(&mut self, a: Shadowed, b: Shadowed, is_denied: bool) -> Shadowed {
        let [if_negative, otherwise] = if is_denied { [Node::ZERO, Node::ONE] } else { [Node::ONE, Node::ZERO] };
        let test = self.test(a, b);
        let node = self.graph.choose(Choice { test, if_negative, otherwise, jumps: true });
        self.decided([a, b], a.with(b, node, |a, b| flag(if is_denied { a.re >= b.re } else { a.re < b.re })))
    }

    /// Re a = Re b, or if it `is_denied`, the opposite. Both sides of zero give the same, so neither test jumps.
    fn equality(&mut self, a: Shadowed, b: Shadowed, is_denied: bool) -> Shadowed {
        let [same, other] = if is_denied { [Node::ZERO, Node::ONE] } else { [Node::ONE, Node::ZERO] };
        if self.flags.contains(&a.node) && b.node <= Node::ONE {
            let [if_set, if_clear] = if b.node == Node::ONE { [same, other] } else { [other, same] };
            let node = self.chosen_flag(a.node, if_set, if_clear);
            return a.with(b, node, |a, b| flag((a.re == b.re) != is_denied));
        }
        let node = [(a, b), (b, a)].into_iter().fold(same, |otherwise, (a, b)| {
            let test = self.test(a, b);
            let node = self.graph.choose(Choice { test, if_negative: other, otherwise, jumps: false });
            self.flags.insert(node);
            node
        });
        self.decided([a, b], a.with(b, node, |a, b| flag((a.re == b.re) != is_denied)))
    }

    /// Whether its real part is not zero.
    pub fn truth(&mut self, w: Shadowed) -> Shadowed {
        self.unequal(w, Shadowed::ZERO)
    }

    pub fn and(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        let [a, b] = [self.truth(a), self.truth(b)];
        a.with(b, self.chosen_flag(a.node, b.node, Node::ZERO), |a, b| a * b)
    }

    pub fn or(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        let [a, b] = [self.truth(a), self.truth(b)];
        a.with(b, self.chosen_flag(a.node, Node::ONE, b.node), |a, b| flag(a.re + b.re > 0.0))
    }

    /// One of two flags, by a third. A chain of tests stays one, so that each can be seen in the loop's condition.
    pub fn chosen_flag(&mut self, by: Node, if_set: Node, if_clear: Node) -> Node {
        /// Beyond this, each `&&` would copy too much of the chain.
        const LONGEST_CHAIN: usize = 8;
        let mut links = vec![];
        let mut end = by;
        while let Operation::Choose(link) = self.graph[end]
            && link.if_negative.min(link.otherwise) <= Node::ONE
            && links.len() < LONGEST_CHAIN
        {
            links.push(link);
            end = link.if_negative.max(link.otherwise);
        }
        let mut node = self.chosen(end, if_set, if_clear);
        self.flags.insert(node);
        for link in links.into_iter().rev() {
            let is_first_the_rest = link.if_negative > link.otherwise;
            let leaf = self.chosen(link.if_negative.min(link.otherwise), if_set, if_clear);
            let [if_negative, otherwise] = if is_first_the_rest { [node, leaf] } else { [leaf, node] };
            node = self.graph.choose(Choice { if_negative, otherwise, ..link });
            self.flags.insert(node);
        }
        node
    }

    /// One of two nodes, by a flag.
    fn chosen(&mut self, by: Node, if_set: Node, if_clear: Node) -> Node {
        let choice = match self.graph[by] {
            Operation::Choose(choice @ Choice { if_negative: Node::ONE, otherwise: Node::ZERO, .. }) => {
                Choice { if_negative: if_set, otherwise: if_clear, ..choice }
            }
            Operation::Choose(choice @ Choice { if_negative: Node::ZERO, otherwise: Node::ONE, .. }) => {
                Choice { if_negative: if_clear, otherwise: if_set, ..choice }
            }
            _ => {
                let half = self.graph.half();
                Choice { test: self.graph.subtract(half, by), if_negative: if_set, otherwise: if_clear, jumps: false }
            }
        };
        self.graph.choose(choice)
    }

    /// One of two values, by a flag.
    pub fn choose(&mut self, by: Shadowed, if_set: Shadowed, if_clear: Shadowed) -> Shadowed {
        let are_flags = self.flags.contains(&if_set.node) && self.flags.contains(&if_clear.node);
        let node = if are_flags {
            self.chosen_flag(by.node, if_set.node, if_clear.node)
        } else {
            self.chosen(by.node, if_set.node, if_clear.node)
        };
        let shadow = |pixel: usize| if by.shadow[pixel] == Complex::ZERO { if_clear } else { if_set }.shadow[pixel];
        Shadowed { node, shadow: std::array::from_fn(shadow) }
    }

    /// That of the real part.
    pub fn floor(&mut self, w: Shadowed) -> Shadowed {
        let shadow = w.shadow.map(|w| Complex::from(w.re.floor()));
        if self.is_constant(w) && shadow[0].is_finite() {
            return Shadowed { shadow, ..self.number(shadow[0]) };
        }
        let tie = if self.is_steady(w.node) { self.number(TIE).node } else { Node::ZERO };
        let raised = self.graph.add(w.node, tie);
        Shadowed { node: self.graph.call(Function::Floor, raised), shadow }
    }
}
