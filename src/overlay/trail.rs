//! An orbit drawn over a picture.

use crate::number::{Complex, WideComplex};
use crate::palette::{Light, to_light, to_pixel, to_sixteen_bits};
use crate::render::{Band, Overlay};
use crate::scene::View;

/// More would be a blot.
const MOST_POINTS: usize = 500;
const SHADOW: Light = [0.0; 3];
const LINE: Light = [1.0; 3];
const DOT: Light = [1.0, 0.08, 0.1];
const FIRST_DOT: Light = [0.1, 1.0, 0.25];

/// A line with round ends, in pixels.
struct Stroke {
    from: Complex,
    to: Complex,
    radius: f64,
    color: Light,
    opacity: f32,
}

pub(crate) struct Trail {
    strokes: Vec<Stroke>,
    width: usize,
}

impl Trail {
    /// `orbit` is the offsets of its points from the centre of `view`.
    pub fn new(view: &View, orbit: impl Iterator<Item = WideComplex>) -> Self {
        let viewport = view.viewport();
        let place = |offset: WideComplex| {
            // A point far outside the picture only gives a direction.
            let offset = offset / viewport.spacing;
            let (x, y) = viewport.to_picture(WideComplex { exponent: offset.exponent.min(36), ..offset }.to_complex());
            Complex::new(x + f64::from(view.width) / 2.0, y + f64::from(view.height) / 2.0)
        };
        let points: Vec<_> = orbit.take(MOST_POINTS).map(place).collect();
        let unit = (f64::from(view.height) / 1080.0).max(0.6);
        let mut strokes = vec![];
        for (radius, color, opacity) in [(2.0, SHADOW, 0.6), (0.9, LINE, 0.9)] {
            strokes.extend(points.windows(2).map(|pair| Stroke {
                from: pair[0],
                to: pair[1],
                radius: radius * unit,
                color,
                opacity,
            }));
        }
        for (index, &point) in points.iter().enumerate().rev() {
            let dot =
                |radius: f64, color| Stroke { from: point, to: point, radius: radius * unit, color, opacity: 1.0 };
            strokes.extend([dot(5.5, LINE), dot(4.0, if index == 0 { FIRST_DOT } else { DOT })]);
        }
        Self { strokes, width: view.width as usize }
    }
}

impl Overlay for Trail {
    fn draw(&self, Band { rows, pixels, alpha: alphas, .. }: &mut Band) {
        for (pixels, row) in pixels.chunks_mut(self.width).zip(rows.clone()) {
            let y = f64::from(row) + 0.5;
            for &Stroke { from, to, radius, color, opacity } in &self.strokes {
                let along = to - from;
                let reach = radius + 1.0;
                if y < from.im.min(to.im) - reach || y > from.im.max(to.im) + reach {
                    continue;
                }
                let x_at = |y: f64, level: f64| {
                    from.re
                        + along.re * if along.im == 0.0 { level } else { ((y - from.im) / along.im).clamp(0.0, 1.0) }
                };
                let one = x_at(y - reach, 0.0);
                let other = x_at(y + reach, 1.0);
                let columns = (one.min(other) - reach) as usize
                    ..((one.max(other) + reach) as usize).saturating_add(1).min(self.width);
                for column in columns {
                    let offset = Complex::new(column as f64 + 0.5, y) - from;
                    let share = ((offset * along.conj()).re / along.norm_sqr().max(1e-12)).clamp(0.0, 1.0);
                    let cover = (radius + 0.5 - (offset - along * share).norm()).min(1.0) as f32 * opacity;
                    if cover > 0.0 {
                        let mut cover = cover;
                        if let Some(alpha) = alphas.get_mut((row - rows.start) as usize * self.width + column) {
                            let together = cover + (1.0 - cover) * f32::from(*alpha) / f32::from(u16::MAX);
                            *alpha = to_sixteen_bits(together);
                            cover /= together;
                        }
                        let under = to_light(pixels[column]);
                        pixels[column] = to_pixel([0, 1, 2].map(|k| under[k] + (color[k] - under[k]) * cover));
                    }
                }
            }
        }
    }
}
