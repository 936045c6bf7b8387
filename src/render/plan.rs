//! How a picture is divided into bands, and which of them are mirror images of others.

use std::ops::Range;

use super::band::Band;
use crate::formula::Symmetry;
use crate::scene::View;

/// Pixels to a band: enough to compress well, and for handing it over to cost little.
pub(crate) const BAND_PIXELS: u32 = 1 << 16;
/// A mirror image may have to wait in memory for its turn, so only this many pixels are drawn that way.
const MOST_MIRRORED: u32 = 5 << 20;

pub(crate) struct BandPlan {
    pub rows: Range<u32>,
    pub mirror: Option<Mirror>,
}

/// Rows further down that repeat those of a plan, in reverse order.
pub(crate) struct Mirror {
    pub rows: Range<u32>,
    /// Each row is reversed too.
    turned: bool,
}

impl Mirror {
    /// Makes the colours of a plan's `band` those of these rows.
    pub fn reflect_colors(&self, band: &mut Band, width: usize) {
        self.reflect(&mut band.pixels, width);
        self.reflect(&mut band.alpha, width);
        band.rows = self.rows.clone();
    }

    pub(super) fn reflect<T>(&self, cells: &mut [T], width: usize) {
        if self.turned {
            return cells.reverse();
        }
        let mut rows = cells.chunks_exact_mut(width);
        while let (Some(upper), Some(lower)) = (rows.next(), rows.next_back()) {
            upper.swap_with_slice(lower);
        }
    }
}

impl BandPlan {
    /// The first row of each of its bands.
    pub fn starts(&self) -> impl Iterator<Item = u32> {
        [self.rows.start].into_iter().chain(self.mirror.as_ref().map(|mirror| mirror.rows.start))
    }
}

/// Small pictures get smaller bands, so that there are enough for every core.
pub(crate) fn band_height(width: u32, height: u32) -> u32 {
    let pixels = (u64::from(width) * u64::from(height) / 48).clamp(2048, BAND_PIXELS.into()) as u32;
    (pixels / width).max(1)
}

/// The sum of the indices of two rows that mirror each other, and whether they are turned.
fn mirror_of(view: &View) -> Option<(u32, bool)> {
    /// The axis may miss a row's centre or edge by this much of a pixel, which the accuracy promise dwarfs.
    const SLIP: f64 = 1e-6;
    let viewport = view.viewport();
    // Each part by itself: far along the axis, the imaginary part is nothing beside the real one, and still decides.
    let [re, im] = [&view.center.re, &view.center.im].map(|part| (part.to_wide() / viewport.spacing).to_f64());
    view.formula.symmetries(view.julia.as_ref()).iter().find_map(|symmetry| {
        let (shift, turned) = match symmetry {
            Symmetry::Conjugate if viewport.right.im == 0.0 && viewport.down.re == 0.0 => {
                (-2.0 * im / viewport.down.im, false)
            }
            Symmetry::Opposite if re.hypot(im) < SLIP => (0.0, true),
            _ => return None,
        };
        let sum = f64::from(view.height - 1) + shift;
        let height = f64::from(view.height);
        ((sum - sum.round()).abs() < SLIP && (0.5..2.0 * height - 2.0).contains(&sum))
            .then_some((sum.round() as u32, turned))
    })
}

pub(super) fn of(view: &View, antialiased: bool, symmetric: bool) -> Vec<BandPlan> {
    let mut step = band_height(view.width, view.height);
    if antialiased || view.projection.is_a_strip() {
        // Such a band computes a row more above and below, or has few samples of each row for each engine.
        step = step.max((4 * BAND_PIXELS / view.width).clamp(2, 24));
    }
    let bands =
        |rows: Range<u32>| rows.clone().step_by(step as usize).map(move |start| start..rows.end.min(start + step));
    let plain = |rows: Range<u32>| bands(rows).map(|rows| BandPlan { rows, mirror: None });
    let Some((sum, turned)) = mirror_of(view).filter(|_| symmetric) else {
        return plain(0..view.height).collect();
    };
    let end = sum.div_ceil(2);
    let start = (sum + 1).saturating_sub(view.height).max(end.saturating_sub(MOST_MIRRORED / view.width)).min(end);
    let image = |rows: &Range<u32>| sum + 1 - rows.end..sum + 1 - rows.start;
    let paired = bands(start..end).map(|rows| BandPlan { mirror: Some(Mirror { rows: image(&rows), turned }), rows });
    let images = image(&(start..end));
    plain(0..start).chain(paired).chain(plain(end..images.start)).chain(plain(images.end..view.height)).collect()
}
