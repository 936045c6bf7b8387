//! A part of a field, small enough to go through every stage of shading in the cache.

use std::ops::Range;

use crate::kernel::{Channel, Field, Texture};

/// The most samples of a chunk.
pub(super) const AT_ONCE: usize = 512;

/// Columns that the field lacks are empty.
pub(super) struct Chunk<'a> {
    pub counts: &'a [f64],
    pub smooth: &'a [f64],
    pub distance: [&'a [f64]; 2],
    /// The column that the colouring has for its own.
    pub texture: &'a [f64],
    /// The field, and the place in it of the first sample.
    pub source: Option<(&'a Field, usize)>,
}

impl<'a> Chunk<'a> {
    #[inline(always)]
    pub fn of(field: &'a Field, range: Range<usize>, texture: &'a [f64]) -> Self {
        let part = |column: &'a [f64]| column.get(range.clone()).unwrap_or_default();
        let texture = part(texture);
        let source = Some((field, range.start));
        Self {
            counts: part(&field.count),
            smooth: part(&field.smooth),
            distance: field.distance().map(part),
            texture,
            source,
        }
    }

    /// Its part of a column of the field.
    #[inline]
    fn part(&self, column: impl FnOnce(&'a Field) -> &'a [f64]) -> &'a [f64] {
        self.source.and_then(|(field, first)| column(field).get(first..first + self.counts.len())).unwrap_or_default()
    }

    pub fn channel(&self, channel: Channel) -> &'a [f64] {
        self.part(|field| &field[channel])
    }

    pub fn gathered(&self, texture: &Texture) -> &'a [f64] {
        self.part(|field| field.texture(texture))
    }

    /// Any `channel` of one sample, or zero if the field lacks it.
    #[inline]
    pub fn reading(&self, channel: Channel, at: usize) -> f64 {
        self.source.and_then(|(field, first)| field[channel].get(first + at).copied()).unwrap_or(0.0)
    }
}
