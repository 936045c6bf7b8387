//! Gradients: built in, parsed, and sampled into a table.
//!
//! Every palette is a ring of colours, whatever it was read from, so a scene can hold any of them.

mod builtin;
mod color;
pub(crate) mod file;
mod ggr;
mod photograph;
mod picture;
#[cfg(feature = "explore")]
mod stops;
mod table;
pub(crate) mod ugr;

use std::fmt::{self, Display};
use std::path::Path;

pub(crate) use self::builtin::BUILT_IN;
pub(crate) use self::color::{Color, LinearLight, Pixel, level_to_light, light_to_level, to_light};
#[cfg(feature = "cli")]
pub(crate) use self::color::{LINEAR_BIAS, level_to_linear, to_pixel, to_sixteen_bits};
pub(crate) use self::picture::Picture;
pub(crate) use self::table::ColorTable;
use crate::system::error::{Error, Result, quoted, refuse, suggestion};

const MAX_COLORS: usize = 4096;
/// Before a list of colours: join them with a curve rather than straight lines.
const SPLINE: &str = "spline:";
/// Before any palette.
const REVERSE: &str = "reverse:";
const OPAQUE: u16 = u16::MAX;

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Palette {
    colors: Vec<Color>,
    /// Where in the turn each is, rising from 0 to 1. Without these they are evenly spaced.
    positions: Vec<f64>,
    spline: bool,
    /// Those of the colours, unless all are opaque.
    opacities: Vec<u16>,
}

/// Whether `text` is turned round by each `reverse:` at its start, in any letter case; and what follows those.
fn without_reversals(text: &str) -> (bool, &str) {
    let mut rest = text.trim();
    let mut is_reversed = false;
    while rest.get(..REVERSE.len()).is_some_and(|start| start.eq_ignore_ascii_case(REVERSE)) {
        rest = rest[REVERSE.len()..].trim_start();
        is_reversed = !is_reversed;
    }
    (is_reversed, rest)
}

impl Palette {
    pub fn new(colors: Vec<Color>) -> Result<Self> {
        if !(1..=MAX_COLORS).contains(&colors.len()) {
            refuse!("has {} colours; a palette has from 1 to {MAX_COLORS}", colors.len());
        }
        Ok(Self { colors, positions: vec![], spline: false, opacities: vec![] })
    }

    /// With one of the `opacities` for each colour.
    fn with_opacities(self, opacities: Vec<u16>) -> Self {
        let is_opaque = opacities.iter().all(|&opacity| opacity == OPAQUE);
        Self { opacities: if is_opaque { vec![] } else { opacities }, ..self }
    }

    pub fn opaque(self) -> Self {
        self.with_opacities(vec![])
    }

    pub fn has_opacity(&self) -> bool {
        !self.opacities.is_empty()
    }

    fn opacity(&self, index: usize) -> u16 {
        self.opacities.get(index).copied().unwrap_or(OPAQUE)
    }

    /// With its list backwards. A ring that goes there and back is the same both ways round, and starts from its other end instead.
    fn reversed(mut self) -> Self {
        let count = self.colors.len();
        let stop = |index: usize| (self.colors[index], self.opacity(index));
        let goes_back = (1..count).all(|index| stop(index) == stop(count - index));
        if goes_back && count.is_multiple_of(2) && !self.has_positions() {
            let half = self.opacities.len() / 2;
            self.colors.rotate_left(count / 2);
            self.opacities.rotate_left(half);
            return self;
        }
        self.colors.reverse();
        self.opacities.reverse();
        self.positions = self.positions.iter().rev().map(|position| 1.0 - position).collect();
        self
    }

    /// A built-in name, a list of colours, or, if there is a `folder` to start from, a file.
    pub fn find(text: &str, folder: Option<&Path>) -> Result<Self> {
        let (is_reversed, text) = without_reversals(text);
        Self::find_forwards(text, folder).map(|palette| if is_reversed { palette.reversed() } else { palette })
    }

    /// `text`, with the file that it may name taken from `folder`.
    #[cfg(feature = "cli")]
    pub fn in_folder(text: &str, folder: impl FnOnce(&str) -> String) -> String {
        let (is_reversed, rest) = without_reversals(text);
        let prefix = if is_reversed { REVERSE } else { "" };
        if rest.contains('.') && Self::from_list(rest).is_err() {
            format!("{prefix}{}", folder(rest))
        } else {
            text.into()
        }
    }

    fn find_forwards(text: &str, folder: Option<&Path>) -> Result<Self> {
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
        let mut stops: Vec<(&str, Option<f64>)> = words.iter().map(|&word| (word, None)).collect();
        if list.contains('@') {
            stops = words.into_iter().map(placed).collect::<Result<_>>()?;
            stops.sort_by(|one, other| one.1.unwrap_or(0.0).total_cmp(&other.1.unwrap_or(0.0)));
        }
        let (colors, opacities) = stops.iter().map(|&(word, _)| color_and_opacity(word)).collect::<Result<_>>()?;
        let positions = stops.into_iter().filter_map(|(_, position)| position).collect();
        Ok(Self { spline, positions, ..Self::new(colors)? }.with_opacities(opacities))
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
        let [from, to] = [self, other].map(ColorTable::new);
        let colors = from.swatch(count).zip(to.swatch(count)).map(|(from, to)| from.toward(to, share)).collect();
        let mix = |(from, to): (u16, u16)| (f64::from(from) + (f64::from(to) - f64::from(from)) * share).round() as u16;
        let opacities = from.opacities(count).zip(to.opacities(count)).map(mix).collect();
        Self { colors, positions: vec![], spline: false, opacities: vec![] }.with_opacities(opacities)
    }

    /// Its name, if it is built in.
    pub fn name(&self) -> Option<&'static str> {
        BUILT_IN.iter().find(|built_in| built_in.palette() == *self).map(|built_in| built_in.name)
    }
}

/// `COLOR@POSITION`.
fn placed(word: &str) -> Result<(&str, Option<f64>)> {
    let placed = word.split_once('@').and_then(|(color, position)| Some((color, position.parse::<f64>().ok()?)));
    let (color, position) = placed.filter(|(_, position)| (0.0..=1.0).contains(position)).ok_or_else(|| {
        Error::input(format_args!("{} is not a colour with a place from 0 to 1, such as gold@0.4", quoted(word)))
    })?;
    Ok((color, Some(position.abs())))
}

/// `COLOR`, `COLOR/OPACITY`, `#rrggbbaa` or `transparent`.
fn color_and_opacity(word: &str) -> Result<(Color, u16)> {
    if word.eq_ignore_ascii_case("transparent") {
        return Ok((Color::default(), 0));
    }
    if let Some((color, opacity)) = word.split_once('/') {
        let Some(opacity) = opacity.parse::<f32>().ok().filter(|opacity| (0.0..=1.0).contains(opacity)) else {
            refuse!("{} is not a colour with an opacity from 0 to 1, such as gold/0.5", quoted(word))
        };
        return Ok((color.parse()?, to_opacity(opacity)));
    }
    match word.split_at_checked("#rrggbb".len()) {
        Some((color, alpha))
            if word.starts_with('#')
                && alpha.len() == 2
                && let Ok(alpha) = u8::from_str_radix(alpha, 16) =>
        {
            Ok((color.parse()?, u16::from(alpha) * 257))
        }
        _ => Ok((word.parse()?, OPAQUE)),
    }
}

/// From 0 to 1.
fn to_opacity(fraction: f32) -> u16 {
    (fraction * f32::from(OPAQUE) + 0.5) as u16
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
        for (color, &opacity) in colors.iter_mut().zip(&self.opacities).filter(|&(_, &opacity)| opacity != OPAQUE) {
            // As few digits as read back the same.
            let rounded = |places: usize| format!("{:.places$}", f32::from(opacity) / f32::from(OPAQUE));
            let is_exact = |text: &String| text.parse().is_ok_and(|fraction| to_opacity(fraction) == opacity);
            *color = format!("{color}/{}", (0..6).map(rounded).find(is_exact).unwrap_or_else(|| rounded(6)));
        }
        colors.iter_mut().zip(&self.positions).for_each(|(color, position)| *color = format!("{color}@{position}"));
        write!(f, "{}{}", if self.spline { SPLINE } else { "" }, colors.join(","))
    }
}

#[cfg(all(test, feature = "cli"))]
mod tests {
    use super::Palette;

    #[test]
    fn a_file_is_found_in_a_folder_however_reverse_is_written() {
        let in_folder = |text| Palette::in_folder(text, |name| format!("maps/{name}"));
        for text in ["reverse:a.map", "Reverse:a.map", "REVERSE: a.map"] {
            assert_eq!(in_folder(text), "reverse:maps/a.map");
        }
        assert_eq!(in_folder("reverse:Reverse:a.map"), "maps/a.map");
        assert_eq!(in_folder("Reverse:gold@0.5,navy@0.75"), "Reverse:gold@0.5,navy@0.75");
    }
}
