//! The rounded steps of a reference orbit, in 16 bytes each at first and in 4½ once the orbit is long.
//!
//! One step in f64 from the value before gets all but the last few bits of the next. So a long orbit keeps only that
//! correction, and a whole value now and then to start from. Reading then costs about as much as one more sample.

use std::io;

use crate::number::Complex;
use crate::system::store::{Reader, Writer};

/// So many steps are kept whole, which is faster to read.
const WHOLE_STEPS: usize = if cfg!(test) { 1000 } else { 1 << 23 };
/// After those, every so many steps is.
const STRIDE: usize = 32;
/// The unit of a correction. It is the last bit of f64 at the least |Z| that is no wide step, 2⁻¹⁰, and 16 bits of it
/// cover the error of a step from |Z| = 4.
const QUANTUM: f64 = 1.0 / (1u64 << 62) as f64;
/// In place of a correction that does not fit: the value is among the exceptions.
const EXCEPTION: [i16; 2] = [i16::MIN; 2];

#[derive(Clone)]
pub(crate) struct Values {
    c: Complex,
    whole_steps: usize,
    /// The first `whole_steps`, and then the first of each stride.
    whole: Vec<Complex>,
    /// One for each step after the first `whole_steps`.
    corrections: Vec<[i16; 2]>,
    /// By their place among the corrections.
    exceptions: Vec<(u64, Complex)>,
    /// The last value, as it will be read.
    newest: Complex,
}

impl Values {
    /// `c` is that of z² + c. The steps of any other formula are all kept whole.
    pub fn new(c: Option<Complex>) -> Self {
        let whole_steps = if c.is_some() { WHOLE_STEPS } else { usize::MAX };
        Self {
            c: c.unwrap_or_default(),
            whole_steps,
            whole: vec![],
            corrections: vec![],
            exceptions: vec![],
            newest: Complex::ZERO,
        }
    }

    #[inline(always)]
    pub fn len(&self) -> usize {
        self.whole.len().min(self.whole_steps) + self.corrections.len()
    }

    /// The memory that `len` steps take.
    pub fn bytes_for(&self, len: usize) -> u64 {
        let (whole, corrections) = self.lens_for(len);
        (whole * size_of::<Complex>() + corrections * size_of::<[i16; 2]>()) as u64
    }

    fn lens_for(&self, len: usize) -> (usize, usize) {
        let corrections = len.saturating_sub(self.whole_steps);
        (len - corrections + corrections.div_ceil(STRIDE), corrections)
    }

    /// Makes room for `len` steps in all, and no more.
    pub fn reserve_for(&mut self, len: usize) {
        let (whole, corrections) = self.lens_for(len);
        self.whole.reserve_exact(whole - self.whole.len());
        self.corrections.reserve_exact(corrections - self.corrections.len());
    }

    #[inline(always)]
    fn predicted_after(&self, z: Complex) -> Complex {
        z * z + self.c
    }

    #[inline(always)]
    pub fn push(&mut self, z: Complex) {
        if self.whole.len() < self.whole_steps {
            return self.whole.push(z);
        }
        let place = self.corrections.len();
        let predicted = self.predicted_after(self.newest);
        let units = (z - predicted) / QUANTUM;
        // Casting cuts toward zero, so half a unit outward makes it round.
        let mut correction = [units.re, units.im].map(|units| (units + 0.5f64.copysign(units)) as i16);
        self.newest = corrected(predicted, correction);
        if place.is_multiple_of(STRIDE) {
            self.whole.push(z);
            self.newest = z;
        } else if units.l1_norm() >= f64::from(i16::MAX) || units.is_nan() {
            self.exceptions.push((place as u64, z));
            self.newest = z;
            correction = EXCEPTION;
        }
        self.corrections.push(correction);
    }

    pub fn get(&self, index: usize) -> Complex {
        self.read(index, &mut [Complex::ZERO])[0]
    }

    /// As many steps from `start` on as `buffer` has room for. They may or may not be in the buffer.
    #[inline(always)]
    pub fn read<'a>(&'a self, start: usize, buffer: &'a mut [Complex]) -> &'a [Complex] {
        if start + buffer.len() <= self.whole_steps {
            return &self.whole[start..start + buffer.len()];
        }
        self.decode(start, buffer);
        buffer
    }

    fn decode(&self, start: usize, buffer: &mut [Complex]) {
        let (early, late) = buffer.split_at_mut(self.whole_steps.saturating_sub(start));
        early.copy_from_slice(&self.whole[start.min(self.whole_steps)..self.whole_steps]);
        let first = start.saturating_sub(self.whole_steps);
        let mut z = Complex::ZERO;
        for place in first / STRIDE * STRIDE..first + late.len() {
            z = match self.corrections[place] {
                _ if place.is_multiple_of(STRIDE) => self.whole[self.whole_steps + place / STRIDE],
                EXCEPTION => self.exceptions[self.exceptions.partition_point(|&(at, _)| at < place as u64)].1,
                correction => corrected(self.predicted_after(z), correction),
            };
            late[place.saturating_sub(first)] = z;
        }
    }

    pub fn save(&self, writer: &mut Writer) -> io::Result<()> {
        let halves = |z: &Complex| [z.re.to_bits(), z.im.to_bits()];
        writer.words(&self.whole, halves)?;
        writer.words(&[self.newest], halves)?;
        writer.words(&self.exceptions, |&(place, z)| [place, z.re.to_bits(), z.im.to_bits()])?;
        writer.list(&self.corrections, |&[re, im]| (u32::from(re as u16) | u32::from(im as u16) << 16).to_le_bytes())
    }

    /// Becomes the values that were saved, which had the same c.
    pub fn load(&mut self, reader: &mut Reader) -> io::Result<()> {
        let complex = |[re, im]: [u64; 2]| Complex::new(f64::from_bits(re), f64::from_bits(im));
        self.whole = reader.words(complex)?;
        self.newest = reader.words(complex)?.pop().unwrap_or_default();
        self.exceptions = reader.words(|[place, re, im]| (place, complex([re, im])))?;
        self.corrections = reader.list(|[a, b, c, d]| [i16::from_le_bytes([a, b]), i16::from_le_bytes([c, d])])?;
        Ok(())
    }
}

#[inline(always)]
fn corrected(predicted: Complex, [re, im]: [i16; 2]) -> Complex {
    predicted + Complex::new(re.into(), im.into()) * QUANTUM
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_run_reads_back_to_the_last_bit_that_matters() {
        let c = Complex::new(-1.9, 1e-300);
        // Each step is off by a few units of f64's last bit, and now and then by far more.
        let next = |&(index, z): &(usize, Complex)| {
            let error = if index % 97 == 0 { 1e-9 } else { 3e-16 };
            let z = z * z + c;
            Some((index + 1, Complex::new(z.re.clamp(-1.9, 1.8) + error, 1e-4 * z.re.sin() * error)))
        };
        let orbit: Vec<_> = std::iter::successors(Some((0, c)), next).map(|(_, z)| z).take(3 * WHOLE_STEPS).collect();
        let mut values = Values::new(Some(c));
        orbit.iter().for_each(|&z| values.push(z));
        assert!((10..values.corrections.len() / 10).contains(&values.exceptions.len()));
        for start in 0..orbit.len() - 50 {
            let mut pairs = values.read(start, &mut [Complex::ZERO; 50]).to_vec().into_iter().zip(&orbit[start..]);
            assert!(pairs.all(|(read, z)| (read - z).l1_norm() <= QUANTUM), "{start}");
        }
    }
}
