//! A complex number as two rows of digits in f64, most significant first.
//!
//! Digits are balanced: between −B/2 and B/2, give or take a small carry, for the base B. So there is no sign to
//! handle, products tend to cancel rather than add up, and a number's first digits are that number rounded.

use dashu_int::ops::UnsignedAbs;
use dashu_int::{IBig, Sign, UBig};
use fearless_simd::prelude::*;

use crate::kernel::lanes::{Complexes, Reals, width};
use crate::number::Wide;

/// The digits in the widest vector.
pub(super) const GROUP: usize = 8;
const CACHE_LINE: usize = 64;

/// One part's digits. They start on a cache line, and have a group of zeros before them.
pub(super) struct DigitRow {
    cells: Vec<f64>,
    /// Where the first digit is.
    start: usize,
    len: usize,
}

impl DigitRow {
    pub fn zeros(len: usize) -> Self {
        let cells = vec![0.0; len + 2 * GROUP];
        let start = GROUP + cells.as_ptr().align_offset(CACHE_LINE).min(GROUP);
        Self { cells, start, len }
    }

    #[inline(always)]
    pub fn digits(&self) -> &[f64] {
        &self.cells[self.start..][..self.len]
    }

    #[inline(always)]
    pub fn digits_mut(&mut self) -> &mut [f64] {
        &mut self.cells[self.start..][..self.len]
    }

    /// The group of zeros, and then the digits.
    #[inline(always)]
    pub fn padded(&self) -> &[f64] {
        &self.cells[self.start - GROUP..]
    }

    #[inline(always)]
    pub fn padded_mut(&mut self) -> &mut [f64] {
        &mut self.cells[self.start - GROUP..]
    }
}

impl Clone for DigitRow {
    fn clone(&self) -> Self {
        let mut copy = Self::zeros(self.len);
        copy.digits_mut().copy_from_slice(self.digits());
        copy
    }
}

#[derive(Clone)]
pub(super) struct Digits {
    pub re: DigitRow,
    pub im: DigitRow,
}

impl Digits {
    pub fn zeros(len: usize) -> Self {
        Self { re: DigitRow::zeros(len), im: DigitRow::zeros(len) }
    }

    pub fn rows_mut(&mut self) -> [&mut [f64]; 2] {
        [self.re.digits_mut(), self.im.digits_mut()]
    }

    /// The digits that make up vector `index`.
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S, index: usize) -> Complexes<S> {
        let at = index * width::<S>();
        Complexes {
            re: Reals::<S>::from_slice(simd, &self.re.cells[self.re.start + at..][..width::<S>()]),
            im: Reals::<S>::from_slice(simd, &self.im.cells[self.im.start + at..][..width::<S>()]),
        }
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, index: usize, vector: Complexes<S>) {
        let at = index * width::<S>();
        vector.re.store_slice(&mut self.re.cells[self.re.start + at..][..width::<S>()]);
        vector.im.store_slice(&mut self.im.cells[self.im.start + at..][..width::<S>()]);
    }
}

/// The base of the digits, and where the point is.
#[derive(Clone, Copy)]
pub(super) struct DigitFormat {
    /// log₂ B.
    pub digit_bits: usize,
    /// Digit j is worth B^(`point` − j).
    pub point: usize,
}

impl DigitFormat {
    #[inline(always)]
    pub fn base(self) -> f64 {
        (1i64 << self.digit_bits) as f64
    }

    /// The bits after the point in a row of `len` digits.
    pub fn fraction_bits(self, len: usize) -> usize {
        self.digit_bits * (len - 1 - self.point)
    }

    /// The digits of a row beyond those after the point that a step gets right.
    ///
    /// They are those before the point, and as many at the end: a step leaves out the products that fall after its
    /// last coefficient. For n digits those add up to at most n/2 units of the last good digit, and for all but
    /// contrived digits to about √n/6.
    pub fn spare_digits(self) -> usize {
        2 * (self.point + 1)
    }

    /// Fills `digits` from `number`, which is in units of the last of them.
    pub fn write(self, number: &IBig, digits: &mut [f64]) {
        let sign = if number.sign() == Sign::Negative { -1.0 } else { 1.0 };
        let bytes = number.unsigned_abs().to_le_bytes();
        let mut bytes = bytes.iter();
        let half = 1i64 << (self.digit_bits - 1);
        // What has been read and not yet written, and how many bits were read for it.
        let mut rest = 0i64;
        let mut rest_bits = 0;
        for digit in digits.iter_mut().rev() {
            while rest_bits < self.digit_bits {
                rest += bytes.next().map_or(0, |&byte| i64::from(byte)) << rest_bits;
                rest_bits += 8;
            }
            let carry = (rest + half) >> self.digit_bits;
            *digit = sign * (rest - (carry << self.digit_bits)) as f64;
            rest = carry;
            rest_bits -= self.digit_bits;
        }
    }

    /// The number in `digits`, in units of the last of them.
    pub fn read(self, digits: &[f64]) -> IBig {
        let mut bytes = vec![];
        let mut rest = 0i64;
        let mut rest_bits = 0;
        for &digit in digits.iter().rev() {
            rest += (digit as i64) << rest_bits;
            rest_bits += self.digit_bits;
            while rest_bits >= 8 {
                bytes.push(rest as u8);
                rest >>= 8;
                rest_bits -= 8;
            }
        }
        (IBig::from(rest) << (8 * bytes.len())) + UBig::from_le_bytes(&bytes)
    }

    /// The value of `digits`, which need not be balanced, to the precision of f64.
    pub fn round(self, digits: impl Iterator<Item = f64>) -> Wide {
        /// All later digits together are then under the last bit of f64.
        const ENOUGH: i128 = 1 << 64;
        let mut leading = 0i128;
        let mut exponent = (self.digit_bits * (self.point + 1)) as i64;
        for digit in digits {
            leading = (leading << self.digit_bits) + i128::from(digit as i64);
            exponent -= self.digit_bits as i64;
            if leading.abs() >= ENOUGH {
                break;
            }
        }
        Wide::new(leading as f64, exponent)
    }
}
