//! What all requests have in common.

use super::jobs::Jobs;
use super::kept::KeptViews;
use crate::system::control::Control;

#[derive(Default)]
pub(super) struct Shared {
    /// What the page shows when its address has no flags.
    pub start: String,
    pub views: KeptViews,
    pub jobs: Jobs,
    /// What each request's own control is made from.
    pub control: Control,
}
