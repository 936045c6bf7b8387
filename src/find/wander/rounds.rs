//! Sending walks out, a round at a time, until there are enough offers to choose from.

use super::choice::Offer;
use super::criteria::Criteria;
use super::motif::Motif;
use super::random::random_numbers;
use super::routes;
use super::walk::Walk;
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::{Error, Result};
use crate::system::parallel;

const WALKS_A_ROUND: usize = 30;
/// For each offer that is wanted. After the first number of walks, passable offers will do. After the second, it gives up.
const USUAL_WALKS: usize = 3;
const MOST_WALKS: usize = 12;
/// A motif is not tried again once so many walks toward it have all come to nothing, and others have not.
const MOST_FAILURES: usize = 12;

/// How many offers are enough to choose the views from.
struct Quota {
    good: usize,
    passable: usize,
}

impl Quota {
    /// A typed formula is slower, so it gets less of a choice.
    fn new(views: usize, is_typed: bool) -> Self {
        let for_each_view = if is_typed { 2 } else { 3 };
        let spare = if is_typed { 6 } else { 30 };
        Self { good: for_each_view * views + spare, passable: (3 * views + spare).div_ceil(2) }
    }
}

/// Where walks begin: at `start`, or where a few walks have come down to the least depth that is asked for.
fn beginnings<'a>(start: &Scene, criteria: &Criteria, control: &'a Control) -> Result<Vec<Walk<'a>>> {
    /// A few steps of any walk take it so many digits deeper.
    const SOON_REACHED: f64 = 4.0;
    /// So many walks go down at a time, up to so many times, until so many have arrived.
    const DESCENTS: u64 = 8;
    const MOST_TRIES: u64 = 4;
    const ENOUGH: usize = 4;
    let Some(walk) = Walk::begin(start, criteria.depths(&start.view)?, control)? else {
        return Err(Error::failure("this view has none of the set's edge to wander along; move or widen it"));
    };
    if walk.depths.least < walk.depth() + SOON_REACHED {
        return Ok(vec![walk]);
    }
    let descend = |number: u64| {
        let random = random_numbers(criteria.seed, !number);
        routes::down_to_the_least_depth(walk.with_random_numbers(random))
    };
    let mut arrived = vec![];
    for attempt in 0..MOST_TRIES {
        if arrived.len() >= ENOUGH {
            break;
        }
        let numbers: Vec<_> = (attempt * DESCENTS..(attempt + 1) * DESCENTS).collect();
        let ends = parallel::try_map(numbers, descend)?;
        arrived.extend(ends.into_iter().flatten());
    }
    Ok(arrived)
}

pub(super) fn offers(start: &Scene, criteria: &Criteria, control: &Control) -> Result<Vec<Offer>> {
    let mut motifs = criteria.motifs(&start.view)?;
    control.progress("wandering", 0.0)?;
    let silent = control.silent();
    let beginnings = beginnings(start, criteria, &silent)?;
    if beginnings.is_empty() {
        return Ok(vec![]);
    }
    let quota = Quota::new(criteria.count, start.view.formula.monomial().is_none());
    let most_walks = MOST_WALKS * quota.good;
    let mut offers: Vec<Offer> = vec![];
    let mut walks_toward = [0; Motif::NAMES.len()];
    for walks_so_far in (0..most_walks).step_by(WALKS_A_ROUND) {
        let good = offers.iter().filter(|offer| offer.merit.is_good()).count();
        let will_settle = walks_so_far >= USUAL_WALKS * quota.good;
        if good >= quota.good || will_settle && offers.len() >= quota.passable {
            break;
        }
        let done = (good as f64 / quota.good as f64).max(walks_so_far as f64 / most_walks as f64);
        control.progress("wandering", done)?;

        let is_fruitless = |motif: Motif| {
            walks_toward[motif as usize] >= MOST_FAILURES && offers.iter().all(|offer| offer.motif != motif)
        };
        motifs.retain(|&motif| offers.is_empty() || !is_fruitless(motif));
        let motif_of = |number: usize| motifs[number % motifs.len()];
        let numbers = walks_so_far..walks_so_far + WALKS_A_ROUND;
        numbers.clone().for_each(|number| walks_toward[motif_of(number) as usize] += 1);
        let walk = |number: usize| {
            let beginning = &beginnings[number / motifs.len() % beginnings.len()];
            let random = random_numbers(criteria.seed, number as u64);
            routes::follow(motif_of(number), beginning.with_random_numbers(random))
        };
        let round = parallel::try_map(numbers, walk)?;
        offers.extend(round.into_iter().flatten());
    }
    Ok(offers)
}
