//! Reading a picture's pixels, for a palette or a trap.

use std::io::{Cursor, Read};
use std::path::Path;

use image::codecs::jpeg::JpegDecoder;
use image::{DynamicImage, ImageDecoder, ImageFormat, RgbaImage};

use crate::system::error::{Error, Result, refuse};
use crate::system::{binary, memory, text};

const MOST_BYTES: u64 = 256 << 20;
const MOST_PIXELS: u64 = 1 << 27;
const FORMATS: &str = "PNG, JPEG, WebP or BMP";

/// Its rows from the top, in sRGB with alpha.
#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Picture {
    pub width: usize,
    pub height: usize,
    pub pixels: Vec<[u8; 4]>,
}

fn damaged(cause: impl std::fmt::Display) -> Error {
    Error::input(format_args!("cannot be read as a picture: {cause}"))
}

impl Picture {
    /// Whether the file at `path` is a picture of any kind, even one that cannot be read.
    pub fn is_at(path: &Path) -> bool {
        let head = text::open(path).and_then(|file| text::read_bytes(&mut file.take(binary::HEAD_LEN as u64)));
        head.is_ok_and(|head| binary::kind(&head).is_some_and(|kind| kind.ends_with(" picture")))
    }

    /// One with a side over `most_side` is scaled down to that.
    pub fn open(path: &Path, most_side: usize) -> Result<Self> {
        let read = || {
            let mut bytes = vec![];
            text::open(path)?.take(MOST_BYTES + 1).read_to_end(&mut bytes).map_err(damaged)?;
            if bytes.len() as u64 > MOST_BYTES {
                refuse!("is larger than the limit of {} MiB", MOST_BYTES >> 20);
            }
            Self::decode(&bytes, MOST_PIXELS)
        };
        read().map(|picture| picture.within(most_side)).map_err(|error| error.at(text::shown(path)))
    }

    /// It refuses a PNG of more than `most_pixels` before it reads them.
    pub fn decode(bytes: &[u8], most_pixels: u64) -> Result<Self> {
        let image = match image::guess_format(bytes) {
            Ok(ImageFormat::Png) => decode_png(bytes, most_pixels)?,
            Ok(ImageFormat::Jpeg | ImageFormat::WebP | ImageFormat::Bmp) => {
                // It finds the format again. The function that is told it would compile every decoder a second time.
                let mut image = image::load_from_memory(bytes).map_err(damaged)?;
                // A camera notes which way up it was held.
                if let Ok(orientation) = JpegDecoder::new(Cursor::new(bytes)).and_then(|mut jpeg| jpeg.orientation()) {
                    image.apply_orientation(orientation);
                }
                image
            }
            _ => refuse!("is {}; give a {FORMATS} picture", binary::kind(bytes).unwrap_or("not a picture")),
        };
        let image: RgbaImage = image.into_rgba8();
        if image.is_empty() {
            refuse!("has no pixels");
        }
        Ok(Self {
            width: image.width() as usize,
            height: image.height() as usize,
            pixels: image.as_chunks().0.to_vec(),
        })
    }

    /// Each new pixel is the mean of those that it covers, weighed by their alpha.
    pub fn within(self, most_side: usize) -> Self {
        let longer_side = self.width.max(self.height);
        if longer_side <= most_side {
            return self;
        }
        let [width, height] = [self.width, self.height].map(|side| (side * most_side / longer_side).max(1));
        let covered = |at: usize, new: usize, old: usize| at * old / new..(at + 1) * old / new;
        let mean = |index: usize| {
            let rows = covered(index / width, height, self.height);
            let columns = covered(index % width, width, self.width);
            let count = (rows.len() * columns.len()) as u64;
            let mut sums = [0; 4];
            for pixel in rows.flat_map(|row| &self.pixels[row * self.width..][columns.clone()]) {
                let [red, green, blue, alpha] = pixel.map(u64::from);
                sums = [sums[0] + red * alpha, sums[1] + green * alpha, sums[2] + blue * alpha, sums[3] + alpha];
            }
            let divisors = [sums[3], sums[3], sums[3], count];
            [0, 1, 2, 3].map(|k| ((sums[k] + divisors[k] / 2) / divisors[k].max(1)) as u8)
        };
        Self { width, height, pixels: (0..width * height).map(mean).collect() }
    }

    pub fn to_png(&self) -> Result<Vec<u8>> {
        let mut bytes = vec![];
        let mut encoder = png::Encoder::new(&mut bytes, self.width as u32, self.height as u32);
        encoder.set_color(png::ColorType::Rgba);
        encoder
            .write_header()
            .and_then(|mut writer| writer.write_image_data(self.pixels.as_flattened()))
            .map_err(Error::failure)?;
        Ok(bytes)
    }
}

fn decode_png(bytes: &[u8], most_pixels: u64) -> Result<DynamicImage> {
    let mut decoder = png::Decoder::new(Cursor::new(bytes));
    decoder.set_transformations(png::Transformations::normalize_to_color8());
    decoder.set_ignore_text_chunk(true);
    let mut reader = decoder.read_info().map_err(damaged)?;
    let (width, height) = reader.info().size();
    let pixels = u64::from(width) * u64::from(height);
    if pixels > most_pixels {
        refuse!("is {width}x{height}, and the limit is {most_pixels} pixels");
    }
    memory::ensure(12 * pixels, "a picture of that size", "scale it down")?;
    let mut levels = vec![0; reader.output_buffer_size().unwrap_or(0)];
    let frame = reader.next_frame(&mut levels).map_err(damaged)?;
    let pixel = |levels: &[u8]| match *levels {
        [grey] => [grey, grey, grey, u8::MAX],
        [grey, alpha] => [grey, grey, grey, alpha],
        [red, green, blue] => [red, green, blue, u8::MAX],
        _ => [levels[0], levels[1], levels[2], levels[3]],
    };
    let levels = levels[..frame.buffer_size()].chunks(frame.color_type.samples()).flat_map(pixel).collect();
    RgbaImage::from_raw(frame.width, frame.height, levels).map(Into::into).ok_or_else(|| damaged("it is cut short"))
}
