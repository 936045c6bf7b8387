//! The search for a cycle, by Brent's method: the state is saved ever more rarely, and compared with what comes after.
//!
//! A near return alone proves nothing, since an orbit also crawls through the narrow passage between two fixed points. With λ the derivative by the saved state and
//! u = 1 − |λ|², the steps in such a passage are at least about u² times its scale. So a return that is far closer than that, with u positive, is
//! to an attracting cycle.

use super::layout::{Quantity, WatchColumn};
use super::tracking::Tracker;
use crate::kernel::program::machine::COUNT;
use crate::kernel::program::machine::circuit::Term;
use crate::kernel::program::machine::gate::{Fate, GateKind, NumberKind, StepInput};
use crate::number::{Complex, Wide};

/// As shares of the state's size: the gap of a return, over u²; one that is only rounding; and one that gives the period.
const CLOSE: f64 = 1.0 / (1u64 << 30) as f64;
const ROUNDING: f64 = 1.0 / (1u64 << 48) as f64;
const NEAR: f64 = 1.0 / (1u64 << 22) as f64;
/// Where a test of convergence is on, the last step must be so many gaps long. Otherwise that test is about to fire.
const LEAST_STEP: f64 = 4096.0;
/// A pixel that has spread beyond this is scaled back, with its error, so that f64 holds both.
const MOST_SPREAD: f64 = 1e30;

impl Tracker {
    pub fn input(&mut self, input: StepInput) -> Term {
        self.circuit().source(GateKind::StepInput(input))[0]
    }

    pub fn count_now(&mut self) -> Term {
        let terms = [self.get(COUNT), self.input(StepInput::Steps)];
        self.circuit().total(terms)
    }

    fn watched(&mut self, watch: WatchColumn) -> Term {
        self.get(self.layout.watch(watch))
    }

    /// Ends the orbits that have closed a cycle. The size of a state counts as `least_size` more than it is. If the samples
    /// `have_places`, only states at the same one are compared. `last_step` is the gauge of the test of convergence.
    pub fn look_for_a_return(
        &mut self,
        least_size: Wide,
        last_step: Option<Term>,
        have_places: bool,
        wants_period: bool,
    ) {
        let mut gap = Term::ZERO;
        let mut slope = Term::ZERO;
        for variable in 0..self.layout.variables {
            let [value, saved, probe] =
                [Quantity::Value, Quantity::Saved, Quantity::Probe].map(|part| self.get_pair(part, variable));
            let circuit = self.circuit();
            let apart = circuit.complex_sum(value, saved.map(|part| part.times(-1.0)));
            let own_gap = circuit.size(apart);
            let own_slope = circuit.norm(probe);
            gap = circuit.sum(gap, own_gap);
            slope = circuit.sum(slope, own_slope);
        }
        if have_places {
            let [place, saved] = [self.input(StepInput::Place), self.watched(WatchColumn::Place)];
            let apart = self.circuit().difference(place, saved);
            gap = self.circuit().size([gap, apart]);
        }
        let size = self.size_of(Quantity::Value);
        // A halt may be waiting for a step that is shorter still, so only a return that is all rounding will do.
        let close = if self.has_a_halt { 0.0 } else { CLOSE };
        // Double-doubles are for orbits that f64 does not resolve, so their returns must be as much closer.
        let scale = self.lowering.number_kind.rounding() / NumberKind::Double.rounding();
        let circuit = self.circuit();
        let size = circuit.sum(size, Term::constant(least_size));
        let attraction = circuit.difference(Term::ONE, slope);
        let square = circuit.multiply(attraction, attraction);
        let share = circuit.sum(square.times(close), Term::constant(ROUNDING));
        let tolerance = circuit.multiply(share, size).times(scale);
        let mut tolerance = circuit.select(attraction, Term::ZERO, tolerance);
        if let Some(last_step) = last_step {
            let gap_squared = circuit.multiply(gap, gap);
            let room = circuit.difference(last_step, gap_squared.times(LEAST_STEP * LEAST_STEP));
            tolerance = circuit.select(room, Term::ZERO, tolerance);
        }
        self.mark(Fate::Inside, [gap, tolerance]);
        if wants_period {
            self.note_the_first_return(gap, size, slope);
        }
        let cycle =
            vec![self.watched(WatchColumn::Period), self.watched(WatchColumn::Multiplier), Term::ZERO, Term::ZERO];
        let notes = self.notes();
        self.exit(Fate::Inside, [cycle, notes].concat());
    }

    /// The return that proves a cycle may take several turns of it. The first that is near takes one.
    fn note_the_first_return(&mut self, gap: Term, size: Term, slope: Term) {
        let now = self.count_now();
        let [saved, period, multiplier] =
            [WatchColumn::Count, WatchColumn::Period, WatchColumn::Multiplier].map(|watch| self.watched(watch));
        let circuit = self.circuit();
        let since = circuit.difference(now, saved);
        let excess = circuit.difference(gap, size.times(NEAR));
        let found = circuit.select(excess, since, Term::ZERO);
        let is_known = period.times(-1.0);
        let news = [circuit.select(is_known, period, found), circuit.select(is_known, multiplier, slope)];
        self.set(self.layout.watch(WatchColumn::Period), news[0]);
        self.set(self.layout.watch(WatchColumn::Multiplier), news[1]);
    }

    /// Saves the state of every sample, or with `only_if_due`, of those whose window is over.
    pub fn save(&mut self, only_if_due: bool) {
        /// A window is this share of the count so far.
        const WINDOW: f64 = 0.5;
        let now = self.count_now();
        let due = self.watched(WatchColumn::Due);
        let wait = if only_if_due { self.circuit().difference(now, due) } else { Term::ZERO };
        let place = self.input(StepInput::Place);
        let watch = [
            (WatchColumn::Count, now),
            (WatchColumn::Place, place),
            (WatchColumn::Due, now.times(1.0 + WINDOW)),
            (WatchColumn::Period, Term::ZERO),
        ];
        let mut news: Vec<_> = watch.into_iter().map(|(watch, value)| (self.layout.watch(watch), value)).collect();
        for variable in 0..self.layout.variables {
            // A probe of length 1, in no special direction.
            let length = if variable < self.moving { (self.moving as f64).sqrt().recip() } else { 0.0 };
            let probe = Complex::from_polar(length, 0.9 + variable as f64);
            let value = self.get_pair(Quantity::Value, variable);
            news.extend(
                (self.layout.column(Quantity::Probe, variable)..).zip([probe.re, probe.im].map(Term::constant)),
            );
            news.extend((self.layout.column(Quantity::Saved, variable)..).zip(value));
        }
        for (column, new) in news {
            let old = self.get(column);
            let value = self.circuit().select(wait, old, new);
            self.set(column, value);
        }
    }

    /// Makes the watch such that it sees no return, and saves at its first chance.
    pub fn clear_the_watch(&mut self) {
        for column in self.layout.narrow()..self.layout.full() {
            self.set(column, Term::ZERO);
        }
        self.set(self.layout.watch(WatchColumn::Place), Term::constant(NO_PLACE));
    }

    pub fn limit_the_spread(&mut self) {
        let footprint = self.footprint();
        let circuit = self.circuit();
        let room = circuit.apply(GateKind::Quotient, &[Term::constant(MOST_SPREAD), footprint])[0];
        let factor = circuit.apply(GateKind::Least, &[room, Term::ONE])[0];
        for column in self.layout.column(Quantity::Tangent(0), 0)..self.layout.narrow() {
            let value = self.get(column);
            let scaled = self.circuit().multiply(value, factor);
            self.set(column, scaled);
        }
    }
}

/// It is far from the number of any place.
pub(crate) const NO_PLACE: f64 = -1e9;
