//! The colour table of a `.par` entry.

use super::library::Library;
use crate::palette::{Color, file};
use crate::scene::value;
use crate::system::error::{Error, Result, printable, quoted, refuse};

/// All 256 entries, or `None` if they are in a file that is not found.
pub(super) fn color_table(text: &str, is_file: bool, library: &Library) -> Result<Option<Vec<Color>>> {
    /// The greys with which Fractint fills up a short table: one in the entry, and one in a file.
    const FILLER_IN_AN_ENTRY: u8 = 162;
    const FILLER_IN_A_FILE: u8 = 40;
    let (mut entries, filler) = match text.strip_prefix('@').or(is_file.then_some(text)) {
        None => (encoded_colors(text)?, FILLER_IN_AN_ENTRY),
        Some(name) => {
            let Some(path) = library.palette_file(name) else { return Ok(None) };
            let entries = library.read(path).and_then(|text| file::map_entries(&text));
            (entries.map_err(|error| error.at(printable(name)))?, FILLER_IN_A_FILE)
        }
    };
    entries.resize(256, Color::from_bytes([filler; 3]));
    Ok(Some(entries))
}

/// From six bits to eight.
fn widen(six: u32) -> u8 {
    (4 * six + six / 16) as u8
}

/// What a VGA card starts with: the 16 colours of the EGA, 16 greys, nine rings of 24 hues, and black.
pub(super) fn usual_table() -> Vec<Color> {
    const BROWN: u32 = 6;
    const GREYS: [u32; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];
    const RINGS: [[u32; 5]; 9] = [
        [0, 16, 31, 47, 63],
        [31, 39, 47, 55, 63],
        [45, 49, 54, 58, 63],
        [0, 7, 14, 21, 28],
        [14, 17, 21, 24, 28],
        [20, 22, 24, 26, 28],
        [0, 4, 8, 12, 16],
        [8, 10, 12, 14, 16],
        [11, 12, 13, 15, 16],
    ];
    // The bits of its number are blue, green, red, and a third more of each.
    let of_the_ega = |number: u32| match number {
        BROWN => [42, 21, 0],
        _ => [2, 1, 0].map(|bit| 42 * (number >> bit & 1) + 21 * (number >> 3)),
    };
    // Round a ring, a level rises in four steps, stays for eight, falls in four and rests. Green and blue follow red by a third each.
    let level = |hue: usize| hue.min(16usize.saturating_sub(hue)).min(4);
    let ring = |levels: [u32; 5]| (0..24).map(move |hue| [0, 16, 8].map(|lead| levels[level((hue + lead) % 24)]));
    let sixes = (0..16).map(of_the_ega).chain(GREYS.map(|grey| [grey; 3])).chain(RINGS.into_iter().flat_map(ring));
    sixes.chain([[0; 3]; 8]).map(|levels| Color::from_bytes(levels.map(widen))).collect()
}

/// Three characters of six bits to a colour, or `#rrggbb`; `<n>` inserts n colours between its neighbours.
fn encoded_colors(mut text: &str) -> Result<Vec<Color>> {
    const DIGITS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
    let mut colors = Vec::<[u8; 3]>::new();
    let mut gap = 0;
    while !text.is_empty() {
        let malformed = || Error::input(format_args!("cannot be read from {}", quoted(text)));
        if let Some(rest) = text.strip_prefix('<') {
            let (count, rest) =
                rest.split_once('>').filter(|_| !colors.is_empty() && gap == 0).ok_or_else(malformed)?;
            gap = value::whole(count, 1..=254)? as u32;
            text = rest;
            continue;
        }
        let hex = text.starts_with('#');
        let (word, rest) = text.split_at_checked(if hex { 7 } else { 3 }).ok_or_else(malformed)?;
        let sixes =
            || word.chars().map(|c| Some(widen(DIGITS.find(c)? as u32))).collect::<Option<Vec<_>>>()?.try_into().ok();
        let color: [u8; 3] = if hex { word.parse::<Color>()?.to_bytes() } else { sixes().ok_or_else(malformed)? };
        let from = colors.last().copied().unwrap_or_default();
        let shift = if hex { 0 } else { 2 };
        for step in 1..=gap {
            let mix = |k: usize| {
                (u32::from(from[k] >> shift) * (gap + 1 - step) + u32::from(color[k] >> shift) * step + gap.div_ceil(2))
                    / (gap + 1)
            };
            colors.push([0, 1, 2].map(|k| if hex { mix(k) as u8 } else { widen(mix(k)) }));
        }
        colors.push(color);
        gap = 0;
        text = rest;
        if colors.len() > 256 {
            refuse!("has more than 256 colours");
        }
    }
    if gap > 0 {
        refuse!("ends in <{gap}>, which needs a colour after it");
    }
    Ok(colors.into_iter().map(Color::from_bytes).collect())
}
