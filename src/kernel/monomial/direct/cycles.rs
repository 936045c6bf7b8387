//! The [cycles](crate::kernel::channels::cycle) of inside samples, one orbit at a time, watched at every step.

use std::cell::LazyCell;

use super::Direct;
use crate::formula::Monomial;
use crate::formula::monomial::code::{Evaluator, WithEvaluator};
use crate::kernel::channels::Channel;
use crate::kernel::channels::cycle::{Cycle, Sighting, Verdict, Watch};
use crate::kernel::monomial::family::Family;
use crate::kernel::{Field, Samples, UNDECIDED};
use crate::number::Complex;
use crate::system::control::Control;
use crate::system::error::Result;

impl Direct {
    /// Writes the cycles of the samples that did not escape.
    pub fn add_cycles<F: Family>(
        &self,
        formula: &Monomial,
        samples: &Samples,
        limit: u64,
        field: &mut Field,
        control: &Control,
    ) -> Result<()> {
        /// A low limit is enough for a picture, but not for its cycles to settle. They get so many times that, up to a point.
        const LIMITS: u64 = 16;
        const MOST_BEYOND_THE_LIMIT: u64 = 1 << 17;
        /// A sample that closed no cycle by the limit may be chaotic, and is followed no further than this.
        const MOST_IN_VAIN: u64 = 1 << 13;
        let steps = limit.max(MOST_BEYOND_THE_LIMIT.min(LIMITS * limit));
        let search = |z, c, steps| F::with_fastest_evaluator(formula, Search { formula, z, c, steps });
        // With one step and no fold, every cycle attracts zero, so a Julia set has only one.
        let has_one_cycle = formula.phases() == 1 && !formula.may_be_chaotic();
        let of_zero =
            self.julia.filter(|_| has_one_cycle).map(|c| LazyCell::new(move || search(Complex::ZERO, c, steps)));
        let cycles = &mut field.channels[Channel::Cycle as usize];
        for (at, &count) in field.count.iter().enumerate().filter(|&(_, &count)| count < 0.0) {
            let point = self.center + Complex::new(samples.re[at], samples.im[at]) * self.spacing;
            let (z, c) = self.julia.map_or((Complex::ZERO, point), |c| (point, c));
            let steps = if count == UNDECIDED && formula.may_be_chaotic() { steps.min(MOST_IN_VAIN) } else { steps };
            cycles[at] = of_zero.as_deref().copied().unwrap_or_else(|| search(z, c, steps)).packed();
            control.check()?;
        }
        Ok(())
    }
}

/// The search for one orbit's cycle in f64, for up to `steps` from `z`.
struct Search<'a> {
    formula: &'a Monomial,
    z: Complex,
    c: Complex,
    steps: u64,
}

impl WithEvaluator for Search<'_> {
    type Output = Cycle;

    fn run<E: Evaluator>(self) -> Cycle {
        let Self { formula, mut z, c, steps } = self;
        let mut watch = Watch::NEW;
        let mut anchor = z;
        let mut anchor_phase = None;
        let mut per_anchor = 1.0;
        let mut since = 0;
        let mut slope_squared = 1.0;
        let mut phase = 0;
        for _ in 0..steps {
            let norm_sqr = z.norm_sqr();
            if !norm_sqr.is_finite() {
                break;
            }
            let gap_squared =
                if Some(phase) == anchor_phase { (z - anchor).norm_sqr() * per_anchor } else { f64::INFINITY };
            match watch.see(Sighting { steps: since, size_squared: norm_sqr * per_anchor, gap_squared, slope_squared })
            {
                Verdict::GoOn => {}
                Verdict::Found(cycle) => return cycle,
                Verdict::Anchor => {
                    anchor = z;
                    anchor_phase = Some(phase);
                    per_anchor = 1.0 / (norm_sqr + f64::MIN_POSITIVE);
                    since = 0;
                    slope_squared = 1.0;
                }
            }
            let step = &formula.steps()[phase];
            slope_squared *=
                (1..step.degree).fold((step.gain * f64::from(step.degree)).powi(2), |slope, _| slope * norm_sqr);
            z = step.next_by::<E>(z, c);
            since += 1;
            phase = formula.phase_after(phase);
        }
        Cycle::UNKNOWN
    }
}
