//! The gates that are more than arithmetic, for any kind of number. Each works on mantissas, so none overflows on the way.

use fearless_simd::prelude::*;

use super::double_double;
use super::gate::NumberKind;
use super::number::Number;
use crate::kernel::lanes::{Complexes, Reals, elementary, splat};

/// At zero it is NaN, unless `is_total` is 1.
#[inline(always)]
pub(super) fn reciprocal<S: Simd, N: Number<S>>(re: N, im: N, is_total: Reals<S>) -> [N; 2] {
    let (mantissa, exponent) = N::factored(re, im);
    let inverse = mantissa.conj().scaled(is_total.mul_add(f64::MIN_POSITIVE, mantissa.norm_sqr()).recip());
    [N::scaled(inverse.re, -exponent), N::scaled(inverse.im, -exponent)]
}

/// The larger part is √((|z| + |x|)/2), and the other is y over twice that.
#[inline(always)]
pub(super) fn root<S: Simd, N: Number<S>>(re: N, im: N) -> [N; 2] {
    let (mantissa, exponent) = N::factored(re, im);
    let half = (exponent * 0.5).floor();
    let z = mantissa.scaled(half.mul_add(-2.0, exponent) + 1.0);
    let larger = ((z.norm_sqr().sqrt() + z.re.abs()) * 0.5).sqrt();
    let smaller = z.im.abs() / larger.mul_add(2.0, f64::MIN_POSITIVE);
    let is_left = z.re.simd_lt(0.0);
    let size_of_im = is_left.select(larger, smaller);
    [
        N::scaled(is_left.select(smaller, larger), half),
        N::scaled(im.is_negative().select(-size_of_im, size_of_im), half),
    ]
}

/// At zero it is NaN, unless `is_total` is 1.
#[inline(always)]
pub(super) fn log<S: Simd, N: Number<S>>(re: N, im: N, is_total: Reals<S>) -> [N; 2] {
    let (mantissa, exponent) = N::factored(re, im);
    let (excess, doublings) = elementary::near_one::<S>(mantissa.norm_sqr());
    let log = log_of_parts(mantissa, excess, exponent.mul_add(2.0, doublings));
    let is_spared = mantissa.norm_sqr().simd_eq(0.0) & is_total.simd_gt(0.0);
    let log = Complexes::select(is_spared, Complexes::zero(excess.token()), log);
    [N::of(log.re), N::of(log.im)]
}

/// For a number in the `direction` whose |z|² is 2^`doublings`·(1 + `excess`).
#[inline(always)]
fn log_of_parts<S: Simd>(direction: Complexes<S>, excess: Reals<S>, doublings: Reals<S>) -> Complexes<S> {
    let im = elementary::atan2::<S>(direction.im, direction.re);
    // The angle is NaN wherever the logarithm has no value.
    Complexes { re: elementary::ln::<S>(excess, doublings).mul_add(0.5, im * 0.0), im }
}

/// For a small w, |1 + w|² − 1 is x·(2 + x) + y², which keeps its digits.
#[inline(always)]
pub(super) fn log_of_one_plus<S: Simd, N: Number<S>>(re: N, im: N) -> [N; 2] {
    let w = Complexes::<S> { re: re.rounded(), im: im.rounded() };
    let zero = splat(w.re.token(), 0.0);
    let (mantissa, exponent) = N::factored(re + N::of(zero + 1.0), im);
    let (excess, doublings) = elementary::near_one::<S>(mantissa.norm_sqr());
    let is_small = w.larger_part().simd_lt(0.125);
    let excess = is_small.select(w.re.mul_add(w.re + 2.0, w.im * w.im), excess);
    let log = log_of_parts(mantissa, excess, is_small.select(zero, exponent.mul_add(2.0, doublings)));
    let is_tiny = N::is_tiny(re) & N::is_tiny(im);
    [N::select(is_tiny, re, N::of(log.re)), N::select(is_tiny, im, N::of(log.im))]
}

#[inline(always)]
pub(super) fn exp<S: Simd, N: Number<S>>(x: N) -> N {
    if const { matches!(N::KIND, NumberKind::DoubleDouble) } {
        return double_double::exp(x)[1];
    }
    let (excess, doublings) = elementary::exp::<S>(x.rounded());
    N::scaled(excess + 1.0, doublings)
}

#[inline(always)]
pub(super) fn exp_minus_one<S: Simd, N: Number<S>>(x: N) -> N {
    if const { matches!(N::KIND, NumberKind::DoubleDouble) } {
        return double_double::exp(x)[0];
    }
    let (excess, doublings) = elementary::exp::<S>(x.rounded());
    let one = splat(excess.token(), 1.0);
    let power = N::scaled(one, doublings);
    N::select(N::is_tiny(x), x, power.mul_add(N::of(excess), power - N::of(one)))
}

#[inline(always)]
pub(super) fn sin_cos<S: Simd, N: Number<S>>(x: N) -> [N; 2] {
    if const { matches!(N::KIND, NumberKind::DoubleDouble) } {
        return double_double::sin_cos(x);
    }
    let (sine, cosine) = elementary::sin_cos::<S>(x.rounded());
    [N::select(N::is_tiny(x), x, N::of(sine)), N::of(cosine)]
}

/// With E = e^|x| − 1, they are ±E·(1 + 1/(E + 1))/2, and its size plus 1/(E + 1).
#[inline(always)]
pub(super) fn sinh_cosh<S: Simd, N: Number<S>>(x: N) -> [N; 2] {
    let one = N::of(splat(x.mantissa().token(), 1.0));
    let half = N::of(splat(x.mantissa().token(), 0.5));
    let excess = exp_minus_one(x.abs());
    let inverse = one.over(excess + one);
    let size = (excess * half).mul_add(inverse, excess * half);
    [N::select(x.is_negative(), -size, size), size + inverse]
}

/// A number that is too small for f64 still has its sign, and one that is too large is whole.
#[inline(always)]
pub(super) fn floor<S: Simd, N: Number<S>>(x: N) -> N {
    if const { matches!(N::KIND, NumberKind::DoubleDouble) } {
        return double_double::floor(x);
    }
    let rounded = x.rounded();
    let floor = (x.is_negative() & rounded.simd_gt(-1.0)).select(splat(rounded.token(), -1.0), rounded.floor());
    N::select(rounded.abs().simd_lt(f64::INFINITY), N::of(floor), x)
}
