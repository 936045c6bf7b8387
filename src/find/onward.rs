//! From the frame of a minibrot on to a much smaller one.
//!
//! Those in the frame are a poor choice. Each has at least three times the period, and the largest are its own satellites, which are
//! only about a hundred times smaller. The good ones are further out, in the rings of shapes that surround it. For a minibrot of
//! period p and size s, the ring at the distance s^(3/4) has some of about period 2p and size s^(3/2).

use super::frame::{framed, is_seen_in_its_frame};
use super::search::{self, Cell, Search};
use super::sight::{Sample, Sight};
use crate::kernel::{Nucleus, spread_out};
use crate::number::{Decimal, Wide};
use crate::scene::{Scene, View};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

/// Those that are tried, each as its share of the logarithm of the frame's zoom.
const RINGS: [f64; 2] = [0.66, 0.73];
const SAMPLES: f64 = 1500.0;
/// A ring's counts are followed for so many periods, and some steps more.
const PERIODS: u64 = 4;
const MORE_STEPS: u64 = 1000;
/// So many points of a ring are tried, each with this effort.
const TRIALS: usize = 4;
const EFFORT: f64 = 0.004;

/// A minibrot that is smaller than `reached`, at this `share` of the way to its `frame`.
fn in_a_ring(frame: &Scene, reached: &Nucleus, share: f64, control: &Control) -> Result<Option<Nucleus>> {
    /// It is smaller by at least this factor.
    const SMALLER: f64 = 8.0;
    let zoom = frame.view.zoom.to_wide() * Wide::from_log2((1.0 - share) * reached.scale.abs().log2());
    let view = View { zoom: Decimal::from_wide(zoom).significant(4), width: 512, height: 512, ..frame.view.clone() };
    let limit = PERIODS * reached.period + MORE_STEPS;
    let sight = Sight::glance(&view, SAMPLES, limit, control)?;
    let middle = Cell::whole(&view);
    let is_near_a_filament = |sample: &&Sample| {
        let (x, y) = sample.position;
        (x - middle.x).hypot(y - middle.y) > middle.down / 2.0 && sample.distance.norm() < sight.step / 2.0
    };
    // Low counts go with low periods. Among the lower half, each dive goes another way.
    let mut starts: Vec<_> = sight.outside().filter(is_near_a_filament).collect();
    starts.sort_by(|one, other| one.count.total_cmp(&other.count));
    starts.truncate(starts.len().div_ceil(2));
    let is_smaller = |found: &Nucleus| found.is_minibrot && reached.scale.abs().exceeds(found.scale.abs() * SMALLER);
    for trial in 0..TRIALS.min(starts.len()) {
        let start = starts[(spread_out((reached.period + trial as u64) as f64) * starts.len() as f64) as usize];
        let search = Search { within: Cell::square(start.position, sight.step), periods: 1..=limit, effort: EFFORT };
        let suits = |found: &Nucleus| is_smaller(found) && is_seen_in_its_frame(frame, found, control);
        if let Ok(found) = search::run(&view, search, suits, control)? {
            return Ok(Some(found));
        }
    }
    Ok(None)
}

/// The minibrot near the one that `scene` has `reached` which adds the most depth for its period.
pub(super) fn from(scene: &Scene, reached: &Nucleus, control: &Control) -> Result<Option<Nucleus>> {
    let frame = framed(scene, reached)?;
    let control = &control.silent();
    let found = parallel::try_map(RINGS, |share| in_a_ring(&frame, reached, share, control))?;
    let gain = |found: &Nucleus| (reached.scale.abs() / found.scale.abs()).log2() / found.period as f64;
    Ok(found.into_iter().flatten().max_by(|one, other| gain(one).total_cmp(&gain(other))))
}
