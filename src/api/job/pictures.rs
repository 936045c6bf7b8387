//! A job's colours.

use image::RgbaImage;

use super::Job;
use crate::output::Depth;
use crate::render::{self, Order};
use crate::shade::Precision;
use crate::system::error::Error;

/// Whole rows of a picture.
///
/// ```
/// let mut rows = 0;
/// mandel::Scene::builder().size(320, 180).build()?.job().bands(|band| rows = band.top + band.image.height())?;
/// assert_eq!(rows, 180);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Band {
    /// The number of the first, from 0.
    pub top: u32,
    /// Their pixels, in sRGB.
    pub image: RgbaImage,
}

impl Job<'_> {
    /// The picture, in sRGB. It is opaque unless the inside is transparent.
    ///
    /// ```
    /// let image = mandel::Scene::builder().size(64, 36).inside(None).build()?.job().image()?;
    /// assert_eq!((image[(0, 0)][3], image[(40, 18)][3]), (255, 0));
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn image(&self) -> Result<RgbaImage, Error> {
        let mut bytes = self.room_for(4)?;
        self.bands(|band| bytes.extend(band.image.as_raw()))?;
        Ok(self.image_of(bytes))
    }

    /// Gives `take` the picture from the top, band by band as they are finished. Only a few are held at a time, so it may be
    /// of any size.
    ///
    /// ```
    /// let scene = mandel::Scene::builder().size(320, 180).build()?;
    /// let mut whole = mandel::RgbaImage::new(320, 180);
    /// scene.job().bands(|band| image::imageops::replace(&mut whole, &band.image, 0, band.top.into()))?;
    /// assert!(whole == scene.job().image()?);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn bands(&self, mut take: impl FnMut(Band) + Send) -> Result<(), Error> {
        let depth = Depth::new(self.scene, 8);
        let rgba = |band: &render::Band| {
            let bytes = depth.bytes(band, u16::to_be_bytes);
            if depth.has_alpha {
                return bytes;
            }
            bytes.as_chunks().0.iter().flat_map(|&[r, g, b]| [r, g, b, u8::MAX]).collect()
        };
        let mut top = 0;
        self.relay(Order::colors(self.scene, Precision::Eight), &rgba, &mut |piece| {
            let image = self.image_of(piece.to_vec());
            let next = top + image.height();
            take(Band { top: std::mem::replace(&mut top, next), image });
        })
    }

    /// As [`Scene::pixels`](crate::Scene::pixels).
    ///
    /// ```
    /// assert_eq!(mandel::Scene::builder().size(64, 36).build()?.job().pixels()?.len(), 64 * 36 * 3);
    /// # Ok::<(), mandel::Error>(())
    /// ```
    pub fn pixels(&self) -> Result<Vec<u8>, Error> {
        let mut bytes = self.room_for(3)?;
        let depth = Depth::new(self.scene, 8).without_alpha();
        let rgb = |band: &render::Band| depth.bytes(band, u16::to_be_bytes);
        self.relay(Order::colors(self.scene, Precision::Eight), &rgb, &mut |piece| bytes.extend(piece))?;
        Ok(bytes)
    }

    fn image_of(&self, rows: Vec<u8>) -> RgbaImage {
        let width = self.scene.width();
        let height = rows.len() / 4 / width as usize;
        RgbaImage::from_raw(width, height as u32, rows).expect("the bytes are whole rows")
    }
}
