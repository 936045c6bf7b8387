//! Samples that need no orbit. Well away from the set, a sample's distance vector d says how the field goes on around it: a step v
//! makes the distance 1 + s times as long, with s = d·v/|d|², and takes log(1 + s)/log(degree) from the smooth count.
//!
//! An outline has steep colours for a pixel or two beside each line. They need many samples, and nearly all can be had so.

use crate::kernel::{Channels, Field};
use crate::number::Complex;

/// A sample stands for the points that are this many times nearer to it than the set is.
const NEARER: f64 = 1.5;

/// A sample that was iterated.
#[derive(Clone, Copy)]
pub(super) struct Anchor {
    /// From the corner of its pixel. In pixels, to the right and down, as is the distance. That is zero for the inside.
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

    /// Whether it stands for the sample at `position` in its pixel.
    #[inline(always)]
    pub fn reaches(&self, position: Complex) -> bool {
        self.distance.norm_sqr() > NEARER * NEARER * (position - self.position).norm_sqr()
    }
}

/// Fills `field` with `samples`, each of which is an anchor and a position that it reaches. `per_log_degree` is 1/ln(degree).
pub(super) fn derive<'a>(
    samples: impl ExactSizeIterator<Item = (&'a Anchor, Complex)>,
    per_log_degree: f64,
    channels: Channels,
    field: &mut Field,
) {
    field.resize(samples.len(), channels, &[]);
    let mut counts = std::mem::take(&mut field.count);
    let mut smooth = std::mem::take(&mut field.smooth);
    let [xs, ys] = field.distance_mut();
    for (at, (anchor, position)) in samples.enumerate() {
        let step = position - anchor.position;
        let along = anchor.distance.re * step.re + anchor.distance.im * step.im;
        let growth = along / anchor.distance.norm_sqr();
        counts[at] = anchor.count;
        // ln(1 + s) is within 0.1 of 2s/(2 + s), and mostly far closer.
        smooth[at] = anchor.smooth - 2.0 * growth / (2.0 + growth) * per_log_degree;
        xs[at] = anchor.distance.re * (1.0 + growth);
        ys[at] = anchor.distance.im * (1.0 + growth);
    }
    field.count = counts;
    field.smooth = smooth;
}
