//! NumPy's `.npy`, version 1.0.

use std::io::Write;

use super::{Data, Depth, Encoder, Pieces};
use crate::render::Band;
use crate::system::error::Result;

pub(super) struct Npy {
    pub depth: Depth,
    pub data: Data,
}

impl Encoder for Npy {
    fn encode(&self, Band { field, .. }: &Band) -> Vec<u8> {
        let cell = |(index, &count): (usize, &f64)| match self.data {
            Data::Counts => (count as i64).max(-1).to_le_bytes(),
            Data::Smooth | Data::Distance if count < 0.0 => f64::NAN.to_le_bytes(),
            Data::Smooth => field.smooth[index].to_le_bytes(),
            Data::Distance => field.distance_at(index).to_le_bytes(),
        };
        field.count.iter().enumerate().map(cell).collect::<Vec<_>>().into_flattened()
    }

    fn row_len(&self) -> Option<u64> {
        Some(8 * self.depth.width as u64)
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let kind = if self.data == Data::Counts { "<i8" } else { "<f8" };
        let Depth { width, height, .. } = self.depth;
        // Padded so that the data start at byte 128.
        let header = format!(
            "{:117}\n",
            format!("{{'descr': '{kind}', 'fortran_order': False, 'shape': ({height}, {width}), }}")
        );
        out.write_all(&[b"\x93NUMPY\x01\x00", &(header.len() as u16).to_le_bytes()[..], header.as_bytes()].concat())?;
        pieces(&mut |piece| Ok(out.write_all(piece)?))
    }
}
