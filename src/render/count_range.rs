//! What kinds of count a picture has, gathered band by band.

use crate::kernel::UNDECIDED;
use crate::system::simd::widened;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct CountRange {
    /// The least count of a sample that escaped; infinite if none did.
    pub least: f64,
    /// The greatest; negative if none did.
    pub greatest: f64,
    /// Whether a sample reached the limit without being shown to be inside. Known only if none escaped.
    pub undecided: bool,
}

impl CountRange {
    /// Of no samples at all.
    pub const EMPTY: Self = Self { least: f64::INFINITY, greatest: -1.0, undecided: false };

    pub(super) fn of(counts: &[f64]) -> Self {
        // Counts are ordered as their bits are, and the negative ones come last unsigned and first signed.
        widened(
            #[inline(always)]
            || {
                let least = counts.iter().fold(f64::INFINITY.to_bits(), |least, count| least.min(count.to_bits()));
                let greatest = counts.iter().fold(-1, |greatest, count| greatest.max(count.to_bits() as i64));
                if greatest < 0 {
                    return Self { undecided: counts.contains(&UNDECIDED), ..Self::EMPTY };
                }
                Self { least: f64::from_bits(least), greatest: f64::from_bits(greatest as u64), undecided: false }
            },
        )
    }

    pub fn join(self, other: Self) -> Self {
        Self {
            least: self.least.min(other.least),
            greatest: self.greatest.max(other.greatest),
            undecided: self.undecided || other.undecided,
        }
    }

    pub fn to_bytes(self) -> Vec<u8> {
        [self.least, self.greatest, u8::from(self.undecided).into()].map(f64::to_le_bytes).concat()
    }

    pub fn from_bytes(bytes: &[u8]) -> Self {
        let &[least, greatest, undecided] = bytes.as_chunks().0 else { return Self::EMPTY };
        Self {
            least: f64::from_le_bytes(least),
            greatest: f64::from_le_bytes(greatest),
            undecided: f64::from_le_bytes(undecided) != 0.0,
        }
    }
}
