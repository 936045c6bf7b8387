//! What goes into an engine and what comes out.

use std::ops::{Index, IndexMut, Range};

use fearless_simd::Simd;

use super::channels::texture::Texture;
use super::channels::{Channel, Channels};
use super::lanes::{Complexes, load_partial};
use crate::number::Complex;

/// Sample positions: offsets from the view's centre along the plane's axes, in units of the sample spacing.
#[derive(Clone, Default)]
pub(crate) struct Samples {
    pub re: Vec<f64>,
    pub im: Vec<f64>,
    /// log₂ of how much larger on the plane the picture is around them than the [`heights`](super::Problem::heights) say. Only in a
    /// projection is that not zero.
    pub(super) octaves: f64,
}

impl Samples {
    pub fn of(offset: Complex) -> Self {
        Self { re: vec![offset.re], im: vec![offset.im], octaves: 0.0 }
    }

    pub fn len(&self) -> usize {
        self.re.len()
    }

    /// The first vector of the samples in `range`, with zeros past its end.
    #[inline(always)]
    pub(super) fn load<S: Simd>(&self, simd: S, range: Range<usize>) -> Complexes<S> {
        Complexes { re: load_partial(simd, &self.re[range.clone()]), im: load_partial(simd, &self.im[range]) }
    }

    pub(super) fn moved(&self, by: Complex) -> Self {
        let re = self.re.iter().map(|re| re + by.re).collect();
        let im = self.im.iter().map(|im| im + by.im).collect();
        Self { re, im, ..*self }
    }

    #[inline(always)]
    pub fn get(&self, at: usize) -> Complex {
        Complex::new(self.re[at], self.im[at])
    }

    /// Those at these `places`.
    pub(super) fn chosen(&self, places: &[usize]) -> Self {
        let chosen = |part: &[f64]| places.iter().map(|&at| part[at]).collect();
        Self { re: chosen(&self.re), im: chosen(&self.im), ..*self }
    }

    pub fn clear(&mut self) {
        self.re.clear();
        self.im.clear();
    }

    pub fn push(&mut self, offset: Complex) {
        self.re.push(offset.re);
        self.im.push(offset.im);
    }
}

/// The count of a sample that is shown never to escape.
pub(crate) const INSIDE: f64 = -1.0;
/// The count of a sample that reached the limit. It is inside too, but a higher limit might free it.
pub(crate) const UNDECIDED: f64 = -2.0;

/// Escape results, one entry a sample. Where the count is negative, only the channels of the inside and the readings mean anything.
///
/// It is indexed by channel, and the column of one that was not asked for is empty.
#[derive(Clone, Default)]
pub(crate) struct Field {
    /// Whole numbers, which f64 holds exactly up to the highest limit.
    pub count: Vec<f64>,
    /// The count made continuous: m + 1 − log₂(ln |z(m)| / ln R), for an m at which |z| is large.
    pub smooth: Vec<f64>,
    /// In the order of [`Channel::ALL`].
    pub channels: [Vec<f64>; Channel::ALL.len()],
    pub textures: Vec<(Texture, Vec<f64>)>,
}

impl Field {
    #[inline]
    pub fn len(&self) -> usize {
        self.count.len()
    }

    /// It gets the `textures` too, if the `channels` ask for them.
    pub fn resize(&mut self, len: usize, channels: Channels, textures: &[Texture]) {
        let textures = if channels.need_every_step() { textures } else { &[] };
        if !self.textures.iter().map(|(texture, _)| texture).eq(textures) {
            self.textures = textures.iter().map(|texture| (texture.clone(), vec![])).collect();
        }
        self.textures.iter_mut().for_each(|(_, column)| column.resize(len, 0.0));
        self.count.resize(len, 0.0);
        self.smooth.resize(len, 0.0);
        for &channel in Channel::ALL {
            self[channel].resize(if channels.has(channel) { len } else { 0 }, 0.0);
        }
    }

    /// Its column, which is empty if the field lacks it.
    pub fn texture(&self, texture: &Texture) -> &[f64] {
        self.textures.iter().find(|(own, _)| own == texture).map_or(&[], |(_, column)| column)
    }

    /// The places of the samples that did not escape.
    pub(super) fn inside(&self) -> Vec<usize> {
        (0..self.len()).filter(|&at| self.count[at] < 0.0).collect()
    }

    #[inline]
    pub fn distance(&self) -> [&[f64]; 2] {
        [&self[Channel::DistanceX], &self[Channel::DistanceY]]
    }

    /// The count of sample `at` as users get it: −1 if it has not escaped.
    #[inline]
    pub fn whole_count(&self, at: usize) -> i64 {
        (self.count[at] as i64).max(-1)
    }

    /// Its smooth count likewise: NaN if it has not escaped.
    #[inline]
    pub fn smooth_count(&self, at: usize) -> f64 {
        if self.count[at] < 0.0 { f64::NAN } else { self.smooth[at] }
    }

    /// The length of the distance of sample `at`.
    #[inline]
    pub fn distance_at(&self, at: usize) -> f64 {
        self[Channel::DistanceX][at].hypot(self[Channel::DistanceY][at])
    }

    pub fn distance_mut(&mut self) -> [&mut Vec<f64>; 2] {
        let parts = [Channel::DistanceX as usize, Channel::DistanceY as usize];
        self.channels.get_disjoint_mut(parts).expect("they are two channels")
    }

    pub fn columns_mut(&mut self) -> impl Iterator<Item = &mut Vec<f64>> {
        let textures = self.textures.iter_mut().map(|(_, column)| column);
        [&mut self.count, &mut self.smooth].into_iter().chain(&mut self.channels).chain(textures)
    }
}

impl Index<Channel> for Field {
    type Output = Vec<f64>;

    #[inline]
    fn index(&self, channel: Channel) -> &Vec<f64> {
        &self.channels[channel as usize]
    }
}

impl IndexMut<Channel> for Field {
    #[inline]
    fn index_mut(&mut self, channel: Channel) -> &mut Vec<f64> {
        &mut self.channels[channel as usize]
    }
}
