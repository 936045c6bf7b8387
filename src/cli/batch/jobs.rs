//! From the rows of a table to checked jobs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::Batch;
use super::picture::{Origin, Picture};
use super::sheet::{self, Row};
use crate::cli::console::Console;
use crate::cli::flags::Encoding;
use crate::cli::report;
use crate::interchange::import::{self, Context};
use crate::output::Place;
use crate::palette::Palette;
use crate::scene::{Key, Trap, value};
use crate::system::error::{Error, Result, refuse};
use crate::system::text;

/// The jobs of this shard that are still to do, once every row has been found sound.
pub(super) fn load(batch: &Batch, console: &Console) -> Result<Vec<Picture>> {
    const MOST_SHOWN: usize = 20;
    let name = text::shown(&batch.table);
    let decoded = if batch.table == Path::new("-") {
        text::read_from(std::io::stdin())
    } else {
        text::open(&batch.table).and_then(text::read_from)
    };
    let decoded = decoded.map_err(|error| error.at(&name))?;
    let rows = sheet::parse(&decoded.text).map_err(|error| error.at(&name))?;
    let shard = batch.shard.parse()?;
    // A fault in the flags is not the fault of every row.
    batch.defaults.0.apply(None)?;
    if decoded.guessed && rows.iter().flat_map(|row| row.cells.iter().flatten()).any(|(_, cell)| !cell.is_ascii()) {
        console.warn(format_args!(
            "{name} is not Unicode, so its letters are read as Windows-1252; save it as UTF-8 if names come out wrong"
        ));
    }
    if rows.is_empty() {
        console.warn(format_args!("{name} has no rows under its header"));
    }
    let mut jobs = vec![];
    let mut faults = vec![];
    let mut outputs = HashMap::new();
    for (index, row) in rows.into_iter().enumerate() {
        console.control.check()?;
        let number = row.number;
        let checked = job(batch, row, console).and_then(|job| {
            let at = |error: Error| error.at(format_args!("row {number}, column output"));
            if let Some(earlier) = outputs.insert(identity(&job.place), number) {
                return Err(at(Error::input(format_args!(
                    "{} is also the output of row {earlier}; give each row its own",
                    job.place.name()
                ))));
            }
            if shard.takes_turn(index) && !batch.has_done(&job.place) {
                job.place.check().map_err(at)?;
                jobs.push(job);
            }
            Ok(())
        });
        faults.extend(checked.err().map(|error| format!("{name}: {error}")));
    }
    match faults.len() {
        0 => {
            let mut warnings = jobs.iter().map(|job| report::unused_flags(&batch.defaults.0, job.options.format));
            if let Some(warning) = warnings.next().flatten().filter(|_| warnings.all(|warning| warning.is_some())) {
                console.warn(warning);
            }
            Ok(jobs)
        }
        1 => refuse!("{}", faults[0]),
        count => refuse!(
            "{count} rows are at fault, so nothing was rendered:\n{}",
            faults[..count.min(MOST_SHOWN)].join("\n")
        ),
    }
}

/// The same for every name of one file.
fn identity(place: &Place) -> PathBuf {
    let folder = place.folder().and_then(|folder| folder.canonicalize().ok());
    let target = place.target();
    folder.zip(target.file_name()).map_or(target.clone(), |(folder, name)| folder.join(name))
}

fn job(batch: &Batch, Row { number, cells }: Row, console: &Console) -> Result<Picture> {
    let cells = cells?;
    let origin = |column: &str| format!("row {number}, column {column}");
    let cell = |column: &str| cells.iter().find(|(name, _)| *name == column).map(|(_, text)| text.clone());
    // An input is looked for as a flag's would be, and then beside the table.
    let input = |name: &str| {
        Some(batch.table.with_file_name("").join(name))
            .filter(|beside| !Path::new(name).exists() && beside.is_file())
            .unwrap_or(name.into())
    };

    let mut settings = import::trusted_settings();
    let beside_the_table = |name: &str| input(name).to_string_lossy().into_owned();
    for (key, text) in cells.iter().filter_map(|(name, text)| Some((Key::named(name)?, text))) {
        let text = match key {
            Key::Palette => Palette::in_folder(text, beside_the_table),
            Key::Look | Key::Trap if Trap::names_a_file(text) => beside_the_table(text),
            _ => text.clone(),
        };
        settings.set_from(key, text, origin(key.name()));
    }
    if cell("re").or(cell("im")).is_some() {
        if settings.has(Key::Center) {
            refuse!("{}: give center, or re and im, but not both", origin("center"));
        }
        let default = batch.defaults.0.get(Key::Center, str::parse::<crate::number::Point>)?;
        let part = |column: &str, default: Option<crate::number::Decimal>| {
            let part = cell(column).map(|text| crate::number::written::coordinate(&text)).or(default.map(Ok));
            part.unwrap_or(Err(Error::input("is empty; a centre needs both re and im")))
                .map_err(|error| error.at(origin(column)))
        };
        let (re, im) = default.map(|point| (point.re, point.im)).unzip();
        settings.set_from(Key::Center, format_args!("{},{}", part("re", re)?, part("im", im)?), origin("re"));
    }
    let own_settings = settings;
    let settings = own_settings.over(&batch.defaults.0);
    let scene = match cell("scene") {
        Some(file) => {
            let entry = cell("entry");
            let context = Context { entry: entry.as_deref(), ..Context::for_flags(&settings)? };
            let opened = import::load(&input(&file), context).map_err(|error| error.at(origin("scene")))?;
            settings.apply(Some(&console.take(opened)))?
        }
        None => settings.apply(None)?,
    };

    let output =
        cell("output").ok_or_else(|| Error::input("is empty; every row needs a file to write").at(origin("output")))?;
    if output == "-" {
        refuse!("{}: a batch cannot write to standard output; name a file", origin("output"));
    }
    let planar =
        cell("planar").map(|text| value::switch(&text).map_err(|error| error.at(origin("planar")))).transpose()?;
    let defaults = batch.encoding.clone();
    let format = cell("format").or(defaults.format);
    let bits = cell("bits").or(defaults.bits);
    let data = cell("data").or(defaults.data);
    let quality = cell("quality").or(defaults.quality);
    let encoding = Encoding {
        format,
        bits,
        quality,
        data,
        planar: planar.unwrap_or(defaults.planar),
        no_clobber: defaults.no_clobber,
    };
    let target = encoding
        .target(Some(&output.into()))
        .and_then(|(place, options)| options.check(&scene).map(|()| (place, options)));
    let (place, options) = target.map_err(|error| error.at(origin("output")))?;
    // What is given for all rows may well be meant for the others.
    if let Some(warning) = report::unused_flags(&own_settings, options.format) {
        console.warn(format_args!("row {number}: {warning}"));
    }
    Ok(Picture { origin: Origin::Row(number), scene, options: options.near(&place), place })
}
