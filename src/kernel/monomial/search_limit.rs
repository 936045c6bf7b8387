//! How long to wait for an escape when no limit is given.

use super::critical::CriticalOrbit;
use crate::kernel::SearchLimit;
use crate::kernel::monomial::Problem;

/// For samples that have neither escaped nor closed a cycle. In a Julia set, the orbit of zero tells.
pub(super) fn of(problem: &Problem) -> SearchLimit {
    /// Orbits may pass a gate several times before the first of them escapes.
    const PASSES: u64 = 4;
    let usual = SearchLimit::USUAL;
    let Some(c) = &problem.julia else { return usual };
    let follow = |phase| CriticalOrbit::new(&problem.formula, phase, c).follow(usual.steps + usual.steps / 8, None);
    let slowest = (0..problem.formula.phases()).map(follow).max_by_key(|fate| fate.end.unwrap_or(u64::MAX));
    let Some(critical) = slowest else { return usual };
    // An orbit that is never squeezed adds about one to its weight a step, and one in a gate of n steps, about n.
    let has_passed_a_gate = critical.error_weight > (usual.steps as f64).powf(1.5);
    match critical.end {
        Some(step) => SearchLimit { steps: usual.steps.max(PASSES * step), ..usual },
        None if has_passed_a_gate => usual,
        None => SearchLimit::WITHOUT_GATES,
    }
}
