//! The machine's memory: one number for each lane of a block, many times over.
//!
//! A rational step is about 29 instructions, 20 of them for the derivative and the error, and they are bound by loads and stores here.
//! Other sizes of block do not help with that, and nor does padding between the registers.

use fearless_simd::prelude::*;

use super::gate::NumberKind;
use super::number::Number;
use crate::kernel::lanes::{Reals, WIDEST, width};
use crate::system::simd::lane_operation;

/// The samples of a block. With more, a step's registers would be far beyond the first cache. With fewer, choosing each
/// instruction would take as long as running it.
pub(crate) const LANES: usize = 256;

/// With one cache line more than it needs, so that a load is seldom taken for an earlier store to an address 4 KiB away.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct RegisterPart(pub [f64; LANES + WIDEST]);

/// The registers, borrowed for some vectors of a block.
pub(super) struct Registers<'a> {
    pub cells: &'a mut [RegisterPart],
    /// Where each register is now. Those of a column and of its new value change places at each step.
    pub homes: &'a [u32],
    pub vectors: std::ops::Range<usize>,
}

impl Registers<'_> {
    #[inline(always)]
    pub fn vectors<S: Simd>(&self) -> std::ops::Range<usize> {
        self.vectors.start..self.vectors.end.min(LANES / width::<S>())
    }

    /// Its first cells. Checking that here takes the check out of the loops.
    #[inline(always)]
    pub fn home<S: Simd, N: Number<S>>(&self, register: u32) -> usize {
        let home = self.homes[register as usize] as usize * N::KIND.parts();
        assert!(home + N::KIND.parts() <= self.cells.len());
        home
    }

    #[inline(always)]
    pub fn load<S: Simd, N: Number<S>>(&self, simd: S, home: usize, vector: usize) -> N {
        let mantissa = self.load_part(simd, home, vector);
        N::from_parts(
            mantissa,
            if const { matches!(N::KIND, NumberKind::Double) } {
                mantissa
            } else {
                self.load_part(simd, home + 1, vector)
            },
        )
    }

    #[inline(always)]
    pub fn load_part<S: Simd>(&self, simd: S, cells: usize, vector: usize) -> Reals<S> {
        lane_operation!(
            simd,
            Reals::<S>::from_slice(simd, &self.cells[cells].0[vector * width::<S>()..][..width::<S>()])
        )
    }

    #[inline(always)]
    pub fn store<S: Simd, N: Number<S>>(&mut self, home: usize, vector: usize, value: N) {
        lane_operation!(value.mantissa().token(), {
            value.mantissa().store_slice(&mut self.cells[home].0[vector * width::<S>()..][..width::<S>()]);
            if const { !matches!(N::KIND, NumberKind::Double) } {
                value.exponent().store_slice(&mut self.cells[home + 1].0[vector * width::<S>()..][..width::<S>()]);
            }
        })
    }
}
