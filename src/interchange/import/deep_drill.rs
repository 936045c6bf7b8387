//! DeepDrill's `.ini`: `key = value` lines under `[section]` headings, with no quotes.

use super::{Context, Field, Import, Opened, Vocabulary};
use crate::scene::Key;
use crate::system::error::{Result, quoted, refuse};
use crate::system::text::numbered_lines;

const VOCABULARY: Vocabulary = Vocabulary {
    read: "location.real location.imag location.zoom location.depth image.width image.height",
    harmless: "location.escape map.width map.height mapfile.* video.* perturbation.* approximation.* areacheck.* \
               attractorcheck.* periodcheck.* gpu.scaler lighting.alpha lighting.beta lighting.enable",
    shading: "palette.* texture.* distance.threshold gpu.colorizer gpu.illuminator",
};

struct Line<'a> {
    number: usize,
    /// `section.key`, in lower case.
    name: String,
    /// `None` for a line that is no setting.
    value: Option<&'a str>,
}

/// The lines that are neither headings nor comments.
fn lines(text: &str) -> impl Iterator<Item = Line<'_>> {
    /// No key comes near this length, and a long heading must not be copied for every line.
    const LONGEST_SECTION: usize = 64;
    let mut section = String::new();
    numbered_lines(text).filter_map(move |(number, line)| {
        let line = line.split(['#', ';']).next().unwrap_or_default().trim();
        if let Some(heading) = line.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')) {
            section = heading.trim().chars().take(LONGEST_SECTION).collect();
            return None;
        }
        let (key, value) = line.split_once('=').map_or((line, None), |(key, value)| (key.trim(), Some(value.trim())));
        (!line.is_empty()).then(|| Line { number, name: format!("{section}.{key}").to_lowercase(), value })
    })
}

/// Fraktaler 3 has the same section, but no `depth`, and its coordinates are in quotes.
pub(super) fn recognises(text: &str, extension: &str) -> bool {
    let value = |name: &str| lines(text).find(|line| line.name == name).and_then(|line| line.value);
    let Some(coordinate) = value("location.real").or_else(|| value("location.imag")) else { return false };
    let is_bare = !coordinate.starts_with(['"', '\'']);
    value(".program").is_none() && (value("location.depth").is_some() || is_bare && extension != "toml")
}

pub(super) fn parse(text: &str, context: Context) -> Result<Opened> {
    let lines: Vec<_> = lines(text).collect();
    let mut fields = vec![];
    for Line { number, name, value } in &lines {
        let Some(value) = value else {
            refuse!(
                "line {number}: {} is not 'key = value'",
                quoted(name.split_once('.').map_or("", |(_, line)| line))
            );
        };
        fields.push(Field { line: *number, name, text: value.trim_matches(['"', '\'']) });
    }
    // A key such as `10-20:depth` holds for those keyframes of a video.
    if let Some(ranged) = fields.iter().find(|field| field.name.starts_with("location.") && field.name.contains(':')) {
        return Err(ranged.unsupported("a location that changes from keyframe to keyframe"));
    }
    let field = |name: &str| fields.iter().rev().find(|field| field.name == name).copied();

    let mut import = Import::default();
    import.center([field("location.real"), field("location.imag")], ["0", "0"])?;
    import.copy(Key::Zoom, field("location.zoom"), "1");
    import.copy(Key::Iter, field("location.depth"), "800");
    import.copy(Key::Width, field("image.width"), &context.size.0.to_string());
    import.copy(Key::Height, field("image.height"), &context.size.1.to_string());
    // The imaginary part grows with the row.
    import.set(Key::Flip, true);
    if field("lighting.enable").is_some_and(|field| ["yes", "true", "on"].contains(&field.text)) {
        import.ignore("lighting");
    }
    import.review(fields.iter().map(|field| field.name), &VOCABULARY);
    import.finish()
}
