//! The colours and the limit at each place of a leg.
//!
//! In the crossing, both sides are drawn and one fades into the other. Their palettes are first turned until a typical
//! count has one colour on both, so the fade is hardly seen. A Julia morph has a new picture for every frame anyway, and
//! is drawn once, with a tone between the two.

use super::Edition;
use super::path::{Course, Leg, Side};
use super::side::ProbedSide;
use crate::kernel::Engine;
use crate::scene::{Auto, Look, Outline, Rule, Scene, Stretch, Tone};
use crate::shade::{self, PixelScale, Precision, Shader};
use crate::system::control::Control;
use crate::system::error::Result;

pub(super) struct Grading {
    /// The leg's number.
    pub index: usize,
    pub leg: Leg,
    /// Of each side, or of the only one.
    pub probed: Vec<ProbedSide>,
    /// Whether the first side stands for both.
    is_merged: bool,
    /// For each layer that both have: the turns of its palette from the first side's colours to the second's, at most a half.
    mismatches: Vec<f64>,
}

/// How one side looks at one place.
pub(super) struct Grade {
    pub look: Look,
    /// Those of each layer.
    pub tones: Vec<Tone>,
    pub limit: u64,
    /// As in [`PixelScale`].
    pub octaves: f64,
}

impl Grade {
    /// The turns of each layer's palette at which `count` falls, before the offset.
    fn turns_at(&self, count: f64) -> Vec<f64> {
        let mut look = self.look.clone();
        look.change_each_layer(|_, look| look.outline = Outline::OFF);
        let pixel_scale = PixelScale { octaves: self.octaves, ..PixelScale::still(1) };
        Shader::new(&look, &self.tones, pixel_scale, Precision::Sixteen).typical_turns(count)
    }
}

impl Grading {
    pub fn new(course: &Course, index: usize, control: &Control) -> Result<Self> {
        let edition = course.edition;
        let leg = course.legs[index].clone();
        let sides = leg.only_side.map_or(0..2, |side| side..side + 1);
        let probed =
            sides.map(|side| ProbedSide::new(&leg, side, edition, course.frames, control)).collect::<Result<_>>()?;
        let mut grading = Self { index, leg, probed, is_merged: false, mismatches: vec![] };
        let [from, to] = &grading.probed[..] else { return Ok(grading) };
        let leg = &grading.leg;
        let kind = |Scene { view, look, .. }: &Scene| {
            let layers: Vec<_> = look.of_each_layer().map(|look| (look.coloring, look.inside_coloring)).collect();
            (view.julia.is_some(), view.bailout, view.flip, layers)
        };
        if !leg.has_one_formula() || kind(&leg.ends[0]) != kind(&leg.ends[1]) {
            return Ok(grading);
        }
        let have_tones_between =
            from.layers.iter().zip(&to.layers).all(|(from, to)| from.tone.toward(&to.tone, 0.5).is_some());
        let is_merged =
            leg.is_all_crossing() && leg.morphs_at(0.5) && have_tones_between && leg.blends_all_of_its_looks();
        if let (Some(count), false) = (from.typical_count().or(to.typical_count()), is_merged) {
            let [from, to] = [0, 1].map(|side| grading.of_side(side, leg.top()).turns_at(count));
            grading.mismatches = from.iter().zip(to).map(|(from, to)| (to - from) - (to - from).round()).collect();
        }
        Ok(Self { is_merged, ..grading })
    }

    fn probed(&self, side: Side) -> &ProbedSide {
        &self.probed[side.min(self.probed.len() - 1)]
    }

    /// Those with a reference orbit to lend, first that of `side`.
    pub fn engines(&self, side: Side) -> [&dyn Engine; 2] {
        [side, 1 - side].map(|side| &*self.probed(side).engine)
    }

    /// The sides that are seen at `share`, each with its weight.
    pub fn sides(&self, share: f64) -> impl Iterator<Item = (Side, f64)> + use<> {
        let crossed = if self.is_merged { 0.0 } else { self.leg.crossed(share) };
        [(0, 1.0 - crossed), (1, crossed)].into_iter().filter(|&(_, weight)| weight > 0.0)
    }

    /// Whether a side's palette turns in the crossing.
    pub fn turns_palettes(&self) -> bool {
        self.mismatches.iter().any(|&mismatch| mismatch != 0.0)
    }

    /// The fitted look of `side`, with the palette and the light at `share`, for a picture that is `turned` by so many degrees
    /// more than the frame.
    pub fn look(&self, side: Side, share: f64, turned: f64) -> Look {
        let mut look = self.leg.look(side, &self.probed(side).look, share, turned);
        let crossed = self.leg.crossed(share) - side as f64;
        look.change_each_layer(|number, look| look.offset += self.mismatches.get(number).unwrap_or(&0.0) * crossed);
        look
    }

    fn doublings_from(&self, side: Side, share: f64) -> f64 {
        (share - side as f64).abs() * self.leg.doublings()
    }

    fn of_side(&self, side: Side, share: f64) -> Grade {
        let probed = self.probed(side);
        let mut look = self.look(side, share, 0.0);
        let mut tones = vec![];
        look.change_each_layer(|number, look| {
            let (tone, weight) = probed.tone_at(number, self.doublings_from(side, share));
            look.outline = Outline::Given(weight);
            tones.push(tone);
        });
        Grade {
            look,
            tones,
            limit: probed.limit_at(self.doublings_from(side, share)),
            octaves: (self.leg.pose(side as f64).zoom / self.leg.pose(share).zoom).log2(),
        }
    }

    pub fn at(&self, side: Side, share: f64) -> Grade {
        let from = self.of_side(side, share);
        if !self.is_merged {
            return from;
        }
        let to = self.of_side(1, share);
        let mix_scales = |from: f64, to: f64| from * (to / from).powf(share);
        let weights: Vec<_> = to.look.of_each_layer().map(|look| look.outline.weight()).collect();
        let mut look = Look { aa: from.look.aa.max(to.look.aa), ..from.look };
        look.change_each_layer(|number, look| {
            look.outline =
                Outline::Given(match [look.outline.weight(), weights[number]].map(|weight| weight.unwrap_or(0.0)) {
                    [0.0, only] | [only, 0.0] => only,
                    [from, to] => mix_scales(from, to),
                });
        });
        Grade {
            tones: from
                .tones
                .into_iter()
                .zip(&to.tones)
                .map(|(from, to)| from.toward(to, share).unwrap_or(from))
                .collect(),
            limit: mix_scales(from.limit as f64, to.limit as f64).round() as u64,
            octaves: from.octaves + (to.octaves - from.octaves) * share,
            look,
        }
    }

    /// The scene that draws the frame at `share`, or its stronger side. The bottom layer's palette has `flowed` by so many turns.
    pub fn still(&self, share: f64, flowed: f64, edition: Edition) -> Scene {
        let side = self.sides(share).max_by(|one, other| one.1.total_cmp(&other.1)).map_or(0, |(side, _)| side);
        let flowing = |offset: f64| if flowed == 0.0 { offset } else { (offset + flowed).rem_euclid(1.0) };
        let is_given = |end: Side| share == end as f64 && self.leg.only_side.is_none_or(|only| only == 1 && end == 1);
        if let Some(end) = (0..2).find(|&end| is_given(end)) {
            let mut scene = edition.defaults_for(&self.leg.ends[end]);
            scene.look.offset = flowing(scene.look.offset);
            return scene;
        }
        let Grade { mut look, tones, limit, octaves } = self.at(side, share);
        let mut view = self.leg.view(side, share);
        view.iter = if view.iter.is_given() { Auto::Given(limit) } else { Auto::Found(limit) };
        // A frame is made from about four samples a pixel.
        look.aa = look.aa.max(2);
        let near = || self.probed(side).summaries_near(self.doublings_from(side, share));
        let lowest = near().map(|summary| summary.lowest).reduce(f64::min).unwrap_or(0.0);
        // Few pixels have higher counts than these, and they lie in chaos.
        let highest = near().map(|summary| 2.0 * summary.highest - summary.lowest).reduce(f64::max).unwrap_or(f64::MAX);
        look.change_each_layer(|number, look| {
            let shifted = look.offset + shade::shift(look, octaves);
            look.offset = if number == 0 { flowing(shifted) } else { shifted }.rem_euclid(1.0);
            take_on(look, tones[number].for_counts(lowest, highest));
        });
        Scene::bare(view, look)
    }
}

/// Gives one layer the colours of `tone`: as a cycle and a curve, where those can hold them.
fn take_on(look: &mut Look, tone: Tone) {
    look.tone = None;
    let is_fading = look.outline.is_drawn() && tone.outline_opacity < 1.0;
    let needs_census = tone.distances.is_some() || shade::needs_census(&Look { layers: vec![], ..look.clone() });
    match tone.stretches[..] {
        [Stretch { rule: Rule::Cycle { curve, cycle }, shift: 0.0, .. }] if !is_fading && !needs_census => {
            look.curve = if look.curve == Auto::Given(curve) { look.curve } else { Auto::Found(curve) };
            look.cycle = if look.cycle == Auto::Given(cycle) { look.cycle } else { Auto::Found(cycle) };
        }
        _ => look.tone = Some(tone),
    }
}
