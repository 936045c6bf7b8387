//! Finding the files and the formulas that an entry names. They were named under DOS, so letter case counts for nothing.

use std::path::{Path, PathBuf};

use crate::formula::fractint::definition;
use crate::interchange::import::Context;
use crate::system::error::{Result, quoted, refuse};
use crate::system::text;

/// A folder that the user names is searched to this depth.
const DEEPEST: usize = 3;

pub(super) struct Found {
    pub text: String,
    /// What its header claims, in lower case.
    pub symmetry: String,
}

/// The files in `folder`, and then those in its folders, in the order of their names.
fn files_in(folder: &Path, depth: usize) -> Vec<PathBuf> {
    let listing = std::fs::read_dir(Path::new(".").join(folder)).into_iter().flatten().flatten();
    let mut paths: Vec<_> = listing.map(|entry| folder.join(entry.file_name())).collect();
    paths.sort();
    let (mut files, folders): (Vec<_>, Vec<_>) = paths.into_iter().partition(|path| path.is_file());
    if depth > 0 {
        files.extend(folders.iter().flat_map(|folder| files_in(folder, depth - 1)));
    }
    files
}

/// Those beside the `.par`; those of the `kind` of folder that Iterated Dynamics keeps next to a `par` folder; and the user's.
fn files(context: Context, kind: &str) -> impl Iterator<Item = PathBuf> {
    let own = context.folder.into_iter().flat_map(move |folder| [folder.to_owned(), folder.join("..").join(kind)]);
    let folders = own.map(|folder| (folder, 0)).chain(context.libraries.iter().map(|folder| (folder.clone(), DEEPEST)));
    folders.flat_map(|(folder, depth)| files_in(&folder, depth))
}

/// Without its folders, and with the `extension` if it has none.
fn file_name(name: &str, extension: &str) -> String {
    let name = name.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    if name.contains('.') { name.into() } else { format!("{name}.{extension}") }
}

fn is_called(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
}

pub(super) fn palette_file(name: &str, context: Context) -> Option<PathBuf> {
    let name = file_name(name, "map");
    files(context, "map").find(|path| is_called(path, &name))
}

/// The formula with this `name`: from the `file` that the entry names if that is beside it, or from the text of the `par` itself,
/// or from a file of that name elsewhere, or from any `.frm`.
pub(super) fn formula(name: &str, file: &str, par: &str, context: Context) -> Result<Found> {
    let file = file_name(file, "frm");
    let in_text = |text: &str, needs_prefix: bool| {
        let mut all = definition::all(text).into_iter();
        let found = all.find(|formula| formula.is_called(name) && (formula.has_prefix || !needs_prefix))?;
        Some(found.text().map(|text| Found { text, symmetry: found.symmetry.to_lowercase() }))
    };
    let in_file = |path: PathBuf| {
        let text = text::read(&path).ok()?;
        // A `.par` may have an entry of the formula's name.
        let found = in_text(&text, true).or_else(|| in_text(&text, false))?;
        Some(found.map_err(|error| error.at(text::shown(&path))))
    };
    let beside = context.folder.into_iter().flat_map(|folder| files_in(folder, 0));
    let named = files(context, "formula").filter(|path| is_called(path, &file));
    let any = files(context, "formula").filter(|path| text::extension(path) == "frm");
    let found = beside.filter(|path| is_called(path, &file)).find_map(in_file);
    match found.or_else(|| in_text(par, true)).or_else(|| named.chain(any).find_map(in_file)) {
        Some(found) => found,
        None if context.folder.is_none() => {
            refuse!("the formula {} is not in this text; add it, as 'frm:Name {{ … }}'", quoted(name))
        }
        None => refuse!(
            "the formula {} of {} is not in this file, nor in any .frm beside it; name its folder with --formula-dir",
            quoted(name),
            quoted(&file)
        ),
    }
}
