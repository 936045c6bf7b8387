//! The growing end of a reference orbit: all that is needed to go on with it.

use std::io;

use super::history::{History, Taken};
use crate::number::Wide;
use crate::system::store::{Reader, Writer};

/// Bits kept below the distance between neighbouring samples' orbits. The errors of 2²⁷ steps, of up to 2¹⁰ units
/// each, stay under 2⁻⁸ of that distance even if they all point one way.
pub(crate) const GUARD_BITS: i64 = 46;

pub(crate) trait Head: Send + Sync {
    /// The highest precision of any step.
    fn most_bits(&self) -> i64;

    /// Describes the current Z, which is step `index`, and takes the step from it. Adds the parts that the step takes
    /// the absolute values of to `folded`.
    fn step(&mut self, index: usize, folded: &mut Vec<Wide>) -> Taken;

    /// As [`History::extend`]. Being here, the loop is compiled for each head.
    fn extend(&mut self, history: &mut History, len: usize, extent: Wide) -> bool {
        history.extend(len, extent, |index, folded| self.step(index, folded))
    }

    fn save(&self, writer: &mut Writer) -> io::Result<()>;

    /// Becomes the head that was saved, which had the same seed.
    fn load(&mut self, reader: &mut Reader) -> io::Result<()>;

    fn boxed_clone(&self) -> Box<dyn Head>;
}

impl Clone for Box<dyn Head> {
    fn clone(&self) -> Self {
        self.boxed_clone()
    }
}
