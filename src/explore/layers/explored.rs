//! One view of the window: what the probe has found, its kernel, and its samples.

use std::sync::{Arc, Mutex, OnceLock};

use super::grid::{Grid, Layout};
use super::pass::Pass;
use crate::explore::jobs::locked;
use crate::kernel::{Channel, Channels, Engine, Reach, prepare};
use crate::render::{self, Sampler, Source, probe};
use crate::scene::{Auto, Coloring, Look, Outline, Scene, View};
use crate::shade::{self, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

/// A first picture is worth having at once on an orbit that is far away, and that has the digits only for its large pixels.
const ROUGH: Reach = Reach { radii: 1024.0, spacings: 16.0 };

/// The sampler that was made last. It lends its reference orbit to the next.
pub(super) type Lender = Arc<Mutex<Option<Arc<Sampler>>>>;

pub(in crate::explore) struct Explored {
    /// As it was asked for, and with its limit.
    pub view: View,
    pub probed: View,
    pub is_borrowed: bool,
    /// That of the look which it was first shown in, and the colouring that its census is for.
    first_survey: (Survey, Option<Coloring>),
    /// With all that any look needs, for each texture that is gathered.
    whole_surveys: [OnceLock<Survey>; Channel::GATHERED.len()],
    /// The latest, and whether its orbit is only good for a first picture.
    sampler: Mutex<(Arc<Sampler>, bool)>,
    lender: Lender,
    pub(super) coarse: OnceLock<Grid>,
    pub(super) centers: Grid,
    pub(super) quarters: Grid,
}

/// An engine for `view`, and whether it is on the orbit of `lender`.
fn engine(
    view: &View,
    channels: Channels,
    lender: Option<&Sampler>,
    reach: Reach,
    control: &Control,
) -> Result<(Box<dyn Engine>, bool)> {
    let problem = render::problem(view, channels);
    match lender.and_then(|lender| lender.engine.lend(&problem, reach)) {
        Some(loan) => Ok((loan(view.iter.value(), control)?, true)),
        None => Ok((prepare(problem, view.iter.value(), control)?, false)),
    }
}

impl Explored {
    pub(super) fn new(Scene { view, look }: &Scene, lender: Lender, control: &Control) -> Result<Self> {
        let earlier = locked(&lender).clone();
        let (mut engine, is_borrowed) = engine(view, shade::channels(look), earlier.as_deref(), ROUGH, control)?;
        let is_rough = is_borrowed && engine.lend(&render::problem(view, Channels::COUNTS), Reach::EXACT).is_none();
        let mut probed = view.clone();
        // An automatic cycle, and whether a default outline is needed, must be known whenever the user goes back to them.
        let outline = if look.outline == Outline::Auto { Outline::Auto } else { Outline::WhereNeeded };
        let opened = Look { cycle: Auto::Open, outline, ..look.clone() };
        let survey = probe::survey_for(&opened, &mut *engine, &mut probed, control);
        let mut fitted = look.clone();
        if let Ok(survey) = &survey {
            shade::fit(&mut fitted, survey);
        }
        // The orbit is kept even if the user has moved on during the probe.
        probed.iter.settle(|| engine.limit());
        let sampler = Arc::new(Sampler::new(&probed, engine, shade::channels(&fitted)));
        *locked(&lender) = Some(sampler.clone());
        Ok(Self {
            view: view.clone(),
            probed,
            is_borrowed,
            first_survey: (survey?, shade::needs_census(look).then_some(look.coloring)),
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
        let lacks_census = shade::needs_census(look) && Some(look.coloring) != *surveyed;
        let lacks_lines = look.outline == Outline::Auto && first.lines.is_none();
        let mut survey = first.clone();
        if lacks_census || lacks_lines {
            // For a look that gathers nothing, any will do.
            let texture = shade::channels(look).gathered().iter().next().unwrap_or(Channel::GATHERED[0]);
            let whole = self.whole_survey(texture, control)?;
            survey = Survey { summary: first.summary, lines: first.lines.or(whole.lines), ..whole.clone() };
        }
        let mut look = look.clone();
        shade::fit(&mut look, &survey);
        Ok((Scene { view: self.probed.clone(), look }, survey))
    }

    fn whole_survey(&self, texture: Channel, control: &Control) -> Result<&Survey> {
        let kept = &self.whole_surveys[texture as usize];
        if let Some(survey) = kept.get() {
            return Ok(survey);
        }
        let lender = locked(&self.sampler).0.clone();
        let (mut engine, _) = engine(&self.probed, Channels::COUNTS.with(texture), Some(&lender), ROUGH, control)?;
        let survey = probe::survey_in_full(Some(texture), &mut *engine, &mut self.probed.clone(), control)?;
        Ok(kept.get_or_init(|| survey))
    }

    /// One that gives at least these `channels`.
    fn sampler(&self, channels: Channels, may_be_rough: bool, control: &Control) -> Result<Arc<Sampler>> {
        let (latest, is_rough) = locked(&self.sampler).clone();
        if latest.channels().covers(channels) && (may_be_rough || !is_rough) {
            return Ok(latest);
        }
        let reach = if may_be_rough { ROUGH } else { Reach::EXACT };
        let (engine, _) = engine(&self.probed, channels, Some(&latest), reach, control)?;
        let sampler = Arc::new(Sampler::new(&self.probed, engine, channels));
        *locked(&self.sampler) = (sampler.clone(), is_rough && may_be_rough);
        *locked(&self.lender) = Some(sampler.clone());
        Ok(sampler)
    }

    /// For a look at the view that is no finer than a coarse picture.
    pub fn rough_sampler(&self, channels: Channels, control: &Control) -> Result<Arc<Sampler>> {
        self.sampler(channels, true, control)
    }

    /// The best that can be painted with nothing computed.
    pub(super) fn best_pass(&self, channels: Channels) -> Option<Pass> {
        let is_antialiased = |channels: Channels| self.centers.has(channels) && self.quarters.has(channels);
        match () {
            () if is_antialiased(Channels::COMMON | channels) => Some(Pass::Fine),
            () if is_antialiased(channels) => Some(Pass::Antialiased),
            () if self.centers.has(channels) => Some(Pass::Full),
            () => self.coarse.get().is_some_and(|grid| grid.has(channels)).then_some(Pass::Coarse),
        }
    }

    /// Computes what `pass` lacks, and returns the number of samples that that took.
    pub(super) fn compute(&self, pass: Pass, pixel: u32, channels: Channels, control: &Control) -> Result<usize> {
        let grids = match pass {
            Pass::Coarse => vec![self.coarse.get_or_init(|| Grid::new(&self.view, Layout::Coarse { pixel }))],
            Pass::Full => vec![&self.centers],
            Pass::Antialiased | Pass::Fine => vec![&self.centers, &self.quarters],
        };
        let mut iterated = 0;
        for grid in grids.into_iter().filter(|grid| !grid.has(channels)) {
            iterated += grid.fill(&*self.sampler(channels, pass == Pass::Coarse, control)?, control)?;
        }
        Ok(iterated)
    }

    /// Every common channel and these `channels`, in one pass, and every survey.
    pub(super) fn compute_everything(&self, channels: Channels, control: &Control) -> Result<usize> {
        let overall = control.clone();
        let report = move |stage, done| {
            // A fifth of the samples are the centres.
            let done = if stage == "antialiasing" { 0.2 + 0.8 * done } else { 0.2 * done };
            _ = overall.progress("other colourings", done);
        };
        let iterated = self.compute(Pass::Fine, 1, Channels::COMMON | channels, &control.reporting(report))?;
        for &texture in Channel::GATHERED {
            self.whole_survey(texture, &control.silent())?;
        }
        Ok(iterated)
    }
}
