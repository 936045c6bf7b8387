//! Which keyframes a frame is made of, and what each must cover.
//!
//! Each side of a leg has a keyframe at every doubling from its own end. A frame between two is resampled from the wider,
//! the *outer* one, and the *inner* one fades in over the part that it covers.

use crate::number::{Complex, Decimal, WideComplex};
use crate::scene::{View, value};
use crate::system::error::{Result, refuse};
use crate::system::memory;
use crate::video::batching::Batching;
use crate::video::path::{Course, Leg, Pose, Side};

/// A keyframe's samples across a pixel of the frame at its own zoom; half that just before the next takes over.
pub(super) const DENSITY: f64 = 2.0;
/// Samples around a keyframe, for the filter.
const MARGIN: f64 = 7.0;
/// However the picture turns or pans, a keyframe has no more than so many times the samples of a frame: where two are held,
/// and in a crossing, where four are.
const MOST_SAMPLES: f64 = 7.0;
const MOST_SAMPLES_IN_A_CROSSING: f64 = 4.2;
/// Fewer doublings are none.
const NEGLIGIBLE: f64 = 1e-9;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::video) struct KeyId {
    pub leg: usize,
    pub side: Side,
    pub share: f64,
    /// Whether it serves the frames around its place too.
    pub is_shared: bool,
}

/// The keyframes of one side of a frame.
pub(in crate::video) struct KeyPair {
    pub outer: KeyId,
    /// With the share of the way from the outer one's place to its own that lies behind.
    pub inner: Option<(KeyId, f64)>,
}

fn share_of(leg: &Leg, side: Side, doublings: f64) -> f64 {
    let away = if doublings == 0.0 { 0.0 } else { doublings / leg.doublings() };
    if side == 0 { away } else { 1.0 - away }
}

impl KeyPair {
    pub fn at(course: &Course, index: usize, side: Side, share: f64) -> Self {
        let leg = &course.legs[index];
        if course.has_own_keys(index) || leg.morphs_at(share) {
            return Self { outer: KeyId { leg: index, side, share, is_shared: false }, inner: None };
        }
        let key = |doublings: f64| KeyId { leg: index, side, share: share_of(leg, side, doublings), is_shared: true };
        let doublings = (share - side as f64).abs() * leg.doublings();
        if (doublings - doublings.round()).abs() < NEGLIGIBLE {
            return Self { outer: key(doublings.round()), inner: None };
        }
        let [near, far] = [doublings.floor(), doublings.ceil()].map(key);
        if leg.pose(near.share).zoom.exceeds(leg.pose(far.share).zoom) {
            Self { outer: far, inner: Some((near, 1.0 - doublings.fract())) }
        } else {
            Self { outer: near, inner: Some((far, doublings.fract())) }
        }
    }

    pub fn keys(&self) -> impl Iterator<Item = KeyId> + use<> {
        [self.outer].into_iter().chain(self.inner.map(|(key, _)| key))
    }
}

impl KeyId {
    /// The shares of the frames that may use it.
    pub fn reach(&self, leg: &Leg) -> [f64; 2] {
        let reach = if self.is_shared { 1.0 / leg.doublings().max(NEGLIGIBLE) } else { 0.0 };
        [self.share - reach, self.share + reach].map(|share| share.clamp(0.0, 1.0))
    }

    pub fn touches_the_crossing(&self, leg: &Leg) -> bool {
        let [from, to] = self.reach(leg);
        leg.only_side.is_none() && from < leg.crossing.end && to > leg.crossing.start
    }
}

/// Where a keyframe lies.
pub(in crate::video) struct KeyExtent {
    pub view: View,
    /// That of the frame at its own place.
    pub pose: Pose,
    /// Its samples across a pixel of that frame.
    pub density: f64,
    /// From that frame's centre to its own.
    pub shift: WideComplex,
}

impl KeyExtent {
    /// It covers every frame that uses it, with the `wanted` density if memory allows.
    pub fn new(course: &Course, id: KeyId, wanted: f64) -> Self {
        /// A denser keyframe may have as many samples as one of a 4K film.
        const AFFORDABLE: f64 = 34e6;
        let leg = &course.legs[id.leg];
        let pose = leg.pose(id.share);
        let [low, high] = bounds(course, id, &pose);
        let half = (high - low) / 2.0;
        let mut view = leg.view(id.side, id.share);
        if id.is_shared {
            view = view.with_the_constants_of(&leg.scene(id.side).view);
        }
        let width = f64::from(view.width);
        let height = f64::from(view.height);
        let is_one_of_four = id.is_shared && id.touches_the_crossing(leg);
        let most = if is_one_of_four { MOST_SAMPLES_IN_A_CROSSING } else { MOST_SAMPLES } * width * height;
        let most = if wanted > DENSITY || leg.only_side.is_none() { most.max(AFFORDABLE) } else { most };
        let density = wanted.min((most / (4.0 * half.re * half.im)).sqrt()).max(1.0);
        // By whole samples, so that the frame at its own place falls on them as it does on any other keyframe.
        let middle = (low + half) * density;
        let viewport = leg.viewport(id.side, &pose);
        let shift = WideComplex::from(viewport.spacing / density)
            * (viewport.right * middle.re.round() + viewport.down * middle.im.round());
        let side = |half: f64| 2 * (half * density + MARGIN - NEGLIGIBLE).ceil().min(1e9) as u32;
        (view.width, view.height) = (side(half.re), side(half.im));
        view.zoom = Decimal::from_wide(pose.zoom * (height * density / f64::from(view.height)));
        view.center = leg.center(&pose, shift);
        Self { view, pose, density, shift }
    }
}

/// The least and the greatest corner of all that the keyframe must cover, in the pixels of its own frame, from its middle.
fn bounds(course: &Course, id: KeyId, own: &Pose) -> [Complex; 2] {
    /// Places that are looked at, beside two for each degree of a turn.
    const STEPS: f64 = 32.0;
    let leg = &course.legs[id.leg];
    let viewport = leg.viewport(id.side, own);
    let width = f64::from(viewport.width);
    let height = f64::from(viewport.height);
    let mut high = Complex::new(width, height) / 2.0;
    let mut low = -high;
    let [from, to] = id.reach(leg);
    let steps = if id.is_shared { STEPS + 2.0 * (leg.degrees().abs() * (to - from)).min(720.0).ceil() } else { 0.0 };
    for step in 0..steps as u32 {
        let share = from + (to - from) * f64::from(step) / (steps - 1.0);
        let pair = KeyPair::at(course, id.leg, id.side, share);
        if !pair.keys().any(|key| key == id) {
            continue;
        }
        // As the inner one it covers its own place, but turned as the frame is.
        let mut pose = leg.pose(share);
        if pair.outer != id {
            let shape = pose.shape;
            pose = *own;
            pose.shape = shape;
        }
        let frame = leg.viewport(id.side, &pose);
        for (x, y) in [(0.0, 0.0), (width, 0.0), (0.0, height), (width, height)] {
            let corner = (leg.offset(own, &pose) + frame.offset_at(x, y)) / viewport.spacing;
            let (x, y) = viewport.to_picture(corner.to_complex());
            low = Complex::new(low.re.min(x), low.im.min(y));
            high = Complex::new(high.re.max(x), high.im.max(y));
        }
    }
    if leg.only_side.is_some() {
        // A dive turns about its middle, and its keyframes keep that centre.
        high = Complex::new(high.re.max(-low.re), high.im.max(-low.im));
        low = -high;
    }
    [low, high]
}

/// Refuses a film whose keyframes and frames could not be held.
pub(crate) fn check_size(course: &Course) -> Result<()> {
    /// Of light, with room for the bands that it is gathered from.
    const BYTES_A_SAMPLE: u64 = 8;
    let leg = &course.legs[0];
    let side = leg.only_side.unwrap_or(0);
    let View { width, height, .. } =
        KeyExtent::new(course, KeyPair::at(course, 0, side, side as f64).outer, DENSITY).view;
    if width.max(height) > value::MAX_SIDE {
        refuse!("--size: a video's keyframes would be over {} pixels a side; choose a smaller size", value::MAX_SIDE);
    }
    let keys = if leg.only_side.is_some() { 2 } else { 4 };
    let planes = if course.first_scene().look.is_transparent { 2 } else { 1 };
    let bytes = (u64::from(width) * u64::from(height)).saturating_mul(keys * planes * BYTES_A_SAMPLE);
    let frames = Batching::of(course).bytes();
    memory::ensure(bytes.saturating_add(frames), "a video of this size", "lower --size")
}
