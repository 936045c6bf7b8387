//! All that `mandel find` can look for.

use super::Job;
use crate::api::numbers::{Decimal, Point};
use crate::find::{Discovery, Goal, Pointed, Required};
use crate::scene::Scene;
use crate::scene::value::MAX_ITER;
use crate::system::error::{Error, Result, refuse};

/// What [`Job::find`] is to look for. A setting that does not suit the others is refused there.
///
/// ```
/// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").size(160, 90).build()?;
/// assert_eq!(around.job().find(&mandel::Search::minibrot())?.period, 3);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Search {
    is_for_a_misiurewicz_point: bool,
    angle: Option<String>,
    period: Option<u64>,
    preperiod: Option<u64>,
    way: Option<f64>,
    pixel: Option<(f64, f64)>,
}

impl Search {
    /// The minibrot of lowest period in the view.
    ///
    /// ```
    /// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").size(160, 90).build()?;
    /// assert!(around.job().find(&mandel::Search::minibrot())?.size.is_some());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn minibrot() -> Self {
        Self::default()
    }

    /// A point whose orbit lands exactly on a cycle, such as the middle of a spiral. It takes the one with the least preperiod and
    /// period together.
    ///
    /// ```
    /// let around = mandel::Scene::builder().center("0.001", "1").zoom("1000").build()?;
    /// let found = around.job().find(&mandel::Search::misiurewicz())?;
    /// assert!((found.point.to_complex() - mandel::Complex64::I).norm() < 1e-15 && found.period == 2);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn misiurewicz() -> Self {
        Self { is_for_a_misiurewicz_point: true, ..Self::default() }
    }

    /// Where the external ray at this `angle` lands. The angle is a fraction of a turn, such as `1/3`.
    ///
    /// ```
    /// let root = mandel::Scene::builder().build()?.job().find(&mandel::Search::landing("1/3"))?;
    /// assert!((root.point.to_complex() + 0.75).norm() < 1e-12);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn landing(angle: &str) -> Self {
        Self { angle: Some(angle.into()), ..Self::default() }
    }

    /// Only this period will do.
    ///
    /// ```
    /// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").size(160, 90).build()?;
    /// assert_eq!(around.job().find(&mandel::Search::minibrot().period(6))?.period, 6);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn period(self, period: u64) -> Self {
        Self { period: Some(period), ..self }
    }

    /// Only this preperiod will do. It is for a Misiurewicz point.
    ///
    /// ```
    /// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").size(160, 90).build()?;
    /// assert!(around.job().find(&mandel::Search::minibrot().preperiod(2)).is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn preperiod(self, preperiod: u64) -> Self {
        Self { preperiod: Some(preperiod), ..self }
    }

    /// Dives to a minibrot, and stops this share of the way there, from 0 to 1. What is in the view is doubled at 0.5, and again at 0.75.
    ///
    /// ```
    /// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").size(160, 90).build()?;
    /// let zoom = |way| around.job().find(&mandel::Search::minibrot().way(way)).map(|found| found.scene.zoom().log10());
    /// assert!(zoom(0.5)? < zoom(1.0)?);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn way(self, share: f64) -> Self {
        Self { way: Some(share), ..self }
    }

    /// Takes what is at this pixel. The top left one is 0, 0.
    ///
    /// ```
    /// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").size(160, 90).build()?;
    /// assert!(around.job().find(&mandel::Search::minibrot().at(999.0, 0.0)).is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn at(self, x: f64, y: f64) -> Self {
        Self { pixel: Some((x, y)), ..self }
    }

    fn check(&self) -> Result<()> {
        let is_a_dive = self.way.is_some() || self.pixel.is_some();
        if let Some(steps) = self.period.into_iter().chain(self.preperiod).find(|steps| !(1..=MAX_ITER).contains(steps))
        {
            refuse!("a period or a preperiod is from 1 to {MAX_ITER}, and {steps} is not");
        }
        if let Some(way) = self.way.filter(|way| !(0.0..=1.0).contains(way)) {
            refuse!("way: {way} is not from 0 to 1");
        }
        if self.angle.is_some() && (is_a_dive || self.period.is_some()) {
            refuse!("an angle decides the point, so it takes no period, way or pixel");
        }
        if self.is_for_a_misiurewicz_point && self.way.is_some() {
            refuse!("a way leads to a minibrot, and not to a Misiurewicz point");
        }
        if !self.is_for_a_misiurewicz_point && self.preperiod.is_some() {
            refuse!("only a Misiurewicz point has a preperiod to look for");
        }
        if !self.is_for_a_misiurewicz_point && self.period.is_some() && self.pixel.is_some() {
            refuse!("a pixel and a period each choose a minibrot; give one of them");
        }
        Ok(())
    }

    fn goal(&self) -> Result<Goal> {
        self.check()?;
        let Self { period, preperiod, way, pixel, .. } = *self;
        Ok(match &self.angle {
            Some(angle) => Goal::Landing(angle.parse().map_err(|error: Error| error.at("angle"))?),
            None if self.is_for_a_misiurewicz_point => Goal::Misiurewicz(Required { preperiod, period }),
            None => Goal::for_a_minibrot(period, way, pixel.is_some()),
        })
    }
}

/// What [`Job::find`] has found.
///
/// ```
/// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").size(160, 90).build()?;
/// let found = around.job().find(&mandel::Search::minibrot())?;
/// assert_eq!(found.scene.center(), found.point);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Found {
    /// The nucleus of a minibrot, the Misiurewicz point, or the end of the ray.
    pub point: Point,
    /// That of its orbit's cycle. Where a ray lands at the root of a bulb, it is the bulb's.
    pub period: u64,
    /// The steps before its orbit is on that cycle.
    pub preperiod: u64,
    /// That of a minibrot, as a share of the whole set's.
    pub size: Option<Decimal>,
    /// Whether a minibrot was sought, and the view has only a bulb on something larger.
    pub is_bulb: bool,
    /// The scene that was searched, moved to show it.
    pub scene: Scene,
}

impl Job<'_> {
    /// Looks in the scene's view, as `mandel find` does.
    ///
    /// ```
    /// let tip = mandel::Scene::builder().build()?.job().find(&mandel::Search::landing("1/2"))?;
    /// assert!((tip.point.to_complex() + 2.0).norm() < 1e-12);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn find(&self, search: &Search) -> Result<Found, Error> {
        let goal = search.goal()?;
        let view = self.scene.view.clone();
        let pointed = match search.pixel {
            Some((x, y)) => Pointed::at(view, x, y)?,
            None => Pointed { view, pointer: None },
        };
        let (discovery, scene) = self.run(|| goal.reach(self.scene, &pointed, &self.control))?;
        let (point, repetition) = match discovery {
            Discovery::Misiurewicz(found) => (found.point, found.repetition),
            Discovery::Landing(landing, ..) => (landing.point, landing.repetition),
            Discovery::Nucleus(nucleus) => {
                return Ok(Found {
                    period: nucleus.period,
                    preperiod: 0,
                    size: Some(Decimal(nucleus.size())),
                    is_bulb: !nucleus.is_minibrot,
                    point: Point(nucleus.point),
                    scene,
                });
            }
        };
        Ok(Found {
            point: Point(point),
            period: repetition.period,
            preperiod: repetition.preperiod,
            size: None,
            is_bulb: false,
            scene,
        })
    }
}
