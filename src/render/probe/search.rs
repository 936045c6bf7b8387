//! Following a few thousand samples until they have escaped, have closed a cycle, or have been waited for long enough.
//!
//! The limit grows fourfold a round. While rounds free samples, all that are left go on. Once one frees none, a few
//! scouts go ahead, since the rest are either slow to prove inside or all waiting in one gate. If a scout comes out,
//! the rest follow.

use std::cell::OnceCell;

use super::samples::{INVISIBLE, LEAST_LIMIT, SAMPLES, evaluate, scattered};
use super::tail::count_beyond_sight;
use crate::kernel::{Channels, Engine, SearchLimit, UNDECIDED};
use crate::number::Complex;
use crate::scene::{View, value};
use crate::system::control::Control;
use crate::system::error::Result;

/// Of the limit, from one round to the next.
const GROWTH: u64 = 4;
/// As many as an engine steps in the time of one.
const SCOUTS: usize = 16;
/// Just within the edge of an inside, cycles close slowly. Samples that are under this share of the picture, and
/// that each round proves half of, are that fringe, and are not waited for.
const FRINGE: f64 = 1.0 / 200.0;
/// The search goes on to this many times the limit of the last round that freed a sample.
const QUIET_SPELL: u64 = 64;
/// The steps that a view shares are about the period of its minibrot, on which everything takes that much longer.
/// So the search also goes on to this many times the first round's limit.
const PERIODS: u64 = 4096;

/// Where orbits may be chaotic, some of them never settle, and every round frees a few more specks of their dust. So a
/// round counts only if it frees this share of the picture, and the next is the last.
const DUST: f64 = 1.0 / 200.0;
/// It must also free this share of the samples that were left. Those that stay take the whole limit, so each round makes the
/// picture four times as slow.
const DUST_OF_THE_REST: f64 = 1.0 / 12.0;
/// Such a search goes on to at least this many times the first round's limit, and further if nothing has escaped.
const CHAOTIC_LOOK: u64 = 16;
const EMPTY_CHAOTIC_LOOK: u64 = 64;

#[derive(Default)]
pub(super) struct Findings {
    /// The counts of the samples that escaped, and their smooth counts.
    pub counts: Vec<f64>,
    pub smooth: Vec<f64>,
    /// The highest limit that was tried, if samples were still undecided there.
    pub given_up_at: Option<u64>,
    /// Whether all the samples went that far, and not just the scouts.
    pub has_followed_all: bool,
}

/// Follows the samples at `offsets` up to `limit`, adds those that escape to `findings`, and returns the undecided.
fn follow(
    engine: &dyn Engine,
    offsets: &[Complex],
    limit: u64,
    findings: &mut Findings,
    control: &Control,
) -> Result<Vec<Complex>> {
    let mut undecided = vec![];
    let fields = evaluate(engine, offsets, Channels::COUNTS, limit, control)?;
    let results = fields.iter().flat_map(|field| field.count.iter().zip(&field.smooth));
    for ((&count, &smooth), &offset) in results.zip(offsets) {
        if count >= 0.0 {
            findings.counts.push(count);
            findings.smooth.push(smooth);
        } else if count == UNDECIDED {
            undecided.push(offset);
        }
    }
    Ok(undecided)
}

/// A search between its rounds.
struct Search {
    findings: Findings,
    /// The samples that are undecided. While it is scouting, the first few have gone ahead of the others.
    left: Vec<Complex>,
    is_scouting: bool,
    may_be_chaotic: bool,
    first_limit: u64,
    /// That of the last round which freed enough samples to count.
    last_busy_limit: u64,
    /// How many samples the last round proved to be inside.
    proved_inside: usize,
}

impl Search {
    fn undecided_share(&self) -> f64 {
        self.left.len() as f64 / SAMPLES as f64
    }

    /// Follows the scouts up to `limit`, and the rest too if there are no scouts or they have come to something.
    fn round(&mut self, engine: &dyn Engine, limit: u64, control: &Control) -> Result<()> {
        let found_before = self.findings.counts.len();
        let left_before = self.left.len();
        let scouts = SCOUTS.min(left_before);
        let mut behind = self.left.split_off(if self.is_scouting { scouts } else { left_before });
        self.left = follow(engine, &self.left, limit, &mut self.findings, control)?;
        if self.findings.counts.len() > found_before || self.left.len() < scouts / 2 {
            behind = follow(engine, &behind, limit, &mut self.findings, control)?;
        }
        self.left.append(&mut behind);

        let freed = self.findings.counts.len() - found_before;
        self.is_scouting = freed == 0;
        self.proved_inside = left_before - self.left.len() - freed;
        let dust = (DUST * SAMPLES as f64).max(DUST_OF_THE_REST * left_before as f64);
        if freed as f64 > if self.may_be_chaotic { dust } else { 0.0 } {
            self.last_busy_limit = limit;
        }
        Ok(())
    }

    /// Whether the samples that are left after the round to `limit` would not show, or are the fringe of an inside.
    fn is_complete(&self, limit: u64) -> bool {
        let counts = &self.findings.counts;
        let has_thinned = limit > self.first_limit && self.proved_inside >= self.left.len();
        let is_far_beyond = || !counts.is_empty() && limit as f64 >= count_beyond_sight(counts);
        self.undecided_share() < INVISIBLE || self.undecided_share() < FRINGE && has_thinned && is_far_beyond()
    }

    /// The highest limit that is worth trying, as things stand after the round to `limit`.
    fn furthest(&self, limit: u64, search_limit: impl Fn() -> SearchLimit) -> u64 {
        let is_blank = self.findings.counts.is_empty();
        if self.may_be_chaotic {
            let look = if is_blank { EMPTY_CHAOTIC_LOOK } else { CHAOTIC_LOOK };
            return (GROWTH * self.last_busy_limit).max(look * self.first_limit);
        }
        let after_a_quiet_spell = QUIET_SPELL * self.last_busy_limit;
        if GROWTH * limit <= after_a_quiet_spell && !is_blank {
            after_a_quiet_spell
        } else if search_limit().expects_gates {
            after_a_quiet_spell.max(search_limit().steps).max(PERIODS * self.first_limit)
        } else if is_blank {
            search_limit().steps
        } else {
            after_a_quiet_spell
        }
    }
}

pub(super) fn run(engine: &mut dyn Engine, view: &View, control: &Control) -> Result<Findings> {
    let given = view.iter.value();
    let shared = engine.blank_steps();
    let mut most = given.unwrap_or(if shared.is_some() { value::MAX_ITER } else { engine.limit() });
    let mut limit = shared.map_or(most, |shared| most.min(LEAST_LIMIT + 2 * shared));
    // It takes a while to work out, and most searches are over before they need it.
    let known_search_limit = OnceCell::new();
    let mut search = Search {
        findings: Findings::default(),
        left: scattered(view),
        is_scouting: false,
        may_be_chaotic: engine.formula().may_be_chaotic(),
        first_limit: limit,
        last_busy_limit: limit,
        proved_inside: 0,
    };
    loop {
        control.progress("probing", 1.0 - search.undecided_share())?;
        engine.extend(limit, control)?;
        search.round(engine, limit, control)?;
        if search.is_complete(limit) {
            return Ok(search.findings);
        }
        if given.is_none() && engine.grows_with_the_limit() {
            most = most.min(SearchLimit::MOST_KEPT_STEPS.max(limit));
        }
        let search_limit = || *known_search_limit.get_or_init(|| engine.search_limit());
        let furthest = if limit < most { most.min(search.furthest(limit, search_limit)) } else { most };
        if limit >= furthest {
            // A chaotic inside is never proved, so each pixel takes the whole limit. To be sure that none is needed costs less.
            let has_followed_all = given.is_none() && search.may_be_chaotic && search.findings.counts.is_empty();
            if has_followed_all {
                follow(engine, &search.left[SCOUTS.min(search.left.len())..], limit, &mut search.findings, control)?;
            }
            return Ok(Findings { given_up_at: Some(limit), has_followed_all, ..search.findings });
        }
        limit = furthest.min(GROWTH * limit);
    }
}
