//! What can go wrong within a step, beside its tests: a sample on the wrong side of a jump, and an overflow.

use super::layout::Quantity;
use super::tracking::Tracker;
use crate::formula::graph::{Function, LARGEST_ARGUMENT_BITS, LARGEST_GROWTH_BITS, Node, Operation, Varies};
use crate::formula::program::NumberRules;
use crate::kernel::channels::LAST_Z_BEYOND;
use crate::kernel::program::machine::circuit::Term;
use crate::kernel::program::machine::gate::{Fate, GateKind, NumberKind};
use crate::number::Wide;

impl Tracker {
    /// For a step that computes these `results`.
    pub fn add_hazards(&mut self, results: &[Node]) {
        self.doubt_jumps(results);
        if self.lowering.number_kind == NumberKind::Unlimited {
            self.end_overflows(results);
        }
    }

    /// Doubts the samples that may be on the wrong side of a cut, a choice or a floor.
    fn doubt_jumps(&mut self, results: &[Node]) {
        // Those that are the same at every step make a chain of their own, which runs once for a block.
        let mut by_sample = Term::ZERO;
        let mut by_step = self.fate();
        for node in self.lowering.graph.needed_for(results) {
            let graph = &mut self.lowering.graph;
            let everywhere = Term::constant(-1.0);
            let (test, relevance) = match graph[node] {
                _ if graph.varies(node) == Varies::Never => continue,
                Operation::Choose(choice) if choice.jumps => (choice.test, everywhere),
                Operation::Call(Function::Floor, w) => (graph.above_whole(w), everywhere),
                Operation::Call(Function::Log(_), w) | Operation::Power(w, ..) if graph.varies(w) != Varies::Never => {
                    (graph.turned(-1, w), self.lowering.value(w)[0])
                }
                _ => continue,
            };
            let chain = if self.lowering.graph.varies(test) == Varies::ByStep { &mut by_step } else { &mut by_sample };
            *chain = self.doubt_sign(test, relevance, *chain);
        }
        self.set_fate(by_step);
        if by_sample != Term::ZERO {
            self.mark(Fate::Doubted, [Term::ZERO, by_sample]);
        }
    }

    /// The fate `so_far`, or doubt for the sign of the real part of `test`, which matters where `relevance` is negative. An exact
    /// zero is no rounding, but an orbit on an axis, which stays there.
    fn doubt_sign(&mut self, test: Node, relevance: Term, so_far: Term) -> Term {
        let gradient = match self.tangents_of(test)[..] {
            [across, up] => [across[0], up[0]],
            _ => {
                let i = self.lowering.graph.imaginary(1);
                let tangent = Quantity::Tangent(0);
                let across = self.carried_times(test, tangent, Node::ONE);
                if self.lowering.graph.is_analytic(&[test]) {
                    across
                } else {
                    [across[0], self.carried_times(test, tangent, i)[0]]
                }
            }
        };
        if gradient == [Term::ZERO; 2] && self.number_rules == NumberRules::Fractints {
            return so_far;
        }
        let margin = self.lowering.value(test)[0];
        let error = self.error_of(test);
        let circuit = self.circuit();
        let size = circuit.size([margin, Term::ZERO]);
        let error = circuit.size(error);
        let error = circuit.select(size.times(-1.0), error, Term::ZERO);
        let error = circuit.select(relevance, error, Term::ZERO);
        let footprint = circuit.size(gradient);
        if error == Term::ZERO { so_far } else { circuit.apply(GateKind::Doubt, &[size, error, footprint, so_far])[0] }
    }

    /// Ends the orbits in which an exponential or a sine overflows any number.
    fn end_overflows(&mut self, results: &[Node]) {
        let [most_growth, largest] =
            [LARGEST_GROWTH_BITS, LARGEST_ARGUMENT_BITS].map(|bits| Term::constant(Wide::new(1.0, bits)));
        let graph = &self.lowering.graph;
        // An overflow in a branch that is not taken does no harm.
        let parts = match self.number_rules {
            NumberRules::Exact => graph.needed_for(results),
            NumberRules::Fractints => graph.always_needed_for(results),
        };
        for node in parts {
            let (function, argument) = match self.lowering.graph[node] {
                _ if self.lowering.graph.varies(node) == Varies::Never => continue,
                Operation::Call(function, argument) => (function, argument),
                Operation::Power(base, exponent, _) if !self.lowering.graph.is_half(exponent) => {
                    (Function::Exp, self.lowering.log_of_power(base, exponent))
                }
                _ => continue,
            };
            let value @ [re, im] = self.lowering.value(argument);
            let growth = match function {
                Function::Exp | Function::ExpMinusOne => re,
                Function::Sin | Function::Cos => self.circuit().size([im, Term::ZERO]),
                Function::Tan => Term::ZERO,
                _ => continue,
            };
            let size = self.circuit().size(value);
            self.mark(Fate::Beyond, [most_growth, growth]);
            self.mark(Fate::Beyond, [largest, size]);
        }
        let gauges = [Term::constant(Wide::new(1.0, 1 << LARGEST_GROWTH_BITS)), Term::ZERO];
        self.exit_ended(
            Fate::Beyond,
            gauges,
            [[Term::constant(Wide::from(LAST_Z_BEYOND)), Term::ZERO]; 2],
            &vec![Term::ZERO; 2 * self.layout.axes],
        );
    }
}
