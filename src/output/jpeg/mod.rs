//! Baseline JPEG, with every colour sample kept. Each strip is encoded by itself, with the same tables, and a restart marker stands
//! between each two.
//!
//! The crates encode a block at a time in scalar code. On a 4K Julia set the fastest, `jpeg-encoder` 0.7, takes twice as long as the
//! picture takes to draw.

mod blocks;
mod scan;
mod tables;

use std::io::Write;

use self::blocks::{SIDE, Transform};
use self::scan::Scan;
use self::tables::{HUFFMAN, ZIGZAG, quantizers};
use super::strips::{Packer, Strip};
use super::{Depth, Encoder, Pieces, Subject, profile};
use crate::render::{BAND_PIXELS, Band};
use crate::system::error::Result;
use crate::system::simd::Isa;

const USUAL_QUALITY: u8 = 95;

/// A marker is this byte, and then one of the others.
const MARKER: u8 = 0xff;
const FRAME: u8 = 0xc0;
const HUFFMAN_TABLE: u8 = 0xc4;
const FIRST_RESTART: u8 = 0xd0;
const START: u8 = 0xd8;
const END: u8 = 0xd9;
const SCAN: u8 = 0xda;
const QUANTIZERS: u8 = 0xdb;
const RESTART_INTERVAL: u8 = 0xdd;
const JFIF: u8 = 0xe0;
const PROFILE: u8 = 0xe2;
const COMMENT: u8 = 0xfe;
const RESTART_MARKERS: usize = 8;

pub(super) struct Jpeg<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
    pub quality: Option<u8>,
}

impl Jpeg<'_> {
    fn quantizers(&self) -> [[u8; 64]; 2] {
        quantizers(self.quality.unwrap_or(USUAL_QUALITY))
    }

    /// What comes before the scan. The scene goes into comments.
    fn head(&self) -> Vec<u8> {
        /// A segment's length is 16 bits, and counts itself.
        const MOST_IN_A_SEGMENT: usize = 65_533;
        let mut head = vec![MARKER, START];
        let mut segment = |kind: u8, parts: &[&[u8]]| {
            let data = parts.concat();
            head.extend([&[MARKER, kind][..], &(data.len() as u16 + 2).to_be_bytes(), &data].concat());
        };
        let number = |value: usize| (value as u16).to_be_bytes();
        let dpi = self.subject.scene.look.dpi;
        let density = &number(dpi.map_or(1, |dpi| (dpi.round() as u16).into()));
        // Version 1.2, whether the density is in inches, and no thumbnail.
        segment(JFIF, &[b"JFIF\0", &[1, 2, dpi.is_some().into()], density, density, &[0, 0]]);
        for text in self.subject.scene_text().unwrap_or_default().as_bytes().chunks(MOST_IN_A_SEGMENT) {
            segment(COMMENT, &[text]);
        }
        // The first part of one.
        segment(PROFILE, &[b"ICC_PROFILE\0", &[1, 1], &profile::srgb()]);
        for ((quantizers, [for_means, for_others]), set) in self.quantizers().iter().zip(&HUFFMAN).zip(0..) {
            segment(QUANTIZERS, &[&[set], &ZIGZAG.map(|place| quantizers[usize::from(place)])]);
            segment(HUFFMAN_TABLE, &[&[set], &for_means.counts, &for_means.symbols()]);
            segment(HUFFMAN_TABLE, &[&[0x10 | set], &for_others.counts, &for_others.symbols()]);
        }
        // Eight bits. Y, Cb and Cr each have a number, one block across and down, and a set of tables.
        let size = [number(self.depth.height as usize), number(self.depth.width)].concat();
        segment(FRAME, &[&[8], &size, &[3], &[1, 0x11, 0], &[2, 0x11, 1], &[3, 0x11, 1]]);
        segment(RESTART_INTERVAL, &[&number(self.depth.width.div_ceil(SIDE) * self.rows_a_strip() / SIDE)]);
        // Each has its tables again, and all 64 coefficients in full.
        segment(SCAN, &[&[3], &[1, 0x00], &[2, 0x11], &[3, 0x11], &[0, 63, 0]]);
        head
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
        (BAND_PIXELS as usize / self.depth.width / SIDE).max(1) * SIDE
    }

    fn pack(&self, Strip { number, samples, .. }: Strip) -> Result<Vec<u8>> {
        let mut scan = Scan::new();
        let pixels = samples.as_chunks().0;
        Isa::preferred().run(Transform {
            pixels,
            width: self.depth.width,
            quantizers: self.quantizers(),
            scan: &mut scan,
        });
        let mut packed = match number.checked_sub(1) {
            None => self.head(),
            Some(before) => vec![MARKER, FIRST_RESTART + (before % RESTART_MARKERS) as u8],
        };
        // Within a scan, a zero follows each byte that would start a marker.
        for part in scan.into_bytes().split_inclusive(|&byte| byte == MARKER) {
            packed.extend(part);
            packed.extend(part.ends_with(&[MARKER]).then_some(0));
        }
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
