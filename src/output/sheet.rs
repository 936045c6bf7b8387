//! One picture of many, in rows, each with its name.

use std::ops::Range;

use super::{Destination, Options, Place, Subject};
use crate::number::Complex;
use crate::overlay::{BLACK, Drawing, Label, WHITE, font};
use crate::palette::Pixel;
use crate::render::{Band, Overlay};
use crate::scene::{Key, Scene, Settings};
use crate::system::control::Control;
use crate::system::error::{Result, refuse};
use crate::system::memory;

const PAPER: Pixel = [0xf6f6, 0xf5f5, 0xf2f2];

/// How the pictures stand.
#[derive(Clone, Copy)]
pub(crate) struct SheetGrid {
    pub columns: usize,
    pub rows: usize,
    /// The sheet's, in pixels.
    width: usize,
    height: usize,
    /// The pixels between two pictures, and those under each for its name. With none, the name is written on the picture.
    gap: usize,
    caption: usize,
}

impl SheetGrid {
    /// For so many pictures of this `size`, on paper.
    pub fn contact(count: usize, columns: usize, (width, height): (usize, usize)) -> Self {
        let caption = (width / 20).max(20);
        let gap = caption / 2;
        let rows = count.div_ceil(columns);
        Self {
            columns,
            rows,
            width: columns * (width + gap) + gap,
            height: rows * (height + caption + gap) + gap,
            gap,
            caption,
        }
    }

    /// For pictures that fill a sheet of this size.
    pub fn tiled(columns: usize, rows: usize, (width, height): (usize, usize)) -> Self {
        Self { columns, rows, width, height, gap: 0, caption: 0 }
    }

    /// The columns and the rows of the sheet that the picture with this `number` has.
    pub fn cell(&self, number: usize) -> [Range<usize>; 2] {
        let span = |index: usize, count: usize, len: usize, caption: usize| {
            let edge = |index: usize| index * (len - self.gap) / count;
            edge(index) + self.gap..edge(index + 1) - caption
        };
        [
            span(number % self.columns, self.columns, self.width, 0),
            span(number / self.columns, self.rows, self.height, self.caption),
        ]
    }

    /// `None` if it would hide the picture.
    fn label(&self, number: usize, name: &str) -> Option<Label> {
        /// In pixels.
        const LEAST_SIZE: f64 = 9.0;
        let [columns, rows] = self.cell(number);
        let room = columns.len() as f64;
        let corner = Complex::new(columns.start as f64, rows.end as f64);
        let name: String = name.chars().map(|character| if character.is_control() { ' ' } else { character }).collect();
        if self.caption > 0 {
            let size = 0.68 * self.caption as f64;
            let origin = corner + Complex::I * (1.15 * size);
            return Some(Label { text: font::shortened(&name, size, room), origin, size, color: BLACK, rim: 0.0 });
        }
        let size = room.min(rows.len() as f64) / 12.0;
        let origin = corner + Complex::new((room - font::width(&name, size)) / 2.0, -0.45 * size);
        (size >= LEAST_SIZE && origin.re > corner.re).then(|| Label {
            text: name,
            origin,
            size,
            color: WHITE,
            rim: size / 9.0,
        })
    }
}

pub(crate) struct Sheet<'a> {
    pub grid: SheetGrid,
    /// What goes over the pictures.
    pub drawing: Drawing,
    options: &'a Options,
    destination: Destination,
    /// It has the sheet's size and resolution.
    scene: Scene,
    pixels: Vec<Pixel>,
}

impl<'a> Sheet<'a> {
    pub fn open(grid: SheetGrid, dpi: Option<f64>, options: &'a Options, place: &Place) -> Result<Self> {
        /// Its pixels, and their bytes as they are encoded.
        const BYTES_A_PIXEL: u64 = 24;
        if !options.format.is_picture() {
            refuse!("they make a picture, which {} is not; use png", options.format.name());
        }
        let SheetGrid { width, height, .. } = grid;
        let mut scene =
            Settings::default().set_from(Key::Size, format_args!("{width}x{height}"), "the sheet").apply(None)?;
        scene.look.dpi = dpi;
        options.check(&scene)?;
        memory::ensure(BYTES_A_PIXEL * (width * height) as u64, "a sheet of that size", "lower --size")?;
        let destination = Destination::open(place)?;
        Ok(Self { grid, drawing: Drawing::default(), options, destination, scene, pixels: vec![PAPER; width * height] })
    }

    /// Puts a `picture`, with rows of this `width`, in the middle of the cell with this `number`. It is no larger than that.
    pub fn paste(&mut self, number: usize, picture: &[Pixel], width: usize) {
        let [columns, rows] = self.grid.cell(number);
        let left = columns.start + (columns.len() - width) / 2;
        let top = rows.start + (rows.len() - picture.len() / width) / 2;
        for (row, line) in (top..).zip(picture.chunks(width)) {
            self.pixels[row * self.grid.width + left..][..width].copy_from_slice(line);
        }
    }

    pub fn name(&mut self, number: usize, name: &str) {
        self.drawing.labels.extend(self.grid.label(number, name));
    }

    pub fn save(self, control: &Control) -> Result<()> {
        const ROWS_A_BAND: usize = 32;
        let survey = &Default::default();
        let encoder =
            self.options.encoder(Subject { drawing: Some(&self.drawing), ..Subject::new(&self.scene, survey, false) });
        let raster = self.options.raster(&self.drawing, &self.scene);
        let width = self.grid.width;
        let piece = |(top, pixels): (u32, &[Pixel])| {
            let mut band =
                Band { rows: top..top + (pixels.len() / width) as u32, pixels: pixels.into(), ..Band::default() };
            raster.iter().for_each(|raster| raster.draw(&mut band));
            encoder.encode(&band)
        };
        let pieces = || (0..).step_by(ROWS_A_BAND).zip(self.pixels.chunks(ROWS_A_BAND * width)).map(piece);
        self.destination
            .fill(control, |out| encoder.assemble(out, &mut |take| pieces().try_for_each(|piece| take(&piece))))
    }
}

/// What shows of a pixel with this `alpha`, from 0 to 1, on the sheet's paper.
pub(crate) fn on_paper(pixel: Pixel, alpha: f32) -> Pixel {
    [0, 1, 2]
        .map(|channel| (f32::from(pixel[channel]) * alpha + f32::from(PAPER[channel]) * (1.0 - alpha) + 0.5) as u16)
}
