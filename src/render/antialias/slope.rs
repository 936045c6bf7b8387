//! Samples that need no orbit. Well away from the set, a sample's distance vector d says how the field goes on around it: a step v
//! makes the distance 1 + s times as long, with s = d·v/|d|², and takes log(1 + s)/log(degree) from the smooth count.
//!
//! An outline has steep colours for a pixel or two beside each line. They need many samples, and nearly all can be had so.

use crate::kernel::{Channel, Field};
use crate::number::Complex;

/// A sample stands for the points that are this many times nearer to it than the set is.
const NEARER: f64 = 1.5;

/// A sample that was iterated.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    /// In pixels, to the right and down, as is the distance. That is zero for the inside.
    position: Complex,
    distance: Complex,
    count: f64,
    smooth: f64,
}

impl Anchor {
    /// Sample `at` of a `field` that has distances.
    pub fn new(field: &Field, at: usize, position: Complex) -> Self {
        let [xs, ys] = field.distance();
        let count = field.count[at];
        let distance = if count < 0.0 { Complex::ZERO } else { Complex::new(xs[at], ys[at]) };
        Self { position, distance, count, smooth: field.smooth[at] }
    }

    /// Adds the sample at `position` to `field`, if it is near enough. `per_log_degree` is 1/ln(degree).
    #[inline(always)]
    pub fn extend_to(&self, position: Complex, per_log_degree: f64, field: &mut Field) -> bool {
        let step = position - self.position;
        let length_squared = self.distance.norm_sqr();
        if length_squared <= NEARER * NEARER * step.norm_sqr() {
            return false;
        }
        let growth = (self.distance.re * step.re + self.distance.im * step.im) / length_squared;
        // ln(1 + s) is within 0.1 of 2s/(2 + s), and mostly far closer.
        field.smooth.push(self.smooth - 2.0 * growth / (2.0 + growth) * per_log_degree);
        field.count.push(self.count);
        field[Channel::DistanceX].push(self.distance.re * (1.0 + growth));
        field[Channel::DistanceY].push(self.distance.im * (1.0 + growth));
        true
    }
}
