//! A path of scenes through time. `zoom` is one leg of it, and `animate` one for each two scenes.

mod blend;
mod constants;
mod geodesic;
mod leg;
mod morph;
mod timing;

pub(super) use self::leg::{Leg, Pose, Side};
pub(super) use self::timing::Moment;
pub(crate) use self::timing::Pace;
use self::timing::Timing;
use super::Edition;
use crate::number::Decimal;
use crate::scene::{Scene, View, value};
use crate::system::error::{Result, refuse};

const MOST_FRAMES: f64 = 1e7;

/// From 0 to 1 as `t` goes from 0 to 1, with level ends.
pub(super) fn smoothstep(t: f64) -> f64 {
    let t = t.clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}

#[derive(Clone)]
pub(crate) enum Route {
    /// Straight to the one scene, turning by `spin` degrees on the way. `distortion` is how much of the scene's stretch and
    /// skew the first frame has, from 0 to 1.
    Dive { from_zoom: Decimal, spin: f64, distortion: f64 },
    /// Through all the scenes.
    Tour { is_loop: bool },
}

impl Route {
    /// The dive to `view`, from the whole set unless a zoom is given.
    ///
    /// A stretch and a skew suit one depth, and would make a line of the whole set. So they fade out toward it, as in a tour.
    pub fn dive(view: &View, from_zoom: Option<Decimal>, spin: f64, edition: Edition) -> Self {
        let turned = View { rotate: view.rotate - spin, ..view.clone() };
        let top = View { stretch: 1.0, skew: 0.0, ..turned.clone() }.whole_set_zoom();
        let below_the_top = |zoom: &Decimal| (zoom.to_wide() / top.to_wide()).log2();
        if edition <= Edition::Fourth || below_the_top(&view.zoom) <= 0.0 {
            return Self::Dive {
                from_zoom: from_zoom.unwrap_or_else(|| turned.whole_set_zoom()),
                spin,
                distortion: 1.0,
            };
        }
        let from_zoom = from_zoom.unwrap_or(top.clone());
        let distortion = (below_the_top(&from_zoom) / below_the_top(&view.zoom)).clamp(0.0, 1.0).powi(2);
        Self::Dive { from_zoom, spin, distortion }
    }
}

/// What a film shows, and when.
#[derive(Clone)]
pub(crate) struct Course {
    /// The current one, unless the film was begun by an earlier release.
    pub edition: Edition,
    /// All of one size.
    pub scenes: Vec<Scene>,
    pub route: Route,
    pub pace: Pace,
    /// Turns of the palette a second.
    pub flow: f64,
    pub has_counter: bool,
    pub frames: u64,
    pub(super) legs: Vec<Leg>,
    timing: Timing,
}

impl Course {
    pub fn new(scenes: Vec<Scene>, route: Route, pace: Pace, flow: f64, has_counter: bool) -> Result<Self> {
        let is_loop = matches!(route, Route::Tour { is_loop: true });
        let legs = match &route {
            Route::Dive { from_zoom, spin, distortion } => vec![Leg::dive(&scenes[0], from_zoom, *spin, *distortion)],
            Route::Tour { .. } => Leg::tour(&scenes, is_loop),
        };
        if scenes.iter().any(|scene| scene.look.is_transparent != scenes[0].look.is_transparent) {
            refuse!("a transparent inside cannot blend with a colour; give all the scenes one --inside");
        }
        if scenes.iter().any(|scene| scene.view.projection != scenes[0].view.projection) {
            refuse!("a film cannot go from one projection to another; give all the scenes one --projection");
        }
        if pace.durations.len() > 1 && pace.durations.len() != legs.len() {
            let given = pace.durations.len();
            refuse!("--duration: that is {given} legs, and the film has {}; give each, or one for all", legs.len());
        }
        let seconds = match &pace.durations[..] {
            [] => usual_seconds(&legs, &route, flow).max(2.0 * pace.ease),
            durations => durations.iter().sum(),
        };
        let moving = (seconds * pace.fps).round().max(1.0);
        let frames = moving + (pace.hold * pace.fps).round();
        if frames > MOST_FRAMES {
            refuse!("that is {frames} frames, and the limit is {MOST_FRAMES}; lower --duration, --hold or --fps");
        }
        let timing = Timing::new(&legs, &pace, moving as u64, is_loop);
        Ok(Self {
            edition: Edition::Current,
            scenes,
            route,
            pace,
            flow,
            has_counter,
            frames: frames as u64,
            legs,
            timing,
        })
    }

    /// The one whose size and transparency all have.
    pub fn first_scene(&self) -> &Scene {
        &self.scenes[0]
    }

    /// Those of a frame.
    pub(super) fn pixels(&self) -> u64 {
        u64::from(self.first_scene().width()) * u64::from(self.first_scene().height())
    }

    /// The same film with frames of about so many `pixels`, if its own have more. Their sides are even, and long enough for any encoder.
    pub(super) fn shrunk_to(&self, pixels: f64) -> Result<Self> {
        const LEAST_SIDE: u32 = 64;
        let scale = (pixels / self.pixels() as f64).sqrt();
        let mut scenes = self.scenes.clone();
        for View { width, height, .. } in scenes.iter_mut().map(|scene| &mut scene.view) {
            for side in [width, height] {
                *side = ((f64::from(*side) * scale) as u32).next_multiple_of(2).max(LEAST_SIDE).min(*side);
            }
        }
        let shrunk = Self::new(scenes, self.route.clone(), self.pace.clone(), self.flow, self.has_counter)?;
        Ok(Self { frames: self.frames, timing: self.timing.clone(), ..shrunk })
    }

    pub fn seconds(&self) -> f64 {
        self.frames as f64 / self.pace.fps
    }

    /// Whether every frame is the same.
    pub fn is_still(&self) -> bool {
        self.flow == 0.0 && self.legs.iter().all(|leg| leg.ends[0] == leg.ends[1])
    }

    /// The frame at which each leg starts.
    pub fn leg_starts(&self) -> Vec<u64> {
        self.timing.starts()
    }

    pub(super) fn moment(&self, frame: u64) -> Moment {
        let (leg, progress) = self.timing.at(frame);
        Moment { leg, share: self.legs[leg].share_at(progress), flowed: self.flow * frame as f64 / self.pace.fps }
    }

    /// Infinite for a leg that stays in one place.
    pub(super) fn frames_a_doubling(&self, leg: usize) -> f64 {
        self.timing.frames_of(leg) / self.legs[leg].doublings()
    }

    /// Whether each frame of a leg has keyframes of its own. With few frames a doubling, sharing them would cost more
    /// than it saves.
    pub(super) fn has_own_keys(&self, leg: usize) -> bool {
        !self.legs[leg].can_share_keys || self.frames_a_doubling(leg) < self.edition.fewest_frames_a_shared_key()
    }

    /// Lines of TOML for all that decides the frames, beside the scenes.
    pub(super) fn settings(&self) -> String {
        let Pace { fps, ease, hold, is_reversed, ref durations } = self.pace;
        let durations: Vec<_> = durations.iter().copied().map(value::show).collect();
        let mut lines = vec![format!("fps = {}", value::show(fps)), format!("frames = {}", self.frames)];
        match &self.route {
            Route::Dive { from_zoom, spin, .. } => {
                lines.insert(0, format!("from-zoom = \"{from_zoom}\""));
                lines.push(format!("spin = {}", value::show(*spin)));
            }
            Route::Tour { is_loop } => lines.push(format!("loop = {is_loop}")),
        }
        // What is off is left out, so that a film which was begun before there was such a thing has the same lines.
        let numbers =
            [("ease", ease), ("hold", hold), ("flow", self.flow)].into_iter().filter(|&(_, value)| value != 0.0);
        lines.extend(numbers.map(|(name, number)| format!("{name} = {}", value::show(number))));
        let switches = [("reverse", is_reversed), ("counter", self.has_counter)].into_iter().filter(|&(_, on)| on);
        lines.extend(switches.map(|(name, _)| format!("{name} = true")));
        lines.extend((durations.len() > 1).then(|| format!("duration = [{}]", durations.join(", "))));
        lines.join("\n") + "\n"
    }
}

/// A second for each doubling of the zoom, or for what looks as far. Where only the palette flows, one turn of it.
fn usual_seconds(legs: &[Leg], route: &Route, flow: f64) -> f64 {
    const SHORTEST: f64 = 2.0;
    match route {
        Route::Dive { .. } if flow != 0.0 && legs[0].doublings() == 0.0 => 1.0 / flow.abs(),
        Route::Dive { .. } => legs[0].doublings().ceil().max(SHORTEST),
        Route::Tour { .. } => legs.iter().map(|leg| leg.length().max(SHORTEST)).sum::<f64>().ceil(),
    }
}
