//! One orbit in fixed-point big numbers.
//!
//! A step is three squarings, x², y² and (x + y)², of which only the top halves are computed, into buffers that
//! are allocated once. General big integers allocate for every result, which costs more than the arithmetic
//! at the lengths of most zooms. Long numbers do go to `dashu`, whose squaring is subquadratic.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, Sign, UBig};

use crate::kernel::plain::Bailout;
use crate::number::{Decimal, Point, Wide, WideComplex};

/// From this many limbs on, a full subquadratic square is faster than half a quadratic one.
const SUBQUADRATIC_LIMBS: usize = 700;

/// Two's complement, least significant limb first. The point is a fixed number of limbs from the top, so a
/// number's top limbs are the same number at a lower precision.
type Limbs = Vec<u64>;

fn to_limbs(number: &IBig, len: usize) -> Limbs {
    let bytes = number.unsigned_abs().to_le_bytes();
    let limb = |bytes: &[u8]| bytes.iter().rev().fold(0, |limb, &byte| limb << 8 | u64::from(byte));
    let mut limbs: Limbs = bytes.chunks(8).map(limb).collect();
    limbs.resize(len, 0);
    let magnitude = limbs.clone();
    negate_if(number.sign() == Sign::Negative, &magnitude, &mut limbs);
    limbs
}

fn to_unsigned(limbs: &[u64]) -> UBig {
    UBig::from_le_bytes(&limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect::<Vec<_>>())
}

#[inline(always)]
fn is_negative(number: &[u64]) -> bool {
    number.last().is_some_and(|top| top >> 63 == 1)
}

#[inline(always)]
fn negate_if(negate: bool, number: &[u64], result: &mut [u64]) {
    let (flip, mut carry) = (u64::from(negate).wrapping_neg(), negate);
    for (result, limb) in result.iter_mut().zip(number) {
        (*result, carry) = (limb ^ flip).overflowing_add(u64::from(carry));
    }
}

/// The value of a magnitude that has `whole` limbs before the point.
#[inline(always)]
fn to_wide(magnitude: &[u64], whole: usize, negative: bool) -> Wide {
    let Some(top) = magnitude.iter().rposition(|&limb| limb != 0) else { return Wide::ZERO };
    let shift = magnitude[top].leading_zeros();
    let pair = u128::from(magnitude[top]) << 64 | u128::from(if top > 0 { magnitude[top - 1] } else { 0 });
    let value = (pair << shift >> 65) as i64 as f64;
    let exponent = 64 * (top as i64 - (magnitude.len() - whole) as i64) - i64::from(shift) + 1;
    Wide::new(if negative { -value } else { value }, exponent)
}

/// A sum of products, 192 bits long.
#[derive(Clone, Copy, Default)]
struct Column {
    low: u128,
    high: u64,
}

impl Column {
    #[inline(always)]
    fn add(&mut self, term: u128) {
        let carry;
        (self.low, carry) = self.low.overflowing_add(term);
        self.high += u64::from(carry);
    }
}

/// Squares three magnitudes of one length, side by side so that their carries overlap. A result is too low by at
/// most as many units of its last limb as it has limbs.
#[inline(always)]
fn square_three(numbers: [&[u64]; 3], whole: usize, results: [&mut [u64]; 3]) {
    let len = numbers[0].len();
    let fraction = len - whole;
    if len >= SUBQUADRATIC_LIMBS {
        for (number, result) in numbers.into_iter().zip(results) {
            result.copy_from_slice(&to_limbs(&(to_unsigned(number).sqr() >> (64 * fraction)).into(), len));
        }
        return;
    }
    let numbers = [&numbers[0][..len], &numbers[1][..len], &numbers[2][..len]];
    let mut carries = [0u128; 3];
    for column in fraction - 1..fraction + len {
        let mut sums = [Column::default(); 3];
        let (first, half) = (column.saturating_sub(len - 1), column.div_ceil(2).min(len));
        for low in first..half {
            for (sum, number) in sums.iter_mut().zip(numbers) {
                sum.add(u128::from(number[low]) * u128::from(number[column - low]));
            }
        }
        for k in 0..3 {
            let mut sum = Column { low: sums[k].low << 1, high: sums[k].high << 1 | (sums[k].low >> 127) as u64 };
            if let (0, Some(&middle)) = (column % 2, numbers[k].get(column / 2)) {
                sum.add(u128::from(middle) * u128::from(middle));
            }
            sum.add(carries[k]);
            carries[k] = sum.low >> 64 | u128::from(sum.high) << 64;
            if column >= fraction {
                results[k][column - fraction] = sum.low as u64;
            }
        }
    }
}

/// The sum of `plus`, less the sum of `minus`.
#[inline(always)]
fn sum<const P: usize, const M: usize>(plus: [&[u64]; P], minus: [&[u64]; M], result: &mut [u64]) {
    let len = result.len();
    let (plus, minus) = (plus.map(|term| &term[..len]), minus.map(|term| &term[..len]));
    let mut carry = 0i128;
    for (at, limb) in result.iter_mut().enumerate() {
        carry += plus.iter().map(|term| i128::from(term[at])).sum::<i128>();
        carry -= minus.iter().map(|term| i128::from(term[at])).sum::<i128>();
        *limb = carry as u64;
        carry >>= 64;
    }
}

#[derive(Clone)]
pub(in crate::kernel) struct BigOrbit {
    z: [Limbs; 2],
    c: [Limbs; 2],
    bailout_squared: Limbs,
    /// |x|, |y| and |x + y|.
    magnitudes: [Limbs; 3],
    squares: [Limbs; 3],
    /// Limbs before the point.
    whole: usize,
    /// The limbs below this one are out of use.
    lowest: usize,
}

impl BigOrbit {
    /// The orbit of `point`, with up to `bits` bits after the point. It can step from any |z| up to twice the [`ceiling`].
    pub fn of(point: &Point, julia: Option<&Point>, bailout: &Bailout, bits: usize) -> Self {
        let origin = Point::default();
        let (start, c) = julia.map_or((&origin, point), |c| (point, c));
        let largest = ceiling(c, bailout.radius).max(start.to_complex().norm());
        let whole = ((2.0 * largest.log2() + 8.0) / 64.0).ceil() as usize;
        let fraction = bits.div_ceil(64).max(1);
        let len = whole + fraction;
        let limbs = |value: &Decimal| to_limbs(&value.to_fixed(64 * fraction), len);
        let zeros = || [(); 3].map(|()| vec![0; len]);
        let mut orbit = Self {
            z: [limbs(&start.re), limbs(&start.im)],
            c: [limbs(&c.re), limbs(&c.im)],
            bailout_squared: limbs(&bailout.squared),
            magnitudes: zeros(),
            squares: zeros(),
            whole,
            lowest: 0,
        };
        orbit.take_magnitudes(len);
        orbit
    }

    #[inline(always)]
    fn take_magnitudes(&mut self, len: usize) {
        let from = self.lowest;
        let (x, y, total) = (&self.z[0][from..][..len], &self.z[1][from..][..len], &mut self.squares[2][from..][..len]);
        sum([x, y], [], total);
        let [of_x, of_y, of_total] = &mut self.magnitudes;
        negate_if(is_negative(x), x, &mut of_x[from..][..len]);
        negate_if(is_negative(y), y, &mut of_y[from..][..len]);
        negate_if(is_negative(total), total, &mut of_total[from..][..len]);
    }

    /// The current z, rounded.
    #[inline(always)]
    pub fn value(&self) -> WideComplex {
        let ([x, y], [of_x, of_y, _], from) = (&self.z, &self.magnitudes, self.lowest);
        WideComplex::from_parts(
            to_wide(&of_x[from..], self.whole, is_negative(x)),
            to_wide(&of_y[from..], self.whole, is_negative(y)),
        )
    }

    /// The current z, times 2 to the bits of the last step, rounded up to whole limbs.
    pub fn exact(&self) -> [IBig; 2] {
        let part = |k: usize| {
            let sign = if is_negative(&self.z[k]) { Sign::Negative } else { Sign::Positive };
            IBig::from_parts(sign, to_unsigned(&self.magnitudes[k][self.lowest..]))
        };
        [part(0), part(1)]
    }

    /// z → z² + c, good to `bits` bits after the point or to as many as there are.
    pub fn step(&mut self, bits: usize) {
        let len = self.c[0].len();
        let from = (len - self.whole).saturating_sub(bits.div_ceil(64).max(1));
        if from < self.lowest {
            self.magnitudes.iter_mut().for_each(|number| number[from..self.lowest].fill(0));
        }
        self.lowest = from;
        // With a constant length the loops unroll. On short numbers they cost more than the products in them.
        macro_rules! unrolled {
            ($($len:literal)*) => {
                match (self.whole, len - from) {
                    $((1, $len) => self.step_limbs($len, 1),)*
                    (whole, len) => self.step_limbs(len, whole),
                }
            };
        }
        unrolled!(2 3 4 5 6 7 8 9 10 11 12 13 14);
    }

    #[inline(always)]
    fn step_limbs(&mut self, len: usize, whole: usize) {
        let from = self.lowest;
        let ([x, y, total], [xx, yy, tt], [a, b]) = (&self.magnitudes, &mut self.squares, &self.c);
        let (xx, yy, tt) = (&mut xx[from..][..len], &mut yy[from..][..len], &mut tt[from..][..len]);
        square_three([&x[from..][..len], &y[from..][..len], &total[from..][..len]], whole, [xx, yy, tt]);
        sum([xx, &a[from..]], [yy], &mut self.z[0][from..][..len]);
        sum([tt, &b[from..]], [xx, yy], &mut self.z[1][from..][..len]);
        self.take_magnitudes(len);
    }

    /// Steps, and returns R² − |z|² of the z before the step.
    pub fn step_with_margin(&mut self, bits: usize) -> Wide {
        self.step(bits);
        let from = self.lowest;
        let [xx, yy, margin] = &mut self.squares;
        sum([&self.bailout_squared[from..]], [&xx[from..], &yy[from..]], &mut margin[from..]);
        let negative = is_negative(margin);
        negate_if(negative, &margin[from..], &mut xx[from..]);
        to_wide(&xx[from..], self.whole, negative)
    }
}

/// An orbit with this |z| has escaped beyond doubt, with every orbit close to it.
pub(in crate::kernel) fn ceiling(c: &Point, bailout: f64) -> f64 {
    2.0 * bailout.max(c.to_complex().norm()).max(2.0)
}
