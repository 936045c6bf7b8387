//! The shortest discrete Fourier transforms, on vectors: out[k] = Σ in[j]·ζ^(jk), with ζ = e^(2πi/R).

use std::f64::consts::FRAC_1_SQRT_2;

use fearless_simd::prelude::*;

use crate::kernel::lanes::Complexes;
use crate::system::simd::lane_operation;

/// `R` is 2, 3, 4, 5 or 8.
#[inline(always)]
pub(super) fn transform<S: Simd, const R: usize>(values: &mut [Complexes<S>; R]) {
    // The guards let the compiler drop the other arms before it has inlined them.
    match &mut values[..] {
        [a, b] if const { R == 2 } => [*a, *b] = [*a + *b, *a - *b],
        [a, b, c] if const { R == 3 } => [*a, *b, *c] = three(*a, *b, *c),
        [a, b, c, d] if const { R == 4 } => [*a, *b, *c, *d] = four(*a, *b, *c, *d),
        [a, b, c, d, e] if const { R == 5 } => [*a, *b, *c, *d, *e] = five(*a, *b, *c, *d, *e),
        [a, b, c, d, e, f, g, h] if const { R == 8 } => {
            [*a, *b, *c, *d, *e, *f, *g, *h] = eight(four(*a, *c, *e, *g), four(*b, *d, *f, *h))
        }
        _ => unreachable!("no other radix is planned"),
    }
}

/// `base` + i·`term`, and `base` − i·`term`.
#[inline(always)]
fn plus_minus_i<S: Simd>(base: Complexes<S>, term: Complexes<S>) -> [Complexes<S>; 2] {
    lane_operation!(base.re.token(), {
        [
            Complexes { re: base.re - term.im, im: base.im + term.re },
            Complexes { re: base.re + term.im, im: base.im - term.re },
        ]
    })
}

/// `base` + `factor`·`term`.
#[inline(always)]
fn plus_times<S: Simd>(base: Complexes<S>, factor: f64, term: Complexes<S>) -> Complexes<S> {
    lane_operation!(
        base.re.token(),
        Complexes { re: term.re.mul_add(factor, base.re), im: term.im.mul_add(factor, base.im) }
    )
}

/// `base` + i·`factor`·`term`, and `base` − i·`factor`·`term`.
#[inline(always)]
fn plus_minus_i_times<S: Simd>(base: Complexes<S>, factor: f64, term: Complexes<S>) -> [Complexes<S>; 2] {
    lane_operation!(base.re.token(), {
        [
            Complexes { re: term.im.mul_add(-factor, base.re), im: term.re.mul_add(factor, base.im) },
            Complexes { re: term.im.mul_add(factor, base.re), im: term.re.mul_add(-factor, base.im) },
        ]
    })
}

#[inline(always)]
fn three<S: Simd>(a: Complexes<S>, b: Complexes<S>, c: Complexes<S>) -> [Complexes<S>; 3] {
    /// sin 120°; the cosine is −½.
    const SINE: f64 = 0.866_025_403_784_438_6;
    let sum = b + c;
    let [first, second] = plus_minus_i_times(plus_times(a, -0.5, sum), SINE, b - c);
    [a + sum, first, second]
}

#[inline(always)]
fn four<S: Simd>(a: Complexes<S>, b: Complexes<S>, c: Complexes<S>, d: Complexes<S>) -> [Complexes<S>; 4] {
    let even = a + c;
    let odd = b + d;
    let [first, third] = plus_minus_i(a - c, b - d);
    [even + odd, first, even - odd, third]
}

#[inline(always)]
fn five<S: Simd>(
    a: Complexes<S>,
    b: Complexes<S>,
    c: Complexes<S>,
    d: Complexes<S>,
    e: Complexes<S>,
) -> [Complexes<S>; 5] {
    const COS_72: f64 = 0.309_016_994_374_947_45;
    const COS_144: f64 = -0.809_016_994_374_947_5;
    const SIN_72: f64 = 0.951_056_516_295_153_5;
    /// sin 144° / sin 72°.
    const SINE_RATIO: f64 = 0.618_033_988_749_894_9;
    let outer_sum = b + e;
    let inner_sum = c + d;
    let outer_difference = b - e;
    let inner_difference = c - d;
    let near = plus_times(plus_times(a, COS_72, outer_sum), COS_144, inner_sum);
    let far = plus_times(plus_times(a, COS_144, outer_sum), COS_72, inner_sum);
    let [first, fourth] = plus_minus_i_times(near, SIN_72, plus_times(outer_difference, SINE_RATIO, inner_difference));
    let [third, second] = plus_minus_i_times(far, SIN_72, plus_times(inner_difference, -SINE_RATIO, outer_difference));
    [a + outer_sum + inner_sum, first, second, third, fourth]
}

/// From the transforms of the even and of the odd inputs: out[k] = even[k] + ζ^k·odd[k], with ζ = (1 + i)/√2.
#[inline(always)]
fn eight<S: Simd>(even: [Complexes<S>; 4], odd: [Complexes<S>; 4]) -> [Complexes<S>; 8] {
    let one_turned = Complexes { re: odd[1].re - odd[1].im, im: odd[1].re + odd[1].im };
    let three_turned = Complexes { re: odd[3].re - odd[3].im, im: odd[3].re + odd[3].im };
    let [second, sixth] = plus_minus_i(even[2], odd[2]);
    let [third, seventh] = plus_minus_i_times(even[3], FRAC_1_SQRT_2, three_turned);
    let first = plus_times(even[1], FRAC_1_SQRT_2, one_turned);
    let fifth = plus_times(even[1], -FRAC_1_SQRT_2, one_turned);
    [even[0] + odd[0], first, second, third, even[0] - odd[0], fifth, sixth, seventh]
}
