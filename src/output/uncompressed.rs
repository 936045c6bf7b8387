//! PPM and raw RGB.

use std::io::{self, BufWriter, Seek, Write};

use super::{Depth, Encoder, Format, Options, Pieces};
use crate::render::Band;
use crate::system::error::Result;

pub(super) struct Uncompressed<'a> {
    pub depth: Depth,
    pub options: &'a Options,
}

impl Encoder for Uncompressed<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        if self.options.format == Format::Ppm {
            return self.depth.bytes(band, u16::to_be_bytes);
        }
        let bytes = self.depth.bytes(band, u16::to_le_bytes);
        if !self.options.planar {
            return bytes;
        }
        let samples = || bytes.chunks(usize::from(self.depth.bits / 8));
        (0..3).flat_map(|channel| samples().skip(channel).step_by(3)).flatten().copied().collect()
    }

    fn row_len(&self) -> Option<u64> {
        (!self.options.planar).then_some((self.depth.width * self.depth.bytes_per_pixel()) as u64)
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let Depth { width, height, bits, .. } = self.depth;
        if self.options.format == Format::Ppm {
            write!(out, "P6\n{width} {height}\n{}\n", (1u32 << bits) - 1)?;
        }
        if !self.options.planar {
            return pieces(&mut |piece| Ok(out.write_all(piece)?));
        }
        // Green and blue wait on disk until red is through.
        let mut later = [self.options.spool()?, self.options.spool()?].map(BufWriter::new);
        pieces(&mut |piece| {
            let [green, blue] = &mut later;
            let planes: [&mut dyn Write; 3] = [out, green, blue];
            planes
                .into_iter()
                .zip(piece.chunks(piece.len() / 3))
                .try_for_each(|(plane, part)| Ok(plane.write_all(part)?))
        })?;
        for mut plane in later {
            plane.rewind()?;
            io::copy(plane.get_mut(), out)?;
        }
        Ok(())
    }
}
