//! Where f64 is enough.

use crate::kernel::monomial::Problem;
use crate::kernel::monomial::critical::CriticalOrbit;
use crate::kernel::monomial::gate::ParabolicGate;
use crate::number::Point;

/// log₂ of the least spacing for which 64 rounding errors of 2⁻⁵³ stay under 1/256 of it.
const LEAST_SPACING: f64 = -39.0;
/// log₂ of the least distance between neighbours' orbits at which one error moves a sample by under 2⁻¹⁰ of it.
const LEAST_DISTANCE: f64 = -43.0;

/// Whether f64 keeps every sample within 1/256 of the spacing, up to `limit`.
///
/// A rounding error of 2⁻⁵³ in z acts as a shift of the sample by 2⁻⁵³/|z′|. In the parameter plane |z′| is about 1 or
/// more. In a Julia set it falls beside the critical point, to the slope of f one spacing from there. It also falls in
/// a gate, by as much as the orbit of zero shows. A sample that is squeezed in one spends at least half as long there
/// as that orbit, which is therefore followed to twice the limit. Where the samples jump through a `gate`, so does it.
pub(crate) fn resolves(problem: &Problem, gate: Option<&ParabolicGate>, limit: u64) -> bool {
    // Errors grow with the numbers that are rounded, from a size of 2.
    let log2_size = |point: &Point| point.to_complex().norm().max(2.0).log2() - 1.0;
    let spacing = problem.spacing.log2() - log2_size(&problem.center);
    let Some(c) = &problem.julia else { return spacing >= LEAST_SPACING };
    let formula = &problem.formula;
    let resolves_phase = |phase: usize| {
        let step = &formula.steps()[phase];
        let closest = step.gain.log2() + f64::from(step.degree) * spacing - log2_size(c);
        let is_apart = closest >= LEAST_DISTANCE + 1.0;
        if !is_apart && (step.degree == 2 || spacing < LEAST_SPACING) {
            return false;
        }
        let orbit = CriticalOrbit { gate, ..CriticalOrbit::new(formula, phase, c) };
        let weight = orbit.follow(2 * limit, None).error_weight.log2();
        // A high power takes a wide disc around zero to a speck around c. Samples that it takes to within this radius
        // of c lose too much, which is no loss if all that disc has one count.
        let radius = (LEAST_DISTANCE + weight + log2_size(c) - spacing).exp2();
        let has_one_count =
            || !CriticalOrbit { radius, gate: None, ..orbit }.follow(limit, Some(problem.bailout.radius)).is_lost;
        spacing >= weight + LEAST_DISTANCE && (is_apart || has_one_count())
    };
    (0..formula.phases()).all(resolves_phase)
}
