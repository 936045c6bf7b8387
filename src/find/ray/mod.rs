//! The external rays of z² + c at rational angles, and where they land.
//!
//! By a theorem of Douady and Hubbard, each lands. In the parameter plane, an angle with an odd denominator lands on the root of a
//! component, and any other on a Misiurewicz point. In a Julia set it lands on a periodic or preperiodic point. A ray comes near its
//! end only slowly. So it is followed until Newton's method, from two depths, comes to one such point.

mod root;
mod trace;

pub(crate) use self::trace::{Station, Tracer};
use super::preperiodic::{self, Preperiodic, Repetition};
use crate::kernel::{BigOrbits, Channels, Nuclei, Nucleus};
use crate::number::{Angle, Point, Wide};
use crate::render::problem;
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;

/// Of an angle's preperiod and period together.
pub(crate) const MOST_DOUBLINGS: u64 = 1024;
/// The cost of following a ray is the square of its depth.
pub(crate) const MOST_DEPTH: u64 = 16_384;

#[derive(Clone)]
pub(crate) struct Landing {
    pub point: Point,
    /// That of its orbit; for a root, the period of the component.
    pub repetition: Repetition,
    /// That of the component, if it is a root.
    pub nucleus: Option<Nucleus>,
}

/// How `angle` repeats when it is doubled, if that takes no more than [`MOST_DOUBLINGS`].
pub(crate) fn repetition(angle: &Angle) -> Option<Repetition> {
    let preperiod = angle.preperiod();
    Some(Repetition { preperiod, period: angle.period(MOST_DOUBLINGS.checked_sub(preperiod)?)? })
}

/// What Newton's method comes to from a point of the ray, which is about `radius` from its end. For a root, that is the nucleus.
fn candidate(
    view: &View,
    start: &Point,
    of_the_angle: Repetition,
    radius: Wide,
    control: &Control,
) -> Result<Option<Landing>> {
    let Repetition { preperiod, period } = of_the_angle;
    if view.is_of_c() && preperiod == 0 {
        let nucleus =
            Nuclei::new(&view.formula, &view.bailout())?.converge(start, period, radius, &control.silent())?;
        let landing = |nucleus: Nucleus| Landing {
            point: nucleus.point.clone(),
            repetition: of_the_angle,
            nucleus: Some(nucleus),
        };
        return Ok(nucleus.filter(|nucleus| nucleus.period == period).map(landing));
    }
    // In the parameter plane the angle is that of z(1).
    let repetition = Repetition { preperiod: preperiod + u64::from(view.is_of_c()), period };
    let orbits = BigOrbits::new(&problem(view, Channels::COUNTS))?;
    let spacing = view.viewport().spacing.min(radius);
    // A parabolic point is a multiple root, for which the digits run out sooner.
    for tolerance in [preperiodic::tolerance_for(spacing), spacing * 1e-4] {
        if let Some(point) = preperiodic::solve(&orbits, start, repetition, [radius, tolerance], control)? {
            let found = Preperiodic::new(&orbits, &point, repetition, tolerance, 1);
            let is_of_the_angle = found.repetition.preperiod == repetition.preperiod;
            return Ok(is_of_the_angle.then_some(Landing {
                point: found.point,
                repetition: found.repetition,
                nucleus: None,
            }));
        }
    }
    Ok(None)
}

/// Where the ray at `angle` ends in the plane of `view`. `None` if the angle is too long, the ray breaks, or it has not been seen to
/// settle by [`MOST_DEPTH`].
pub(crate) fn landing(view: &View, angle: &Angle, control: &Control) -> Result<Option<Landing>> {
    /// So many doublings bring a ray from where it starts to the set.
    const APPROACH: u64 = 8;
    let Some(repetition) = repetition(angle) else { return Ok(None) };
    let mut tracer = Tracer::new(view, angle)?;
    let mut earlier: Option<Point> = None;
    let mut from = Point::default();
    let first_depth = APPROACH + repetition.preperiod;
    let depths = (0..).map(|round| first_depth + (repetition.period << round));
    for depth in depths.take_while(|&depth| depth <= MOST_DEPTH) {
        while tracer.last.depth < depth as f64 {
            if !tracer.advance(control)? {
                return Ok(None);
            }
        }
        let here = tracer.point();
        // Even at a root, a ray goes at least a fair share of the rest of its way while its depth doubles.
        let radius = from.toward(&here).abs() * (4 * repetition.period) as f64;
        let found = candidate(view, &here, repetition, radius, control)?;
        let is_confirmed = |found: &Landing| {
            let distance = here.toward(&found.point).abs();
            let is_nearer = from.toward(&found.point).abs().exceeds(distance);
            earlier
                .as_ref()
                .is_some_and(|earlier| is_nearer && (distance * 1e-3).exceeds(earlier.toward(&found.point).abs()))
        };
        match found {
            Some(mut found) if is_confirmed(&found) => {
                if let Some(nucleus) = &found.nucleus {
                    let Some(root) = root::of(nucleus, control)? else { return Ok(None) };
                    found.point = root;
                }
                return Ok(Some(found));
            }
            _ => earlier = found.map(|found| found.point),
        }
        from = here;
    }
    Ok(None)
}
