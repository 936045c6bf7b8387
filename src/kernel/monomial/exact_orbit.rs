//! The formula with no shortcut, one orbit at a time.

use crate::formula::{Bailout, Formula};
use crate::kernel::bignum::fixed::FixedOrbit;
use crate::kernel::bignum::square::BigOrbit;
use crate::number::{Point, Wide, WideComplex};
use crate::system::error::Result;
use crate::system::memory;

/// The orbit z(0), z(1), … of `point`, in big numbers with `bits` bits after the point. It ends after the first z
/// that is beyond the bailout circle.
pub(crate) struct ExactOrbit<'a> {
    pub formula: &'a Formula,
    pub point: &'a Point,
    pub julia: Option<&'a Point>,
    pub bailout: Bailout,
    pub bits: usize,
}

impl<'a> ExactOrbit<'a> {
    /// With the bits for up to `limit` steps. Rounding errors grow by at most log₂ of twice the degree a step, and most
    /// orbits grow them far more slowly.
    pub fn new(
        formula: &'a Formula,
        point: &'a Point,
        julia: Option<&'a Point>,
        bailout: Bailout,
        limit: u64,
    ) -> Result<Self> {
        let constant = julia.unwrap_or(point);
        let places = [&point.re, &point.im, &constant.re, &constant.im].map(|part| part.places() as usize);
        let bits_a_step = formula.highest_degree().next_power_of_two().ilog2() as usize + 1;
        let bits = 4 * places.into_iter().max().unwrap_or(0) + 128 + bits_a_step * limit.min(2048) as usize;
        ensure_memory(formula, bits)?;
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

    /// The parts of each z − `center`, each rounded by itself, and whether that z is beyond the circle.
    fn offsets_from(&self, center: &Point) -> impl Iterator<Item = ([Wide; 2], bool)> + use<> {
        let Self { formula, point, julia, ref bailout, bits } = *self;
        let is_origin = *center == Point::default();
        let center = [center.re.to_fixed(bits), center.im.to_fixed(bits)];
        let less_center = move |z: [_; 2]| [0, 1].map(|part| Wide::from_fixed(&(&z[part] - &center[part]), bits));
        let mut read_and_step: Box<dyn FnMut() -> ([Wide; 2], Wide)> = if formula.is_quadratic() {
            let mut orbit = BigOrbit::of(point, julia, bailout, bits);
            Box::new(move || {
                let offset = if is_origin { orbit.parts() } else { less_center(orbit.exact(bits)) };
                (offset, orbit.step_with_margin(bits))
            })
        } else {
            let mut orbit = FixedOrbit::of(formula, 0, point, julia, bits);
            let bailout = bailout.clone();
            Box::new(move || {
                let read = (less_center(orbit.exact(bits)), orbit.margin(&bailout));
                orbit.step(bits);
                read
            })
        };
        let mut has_escaped = false;
        std::iter::from_fn(move || {
            let (offset, margin) = (!has_escaped).then(&mut read_and_step)?;
            has_escaped = margin.mantissa < 0.0;
            Some((offset, has_escaped))
        })
    }
}

/// Fails unless an orbit of `formula` with so many `bits` fits in memory, with all that a step holds on the way.
pub(super) fn ensure_memory(formula: &Formula, bits: usize) -> Result<()> {
    // Measured at a million digits, and rounded up.
    let bytes_a_bit = if formula.is_quadratic() { 12 } else { 6 };
    memory::ensure(bytes_a_bit * bits as u64, &format!("an orbit in numbers of {bits} bits"), "lower --zoom")
}
