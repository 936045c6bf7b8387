//! What is said about a finished picture: warnings, and the line of JSON.

use std::io::IsTerminal;

use serde_json::{Map, Value, json};

use super::console;
use crate::interchange::export;
use crate::output::{Format, Place, Report};
use crate::render::diagnosis::{self, Blank};
use crate::scene::{InsideColoring, Key, Scene, SettingGroup, Settings, Takes, View, file};
use crate::system::control::Control;
use crate::system::error::{Result, refuse};

/// Why the picture may not be what was meant.
pub(super) fn warning(report: &Report, control: &Control) -> Option<String> {
    const MOST_REMARKS: usize = 3;
    let more = report.remarks.len().saturating_sub(MOST_REMARKS);
    let remarks =
        report.remarks.iter().take(MOST_REMARKS).cloned().chain((more > 0).then(|| format!("and {more} more")));
    blank_warning(report, control).into_iter().chain(remarks).reduce(|all, next| format!("{all}; {next}"))
}

fn blank_warning(report: &Report, control: &Control) -> Option<String> {
    let view = &report.scene.view;
    // Pictures with these colourings are often of the inside alone.
    let counts = report
        .counts
        .filter(|_| !matches!(report.scene.look.inside_coloring, InsideColoring::Fractint | InsideColoring::Orbit))?;
    Some(why_blank(view, diagnosis::of(view, counts, control).ok()??))
}

pub(super) fn why_blank(view: &View, blank: Blank) -> String {
    let limit = view.iter.value().unwrap_or_default();
    match blank {
        Blank::FewDigits { places, needed, inside } => {
            let digits = format!("the centre has {places} digits after the point");
            let result = if inside { "all inside the set" } else { "flat" };
            format!(
                "{digits}, and a zoom of {} needs about {needed}, so the picture is {result}; \
                 give --center more digits, or lower --zoom",
                view.zoom
            )
        }
        Blank::Inside => "the whole picture is inside the set; move or widen the view".into(),
        Blank::Undecided if view.iter.is_given() => {
            format!(
                "the whole picture is inside the set at {limit} iterations; raise --iter, or move or widen the view"
            )
        }
        Blank::Undecided => format!(
            "the whole picture is inside the set at {limit} iterations, and as far as auto looked; \
             give a higher --iter to look further, or move or widen the view"
        ),
    }
}

/// Which of the `flags` a file of this `format` has no use for, and why.
pub(super) fn unused_flags(flags: &Settings, format: Format) -> Option<String> {
    use Key::{Curve, Cycle, Inside, Offset, Palette, Repeat};
    let (used, reason): (&[Key], _) = match format {
        Format::Npy => (&[], "holds one number for the centre of each pixel, and no colours"),
        Format::Npz => (&[], "holds numbers for the centre of each pixel, and no colours"),
        Format::KallesFraktaler => {
            (&[Palette, Cycle, Curve, Repeat, Offset, Inside], "holds no more of a look than its palette")
        }
        Format::Fraktaler3 => (&[], "holds no look"),
        Format::Png
        | Format::Ppm
        | Format::Raw
        | Format::Exr
        | Format::Jpeg
        | Format::Webp
        | Format::Tiff
        | Format::Bmp
        | Format::Svg
        | Format::Pdf
        | Format::Scene => return None,
    };
    // --dpi also gives a print size its pixels.
    let is_unused =
        |key: &&Key| key.group() != SettingGroup::View && **key != Key::Dpi && flags.has(**key) && !used.contains(key);
    let names: Vec<_> = Key::ALL.iter().filter(is_unused).map(|key| format!("--{}", key.name())).collect();
    (!names.is_empty()).then(|| format!("{} had no effect, since {} {reason}", names.join(", "), format.name()))
}

pub(super) fn scene_json(scene: &Scene) -> Value {
    let mut entries = export::brief_entries(scene);
    entries.extend([(Key::Width, scene.width().to_string()), (Key::Height, scene.height().to_string())]);
    let entry = |(key, text): (Key, String)| {
        let bare = file::is_bare(key, &text).then(|| serde_json::from_str(&text).ok()).flatten();
        let list = matches!(key.takes(), Takes::Lines(_)).then(|| text.lines().collect());
        (key.name().to_owned(), list.or(bare).unwrap_or(Value::String(text)))
    };
    Value::Object(entries.into_iter().map(entry).collect::<Map<_, _>>())
}

pub(super) fn json(report: &Report, place: Option<&Place>) -> Value {
    let prepare = report.preparing.as_secs_f64();
    let render = report.drawing.as_secs_f64();
    let view = &report.scene.view;
    // They are text, as the centre is, since a number of JSON's has too few digits.
    let bounds = view.bounds().map(|bounds| bounds.map(|bound| bound.to_string()));
    let pixel_size = view.pixel_size().map(|[_, height]| height.to_string());
    json!({
        "output": place.map(|place| place.path.to_string_lossy()),
        "scene": scene_json(&report.scene),
        "bounds": bounds,
        "pixel_size": pixel_size,
        "kernel": report.kernel,
        "cache_used": report.used_cache,
        "loop_steps": report.loop_steps,
        "threads": rayon::current_num_threads(),
        "seconds": {"prepare": prepare, "render": render, "total": (report.preparing + report.drawing).as_secs_f64()},
    })
}

/// Prints a line to standard output, or to standard error if the data at `place` have taken that.
pub(super) fn print_beside(line: impl std::fmt::Display, place: Option<&Place>) -> Result<()> {
    if place.is_some_and(Place::is_stdout) {
        console::note(line);
        return Ok(());
    }
    console::print(format!("{line}\n"))
}

/// Refuses to pour a binary file onto the screen.
pub(super) fn spare_the_terminal(place: &Place) -> Result<()> {
    // Open MPI gives its ranks a pseudo-terminal, wherever its own output goes.
    let launched = std::env::var_os("OMPI_COMM_WORLD_RANK").is_some();
    if place.is_stdout() && std::io::stdout().is_terminal() && !launched {
        refuse!("-o - would write binary data to the terminal; redirect it, or name a file");
    }
    Ok(())
}
