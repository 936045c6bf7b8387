//! How Fractint gets from a count to the number of a colour: with its own way of counting, and perhaps its `logmap`, which spreads
//! the counts up to its limit over one pass of its 255 colours.

use std::fmt::{self, Display};

use super::value;
use crate::system::error::{Result, quoted, refuse};

/// Before `LAG` or `LAG,SETTING,LIMIT,RELEASE`.
const PREFIX: &str = "fractint:";
/// Before `SETTING,LIMIT,RELEASE`, where the lag is 0.
const LOGMAP_PREFIX: &str = "logmap:";

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct FractintCurve {
    /// By how much Fractint's count is below ours: 0 or 1. It is never below 1.
    pub lag: u8,
    pub logmap: Option<LogMap>,
}

impl FractintCurve {
    /// `None` if `text` is another kind of curve.
    pub fn parse(text: &str) -> Result<Option<Self>> {
        let text = text.to_lowercase();
        let (lag, logmap) = match (text.strip_prefix(PREFIX), text.strip_prefix(LOGMAP_PREFIX)) {
            (Some(numbers), _) => numbers.split_once(',').map_or((numbers, None), |(lag, logmap)| (lag, Some(logmap))),
            (_, Some(logmap)) => ("0", Some(logmap)),
            _ => return Ok(None),
        };
        Ok(Some(Self { lag: value::whole(lag, 0..=1)? as u8, logmap: logmap.map(LogMap::parse).transpose()? }))
    }

    /// The function from one of our counts to its colour, numbered from 1.
    pub fn colors(self) -> impl Fn(f64) -> f64 {
        let logmap = self.logmap.map(LogMap::colors);
        move |count: f64| {
            let theirs = count - f64::from(self.lag);
            logmap.as_ref().map_or(theirs.max(1.0), |color| color(theirs))
        }
    }
}

impl Display for FractintCurve {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.lag, self.logmap) {
            (0, Some(logmap)) => write!(f, "{LOGMAP_PREFIX}{logmap}"),
            (lag, Some(logmap)) => write!(f, "{PREFIX}{lag},{logmap}"),
            (lag, None) => write!(f, "{PREFIX}{lag}"),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct LogMap {
    /// Fractint's own number. 1 is a logarithm, and −1 its first form. Above 1 it is a logarithm of the counts
    /// beyond that number, and below −1 a square root of them.
    pub setting: i64,
    /// The count that gets the last colour.
    pub limit: u64,
    /// The release of Fractint whose rounding to follow, such as 2004 for 20.04.
    pub release: u64,
}

impl LogMap {
    /// From `SETTING,LIMIT,RELEASE`.
    pub fn parse(text: &str) -> Result<Self> {
        let [setting, limit, release] =
            value::list(text, "SETTING,LIMIT,RELEASE", |text| value::within(text, -1e15..=1e15))?;
        if [setting, limit, release].iter().any(|number| number.fract() != 0.0) || setting == 0.0 || limit < 2.0 {
            refuse!("{} is not a logmap: give whole numbers, a setting other than 0 and a limit from 2", quoted(text));
        }
        Ok(Self { setting: setting as i64, limit: limit as u64, release: release as u64 })
    }

    /// The function from a count to its colour, numbered from 1.
    ///
    /// With m the count beyond the setting, the colour follows a curve K·ln m or K·√m that ends at the limit. At first
    /// the curve is steeper than one colour a count, and there the colours are taken one by one. Releases up to 19.20
    /// round the curve up, and later ones round it down and add one.
    pub fn colors(self) -> impl Fn(f64) -> f64 {
        let Self { setting, limit, release } = self;
        let skipped = if setting.abs() > 1 { setting.unsigned_abs().min(limit - 1) as f64 } else { 0.0 };
        let is_offset = skipped > 0.0;
        let is_root = setting < -1;
        let curve = move |beyond: f64| if is_root { beyond.sqrt() } else { beyond.ln() };
        let scale = if is_offset { 254.0 } else { 255.0 } / curve(limit as f64 - skipped).max(1e-9);
        move |count: f64| {
            let beyond = count.floor() - skipped;
            if beyond < 1.0 {
                return 1.0;
            }
            let on_curve = scale * curve(beyond);
            let second_color_first = if is_offset { 1.0 } else { 0.0 };
            match release {
                ..=1920 if setting == -1 => on_curve.ceil().clamp(1.0, 255.0),
                ..=1920 => on_curve.ceil().clamp(1.0 + second_color_first, 255.0).min(beyond + second_color_first),
                _ if setting == -1 || beyond > on_curve.max(1.0) => on_curve.floor() + 1.0,
                _ if is_root || release < 2002 && beyond > 1.0 => beyond + second_color_first,
                _ => beyond,
            }
        }
    }
}

impl Display for LogMap {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{},{},{}", self.setting, self.limit, self.release)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn colours_go_one_by_one_and_then_along_the_curve() {
        for (text, counts, colors) in [
            // 255/ln 1000 = 36.9 colours for each factor e, which is under one a count from 195 on.
            ("1,1000,2004", [0, 1, 2, 194, 300, 999], [1, 1, 2, 194, 211, 255]),
            ("-1,1000,2004", [0, 1, 2, 194, 300, 999], [1, 1, 26, 195, 211, 255]),
            ("100,1100,2004", [5, 100, 101, 102, 400, 1099], [1, 1, 1, 2, 210, 254]),
            ("100,1100,1960", [5, 100, 101, 102, 400, 1099], [1, 1, 1, 3, 210, 254]),
            ("100,1100,1730", [5, 100, 101, 102, 400, 1099], [1, 1, 2, 3, 210, 254]),
            // 254/√10000 = 2.54.
            ("-100,10100,2004", [100, 101, 106, 200, 2600, 10_099], [1, 2, 7, 26, 128, 254]),
        ] {
            let color = LogMap::parse(text).unwrap().colors();
            assert_eq!(counts.map(|count| color(count.into()) as u32), colors, "{text}");
        }
    }
}
