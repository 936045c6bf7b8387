//! Fractint's `.par`: named entries of `key=value` settings.

use super::{Context, Field, Import, Opened};
use crate::error::{Error, Result, nearest, printable, quoted, refuse};
use crate::number::{Decimal, Wide, WideComplex};
use crate::palette::{Color, file};
use crate::scene::{Key, value};
use crate::text::{self, numbered_lines};

/// Fractint frames its views for a 4:3 screen.
const SIZE: (u32, u32) = (1440, 1080);
const SHADING: [&str; 12] = [
    "outside",
    "decomp",
    "potential",
    "distest",
    "logmap",
    "ranges",
    "biomorph",
    "bailout",
    "bailoutest",
    "finattract",
    "fillcolor",
    "truecolor",
];

struct Entry {
    name: String,
    line: usize,
    /// Each word, with the line on which it starts.
    words: Vec<(usize, String)>,
    closed: bool,
}

/// The lines without their comments, each joined to the next if it ends in a backslash.
fn joined_lines(text: &str) -> Vec<(usize, String)> {
    let (mut lines, mut continued) = (Vec::<(usize, String)>::new(), false);
    for (number, line) in numbered_lines(text) {
        let line = line.split(';').next().unwrap_or_default().trim_end();
        let content = line.strip_suffix('\\').unwrap_or(line);
        match lines.last_mut() {
            Some((_, last)) if continued => last.push_str(content),
            _ => lines.push((number, content.into())),
        }
        continued = content.len() < line.len();
    }
    lines
}

fn entries(text: &str) -> Vec<Entry> {
    let (mut entries, mut name) = (Vec::<Entry>::new(), String::new());
    for (line, content) in joined_lines(text) {
        let spaced = content.replace('{', " { ").replace('}', " } ");
        for (position, word) in spaced.split_whitespace().enumerate() {
            match (word, entries.last_mut().filter(|entry| !entry.closed)) {
                ("}", Some(entry)) => entry.closed = true,
                (_, Some(entry)) => entry.words.push((line, word.into())),
                ("{", None) => {
                    entries.push(Entry { name: std::mem::take(&mut name), line, words: vec![], closed: false })
                }
                _ if position == 0 || name.is_empty() => name = word.into(),
                _ => {}
            }
        }
    }
    entries.retain(|entry| {
        !entry.name.is_empty() && !entry.name.eq_ignore_ascii_case("comment") && !entry.name.contains(':')
    });
    entries
}

fn choose(mut entries: Vec<Entry>, wanted: Option<&str>) -> Result<Entry> {
    let names = || entries.iter().map(|entry| entry.name.as_str());
    let index = match wanted {
        _ if entries.is_empty() => refuse!("has no entry of the form 'name {{ settings }}'"),
        None if entries.len() == 1 => 0,
        None => refuse!(
            "has {} entries; choose one with --entry NAME: {}",
            entries.len(),
            printable(&names().collect::<Vec<_>>().join(", "))
        ),
        Some(wanted) => names().position(|name| name.eq_ignore_ascii_case(wanted)).ok_or_else(|| {
            Error::input(format_args!(
                "has no entry {}; did you mean {}?",
                quoted(wanted),
                quoted(nearest(wanted, names()))
            ))
        })?,
    };
    let entry = entries.swap_remove(index);
    if !entry.closed || entry.words.iter().any(|(_, word)| word == "{") {
        refuse!("line {}: entry {} has no closing brace", entry.line, quoted(&entry.name));
    }
    Ok(entry)
}

pub(super) fn parse(text: &str, context: Context) -> Result<Opened> {
    let entry = choose(entries(text), context.entry)?;
    let fields = entry.words.iter().map(|(line, word)| {
        let (name, text) = word.split_once('=').unwrap_or((word, ""));
        Field { line: *line, name, text }
    });
    let fields: Vec<_> = fields.collect();
    let last = |names: &[&str]| {
        fields.iter().rev().find(|field| names.iter().any(|name| field.name.eq_ignore_ascii_case(name))).copied()
    };
    let field = |name: &str| last(&[name]);

    let julia = match field("type").map(|kind| (kind, kind.text.to_lowercase())) {
        None => false,
        Some((_, kind)) if ["mandel", "mandelfp", "julia", "juliafp"].contains(&kind.as_str()) => kind.starts_with('j'),
        Some((kind, _)) => {
            let name = field("formulaname").map(|name| format!("the formula {}", quoted(name.text)));
            return Err(kind.unsupported(name.unwrap_or("another formula".into())));
        }
    };
    let is_on = |field: &Field| !["0", "0/0/0", "n", "no", "off"].contains(&field.text.to_lowercase().as_str());
    for (name, meaning) in [("invert", "an inverted plane"), ("initorbit", "another starting z"), ("3d", "a 3-D view")]
    {
        if let Some(field) = field(name).filter(|field| name == "initorbit" || is_on(field)) {
            return Err(field.unsupported(meaning));
        }
    }

    let mut import = Import::default();
    let parameters = field("params").map(numbers).transpose()?.unwrap_or_default();
    let parameter = |k: usize, absent: &str| parameters.get(k).map_or(absent.into(), Decimal::to_string);
    if julia {
        import.set(Key::Julia, format_args!("{},{}", parameter(0, "0.3"), parameter(1, "0.6")));
    } else if let Some(field) = field("params").filter(|_| parameter(0, "0") != "0" || parameter(1, "0") != "0") {
        return Err(field.unsupported("another starting z"));
    }
    let usual =
        Field { line: entry.line, name: "corners", text: if julia { "-2/2/-1.5/1.5" } else { "-2.5/1.5/-1.5/1.5" } };
    frame(&mut import, last(&["corners", "center-mag"]).filter(|field| !field.text.is_empty()).unwrap_or(usual))?;
    import.copy(Key::Iter, field("maxiter"), "150");

    if let Some(colors) = last(&["colors", "map"]) {
        if let Some(entries) =
            colors.parse(|text| color_table(text, colors.name.eq_ignore_ascii_case("map"), context))?
        {
            let (palette, entries) = file::fractint(entries)?;
            // Count n has entry (n − 1) mod 255 + 1.
            import.set(Key::Palette, palette);
            import.set(Key::Coloring, "bands");
            import.set(Key::Cycle, 255);
            import.set(Key::Offset, -1.0 / 255.0);
            match field("inside").map_or(Ok(1), |inside| inside.text.parse::<usize>()) {
                Ok(index) => import.set(Key::Inside, entries[index % 256]),
                Err(_) => import.ignore("inside"),
            }
        } else {
            import.ignore(&format!("the palette file {}", colors.text.trim_start_matches('@')));
        }
    }
    SHADING
        .into_iter()
        .filter(|name| field(name).is_some_and(|field| is_on(&field)))
        .for_each(|name| import.ignore(name));
    import.finish()
}

fn numbers(field: Field) -> Result<Vec<Decimal>> {
    field.parse(|text| {
        text.split_terminator('/').take(10).map(|part| if part.is_empty() { "0" } else { part }.parse()).collect()
    })
}

/// Sets the view from `corners` or `center-mag`, either of which can describe any parallelogram.
fn frame(import: &mut Import, field: Field) -> Result<()> {
    let corners = field.name.eq_ignore_ascii_case("corners");
    let vector = |re: Decimal, im: Decimal| WideComplex::from_parts(re.to_wide(), im.to_wide());
    // The centre, and the vectors along the bottom edge and up the left edge.
    let (center, across, up) = match &numbers(field)?[..] {
        [left, right, bottom, top, third @ ..] if corners && [0, 2].contains(&third.len()) => {
            let (x, y) = if let [x, y] = third { (x, y) } else { (left, bottom) };
            (
                format!("{},{}", (left + right).half(), (bottom + top).half()),
                vector(right - x, bottom - y),
                vector(left - x, top - y),
            )
        }
        [x, y, magnification, rest @ ..] if !corners && rest.len() <= 3 && magnification.is_positive() => {
            let [stretch, rotation, skew] = [0, 1, 2].map(|k| rest.get(k).map_or(0.0, Decimal::to_f64));
            if ![stretch, rotation, skew].iter().all(|value| *value == 0.0 || (1e-100..1e100).contains(&value.abs())) {
                refuse!("{}: {} is out of range", field.origin(), quoted(field.text));
            }
            let height =
                WideComplex::from(Wide::from(2.0) / magnification.to_wide()) * crate::viewport::turn(-rotation);
            let across = height * Wide::from(4.0 / 3.0 / if stretch == 0.0 { 1.0 } else { stretch });
            (format!("{x},{y}"), across, height * crate::number::Complex::new(skew.to_radians().tan(), 1.0))
        }
        _ => refuse!("{}: {} is not a view", field.origin(), quoted(field.text)),
    };
    // In the frame whose real axis runs along the bottom edge, `up` is ±span·(skew + i).
    let shape = (up / across).to_complex();
    if !shape.im.is_normal() || !shape.re.is_finite() {
        refuse!("{}: {} encloses nothing", field.origin(), quoted(field.text));
    }
    let tidy = |value: f64| format!("{value:.12e}");
    let flat = |value: f64| if value.abs() < 1e-13 { 0.0 } else { value };
    for (key, text) in [
        (Key::Center, center),
        (Key::Span, Decimal::from_wide(across.abs() * shape.im.abs()).to_string()),
        (Key::Size, format!("{}x{}", SIZE.0, SIZE.1)),
        (Key::Rotate, tidy(-across.mantissa.arg().to_degrees())),
        (Key::Flip, (shape.im < 0.0).to_string()),
        (Key::Stretch, tidy(f64::from(SIZE.1) / f64::from(SIZE.0) / shape.im.abs())),
        (Key::Skew, tidy(flat(shape.re / shape.im))),
    ] {
        import.settings.set_from(key, text, field.origin());
    }
    Ok(())
}

/// All 256 entries, or `None` if they are in a file that is not beside this one.
fn color_table(text: &str, is_file: bool, context: Context) -> Result<Option<Vec<Color>>> {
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
    let (mut colors, mut gap) = (Vec::<[u8; 3]>::new(), 0);
    while !text.is_empty() {
        let malformed = || Error::input(format_args!("cannot be read from {}", quoted(text)));
        if let Some(rest) = text.strip_prefix('<') {
            let (count, rest) =
                rest.split_once('>').filter(|_| !colors.is_empty() && gap == 0).ok_or_else(malformed)?;
            (gap, text) = (value::whole(count, 1..=254)? as u32, rest);
            continue;
        }
        let hex = text.starts_with('#');
        let (word, rest) = text.split_at_checked(if hex { 7 } else { 3 }).ok_or_else(malformed)?;
        let sixes =
            || word.chars().map(|c| Some(widen(DIGITS.find(c)? as u32))).collect::<Option<Vec<_>>>()?.try_into().ok();
        let color: [u8; 3] = if hex { word.parse::<Color>()?.to_bytes() } else { sixes().ok_or_else(malformed)? };
        let (from, shift) = (colors.last().copied().unwrap_or_default(), if hex { 0 } else { 2 });
        for step in 1..=gap {
            let mix = |k: usize| {
                (u32::from(from[k] >> shift) * (gap + 1 - step) + u32::from(color[k] >> shift) * step + gap.div_ceil(2))
                    / (gap + 1)
            };
            colors.push([0, 1, 2].map(|k| if hex { mix(k) as u8 } else { widen(mix(k)) }));
        }
        colors.push(color);
        (gap, text) = (0, rest);
        if colors.len() > 256 {
            refuse!("has more than 256 colours");
        }
    }
    if gap > 0 {
        refuse!("ends in <{gap}>, which needs a colour after it");
    }
    Ok(colors.into_iter().map(Color::from_bytes).collect())
}
