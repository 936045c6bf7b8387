//! Finding good views at random.
//!
//! Each of many *walks* goes down from the given view as a person would, toward one [`Motif`]. It *offers* the best view that it comes
//! to, which a few thousand samples give a `merit`. A varied set is then chosen from those offers.
//!
//! A walk has its own random numbers, from the seed and its number, so the result is the same on any threads.

mod choice;
mod criteria;
mod looks;
mod merit;
mod motif;
mod random;
mod rounds;
mod routes;
mod walk;

pub(crate) use self::criteria::{Criteria, MOST_VIEWS, USUAL_COUNT};
pub use self::motif::Motif;
use crate::scene::{Scene, View};
use crate::system::control::Control;
use crate::system::error::Result;

/// A view from [`Job::wander`](crate::Job::wander).
///
/// ```
/// let start = mandel::Scene::builder().size(64, 36).build()?;
/// let views = start.job().wander(&mandel::Wander::new(7).count(1).motif(mandel::Motif::Detail))?;
/// assert_eq!((views[0].motif, views[0].scene.width()), (mandel::Motif::Detail, 64));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct GoodView {
    /// It has the size of the scene that was wandered in.
    pub scene: Scene,
    /// What it shows.
    pub motif: Motif,
}

/// Up to as many views as the `criteria` ask for, within that of `start`. There are fewer if no more are good.
pub(crate) fn run(start: &Scene, criteria: &Criteria, control: &Control) -> Result<Vec<GoodView>> {
    start.view.require_flat("wander")?;
    let offers = rounds::offers(start, criteria, control)?;
    let mut views = vec![];
    for (number, offer) in choice::varied(offers, criteria.count).into_iter().enumerate() {
        let view = View { width: start.width(), height: start.height(), ..offer.view };
        let mut scene = Scene { view, ..start.clone() };
        scene.reopen();
        if criteria.varies_the_look {
            scene = looks::varied_look(&scene, criteria.seed, number)?;
        }
        views.push(GoodView { scene, motif: offer.motif });
    }
    Ok(views)
}
