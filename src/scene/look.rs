//! How a picture is coloured.

use std::fmt::{self, Display};

use super::{Auto, FractintCurve, Tone, value};
use crate::palette::{Color, Palette};
use crate::system::error::{Result, quoted, refuse};

/// What gives a point outside the set its place on the palette.
///
/// ```
/// let scene = mandel::Scene::builder().coloring(mandel::Coloring::Bands).build()?;
/// assert!(scene.to_toml().contains("bands"));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Coloring {
    /// Its count, made continuous.
    #[default]
    Smooth,
    /// Its count.
    Bands,
    /// The share of the picture that has a lower count.
    Histogram,
    /// Its distance from the set.
    Distance,
    /// The mean of a wave in the argument of z, over its orbit.
    Stripes,
    /// How near its orbit comes to the axes.
    Trap,
    /// Its count, and the direction in which it escapes.
    Angle,
}

impl Coloring {
    pub(crate) const NAMES: [(&str, Self); 7] = [
        ("smooth", Self::Smooth),
        ("bands", Self::Bands),
        ("histogram", Self::Histogram),
        ("distance", Self::Distance),
        ("stripes", Self::Stripes),
        ("trap", Self::Trap),
        ("angle", Self::Angle),
    ];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// What gives a point inside the set its colour.
///
/// ```
/// let scene = mandel::Scene::builder().inside_coloring(mandel::InsideColoring::Period).build()?;
/// assert!(scene.to_toml().contains("period"));
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum InsideColoring {
    /// Nothing: all have one colour.
    #[default]
    Flat,
    /// How strongly its cycle attracts.
    Multiplier,
    /// The length of its cycle.
    Period,
}

impl InsideColoring {
    pub(crate) const NAMES: [(&str, Self); 3] =
        [("flat", Self::Flat), ("multiplier", Self::Multiplier), ("period", Self::Period)];

    pub(crate) fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// The lines over the set's filaments. A weight of zero is none.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Outline {
    /// As `Auto` where the picture would be a blob without them, and else none.
    #[default]
    WhereNeeded,
    /// With the weight that the probe finds.
    Auto,
    /// What one of those came to for this view.
    Found(f64),
    Given(f64),
}

impl Outline {
    pub const OFF: Self = Self::Given(0.0);

    pub fn weight(self) -> Option<f64> {
        if let Self::Found(weight) | Self::Given(weight) = self { Some(weight) } else { None }
    }

    /// Whether it is known that there are lines.
    pub fn is_drawn(self) -> bool {
        self == Self::Auto || self.weight().is_some_and(|weight| weight > 0.0)
    }

    pub(super) fn parse(text: &str) -> Result<Self> {
        Ok(match text.to_lowercase().as_str() {
            "default" => Self::WhereNeeded,
            "auto" | "on" | "true" | "yes" => Self::Auto,
            _ if value::is_off(text) || value::real(text).is_ok_and(|weight| weight == 0.0) => Self::OFF,
            _ => match value::within(text, 1e-9..=100.0) {
                Ok(weight) => Self::Given(weight),
                Err(_) => refuse!("{} is not auto, off, default, or a weight from 1e-9 to 100", quoted(text)),
            },
        })
    }

    /// `None` for what goes without saying beside a colouring.
    pub(super) fn text(self) -> Option<String> {
        match self {
            Self::WhereNeeded => Some("default".into()),
            Self::Auto => Some("auto".into()),
            Self::Given(0.0) => None,
            Self::Found(0.0) => Some("off".into()),
            Self::Found(weight) | Self::Given(weight) => Some(value::show(weight)),
        }
    }
}

/// What a count is bent by before it is divided by the cycle.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Curve {
    Linear,
    /// n → knee·ln(1 + (n − start)/knee) above `start`, and n − start below it.
    Log {
        start: f64,
        knee: f64,
    },
    /// n → the number of its colour in Fractint.
    Fractint(FractintCurve),
}

impl Display for Curve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Linear => f.write_str("linear"),
            Self::Log { start, knee } => write!(f, "{},{}", value::show(start), value::show(knee)),
            Self::Fractint(map) => map.fmt(f),
        }
    }
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Look {
    pub coloring: Coloring,
    pub palette: Palette,
    pub cycle: Auto<f64>,
    pub curve: Auto<Curve>,
    /// That of the film which this is a frame of. It takes the place of the cycle and the curve.
    pub tone: Option<Tone>,
    pub offset: f64,
    pub outline: Outline,
    pub inside: Color,
    /// The inside colour is then black, and its colouring flat.
    pub is_transparent: bool,
    pub inside_coloring: InsideColoring,
    /// Where the light comes from, in degrees anticlockwise from the picture's right.
    pub relief: Option<f64>,
    pub relief_depth: f64,
    pub aa: u32,
    /// The resolution that a file states, in pixels to the inch.
    pub dpi: Option<f64>,
}

impl Default for Look {
    fn default() -> Self {
        Self {
            coloring: Coloring::default(),
            palette: Palette::default(),
            cycle: Auto::Open,
            curve: Auto::Open,
            tone: None,
            offset: 0.0,
            outline: Outline::default(),
            inside: Color::default(),
            is_transparent: false,
            inside_coloring: InsideColoring::default(),
            relief: None,
            relief_depth: 1.0,
            aa: 1,
            dpi: None,
        }
    }
}
