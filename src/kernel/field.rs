//! What goes into a kernel and what comes out.

use std::ops::Range;

use fearless_simd::Simd;

use super::lanes::{Complexes, load_partial};

/// Sample positions: offsets from the view's centre along the plane's axes, in units of the sample spacing.
#[derive(Clone, Default)]
pub(crate) struct Samples {
    pub re: Vec<f64>,
    pub im: Vec<f64>,
}

impl Samples {
    pub fn len(&self) -> usize {
        self.re.len()
    }

    /// The first vector of the samples in `range`, with zeros past its end.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, range: Range<usize>) -> Complexes<S> {
        Complexes { re: load_partial(simd, &self.re[range.clone()]), im: load_partial(simd, &self.im[range]) }
    }

    pub(super) fn moved(&self, by: crate::number::Complex) -> Self {
        Self { re: self.re.iter().map(|re| re + by.re).collect(), im: self.im.iter().map(|im| im + by.im).collect() }
    }

    pub fn clear(&mut self) {
        self.re.clear();
        self.im.clear();
    }

    pub fn push(&mut self, offset: crate::number::Complex) {
        self.re.push(offset.re);
        self.im.push(offset.im);
    }
}

/// How much to compute beside the counts. Each level includes those before it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Detail {
    Counts,
    Distance,
    Stripes,
}

/// One more value of each orbit that escapes.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) enum Texture {
    /// The average of sin 6·arg z.
    #[default]
    Stripes,
    /// The glow of the [trap](super::channels::trap), from 0 to 1. It is gathered in place of the stripes.
    Trap,
    /// The argument of the last z, in turns from 0 to 1.
    Angle,
}

impl Texture {
    pub const fn detail(self) -> Detail {
        if matches!(self, Self::Angle) { Detail::Distance } else { Detail::Stripes }
    }
}

/// What a look may need beside its [`Detail`].
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(crate) struct Extras {
    pub texture: Texture,
    /// The cycles of the samples that are inside.
    pub cycles: bool,
}

/// The count of a sample that is shown never to escape.
pub(crate) const INSIDE: f64 = -1.0;
/// The count of a sample that reached the limit. It is inside too, but a higher limit might free it.
pub(crate) const UNDECIDED: f64 = -2.0;

/// Escape results, one entry a sample. Where the count is negative, the other columns mean nothing, except that `smooth`
/// holds the packed [`Cycle`](super::Cycle) if those were asked for.
#[derive(Clone, Default)]
pub(crate) struct Field {
    /// Whole numbers, which f64 holds exactly up to the highest limit.
    pub count: Vec<f64>,
    /// The count made continuous: m + 1 − log₂(ln |z(m)| / ln R), for an m at which |z| is large.
    pub smooth: Vec<f64>,
    /// The estimated distance to the set, z·ln |z| / z′, as a vector that points away from it, in units of the
    /// spacing. Empty below [`Detail::Distance`].
    pub distance: [Vec<f64>; 2],
    /// The value of the [`Texture`]. Empty below its detail.
    pub texture: Vec<f64>,
}

impl Field {
    pub fn len(&self) -> usize {
        self.count.len()
    }

    pub fn resize(&mut self, len: usize, detail: Detail, texture: Texture) {
        let from = |needed| if detail >= needed { len } else { 0 };
        self.count.resize(len, 0.0);
        self.smooth.resize(len, 0.0);
        self.distance.iter_mut().for_each(|part| part.resize(from(Detail::Distance), 0.0));
        self.texture.resize(from(texture.detail()), 0.0);
    }

    pub fn columns_mut(&mut self) -> [&mut Vec<f64>; 5] {
        let [x, y] = &mut self.distance;
        [&mut self.count, &mut self.smooth, x, y, &mut self.texture]
    }
}
