//! The validated description of one picture.
//!
//! Flags, scene files, rows of a table, the explorer's address and other programs' files all become [`Settings`],
//! which are text, and one function turns those into a [`Scene`]. So a value means the same and is checked the
//! same way wherever it comes from.

pub(crate) mod file;
mod framing;
pub(crate) mod geometry;
mod key;
mod logmap;
mod look;
mod paper;
mod settings;
mod tone;
pub(crate) mod value;

pub(crate) use self::key::{Group, Key, Takes};
pub(crate) use self::logmap::{FractintCurve, LogMap};
pub use self::look::{Coloring, InsideColoring};
pub(crate) use self::look::{Curve, Look, Outline};
pub(crate) use self::paper::USUAL_DPI;
pub(crate) use self::settings::Settings;
pub(crate) use self::tone::{Knot, Rule, Stretch, Tone};
use crate::formula::{Bailout, Formula, USUAL_POWER};
use crate::number::{Decimal, Point};
use crate::palette::Color;

/// In place of the inside colour.
const TRANSPARENT: &str = "transparent";

/// Everything that decides a picture: where to look, and how to colour it. Make one with [`Scene::builder`] or
/// [`Scene::open`].
///
/// ```
/// let scene = mandel::Scene::builder().center("-0.75", "0.1").zoom("50").size(320, 180).build()?;
/// assert_eq!((scene.width(), scene.height()), (320, 180));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Scene {
    pub(crate) view: View,
    pub(crate) look: Look,
}

/// A value that the probe finds unless the user gives it.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Auto<T> {
    #[default]
    Open,
    /// Found for this view, and to be found again for another.
    Found(T),
    Given(T),
}

impl<T: Copy> Auto<T> {
    pub fn value(self) -> Option<T> {
        match self {
            Self::Open => None,
            Self::Found(value) | Self::Given(value) => Some(value),
        }
    }

    pub fn is_given(self) -> bool {
        matches!(self, Self::Given(_))
    }

    pub fn reopen(&mut self) {
        if !self.is_given() {
            *self = Self::Open;
        }
    }

    /// The value, which `find` supplies if there is none yet.
    pub fn settle(&mut self, find: impl FnOnce() -> T) -> T {
        self.value().unwrap_or_else(|| {
            let value = find();
            *self = Self::Found(value);
            value
        })
    }
}

/// Which points are sampled, and what their counts are. `viewport` has the geometry.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct View {
    pub center: Point,
    pub zoom: Decimal,
    pub width: u32,
    pub height: u32,
    /// Degrees.
    pub rotate: f64,
    pub flip: bool,
    /// A pixel's width on the plane over its height.
    pub stretch: f64,
    /// How far a point moves right for each unit that it is up.
    pub skew: f64,
    pub formula: Formula,
    pub julia: Option<Point>,
    pub iter: Auto<u64>,
    pub bailout: Option<f64>,
}

impl View {
    pub fn bailout(&self) -> Bailout {
        self.bailout.map_or_else(|| Bailout::usual(self.julia.as_ref()), Bailout::new)
    }
}

impl Scene {
    /// Forgets the values that were found for this view.
    pub(crate) fn reopen(&mut self) {
        self.view.iter.reopen();
        self.look.cycle.reopen();
        self.look.curve.reopen();
        self.look.tone = None;
        if let Outline::Found(_) = self.look.outline {
            self.look.outline = Outline::WhereNeeded;
        }
    }

    /// The settings that give this scene again. Those that are off or mean nothing are left out.
    pub(crate) fn entries(&self) -> Vec<(Key, String)> {
        let view = &self.view;
        let look = &self.look;
        let has_formula = !view.formula.is_quadratic();
        let auto = |value: Option<String>| Some(value.unwrap_or("auto".into()));
        let unless = |value: f64, usual: f64| (value != usual).then(|| value::show(value));
        let curve = look.curve.value().map(|curve| curve.to_string());
        let color = (look.inside != Color::default()).then(|| look.inside.to_string());
        let inside = if look.is_transparent { Some(TRANSPARENT.into()) } else { color };
        [
            (Key::Center, Some(view.center.to_string())),
            (Key::Zoom, Some(view.zoom.to_string())),
            (Key::Size, Some(format!("{}x{}", view.width, view.height))),
            (Key::Rotate, unless(view.rotate, 0.0)),
            (Key::Flip, view.flip.then(|| "true".into())),
            (Key::Stretch, unless(view.stretch, 1.0)),
            (Key::Skew, unless(view.skew, 0.0)),
            (Key::Formula, has_formula.then(|| view.formula.text().into())),
            (Key::Power, view.formula.power().filter(|&power| power != USUAL_POWER).map(|power| power.to_string())),
            (Key::Julia, view.julia.as_ref().map(Point::to_string)),
            (Key::Iter, auto(view.iter.value().map(|limit| limit.to_string()))),
            (Key::Bailout, view.bailout.map(value::show)),
            (Key::Coloring, Some(look.coloring.name().into())),
            (Key::Palette, Some(look.palette.to_string())),
            (Key::Cycle, auto(look.cycle.value().map(value::show))),
            (Key::Curve, auto(curve)),
            (Key::Tone, look.tone.as_ref().map(Tone::to_string)),
            (Key::Offset, unless(look.offset, 0.0)),
            (Key::Outline, look.outline.text()),
            (Key::Inside, inside),
            (
                Key::InsideColoring,
                (look.inside_coloring != InsideColoring::Flat).then(|| look.inside_coloring.name().into()),
            ),
            (Key::Relief, look.relief.map(value::show)),
            (Key::ReliefDepth, unless(look.relief_depth, 1.0)),
            (Key::Aa, unless(look.aa.into(), 1.0)),
            (Key::Dpi, look.dpi.map(value::show)),
        ]
        .into_iter()
        .filter_map(|(key, value)| Some((key, value?)))
        .collect()
    }

    /// The keys whose values the probe found.
    pub(crate) fn found(&self) -> Vec<Key> {
        let found = [
            (Key::Iter, matches!(self.view.iter, Auto::Found(_))),
            (Key::Cycle, matches!(self.look.cycle, Auto::Found(_))),
            (Key::Curve, matches!(self.look.curve, Auto::Found(_))),
            (Key::Outline, matches!(self.look.outline, Outline::Found(_))),
        ];
        found.into_iter().filter_map(|(key, found)| found.then_some(key)).collect()
    }
}
