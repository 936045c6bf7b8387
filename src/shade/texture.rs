//! The range of a texture in the view, and the way that a mean over the orbit is shown.

use crate::scene::Knot;
use crate::system::simd::widened;

/// The range at the typical count of each view, by rising count. Between views it is interpolated.
pub(super) struct TextureRange<'a>(pub &'a [Knot]);

impl TextureRange<'_> {
    /// `value`, interpolated between the knots around `count`.
    #[inline(always)]
    fn at(&self, count: f64, value: impl Fn(Knot) -> f64) -> f64 {
        if let [only] = self.0 {
            return value(*only);
        }
        let above = self.0.partition_point(|knot| knot.count <= count);
        let low = self.0[above.max(1) - 1];
        let high = self.0[above.min(self.0.len() - 1)];
        let weight = if high.count > low.count { (count - low.count) / (high.count - low.count) } else { 0.0 };
        let [from, to] = [low, high].map(value);
        from + (to - from) * weight
    }

    /// Does `work` with this range, on the widest vectors. A still has one knot, for which it is compiled apart and searches nothing.
    #[inline(always)]
    pub fn widened(&self, work: impl FnOnce(TextureRange)) {
        widened(
            #[inline(always)]
            || match *self.0 {
                [only] => work(TextureRange(&[only])),
                _ => work(TextureRange(self.0)),
            },
        );
    }

    #[cfg(feature = "cli")]
    pub fn middle(&self, count: f64) -> f64 {
        self.at(count, |knot| knot.middle)
    }

    /// The lower end of the range, where the counts are about `count`.
    #[inline(always)]
    pub fn low_end(&self, count: f64) -> f64 {
        self.at(count, |knot| knot.middle - 1.0 / knot.gain)
    }

    /// Moves each sample back and forth along the palette, by where in the range its `mean` is. A mean over a whole orbit varies
    /// only in its sixth digit at depth, so its range is stretched to a fixed share of the palette.
    pub fn sway(&self, counts: &[f64], means: &[f64], turns: &mut [f64]) {
        /// The turns of the palette from the middle of the range to either end.
        const SWING: f64 = 0.22;
        /// How much of the colouring by count remains underneath.
        const UNDERTONE: f64 = 0.5;
        self.widened(
            #[inline(always)]
            |range| {
                for ((turns, &count), mean) in turns.iter_mut().zip(counts).zip(means) {
                    let swing = range.at(count, |knot| (mean - knot.middle) * knot.gain);
                    // Soft at the ends, so that outliers do not run round the palette.
                    *turns = *turns * UNDERTONE + SWING * (1.0 + swing / (0.75 + 0.25 * swing * swing).sqrt());
                }
            },
        );
    }
}
