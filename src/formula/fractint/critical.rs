//! The state that deep orbits are rebased on. Fractint's formulas mostly start from z = pixel, which is one step past z = 0.

use crate::formula::graph::{Derivative, Evaluation, Function, Node};
use crate::formula::program::Program;
use crate::number::{BigComplex, Complex};

const BITS: usize = 64;
const TYPICAL_PIXEL: Complex = Complex::new(0.8317, 0.6143);
/// The logarithm of a z that is as good as zero at any depth.
const LOG_OF_TINY: i64 = -1_000_000;

/// Takes z = 0 in place of the start, if that is a critical point and the start is no other. Where the step jumps at zero, as
/// exp(2·log z) does, it takes the state that follows a z beside zero.
pub(super) fn find(program: &mut Program) {
    let graph = &mut program.graph;
    let next = &program.steps[0].next;
    let z = graph.variable(0);
    let log = graph.whole(LOG_OF_TINY);
    let tiny = graph.call(Function::Exp, log);
    let slope = Derivative::by(z).of(graph, next[0]);
    let wanted = [&program.start.next[..], &[tiny, next[0], slope.plain, slope.mirrored]].concat();
    let mut evaluation = Evaluation::new(graph, &wanted, BITS);
    evaluation.set_point(&BigComplex::from_wide(TYPICAL_PIXEL.into(), BITS));
    let (Some(mut state), Some(beside_zero)) = (evaluation.all(&program.start.next), evaluation.get(tiny).cloned())
    else {
        return;
    };
    let start = state[0].clone();
    // The next z, and whether it has no slope.
    let mut step_from = |z: BigComplex| {
        state[0] = z;
        evaluation.set_variables(&state);
        let values: Vec<_> = evaluation
            .all(&[next[0], slope.plain, slope.mirrored])?
            .iter()
            .map(|value| value.to_wide().to_complex())
            .collect();
        Some((values[0], values[1].norm() + values[2].norm() < 1e-9))
    };
    let is_the_start_critical = !start.is_zero() && step_from(start).is_some_and(|(_, is_flat)| is_flat);
    let Some((limit, true)) = step_from(beside_zero).filter(|_| !is_the_start_critical) else { return };
    if step_from(BigComplex::whole(0, BITS)).is_some_and(|(value, _)| (value - limit).norm() < 1e-9) {
        program.critical[0] = Node::ZERO;
        return;
    }
    program.critical[0] = tiny;
    let variables: Vec<_> = (0..next.len()).map(|number| graph.variable(number)).collect();
    let after = |&next: &Node| {
        variables.iter().zip(&program.critical).fold(next, |node, (&old, &new)| graph.substituted(node, old, new))
    };
    program.critical = next.iter().map(after).collect();
}
