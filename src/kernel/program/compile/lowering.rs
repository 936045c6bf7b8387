//! From the complex operations of a graph to gates.

use std::collections::HashMap;

use super::layout::RowLayout;
use crate::formula::graph::{AtZero, Evaluation, Function, Graph, Node, Operation, Varies};
use crate::kernel::program::machine::OFFSET;
use crate::kernel::program::machine::circuit::{Circuit, Pair, Term};
use crate::kernel::program::machine::gate::{GateKind, NumberKind};
use crate::number::{BigComplex, Decimal, Point, Wide};

pub(crate) struct Lowering {
    pub graph: Graph,
    pub circuit: Circuit,
    layout: RowLayout,
    /// The graph's point is this, plus the sample's offset times the spacing.
    origin: Node,
    spacing: Wide,
    pub number_kind: NumberKind,
    values: HashMap<Node, Pair>,
}

/// Those of a constant: enough for its terms to cancel by 40 digits more than any kind of number has.
const BITS: usize = 256;

/// The parts of a `node` that never varies. They are NaN if it has no value.
pub(crate) fn constant(graph: &Graph, node: Node) -> [Wide; 2] {
    let rounded = |part: &Decimal| if part.to_f64().is_normal() { part.to_f64().into() } else { part.to_wide() };
    if let Some(point) = graph.exact(node) {
        return [rounded(&point.re), rounded(&point.im)];
    }
    let value = Evaluation::<BigComplex>::constant(graph, node, BITS);
    value.map_or([f64::NAN.into(); 2], |value| [value.re.to_wide(), value.im.to_wide()])
}

impl Lowering {
    pub fn new(mut graph: Graph, layout: RowLayout, origin: Point, spacing: Wide, number_kind: NumberKind) -> Self {
        let mut circuit = Circuit::default();
        circuit.is_double_double = number_kind == NumberKind::DoubleDouble;
        Self { origin: graph.constant(origin), graph, circuit, layout, spacing, number_kind, values: HashMap::new() }
    }

    pub fn value(&mut self, node: Node) -> Pair {
        // A constant is worked out as a whole, when it is asked for.
        let is_done =
            |part| self.values.contains_key(&part) || part != node && self.graph.varies(part) == Varies::Never;
        for part in self.graph.left_to_do(node, is_done) {
            if !self.values.contains_key(&part) {
                let value = self.lowered(part);
                self.values.insert(part, value);
            }
        }
        self.values[&node]
    }

    /// |Re| + |Im|.
    pub fn size(&mut self, node: Node) -> Term {
        let value = self.value(node);
        self.circuit.size(value)
    }

    pub fn pair_at(&mut self, column: usize) -> Pair {
        [self.circuit.column(column), self.circuit.column(column + 1)]
    }

    /// exponent·log base, with 0 for the logarithm of 0.
    pub fn log_of_power(&mut self, base: Node, exponent: Node) -> Node {
        let log = self.graph.call(Function::Log(AtZero::Zero), base);
        self.graph.multiply(exponent, log)
    }

    fn lowered(&mut self, node: Node) -> Pair {
        match self.graph[node] {
            _ if self.graph.varies(node) == Varies::Never && self.number_kind == NumberKind::DoubleDouble => {
                self.double_double_constant(node)
            }
            _ if self.graph.varies(node) == Varies::Never => constant(&self.graph, node).map(Term::constant),
            Operation::Constant(_) | Operation::Pi => unreachable!("they never vary"),
            Operation::Point => {
                let offset = self.pair_at(OFFSET).map(|part| part.times(self.spacing));
                let origin = self.value(self.origin);
                match self.number_kind {
                    NumberKind::DoubleDouble => [0, 1].map(|part| self.circuit.combined([offset[part], origin[part]])),
                    NumberKind::Double | NumberKind::Unlimited => self.circuit.complex_sum(offset, origin),
                }
            }
            Operation::Variable(number) => self.pair_at(self.layout.column_of(number as usize)),
            Operation::Given(slot) => self.circuit.source(GateKind::Given(slot)),
            Operation::Add(a, b) => {
                // The gates of a term that is the same at every step run once for a block.
                let is_in_the_loop = self.graph.varies(node) == Varies::ByStep;
                let [a, b] = [a, b].map(|term| {
                    let value = self.value(term);
                    let is_spare = is_in_the_loop && self.graph.varies(term) == Varies::BySample;
                    if is_spare { self.circuit.evened(value) } else { value }
                });
                self.circuit.complex_sum(a, b)
            }
            Operation::Multiply(a, b) => {
                let [a, b] = [self.value(a), self.value(b)];
                self.circuit.complex_product(a, b)
            }
            Operation::Power(base, exponent, at_zero) => self.power(base, exponent, at_zero),
            Operation::Call(function, argument) => {
                let argument = self.value(argument);
                self.call(function, argument)
            }
            Operation::Choose(choice) => {
                let [test, below, above] =
                    [choice.test, choice.if_negative, choice.otherwise].map(|part| self.value(part));
                let kind = if choice.jumps { GateKind::Branch } else { GateKind::Select };
                [0, 1].map(|part| self.circuit.choose(kind, test[0], [below[part], above[part]]))
            }
            Operation::Inexact(value, _) => self.value(value),
        }
    }

    /// Each part is the sum of two f64s, unless it can be a factor.
    fn double_double_constant(&mut self, node: Node) -> Pair {
        let Some(value) = Evaluation::<BigComplex>::constant(&self.graph, node, BITS) else {
            return [Term::constant(f64::NAN); 2];
        };
        [value.re, value.im].map(|part| {
            let high = part.to_wide();
            let low = (&part - &BigComplex::from_wide(high.into(), BITS).re).to_wide();
            let is_a_factor = low == Wide::ZERO && high.mantissa.abs() == 1.0 || high == Wide::ZERO;
            if is_a_factor { Term::constant(high) } else { self.circuit.combined([high, low].map(Term::constant)) }
        })
    }

    /// For double-doubles, `rough` + `residual`·`slope`: a step of Newton's method, which doubles the digits of f64.
    fn refined(&mut self, rough: Pair, residual_and_slope: impl FnOnce(&mut Self) -> [Pair; 2]) -> Pair {
        if self.number_kind != NumberKind::DoubleDouble {
            return rough;
        }
        let [residual, slope] = residual_and_slope(self);
        let correction = self.circuit.complex_product(residual, slope);
        self.circuit.complex_sum(rough, correction)
    }

    /// `term` − a·b.
    fn less_product(&mut self, term: Pair, a: Pair, b: Pair) -> Pair {
        let product = self.circuit.complex_product(a, b);
        self.circuit.complex_sum(term, product.map(|part| part.times(-1.0)))
    }

    fn root(&mut self, w: Pair) -> Pair {
        let rough = self.circuit.apply(GateKind::Root, &w);
        self.refined(rough, |this| {
            [this.less_product(w, rough, rough), this.circuit.reciprocal(rough.map(|part| part.times(2.0)), Wide::ONE)]
        })
    }

    fn reciprocal(&mut self, w: Pair, is_total: Wide) -> Pair {
        let rough = self.circuit.reciprocal(w, is_total);
        self.refined(rough, |this| [this.less_product([Term::ONE, Term::ZERO], w, rough), rough])
    }

    fn log(&mut self, w: Pair, is_total: Wide) -> Pair {
        let rough = self.circuit.gate(GateKind::Log, &w, [is_total, Wide::ZERO]);
        self.refined(rough, |this| {
            let inverse = this.call(Function::Exp, rough.map(|part| part.times(-1.0)));
            let size = this.circuit.size(w);
            let sign = this.circuit.select(size.times(-1.0), Term::constant(-1.0), Term::ZERO);
            [this.less_product([Term::ONE, Term::ZERO], w, inverse), [sign, Term::ZERO]]
        })
    }

    fn power(&mut self, base: Node, exponent: Node, at_zero: AtZero) -> Pair {
        if self.graph.is_half(exponent) {
            let base = self.value(base);
            return self.root(base);
        }
        let log = self.log_of_power(base, exponent);
        let log = self.value(log);
        let power = self.call(Function::Exp, log);
        let real_exponent = self.value(exponent)[0];
        let at_a_pole = if at_zero == AtZero::Zero { Term::ZERO } else { Term::constant(f64::NAN) };
        let at_zero = self.circuit.select(real_exponent.times(-1.0), Term::ZERO, at_a_pole);
        let test = self.size(base).times(-1.0);
        power.map(|part| self.circuit.select(test, part, at_zero))
    }

    fn call(&mut self, function: Function, w @ [x, y]: Pair) -> Pair {
        let is_total = |at_zero: AtZero| if at_zero == AtZero::Zero { Wide::ONE } else { Wide::ZERO };
        match function {
            Function::Reciprocal(at_zero) => self.reciprocal(w, is_total(at_zero)),
            Function::Log(at_zero) => self.log(w, is_total(at_zero)),
            Function::LogOfOnePlus => self.circuit.apply(GateKind::LogOfOnePlus, &w),
            Function::Exp => {
                let size = self.circuit.apply(GateKind::Exp, &[x])[0];
                let [sine, cosine] = self.odd_and_even(GateKind::SinCos, y);
                [self.circuit.multiply(size, cosine), self.circuit.multiply(size, sine)]
            }
            Function::ExpMinusOne => self.exp_minus_one(w),
            Function::Sin | Function::Cos => {
                let [sine, cosine] = self.odd_and_even(GateKind::SinCos, x);
                let [sinh, cosh] = self.odd_and_even(GateKind::SinhCosh, y);
                let [re, im] = if function == Function::Sin { [sine, cosine] } else { [cosine, sine.times(-1.0)] };
                [self.circuit.multiply(re, cosh), self.circuit.multiply(im, sinh)]
            }
            Function::Tan => self.tan(w),
            Function::Conjugate => [x, y.times(-1.0)],
            Function::RealPart => [x, Term::ZERO],
            Function::Norm => [self.circuit.norm(w), Term::ZERO],
            Function::Floor => [self.circuit.apply(GateKind::Floor, &[x])[0], Term::ZERO],
            Function::Size => [self.circuit.size(w), Term::ZERO],
        }
    }

    /// The sine and the cosine, or their hyperbolic kin.
    fn odd_and_even(&mut self, kind: GateKind, x: Term) -> Pair {
        if x == Term::ZERO { [Term::ZERO, Term::ONE] } else { self.circuit.apply(kind, &[x]) }
    }

    /// With E = e^x − 1 and h = y/2, it is E − 2·e^x·sin² h + 2i·e^x·sin h·cos h.
    fn exp_minus_one(&mut self, [x, y]: Pair) -> Pair {
        let excess = self.circuit.apply(GateKind::ExpMinusOne, &[x])[0];
        let [sine, cosine] = self.odd_and_even(GateKind::SinCos, y.times(0.5));
        let size = self.circuit.sum(excess, Term::ONE);
        let chord = self.circuit.multiply(size, sine).times(2.0);
        let drop = self.circuit.multiply(chord, sine);
        [self.circuit.difference(excess, drop), self.circuit.multiply(chord, cosine)]
    }

    /// `value`, kept within ±`bound`: −min(−min(value, bound), bound).
    fn clamped(&mut self, value: Term, bound: f64) -> Term {
        if value == Term::ZERO {
            return value;
        }
        let bound = Term::constant(bound);
        let not_above = self.circuit.apply(GateKind::Least, &[value, bound])[0];
        self.circuit.apply(GateKind::Least, &[not_above.times(-1.0), bound])[0].times(-1.0)
    }

    /// (sin x·cos x + i·sinh y·cosh y)/(cos² x + sinh² y).
    fn tan(&mut self, [x, y]: Pair) -> Pair {
        /// Further from the axis, it is ±i to 34 digits.
        const FURTHEST: f64 = 40.0;
        let y = self.clamped(y, FURTHEST);
        let [sine, cosine] = self.odd_and_even(GateKind::SinCos, x);
        let [sinh, cosh] = self.odd_and_even(GateKind::SinhCosh, y);
        let divisor = self.circuit.norm([cosine, sinh]);
        let inverse = self.circuit.apply(GateKind::Quotient, &[Term::ONE, divisor])[0];
        [[sine, cosine], [sinh, cosh]].map(|[odd, even]| {
            let product = self.circuit.multiply(odd, even);
            self.circuit.multiply(product, inverse)
        })
    }
}
