//! From a syntax tree to the nodes of a graph.

use crate::formula::constants::{Constants, Value};
use crate::formula::graph::{AtZero, Derivative, Evaluation, Function, Graph, Node, Operation, Varies};
use crate::formula::names;
use crate::formula::parse::{self, Syntax, SyntaxKind, TextPlace};
use crate::number::BigComplex;
use crate::system::error::{Result, quoted, refuse, suggestion};

/// Each derivative makes a list several times as long, and `newton` can be nested.
const MOST_OPERATIONS: usize = 20_000;

/// What is being built, which decides the words that it may have.
#[derive(Clone, Copy, PartialEq)]
enum Part {
    Step,
    /// With the node of the first step.
    Start(Node),
    Parameter,
}

pub(super) struct GraphBuilder<'a> {
    graph: &'a mut Graph,
    constants: &'a Constants,
    c: Node,
    part: Part,
    /// Folds and mirrors are left out. What remains has the formula's critical points among its own.
    pub is_unfolded: bool,
}

/// Whether a step is Newton's method, perhaps with something added.
pub(super) fn is_newtons(step: &Syntax) -> bool {
    match &step.kind {
        SyntaxKind::Sum(terms) => {
            terms.iter().any(is_newtons) && terms.iter().filter(|term| term.has_word("z")).count() == 1
        }
        kind => matches!(kind, SyntaxKind::Call("newton", _)),
    }
}

impl<'a> GraphBuilder<'a> {
    pub fn new(graph: &'a mut Graph, constants: &'a Constants, c: Node) -> Self {
        Self { graph, constants, c, part: Part::Step, is_unfolded: false }
    }

    /// The next z after each step of `text`.
    pub fn steps(&mut self, text: &str) -> Result<Vec<Node>> {
        self.part = Part::Step;
        parse::steps(text)?.iter().map(|step| self.value(&step.syntax)).collect()
    }

    pub fn start(&mut self, text: &str, first_step: Node) -> Result<Node> {
        self.part = Part::Start(first_step);
        parse::expression(text).and_then(|syntax| self.value(&syntax)).map_err(|error| error.at("the start"))
    }

    /// The power or a parameter, if `word` is the name of one.
    pub fn constant(&mut self, word: &str) -> Result<Option<Node>> {
        match self.constants.value(word).filter(|_| self.part != Part::Parameter) {
            Some(Value::Exact(point)) => Ok(Some(self.graph.constant(point))),
            Some(Value::Expression(text)) => {
                let outer = std::mem::replace(&mut self.part, Part::Parameter);
                let node = parse::expression(&text).and_then(|syntax| self.value(&syntax));
                self.part = outer;
                node.map(Some).map_err(|error| error.at(format_args!("the value of {word}")))
            }
            Some(Value::Function(name)) => refuse!("{word} is the function {name}, and a number is needed"),
            None => Ok(None),
        }
    }

    fn value(&mut self, Syntax { place, kind }: &Syntax) -> Result<Node> {
        let node = match kind {
            SyntaxKind::Number(number) => self.graph.real(number.clone()),
            SyntaxKind::Word(word) => return self.word(word, *place),
            SyntaxKind::Call(name, argument) => {
                let argument = self.value(argument)?;
                self.call(name, argument, *place)?
            }
            SyntaxKind::Negative(inner) => {
                let inner = self.value(inner)?;
                self.graph.times(-1, inner)
            }
            SyntaxKind::Sum(terms) => {
                let mut terms = terms.iter().map(|term| self.value(term)).collect::<Result<Vec<_>>>()?;
                // What does not change in the loop is added up first, and so outside it.
                terms.sort_by_key(|&term| self.graph.varies(term));
                self.graph.sum(terms)
            }
            SyntaxKind::Product(factors) => {
                factors.iter().try_fold(Node::ONE, |product, factor| self.times(product, factor))?
            }
            SyntaxKind::Reciprocal(divisor) => self.over(Node::ONE, divisor, *place)?,
            SyntaxKind::Power { base, exponent } => {
                let base = self.value(base)?;
                let exponent = self.value(exponent)?;
                self.graph.power(base, exponent)
            }
        };
        if self.graph.len() > MOST_OPERATIONS {
            refuse!("{place} the formula has grown past {MOST_OPERATIONS} operations, which is the most");
        }
        if matches!(kind, SyntaxKind::Call(..) | SyntaxKind::Power { .. }) && self.is_undefined(node) {
            refuse!("the part {place} has no value: it is at a pole, or too large for any number");
        }
        Ok(node)
    }

    fn is_undefined(&self, node: Node) -> bool {
        /// Enough to tell that a constant overflows.
        const BITS: usize = 64;
        self.graph.varies(node) == Varies::Never && Evaluation::<BigComplex>::constant(self.graph, node, BITS).is_none()
    }

    fn times(&mut self, product: Node, factor: &Syntax) -> Result<Node> {
        if let SyntaxKind::Reciprocal(divisor) = &factor.kind {
            return self.over(product, divisor, factor.place);
        }
        let factor = self.value(factor)?;
        Ok(self.graph.multiply(product, factor))
    }

    fn over(&mut self, dividend: Node, divisor: &Syntax, place: TextPlace) -> Result<Node> {
        let divisor = self.value(divisor)?;
        let reciprocal = self.graph.divide(Node::ONE, divisor);
        if self.is_undefined(reciprocal) {
            refuse!("the '/' {place} divides by zero");
        }
        Ok(self.graph.divide(dividend, divisor))
    }

    fn word(&mut self, word: &str, place: TextPlace) -> Result<Node> {
        Ok(match (word, self.part) {
            ("z", Part::Step) => self.graph.variable(0),
            ("prev", Part::Step) => self.graph.variable(1),
            ("z" | "prev", Part::Start(_)) => refuse!("'{word}' {place} has no value yet; give an expression in c"),
            ("z" | "prev" | "c", Part::Parameter) => refuse!("'{word}' {place} is no constant"),
            ("c", _) => self.c,
            ("i", _) => self.graph.imaginary(1),
            ("pi", _) => self.graph.node(Operation::Pi),
            ("e", _) => self.graph.call(Function::Exp, Node::ONE),
            _ if let Some(node) = self.constant(word)? => node,
            _ if names::find(word).is_some() || ["burning", "ship"].contains(&word) => {
                refuse!("{} {place} is a name, which is a whole step; put ';' between steps", quoted(word))
            }
            _ if word.chars().all(|letter| "zci".contains(letter)) => {
                refuse!("{} {place} is one word; put '*' between its factors", quoted(word))
            }
            ("ln", _) => refuse!("'ln' {place} is written log"),
            _ => refuse!(
                "{} {place} is no function or variable{} To make it a constant, add --param {word}=VALUE",
                quoted(word),
                suggestion(word, names::FUNCTIONS.into_iter().chain(["prev"]).filter(|_| word.len() > 2)).or(".")
            ),
        })
    }

    fn call(&mut self, name: &str, w: Node, place: TextPlace) -> Result<Node> {
        let graph = &mut *self.graph;
        Ok(match name {
            "conj" | "abs" | "absre" | "absim" if self.is_unfolded => w,
            "exp" => graph.call(Function::Exp, w),
            "log" => graph.log(w),
            "sqrt" => graph.sqrt(w),
            "sin" => graph.call(Function::Sin, w),
            "cos" => graph.call(Function::Cos, w),
            "tan" => graph.call(Function::Tan, w),
            "sinh" => graph.hyperbolic(Function::Sin, w),
            "cosh" => graph.hyperbolic(Function::Cos, w),
            "tanh" => graph.hyperbolic(Function::Tan, w),
            "asin" => graph.asin(w),
            "acos" => graph.acos(w),
            "atan" => graph.atan(w),
            "conj" => graph.call(Function::Conjugate, w),
            "abs" => graph.folded(w, [true, true]),
            "absre" => graph.folded(w, [true, false]),
            "absim" => graph.folded(w, [false, true]),
            "re" => graph.call(Function::RealPart, w),
            "im" => graph.imaginary_part(w),
            "modulus" => graph.modulus(w),
            "newton" => self.newton(w, place)?,
            _ => self.critical(w, place)?,
        })
    }

    /// The derivative of `w` in z.
    fn derivative(&mut self, w: Node, name: &str, place: TextPlace) -> Result<Node> {
        let z = self.graph.variable(0);
        let slope = Derivative::by(z).of(self.graph, w);
        if slope.mirrored != Node::ZERO {
            refuse!("'{name}' {place} needs a complex derivative, which conj, abs, re, im and modulus do not have");
        }
        if slope.plain == Node::ZERO {
            refuse!("'{name}' {place} needs a derivative in z, and that is zero");
        }
        Ok(slope.plain)
    }

    /// z − w/w′.
    fn newton(&mut self, w: Node, place: TextPlace) -> Result<Node> {
        let derivative = self.derivative(w, "newton", place)?;
        let step = self.graph.divide(w, derivative);
        let z = self.graph.variable(0);
        Ok(self.graph.subtract(z, step))
    }

    /// Newton's method for f′(z) = 0, from `guess`. It takes a fixed number of steps, so it is an expression like any other.
    fn critical(&mut self, guess: Node, place: TextPlace) -> Result<Node> {
        /// Each doubles the digits, so from one digit these give those of the deepest zoom.
        const STEPS: usize = 16;
        let Part::Start(step) = self.part else { refuse!("'critical' {place} is for the start, and not for a step") };
        let [z, previous] = [0, 1].map(|number| self.graph.variable(number));
        let step = self.graph.substituted(step, previous, Node::ZERO);
        let slope = self.derivative(step, "critical", place)?;
        let curvature = self.derivative(slope, "critical", place)?;
        let reciprocal = self.graph.call(Function::Reciprocal(AtZero::Zero), curvature);
        let correction = self.graph.multiply(slope, reciprocal);
        let better = self.graph.subtract(z, correction);
        Ok((0..STEPS).fold(guess, |guess, _| self.graph.substituted(better, z, guess)))
    }
}
