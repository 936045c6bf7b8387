//! A step on long numbers: the square by [transform], and then the carries.

use std::collections::BTreeMap;

use fearless_simd::prelude::*;

use super::digits::{DigitFormat, Digits};
use super::plan::{TransformPlan, half_len_for};
use super::{ROUNDER, Stepper, transform};
use crate::kernel::lanes::{Complexes, Reals, splat, width};
use crate::system::simd::with_simd;

pub(super) struct Long<S: Simd> {
    simd: S,
    format: DigitFormat,
    /// The coefficients of z², before their carries.
    square: Digits,
    /// By the digits that they are for. Precision falls along an orbit, and rises again at each pass near zero.
    plans: BTreeMap<usize, TransformPlan<S>>,
    buffer: Vec<Complexes<S>>,
}

impl<S: Simd> Long<S> {
    pub fn new(simd: S, format: DigitFormat, most_digits: usize) -> Self {
        let square = Digits::zeros(half_len_for(most_digits) + format.point);
        Self { simd, format, square, plans: BTreeMap::new(), buffer: vec![] }
    }
}

impl<S: Simd> Stepper for Long<S> {
    fn step(&mut self, z: &mut Digits, c: &Digits, len: usize) -> bool {
        let Self { simd, format, square, plans, buffer } = self;
        let simd = *simd;
        let half_len = half_len_for(len);
        let plan = plans.entry(half_len).or_insert_with(|| TransformPlan::new(simd, half_len));
        with_simd!(simd, {
            let is_trusted = transform::square(simd, plan, buffer, z, square);
            if is_trusted {
                add_and_carry(simd, *format, square, c, len, z);
            }
            is_trusted
        })
    }
}

/// Makes `z` the digits of `square` + `c`.
///
/// Coefficient j of a square is worth B^(2·point − j), so digit j comes from coefficient j + point. Those before it are
/// multiples of a number that z never reaches, as is a carry out of the first digit, and both are dropped.
#[inline(always)]
fn add_and_carry<S: Simd>(simd: S, format: DigitFormat, square: &mut Digits, c: &Digits, len: usize, z: &mut Digits) {
    let lanes = width::<S>();
    let [square_re, square_im] = square.rows_mut();
    let [z_re, z_im] = z.rows_mut();
    for (square, c, z) in [(square_re, c.re.digits(), z_re), (square_im, c.im.digits(), z_im)] {
        if format.point > 0 {
            square[len..len + format.point].fill(0.0);
        }
        let square = &square[format.point..][..len];
        let c = &c[..len];
        let z = &mut z[..len];
        // A coefficient has 50 bits, so one carry leaves 29, and a second leaves digits within B/2 + 2⁹.
        let mut first_carries = splat(simd, 0.0);
        let mut second_carries = splat(simd, 0.0);
        for vector in (0..len / lanes).rev() {
            let digits = vector * lanes..(vector + 1) * lanes;
            let sum = Reals::<S>::from_slice(simd, &square[digits.clone()])
                + Reals::<S>::from_slice(simd, &c[digits.clone()]);
            let carried_once = carry::<S>(sum, format.base(), &mut first_carries);
            carry::<S>(carried_once, format.base(), &mut second_carries).store_slice(&mut z[digits]);
        }
    }
}

/// Each of `values` modulo the base, plus the carry out of the one after it. `carries` are those of the vector after
/// this one, and become this one's.
#[inline(always)]
fn carry<S: Simd>(values: Reals<S>, base: f64, carries: &mut Reals<S>) -> Reals<S> {
    let own = values.mul_add(1.0 / base, ROUNDER) - ROUNDER;
    let incoming = own.slide::<1>(std::mem::replace(carries, own));
    own.mul_add(-base, values) + incoming
}
