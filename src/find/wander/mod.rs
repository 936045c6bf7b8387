//! Finding good views at random.
//!
//! Each of many *walks* goes down from the given view as a person would, toward one [`Kind`] of sight, and offers the best view that it
//! comes to. A glance at a few thousand samples gives each its `merit`. A varied set is then chosen from those offers. A walk has its
//! own random numbers, from the seed and its number, so the result is the same on any threads.

mod choice;
mod kind;
mod looks;
mod merit;
mod routes;
mod walk;

use rayon::prelude::*;

use self::choice::Offer;
pub(crate) use self::kind::Kind;
pub(crate) use self::looks::varied_look;
use self::walk::{Depths, Walk};
use super::lowest::check_for_minibrots;
use crate::number::Decimal;
use crate::scene::{Scene, View};
use crate::system::control::Control;
use crate::system::error::{Error, Result, refuse};

/// It looks for so many good offers for each view that is kept, and so many more. Typed formulas are slower, and have fewer.
const OFFERS: [usize; 2] = [3, 30];
const OFFERS_IF_TYPED: [usize; 2] = [2, 6];
/// After so many walks for each of those it takes passable ones too, and after so many it gives up.
const WALKS_AN_OFFER: [usize; 2] = [3, 12];
const WALKS_A_ROUND: usize = 30;
/// A kind is not tried again once so many walks toward it have all come to nothing, and others have not.
const MOST_FAILURES: usize = 12;
/// Where a least depth is asked for, so many walks go down there, and all others begin where those end.
const DESCENTS: u64 = 8;

pub(crate) struct Request {
    pub seed: u64,
    pub count: usize,
    pub least_zoom: Option<Decimal>,
    pub most_zoom: Option<Decimal>,
    /// With none, it is all that the view has.
    pub kinds: Vec<Kind>,
}

pub(crate) struct Found {
    pub scene: Scene,
    pub kind: Kind,
}

/// The random numbers for one use of a `seed`.
fn random_numbers(seed: u64, number: u64) -> fastrand::Rng {
    let mut of_the_seed = fastrand::Rng::with_seed(seed);
    fastrand::Rng::with_seed(of_the_seed.u64(..) ^ fastrand::Rng::with_seed(number).u64(..))
}

impl Request {
    fn depths(&self, view: &View) -> Result<Depths> {
        /// The digits of the zoom that it goes beyond a shallow view, unless it is told. The shapes around a minibrot in a deep one are
        /// at up to four times its digits.
        const USUAL_REACH: f64 = 40.0;
        let digits = |zoom: &Decimal| zoom.to_wide().log10();
        let start = digits(&view.zoom);
        let least = self.least_zoom.as_ref().map_or(start, digits).max(start);
        let most = self.most_zoom.as_ref().map_or((least + USUAL_REACH).max(4.0 * least), digits);
        if most <= least {
            refuse!(
                "the greatest zoom must be beyond that of the view and the least zoom, which is about 1e{least:.0}"
            );
        }
        Ok(Depths { least, most })
    }

    /// Those that the walks take in turn. Fewer come to a spiral than to the others.
    fn kinds(&self, view: &View) -> Result<Vec<Kind>> {
        let has_minibrots = check_for_minibrots(view);
        if let Some(kind) = self.kinds.iter().find(|kind| kind.needs_minibrots()) {
            has_minibrots.clone().map_err(|error| error.at(kind.name()))?;
        }
        if self.kinds.contains(&Kind::Julia) && (!view.is_of_c() || view.formula.fractints().is_some()) {
            refuse!(
                "julia: the constants of Julia sets are taken from a view of the parameter plane, and this is none"
            );
        }
        Ok(match has_minibrots {
            _ if !self.kinds.is_empty() => self.kinds.clone(),
            Ok(()) => vec![Kind::Spiral, Kind::Embedded, Kind::Minibrot, Kind::Spiral, Kind::Folded, Kind::Detail],
            Err(_) => vec![Kind::Spiral, Kind::Detail],
        })
    }
}

/// Where walks begin: at `start`, or at the least depth that is asked for.
fn beginnings<'a>(start: &Scene, request: &Request, control: &'a Control) -> Result<Vec<Walk<'a>>> {
    let Some(walk) = Walk::begin(start, request.depths(&start.view)?, control)? else {
        return Err(Error::failure("this view has none of the set's edge to wander along; move or widen it"));
    };
    // A few steps of any walk take it so many digits deeper.
    if walk.depths.least < walk.depth() + 4.0 {
        return Ok(vec![walk]);
    }
    let descend =
        |number: u64| routes::down_to_the_least_depth(walk.with_random_numbers(random_numbers(request.seed, !number)));
    let mut ends = vec![];
    for first in (0..4).map(|round| round * DESCENTS) {
        if ends.len() < DESCENTS as usize / 2 {
            ends.extend(
                (first..first + DESCENTS)
                    .into_par_iter()
                    .map(descend)
                    .collect::<Result<Vec<_>>>()?
                    .into_iter()
                    .flatten(),
            );
        }
    }
    Ok(ends)
}

fn offers(start: &Scene, request: &Request, control: &Control) -> Result<Vec<Offer>> {
    let mut kinds = request.kinds(&start.view)?;
    let silent = &control.silent();
    control.progress("wandering", 0.0)?;
    let beginnings = beginnings(start, request, silent)?;
    let [for_each, more] = if start.view.formula.monomial().is_some() { OFFERS } else { OFFERS_IF_TYPED };
    let wanted = for_each * request.count + more;
    let [usual_walks, most_walks] = WALKS_AN_OFFER.map(|walks| walks * wanted);
    let mut offers: Vec<Offer> = vec![];
    let mut tries = [0; Kind::NAMES.len()];
    for first in (0..most_walks).step_by(WALKS_A_ROUND).take_while(|_| !beginnings.is_empty()) {
        let good = offers.iter().filter(|offer| offer.merit.is_good()).count();
        if good >= wanted || first >= usual_walks && 2 * offers.len() >= 3 * request.count + more {
            break;
        }
        control.progress("wandering", (good as f64 / wanted as f64).max(first as f64 / most_walks as f64))?;
        let is_fruitless =
            |kind: Kind| tries[kind as usize] >= MOST_FAILURES && offers.iter().all(|offer| offer.kind != kind);
        kinds.retain(|&kind| offers.is_empty() || !is_fruitless(kind));
        let round: Vec<_> =
            (first..first + WALKS_A_ROUND).map(|number| (number, kinds[number % kinds.len()])).collect();
        round.iter().for_each(|&(_, kind)| tries[kind as usize] += 1);
        let walk = |(number, kind): (usize, Kind)| {
            let beginning = &beginnings[number / kinds.len() % beginnings.len()];
            routes::follow(kind, beginning.with_random_numbers(random_numbers(request.seed, number as u64)))
        };
        offers
            .extend(round.into_par_iter().with_max_len(1).map(walk).collect::<Result<Vec<_>>>()?.into_iter().flatten());
    }
    Ok(offers)
}

/// Up to as many views as the `request` asks for, within that of `start` and in its look. There are fewer if no more are good.
pub(crate) fn run(start: &Scene, request: &Request, control: &Control) -> Result<Vec<Found>> {
    start.view.require_flat("wander")?;
    let offers = offers(start, request, control)?;
    let found = |offer: Offer| {
        let mut scene =
            Scene { view: View { width: start.width(), height: start.height(), ..offer.view }, ..start.clone() };
        scene.reopen();
        Found { scene, kind: offer.kind }
    };
    Ok(choice::varied(offers, request.count).into_iter().map(found).collect())
}
