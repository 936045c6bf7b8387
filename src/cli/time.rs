//! Lengths of time, as people type and read them.

use std::ops::RangeInclusive;

use crate::scene::value;
use crate::system::error::{Result, quoted, refuse};

/// From the largest. Of the spellings of one unit, a longer comes first.
const UNITS: [(&[&str], f64); 3] = [(&["h"], 3600.0), (&["min", "m"], 60.0), (&["s"], 1.0)];

/// The seconds in `90`, `1:30`, `1:02:03`, `10m` or `1h 30m`, if they are within `range`.
pub(super) fn seconds(text: &str, range: RangeInclusive<f64>) -> Result<f64> {
    let lower_case = text.trim().to_lowercase();
    let spelled = if lower_case.contains(':') { on_a_clock(&lower_case) } else { with_units(&lower_case) };
    match spelled {
        Some(seconds) if range.contains(&seconds) => Ok(seconds),
        Some(_) => refuse!(
            "{} is out of range: give from {} to {} s",
            quoted(text),
            value::show(*range.start()),
            value::show(*range.end())
        ),
        None if lower_case.contains(':') || lower_case.ends_with(char::is_alphabetic) => {
            refuse!("{} is not a time like 90, 1:30 or 10m", quoted(text))
        }
        None => value::within(text, range),
    }
}

/// Digits, perhaps with a point.
fn plain_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|_| text.trim().chars().all(|letter| letter.is_ascii_digit() || letter == '.'))
}

/// Minutes and seconds, or hours too. All but the first are under 60.
fn on_a_clock(text: &str) -> Option<f64> {
    let parts: Vec<_> = text.split(':').map(plain_number).collect::<Option<_>>()?;
    let is_sound = parts.len() <= UNITS.len() && parts[1..].iter().all(|&part| part < 60.0);
    is_sound.then(|| parts.iter().fold(0.0, |total, part| 60.0 * total + part))
}

fn with_units(text: &str) -> Option<f64> {
    let mut rest = text;
    let mut total = 0.0;
    for (spellings, seconds) in UNITS {
        if let Some((number, after)) = spellings.iter().find_map(|spelling| rest.split_once(spelling)) {
            total += plain_number(number)? * seconds;
            rest = after;
        }
    }
    (rest.is_empty() && !text.is_empty()).then_some(total)
}

/// To about two digits.
pub(super) fn roughly(seconds: f64) -> String {
    match seconds {
        ..0.095 => format!("{seconds:.3} s"),
        ..9.95 if seconds.fract() != 0.0 => format!("{seconds:.1} s"),
        ..100.0 => format!("{seconds:.0} s"),
        ..6000.0 => format!("{:.0} min", seconds / 60.0),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

/// As `3:07`, or `1:03:07`.
pub(super) fn as_on_a_clock(seconds: f64) -> String {
    let whole = seconds.round() as u64;
    match whole / 3600 {
        0 => format!("{}:{:02}", whole / 60, whole % 60),
        hours => format!("{hours}:{:02}:{:02}", whole / 60 % 60, whole % 60),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_in_every_spelling_and_nothing_is_guessed() {
        let read = |text| seconds(text, 0.001..=1e9).ok();
        let times = [
            ("90", 90.0),
            ("1e2", 100.0),
            ("10:00", 600.0),
            ("1:02:03.5", 3723.5),
            ("10m", 600.0),
            ("2.5 min", 150.0),
            ("1H 30m", 5400.0),
            ("1m30s", 90.0),
        ];
        for (text, expected) in times {
            assert_eq!(read(text), Some(expected), "{text}");
        }
        for text in ["", "m", "1:60", "1:", ":30", "1:2:3:4", "-1:30", "1m30", "30s1m", "5ms", "0:00", "1e3m", "ten"] {
            assert_eq!(read(text), None, "{text}");
        }
    }

    #[test]
    fn times_are_shown_in_the_unit_that_suits_them() {
        assert_eq!([0.012, 2.34, 75.0, 600.0, 25_200.0].map(roughly), ["0.012 s", "2.3 s", "75 s", "10 min", "7.0 h"]);
        assert_eq!([187.2, 3787.0].map(as_on_a_clock), ["3:07", "1:03:07"]);
    }
}
