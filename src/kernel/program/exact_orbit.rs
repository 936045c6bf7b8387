//! A program with no shortcut, one orbit at a time.

use crate::formula::graph::Evaluation;
use crate::formula::program::{Ending, Program, Routine};
use crate::number::BigComplex;

/// z(0), z(1) and so on, with as many bits as the point has. It ends with the step at which a test fires.
pub(crate) struct ProgramOrbit {
    routines: Vec<(Routine, Evaluation<BigComplex>)>,
    /// `None` once it has ended.
    state: Option<Vec<BigComplex>>,
    routine: usize,
}

pub(crate) struct Visited {
    /// `None` at a pole, and after an overflow.
    pub z: Option<BigComplex>,
    pub ending: Option<Ending>,
}

impl ProgramOrbit {
    pub fn new(program: &Program, point: &BigComplex) -> Self {
        let routines = program.routines().map(|routine| {
            let mut evaluation = Evaluation::new(&program.graph, &routine.results(), point.bits());
            evaluation.set_point(point);
            (routine.clone(), evaluation)
        });
        Self { routines: routines.collect(), state: Some(vec![]), routine: 0 }
    }
}

impl Iterator for ProgramOrbit {
    type Item = Visited;

    fn next(&mut self) -> Option<Visited> {
        let state = self.state.take()?;
        let phases = self.routines.len() - 1;
        let (routine, evaluation) = &mut self.routines[self.routine];
        self.routine = self.routine % phases + 1;
        evaluation.set_variables(&state);
        let Some(next) = evaluation.all(&routine.next) else {
            return Some(Visited { z: None, ending: Some(Ending::Escapes) });
        };
        let ending = routine.tests.iter().find(|test| {
            let values = evaluation.get(test.subject).zip(evaluation.get(test.radius_squared));
            values.is_none_or(|(subject, radius_squared)| {
                let margin = &subject.norm_sqr() - &radius_squared.re;
                if test.ending == Ending::Escapes { (-&margin).is_negative() } else { margin.is_negative() }
            })
        });
        let halts = routine.halt.is_some_and(|halt| evaluation.get(halt).is_none_or(|halt| !halt.is_zero()));
        let ending = ending.map(|test| test.ending).or(halts.then_some(Ending::Escapes));
        let visited = Visited { z: Some(next[0].clone()), ending };
        self.state = ending.is_none().then_some(next);
        Some(visited)
    }
}
