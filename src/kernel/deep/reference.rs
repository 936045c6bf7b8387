//! A reference orbit: computed once in big numbers, kept rounded, and no longer than the view needs.

use crate::control::Control;
use crate::error::Result;
use crate::kernel::big::{BigOrbit, ceiling};
use crate::kernel::plain::Bailout;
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
const BYTES_PER_STEP: u64 = 32;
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
    pub bailout: &'a Bailout,
    /// Whether the samples differ first at step 1, as in c, or at step 0.
    pub from_critical_point: bool,
    /// The distance between neighbouring samples there.
    pub spacing: Wide,
    /// The distance of the furthest sample there.
    pub extent: Wide,
}

/// Where a view leaves a reference.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct End {
    pub index: usize,
    /// False if it is only the limit that ends it there.
    pub complete: bool,
}

/// A step at which |Z|/|Z′| fell below all before it. A view wider than that covers the critical point there.
#[derive(Clone, Copy)]
struct Approach {
    index: usize,
    log2_ratio: i64,
}

#[derive(Clone)]
pub(super) struct Reference {
    pub values: Vec<Complex>,
    pub landmarks: Vec<Landmark>,
    approaches: Vec<Approach>,
    /// Once the orbit need go no further: the step at which a view that never covers the critical point ends.
    last: Option<usize>,
    head: Head,
}

/// All that is needed to go on with an orbit.
#[derive(Clone)]
struct Head {
    orbit: BigOrbit,
    /// Z′, by the sample.
    derivative: WideComplex,
    capture: Capture,
    is_julia: bool,
    from_critical_point: bool,
    /// −log₂ of the seed's spacing.
    depth: i64,
    most_bits: i64,
    log2_extent: i64,
    bailout_squared: f64,
    /// The |Z|² at which the orbit has escaped, and every orbit close to it.
    ceiling_squared: f64,
}

impl Reference {
    /// The orbit with no step taken yet.
    pub fn new(seed: &Seed) -> Self {
        let depth = -seed.spacing.exponent;
        let from_critical_point = seed.from_critical_point;
        let most_bits = (if from_critical_point { depth + 16 } else { 2 * depth }).max(0) + GUARD_BITS;
        let head = Head {
            orbit: BigOrbit::of(seed.point, seed.julia, seed.bailout, most_bits as usize),
            derivative: if from_critical_point { WideComplex::ZERO } else { WideComplex::ONE },
            capture: Capture::new(if from_critical_point { 0 } else { -depth }),
            is_julia: seed.julia.is_some(),
            from_critical_point,
            depth,
            most_bits,
            log2_extent: seed.extent.exponent,
            bailout_squared: seed.bailout.radius.powi(2),
            ceiling_squared: ceiling(seed.julia.unwrap_or(seed.point), seed.bailout.radius).powi(2),
        };
        Self { values: vec![], landmarks: vec![], approaches: vec![], last: None, head }
    }

    /// Iterates on until step `limit`, or one of these:
    /// - the view has grown to cover the critical point. From then on a sample loses nothing by starting again at
    ///   the head of the orbit. No period is assumed: that rebasing is exact at any step.
    /// - the orbit has escaped.
    /// - the orbit is caught by an attracting cycle, and the view with it. It then ends where it is nearest to zero.
    pub fn advance(&mut self, limit: u64, control: &Control) -> Result<()> {
        let steps_between_checks = (1 << 22) / (self.head.most_bits as usize / 64 + 8).pow(2) + 1;
        while self.last.is_none() && self.values.len() as u64 <= limit {
            if self.values.len() == self.values.capacity() {
                self.reserve(limit)?;
            }
            let room = self.values.capacity() - self.values.len();
            let steps = (limit + 1 - self.values.len() as u64).min(room.min(steps_between_checks) as u64);
            for _ in 0..steps {
                self.step();
                if self.last.is_some() {
                    return Ok(());
                }
            }
            let grown = -self.log2_ratio_at(self.values.len()) as f64 / self.head.depth.max(1) as f64;
            control.progress("reference orbit", grown.max(self.values.len() as f64 / limit as f64))?;
        }
        Ok(())
    }

    /// Records the current Z, and takes the step from it.
    #[inline(always)]
    fn step(&mut self) {
        let head = &mut self.head;
        let index = self.values.len();
        let wide = head.orbit.value();
        let z = wide.to_complex();
        let norm_sqr = z.norm_sqr();
        self.values.push(z);

        if index == 0 && head.from_critical_point {
            head.derivative = WideComplex::ONE;
        } else {
            self.last = head.capture.observe(index, wide);
            let log2_ratio = wide.exponent - head.derivative.exponent;
            if self.approaches.last().is_none_or(|closest| log2_ratio < closest.log2_ratio) {
                self.approaches.push(Approach { index, log2_ratio });
            }
            if log2_ratio < head.log2_extent || norm_sqr > head.ceiling_squared {
                self.last = Some(index);
            }
            let added = if head.is_julia { WideComplex::ZERO } else { WideComplex::ONE };
            head.derivative = head.derivative * wide.doubled() + added;
        }

        // Precision falls as the samples' orbits spread.
        let bits = ((head.depth - head.derivative.exponent).clamp(0, head.most_bits) + GUARD_BITS) as usize;
        let grazes = (norm_sqr - head.bailout_squared).abs() < EDGE * head.bailout_squared;
        let margin = grazes.then(|| head.orbit.step_with_margin(bits));
        if !grazes && self.last.is_none() {
            head.orbit.step(bits);
        }
        if grazes || norm_sqr > head.bailout_squared || !(SMALL * SMALL..=LARGE * LARGE).contains(&norm_sqr) {
            self.landmarks.push(Landmark { index, z: wide, margin });
        }
    }

    fn reserve(&mut self, limit: u64) -> Result<()> {
        let len = self.values.len() as u64;
        let steps = (len + len / 2 + 1024).min(limit + 1);
        let held = len * size_of::<Complex>() as u64;
        let bytes = steps * BYTES_PER_STEP - held + self.landmarks.len() as u64 * 2 * BYTES_PER_LANDMARK;
        memory::ensure(bytes, &format!("a reference orbit of {steps} steps"), "lower --iter")?;
        self.values.reserve_exact((steps - len) as usize);
        Ok(())
    }

    /// Where a view of this extent and this limit leaves the orbit, however much further that has been computed.
    /// `None` if it has not been computed far enough to say.
    pub fn end_for(&self, extent: Wide, limit: u64) -> Option<End> {
        let newest = self.values.len().checked_sub(1)? as u64;
        let covered = self.approaches.iter().find(|approach| approach.log2_ratio < extent.exponent);
        match (covered, self.last) {
            (Some(&Approach { index, .. }), _) if index as u64 <= limit => Some(End { index, complete: true }),
            (_, Some(index)) if newest <= limit => Some(End { index, complete: true }),
            _ => (newest >= limit).then_some(End { index: limit as usize, complete: false }),
        }
    }

    /// log₂ of the least |Z|/|Z′| up to step `index`.
    fn log2_ratio_at(&self, index: usize) -> i64 {
        let known = self.approaches.partition_point(|approach| approach.index <= index);
        self.approaches[..known].last().map_or(0, |approach| approach.log2_ratio)
    }

    /// Whether the samples' orbits have all but stopped spreading by step `index`, as at a parabolic point. There
    /// they spread as a low power of the steps, so doubling the steps gains three bits at most.
    pub fn has_stagnated(&self, index: usize) -> bool {
        self.log2_ratio_at(index / 2) - self.log2_ratio_at(index) <= 3
    }

    /// The step, after the first, at which the orbit came nearest to zero, if it came near at all.
    pub fn nearest_to_zero(&self) -> Option<usize> {
        let near = self.landmarks.iter().filter(|landmark| landmark.index > 0 && landmark.z.exponent < 0);
        near.min_by_key(|landmark| landmark.z.exponent).map(|landmark| landmark.index)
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
#[derive(Clone)]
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
