//! The probe's samples, and the sizes that all its parts share.

use crate::kernel::{Channels, Engine, Field, Samples};
use crate::number::Complex;
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

pub(super) const SAMPLES: usize = 3000;
/// A share of the picture that nobody would miss.
pub(super) const INVISIBLE: f64 = 1.0 / 2000.0;
pub(super) const LEAST_LIMIT: u64 = 2000;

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

/// The results of the samples at `offsets`, in their order, in several fields.
pub(super) fn evaluate(
    engine: &dyn Engine,
    offsets: &[Complex],
    channels: Channels,
    limit: u64,
    control: &Control,
) -> Result<Vec<Field>> {
    /// Fewer would leave vectors empty.
    const LEAST_PART: usize = 48;
    let part = |offsets: &[Complex]| {
        let mut samples = Samples::default();
        let mut field = Field::default();
        offsets.iter().for_each(|&offset| samples.push(offset));
        engine.evaluate(&samples, channels, limit, &mut field, control)?;
        Ok(field)
    };
    let part_len = offsets.len().div_ceil(2 * rayon::current_num_threads()).max(LEAST_PART);
    parallel::try_map(offsets.chunks(part_len), part)
}

/// The least count around the edge of a `view` whose limit is settled, if any sample there escapes.
pub(super) fn least_on_the_border(engine: &dyn Engine, view: &View, control: &Control) -> Result<Option<f64>> {
    const ALONG_A_SIDE: u32 = 480;
    let viewport = view.viewport();
    let [width, height] = [view.width, view.height].map(f64::from);
    let shares = (0..=ALONG_A_SIDE).map(|step| f64::from(step) / f64::from(ALONG_A_SIDE));
    let points = shares.flat_map(|share| [(share, 0.0), (share, 1.0), (0.0, share), (1.0, share)]);
    let offsets: Vec<_> = points.map(|(across, down)| viewport.offset(across * width, down * height)).collect();
    let fields = evaluate(engine, &offsets, Channels::COUNTS, view.iter.value().unwrap_or(LEAST_LIMIT), control)?;
    Ok(fields.iter().flat_map(|field| field.count.iter().copied()).filter(|&count| count >= 0.0).reduce(f64::min))
}

/// `limit`, rounded up to two significant digits.
pub(super) fn rounded_up(limit: u64) -> u64 {
    limit.next_multiple_of(10u64.pow(limit.ilog10() - 1))
}
