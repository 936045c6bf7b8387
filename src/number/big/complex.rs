//! Complex floats of any precision. Each part has its own exponent, and one that is exactly zero stays so where it should.

use std::f64::consts::{LN_2, PI};
use std::ops::{Add, Mul, Sub};

use super::BigReal;
use crate::number::{Point, Wide, WideComplex};

#[derive(Clone, Debug)]
pub(crate) struct BigComplex {
    pub re: BigReal,
    pub im: BigReal,
}

impl BigComplex {
    pub fn real(re: BigReal) -> Self {
        Self { im: BigReal::whole(0, re.bits()), re }
    }

    pub fn whole(number: i64, bits: usize) -> Self {
        Self::real(BigReal::whole(number, bits))
    }

    pub fn from_point(point: &Point, bits: usize) -> Self {
        Self { re: BigReal::from_decimal(&point.re, bits), im: BigReal::from_decimal(&point.im, bits) }
    }

    pub fn from_wide(number: WideComplex, bits: usize) -> Self {
        Self { re: BigReal::from_wide(number.re(), bits), im: BigReal::from_wide(number.im(), bits) }
    }

    pub fn pi(bits: usize) -> BigReal {
        Self::whole(-1, bits).log_from(0.0, PI).im
    }

    pub fn to_wide(&self) -> WideComplex {
        WideComplex::from_parts(self.re.to_wide(), self.im.to_wide())
    }

    pub fn to_point(&self, places: i64) -> Point {
        Point { re: self.re.to_decimal(places), im: self.im.to_decimal(places) }
    }

    pub fn bits(&self) -> usize {
        self.re.bits()
    }

    pub fn with_bits(&self, bits: usize) -> Self {
        Self { re: self.re.with_bits(bits), im: self.im.with_bits(bits) }
    }

    pub fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero()
    }

    /// That of its larger part.
    pub fn magnitude(&self) -> i64 {
        self.re.magnitude().max(self.im.magnitude())
    }

    pub fn conj(&self) -> Self {
        Self { re: self.re.clone(), im: -&self.im }
    }

    pub fn norm_sqr(&self) -> BigReal {
        &(&self.re * &self.re) + &(&self.im * &self.im)
    }

    fn scaled(&self, factor: &BigReal) -> Self {
        Self { re: &self.re * factor, im: &self.im * factor }
    }

    fn over(&self, divisor: &BigReal) -> Self {
        Self { re: &self.re / divisor, im: &self.im / divisor }
    }

    fn plus(&self, whole: i64) -> Self {
        Self { re: self.re.plus(whole), im: self.im.clone() }
    }

    /// It is not zero.
    pub fn recip(&self) -> Self {
        self.conj().over(&self.norm_sqr())
    }

    pub fn exp(&self) -> Self {
        let (im, re) = self.im.sin_cos();
        Self { re, im }.scaled(&self.re.exp())
    }

    /// sin z = sin x·cosh y + i·cos x·sinh y, and cos z = cos x·cosh y − i·sin x·sinh y.
    pub fn sin_cos(&self) -> (Self, Self) {
        let (sin, cos) = self.re.sin_cos();
        let (sinh, cosh) = self.im.sinh_cosh();
        (Self { re: &sin * &cosh, im: &cos * &sinh }, Self { re: &cos * &cosh, im: -&(&sin * &sinh) })
    }

    /// (sin x·cos x + i·sinh y·cosh y)/(cos² x + sinh² y). `None` at a pole.
    pub fn tan(&self) -> Option<Self> {
        // Further from the axis than it has bits, it is ±i.
        if self.im.to_wide().abs().exceeds(Wide::from(self.bits() as f64)) {
            let im = BigReal::whole(if self.im.is_negative() { -1 } else { 1 }, self.bits());
            return Some(Self { re: BigReal::whole(0, self.bits()), im });
        }
        let (sin, cos) = self.re.sin_cos();
        let (sinh, cosh) = self.im.sinh_cosh();
        let divisor = &(&cos * &cos) + &(&sinh * &sinh);
        (!divisor.is_zero()).then(|| Self { re: &sin * &cos, im: &sinh * &cosh }.over(&divisor))
    }

    /// The principal root. Its larger part is √((|z| + |x|)/2), and the other is y over twice that.
    pub fn sqrt(&self) -> Self {
        if self.is_zero() {
            return self.clone();
        }
        let size = self.norm_sqr().sqrt();
        let larger = if self.re.is_negative() { &size - &self.re } else { &size + &self.re }.shifted(-1).sqrt();
        let smaller = (&self.im / &larger).shifted(-1);
        match (self.re.is_negative(), self.im.is_negative()) {
            (false, _) => Self { re: larger, im: smaller },
            (true, false) => Self { re: smaller, im: larger },
            (true, true) => Self { re: -&smaller, im: -&larger },
        }
    }

    /// The principal logarithm, with an imaginary part in (−π, π]. It is not of zero.
    pub fn log(&self) -> Self {
        if self.im.is_zero() && self.re.is_negative() {
            return Self { re: Self::real(-&self.re).log().re, im: Self::pi(self.bits()) };
        }
        let rounded = self.to_wide();
        let angle = rounded.mantissa.arg().abs();
        self.log_from(rounded.abs().log2() * LN_2, if self.im.is_negative() { -angle } else { angle })
    }

    /// From an estimate w in f64. With q = z·e^−w, it is w + 2·(s + s³/3 + s⁵/5 + …) for s = (q − 1)/(q + 1), and each term
    /// gives about 100 bits more.
    fn log_from(&self, re: f64, im: f64) -> Self {
        const GUARD_BITS: usize = 48;
        let bits = self.bits() + GUARD_BITS;
        let part = |part: f64| BigReal::from_wide(part.into(), bits);
        let quotient = self * &Self { re: part(-re), im: part(-im) }.exp();
        let ratio = &quotient.plus(-1) * &quotient.plus(1).recip();
        let square = &ratio * &ratio;
        let mut power = &ratio + &ratio;
        let mut sum = Self { re: part(re), im: part(im) };
        for odd in (1..).step_by(2) {
            if power.magnitude() < -(bits as i64) {
                break;
            }
            sum = &sum + &power.over(&BigReal::whole(odd, bits));
            power = &power * &square;
        }
        sum.with_bits(self.bits())
    }
}

impl Add for &BigComplex {
    type Output = BigComplex;

    fn add(self, other: Self) -> BigComplex {
        BigComplex { re: &self.re + &other.re, im: &self.im + &other.im }
    }
}

impl Sub for &BigComplex {
    type Output = BigComplex;

    fn sub(self, other: Self) -> BigComplex {
        BigComplex { re: &self.re - &other.re, im: &self.im - &other.im }
    }
}

impl Mul for &BigComplex {
    type Output = BigComplex;

    fn mul(self, other: Self) -> BigComplex {
        BigComplex {
            re: &(&self.re * &other.re) - &(&self.im * &other.im),
            im: &(&self.re * &other.im) + &(&self.im * &other.re),
        }
    }
}
