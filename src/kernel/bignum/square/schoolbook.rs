//! A step digit by digit, from three squares: z² = (x² − y²) + ((x + y)² − x² − y²)·i.
//!
//! Digits have 44 bits, and a product of two is split exactly by fused multiply-adds. A running sum that starts at
//! 1.5·2⁵²·B rounds each product to a multiple of the base B, and a second multiply-add recovers what was rounded off.
//! That is four operations for the work of four products of 22 bits, but two of them are additions, which have units
//! of their own. It is as fast a product as AVX-512's 52-bit multiplier gives, and needs only AVX2.

use fearless_simd::prelude::*;

use super::digits::{DigitRow, Digits, GROUP};
use super::{ROUNDER, Stepper};
use crate::kernel::lanes::{Reals, splat, width};
use crate::system::simd::with_simd;

pub(super) const DIGIT_BITS: usize = 44;
const BASE: f64 = (1u64 << DIGIT_BITS) as f64;
/// With n digits, the sums that make a digit of the result are under 2n·B, so up to 256 are exact in f64. Beyond this
/// many a transform is faster.
pub(super) const MOST_DIGITS: usize = 152;

/// Coefficient j of a square is twice the sum of d(i)·d(j − i) over i < j/2, and once d(j/2)². For a vector of
/// coefficients from an even j on, these are the halved weights of i = j/2 and of the next three.
const MIDDLE_WEIGHTS: [[f64; GROUP]; GROUP / 2] = [
    [0.5, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0, 1.0],
    [0.0, 0.0, 0.5, 1.0, 1.0, 1.0, 1.0, 1.0],
    [0.0, 0.0, 0.0, 0.0, 0.5, 1.0, 1.0, 1.0],
    [0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.5, 1.0],
];

pub(super) struct Schoolbook<S: Simd> {
    simd: S,
    /// x + y.
    sum: DigitRow,
}

impl<S: Simd> Schoolbook<S> {
    pub fn new(simd: S, most_digits: usize) -> Self {
        Self { simd, sum: DigitRow::zeros(most_digits.next_multiple_of(GROUP)) }
    }
}

/// Sums of products, each exactly `high` + `low`, less the offset that makes `high` round to multiples of the base.
#[derive(Clone, Copy)]
struct Sums<S: Simd> {
    high: Reals<S>,
    low: Reals<S>,
}

impl<S: Simd> Sums<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { high: splat(simd, ROUNDER * BASE), low: splat(simd, 0.0) }
    }

    #[inline(always)]
    fn add_product(&mut self, digits: Reals<S>, digit: f64) {
        let high = digits.mul_add(digit, self.high);
        self.low += digits.mul_add(digit, self.high - high);
        self.high = high;
    }
}

impl<S: Simd> Stepper for Schoolbook<S> {
    /// `len` is even, and the point is after the first digit.
    fn step(&mut self, z: &mut Digits, c: &Digits, len: usize) -> bool {
        let simd = self.simd;
        with_simd!(simd, {
            // Each row here starts with its group of zeros, so digit j is at j + GROUP.
            let padded_len = GROUP + len.max(GROUP);
            let x = &mut z.re.padded_mut()[..padded_len];
            let y = &mut z.im.padded_mut()[..padded_len];
            let sum = &mut self.sum.padded_mut()[..padded_len];
            let c_re = &c.re.padded()[..padded_len];
            let c_im = &c.im.padded()[..padded_len];
            // Vectors are counted back from the last digit, so the one that is not full is the first and cheapest.
            let lanes = width::<S>();
            let starts = (0..len.div_ceil(lanes)).map(|vector| GROUP + len - (vector + 1) * lanes);
            for at in starts.clone() {
                (load(simd, x, at) + load(simd, y, at)).store_slice(&mut sum[at..at + lanes]);
            }
            let mut re_carries = Carries::new(simd);
            let mut im_carries = Carries::new(simd);
            // A coefficient needs no later digit than its own, so z can be overwritten from the end.
            for at in starts {
                let [xx, yy, ss] = half_squares(simd, [x, y, sum], at);
                let offset = ROUNDER * BASE;
                let re = Sums { high: xx.high - yy.high, low: xx.low - yy.low };
                let im = Sums { high: (ss.high - xx.high) - (yy.high - offset), low: ss.low - xx.low - yy.low };
                re_carries.digits(re, load(simd, c_re, at)).store_slice(&mut x[at..at + lanes]);
                im_carries.digits(im, load(simd, c_im, at)).store_slice(&mut y[at..at + lanes]);
            }
        });
        true
    }
}

#[inline(always)]
fn load<S: Simd>(simd: S, row: &[f64], at: usize) -> Reals<S> {
    Reals::<S>::from_slice(simd, &row[at..at + width::<S>()])
}

/// For each of the padded `rows`, half of the vector of coefficients of its square that is `at` this even place.
#[inline(always)]
fn half_squares<S: Simd>(simd: S, rows: [&[f64]; 3], at: usize) -> [Sums<S>; 3] {
    let lanes = width::<S>();
    let mut sums = [Sums::new(simd); 3];
    // The digit at place p is multiplied by the vector at `at` + GROUP − p. They meet at the middle.
    let middle = (at + GROUP) / 2;
    let plain_terms = middle.saturating_sub(GROUP);
    let [x, y, sum] = rows;
    let x_digits = &x[GROUP..][..plain_terms];
    let y_digits = &y[GROUP..][..plain_terms];
    let sum_digits = &sum[GROUP..][..plain_terms];
    let mut partners = [&x[..at + lanes], &y[..at + lanes], &sum[..at + lanes]];
    for term in 0..plain_terms {
        let digits = [x_digits[term], y_digits[term], sum_digits[term]];
        for row in 0..3 {
            let len = partners[row].len();
            sums[row].add_product(load(simd, partners[row], len - lanes), digits[row]);
            partners[row] = &partners[row][..len - 1];
        }
    }
    for (index, sums) in sums.iter_mut().enumerate() {
        let row = rows[index];
        // The digits from the middle on, with those before it that their partners start at.
        let before = lanes / 2 - 1;
        let near = &row[middle - before..middle + lanes];
        for (term, weights) in MIDDLE_WEIGHTS[..lanes / 2].iter().enumerate() {
            sums.add_product(load(simd, near, before - term) * load(simd, weights, 0), near[before + term]);
        }
    }
    sums
}

/// What the vector after the current one passes up to it.
struct Carries<S: Simd> {
    high: Reals<S>,
    overflow: Reals<S>,
}

impl<S: Simd> Carries<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        Self { high: splat(simd, 0.0), overflow: splat(simd, 0.0) }
    }

    /// The digits of twice `halves`, which has no offset, plus `c`. They are within B/2 + 2⁹.
    #[inline(always)]
    fn digits(&mut self, halves: Sums<S>, c: Reals<S>) -> Reals<S> {
        let next_high = halves.high.slide::<1>(std::mem::replace(&mut self.high, halves.high));
        let total = next_high.mul_add(2.0 / BASE, halves.low.mul_add(2.0, c));
        let overflow = total.mul_add(1.0 / BASE, ROUNDER) - ROUNDER;
        overflow.mul_add(-BASE, total) + overflow.slide::<1>(std::mem::replace(&mut self.overflow, overflow))
    }
}
