//! A picture as a trap. Each step that lands on it draws a copy of it, and the largest copy lies on top.
//!
//! A copy's size follows from how far z moves across the view. One that is much larger than the view fades out, so the steps that
//! all samples share draw nothing, and a deep view has copies of its own size.

use std::sync::Arc;

use fearless_simd::prelude::*;

use super::texture::{Placement, Stencil};
use super::visit::Visit;
use crate::kernel::lanes::{Complexes, Reals, set_bits};
use crate::number::{Complex, Matrix};

/// A tally is a packed [`Hit`], plus this times the rank of its copy.
const RANK: f64 = (1u64 << 32) as f64;
/// That of the largest copy.
const HIGHEST_RANK: f64 = (1 << 20) as f64;
const PLACE_BITS: u32 = 13;
const MOST_PLACE: u32 = (1 << PLACE_BITS) - 1;
const MOST_STRENGTH: u32 = 63;

/// Where an orbit has landed on the picture.
#[derive(Clone, Copy)]
pub(crate) struct Hit {
    /// From 0 to 1, to the right and down.
    pub across: f32,
    pub down: f32,
    /// From 1 to 0, as the copy fades out. It is 0 for an orbit that has missed.
    pub strength: f32,
}

impl Hit {
    #[inline(always)]
    fn packed(self) -> u32 {
        let whole = |share: f32, most: u32| (share * most as f32 + 0.5) as u32;
        let place = whole(self.down, MOST_PLACE) << PLACE_BITS | whole(self.across, MOST_PLACE);
        whole(self.strength, MOST_STRENGTH) << (2 * PLACE_BITS) | place
    }

    #[inline(always)]
    pub fn unpacked(number: u32) -> Self {
        let share = |bits: u32, most: u32| (bits & most) as f32 / most as f32;
        Self {
            across: share(number, MOST_PLACE),
            down: share(number >> PLACE_BITS, MOST_PLACE),
            strength: share(number >> (2 * PLACE_BITS), MOST_STRENGTH),
        }
    }
}

#[derive(Clone)]
pub(super) struct PictureTrap {
    stencil: Arc<Stencil>,
    center: Complex,
    to_own_units: Complex,
    /// Half its width and half its height, in its own units. The longer is 1.
    reach: Complex,
    /// The offsets of the view's height to the right and up, over the size.
    axes: Matrix,
}

impl PictureTrap {
    pub fn new(stencil: Arc<Stencil>, placement: Placement, heights: Matrix) -> Self {
        let longer_side = stencil.width.max(stencil.height) as f64;
        Self {
            reach: Complex::new(stencil.width as f64, stencil.height as f64) / longer_side,
            stencil,
            center: placement.center,
            to_own_units: placement.to_own_units(),
            axes: heights.then(|axis| axis / placement.size),
        }
    }

    #[inline(always)]
    pub fn gather<S: Simd>(&self, tally: &mut Reals<S>, visit: &Visit<S>) {
        let simd = visit.z.re.token();
        let own = (visit.z - Complexes::splat(simd, self.center)) * Complexes::splat(simd, self.to_own_units);
        let is_on_it = own.re.abs().simd_lt(self.reach.re) & own.im.abs().simd_lt(self.reach.im);
        // The copy's longer side is 2/motion heights of the view.
        let motion = (visit.relative_motion(self.axes) * visit.z.norm_sqr()).sqrt();
        let rank = (motion.recip() * HIGHEST_RANK).floor() * RANK;
        let is_on_top = is_on_it & motion.simd_gt(1.0) & (rank + RANK).simd_gt(*tally);
        for lane in set_bits(is_on_top.to_bitmask()) {
            let hit = Hit {
                across: (0.5 + 0.5 * own.re[lane] / self.reach.re) as f32,
                down: (0.5 - 0.5 * own.im[lane] / self.reach.im) as f32,
                strength: (motion[lane] - 1.0).min(1.0) as f32,
            };
            let Stencil { width, height, ref is_solid } = *self.stencil;
            let index = |share: f32, len: usize| ((share * len as f32) as usize).min(len - 1);
            if is_solid[index(hit.down, height) * width + index(hit.across, width)] {
                tally[lane] = tally[lane].max(rank[lane] + f64::from(hit.packed()));
            }
        }
    }

    /// The packed hit of a `tally`.
    #[inline(always)]
    pub fn finished<S: Simd>(tally: Reals<S>) -> Reals<S> {
        tally - (tally * (1.0 / RANK)).floor() * RANK
    }
}
