//! The validated description of one picture.
//!
//! Flags, scene files, rows of a table, the explorer's address and other programs' files all become [`Settings`],
//! which are text, and one function turns those into a [`Scene`]. So a value means the same and is checked the
//! same way wherever it comes from.

mod apply;
mod auto;
mod blend;
mod coloring;
mod curve;
mod entries;
mod extent;
mod figure;
pub(crate) mod file;
mod found;
mod framing;
pub(crate) mod geometry;
mod iteration;
mod key;
mod layering;
mod logmap;
mod look;
mod looks;
mod material;
mod paper;
mod places;
mod projecting;
mod projection;
pub(crate) mod recipe;
mod remarks;
mod setting;
mod settings;
mod size;
mod tone;
mod trap;
pub(crate) mod value;
mod view;
pub(crate) mod words;

pub(crate) use self::auto::Auto;
pub use self::blend::Blend;
pub use self::coloring::{Coloring, InsideColoring};
pub(crate) use self::curve::Curve;
pub(crate) use self::extent::Extent;
#[cfg(feature = "cli")]
pub(crate) use self::figure::MOST_DRAWN_STEPS;
pub(crate) use self::figure::{DrawnOrbit, Figure, Mark};
pub(crate) use self::key::Key;
pub(crate) use self::layering::{BLEND, OPACITY};
pub(crate) use self::logmap::FractintCurve;
#[cfg(feature = "cli")]
pub(crate) use self::look::Layer;
pub(crate) use self::look::{Look, Outline};
#[cfg(feature = "cli")]
pub(crate) use self::looks::BuiltInLook;
pub(crate) use self::looks::LOOKS;
pub(crate) use self::material::{Creases, Height, Light, Material};
pub(crate) use self::paper::USUAL_DPI;
#[cfg(feature = "cli")]
pub(crate) use self::places::NamedPlace;
pub(crate) use self::places::PLACES;
pub use self::projection::Projection;
pub(crate) use self::recipe::Recipe;
#[cfg(feature = "cli")]
pub(crate) use self::setting::SettingGroup;
pub(crate) use self::setting::Takes;
pub(crate) use self::settings::Settings;
pub(crate) use self::tone::{Knot, Rule, Stretch, Tone};
pub(crate) use self::trap::{Trap, TrapPicture};
pub(crate) use self::view::View;

/// Everything that decides a picture: where to look, how to colour it, and what to draw over it. Make one with [`Scene::builder`] or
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
    pub(crate) figure: Figure,
}

impl Scene {
    /// With no figure.
    pub(crate) fn bare(view: View, look: Look) -> Self {
        Self { view, look, figure: Figure::default() }
    }

    /// Forgets the values that were found for this view.
    pub(crate) fn reopen(&mut self) {
        self.view.iter.reopen();
        self.look.reopen();
    }
}
