//! The exponential map. A sample that is a share a of the way along the strip, and t of the way round it, is at
//!
//! ```text
//! center + ½·e^(depth·(1 − a))·(cos 2πt·right + sin 2πt·up)
//! ```
//!
//! where `right` and `up` are one height of the flat picture. Each zone is a ring around the centre.

use std::f64::consts::{LN_2, LOG2_E, TAU};

use super::projection::{Chart, Located, Zone};
use crate::kernel::engine::{Problem, Unrolling};
use crate::number::{Complex, Matrix, Point, Wide};

/// A ring reaches so many of its spacings from the centre, which is no more than a poster does.
const MOST_RADIUS: f64 = (1 << 22) as f64;
/// ln of the least ratio of a ring's two radii.
const LEAST_RING_DEPTH: f64 = 3.0;
/// No sample is put further from the centre than this on the plane.
const FURTHEST: f64 = 1e30;

pub(super) struct StripChart {
    strip: Unrolling,
    center: Point,
    heights: Matrix,
    /// From a position to (a, t), less ½ each.
    to_shares: Matrix,
    /// The first ring's. Those of the flat picture times `pitch`/2.
    spacing: Wide,
    /// The lesser change of the logarithm across one height of the picture, along the strip or round it.
    pitch: f64,
    /// ln of the ratio of a ring's two radii, and of that from the end of the strip to the furthest sample.
    ring_depth: f64,
    most_depth: f64,
}

impl StripChart {
    pub fn new(problem: &Problem, strip: Unrolling) -> Self {
        let Unrolling { runs_down, aspect, depth } = strip;
        let heights = problem.heights;
        let to_shares = heights.inverse().then(|place| match runs_down {
            true => Complex::new(-place.im, place.re / aspect),
            false => Complex::new(place.re / aspect, -place.im),
        });
        let pitch = if runs_down { depth.min(TAU / aspect) } else { TAU.min(depth / aspect) };
        Self {
            strip,
            center: problem.center.clone(),
            heights,
            to_shares,
            spacing: problem.spacing * (0.5 * pitch),
            pitch,
            ring_depth: (MOST_RADIUS * pitch / heights.norm()).ln().max(LEAST_RING_DEPTH),
            most_depth: ((FURTHEST / heights.norm()).ln() - problem.spacing.log2() * LN_2).clamp(0.0, depth),
        }
    }

    fn ring_at(&self, depth: f64) -> usize {
        (depth / self.ring_depth) as usize
    }
}

impl Chart for StripChart {
    fn center(&self) -> Point {
        self.center.clone()
    }

    fn zones(&self) -> Vec<Zone> {
        let ring = |ring: usize| {
            let inner = ring as f64 * self.ring_depth;
            let radius = self.heights.norm() / self.pitch * self.ring_depth.min(self.most_depth - inner).exp();
            Zone { spacing: self.spacing * Wide::from_log2(inner * LOG2_E), radius }
        };
        (0..=self.ring_at(self.most_depth)).map(ring).collect()
    }

    fn locate(&self, position: Complex) -> Located {
        let shares = self.to_shares.apply(position) + Complex::new(0.5, 0.5);
        let depth = (self.strip.depth * (1.0 - shares.re)).clamp(0.0, self.most_depth);
        let zone = self.ring_at(depth);
        let point = Complex::from_polar((depth - zone as f64 * self.ring_depth).exp() / self.pitch, TAU * shares.im);
        let moved =
            |share: Complex| self.heights.apply(point * Complex::new(-self.strip.depth * share.re, TAU * share.im));
        Located { zone, offset: self.heights.apply(point), derivative: self.to_shares.then(moved) }
    }
}
