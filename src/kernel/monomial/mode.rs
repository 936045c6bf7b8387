//! What each orbit carries beside z, and whether the formula is z² + c, as a type. A kernel is compiled once for each,
//! with no test of it in any loop.

use crate::formula::Formula;
use crate::formula::program::{Interpreted, Mandelbrot, Program, WithProgram};
use crate::kernel::Detail;

pub(crate) trait Mode: Copy {
    const IS_QUADRATIC: bool;
    /// How many derivatives of z are carried: by a step of one spacing along the real axis, and along the imaginary
    /// one. For z² + c the second is i times the first, and is left out.
    const DERIVATIVES: usize;
    /// Whether the terms of the stripe average are summed.
    const HAS_STRIPES: bool;
    /// What runs any formula of this mode.
    type Program: Program;

    /// Does `work` with a program of the formula's own where that pays. With derivatives the arithmetic hides the cost of
    /// looking it up.
    #[inline(always)]
    fn with_fastest_program<W: WithProgram>(formula: &Formula, work: W) -> W::Output {
        if const { Self::IS_QUADRATIC || Self::DERIVATIVES > 0 } {
            work.run::<Self::Program>()
        } else {
            formula.with_program(work)
        }
    }
}

/// The most that [`Mode::DERIVATIVES`] can be.
pub(crate) const MOST_DERIVATIVES: usize = 2;

/// The [`Detail`]s as numbers, which a type can be generic over.
pub(crate) const COUNTS: u8 = Detail::Counts as u8;
pub(crate) const DISTANCE: u8 = Detail::Distance as u8;
pub(crate) const STRIPES: u8 = Detail::Stripes as u8;

/// z² + c.
#[derive(Clone, Copy)]
pub(crate) struct Quadratic<const DETAIL: u8>;

impl<const DETAIL: u8> Mode for Quadratic<DETAIL> {
    const IS_QUADRATIC: bool = true;
    const DERIVATIVES: usize = if DETAIL >= DISTANCE { 1 } else { 0 };
    const HAS_STRIPES: bool = DETAIL >= STRIPES;
    type Program = Mandelbrot;
}

/// Any other formula.
#[derive(Clone, Copy)]
pub(crate) struct General<const DETAIL: u8>;

impl<const DETAIL: u8> Mode for General<DETAIL> {
    const IS_QUADRATIC: bool = false;
    const DERIVATIVES: usize = if DETAIL >= DISTANCE { MOST_DERIVATIVES } else { 0 };
    const HAS_STRIPES: bool = DETAIL >= STRIPES;
    type Program = Interpreted;
}
