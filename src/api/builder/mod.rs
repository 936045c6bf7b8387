//! Making a scene. The typed setters are in a file for each group of flags.

mod figure;
mod look;
mod view;

use std::fmt::Display;
use std::path::{Path, PathBuf};

use super::imported::Imported;
use crate::interchange::import;
use crate::scene::{Key, Scene, Settings};
use crate::system::error::{Error, Result, quoted, suggestion};
use crate::system::text;

/// Collects the settings of a [`Scene`]. Numbers that may need more digits than f64 has are text or [`Decimal`](crate::Decimal)s, and
/// every value is checked by [`build`](Self::build).
///
/// ```
/// let scene = mandel::Scene::builder().julia("-0.8", "0.156").size(64, 36).set("palette", "ember").build()?;
/// assert_eq!(scene.pixels()?.len(), 64 * 36 * 3);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct SceneBuilder {
    base: Option<Scene>,
    settings: Settings,
    /// The first thing that could not be set.
    fault: Option<Error>,
}

impl SceneBuilder {
    pub(super) fn new(base: Option<Scene>) -> Self {
        Self { base, settings: import::trusted_settings(), fault: None }
    }

    fn with(mut self, key: Key, value: impl Display) -> Self {
        self.settings.add_from(key, value, key.name());
        self
    }

    fn converted(self, key: Key, value: Result<impl Display, impl Display>) -> Self {
        match value {
            Ok(value) => self.with(key, value),
            Err(error) => self.failing(Error::input(error).at(key.name())),
        }
    }

    fn failing(mut self, fault: Error) -> Self {
        self.fault.get_or_insert(fault);
        self
    }

    /// Sets any View, Look or Figure flag of `mandel render`, by its name without the dashes.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().set("rotate", "30").set("aa", "4").set("flip", "true").build()?;
    /// assert!(scene.to_toml().contains("aa = 4"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn set(self, name: &str, value: &str) -> Self {
        let Some(key) = Key::named(name) else {
            let mend = suggestion(name, Key::names()).or("; the settings are the flags of `mandel render`");
            return self.failing(Error::input(format_args!("unknown setting {}{mend}", quoted(name))));
        };
        self.with(key, value)
    }

    /// One more folder in which [`import`](Self::import) looks for the formula and the palette of a `.par` entry.
    ///
    /// ```
    /// assert!(mandel::Scene::builder().formula_dir("no/such/folder").build().is_err());
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn formula_dir(mut self, folder: impl Into<PathBuf>) -> Self {
        let folder = folder.into();
        if !folder.is_dir() {
            return self.failing(Error::input(format_args!("formula-dir: {} is no folder", text::shown(&folder))));
        }
        self.settings.libraries.push(folder);
        self
    }

    /// The scene in a file, changed by these settings as it would be by flags. `entry` chooses one from a `.par` or a `.upr`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("old.toml");
    /// mandel::Scene::builder().zoom("50").size(32, 18).build()?.save(&path)?;
    /// let larger = mandel::Scene::builder().size(640, 360).import(&path, None)?.scene;
    /// assert_eq!((larger.width(), larger.zoom().to_f64()), (640, 50.0));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn import(self, path: impl AsRef<Path>, entry: Option<&str>) -> Result<Imported, Error> {
        self.fault.map_or_else(|| import::open(path.as_ref(), entry, &self.settings).map(Imported::new), Err)
    }

    /// The scene, or an error that names the first setting at fault.
    ///
    /// ```
    /// let error = mandel::Scene::builder().set("pallete", "ember").build().unwrap_err();
    /// assert!(error.to_string().contains("'palette'"));
    /// ```
    pub fn build(self) -> Result<Scene, Error> {
        self.fault.map_or_else(|| self.settings.apply(self.base.as_ref()), Err)
    }
}
