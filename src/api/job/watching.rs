//! Stopping a job, and seeing how far it is.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops the jobs that it, or a clone of it, was given to.
///
/// ```
/// let cancel = mandel::Cancel::default();
/// cancel.clone().cancel();
/// let stopped = mandel::Scene::builder().build()?.job().cancel_by(&cancel).image();
/// assert_eq!(stopped.unwrap_err().kind(), mandel::ErrorKind::Interrupted);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(super) Arc<AtomicBool>);

impl Cancel {
    /// They soon end with [`ErrorKind::Interrupted`](crate::ErrorKind::Interrupted), and so does any later one.
    ///
    /// ```
    /// let cancel = mandel::Cancel::default();
    /// let watchdog = cancel.clone();
    /// std::thread::spawn(move || watchdog.cancel());
    /// let endless = mandel::Scene::builder().julia("0.25", "0").iterations(10u64.pow(15)).build()?;
    /// assert!(endless.job().cancel_by(&cancel).counts().is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

/// How far a job is.
///
/// ```
/// let scene = mandel::Scene::builder().size(32, 18).build()?;
/// scene.job().on_progress(|progress| eprintln!("{}: {:.0}%", progress.stage, 100.0 * progress.done)).image()?;
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// Such as `reference orbit` or `rendering`. It is for people to read, and the stages may change.
    pub stage: &'static str,
    /// The share of that stage which is done, from 0 to 1.
    pub done: f64,
}
