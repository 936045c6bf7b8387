//! A part of a field, small enough to go through every stage of shading in the cache.

use std::ops::Range;

use crate::kernel::{Channel, Field};

/// The most samples of a chunk.
pub(super) const AT_ONCE: usize = 512;

/// Columns that the field lacks are empty.
pub(super) struct Chunk<'a> {
    pub counts: &'a [f64],
    pub smooth: &'a [f64],
    pub distance: [&'a [f64]; 2],
    /// The channel that the colouring has for its own.
    pub texture: &'a [f64],
    /// The field, and the place in it of the first sample.
    pub source: Option<(&'a Field, usize)>,
}

impl<'a> Chunk<'a> {
    #[inline(always)]
    pub fn of(field: &'a Field, range: Range<usize>, texture: Option<Channel>) -> Self {
        let part = |column: &'a [f64]| column.get(range.clone()).unwrap_or_default();
        let texture = texture.map_or(&[][..], |channel| part(&field[channel]));
        let source = Some((field, range.start));
        Self {
            counts: part(&field.count),
            smooth: part(&field.smooth),
            distance: field.distance().map(part),
            texture,
            source,
        }
    }

    /// Any `channel` of one sample, or zero if the field lacks it.
    #[inline]
    pub fn reading(&self, channel: Channel, at: usize) -> f64 {
        self.source.and_then(|(field, first)| field[channel].get(first + at).copied()).unwrap_or(0.0)
    }
}
