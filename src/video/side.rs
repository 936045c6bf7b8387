//! One side of a leg, made ready: its reference orbit, its limits, and one tone for all its keyframes.

use super::Edition;
use super::outlines::Outlines;
use super::path::{Leg, Side};
use crate::kernel::{Engine, prepare, prepare_beside};
use crate::render::diagnosis::{self, Blank};
use crate::render::{self, probe};
use crate::scene::{Auto, Look, Scene, Tone, View};
use crate::shade::{self, Summary, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

/// The way is probed at every doubling, up to so many times.
const MOST_STATIONS: u64 = 500;
/// The size that it is probed at, so that a draft of any size has the colours of the film.
const PROBED_SIZE: (u32, u32) = (1920, 1080);

pub(super) struct ProbedSide {
    /// Those of its own scene, with the limit found and the look fitted.
    pub view: View,
    pub look: Look,
    /// From the bottom up.
    pub layers: Vec<ProbedLayer>,
    /// That of its own scene, whose reference orbit serves the keyframes.
    pub engine: Box<dyn Engine>,
    /// At each station, from its own scene on: the highest limit that it or a wider view needs, and its counts.
    limits: Vec<u64>,
    summaries: Vec<Option<Summary>>,
    /// The doublings between two stations.
    spacing: f64,
}

pub(super) struct ProbedLayer {
    pub tone: Tone,
    pub outlines: Outlines,
    /// The [`distances`](Tone::distances) at each station, from its own scene on.
    distances: Vec<Option<[f64; 2]>>,
}

impl ProbedLayer {
    /// The one with this `number` in `views`, of which the widest is the first. They span so many `doublings`.
    fn new(views: &[(Look, Survey)], number: usize, doublings: f64, edition: Edition) -> Self {
        let views: Vec<_> =
            views.iter().filter_map(|(look, survey)| Some((look.of_each_layer().nth(number)?, survey))).collect();
        Self {
            tone: Tone::for_dive(&views),
            outlines: Outlines::new(views.iter().rev().map(|(look, _)| look.outline), doublings, edition),
            distances: views.iter().rev().map(|(look, survey)| Tone::distances_of(look, survey)).collect(),
        }
    }
}

impl ProbedSide {
    /// Probes views, the *stations*, from the side's own end up to the widest. The tone joins their colourings, so a point has
    /// one colour in all keyframes. The limit rises with depth, and only ever frees what is too little to be seen.
    pub fn new(leg: &Leg, side: Side, edition: Edition, frames: u64, control: &Control) -> Result<Self> {
        let own_share = side as f64;
        let widest = if leg.only_side.is_some() { 1.0 - own_share } else { leg.top() };
        let rise = if leg.is_all_crossing() { 0.0 } else { (widest - own_share).abs() * leg.doublings() };
        let stations = (rise.ceil() as u64).min(edition.most_stations(frames)).min(MOST_STATIONS);
        let own_view = leg.view(side, own_share);
        let mut engine =
            prepare(render::problem_for(&own_view, &leg.scene(side).look), own_view.iter.value(), control)?;
        let mut views = vec![];
        let mut limit = 1;
        let mut limits = vec![];
        let mut view = own_view;
        for station in (0..=stations).rev() {
            let risen = station as f64 / stations.max(1) as f64;
            control.progress("probing the way", 1.0 - risen)?;
            let mut scene = scene_at(leg, side, own_share + (widest - own_share) * risen, edition);
            if station > 0 && edition >= Edition::Fourth {
                (scene.view.width, scene.view.height) = PROBED_SIZE;
            }
            let survey = survey(&mut scene, &*engine, edition, &control.silent())?;
            limit = limit.max(scene.view.iter.value().unwrap_or(1));
            limits.push(limit);
            views.push((scene.look, survey));
            view = scene.view;
        }
        engine.extend(limit, control)?;
        limits.reverse();
        if edition < Edition::Fourth {
            limits.fill(limit);
        }
        Ok(Self {
            view,
            look: views[views.len() - 1].0.clone(),
            limits,
            layers: (0..=views[0].0.layers.len())
                .map(|number| ProbedLayer::new(&views, number, rise, edition))
                .collect(),
            engine,
            summaries: views.iter().rev().map(|(_, survey)| survey.summary()).collect(),
            spacing: rise / stations.max(1) as f64,
        })
    }

    /// Why its own scene shows nothing, if it does not.
    pub fn blank(&self, control: &Control) -> Result<Option<Blank>> {
        /// Counts that span more than this make a picture.
        const FLAT: f64 = 2.0;
        if self.summaries[0].is_some_and(|summary| summary.highest - summary.lowest > FLAT) {
            return Ok(None);
        }
        diagnosis::of_a_thumbnail(&self.view, &*self.engine, control)
    }

    /// The limit at a place that is so many `doublings` from its own scene. A keyframe there serves deeper frames too.
    pub fn limit_at(&self, doublings: f64) -> u64 {
        const AHEAD: f64 = 1.5;
        self.limits[(((doublings - AHEAD) / self.spacing) as usize).min(self.limits.len() - 1)]
    }

    /// The tone of the layer with this `number`, and the weight of its outline, at a place that is so many `doublings` from its own scene.
    pub fn tone_at(&self, number: usize, doublings: f64) -> (Tone, f64) {
        let ProbedLayer { tone, outlines, distances } = &self.layers[number];
        let (weight, outline_opacity) = outlines.at(doublings);
        let mean = |end: usize| {
            let terms =
                outlines.shares_at(doublings).zip(distances).map(|(share, own)| Some(share * own.as_ref()?[end]));
            terms.sum::<Option<f64>>()
        };
        (Tone { outline_opacity, distances: mean(0).zip(mean(1)).map(Into::into), ..tone.clone() }, weight)
    }

    /// The counts of the stations to either side of a place that is so many `doublings` from its own scene.
    pub fn summaries_near(&self, doublings: f64) -> impl Iterator<Item = Summary> {
        let last = self.summaries.len() - 1;
        let station = ((doublings / self.spacing) as usize).min(last);
        self.summaries[station.saturating_sub(1)..=last.min(station + 2)].iter().flatten().copied()
    }

    /// The median count of its widest view.
    pub fn typical_count(&self) -> Option<f64> {
        self.summaries.iter().rev().flatten().next().map(|summary| summary.median)
    }
}

/// The scene that is probed at `share`.
fn scene_at(leg: &Leg, side: Side, share: f64, edition: Edition) -> Scene {
    let own = edition.defaults_for(leg.scene(side));
    let view = leg.view(side, share);
    let is_own = view.zoom == own.view.zoom;
    let rotate = if leg.only_side.is_some() { own.view.rotate } else { view.rotate };
    let mut scene = Scene::bare(View { rotate, ..view }.with_the_constants_of(&own.view), own.look);
    if !is_own {
        scene.reopen();
        // A cycle that only one end has was chosen for that depth.
        scene.look.change_each_layer(|number, look| {
            let cycle = |scene: &Scene| scene.look.of_each_layer().nth(number).map(|look| (look.cycle, look.curve));
            if cycle(&leg.ends[0]) != cycle(&leg.ends[1]) {
                look.cycle = Auto::Open;
                look.curve = Auto::Open;
            }
        });
    }
    scene
}

/// Probes `scene`, and settles what is open in it.
fn survey(scene: &mut Scene, lender: &dyn Engine, edition: Edition, control: &Control) -> Result<Survey> {
    let Scene { view, look, .. } = scene;
    let problem = render::problem_for(view, look);
    let mut engine = prepare_beside(&[lender], problem, view.iter.value(), control)?;
    let survey = if edition == Edition::First {
        probe::census::as_in_the_first_edition(&mut *engine, view, probe::census::channels(look), control)?
    } else {
        // The tone needs the lowest count of every view, even where the colours are given.
        probe::survey_for(&Look { cycle: Auto::Open, ..look.clone() }, edition.judging(), &mut *engine, view, control)?
    };
    shade::fit(look, &survey);
    Ok(survey)
}
