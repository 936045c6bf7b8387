//! From a program to the machine's code. Each piece is compiled when it is first needed.
//!
//! ```text
//! graph → differences → derivatives and errors → gates → registers
//!         (differences,  (tracking, rounding,    (lowering)
//!          taylor)        hazards, readings)
//! ```

pub(super) mod differences;
mod hazards;
pub(super) mod layout;
pub(super) mod lowering;
mod readings;
mod rounding;
pub(super) mod steps;
pub(super) mod taylor;
mod tracking;
pub(super) mod watch;

use std::collections::HashMap;
use std::sync::{Arc, Mutex, OnceLock};

use self::differences::Differences;
use self::layout::RowLayout;
use self::lowering::Lowering;
use self::steps::{PerturbedNodes, Watching};
use self::taylor::Taylor;
use self::tracking::Tracker;
use super::machine::code::MachineCode;
use super::machine::gate::NumberKind;
use crate::formula::graph::Graph;
use crate::formula::program::{Ending, Program};
use crate::kernel::engine::Problem;
use crate::number::{Point, Wide};

/// How a step of a reference differs from others of its routine.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct StepShape {
    pub has_taylor: bool,
    /// See [`Differences::for_zeros`].
    pub zeros: u64,
}

/// A `routine` is by its place in the program.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Purpose {
    Plain {
        routine: usize,
        watching: Watching,
    },
    /// Between runs of plain steps, it keeps the derivatives in range, and perhaps saves the state.
    Renew {
        saves: bool,
    },
    Perturbed {
        routine: usize,
        shape: StepShape,
    },
    /// For samples that have been rebased, or have gone round a reference's cycle.
    Arrive {
        watching: Watching,
    },
    Sort,
    Skip,
}

pub(super) struct Compiler {
    pub program: Program,
    pub layout: RowLayout,
    center: Point,
    pub spacing: Wide,
    proximity: f64,
    /// By routine.
    differences: Vec<OnceLock<Differences>>,
    taylors: Vec<OnceLock<Taylor>>,
    codes: Mutex<HashMap<(Purpose, NumberKind), Pending>>,
}

/// Code that the first thread to ask for it compiles, while the others wait.
type Pending = Arc<OnceLock<Arc<MachineCode>>>;

impl Compiler {
    pub fn new(program: Program, problem: &Problem) -> Self {
        Self {
            layout: RowLayout::new(&program, problem.channels),
            center: problem.center.clone(),
            spacing: problem.spacing,
            proximity: problem.proximity,
            differences: program.routines().map(|_| OnceLock::new()).collect(),
            taylors: program.routines().map(|_| OnceLock::new()).collect(),
            codes: Mutex::default(),
            program,
        }
    }

    pub fn differences(&self, routine: usize) -> &Differences {
        self.differences[routine].get_or_init(|| Differences::new(&self.program, self.program.routine(routine)))
    }

    pub fn taylor(&self, routine: usize) -> &Taylor {
        self.taylors[routine].get_or_init(|| Taylor::new(self.differences(routine)))
    }

    pub fn code(&self, purpose: Purpose, number_kind: NumberKind) -> Arc<MachineCode> {
        let cell = self.codes.lock().expect("no holder panics").entry((purpose, number_kind)).or_default().clone();
        cell.get_or_init(|| self.compiled(purpose, number_kind).into()).clone()
    }

    /// The point of `graph` is `origin` for the sample in the middle.
    fn tracker(&self, graph: Graph, origin: Point, number_kind: NumberKind) -> Tracker {
        Tracker::new(Lowering::new(graph, self.layout, origin, self.spacing, number_kind), self)
    }

    fn compiled(&self, purpose: Purpose, number_kind: NumberKind) -> MachineCode {
        /// In the search for a cycle, a difference counts as so many pixels larger than it is.
        const LEAST_SIZE: f64 = 1024.0;
        let mut tracker = self.tracker(Graph::default(), Point::default(), number_kind);
        match purpose {
            Purpose::Plain { routine, watching } => {
                tracker = self.tracker(self.program.graph.clone(), self.center.clone(), number_kind);
                tracker.plain_step(self.program.routine(routine), routine == 0, watching);
            }
            Purpose::Renew { saves } => {
                tracker.limit_the_spread();
                if saves {
                    tracker.save(false);
                }
            }
            Purpose::Perturbed { routine, shape: StepShape { has_taylor, zeros } } => {
                let mut differences = if has_taylor {
                    self.taylor(routine).applied(zeros)
                } else {
                    self.differences(routine).for_zeros(zeros)
                };
                let nodes = PerturbedNodes::new(&mut differences);
                tracker = self.tracker(differences.graph, Point::default(), number_kind);
                tracker.perturbed_step(&nodes, routine == 0);
            }
            Purpose::Arrive { watching } => {
                if watching != Watching::Nothing {
                    let last_step = (self.layout.tests > 1).then(|| tracker.get(self.layout.gauge(Ending::Converges)));
                    tracker.look_for_a_return(
                        self.spacing * LEAST_SIZE,
                        last_step,
                        true,
                        watching == Watching::Periods,
                    );
                }
                tracker.save(true);
                tracker.limit_the_spread();
            }
            Purpose::Sort => tracker.sort_for_a_skip(),
            Purpose::Skip => tracker.skip(),
        }
        tracker.finish()
    }
}
