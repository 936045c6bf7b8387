//! The formula with no shortcut, one orbit at a time.

use dashu_int::IBig;

use super::implementation;
use crate::formula::{Bailout, Monomial};
use crate::kernel::bignum::BigOrbit;
use crate::number::{BigComplex, BigReal, Point, Wide, WideComplex};
use crate::system::error::Result;

/// The orbit z(0), z(1), … of `point`, in big numbers with `bits` bits after the point. It ends after the first z
/// that is beyond the bailout circle.
pub(crate) struct MonomialOrbit<'a> {
    pub formula: &'a Monomial,
    pub point: &'a Point,
    pub julia: Option<&'a Point>,
    pub bailout: Bailout,
    pub bits: usize,
}

impl<'a> MonomialOrbit<'a> {
    /// With the bits for up to `limit` steps. Rounding errors grow by at most log₂ of twice the degree a step, and most
    /// orbits grow them far more slowly.
    pub fn new(
        formula: &'a Monomial,
        point: &'a Point,
        julia: Option<&'a Point>,
        bailout: Bailout,
        limit: u64,
    ) -> Result<Self> {
        let constant = julia.unwrap_or(point);
        let places = [&point.re, &point.im, &constant.re, &constant.im].map(|part| part.places() as usize);
        let bits_a_step = formula.highest_degree().next_power_of_two().ilog2() as usize + 1;
        let bits = 4 * places.into_iter().max().unwrap_or(0) + 128 + bits_a_step * limit.min(2048) as usize;
        implementation::of(formula).ensure_memory(bits)?;
        Ok(Self { formula, point, julia, bailout, bits })
    }

    /// The parts of each z, and whether it is beyond the circle.
    pub fn values(&self) -> impl Iterator<Item = ([Wide; 2], bool)> {
        self.offsets_from(&Point::default())
    }

    /// Each z as an offset from `center`, which at depth is far smaller than what rounding z would lose.
    pub fn offsets(&self, center: &Point) -> impl Iterator<Item = WideComplex> {
        self.offsets_from(center).map(|([re, im], _)| WideComplex::from_parts(re, im))
    }

    /// Each z with all its bits.
    pub fn big_values(&self) -> impl Iterator<Item = BigComplex> + use<> {
        let bits = self.bits;
        let big = move |part: IBig| BigReal::from_fixed(part, bits as i64, 2 * bits);
        self.readings(move |orbit| orbit.exact(bits).map(big)).map(|([re, im], _)| BigComplex { re, im })
    }

    /// The parts of each z − `center`, each rounded by itself, and whether that z is beyond the circle.
    fn offsets_from(&self, center: &Point) -> impl Iterator<Item = ([Wide; 2], bool)> + use<> {
        let bits = self.bits;
        let is_origin = *center == Point::default();
        let center = [center.re.to_fixed(bits), center.im.to_fixed(bits)];
        let less_center = move |z: [_; 2]| [0, 1].map(|part| Wide::from_fixed(&(&z[part] - &center[part]), bits));
        self.readings(move |orbit| if is_origin { orbit.parts() } else { less_center(orbit.exact(bits)) })
    }

    /// What is `read` of each z, and whether that z is beyond the circle.
    fn readings<T, Read: Fn(&dyn BigOrbit) -> T>(&self, read: Read) -> impl Iterator<Item = (T, bool)> + use<T, Read> {
        let Self { formula, point, julia, ref bailout, bits } = *self;
        let mut orbit = implementation::of(formula).big_orbit(formula, point, julia, bailout, bits);
        let bailout = bailout.clone();
        let mut read_and_step = move || (read(&*orbit), orbit.step_with_margin(&bailout, bits));
        let mut has_escaped = false;
        std::iter::from_fn(move || {
            let (reading, margin) = (!has_escaped).then(&mut read_and_step)?;
            has_escaped = margin.mantissa < 0.0;
            Some((reading, has_escaped))
        })
    }
}
