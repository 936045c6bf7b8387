//! The unit of work of every command.

use std::ops::Range;

use crate::kernel::Field;
use crate::palette::Pixel;

/// Whole rows of a picture.
#[derive(Clone, Default)]
pub(crate) struct Band {
    pub rows: Range<u32>,
    /// Empty unless colours were asked for.
    pub pixels: Vec<Pixel>,
    /// Empty unless the inside is transparent. The colours are not multiplied by it.
    pub alpha: Vec<u16>,
    /// The results at the pixels' centres, if they were asked for. Distances are in pixels, to the right and down.
    pub field: Field,
}

impl Band {
    /// Adds the alpha of the field's samples: none inside, and full outside.
    pub fn add_alpha(&mut self) {
        self.alpha.extend(self.field.count.iter().map(|&count| if count < 0.0 { 0 } else { u16::MAX }));
    }
}

/// What is drawn over a picture once it is shaded.
pub(crate) trait Overlay: Sync {
    /// Changes the colours of `band`, and its alpha if it has one.
    fn draw(&self, band: &mut Band);
}
