//! The size of a picture's pixels.

/// How a picture's pixels compare with those of the picture that is finally seen.
#[derive(Clone, Copy)]
pub(crate) struct PixelScale {
    /// The height of the picture that is seen, in these pixels.
    pub height: f64,
    /// log₂ of the size on the plane of that height, over its size in the view that the tone is anchored to.
    pub octaves: f64,
    /// The least width of a line, in these pixels.
    pub hairline: f64,
}

impl PixelScale {
    pub fn still(height: u32) -> Self {
        Self { height: height.into(), octaves: 0.0, hairline: 1.0 }
    }

    /// In pixels. Lines keep their share of a large picture, and do not vanish from a small one.
    pub(super) fn line_width(&self) -> f64 {
        (self.height / 1080.0).max(self.hairline)
    }
}
