//! Any formula that can be typed. It becomes a [`Program`], and says what start and what tests suit it.

mod build;
mod critical;
mod far;
mod guess;
mod sketch;
mod start;

use std::fmt;
use std::sync::{Arc, OnceLock};

use self::build::GraphBuilder;
use self::sketch::Sketch;
use super::constants::{Constants, Parameters};
#[cfg(feature = "cli")]
use super::graph::Evaluation;
use super::graph::{AtZero, Function, Graph, Node, Operation};
use super::program::{Origins, Program};
use super::{Bailout, parse};
use crate::number::Point;
use crate::system::error::{Result, quoted, refuse};

/// The length of a step at which an orbit has converged, where it has a test for that and none is given.
const USUAL_CONVERGE: f64 = 1e-6;

pub(crate) struct Typed {
    text: Arc<str>,
    constants: Constants,
    /// z(0) in the parameter plane, as an expression in c. In any plane, it is also the point that deep orbits are rebased on.
    pub start: String,
    /// The start was left to the formula, which found nothing that it is sure of.
    pub is_start_a_guess: bool,
    pub converge: Option<f64>,
    pub phases: usize,
    pub has_c: bool,
    pub has_previous: bool,
    pub is_analytic: bool,
    /// It is of the monomial family, but for its start or its tests.
    is_monomial: bool,
    is_newtons: bool,
    usual_radius: OnceLock<f64>,
}

impl Typed {
    /// `text` and `start` have been tidied. What is `None` is found.
    pub(super) fn new(
        text: &str,
        constants: &Constants,
        start: Option<String>,
        converge: Option<Option<f64>>,
        is_monomial: bool,
    ) -> Result<Self> {
        let syntax = parse::steps(text)?;
        let has_word = |word: &str| syntax.iter().any(|step| step.syntax.has_word(word));
        let sketch = Sketch::new(text, constants)?;
        let mut typed = Self {
            text: text.into(),
            constants: constants.clone(),
            start: "0".into(),
            is_start_a_guess: false,
            converge: converge.flatten(),
            phases: syntax.len(),
            has_c: has_word("c"),
            has_previous: has_word("prev"),
            is_analytic: sketch.graph.is_analytic(&sketch.steps),
            is_monomial,
            is_newtons: syntax.iter().any(|step| build::is_newtons(&step.syntax)),
            usual_radius: OnceLock::new(),
        };
        if !has_word("z") && !typed.has_previous {
            refuse!("{} has no z, so there is nothing to iterate; type a step such as z^3 - z + c", quoted(text));
        }
        let customary = syntax[0].named.and_then(|named| named.start).or(is_monomial.then_some("0"));
        let start = start.or(customary.map(String::from));
        let seeks_converge = converge.is_none() && !is_monomial;
        let roots = if start.is_none() || seeks_converge { critical::roots(&sketch.unfolded()?) } else { vec![] };
        if seeks_converge {
            let divides =
                |operation| matches!(operation, Operation::Call(Function::Reciprocal(AtZero::Pole) | Function::Tan, _));
            let has_a_sink = sketch.graph.has(&sketch.steps, divides) && roots.iter().any(|root| root.is_held);
            typed.converge = (typed.radius(&sketch).is_infinite() || has_a_sink).then_some(USUAL_CONVERGE);
        }
        match start {
            Some(start) => typed.start = start,
            None => {
                (typed.start, typed.is_start_a_guess) =
                    start::choose(&sketch, &roots, typed.radius(&sketch), typed.has_c)
            }
        }
        start::check(&sketch, &typed.start, typed.has_c)?;
        Ok(typed)
    }

    fn radius(&self, sketch: &Sketch) -> f64 {
        *self.usual_radius.get_or_init(|| if self.is_newtons { f64::INFINITY } else { far::radius(sketch) })
    }

    /// That of the bailout circle where none is given. It is infinite if orbits do not run off, and `None` if the rule is that
    /// of the monomial family.
    pub fn usual_radius(&self) -> Option<f64> {
        let found = || Some(self.radius(&Sketch::new(&self.text, &self.constants).ok()?));
        self.usual_radius.get().copied().or_else(found).filter(|_| !self.is_monomial)
    }

    /// For the parameter plane, or for the plane of z(0) if there is a `julia` constant or no c.
    pub fn program(&self, julia: Option<&Point>, bailout: &Bailout) -> Result<Program> {
        let mut graph = Graph::default();
        let point = graph.node(Operation::Point);
        let c = match julia {
            Some(c) => graph.constant(c.clone()),
            None if self.has_c => point,
            None => Node::ZERO,
        };
        let mut builder = GraphBuilder::new(&mut graph, &self.constants, c);
        let steps = builder.steps(&self.text)?;
        let critical = builder.start(&self.start, steps[0])?;
        let first = if c == point { critical } else { point };
        Ok(Program::new(graph, Origins { first, critical, c }, &steps, bailout, self.converge))
    }

    /// That of a monomial formula, for the channels that its own engine lacks.
    pub(super) fn of_a_monomial(text: &str, constants: &Constants) -> Result<Self> {
        Self::new(text, constants, None, Some(None), true)
    }

    /// The value of a parameter, to so many decimal `places`.
    #[cfg(feature = "cli")]
    pub fn value_of(parameters: &Parameters, name: &str, places: i64) -> Option<Point> {
        let mut graph = Graph::default();
        let node = parameter(&mut graph, parameters, name).ok()??;
        let rounded = || {
            Some(
                Evaluation::<crate::number::BigComplex>::constant(&graph, node, 4 * places as usize + 64)?
                    .to_point(places),
            )
        };
        graph.exact(node).cloned().or_else(rounded)
    }

    fn definition(&self) -> (&str, &Constants, &str, Option<f64>) {
        (&self.text, &self.constants, &self.start, self.converge)
    }
}

/// The node of the parameter with this `name`, if there is one.
pub(super) fn parameter(graph: &mut Graph, parameters: &Parameters, name: &str) -> Result<Option<Node>> {
    let constants = Constants { power: None, parameters: parameters.clone() };
    GraphBuilder::new(graph, &constants, Node::ZERO).constant(name)
}

impl PartialEq for Typed {
    fn eq(&self, other: &Self) -> bool {
        self.definition() == other.definition()
    }
}

impl fmt::Debug for Typed {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.definition().fmt(f)
    }
}
