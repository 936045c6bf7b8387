//! The colourings of the inside, by the cycle that an orbit falls into.

use super::fast::fraction;
use crate::kernel::Cycle;
use crate::scene::InsideColoring;

/// Where on the palette an inside sample is. `None` if it has the flat colour.
#[inline(always)]
pub(super) fn turns(coloring: InsideColoring, Cycle { period, multiplier }: Cycle) -> Option<f64> {
    /// Its multiples, modulo 1, keep as far from one another as any can.
    const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;
    /// The part of a palette that is clear of its dark ends.
    const CLEAR_START: f64 = 0.14;
    const CLEAR_LENGTH: f64 = 0.7;
    /// A component is dark at its edge, where the outside is bright, and light at its nucleus.
    const TO_THE_NUCLEUS: f64 = 0.46;
    match coloring {
        InsideColoring::Multiplier => Some(TO_THE_NUCLEUS * (1.0 - multiplier * multiplier)),
        InsideColoring::Period if period > 0.0 => {
            Some(CLEAR_START + CLEAR_LENGTH * fraction((period - 1.0) * GOLDEN_RATIO))
        }
        InsideColoring::Period | InsideColoring::Flat => None,
    }
}
