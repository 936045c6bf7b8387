//! The exponential and the sine of a real number. The argument is halved until its series is short, and the result is doubled
//! back as often. Each doubling costs a bit, so the work has that many more.

use dashu_int::IBig;

use super::BigReal;

/// For the rounding of the terms.
const GUARD_BITS: usize = 16;

/// An argument that has been halved.
struct Halved {
    x: BigReal,
    halvings: i64,
}

impl Halved {
    /// A halving costs about as much as a term, so the best balance has about the root of the bits of each.
    fn of(x: &BigReal) -> Self {
        let halvings = (x.magnitude() + (x.bits().isqrt() / 2) as i64).max(0);
        Self { x: x.with_bits(x.bits() + halvings as usize + GUARD_BITS).shifted(-halvings), halvings }
    }

    /// x·(1 + r/d(1) + r²/(d(1)·d(2)) + …), for the `ratio` r and the `divisor` d. It keeps all the digits of a tiny x.
    fn series(&self, ratio: &BigReal, divisor: impl Fn(u64) -> u64) -> BigReal {
        let places = self.x.bits();
        let ratio = ratio.to_fixed(places as i64);
        let mut term = IBig::ONE << places;
        let mut sum = IBig::ZERO;
        for k in 1.. {
            sum += &term;
            term = ((term * &ratio) >> places) / divisor(k);
            if term.is_zero() {
                break;
            }
        }
        &self.x * &BigReal::from_fixed(sum, places as i64, places)
    }
}

impl BigReal {
    /// e^x − 1, by e^2x − 1 = (e^x − 1)·(e^x + 1).
    pub fn exp_m1(&self) -> Self {
        let halved = Halved::of(self);
        let mut result = halved.series(&halved.x, |k| k + 1);
        for _ in 0..halved.halvings {
            result = &result * &result.plus(2);
        }
        result.with_bits(self.bits())
    }

    pub fn exp(&self) -> Self {
        if self.is_negative() {
            &Self::whole(1, self.bits()) / &(-self).exp_m1().plus(1)
        } else {
            self.exp_m1().plus(1)
        }
    }

    /// With E = e^|x| − 1, they are ±E·(E + 2)/(2·(E + 1)), and its size plus 1/(E + 1).
    pub fn sinh_cosh(&self) -> (Self, Self) {
        let excess = if self.is_negative() { (-self).exp_m1() } else { self.exp_m1() };
        let inverse = &Self::whole(1, self.bits()) / &excess.plus(1);
        let size = (&excess * &inverse.plus(1)).shifted(-1);
        let cosh = &size + &inverse;
        (if self.is_negative() { -&size } else { size }, cosh)
    }

    /// By sin 2x = 2·sin x·cos x, and cos 2x = (cos x − sin x)·(cos x + sin x).
    pub fn sin_cos(&self) -> (Self, Self) {
        let halved = Halved::of(self);
        let mut sine = halved.series(&-&(&halved.x * &halved.x), |k| 2 * k * (2 * k + 1));
        let mut cosine = (&sine * &sine).plus(-1).sqrt();
        for _ in 0..halved.halvings {
            (sine, cosine) = ((&sine * &cosine).shifted(1), &(&cosine - &sine) * &(&cosine + &sine));
        }
        (sine.with_bits(self.bits()), cosine.with_bits(self.bits()))
    }
}
