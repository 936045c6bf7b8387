//! From a batch to the code that is compiled for its method, its [`Mode`] and the processor.

use fearless_simd::Simd;

use super::mode::{COUNTS, DISTANCE, General, Mode, Quadratic, STRIPES};
use super::{Batch, Method};
use crate::kernel::{Detail, Kernel, Scratch};
use crate::system::error::Result;
use crate::system::simd::Task;

pub(super) struct Evaluation<'a> {
    pub kernel: &'a Kernel,
    pub batch: Batch<'a>,
    pub scratch: &'a mut Scratch,
}

impl Evaluation<'_> {
    fn in_mode<S: Simd, M: Mode, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Result<()> {
        match &self.kernel.method {
            Method::Direct(direct) => direct.evaluate::<S, M, FAST, CAREFUL>(simd, self.batch, self.scratch),
            Method::Perturbation(perturbation) => {
                perturbation.evaluate::<S, M, CAREFUL>(simd, self.batch, self.scratch)
            }
        }
    }
}

impl Task for Evaluation<'_> {
    type Output = Result<()>;

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Result<()> {
        // More detail takes more registers a vector, and gives each step more work to hide its latency behind.
        let problem = &self.kernel.problem;
        let detail = if self.batch.is_for_cycles { Detail::Distance } else { problem.detail };
        match (problem.formula.is_quadratic(), detail) {
            (true, Detail::Counts) => self.in_mode::<S, Quadratic<COUNTS>, FAST, CAREFUL>(simd),
            (true, Detail::Distance) => self.in_mode::<S, Quadratic<DISTANCE>, CAREFUL, 2>(simd),
            (true, Detail::Stripes) => self.in_mode::<S, Quadratic<STRIPES>, 2, 2>(simd),
            (false, Detail::Counts) => self.in_mode::<S, General<COUNTS>, FAST, CAREFUL>(simd),
            (false, Detail::Distance) => self.in_mode::<S, General<DISTANCE>, 2, 2>(simd),
            (false, Detail::Stripes) => self.in_mode::<S, General<STRIPES>, 2, 2>(simd),
        }
    }
}
