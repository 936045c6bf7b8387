//! NumPy's `.npy`, version 1.0.

use std::io::Write;

use super::{Data, Depth, Encoder, Pieces};
use crate::render::Band;
use crate::system::error::Result;

pub(super) struct Npy {
    pub depth: Depth,
    pub data: Data,
}

/// What comes before the data of an array. Its `element` and its `shape` are written as in Python, such as `<f8` and `(4,)`.
pub(super) fn header(element: &str, shape: &str) -> Vec<u8> {
    // It is padded so that the data start at byte 128.
    let text = format!("{:117}\n", format!("{{'descr': '{element}', 'fortran_order': False, 'shape': {shape}, }}"));
    [b"\x93NUMPY\x01\x00", &(text.len() as u16).to_le_bytes()[..], text.as_bytes()].concat()
}

impl Npy {
    pub fn header(&self) -> Vec<u8> {
        let Depth { width, height, .. } = self.depth;
        header(if self.data == Data::Counts { "<i8" } else { "<f8" }, &format!("({height}, {width})"))
    }
}

impl Encoder for Npy {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.data.column(&band.field)
    }

    fn row_len(&self) -> Option<u64> {
        Some(8 * self.depth.width as u64)
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        out.write_all(&self.header())?;
        pieces(&mut |piece| Ok(out.write_all(piece)?))
    }
}
