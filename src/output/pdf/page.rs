//! What a PDF's page shows: the picture, the lines and the text.

use super::font::Characters;
use crate::number::Complex;
use crate::output::svg::number;
use crate::overlay::{Drawing, Label, Rgb, Stroke, font};

/// The operators that draw a page, and the opacities that they refer to by number.
pub(super) struct Page {
    pub operators: String,
    opacities: Vec<f64>,
}

fn color(color: Rgb) -> String {
    color.map(|channel| number(f64::from(channel) / 255.0)).join(" ")
}

impl Page {
    /// With the picture alone, which has this `size` in pixels. After that, lengths are its pixels from the top left corner.
    pub fn new(size: Complex, pixel_size: f64) -> Self {
        let Complex { re: width, im: height } = size;
        let top = height * pixel_size;
        let operators = format!(
            "{pixel_size:.9} 0 0 -{pixel_size:.9} 0 {top:.6} cm\nq {width} 0 0 -{height} 0 {height} cm /Picture Do Q\n1 J 1 j\n"
        );
        Self { operators, opacities: vec![] }
    }

    pub fn draw(&mut self, drawing: &Drawing, characters: &Characters) {
        drawing.strokes.iter().for_each(|stroke| self.stroke(stroke));
        for label in &drawing.labels {
            // As text, the rim would be found and copied a second time.
            if label.rim > 0.0 {
                let paths = font::outlines(label);
                self.stroke(&Stroke {
                    paths,
                    width: 2.0 * label.rim,
                    color: Label::RIM_COLOR,
                    opacity: Label::RIM_OPACITY,
                });
            }
            let [x, y, size] = [label.origin.re, label.origin.im, label.size].map(number);
            let text = characters.encode(&label.text);
            self.operators +=
                &format!("BT /Font {size} Tf {} rg 1 0 0 -1 {x} {y} Tm {text} Tj ET\n", color(label.color));
        }
    }

    fn stroke(&mut self, stroke: &Stroke) {
        let known = self.opacities.iter().position(|&opacity| opacity == stroke.opacity);
        let state = known.unwrap_or(self.opacities.len());
        self.opacities.extend(known.is_none().then_some(stroke.opacity));
        self.operators += &format!("/Opacity{state} gs {} RG {} w\n", color(stroke.color), number(stroke.width));
        for (index, point) in stroke.paths.iter().flat_map(|path| path.iter().enumerate()) {
            self.operators +=
                &format!("{} {} {}\n", number(point.re), number(point.im), if index == 0 { "m" } else { "l" });
        }
        self.operators += "S\n";
    }

    /// The entries that give each opacity its name.
    pub fn states(&self) -> String {
        let state = |(state, &opacity): (usize, &f64)| format!("/Opacity{state} << /CA {} >> ", number(opacity));
        self.opacities.iter().enumerate().map(state).collect()
    }
}
