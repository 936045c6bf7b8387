//! exp, log, atan2, sin and cos on vectors of f64, each good to about two units in the last place.
//!
//! The crates that have these do not run on `fearless_simd`'s lanes. Each function here brings its argument close to zero, and then
//! sums a Taylor series up to the first term that is under 2⁻⁵⁵ of the result. A NaN stays a NaN.

use std::f64::consts::{FRAC_2_PI, FRAC_PI_2, FRAC_PI_4, FRAC_PI_8, LOG2_E, PI, SQRT_2};

use fearless_simd::prelude::*;

use super::{Reals, SHIFTER, bits_of, from_bits, splat, split, with_sign_flipped};
use crate::system::simd::lane_operation;

/// Added to a number of either sign, it rounds that to a whole one, and leaves it in the low bits.
const ROUNDER: f64 = 1.5 * SHIFTER;
/// ln 2 and π/2 in parts. All but the last end in so many zeros that their multiples are exact.
const LN_2_PARTS: [f64; 2] = [0.693_147_180_369_123_8, 1.908_214_929_270_587_7e-10];
const RIGHT_ANGLE_PARTS: [f64; 3] = [1.570_796_326_734_125_6, 6.077_100_506_303_966e-11, 2.022_266_248_795_950_6e-21];

/// 1/first!, sign/(first + stride)!, 1/(first + 2·stride)! and so on.
const fn inverse_factorials<const N: usize>(first: usize, stride: usize, sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let mut factorial = 1.0;
    let mut order = 1;
    while order < first + N * stride {
        factorial *= order as f64;
        if order >= first && (order - first).is_multiple_of(stride) {
            let index = (order - first) / stride;
            terms[index] = if index % 2 == 1 { sign } else { 1.0 } / factorial;
        }
        order += 1;
    }
    terms
}

/// 1/3, sign/5, 1/7 and so on.
const fn inverse_odds<const N: usize>(sign: f64) -> [f64; N] {
    let mut terms = [0.0; N];
    let mut index = 0;
    while index < N {
        terms[index] = if index % 2 == 1 { sign } else { 1.0 } / (2 * index + 3) as f64;
        index += 1;
    }
    terms
}

/// The even and the odd terms are summed apart, which halves the chain of dependent steps.
#[inline(always)]
fn polynomial<S: Simd>(x: Reals<S>, coefficients: &[f64]) -> Reals<S> {
    let square = x * x;
    let mut pairs = coefficients.as_chunks::<2>().0.iter().rev();
    let [even, odd] = pairs.next().copied().unwrap_or_default();
    let mut sums = [splat(x.token(), even), splat(x.token(), odd)];
    for &[even, odd] in pairs {
        sums = [sums[0].mul_add(square, even), sums[1].mul_add(square, odd)];
    }
    sums[1].mul_add(x, sums[0])
}

/// Within ±`bound`.
#[inline(always)]
fn clamped<S: Simd>(x: Reals<S>, bound: f64) -> Reals<S> {
    lane_operation!(x.token(), x.abs().simd_gt(bound).select(splat(x.token(), bound).copysign(x), x))
}

/// (p, k), where e^x = (1 + p)·2^k. So with k = 0, p is e^x − 1 to all its digits. Beyond ±2³⁶, x is taken to be that.
#[inline(always)]
pub(crate) fn exp<S: Simd>(x: Reals<S>) -> (Reals<S>, Reals<S>) {
    const TERMS: [f64; 12] = inverse_factorials(2, 1, 1.0);
    let x = clamped::<S>(x, (1u64 << 36) as f64);
    let k = x.mul_add(LOG2_E, ROUNDER) - ROUNDER;
    let rest = k.mul_add(-LN_2_PARTS[1], k.mul_add(-LN_2_PARTS[0], x));
    (polynomial::<S>(rest, &TERMS).mul_add(rest * rest, rest), k)
}

/// A positive number as 2^k·(1 + q), with 1 + q between √½ and √2.
#[inline(always)]
pub(crate) fn near_one<S: Simd>(x: Reals<S>) -> (Reals<S>, Reals<S>) {
    let (mantissa, exponent) = split::<S>(x);
    let is_high = mantissa.simd_gt(SQRT_2);
    (is_high.select(mantissa * 0.5, mantissa) - 1.0, is_high.select(exponent + 1.0, exponent))
}

/// ln(2^k·(1 + q)), for a q as [`near_one`] gives. ln(1 + q) = 2·artanh(q/(2 + q)).
#[inline(always)]
pub(crate) fn ln<S: Simd>(q: Reals<S>, k: Reals<S>) -> Reals<S> {
    const TERMS: [f64; 10] = inverse_odds(1.0);
    let ratio = q / (q + 2.0);
    let square = ratio * ratio;
    let artanh = polynomial::<S>(square, &TERMS).mul_add(square * ratio, ratio);
    k.mul_add(LN_2_PARTS[0], k.mul_add(LN_2_PARTS[1], artanh + artanh))
}

/// In (−π, π], whatever the sign of a zero y. It is NaN at the origin.
#[inline(always)]
pub(crate) fn atan2<S: Simd>(y: Reals<S>, x: Reals<S>) -> Reals<S> {
    const TERMS: [f64; 10] = inverse_odds(-1.0);
    /// The tangents of π/16, π/8 and 3π/16.
    const TANGENTS: [f64; 3] = [0.198_912_367_379_658, SQRT_2 - 1.0, 0.668_178_637_919_298_9];
    let simd = x.token();
    let is_steep = y.abs().simd_gt(x.abs());
    let rise = is_steep.select(x, y).abs();
    let run = is_steep.select(y, x).abs();
    // The vector is turned back by the nearest of 0, π/8 and π/4.
    let is_past = [rise.simd_gt(run * TANGENTS[0]), rise.simd_gt(run * TANGENTS[2])];
    let zero = splat(simd, 0.0);
    let tangent = is_past[1].select(splat(simd, 1.0), is_past[0].select(splat(simd, TANGENTS[1]), zero));
    let turn = is_past[1].select(splat(simd, FRAC_PI_4), is_past[0].select(splat(simd, FRAC_PI_8), zero));
    let ratio = (-tangent).mul_add(run, rise) / tangent.mul_add(rise, run);
    let square = ratio * ratio;
    let angle = turn + polynomial::<S>(square, &TERMS).mul_add(-square * ratio, ratio);
    let angle = is_steep.select(-angle + FRAC_PI_2, angle);
    let angle = x.simd_lt(0.0).select(-angle + PI, angle);
    y.simd_lt(0.0).select(-angle, angle)
}

/// They are those of an angle within a rounding of x. So beyond 2⁵⁰ they mean nothing, but stay within ±1.
#[inline(always)]
pub(crate) fn sin_cos<S: Simd>(x: Reals<S>) -> (Reals<S>, Reals<S>) {
    const SINE: [f64; 8] = inverse_factorials(3, 2, -1.0);
    const COSINE: [f64; 8] = inverse_factorials(2, 2, -1.0);
    let shifted = x.mul_add(FRAC_2_PI, ROUNDER);
    let quarters = shifted - ROUNDER;
    let mut rest = x;
    for part in RIGHT_ANGLE_PARTS {
        rest = quarters.mul_add(-part, rest);
    }
    let rest = clamped::<S>(rest, 1.0);
    let square = rest * rest;
    let sine = polynomial::<S>(square, &SINE).mul_add(-square * rest, rest);
    let cosine = polynomial::<S>(square, &COSINE).mul_add(-square, 1.0);
    // Each quarter turn takes (sine, cosine) to (cosine, −sine).
    let quarters = bits_of::<S>(shifted);
    let is_odd = (quarters & 1).simd_eq(1);
    (
        with_sign_flipped::<S>(is_odd.select(cosine, sine), from_bits::<S>(quarters << 62u32)),
        with_sign_flipped::<S>(is_odd.select(sine, cosine), from_bits::<S>((quarters + 1) << 62u32)),
    )
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::system::simd::{Isa, Task};
    use crate::testing::seeded;

    /// e^x, e^x − 1 if k is zero, ln |x|, atan2(y, x), sin x and cos x.
    struct All(f64, f64);

    impl Task for All {
        type Output = [f64; 6];

        fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> [f64; 6] {
            let [x, y] = [self.0, self.1].map(|value| splat(simd, value));
            let (p, k) = exp::<S>(x);
            let (q, doublings) = near_one::<S>(x.abs());
            let (sine, cosine) = sin_cos::<S>(x);
            let less_one = if k[0] == 0.0 { p[0] } else { libm::expm1(self.0) };
            [
                libm::ldexp(1.0 + p[0], k[0] as i32),
                less_one,
                ln::<S>(q, doublings)[0],
                atan2::<S>(y, x)[0],
                sine[0],
                cosine[0],
            ]
        }
    }

    proptest! {
        #![proptest_config(seeded(4000))]

        #[test]
        fn each_function_is_within_four_roundings_of_libm(x in -1.0..1.0, y in -1.0..1.0, scale in -3..10) {
            let x: f64 = x * 2f64.powi(if scale < 0 { 20 * scale } else { scale });
            let expected = [libm::exp(x), libm::expm1(x), libm::log(x.abs()), libm::atan2(y, x), libm::sin(x), libm::cos(x)];
            for isa in Isa::available() {
                for (function, (found, expected)) in isa.run(All(x, y)).into_iter().zip(expected).enumerate() {
                    prop_assert!((found - expected).abs() <= 4.0 * f64::EPSILON * expected.abs(), "{function}: {found} {expected}");
                }
            }
        }
    }

    #[test]
    fn the_cut_belongs_to_the_upper_side_and_nan_stays() {
        for isa in Isa::available() {
            assert_eq!(isa.run(All(-1.0, -0.0))[3], PI);
            let of_nan = isa.run(All(f64::NAN, 1.0));
            assert!([0, 3, 4, 5].into_iter().all(|function| of_nan[function].is_nan()));
        }
    }
}
