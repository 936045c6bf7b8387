//! Which pixels of a grid may need more samples, by their neighbours. The grid has a margin of one all round.

use crate::kernel::Field;
use crate::palette::Pixel;

/// A pixel this far from the mean of two opposite neighbours is not on a plain gradient. In 16-bit levels, doubled.
const CURVED: i32 = 7 * 257;
/// The set is about 1/(ln 2 · |∇count|) away. With a step this large between neighbours it is within a few pixels,
/// although every centre may have missed the filament.
const STEEP: f64 = 0.7;

/// One flag for each pixel of a row, but for the margin.
pub(crate) struct Flags {
    pub are_set: Vec<bool>,
    /// For each of its three channels.
    curved: Vec<bool>,
}

impl Flags {
    pub fn new(width: usize) -> Self {
        Self { are_set: vec![false; width], curved: vec![false; 3 * width] }
    }

    /// Where `row` starts, and where the neighbours of its first pixel are: to the left and right, above and below.
    #[inline(always)]
    fn starts(&self, row: usize) -> (usize, [usize; 4]) {
        let stride = self.are_set.len() + 2;
        let start = row * stride + 1;
        (start, [start - 1, start + 1, start - stride, start + stride])
    }

    /// Flags the pixels of `row` whose colours are not on a plain gradient, and no others.
    #[inline(always)]
    pub fn set_by_color(&mut self, pixels: &[Pixel], row: usize) {
        let width = self.are_set.len();
        let (start, neighbours) = self.starts(row);
        let channels = |from: usize| pixels[from..][..width].as_flattened();
        let center = channels(start);
        let [left, right, above, below] = neighbours.map(channels);
        for (k, curved) in self.curved[..3 * width].iter_mut().enumerate() {
            let bend = |one: u16, other: u16| (i32::from(one) + i32::from(other) - 2 * i32::from(center[k])).abs();
            *curved = bend(left[k], right[k]).max(bend(above[k], below[k])) > CURVED;
        }
        for (is_set, [red, green, blue]) in self.are_set.iter_mut().zip(self.curved.as_chunks::<3>().0) {
            *is_set = red | green | blue;
        }
    }

    /// Also flags those that are near the set, by their counts.
    #[inline(always)]
    pub(super) fn add_by_count(&mut self, field: &Field, row: usize) {
        let width = self.are_set.len();
        let (start, neighbours) = self.starts(row);
        let values = |from: usize| (&field.count[from..][..width], &field.smooth[from..][..width]);
        let (counts, smooth) = values(start);
        for neighbour in neighbours {
            let (their_counts, their_smooth) = values(neighbour);
            for (k, is_set) in self.are_set[..width].iter_mut().enumerate() {
                let inside = counts[k] < 0.0;
                let they_are = their_counts[k] < 0.0;
                *is_set |= (inside != they_are) | (!inside & ((smooth[k] - their_smooth[k]).abs() > STEEP));
            }
        }
    }
}
