//! Samples that are known to be inside before their orbits have closed a cycle.
//!
//! The proofs are tried even where the probe had few samples inside. To put them off there is slower in Seahorse valley.

use fearless_simd::prelude::*;

use super::advance::{Block, C, EARLIER, SAMPLE};
use super::attraction::{GROUP, proved_inside};
use super::power::{AnyPower, Power, Square};
use crate::kernel::field::{Field, INSIDE};
use crate::kernel::lanes::table::{Table, untag};
use crate::kernel::lanes::{Complexes, Mask, first_lanes, set_bits, width};
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::batch::Batch;
use crate::kernel::monomial::family::{Family, General, Quadratic};
use crate::kernel::monomial::mode::Mode;
use crate::number::Complex;
use crate::system::simd::with_simd;

/// The earliest step at which attracting cycles are looked for, and how many times as late the next look is. A look takes two or
/// three times the longest period that it can find, which is such a share of the steps so far.
const FIRST_PROOF: u64 = 768;
pub(super) const PROOFS_APART: u64 = 3;
const STEPS_A_PERIOD: u64 = 20;

/// The step at which to try [`InsideProofs::retire_proved`] first. With none, no proof is used.
pub(super) fn first_proof(problem: &Problem) -> Option<u64> {
    let has_proofs = problem.julia.is_none() && AnyPower::of(&problem.formula).is_some();
    has_proofs.then(|| FIRST_PROOF.max(STEPS_A_PERIOD * least_period(problem)))
}

/// About the lowest period of a component in the view: the step at which z ± |dz/dc|·radius first covers zero. A look for shorter
/// cycles finds none, and in a view of spirals, where every orbit nearly returns, it takes a third of the time. Zero if that step
/// does not come soon, as well within a component.
fn least_period(problem: &Problem) -> u64 {
    const MOST_STEPS: u64 = 4096;
    let step = problem.formula.step(0);
    let c = problem.center.to_complex();
    let radius = problem.spacing.to_f64() * problem.radius;
    let mut z = c;
    let mut slope = Complex::ONE;
    for count in 1..MOST_STEPS {
        if z.norm_sqr() <= slope.norm_sqr() * radius * radius || z.norm_sqr() > problem.bailout.radius.powi(2) {
            return count;
        }
        // f(z + dz) − f(z) = degree·f(z)·dz/z, with that ratio mirrored if f is.
        let ratio = if step.expression.is_mirrored() == Some(true) { (slope / z).conj() } else { slope / z };
        let power = step.next(z, Complex::ZERO);
        slope = power * ratio * f64::from(step.degree) + 1.0;
        z = power + c;
    }
    0
}

/// The ways that a family has of knowing.
pub(crate) trait InsideProofs: Family {
    /// The values of c that are inside by a formula.
    #[inline(always)]
    fn in_a_known_shape<S: Simd>(c: Complexes<S>) -> Mask<S> {
        Mask::<S>::splat(c.re.token(), false)
    }

    /// Takes the orbits that are proved inside out of `live`, before `block`.
    fn retire_proved<S: Simd, M: Mode>(simd: S, batch: &mut Batch, live: &mut Table, block: Block<M>);
}

impl InsideProofs for General {
    fn retire_proved<S: Simd, M: Mode>(simd: S, batch: &mut Batch, live: &mut Table, block: Block<M>) {
        if let Some(power) = AnyPower::of(batch.rules.formula) {
            retire_attracted(simd, power, batch.field, live, block);
        }
    }
}

impl InsideProofs for Quadratic {
    /// The main cardioid is q(q + x − ¼) ≤ y²/4 with q = (x − ¼)² + y², and the period-2 bulb is |c + 1| ≤ ¼.
    #[inline(always)]
    fn in_a_known_shape<S: Simd>(c: Complexes<S>) -> Mask<S> {
        let shifted = c.re - 0.25;
        let from_bulb = c.re + 1.0;
        let y_squared = c.im * c.im;
        let q = shifted.mul_add(shifted, y_squared);
        (q * (q + shifted)).simd_le(y_squared * 0.25) | from_bulb.mul_add(from_bulb, y_squared).simd_le(0.0625)
    }

    fn retire_proved<S: Simd, M: Mode>(simd: S, batch: &mut Batch, live: &mut Table, block: Block<M>) {
        retire_attracted(simd, Square, batch.field, live, block);
    }
}

/// Compiled once for all modes.
#[inline(never)]
fn prove<S: Simd>(
    power: impl Power,
    c: &[Complexes<S>; GROUP],
    z: &[Complexes<S>; GROUP],
    longest: u64,
) -> [Mask<S>; GROUP] {
    with_simd!(c[0].re.token(), proved_inside(power, c, z, longest))
}

fn retire_attracted<S: Simd, M: Mode>(
    simd: S,
    power: impl Power,
    field: &mut Field,
    live: &mut Table,
    block: Block<M>,
) {
    let lanes = width::<S>();
    let mut len = live.len;
    let mut rows = live.rows(simd);
    // From the last, so that a row which fills a gap has been looked at.
    with_simd!(
        simd,
        for first_row in (0..len).step_by(GROUP * lanes).rev() {
            let mut c = [Complexes::zero(simd); GROUP];
            let mut z = c;
            for k in 0..GROUP {
                c[k] = rows.load(C, first_row + k * lanes);
                z[k] = rows.load(block.before.z(), first_row + k * lanes);
            }
            let proved = prove(power, &c, &z, block.first / STEPS_A_PERIOD);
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
    );
    live.len = len;
}
