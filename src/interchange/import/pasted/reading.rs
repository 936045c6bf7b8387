//! What was read from a text, to be said back to the user.

use std::fmt::{self, Display};
use std::ops::Range;

use super::tidy::Tidied;
use crate::number::{Decimal, Point};
use crate::scene::{Key, Scene, Settings, value};
use crate::system::error::printable;

/// So many lines that were not used are listed, with so many characters of each.
const LISTED: usize = 12;
const SHOWN: usize = 80;
/// Stands in for what has been used.
const MASK: char = '\0';

/// What was read from free text, such as a post or a video's description. Show it to the user, who alone knows whether it is what
/// they meant. It displays as the summary, and then a line for each line that was not used.
///
/// ```
/// let imported = mandel::Scene::parse("x = -0.75, y = 0.1, zoom 300\nFile size: 2.5 GB")?;
/// let reading = imported.reading.unwrap();
/// assert_eq!(reading.summary, "formula mandelbrot, centre -0.75,0.1, zoom 300, limit auto");
/// assert_eq!(reading.unused, ["File size: 2.5 GB"]);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// One line with the formula, the centre, the scale and the limit.
    pub summary: String,
    /// The lines, or parts of lines, that have a number which was not used. Long ones are cut short.
    pub unused: Vec<String>,
}

impl Reading {
    /// Of a `scene` that was made from these `settings`.
    pub(super) fn new(scene: &Scene, settings: &Settings, unused: Vec<String>) -> Self {
        let view = &scene.view;
        let point = |point: &Point| format!("{},{}", shortened(&point.re), shortened(&point.im));
        let has_scale = [Key::Zoom, Key::Span, Key::Radius, Key::Bounds].into_iter().any(|key| settings.has(key));
        let parts = [
            Some(format!("formula {}", view.formula.text())),
            view.formula.unusual_power().map(|power| format!("power {power}")),
            view.julia.as_ref().map(|constant| format!("Julia set of {}", point(constant))),
            Some(format!("centre {}", point(&view.center))),
            Some(if has_scale {
                format!("zoom {}", view.zoom.significant(6))
            } else {
                "no scale, so the whole set".into()
            }),
            Some(format!("limit {}", view.iter.value().map_or("auto".into(), |limit| limit.to_string()))),
            view.bailout.map(|radius| format!("bailout {}", value::show(radius))),
            (view.rotate != 0.0).then(|| format!("turned by {}°", value::show(view.rotate))),
            view.flip.then(|| "imaginary axis down".into()),
        ];
        Self { summary: parts.into_iter().flatten().collect::<Vec<_>>().join(", "), unused }
    }

    /// What was not used, on one line, for a caller that shows only warnings.
    pub(in crate::interchange::import) fn warning(&self) -> Option<String> {
        let listed = self.unused.iter().take(LISTED).map(String::as_str).collect::<Vec<_>>().join("; ");
        (!listed.is_empty()).then(|| format!("the picture may differ, since mandel did not use: {listed}"))
    }
}

impl Display for Reading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "read as: {}", self.summary)?;
        for line in self.unused.iter().take(LISTED) {
            write!(f, "\nnot used: {line}")?;
        }
        match self.unused.len().saturating_sub(LISTED) {
            0 => Ok(()),
            more => write!(f, "\nnot used: {more} more lines"),
        }
    }
}

/// A long number by its two ends, which is where a wrong reading would show.
fn shortened(number: &Decimal) -> String {
    const END: usize = 20;
    let text = number.to_string();
    if text.len() <= 3 * END {
        return text;
    }
    format!("{}…{} ({} places)", &text[..END], &text[text.len() - END..], number.places())
}

/// `text` with a `mask`, which is ASCII, for every byte of these `spans` but the line ends.
pub(super) fn masked(text: &str, spans: &[Range<usize>], mask: char) -> String {
    let mut bytes = text.as_bytes().to_vec();
    for span in spans {
        bytes[span.clone()].iter_mut().filter(|byte| **byte != b'\n').for_each(|byte| *byte = mask as u8);
    }
    String::from_utf8_lossy(&bytes).into()
}

/// What has digits outside the `used` spans: a whole line as it was pasted, or the rest of one that was partly used.
pub(super) fn unused(tidied: &Tidied, used: &[Range<usize>]) -> Vec<String> {
    let masked = masked(&tidied.text, used, MASK);
    let mut pieces = vec![];
    for (line, source) in masked.split('\n').zip(&tidied.lines) {
        if line.contains(MASK) {
            let is_punctuation = |c: char| c.is_whitespace() || ",;&|{}".contains(c);
            pieces.extend(line.split(MASK).map(|piece| piece.trim_matches(is_punctuation).trim_start_matches(". ")));
        } else if !line.is_empty() {
            pieces.push(source);
        }
    }
    let shown = |piece: &str| {
        let head: String = piece.replace('\t', " ").chars().take(SHOWN).collect();
        printable(&head) + if piece.chars().nth(SHOWN).is_some() { "…" } else { "" }
    };
    pieces.into_iter().filter(|piece| piece.contains(|c: char| c.is_ascii_digit())).map(shown).collect()
}
