//! The readings: what Fractint's colours take of each step of an orbit, as gates.
//!
//! They only look on, so they have neither a derivative nor an error. Each is one function here. Unlike a gathered channel they
//! cannot be taken from a reference, so no step is skipped where one is asked for.

use super::layout::ReadingColumn;
use super::tracking::Tracker;
use crate::kernel::channels::Channel;
use crate::kernel::program::machine::circuit::{Pair, Term};
use crate::kernel::program::machine::gate::{Fate, GateKind, StepInput};

/// The least |z|² of an orbit that has no step to its name.
const FAR: f64 = 1e5;

type ReadStep = fn(&mut Tracker, Pair);

impl Tracker {
    fn note(&mut self, note: ReadingColumn) -> Term {
        self.get(self.layout.note(note))
    }

    fn set_note(&mut self, note: ReadingColumn, value: Term) {
        self.set(self.layout.note(note), value);
    }

    /// Gives a `note` a new value where `test` is negative.
    fn set_note_where(&mut self, test: Term, note: ReadingColumn, value: Term) {
        let old = self.note(note);
        let new = self.circuit().select(test, value, old);
        self.set_note(note, new);
    }

    /// All of them, as far as the step has been put together.
    pub fn notes(&mut self) -> Vec<Term> {
        let first = self.layout.note(ReadingColumn::Closest);
        (first..first + self.layout.notes()).map(|column| self.get(column)).collect()
    }

    /// Takes the new `z` into the readings, and marks the samples that have reached the limit with it.
    pub fn read(&mut self, z: Pair, is_the_start: bool) {
        let readings = self.layout.readings;
        if !self.layout.reads_each_step() {
            return;
        }
        if is_the_start {
            self.set_note(ReadingColumn::Closest, Term::constant(FAR));
        } else {
            if readings.has(Channel::Closest) || readings.has(Channel::ClosestStep) {
                self.read_the_closest(z);
            }
            let others: [(Channel, ReadStep); _] = [
                (Channel::First, Self::read_the_first),
                (Channel::Near, Self::read_the_near),
                (Channel::Path, Self::read_the_path),
                (Channel::Crossing, Self::read_the_crossing),
                (Channel::Trail, Self::read_the_trail),
            ];
            others.into_iter().filter(|&(channel, _)| readings.has(channel)).for_each(|(_, read)| read(self, z));
            let [limit, now] = [self.input(StepInput::Limit), self.count_now()];
            let after = self.circuit().sum(now, Term::constant(0.5));
            self.mark(Fate::Late, [limit, after]);
            let notes = self.notes();
            self.exit(Fate::Late, [&[Term::ZERO, Term::ONE], &z, &notes[..]].concat());
        }
        if readings.has(Channel::Path) {
            self.set_note(ReadingColumn::EarlierX, z[0]);
            self.set_note(ReadingColumn::EarlierY, z[1]);
        }
    }

    fn read_the_closest(&mut self, z: Pair) {
        let [least, now] = [self.note(ReadingColumn::Closest), self.count_now()];
        let norm = self.circuit().norm(z);
        let excess = self.circuit().difference(norm, least);
        self.set_note_where(excess, ReadingColumn::Closest, norm);
        self.set_note_where(excess, ReadingColumn::ClosestStep, now);
    }

    fn read_the_first(&mut self, z: Pair) {
        let now = self.count_now();
        let norm = self.circuit().norm(z);
        let is_step_one = self.circuit().difference(now, Term::constant(1.5));
        self.set_note_where(is_step_one, ReadingColumn::First, norm);
    }

    fn read_the_near(&mut self, z: Pair) {
        let proximity = Term::constant(self.proximity);
        let norm = self.circuit().norm(z);
        let excess = self.circuit().difference(norm, proximity);
        self.set_note_where(excess, ReadingColumn::Near, norm.times(self.proximity.max(f64::MIN_POSITIVE).recip()));
    }

    fn read_the_path(&mut self, z: Pair) {
        let [path, x, y] =
            [ReadingColumn::Path, ReadingColumn::EarlierX, ReadingColumn::EarlierY].map(|note| self.note(note));
        let circuit = self.circuit();
        let step = circuit.complex_sum(z, [x, y].map(|part| part.times(-1.0)));
        let square = circuit.norm(step);
        let length = circuit.apply(GateKind::Root, &[square, Term::ZERO])[0];
        let longer = circuit.sum(path, length);
        self.set_note(ReadingColumn::Path, longer);
    }

    fn read_the_crossing(&mut self, z: Pair) {
        let proximity = Term::constant(self.proximity.abs());
        let crossing = self.note(ReadingColumn::Crossing);
        let circuit = self.circuit();
        let [beside_x, beside_y] = z.map(|part| {
            let distance = circuit.size([part, Term::ZERO]);
            circuit.difference(distance, proximity)
        });
        let of_y = circuit.select(beside_y, Term::constant(2.0), Term::ZERO);
        let axis = circuit.select(beside_x, Term::ONE, of_y);
        let is_first = circuit.difference(crossing, Term::constant(0.5));
        self.set_note_where(is_first, ReadingColumn::Crossing, axis);
    }

    /// The slope is y/(x + 10⁻⁶), and it is the same again to within 0.05.
    fn read_the_trail(&mut self, [x, y]: Pair) {
        let [trail, first, now] =
            [self.note(ReadingColumn::Trail), self.note(ReadingColumn::FirstSlope), self.count_now()];
        let circuit = self.circuit();
        let run = circuit.sum(x, Term::constant(1e-6));
        let slope = circuit.apply(GateKind::Quotient, &[y, run])[0];
        let change = circuit.difference(slope, first);
        let change = circuit.size([change, Term::ZERO]);
        let excess = circuit.difference(change, Term::constant(0.05));
        let steps = circuit.difference(now, Term::ONE);
        let found = circuit.select(excess, steps, Term::ZERO);
        let [is_open, is_step_one] = [trail, steps].map(|number| circuit.difference(number, Term::constant(0.5)));
        self.set_note_where(is_open, ReadingColumn::Trail, found);
        self.set_note_where(is_step_one, ReadingColumn::FirstSlope, slope);
    }
}
