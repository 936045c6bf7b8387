//! `--counter`: the zoom in the lower left corner, white on a dark plate, so that it can be read on any colours.

use std::ops::Range;

use super::lanes::{LANES, StripColumn};
use super::lettering;
use super::source::DrawnPlanes;
use super::{BLOCK_WIDTH, FrameBlock};
use crate::number::{Complex, Wide};

/// The height of the lettering: a share of the frame's shorter side, and at least what gives strokes of one pixel.
const SHARE: f64 = 1.0 / 20.0;
const LEAST_HEIGHT: f64 = 11.0;
/// How much light the plate holds back.
const PLATE: f32 = 0.94;

pub(super) struct ZoomCounter {
    text: String,
    height: f64,
    columns: Range<usize>,
    rows: Range<usize>,
}

/// To three digits, such as `2.50e41`.
fn text_of(zoom: Wide) -> String {
    let digits = zoom.log10();
    let hundredths = (10f64.powf(digits - digits.floor()) * 100.0).round();
    let carried = f64::from(u8::from(hundredths >= 1000.0));
    format!("{:.2}e{}", hundredths / 100.0 / 10f64.powf(carried), (digits.floor() + carried) as i64)
}

impl ZoomCounter {
    pub fn new(zoom: Wide, width: usize, height: usize) -> Self {
        let text = text_of(zoom);
        // The plate has room for half a letter more at each end.
        let width_a_height = lettering::WIDTH_A_HEIGHT * (text.len() + 1) as f64;
        let wanted = (SHARE * width.min(height) as f64).round().max(LEAST_HEIGHT);
        let text_height = wanted.min(width as f64 / width_a_height).min(height as f64);
        let size = [text_height * width_a_height, text_height].map(|len| len as usize);
        let margin = (size[1] / 2).min((width - size[0]) / 2).min((height - size[1]) / 2);
        Self {
            text,
            height: text_height,
            columns: margin..margin + size[0],
            rows: height - margin - size[1]..height - margin,
        }
    }

    pub fn draw(&self, channels: DrawnPlanes, block: &FrameBlock, canvas: &mut [StripColumn]) {
        let shared = |own: &Range<usize>, other: &Range<usize>| own.start.max(other.start)..own.end.min(other.end);
        let origin = Complex::new(
            self.columns.start as f64 + lettering::WIDTH_A_HEIGHT * self.height / 2.0,
            self.rows.start as f64,
        );
        for row in shared(&self.rows, &block.rows) {
            for column in shared(&self.columns, &block.columns) {
                let point = Complex::new(column as f64 + 0.5, row as f64 + 0.5) - origin;
                // The lettering has a line for descenders, which digits lack.
                let ink = lettering::cover(&self.text, self.height, point - Complex::I * (self.height / 11.0));
                let plate = if channels == DrawnPlanes::Alpha { PLATE } else { 0.0 };
                let at = (row - block.rows.start) / LANES * BLOCK_WIDTH + column - block.columns.start;
                for lanes in &mut canvas[at] {
                    let ground = lanes[row % LANES] * (1.0 - PLATE) + plate;
                    lanes[row % LANES] = ground + (1.0 - ground) * ink * ink;
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::number::Decimal;

    #[test]
    fn a_zoom_of_any_size_has_three_digits() {
        for (zoom, text) in
            [("1", "1.00e0"), ("0.825", "8.25e-1"), ("9.999e499", "1.00e500"), ("1e100000", "1.00e100000")]
        {
            assert_eq!(text_of(zoom.parse::<Decimal>().unwrap().to_wide()), text);
        }
    }
}
