//! From a script to a program: which of its variables are the orbit's state.
//!
//! Most are not. One that the loop leaves alone is an expression in the pixel, and one that it sets before reading is a passing
//! value. So the loop is tried with each variable as its start left it, and those that come out changed are tried again as unknowns,
//! until none is new.

use std::collections::BTreeSet;

use super::parse::Script;
use super::run::{Hidden, SymbolicRun};
use super::surroundings::Surroundings;
use super::value::Shadowed;
use super::{condition, critical};
use crate::formula::graph::{Derivative, Node, Operation};
use crate::formula::program::{NumberRules, Program, Routine};
use crate::system::error::{Result, refuse};

/// The cost of a step grows as the square of this.
const MOST_STATE: usize = 128;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Role {
    /// It keeps the value that the start gave it.
    Fixed,
    /// It changes only in jumps as the pixel moves, as a counter does.
    Steady,
    /// It moves with the pixel, and so has a derivative and an error.
    Moving,
}

/// One turn of the loop.
struct LoopTurn {
    run: SymbolicRun,
    /// What each slot was before it.
    before: Vec<Node>,
    goes_on: Node,
}

/// A script whose start has been run.
struct Beginning {
    started: SymbolicRun,
    /// By slot.
    roles: Vec<Role>,
    /// The turn that bears those out.
    trial: LoopTurn,
}

/// The program, and the slots that Fractint would carry over from pixel to pixel.
pub(super) fn program(script: &Script, surroundings: &Surroundings) -> Result<(Program, Vec<usize>)> {
    let Beginning { started, roles, trial } = beginning(script, SymbolicRun::new(script, surroundings)?)?;
    let mut state: Vec<_> = sources(&trial, [0].into()).into_iter().collect();
    if state.len() > MOST_STATE {
        refuse!("its loop keeps {} variables from one turn to the next, and the most is {MOST_STATE}", state.len());
    }
    state.sort_by_key(|&slot| roles[slot] != Role::Moving);

    let is_z_tested = sources(&trial, BTreeSet::new()).contains(&0);
    let LoopTurn { run, goes_on, .. } = turn(script, &started, &state, &roles, !is_z_tested)?;
    let carried_over = run.carried_over().collect();
    let [first, next] =
        [&started, &run].map(|run| state.iter().map(|&slot| run.slots[slot].value.node).collect::<Vec<_>>());
    let mut calculator = run.calculator;
    let step = condition::routine(&mut calculator, next, goes_on);
    let mut graph = calculator.graph;
    let moving = state.iter().filter(|&&slot| roles[slot] == Role::Moving).count();
    let mut causes: Vec<_> = (0..moving).map(|number| graph.variable(number)).collect();
    causes.push(graph.node(Operation::Point));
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
        number_rules: NumberRules::Fractints,
        graph,
    };
    critical::find(&mut program);
    Ok((program, carried_over))
}

/// Where all that one pixel leaves to the next is the same constants, every pixel has them, as all but the first do in Fractint.
fn beginning(script: &Script, mut fresh: SymbolicRun) -> Result<Beginning> {
    let begun = |mut run: SymbolicRun| -> Result<_> {
        run.section(&script.start)?;
        for slot in &mut run.slots {
            slot.value = run.calculator.settled(slot.value);
        }
        let (roles, trial) = roles(script, &mut run)?;
        Ok(Beginning { started: run, roles, trial })
    };
    let carries_over = |beginning: &Beginning| beginning.trial.run.carried_over().next().is_some();
    let first = begun(fresh.clone())?;
    if !carries_over(&first) {
        return Ok(first);
    }
    let Beginning { started, roles, .. } = &first;
    fresh.calculator = started.calculator.clone();
    for (slot, left) in started.slots.iter().enumerate().take(script.names.len()) {
        if roles[slot] == Role::Fixed && fresh.calculator.is_constant(left.value) {
            fresh.slots[slot].value = left.value;
        }
    }
    let second = begun(fresh)?;
    Ok(if carries_over(&second) { first } else { second })
}

/// A turn in which the slots of `state` are the graph's variables, in that order. If it `holds_z`, that is kept from overflowing.
fn turn(script: &Script, started: &SymbolicRun, state: &[usize], roles: &[Role], holds_z: bool) -> Result<LoopTurn> {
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
    let is_sound = run.calculator.equal(stopped, Shadowed::ZERO);
    let goes_on = run.calculator.and(last, is_sound).node;
    Ok(LoopTurn { run, before, goes_on })
}

/// The role of each slot, and the turn that bears those out.
fn roles(script: &Script, started: &mut SymbolicRun) -> Result<(Vec<Role>, LoopTurn)> {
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

/// These `slots`, and those that they or the condition depend on in any number of turns.
fn sources(LoopTurn { run, before, goes_on }: &LoopTurn, mut slots: BTreeSet<usize>) -> BTreeSet<usize> {
    let graph = &run.calculator.graph;
    loop {
        let results: Vec<_> = slots.iter().map(|&slot| run.slots[slot].value.node).chain([*goes_on]).collect();
        let parts = graph.needed_for(&results);
        let is_read = |node: Node| matches!(graph[node], Operation::Variable(_)) && parts.binary_search(&node).is_ok();
        let count = slots.len();
        slots.extend((0..before.len()).filter(|&slot| is_read(before[slot])));
        if slots.len() == count {
            return slots;
        }
    }
}
