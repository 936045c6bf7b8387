//! A job's files.

use std::path::Path;

use super::Job;
use crate::output::{self, Data, Format, Options, Place};
use crate::render::Threads;
use crate::system::error::{Error, Result, refuse};

/// How a file is written, where its format leaves a choice. A format that has no such choice refuses it.
///
/// ```
/// let scene = mandel::Scene::builder().size(32, 18).build()?;
/// assert!(scene.job().encode("png", &mandel::FileOptions::default().quality(80)).is_err());
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct FileOptions {
    bits: Option<u8>,
    quality: Option<u8>,
    data: Option<Data>,
    is_planar: bool,
}

impl FileOptions {
    /// The bits of a channel: 8, or 16 for PNG, PPM, raw and TIFF.
    ///
    /// ```
    /// let raw = mandel::Scene::builder().size(4, 3).build()?.job().encode("raw", &mandel::FileOptions::default().bits(16))?;
    /// assert_eq!(raw.len(), 4 * 3 * 6);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn bits(self, bits: u8) -> Self {
        Self { bits: Some(bits), ..self }
    }

    /// That of a JPEG, from 1 to 100. It is 95 without the call.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().size(64, 36).build()?;
    /// let len = |quality| scene.job().encode("jpg", &mandel::FileOptions::default().quality(quality)).map(|jpeg| jpeg.len());
    /// assert!(len(20)? < len(100)?);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn quality(self, quality: u8) -> Self {
        Self { quality: Some(quality), ..self }
    }

    /// What an `.npy` holds. It is the counts without the call.
    ///
    /// ```
    /// let distances = mandel::FileOptions::default().data(mandel::Data::Distance);
    /// assert!(mandel::Scene::builder().size(4, 3).build()?.job().encode("npy", &distances)?.starts_with(b"\x93NUMPY"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn data(self, data: Data) -> Self {
        Self { data: Some(data), ..self }
    }

    /// Whether a raw file has three planes, rather than red, green and blue for each pixel in turn.
    ///
    /// ```
    /// let inside = mandel::Scene::builder().center("0", "0").zoom("99").size(2, 1).set("inside", "teal").build()?;
    /// let raw = inside.job().encode("raw", &mandel::FileOptions::default().planar(true))?;
    /// assert_eq!(raw, [0, 0, 128, 128, 128, 128]);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn planar(self, is_planar: bool) -> Self {
        Self { is_planar, ..self }
    }

    fn for_format(&self, format: Format) -> Result<Options> {
        let mut options = Options::new(format);
        options.bits = self.bits.unwrap_or(options.bits);
        options.quality = self.quality;
        options.data = self.data;
        options.planar = self.is_planar;
        if ![8, 16].contains(&options.bits) {
            refuse!("bits: {} is neither 8 nor 16", options.bits);
        }
        if let Some(quality) = self.quality.filter(|quality| !(1..=100).contains(quality)) {
            refuse!("quality: {quality} is not from 1 to 100");
        }
        Ok(options)
    }
}

impl Job<'_> {
    /// As [`Scene::save`](crate::Scene::save). A cancelled job leaves no file.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("set.png");
    /// let cancel = mandel::Cancel::default();
    /// cancel.cancel();
    /// assert!(mandel::Scene::builder().build()?.job().cancel_by(&cancel).save(&path).is_err() && !path.exists());
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save(&self, path: impl AsRef<Path>) -> Result<(), Error> {
        self.save_with(path, &FileOptions::default())
    }

    /// The same, with `options`.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// # let path = folder.path().join("set.ppm");
    /// mandel::Scene::builder().size(32, 18).build()?.job().save_with(&path, &mandel::FileOptions::default().bits(16))?;
    /// assert!(std::fs::read(&path)?.starts_with(b"P6\n32 18\n65535\n"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn save_with(&self, path: impl AsRef<Path>, options: &FileOptions) -> Result<(), Error> {
        let options = options.for_format(Format::of(path.as_ref())?)?;
        let place = Place::new(path.as_ref());
        self.run(|| output::save(self.scene, &options, &place, &Threads, &self.control).map(drop))
    }

    /// The bytes of a file with this `extension`, such as `png`.
    ///
    /// ```
    /// let png = mandel::Scene::builder().size(32, 18).build()?.job().encode("png", &Default::default())?;
    /// assert!(png.starts_with(b"\x89PNG"));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn encode(&self, extension: &str, options: &FileOptions) -> Result<Vec<u8>, Error> {
        let options = options.for_format(Format::named(extension)?)?;
        options.check(self.scene)?;
        if !options.format.is_text() {
            // A picture takes up to about 8 bytes a pixel, and so does each of the three arrays of an `.npz`.
            self.ensure_room(if options.format == Format::Npz { 24 } else { 8 })?;
        }
        let mut bytes = vec![];
        self.run(|| output::write(self.scene, &options, &mut bytes, &Threads, &self.control).map(drop))?;
        Ok(bytes)
    }
}
