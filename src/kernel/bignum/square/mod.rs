//! One orbit in fixed-point big numbers.
//!
//! z is kept as rows of [digits] in f64, so that a step is vector multiply-adds from end to end: by [schoolbook] up
//! to 6,600 bits, and by [transform] beyond. Only the top half of the square is computed, and nothing is allocated.
//! General big integers, `dashu`'s or GMP's, take three whole squares on one scalar multiplier, and are several times
//! slower at every length. This is one step on one thread of Zen 4, from `cargo bench --features stages --bench stages -- step`, beside
//! three squarings in GMP's `mpf`:
//!
//! | Bits | 128 | 512 | 1,024 | 3,000 | 7,600 | 26,000 | 174,000 | 3,322,000 |
//! |---|---|---|---|---|---|---|---|---|
//! | This | 56 ns | 109 ns | 200 ns | 0.76 µs | 3.2 µs | 12 µs | 0.11 ms | 4.4 ms |
//! | GMP | 2.7× | 2.3× | 2.9× | 3.1× | 3.7× | 7.0× | 11× | 8.9× |
//!
//! A processor with no fused multiply-add takes the transform at every length, which is slower for short numbers.
//!
//! Every coefficient is a whole number and comes out exactly, so an orbit is the same with vectors of any width.

mod butterfly;
mod digits;
mod form;
mod long;
mod plan;
mod schoolbook;
#[cfg(test)]
mod tests;
mod transform;

use std::io;
use std::ops::RangeInclusive;

use dashu_int::IBig;

use self::digits::Digits;
use self::form::{MOST_SCHOOLBOOK_BITS, SquaringForm, SquaringMethod};
use super::BigOrbit;
use crate::formula::{Bailout, Monomial};
use crate::number::{Complex, Decimal, Point, Wide, WideComplex};
use crate::system::simd::Isa;
use crate::system::store::{Reader, Writer};

/// 1.5·2⁵²: adding it to a number under 2⁵¹ and taking it away again leaves the nearest whole number.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// One way of taking a step, with the vector instructions of one processor.
trait Stepper: Send + Sync {
    /// z → z² + c on the first `len` digits; `z` has zeros after those. Returns false, with `z` as it was, if the
    /// square could not be trusted.
    fn step(&mut self, z: &mut Digits, c: &Digits, len: usize) -> bool;
}

#[derive(Clone)]
pub(crate) struct SquareOrbit {
    /// The form that holds z.
    form: SquaringForm,
    /// That of the other method, if precision can fall far enough for both to be used.
    other_form: Option<SquaringForm>,
    /// The digits in use. Those after them are zero.
    len: usize,
    /// The precisions at which the form and the length stay as they are.
    bits_served: RangeInclusive<usize>,
}

impl SquareOrbit {
    /// The orbit of `point`, with up to `bits` bits after the point. It can step from any |z| up to twice the
    /// [`ceiling`].
    pub fn of(point: &Point, julia: Option<&Point>, bailout: &Bailout, bits: usize) -> Self {
        Self::with_isa(Isa::preferred(), point, julia, bailout, bits)
    }

    fn with_isa(isa: Isa, point: &Point, julia: Option<&Point>, bailout: &Bailout, bits: usize) -> Self {
        let origin = Point::default();
        let (start, c) = julia.map_or((&origin, point), |c| (point, c));
        let largest = 2.0 * ceiling(c, bailout.radius).max(start.to_complex().norm());
        // The square of that must fit the digits before the point, with a sign and a bit to spare.
        let whole_bits = (2.0 * largest.log2()).ceil() as usize + 2;
        let form = |method: SquaringMethod, bits| {
            SquaringForm::new(isa, method, method.format(whole_bits, bits), bits, c, bailout)
        };
        let has_schoolbook = isa.has_fused_multiply_add() && whole_bits <= schoolbook::DIGIT_BITS;
        let schoolbook = has_schoolbook.then(|| form(SquaringMethod::Schoolbook, bits.min(MOST_SCHOOLBOOK_BITS)));
        let (mut form, other_form) = match schoolbook {
            Some(schoolbook) if bits <= MOST_SCHOOLBOOK_BITS => (schoolbook, None),
            other => (form(SquaringMethod::Transform, bits), other),
        };
        let len = form.most_digits;
        form.set([&start.re, &start.im].map(|part| part.to_fixed(form.format.fraction_bits(len))), len);
        let mut orbit = Self { form, other_form, len, bits_served: 0..=0 };
        orbit.note_bits_served();
        orbit
    }

    /// The current z, rounded.
    #[inline(always)]
    pub fn value(&self) -> WideComplex {
        /// The first digits then hold all that f64 can.
        const LARGE_ENOUGH: f64 = 1.0 / (1 << 24) as f64;
        let SquaringForm { format, ref z, .. } = self.form;
        let unit = Wide { mantissa: 1.0, exponent: -(format.digit_bits as i64) }.to_f64();
        let leading =
            |row: &[f64]| ((row[4] * unit + row[3]) * unit + row[2]) * (unit * unit) + (row[1] * unit + row[0]);
        let z = Complex::new(leading(z.re.digits()), leading(z.im.digits()));
        if z.re.abs().max(z.im.abs()) >= LARGE_ENOUGH {
            return WideComplex::new(z, (format.digit_bits * format.point) as i64);
        }
        let [re, im] = self.parts();
        WideComplex::from_parts(re, im)
    }

    fn rows(&self) -> [&[f64]; 2] {
        [&self.form.z.re, &self.form.z.im].map(|row| &row.digits()[..self.len])
    }

    /// The same with each part rounded by itself, however much smaller it is than the other.
    pub fn parts(&self) -> [Wide; 2] {
        self.rows().map(|row| self.form.format.round(row.iter().copied()))
    }

    /// The current z, times 2^`bits`.
    pub fn exact(&self, bits: usize) -> [IBig; 2] {
        let format = self.form.format;
        self.rows().map(|row| format.read(row) << bits >> format.fraction_bits(self.len))
    }

    /// z → z² + c, good to `bits` bits after the point or to as many as there are.
    #[inline(always)]
    pub fn step(&mut self, bits: usize) {
        self.resize_for(bits);
        let SquaringForm { stepper, z, c, .. } = &mut self.form;
        if !stepper.step(z, c, self.len) {
            self.step_in_big_integers();
        }
    }

    /// Makes z these `parts`, which have so many `bits` after the point, as far as its digits go.
    pub fn set(&mut self, parts: [IBig; 2], bits: usize) {
        let own_bits = self.form.format.fraction_bits(self.len);
        self.form.set(parts.map(|part| part << own_bits >> bits), self.len);
    }

    /// Gives z the digits for a step that is good to `bits` bits.
    #[inline(always)]
    pub fn resize_for(&mut self, bits: usize) {
        if !self.bits_served.contains(&bits) {
            self.resize(bits);
        }
    }

    fn resize(&mut self, bits: usize) {
        let len_in = |form: &SquaringForm| form.method.digits_for(form.format, bits).min(form.most_digits);
        let method = if bits <= MOST_SCHOOLBOOK_BITS { SquaringMethod::Schoolbook } else { SquaringMethod::Transform };
        if let Some(mut other) = self.other_form.take_if(|other| other.method == method) {
            let len = len_in(&other);
            other.set(self.exact(other.format.fraction_bits(len)), len);
            self.other_form = Some(std::mem::replace(&mut self.form, other));
            self.len = len;
        }
        let len = len_in(&self.form);
        for row in self.form.z.rows_mut() {
            row[len.min(self.len)..self.len].fill(0.0);
        }
        self.len = len;
        self.note_bits_served();
    }

    fn note_bits_served(&mut self) {
        /// Precision wavers as it falls, and the length is cut only once it is well clear.
        const SLACK_BITS: usize = 12;
        let SquaringForm { method, format, most_digits, .. } = self.form;
        let good_bits = |len: usize| len.saturating_sub(format.spare_digits()) * format.digit_bits;
        let can_grow = self.len < most_digits || method == SquaringMethod::Schoolbook && self.other_form.is_some();
        let least = good_bits(self.len - method.length_unit()).saturating_sub(SLACK_BITS);
        self.bits_served = least..=if can_grow { good_bits(self.len) } else { usize::MAX };
    }

    /// Writes z as it is held, digit for digit, so that the orbit goes on as if it had never stopped.
    pub fn save(&self, writer: &mut Writer) -> io::Result<()> {
        writer.words(&[self.form.method], |&method| [method as u64])?;
        self.rows().into_iter().try_for_each(|row| writer.words(row, |digit| [digit.to_bits()]))
    }

    /// Takes on the z that an orbit of the same point and precision saved.
    pub fn load(&mut self, reader: &mut Reader) -> io::Result<()> {
        if reader.words(|[method]| method)? != [self.form.method as u64] {
            std::mem::swap(&mut self.form, self.other_form.as_mut().ok_or(io::ErrorKind::InvalidData)?);
        }
        let lens = self.form.method.length_unit()..=self.form.most_digits;
        for row in self.form.z.rows_mut() {
            let digits = reader.words(|[bits]| f64::from_bits(bits))?;
            self.len = Some(digits.len()).filter(|len| lens.contains(len)).ok_or(io::ErrorKind::InvalidData)?;
            row.fill(0.0);
            row[..self.len].copy_from_slice(&digits);
        }
        self.note_bits_served();
        Ok(())
    }

    /// For digits too regular for the transform, such as those of 0.1 at the first step.
    #[cold]
    fn step_in_big_integers(&mut self) {
        let SquaringForm { format, ref c, .. } = self.form;
        let bits = format.fraction_bits(self.len);
        let [x, y] = self.exact(bits);
        let [c_re, c_im] = [&c.re, &c.im].map(|row| format.read(&row.digits()[..self.len]));
        self.form.set([(((&x + &y) * (&x - &y)) >> bits) + c_re, ((x * y) >> (bits - 1)) + c_im], self.len);
    }

    /// Steps, and returns R² − |z|² of the z before the step.
    ///
    /// The step gives x′ = x² − y² + Re c, so that is (R² + Re c − x′) − 2y², with no further square of a long number
    /// unless the two terms cancel.
    pub fn step_with_margin(&mut self, bits: usize) -> Wide {
        /// They may cancel by this many bits, which leaves 40.
        const CANCELLED_BITS: i64 = 12;
        self.resize_for(bits);
        let format = self.form.format;
        let y_digits = self.rows()[1].to_vec();
        let y = format.round(y_digits.iter().copied());
        self.step(bits);
        let base = &self.form.margin_base[..self.len];
        let first_term = || base.iter().zip(self.form.z.re.digits()).map(|(base, x)| base - x);
        let second_term = y * y * -2.0;
        let margin = format.round(first_term()) + second_term;
        if margin.exponent >= second_term.exponent - CANCELLED_BITS {
            return margin;
        }
        let bits = format.fraction_bits(self.len);
        let y = format.read(&y_digits);
        let exact = (format.read(&first_term().collect::<Vec<_>>()) << bits) - ((&y * &y) << 1usize);
        Decimal::new(exact, 0).to_wide() * Wide::new(1.0, -2 * bits as i64)
    }
}

impl BigOrbit for SquareOrbit {
    fn start(_: &Monomial, point: &Point, julia: Option<&Point>, bailout: &Bailout, bits: usize) -> Self {
        Self::of(point, julia, bailout, bits)
    }

    fn bytes_a_bit() -> u64 {
        12
    }

    fn parts(&self) -> [Wide; 2] {
        self.parts()
    }

    fn exact(&self, bits: usize) -> [IBig; 2] {
        self.exact(bits)
    }

    fn step_with_margin(&mut self, _: &Bailout, bits: usize) -> Wide {
        self.step_with_margin(bits)
    }
}

/// An orbit with this |z| has escaped beyond doubt, with every orbit close to it.
pub(crate) fn ceiling(c: &Point, bailout: f64) -> f64 {
    2.0 * bailout.max(c.to_complex().norm()).max(2.0)
}

/// A function that takes the next step of an orbit of `bits` bits, and rounds it.
pub fn big_stepper(bits: usize) -> impl FnMut() -> f64 {
    // c = (−1 + 4i)/7 is inside the cardioid, and has no zero digit.
    let sevenths = |count: i8| Decimal::new(IBig::from(10).pow(bits / 3) * count / 7, -(bits as i64 / 3));
    let c = Point { re: sevenths(-1), im: sevenths(4) };
    let mut orbit = SquareOrbit::of(&c, None, &Bailout::usual(None), bits);
    move || {
        orbit.step(bits);
        orbit.value().mantissa.re
    }
}
