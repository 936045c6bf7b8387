//! One orbit of any formula, in fixed-point big integers. z² + c has the faster numbers of [`super::square`].

use std::io;

use dashu_int::ops::Abs;
use dashu_int::{IBig, Sign, UBig};

use super::BigOrbit;
use crate::formula::monomial::code::{Arithmetic, Constant, Part};
use crate::formula::{Bailout, Monomial, Step};
use crate::number::{Point, Wide, WideComplex};
use crate::system::store::{Reader, Writer};

/// Precision changes by whole words, so that it seldom does.
const WORD_BITS: usize = 64;

/// The real and the imaginary part, in units of the last bit.
pub(crate) type Fixed = [IBig; 2];

/// c and the constant factors, by phase, at one precision.
#[derive(Clone)]
struct Constants {
    bits: usize,
    c: Fixed,
    factors: Vec<Vec<Fixed>>,
}

#[derive(Clone)]
pub(crate) struct FixedOrbit {
    formula: Monomial,
    phase: usize,
    z: Fixed,
    /// At the precision of z, and at the most that it can have.
    constants: Constants,
    finest: Constants,
    /// Bits beyond those that are asked for, since constant factors scale the errors up.
    spare_bits: usize,
    /// The parts that the last step took the absolute values of, before it did.
    folded: Vec<Wide>,
}

fn rescaled(value: &Fixed, from_bits: usize, bits: usize) -> Fixed {
    value.each_ref().map(|part| if bits >= from_bits { part << (bits - from_bits) } else { part >> (from_bits - bits) })
}

impl Constants {
    fn rescaled(&self, bits: usize) -> Self {
        let of_step = |factors: &Vec<Fixed>| factors.iter().map(|factor| rescaled(factor, self.bits, bits)).collect();
        Self { bits, c: rescaled(&self.c, self.bits, bits), factors: self.factors.iter().map(of_step).collect() }
    }
}

impl FixedOrbit {
    /// The orbit of `point` from this `phase`, with up to `bits` bits after the point.
    pub fn of(formula: &Monomial, phase: usize, point: &Point, julia: Option<&Point>, bits: usize) -> Self {
        let spare_bits = formula.steps().iter().map(Step::error_growth_bits).max().unwrap_or(0);
        let bits = (bits + spare_bits).next_multiple_of(WORD_BITS);
        let fixed = |point: &Point| [point.re.to_fixed(bits), point.im.to_fixed(bits)];
        let of_step = |step: &Step| step.code.constants.iter().map(|factor| fixed(&factor.exact)).collect();
        let factors = formula.steps().iter().map(of_step).collect();
        let finest = Constants { bits, c: fixed(julia.unwrap_or(point)), factors };
        let z = if julia.is_some() { fixed(point) } else { Fixed::default() };
        Self { formula: formula.clone(), phase, z, constants: finest.clone(), finest, spare_bits, folded: vec![] }
    }

    /// The step that is due.
    pub fn next_step(&self) -> &Step {
        &self.formula.steps()[self.phase]
    }

    /// The current z, rounded.
    pub fn value(&self) -> WideComplex {
        let [re, im] = self.parts();
        WideComplex::from_parts(re, im)
    }

    /// The current z, times 2^`bits`.
    pub fn exact(&self, bits: usize) -> Fixed {
        rescaled(&self.z, self.constants.bits, bits)
    }

    /// R² − |z|².
    pub fn margin(&self, bailout: &Bailout) -> Wide {
        let [re, im] = &self.z;
        let bits = 2 * self.constants.bits;
        Wide::from_fixed(&(bailout.squared.to_fixed(bits) - re.sqr() - im.sqr()), bits)
    }

    /// z → f(z) + c, good to `bits` bits after the point or to as many as there are. Returns the step, and the parts
    /// that it folded.
    pub fn step(&mut self, bits: usize) -> (&Step, &[Wide]) {
        let bits = (bits + self.spare_bits).next_multiple_of(WORD_BITS).min(self.finest.bits);
        // Precision wavers as it falls, and is cut only once it is well clear.
        if !(bits..=bits + WORD_BITS).contains(&self.constants.bits) {
            self.z = self.exact(bits);
            self.constants = self.finest.rescaled(bits);
        }
        let step = &self.formula.steps()[self.phase];
        let Constants { bits, c, factors } = &self.constants;
        self.folded.clear();
        let mut arithmetic =
            FixedArithmetic { bits: *bits, c, factors: &factors[self.phase], folded: &mut self.folded };
        step.code.apply(&mut arithmetic, &mut self.z);
        self.phase = self.formula.phase_after(self.phase);
        (step, &self.folded)
    }

    pub fn save(&self, writer: &mut Writer) -> io::Result<()> {
        writer.words(&[self.phase, self.constants.bits], |&number| [number as u64])?;
        save(&self.z, writer)
    }

    /// Takes on the z that an orbit of the same point and precision saved.
    pub fn load(&mut self, reader: &mut Reader) -> io::Result<()> {
        match reader.words(|[number]| number as usize)?[..] {
            [phase, bits] if phase < self.formula.phases() && bits <= self.finest.bits => {
                self.phase = phase;
                self.constants = self.finest.rescaled(bits);
                self.z = load(reader)?;
                Ok(())
            }
            _ => Err(io::ErrorKind::InvalidData.into()),
        }
    }
}

impl BigOrbit for FixedOrbit {
    fn start(formula: &Monomial, point: &Point, julia: Option<&Point>, _: &Bailout, bits: usize) -> Self {
        Self::of(formula, 0, point, julia, bits)
    }

    fn bytes_a_bit() -> u64 {
        6
    }

    fn parts(&self) -> [Wide; 2] {
        self.z.each_ref().map(|part| Wide::from_fixed(part, self.constants.bits))
    }

    fn exact(&self, bits: usize) -> Fixed {
        self.exact(bits)
    }

    fn step_with_margin(&mut self, bailout: &Bailout, bits: usize) -> Wide {
        let margin = self.margin(bailout);
        self.step(bits);
        margin
    }
}

pub(crate) fn save(value: &Fixed, writer: &mut Writer) -> io::Result<()> {
    value.iter().try_for_each(|part| {
        let (sign, magnitude) = part.clone().into_parts();
        writer.words(&[sign], |&sign| [u64::from(sign == Sign::Negative)])?;
        writer.list(&magnitude.to_le_bytes(), |&byte| [byte])
    })
}

pub(crate) fn load(reader: &mut Reader) -> io::Result<Fixed> {
    let mut part = || -> io::Result<IBig> {
        let sign = if reader.words(|[sign]| sign)? == [1] { Sign::Negative } else { Sign::Positive };
        Ok(IBig::from_parts(sign, UBig::from_le_bytes(&reader.list(|[byte]| byte)?)))
    };
    Ok([part()?, part()?])
}

/// Every product is cut to `bits` bits after the point.
struct FixedArithmetic<'a> {
    bits: usize,
    c: &'a Fixed,
    factors: &'a [Fixed],
    folded: &'a mut Vec<Wide>,
}

impl FixedArithmetic<'_> {
    fn fold(&mut self, part: &mut IBig) {
        self.folded.push(Wide::from_fixed(part, self.bits));
        *part = std::mem::take(part).abs();
    }
}

impl Arithmetic for FixedArithmetic<'_> {
    type Number = Fixed;

    fn square(&mut self, z: &mut Fixed) {
        let [x, y] = &*z;
        *z = [((x + y) * (x - y)) >> self.bits, (x * y) >> (self.bits - 1)];
    }

    fn multiply(&mut self, z: &mut Fixed, [u, v]: &Fixed) {
        let [x, y] = &*z;
        *z = [(x * u - y * v) >> self.bits, (x * v + y * u) >> self.bits];
    }

    fn scale(&mut self, z: &mut Fixed, factor: &Constant) {
        self.multiply(z, &self.factors[factor.index]);
    }

    fn negate(&mut self, z: &mut Fixed) {
        *z = std::mem::take(z).map(|part| -part);
    }

    fn conjugate(&mut self, [_, y]: &mut Fixed) {
        *y = -std::mem::take(y);
    }

    fn abs_re(&mut self, [x, _]: &mut Fixed) {
        self.fold(x);
    }

    fn abs_im(&mut self, [_, y]: &mut Fixed) {
        self.fold(y);
    }

    fn flush(&mut self, w: &mut Fixed, _: &Fixed, part: Part) {
        self.folded.push(Wide::from_fixed(&w[part as usize], self.bits));
    }

    fn add_c(&mut self, [x, y]: &mut Fixed) {
        *x += &self.c[0];
        *y += &self.c[1];
    }
}
