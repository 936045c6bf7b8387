//! Telling which program wrote a text. Each kind is recognised by marks that are its own, and a text that has none of those is
//! free text: every importer has defaults, and would otherwise draw the whole set from anything.

use super::{deep_drill, fractint, gnofract, kalles_fraktaler, ultra_fractal};
use crate::scene::Key;
use crate::scene::file::{self, Document};
use crate::system::error::{Result, quoted, refuse};
use crate::system::text::numbered_lines;

pub(super) enum FileKind {
    KallesFraktaler,
    Fractint,
    UltraFractal,
    Gnofract,
    Xaos,
    DeepDrill,
    Fraktaler3(Document),
    RustFractal(Document),
    Scene(Document),
    /// No program's file.
    FreeText,
}

/// Whether a file with this extension is in some program's format, whatever it holds.
pub(super) fn is_claimed(extension: &str) -> bool {
    ["kfr", "par", "upr", "fct", "xpf", "toml", "ini", "kfp", "map", "ggr", "gpl"].contains(&extension)
}

/// The kind is told from the text where the extension does not say.
pub(super) fn of(text: &str, extension: &str) -> Result<FileKind> {
    let first = settings(text).next().unwrap_or_default();
    Ok(match extension {
        "kfp" | "map" | "ggr" | "gpl" | "ugr" => refuse!("is a palette, not a location; give it to --palette"),
        "ufr" => refuse!("is an Ultra Fractal fractal file; save its parameters as .upr there, and open that"),
        "kfr" => FileKind::KallesFraktaler,
        "xpf" => FileKind::Xaos,
        // Ultra Fractal reads and writes `.par` too.
        _ if extension == "upr" || ultra_fractal::recognises(text) => FileKind::UltraFractal,
        _ if extension == "fct" || gnofract::recognises(text) => FileKind::Gnofract,
        "par" => FileKind::Fractint,
        // Often valid TOML too, with the `[location]` of Fraktaler 3.
        _ if deep_drill::recognises(text, extension) => FileKind::DeepDrill,
        "toml" if is_mostly(text, is_like_toml) => of_toml(Document::parse(text)?, text)?,
        _ if starts_a_command_of_xaos(first) => FileKind::Xaos,
        _ if kalles_fraktaler::has_own_keys(text) => FileKind::KallesFraktaler,
        _ if fractint::recognises(text) => FileKind::Fractint,
        "ini" if Document::parse(text).is_err() => {
            refuse!("is not a location: it has no [location] with real and imag")
        }
        _ if extension == "ini" || has_the_marks_of_toml(text) => of_toml(Document::parse(text)?, text)?,
        // Lines of `x = 0.1` are TOML by chance.
        _ => match Document::parse(text).and_then(|document| of_toml(document, text)) {
            Ok(FileKind::RustFractal(document)) if !is_rust_fractals_own(&document, text) => FileKind::FreeText,
            Ok(FileKind::Scene(document)) if document.0.is_empty() => FileKind::FreeText,
            kind => kind.unwrap_or(FileKind::FreeText),
        },
    })
}

/// The lines that are no comments.
fn settings(text: &str) -> impl Iterator<Item = &str> {
    numbered_lines(text).map(|(_, line)| line).filter(|line| !line.starts_with([';', '#']))
}

/// Whether at least half of the lines are of a kind. Those that only go on with a long number do not count.
fn is_mostly(text: &str, is_of_the_kind: impl Fn(&str) -> bool) -> bool {
    let lines: Vec<_> = settings(text).filter(|line| line.contains(char::is_alphabetic)).collect();
    2 * lines.iter().filter(|line| is_of_the_kind(line)).count() >= lines.len()
}

/// The key of a line that is shaped like a setting of TOML.
fn key_of(line: &str) -> Option<&str> {
    let key = line.split_once('=')?.0.trim();
    (!key.is_empty() && key.chars().all(|c| c.is_ascii_alphanumeric() || "_-.\"".contains(c))).then_some(key)
}

fn is_like_toml(line: &str) -> bool {
    key_of(line).is_some() || line.starts_with('[') && line.ends_with(']')
}

/// Whether `text` is meant as a scene or as a file of Fraktaler 3. One with a slip in it must be refused for that slip, and not be
/// taken for free text.
pub(super) fn has_the_marks_of_toml(text: &str) -> bool {
    let is_ours = |line: &str| key_of(line).is_some_and(|key| key == "version" || Key::named(key).is_some());
    let is_only_ours = |line: &str| {
        key_of(line).is_some_and(|key| ["version", "coloring", "palette", "cycle", "curve"].contains(&key))
    };
    let is_fraktalers = |line: &str| {
        line == "[location]" || key_of(line).is_some_and(|key| key == "program" || key.starts_with("location."))
    };
    let has_place = settings(text).any(|line| key_of(line).is_some_and(|key| ["x", "re", "real", "cx"].contains(&key)));
    text.starts_with(file::HEADING)
        || is_mostly(text, is_ours) && settings(text).any(is_only_ours) && !has_place
        || is_mostly(text, is_like_toml) && settings(text).any(is_fraktalers)
}

/// That program writes its numbers as strings, and always has a zoom.
fn is_rust_fractals_own(document: &Document, text: &str) -> bool {
    let is_string = |line: &str| key_of(line) == Some("real") && line.contains(['"', '\'']);
    let has_own_key =
        ["palette", "image_width", "fractal_type", "phases"].iter().any(|key| document.get(key).is_some());
    has_own_key || document.get("zoom").is_some() && settings(text).any(is_string)
}

/// As `(initstate)` does, and `(x, y) = …` and `(see below)` do not.
fn starts_a_command_of_xaos(line: &str) -> bool {
    let name = line.strip_prefix('(').and_then(|rest| rest.trim_start().split([' ', '\t', ')']).next());
    name.is_some_and(super::xaos::is_a_command)
}

fn of_toml(document: Document, text: &str) -> Result<FileKind> {
    let has = |key: &str| document.get(key).is_some();
    if let Some(program) = document.get("program") {
        if !program.text.eq_ignore_ascii_case("fraktaler-3") {
            let line = program.line(text);
            refuse!("is not a location: line {line}: its program is {}, not Fraktaler 3", quoted(&program.text));
        }
        return Ok(FileKind::Fraktaler3(document));
    }
    if has("location.real") || has("location.imag") {
        return Ok(FileKind::Fraktaler3(document));
    }
    if !has("version") && (has("real") || has("imag")) && (has("zoom") || has("real") && has("imag")) {
        return Ok(FileKind::RustFractal(document));
    }
    // A scene with a slip in it is still a scene, and its own reader names the slip.
    let is_like_ours = |key: &str| {
        let is_near = |name: &str| strsim::damerau_levenshtein(&key.to_lowercase(), name) <= name.len().div_ceil(4);
        Key::named(key).is_some() || Key::names().chain(["version"]).any(is_near)
    };
    let foreign: Vec<_> = document.0.iter().filter(|item| !is_like_ours(&item.key)).collect();
    if 2 * foreign.len() > document.0.len() && !has("center") {
        let line = foreign[0].line(text);
        refuse!("is not a location: it has no centre, but keys such as {} (line {line})", quoted(&foreign[0].key));
    }
    Ok(FileKind::Scene(document))
}
