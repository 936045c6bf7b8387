//! Whether a reference orbit goes round one minibrot so often that a [`Turn`] pays, and the state of the turn that it is in.
//!
//! Each nearest pass to zero so far is the period of a minibrot. At every later near pass, what a turn of that period would have saved
//! is added up. The first whose savings would have paid for it is made. So an orbit loses at most what it might have gained, and
//! the choice depends on nothing but the steps so far.

use std::io;
use std::sync::{Arc, OnceLock};

use super::turn::{MOST_TERMS, Turn, TurnConstant, TurnPlan};
use crate::number::{Complex, WideComplex};
use crate::system::store::{Reader, Writer};

/// A term takes about as long as so many steps, and a turn takes the others beside its terms.
const STEPS_A_TERM: usize = 4;
const STEPS_A_TURN: usize = 64;
/// A term gains about −log₂(|w|·g) bits, where g is the largest |Z′/Z| within the turn. The other steps, and the spread of the nodes,
/// take away so many.
const LOST_BITS: i64 = 6;
/// With fewer to a term, the steps within a turn would not be linear in w.
const LEAST_BITS_A_TERM: i64 = 26;
/// Of period·terms·bits. Making a turn cannot be interrupted, and this takes about two seconds.
const MOST_WORK: usize = 1 << 33;

#[derive(Clone, Copy)]
struct Candidate {
    period: usize,
    /// log₂ g, and log₂ of the size of F′.
    nonlinearity: i64,
    slope: i64,
    /// Over the passes at which it would have paid: the steps that it would have saved, and log₂ of the largest |w|.
    savings: usize,
    widest: i64,
}

impl Candidate {
    /// How many terms it takes for a |w| of 2^`size`, where z(1) has so many `bits`. `None` if that does not pay.
    fn terms_for(&self, size: i64, bits: usize) -> Option<usize> {
        let bits_a_term = -(size + self.nonlinearity) - LOST_BITS;
        let terms = ((bits as i64 - self.slope).max(0) / bits_a_term.max(1)) as usize + 4;
        let pays = STEPS_A_TERM * terms + STEPS_A_TURN < self.period;
        (bits_a_term >= LEAST_BITS_A_TERM && terms <= MOST_TERMS && pays).then_some(terms)
    }
}

#[derive(Clone)]
pub(super) struct Turns {
    constant: TurnConstant,
    /// log₂ of the largest |Z′/Z| so far, by z(1), and of the least |Z|.
    steepest: i64,
    nearest: i64,
    /// By rising period. They are dropped once there is a plan.
    candidates: Vec<Candidate>,
    plan: Option<TurnPlan>,
    /// An orbit that is loaded makes it again only if it has to go on.
    turn: Arc<OnceLock<Turn>>,
    /// Within a turn: the number of the next step, and u.
    passage: Option<(usize, Complex)>,
}

impl Turns {
    pub fn new(constant: TurnConstant) -> Self {
        Self {
            constant,
            steepest: i64::MIN / 2,
            nearest: 0,
            candidates: vec![],
            plan: None,
            turn: Arc::default(),
            passage: None,
        }
    }

    /// No lock is held while it is made, since other jobs run on this thread meanwhile.
    pub fn turn(&self) -> Option<&Turn> {
        if self.turn.get().is_none() {
            _ = self.turn.set(Turn::new(self.plan?, &self.constant));
        }
        self.turn.get()
    }

    /// Notes step `index`, at `z`. `slope` is log₂ of the size of its derivative by z(1), and the next step has so many `bits`.
    #[inline(always)]
    pub fn observe(&mut self, index: usize, z: WideComplex, slope: i64, bits: usize) {
        if 2 * z.exponent < -LEAST_BITS_A_TERM && self.plan.is_none() {
            self.observe_a_near_pass(index, z, slope, bits);
        }
        self.steepest = self.steepest.max(slope - z.exponent);
    }

    fn observe_a_near_pass(&mut self, index: usize, z: WideComplex, slope: i64, bits: usize) {
        if z.is_zero() {
            return;
        }
        let most_bits = self.constant.most_bits;
        let size = 2 * z.exponent + 2;
        for candidate in &mut self.candidates {
            let Some(terms) = candidate.terms_for(size, bits) else { continue };
            candidate.savings += candidate.period - STEPS_A_TERM * terms - STEPS_A_TURN;
            candidate.widest = candidate.widest.max(size);
            let Some(terms) = candidate.terms_for(candidate.widest, bits) else { continue };
            let cost = terms * candidate.period;
            // Its orbits have all the bits, so it costs too much where precision has fallen far.
            let is_affordable =
                cost * most_bits <= MOST_WORK && 2 * bits > most_bits && candidate.widest > -(bits as i64);
            if candidate.savings > cost && is_affordable {
                self.plan = Some(TurnPlan { period: candidate.period, unit: candidate.widest - 2, terms });
            }
        }
        if self.plan.is_some() {
            self.candidates.clear();
        } else if z.exponent < self.nearest - 1 {
            self.nearest = z.exponent;
            self.candidates.push(Candidate {
                period: index,
                nonlinearity: self.steepest,
                slope,
                savings: 0,
                widest: i64::MIN,
            });
        }
    }

    /// The next steps are those of the turn with this `argument`.
    pub fn enter(&mut self, argument: WideComplex) {
        self.passage = Some((0, argument.to_complex()));
    }

    #[cfg(test)]
    pub fn is_within_a_turn(&self) -> bool {
        self.passage.is_some()
    }

    /// The next step, if it is within a turn.
    #[inline(always)]
    pub fn next_step(&mut self) -> Option<WideComplex> {
        let (number, argument) = self.passage?;
        let z = self.turn()?.step(number, argument);
        self.passage = z.map(|_| (number + 1, argument));
        z
    }

    pub fn save(&self, writer: &mut Writer) -> io::Result<()> {
        writer.words(&[[self.steepest, self.nearest]], |numbers| numbers.map(|number| number as u64))?;
        writer.words(&self.candidates, |&Candidate { period, nonlinearity, slope, savings, widest }| {
            [period as u64, nonlinearity as u64, slope as u64, savings as u64, widest as u64]
        })?;
        writer.words(self.plan.as_slice(), |plan| [plan.period as u64, plan.unit as u64, plan.terms as u64])?;
        writer.words(self.passage.as_slice(), |&(number, u)| [number as u64, u.re.to_bits(), u.im.to_bits()])
    }

    pub fn load(&mut self, reader: &mut Reader) -> io::Result<()> {
        let numbers = reader.words(|numbers: [u64; 2]| numbers.map(|number| number as i64))?;
        [self.steepest, self.nearest] = *numbers.first().ok_or(io::ErrorKind::InvalidData)?;
        self.candidates = reader.words(|[period, nonlinearity, slope, savings, widest]| Candidate {
            period: period as usize,
            nonlinearity: nonlinearity as i64,
            slope: slope as i64,
            savings: savings as usize,
            widest: widest as i64,
        })?;
        let plan = |[period, unit, terms]: [u64; 3]| TurnPlan {
            period: period as usize,
            unit: unit as i64,
            terms: terms as usize,
        };
        self.plan = reader.words(plan)?.pop();
        let passage =
            |[number, re, im]: [u64; 3]| (number as usize, Complex::new(f64::from_bits(re), f64::from_bits(im)));
        self.passage = reader.words(passage)?.pop();
        self.turn = Arc::default();
        Ok(())
    }
}
