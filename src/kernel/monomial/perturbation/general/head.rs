//! The head of a reference orbit of any formula.

use std::io;

use dashu_int::ops::BitTest;

use crate::formula::Bailout;
use crate::kernel::bignum::ensure_memory;
use crate::kernel::bignum::fixed::{self, Fixed, FixedOrbit};
use crate::kernel::monomial::linear::{Linearized, steepest_slope};
use crate::kernel::monomial::perturbation::reference::{GUARD_BITS, Head, Seed, Taken, WideStep, grazes, is_wide_step};
use crate::number::{Wide, WideComplex, WideMatrix};
use crate::system::error::Result;
use crate::system::store::{Reader, Writer};

/// Folds spread the samples' orbits further one way than the other, and precision follows the wider way. It has
/// these bits to spare for the narrower.
const SKEW_BITS: i64 = 24;

#[derive(Clone)]
pub(super) struct GeneralHead {
    orbit: FixedOrbit,
    /// Z′, by the sample.
    derivative: WideMatrix,
    capture: Capture,
    is_julia: bool,
    from_critical_point: bool,
    phases: usize,
    depth: i64,
    most_bits: i64,
    bailout: Bailout,
}

impl GeneralHead {
    pub fn new(seed: &Seed) -> Result<Self> {
        let Seed { formula, phase, point, julia, depth, closest, from_critical_point, .. } = *seed;
        let most_bits = closest.max(0) + GUARD_BITS + SKEW_BITS;
        ensure_memory::<FixedOrbit>(most_bits as usize)?;
        Ok(Self {
            orbit: FixedOrbit::of(formula, phase, point, julia, most_bits as usize),
            derivative: if from_critical_point { WideMatrix::ZERO } else { WideMatrix::IDENTITY },
            capture: Capture::default(),
            is_julia: julia.is_some(),
            from_critical_point,
            phases: formula.phases(),
            depth,
            most_bits,
            bailout: seed.bailout.clone(),
        })
    }

    /// The precision that a step needs, if it leaves a derivative of about 2^`exponent`.
    fn bits_for(&self, exponent: i64) -> usize {
        let exponent = if self.is_julia { exponent } else { exponent.max(0) };
        ((self.depth - exponent).max(0) + GUARD_BITS + SKEW_BITS).min(self.most_bits) as usize
    }

    /// How far the sample is whose z would be zero here, if z were linear: |Z′⁻¹·Z|. Where Z′ all but flattens the
    /// plane, no sample may have that. They have all left the reference long before they are 2⁴⁰ times |Z| from it.
    fn distance_to_zero(&self, z: WideComplex) -> Wide {
        let at_most = z.abs() / self.derivative.norm() * 2f64.powi(40);
        self.derivative.inverse().map_or(at_most, |inverse| (inverse * z).abs().min(at_most))
    }
}

impl Head for GeneralHead {
    fn most_bits(&self) -> i64 {
        self.most_bits
    }

    fn step(&mut self, index: usize, all_folded: &mut Vec<Wide>) -> Taken {
        let wide = self.orbit.value();
        let z = wide.to_complex();
        let norm_sqr = z.norm_sqr();
        let bailout_squared = self.bailout.radius.powi(2);
        let is_critical_point = index == 0 && self.from_critical_point;
        let slope = steepest_slope(self.orbit.next_step(), wide.abs());
        let mut taken = Taken { z, wide_step: None, log2_ratio: None, last: None };
        if !is_critical_point {
            taken.log2_ratio = Some(self.distance_to_zero(wide).exponent);
            let compared_bits = self.bits_for(self.derivative.exponent) - GUARD_BITS as usize;
            taken.last = self.capture.observe(index, self.phases, &self.orbit, wide, slope, compared_bits);
        }
        if is_wide_step(norm_sqr, bailout_squared) {
            let margin = grazes(norm_sqr, bailout_squared).then(|| self.orbit.margin(&self.bailout));
            taken.wide_step = Some(WideStep { index, z: wide, margin });
        }
        // At twice the radius it has escaped, and so has every orbit close to it.
        if norm_sqr > 4.0 * bailout_squared {
            taken.last = Some(index);
        }
        if taken.last.is_some() {
            return taken;
        }

        let bits = self.bits_for(self.derivative.exponent + slope.exponent.min(0));
        let (step, folded) = self.orbit.step(bits);
        all_folded.extend_from_slice(folded);
        self.derivative = Linearized::new(step, wide, folded).slope * self.derivative;
        if is_critical_point || !self.is_julia {
            self.derivative = self.derivative + WideMatrix::IDENTITY;
        }
        taken
    }

    fn save(&self, writer: &mut Writer) -> io::Result<()> {
        let Capture { ref earlier, earlier_bits, start, product, nearest, nearest_exponent } = self.capture;
        writer.words(&[self.derivative], |matrix| matrix.to_words())?;
        let numbers = [earlier_bits as u64, start as u64, nearest as u64, nearest_exponent as u64];
        writer.words(&[numbers], |&numbers| numbers)?;
        writer.words(&[WideComplex::from(product)], |product| product.to_words())?;
        fixed::save(earlier, writer)?;
        self.orbit.save(writer)
    }

    fn load(&mut self, reader: &mut Reader) -> io::Result<()> {
        let missing = io::ErrorKind::InvalidData;
        self.derivative = reader.words(WideMatrix::from_words)?.pop().ok_or(missing)?;
        let [earlier_bits, start, nearest, nearest_exponent] = reader.words(|numbers| numbers)?.pop().ok_or(missing)?;
        self.capture = Capture {
            product: reader.words(WideComplex::from_words)?.pop().ok_or(missing)?.re(),
            earlier: fixed::load(reader)?,
            earlier_bits: earlier_bits as usize,
            start: start as usize,
            nearest: nearest as usize,
            nearest_exponent: nearest_exponent as i64,
        };
        self.orbit.load(reader)
    }

    fn boxed_clone(&self) -> Box<dyn Head> {
        Box::new(self.clone())
    }
}

/// Notices that an orbit has been caught by an attracting cycle: it is back where it was, to less than the distance
/// between neighbouring samples, and the steps since have at least halved every small difference.
///
/// Shrinking alone is no sign here. A hybrid passes near zero at one phase, and goes on as the orbit of another.
#[derive(Clone, Default)]
struct Capture {
    /// Z at step `start`, where the window of Brent's method starts.
    earlier: Fixed,
    earlier_bits: usize,
    start: usize,
    /// Of the steepest slopes since then.
    product: Wide,
    /// The step since then at which |Z| was least.
    nearest: usize,
    nearest_exponent: i64,
}

impl Capture {
    /// Once it is caught, the step at which it was nearest to zero. Points are compared to `bits` bits.
    fn observe(
        &mut self,
        index: usize,
        phases: usize,
        orbit: &FixedOrbit,
        z: WideComplex,
        slope: Wide,
        bits: usize,
    ) -> Option<usize> {
        let is_same_phase = index > self.start && (index - self.start).is_multiple_of(phases);
        if self.start > 0 && is_same_phase && self.product.exponent < -1 && bits <= self.earlier_bits {
            let now = orbit.exact(bits);
            let gap_bits = |part: usize| (&now[part] - (&self.earlier[part] >> (self.earlier_bits - bits))).bit_len();
            if gap_bits(0).max(gap_bits(1)) <= 1 {
                return Some(self.nearest);
            }
        }
        if index >= 2 * self.start {
            let earlier_bits = bits + GUARD_BITS as usize;
            let earlier = orbit.exact(earlier_bits);
            *self = Self {
                earlier,
                earlier_bits,
                start: index,
                product: Wide::ONE,
                nearest: 0,
                nearest_exponent: i64::MAX,
            };
        }
        self.product = self.product * slope;
        if z.exponent < self.nearest_exponent {
            self.nearest = index;
            self.nearest_exponent = z.exponent;
        }
        None
    }
}
