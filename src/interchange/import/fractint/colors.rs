//! The colour table of a `.par` entry.

use crate::interchange::import::Context;
use crate::palette::{Color, file};
use crate::scene::value;
use crate::system::error::{Error, Result, printable, quoted, refuse};
use crate::system::text;

/// All 256 entries, or `None` if they are in a file that is not beside this one.
pub(super) fn color_table(text: &str, is_file: bool, context: Context) -> Result<Option<Vec<Color>>> {
    let (mut entries, filler) = match text.strip_prefix('@').or(is_file.then_some(text)) {
        None => (encoded_colors(text)?, 162),
        Some(name) => {
            let name = name.rsplit(['/', '\\']).next().unwrap_or_default();
            let name = if name.contains('.') { name.into() } else { format!("{name}.map") };
            let Some(path) = context.folder.map(|folder| folder.join(&name)).filter(|path| path.is_file()) else {
                return Ok(None);
            };
            (
                text::read(&path)
                    .and_then(|text| file::map_entries(&text))
                    .map_err(|error| error.at(printable(&name)))?,
                40,
            )
        }
    };
    entries.resize(256, Color::from_bytes([filler; 3]));
    Ok(Some(entries))
}

/// Three characters of six bits to a colour, or `#rrggbb`; `<n>` inserts n colours between its neighbours.
fn encoded_colors(mut text: &str) -> Result<Vec<Color>> {
    const DIGITS: &str = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ_`abcdefghijklmnopqrstuvwxyz";
    let widen = |six: u32| (4 * six + six / 16) as u8;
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
