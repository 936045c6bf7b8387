//! Taking samples through many steps at once, by a polynomial.

use fearless_simd::prelude::*;

use super::packed::PackedSeries;
use super::series::{DEGREE, Series};
use crate::kernel::channels::TALLIES;
use crate::kernel::lanes::table::Table;
use crate::kernel::lanes::wide::{Wides, power_of_two};
use crate::kernel::lanes::{Complexes, width};
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::perturbation::columns::{self, DELTA, DERIVATIVE, OFFSET};
use crate::kernel::monomial::perturbation::sorting::{Extremes, Sizes};
use crate::kernel::monomial::perturbation::stepper::Stepper;
use crate::number::Complex;
use crate::system::simd::with_simd;
use num_complex::Complex32;

/// δ → A·v·P(g·v), with v = δ + κε.
pub(super) fn apply<S: Simd, M: Mode>(
    stepper: &Stepper<S, M>,
    series: &PackedSeries,
    tally_slopes: Option<&[Complex32; TALLIES]>,
    table: &mut Table,
    from: usize,
) -> Sizes {
    let simd = stepper.simd;
    let series = &series.unpacked();
    let len = table.len;
    let mut rows = table.rows(simd);
    with_simd!(simd, {
        let slope = Wides::splat(simd, series.slope);
        let by_offset = Wides::splat(simd, series.epsilon_factor * stepper.unit);
        let mut extremes = Extremes::new(simd);
        for row in (from..len).step_by(width::<S>()) {
            let v = rows.load(DELTA, row) + rows.load(OFFSET, row) * by_offset;
            let t = series_argument(simd, series, v);
            let delta = (v * slope * polynomial::<S, false>(simd, series, t)).normalized();
            rows.store(DELTA, row, delta);
            extremes.include(delta.size(), len - row);
            if let Some(slopes) = tally_slopes.filter(|_| M::GATHERS) {
                for (slot, slope) in slopes.iter().enumerate().filter(|&(_, &slope)| slope != Complex32::ZERO) {
                    let column = columns::tallies::<M>().column(slot);
                    rows.store(
                        column,
                        row,
                        t.re.mul_add(f64::from(slope.re), t.im.mul_add(-f64::from(slope.im), rows.load(column, row))),
                    );
                }
            }
            if M::DERIVATIVES > 0 {
                // Its mantissa grows by two bits at most, and the next step normalises it.
                let derivative = (rows.load(DERIVATIVE, row) + by_offset) * slope;
                rows.store(DERIVATIVE, row, derivative * rough_slope(simd, series, t));
            }
        }
        extremes.finish()
    })
}

/// t = g·v.
#[inline(always)]
pub(super) fn series_argument<S: Simd>(simd: S, series: &Series, v: Wides<S>) -> Complexes<S> {
    let scale = power_of_two(simd, v.exponent + series.nonlinearity.exponent as f64);
    v.mantissa.scaled(scale * series.nonlinearity.mantissa)
}

/// 1 + 2b₁t + 3b₂t². The rest is under 10⁻³ for a skip at its very limit, which no shading shows.
#[inline(always)]
fn rough_slope<S: Simd>(simd: S, series: &Series, t: Complexes<S>) -> Complexes<S> {
    let inner = Complexes::splat(simd, series.terms[1] * 3.0).mul_add(t, Complexes::splat(simd, series.terms[0] * 2.0));
    inner.mul_add(t, Complexes::splat(simd, Complex::ONE))
}

/// P(t) = 1 + b₁t + b₂t² + …, or for the derivative 1 + 2b₁t + 3b₂t² + …
#[inline(always)]
pub(super) fn polynomial<S: Simd, const DERIVED: bool>(simd: S, series: &Series, t: Complexes<S>) -> Complexes<S> {
    let term =
        |n: usize| if n == 0 { Complex::ONE } else { series.terms[n - 1] * if DERIVED { n as f64 + 1.0 } else { 1.0 } };
    let mut sum = Complexes::splat(simd, term(DEGREE - 1));
    for n in (0..DEGREE - 1).rev() {
        sum = sum.mul_add(t, Complexes::splat(simd, term(n)));
    }
    sum
}
