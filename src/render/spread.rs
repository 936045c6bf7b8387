//! Numbered jobs, done side by side and delivered in order, with few results waiting at a time.

use std::collections::BTreeMap;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;

use crate::system::error::Result;
use crate::system::parallel;

/// The result of a job, as bytes so that it can cross a network.
pub(crate) type Payload = Vec<Vec<u8>>;
pub(crate) type Work<'a> = &'a (dyn Fn(usize) -> Result<Payload> + Sync);
/// Takes a job's number and its result.
pub(crate) type Deliver<'a> = &'a mut dyn FnMut(usize, Payload) -> Result<()>;

/// Somewhere to run jobs: this process's threads, or a cluster.
pub(crate) trait Spread {
    /// Does jobs 0 to `count` − 1, and calls `sink` with each result in turn. At most `ahead` jobs for each thread
    /// are begun but not delivered.
    fn run(&self, count: usize, ahead: usize, work: Work, sink: Deliver) -> Result<()>;

    /// False in a process that only works for another: its `sink` is never called, and it touches no output.
    fn leads(&self) -> bool {
        true
    }
}

pub(crate) struct Threads;

impl Spread for Threads {
    fn run(&self, count: usize, ahead: usize, work: Work, sink: Deliver) -> Result<()> {
        self.run_at_most(ahead * rayon::current_num_threads(), count, work, sink)
    }
}

impl Threads {
    /// As [`Spread::run`], with at most `window` jobs begun but not delivered.
    pub fn run_at_most(&self, window: usize, count: usize, work: Work, sink: Deliver) -> Result<()> {
        if count > 1 && rayon::current_thread_index().is_none() {
            return pipeline(count, window, work, sink);
        }
        // A thread of the pool must not wait for the pool, so it takes part and delivers between rounds.
        let window = if rayon::current_num_threads() == 1 { 1 } else { window };
        for start in (0..count).step_by(window) {
            let round = start..count.min(start + window);
            let payloads = parallel::try_map(round.clone(), work)?;
            round.zip(payloads).try_for_each(|(index, payload)| sink(index, payload))?;
        }
        Ok(())
    }
}

/// The pool works while the calling thread delivers.
fn pipeline(count: usize, window: usize, work: Work, sink: Deliver) -> Result<()> {
    let (sender, receiver) = mpsc::channel();
    let abandoned = &AtomicBool::new(false);
    rayon::in_place_scope_fifo(|scope| {
        let mut begun = 0;
        let mut waiting = BTreeMap::new();
        let outcome = (0..count).try_for_each(|next| {
            let end = count.min(next + window);
            for index in std::mem::replace(&mut begun, end)..end {
                let sender = sender.clone();
                scope.spawn_fifo(move |_| {
                    if !abandoned.load(Ordering::Relaxed) {
                        _ = sender.send((index, panic::catch_unwind(AssertUnwindSafe(|| work(index)))));
                    }
                });
            }
            loop {
                if let Some(payload) = waiting.remove(&next) {
                    return sink(next, payload);
                }
                let (index, result) = receiver.recv().expect("a sender is held here");
                waiting.insert(index, result.unwrap_or_else(|payload| panic::resume_unwind(payload))?);
            }
        });
        abandoned.store(true, Ordering::Relaxed);
        outcome
    })
}
