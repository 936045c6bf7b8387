//! How far a step can take the points of a disc around the reference, and whether it treats them all alike.
//!
//! Each value gets a bound Δ on its change, and a bound ρ on the part of that which is not linear. Both are convex in the disc's
//! radius and zero with it, so what holds for one radius gives a bound for every smaller one.

use crate::formula::graph::{Function, Node, Operation, Varies};
use crate::formula::program::Test;
use crate::kernel::program::compile::differences::Differences;
use crate::kernel::program::compile::lowering::constant;
use crate::number::{Wide, WideComplex};

#[derive(Clone, Copy, Default)]
pub(crate) struct ChangeBound {
    /// Δ.
    pub change: Wide,
    /// ρ.
    pub curved: Wide,
}

/// What a step does to a disc.
pub(crate) struct DiscImage {
    /// By variable.
    pub next: Vec<ChangeBound>,
    /// The disc's size as a share of the way to the nearest pole, cut or fold. From 1 on, the bounds mean nothing.
    pub to_singularity: Wide,
    /// The same for the circle of a test.
    pub to_test: Wide,
}

/// Where a node's value is found.
#[derive(Clone, Copy)]
enum ValueSource {
    Constant(WideComplex),
    Slot(usize),
}

pub(crate) struct Majorant {
    operations: Vec<(Node, Operation)>,
    /// By node.
    sources: Vec<ValueSource>,
    next: Vec<Node>,
    /// The subject of each, its margin and its radius.
    tests: Vec<(Node, Node, Wide)>,
}

impl Majorant {
    pub fn new(differences: &Differences) -> Self {
        let Differences { graph, routine, margins, .. } = differences;
        let parts = graph.needed_for(&routine.results());
        let mut sources = vec![ValueSource::Constant(WideComplex::ZERO); graph.len()];
        for &node in parts.iter().chain(margins) {
            sources[node.index()] = differences.slot(node).map(ValueSource::Slot).unwrap_or_else(|| {
                let [re, im] = constant(graph, node);
                ValueSource::Constant(WideComplex::from_parts(re, im))
            });
        }
        let test = |(test, &margin): (&Test, _)| (test.subject, margin, constant(graph, test.radius_squared)[0].sqrt());
        Self {
            operations: parts
                .into_iter()
                .filter(|&node| graph.varies(node) != Varies::Never)
                .map(|node| (node, graph[node]))
                .collect(),
            sources,
            next: routine.next.clone(),
            tests: routine.tests.iter().zip(margins).map(test).collect(),
        }
    }

    /// For a step with these kept `values`, where each variable is within its radius, and the point within `of_point`.
    pub fn reach(&self, values: &[WideComplex], radii: &[Wide], of_point: Wide) -> DiscImage {
        let len = self.operations.last().map_or(0, |(last, _)| last.index() + 1);
        let mut pass = Bounding {
            sources: &self.sources,
            values,
            spreads: vec![ChangeBound::default(); len],
            to_singularity: Wide::ZERO,
        };
        for &(node, operation) in &self.operations {
            pass.spreads[node.index()] = match operation {
                Operation::Point => ChangeBound { change: of_point, curved: Wide::ZERO },
                Operation::Variable(number) => ChangeBound { change: radii[number as usize], curved: Wide::ZERO },
                _ => pass.spread_of(node, operation),
            };
        }
        let to_test = |&(subject, margin, radius): &(Node, Node, Wide)| {
            share(pass.spread(subject).change, pass.size(margin) / (pass.size(subject) + radius))
        };
        DiscImage {
            next: self.next.iter().map(|&next| pass.spread(next)).collect(),
            to_test: self.tests.iter().map(to_test).fold(Wide::ZERO, Wide::max),
            to_singularity: pass.to_singularity,
        }
    }
}

/// `part`/`whole`. Nothing is no share even of nothing, and anything else is far more than all of that.
pub(crate) fn share(part: Wide, whole: Wide) -> Wide {
    if part == Wide::ZERO {
        part
    } else if whole == Wide::ZERO || !(part.mantissa + whole.mantissa).is_finite() {
        Wide::new(1.0, 1 << 30)
    } else {
        part / whole
    }
}

struct Bounding<'a> {
    sources: &'a [ValueSource],
    values: &'a [WideComplex],
    /// By node.
    spreads: Vec<ChangeBound>,
    to_singularity: Wide,
}

impl Bounding<'_> {
    fn value(&self, node: Node) -> WideComplex {
        match self.sources[node.index()] {
            ValueSource::Constant(value) => value,
            ValueSource::Slot(slot) => self.values[slot],
        }
    }

    fn size(&self, node: Node) -> Wide {
        self.value(node).abs()
    }

    fn spread(&self, node: Node) -> ChangeBound {
        self.spreads.get(node.index()).copied().unwrap_or_default()
    }

    /// Notes a `change` that must stay below `room`. Returns their ratio t, and 1/(1 − t).
    fn guard(&mut self, change: Wide, room: Wide) -> (Wide, f64) {
        let ratio = share(change, room);
        self.to_singularity = self.to_singularity.max(ratio);
        (ratio, 1.0 / (1.0 - ratio.to_f64().min(0.99)))
    }

    fn spread_of(&mut self, node: Node, operation: Operation) -> ChangeBound {
        match operation {
            Operation::Add(a, b) => {
                let [a, b] = [self.spread(a), self.spread(b)];
                ChangeBound { change: a.change + b.change, curved: a.curved + b.curved }
            }
            Operation::Multiply(a, b) => product([a, b].map(|factor| (self.size(factor), self.spread(factor)))),
            Operation::Power(base, exponent, _) => {
                let log = self.value(base);
                let size_of_log = if log.is_zero() {
                    // 0^b is a pole unless Re b > 0.
                    self.guard(self.spread(exponent).change, self.value(exponent).re().abs());
                    0.0
                } else {
                    (log.abs().log2() * std::f64::consts::LN_2).hypot(log.mantissa.arg())
                };
                let of_log = self.of_log(base);
                let inner = product([(size_of_log.into(), of_log), (self.size(exponent), self.spread(exponent))]);
                self.of_entire(inner, self.size(node), self.size(node))
            }
            Operation::Call(function, w) => self.of_call(function, w, self.size(node)),
            Operation::Choose(choice) => {
                let test = self.value(choice.test).re();
                self.guard(self.spread(choice.test).change, test.abs());
                self.spread(if test.mantissa < 0.0 { choice.if_negative } else { choice.otherwise })
            }
            Operation::Inexact(value, _) => self.spread(value),
            Operation::Constant(_)
            | Operation::Pi
            | Operation::Point
            | Operation::Variable(_)
            | Operation::Given(_) => ChangeBound::default(),
        }
    }

    /// For `function` of `w`, whose value has this `size`.
    fn of_call(&mut self, function: Function, w: Node, size: Wide) -> ChangeBound {
        let inner = self.spread(w);
        match function {
            Function::Conjugate | Function::RealPart => inner,
            Function::Floor => {
                // The kept value is rounded, so it may be that much nearer to a jump.
                let re = self.value(w).re();
                let room = if re.abs().exceeds(0.5.into()) {
                    let re = re.to_f64();
                    ((re - re.round()).abs() - re.abs() * f64::EPSILON).max(0.0).into()
                } else {
                    re.abs()
                };
                self.guard(inner.change, room);
                ChangeBound::default()
            }
            Function::Norm => product([(self.size(w), inner); 2]),
            Function::Reciprocal(_) => self.toward_a_pole(inner, self.size(w), size * size),
            Function::Log(_) => self.of_log(w),
            Function::Exp => self.of_entire(inner, size, size),
            Function::Sin | Function::Cos => self.of_entire(inner, size + Wide::ONE, size + Wide::ONE),
            // Its poles are at least 1/(1 + |tan|) away, less a third.
            Function::Tan => self.toward_a_pole(inner, Wide::from(0.66) / (size + Wide::ONE), size * size + Wide::ONE),
            Function::ExpMinusOne | Function::LogOfOnePlus | Function::Size => {
                unreachable!("only differences have these")
            }
        }
    }

    fn of_log(&mut self, w: Node) -> ChangeBound {
        let value = self.value(w);
        if value.mantissa.re < 0.0 {
            self.guard(self.spread(w).change, value.im().abs());
        }
        self.toward_a_pole(self.spread(w), value.abs(), share(Wide::ONE, value.abs()))
    }

    /// For a function with this `slope`, whose series is dominated by a geometric one with a pole at this `distance`.
    fn toward_a_pole(&mut self, inner: ChangeBound, distance: Wide, slope: Wide) -> ChangeBound {
        let (ratio, sum) = self.guard(inner.change, distance);
        ChangeBound { change: slope * inner.change * sum, curved: slope * (inner.curved + inner.change * ratio * sum) }
    }

    /// For one whose first derivative is at most `slope`, and all the others at most `higher`.
    fn of_entire(&mut self, inner: ChangeBound, slope: Wide, higher: Wide) -> ChangeBound {
        /// A change beyond this is taken for a singularity, since the bounds grow so fast.
        const MOST: f64 = 4.0;
        self.guard(inner.change, MOST.into());
        let rest = higher * inner.change * inner.change * (0.5 * (inner.change.to_f64().min(MOST) / 2.0).exp());
        ChangeBound { change: slope * inner.change + rest, curved: slope * inner.curved + rest }
    }
}

/// Each factor is its size and its spread.
fn product([(size_of_a, a), (size_of_b, b)]: [(Wide, ChangeBound); 2]) -> ChangeBound {
    let both = a.change * b.change;
    ChangeBound {
        change: size_of_a * b.change + size_of_b * a.change + both,
        curved: size_of_a * b.curved + size_of_b * a.curved + both,
    }
}
