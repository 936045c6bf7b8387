//! The way from one scene to the next. A place on it is a share of the camera's way, from 0 to 1.
//!
//! Much cannot change gradually at depth: a Julia constant or a parameter, the limit, the cycle, let alone the formula. So each end keeps
//! its own along its *side* of the leg, and one side gives way to the other in the *crossing*, where the view is widest.

use std::ops::Range;

use super::blend::{self, BlendTurns};
use super::constants::{Morphs, are_one_formula};
use super::geodesic::{Geodesic, GeodesicPoint, PAN_WEIGHT};
use super::morph::Morph;
use super::smoothstep;
use crate::number::{Complex, Decimal, Point, Wide, WideComplex};
use crate::scene::{Look, Scene, View};
use crate::viewport::{Shape, Viewport};

/// The length of a crossing, in doublings of the zoom. A leg that is not half as long again is all crossing.
const CROSSING: f64 = 4.0;
/// What looks as far as one doubling: so many degrees of a turn, and such a share of the view for a Julia constant.
const DEGREES_A_DOUBLING: f64 = 45.0;
const MORPH_A_DOUBLING: f64 = 1.0 / 36.0;
const LONGEST_MORPH: f64 = 24.0;
/// The doublings that other colours, or another formula, count as.
const NEW_LOOK: f64 = 2.0;

/// The start of a leg, 0, or its end, 1.
pub(in crate::video) type Side = usize;

#[derive(Clone)]
pub(in crate::video) struct Leg {
    pub ends: [Scene; 2],
    /// The one side of a dive, which is its deeper end.
    pub only_side: Option<Side>,
    pub crossing: Range<f64>,
    /// Whether a frame can be resampled from the picture of a place nearby.
    pub can_share_keys: bool,
    /// Whether the palette or the light change on the way.
    pub recolors: bool,
    geodesic: Geodesic,
    /// From the first centre to the second.
    pan: WideComplex,
    zooms: [Wide; 2],
    turns: BlendTurns,
    morphs: Morphs,
    /// The leader of those.
    morph: Option<Morph>,
}

/// Where the camera is, in floats.
#[derive(Clone, Copy)]
pub(in crate::video) struct Pose {
    place: GeodesicPoint,
    pub zoom: Wide,
    pub shape: Shape,
}

impl Leg {
    pub(super) fn dive(scene: &Scene, from_zoom: &Decimal, spin: f64, distortion: f64) -> Self {
        let relief = spin * blend::light_sense(&scene.view);
        let mut start = scene.clone();
        start.view.zoom = from_zoom.clone();
        start.view.rotate -= spin;
        if distortion < 1.0 {
            start.view.stretch = scene.view.stretch.powf(distortion);
            start.view.skew = (scene.view.skew.asinh() * distortion).sinh();
        }
        start.look.turn_the_lights(-relief);
        let mut leg =
            Self::new([start, scene.clone()], BlendTurns { rotate: spin, lights: Some(relief) }, Morphs::default());
        leg.only_side = Some(usize::from(!leg.zooms[0].exceeds(leg.zooms[1])));
        leg
    }

    pub(super) fn tour(scenes: &[Scene], is_loop: bool) -> Vec<Self> {
        let count = scenes.len() - usize::from(!is_loop);
        let ends = |leg: usize| [leg, (leg + 1) % scenes.len()].map(|index| &scenes[index]);
        let morphs: Vec<_> = (0..count).map(ends).map(Morphs::between).collect();
        let leg = |index: usize| {
            let before = Some(&morphs[(index + count - 1) % count]).filter(|_| is_loop || index > 0);
            let after = Some(&morphs[(index + 1) % count]).filter(|_| is_loop || index + 1 < count);
            let ends = ends(index).map(Scene::clone);
            let turns = BlendTurns::between(&ends);
            Self::new(ends, turns, morphs[index].joined(before, after))
        };
        (0..count).map(leg).collect()
    }

    fn new(ends: [Scene; 2], turns: BlendTurns, morphs: Morphs) -> Self {
        let morph = morphs.leader().cloned();
        let [from, to] = ends.each_ref().map(|scene| &scene.view);
        let zooms = [from, to].map(|view| view.zoom.to_wide());
        let pan = from.center.toward(&to.center);
        let shorter_side = 4.0 * f64::from(from.width.min(from.height)) / f64::from(from.height);
        let sizes = zooms.map(|zoom| Wide::from(shorter_side) / zoom);
        // A constant that moves by many views is a place that is out of reach, but no further than the whole set is wide.
        let moved = morph.as_ref().map_or(Wide::ZERO, Morph::distance);
        let is_far = moved.exceeds(sizes[0].min(sizes[1]) * 4.0);
        let least = if is_far { (moved * (1.0 / (MORPH_A_DOUBLING * CROSSING))).min(2.0.into()) } else { Wide::ZERO };
        let geodesic = Geodesic::new(sizes, pan.abs().max(least));
        let recolors = blend::recolors(&ends, turns);
        let mut leg = Self {
            ends,
            only_side: None,
            crossing: 0.0..1.0,
            can_share_keys: true,
            recolors,
            geodesic,
            pan,
            zooms,
            turns,
            morphs,
            morph,
        };
        // A stretched view is further from another by the pixels than by the plane, or nearer.
        if !pan.is_zero() {
            let top = Viewport::new(4.0.into(), 1, 1, leg.pose(leg.top()).shape);
            let (across, down) = top.to_picture(pan.mantissa / top.spacing.to_f64());
            leg.geodesic = Geodesic::new(sizes, Wide::new(across.hypot(down), pan.exponent).max(least));
        }
        if leg.doublings() > 1.5 * CROSSING {
            let length = CROSSING / leg.doublings();
            let start = (leg.top() - length / 2.0).clamp(0.0, 1.0 - length);
            leg.crossing = start..if start < 1.0 - length { start + length } else { 1.0 };
        }
        // A strip does not grow about its middle as it is zoomed.
        leg.can_share_keys = !leg.distorts_quickly() && !leg.ends[0].view.projection.is_a_strip();
        leg
    }

    /// Whether the stretch or the skew change by over a tenth in some doubling.
    fn distorts_quickly(&self) -> bool {
        const STEPS: u8 = 64;
        let viewport = |step: u8| {
            let shape = self.pose(f64::from(step) / f64::from(STEPS)).shape;
            Viewport::new(1.0.into(), 1, 1, Shape { rotate: 0.0, ..shape })
        };
        (0..STEPS).any(|step| {
            let [before, after] = [step, step + 1].map(viewport);
            let [(xx, xy), (yx, yy)] = [after.right, after.down].map(|axis| before.to_picture(axis));
            (xx - yy).hypot(xy + yx) / (xx + yy).abs() > 0.1 * self.doublings() / f64::from(STEPS) + 1e-9
        })
    }

    /// The length of the camera's way.
    pub fn doublings(&self) -> f64 {
        self.geodesic.doublings()
    }

    pub fn top(&self) -> f64 {
        self.geodesic.top()
    }

    pub fn degrees(&self) -> f64 {
        self.turns.rotate
    }

    pub fn is_all_crossing(&self) -> bool {
        self.only_side.is_none() && self.crossing == (0.0..1.0)
    }

    /// But for the values of its parameters.
    pub fn has_one_formula(&self) -> bool {
        are_one_formula(&self.ends[0].view.formula, &self.ends[1].view.formula)
    }

    /// Whether a constant is neither end's at `share`.
    pub fn morphs_at(&self, share: f64) -> bool {
        self.morph.is_some() && (self.is_all_crossing() || self.crossing.start < share && share < self.crossing.end)
    }

    /// How far the second side has taken over at `share`, from 0 to 1.
    pub fn crossed(&self, share: f64) -> f64 {
        let Range { start, end } = self.crossing;
        match self.only_side {
            Some(side) => side as f64,
            None if self.is_all_crossing() => share.clamp(0.0, 1.0),
            None => smoothstep((share - start) / (end - start)),
        }
    }

    /// The apparent length of the Julia constant's way, in doublings.
    fn morph_length(&self) -> f64 {
        let views = |morph: &Morph| (morph.distance() * self.pose(self.top()).zoom).to_f64() / 4.0 * morph.detour();
        self.morph.as_ref().map_or(0.0, |morph| (views(morph) / MORPH_A_DOUBLING).min(LONGEST_MORPH))
    }

    /// The apparent length of all that changes, in doublings. A leg on which nothing does is a short rest.
    pub(super) fn length(&self) -> f64 {
        let [from, to] = self.ends.each_ref().map(|scene| &scene.view);
        let distortion = (to.stretch / from.stretch).log2().hypot(to.skew.asinh() - from.skew.asinh());
        let movement = self.doublings().hypot(self.turns.rotate / DEGREES_A_DOUBLING).hypot(distortion);
        let length =
            if self.is_all_crossing() { movement.hypot(self.morph_length()) } else { movement + self.morph_length() };
        let is_new = self.recolors || !self.has_one_formula() || from.julia.is_some() != to.julia.is_some();
        if is_new || length == 0.0 { length.max(NEW_LOOK) } else { length }
    }

    /// The share at which `progress` of the apparent length lies behind. The camera slows down for a morph.
    pub(super) fn share_at(&self, progress: f64) -> f64 {
        if self.morph.is_none() || self.is_all_crossing() || progress == 0.0 || progress == 1.0 {
            return progress;
        }
        let morphing = self.morph_length() / self.length();
        let mut range = 0.0..1.0f64;
        for _ in 0..f64::MANTISSA_DIGITS {
            let share = range.start.midpoint(range.end);
            let is_short = (1.0 - morphing) * share + morphing * self.crossed(share) < progress;
            range = if is_short { share..range.end } else { range.start..share };
        }
        range.end
    }

    /// How the picture moves at one end: in zoom, across and down, in the constant, and in angle. Each is in doublings.
    pub(super) fn heading(&self, side: Side) -> [f64; 6] {
        let step = 1e-3 / self.doublings().max(1.0);
        let [before, after] = [0.0, step].map(|past| self.pose(side as f64 * (1.0 - step) + past));
        let zoom = (after.zoom / before.zoom).log2() / step;
        let pan = (self.offset(&before, &after) * before.zoom).to_complex()
            * (PAN_WEIGHT / 4.0 / std::f64::consts::LN_2 / step);
        let morph = self.morph.as_ref().filter(|_| self.is_all_crossing());
        let morph = morph.map_or(Complex::ZERO, |morph| morph.heading(side) * self.morph_length());
        [zoom, pan.re, pan.im, morph.re, morph.im, self.turns.rotate / DEGREES_A_DOUBLING]
    }

    /// Beyond the ends, only the centre and the zoom go on.
    pub fn pose(&self, share: f64) -> Pose {
        let place = self.geodesic.at(share);
        let zoom = self.zooms[place.end] / place.growth;
        let ends = self.ends.each_ref().map(|scene| &scene.view);
        Pose { place, zoom, shape: blend::shape(ends, self.turns, share.clamp(0.0, 1.0), zoom) }
    }

    /// From one pose's centre to another's.
    pub fn offset(&self, from: &Pose, to: &Pose) -> WideComplex {
        let crossed = Wide::from(to.place.end as f64 - from.place.end as f64);
        self.pan * (to.place.panned + -from.place.panned + crossed)
    }

    /// The centre of `pose`, moved by `offset`.
    pub fn center(&self, pose: &Pose, offset: WideComplex) -> Point {
        /// Digits beyond those of the zoom, which place the pixel of any picture.
        const SPARE_DIGITS: f64 = 12.0;
        let own = &self.ends[pose.place.end].view.center;
        let offset = self.pan * pose.place.panned + offset;
        let narrowing = pose.shape.stretch.min(1.0) / pose.shape.skew.hypot(1.0);
        let places = (SPARE_DIGITS + (pose.zoom / narrowing).log10()).max(0.0) as i64;
        if offset.is_zero() { own.clone() } else { own.moved(offset, places) }
    }

    /// The scene that `side` takes all from that does not blend.
    pub fn scene(&self, side: Side) -> &Scene {
        &self.ends[if self.only_side.is_some() { 1 } else { side }]
    }

    /// The geometry of a frame with this pose.
    pub fn viewport(&self, side: Side, pose: &Pose) -> Viewport {
        let View { width, height, flip, .. } = self.scene(side).view;
        Viewport::new(pose.zoom, width, height, Shape { flip, ..pose.shape })
    }

    pub fn view(&self, side: Side, share: f64) -> View {
        let own = &self.scene(side).view;
        let pose = self.pose(share);
        let Shape { rotate, stretch, skew, .. } = pose.shape;
        let end = [0.0, 1.0].iter().position(|&end| end == share);
        let view = View {
            center: self.center(&pose, WideComplex::ZERO),
            zoom: end.map_or_else(|| Decimal::from_wide(pose.zoom), |end| self.ends[end].view.zoom.clone()),
            rotate,
            stretch,
            skew,
            ..own.clone()
        };
        self.morphs.apply(view, self.ends.each_ref().map(|scene| &scene.view), self.crossed(share))
    }

    /// `own`, with the palette and the light at `share`, for a picture that is `turned` by so many degrees more than the frame.
    pub fn look(&self, side: Side, own: &Look, share: f64, turned: f64) -> Look {
        let mut look =
            blend::look(own, self.ends.each_ref().map(|scene| &scene.look), self.turns, share.clamp(0.0, 1.0));
        look.turn_the_lights(turned * blend::light_sense(&self.scene(side).view));
        look
    }

    /// Whether the look of one side, blended, arrives at that of the other.
    pub fn blends_all_of_its_looks(&self) -> bool {
        blend::leaves_nothing(self.ends.each_ref().map(|scene| &scene.look))
    }
}
