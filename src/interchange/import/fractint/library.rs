//! Finding the files and the formulas that an entry names. They were named under DOS, so letter case counts for nothing.

use std::cell::OnceCell;
use std::collections::HashSet;
use std::path::{Path, PathBuf};

use crate::formula::fractint::definition::{self, Definition};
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

/// Without its folders, and with the `extension` if it has none.
fn file_name(name: &str, extension: &str) -> String {
    let name = name.rsplit(['/', '\\', ':']).next().unwrap_or_default();
    if name.contains('.') { name.into() } else { format!("{name}.{extension}") }
}

fn is_called(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
}

/// What the entries of one `.par` may name. Each folder is listed once, and each file searched once.
pub(super) struct Library<'a> {
    context: Context<'a>,
    /// The formulas that are in the `.par` itself.
    own: Vec<Definition<'a>>,
    formula_files: OnceCell<Vec<FormulaFile>>,
    palette_files: OnceCell<Vec<PathBuf>>,
}

struct FormulaFile {
    path: PathBuf,
    /// The [keys](definition::key) of its formulas.
    keys: OnceCell<HashSet<String>>,
}

fn found(formula: &Definition) -> Result<Found> {
    formula.text().map(|text| Found { text, symmetry: formula.symmetry.to_lowercase() })
}

impl FormulaFile {
    fn formula(&self, key: &str, library: &Library) -> Option<Result<Found>> {
        let read = || library.read(&self.path).unwrap_or_default();
        let keys = || definition::all(&read()).iter().map(|formula| definition::key(formula.name)).collect();
        let text = self.keys.get_or_init(keys).contains(key).then(read)?;
        // A `.par` may have an entry of the formula's name.
        let formula = definition::all(&text)
            .into_iter()
            .filter(|formula| formula.is_called(key))
            .min_by_key(|formula| !formula.has_prefix)?;
        Some(found(&formula).map_err(|error| error.at(text::shown(&self.path))))
    }
}

impl<'a> Library<'a> {
    pub fn new(par: &'a str, context: Context<'a>) -> Self {
        let own = definition::all(par).into_iter().filter(|formula| formula.has_prefix).collect();
        Self { context, own, formula_files: OnceCell::new(), palette_files: OnceCell::new() }
    }

    /// The text of one of its [files](Self::files).
    pub fn read(&self, path: &Path) -> Result<String> {
        let companion = self.context.companions.iter().find(|companion| companion.name == path);
        companion.map_or_else(|| text::read(path), |companion| Ok(companion.text.clone()))
    }

    /// Those that came with the `.par` or are beside it; those of the `kind` of folder that Iterated Dynamics keeps next to a `par` folder; and the user's.
    fn files(&self, kind: &str) -> impl Iterator<Item = PathBuf> {
        let own =
            self.context.folder.into_iter().flat_map(move |folder| [folder.to_owned(), folder.join("..").join(kind)]);
        let users = self.context.libraries.iter().map(|folder| (folder.clone(), DEEPEST));
        let on_the_disk =
            own.map(|folder| (folder, 0)).chain(users).flat_map(|(folder, depth)| files_in(&folder, depth));
        self.context.companions.iter().map(|companion| companion.name.clone()).chain(on_the_disk)
    }

    pub fn palette_file(&self, name: &str) -> Option<&PathBuf> {
        let name = file_name(name, "map");
        self.palette_files.get_or_init(|| self.files("map").collect()).iter().find(|path| is_called(path, &name))
    }

    /// The formula with this `name`: from the `file` that the entry names if that is beside it, or from the `.par` itself, or from
    /// a file of that name elsewhere, or from any `.frm`.
    pub fn formula(&self, name: &str, file: &str) -> Result<Found> {
        let file = file_name(file, "frm");
        let key = definition::key(name);
        let listed = || self.files("formula").map(|path| FormulaFile { path, keys: OnceCell::new() }).collect();
        let files = self.formula_files.get_or_init(listed);
        let named = files.iter().filter(|other| is_called(&other.path, &file));
        let beside = named.clone().filter(|other| other.path.parent() == self.context.folder);
        let any = files.iter().filter(|other| text::extension(&other.path) == "frm");
        let in_the_par = || self.own.iter().find(|formula| formula.is_called(name)).map(found);
        let elsewhere = || named.chain(any).find_map(|other| other.formula(&key, self));
        match beside.filter_map(|other| other.formula(&key, self)).next().or_else(in_the_par).or_else(elsewhere) {
            Some(found) => found,
            None if self.context.folder.is_none() => {
                refuse!(
                    "the formula {} is not in this text; add it, as 'frm:Name {{ … }}', or open its .frm too",
                    quoted(name)
                )
            }
            None => refuse!(
                "the formula {} of {} is not in this file, nor in any .frm beside it; name its folder with --formula-dir",
                quoted(name),
                quoted(&file)
            ),
        }
    }
}
