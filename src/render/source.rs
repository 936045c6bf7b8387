//! Where escape results come from: an engine, or a store of what one has given.

use std::cell::Cell;
use std::ops::Range;

use super::band::Band;
use crate::kernel::{CAPACITY, Channels, Samples};
use crate::shade::Shader;
use crate::system::control::Control;
use crate::system::error::Result;

pub(crate) trait Source: Sync {
    fn width(&self) -> usize;

    /// Those of the fields that it fills.
    fn channels(&self) -> Channels;

    /// See [`Engine::samples_at_once`](crate::kernel::Engine::samples_at_once).
    fn samples_at_once(&self) -> usize {
        CAPACITY
    }

    /// The formula's degree, if a sample's distance is also the slope of the field around it.
    fn smooth_degree(&self) -> Option<u32> {
        None
    }

    /// Whether rows may be copied from their mirror images.
    fn may_be_mirrored(&self) -> bool;

    /// Fills the field of the workspace's band from the centres of `rows`, with `margin` more pixels at each side. Neither
    /// reaches more than one pixel beyond the picture.
    fn centers(&self, rows: Range<i64>, margin: i32, workspace: &mut Workspace, control: &Control) -> Result<()>;

    /// Fills its extra field with a sample in each of `cells`, which are columns and rows of a grid with `side` cells to a pixel.
    fn cells(&self, cells: &[(u32, u32)], side: u32, workspace: &mut Workspace, control: &Control) -> Result<()>;
}

/// A way of choosing a band's samples, in place of one at the centre of each pixel.
pub(crate) trait Sampling<S>: Sync {
    /// Fills the colours of the workspace's band, whose rows are set.
    fn fill(&self, source: &S, shader: &Shader, workspace: &mut Workspace, control: &Control) -> Result<()>;
}

/// A thread's working memory.
#[derive(Default)]
pub(crate) struct Workspace {
    pub samples: Samples,
    pub band: Band,
    /// For samples other than the pixels' centres.
    pub extra: Band,
    /// For those that are worked out from others.
    pub derived: Band,
}

/// Lends this thread's workspace.
pub(crate) fn with_workspace<R>(body: impl FnOnce(&mut Workspace) -> R) -> R {
    thread_local!(static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) });
    let mut workspace = WORKSPACE.take().unwrap_or_default();
    let result = body(&mut workspace);
    WORKSPACE.set(Some(workspace));
    result
}

/// A point in the cell whose corner is given, the same on every run.
#[inline(always)]
pub(super) fn jitter(column: u32, row: u32) -> (f64, f64) {
    let mut bits = (u64::from(row) << 32 | u64::from(column)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    let fraction = |bits: u64| (f64::from(bits as u16) + 0.5) / 65536.0;
    (f64::from(column) + fraction(bits >> 48), f64::from(row) + fraction(bits >> 32))
}
