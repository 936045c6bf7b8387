//! Positions in the picture in, escape results out.

use std::cell::Cell;
use std::ops::Range;

use super::Band;
use crate::kernel::{Field, Kernel, Samples, Scratch};
use crate::number::Complex;
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::widened;
use crate::viewport::Viewport;

/// A thread's working memory.
#[derive(Default)]
pub(crate) struct Workspace {
    pub samples: Samples,
    pub scratch: Scratch,
    pub band: Band,
    /// For samples other than the pixels' centres.
    pub extra: Band,
}

/// Lends this thread's workspace.
pub(crate) fn with_workspace<R>(body: impl FnOnce(&mut Workspace) -> R) -> R {
    thread_local!(static WORKSPACE: Cell<Option<Box<Workspace>>> = const { Cell::new(None) });
    let mut workspace = WORKSPACE.take().unwrap_or_default();
    let result = body(&mut workspace);
    WORKSPACE.set(Some(workspace));
    result
}

pub(crate) struct Sampler {
    pub kernel: Kernel,
    pub viewport: Viewport,
    limit: u64,
}

impl Sampler {
    pub fn new(view: &View, mut kernel: Kernel) -> Self {
        kernel.expect_every_pixel();
        Self { kernel, viewport: view.viewport(), limit: view.iter.value().expect("the probe has settled the limit") }
    }

    /// Fills the field of the workspace's band from the centres of `rows`, with `margin` more pixels at each side.
    pub fn grid(&self, rows: Range<i64>, margin: i32, workspace: &mut Workspace, control: &Control) -> Result<()> {
        let Workspace { samples, scratch, band, .. } = workspace;
        samples.clear();
        widened(
            #[inline(always)]
            || {
                for row in rows {
                    self.viewport.sample_row(row, -margin..self.viewport.width as i32 + margin, samples);
                }
            },
        );
        self.evaluate(samples, &mut band.field, scratch, control)
    }

    /// The distances come out in pixels, to the right and down.
    pub fn evaluate(
        &self,
        samples: &Samples,
        field: &mut Field,
        scratch: &mut Scratch,
        control: &Control,
    ) -> Result<()> {
        self.kernel.evaluate(samples, self.limit, field, scratch, control)?;
        let is_quadratic = self.kernel.problem().formula.is_quadratic();
        let [xs, ys] = &mut field.distance;
        for (x, y) in xs.iter_mut().zip(ys) {
            (*x, *y) = self.viewport.distance_in_picture(Complex::new(*x, *y), is_quadratic);
        }
        Ok(())
    }
}
