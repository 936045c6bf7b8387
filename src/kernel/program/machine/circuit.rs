//! Gates and the wires between them, before they have registers.
//!
//! A value is a wire times a constant factor. So a sign, a constant and a multiple cost nothing until they meet a gate, which takes
//! them into its own factors. A gate is there once, however often it is asked for.

use std::collections::HashMap;

use super::gate::{GateKind, MOST_INPUTS};
use crate::number::Wide;

/// An output of a gate.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Wire {
    pub gate: u32,
    pub output: u8,
}

impl Wire {
    const ONE: Self = Self { gate: 0, output: 0 };
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) struct Term {
    wire: Wire,
    factor: Wide,
}

/// A complex number.
pub(crate) type Pair = [Term; 2];

impl Term {
    pub const ZERO: Self = Self { wire: Wire::ONE, factor: Wide::ZERO };
    pub const ONE: Self = Self { wire: Wire::ONE, factor: Wide::ONE };

    pub fn constant(value: impl Into<Wide>) -> Self {
        Self::ONE.times(value)
    }

    pub fn times(self, factor: impl Into<Wide>) -> Self {
        let factor = self.factor * factor.into();
        if factor == Wide::ZERO { Self::ZERO } else { Self { factor, ..self } }
    }

    pub fn is_constant(self) -> bool {
        self.wire == Wire::ONE
    }

    fn abs(self) -> Self {
        Self { factor: self.factor.abs(), ..self }
    }
}

impl From<Wire> for Term {
    fn from(wire: Wire) -> Self {
        Self { wire, factor: Wide::ONE }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Gate {
    pub kind: GateKind,
    pub inputs: [Wire; MOST_INPUTS],
    pub factors: [Wide; 2],
}

impl Gate {
    pub fn inputs(&self) -> &[Wire] {
        &self.inputs[..self.kind.shape().0]
    }
}

type Identity = (GateKind, [Wire; MOST_INPUTS], [(u64, i64); 2]);

pub(crate) struct Circuit {
    pub(super) gates: Vec<Gate>,
    known: HashMap<Identity, u32>,
    /// Its numbers have more digits than a factor, so only a power of two may be one.
    pub is_double_double: bool,
}

impl Default for Circuit {
    fn default() -> Self {
        let mut circuit = Self { gates: vec![], known: HashMap::new(), is_double_double: false };
        circuit.source(GateKind::One);
        circuit
    }
}

impl Circuit {
    /// Both outputs of the gate, though it may have only the first.
    fn wired(&mut self, kind: GateKind, wires: &[Wire], factors: [Wide; 2]) -> Pair {
        let mut inputs = [Wire::ONE; MOST_INPUTS];
        inputs[..wires.len()].copy_from_slice(wires);
        let identity = (kind, inputs, factors.map(|factor| (factor.mantissa.to_bits(), factor.exponent)));
        let gate = *self.known.entry(identity).or_insert_with(|| {
            self.gates.push(Gate { kind, inputs, factors });
            self.gates.len() as u32 - 1
        });
        [0, 1].map(|output| Wire { gate, output }.into())
    }

    /// A gate that takes its inputs as they are.
    pub fn gate(&mut self, kind: GateKind, inputs: &[Term], factors: [Wide; 2]) -> Pair {
        let wires: Vec<_> = inputs.iter().map(|&input| self.wire(input)).collect();
        self.wired(kind, &wires, factors)
    }

    pub fn apply(&mut self, kind: GateKind, inputs: &[Term]) -> Pair {
        self.gate(kind, inputs, [Wide::ZERO; 2])
    }

    pub fn source(&mut self, kind: GateKind) -> Pair {
        self.apply(kind, &[])
    }

    pub fn column(&mut self, column: usize) -> Term {
        self.source(GateKind::Column(column as u16))[0]
    }

    /// One that carries just the value of `term`.
    pub(super) fn wire(&mut self, term: Term) -> Wire {
        if term.factor == Wide::ONE { term.wire } else { self.copy(term) }
    }

    pub(super) fn copy(&mut self, term: Term) -> Wire {
        self.wired(GateKind::Sum, &[term.wire, Wire::ONE], [term.factor, Wide::ZERO])[0].wire
    }

    /// a + b, on a wire of its own.
    pub fn combined(&mut self, [a, b]: [Term; 2]) -> Term {
        self.wired(GateKind::Sum, &[a.wire, b.wire], [a.factor, b.factor])[0]
    }

    pub fn sum(&mut self, a: Term, b: Term) -> Term {
        if a == Term::ZERO || b == Term::ZERO {
            return if a == Term::ZERO { b } else { a };
        }
        if a.wire == b.wire && (!self.is_double_double || a.factor.abs() == b.factor.abs()) {
            return Term::from(a.wire).times(a.factor + b.factor);
        }
        for (product, other) in [(b, a), (a, b)] {
            // The last input of a bare product is free for a term.
            if let mut gate @ Gate { kind: GateKind::Bilinear | GateKind::Weigh, factors: [_, Wide::ZERO], .. } =
                self.gate_of(product)
            {
                gate.inputs[gate.inputs().len() - 1] = other.wire;
                return self.wired(gate.kind, gate.inputs(), [product.factor, other.factor])[0];
            }
        }
        self.combined([a, b])
    }

    pub fn total(&mut self, terms: impl IntoIterator<Item = Term>) -> Term {
        terms.into_iter().fold(Term::ZERO, |total, term| self.sum(total, term))
    }

    pub fn difference(&mut self, a: Term, b: Term) -> Term {
        self.sum(a, b.times(-1.0))
    }

    pub fn multiply(&mut self, a: Term, b: Term) -> Term {
        if a.is_constant() || b.is_constant() {
            return if a.is_constant() { b.times(a.factor) } else { a.times(b.factor) };
        }
        let bare = [Wide::ONE, Wide::ZERO];
        let product = match [(a, b), (b, a)].map(|(one, other)| (self.gate_of(one), other.wire)) {
            [(Gate { kind: GateKind::Size, inputs: [re, im, ..], factors: [Wide::ONE, Wide::ONE] }, other), _]
            | [_, (Gate { kind: GateKind::Size, inputs: [re, im, ..], factors: [Wide::ONE, Wide::ONE] }, other)] => {
                self.wired(GateKind::Weigh, &[re, im, other, Wire::ONE], bare)
            }
            _ => self.wired(GateKind::Bilinear, &[a.wire, b.wire, Wire::ONE], bare),
        };
        product[0].times(a.factor * b.factor)
    }

    /// |Re| + |Im|.
    pub fn size(&mut self, [re, im]: Pair) -> Term {
        let [re, im] = [re.abs(), im.abs()];
        if re.is_constant() && im.is_constant() {
            return self.sum(re, im);
        }
        if re.factor == im.factor {
            return self.wired(GateKind::Size, &[re.wire, im.wire], [Wide::ONE; 2])[0].times(re.factor);
        }
        self.wired(GateKind::Size, &[re.wire, im.wire], [re.factor, im.factor])[0]
    }

    pub fn norm(&mut self, [re, im]: Pair) -> Term {
        self.wired(GateKind::Norm, &[re.wire, im.wire], [re.factor * re.factor, im.factor * im.factor])[0]
    }

    pub fn select(&mut self, test: Term, if_negative: Term, otherwise: Term) -> Term {
        self.choose(GateKind::Select, test, [if_negative, otherwise])
    }

    /// `kind` is `Select` or `Branch`.
    pub fn choose(&mut self, kind: GateKind, test: Term, [if_negative, otherwise]: [Term; 2]) -> Term {
        if if_negative == otherwise {
            otherwise
        } else if test.is_constant() {
            if test.factor.mantissa < 0.0 { if_negative } else { otherwise }
        } else if if_negative == otherwise.times(-1.0) && test == otherwise {
            // It is |test|.
            self.size([test, Term::ZERO])
        } else {
            self.apply(kind, &[test, if_negative, otherwise])[0]
        }
    }

    /// The fate so far, or `kind`'s where a < b.
    pub fn compare(&mut self, kind: GateKind, [a, b]: [Term; 2], fate: Term) -> Term {
        let fate = self.wire(fate);
        self.wired(kind, &[a.wire, b.wire, fate], [a.factor, b.factor])[0]
    }

    /// `pair`, moved away from both axes by about `length`.
    pub fn nudged(&mut self, pair: Pair, length: Term) -> Pair {
        if length == Term::ZERO {
            return pair;
        }
        let ([re, im], factor) = self.with_one_factor(pair);
        self.wired(GateKind::Nudge, &[re, im, length.wire], [factor, length.factor])
    }

    /// `pair` with one factor for both parts, so that it can be the term of a product. That may take a gate.
    pub fn evened(&mut self, pair: Pair) -> Pair {
        if self.suits_a_product(pair) {
            return pair;
        }
        let (wires, factor) = self.with_one_factor(pair);
        wires.map(|wire| Term { wire, factor })
    }

    fn gate_of(&self, term: Term) -> Gate {
        self.gates[term.wire.gate as usize]
    }

    fn with_one_factor(&mut self, [re, im]: Pair) -> ([Wire; 2], Wide) {
        let factor = if re == Term::ZERO || re.is_constant() && !im.is_constant() { im.factor } else { re.factor };
        let factor = if factor == Wide::ZERO { Wide::ONE } else { factor };
        let mut wire = |part: Term| self.wire(Term { factor: part.factor / factor, ..part });
        ([wire(re), wire(im)], factor)
    }

    pub fn complex_sum(&mut self, a: Pair, b: Pair) -> Pair {
        for ([re, im], other) in [(b, a), (a, b)] {
            let gate = self.gate_of(re);
            let is_whole = re.wire.output == 0 && im == Term { wire: Wire { output: 1, ..re.wire }, ..re };
            if gate.kind == GateKind::Product && is_whole && other != [Term::ZERO; 2] && self.suits_a_product(other) {
                let (addend, factor) = self.with_one_factor(other);
                return self.wired(GateKind::ProductSum, &[gate.inputs(), &addend].concat(), [re.factor, factor]);
            }
        }
        let is_plain = |[re, im]: Pair| re.factor == im.factor && !re.is_constant() && !im.is_constant();
        if is_plain(a) && is_plain(b) && a[0].wire != b[0].wire {
            return self.wired(
                GateKind::Sums,
                &[a[0].wire, a[1].wire, b[0].wire, b[1].wire],
                [a[0].factor, b[0].factor],
            );
        }
        [self.sum(a[0], b[0]), self.sum(a[1], b[1])]
    }

    /// Whether it can be given one factor with no work in the loop.
    fn suits_a_product(&self, [re, im]: Pair) -> bool {
        re.factor == im.factor || re.is_constant() || im.is_constant()
    }

    pub fn complex_product(&mut self, a: Pair, b: Pair) -> Pair {
        let is_simple = |[re, im]: Pair| re == Term::ZERO || im == Term::ZERO || re.is_constant() && im.is_constant();
        if is_simple(a) || is_simple(b) {
            let [xx, yy, xy, yx] = [(0, 0), (1, 1), (0, 1), (1, 0)].map(|(one, other)| self.multiply(a[one], b[other]));
            return [self.difference(xx, yy), self.sum(xy, yx)];
        }
        let (a, factor_of_a) = self.with_one_factor(a);
        let (b, factor_of_b) = self.with_one_factor(b);
        self.wired(GateKind::Product, [a, b].as_flattened(), [Wide::ZERO; 2])
            .map(|part| part.times(factor_of_a * factor_of_b))
    }

    /// 1/`pair`. Its factor is taken out first.
    pub fn reciprocal(&mut self, pair: Pair, at_zero: Wide) -> Pair {
        let (wires, factor) = self.with_one_factor(pair);
        let [re, im] =
            self.wired(GateKind::Reciprocal, &wires, [at_zero, Wide::ZERO]).map(|part| part.times(Wide::ONE / factor));
        [re, if pair[1] == Term::ZERO { Term::ZERO } else { im }]
    }
}
