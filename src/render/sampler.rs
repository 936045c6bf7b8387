//! Positions in the picture in, escape results out.

use std::ops::Range;

use super::creases::Lattice;
use super::source::{Source, Workspace, jitter};
use crate::kernel::{Channels, Engine, Field, Mapping, Problem, Samples, Shortcuts};
use crate::number::{Complex, Matrix};
use crate::scene::{Look, View};
use crate::shade;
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
        textures: vec![],
        target: None,
        mapping: view.mapping(),
        shortcuts: Shortcuts::ALL,
    }
}

/// The same for all that `look` needs, as far as that is settled.
pub(crate) fn problem_for(view: &View, look: &Look) -> Problem {
    problem(view, shade::channels(look, &view.formula)).with_textures(shade::textures(look))
}

pub(crate) struct Sampler {
    pub engine: Box<dyn Engine>,
    pub viewport: Viewport,
    channels: Channels,
    limit: u64,
    is_flat: bool,
    /// If the channels have its directions.
    lattice: Option<Lattice>,
}

impl Sampler {
    pub fn new(view: &View, mut engine: Box<dyn Engine>, channels: Channels, control: &Control) -> Result<Self> {
        engine.expect_every_pixel();
        let mut sampler = Self::sparse(view, engine, channels);
        if channels.covers(Channels::DOWNHILL) {
            let distances =
                |samples: &Samples, field: &mut Field| sampler.iterate(samples, Channels::DISTANCE, field, control);
            sampler.lattice = Some(Lattice::new(sampler.viewport, distances)?);
        }
        Ok(sampler)
    }

    /// For far fewer samples than the view has pixels. It gives no directions for creases.
    pub fn sparse(view: &View, engine: Box<dyn Engine>, channels: Channels) -> Self {
        let limit = view.iter.value().expect("the probe has settled the limit");
        let is_flat = view.mapping() == Mapping::Flat;
        Self { engine, viewport: view.viewport(), channels, limit, is_flat, lattice: None }
    }

    /// The distances come out in pixels, to the right and down.
    pub fn evaluate(&self, samples: &Samples, field: &mut Field, control: &Control) -> Result<()> {
        self.iterate(samples, self.channels.less(Channels::DOWNHILL), field, control)?;
        self.lattice.iter().for_each(|lattice| lattice.soften(samples, field));
        Ok(())
    }

    fn iterate(&self, samples: &Samples, channels: Channels, field: &mut Field, control: &Control) -> Result<()> {
        self.engine.evaluate(samples, channels, self.limit, field, control)?;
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

    /// Folds crease the field, and in a picture that is stretched or projected a distance is not its slope.
    fn smooth_degree(&self) -> Option<u32> {
        let Viewport { right, down, .. } = self.viewport;
        let formula = self.engine.formula();
        let monomial = formula.monomial().filter(|formula| formula.phases() == 1 && !formula.may_be_chaotic())?;
        (self.is_flat && (right * right + down * down).norm() < 1e-6).then(|| monomial.highest_degree())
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
        samples.re.resize(cells.len(), 0.0);
        samples.im.resize(cells.len(), 0.0);
        let cell_size = 1.0 / f64::from(side);
        let viewport = self.viewport;
        widened(
            #[inline(always)]
            || {
                for ((re, im), &(column, row)) in samples.re.iter_mut().zip(&mut samples.im).zip(cells) {
                    let (x, y) = jitter(column, row);
                    Complex { re: *re, im: *im } = viewport.offset(x * cell_size, y * cell_size);
                }
            },
        );
        self.evaluate(samples, &mut extra.field, control)
    }
}
