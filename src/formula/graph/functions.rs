//! The functions that are made of simpler operations. Each has its principal value.

use super::{AtZero, Choice, Function, Graph, Node, Operation};

impl Graph {
    pub fn sqrt(&mut self, w: Node) -> Node {
        let half = self.half();
        self.power(w, half)
    }

    pub fn log(&mut self, w: Node) -> Node {
        self.call(Function::Log(AtZero::Pole), w)
    }

    pub fn imaginary_part(&mut self, w: Node) -> Node {
        let turned = self.turned(-1, w);
        self.call(Function::RealPart, turned)
    }

    pub fn modulus(&mut self, w: Node) -> Node {
        let norm = self.call(Function::Norm, w);
        self.sqrt(norm)
    }

    /// The whole number that is nearest to Re w. A half goes up.
    pub fn nearest_whole(&mut self, w: Node) -> Node {
        let half = self.half();
        let raised = self.add(w, half);
        self.call(Function::Floor, raised)
    }

    /// How far Re w is above that. The floor of w jumps where this changes its sign.
    pub fn above_whole(&mut self, w: Node) -> Node {
        let parts = [self.call(Function::RealPart, w), self.nearest_whole(w)];
        self.subtract(parts[0], parts[1])
    }

    /// `w`, with the absolute value taken of those of its two parts that `are_folded`.
    pub fn folded(&mut self, w: Node, are_folded: [bool; 2]) -> Node {
        let mut parts = [self.call(Function::RealPart, w), self.imaginary_part(w)];
        for (part, _) in parts.iter_mut().zip(are_folded).filter(|&(_, is_folded)| is_folded) {
            let negative = self.times(-1, *part);
            *part = self.choose(Choice { test: *part, if_negative: negative, otherwise: *part, jumps: false });
        }
        let imaginary = self.turned(1, parts[1]);
        self.add(parts[0], imaginary)
    }

    /// sinh w = −i·sin iw, cosh w = cos iw, and tanh w = −i·tan iw.
    pub fn hyperbolic(&mut self, circular: Function, w: Node) -> Node {
        let turned = self.turned(1, w);
        let value = self.call(circular, turned);
        if circular == Function::Cos { value } else { self.turned(-1, value) }
    }

    /// −i·log(iw + √(1 − w²)).
    pub fn asin(&mut self, w: Node) -> Node {
        let square = self.multiply(w, w);
        let rest = self.subtract(Node::ONE, square);
        let cosine = self.sqrt(rest);
        let turned = self.turned(1, w);
        let on_the_circle = self.add(turned, cosine);
        let log = self.log(on_the_circle);
        self.turned(-1, log)
    }

    /// π/2 − asin w.
    pub fn acos(&mut self, w: Node) -> Node {
        let pi = self.node(Operation::Pi);
        let right_angle = self.halved(pi);
        let asin = self.asin(w);
        self.subtract(right_angle, asin)
    }

    /// (i/2)·(log(1 − iw) − log(1 + iw)).
    pub fn atan(&mut self, w: Node) -> Node {
        let [below, above] = [-1, 1].map(|sign| {
            let turned = self.turned(sign, w);
            let sum = self.add(Node::ONE, turned);
            self.log(sum)
        });
        let difference = self.subtract(below, above);
        let turned = self.turned(1, difference);
        self.halved(turned)
    }
}
