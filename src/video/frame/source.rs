//! The light of a part of a keyframe: lent if the keyframe holds light, and painted if it holds marks.

use std::ops::Range;

use crate::palette::{LINEAR_BIAS, Pixel};
use crate::shade::{Painter, is_outside};
use crate::video::key::{Key, PADDING};

/// What is drawn of a frame.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::video) enum DrawnPlanes {
    Light,
    /// As a grey picture.
    Alpha,
}

pub(super) struct KeySource<'a> {
    pub key: &'a Key,
    pub painter: Option<Painter>,
}

/// Interleaved rows of linear light, with [`PADDING`] after the last.
pub(super) struct LightPatch<'a> {
    values: &'a [u16],
    /// The values from one row to the next.
    pub stride: usize,
    /// Where in the keyframe it starts.
    left: usize,
    top: usize,
}

impl LightPatch<'_> {
    /// The values from this sample of the keyframe on.
    #[inline(always)]
    pub fn from(&self, column: usize, row: usize) -> &[u16] {
        &self.values[(row - self.top) * self.stride + 3 * (column - self.left)..]
    }
}

impl KeySource<'_> {
    /// One that has at least these samples.
    pub fn patch<'a>(
        &'a self,
        channels: DrawnPlanes,
        columns: Range<usize>,
        rows: Range<usize>,
        room: &'a mut Vec<Pixel>,
    ) -> LightPatch<'a> {
        let width = self.key.extent.view.width as usize;
        let planes = &self.key.planes;
        let Some(painter) = &self.painter else {
            return LightPatch { values: &planes[channels as usize], stride: 3 * width, left: 0, top: 0 };
        };
        room.resize(room.len().max(columns.len() * rows.len() + PADDING), [0; 3]);
        let mut parts = vec![];
        for (index, row) in rows.clone().enumerate() {
            parts.clear();
            parts.extend(planes.iter().map(|plane| &plane[row * width..][columns.clone()]));
            let out = &mut room[index * columns.len()..];
            match channels {
                DrawnPlanes::Light => painter.paint(&parts, out),
                DrawnPlanes::Alpha => out
                    .iter_mut()
                    .zip(parts[0])
                    .for_each(|(out, &mark)| *out = [(u16::MAX * u16::from(is_outside(mark))) ^ LINEAR_BIAS; 3]),
            }
        }
        LightPatch { values: room.as_flattened(), stride: 3 * columns.len(), left: columns.start, top: rows.start }
    }
}
