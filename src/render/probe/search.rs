//! Following a few thousand samples until they have escaped, have closed a cycle, or have been waited for long enough.
//!
//! The limit grows fourfold a round. While rounds free samples, all that are left go on. Once one frees none, a few
//! scouts go ahead, since the rest are either slow to prove inside or all waiting in one gate. If a scout comes out,
//! the rest follow.

use std::cell::LazyCell;
use std::ops::Deref;

use super::limit::count_beyond_sight;
use super::{INVISIBLE, LEAST_LIMIT, SAMPLES, evaluate};
use crate::kernel::{Kernel, LONGEST_LOOK, SearchLimit, UNDECIDED};
use crate::number::Complex;
use crate::scene::{View, value};
use crate::system::control::Control;
use crate::system::error::Result;

/// Of the limit, from one round to the next.
const GROWTH: u64 = 4;
/// As many as the kernels step in the time of one.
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
}

/// Evenly spread points of the picture, as offsets.
///
/// They are the first of one fixed sequence on the plane that fall within the picture. So pictures of nearly the same
/// shape share nearly all of them, where a grid would move every one. The sequence is Martin Roberts's R2: the
/// multiples of (1/ρ, 1/ρ²), modulo 1, for the plastic number ρ.
pub(super) fn scattered(view: &View) -> Vec<Complex> {
    const PLASTIC: f64 = 1.324_717_957_244_746;
    /// The sequence fills a strip of the picture's height and this many times as wide. It is stretched to fit a
    /// picture that is wider still, or as much narrower.
    const WIDEST: f64 = 4.0;
    let viewport = View { flip: false, ..view.clone() }.viewport();
    let width = f64::from(view.width);
    let height = f64::from(view.height);
    let shape = (width / height).clamp(1.0 / WIDEST, WIDEST);
    let point = |index: u32| {
        let across = ((f64::from(index) / PLASTIC).fract() - 0.5) * WIDEST / shape + 0.5;
        let down = (f64::from(index) / (PLASTIC * PLASTIC)).fract();
        (0.0..1.0).contains(&across).then(|| viewport.offset(across * width, down * height))
    };
    (1..).filter_map(point).take(SAMPLES).collect()
}

/// Follows the samples at `offsets` up to `limit`, adds those that escape to `findings`, and returns the undecided.
fn follow(
    kernel: &Kernel,
    offsets: &[Complex],
    limit: u64,
    findings: &mut Findings,
    control: &Control,
) -> Result<Vec<Complex>> {
    let mut undecided = vec![];
    let fields = evaluate(kernel, offsets, limit, control)?;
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
    fn round(&mut self, kernel: &Kernel, limit: u64, control: &Control) -> Result<()> {
        let found_before = self.findings.counts.len();
        let left_before = self.left.len();
        let scouts = SCOUTS.min(left_before);
        let mut behind = self.left.split_off(if self.is_scouting { scouts } else { left_before });
        self.left = follow(kernel, &self.left, limit, &mut self.findings, control)?;
        if self.findings.counts.len() > found_before || self.left.len() < scouts / 2 {
            behind = follow(kernel, &behind, limit, &mut self.findings, control)?;
        }
        self.left.append(&mut behind);

        let freed = self.findings.counts.len() - found_before;
        self.is_scouting = freed == 0;
        self.proved_inside = left_before - self.left.len() - freed;
        if freed as f64 / SAMPLES as f64 > if self.may_be_chaotic { DUST } else { 0.0 } {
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
    fn furthest(&self, limit: u64, search_limit: &impl Deref<Target = SearchLimit>) -> u64 {
        let is_blank = self.findings.counts.is_empty();
        if self.may_be_chaotic {
            let look = if is_blank { EMPTY_CHAOTIC_LOOK } else { CHAOTIC_LOOK };
            return (GROWTH * self.last_busy_limit).max(look * self.first_limit);
        }
        let after_a_quiet_spell = QUIET_SPELL * self.last_busy_limit;
        if GROWTH * limit <= after_a_quiet_spell && !is_blank {
            after_a_quiet_spell
        } else if search_limit.expects_gates {
            after_a_quiet_spell.max(search_limit.steps).max(PERIODS * self.first_limit)
        } else if is_blank {
            search_limit.steps
        } else {
            after_a_quiet_spell
        }
    }
}

pub(super) fn run(kernel: &mut Kernel, view: &View, control: &Control) -> Result<Findings> {
    let given = view.iter.value();
    let shared = kernel.shared_steps();
    let mut most = given.unwrap_or(if shared.is_some() { value::MAX_ITER } else { kernel.limit() });
    let mut limit = shared.map_or(most, |shared| most.min(LEAST_LIMIT + 2 * shared));
    let problem = kernel.problem().clone();
    // It takes a while to work out, and most searches are over before they need it.
    let search_limit = LazyCell::new(|| problem.search_limit());
    let mut search = Search {
        findings: Findings::default(),
        left: scattered(view),
        is_scouting: false,
        may_be_chaotic: problem.formula.may_be_chaotic(),
        first_limit: limit,
        last_busy_limit: limit,
        proved_inside: 0,
    };
    loop {
        control.progress("probing", 1.0 - search.undecided_share())?;
        kernel.extend(limit, control)?;
        search.round(kernel, limit, control)?;
        if search.is_complete(limit) {
            return Ok(search.findings);
        }
        if given.is_none() && kernel.grows_with_the_limit() {
            most = most.min(LONGEST_LOOK.max(limit));
        }
        let furthest = if limit < most { most.min(search.furthest(limit, &search_limit)) } else { most };
        if limit >= furthest {
            return Ok(Findings { given_up_at: Some(limit), ..search.findings });
        }
        limit = furthest.min(GROWTH * limit);
    }
}
