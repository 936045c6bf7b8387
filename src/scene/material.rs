//! What a relief is made of, and how it is lit.

use std::fmt::{self, Display};

use super::value;
use crate::palette::Color;
use crate::system::error::{Result, quoted, refuse};

const MOST_LIGHTS: usize = 4;
/// Degrees above the picture.
const USUAL_ELEVATION: f64 = 40.0;
const WHITE: Color = Color([u16::MAX; 3]);

#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Material {
    pub height: Height,
    /// Each from 0 to 1.
    pub gloss: f64,
    pub metal: f64,
    /// With none, there is one white lamp. The first is in the direction of the relief.
    pub lights: Vec<Light>,
}

/// What gives a relief its height.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Height {
    /// It falls away from the set, with one slope everywhere.
    #[default]
    Distance,
    /// It is steep beside the set and level far from it, where near and far are those of this view.
    Glow,
    Count,
    Stripes,
    Trap,
    Triangle,
    Curvature,
}

impl Height {
    pub const NAMES: [(&str, Self); 7] = [
        ("distance", Self::Distance),
        ("glow", Self::Glow),
        ("count", Self::Count),
        ("stripes", Self::Stripes),
        ("trap", Self::Trap),
        ("triangle", Self::Triangle),
        ("curvature", Self::Curvature),
    ];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

/// Whether a relief shows the creases of a formula's folds as they are.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Creases {
    #[default]
    Soft,
    Sharp,
}

impl Creases {
    pub(super) const NAMES: [(&str, Self); 2] = [("soft", Self::Soft), ("sharp", Self::Sharp)];

    pub fn name(self) -> &'static str {
        Self::NAMES[self as usize].0
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Light {
    /// Anticlockwise from the picture's right.
    pub degrees: f64,
    pub color: Color,
    pub elevation: f64,
}

impl Light {
    pub fn white(degrees: f64) -> Self {
        Self { degrees, color: WHITE, elevation: USUAL_ELEVATION }
    }

    /// `DEG[:COLOR[:ELEVATION]]`.
    fn parse(text: &str) -> Result<Self> {
        let mut parts = text.split(':').map(str::trim);
        let mut light = Self::white(value::angle(parts.next().unwrap_or_default())?);
        light.color = parts.next().map_or(Ok(light.color), str::parse)?;
        light.elevation = parts.next().map_or(Ok(light.elevation), |text| value::within(text, 0.0..=90.0))?;
        if parts.next().is_some() {
            refuse!("{} is not DEG, DEG:COLOR or DEG:COLOR:ELEVATION", quoted(text));
        }
        Ok(light)
    }

    /// Those of a list with `;` between them. `off` is none.
    pub(super) fn parse_all(text: &str) -> Result<Vec<Self>> {
        if value::is_off(text) {
            return Ok(vec![]);
        }
        let count = text.split([';', ',']).count();
        if count > MOST_LIGHTS {
            refuse!("that is {count} lights, and the limit is {MOST_LIGHTS}");
        }
        text.split([';', ',']).map(Self::parse).collect()
    }
}

impl Display for Light {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}", value::show(self.degrees), self.color)?;
        if self.elevation != USUAL_ELEVATION {
            write!(f, ":{}", value::show(self.elevation))?;
        }
        Ok(())
    }
}
