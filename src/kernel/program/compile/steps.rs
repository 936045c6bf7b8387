//! The code of one step: in plain numbers, as differences from a reference, or as a skip over many.

use super::differences::Differences;
use super::layout::{Quantity, RowLayout};
use super::lowering::constant;
use super::tracking::{Measure, Tracker};
use crate::formula::graph::{Function, Node, Operation, Slope};
use crate::formula::program::{Ending, NumberRules, Routine, Test};
use crate::kernel::program::machine::circuit::{Pair, Term};
use crate::kernel::program::machine::gate::{Fate, GateKind, NumberKind, StepInput};

/// In plain numbers, this much may be lost below the range of f64.
const UNDERFLOW: f64 = 1e-305;
/// In the search for a cycle, a plain state counts as this much larger than it is, so that one at zero is found too.
const LEAST_SIZE: f64 = 1.0 / 1024.0;
/// A sample is also rebased where it is within so many pixels' footprints of the critical point, if that is near at all. Inside a
/// minibrot that is once a period, which is when it is looked at for a cycle.
const FOOTPRINTS: f64 = 4096.0;
const NEAR: f64 = 1.0 / 1024.0;

/// What is looked for beside the end of an orbit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Watching {
    Nothing,
    /// It carries the probe, for a later step of the turn.
    Meanwhile,
    Returns,
    /// Those, and their periods.
    Periods,
}

/// Where the values of a skip are, among those that it gives.
#[derive(Clone, Copy)]
pub(crate) struct SkipSlots(pub RowLayout);

impl SkipSlots {
    /// The radius of the skip, and the greatest within its steps.
    pub const RADII: usize = 0;
    /// The bound on its error, for each unit of |δ| and of |ε|.
    pub const ERRORS: usize = 2;
    pub const GAUGES: usize = 4;

    pub fn tallies(self) -> usize {
        Self::GAUGES + self.0.tests
    }

    /// Both derivatives of a `variable` by a `cause`, which is a variable or the point.
    pub fn slope(self, variable: usize, cause: usize) -> usize {
        self.tallies() + self.0.tallies + 2 * (variable * (self.0.variables + 1) + cause)
    }
}

impl Tracker {
    fn given(&mut self, slot: usize) -> Term {
        self.circuit().source(GateKind::Given(slot as u32))[0]
    }

    pub fn plain_step(&mut self, routine: &Routine, is_the_start: bool, watching: Watching) {
        let number_kind = self.lowering.number_kind;
        let floor = if number_kind == NumberKind::Unlimited { Term::ZERO } else { Term::constant(UNDERFLOW) };
        self.advance(&routine.next, floor, watching != Watching::Nothing);
        if is_the_start {
            self.clear_the_steady();
        }
        let measures: Vec<_> = routine.tests.iter().map(|test| self.plain_measure(test)).collect();
        let z = self.lowering.value(routine.next[0]);
        self.read(z, is_the_start);
        if matches!(watching, Watching::Returns | Watching::Periods) {
            let last_step = measures.get(1).map(|measure| self.circuit().norm(measure.whole));
            self.look_for_a_return(LEAST_SIZE.into(), last_step, false, watching == Watching::Periods);
        }
        let halt = routine.halt.map(|halt| self.lowering.value(halt)[0]);
        let tested: Vec<_> = measures.iter().flat_map(|measure| measure.whole).chain(halt).collect();
        self.judge(measures, halt, (routine.next[0], z));
        self.add_hazards(&routine.results());
        match number_kind {
            NumberKind::Unlimited if self.number_rules == NumberRules::Fractints && !is_the_start => {
                self.mark_the_undefined(Fate::Beyond, &tested)
            }
            _ => halt.into_iter().for_each(|halt| self.mark_the_undefined(Fate::Overflowed, &[halt])),
        }
    }

    fn plain_measure(&mut self, &Test { ending, subject, radius_squared }: &Test) -> Measure {
        let whole = self.lowering.value(subject);
        // A factor has too few digits for the radius.
        let margin = (self.lowering.number_kind == NumberKind::DoubleDouble).then(|| {
            let terms = [self.circuit().norm(whole), self.lowering.value(radius_squared)[0]];
            self.circuit().difference(terms[0], terms[1])
        });
        Measure { ending, subject, whole, margin, radius_squared: constant(&self.lowering.graph, radius_squared)[0] }
    }

    /// Its graph must be that of `nodes`.
    pub fn perturbed_step(&mut self, nodes: &PerturbedNodes, is_the_start: bool) {
        let floor = self.circuit().source(GateKind::StepInput(StepInput::Floor))[0];
        self.advance(&nodes.next, floor, !is_the_start);
        if is_the_start {
            self.clear_the_watch();
            self.clear_the_steady();
        }
        let measures = nodes.tests.iter().map(|test| self.measure(test)).collect();
        let whole: Vec<_> = nodes.whole.iter().map(|&node| self.lowering.value(node)).collect();
        let from_critical: Vec<_> = nodes.from_critical.iter().map(|&node| self.lowering.value(node)).collect();
        self.mark_moves(&whole, &from_critical);
        self.read(whole[0], is_the_start);
        let halt = nodes.halt.map(|halt| self.lowering.value(halt)[0]);
        self.judge(measures, halt, (nodes.next[0], whole[0]));
        let subjects = nodes.tests.iter().map(|test| test.subject);
        self.add_hazards(&nodes.next.iter().copied().chain(subjects).chain(nodes.halt).collect::<Vec<_>>());
        halt.into_iter().for_each(|halt| self.mark_the_undefined(Fate::Overflowed, &[halt]));
        self.exit_with_state(Fate::Released, self.layout.narrow(), &whole);
        self.exit_with_state(Fate::Rebased, self.layout.full(), &from_critical);
    }

    /// Close to the reference, the margin is the reference's own plus a difference. Far from it, the subject itself gives it better.
    fn measure(&mut self, test: &PerturbedTest) -> Measure {
        let radius_squared = constant(&self.lowering.graph, test.radius_squared)[0];
        let whole = self.lowering.value(test.whole);
        let close = self.lowering.value(test.margin)[0];
        let sizes = [self.lowering.size(test.subject), self.lowering.size(test.known)];
        let circuit = self.circuit();
        let norm = circuit.norm(whole);
        let far = circuit.difference(norm, Term::constant(radius_squared));
        let excess = circuit.difference(sizes[0], sizes[1].times(0.25));
        let margin = Some(circuit.select(excess, close, far));
        Measure { ending: test.ending, subject: test.subject, whole, margin, radius_squared }
    }

    /// Rebases the samples that are nearer to the critical point than to the reference, and releases those that f64 resolves.
    fn mark_moves(&mut self, whole: &[Pair], from_critical: &[Pair]) {
        let difference = self.size_of(Quantity::Value);
        let footprint = self.footprint();
        let circuit = self.circuit();
        let [whole, from_critical] = [whole, from_critical].map(|state| {
            let sizes: Vec<_> = state.iter().map(|&value| circuit.size(value)).collect();
            circuit.total(sizes)
        });
        let [release, rebase] =
            [StepInput::Release, StepInput::Rebase].map(|input| circuit.source(GateKind::StepInput(input))[0]);
        let spread = circuit.apply(GateKind::Least, &[footprint.times(FOOTPRINTS), Term::constant(NEAR)])[0];
        let reach = circuit.total([difference, spread, rebase]);
        let size = circuit.sum(whole, Term::ONE);
        let resolved = circuit.multiply(release, size);
        self.mark(Fate::Rebased, [from_critical, reach]);
        self.mark(Fate::Released, [resolved, footprint]);
    }

    /// Sorts the samples for a skip. A pixel's footprint counts toward δ, so that the reference's own sample is sorted as its
    /// neighbours are.
    pub fn sort_for_a_skip(&mut self) {
        let sizes = [self.size_of(Quantity::Value), self.footprint()];
        let size = self.circuit().total(sizes);
        let [radius, greatest] = [0, 1].map(|which| self.given(SkipSlots::RADII + which));
        self.mark(Fate::Stepping, [greatest, size]);
        self.mark(Fate::Skipping, [size, radius]);
    }

    /// δ → A·δ + B·ε.
    pub fn skip(&mut self) {
        let layout = self.layout;
        let slots = SkipSlots(layout);
        let graph = &mut self.lowering.graph;
        let mut causes: Vec<_> = (0..layout.variables).map(|number| graph.variable(number)).collect();
        causes.push(graph.node(Operation::Point));
        let bounds: Vec<_> = causes
            .iter()
            .enumerate()
            .map(|(number, &cause)| {
                let factor =
                    graph.node(Operation::Given((SkipSlots::ERRORS + usize::from(number == layout.variables)) as u32));
                let size = graph.call(Function::Size, cause);
                graph.multiply(factor, size)
            })
            .collect();
        let bound = graph.sum(bounds);
        let next: Vec<_> = (0..layout.variables)
            .map(|variable| {
                let terms: Vec<_> = causes
                    .iter()
                    .enumerate()
                    .map(|(number, &cause)| {
                        let [plain, mirrored] = [0, 1]
                            .map(|part| graph.node(Operation::Given((slots.slope(variable, number) + part) as u32)));
                        graph.apply(
                            Slope { plain, mirrored: if layout.axes == 1 { Node::ZERO } else { mirrored } },
                            cause,
                        )
                    })
                    .collect();
                let sum = graph.sum(terms);
                graph.node(Operation::Inexact(sum, bound))
            })
            .collect();
        let floor = self.circuit().source(GateKind::StepInput(StepInput::Floor))[0];
        self.advance(&next, floor, true);
        for ending in layout.endings() {
            let gauge = self.given(SkipSlots::GAUGES + ending as usize);
            self.set(layout.gauge(ending), gauge);
        }
        for slot in 0..layout.tallies {
            let terms = [self.get(RowLayout::TALLIES + slot), self.given(slots.tallies() + slot)];
            let tally = self.circuit().total(terms);
            self.set(RowLayout::TALLIES + slot, tally);
        }
    }
}

/// What a perturbed step computes.
pub(crate) struct PerturbedNodes {
    next: Vec<Node>,
    /// The new state itself, and as a difference from the critical state.
    whole: Vec<Node>,
    from_critical: Vec<Node>,
    tests: Vec<PerturbedTest>,
    halt: Option<Node>,
}

struct PerturbedTest {
    ending: Ending,
    /// The subject's difference, the reference's subject, and their sum.
    subject: Node,
    known: Node,
    whole: Node,
    margin: Node,
    radius_squared: Node,
}

impl PerturbedNodes {
    pub fn new(differences: &mut Differences) -> Self {
        let Routine { next, tests, halt } = differences.routine.clone();
        let from_critical = next
            .iter()
            .zip(differences.gaps.clone())
            .map(|(&next, gap)| {
                let terms = [differences.known(gap), differences.of(next)];
                differences.graph.sum(terms)
            })
            .collect();
        let tests = tests
            .into_iter()
            .zip(differences.margins.clone())
            .map(|(test, margin)| {
                let terms = [differences.known(margin), differences.of_square(test.subject, true)];
                PerturbedTest {
                    ending: test.ending,
                    subject: differences.of(test.subject),
                    known: differences.known(test.subject),
                    whole: differences.whole(test.subject),
                    margin: differences.graph.sum(terms),
                    radius_squared: test.radius_squared,
                }
            })
            .collect();
        Self {
            whole: next.iter().map(|&next| differences.whole(next)).collect(),
            next: next.iter().map(|&next| differences.of(next)).collect(),
            halt: halt.map(|halt| differences.whole(halt)),
            from_critical,
            tests,
        }
    }
}
