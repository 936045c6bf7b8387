//! Ultra Fractal's `.ugr`: named gradients, each a list of colours at places on a ring of 400.

use super::{Color, Palette};
use crate::system::error::{Error, Result, printable, quoted, refuse};
use crate::system::text::numbered_lines;

const PLACES: i64 = 400;

struct Entry {
    name: String,
    /// The `key=value` words of its `gradient:` section, with their lines.
    settings: Vec<(usize, String)>,
    /// Those of its `opacity:` section.
    opacity: Vec<(usize, String)>,
}

pub(crate) fn recognises(text: &str) -> bool {
    text.contains('{') && numbered_lines(text).any(|(_, line)| line.starts_with("gradient:"))
}

fn entries(text: &str) -> Vec<Entry> {
    let mut entries = vec![];
    let mut section = String::new();
    for (number, line) in numbered_lines(text) {
        // What is in quotes is a title, and may hold anything.
        let line: String = line.split('"').step_by(2).collect();
        let mut line = line.split(';').next().unwrap_or_default();
        if let Some((name, rest)) = line.split_once('{') {
            entries.push(Entry { name: name.trim().into(), settings: vec![], opacity: vec![] });
            line = rest;
        }
        for word in line.replace('}', " } ").split_whitespace() {
            match entries.last_mut() {
                _ if word.ends_with(':') || word == "}" => section = word.to_lowercase(),
                Some(entry) if section == "gradient:" => entry.settings.push((number, word.to_lowercase())),
                Some(entry) if section == "opacity:" => entry.opacity.push((number, word.to_lowercase())),
                _ => {}
            }
        }
    }
    entries.retain(|entry| !entry.settings.is_empty());
    entries
}

#[cfg(feature = "explore")]
pub(crate) fn names(text: &str) -> Vec<String> {
    entries(text).into_iter().map(|entry| entry.name).collect()
}

/// The gradient with this name or number, or else the only one.
pub(crate) fn parse(text: &str, wanted: Option<&str>) -> Result<Palette> {
    const LISTED: usize = 12;
    let entries = entries(text);
    let named = |wanted: &str| entries.iter().find(|entry| entry.name.to_lowercase() == wanted.trim().to_lowercase());
    let numbered = |wanted: &str| entries.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
    let names: Vec<_> =
        entries.iter().take(LISTED).map(|entry| printable(&entry.name.chars().take(40).collect::<String>())).collect();
    let names = names.join(", ") + if entries.len() > LISTED { ", …" } else { "" };
    match (wanted, &entries[..]) {
        (_, []) => refuse!("has no gradient"),
        (None, [only]) => gradient(only),
        (None, _) => {
            refuse!("has {} gradients; choose one as FILE.ugr:NAME or FILE.ugr:NUMBER: {names}", entries.len())
        }
        (Some(wanted), _) => match named(wanted).or_else(|| numbered(wanted)) {
            Some(entry) => gradient(entry),
            None => refuse!("has no gradient {}; it has: {names}", quoted(wanted)),
        },
    }
}

/// The gradient with these `key=value` settings, each with its line.
pub(crate) fn from_settings(name: &str, settings: Vec<(usize, String)>) -> Result<Palette> {
    gradient(&Entry { name: name.into(), settings, opacity: vec![] })
}

fn gradient(entry: &Entry) -> Result<Palette> {
    let colors = ring(&entry.settings, "color")?;
    if colors.is_empty() {
        refuse!("the gradient {} has no colours", quoted(&entry.name));
    }
    // An opacity is one byte, where a colour has its red.
    let opacities = ring(&entry.opacity, "opacity")?.into_iter().map(|Color([opacity, ..])| opacity).collect();
    Ok(Palette::new(colors)?.with_opacities(opacities))
}

/// The value at each place, from the stops that `settings` give under the `wanted` key. It is empty if there are none.
fn ring(settings: &[(usize, String)], wanted: &str) -> Result<Vec<Color>> {
    // Places, and colours in sRGB from 0 to 1.
    let mut stops: Vec<(i64, [f32; 3])> = vec![];
    let mut place = None;
    let mut is_smooth = false;
    for (line, word) in settings {
        let (key, text) = word.split_once('=').unwrap_or((word, ""));
        let number = || {
            text.parse::<i64>()
                .map_err(|_| Error::input(format_args!("line {line}: {key}: {} is not a whole number", quoted(text))))
        };
        match key {
            "smooth" => is_smooth = matches!(text, "yes" | "true"),
            "index" => place = Some(number()?.rem_euclid(PLACES)),
            _ if key == wanted => {
                let Some(place) = place.take() else { refuse!("line {line}: the {key} has no index before it") };
                let [red, green, blue, ..] = number()?.to_le_bytes();
                stops.push((place, [red, green, blue].map(|byte| f32::from(byte) / 255.0)));
            }
            // The places have the rotation in them already.
            _ => {}
        }
    }
    stops.sort_by_key(|&(place, _)| place);
    stops.dedup_by_key(|&mut (place, _)| place);
    Ok((0..PLACES).filter(|_| !stops.is_empty()).map(|place| color_at(&stops, place, is_smooth)).collect())
}

/// A stop of a gradient. Its place may be a turn before or after the ring's.
struct Stop {
    place: f32,
    color: [f32; 3],
}

/// A straight blend in sRGB, or if it `is_smooth`, a cubic that has each stop's neighbours for its slope there.
fn color_at(stops: &[(i64, [f32; 3])], place: i64, is_smooth: bool) -> Color {
    let len = stops.len() as i64;
    let last_before = stops.partition_point(|&(stop, _)| stop <= place) as i64 - 1;
    let [before, from, to, after] = [-1, 0, 1, 2].map(|step| {
        let (stop, color) = stops[(last_before + step).rem_euclid(len) as usize];
        Stop { place: (stop + PLACES * (last_before + step).div_euclid(len)) as f32, color }
    });
    let span = to.place - from.place;
    let t = (place as f32 - from.place) / span;
    let level = |k: usize| {
        let rise = to.color[k] - from.color[k];
        let leaving = (to.color[k] - before.color[k]) * span / (to.place - before.place) - rise;
        let arriving = (after.color[k] - from.color[k]) * span / (after.place - from.place) - rise;
        let bulge = if is_smooth { (leaving * (1.0 - t) - arriving * t) * t * (1.0 - t) } else { 0.0 };
        ((from.color[k] + rise * t + bulge) * 255.0).round() as u8
    };
    Color::from_bytes([0, 1, 2].map(level))
}

#[cfg(test)]
mod tests {
    use super::*;

    const TWO: &str = "Fire {\ngradient:\n  title=\"Fire; {hot}\" smooth=no index=-100 color=255\n  index=100 color=16711680\n\
                       opacity:\n  smooth=no index=0 opacity=255\n}\n\nSea Green {\ngradient:\n  smooth=yes index=7 color=65280\n}\n";

    #[test]
    fn places_wrap_and_red_is_the_low_byte() {
        let colors = parse(TWO, Some("fire")).unwrap().colors;
        assert_eq!(
            [300, 0, 100, 150].map(|at| colors[at].to_bytes()),
            [[255, 0, 0], [128, 0, 128], [0, 0, 255], [64, 0, 191]]
        );
    }

    #[test]
    fn opacity_has_stops_of_its_own() {
        assert!(!parse(TWO, Some("fire")).unwrap().has_opacity());
        let fading = parse(&TWO.replace("opacity=255", "opacity=255 index=200 opacity=0"), Some("fire")).unwrap();
        assert_eq!([0, 100, 200].map(|at| fading.opacity(at) / 257), [255, 128, 0]);
    }

    #[test]
    fn one_of_several_is_chosen_by_name_or_number() {
        assert_eq!(parse(TWO, Some("sea green")).unwrap(), parse(TWO, Some("2")).unwrap());
        assert!(parse(TWO, Some("2")).unwrap().colors.iter().all(|color| color.to_bytes() == [0, 255, 0]));
        for wanted in [None, Some("Ice"), Some("0")] {
            assert!(parse(TWO, wanted).unwrap_err().to_string().ends_with(": Fire, Sea Green"));
        }
    }
}
