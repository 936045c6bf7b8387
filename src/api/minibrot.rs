//! What the finder gives.

use super::{Decimal, Point};
use crate::find::{self, Sought};
use crate::number;
use crate::scene::Scene;
use crate::system::control::Control;
use crate::system::error::Result;

/// A small copy of the whole set, from [`Job::find_minibrot`](super::Job::find_minibrot).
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

impl Minibrot {
    pub(super) fn find(scene: &Scene, control: &Control) -> Result<Self> {
        let nucleus = find::minibrot(&scene.view, Sought::Lowest, control)?;
        Ok(Self {
            period: nucleus.period,
            size: Decimal(number::Decimal::from_wide(nucleus.scale.abs()).significant(6)),
            is_bulb: !nucleus.is_minibrot,
            framed: find::framed(scene, &nucleus)?,
            nucleus: Point(nucleus.point),
        })
    }
}
