//! The shortest way from one view to another: van Wijk and Nuij, "Smooth and efficient zooming and panning", 2003.
//!
//! Let w be a view's size, and x its position times ρ². Apparent distance is then that of the hyperbolic half-plane,
//! ds = √(dx² + dw²)/w, whose shortest ways are half circles. With r the distance past the top of one,
//!
//! ```text
//! w = w₀·cosh r₀ / cosh r        x − x₀ = w₀·sinh(r − r₀) / cosh r
//! ```
//!
//! Both are taken from the nearer end, in wide floats. So the error stays a tiny share of the view at any depth.

use std::f64::consts::{LN_2, LOG2_E};

use crate::number::Wide;

/// ρ², which weighs panning against zooming. At the top of a long way, the two ends are 2/ρ² of a view apart. The paper's
/// viewers liked a ρ² of about 2, which would have both on the very edge.
pub(super) const PAN_WEIGHT: f64 = 2.5;
/// From here on, e^(−2r) is lost beside 1.
const FAR: f64 = 20.0;

#[derive(Clone)]
pub(super) struct Geodesic {
    sizes: [Wide; 2],
    /// x₁ − x₀.
    span: Wide,
    /// r₀, which is negative if it starts by zooming out.
    start: f64,
    /// r₁ − r₀.
    length: f64,
}

/// A place on it.
#[derive(Clone, Copy)]
pub(super) struct GeodesicPoint {
    /// The nearer end: 0 or 1.
    pub end: usize,
    /// The size over that end's.
    pub growth: Wide,
    /// The share of the whole pan that leads from that end to here. It is negative for the second end.
    pub panned: Wide,
}

fn exp(power: f64) -> Wide {
    Wide::from_log2(power * LOG2_E)
}

fn cosh(r: f64) -> Wide {
    if r.abs() < FAR { r.cosh().into() } else { exp(r.abs()) * 0.5 }
}

fn sinh(r: f64) -> Wide {
    if r.abs() < FAR { r.sinh().into() } else { exp(r.abs()) * 0.5f64.copysign(r) }
}

fn asinh(value: Wide) -> f64 {
    let magnitude = value.abs().log2() * LN_2;
    if magnitude < FAR { value.to_f64().asinh() } else { (magnitude + LN_2).copysign(value.mantissa) }
}

fn sqrt(value: Wide) -> Wide {
    Wide::new((value.mantissa * if value.exponent & 1 == 1 { 2.0 } else { 1.0 }).sqrt(), value.exponent >> 1)
}

impl Geodesic {
    /// Between views of these `sizes`, whose centres are `distance` apart.
    pub fn new(sizes: [Wide; 2], distance: Wide) -> Self {
        let [from, to] = sizes;
        let span = distance * PAN_WEIGHT;
        if span.mantissa == 0.0 {
            let rise = (to / from).log2() * LN_2;
            return Self { sizes, span, start: f64::INFINITY.copysign(-rise), length: rise.abs() };
        }
        let rise = to + -from;
        let length = 2.0 * asinh(sqrt((span * span + rise * rise) / (from * to)) * 0.5);
        let start = -asinh((rise * (to + from) + span * span) / (from * span * 2.0));
        Self { sizes, span, start, length }
    }

    /// Its apparent length, in doublings of a plain zoom.
    pub fn doublings(&self) -> f64 {
        if self.span.mantissa == 0.0 { (self.sizes[1] / self.sizes[0]).log2().abs() } else { self.length / LN_2 }
    }

    /// The share of the way at which the view is widest.
    pub fn top(&self) -> f64 {
        if self.length > 0.0 { (-self.start / self.length).clamp(0.0, 1.0) } else { 0.0 }
    }

    /// The place after this `share` of the way. It goes on beyond both ends.
    pub fn at(&self, share: f64) -> GeodesicPoint {
        if self.span.mantissa == 0.0 {
            let end = usize::from(share > 0.5);
            let growth = Wide::from_log2((self.sizes[1] / self.sizes[0]).log2() * (share - end as f64));
            return GeodesicPoint { end, growth, panned: Wide::ZERO };
        }
        let r = self.start + share * self.length;
        let [from_start, from_end] = [0, 1].map(|end| {
            let growth = cosh(self.start + end as f64 * self.length) / cosh(r);
            let panned = self.sizes[end] * sinh((share - end as f64) * self.length) / (cosh(r) * self.span);
            GeodesicPoint { end, growth, panned }
        });
        if from_start.panned.abs().exceeds(from_end.panned.abs()) { from_end } else { from_start }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_step_looks_as_long_at_any_depth() {
        const STEPS: u32 = 200_000;
        for [from, to, distance] in
            [[0.0, 0.0, -1.0], [-1000.0, -1660.0, -3.0], [1.0, -300.0, -2.0], [-900.0, -3.0, -700.0]]
        {
            let sizes = [from, to].map(Wide::from_log2);
            let way = Geodesic::new(sizes, Wide::from_log2(distance));
            let places: Vec<_> = (0..=STEPS).map(|step| way.at(f64::from(step) / f64::from(STEPS))).collect();
            for pair in places.windows(2) {
                let [before, after] = [pair[0], pair[1]].map(|place| sizes[place.end] * place.growth);
                let crossed = Wide::from(pair[1].end as f64 - pair[0].end as f64);
                let pan = ((pair[1].panned + -pair[0].panned + crossed) * way.span / sqrt(before * after)).to_f64();
                let step = pan.hypot((after / before).log2() * LN_2);
                assert!((step * f64::from(STEPS) / way.length - 1.0).abs() < 1e-3, "{from} to {to}: {step}");
            }
            let ends = [places[0], places[STEPS as usize]];
            assert!(ends.iter().all(|place| place.growth.to_f64() == 1.0 && place.panned.mantissa == 0.0));
        }
    }
}
