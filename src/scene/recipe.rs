//! Fractint's settings for getting from an orbit to the number of a colour, in its own spelling: `outside=real inside=bof60 logmap=9`.

use std::fmt::{self, Display};

use super::logmap::LogMap;
use super::value;
use crate::formula::fractint::{LATEST_RELEASE, USUAL_MAXIT};
use crate::system::error::{Result, quoted, refuse, suggestion};

/// Fractint has so many colours.
pub(crate) const COLORS: u32 = 256;
/// Up to this release a logmap was always a table. A table has at most so many entries.
pub(crate) const LAST_WITH_A_TABLE: u64 = 1920;
pub(crate) const LONGEST_TABLE: u64 = 32_767;
const MOST_RANGES: usize = 512;
const LARGEST: f64 = 1e15;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Outside {
    Number(u64),
    Iter,
    Real,
    Imag,
    Mult,
    Summ,
    Atan,
    Fmod,
    Tdis,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Inside {
    Number(u64),
    Maxiter,
    Zmag,
    Bof60,
    Bof61,
    /// As `bof60`, but of the first step alone. Fractint has no name for it.
    First,
    EpsilonCross,
    StarTrail,
    Period,
    Fmod,
    Atan,
}

/// The name of a mode, the number that old files have for it, and the mode.
type Modes<T> = [(&'static str, i64, T)];

const OUTSIDES: &Modes<Outside> = &[
    ("iter", -1, Outside::Iter),
    ("real", -2, Outside::Real),
    ("imag", -3, Outside::Imag),
    ("mult", -4, Outside::Mult),
    ("summ", -5, Outside::Summ),
    ("atan", -6, Outside::Atan),
    ("fmod", -7, Outside::Fmod),
    ("tdis", -8, Outside::Tdis),
];

const INSIDES: &Modes<Inside> = &[
    ("maxiter", -1, Inside::Maxiter),
    ("zmag", -59, Inside::Zmag),
    ("bof60", -60, Inside::Bof60),
    ("bof61", -61, Inside::Bof61),
    ("first", -62, Inside::First),
    ("epsiloncross", -100, Inside::EpsilonCross),
    ("startrail", -101, Inside::StarTrail),
    ("period", -102, Inside::Period),
    ("fmod", -103, Inside::Fmod),
    ("atan", -104, Inside::Atan),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum LogMode {
    /// The logmap is looked up in a table that ends at the limit.
    Table,
    /// It is worked out for each count.
    Fly,
    /// It starts at the least count on the picture's border, which is still to be found.
    Auto,
}

const LOG_MODES: [(&str, LogMode); 3] = [("table", LogMode::Table), ("fly", LogMode::Fly), ("auto", LogMode::Auto)];

/// The colours fall from the `highest` as the potential rises.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct PotentialScale {
    pub highest: f64,
    pub slope: f64,
}

/// An orbit gets this `color` if a part of its last z is under the root of the `bound`.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Biomorph {
    pub color: f64,
    pub bound: f64,
}

#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Recipe {
    pub outside: Outside,
    pub inside: Inside,
    /// The number of sectors, or 0.
    pub decomp: u64,
    pub potential: Option<PotentialScale>,
    pub biomorph: Option<Biomorph>,
    /// As [`LogMap::setting`], or 0.
    pub logmap: i64,
    pub logmode: LogMode,
    /// An orbit that is found in a cycle gets colour 7.
    pub shows_cycles: bool,
    pub ranges: Vec<i64>,
    /// The limit that the colours were chosen for. They stay as they are under another `--iter`.
    pub maxiter: u64,
    /// Such as 2004 for Fractint 20.04.
    pub release: u64,
    /// By how much Fractint's count is below ours.
    pub lag: u64,
}

impl Default for Recipe {
    fn default() -> Self {
        Self {
            outside: Outside::Iter,
            inside: Inside::Number(1),
            decomp: 0,
            potential: None,
            biomorph: None,
            logmap: 0,
            logmode: LogMode::Table,
            shows_cycles: false,
            ranges: vec![],
            maxiter: USUAL_MAXIT,
            release: LATEST_RELEASE.into(),
            lag: 0,
        }
    }
}

impl Recipe {
    pub const KEYS: [&str; 12] = [
        "outside",
        "inside",
        "decomp",
        "potential",
        "biomorph",
        "logmap",
        "logmode",
        "periodicity",
        "ranges",
        "maxiter",
        "reset",
        "lag",
    ];

    /// Takes one `key=text`, with both in lower case.
    pub fn set(&mut self, key: &str, text: &str) -> Result<()> {
        match key {
            "outside" => self.outside = mode(text, OUTSIDES, Outside::Number)?,
            "inside" => self.inside = mode(text, INSIDES, Inside::Number)?,
            "decomp" => self.decomp = numbers(text)?[0].max(0.0) as u64,
            "potential" => self.potential = potential(text)?,
            "biomorph" => self.biomorph = biomorph(text)?,
            "logmap" => self.logmap = logmap(text)?,
            "logmode" => self.logmode = logmode(text)?,
            "periodicity" => self.shows_cycles = text.starts_with(['-', 's']),
            "ranges" => self.ranges = ranges(text)?,
            "maxiter" => self.maxiter = value::whole(text, 2..=value::MAX_ITER)?,
            "reset" => self.release = value::whole(text, 0..=9999)?,
            "lag" => self.lag = value::whole(text, 0..=2)?,
            _ => refuse!("{} is none of {}{}", quoted(key), Self::KEYS.join(", "), suggestion(key, Self::KEYS)),
        }
        Ok(())
    }

    pub fn log_map(&self) -> Option<LogMap> {
        let release = if self.logmode == LogMode::Fly { self.release.max(LAST_WITH_A_TABLE + 1) } else { self.release };
        let limit = if release <= LAST_WITH_A_TABLE { self.maxiter.min(LONGEST_TABLE) } else { self.maxiter };
        (self.logmap != 0).then_some(LogMap { setting: self.logmap, limit, release })
    }

    /// Whether the start of its logmap is still to be found.
    pub fn is_open(&self) -> bool {
        self.logmap.abs() == 2 || self.logmap != 0 && self.logmode == LogMode::Auto
    }

    /// `least` is the least of our counts on the picture's border.
    pub fn settle(&mut self, least: f64) {
        if self.is_open() {
            let start = (least as i64 - self.lag as i64).max(1);
            self.logmap = self.logmap.signum() * if start == 2 { 3 } else { start };
            self.logmode = if self.logmode == LogMode::Auto { LogMode::Table } else { self.logmode };
        }
    }

    /// Whether the inside has one colour, and any other orbit that of its count, but for any logmap.
    pub fn is_by_the_count(&self) -> bool {
        let is_plain =
            self.outside == Outside::Iter && matches!(self.inside, Inside::Number(_)) && self.ranges.is_empty();
        is_plain && self.reads_only_counts() && !self.shows_cycles && !self.is_open()
    }

    pub fn reads_only_counts(&self) -> bool {
        let reads_z = self.decomp > 0 || self.potential.is_some() || self.biomorph.is_some();
        let is_inside_plain = matches!(self.inside, Inside::Number(_) | Inside::Maxiter | Inside::Period);
        matches!(self.outside, Outside::Iter | Outside::Number(_)) && is_inside_plain && !reads_z
    }

    pub fn colors_any_orbit_as_inside(&self) -> bool {
        matches!(self.inside, Inside::EpsilonCross | Inside::StarTrail)
    }
}

/// Fractint looks at no more of a name than `epsiloncr`, `start` or `max`.
fn mode<T: Copy>(text: &str, modes: &Modes<T>, of_a_number: fn(u64) -> T) -> Result<T> {
    let number = if text.is_empty() { Some(0) } else { text.parse::<i64>().ok() };
    let is_meant = |name: &str| text.len() >= 3 && text != "bof" && text != "bof6" && name.starts_with(text);
    match (modes.iter().find(|&&(name, old, _)| is_meant(name) || number == Some(old)), number) {
        (Some(&(.., mode)), _) => Ok(mode),
        (None, Some(number @ 0..)) => Ok(of_a_number(number as u64)),
        _ => {
            let names = || modes.iter().map(|&(name, ..)| name);
            let all = names().collect::<Vec<_>>().join(", ");
            refuse!("{} is no colour's number, and none of {all}{}", quoted(text), suggestion(text, names()))
        }
    }
}

/// With `/` between them. There is at least one, and one that is left out is zero.
fn numbers(text: &str) -> Result<Vec<f64>> {
    let number = |part: &str| if part.is_empty() { Ok(0.0) } else { value::within(part, -LARGEST..=LARGEST) };
    text.split('/').take(MOST_RANGES + 1).map(number).collect()
}

fn pair(text: &str, usual_second: f64) -> Result<Option<[f64; 2]>> {
    let numbers = (!value::is_off(text)).then(|| numbers(text.trim_end_matches("/16bit"))).transpose()?;
    Ok(numbers.map(|numbers| [numbers[0], numbers.get(1).copied().unwrap_or(usual_second)]))
}

fn potential(text: &str) -> Result<Option<PotentialScale>> {
    let scale = pair(text, 0.0)?.map(|[highest, slope]| PotentialScale { highest, slope });
    Ok(scale.filter(|scale| scale.highest != 0.0))
}

fn biomorph(text: &str) -> Result<Option<Biomorph>> {
    const USUAL_BOUND: f64 = 100.0;
    let biomorph = pair(text, USUAL_BOUND)?.map(|[color, bound]| Biomorph { color, bound });
    Ok(biomorph.filter(|biomorph| biomorph.color >= 0.0))
}

fn logmap(text: &str) -> Result<i64> {
    Ok(match text.chars().next() {
        Some('y') => 1,
        Some('o') if text != "off" => -1,
        Some('n' | 'o') => 0,
        _ => value::within(text, -LARGEST..=LARGEST)? as i64,
    })
}

fn logmode(text: &str) -> Result<LogMode> {
    let found = LOG_MODES.iter().find(|(name, _)| text.starts_with(&name[..1]));
    found.map_or_else(|| refuse!("{} is none of table, fly, auto", quoted(text)), |&(_, mode)| Ok(mode))
}

fn ranges(text: &str) -> Result<Vec<i64>> {
    let numbers = if value::is_off(text) { vec![] } else { numbers(text.trim_end_matches('/'))? };
    if numbers.len() > MOST_RANGES {
        refuse!("there are more than {MOST_RANGES} ranges");
    }
    Ok(numbers.into_iter().map(|number| number as i64).collect())
}

impl Display for Recipe {
    /// Those of its settings that are not the usual ones.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let pairs = self.texts().into_iter().zip(Self::default().texts());
        let unusual = Self::KEYS.iter().zip(pairs).filter(|(_, (own, usual))| own != usual);
        f.write_str(&unusual.map(|(key, (text, _))| format!("{key}={text}")).collect::<Vec<_>>().join(" "))
    }
}

impl Recipe {
    /// In the order of the keys.
    fn texts(&self) -> [String; Self::KEYS.len()] {
        fn name<T: PartialEq>(mode: T, modes: &Modes<T>) -> String {
            modes.iter().find(|(.., own)| *own == mode).map_or("", |&(name, ..)| name).into()
        }
        let pair = |pair: Option<[f64; 2]>| pair.map(|pair| pair.map(value::show).join("/")).unwrap_or_default();
        [
            if let Outside::Number(number) = self.outside { number.to_string() } else { name(self.outside, OUTSIDES) },
            if let Inside::Number(number) = self.inside { number.to_string() } else { name(self.inside, INSIDES) },
            self.decomp.to_string(),
            pair(self.potential.map(|scale| [scale.highest, scale.slope])),
            pair(self.biomorph.map(|biomorph| [biomorph.color, biomorph.bound])),
            self.logmap.to_string(),
            LOG_MODES[self.logmode as usize].0.into(),
            if self.shows_cycles { "show" } else { "1" }.into(),
            self.ranges.iter().map(i64::to_string).collect::<Vec<_>>().join("/"),
            self.maxiter.to_string(),
            self.release.to_string(),
            self.lag.to_string(),
        ]
    }
}
