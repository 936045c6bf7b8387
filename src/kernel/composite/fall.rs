//! How the orbits of the inside fall into their cycles. They are iterated a second time, by the engine for any formula, so it is
//! exact at any depth.
//!
//! - In a Julia set with an attracting cycle, an orbit ends in a small disc around one point of that. Its count modulo the period
//!   is its *lobe*, and the number of periods, made continuous, is its *ring*.
//! - In one without, such as a Siegel disc, an orbit stays on a closed curve. Each curve has its own least distance from zero.
//! - In the parameter plane each point has a cycle of its own. Its period gives the lobe, and its multiplier the ring.

use super::attractor::{self, Attractor};
use super::combination::{Combination, Division, FieldRequest};
use crate::formula::program::Target;
use crate::kernel::channels::cycle::{Cycle, spread_out};
use crate::kernel::channels::{Channel, Channels};
use crate::kernel::engine::{Engine, Problem};
use crate::kernel::field::Field;
use crate::number::Complex;
use crate::system::control::Control;
use crate::system::error::Result;

/// How one orbit falls.
#[derive(Clone, Copy)]
struct Landing {
    /// From 0 to 1.
    lobe: f64,
    ring: f64,
}

const UNKNOWN: Landing = Landing { lobe: -1.0, ring: 0.0 };

enum Fall {
    IntoDiscs(Vec<Disc>),
    OntoCurves,
    IntoItsOwnCycle,
}

/// Around a point of an attracting cycle.
struct Disc {
    center: Complex,
    radius: f64,
    period: f64,
    /// ln of the share of its distance that a point on the edge keeps over one period.
    shrinking: f64,
    /// That distance goes with this power of the one before. It is 1 unless the cycle has a critical point.
    order: f64,
}

impl Disc {
    fn new(attractor: &Attractor, radius: f64) -> Self {
        let shrinking = |radius: f64| attractor.shrinking(radius).greatest.clamp(1e-300, 1.0 - 1e-9).ln();
        let order = 1.0 + (shrinking(radius) - shrinking(radius / 2.0)) / 2f64.ln();
        let period = attractor.period as f64;
        Self { center: attractor.point, radius, period, shrinking: shrinking(radius), order: order.max(1.001) }
    }

    /// About the most steps that an orbit takes to come in from afar.
    fn steps(&self) -> u64 {
        (self.period * (16.0 + 4.0 * self.radius.ln() / self.shrinking).min(1e5)) as u64
    }

    /// For an orbit that enters it at `z`, after `count` steps.
    fn ring(&self, count: f64, z: Complex) -> f64 {
        // From 0 on the edge to 1 where a period takes that: as ln r, or as ln ln r where each period raises r to a power.
        let inward = (((z - self.center).norm() / self.radius).ln() / self.shrinking).clamp(0.0, 1.0);
        let periods = count / self.period - (inward * (self.order - 1.0)).ln_1p() / self.order.ln();
        // A weak cycle has a ring for each factor of e in the distance.
        periods * (-self.shrinking).min(1.0)
    }
}

pub(super) fn divide(problem: &Problem, control: &Control) -> Result<Division> {
    let outside = Problem { channels: problem.channels.less(Channels::FALL), ..problem.clone() };
    if problem.julia.is_none() && problem.formula.has_c() {
        let problem = Problem { channels: outside.channels | Fall::IntoItsOwnCycle.channels(), ..outside };
        return Ok((Box::new(Fall::IntoItsOwnCycle), vec![problem]));
    }
    let again = Problem { channels: Channels::COUNTS, textures: vec![], ..outside.clone() };
    let program = again.program()?;
    // A formula of Fractint's may have any test, and any state.
    let attractors = if problem.formula.fractints().is_some() { vec![] } else { attractor::find(&program, control)? };
    if attractors.is_empty() {
        let again = Problem { channels: Fall::OntoCurves.channels(), ..again };
        return Ok((Box::new(Fall::OntoCurves), vec![outside, again]));
    }
    // Near one point, the target's product is the distance from it times this.
    let factor = |own: &Attractor| -> f64 {
        attractors.iter().map(|other| (other.point - own.point).norm()).filter(|&distance| distance > 0.0).product()
    };
    let radii = attractors.iter().filter_map(|attractor| Some(attractor.round_disc()? * factor(attractor)));
    let radius = radii.fold(f64::INFINITY, f64::min);
    let discs = attractors.iter().map(|attractor| Disc::new(attractor, radius / factor(attractor))).collect();
    let fall = Fall::IntoDiscs(discs);
    let target = Target { points: attractors.iter().map(|attractor| attractor.point).collect(), radius };
    let again = Problem { channels: fall.channels(), target: Some(target), ..again };
    Ok((Box::new(fall), vec![outside, again]))
}

impl Fall {
    /// Those that [`of`](Self::of) reads.
    fn channels(&self) -> Channels {
        match self {
            Self::IntoDiscs(_) => Channels::LAST,
            Self::OntoCurves => Channels::COUNTS.with(Channel::Closest),
            Self::IntoItsOwnCycle => Channels::COUNTS.with(Channel::Cycle),
        }
    }

    /// That of sample `at` of `field`.
    fn of(&self, field: &Field, at: usize) -> Landing {
        /// With more, evenly spaced lobes could not be told apart.
        const MOST_EVEN_LOBES: f64 = 8.0;
        const RINGS_OF_A_COMPONENT: f64 = 4.0;
        const RINGS_OF_A_DISC: f64 = 12.0;
        match self {
            Self::IntoItsOwnCycle => match Cycle::unpacked(field[Channel::Cycle][at]) {
                Cycle { period: 0.0, .. } => UNKNOWN,
                Cycle { period, multiplier } => {
                    Landing { lobe: spread_out(period - 1.0), ring: RINGS_OF_A_COMPONENT * multiplier }
                }
            },
            Self::OntoCurves => {
                // A fixed point of z² + c that turns its neighbours round is ½ from zero.
                let share = 2.0 * field[Channel::Closest][at].sqrt();
                Landing { lobe: share / share.max(1.0).powi(2), ring: RINGS_OF_A_DISC * share }
            }
            Self::IntoDiscs(discs) => {
                let count = field.count[at];
                let z = Complex::new(field[Channel::LastX][at], field[Channel::LastY][at]);
                let has_entered = |disc: &Disc| count >= 0.0 && (z - disc.center).norm() < 2.0 * disc.radius;
                let Some(number) = discs.iter().position(has_entered) else { return UNKNOWN };
                let lobes = |discs: &[Disc]| discs.iter().map(|disc| disc.period).sum::<f64>();
                let lobe = lobes(&discs[..number]) + count % discs[number].period;
                let share = if lobes(discs) > MOST_EVEN_LOBES { spread_out(lobe) } else { (lobe + 0.5) / lobes(discs) };
                Landing { lobe: share, ring: discs[number].ring(count, z) }
            }
        }
    }

    /// How far the second pass goes, where the first goes to `limit`.
    fn limit(&self, first: &dyn Engine, limit: u64) -> u64 {
        /// An orbit goes so often round its curve that the rings have no steps to be seen.
        const STEPS_ON_A_CURVE: u64 = 1000;
        match self {
            Self::IntoDiscs(discs) => limit + discs.iter().map(Disc::steps).max().unwrap_or(0),
            Self::OntoCurves => first.blank_steps().map_or(limit, |shared| limit.min(2 * shared + STEPS_ON_A_CURVE)),
            Self::IntoItsOwnCycle => limit,
        }
    }
}

impl Combination for Fall {
    fn evaluate(&self, parts: &[Box<dyn Engine>], request: FieldRequest, field: &mut Field) -> Result<()> {
        let first = &*parts[0];
        if !request.channels.covers(Channels::FALL) {
            return request.fill(field, first);
        }
        let outside = request.channels.less(Channels::FALL);
        let channels = if parts.len() == 1 { outside | self.channels() } else { outside };
        FieldRequest { channels, ..request }.fill(field, first)?;
        let inside = field.inside();
        let landings: Vec<_> = if let Some(second) = parts.get(1).filter(|_| !inside.is_empty()) {
            let channels = self.channels();
            let samples = &request.samples.chosen(&inside);
            let again = FieldRequest { samples, channels, limit: self.limit(first, request.limit), ..request }
                .answer(&**second)?;
            (0..inside.len()).map(|at| self.of(&again, at)).collect()
        } else {
            inside.iter().map(|&at| self.of(field, at)).collect()
        };
        field[Channel::Lobe] = vec![0.0; field.len()];
        field[Channel::Ring] = vec![0.0; field.len()];
        for (at, Landing { lobe, ring }) in inside.into_iter().zip(landings) {
            field[Channel::Lobe][at] = lobe;
            field[Channel::Ring][at] = ring;
        }
        Ok(())
    }

    fn limit_of_the_others(&self, first: &dyn Engine) -> u64 {
        self.limit(first, first.limit())
    }
}
