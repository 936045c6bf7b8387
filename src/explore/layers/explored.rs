//! One view of the window: what the probe has found, its kernel, and its samples.

use std::sync::{Arc, Mutex, OnceLock};

use super::grid::{Grid, Layout, Need};
use super::{Lender, Pass};
use crate::explore::jobs::locked;
use crate::kernel::{Detail, Extras, Kernel, Problem, Reach, Texture};
use crate::render::probe::{self, Wanted};
use crate::render::{self, Sampler};
use crate::scene::{Coloring, Look, Outline, Scene, View};
use crate::shade::{self, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

/// A first picture is worth having at once on an orbit that is far away, and that has the digits only for its large pixels.
const ROUGH: Reach = Reach { radii: 1024.0, spacings: 16.0 };

pub(in crate::explore) struct Explored {
    /// As it was asked for, and with its limit.
    pub view: View,
    pub probed: View,
    pub is_borrowed: bool,
    /// That of the look which it was first shown in, and that colouring.
    first_survey: (Survey, Coloring),
    /// With all that any look needs: for stripes, and for a trap.
    whole_surveys: [OnceLock<Survey>; 2],
    /// The latest, and whether its orbit is only good for a first picture.
    sampler: Mutex<(Arc<Sampler>, bool)>,
    lender: Lender,
    pub(super) coarse: OnceLock<Grid>,
    pub(super) centers: Grid,
    pub(super) quarters: Grid,
}

/// A kernel for `view`, and whether it is on the orbit of `lender`.
fn kernel(
    view: &View,
    need: Need,
    lender: Option<&Sampler>,
    reach: Reach,
    control: &Control,
) -> Result<(Kernel, bool)> {
    // The probe has no use for cycles.
    let problem = Problem { extras: Extras { cycles: false, ..need.extras }, ..render::problem(view, need.detail) };
    match lender.and_then(|lender| Some((lender.kernel.lend(&problem, reach)?, &lender.kernel))) {
        Some((lent, lender)) => Ok((probe::kernel(lent, view, Some(lender), control)?, true)),
        None => Ok((probe::kernel(problem, view, None, control)?, false)),
    }
}

impl Explored {
    pub(super) fn new(Scene { view, look }: &Scene, lender: Lender, control: &Control) -> Result<Self> {
        let earlier = locked(&lender).clone();
        let (mut kernel, is_borrowed) = kernel(view, Need::of(look), earlier.as_deref(), ROUGH, control)?;
        let own_problem = render::problem(view, Detail::Counts);
        let is_rough = is_borrowed && kernel.lend(&own_problem, Reach::EXACT).is_none();
        let mut probed = view.clone();
        // Whether a default outline is needed must be known whenever the user goes back to it.
        let outline = if look.outline == Outline::Auto { Outline::Auto } else { Outline::WhereNeeded };
        let survey =
            probe::run(&mut kernel, &mut probed, Wanted { summary: true, outline, ..Wanted::for_look(look) }, control);
        if let Ok(survey) = &survey {
            let mut look = look.clone();
            shade::fit(&mut look, survey);
            render::equip(&mut kernel, &look);
        }
        // The orbit is kept even if the user has moved on during the probe.
        probed.iter.settle(|| kernel.limit());
        let sampler = Arc::new(Sampler::new(&probed, kernel));
        *locked(&lender) = Some(sampler.clone());
        Ok(Self {
            view: view.clone(),
            probed,
            is_borrowed,
            first_survey: (survey?, if shade::needs_survey(look) { look.coloring } else { Coloring::Smooth }),
            whole_surveys: Default::default(),
            sampler: Mutex::new((sampler, is_rough)),
            lender,
            coarse: OnceLock::new(),
            centers: Grid::new(view, Layout::Centers),
            quarters: Grid::new(view, Layout::Quarters),
        })
    }

    /// The scene in this `look`, with its `auto` values found, and the survey that they are from.
    pub(super) fn fitted(&self, look: &Look, control: &Control) -> Result<(Scene, Survey)> {
        let (first, surveyed) = &self.first_survey;
        let lacks_census = shade::needs_survey(look) && look.coloring != *surveyed;
        let lacks_lines = look.outline == Outline::Auto && first.lines.is_none();
        let mut survey = first.clone();
        if lacks_census || lacks_lines {
            let whole = self.whole_survey(look.coloring == Coloring::Trap, control)?;
            survey = Survey { summary: first.summary, lines: first.lines.or(whole.lines), ..whole.clone() };
        }
        let mut look = look.clone();
        shade::fit(&mut look, &survey);
        Ok((Scene { view: self.probed.clone(), look }, survey))
    }

    fn whole_survey(&self, is_for_a_trap: bool, control: &Control) -> Result<&Survey> {
        let kept = &self.whole_surveys[usize::from(is_for_a_trap)];
        if let Some(survey) = kept.get() {
            return Ok(survey);
        }
        let need = Need::of_texture(if is_for_a_trap { Texture::Trap } else { Texture::Stripes });
        let lender = locked(&self.sampler).0.clone();
        let (mut kernel, _) = kernel(&self.probed, need, Some(&lender), ROUGH, control)?;
        let survey = probe::run(&mut kernel, &mut self.probed.clone(), Wanted::EVERYTHING, control)?;
        Ok(kept.get_or_init(|| survey))
    }

    /// One that computes what is needed, and that may be `rough`.
    fn sampler(&self, need: Need, may_be_rough: bool, control: &Control) -> Result<Arc<Sampler>> {
        let (latest, is_rough) = locked(&self.sampler).clone();
        if Need::met_by(latest.kernel.problem()).covers(need) && (may_be_rough || !is_rough) {
            return Ok(latest);
        }
        let reach = if may_be_rough { ROUGH } else { Reach::EXACT };
        let (mut kernel, _) = kernel(&self.probed, need, Some(&latest), reach, control)?;
        kernel.find_cycles(need.extras.cycles);
        let sampler = Arc::new(Sampler::new(&self.probed, kernel));
        *locked(&self.sampler) = (sampler.clone(), is_rough && may_be_rough);
        *locked(&self.lender) = Some(sampler.clone());
        Ok(sampler)
    }

    /// For a look at the view that is no finer than a coarse picture.
    pub fn rough_sampler(&self, detail: Detail, control: &Control) -> Result<Arc<Sampler>> {
        self.sampler(Need { detail, extras: Extras::default() }, true, control)
    }

    /// The best that can be painted with nothing computed.
    pub(super) fn best_pass(&self, need: Need) -> Option<Pass> {
        let is_antialiased = |need: Need| self.centers.has(need) && self.quarters.has(need);
        match () {
            () if Need::ALL.into_iter().all(is_antialiased) => Some(Pass::Fine),
            () if is_antialiased(need) => Some(Pass::Antialiased),
            () if self.centers.has(need) => Some(Pass::Full),
            () => self.coarse.get().is_some_and(|grid| grid.has(need)).then_some(Pass::Coarse),
        }
    }

    /// Computes what `pass` lacks, and returns the number of samples that that took.
    pub(super) fn compute(&self, pass: Pass, pixel: u32, need: Need, control: &Control) -> Result<usize> {
        let grids = match pass {
            Pass::Coarse => vec![self.coarse.get_or_init(|| Grid::new(&self.view, Layout::Coarse { pixel }))],
            Pass::Full => vec![&self.centers],
            Pass::Antialiased | Pass::Fine => vec![&self.centers, &self.quarters],
        };
        let mut iterated = 0;
        for grid in grids.into_iter().filter(|grid| !grid.has(need)) {
            iterated += grid.fill(&*self.sampler(need, pass == Pass::Coarse, control)?, control)?;
        }
        Ok(iterated)
    }

    pub(super) fn compute_everything(&self, control: &Control) -> Result<usize> {
        let mut iterated = 0;
        for (need, index) in Need::ALL.into_iter().zip(0u8..) {
            let overall = control.clone();
            let report = move |stage, done| {
                // A fifth of the samples are the centres.
                let done = if stage == "antialiasing" { 0.2 + 0.8 * done } else { 0.2 * done };
                _ = overall.progress("other colourings", (f64::from(index) + done) / Need::ALL.len() as f64);
            };
            iterated += self.compute(Pass::Fine, 1, need, &control.reporting(report))?;
        }
        self.whole_survey(false, &control.silent())?;
        self.whole_survey(true, &control.silent())?;
        Ok(iterated)
    }
}
