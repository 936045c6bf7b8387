//! Work on a scene that the caller can watch, cancel and place. Each kind of result has a file.

mod arrays;
mod files;
mod finding;
mod minibrot;
mod pictures;
mod points;
mod relay;
mod wandering;
mod watching;

use std::fmt;

use rayon::ThreadPool;

pub use self::files::FileOptions;
pub use self::finding::{Found, Search};
pub use self::minibrot::Minibrot;
pub use self::pictures::Band;
pub use self::wandering::Wander;
pub use self::watching::{Cancel, Progress};
use crate::scene::Scene;
use crate::system::control::Control;

/// Work on a scene, from [`Scene::job`]. Say how it is to run, and then ask for a result.
///
/// ```
/// let scene = mandel::Scene::builder().size(64, 36).build()?;
/// let cancel = mandel::Cancel::default();
/// let job = scene.job().cancel_by(&cancel).on_progress(|progress| assert!(progress.done <= 1.0));
/// assert_eq!(job.smooth_counts()?.len(), job.distances()?.len());
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone)]
#[must_use]
pub struct Job<'a> {
    scene: &'a Scene,
    pool: Option<&'a ThreadPool>,
    control: Control,
}

impl fmt::Debug for Job<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Job").field("scene", self.scene).finish_non_exhaustive()
    }
}

impl<'a> Job<'a> {
    pub(super) fn new(scene: &'a Scene) -> Self {
        Self { scene, pool: None, control: Control::default() }
    }

    /// Runs on these threads, rather than on rayon's current pool.
    ///
    /// ```
    /// let pool = rayon::ThreadPoolBuilder::new().num_threads(1).build()?;
    /// let scene = mandel::Scene::builder().size(64, 36).build()?;
    /// scene.job().pool(&pool).bands(|_| assert!(pool.current_thread_index().is_some()))?;
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn pool(self, pool: &'a ThreadPool) -> Self {
        Self { pool: Some(pool), ..self }
    }

    /// Lets `cancel` stop it.
    ///
    /// ```
    /// let cancel = mandel::Cancel::default();
    /// let scene = mandel::Scene::builder().build()?;
    /// assert!(scene.job().cancel_by(&cancel).bands(|_first| cancel.cancel()).is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn cancel_by(self, cancel: &Cancel) -> Self {
        Self { control: self.control.with_flag(cancel.0.clone()), ..self }
    }

    /// Has `report` called often, on any thread. It should return at once.
    ///
    /// ```
    /// let (sender, receiver) = std::sync::mpsc::channel();
    /// let scene = mandel::Scene::builder().size(64, 36).build()?;
    /// scene.job().on_progress(move |progress| _ = sender.send(progress.done)).counts()?;
    /// assert_eq!(receiver.try_iter().last(), Some(1.0));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn on_progress(self, report: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { control: self.control.reporting(move |stage, done| report(Progress { stage, done })), ..self }
    }

    fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match self.pool {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
