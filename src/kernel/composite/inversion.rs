//! The inverted plane: the sample at p is iterated at 1/p.

use super::projection::{Chart, Located, Zone};
use crate::kernel::engine::Problem;
use crate::number::{Complex, Matrix, Point, Wide, WideComplex};

/// Each zone around the pole is so many times nearer to it than the last.
const NEARER: f64 = 16.0;
/// A sample that is nearer to the pole than so many spacings is moved out to there.
const NEAREST: f64 = 1.0 / 1024.0;

pub(super) enum Inversion {
    /// With the centre P, the sample at P + δ is at 1/P − δ/(P²·(1 + δ/P)), in which no digit is lost.
    ClearOfThePole {
        center: Point,
        zone: Zone,
        /// A spacing over P.
        share: Complex,
        /// −1/P², from the picture's spacings to the zone's.
        turn: Complex,
    },
    /// The zones are centred on zero. All is in the picture's spacings.
    AroundThePole { center: Complex, furthest: f64, spacing: Wide },
}

impl Inversion {
    pub fn new(problem: &Problem) -> Self {
        const SPARE_DIGITS: f64 = 16.0;
        let center = Point::default().toward(&problem.center) / problem.spacing;
        // Samples reach a pixel or two beyond the picture.
        let radius = problem.radius + 2.0 * problem.heights.norm() / f64::from(problem.size.1);
        if !center.abs().exceeds((2.0 * radius).into()) {
            let center = center.to_complex();
            return Self::AroundThePole { center, furthest: center.norm() + radius, spacing: problem.spacing };
        }
        let share = (WideComplex::ONE / center).to_complex();
        let spread = (1.0 + radius * share.norm()).powi(2);
        let spacing = Wide::from(1.0 / spread) / (center.abs() * center.abs() * problem.spacing);
        let direction = center.mantissa.conj() / center.mantissa.norm();
        Self::ClearOfThePole {
            center: problem.center.reciprocal((center.abs().log10() + SPARE_DIGITS) as i64),
            zone: Zone { spacing, radius: radius * spread / (1.0 - radius * share.norm()) },
            share,
            turn: -direction * direction * spread,
        }
    }
}

/// That of a sample at this `distance` from the pole, where the first zone starts at the `furthest`.
fn zone_at(distance: f64, furthest: f64) -> usize {
    (furthest / distance).log(NEARER) as usize
}

impl Chart for Inversion {
    fn center(&self) -> Point {
        match self {
            Self::ClearOfThePole { center, .. } => center.clone(),
            Self::AroundThePole { .. } => Point::default(),
        }
    }

    fn zones(&self) -> Vec<Zone> {
        match *self {
            Self::ClearOfThePole { zone: Zone { spacing, radius }, .. } => vec![Zone { spacing, radius }],
            Self::AroundThePole { furthest, spacing, .. } => {
                // At a distance q from the pole, a pixel is 1/(spacing·q²) on the plane.
                let zone = |zone: usize| {
                    let outer = furthest / NEARER.powi(zone as i32);
                    Zone { spacing: Wide::ONE / (spacing * (outer * outer)), radius: outer * NEARER }
                };
                (0..=zone_at(NEAREST, furthest)).map(zone).collect()
            }
        }
    }

    fn locate(&self, position: Complex) -> Located {
        let times = |factor: Complex| Matrix::IDENTITY.then(|axis| axis * factor);
        match *self {
            Self::ClearOfThePole { share, turn, .. } => {
                let growth = 1.0 + position * share;
                Located { zone: 0, offset: turn * position / growth, derivative: times(turn / (growth * growth)) }
            }
            Self::AroundThePole { center, furthest, .. } => {
                let point = Some(center + position).filter(|point| point.norm() > NEAREST).unwrap_or(NEAREST.into());
                let zone = zone_at(point.norm(), furthest);
                let offset = (furthest / NEARER.powi(zone as i32)).powi(2) / point;
                Located { zone, offset, derivative: times(-offset / point) }
            }
        }
    }
}
