//! Ultra Fractal's `.upr`: named entries, each with sections of `key=value` settings for every layer.
//!
//! Magnification 1 fits a region of 4 by 3 into the picture. The imaginary axis points up, and a positive angle turns the
//! picture clockwise.

use super::packed::{self, BitOrder};
use super::{Context, Field, Import, Opened, choose_entry, require};
use crate::formula::{Expression, USUAL_POWER};
use crate::number::{Decimal, Point};
use crate::palette::ugr;
use crate::scene::{Key, value};
use crate::system::encoding;
use crate::system::error::{Error, Result, quoted, refuse};
use crate::system::text::line_at;

const USUAL_SIZE: (u32, u32) = (640, 480);
/// The entries of its standard files that are z^p + c, in lower case.
const MANDELBROTS: [&str; 4] = ["mandelbrot", "fastmandel", "mandel", "standard_mandelbrot"];
const JULIAS: [&str; 3] = ["julia", "fastjulia", "standard_julia"];

struct Entry<'a> {
    name: &'a str,
    line: usize,
    body: &'a str,
}

struct Section<'a> {
    name: &'a str,
    fields: Vec<Field<'a>>,
}

impl<'a> Section<'a> {
    /// A parameter is `p_power` in a formula, and `p_formulaClass.p_power` or `p_formulaClass.power` in a plug-in.
    fn get(&self, name: &str) -> Option<Field<'a>> {
        let is_named = |field: &&Field| {
            let own = field.name.rsplit('.').next().unwrap_or_default();
            own.strip_prefix("p_").unwrap_or(own).eq_ignore_ascii_case(name)
        };
        self.fields.iter().rfind(is_named).copied()
    }
}

pub(super) fn recognises(text: &str) -> bool {
    let has_section = |name: &str| text.split_whitespace().any(|word| word.rsplit('{').next() == Some(name));
    let is_packed = text.contains("::") && entries(text).iter().any(|entry| packed_part(entry.body).is_some());
    text.contains('{') && (has_section("mapping:") && has_section("formula:") || is_packed)
}

/// Those that are pictures, rather than comments or the formulas that are saved with them.
fn entries(text: &str) -> Vec<Entry<'_>> {
    let mut entries = vec![];
    let mut open = None;
    let mut name_start = 0;
    let mut is_quoted = false;
    let mut is_comment = false;
    for (at, c) in text.char_indices() {
        match (c, open) {
            ('\n', _) => {
                (is_quoted, is_comment) = (false, false);
                name_start = if open.is_none() { at + 1 } else { name_start };
            }
            _ if is_comment => {}
            ('"', Some(_)) => is_quoted = !is_quoted,
            _ if is_quoted => {}
            (';', _) => is_comment = true,
            ('{', None) => open = Some(at),
            ('}', Some(start)) => {
                entries.push((start, text[name_start..start].trim(), &text[start + 1..at]));
                (open, name_start) = (None, at + 1);
            }
            _ => {}
        }
    }
    entries.retain(|(_, name, _)| !name.eq_ignore_ascii_case("comment") && !name.to_lowercase().contains(".u"));
    // Each entry's line is counted on from the last, since a file may have thousands.
    let mut last = (0, 1);
    let with_line = |(start, name, body)| {
        last = (start, last.1 + line_at(&text[last.0..], start - last.0) - 1);
        Entry { name, line: last.1, body }
    };
    entries.into_iter().map(with_line).collect()
}

#[cfg(any(test, feature = "cli"))]
pub(super) fn entry_names(text: &str) -> Vec<String> {
    entries(text).into_iter().map(|entry| entry.name.into()).collect()
}

/// What follows the `::` of a compressed `body`.
fn packed_part(body: &str) -> Option<String> {
    let uncommented: String = body.lines().map(|line| line.split(';').next().unwrap_or_default().trim()).collect();
    uncommented.strip_prefix("::").map(Into::into)
}

/// A compressed entry is a CRC-32, low byte first, and then the zlib stream that it is of.
fn unpacked(entry: &Entry) -> Result<String> {
    let Some(packed) = packed_part(entry.body) else { return Ok(entry.body.into()) };
    let bytes = packed::from_base_64(&packed, BitOrder::LowFirst);
    let body = bytes.as_deref().and_then(|bytes| packed::inflated(bytes.get(4..)?));
    let damaged =
        || Error::input(format_args!("line {}: the compressed entry {} is damaged", entry.line, quoted(entry.name)));
    body.map(|body| encoding::decode(&body).text).ok_or_else(damaged)
}

/// The sections of a `body` that starts on line `first`. Its continued lines have been joined.
fn sections(body: &str, first: usize) -> Vec<Section<'_>> {
    let mut sections: Vec<Section> = vec![];
    for (line, content) in (first..).zip(body.lines()) {
        let mut rest = content.trim_start();
        while !rest.is_empty() && !rest.starts_with(';') {
            let mut is_quoted = false;
            let is_end = |c: char| {
                is_quoted ^= c == '"';
                c.is_whitespace() && !is_quoted
            };
            let (word, after) = rest.split_at(rest.find(is_end).unwrap_or(rest.len()));
            match (word.split_once('='), word.strip_suffix(':'), sections.last_mut()) {
                (Some((name, text)), _, Some(section)) => {
                    section.fields.push(Field { line, name, text: text.trim_matches('"') })
                }
                (None, Some(name), _) => sections.push(Section { name, fields: vec![] }),
                _ => {}
            }
            rest = after.trim_start();
        }
    }
    sections
}

/// A line that ends in a backslash goes on with the next, even within a number.
fn joined(body: &str) -> String {
    let mut joined = String::new();
    let mut owed = 0;
    for line in body.lines().map(str::trim) {
        owed += 1;
        match line.strip_suffix('\\') {
            Some(start) => joined += start,
            None => joined.extend([line, &"\n".repeat(std::mem::take(&mut owed))]),
        }
    }
    joined
}

pub(super) fn parse(text: &str, context: Context) -> Result<Opened> {
    let entries = entries(text);
    let entry = &entries[choose_entry(&entries.iter().map(|entry| entry.name).collect::<Vec<_>>(), context.entry)?];
    let body = joined(&unpacked(entry)?);
    let sections = sections(&body, entry.line);
    let all = |name: &'static str| sections.iter().filter(move |section| section.name.eq_ignore_ascii_case(name));
    if let Some(transform) = all("transform").next() {
        let name = transform.get("entry").map_or("", |entry| entry.text);
        refuse!("has Ultra Fractal's transformation {}, which mandel cannot draw", quoted(name));
    }
    let size = all("fractal").next().map_or(Ok(USUAL_SIZE), size)?;
    let layer = |(mapping, formula)| {
        let mut import = Import::default();
        frame(&mut import, mapping, size)?;
        take_formula(&mut import, formula)?;
        Ok(import)
    };
    let mut layers = all("mapping").zip(all("formula")).map(layer).collect::<Result<Vec<_>>>()?;
    let Some(mut import) = layers.pop() else {
        refuse!(
            "line {}: the entry {} has no 'mapping:' and 'formula:', as one of Ultra Fractal has",
            entry.line,
            quoted(entry.name)
        );
    };
    let view_of = |layer: &Import| Ok::<_, Error>(layer.settings.clone().set(Key::Iter, "auto").apply(None)?.view);
    for other in &layers {
        if view_of(other)? != view_of(&import)? {
            refuse!("has Ultra Fractal layers of different views or sets, which mandel cannot draw");
        }
        import.ignore("layers");
    }
    // The bottom layer comes last.
    if let Some(gradient) = all("gradient").next_back().filter(|gradient| gradient.get("color").is_some()) {
        let settings =
            gradient.fields.iter().map(|field| (field.line, format!("{}={}", field.name, field.text).to_lowercase()));
        import.set(Key::Palette, ugr::from_settings(entry.name, settings.collect())?);
    }
    import.ignore("Ultra Fractal's colouring algorithms");
    import.finish()
}

fn size(fractal: &Section) -> Result<(u32, u32)> {
    let side = |name: &str, usual: u32| fractal.get(name).map_or(Ok(usual), |side| side.parse(value::side));
    Ok((side("width", USUAL_SIZE.0)?, side("height", USUAL_SIZE.1)?))
}

/// `re/im`, or a real number.
fn complex(field: Field) -> Result<Point> {
    let (re, im) = field.text.split_once('/').unwrap_or((field.text, "0"));
    field.parse(|_| Point::new(re.parse()?, im.parse()?))
}

fn frame(import: &mut Import, mapping: &Section, (width, height): (u32, u32)) -> Result<()> {
    require(mapping.get("stretch"), 1.0, "Ultra Fractal's stretch")?;
    require(mapping.get("skew"), 0.0, "Ultra Fractal's skew")?;
    let Some(center) = mapping.get("center") else { refuse!("has an Ultra Fractal 'mapping:' with no center") };
    import.set(Key::Center, complex(center)?);
    let magnification = mapping.get("magn").map_or(Ok(Decimal::new(1, 0)), |field| field.parse(value::positive))?;
    // The height is 3/magn, or what makes the width 4/magn if that is more. The zoom is 4 over that.
    let (across, down) = if 3 * u64::from(width) >= 4 * u64::from(height) { (4, 3) } else { (width, height) };
    import.set(Key::Zoom, (&magnification * &Decimal::new(across, 0)).over(&Decimal::new(down, 0), 15));
    import.set(Key::Rotate, 0.0 - super::real_or(mapping.get("angle"), 0.0)?);
    import.set(Key::Size, format_args!("{width}x{height}"));
    Ok(())
}

fn take_formula(import: &mut Import, formula: &Section) -> Result<()> {
    let Some(entry) = formula.get("entry") else { refuse!("has an Ultra Fractal 'formula:' with no entry") };
    let named = formula.get("formulaClass").unwrap_or(entry);
    let file = formula.get("filename").map_or("", |file| file.text);
    let (file, name) = named.text.split_once(':').unwrap_or((file, named.text));
    let is_standard = ["standard.ufm", "standard.ulb", "fractint.ufm"].contains(&file.to_lowercase().as_str());
    let is_among = |names: &[&str]| is_standard && names.contains(&name.to_lowercase().as_str());
    if is_among(&JULIAS) {
        let Some(seed) = formula.get("seed").or(formula.get("p1")) else {
            refuse!("{}: the Julia set has no p_seed", named.origin())
        };
        import.set(Key::Julia, complex(seed)?);
    } else if !is_among(&MANDELBROTS) {
        return Err(named.unsupported(format_args!("an Ultra Fractal formula in {}", quoted(file))));
    } else if let Some(start) = formula.get("start").or(formula.get("p1"))
        && complex(start)? != Point::default()
    {
        return Err(start.unsupported("another starting z"));
    }
    let power = match formula.get("power") {
        Some(field) => {
            let Point { re, im } = complex(field)?;
            let power = value::degree(&re.to_string()).ok().filter(|_| im.is_zero());
            power.ok_or_else(|| field.unsupported("a power that is not whole, or out of range"))?
        }
        None => USUAL_POWER,
    };
    import.set_formula(&[Expression::Z.raised(power)], named)?;
    import.copy(Key::Iter, formula.get("maxiter"), "100");
    import.take_squared_bailout(formula.get("bailout"))
}
