//! The caller's hold on long work: cancellation going in, progress coming out.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};

/// Told the name of the current stage and the share of it that is done, from 0 to 1.
type Report = Arc<dyn Fn(&'static str, f64) + Send + Sync>;

#[derive(Clone, Default)]
pub(crate) struct Control {
    cancel: Arc<AtomicBool>,
    report: Option<Report>,
}

impl Control {
    /// Work that stops soon after `cancel` is set.
    pub fn new(cancel: Arc<AtomicBool>) -> Self {
        Self { cancel, report: None }
    }

    pub fn reporting(&self, report: impl Fn(&'static str, f64) + Send + Sync + 'static) -> Self {
        Self { cancel: self.cancel.clone(), report: Some(Arc::new(report)) }
    }

    /// For a part of a larger job: the same cancellation, and no progress of its own.
    pub fn silent(&self) -> Self {
        Self::new(self.cancel.clone())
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
