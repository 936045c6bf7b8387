//! The head of a reference orbit of z² + c.

use std::io;

use super::turn::TurnConstant;
use super::turns::Turns;
use crate::kernel::bignum::ensure_memory;
use crate::kernel::bignum::square::{SquareOrbit, ceiling};
use crate::kernel::monomial::perturbation::reference::{GUARD_BITS, Head, Seed, Taken, WideStep, grazes, is_wide_step};
use crate::number::{Wide, WideComplex};
use crate::system::error::Result;
use crate::system::store::{Reader, Writer};

#[derive(Clone)]
pub(super) struct QuadraticHead {
    orbit: SquareOrbit,
    /// Z′, by the sample.
    derivative: WideComplex,
    capture: Capture,
    turns: Turns,
    is_julia: bool,
    from_critical_point: bool,
    depth: i64,
    most_bits: i64,
    bailout_squared: f64,
    /// The |Z|² at which the orbit has escaped, and every orbit close to it.
    ceiling_squared: f64,
}

impl QuadraticHead {
    pub fn new(seed: &Seed) -> Result<Self> {
        let Seed { depth, from_critical_point, .. } = *seed;
        let most_bits = (if from_critical_point { depth + 16 } else { seed.closest }).max(0) + GUARD_BITS;
        ensure_memory::<SquareOrbit>(most_bits as usize)?;
        Ok(Self {
            orbit: SquareOrbit::of(seed.point, seed.julia, seed.bailout, most_bits as usize),
            derivative: if from_critical_point { WideComplex::ZERO } else { WideComplex::ONE },
            capture: Capture::new(if from_critical_point { 0 } else { -depth }),
            turns: Turns::new(TurnConstant {
                c: seed.julia.unwrap_or(seed.point).clone(),
                bailout: seed.bailout.clone(),
                most_bits: most_bits as usize,
            }),
            is_julia: seed.julia.is_some(),
            from_critical_point,
            depth,
            most_bits,
            bailout_squared: seed.bailout.radius.powi(2),
            ceiling_squared: ceiling(seed.julia.unwrap_or(seed.point), seed.bailout.radius).powi(2),
        })
    }

    /// That of a z with this `derivative`. Precision falls as the samples' orbits spread.
    #[inline(always)]
    fn bits_for(&self, derivative: WideComplex) -> usize {
        ((self.depth - derivative.exponent).clamp(0, self.most_bits) + GUARD_BITS) as usize
    }

    /// After the step from a `z` near zero, takes all the other steps of a turn at once, if there is one that can. Nothing within it is
    /// nearer to covering zero than that pass was.
    fn skip_a_turn(&mut self, z: WideComplex) {
        let Some(turn) = self.turns.turn() else { return };
        let argument = turn.argument(z);
        let derivative = self.derivative * turn.slope + if self.is_julia { WideComplex::ZERO } else { turn.by_c };
        let bits = self.bits_for(derivative).min(self.most_bits as usize);
        let Some(terms) = turn.terms_for(argument, bits) else { return };
        turn.finish(&mut self.orbit, terms, bits);
        self.derivative = derivative;
        self.capture.product = self.capture.product * turn.slope.abs() * turn.slope.abs();
        self.turns.enter(argument);
    }
}

impl Head for QuadraticHead {
    fn most_bits(&self) -> i64 {
        self.most_bits
    }

    #[inline(always)]
    fn step(&mut self, index: usize, _: &mut Vec<Wide>) -> Taken {
        let within_a_turn = self.turns.next_step();
        let wide = within_a_turn.unwrap_or_else(|| self.orbit.value());
        let z = wide.to_complex();
        let norm_sqr = z.norm_sqr();
        let wide_step =
            is_wide_step(norm_sqr, self.bailout_squared).then_some(WideStep { index, z: wide, margin: None });
        let mut step = Taken { z, wide_step, log2_ratio: None, last: None };
        if within_a_turn.is_some() {
            return step;
        }
        let slope = self.capture.product.exponent / 2;
        if index == 0 && self.from_critical_point {
            self.derivative = WideComplex::ONE;
        } else {
            step.last = self.capture.observe(index, wide);
            step.log2_ratio = Some(wide.exponent - self.derivative.exponent);
            let added = if self.is_julia { WideComplex::ZERO } else { WideComplex::ONE };
            self.derivative = self.derivative * wide.doubled() + added;
        }
        if norm_sqr > self.ceiling_squared {
            step.last = Some(index);
        }

        let bits = self.bits_for(self.derivative);
        match &mut step.wide_step {
            Some(wide_step) if grazes(norm_sqr, self.bailout_squared) => {
                wide_step.margin = Some(self.orbit.step_with_margin(bits))
            }
            _ if step.last.is_some() => {}
            _ => self.orbit.step(bits),
        }
        if self.from_critical_point && index > 0 && step.last.is_none() {
            self.turns.observe(index, wide, slope, bits);
            if step.wide_step.is_some() && norm_sqr < 1.0 {
                self.skip_a_turn(wide);
            }
        }
        step
    }

    fn save(&self, writer: &mut Writer) -> io::Result<()> {
        let Capture { product, last_high, nearest, nearest_exponent, .. } = self.capture;
        writer.words(&[self.derivative, product.into()], |value| value.to_words())?;
        writer.words(&[last_high as u64, nearest as u64, nearest_exponent as u64], |&word| [word])?;
        self.turns.save(writer)?;
        self.orbit.save(writer)
    }

    fn load(&mut self, reader: &mut Reader) -> io::Result<()> {
        let wides = reader.words(WideComplex::from_words)?;
        let numbers = reader.words(|[word]| word)?;
        let (&[derivative, product], &[last_high, nearest, nearest_exponent]) = (&wides[..], &numbers[..]) else {
            return Err(io::ErrorKind::InvalidData.into());
        };
        self.derivative = derivative;
        self.capture.product = product.re();
        self.capture.last_high = last_high as usize;
        self.capture.nearest = nearest as usize;
        self.capture.nearest_exponent = nearest_exponent as i64;
        self.turns.load(reader)?;
        self.orbit.load(reader)
    }

    fn boxed_clone(&self) -> Box<dyn Head> {
        Box::new(self.clone())
    }
}

/// Notices that an orbit has been caught by an attracting cycle.
///
/// The product of 2Z then falls for good. It also falls at a pass near zero, but an orbit that goes on to escape
/// wins that back within as many steps again; and in a parabolic gate, but only as 1/n². So the sign is a product
/// that stays under 2⁻⁶⁴ for the last three quarters of the orbit.
#[derive(Clone)]
struct Capture {
    /// Of |2Z|², which needs no root.
    product: Wide,
    threshold: i64,
    /// The last step at which the product was above the threshold.
    last_high: usize,
    /// The step since then at which |Z| was least.
    nearest: usize,
    nearest_exponent: i64,
}

impl Capture {
    /// `lowered` allows for a first pass near zero that the orbit has no earlier growth to pay for.
    fn new(lowered: i64) -> Self {
        let threshold = 2 * (lowered.min(0) - 64);
        Self { product: Wide::ONE, threshold, last_high: 0, nearest: 0, nearest_exponent: i64::MAX }
    }

    /// Once it is caught, the step at which it was nearest to zero.
    #[inline(always)]
    fn observe(&mut self, index: usize, z: WideComplex) -> Option<usize> {
        self.product =
            Wide::new(self.product.mantissa * z.mantissa.norm_sqr(), self.product.exponent + 2 * z.exponent + 2);
        if self.product.exponent > self.threshold {
            self.last_high = index;
            self.nearest_exponent = i64::MAX;
        } else if z.exponent < self.nearest_exponent {
            self.nearest = index;
            self.nearest_exponent = z.exponent;
        }
        (index > 4 * self.last_high + 16).then_some(self.nearest)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::formula::{Bailout, Monomial};
    use crate::testing::ORION;

    #[test]
    fn an_orbit_that_skips_turns_has_the_steps_of_one_that_does_not() {
        const DEPTH: i64 = 1320;
        let point = &ORION.parse().unwrap();
        let bailout = &Bailout::usual(None);
        let seed = Seed {
            formula: &Monomial::default(),
            phase: 0,
            point,
            julia: None,
            bailout,
            from_critical_point: true,
            depth: DEPTH,
            closest: DEPTH,
            extent: Wide::new(1.0, -DEPTH),
        };
        let mut head = QuadraticHead::new(&seed).unwrap();
        let bits = 2 * DEPTH as usize;
        let mut plain = SquareOrbit::of(point, None, bailout, bits);
        let mut skipped = 0;
        for index in 0..1_000_000 {
            skipped += usize::from(head.turns.is_within_a_turn());
            let taken = head.step(index, &mut vec![]);
            let z = taken.wide_step.map_or(taken.z.into(), |step| step.z);
            assert!(index == 0 || ((z / plain.value()).to_complex() - 1.0).norm() < 1e-14, "step {index}");
            plain.step(bits);
        }
        assert!(skipped > 500_000, "{skipped}");
    }
}
