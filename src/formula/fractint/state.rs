//! From a script to a program: which of its variables are the orbit's state.
//!
//! Most are not. One that the loop leaves alone is an expression in the pixel, and one that it sets before reading is a passing
//! value. So the loop is tried with each variable as its start left it, and those that come out changed are tried again as unknowns,
//! until none is new.

use std::collections::{BTreeSet, HashSet};

use super::condition;
use super::parse::Script;
use super::run::{Hidden, Run};
use super::surroundings::Surroundings;
use super::value::Value;
use crate::formula::graph::{Derivative, Evaluation, Function, Node, Operation};
use crate::formula::program::{Arithmetic, Program, Routine};
use crate::number::Complex;
use crate::system::error::{Result, refuse};

/// The cost of a step grows as the square of this.
const MOST_STATE: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// It keeps the value that the start gave it.
    Fixed,
    Steady,
    Moving,
}

/// One turn of the loop.
struct Turn {
    run: Run,
    /// What each slot was before it.
    before: Vec<Node>,
    goes_on: Node,
}

/// The program, and the slots that Fractint would carry over from pixel to pixel.
pub(super) fn program(script: &Script, surroundings: &Surroundings) -> Result<(Program, Vec<usize>)> {
    let mut started = Run::new(script, surroundings)?;
    started.section(&script.start)?;
    for slot in &mut started.slots {
        slot.value = started.calculator.settled(slot.value);
    }
    let (roles, trial) = roles(script, &mut started)?;
    let mut state = needed(&trial);
    if state.len() > MOST_STATE {
        refuse!("its loop keeps {} variables from one turn to the next, and the most is {MOST_STATE}", state.len());
    }
    state.sort_by_key(|&slot| roles[slot] != Role::Moving);

    let Turn { run, goes_on, .. } = turn(script, &started, &state, &roles, !sees_z_overflow(&trial))?;
    let carried_over = run.carried_over().collect();
    let [first, next] =
        [&started, &run].map(|run| state.iter().map(|&slot| run.slots[slot].value.node).collect::<Vec<_>>());
    let mut calculator = run.calculator;
    let step = condition::routine(&mut calculator, next, goes_on);
    let mut graph = calculator.graph;
    let moving = state.iter().filter(|&&slot| roles[slot] == Role::Moving).count();
    let causes: Vec<_> = (0..moving)
        .map(Some)
        .chain([None])
        .map(|cause| match cause {
            Some(number) => graph.variable(number),
            None => graph.node(Operation::Point),
        })
        .collect();
    let subjects = step.tests.iter().map(|test| test.subject);
    let tracked: Vec<_> = first.iter().chain(&step.next).copied().chain(subjects).collect();
    // A choice between analytic values is analytic on either side of it.
    let is_analytic = causes.iter().all(|&cause| {
        let mut derivative = Derivative::by(cause);
        tracked.iter().all(|&node| derivative.of(&mut graph, node).mirrored == Node::ZERO)
    });
    let has_c = graph.has(&step.next, |operation| operation == Operation::Point);
    let mut program = Program {
        c: if has_c { causes[moving] } else { Node::ZERO },
        critical: first.clone(),
        start: Routine { next: first, tests: vec![], halt: None },
        steps: vec![step],
        is_analytic,
        moving,
        arithmetic: Arithmetic::Fractints,
        graph,
    };
    if is_critical_at_zero(&mut program) {
        program.critical[0] = Node::ZERO;
    }
    Ok((program, carried_over))
}

/// A turn in which the slots of `state` are the graph's variables, in that order. If it `holds_z`, that is kept from overflowing.
fn turn(script: &Script, started: &Run, state: &[usize], roles: &[Role], holds_z: bool) -> Result<Turn> {
    let mut run = started.clone();
    for (number, &slot) in state.iter().enumerate() {
        let node = run.calculator.graph.variable(number);
        run.slots[slot].value.node = node;
        run.calculator.steady_variables.extend((roles[slot] == Role::Steady).then_some(node));
    }
    let before = run.slots.iter().map(|slot| slot.value.node).collect();
    if holds_z {
        run.slots[0].value.node = condition::held(&mut run.calculator, run.slots[0].value.node);
    }
    run.section(&script.turn)?;
    let [last, stopped] = [Hidden::Last, Hidden::Stopped].map(|hidden| *run.hidden(hidden));
    let is_sound = run.calculator.equal(stopped, Value::ZERO, false);
    let goes_on = run.calculator.and(last, is_sound).node;
    Ok(Turn { run, before, goes_on })
}

/// The role of each slot, and the turn that bears those out.
fn roles(script: &Script, started: &mut Run) -> Result<(Vec<Role>, Turn)> {
    let firsts: Vec<_> = started.slots.iter().map(|slot| slot.value).collect();
    let least: Vec<_> = firsts
        .iter()
        .map(|first| if started.calculator.is_steady(first.node) { Role::Steady } else { Role::Moving })
        .collect();
    // What is steady but not constant is kept, since a deep sample that has left its reference no longer knows its pixel.
    let is_kept = |slot: usize| least[slot] == Role::Steady && !started.calculator.is_constant(firsts[slot]);
    let mut roles: Vec<_> =
        (0..firsts.len()).map(|slot| if is_kept(slot) { Role::Steady } else { Role::Fixed }).collect();
    roles[0] = Role::Moving;
    loop {
        let state: Vec<_> = (0..roles.len()).filter(|&slot| roles[slot] != Role::Fixed).collect();
        let mut trial = turn(script, started, &state, &roles, false)?;
        let earlier = roles.clone();
        for (slot, role) in roles.iter_mut().enumerate() {
            let after = trial.run.slots[slot].value.node;
            if after != trial.before[slot] {
                let own = if trial.run.calculator.is_steady(after) { Role::Steady } else { Role::Moving };
                *role = own.max(least[slot]).max(*role);
            }
        }
        if roles == earlier {
            return Ok((roles, trial));
        }
    }
}

/// The slots that z or the condition depends on, in any number of turns. z is the first.
fn needed(turn: &Turn) -> Vec<usize> {
    sources(turn, [0].into(), |_| false).into_iter().collect()
}

/// Whether a z that has overflowed reaches the condition, and so ends the orbit. A sine makes a number of anything.
fn sees_z_overflow(turn: &Turn) -> bool {
    let is_a_sine = |operation| matches!(operation, Operation::Call(Function::Sin | Function::Cos | Function::Tan, _));
    sources(turn, BTreeSet::new(), is_a_sine).contains(&0)
}

/// These `slots`, and those that they or the condition depend on in any number of turns, other than through what `is_a_screen`.
fn sources(turn: &Turn, mut slots: BTreeSet<usize>, is_a_screen: fn(Operation) -> bool) -> BTreeSet<usize> {
    let Turn { run, before, goes_on } = turn;
    let graph = &run.calculator.graph;
    let mut open: Vec<_> = slots.iter().map(|&slot| run.slots[slot].value.node).chain([*goes_on]).collect();
    let mut seen = HashSet::new();
    while let Some(node) = open.pop() {
        match graph[node] {
            operation if !seen.insert(node) || is_a_screen(operation) => {}
            Operation::Variable(_) => {
                let slot = before.iter().position(|&own| own == node);
                open.extend(slot.map(|slot| run.slots[slot].value.node));
                slots.extend(slot);
            }
            operation => open.extend(operation.arguments()),
        }
    }
    slots
}

/// Whether z = 0 is a critical point, and the start is none. Fractint's formulas mostly start from z = pixel, which is one step on.
fn is_critical_at_zero(program: &mut Program) -> bool {
    const TYPICAL: Complex = Complex::new(0.8317, 0.6143);
    let z = program.graph.variable(0);
    let next = program.steps[0].next[0];
    let slope = Derivative::by(z).of(&mut program.graph, next);
    let wanted = [&program.start.next[..], &[next, slope.plain, slope.mirrored]].concat();
    let mut evaluation = Evaluation::new(&program.graph, &wanted, 0);
    evaluation.set_point(&TYPICAL);
    let Some(mut state) = evaluation.all(&program.start.next) else { return false };
    let mut is_critical = |state: &[Complex]| {
        evaluation.set_variables(state);
        evaluation
            .all(&[slope.plain, slope.mirrored])
            .is_some_and(|slopes| slopes.iter().all(|slope| slope.norm() < 1e-9))
    };
    let is_the_start_critical = is_critical(&state);
    state[0] = Complex::ZERO;
    !is_the_start_critical && is_critical(&state)
}
