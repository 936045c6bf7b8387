//! The work that requests start: each on a thread of its own, watched while it runs, and cancelled when nobody waits for it.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, Weak};

use tokio::sync::oneshot;

use crate::system::control::Control;
use crate::system::error::{Error, Result};
use crate::system::parallel::locked;

const MOST_JOBS: usize = 8;

/// It is under way for as long as it is held.
pub(super) struct RunningJob {
    /// By which the page asks for its progress.
    name: String,
    /// Its stage, and the share of that which is done.
    progress: Mutex<(&'static str, f64)>,
}

#[derive(Default)]
pub(super) struct Jobs(Mutex<Vec<Weak<RunningJob>>>);

impl Jobs {
    /// `None` if there are too many.
    pub fn admit(&self, name: &str) -> Option<Arc<RunningJob>> {
        let mut jobs = locked(&self.0);
        jobs.retain(|job| job.strong_count() > 0);
        let job = (jobs.len() < MOST_JOBS)
            .then(|| Arc::new(RunningJob { name: name.into(), progress: Mutex::new(("", 0.0)) }))?;
        jobs.push(Arc::downgrade(&job));
        Some(job)
    }

    pub fn progress(&self, name: &str) -> Option<(&'static str, f64)> {
        let job = locked(&self.0).iter().filter_map(Weak::upgrade).find(|job| job.name == name)?;
        Some(*locked(&job.progress))
    }
}

struct CancelOnDrop(Arc<AtomicBool>);

impl Drop for CancelOnDrop {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

impl RunningJob {
    /// Does `work`, and cancels it if this future is dropped, as it is when the page hangs up.
    pub async fn run<T: Send + 'static>(
        self: Arc<Self>,
        control: &Control,
        work: impl FnOnce(&Control) -> Result<T> + Send + 'static,
    ) -> Result<T> {
        let cancel = CancelOnDrop(Arc::default());
        let control = control.with_flag(cancel.0.clone());
        let control = control.reporting(move |stage, done| *locked(&self.progress) = (stage, done));
        let (sender, receiver) = oneshot::channel();
        std::thread::Builder::new().spawn(move || {
            let outcome = work(&control);
            // The page may ask for more as soon as it has the answer, so the place is given up first.
            drop(control);
            _ = sender.send(outcome);
        })?;
        receiver.await.map_err(|_| Error::failure("the work broke off; this is a fault in mandel"))?
    }
}

/// Does long `work` on threads of its own. In the common pool, a picture that the user is waiting for would queue behind it.
pub(super) fn in_the_background<T: Send>(work: impl FnOnce() -> T + Send) -> T {
    match rayon::ThreadPoolBuilder::new().num_threads(rayon::current_num_threads()).build() {
        Ok(pool) => pool.install(work),
        Err(_) => work(),
    }
}
