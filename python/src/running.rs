//! Doing long work on threads of our own, while the caller's thread listens for Ctrl-C and passes on the progress.
//!
//! Python runs its signal handlers only on its main thread, and only when asked. So that thread must not do the work itself.

use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use mandel::{Cancel, Job, Progress};
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::to_python;

/// How often the caller's thread takes the GIL, to look for a signal and to report.
const PAUSE: Duration = Duration::from_millis(50);
/// As the command's main thread has, which reads formulas and files.
const STACK_BYTES: usize = 8 << 20;
const MOST_THREADS: i64 = 4096;

/// A Python function of the stage's name and the share of it that is done.
pub type Report = Option<Py<PyAny>>;

struct Threads {
    /// Zero is one for each core.
    wanted: usize,
    /// With the process that started them.
    started: Option<(Arc<ThreadPool>, u32)>,
}

/// It is locked only under the GIL, as is a `fork`. So no child inherits it locked.
static THREADS: Mutex<Threads> = Mutex::new(Threads { wanted: 0, started: None });

/// Rayon's global pool would not do. A child of `multiprocessing` inherits that without its threads, and waits on it for ever.
fn pool(_: Python) -> PyResult<Arc<ThreadPool>> {
    let mut threads = THREADS.lock().unwrap_or_else(PoisonError::into_inner);
    threads.forget_those_of_a_parent();
    if let Some((pool, _)) = &threads.started {
        return Ok(pool.clone());
    }
    let builder = ThreadPoolBuilder::new().num_threads(threads.wanted).stack_size(STACK_BYTES);
    let pool = Arc::new(builder.build().map_err(|error| PyRuntimeError::new_err(error.to_string()))?);
    threads.started = Some((pool.clone(), std::process::id()));
    Ok(pool)
}

impl Threads {
    /// Dropping such a pool would try to wake threads that are not there.
    fn forget_those_of_a_parent(&mut self) {
        std::mem::forget(self.started.take_if(|(_, process)| *process != std::process::id()));
    }
}

#[pyfunction]
pub fn set_threads(count: Option<i64>) -> PyResult<()> {
    if let Some(count) = count.filter(|count| !(1..=MOST_THREADS).contains(count)) {
        return Err(PyValueError::new_err(format!("threads: {count} is not from 1 to {MOST_THREADS}")));
    }
    let mut threads = THREADS.lock().unwrap_or_else(PoisonError::into_inner);
    threads.forget_those_of_a_parent();
    *threads = Threads { wanted: count.unwrap_or(0) as usize, started: None };
    Ok(())
}

/// For work that has no progress, and that ends soon: making a scene.
pub fn briefly<T: Send>(py: Python, work: impl FnOnce() -> Result<T, mandel::Error> + Send) -> PyResult<T> {
    let pool = pool(py)?;
    py.detach(|| pool.install(work)).map_err(to_python)
}

/// Gives `work` a job of `scene`, and waits for it without the GIL. An exception from a signal or from `report` stops the job.
pub fn watched<T: Send>(
    py: Python,
    scene: &mandel::Scene,
    report: Report,
    work: impl FnOnce(Job) -> Result<T, mandel::Error> + Send,
) -> PyResult<T> {
    let pool = pool(py)?;
    let cancel = Cancel::default();
    let latest = Arc::new(Mutex::new(None::<Progress>));
    let noted = latest.clone();
    let note = move |progress| *noted.lock().unwrap_or_else(PoisonError::into_inner) = Some(progress);
    let job = scene.job().cancel_by(&cancel).on_progress(note);
    let attend = |py: Python| -> PyResult<()> {
        py.check_signals()?;
        let progress = latest.lock().unwrap_or_else(PoisonError::into_inner).take();
        if let (Some(report), Some(progress)) = (&report, progress) {
            report.call1(py, (progress.stage, progress.done))?;
        }
        Ok(())
    };
    let outcome = py.detach(|| {
        let (sender, receiver) = mpsc::channel();
        // The scope ends only when the job has, so nothing runs on after an exception.
        pool.in_place_scope(|scope| {
            scope.spawn(move |_| _ = sender.send(work(job)));
            loop {
                match receiver.recv_timeout(PAUSE) {
                    Ok(outcome) => return outcome.map_err(to_python),
                    Err(RecvTimeoutError::Timeout) => Python::attach(attend).inspect_err(|_| cancel.cancel())?,
                    // The scope passes the job's panic on.
                    Err(RecvTimeoutError::Disconnected) => return Err(PyRuntimeError::new_err("the job has failed")),
                }
            }
        })
    })?;
    attend(py)?;
    Ok(outcome)
}
