//! A coarse look at the whole view, which settles the iteration limit and tells the colourings what counts there are.
//!
//! It has the same samples at any resolution, so a preview and a poster of one view look alike. Each way in settles the limit of
//! its view if that is open, and leaves the engine prepared for the limit.

pub(crate) mod census;
mod limit;
mod lines;
mod samples;
mod search;
mod tail;

pub(crate) use self::lines::Judging;
use self::samples::LEAST_LIMIT;
use super::sampler::problem;
use crate::kernel::{Channels, Engine, prepare};
use crate::scene::{Look, Outline, View};
use crate::shade;
use crate::shade::{Summary, Survey};
use crate::system::control::Control;
use crate::system::error::Result;

/// The limit of `view`: its own, or else the one that a render would find.
pub(crate) fn limit(view: &View, control: &Control) -> Result<u64> {
    let mut probed = view.clone();
    if view.iter.value().is_none() {
        let mut engine = prepare(problem(view, Channels::COUNTS), None, control)?;
        settle_limit(&mut *engine, &mut probed, control)?;
    }
    Ok(probed.iter.value().unwrap_or(LEAST_LIMIT))
}

/// The survey has a summary if the limit was open, and nothing else.
pub(crate) fn settle_limit(engine: &mut dyn Engine, view: &mut View, control: &Control) -> Result<Survey> {
    let is_open = view.iter.value().is_none();
    let summary = if is_open { summarize(engine, view, false, control)? } else { None };
    Ok(Survey { summary, ..Survey::default() })
}

/// With no more than `look` needs.
pub(crate) fn survey_for(
    look: &Look,
    judging: Judging,
    engine: &mut dyn Engine,
    view: &mut View,
    control: &Control,
) -> Result<Survey> {
    let any_layer = |is_so: fn(&Look) -> bool| look.of_each_layer().any(is_so);
    let may_have_lines = any_layer(|look| look.outline == Outline::WhereNeeded);
    let needs_summary =
        may_have_lines || any_layer(|look| look.cycle.value().is_none() || look.curve.value().is_none());
    let needs_census = shade::needs_census(look);
    let summary = if needs_summary {
        summarize(engine, view, needs_census, control)?
    } else {
        settle_limit(engine, view, control)?.summary
    };
    let census =
        if needs_census { census::take(engine, view, census::channels(look), control)? } else { Survey::default() };
    let needs_lines = any_layer(|look| look.outline == Outline::Auto)
        || may_have_lines && lines::may_be_needed(view, summary, judging);
    let lines = needs_lines.then(|| lines::take(engine, view, summary, judging, control)).transpose()?;
    let distances = shade::needs_distances(look).then(|| census::distances(engine, view, control)).transpose()?;
    let border = any_layer(|look| look.recipe.is_open())
        .then(|| samples::least_on_the_border(engine, view, control))
        .transpose()?;
    Ok(Survey { summary, lines, distances, border: border.flatten(), ..census })
}

/// With all that any look needs. It has the ranges of the engine's textures if the `channels` ask for them.
pub(crate) fn survey_in_full(
    channels: Channels,
    engine: &mut dyn Engine,
    view: &mut View,
    control: &Control,
) -> Result<Survey> {
    let summary = summarize(engine, view, true, control)?;
    let census = census::take(engine, view, channels, control)?;
    let lines = Some(lines::take(engine, view, summary, Judging::ByRegion, control)?);
    Ok(Survey { summary, lines, distances: Some(census::distances(engine, view, control)?), ..census })
}

/// If it `is_exact`, every digit is the same whether the limit was given or found. A field stores them all.
fn summarize(engine: &mut dyn Engine, view: &mut View, is_exact: bool, control: &Control) -> Result<Option<Summary>> {
    let mut findings = search::run(engine, view, control)?;
    if view.iter.value().is_none() {
        let limit = limit::choose(&findings, engine, control)?;
        engine.prepare_for(view.iter.settle(|| limit), control)?;
        // Skips that end at another limit round differently.
        if is_exact && engine.grows_with_the_limit() {
            findings = search::run(engine, view, control)?;
        }
    }
    // The search may have looked beyond the limit, at what the picture will show as inside.
    let limit = view.iter.value().unwrap_or(LEAST_LIMIT) as f64;
    let shown = findings.counts.iter().zip(findings.smooth).filter(|&(&count, _)| count <= limit);
    Ok(Summary::new(shown.map(|(_, smooth)| smooth).collect()))
}
