//! From a batch to the code that is compiled for its method, its [`Mode`] and the processor.

use std::cell::Cell;

use fearless_simd::Simd;

use super::batch::Batch;
use super::direct::{Direct, InsideProofs};
use super::escape::exits::Exits;
use super::mode::{Counting, Deriving, Gathering, Mode};
use super::perturbation;
use super::perturbation::{Perturbable, Perturbation};
use crate::kernel::channels::Channels;
use crate::kernel::lanes::table::Table;
use crate::kernel::monomial::Problem;
use crate::system::error::Result;
use crate::system::simd::Task;

pub(super) enum Method<F: Perturbable> {
    Direct(Box<Direct>),
    Perturbation(Box<Perturbation<F>>),
}

/// A thread's working memory. Reusing it saves the page faults of a fresh one.
#[derive(Default)]
struct Scratch {
    live: Table,
    exits: Exits,
    perturbation: Option<perturbation::WaveScratch>,
}

pub(super) struct BatchTask<'a, F: Perturbable> {
    pub method: &'a Method<F>,
    pub problem: &'a Problem,
    pub channels: Channels,
    pub batch: Batch<'a>,
}

impl<F: InsideProofs + Perturbable> BatchTask<'_, F> {
    fn in_mode<S: Simd, M: Mode<Family = F>, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Result<()> {
        thread_local!(static SCRATCH: Cell<Option<Box<Scratch>>> = const { Cell::new(None) });
        let mut scratch = SCRATCH.take().unwrap_or_default();
        let Scratch { live, exits, perturbation: own } = &mut *scratch;
        exits.clear();
        let outcome = match self.method {
            Method::Direct(direct) => direct.evaluate::<S, M, FAST, CAREFUL>(simd, self.batch, live, exits),
            Method::Perturbation(perturbation) => {
                let memory = (live, exits, own.get_or_insert_default());
                perturbation.evaluate::<S, M, CAREFUL>(simd, self.problem, self.channels, self.batch, memory)
            }
        };
        SCRATCH.set(Some(scratch));
        outcome
    }
}

impl<F: InsideProofs + Perturbable> Task for BatchTask<'_, F> {
    type Output = Result<()>;

    /// To carry more takes more registers a vector, and gives each step more work to hide its latency behind.
    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> Result<()> {
        if self.channels.need_every_step() {
            self.in_mode::<S, Gathering<F>, 2, 2>(simd)
        } else if self.channels.are_counts_outside() && !self.batch.is_for_cycles {
            self.in_mode::<S, Counting<F>, FAST, CAREFUL>(simd)
        } else if const { F::DERIVATIVES == 1 } {
            self.in_mode::<S, Deriving<F>, CAREFUL, 2>(simd)
        } else {
            self.in_mode::<S, Deriving<F>, 2, 2>(simd)
        }
    }
}
