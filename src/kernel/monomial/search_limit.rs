//! How long to wait for an escape when no limit is given.

use super::critical::CriticalOrbit;
use crate::kernel::Problem;

/// How far to look for an escape without a given limit: where no gate can open, where one may, and at the very most
/// where every step is kept in a reference orbit. Those orbits take about 100, 220 and 700 MiB.
pub(super) const SHORT_LOOK: u64 = 2_000_000;
const USUAL_LOOK: u64 = 10_000_000;
pub(crate) const LONGEST_LOOK: u64 = 50_000_000;

/// How far it is worth looking for an escape where none is in sight.
pub(crate) struct SearchLimit {
    pub steps: u64,
    /// Whether many samples may yet come out of a gate all at once. If not, escapes only ever thin out.
    pub expects_gates: bool,
}

impl Problem {
    /// How long to wait for samples that have neither escaped nor closed a cycle.
    pub fn search_limit(&self) -> SearchLimit {
        /// Orbits may pass a gate several times before the first of them escapes.
        const PASSES: u64 = 4;
        let usual = SearchLimit { steps: USUAL_LOOK, expects_gates: true };
        let Some(c) = &self.julia else { return usual };
        let follow = |phase| {
            let orbit = CriticalOrbit { formula: &self.formula, phase, constant: c, radius: 0.0 };
            orbit.follow(USUAL_LOOK + USUAL_LOOK / 8, None)
        };
        let slowest = (0..self.formula.phases()).map(follow).max_by_key(|fate| fate.end.unwrap_or(u64::MAX));
        let Some(critical) = slowest else { return usual };
        // An orbit that is never squeezed adds about one to its weight a step, and one in a gate of n steps, about n.
        let has_passed_a_gate = critical.error_weight > (USUAL_LOOK as f64).powf(1.5);
        match critical.end {
            Some(step) => SearchLimit { steps: USUAL_LOOK.max(PASSES * step), ..usual },
            None if has_passed_a_gate => usual,
            None => SearchLimit { steps: SHORT_LOOK, expects_gates: false },
        }
    }
}
