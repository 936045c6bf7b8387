//! Opening a scene, and the short ways to render one.

use std::path::Path;

use super::{Imported, Job, SceneBuilder};
use crate::interchange::import::{self, Context};
use crate::scene::{Scene, Settings, file};
use crate::system::error::Error;

/// Rendering runs on rayon's current thread pool, unless a [`Job`] is given another.
impl Scene {
    /// Starts from the defaults: the whole Mandelbrot set.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().build()?.width(), 1920);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn builder() -> SceneBuilder {
        SceneBuilder::new(None)
    }

    /// Starts from this scene, as flags start from a file.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().size(160, 90).build()?;
    /// assert_eq!(scene.to_builder().set("width", "320").build()?.height(), 180);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn to_builder(&self) -> SceneBuilder {
        SceneBuilder::new(Some(self.clone()))
    }

    /// Reads a scene file, a picture that holds a scene, or another program's location.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("old.png");
    /// let scene = mandel::Scene::builder().size(32, 18).build()?;
    /// scene.save(&path)?;
    /// assert_eq!(mandel::Scene::open(&path)?.pixels()?, scene.pixels()?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open(path: impl AsRef<Path>) -> Result<Self, Error> {
        Ok(Self::import(path)?.scene)
    }

    /// The same, with any warning.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("old.kfr");
    /// mandel::Scene::builder().size(32, 18).build()?.save(&path)?;
    /// assert_eq!(mandel::Scene::import(&path)?.warning, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn import(path: impl AsRef<Path>) -> Result<Imported, Error> {
        import::open(path.as_ref(), None, &Settings::default()).map(Imported::new)
    }

    /// Reads the text of such a file, a pasted location or a `mandel` command. It opens no file that the text names.
    ///
    /// ```
    /// let pasted = mandel::Scene::parse("c = -0.743 643 887 + 0.131 825 904i, zoom 10^6")?;
    /// assert_eq!(pasted.scene.zoom().to_f64(), 1e6);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn parse(text: &str) -> Result<Imported, Error> {
        let text = crate::system::text::read_from(&mut text.as_bytes())?.text;
        import::parse(&text, "", Context::new(Settings::default().size()?)).map(Imported::new)
    }

    /// The start of work on it that can be watched and cancelled, and that gives more than counts and bytes.
    ///
    /// ```
    /// let image = mandel::Scene::builder().size(32, 18).build()?.job().image()?;
    /// assert_eq!(image.dimensions(), (32, 18));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn job(&self) -> Job<'_> {
        Job::new(self)
    }

    /// The width in pixels.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().set("size", "4k").build()?.width(), 3840);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn width(&self) -> u32 {
        self.view.width
    }

    /// The height in pixels.
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().set("size", "4k").build()?.height(), 2160);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn height(&self) -> u32 {
        self.view.height
    }

    /// The text of a scene file for it.
    ///
    /// ```
    /// assert!(mandel::Scene::builder().zoom("1e400").build()?.to_toml().contains("zoom = \"1e400\""));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn to_toml(&self) -> String {
        file::write(self)
    }

    /// Each pixel's escape count, row by row from the top, with −1 for the inside.
    ///
    /// ```
    /// let row = mandel::Scene::builder().set("bounds", "-0.5,2.5,-0.5,0.5").size(3, 1).build()?;
    /// assert_eq!(row.counts()?, [-1, 3, 2]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn counts(&self) -> Result<Vec<i64>, Error> {
        self.job().counts()
    }

    /// The picture as 8-bit sRGB: red, green and blue for each pixel, row by row from the top.
    ///
    /// ```
    /// let inside = mandel::Scene::builder().center("0", "0").size(1, 1).set("inside", "teal").build()?;
    /// assert_eq!(inside.pixels()?, [0, 128, 128]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn pixels(&self) -> Result<Vec<u8>, Error> {
        self.job().pixels()
    }

    /// Renders to a file in the format that its extension names, as `mandel render -o` does. The file appears
    /// whole or not at all.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("set.ppm");
    /// mandel::Scene::builder().size(32, 18).build()?.save(&path)?;
    /// assert!(std::fs::read(&path)?.starts_with(b"P6\n32 18\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.job().save(path)
    }
}
