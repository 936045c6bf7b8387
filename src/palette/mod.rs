//! Gradients: built in, parsed, and sampled into a table.
//!
//! Every palette is a ring of colours, whatever it was read from, so a scene can hold any of them.

mod builtin;
mod color;
pub(crate) mod file;
mod ggr;
#[cfg(feature = "explore")]
mod stops;
mod table;
pub(crate) mod ugr;

use std::fmt::{self, Display};
use std::path::Path;

pub(crate) use self::builtin::BUILT_IN;
pub(crate) use self::color::{Color, Light, Pixel, level_to_light, light_to_level, to_light};
#[cfg(feature = "cli")]
pub(crate) use self::color::{LINEAR_BIAS, level_to_linear, to_pixel, to_sixteen_bits};
pub(crate) use self::table::Table;
use crate::system::error::{Error, Result, quoted, refuse, suggestion};

const MAX_COLORS: usize = 4096;
/// Before a list of colours: join them with a curve rather than straight lines.
const SPLINE: &str = "spline:";

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Palette {
    colors: Vec<Color>,
    /// Where in the turn each is, rising from 0 to 1. Without these they are evenly spaced.
    positions: Vec<f64>,
    spline: bool,
}

impl Palette {
    pub fn new(colors: Vec<Color>) -> Result<Self> {
        if !(1..=MAX_COLORS).contains(&colors.len()) {
            refuse!("has {} colours; a palette has from 1 to {MAX_COLORS}", colors.len());
        }
        Ok(Self { colors, positions: vec![], spline: false })
    }

    /// A built-in name, a list of colours, or, if there is a `folder` to start from, a file.
    pub fn find(text: &str, folder: Option<&Path>) -> Result<Self> {
        let text = text.trim();
        if let Some(built_in) = BUILT_IN.iter().find(|built_in| built_in.is_called(text)) {
            return Ok(built_in.palette());
        }
        let listed = Self::from_list(text);
        match folder.map(|folder| folder.join(text)) {
            _ if listed.is_ok() => listed,
            Some(path) if path.exists() => file::read(&path),
            _ if text.contains('@') && text.contains(',') => listed,
            Some(path) if text.contains(['.', '/', '\\']) => file::read(&path),
            _ if text.contains([',', '#']) => listed,
            _ => {
                let mend = suggestion(text, BUILT_IN.iter().map(|built_in| built_in.name));
                refuse!("there is no palette {}{} `mandel palettes` lists them", quoted(text), mend.or(";"))
            }
        }
    }

    fn from_list(text: &str) -> Result<Self> {
        let list = text.strip_prefix(SPLINE).unwrap_or(text);
        let words: Vec<_> = list.split([',', ' ', '\n']).filter(|word| !word.is_empty()).collect();
        let spline = list.len() < text.len();
        if !list.contains('@') {
            return Ok(Self { spline, ..Self::new(words.into_iter().map(str::parse).collect::<Result<_>>()?)? });
        }
        let mut stops = words.into_iter().map(placed_color).collect::<Result<Vec<_>>>()?;
        stops.sort_by(|one, other| one.1.total_cmp(&other.1));
        let (colors, positions) = stops.into_iter().unzip();
        Ok(Self { spline, positions, ..Self::new(colors)? })
    }

    pub fn colors(&self) -> &[Color] {
        &self.colors
    }

    pub fn has_positions(&self) -> bool {
        !self.positions.is_empty()
    }

    /// The palette whose every colour is `share` of the way to that of `other`, in Oklab.
    #[cfg(feature = "cli")]
    pub fn toward(&self, other: &Self, share: f64) -> Self {
        /// Between so many colours, straight lines follow any curve through a few.
        const LEAST_COLORS: usize = 256;
        if share <= 0.0 || self == other {
            return self.clone();
        }
        if share >= 1.0 {
            return other.clone();
        }
        let count = self.colors.len().max(other.colors.len()).max(LEAST_COLORS);
        let [from, to] = [self, other].map(Table::new);
        let colors = from.swatch(count).zip(to.swatch(count)).map(|(from, to)| from.toward(to, share)).collect();
        Self { colors, positions: vec![], spline: false }
    }

    /// Its name, if it is built in.
    #[cfg(any(test, feature = "cli"))]
    pub fn name(&self) -> Option<&'static str> {
        BUILT_IN.iter().find(|built_in| built_in.palette() == *self).map(|built_in| built_in.name)
    }
}

/// `COLOR@POSITION`.
fn placed_color(word: &str) -> Result<(Color, f64)> {
    let placed = word.split_once('@').and_then(|(color, position)| Some((color, position.parse::<f64>().ok()?)));
    let (color, position) = placed.filter(|(_, position)| (0.0..=1.0).contains(position)).ok_or_else(|| {
        Error::input(format_args!("{} is not a colour with a place from 0 to 1, such as gold@0.4", quoted(word)))
    })?;
    Ok((color.parse()?, position.abs()))
}

impl Palette {
    /// The default for `basin`. Its colours are all bright, since each has a whole basin to itself.
    pub fn for_basins() -> Self {
        Self::find("spline:#f4b13e,#ee6a45,#d4559f,#8f7cf0,#3fa9ec,#3ccfb0,#b4dc62", None).unwrap_or_default()
    }
}

impl Default for Palette {
    fn default() -> Self {
        BUILT_IN[0].palette()
    }
}

impl Display for Palette {
    /// The list that [`Palette::find`] reads back.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut colors: Vec<_> = self.colors.iter().map(Color::to_string).collect();
        colors.iter_mut().zip(&self.positions).for_each(|(color, position)| *color = format!("{color}@{position}"));
        write!(f, "{}{}", if self.spline { SPLINE } else { "" }, colors.join(","))
    }
}
