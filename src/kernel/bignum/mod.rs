//! One orbit in big numbers: of z² + c in [`square`], and of any formula in [`fixed`].

pub(super) mod fixed;
pub(super) mod square;

use dashu_int::IBig;

use crate::formula::{Bailout, Monomial};
use crate::number::{Point, Wide};
use crate::system::error::Result;
use crate::system::memory;

/// What the two have in common.
pub(crate) trait BigOrbit {
    /// The orbit of `point`, with up to `bits` bits after the point.
    fn start(formula: &Monomial, point: &Point, julia: Option<&Point>, bailout: &Bailout, bits: usize) -> Self
    where
        Self: Sized;

    /// Its memory, with all that a step holds on the way. It is measured at a million digits, and rounded up.
    fn bytes_a_bit() -> u64
    where
        Self: Sized;

    /// The parts of z, each rounded by itself, however much smaller it is than the other.
    fn parts(&self) -> [Wide; 2];

    /// z, times 2^`bits`.
    fn exact(&self, bits: usize) -> [IBig; 2];

    /// Takes a step that is good to `bits` bits, and returns R² − |z|² of the z before it.
    fn step_with_margin(&mut self, bailout: &Bailout, bits: usize) -> Wide;
}

/// Fails unless an orbit with so many `bits` fits in memory.
pub(crate) fn ensure_memory<O: BigOrbit>(bits: usize) -> Result<()> {
    memory::ensure(O::bytes_a_bit() * bits as u64, &format!("an orbit in numbers of {bits} bits"), "lower --zoom")
}
