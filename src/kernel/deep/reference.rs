//! A reference orbit: computed once in big numbers, kept rounded, and no longer than the view needs.

use super::fixed::{BigOrbit, ceiling};
use crate::control::Control;
use crate::error::Result;
use crate::memory;
use crate::number::{Complex, Point, Wide, WideComplex};

/// Bits kept below the distance between neighbouring samples' orbits. The errors of 2²⁷ steps, of up to 2¹⁰ units
/// each, stay under 2⁻⁸ of that distance even if they all point one way.
const GUARD_BITS: i64 = 46;
/// Below this |Z|, and above `LARGE`, a step is taken with the wide exponent.
const SMALL: f64 = 1.0 / 1024.0;
const LARGE: f64 = 4.0;
/// Within this share of R² from the bailout circle, f64 cannot be trusted to say on which side an orbit is.
pub(super) const EDGE: f64 = 1.0 / 65536.0;
/// The memory for one step: its value, and its share of the skip tree.
const BYTES_PER_STEP: u64 = 64;
const BYTES_PER_LANDMARK: u64 = 640;

/// A step of the reference that f64 is not enough for.
#[derive(Clone, Copy)]
pub(super) struct Landmark {
    pub index: usize,
    pub z: WideComplex,
    /// R² − |Z|² from the big numbers, where |Z| is close to R.
    pub margin: Option<Wide>,
}

/// Which orbit to compute, and how far apart the orbits that follow it start.
pub(super) struct Seed<'a> {
    pub point: &'a Point,
    pub julia: Option<&'a Point>,
    pub bailout: f64,
    /// Whether the samples differ first at step 1, as in c, or at step 0.
    pub from_critical_point: bool,
    /// The distance between neighbouring samples there.
    pub spacing: Wide,
    /// The distance of the furthest sample there.
    pub extent: Wide,
}

pub(super) struct Reference {
    pub values: Vec<Complex>,
    pub landmarks: Vec<Landmark>,
    /// Each step at which |Z|/|Z′| fell below all before it, with log₂ of that ratio. A view wider than that
    /// covers the critical point there.
    approaches: Vec<(usize, i64)>,
    /// The step at which to end for a view that never covers the critical point.
    last: usize,
    /// False if it only stopped at the limit.
    complete: bool,
}

impl Reference {
    /// Iterates until one of these, or the limit:
    /// - the view has grown to cover the critical point. From then on a sample loses nothing by starting again at
    ///   the head of the orbit. No period is assumed: that rebasing is exact at any step.
    /// - the orbit has escaped.
    /// - the orbit is caught by an attracting cycle, and the view with it. It then ends where it is nearest to zero.
    pub fn compute(seed: &Seed, limit: u64, control: &Control) -> Result<Self> {
        let depth = -seed.spacing.exponent;
        let most_bits = (if seed.from_critical_point { depth + 16 } else { 2 * depth }).max(0) + GUARD_BITS;
        let mut orbit = BigOrbit::of(seed.point, seed.julia, seed.bailout, most_bits as usize);
        let escaped = ceiling(seed.julia.unwrap_or(seed.point), seed.bailout).powi(2);
        let bailout = seed.bailout * seed.bailout;
        let added = if seed.julia.is_none() { WideComplex::ONE } else { WideComplex::ZERO };
        let check_every = (1 << 22) / (most_bits as usize / 64 + 8).pow(2) + 1;
        let mut this = Self { values: vec![], landmarks: vec![], approaches: vec![], last: 0, complete: true };
        let mut derivative = if seed.from_critical_point { WideComplex::ZERO } else { WideComplex::ONE };
        let mut capture = Capture::new(if seed.from_critical_point { 0 } else { -depth });
        let (mut until_check, mut grown) = (0, 0);
        for index in 0.. {
            let wide = orbit.value();
            let z = wide.to_complex();
            let (norm, critical) = (z.norm_sqr(), index == 0 && seed.from_critical_point);
            if this.values.len() == this.values.capacity() {
                this.reserve()?;
            }
            this.values.push(z);
            let mut covered = false;
            if !critical {
                let ratio = wide.exponent - derivative.exponent;
                if this.approaches.last().is_none_or(|&(_, least)| ratio < least) {
                    this.approaches.push((index, ratio));
                    covered = ratio < seed.extent.exponent;
                }
            }
            derivative = if critical { WideComplex::ONE } else { derivative * wide.doubled() + added };

            // Precision falls as the samples' orbits spread.
            let bits = ((depth - derivative.exponent).clamp(0, most_bits) + GUARD_BITS) as usize;
            let margin = ((norm - bailout).abs() < EDGE * bailout).then(|| orbit.step_with_margin(bits));
            if margin.is_some() || norm > bailout || !(SMALL * SMALL..=LARGE * LARGE).contains(&norm) {
                this.landmarks.push(Landmark { index, z: wide, margin });
            }
            this.last = index;
            if covered || norm > escaped {
                break;
            }
            if let Some(nearest) = if critical { None } else { capture.observe(index, wide) } {
                this.last = nearest;
                break;
            }
            if index as u64 >= limit {
                this.complete = false;
                break;
            }
            if margin.is_none() {
                orbit.step(bits);
            }
            if until_check == 0 {
                (until_check, grown) = (check_every, derivative.exponent.max(grown));
                let done = (grown as f64 / depth.max(1) as f64).max(index as f64 / limit as f64);
                control.progress("reference orbit", done)?;
            }
            until_check -= 1;
        }
        Ok(this)
    }

    fn reserve(&mut self) -> Result<()> {
        let more = self.values.len() / 2 + 1024;
        let steps = self.values.len() + more;
        let bytes = steps as u64 * BYTES_PER_STEP + self.landmarks.len() as u64 * 2 * BYTES_PER_LANDMARK;
        memory::ensure(bytes, &format!("a reference orbit of {steps} steps"), "lower --iter")?;
        self.values.reserve_exact(more);
        Ok(())
    }

    /// The step at which a view of this extent leaves the orbit, and whether that is before the limit stopped it.
    pub fn end_for(&self, extent: Wide) -> (usize, bool) {
        let covered = self.approaches.iter().find(|&&(_, ratio)| ratio < extent.exponent);
        covered.map_or((self.last, self.complete), |&(index, _)| (index, true))
    }

    /// Step `index` as a landmark, whether or not it is one.
    pub fn at(&self, index: usize) -> Landmark {
        match self.landmarks.binary_search_by_key(&index, |landmark| landmark.index) {
            Ok(found) => self.landmarks[found],
            Err(_) => Landmark { index, z: self.values[index].into(), margin: None },
        }
    }
}

/// Notices that an orbit has been caught by an attracting cycle.
///
/// The product of 2Z then falls for good. It also falls at a pass near zero, but an orbit that goes on to escape
/// wins that back within as many steps again; and in a parabolic gate, but only as 1/n². So the sign is a product
/// that stays under 2⁻⁶⁴ for the last three quarters of the orbit.
struct Capture {
    product: Wide,
    threshold: i64,
    /// The last step at which the product was above the threshold.
    last_high: usize,
    /// The step since then at which |Z| was least, and its exponent.
    nearest: (usize, i64),
}

impl Capture {
    /// `lowered` allows for a first pass near zero that the orbit has no earlier growth to pay for.
    fn new(lowered: i64) -> Self {
        Self { product: Wide::ONE, threshold: 2 * (lowered.min(0) - 64), last_high: 0, nearest: (0, i64::MAX) }
    }

    #[inline(always)]
    fn observe(&mut self, index: usize, z: WideComplex) -> Option<usize> {
        // The product is kept squared, which needs no root.
        self.product =
            Wide::new(self.product.mantissa * z.mantissa.norm_sqr(), self.product.exponent + 2 * z.exponent + 2);
        if self.product.exponent > self.threshold {
            (self.last_high, self.nearest.1) = (index, i64::MAX);
        } else if z.exponent < self.nearest.1 {
            self.nearest = (index, z.exponent);
        }
        (index > 4 * self.last_high + 16).then_some(self.nearest.0)
    }
}
