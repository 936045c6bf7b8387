//! The one font of labels, DejaVu Sans, which has Greek, Cyrillic and the signs of mathematics. Letters stand side by side, with no
//! kerning and no shaping.

use std::sync::LazyLock;

use ttf_parser::{Face, GlyphId, OutlineBuilder};

use super::drawing::Label;
use crate::number::Complex;

/// As shares of the font's size: how far digits and capitals rise above the baseline, and how far letters reach above and below it.
pub(crate) const CAP_HEIGHT: f64 = 0.73;
pub(crate) const ASCENT: f64 = 0.8;
pub(crate) const DESCENT: f64 = 0.22;

static FACE: LazyLock<Face> = LazyLock::new(|| Face::parse(file(), 0).expect("the font is sound"));

/// The TrueType file.
pub(crate) fn file() -> &'static [u8] {
    dejavu::sans::regular()
}

/// Its number in the file. That of a character which the font lacks is 0, an empty box.
pub(crate) fn glyph(character: char) -> u16 {
    FACE.glyph_index(character).unwrap_or_default().0
}

/// As a share of the font's size.
pub(crate) fn advance(character: char) -> f64 {
    f64::from(FACE.glyph_hor_advance(GlyphId(glyph(character))).unwrap_or(0)) / f64::from(FACE.units_per_em())
}

pub(crate) fn width(text: &str, size: f64) -> f64 {
    size * text.chars().map(advance).sum::<f64>()
}

/// `text`, with an ellipsis in place of as much of its middle as keeps it within `room`.
pub(crate) fn shortened(text: &str, size: f64, room: f64) -> String {
    if width(text, size) <= room {
        return text.into();
    }
    let mut left = room / size - advance('…');
    let mut characters = text.chars();
    let mut head = String::new();
    let mut tail = vec![];
    for turn in 0.. {
        let is_for_the_tail = turn % 3 == 2;
        let next = if is_for_the_tail { characters.next_back() } else { characters.next() };
        let Some(character) = next.filter(|&character| advance(character) <= left) else { break };
        left -= advance(character);
        if is_for_the_tail { tail.push(character) } else { head.push(character) }
    }
    head.chars().chain(['…']).chain(tail.into_iter().rev()).collect()
}

/// The closed outlines of a label's letters. A point is inside where they wind around it.
pub(crate) fn outlines(label: &Label) -> Vec<Vec<Complex>> {
    let scale = label.size / f64::from(FACE.units_per_em());
    let mut pen = Pen { origin: label.origin, scale, outlines: vec![] };
    for character in label.text.chars() {
        FACE.outline_glyph(GlyphId(glyph(character)), &mut pen);
        pen.origin += advance(character) * label.size;
    }
    pen.outlines
}

/// Takes a glyph's curves into the picture, as short lines.
struct Pen {
    origin: Complex,
    scale: f64,
    outlines: Vec<Vec<Complex>>,
}

impl Pen {
    fn place(&self, x: f32, y: f32) -> Complex {
        self.origin + Complex::new(x.into(), (-y).into()) * self.scale
    }

    /// The Bézier curve from the last point, through these `controls`, to the last of them.
    fn curve(&mut self, controls: &[Complex]) {
        /// In pixels, about how far the lines may stray from the curve.
        const FLATNESS: f64 = 0.02;
        let Some(outline) = self.outlines.last_mut() else { return };
        let points: Vec<_> = outline.last().into_iter().chain(controls).copied().collect();
        let bend = points.windows(3).map(|three| (three[0] - 2.0 * three[1] + three[2]).norm()).fold(0.0, f64::max);
        let pieces = (bend / (4.0 * FLATNESS)).sqrt().ceil().clamp(1.0, 32.0);
        for piece in 1..=pieces as u32 {
            let share = f64::from(piece) / pieces;
            // De Casteljau's construction.
            let mut points = points.clone();
            while points.len() > 1 {
                points = points.windows(2).map(|pair| pair[0] + (pair[1] - pair[0]) * share).collect();
            }
            outline.extend(points);
        }
    }
}

impl OutlineBuilder for Pen {
    fn move_to(&mut self, x: f32, y: f32) {
        self.outlines.push(vec![self.place(x, y)]);
    }

    fn line_to(&mut self, x: f32, y: f32) {
        self.curve(&[self.place(x, y)]);
    }

    fn quad_to(&mut self, x1: f32, y1: f32, x: f32, y: f32) {
        self.curve(&[self.place(x1, y1), self.place(x, y)]);
    }

    fn curve_to(&mut self, x1: f32, y1: f32, x2: f32, y2: f32, x: f32, y: f32) {
        self.curve(&[self.place(x1, y1), self.place(x2, y2), self.place(x, y)]);
    }

    fn close(&mut self) {
        if let Some(outline) = self.outlines.last_mut() {
            outline.push(outline[0]);
        }
    }
}
