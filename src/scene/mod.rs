//! The validated description of one picture.
//!
//! Flags, scene files, rows of a table, the explorer's address and other programs' files all become [`Settings`],
//! which are text, and one function turns those into a [`Scene`]. So a value means the same and is checked the
//! same way wherever it comes from.

mod apply;
mod auto;
mod coloring;
mod curve;
pub(crate) mod file;
mod framing;
pub(crate) mod geometry;
mod iteration;
mod key;
mod logmap;
mod look;
mod paper;
pub(crate) mod recipe;
mod setting;
mod settings;
mod size;
mod tone;
pub(crate) mod value;
mod view;

pub(crate) use self::auto::Auto;
pub use self::coloring::{Coloring, InsideColoring};
pub(crate) use self::curve::Curve;
pub(crate) use self::key::Key;
pub(crate) use self::logmap::FractintCurve;
pub(crate) use self::look::{Look, Outline};
pub(crate) use self::paper::USUAL_DPI;
pub(crate) use self::recipe::Recipe;
#[cfg(feature = "cli")]
pub(crate) use self::setting::Group;
pub(crate) use self::setting::Takes;
pub(crate) use self::settings::Settings;
pub(crate) use self::tone::{Knot, Rule, Stretch, Tone};
pub(crate) use self::view::View;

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
        Key::ALL.iter().filter_map(|&key| Some((key, key.saved(self)?.0))).collect()
    }

    /// The keys whose values were found, by the probe or from the formula.
    pub(crate) fn found(&self) -> Vec<Key> {
        let found = [
            (Key::Start, self.view.found.start),
            (Key::Bailout, self.view.found.bailout),
            (Key::Converge, self.view.found.converge),
            (Key::Iter, matches!(self.view.iter, Auto::Found(_))),
            (Key::Cycle, matches!(self.look.cycle, Auto::Found(_))),
            (Key::Curve, matches!(self.look.curve, Auto::Found(_))),
            (Key::Outline, matches!(self.look.outline, Outline::Found(_))),
        ];
        found.into_iter().filter_map(|(key, found)| found.then_some(key)).collect()
    }
}
