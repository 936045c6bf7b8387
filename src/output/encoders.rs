//! The encoder of each format.

use std::io::Write;

use super::bmp::Bmp;
use super::data::Data;
use super::depth::Depth;
use super::encoder::{Encoder, Pieces, Subject};
use super::format::Format;
use super::jpeg::Jpeg;
use super::npy::Npy;
use super::npz::Npz;
use super::openexr::Exr;
use super::options::Options;
use super::pdf::Pdf;
use super::png::Png;
use super::svg::Svg;
use super::tiff::Tiff;
use super::uncompressed::Uncompressed;
use super::webp::Webp;
use crate::interchange::export;
use crate::render::Band;
use crate::scene::{Scene, file};
use crate::system::error::Result;

impl Options {
    pub fn encoder<'a>(&'a self, subject: Subject<'a>) -> Box<dyn Encoder + 'a> {
        let depth = Depth::new(subject.scene, self.bits);
        let text = |describe| Box::new(Text { scene: subject.scene, describe });
        match self.format {
            Format::Png => Box::new(Png { depth, subject }),
            Format::Ppm | Format::Raw => Box::new(Uncompressed { depth, options: self }),
            Format::Npy => Box::new(Npy { depth, data: self.data.unwrap_or(Data::Counts) }),
            Format::Npz => Box::new(Npz { depth, subject, options: self }),
            Format::Exr => Box::new(Exr { subject, options: self }),
            Format::Tiff => Box::new(Tiff { depth, subject, options: self }),
            Format::Jpeg => Box::new(Jpeg { depth, subject, quality: self.quality }),
            Format::Webp => Box::new(Webp { depth, subject }),
            Format::Bmp => Box::new(Bmp(depth)),
            Format::Svg => Box::new(Svg { depth, subject }),
            Format::Pdf => Box::new(Pdf { depth, subject, options: self }),
            Format::Scene => text(|scene| Ok(file::write(scene))),
            Format::KallesFraktaler => text(export::kalles_fraktaler),
            Format::Fraktaler3 => text(export::fraktaler_3),
        }
    }
}

/// A description of the picture, which takes nothing from its bands.
struct Text<'a> {
    scene: &'a Scene,
    describe: fn(&Scene) -> Result<String>,
}

impl Encoder for Text<'_> {
    fn encode(&self, _: &Band) -> Vec<u8> {
        vec![]
    }

    fn assemble(&self, out: &mut dyn Write, _: Pieces) -> Result<()> {
        Ok(out.write_all((self.describe)(self.scene)?.as_bytes())?)
    }
}
