//! JPEG. Each strip is encoded as a picture of its own. All have the same tables, so their scans join into one, with a restart
//! marker between each two.

use std::io::Write;
use std::ops::Range;

use jpeg_encoder::{ColorType, PixelDensity, SamplingFactor};

use super::strips::{Packer, Strip};
use super::{Depth, Encoder, Pieces, Subject, profile};
use crate::render::{BAND_PIXELS, Band};
use crate::system::error::{Error, Result};

const USUAL_QUALITY: u8 = 95;
/// In pixels.
const BLOCK_SIDE: usize = 8;

/// A marker is this byte, and then one of the others.
const MARKER: u8 = 0xff;
const FRAME: u8 = 0xc0;
const FIRST_RESTART: u8 = 0xd0;
const END: u8 = 0xd9;
const SCAN: u8 = 0xda;
const COMMENT: u8 = 0xfe;
const RESTART_MARKERS: usize = 8;

pub(super) struct Jpeg<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
    pub quality: Option<u8>,
}

/// The segments of a `file` that we made, up to the head of its scan. Each is a marker, a length that counts itself, and data.
fn segments(file: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let segment_at =
        |start: usize| start..start + 2 + usize::from(u16::from_be_bytes([file[start + 2], file[start + 3]]));
    std::iter::successors(Some(segment_at(2)), move |last| (file[last.start + 1] != SCAN).then(|| segment_at(last.end)))
}

impl Jpeg<'_> {
    /// Writes what comes before the scan, from the `file` of the first strip. The scene goes into comments. Those follow the JFIF
    /// segment, which must come first.
    fn write_head(&self, file: &[u8], out: &mut Vec<u8>) {
        /// Where a frame's segment has the height.
        const HEIGHT: Range<usize> = 5..7;
        /// A segment's length is 16 bits.
        const MOST_IN_A_SEGMENT: usize = 65_533;
        out.extend(&file[..2]);
        for (index, range) in segments(file).enumerate() {
            let mut segment = file[range].to_vec();
            if segment[1] == FRAME {
                segment[HEIGHT].copy_from_slice(&(self.depth.height as u16).to_be_bytes());
            }
            out.extend(segment);
            let scene = if index == 0 { self.subject.scene_text() } else { None };
            for text in scene.unwrap_or_default().as_bytes().chunks(MOST_IN_A_SEGMENT) {
                out.extend([&[MARKER, COMMENT][..], &(text.len() as u16 + 2).to_be_bytes(), text].concat());
            }
        }
    }
}

impl Packer for Jpeg<'_> {
    /// The strip's part of the file.
    type Packed = Vec<u8>;

    fn depth(&self) -> Depth {
        self.depth
    }

    /// Whole rows of blocks, about as large as a band.
    fn rows_a_strip(&self) -> usize {
        (BAND_PIXELS as usize / self.depth.width / BLOCK_SIDE).max(1) * BLOCK_SIDE
    }

    fn pack(&self, Strip { number, samples, .. }: Strip) -> Result<Vec<u8>> {
        let width = self.depth.width;
        let rows = samples.len() / (width * self.depth.bytes_per_pixel());
        let blocks = width.div_ceil(BLOCK_SIDE) * (self.rows_a_strip() / BLOCK_SIDE);
        let mut file = Vec::with_capacity(samples.len() / 4);
        let mut encoder = jpeg_encoder::Encoder::new(&mut file, self.quality.unwrap_or(USUAL_QUALITY));
        encoder.set_sampling_factor(SamplingFactor::R_4_4_4);
        encoder.set_restart_interval(blocks as u16);
        if let Some(dpi) = self.subject.scene.look.dpi {
            encoder.set_density(PixelDensity::dpi(dpi.round() as u16));
        }
        if number == 0 {
            encoder.add_icc_profile(&profile::srgb()).map_err(Error::failure)?;
        }
        encoder.encode(samples, width as u16, rows as u16, ColorType::Rgb).map_err(Error::failure)?;

        let mut packed = vec![];
        match number.checked_sub(1) {
            None => self.write_head(&file, &mut packed),
            Some(before) => packed.extend([MARKER, FIRST_RESTART + (before % RESTART_MARKERS) as u8]),
        }
        let scan_start = segments(&file).last().map_or(0, |head| head.end);
        packed.extend(&file[scan_start..file.len() - [MARKER, END].len()]);
        Ok(packed)
    }
}

impl Encoder for Jpeg<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.depth.bytes(band, u16::to_ne_bytes)
    }

    fn packs_its_pieces(&self) -> bool {
        true
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        self.pack_all(pieces, &mut |packed| Ok(out.write_all(&packed)?))?;
        Ok(out.write_all(&[MARKER, END])?)
    }
}
