//! From the rows of a table to checked jobs.

use std::collections::HashMap;
use std::path::{Path, PathBuf};

use super::BatchCommand;
use super::picture::BatchPicture;
use super::{row, sheet};
use crate::cli::console::Console;
use crate::cli::report;
use crate::output::Place;
use crate::system::error::{Error, Result, refuse};
use crate::system::text;

/// The jobs of this shard that are still to do, once every row has been found sound.
pub(super) fn load(batch: &BatchCommand, console: &Console) -> Result<Vec<BatchPicture>> {
    const MOST_SHOWN: usize = 20;
    let name = text::shown(&batch.table);
    let decoded = if batch.table == Path::new("-") {
        text::read_from(&mut std::io::stdin())
    } else {
        text::open(&batch.table).and_then(|mut file| text::read_from(&mut file))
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
        let checked = row::picture(batch, row, console).and_then(|job| {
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
