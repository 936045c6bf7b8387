//! From files to the pictures of a contact sheet.

use std::path::{Path, PathBuf};

use super::target::{Content, SIZING, SheetItem, USUAL_SIZE, for_each_picture, size_of_each};
use crate::cli::console::Console;
use crate::interchange::import::{self, Context, Opened};
use crate::palette::Picture;
use crate::scene::{Key, Scene, Settings};
use crate::system::error::{Error, Result, quoted, refuse};
use crate::system::text;

/// The pictures of Fractint and Ultra Fractal mostly have this shape.
const SIZE_OF_AN_ENTRY: (u32, u32) = (320, 240);

struct Loader<'a> {
    /// The room for each picture.
    size: (u32, u32),
    flags: Settings,
    /// Whether those change a picture.
    has_flags: bool,
    console: &'a Console,
}

fn has_entries(path: &Path) -> bool {
    ["par", "upr"].contains(&text::extension(path).as_str())
}

/// The files that are not hidden, in the order of their names.
fn files_in(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = folder.read_dir().map_err(|error| Error::from(error).at(text::shown(folder)))?;
    let shown = entries.flatten().filter(|entry| !entry.file_name().to_string_lossy().starts_with('.'));
    let mut files: Vec<_> = shown.map(|entry| entry.path()).filter(|path| path.is_file()).collect();
    files.sort();
    Ok(files)
}

impl Loader<'_> {
    /// What a picture of this size is multiplied by, to fill its room.
    fn scale(&self, width: f64, height: f64) -> f64 {
        (f64::from(self.size.0) / width).min(f64::from(self.size.1) / height)
    }

    fn small(&self, scene: &Scene) -> Result<Content> {
        let mut scene = self.flags.apply(Some(scene))?;
        let [width, height] = [scene.width(), scene.height()].map(f64::from);
        let scale = self.scale(width, height);
        [scene.view.width, scene.view.height] = [width, height].map(|side| (side * scale).round().max(1.0) as u32);
        Ok(Content::Scene(scene.into()))
    }

    fn shrunk(&self, picture: Picture) -> Content {
        let longer_side =
            picture.width.max(picture.height) as f64 * self.scale(picture.width as f64, picture.height as f64);
        Content::Picture(picture.within((longer_side + 1e-6).max(1.0) as usize))
    }

    fn context(&self) -> Context<'_> {
        Context { libraries: &self.flags.libraries, ..Context::new(self.size) }
    }

    /// A picture is shown as it is, which is quick. It is drawn again if the flags change it, or if it is too small or too large for that.
    fn content(&self, path: &Path) -> Result<Content> {
        let picture = || Picture::is_at(path).then(|| Picture::open(path, usize::MAX).ok()).flatten();
        let will_do = |picture: &Picture| self.scale(picture.width as f64, picture.height as f64) <= 1.0;
        if let Some(picture) = (!self.has_flags).then(picture).flatten().filter(will_do) {
            return Ok(self.shrunk(picture));
        }
        match self.console.load(path, self.context()) {
            Ok(scene) => self.small(&scene).map_err(|error| error.at(text::shown(path))),
            Err(refusal) => {
                let picture = picture().ok_or(refusal)?;
                if self.has_flags {
                    self.console
                        .warn(format_args!("{} holds no scene, so the flags do not change it", text::shown(path)));
                }
                Ok(self.shrunk(picture))
            }
        }
    }

    /// Such a file is someone's collection, so an entry that cannot be drawn only leaves its cell empty.
    fn entries(&self, path: &Path) -> Result<Vec<SheetItem>> {
        let entries = import::load_entries(path, self.context())?;
        if entries.is_empty() {
            refuse!("{} has no entry of the form 'name {{ settings }}'", text::shown(path));
        }
        let item = |(name, opened): (String, Result<Opened>)| {
            let warn = |warning: String| self.console.warn(format_args!("entry {}: {warning}", quoted(&name)));
            let content = opened.and_then(|Opened { scene, warning, .. }| {
                warning.into_iter().for_each(warn);
                self.small(&scene)
            });
            match content.map_err(|error| warn(error.to_string())) {
                Ok(content) => SheetItem { name, content },
                Err(()) => SheetItem { name: format!("{name} (cannot be drawn)"), content: Content::Nothing },
            }
        };
        Ok(entries.into_iter().map(item).collect())
    }

    fn items(&self, path: &Path, name: &Path) -> Result<Vec<SheetItem>> {
        self.console.control.check()?;
        if has_entries(path) {
            return self.entries(path);
        }
        Ok(vec![SheetItem { name: name.to_string_lossy().into(), content: self.content(path)? }])
    }
}

/// The pictures of the `paths`, and the room that each has.
pub(super) fn load(paths: &[PathBuf], flags: &Settings, console: &Console) -> Result<(Vec<SheetItem>, (u32, u32))> {
    let usual_size = if paths.iter().all(|path| has_entries(path)) { SIZE_OF_AN_ENTRY } else { USUAL_SIZE };
    let size = size_of_each(flags)?.unwrap_or(usual_size);
    let has_flags = Key::ALL.iter().any(|key| flags.has(*key) && !SIZING.contains(key));
    let loader = Loader { size, flags: for_each_picture(flags), has_flags, console };
    // Files from one folder need only their own names.
    let shares_a_folder = paths.iter().all(|path| path.parent() == paths[0].parent());
    let own_name = |path: &Path| PathBuf::from(path.file_name().unwrap_or(path.as_os_str()));
    let mut items = vec![];
    for path in paths {
        if !path.is_dir() {
            items.extend(loader.items(path, &if shares_a_folder { own_name(path) } else { path.clone() })?);
            continue;
        }
        for file in files_in(path)? {
            match loader.items(&file, &if paths.len() == 1 { own_name(&file) } else { file.clone() }) {
                Ok(found) => items.extend(found),
                Err(error) => {
                    console.control.check().map(|()| console.warn(format_args!("{error}; it is left out")))?
                }
            }
        }
    }
    if items.is_empty() {
        refuse!("{} has nothing that can be drawn", text::shown(&paths[0]));
    }
    Ok((items, size))
}
