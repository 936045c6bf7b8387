//! What a picture is to be made for, and all that has to be done before its first band.

use super::probe::{self, Judging, census};
use super::renderer::Renderer;
use super::sampler::{Sampler, problem, problem_for};
use crate::kernel::{Channels, Engine, Problem, Shortcuts, prepare_beside};
use crate::scene::{Look, Scene};
use crate::shade;
use crate::shade::{Precision, Shader};
use crate::system::control::Control;
use crate::system::error::Result;

pub(crate) struct Order<'a> {
    pub scene: &'a Scene,
    /// That of the bands' colours, if they are to have any.
    pub precision: Option<Precision>,
    /// What is to be read from the bands' fields, if anything.
    pub channels: Option<Channels>,
    /// One that may lend its preparation.
    pub lender: Option<&'a dyn Engine>,
    pub shortcuts: Shortcuts,
}

impl<'a> Order<'a> {
    pub fn colors(scene: &'a Scene, precision: Precision) -> Self {
        Self { scene, precision: Some(precision), channels: None, lender: None, shortcuts: Shortcuts::ALL }
    }

    pub fn field(scene: &'a Scene, channels: Channels) -> Self {
        Self { scene, precision: None, channels: Some(channels), lender: None, shortcuts: Shortcuts::ALL }
    }

    /// Prepares the engine, and finds every `auto` value that the bands depend on.
    pub fn prepare(self, control: &Control) -> Result<Renderer> {
        let Scene { mut view, mut look, figure } = self.scene.clone();
        let is_limit_open = view.iter.value().is_none();
        let formula = &self.scene.view.formula;
        let channels_for = |look: &Look| {
            let for_colors = if self.precision.is_some() { shade::channels(look, formula) } else { Channels::COUNTS };
            for_colors | self.channels.unwrap_or(Channels::COUNTS)
        };
        let problem =
            if self.precision.is_some() { problem_for(&view, &look) } else { problem(&view, Channels::COUNTS) };
        let problem = Problem { channels: channels_for(&look), shortcuts: self.shortcuts, ..problem };
        let mut engine = prepare_beside(self.lender.as_slice(), problem, view.iter.value(), control)?;
        let survey = match (self.precision, self.channels) {
            (None, _) => probe::settle_limit(&mut *engine, &mut view, control)?,
            (Some(_), None) => probe::survey_for(&look, Judging::ByRegion, &mut *engine, &mut view, control)?,
            // A field with colours may be recoloured in any look.
            (Some(_), Some(_)) => probe::survey_in_full(census::channels(&look), &mut *engine, &mut view, control)?,
        };
        // Without colours the look is only fitted where the probe has run anyway.
        if self.precision.is_some() {
            shade::fit(&mut look, &survey);
        } else if is_limit_open {
            look.change_each_layer(|_, look| shade::fit_counts(look, &survey));
        }
        let shader = self.precision.map(|precision| Shader::for_still(&look, &survey, view.height, precision));
        let sampler = Sampler::new(&view, engine, channels_for(&look), control)?;
        Ok(Renderer {
            survey,
            field_channels: self.channels,
            ..Renderer::new(Scene { view, look, figure }, sampler, shader)
        })
    }
}
