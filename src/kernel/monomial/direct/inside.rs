//! Samples that are known to be inside before their orbits have closed a cycle.

use fearless_simd::prelude::*;

use super::advance::{Block, C, EARLIER, SAMPLE};
use super::attraction::{GROUP, least_period, proved_inside};
use crate::kernel::field::{Field, INSIDE};
use crate::kernel::lanes::table::{Table, untag};
use crate::kernel::lanes::{Complexes, Mask, first_lanes, set_bits, width};
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::family::{Family, General, Quadratic};
use crate::kernel::monomial::mode::Mode;
use crate::system::simd::with_simd;

/// The earliest step at which attracting cycles are looked for, and how many times as late the next look is. A look takes two or
/// three times the longest period that it can find, which is such a share of the steps so far.
const FIRST_PROOF: u64 = 768;
const PROOFS_APART: u64 = 3;
const STEPS_A_PERIOD: u64 = 20;

/// The ways that a family has of knowing. Unless it says otherwise, it has none.
pub(crate) trait InsideProofs: Family {
    /// The step at which to try [`retire_proved`](Self::retire_proved) first. With none, neither method is used.
    fn first_proof(_problem: &Problem) -> Option<u64> {
        None
    }

    /// The values of c that are inside by a formula.
    #[inline(always)]
    fn in_a_known_shape<S: Simd>(c: Complexes<S>) -> Mask<S> {
        Mask::<S>::splat(c.re.token(), false)
    }

    /// Takes the orbits that are proved inside out of `live`, before `block`. Returns the step at which to try again.
    fn retire_proved<S: Simd, M: Mode>(_simd: S, _field: &mut Field, _live: &mut Table, _block: Block<M>) -> u64 {
        u64::MAX
    }
}

impl InsideProofs for General {}

impl InsideProofs for Quadratic {
    fn first_proof(problem: &Problem) -> Option<u64> {
        let radius = problem.spacing.to_f64() * problem.radius;
        let period = || least_period(problem.center.to_complex(), radius);
        problem.julia.is_none().then(|| FIRST_PROOF.max(STEPS_A_PERIOD * period()))
    }

    /// The main cardioid is q(q + x − ¼) ≤ y²/4 with q = (x − ¼)² + y², and the period-2 bulb is |c + 1| ≤ ¼.
    #[inline(always)]
    fn in_a_known_shape<S: Simd>(c: Complexes<S>) -> Mask<S> {
        let shifted = c.re - 0.25;
        let from_bulb = c.re + 1.0;
        let y_squared = c.im * c.im;
        let q = shifted.mul_add(shifted, y_squared);
        (q * (q + shifted)).simd_le(y_squared * 0.25) | from_bulb.mul_add(from_bulb, y_squared).simd_le(0.0625)
    }

    fn retire_proved<S: Simd, M: Mode>(simd: S, field: &mut Field, live: &mut Table, block: Block<M>) -> u64 {
        with_simd!(simd, retire_attracted(simd, field, live, block));
        PROOFS_APART * block.first
    }
}

#[inline(always)]
fn retire_attracted<S: Simd, M: Mode>(simd: S, field: &mut Field, live: &mut Table, block: Block<M>) {
    let lanes = width::<S>();
    let mut len = live.len;
    let mut rows = live.rows(simd);
    // From the last, so that a row which fills a gap has been looked at.
    for first_row in (0..len).step_by(GROUP * lanes).rev() {
        let mut c = [Complexes::zero(simd); GROUP];
        let mut z = c;
        for k in 0..GROUP {
            c[k] = rows.load(C, first_row + k * lanes);
            z[k] = rows.load(block.before.z(), first_row + k * lanes);
        }
        let proved = proved_inside(simd, &c, &z, block.first / STEPS_A_PERIOD);
        for k in (0..GROUP).rev() {
            let row = first_row + k * lanes;
            let inside = proved[k].to_bitmask() & first_lanes(len.saturating_sub(row).min(lanes));
            for lane in set_bits(inside) {
                field.count[untag(rows.get(SAMPLE, row + lane))] = INSIDE;
            }
            if inside != 0 {
                rows.remove(row, inside, &mut len, block.before.with_all_before(EARLIER.end()));
            }
        }
    }
    live.len = len;
}
