//! The caller's hold on long work: cancellation and a store going in, progress coming out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::error::{Error, Result};
use super::store::{Slot, Store};

/// Told the name of the current stage and the share of it that is done, from 0 to 1.
type Report = Arc<dyn Fn(&'static str, f64) + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Control {
    cancel: Arc<AtomicBool>,
    report: Option<Report>,
    store: Option<Arc<dyn Store>>,
}

impl Control {
    /// Work that stops soon after `cancel` is set.
    #[cfg(any(test, feature = "cli"))]
    pub fn new(cancel: Arc<AtomicBool>) -> Self {
        Self { cancel, ..Self::default() }
    }

    /// Work that keeps what is costly in `store`.
    #[cfg(any(test, feature = "cli"))]
    pub fn with_store(self, store: Option<impl Store + 'static>) -> Self {
        Self { store: store.map(|store| Arc::new(store) as _), ..self }
    }

    #[cfg(feature = "cli")]
    pub fn has_a_store(&self) -> bool {
        self.store.is_some()
    }

    /// The place in the store of the result that `key` describes, if there is a store.
    pub fn slot(&self, key: impl FnOnce() -> String) -> Option<Arc<dyn Slot>> {
        self.store.clone().map(|store| store.slot(key()))
    }

    /// The same work under another flag.
    pub fn with_flag(&self, cancel: Arc<AtomicBool>) -> Self {
        Self { cancel, ..self.clone() }
    }

    pub fn reporting(&self, report: impl Fn(&'static str, f64) + Send + Sync + 'static) -> Self {
        Self { report: Some(Arc::new(report)), ..self.clone() }
    }

    /// For a part of a larger job: the same cancellation, and no progress of its own.
    pub fn silent(&self) -> Self {
        Self { report: None, ..self.clone() }
    }

    pub fn check(&self) -> Result<()> {
        if self.cancel.load(Ordering::Relaxed) { Err(Error::interrupted()) } else { Ok(()) }
    }

    /// Reports, and checks for cancellation.
    pub fn progress(&self, stage: &'static str, done: f64) -> Result<()> {
        if let Some(report) = &self.report {
            report(stage, done.clamp(0.0, 1.0));
        }
        self.check()
    }
}
