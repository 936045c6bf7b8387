//! PDF: one page, with the picture and its figure as lines and text over that.
//!
//! The picture's stream has the rows of a PNG, and is written as the bands come. Its alpha is a second stream, which waits on the disk.

mod file;
mod font;
mod page;

use std::io::{self, Seek, Write};

use self::file::{File, Object};
use self::font::Characters;
use self::page::Page;
use super::deflate::ZLIB_HEADER;
use super::png::{PackedRows, end_of_stream};
use super::svg::number;
use super::{Depth, Encoder, Options, Pieces, Subject};
use crate::interchange::xmp;
use crate::number::Complex;
use crate::render::Band;
use crate::system::error::Result;

pub(super) struct Pdf<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
    pub options: &'a Options,
}

/// A zlib stream of rows, as far as it has come.
struct RowStream<W> {
    out: W,
    checksum: u32,
}

impl<W: Write> RowStream<W> {
    fn begin(mut out: W) -> io::Result<Self> {
        out.write_all(&ZLIB_HEADER).map(|()| Self { out, checksum: 1 })
    }

    fn add(&mut self, piece: &[u8]) -> io::Result<()> {
        let rows = PackedRows::in_piece(piece);
        self.checksum = rows.checksum_after(self.checksum);
        self.out.write_all(rows.deflated())
    }

    fn finish(mut self) -> io::Result<W> {
        self.out.write_all(&end_of_stream(self.checksum)).map(|()| self.out)
    }
}

impl Pdf<'_> {
    fn write_picture(&self, file: &mut File, pieces: Pieces) -> Result<()> {
        let Depth { width, height, has_alpha, .. } = self.depth;
        let image = |space: &str, channels: u8| {
            format!(
                "/Type /XObject /Subtype /Image /Width {width} /Height {height} /ColorSpace /{space} /BitsPerComponent 8 \
                 /Filter /FlateDecode /DecodeParms << /Predictor 15 /Colors {channels} /Columns {width} >>"
            )
        };
        let mask = if has_alpha { format!(" /SMask {}", Object::Alpha) } else { String::new() };
        let mut alphas = has_alpha.then(|| self.options.spool()).transpose()?.map(RowStream::begin).transpose()?;
        file.long_stream([Object::Picture, Object::PictureLength], &(image("DeviceRGB", 3) + &mask), |file| {
            let mut colors = RowStream::begin(file)?;
            pieces(&mut |piece| {
                let (len, both) = piece.split_first_chunk().expect("a piece starts with the length of its colours");
                let (of_colors, of_alphas) = both.split_at(u32::from_le_bytes(*len) as usize);
                alphas.as_mut().map(|alphas| alphas.add(of_alphas)).transpose()?;
                Ok(colors.add(of_colors)?)
            })?;
            Ok(colors.finish().map(drop)?)
        })?;
        let Some(alphas) = alphas else { return Ok(()) };
        let mut spool = alphas.finish()?;
        spool.rewind()?;
        let copy = |file: &mut File| Ok(io::copy(&mut spool, file).map(drop)?);
        file.long_stream([Object::Alpha, Object::AlphaLength], &image("DeviceGray", 1), copy)
    }

    fn write_page(&self, file: &mut File) -> Result<()> {
        use Object::{Contents, Font, Pages, Picture};
        /// A page has at most so many units a side. A unit is a point, unless the page says that it is more.
        const MOST_UNITS: f64 = 14_400.0;
        let pixels = Complex::new(self.depth.width as f64, self.depth.height.into());
        let points_a_unit = (pixels.re.max(pixels.im) * self.subject.pixel_size() / MOST_UNITS).ceil();
        let pixel_size = self.subject.pixel_size() / points_a_unit;
        let mut page = Page::new(pixels, pixel_size);
        let mut fonts = String::new();
        if let Some(drawing) = self.subject.drawing {
            let characters = Characters::of(&drawing.labels);
            page.draw(drawing, &characters);
            if !drawing.labels.is_empty() {
                characters.write_font(file)?;
                fonts = format!("/Font << /Font {Font} >>");
            }
        }
        file.deflated_stream(Contents, "", page.operators.as_bytes())?;
        let [width, height] = [pixels.re, pixels.im].map(|side| number(side * pixel_size));
        file.dictionary(
            Object::Page,
            format_args!(
                "/Type /Page /Parent {Pages} /MediaBox [0 0 {width} {height}] /UserUnit {points_a_unit} /Contents {Contents} \
                 /Resources << /XObject << /Picture {Picture} >> /ExtGState << {}>> {fonts} >>",
                page.states()
            ),
        )?;
        file.dictionary(Pages, format_args!("/Type /Pages /Kids [{}] /Count 1", Object::Page))
    }
}

impl Encoder for Pdf<'_> {
    /// The length of the colours' piece, that piece, and any piece of the alpha.
    fn encode(&self, band: &Band) -> Vec<u8> {
        let width = self.depth.width;
        let colors = PackedRows::piece(&self.depth.without_alpha().bytes(band, u16::to_be_bytes), width, 3);
        let alphas: Vec<_> = band.alpha.iter().map(|&alpha| ((u32::from(alpha) + 128) / 257) as u8).collect();
        let alphas = if self.depth.has_alpha { PackedRows::piece(&alphas, width, 1) } else { vec![] };
        [&(colors.len() as u32).to_le_bytes()[..], &colors, &alphas].concat()
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut file = File::begin(out)?;
        let mut catalog = format!("/Type /Catalog /Pages {}", Object::Pages);
        if let Some(scene) = self.subject.scene_text() {
            file.stream(Object::Metadata, "/Type /Metadata /Subtype /XML", xmp::wrap(&scene).as_bytes())?;
            catalog += &format!(" /Metadata {}", Object::Metadata);
        }
        self.write_picture(&mut file, pieces)?;
        self.write_page(&mut file)?;
        file.dictionary(Object::Catalog, catalog)?;
        file.finish()
    }
}
