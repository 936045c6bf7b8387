//! The values that the reference goes through within a step, in the form that a difference needs them.

use crate::formula::Step;
use crate::formula::monomial::code::{Arithmetic, Constant, Evaluator, Part};
use crate::number::{Complex, Wide, WideComplex};

/// For one operation. Nothing here is normalised, and what is recorded from a Z of exponent 0 has exponent 0.
#[derive(Clone, Copy, Default)]
pub(crate) struct Terms {
    /// With W the value that it acts on: 2W for a square, 3W and 3W² for a cube, and both factors for a product. For a
    /// flush, f(Z)/Z, which is about the slope of the whole step.
    pub(super) factors: [WideComplex; 2],
    /// By [`Part`].
    pub(super) folds: [Fold; 2],
}

/// A part U that the reference takes the absolute value of.
#[derive(Clone, Copy, Default)]
pub(super) struct Fold {
    /// ±1.
    pub sign: f64,
    /// −2|U|, which is the difference that a fold takes to no difference.
    pub mirror: Wide,
}

/// Fills `terms`, one for each operation, for `step` from `z`, where it takes the absolute values of the parts `folded`.
/// Unless they are for `WIDE` numbers, they are rounded to plain f64.
#[inline(always)]
pub(super) fn record<E: Evaluator, const WIDE: bool>(
    step: &Step,
    mut z: WideComplex,
    folded: &[Wide],
    terms: &mut [Terms],
) {
    step.code.apply_by::<E, _>(&mut Recording::<WIDE> { terms, position: 0, folded: folded.iter() }, &mut z);
}

struct Recording<'a, const WIDE: bool> {
    terms: &'a mut [Terms],
    position: usize,
    folded: std::slice::Iter<'a, Wide>,
}

#[inline(always)]
fn product(a: WideComplex, b: WideComplex) -> WideComplex {
    WideComplex { mantissa: a.mantissa * b.mantissa, exponent: a.exponent + b.exponent }
}

#[inline(always)]
fn scaled(w: WideComplex, factor: f64) -> WideComplex {
    WideComplex { mantissa: w.mantissa * factor, ..w }
}

impl<const WIDE: bool> Recording<'_, WIDE> {
    #[inline(always)]
    fn fold(&mut self, part: Part) {
        let folded = self.folded.next().copied().unwrap_or(Wide::ZERO);
        let mirror = Wide { mantissa: -2.0 * folded.mantissa.abs(), ..folded };
        let mirror = if WIDE { mirror } else { Wide { mantissa: mirror.to_f64(), exponent: 0 } };
        self.terms[self.position].folds[part as usize] = Fold { sign: 1f64.copysign(folded.mantissa), mirror };
    }
}

impl<const WIDE: bool> Arithmetic for Recording<'_, WIDE> {
    type Number = WideComplex;

    #[inline(always)]
    fn move_to(&mut self, position: usize) {
        self.position = position;
    }

    #[inline(always)]
    fn square(&mut self, w: &mut WideComplex) {
        self.terms[self.position].factors[0] = scaled(*w, 2.0);
        *w = product(*w, *w);
    }

    #[inline(always)]
    fn cube(&mut self, w: &mut WideComplex) {
        let square = product(*w, *w);
        self.terms[self.position].factors = [scaled(*w, 3.0), scaled(square, 3.0)];
        *w = product(square, *w);
    }

    #[inline(always)]
    fn multiply(&mut self, w: &mut WideComplex, other: &WideComplex) {
        self.terms[self.position].factors = [*w, *other];
        *w = product(*w, *other);
    }

    #[inline(always)]
    fn scale(&mut self, w: &mut WideComplex, factor: &Constant) {
        w.mantissa *= factor.rounded;
    }

    #[inline(always)]
    fn negate(&mut self, w: &mut WideComplex) {
        w.mantissa = -w.mantissa;
    }

    #[inline(always)]
    fn conjugate(&mut self, w: &mut WideComplex) {
        w.mantissa = w.mantissa.conj();
    }

    #[inline(always)]
    fn abs_re(&mut self, w: &mut WideComplex) {
        self.fold(Part::Re);
        w.mantissa = Complex::new(w.mantissa.re.abs(), w.mantissa.im);
    }

    #[inline(always)]
    fn abs_im(&mut self, w: &mut WideComplex) {
        self.fold(Part::Im);
        w.mantissa = Complex::new(w.mantissa.re, w.mantissa.im.abs());
    }

    #[inline(always)]
    fn flush(&mut self, w: &mut WideComplex, z: &WideComplex, part: Part) {
        self.fold(part);
        let mantissa = if z.is_zero() { Complex::ZERO } else { w.mantissa / z.mantissa };
        self.terms[self.position].factors[0] = WideComplex { mantissa, exponent: w.exponent - z.exponent };
    }

    /// The next Z comes from the reference.
    #[inline(always)]
    fn add_c(&mut self, _: &mut WideComplex) {}
}
