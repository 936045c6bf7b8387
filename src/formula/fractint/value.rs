//! A value of a formula, and its arithmetic.
//!
//! Beside its node it has a *shadow*: what Fractint's own f64 arithmetic makes of it at a few typical pixels, in the first turn of
//! the loop. Three things hang on that which exact numbers cannot tell: the sign of a zero, which picks the side of a logarithm's
//! cut; the way that constants round, which decides `trunc(p1*100)`; and a zero that every pixel starts from.

use std::collections::{HashMap, HashSet};

use crate::formula::graph::{AtZero, Choice, Evaluation, Function, Graph, Node, Operation, Varies};
use crate::number::{Complex, Decimal, Point};

/// One in each quadrant.
pub(super) const TYPICAL_PIXELS: Shadow =
    [Complex::new(0.83, 0.61), Complex::new(-0.41, 1.35), Complex::new(-1.27, -0.29), Complex::new(0.17, -0.73)];

/// Up to this release, a division by zero gives [`QUOTIENT_OF_ZERO`] and the orbit goes on.
const LAST_TO_DIVIDE_BY_ZERO: u32 = 1920;
const QUOTIENT_OF_ZERO: f64 = 1e300;
/// Before this release, any power of zero is 1.
const FIRST_WITH_ZERO_POWERS: u32 = 1900;

pub(super) type Shadow = [Complex; 4];

#[derive(Clone, Copy)]
pub(super) struct Shadowed {
    pub node: Node,
    pub shadow: Shadow,
}

impl Shadowed {
    pub const ZERO: Self = Self { node: Node::ZERO, shadow: [Complex::ZERO; 4] };
    pub const ONE: Self = Self { node: Node::ONE, shadow: [Complex::ONE; 4] };

    pub fn with(self, other: Self, node: Node, shadow: impl Fn(Complex, Complex) -> Complex) -> Self {
        Self { node, shadow: std::array::from_fn(|pixel| shadow(self.shadow[pixel], other.shadow[pixel])) }
    }

    pub fn map(self, node: Node, shadow: impl Fn(Complex) -> Complex) -> Self {
        Self { node, shadow: self.shadow.map(shadow) }
    }

    /// Whether it is on the negative real axis, and Fractint takes it to be on the lower side.
    fn is_under_the_cut(self) -> bool {
        self.shadow
            .iter()
            .find(|value| is_all_but_real(**value) && value.re < 0.0)
            .is_some_and(|value| value.im.is_sign_negative())
    }
}

fn is_all_but_real(value: Complex) -> bool {
    value.im.abs() <= 1e-14 * value.re.abs()
}

/// As Fractint has it: 0 at 0.
fn log(w: Complex) -> Complex {
    if w == Complex::ZERO { Complex::ZERO } else { Complex::new(0.5 * w.norm_sqr().ln(), w.im.atan2(w.re)) }
}

/// A graph, with what the values of a formula need to know of it.
#[derive(Clone)]
pub(super) struct Calculator {
    pub graph: Graph,
    pub release: u32,
    /// A constant zero has been divided by since this was last cleared.
    pub has_divided_by_zero: bool,
    /// The nodes that are 1 or 0.
    pub flags: HashSet<Node>,
    /// The a and the b of each test a − b.
    pub sides: HashMap<Node, [Shadowed; 2]>,
    /// The graph's variables that change only in jumps.
    pub steady_variables: HashSet<Node>,
    /// By node, as far as it has been asked: whether it is steady everywhere, and whether it is so in some branch.
    steadiness: Vec<[bool; 2]>,
}

impl Calculator {
    pub fn new(release: u32) -> Self {
        Self {
            graph: Graph::default(),
            release,
            has_divided_by_zero: false,
            flags: [Node::ZERO, Node::ONE].into(),
            sides: HashMap::new(),
            steady_variables: HashSet::new(),
            steadiness: vec![],
        }
    }

    pub fn is_constant(&self, value: Shadowed) -> bool {
        self.graph.varies(value.node) == Varies::Never
    }

    /// Whether a node changes only in jumps as the pixel moves, as a counter or a flag does; and whether it may, by a choice.
    pub fn steadiness(&mut self, node: Node) -> [bool; 2] {
        for next in self.graph.nodes().take(node.index() + 1).skip(self.steadiness.len()) {
            let of = |part: Node| self.steadiness[part.index()];
            self.steadiness.push(match self.graph[next] {
                Operation::Point => [false; 2],
                Operation::Variable(_) => [self.steady_variables.contains(&next); 2],
                Operation::Call(Function::Floor, _) => [true; 2],
                Operation::Choose(Choice { if_negative, otherwise, .. }) => {
                    [of(if_negative)[0] && of(otherwise)[0], of(if_negative)[1] || of(otherwise)[1]]
                }
                operation => [0, 1].map(|which| operation.arguments().all(|part| of(part)[which])),
            });
        }
        self.steadiness[node.index()]
    }

    pub fn is_steady(&mut self, node: Node) -> bool {
        self.steadiness(node)[0]
    }

    pub fn exact(&mut self, point: Point) -> Shadowed {
        Shadowed { shadow: [point.to_complex(); 4], node: self.graph.constant(point) }
    }

    /// For a finite `number`.
    pub fn number(&mut self, number: impl Into<Complex>) -> Shadowed {
        self.exact(Point::from_complex(number.into()))
    }

    /// For a `node` that never varies.
    pub fn constant(&self, node: Node) -> Shadowed {
        let rounded = Evaluation::constant(&self.graph, node, 0).unwrap_or(f64::NAN.into());
        Shadowed { node, shadow: [rounded; 4] }
    }

    pub fn add(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        a.with(b, self.graph.add(a.node, b.node), |a, b| a + b)
    }

    pub fn subtract(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        a.with(b, self.graph.subtract(a.node, b.node), |a, b| a - b)
    }

    pub fn negate(&mut self, w: Shadowed) -> Shadowed {
        w.map(self.graph.times(-1, w.node), |w| -w)
    }

    pub fn multiply(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        a.with(b, self.graph.multiply(a.node, b.node), |a, b| a * b)
    }

    pub fn times(&mut self, factor: impl Into<Complex>, w: Shadowed) -> Shadowed {
        let factor = self.number(factor);
        self.multiply(factor, w)
    }

    pub fn divide(&mut self, a: Shadowed, b: Shadowed) -> Shadowed {
        if self.is_constant(b) && b.shadow[0].norm_sqr() == 0.0 {
            self.has_divided_by_zero |= self.release > LAST_TO_DIVIDE_BY_ZERO;
            return self.number(Complex::new(QUOTIENT_OF_ZERO, QUOTIENT_OF_ZERO));
        }
        a.with(b, self.graph.divide(a.node, b.node), |a, b| a / b)
    }

    pub fn norm(&mut self, w: Shadowed) -> Shadowed {
        w.map(self.graph.call(Function::Norm, w.node), |w| w.norm_sqr().into())
    }

    pub fn real(&mut self, w: Shadowed) -> Shadowed {
        w.map(self.graph.call(Function::RealPart, w.node), |w| w.re.into())
    }

    pub fn imaginary(&mut self, w: Shadowed) -> Shadowed {
        w.map(self.graph.imaginary_part(w.node), |w| w.im.into())
    }

    /// From two real values.
    pub fn complex(&mut self, re: Shadowed, im: Shadowed) -> Shadowed {
        let turned = self.graph.turned(1, im.node);
        re.with(im, self.graph.add(re.node, turned), |re, im| Complex::new(re.re, im.re))
    }

    /// A constant that is off the real axis by its rounding alone is put on it. Its shadow keeps the side.
    pub fn settled(&mut self, w: Shadowed) -> Shadowed {
        let is_all_but_real = self.is_constant(w) && self.graph.exact(w.node).is_none() && is_all_but_real(w.shadow[0]);
        Shadowed { node: if is_all_but_real { self.graph.call(Function::RealPart, w.node) } else { w.node }, ..w }
    }

    /// Our cut belongs to its upper side. −log(1/w) is the same logarithm, but for the cut itself.
    pub fn log(&mut self, w: Shadowed) -> Shadowed {
        let (argument, sign) = self.above_the_cut(w);
        let value = self.graph.call(Function::Log(AtZero::Zero), argument);
        w.map(self.graph.times(sign, value), log)
    }

    /// w and 1, or 1/w and −1.
    fn above_the_cut(&mut self, w: Shadowed) -> (Node, i64) {
        let node = self.settled(w).node;
        if w.is_under_the_cut() { (self.graph.call(Function::Reciprocal(AtZero::Zero), node), -1) } else { (node, 1) }
    }

    pub fn power(&mut self, base: Shadowed, exponent: Shadowed) -> Shadowed {
        let is_old = self.release < FIRST_WITH_ZERO_POWERS;
        let starts_at_zero = base.shadow == Shadowed::ZERO.shadow;
        let is_whole = self.graph.exact(exponent.node).is_some_and(|exponent| exponent.to_whole().is_some());
        let node = if starts_at_zero && self.is_constant(base) {
            if is_old { Node::ONE } else { Node::ZERO }
        } else if starts_at_zero && (is_old || exponent.node == Node::ZERO) {
            let power = self.graph.power_with(base.node, exponent.node, AtZero::Zero);
            let norm = self.graph.call(Function::Norm, base.node);
            let otherwise = if is_old { Node::ONE } else { Node::ZERO };
            let test = self.graph.times(-1, norm);
            self.graph.choose(Choice { test, if_negative: power, otherwise, jumps: false })
        } else {
            let (argument, sign) = if is_whole { (base.node, 1) } else { self.above_the_cut(base) };
            let signed = self.graph.times(sign, exponent.node);
            self.graph.power_with(argument, signed, AtZero::Zero)
        };
        base.with(exponent, node, |base, exponent| {
            if base == Complex::ZERO && !is_old { Complex::ZERO } else { exp(log(base) * exponent) }
        })
    }

    pub fn sqrt(&mut self, w: Shadowed) -> Shadowed {
        let (argument, sign) = self.above_the_cut(w);
        let exponent = self.graph.real(Decimal::new(5 * sign, -1));
        let root = |w: Complex| Complex::from_polar(w.norm_sqr().sqrt().sqrt(), w.im.atan2(w.re) / 2.0);
        w.map(self.graph.power_with(argument, exponent, AtZero::Zero), root)
    }
}

pub(super) fn exp(w: Complex) -> Complex {
    Complex::from_polar(w.re.exp(), w.im)
}
