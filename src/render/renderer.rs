//! The drawing of bands.

use std::ops::Range;

use super::antialias::Antialiasing;
use super::band::{Band, Overlay};
use super::count_range::CountRange;
use super::plan;
use super::plan::BandPlan;
use super::sampler::Sampler;
use super::source::{Sampling, Source, Workspace, with_workspace};
use crate::kernel::{Channels, Engine};
use crate::scene::{Coloring, Scene};
use crate::shade;
use crate::shade::{Shader, Survey};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel;

/// A scene, ready to have any of its bands drawn on any thread.
pub(crate) struct Renderer<S = Sampler> {
    /// With every `auto` value found that the picture depends on.
    pub scene: Scene,
    pub survey: Survey,
    pub source: S,
    pub overlays: Vec<Box<dyn Overlay>>,
    /// Its bands then have colours alone, with no alpha.
    pub sampling: Option<Box<dyn Sampling<S>>>,
    pub(super) shader: Option<Shader>,
    /// What is read from the bands' fields, if anything.
    pub(super) field_channels: Option<Channels>,
}

impl Renderer {
    pub fn engine(&self) -> &dyn Engine {
        &*self.source.engine
    }
}

impl<S: Source> Renderer<S> {
    /// For a scene that has nothing left to find. Its bands have the colours of `shader`, or else the field of `source`.
    pub fn new(scene: Scene, source: S, shader: Option<Shader>) -> Self {
        let field_channels = shader.is_none().then(|| source.channels());
        Self { scene, survey: Survey::default(), source, overlays: vec![], sampling: None, shader, field_channels }
    }

    /// The plans that make up the picture. They depend on the scene alone, so the bytes of a file do too.
    pub fn plans(&self) -> Vec<BandPlan> {
        let Scene { view, look, .. } = &self.scene;
        let has_colors = self.shader.is_some();
        let is_symmetric = self.source.may_be_mirrored()
            && self.field_channels.is_none_or(Channels::are_counts_outside)
            && (!has_colors || shade::is_symmetric(look));
        plan::of(view, has_colors && look.aa > 1 || self.sampling.is_some(), is_symmetric)
    }

    /// Draws the bands of `plan`, and hands each to `take`.
    pub fn draw<T>(
        &self,
        plan: &BandPlan,
        control: &Control,
        mut take: impl FnMut(&Band) -> T,
    ) -> Result<(Vec<T>, CountRange)> {
        let mut finish = |band: &Band| {
            if self.overlays.is_empty() {
                return take(band);
            }
            // Its mirror image is made from the bare band.
            let mut overlaid = band.clone();
            self.overlays.iter().for_each(|overlay| overlay.draw(&mut overlaid));
            take(&overlaid)
        };
        with_workspace(|workspace| {
            let counts = self.fill(plan.rows.clone(), workspace, control)?;
            let band = &mut workspace.band;
            let mut taken = vec![finish(band)];
            if let Some(mirror) = &plan.mirror {
                let width = self.scene.view.width as usize;
                mirror.reflect_colors(band, width);
                if self.field_channels.is_some() {
                    band.field.columns_mut().for_each(|column| mirror.reflect(column, width));
                }
                taken.push(finish(band));
            }
            Ok((taken, counts))
        })
    }

    /// The formula's degree, if antialiasing may work out some samples from others. The colours must hang on nothing but the smooth
    /// count and the distance. With only four samples a pixel, too few would be near enough. Colouring by distance would show the
    /// difference.
    fn degree_to_derive_by(&self) -> Option<u32> {
        let look = &self.scene.look;
        let suits = look.aa > 2
            && look.of_each_layer().all(|look| ![Coloring::Distance, Coloring::Glow].contains(&look.coloring))
            && shade::has_gradients(look)
            && self.source.channels().outside() == Channels::DISTANCE;
        self.source.smooth_degree().filter(|_| suits)
    }

    fn fill(&self, rows: Range<u32>, workspace: &mut Workspace, control: &Control) -> Result<CountRange> {
        workspace.band.rows = rows.clone();
        workspace.band.alpha.clear();
        let has_alpha = self.shader.is_some() && self.scene.look.is_transparent;
        let mut rows = i64::from(rows.start)..i64::from(rows.end);
        if let (Some(shader), Some(sampling)) = (&self.shader, &self.sampling) {
            return sampling.fill(&self.source, shader, workspace, control).map(|()| CountRange::EMPTY);
        }
        if let (Some(shader), side @ 2..) = (&self.shader, self.scene.look.aa) {
            let per_log_degree = self.degree_to_derive_by().map(|degree| 1.0 / f64::from(degree).ln());
            Antialiasing { source: &self.source, shader, side, has_alpha, per_log_degree, control }.fill(workspace)?;
            return Ok(CountRange::of(&workspace.band.field.count));
        }
        // A field that nobody reads is made a few rows at a time, and never leaves the cache.
        let width = self.scene.view.width as usize;
        let height = (rows.end - rows.start) as usize;
        let step = if self.field_channels.is_some() {
            height
        } else {
            height.div_ceil(height.div_ceil((self.source.samples_at_once() / width).max(1)))
        };
        workspace.band.pixels.resize(if self.shader.is_some() { width * height } else { 0 }, [0; 3]);
        let mut counts = CountRange::EMPTY;
        for start in (0..height).step_by(step) {
            self.source.centers(rows.start..rows.end.min(rows.start + step as i64), 0, workspace, control)?;
            let Band { field, pixels, .. } = &mut workspace.band;
            self.shader.iter().for_each(|shader| shader.shade_into(field, &mut pixels[start * width..][..field.len()]));
            counts = counts.join(CountRange::of(&field.count));
            if has_alpha {
                workspace.band.add_alpha();
            }
            rows.start += step as i64;
        }
        Ok(counts)
    }

    /// The whole picture in memory, with `convert` applied to each band.
    pub fn gather<T: Send>(&self, control: &Control, convert: impl Fn(&Band) -> Vec<T> + Sync) -> Result<Vec<T>> {
        let draw =
            |plan: &BandPlan| self.draw(plan, control, |band| (band.rows.start, convert(band))).map(|(bands, _)| bands);
        let bands = parallel::try_map(&self.plans(), draw)?;
        let mut bands: Vec<_> = bands.into_iter().flatten().collect();
        bands.sort_by_key(|&(row, _)| row);
        let mut all = Vec::with_capacity(bands.iter().map(|(_, band)| band.len()).sum());
        bands.into_iter().for_each(|(_, band)| all.extend(band));
        Ok(all)
    }
}
