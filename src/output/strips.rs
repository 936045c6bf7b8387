//! For the formats that pack a fixed number of rows at a time. Bands have any height, so they are cut anew into *strips*, which
//! are packed side by side.

use super::{Depth, Pieces};
use crate::system::error::Result;
use crate::system::parallel;

/// Whole rows of interleaved samples.
#[derive(Clone, Copy)]
pub(super) struct Strip<'a> {
    /// From 0 at the top.
    pub number: usize,
    pub samples: &'a [u8],
    /// The row before its first. Empty for the first strip.
    pub above: &'a [u8],
}

/// How a format is packed.
pub(super) trait Packer: Sync {
    type Packed: Send;

    fn depth(&self) -> Depth;

    /// The last strip may have fewer.
    fn rows_a_strip(&self) -> usize;

    fn pack(&self, strip: Strip) -> Result<Self::Packed>;

    /// Calls `take` with each packed strip in turn. `pieces` are bands of interleaved samples.
    fn pack_all(&self, pieces: Pieces, take: &mut dyn FnMut(Self::Packed) -> Result<()>) -> Result<()> {
        /// Strips differ in cost, and the threads wait for the last of a round.
        const STRIPS_A_THREAD: usize = 4;
        let row_len = self.depth().width * self.depth().bytes_per_pixel();
        let strip_len = row_len * self.rows_a_strip();
        let round_len = strip_len * STRIPS_A_THREAD * rayon::current_num_threads();
        let mut last_row = vec![];
        let mut first_number = 0;
        let mut pack_a_round = |samples: &[u8]| {
            let pack = |(index, own): (usize, &[u8])| {
                let above = if index == 0 { &last_row } else { &samples[index * strip_len - row_len..][..row_len] };
                self.pack(Strip { number: first_number + index, samples: own, above })
            };
            let packed = parallel::map(samples.chunks(strip_len).enumerate(), pack);
            first_number += packed.len();
            last_row = samples[samples.len().saturating_sub(row_len)..].to_vec();
            packed.into_iter().try_for_each(|packed| take(packed?))
        };
        let mut waiting = vec![];
        pieces(&mut |piece| {
            waiting.extend_from_slice(piece);
            if waiting.len() >= round_len {
                let whole_strips = waiting.len() / strip_len * strip_len;
                pack_a_round(&waiting[..whole_strips])?;
                waiting.drain(..whole_strips);
            }
            Ok(())
        })?;
        pack_a_round(&waiting)
    }
}
