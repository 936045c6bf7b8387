//! The numbers that an array of a picture may hold.

use crate::kernel::Field;

/// What an `.npy` file holds for each pixel.
///
/// ```
/// let smooth = mandel::FileOptions::default().data(mandel::Data::Smooth);
/// let bytes = mandel::Scene::builder().size(4, 3).build()?.job().encode("npy", &smooth)?;
/// assert_eq!(bytes.len(), 128 + 4 * 3 * 8);
/// # Ok::<(), mandel::Error>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Data {
    /// Its count, as a whole number; −1 inside.
    Counts,
    /// Its count made continuous; NaN inside.
    Smooth,
    /// Its estimated distance from the set, in pixels; NaN inside.
    Distance,
}

impl Data {
    pub(crate) const NAMES: [(&str, Self); 3] =
        [("counts", Self::Counts), ("smooth", Self::Smooth), ("distance", Self::Distance)];

    /// That of sample `at`, as a little-endian `i64` for a count, and otherwise as such an `f64`.
    #[inline]
    fn bytes(self, field: &Field, at: usize) -> [u8; 8] {
        match self {
            Self::Counts => field.whole_count(at).to_le_bytes(),
            Self::Smooth => field.smooth_count(at).to_le_bytes(),
            Self::Distance if field.count[at] < 0.0 => f64::NAN.to_le_bytes(),
            Self::Distance => field.distance_at(at).to_le_bytes(),
        }
    }

    /// The same for each sample of `field`.
    pub(crate) fn column(self, field: &Field) -> Vec<u8> {
        (0..field.len()).map(|at| self.bytes(field, at)).collect::<Vec<_>>().into_flattened()
    }
}
