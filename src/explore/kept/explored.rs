//! One view of the window: what the probe has found, its kernel, and its samples.

use std::sync::{Arc, Mutex, OnceLock};

use super::columns::{KeptColumns, MOST_TEXTURES};
use super::grid::{Grid, GridLayout};
use super::pass::Pass;
use crate::kernel::{Channels, Engine, Problem, Reach, Texture, prepare_beside};
use crate::overlay::{self, Drawing};
use crate::render::probe::{self, Judging};
use crate::render::{self, Sampler};
use crate::scene::{Auto, Figure, Look, Outline, Scene, View};
use crate::shade::{self, Survey};
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::parallel::locked;

/// A first picture should come at once. So it may follow a reference orbit that is much further away than the later passes may, and
/// that has only the digits for its own large pixels.
const ROUGH: Reach = Reach { radii: 1024.0, spacings: 16.0 };

/// The sampler that was made last. It lends its reference orbit to the next.
pub(super) type Lender = Arc<Mutex<Option<Arc<Sampler>>>>;

pub(in crate::explore) struct Explored {
    /// As it was asked for, and with its limit.
    pub view: View,
    pub probed: View,
    pub is_borrowed: bool,
    /// That of the look which it was first shown in.
    first_survey: Survey,
    /// With all that any look needs, each for one texture.
    whole_surveys: Mutex<Vec<(Texture, Survey)>>,
    /// Those that have been asked for.
    textures: Mutex<Vec<Texture>>,
    latest: Mutex<Latest>,
    /// The figure that was asked for last, as it is drawn.
    drawing: Mutex<(Figure, Arc<Drawing>)>,
    lender: Lender,
    pub(super) coarse: OnceLock<Grid>,
    pub(super) centers: Grid,
    pub(super) quarters: Grid,
}

/// The sampler that a view has made last.
#[derive(Clone)]
struct Latest {
    sampler: Arc<Sampler>,
    given: KeptColumns,
    /// Whether its orbit is only good for a first picture.
    is_rough: bool,
}

/// An engine for a `problem` of `view`, and whether it is on the orbit of `lender`.
fn engine(
    view: &View,
    problem: Problem,
    lender: Option<&Sampler>,
    reach: Reach,
    control: &Control,
) -> Result<(Box<dyn Engine>, bool)> {
    let lender = lender.map(|lender| &*lender.engine);
    match lender.and_then(|lender| lender.lend(&problem, reach)) {
        Some(loan) => Ok((loan(view.iter.value(), control)?, true)),
        None => Ok((prepare_beside(lender.as_slice(), problem, view.iter.value(), control)?, false)),
    }
}

impl Explored {
    pub(super) fn new(Scene { view, look, .. }: &Scene, lender: Lender, control: &Control) -> Result<Self> {
        let earlier = locked(&lender).clone();
        let (mut engine, is_borrowed) =
            engine(view, render::problem_for(view, look), earlier.as_deref(), ROUGH, control)?;
        let is_rough = is_borrowed && engine.lend(&render::problem(view, Channels::COUNTS), Reach::EXACT).is_none();
        let mut probed = view.clone();
        // An automatic cycle, and whether a default outline is needed, must be known whenever the user goes back to them.
        let outline = if look.outline == Outline::Auto { Outline::Auto } else { Outline::WhereNeeded };
        let opened = Look { cycle: Auto::Open, outline, ..look.clone() };
        let survey = probe::survey_for(&opened, Judging::ByRegion, &mut *engine, &mut probed, control);
        let mut fitted = look.clone();
        if let Ok(survey) = &survey {
            shade::fit(&mut fitted, survey);
        }
        // The orbit is kept even if the user has moved on during the probe.
        probed.iter.settle(|| engine.limit());
        let mut textures = vec![];
        let mut given = KeptColumns::by(&Scene::bare(probed.clone(), fitted), &mut textures);
        if survey.is_err() {
            given.channels = given.channels.less(Channels::DOWNHILL);
        }
        let sampler = Arc::new(Sampler::new(&probed, engine, given.channels, control)?);
        *locked(&lender) = Some(sampler.clone());
        Ok(Self {
            view: view.clone(),
            probed,
            is_borrowed,
            first_survey: survey?,
            whole_surveys: Mutex::default(),
            textures: Mutex::new(textures),
            latest: Mutex::new(Latest { sampler, given, is_rough }),
            drawing: Mutex::default(),
            lender,
            coarse: OnceLock::new(),
            centers: Grid::new(view, GridLayout::Centers),
            quarters: Grid::new(view, GridLayout::Quarters),
        })
    }

    /// Whether it can keep the textures of `look` too. A slider would otherwise fill the memory with those that it has passed.
    pub(super) fn has_room_for(&self, look: &Look) -> bool {
        const MOST_UNUSED: usize = 6;
        let needed = shade::textures(look);
        let unused = locked(&self.textures).iter().filter(|kept| !needed.contains(kept)).count();
        unused <= MOST_UNUSED && unused + needed.len() + Texture::USUAL.len() <= MOST_TEXTURES
    }

    pub(super) fn drawing(&self, figure: &Figure, control: &Control) -> Result<Arc<Drawing>> {
        let (drawn, drawing) = locked(&self.drawing).clone();
        if drawn == *figure {
            return Ok(drawing);
        }
        let scene = Scene { figure: figure.clone(), ..Scene::bare(self.view.clone(), Look::default()) };
        let drawing = Arc::new(overlay::drawing(&scene, control)?);
        *locked(&self.drawing) = (scene.figure, drawing.clone());
        Ok(drawing)
    }

    pub(super) fn wanted_by(&self, scene: &Scene) -> KeptColumns {
        KeptColumns::by(scene, &mut locked(&self.textures))
    }

    /// That, with every common channel and the usual textures.
    fn everything(&self, wanted: &KeptColumns) -> KeptColumns {
        let textures = wanted.all_textures().into_iter().chain(Texture::USUAL);
        KeptColumns::new(Channels::COMMON | wanted.channels, textures, &mut locked(&self.textures))
    }

    /// The scene in this `look`, with its `auto` values found, and the survey that they are from.
    pub(super) fn fitted(&self, look: &Look, control: &Control) -> Result<(Scene, Survey)> {
        let mut survey = self.first_survey.clone();
        let has_range = |texture: &Texture| self.first_survey.ranges.iter().any(|(own, _)| own == texture);
        let textures = look.of_each_layer().filter_map(Look::pattern).map(Texture::of);
        let mut lacking: Vec<_> = textures.filter(|texture| !has_range(texture)).collect();
        let lacks_census = shade::needs_census(look) && survey.quantiles.is_empty();
        let lacks_lines = look.of_each_layer().any(|look| look.outline == Outline::Auto) && survey.lines.is_none();
        let lacks_distances = shade::needs_distances(look) && survey.distances.is_none();
        if lacking.is_empty() && (lacks_census || lacks_lines || lacks_distances) {
            // For a look that gathers nothing, any will do.
            lacking.extend(Texture::USUAL.into_iter().take(1));
        }
        for texture in lacking {
            let whole = self.whole_survey(texture, control)?;
            survey.quantiles = whole.quantiles;
            survey.ranges.extend(whole.ranges);
            survey.lines = survey.lines.or(whole.lines);
            survey.distances = survey.distances.or(whole.distances);
        }
        let mut look = look.clone();
        shade::fit(&mut look, &survey);
        Ok((Scene::bare(self.probed.clone(), look), survey))
    }

    fn whole_survey(&self, texture: Texture, control: &Control) -> Result<Survey> {
        if let Some((_, survey)) = locked(&self.whole_surveys).iter().find(|(own, _)| *own == texture) {
            return Ok(survey.clone());
        }
        let lender = locked(&self.latest).sampler.clone();
        let problem = render::problem(&self.probed, Channels::COUNTS).with_textures(vec![texture.clone()]);
        let (mut engine, _) = engine(&self.probed, problem, Some(&lender), ROUGH, control)?;
        let survey = probe::survey_in_full(Channels::TEXTURES, &mut *engine, &mut self.probed.clone(), control)?;
        locked(&self.whole_surveys).push((texture, survey.clone()));
        Ok(survey)
    }

    /// One that gives at least what is `wanted`.
    fn sampler(&self, wanted: &KeptColumns, may_be_rough: bool, control: &Control) -> Result<Latest> {
        let latest = locked(&self.latest).clone();
        if latest.given.covers(wanted) && (may_be_rough || !latest.is_rough) {
            return Ok(latest);
        }
        let reach = if may_be_rough { ROUGH } else { Reach::EXACT };
        let problem = render::problem(&self.probed, wanted.channels).with_textures(wanted.all_textures());
        let (engine, _) = engine(&self.probed, problem, Some(&latest.sampler), reach, control)?;
        let sampler = Arc::new(Sampler::new(&self.probed, engine, wanted.channels, control)?);
        *locked(&self.lender) = Some(sampler.clone());
        let latest = Latest { sampler, given: wanted.clone(), is_rough: latest.is_rough && may_be_rough };
        *locked(&self.latest) = latest.clone();
        Ok(latest)
    }

    /// For a look at the view that is no finer than a coarse picture.
    pub fn rough_sampler(&self, channels: Channels, control: &Control) -> Result<Arc<Sampler>> {
        Ok(self.sampler(&KeptColumns::channels(channels), true, control)?.sampler)
    }

    /// The best that can be painted with nothing computed.
    pub(super) fn best_pass(&self, wanted: &KeptColumns) -> Option<Pass> {
        let is_antialiased = |wanted: &KeptColumns| self.centers.has(wanted) && self.quarters.has(wanted);
        match () {
            () if is_antialiased(&self.everything(wanted)) => Some(Pass::Fine),
            () if is_antialiased(wanted) => Some(Pass::Antialiased),
            () if self.centers.has(wanted) => Some(Pass::Full),
            () => self.coarse.get().is_some_and(|grid| grid.has(wanted)).then_some(Pass::Coarse),
        }
    }

    /// Computes what `pass` lacks, and returns the number of samples that that took.
    pub(super) fn compute(&self, pass: Pass, pixel: u32, wanted: &KeptColumns, control: &Control) -> Result<usize> {
        let grids = match pass {
            Pass::Coarse => vec![self.coarse.get_or_init(|| Grid::new(&self.view, GridLayout::Coarse { pixel }))],
            Pass::Full => vec![&self.centers],
            Pass::Antialiased | Pass::Fine => vec![&self.centers, &self.quarters],
        };
        let mut iterated = 0;
        for grid in grids.into_iter().filter(|grid| !grid.has(wanted)) {
            let Latest { sampler, given, .. } = self.sampler(wanted, pass == Pass::Coarse, control)?;
            iterated += grid.fill(&sampler, &given, control)?;
        }
        Ok(iterated)
    }

    /// [Everything](Self::everything), and the surveys of the usual textures.
    pub(super) fn compute_everything(&self, wanted: &KeptColumns, control: &Control) -> Result<usize> {
        let overall = control.clone();
        let report = move |stage, done| {
            // A fifth of the samples are the centres.
            let done = if stage == "antialiasing" { 0.2 + 0.8 * done } else { 0.2 * done };
            _ = overall.progress("other colourings", done);
        };
        let iterated = self.compute(Pass::Fine, 1, &self.everything(wanted), &control.reporting(report))?;
        for texture in Texture::USUAL {
            self.whole_survey(texture, &control.silent())?;
        }
        Ok(iterated)
    }
}
