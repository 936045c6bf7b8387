//! From the condition on which the loop goes on, to a routine's tests.
//!
//! Any condition can be a halt. But most are `|w| < K` or `|w| > K`, or have one among their `&&`s. As tests those are quicker, and
//! give a smooth count and a distance.

use super::value::{Calculator, Shadowed};
use crate::formula::graph::{Choice, Function, Node, Operation};
use crate::formula::program::{Ending, Routine, Test};

/// An orbit ends where z overflows f64, as it does in Fractint. With no other test of escape, it ends where |z|² is beyond this.
const MOST_NORM: f64 = 1e300;
/// It keeps the square of any f64 finite.
const SCALE: f64 = 1e-200;

/// `z`, or a constant that is far out where z is further still. That is for a loop whose condition takes no notice of z.
pub(super) fn held(calculator: &mut Calculator, z: Node) -> Node {
    const FAR: f64 = 1e30;
    let [far, bound] = [FAR, 4.0 * FAR * FAR].map(|number| calculator.number(number).node);
    let norm = calculator.graph.call(Function::Norm, z);
    let test = calculator.graph.subtract(norm, bound);
    calculator.graph.choose(Choice { test, if_negative: z, otherwise: far, jumps: false })
}

/// `next` are the new values, and `goes_on` is a flag.
pub(super) fn routine(calculator: &mut Calculator, next: Vec<Node>, goes_on: Node) -> Routine {
    let mut tests: [Option<Test>; 2] = [None; 2];
    let mut others = vec![];
    let mut rest = goes_on;
    while let Operation::Choose(link) = calculator.graph[rest]
        && link.if_negative.min(link.otherwise) == Node::ZERO
    {
        rest = link.if_negative.max(link.otherwise);
        match as_a_test(calculator, link).filter(|test| tests[test.ending as usize].is_none()) {
            Some(test) => tests[test.ending as usize] = Some(test),
            None => others.push(link),
        }
    }
    let bound = calculator.number(MOST_NORM);
    let escape =
        *tests[0].get_or_insert(Test { ending: Ending::Escapes, subject: next[0], radius_squared: bound.node });
    if escape.subject != next[0] {
        let [scale, most] = [SCALE, (f64::MAX * SCALE).powi(2)].map(|number| calculator.number(number).node);
        let scaled = calculator.graph.multiply(scale, next[0]);
        let norm = calculator.graph.call(Function::Norm, scaled);
        let test = calculator.graph.subtract(norm, most);
        others.push(Choice { test, if_negative: Node::ONE, otherwise: Node::ZERO, jumps: true });
    }
    let mut halt = calculator.chosen_flag(rest, Node::ZERO, Node::ONE);
    for link in others.into_iter().rev() {
        let [if_negative, otherwise] = if link.otherwise == Node::ZERO { [halt, Node::ONE] } else { [Node::ONE, halt] };
        halt = calculator.graph.choose(Choice { if_negative, otherwise, ..link });
    }
    Routine { next, tests: tests.into_iter().flatten().collect(), halt: (halt != Node::ZERO).then_some(halt) }
}

/// The test that fails where `link` gives zero, if it compares something that moves with a positive constant. What may be steady
/// is left out, since it can sit on the bound itself, where `<` and `<=` differ.
fn as_a_test(calculator: &mut Calculator, link: Choice) -> Option<Test> {
    let [a, b] = *calculator.sides.get(&link.test).filter(|_| link.jumps)?;
    let [lesser, greater] = if link.otherwise == Node::ZERO { [a, b] } else { [b, a] };
    let (ending, measured, bound) = if calculator.is_constant(greater) {
        (Ending::Escapes, lesser, greater)
    } else {
        (Ending::Converges, greater, lesser)
    };
    let is_in_range = (1.0 / MOST_NORM..=MOST_NORM).contains(&bound.shadow[0].re);
    if !calculator.is_constant(bound) || !is_in_range || calculator.steadiness(measured.node)[1] {
        return None;
    }
    let bound = calculator.real(bound).node;
    let (subject, is_squared) = subject_of(calculator, measured);
    let radius_squared = if is_squared { bound } else { calculator.graph.multiply(bound, bound) };
    Some(Test { ending, subject, radius_squared })
}

/// A w such that the real part of `measured`, where that is positive, is |w|²; or else one such that it is |w|.
fn subject_of(calculator: &mut Calculator, measured: Shadowed) -> (Node, bool) {
    let graph = &mut calculator.graph;
    match graph[measured.node] {
        Operation::Call(Function::Norm, w) => (w, true),
        Operation::Power(base, exponent, _)
            if graph.is_half(exponent)
                && let Operation::Call(Function::Norm, w) = graph[base] =>
        {
            (w, false)
        }
        _ => {
            let otherwise = graph.call(Function::RealPart, measured.node);
            (graph.choose(Choice { test: otherwise, if_negative: Node::ZERO, otherwise, jumps: false }), false)
        }
    }
}
