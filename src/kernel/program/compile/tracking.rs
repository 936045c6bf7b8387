//! A step of the state, with what keeps the promise: the derivative by the sample's position, and an estimate of the error.
//!
//! Both are carried through the step's exact derivative, and the error gets the step's own rounding added. An error does no harm
//! while it is too small to change a test or a choice, or is far less than what a move of one pixel does. Then the count is the true
//! one of a point close to the pixel's centre. Any other sample is *doubted*, and is done again with more care.

use super::Compiler;
use super::layout::{Quantity, ReadingColumn, RowLayout};
use super::lowering::Lowering;
use super::rounding::Rounding;
use crate::formula::graph::{Derivative, Node, Operation, Varies};
use crate::formula::program::{Ending, NumberRules};
use crate::kernel::program::machine::circuit::{Circuit, Pair, Term};
use crate::kernel::program::machine::code::{CircuitOutputs, MachineCode};
use crate::kernel::program::machine::gate::{Fate, GateKind};
use crate::kernel::program::machine::{COUNT, OFFSET, TAG};
use crate::number::{Decimal, Point, Wide};

/// A test, as gates.
pub(crate) struct Measure {
    pub ending: Ending,
    /// What the graph computes of the subject: itself, or its difference from the reference.
    pub subject: Node,
    /// The subject itself.
    pub whole: Pair,
    /// |subject|² − radius², where it is better known than `whole` gives it.
    pub margin: Option<Term>,
    pub radius_squared: Wide,
}

pub(crate) struct Tracker {
    pub layout: RowLayout,
    pub lowering: Lowering,
    /// As the program has them.
    pub moving: usize,
    pub number_rules: NumberRules,
    pub has_a_halt: bool,
    pub proximity: f64,
    rounding: Rounding,
    /// By each variable, and then by the point.
    derivatives: Vec<Derivative>,
    /// What a move of one pixel along each axis adds to the point.
    moves: [Node; 2],
    /// The error that a step has at the least.
    floor: Term,
    results: CircuitOutputs,
}

impl Tracker {
    pub fn new(mut lowering: Lowering, &Compiler { ref program, layout, spacing, proximity, .. }: &Compiler) -> Self {
        let graph = &mut lowering.graph;
        let mut derivatives: Vec<_> =
            (0..layout.variables).map(|number| Derivative::by(graph.variable(number))).collect();
        derivatives.push(Derivative::by(graph.node(Operation::Point)));
        let length = Decimal::from_wide(spacing);
        let moves = [graph.real(length.clone()), graph.constant(Point { re: Decimal::default(), im: length })];
        Self {
            layout,
            lowering,
            moving: program.moving,
            number_rules: program.number_rules,
            has_a_halt: program.steps.iter().any(|step| step.halt.is_some()),
            proximity,
            rounding: Rounding::default(),
            derivatives,
            moves,
            floor: Term::ZERO,
            results: CircuitOutputs::default(),
        }
    }

    pub fn circuit(&mut self) -> &mut Circuit {
        &mut self.lowering.circuit
    }

    /// The value of a `column` after the step, as far as that has been put together.
    pub fn get(&mut self, column: usize) -> Term {
        let new = self.results.columns.iter().find(|&&(changed, _)| changed == column);
        new.map(|&(_, value)| value).unwrap_or_else(|| self.circuit().column(column))
    }

    pub fn set(&mut self, column: usize, value: Term) {
        self.results.columns.retain(|&(changed, _)| changed != column);
        self.results.columns.push((column, value));
    }

    pub fn get_pair(&mut self, quantity: Quantity, variable: usize) -> Pair {
        [0, 1].map(|part| self.get(self.layout.column(quantity, variable) + part))
    }

    pub fn set_pair(&mut self, quantity: Quantity, variable: usize, value: Pair) {
        [0, 1].into_iter().for_each(|part| self.set(self.layout.column(quantity, variable) + part, value[part]));
    }

    /// The sum of the sizes of a `quantity` of every variable.
    pub fn size_of(&mut self, quantity: Quantity) -> Term {
        (0..self.layout.variables).fold(Term::ZERO, |total, variable| {
            let value = self.get_pair(quantity, variable);
            let size = self.circuit().size(value);
            self.circuit().sum(total, size)
        })
    }

    /// How far a pixel has spread in the state.
    pub fn footprint(&mut self) -> Term {
        let sizes: Vec<_> = (0..self.layout.axes).map(|axis| self.size_of(Quantity::Tangent(axis))).collect();
        self.circuit().total(sizes)
    }

    /// What a `quantity` of the state before the step comes to in `node`.
    fn carried(&mut self, node: Node, quantity: Quantity) -> Pair {
        self.carried_times(node, quantity, Node::ONE)
    }

    /// The same for that quantity times a `factor`.
    pub fn carried_times(&mut self, node: Node, quantity: Quantity, factor: Node) -> Pair {
        let graph = &mut self.lowering.graph;
        let mut change = Node::ZERO;
        for (number, derivative) in self.derivatives.iter_mut().enumerate().rev() {
            let cause = match quantity {
                _ if number < self.moving => graph.variable(self.layout.number(quantity, number)),
                Quantity::Tangent(axis) if number == self.layout.variables => self.moves[axis],
                _ => continue,
            };
            let slope = derivative.of(graph, node);
            let cause = graph.multiply(factor, cause);
            let effect = graph.apply(slope, cause);
            change = graph.add(change, effect);
        }
        self.lowering.value(change)
    }

    pub fn error_of(&mut self, node: Node) -> Pair {
        let carried = self.carried(node, Quantity::Error);
        let own = self.rounding.of(&mut self.lowering, node);
        let floor = self.floor;
        let own = self.circuit().sum(own, floor);
        self.circuit().nudged(carried, own)
    }

    pub fn tangents_of(&mut self, node: Node) -> Vec<Pair> {
        (0..self.layout.axes).map(|axis| self.carried(node, Quantity::Tangent(axis))).collect()
    }

    /// Those of the first variable, as far as the step has been put together.
    fn tangents_of_z(&mut self) -> Vec<Pair> {
        (0..self.layout.axes).map(|axis| self.get_pair(Quantity::Tangent(axis), 0)).collect()
    }

    /// Gives the variables their `next` values, which have an error of `floor` at the least.
    pub fn advance(&mut self, next: &[Node], floor: Term, is_watched: bool) {
        self.floor = floor;
        for (variable, &node) in next.iter().enumerate() {
            if variable < self.moving || self.lowering.graph[node] != Operation::Variable(variable as u32) {
                let value = self.lowering.value(node);
                self.set_pair(Quantity::Value, variable, value);
            }
            if variable >= self.moving {
                continue;
            }
            for (axis, tangent) in self.tangents_of(node).into_iter().enumerate() {
                self.set_pair(Quantity::Tangent(axis), variable, tangent);
            }
            let error = self.error_of(node);
            self.set_pair(Quantity::Error, variable, error);
            if is_watched {
                let probe = self.carried(node, Quantity::Probe);
                self.set_pair(Quantity::Probe, variable, probe);
            }
        }
    }

    /// Gives the steady variables the derivatives and the errors that they keep: none.
    pub fn clear_the_steady(&mut self) {
        for variable in self.moving..self.layout.variables {
            for quantity in (0..self.layout.axes).map(Quantity::Tangent).chain([Quantity::Error]) {
                self.set_pair(quantity, variable, [Term::ZERO; 2]);
            }
        }
    }

    pub fn fate(&self) -> Term {
        self.results.fate.unwrap_or(Term::ZERO)
    }

    pub fn set_fate(&mut self, fate: Term) {
        self.results.fate = Some(fate);
    }

    /// Gives the samples with a < b this `fate`, in place of any that they have so far.
    pub fn mark(&mut self, fate: Fate, sides: [Term; 2]) {
        let so_far = self.fate();
        self.results.fate = Some(self.circuit().compare(GateKind::Mark(fate), sides, so_far));
    }

    /// Samples with this `fate` leave with their tag, their count, and then `rest`.
    pub fn exit(&mut self, fate: Fate, rest: Vec<Term>) {
        let row = [self.get(TAG), self.get(COUNT)].into_iter().chain(rest).collect();
        self.results.exits.push((fate, row));
    }

    /// They leave with so many `columns` of the new state, but with these `values` for its variables.
    pub fn exit_with_state(&mut self, fate: Fate, columns: usize, values: &[Pair]) {
        let mut row: Vec<_> = (0..columns).map(|column| self.get(column)).collect();
        let first = self.layout.column(Quantity::Value, 0);
        row[first..][..2 * values.len()].copy_from_slice(values.as_flattened());
        self.results.exits.push((fate, row));
    }

    /// Adds the tests, after [`advance`](Self::advance). The graph computes `next` of the new z, and `z` is the whole of it.
    pub fn judge(&mut self, measures: Vec<Measure>, halt: Option<Term>, (next, z): (Node, Pair)) {
        if let Some(halt) = halt {
            self.mark(Fate::Halted, [Term::constant(0.5), halt]);
            let tangents = self.tangents_of_z();
            self.exit_ended(Fate::Halted, [Term::ZERO; 2], [z, z], tangents.as_flattened());
        }
        for ending in self.layout.endings().skip(measures.len()) {
            self.set(self.layout.gauge(ending), Term::ONE);
        }
        for Measure { ending, subject, whole, margin, radius_squared } in measures.into_iter().rev() {
            let (tangents, error) = self.of_the_subject(subject, next);
            let so_far = self.fate();
            let circuit = self.circuit();
            let footprint =
                if let [only] = tangents[..] { only } else { [0, 1].map(|axis| circuit.size(tangents[axis])) };
            let factors = [radius_squared, radius_squared.sqrt()];
            let [fate, gauge] = match margin {
                None => circuit.gate(
                    GateKind::Judge(ending),
                    &[&whole[..], &error, &footprint, &[so_far]].concat(),
                    factors,
                ),
                Some(margin) => {
                    let [size, error, footprint] = [whole, error, footprint].map(|pair| circuit.size(pair));
                    [
                        circuit.gate(
                            GateKind::JudgeByMargin(ending),
                            &[margin, size, error, footprint, so_far],
                            factors,
                        )[0],
                        circuit.norm(whole),
                    ]
                }
            };
            self.results.fate = Some(fate);

            let column = self.layout.gauge(ending);
            let gauges = [gauge, self.circuit().column(column)];
            self.set(column, gauge);
            self.exit_ended(Fate::of(ending), gauges, [z, whole], tangents.as_flattened());
        }
        if self.layout.tallies > 0 {
            let tangents = self.tangents_of_z();
            self.results.seen = [&z, tangents.as_flattened()].concat();
        }
    }

    /// The tangents of a test's `subject`, and two parts of its error. Those of the `next` z, and of the step to it, are at hand.
    fn of_the_subject(&mut self, subject: Node, next: Node) -> (Vec<Pair>, Pair) {
        let z = self.lowering.graph.variable(0);
        let is_the_step = subject == self.lowering.graph.subtract(next, z);
        if subject != next && !is_the_step {
            return (self.tangents_of(subject), self.error_of(subject));
        }
        let mut before_and_after =
            |quantity| [self.lowering.pair_at(self.layout.column(quantity, 0)), self.get_pair(quantity, 0)];
        let tangents: Vec<_> = [0, 1].map(Quantity::Tangent).into_iter().map(&mut before_and_after).collect();
        let errors = before_and_after(Quantity::Error);
        let tangents = tangents.into_iter().take(self.layout.axes);
        let circuit = &mut self.lowering.circuit;
        if self.lowering.graph.varies(subject) == Varies::Never {
            // What is the same for all samples is tested once and for all.
            return (tangents.map(|_| [Term::ZERO; 2]).collect(), [Term::ZERO; 2]);
        }
        if subject == next {
            return (tangents.map(|[_, after]| after).collect(), errors[1]);
        }
        let change = |[before, after]: [Pair; 2]| circuit.complex_sum(after, before.map(|part| part.times(-1.0)));
        (tangents.map(change).collect(), errors.map(|error| circuit.size(error)))
    }

    pub fn exit_ended(&mut self, fate: Fate, gauges: [Term; 2], [z, subject]: [Pair; 2], tangents: &[Term]) {
        let offset = self.lowering.pair_at(OFFSET);
        let tallies: Vec<_> = (0..self.layout.tallies).map(|slot| self.get(RowLayout::TALLIES + slot)).collect();
        // The step that ends an orbit has no part in its readings.
        let first_note = self.layout.note(ReadingColumn::Closest);
        let notes: Vec<_> = (0..self.layout.notes()).map(|note| self.circuit().column(first_note + note)).collect();
        self.exit(fate, [&gauges, &offset, &z, &subject, tangents, &tallies, &notes].concat());
    }

    /// Gives the samples this `fate` in which any of `values` is not finite.
    pub fn mark_the_undefined(&mut self, fate: Fate, values: &[Term]) {
        let so_far = self.fate();
        let circuit = self.circuit();
        let sizes: Vec<_> = values.chunks(2).map(|parts| circuit.size([parts[0], parts[parts.len() - 1]])).collect();
        let total = circuit.total(sizes);
        self.results.fate = Some(circuit.apply(GateKind::Undefined(fate), &[total, so_far])[0]);
    }

    pub fn finish(self) -> MachineCode {
        MachineCode::new(self.lowering.circuit, self.results, self.layout.full())
    }
}
