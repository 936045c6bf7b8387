//! The parts that a reference orbit takes the absolute values of, each to its own precision.

use crate::formula::{Monomial, Step};
use crate::number::Wide;

#[derive(Clone)]
pub(super) struct Folds {
    /// Those of each step in turn.
    pub parts: Vec<Wide>,
    formula: Monomial,
    first_phase: usize,
    /// How many the first steps of a turn have, from none of them to all.
    before: Vec<usize>,
}

impl Folds {
    pub fn new(formula: &Monomial, first_phase: usize) -> Self {
        let mut before = vec![0];
        for index in 0..formula.phases() {
            before.push(before[index] + formula.step((first_phase + index) as u64).code.folds);
        }
        Self { parts: vec![], formula: formula.clone(), first_phase, before }
    }

    /// How many the first `steps` have.
    pub fn len_for(&self, steps: usize) -> usize {
        let phases = self.formula.phases();
        steps / phases * self.before[phases] + self.before[steps % phases]
    }

    /// The steps from `start` on, each with its parts.
    #[inline(always)]
    pub fn steps_from(&self, start: usize) -> impl Iterator<Item = (&Step, &[Wide])> {
        let mut phase = self.formula.phase_of((self.first_phase + start) as u64);
        let mut rest = &self.parts[self.len_for(start)..];
        std::iter::from_fn(move || {
            let step = &self.formula.steps()[phase];
            phase = self.formula.phase_after(phase);
            Some((step, rest.split_off(..step.code.folds)?))
        })
    }
}
