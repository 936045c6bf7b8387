//! The automatic limit: high enough that what it leaves falsely inside cannot be seen, and no higher, since every
//! sample that is slow to prove inside costs all of it.

use super::samples::{LEAST_LIMIT, evaluate, rounded_up};
use super::search::Findings;
use super::tail::count_beyond_sight;
use crate::kernel::{Channels, Engine, SearchLimit};
use crate::number::Complex;
use crate::scene::value;
use crate::system::control::Control;
use crate::system::error::Result;

/// A minibrot in the middle is what the view is of, however small it is. This many of its periods make it crisp.
const PERIODS: u64 = 200;

pub(super) fn choose(findings: &Findings, engine: &mut dyn Engine, control: &Control) -> Result<u64> {
    let Some(shared) = engine.blank_steps() else { return Ok(engine.limit()) };
    let is_all_inside = findings.counts.is_empty() && findings.has_followed_all;
    let mut limit = match findings.given_up_at {
        Some(looked) if findings.counts.is_empty() && !is_all_inside => looked,
        _ => LEAST_LIMIT.max(2 * shared).max(count_beyond_sight(&findings.counts) as u64),
    };
    if let Some(looked) = findings.given_up_at.filter(|_| engine.formula().may_be_chaotic()) {
        limit = limit.min(looked);
    }
    if engine.grows_with_the_limit() {
        limit = limit.min(SearchLimit::MOST_KEPT_STEPS.max(engine.limit()));
    }
    if let Some(period) = engine.time_scale(limit, control)?.filter(|period| PERIODS * period > limit && !is_all_inside)
    {
        engine.extend(limit, control)?;
        if evaluate(engine, &[Complex::ZERO], Channels::COUNTS, limit, control)?
            .iter()
            .any(|field| field.count[0] < 0.0)
        {
            limit = PERIODS * period;
        }
    }
    Ok(rounded_up(limit).min(value::MAX_ITER))
}
