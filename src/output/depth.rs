//! From 16-bit colours to the bytes of a file.
//!
//! Plain rounding to 8 bits turns a slow gradient into visible steps. Here each row rounds at its own threshold, so
//! that over eight rows the mean is right to an eighth of a level. Within a row the threshold is constant: noise
//! would hide the steps no better, and would make a PNG several times the size.

use crate::render::Band;
use crate::scene::Scene;
use crate::shade;
use crate::system::simd::widened;

/// In 256ths of a level, in the order that keeps neighbouring rows furthest apart.
pub(crate) fn dither_threshold(row: u32) -> u16 {
    [16, 144, 80, 208, 48, 176, 112, 240][row as usize % 8]
}

#[derive(Clone, Copy)]
pub(crate) struct Depth {
    pub width: usize,
    pub height: u32,
    pub bits: u8,
    pub has_alpha: bool,
    pub(super) dithered: bool,
}

impl Depth {
    pub fn new(scene: &Scene, bits: u8) -> Self {
        let dithered = shade::has_gradients(&scene.look);
        let has_alpha = scene.look.is_transparent;
        Self { width: scene.view.width as usize, height: scene.view.height, bits, has_alpha, dithered }
    }

    pub fn without_alpha(self) -> Self {
        Self { has_alpha: false, ..self }
    }

    pub fn channels(&self) -> usize {
        3 + usize::from(self.has_alpha)
    }

    pub fn bytes_per_pixel(&self) -> usize {
        self.channels() * usize::from(self.bits / 8)
    }

    /// The band as interleaved RGB or RGBA. `order` lays out a 16-bit sample.
    pub fn bytes(&self, band: &Band, order: impl Fn(u16) -> [u8; 2]) -> Vec<u8> {
        let alphas = if self.has_alpha { &band.alpha[..] } else { &[] };
        let with_alpha: Vec<_> = band.pixels.iter().zip(alphas).map(|(&[r, g, b], &alpha)| [r, g, b, alpha]).collect();
        let samples = if self.has_alpha { with_alpha.as_flattened() } else { band.pixels.as_flattened() };
        if self.bits == 16 {
            return samples.iter().flat_map(|&sample| order(sample)).collect();
        }
        let mut bytes = Vec::with_capacity(samples.len());
        widened(
            #[inline(always)]
            || {
                for (samples, row) in samples.chunks(self.channels() * self.width).zip(band.rows.clone()) {
                    // Counted from the middle, so that a flipped picture is an exact mirror image.
                    let from_middle = (2 * row + 1).abs_diff(self.height) / 2;
                    let threshold = if self.dithered { dither_threshold(from_middle) } else { 128 };
                    bytes.extend(samples.iter().map(|&sample| ((sample - (sample >> 8) + threshold) >> 8) as u8));
                }
            },
        );
        bytes
    }
}
