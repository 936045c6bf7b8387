//! One picture of many, in rows, each with its name under it.

use super::{Destination, Options, Place, Subject, encode_whole};
use crate::number::Complex;
use crate::overlay::lettering;
use crate::palette::{Pixel, to_light, to_pixel};
use crate::render::Band;
use crate::scene::{Key, Scene, Settings};
use crate::system::control::Control;
use crate::system::error::{Result, refuse};
use crate::system::memory;

const COLUMNS: usize = 4;
/// In pixels.
const NAME: usize = 22;
const GAP: usize = 12;
const PAPER: Pixel = [0xf6f6, 0xf5f5, 0xf2f2];

pub(crate) struct Sheet<'a> {
    options: &'a Options,
    destination: Destination,
    /// It has the sheet's size.
    scene: Scene,
    /// The width and the height of each picture.
    size: (usize, usize),
    pixels: Vec<Pixel>,
    added: usize,
}

impl<'a> Sheet<'a> {
    /// For so many pictures of this `size`.
    pub fn open(count: usize, size: (usize, usize), options: &'a Options, place: &Place) -> Result<Self> {
        /// Its pixels, and their bytes as they are encoded.
        const BYTES_A_PIXEL: u64 = 24;
        if !options.format.is_picture() {
            refuse!("they make a picture, which {} is not; use png", options.format.name());
        }
        let width = COLUMNS * (size.0 + GAP) + GAP;
        let height = count.div_ceil(COLUMNS) * (size.1 + NAME + GAP) + GAP;
        let scene = Settings::default().set(Key::Size, format_args!("{width}x{height}")).apply(None)?;
        options.check(&scene)?;
        memory::ensure(BYTES_A_PIXEL * (width * height) as u64, "a sheet of that size", "lower --size")?;
        let destination = Destination::open(place)?;
        Ok(Self { options, destination, scene, size, pixels: vec![PAPER; width * height], added: 0 })
    }

    /// `picture` has the rows of the next.
    pub fn add(&mut self, picture: &[Pixel], name: &str) {
        let (width, height) = self.size;
        let lettered = |at: usize| {
            let point = Complex::new((at % width) as f64 + 0.5, (at / width) as f64 - 1.0);
            let cover = lettering::cover(name, NAME as f64 - 2.0, point);
            to_pixel(to_light(PAPER).map(|light| light * (1.0 - cover).powi(2)))
        };
        let label: Vec<_> = (0..NAME * width).map(lettered).collect();
        let stride = self.scene.width() as usize;
        let corner =
            (GAP + self.added / COLUMNS * (height + NAME + GAP)) * stride + GAP + self.added % COLUMNS * (width + GAP);
        for (row, line) in picture.chunks(width).chain(label.chunks(width)).enumerate() {
            self.pixels[corner + row * stride..][..width].copy_from_slice(line);
        }
        self.added += 1;
    }

    pub fn save(self, control: &Control) -> Result<()> {
        let band = Band { rows: 0..self.scene.height(), pixels: self.pixels, ..Band::default() };
        let subject = Subject { scene: &self.scene, survey: &Default::default(), embedded: false };
        self.destination.write_all(&encode_whole(&band, self.options, subject)?, control)
    }
}
