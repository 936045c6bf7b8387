//! From a scene to bands of its picture. The band is the unit of work of every command.

pub(crate) mod antialias;
mod count_range;
pub(crate) mod diagnosis;
mod plan;
pub(crate) mod probe;
mod sampler;
mod spread;
#[cfg(test)]
mod tests;

use std::ops::Range;

pub(crate) use self::count_range::CountRange;
pub(crate) use self::plan::{BAND_PIXELS, BandPlan, band_height, jobs};
use self::probe::Wanted;
pub(crate) use self::sampler::{Sampler, Workspace, with_workspace};
pub(crate) use self::spread::{Deliver, Payload, Spread, Threads, Work};
use crate::kernel::{CAPACITY, Detail, Extras, Field, Kernel, Problem, Shortcuts};
use crate::number::{Complex, Matrix};
use crate::palette::Pixel;
use crate::scene::{Look, Scene, Tone, View};
use crate::shade::{self, PixelScale, Shader, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

/// Whole rows of a picture.
#[derive(Default)]
pub(crate) struct Band {
    pub rows: Range<u32>,
    /// Empty unless colours were asked for.
    pub pixels: Vec<Pixel>,
    /// Empty unless the inside is transparent. The colours are not multiplied by it.
    pub alpha: Vec<u16>,
    /// The results at the pixels' centres, if they were asked for. Distances are in pixels, to the right and down.
    pub field: Field,
}

impl Band {
    /// Adds the alpha of the field's samples: none inside, and full outside.
    pub fn add_alpha(&mut self) {
        self.alpha.extend(self.field.count.iter().map(|&count| if count < 0.0 { 0 } else { u16::MAX }));
    }
}

/// What the user of the bands reads from them.
#[derive(Clone, Copy)]
pub(crate) struct Needs {
    pub colors: bool,
    /// All 16 bits of them.
    pub precise: bool,
    pub field: Option<Detail>,
}

impl Needs {
    pub const COLORS: Self = Self { colors: true, precise: false, field: None };

    pub fn field(detail: Detail) -> Self {
        Self { colors: false, precise: false, field: Some(detail) }
    }
}

pub(crate) fn problem(view: &View, detail: Detail) -> Problem {
    let viewport = view.viewport();
    Problem {
        formula: view.formula.clone(),
        center: view.center.clone(),
        julia: view.julia.clone(),
        origin: Complex::ZERO,
        spacing: viewport.spacing,
        radius: viewport.radius(),
        heights: Matrix { right: viewport.right, up: -viewport.down }.then(|axis| axis * f64::from(view.height)),
        bailout: view.bailout(),
        detail,
        extras: Extras::default(),
        shortcuts: Shortcuts::ALL,
    }
}

/// The problem of a view in this `look`, with at least `detail`. The cycles are left for after the probe.
pub(crate) fn problem_for_look(view: &View, look: &Look, detail: Detail) -> Problem {
    Problem {
        extras: Extras { cycles: false, ..shade::extras(look) },
        ..problem(view, detail.max(shade::detail(look)))
    }
}

/// Has a kernel that was made for `look` compute all that it needs, now that it is fitted.
pub(crate) fn equip(kernel: &mut Kernel, look: &Look) {
    kernel.set_detail(kernel.problem().detail.max(shade::detail(look)));
    kernel.find_cycles(shade::extras(look).cycles);
}

/// A scene, ready to have any of its bands drawn on any thread.
pub(crate) struct Renderer {
    /// With every `auto` value found that the picture depends on.
    pub scene: Scene,
    pub survey: Survey,
    needs: Needs,
    sampler: Sampler,
    shader: Option<Shader>,
}

impl Renderer {
    pub fn new(scene: &Scene, needs: Needs, control: &Control) -> Result<Self> {
        Self::along(None, scene, needs, Shortcuts::ALL, control)
    }

    /// The same with only these `shortcuts`, and on the reference orbit of `lender`, which is of the same centre.
    pub fn along(
        lender: Option<&Kernel>,
        scene: &Scene,
        needs: Needs,
        shortcuts: Shortcuts,
        control: &Control,
    ) -> Result<Self> {
        let mut scene = scene.clone();
        let given_limit = scene.view.iter;
        let look = &scene.look;
        let detail = needs.field.unwrap_or(Detail::Counts);
        let problem =
            if needs.colors { problem_for_look(&scene.view, look, detail) } else { problem(&scene.view, detail) };
        let mut kernel = probe::kernel(Problem { shortcuts, ..problem }, &scene.view, lender, control)?;
        // A field with colours may be recoloured in any look.
        let wanted = match (needs.colors, needs.field) {
            (false, _) => Wanted::NOTHING,
            (true, None) => Wanted::for_look(look),
            (true, Some(_)) => Wanted::EVERYTHING,
        };
        let survey = probe::run(&mut kernel, &mut scene.view, wanted, control)?;
        // Without colours the look is only fitted where the probe has run anyway.
        if needs.colors {
            shade::fit(&mut scene.look, &survey);
            equip(&mut kernel, &scene.look);
        } else if scene.view.iter != given_limit {
            shade::fit_counts(&mut scene.look, &survey);
        }
        let pixel_scale = PixelScale::still(scene.view.height);
        let shader =
            needs.colors.then(|| Shader::new(&scene.look, Tone::new(&scene.look, &survey), pixel_scale, needs.precise));
        Ok(Self { sampler: Sampler::new(&scene.view, kernel), scene, survey, needs, shader })
    }

    /// For a scene that has nothing left to find, and whose colours are decided elsewhere.
    pub fn with_shader(scene: Scene, kernel: Kernel, shader: Shader) -> Self {
        let sampler = Sampler::new(&scene.view, kernel);
        Self { scene, survey: Survey::default(), needs: Needs::COLORS, sampler, shader: Some(shader) }
    }

    /// The same for its field alone, with all the detail of `kernel`.
    pub fn without_colors(scene: Scene, kernel: Kernel) -> Self {
        let needs = Needs::field(kernel.problem().detail);
        Self { sampler: Sampler::new(&scene.view, kernel), scene, survey: Survey::default(), needs, shader: None }
    }

    pub fn kernel(&self) -> &Kernel {
        &self.sampler.kernel
    }

    /// The jobs that make up the picture. They depend on the scene alone, so the bytes of a file do too.
    pub fn jobs(&self) -> Vec<BandPlan> {
        let symmetric = self.kernel().problem().shortcuts.mirror
            && self.needs.field.is_none_or(|detail| detail == Detail::Counts)
            && (!self.needs.colors || shade::is_symmetric(&self.scene.look));
        plan::jobs(&self.scene.view, self.needs.colors && self.scene.look.aa > 1, symmetric)
    }

    /// Draws the bands of `job`, and hands each to `take`.
    pub fn draw<T>(
        &self,
        job: &BandPlan,
        control: &Control,
        mut take: impl FnMut(&Band) -> T,
    ) -> Result<(Vec<T>, CountRange)> {
        with_workspace(|workspace| {
            let counts = self.fill(job.rows.clone(), workspace, control)?;
            let band = &mut workspace.band;
            let mut taken = vec![take(band)];
            if let Some(mirror) = &job.mirror {
                let width = self.scene.view.width as usize;
                mirror.reflect_colors(band, width);
                if self.needs.field.is_some() {
                    band.field.columns_mut().into_iter().for_each(|column| mirror.reflect(column, width));
                }
                taken.push(take(band));
            }
            Ok((taken, counts))
        })
    }

    fn fill(&self, rows: Range<u32>, workspace: &mut Workspace, control: &Control) -> Result<CountRange> {
        workspace.band.rows = rows.clone();
        workspace.band.alpha.clear();
        let has_alpha = self.shader.is_some() && self.scene.look.is_transparent;
        let mut rows = i64::from(rows.start)..i64::from(rows.end);
        if let (Some(shader), side @ 2..) = (&self.shader, self.scene.look.aa) {
            antialias::fill(&self.sampler, shader, side, has_alpha, workspace, control)?;
            return Ok(CountRange::of(&workspace.band.field.count));
        }
        // A field that nobody reads is made a few rows at a time, and never leaves the cache.
        let (width, height) = (self.scene.view.width as usize, (rows.end - rows.start) as usize);
        let step = if self.needs.field.is_some() {
            height
        } else {
            height.div_ceil(height.div_ceil((CAPACITY / width).max(1)))
        };
        workspace.band.pixels.resize(if self.shader.is_some() { width * height } else { 0 }, [0; 3]);
        let mut counts = CountRange::EMPTY;
        for start in (0..height).step_by(step) {
            self.sampler.grid(rows.start..rows.end.min(rows.start + step as i64), 0, workspace, control)?;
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
        use rayon::prelude::*;
        let draw =
            |job: &BandPlan| self.draw(job, control, |band| (band.rows.start, convert(band))).map(|(bands, _)| bands);
        let bands = self.jobs().par_iter().with_max_len(1).map(draw).collect::<Result<Vec<_>>>()?;
        let mut bands: Vec<_> = bands.into_iter().flatten().collect();
        bands.sort_by_key(|&(row, _)| row);
        let mut all = Vec::with_capacity(bands.iter().map(|(_, band)| band.len()).sum());
        bands.into_iter().for_each(|(_, band)| all.extend(band));
        Ok(all)
    }
}
