//! Positions in the picture in, escape results out.

use std::ops::Range;

use super::source::{Source, Workspace};
use crate::kernel::{Channels, Engine, Field, Problem, Samples, Shortcuts};
use crate::number::{Complex, Matrix};
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::widened;
use crate::viewport::Viewport;

/// What an engine has to be prepared for, to give these `channels` of `view`.
pub(crate) fn problem(view: &View, channels: Channels) -> Problem {
    let viewport = view.viewport();
    Problem {
        formula: view.formula.clone(),
        center: view.center.clone(),
        julia: view.julia.clone(),
        spacing: viewport.spacing,
        radius: viewport.radius(),
        heights: Matrix { right: viewport.right, up: -viewport.down }.then(|axis| axis * f64::from(view.height)),
        size: (view.width, view.height),
        bailout: view.bailout(),
        proximity: view.proximity,
        channels,
        shortcuts: Shortcuts::ALL,
    }
}

pub(crate) struct Sampler {
    pub engine: Box<dyn Engine>,
    pub viewport: Viewport,
    channels: Channels,
    limit: u64,
}

impl Sampler {
    pub fn new(view: &View, mut engine: Box<dyn Engine>, channels: Channels) -> Self {
        engine.expect_every_pixel();
        let limit = view.iter.value().expect("the probe has settled the limit");
        Self { engine, viewport: view.viewport(), channels, limit }
    }

    /// The distances come out in pixels, to the right and down.
    pub fn evaluate(&self, samples: &Samples, field: &mut Field, control: &Control) -> Result<()> {
        self.engine.evaluate(samples, self.channels, self.limit, field, control)?;
        let kind = self.engine.distance_kind();
        let [xs, ys] = field.distance_mut();
        widened(
            #[inline(always)]
            || {
                for (x, y) in xs.iter_mut().zip(ys) {
                    (*x, *y) = self.viewport.distance_in_picture(Complex::new(*x, *y), kind);
                }
            },
        );
        Ok(())
    }
}

impl Source for Sampler {
    fn width(&self) -> usize {
        self.viewport.width as usize
    }

    fn channels(&self) -> Channels {
        self.channels
    }

    fn samples_at_once(&self) -> usize {
        self.engine.samples_at_once()
    }

    fn may_be_mirrored(&self) -> bool {
        self.engine.shortcuts().mirror
    }

    fn centers(&self, rows: Range<i64>, margin: i32, workspace: &mut Workspace, control: &Control) -> Result<()> {
        let Workspace { samples, band, .. } = workspace;
        samples.clear();
        widened(
            #[inline(always)]
            || {
                for row in rows {
                    self.viewport.sample_row(row, -margin..self.viewport.width as i32 + margin, samples);
                }
            },
        );
        self.evaluate(samples, &mut band.field, control)
    }

    fn cells(&self, cells: &[(u32, u32)], side: u32, workspace: &mut Workspace, control: &Control) -> Result<()> {
        let Workspace { samples, extra, .. } = workspace;
        samples.clear();
        let cell_size = 1.0 / f64::from(side);
        for &(column, row) in cells {
            let (x, y) = jitter(column, row);
            samples.push(self.viewport.offset(x * cell_size, y * cell_size));
        }
        self.evaluate(samples, &mut extra.field, control)
    }
}

/// A point in the cell whose corner is given, the same on every run.
#[inline(always)]
fn jitter(column: u32, row: u32) -> (f64, f64) {
    let mut bits = (u64::from(row) << 32 | u64::from(column)).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 32).wrapping_mul(0xd6e8_feb8_6659_fd93);
    let fraction = |bits: u64| (f64::from(bits as u16) + 0.5) / 65536.0;
    (f64::from(column) + fraction(bits >> 48), f64::from(row) + fraction(bits >> 32))
}
