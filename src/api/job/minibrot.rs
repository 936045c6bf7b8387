//! The minibrot of lowest period.

use super::Job;
use crate::api::numbers::{Decimal, Point};
use crate::find::{self, Sought};
use crate::scene::Scene;
use crate::system::error::Error;

/// A small copy of the whole set, from [`Job::find_minibrot`].
///
/// ```
/// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").build()?;
/// let found = around.job().find_minibrot()?;
/// assert!(found.nucleus.to_string().starts_with("-1.754877666246692760"));
/// assert_eq!(found.framed.center(), found.nucleus);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Minibrot {
    /// The steps after which the orbit of its nucleus is zero again.
    pub period: u64,
    /// With about twenty digits more than its size needs.
    pub nucleus: Point,
    /// As a share of the whole set's.
    pub size: Decimal,
    /// Whether it is only a bulb on something larger, since the view has no minibrot.
    pub is_bulb: bool,
    /// The scene that was searched, moved to show all of it undistorted.
    pub framed: Scene,
}

impl Job<'_> {
    /// The minibrot of lowest period in the view, as `mandel find` gives it.
    ///
    /// ```
    /// let around = mandel::Scene::builder().center("-1.75", "0").zoom("40").build()?;
    /// assert_eq!(around.job().find_minibrot()?.period, 3);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn find_minibrot(&self) -> Result<Minibrot, Error> {
        let nucleus = self.run(|| find::minibrot(&self.scene.view, Sought::Lowest, &self.control))?;
        Ok(Minibrot {
            period: nucleus.period,
            size: Decimal(nucleus.size()),
            is_bulb: !nucleus.is_minibrot,
            framed: find::framed(self.scene, &nucleus)?,
            nucleus: Point(nucleus.point),
        })
    }
}
