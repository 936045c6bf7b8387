//! From the entries of a `.par` or a `.upr` to jobs. Such a file is someone's collection, so an entry that cannot be drawn stops no other.

use std::collections::HashSet;
use std::path::Path;

use super::BatchCommand;
use super::picture::{BatchPicture, Origin};
use crate::cli::console::{self, Console};
use crate::cli::report;
use crate::interchange::import::{self, Context, Opened};
use crate::system::error::{Error, Result, refuse};
use crate::system::text;

/// The jobs of this shard that are still to do. Those that are `refused` are counted, and said at once.
pub(super) fn load(
    batch: &BatchCommand,
    folder: &Path,
    console: &Console,
    refused: &mut usize,
) -> Result<Vec<BatchPicture>> {
    let flags = &batch.defaults.0;
    let shard = batch.shard.parse()?;
    // A fault in the flags is not the fault of every entry.
    flags.apply_look(&mut Default::default())?;
    let (_, usual) = batch.encoding.target(None)?;
    let entries = import::load_entries(&batch.table, Context::for_flags(flags)?)?;
    if entries.is_empty() {
        refuse!("{} has no entry of the form 'name {{ settings }}'", text::shown(&batch.table));
    }
    std::fs::create_dir_all(folder)
        .map_err(|error| Error::from(error).at(format_args!("cannot make {}", text::shown(folder))))?;
    report::unused_flags(flags, usual.format).into_iter().for_each(|warning| console.warn(warning));

    let mut taken = HashSet::new();
    let mut jobs = vec![];
    for (index, (name, opened)) in entries.into_iter().enumerate() {
        console.control.check()?;
        let path = folder.join(format!("{}.{}", file_stem(&name, &mut taken), usual.format.name()));
        let (place, options) = batch.encoding.target(Some(&path))?;
        if !shard.takes_turn(index) || batch.has_done(&place) {
            continue;
        }
        let origin = Origin::Entry(name);
        let scene = opened.and_then(|Opened { scene, warning, .. }| {
            warning.into_iter().for_each(|warning| console.warn(format_args!("{origin}: {warning}")));
            let scene = flags.apply(Some(&scene))?;
            options.check(&scene).and_then(|()| place.check()).map(|()| scene)
        });
        match scene {
            Ok(scene) => jobs.push(BatchPicture { origin, scene, options: options.near(&place), place }),
            Err(error) => {
                *refused += 1;
                console::error(error.at(&origin));
            }
        }
    }
    Ok(jobs)
}

/// An entry's `name` as that of a file, on any system, and unlike those `taken` in any letter case.
fn file_stem(name: &str, taken: &mut HashSet<String>) -> String {
    const LONGEST: usize = 60;
    const DEVICES: [&str; 6] = ["con", "prn", "aux", "nul", "com", "lpt"];
    let safe = |(place, c): (usize, char)| if c.is_alphanumeric() || place > 0 && "-+.".contains(c) { c } else { '_' };
    let stem: String = name.chars().take(LONGEST).enumerate().map(safe).collect();
    let first_part = stem.split('.').next().unwrap_or_default().trim_end_matches(|c: char| c.is_ascii_digit());
    let stem = if DEVICES.contains(&first_part.to_lowercase().as_str()) { format!("_{stem}") } else { stem };
    let numbered = |number: usize| if number == 1 { stem.clone() } else { format!("{stem}-{number}") };
    (1..).map(numbered).find(|stem| taken.insert(stem.to_lowercase())).unwrap_or_default()
}
