//! Good views at random.

use super::Job;
use crate::api::numbers::Decimal;
use crate::find::wander::{self, Criteria, GoodView, MOST_VIEWS, Motif, USUAL_COUNT};
use crate::scene::value::checked_zoom;
use crate::system::error::{Error, refuse};

/// What [`Job::wander`] is to look for.
///
/// ```
/// let start = mandel::Scene::builder().size(64, 36).build()?;
/// let one = mandel::Wander::new(7).count(1).motif(mandel::Motif::Detail);
/// assert_eq!(start.job().wander(&one)?[0].scene, start.job().wander(&one)?[0].scene);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Wander(Criteria);

impl Wander {
    /// Twelve views of any motif. The same `seed` finds the same ones, on any threads.
    ///
    /// ```
    /// let start = mandel::Scene::builder().size(64, 36).build()?;
    /// assert_eq!(start.job().wander(&mandel::Wander::new(7).motif(mandel::Motif::Detail))?.len(), 12);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn new(seed: u64) -> Self {
        Self(Criteria::new(seed, USUAL_COUNT))
    }

    /// How many views, up to 10,000.
    ///
    /// ```
    /// let start = mandel::Scene::builder().size(64, 36).build()?;
    /// assert!(start.job().wander(&mandel::Wander::new(1).count(0)).is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn count(self, count: usize) -> Self {
        Self(Criteria { count, ..self.0 })
    }

    /// Goes at least this deep.
    ///
    /// ```
    /// let start = mandel::Scene::builder().size(64, 36).build()?;
    /// assert!(start.job().wander(&mandel::Wander::new(1).min_zoom(900.into()).max_zoom(90.into())).is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn min_zoom(self, zoom: Decimal) -> Self {
        Self(Criteria { least_zoom: Some(zoom.0), ..self.0 })
    }

    /// Goes no deeper than this. From the whole set it is 1e40 without the call.
    ///
    /// ```
    /// let start = mandel::Scene::builder().size(64, 36).build()?;
    /// let views = start.job().wander(&mandel::Wander::new(1).count(1).max_zoom(10_000.into()))?;
    /// assert!(views[0].scene.zoom().to_f64() <= 1e4);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn max_zoom(self, zoom: Decimal) -> Self {
        Self(Criteria { most_zoom: Some(zoom.0), ..self.0 })
    }

    /// Looks only for the motifs that are given in this way. Whole Julia sets come only if they are asked for.
    ///
    /// ```
    /// let start = mandel::Scene::builder().size(64, 36).build()?;
    /// let views = start.job().wander(&mandel::Wander::new(1).count(1).motif(mandel::Motif::Julia))?;
    /// assert!(views[0].scene.julia().is_some());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn motif(mut self, motif: Motif) -> Self {
        self.0.motifs.push(motif);
        self
    }

    /// Gives each view another look.
    ///
    /// ```
    /// let start = mandel::Scene::builder().size(64, 36).build()?;
    /// let views = start.job().wander(&mandel::Wander::new(1).count(2).motif(mandel::Motif::Detail).vary_look(true))?;
    /// assert_ne!(views[0].scene.palette(), views[1].scene.palette());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn vary_look(self, varies_the_look: bool) -> Self {
        Self(Criteria { varies_the_look, ..self.0 })
    }
}

impl Job<'_> {
    /// Finds good views within the scene's, as `mandel wander` does. There are fewer than were asked for if no more are good.
    ///
    /// ```
    /// let start = mandel::Scene::builder().size(64, 36).build()?;
    /// assert_eq!(start.job().wander(&mandel::Wander::new(7).count(2).motif(mandel::Motif::Spiral))?.len(), 2);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn wander(&self, Wander(criteria): &Wander) -> Result<Vec<GoodView>, Error> {
        if !(1..=MOST_VIEWS).contains(&criteria.count) {
            refuse!("count: {} is not from 1 to {MOST_VIEWS}", criteria.count);
        }
        for zoom in [&criteria.least_zoom, &criteria.most_zoom].into_iter().flatten() {
            if !zoom.is_positive() {
                refuse!("a zoom is above zero, and {zoom} is not");
            }
            checked_zoom(zoom.clone())?;
        }
        self.run(|| wander::run(self.scene, criteria, &self.control))
    }
}
