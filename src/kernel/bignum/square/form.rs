//! An orbit's numbers in the digits that one way of squaring works on.

use dashu_int::IBig;
use fearless_simd::Simd;

use super::Stepper;
use super::digits::{DigitFormat, Digits, GROUP};
use super::long::Long;
use super::plan::half_len_for;
use super::schoolbook::{self, Schoolbook};
use crate::formula::Bailout;
use crate::number::{Decimal, Point};
use crate::system::simd::{Isa, Task};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum SquaringMethod {
    Schoolbook,
    Transform,
}

/// The most bits after the point that the schoolbook method is used for.
pub(super) const MOST_SCHOOLBOOK_BITS: usize = (schoolbook::MOST_DIGITS - 2) * schoolbook::DIGIT_BITS;

pub(super) struct SquaringForm {
    pub method: SquaringMethod,
    pub format: DigitFormat,
    /// The most digits that a step uses.
    pub most_digits: usize,
    pub z: Digits,
    pub c: Digits,
    /// R² + Re c.
    pub margin_base: Vec<f64>,
    pub stepper: Box<dyn Stepper>,
    isa: Isa,
}

impl Clone for SquaringForm {
    fn clone(&self) -> Self {
        let stepper =
            self.isa.run(NewStepper { method: self.method, format: self.format, most_digits: self.most_digits });
        Self { z: self.z.clone(), c: self.c.clone(), margin_base: self.margin_base.clone(), stepper, ..*self }
    }
}

struct NewStepper {
    method: SquaringMethod,
    format: DigitFormat,
    most_digits: usize,
}

impl Task for NewStepper {
    type Output = Box<dyn Stepper>;

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Self::Output {
        let Self { method, format, most_digits } = self;
        match method {
            SquaringMethod::Schoolbook => Box::new(Schoolbook::new(simd, most_digits)),
            SquaringMethod::Transform => Box::new(Long::new(simd, format, most_digits)),
        }
    }
}

impl SquaringMethod {
    /// For numbers with so many bits before the point and after it.
    pub fn format(self, whole_bits: usize, bits: usize) -> DigitFormat {
        // The longest digits with which a transform is off by about 1/32; see `transform`.
        let digit_bits = match (self, bits) {
            (Self::Schoolbook, _) => schoolbook::DIGIT_BITS,
            (Self::Transform, ..=28_000) => 22,
            (Self::Transform, ..=350_000) => 21,
            (Self::Transform, _) => 20,
        };
        DigitFormat { digit_bits, point: whole_bits.div_ceil(digit_bits) - 1 }
    }

    /// Every length is a multiple of this.
    pub fn length_unit(self) -> usize {
        if self == Self::Schoolbook { 2 } else { GROUP }
    }

    /// The digits that make a step good to `bits` bits after the point.
    pub fn digits_for(self, format: DigitFormat, bits: usize) -> usize {
        (bits.div_ceil(format.digit_bits) + format.spare_digits()).next_multiple_of(self.length_unit())
    }
}

impl SquaringForm {
    /// With z at zero.
    pub fn new(
        isa: Isa,
        method: SquaringMethod,
        format: DigitFormat,
        bits: usize,
        c: &Point,
        bailout: &Bailout,
    ) -> Self {
        let most_digits = method.digits_for(format, bits);
        let capacity = half_len_for(most_digits);
        let mut c_digits = Digits::zeros(capacity);
        let mut margin_base = vec![0.0; most_digits];
        let write = |value: &Decimal, digits: &mut [f64]| {
            format.write(&value.to_fixed(format.fraction_bits(most_digits)), &mut digits[..most_digits]);
        };
        write(&c.re, c_digits.re.digits_mut());
        write(&c.im, c_digits.im.digits_mut());
        write(&bailout.squared, &mut margin_base);
        margin_base.iter_mut().zip(c_digits.re.digits()).for_each(|(digit, of_c)| *digit += of_c);
        let stepper = isa.run(NewStepper { method, format, most_digits });
        Self { method, format, most_digits, z: Digits::zeros(capacity), c: c_digits, margin_base, stepper, isa }
    }

    /// Makes z these parts, which are in units of the last of `len` digits.
    pub fn set(&mut self, parts: [IBig; 2], len: usize) {
        for (part, row) in parts.iter().zip(self.z.rows_mut()) {
            row.fill(0.0);
            self.format.write(part, &mut row[..len]);
        }
    }
}
