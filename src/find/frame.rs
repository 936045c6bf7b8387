//! The view that shows a minibrot whole.

use super::sight::Sight;
use crate::kernel::Nucleus;
use crate::number::{Decimal, Wide};
use crate::scene::{Scene, value};
use crate::system::control::Control;
use crate::system::error::Result;

/// `scene`, moved to show the whole of the minibrot. Where folds or mirrors distort it, the view undoes that.
pub(crate) fn framed(scene: &Scene, nucleus: &Nucleus) -> Result<Scene> {
    /// The picture's height over the set's radius.
    const ROOM: f64 = 2.3;
    let mut scene = scene.clone();
    let view = &mut scene.view;
    // A set of degree d reaches 2^(1/(d − 1)) times its scale from the nucleus, in any direction.
    let mut span = ROOM * (1.0 / (nucleus.degree - 1.0)).exp2();
    if !view.formula.is_analytic() {
        span *= view.show_undistorted(nucleus.distortion);
    }
    let portrait = (f64::from(view.width) / f64::from(view.height)).min(1.0);
    let zoom = Decimal::from_wide(Wide::from(4.0 / span * portrait) / nucleus.scale.abs());
    view.center = nucleus.point.clone();
    view.zoom = value::checked_zoom(zoom.significant(4))?;
    scene.reopen();
    Ok(scene)
}

/// Whether the minibrot stands out from what is around it. With folds, a nucleus may lie deep in a region that never escapes.
pub(super) fn is_seen_in_its_frame(scene: &Scene, nucleus: &Nucleus, control: &Control) -> bool {
    const SAMPLES: f64 = 400.0;
    const PERIODS: u64 = 100;
    /// A copy of the whole set takes up under a tenth of its frame.
    const MOST_INSIDE: f64 = 0.3;
    let share_inside = || -> Result<f64> {
        let frame = framed(scene, nucleus)?.view;
        Ok(Sight::glance(&frame, SAMPLES, PERIODS * nucleus.period + 1000, &control.silent())?.share_inside())
    };
    scene.view.formula.is_analytic() || share_inside().is_ok_and(|share| share < MOST_INSIDE)
}

/// `scene` with the minibrot in its middle, and the zoom's logarithm this share of the `way` to that of its frame. What is in the
/// view is doubled around the minibrot at a half, and doubled again at three quarters.
pub(crate) fn part_of_the_way(scene: &Scene, nucleus: &Nucleus, way: f64) -> Result<Scene> {
    let mut frame = framed(scene, nucleus)?;
    if way < 1.0 {
        let [from, to] = [scene, &frame].map(|scene| scene.view.zoom.to_wide().log2());
        frame.view.zoom = Decimal::from_wide(Wide::from_log2(from + (to - from) * way)).significant(4);
    }
    Ok(frame)
}
