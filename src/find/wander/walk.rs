//! One walk: where it is, what it sees there, and the moves that it can make.

use std::ops::Range;
use std::sync::Arc;

use fastrand::Rng;

use crate::find::frame::{framed, is_seen_in_its_frame};
use crate::find::search::{self, Cell, Search};
use crate::find::sight::{Sample, Sight};
use crate::find::unskew;
use crate::kernel::Nucleus;
use crate::number::{Decimal, Point, Wide, WideComplex};
use crate::render::probe;
use crate::scene::{Look, Scene, View};
use crate::system::control::Control;
use crate::system::error::Result;

/// The samples of a glance on the way, of one that judges a view, and of the one at the beginning, which all walks share.
const ON_THE_WAY: f64 = 900.0;
pub(super) const TO_JUDGE: f64 = 2300.0;
const AT_THE_BEGINNING: f64 = 20_000.0;
/// A walk's view has so many pixels for its shorter side. So it goes the same way for a thumbnail and for a poster.
const SIDE: f64 = 360.0;
/// The least limit of a glance, and how many times a count that it has gone toward.
const LEAST_LIMIT: u64 = 1500;
const HEADROOM: f64 = 6.0;

/// The digits of the zoom: the bounds on what is offered.
#[derive(Clone, Copy)]
pub(super) struct Depths {
    pub least: f64,
    pub most: f64,
}

/// What a step goes toward.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Aim {
    /// The edge of the inside, where it has its valleys.
    Coast,
    /// A filament, away from any inside.
    Filament,
    /// The same, with low counts, which is the quickest way down.
    Thread,
    /// A filament that is neither in the middle of the view nor at its sides.
    OffCenter,
    /// The widest patch of high counts, which is the middle of a spiral.
    Whirl,
}

#[derive(Clone)]
pub(super) struct Walk<'a> {
    pub view: View,
    pub sight: Arc<Sight>,
    pub depths: Depths,
    pub random: Rng,
    limit: u64,
    /// The view at the beginning.
    within: Arc<View>,
    control: &'a Control,
}

impl<'a> Walk<'a> {
    /// `None` if there is nowhere to go.
    pub fn begin(start: &Scene, depths: Depths, control: &'a Control) -> Result<Option<Self>> {
        let shorter = f64::from(start.width().min(start.height()));
        let [width, height] =
            [start.width(), start.height()].map(|side| (f64::from(side) * SIDE / shorter).round().min(1e5) as u32);
        let view = View { width, height, ..start.view.clone() };
        let whole_limit = probe::limit(&view, control)?;
        let sight = Sight::glance(&view, AT_THE_BEGINNING, whole_limit, control)?;
        let within = Arc::new(view.clone());
        let mut walk =
            Self { view, sight: sight.into(), depths, random: Rng::with_seed(0), limit: LEAST_LIMIT, within, control };
        Ok(walk.choose(Aim::Coast).map(|_| walk))
    }

    pub fn with_random_numbers(&self, random: Rng) -> Self {
        Self { random, ..self.clone() }
    }

    /// The digits of its zoom.
    pub fn depth(&self) -> f64 {
        self.view.zoom.to_wide().log10()
    }

    /// Whether it is within the view of the beginning, at a depth that was asked for.
    pub fn is_in_bounds(&self) -> bool {
        let is_within = Cell::whole(&self.within).holds(self.within.position_of(&self.view.center));
        is_within && (self.depths.least..=self.depths.most).contains(&self.depth())
    }

    /// A number in `range`, with each ratio as likely as any other.
    pub fn factor(&mut self, range: Range<f64>) -> f64 {
        range.start * (range.end / range.start).powf(self.random.f64())
    }

    /// Goes to `view`, and takes so many `samples` of it.
    pub fn go_to(&mut self, view: View, samples: f64) -> Result<()> {
        let limit = self.within.iter.value().filter(|_| self.within.iter.is_given()).unwrap_or(self.limit);
        self.sight = Sight::glance(&view, samples, limit, self.control)?.into();
        self.view = view;
        Ok(())
    }

    /// Its view about another `center`, with the zoom multiplied. The numbers have no more digits than are of use.
    pub fn view_about(&self, center: &Point, factor: Wide) -> View {
        const SPARE_PLACES: f64 = 4.0;
        let view =
            View { zoom: Decimal::from_wide(self.view.zoom.to_wide() * factor).significant(3), ..self.view.clone() };
        let places = SPARE_PLACES - view.viewport().spacing.log10();
        View { center: center.moved(WideComplex::ZERO, places.max(0.0) as i64), ..view }
    }

    /// The places in its sight of the samples that are at the set, and worth going toward.
    fn at_the_set(&self) -> Vec<usize> {
        /// In steps of the sight: how near the set they are, and how far from it some of their neighbours are. Dust has no such gaps.
        const NEAR: f64 = 0.7;
        const GAP: f64 = 0.1;
        /// Their counts are at most so many times the lowest in the view, and so many more.
        const HIGHEST: [f64; 2] = [4.0, 1000.0];
        let sight = &*self.sight;
        let distance = |at: usize| sight.samples[at].distance.norm() / sight.step;
        let highest =
            HIGHEST[0] * sight.outside().map(|sample| sample.count).fold(f64::INFINITY, f64::min) + HIGHEST[1];
        let is_near = |&at: &usize| (0.0..highest).contains(&sight.samples[at].count) && distance(at) < NEAR;
        let has_gaps = |&at: &usize| sight.around(at, 2).filter(|&other| distance(other) > GAP).count() > 1;
        (0..sight.samples.len()).filter(is_near).filter(has_gaps).collect()
    }

    /// Whether the sample `at` this place in its sight is of the `aim`.
    fn suits(&self, aim: Aim, at: usize) -> bool {
        let sight = &*self.sight;
        let is_near_the_inside = |reach| sight.around(at, reach).any(|other| sight.samples[other].is_inside());
        let whole = Cell::whole(&self.view);
        let (x, y) = sight.samples[at].position;
        // From 0 in the middle to 1 at the nearer sides.
        let from_the_middle = (x - whole.x).hypot(y - whole.y) / whole.across.min(whole.down);
        match aim {
            Aim::Coast => is_near_the_inside(1),
            Aim::Filament | Aim::Thread | Aim::Whirl => !is_near_the_inside(3),
            Aim::OffCenter => !is_near_the_inside(1) && (0.25..0.85).contains(&from_the_middle),
        }
    }

    /// One of the samples that suit the `aim`; failing those, any at the set.
    pub fn choose(&mut self, aim: Aim) -> Option<Sample> {
        /// A whirl is one of so many of the best.
        const BEST_WHIRLS: usize = 3;
        // It takes one of the best in so many. Higher counts go with richer shapes; but with folds, they go with dust.
        let one_in = self.factor(match aim {
            _ if self.view.formula.has_folds() => 1.0..2.0,
            Aim::Coast => 2.0..30.0,
            _ => 2.0..8.0,
        });
        let mut choices = self.at_the_set();
        if choices.iter().any(|&at| self.suits(aim, at)) {
            choices.retain(|&at| self.suits(aim, at));
        }
        let sight = &*self.sight;
        let count = |at: usize| sight.samples[at].count as i64;
        choices.sort_by_cached_key(|&at| match aim {
            Aim::Whirl => -sight.around(at, 1).map(count).min().unwrap_or(0),
            Aim::Thread => count(at),
            Aim::Coast | Aim::Filament | Aim::OffCenter => -count(at),
        });
        choices.truncate(if aim == Aim::Whirl { BEST_WHIRLS } else { choices.len().div_ceil(one_in as usize) });
        let chosen = sight.samples[*choices.get(self.random.u32(..choices.len().max(1) as u32) as usize)?];
        self.limit = self.limit.max((HEADROOM * chosen.count) as u64);
        Some(chosen)
    }

    /// The point of the set that `sample` is nearest to, roughly.
    pub fn point_beside(&self, sample: &Sample) -> Point {
        let (x, y) = sample.position;
        self.view.point_at(x - sample.distance.re, y - sample.distance.im, 1.0)
    }

    /// Zooms in by a factor in this range, toward something of the `aim`. Returns whether there was anything.
    pub fn step(&mut self, aim: Aim, factors: Range<f64>) -> Result<bool> {
        let Some(sample) = self.choose(aim) else { return Ok(false) };
        // The first glance is finer, and so its step goes further.
        let factor = self.factor(factors) * (self.sight.samples.len() as f64 / TO_JUDGE).max(1.0).sqrt();
        self.go_to(self.view_about(&self.point_beside(&sample), factor.into()), ON_THE_WAY)?;
        self.unskew().map(|()| true)
    }

    /// Takes some number of such steps.
    pub fn steps(&mut self, aim: Aim, count: Range<u32>) -> Result<bool> {
        for _ in 0..self.random.u32(count) {
            if !self.step(aim, 3.0..9.0)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Folds squeeze the plane more at every step. This undoes what shows of that.
    pub fn unskew(&mut self) -> Result<()> {
        let distortion =
            (!self.view.formula.is_analytic()).then(|| unskew::distortion_seen(&self.view, &self.sight)).flatten();
        match distortion.and_then(|distortion| unskew::undistorted(&self.view, distortion).ok()) {
            Some(view) => self.go_to(view, self.sight.samples.len() as f64),
            None => Ok(()),
        }
    }

    /// The minibrot of lowest period within so many samples of one of the `aim`. It is no satellite of any `parent`.
    pub fn minibrot(&mut self, aim: Aim, reach: f64, parent: Option<&Nucleus>) -> Result<Option<Nucleus>> {
        /// Another walk costs less than a long search.
        const EFFORT: f64 = 0.002;
        let Some(sample) = self.choose(aim) else { return Ok(None) };
        let within = Cell::square(sample.position, reach * self.sight.step);
        let scene = Scene::bare(self.view.clone(), Look::default());
        let suits = |found: &Nucleus| {
            let is_a_satellite = parent.is_some_and(|parent| found.period.is_multiple_of(parent.period));
            found.is_minibrot && !is_a_satellite && is_seen_in_its_frame(&scene, found, self.control)
        };
        let search = Search { within, periods: 1..=self.limit, effort: EFFORT };
        Ok(search::run(&self.view, search, suits, self.control)?.ok())
    }

    /// Goes to a minibrot, this `share` of the way from the zoom `from` to that of its frame, and then out by `room`. Returns whether
    /// that is a view.
    pub fn approach(&mut self, nucleus: &Nucleus, from: Wide, share: f64, room: f64) -> Result<bool> {
        /// The orbits around a minibrot take up to about so many of its periods, and those at its edge so many more.
        const PERIODS: [f64; 2] = [8.0, 60.0];
        let Ok(Scene { view: frame, .. }) = framed(&Scene::bare(self.view.clone(), Look::default()), nucleus) else {
            return Ok(false);
        };
        let factor = Wide::from_log2((1.0 - share) * (from / frame.zoom.to_wide()).log2()) / room;
        if (frame.zoom.to_wide() * factor).log10() > self.depths.most {
            return Ok(false);
        }
        self.limit = self.limit.max((PERIODS[usize::from(share == 1.0)] * nucleus.period as f64) as u64);
        self.view = frame;
        // It keeps all its digits, so that the user can go on to it.
        self.go_to(View { center: nucleus.point.clone(), ..self.view_about(&nucleus.point, factor) }, ON_THE_WAY)?;
        if share < 1.0 { self.unskew().map(|()| true) } else { Ok(true) }
    }
}
