//! Palette files: Fractint `.map`, GIMP `.gpl`, Kalles Fraktaler `.kfp`, plain lists and photographs.

use std::path::Path;

use super::{Color, Palette, Picture, ggr, photograph, ugr};
use crate::system::error::{Error, Result, quoted, refuse};
use crate::system::text::{self, Labelled, numbered_lines, on_line};

pub(crate) fn read(path: &Path) -> Result<Palette> {
    if path.is_file() && Picture::is_at(path) {
        let colors = photograph::colors(&Picture::open(path, photograph::SIDE)?);
        return Ok(Palette { spline: true, ..Palette::new(colors).map_err(|error| error.at(text::shown(path)))? });
    }
    // `FILE.ugr:NAME` is one of that file's gradients.
    let whole = path.to_string_lossy();
    if let Some(at) = whole.to_ascii_lowercase().find(".ugr:").filter(|_| !path.exists()) {
        let (path, name) = whole.split_at(at + ".ugr".len());
        let gradient = text::read(path.as_ref()).and_then(|text| ugr::parse(&text, Some(&name[1..])));
        return gradient.map_err(|error| error.at(text::shown(path.as_ref())));
    }
    text::read(path).and_then(|text| parse(&text, &text::extension(path))).map_err(|error| error.at(text::shown(path)))
}

/// The kind is told from the text. The extension only marks a `.map`, which looks like a plain list.
pub(crate) fn parse(text: &str, extension: &str) -> Result<Palette> {
    let mut lines = numbered_lines(text).filter(|(_, line)| !is_comment(line)).peekable();
    let heading = lines.peek().map(|(_, line)| line.to_lowercase()).unwrap_or_default();
    if heading.starts_with("gimp gradient") || extension == "ggr" {
        return ggr::parse(lines);
    }
    if extension == "ugr" || ugr::recognises(text) {
        return ugr::parse(text, None);
    }
    if heading.starts_with(super::SPLINE) || words(&heading).next().is_some_and(|word| word.contains('@')) {
        return Palette::from_list(&lines.map(|(_, line)| line).collect::<Vec<_>>().join(" "));
    }
    if extension == "map" {
        return Ok(fractint(map_entries(text)?)?.0);
    }
    let labelled = Labelled::new(text);
    if ["kfp", "kfr"].contains(&extension) || !heading.starts_with("gimp") && labelled.get("Colors").is_some() {
        return kalles_fraktaler(&labelled)?.ok_or_else(|| Error::input("has no 'Colors:' line"));
    }
    let gimp = heading.starts_with("gimp palette");
    let is_header = |line: &str| {
        ["gimp ", "name:", "columns:", "channels:", "#"].iter().any(|start| line.to_lowercase().starts_with(start))
    };
    let mut colors = vec![];
    for (number, line) in lines.filter(|(_, line)| !(gimp && is_header(line))) {
        if gimp || words(line).next().is_some_and(|word| word.len() <= 4 && word.parse::<f64>().is_ok()) {
            colors.push(triple(line, byte).map_err(on_line(number))?);
        } else {
            for word in words(line).take_while(|word| !is_comment(word)) {
                colors.push(word.parse().map_err(on_line(number))?);
            }
        }
    }
    Palette::new(colors)
}

/// A `#` starts a comment unless it starts something much like a colour.
fn is_comment(line: &str) -> bool {
    let like_a_color =
        |word: &str| word.parse::<Color>().is_ok() || word.len() > 3 && word.contains(|c: char| c.is_ascii_digit());
    line.starts_with(';')
        || line.starts_with("//")
        || line.starts_with('#') && !words(line).next().is_some_and(like_a_color)
}

fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split(|c: char| c.is_whitespace() || c == ',')
        .map(|word| word.trim_matches('"'))
        .filter(|word| !word.is_empty())
}

fn byte(word: &str) -> Result<u8> {
    word.parse().map_err(|_| Error::input(format_args!("{} is not a whole number from 0 to 255", quoted(word))))
}

/// Three bytes, and whatever remark follows them.
fn triple(line: &str, byte: fn(&str) -> Result<u8>) -> Result<Color> {
    let bytes = words(line).flat_map(|word| word.split_terminator([';', '#'])).take(3).map(byte);
    match bytes.collect::<Result<Vec<_>>>()?[..] {
        [r, g, b] => Ok(Color::from_bytes([r, g, b])),
        _ => refuse!("{} is not three numbers, red, green and blue", quoted(line)),
    }
}

/// The colours of a `.map`, which has at most 256. Fractint takes each number modulo 256.
pub(crate) fn map_entries(text: &str) -> Result<Vec<Color>> {
    let wrapped = |word: &str| word.parse::<i64>().map(|number| number as u8).or_else(|_| byte(word));
    let lines = numbered_lines(text).filter(|(_, line)| !is_comment(line)).take(256);
    lines.map(|(number, line)| triple(line, wrapped).map_err(on_line(number))).collect()
}

/// The palette of a Fractint colour table, and all its entries. Entry 0 of a full table is for the inside, and
/// stays out of the cycle.
pub(crate) fn fractint(entries: Vec<Color>) -> Result<(Palette, Vec<Color>)> {
    Ok((Palette::new(entries[usize::from(entries.len() == 256)..].to_vec())?, entries))
}

/// Bytes in blue, green, red order, with commas between.
pub(crate) fn reversed_triples(list: &str) -> Result<Vec<Color>> {
    let bytes = words(list).map(byte).collect::<Result<Vec<_>>>()?;
    let (triples, []) = bytes.as_chunks() else {
        refuse!("has {} numbers, which is not three to each colour", bytes.len());
    };
    Ok(triples.iter().map(|&[b, g, r]| Color::from_bytes([r, g, b])).collect())
}

/// The `Colors` of a Kalles Fraktaler file, with that program's blend: half a cosine, in sRGB.
pub(crate) fn kalles_fraktaler(file: &Labelled) -> Result<Option<Palette>> {
    let Some((line, list)) = file.get("Colors") else { return Ok(None) };
    let stops = reversed_triples(list).and_then(Palette::new).map_err(on_line(line))?.colors;
    let per_stop = (1024 / stops.len()).clamp(1, 16);
    let blend = |index: usize| {
        let weight = (1.0 - (std::f32::consts::PI * (index % per_stop) as f32 / per_stop as f32).cos()) / 2.0;
        let [from, to] = [0, 1].map(|step| stops[(index / per_stop + step) % stops.len()].to_bytes().map(f32::from));
        Color::from_bytes([0, 1, 2].map(|k| (from[k] + (to[k] - from[k]) * weight).round() as u8))
    };
    Palette::new((0..stops.len() * per_stop).map(blend).collect()).map(Some)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_kind_of_list_gives_its_colours() {
        for (extension, text) in [
            ("map", "; mine\n255 0 0 red\n\n  0 128 255\n"),
            ("map", "255 256 0\n512 384 255\n"),
            ("gpl", "GIMP Palette\nName: two\nColumns: 2\n#\n#add more\n255 0 0\tRed\n0 128 255 Sky\n"),
            ("txt", "# two colours\nRed\n#0080FF ; sky\n"),
            ("txt", "255,0,0\n0080ff"),
        ] {
            assert_eq!(parse(text, extension).unwrap().to_string(), "#ff0000,#0080ff", "{text}");
        }
    }

    #[test]
    fn kalles_fraktaler_puts_blue_first() {
        let palette = parse("Re: 0\nColors: 255,0,0,0,0,255,\n", "kfp").unwrap();
        assert_eq!([0, 8, 16].map(|at| palette.colors[at].to_bytes()), [[0, 0, 255], [128, 0, 128], [255, 0, 0]]);
    }

    #[test]
    fn a_fault_has_its_line_and_cause() {
        let message = |text, extension| parse(text, extension).unwrap_err().to_string();
        assert_eq!(message("0 0 0\n\n1 300 1\n", "txt"), "line 3: '300' is not a whole number from 0 to 255");
        assert!(message("red\n#12345\n", "txt").starts_with("line 2: '#12345' is not a colour"));
        assert!(message("Colors: 1,2,3,4,", "kfp").starts_with("line 1: has 4 numbers"));
        assert!(message("", "map").contains("0 colours"));
    }
}
