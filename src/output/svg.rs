//! SVG: the picture as PNG, and its figure as lines and text over that.
//!
//! It is written as the bands come. Many readers refuse an attribute of over 10 MB, so a large picture is several PNG strips.

use std::io::Write;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use super::png::{PackedRows, Png};
use super::{Depth, Encoder, Pieces, Subject};
use crate::interchange::xmp;
use crate::overlay::{Label, Rgb, Stroke};
use crate::render::Band;
use crate::system::error::Result;

/// A strip ends with the band that takes it past so many bytes.
const BYTES_A_STRIP: usize = 3 << 20;
/// libxml2 reads 4,000 bytes at a time, and empties its buffer only if such a read ends between two tags. At 10 MB it gives up.
const SPACES_AFTER_A_STRIP: usize = 8192;

pub(super) struct Svg<'a> {
    pub depth: Depth,
    pub subject: Subject<'a>,
}

/// To a thousandth, with no zeros at its end. PDF has its numbers so too.
pub(super) fn number(value: f64) -> String {
    ((value * 1000.0).round() / 1000.0 + 0.0).to_string()
}

fn color([red, green, blue]: Rgb) -> String {
    format!("#{red:02x}{green:02x}{blue:02x}")
}

fn write_stroke(out: &mut dyn Write, stroke: &Stroke) -> Result<()> {
    let [width, opacity] = [stroke.width, stroke.opacity].map(number);
    write!(out, r#"<path stroke="{}" stroke-width="{width}" stroke-opacity="{opacity}" d=""#, color(stroke.color))?;
    for path in &stroke.paths {
        let points: Vec<_> = path.iter().map(|point| format!("{},{}", number(point.re), number(point.im))).collect();
        write!(out, "M{}", points.join(" "))?;
    }
    Ok(writeln!(out, r#""/>"#)?)
}

fn write_label(out: &mut dyn Write, label: &Label) -> Result<()> {
    let [x, y, size] = [label.origin.re, label.origin.im, label.size].map(number);
    write!(out, r#"<text x="{x}" y="{y}" font-size="{size}" fill="{}""#, color(label.color))?;
    if label.rim > 0.0 {
        let [width, opacity] = [2.0 * label.rim, Label::RIM_OPACITY].map(number);
        write!(out, r#" stroke="{}" stroke-width="{width}" stroke-opacity="{opacity}""#, color(Label::RIM_COLOR))?;
    }
    Ok(writeln!(out, ">{}</text>", xmp::escaped(&label.text))?)
}

impl Svg<'_> {
    /// The encoder of a strip of so many `rows`.
    fn png(&self, rows: u32) -> Png<'_> {
        Png { depth: Depth { height: rows, ..self.depth }, subject: Subject { embedded: false, ..self.subject } }
    }

    fn rows_in(&self, pieces: &[Vec<u8>]) -> u32 {
        let row_len = 1 + (self.depth.width * self.depth.bytes_per_pixel()) as u32;
        pieces.iter().map(|piece| PackedRows::in_piece(piece).filtered_len / row_len).sum()
    }

    fn write_strip(&self, out: &mut dyn Write, top: u32, pieces: &[Vec<u8>]) -> Result<()> {
        let rows = self.rows_in(pieces);
        let mut png = vec![];
        self.png(rows).assemble(&mut png, &mut |take| pieces.iter().try_for_each(|piece| take(piece)))?;
        write!(out, r#"<image y="{top}" width="{}" height="{rows}" preserveAspectRatio="none""#, self.depth.width)?;
        write!(out, r#" xlink:href="data:image/png;base64,{}"/>"#, STANDARD.encode(png))?;
        Ok(writeln!(out, "{}", " ".repeat(SPACES_AFTER_A_STRIP))?)
    }

    fn write_picture(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        let mut strip: Vec<Vec<u8>> = vec![];
        let mut bytes = 0;
        let mut top = 0;
        pieces(&mut |piece| {
            if bytes > BYTES_A_STRIP {
                self.write_strip(out, top, &strip)?;
                // Strips that only touched would have a hairline between them. Those with alpha cannot overlap.
                let shared = strip.split_off(strip.len() - usize::from(!self.depth.has_alpha));
                top += self.rows_in(&std::mem::replace(&mut strip, shared));
                bytes = 0;
            }
            bytes += piece.len();
            strip.push(piece.into());
            Ok(())
        })?;
        self.write_strip(out, top, &strip)
    }
}

impl Encoder for Svg<'_> {
    fn encode(&self, band: &Band) -> Vec<u8> {
        self.png(self.depth.height).encode(band)
    }

    fn assemble(&self, out: &mut dyn Write, pieces: Pieces) -> Result<()> {
        const MILLIMETRES_A_POINT: f64 = 25.4 / 72.0;
        let Depth { width, height, .. } = self.depth;
        let on_paper = |pixels: f64| number(pixels * self.subject.pixel_size() * MILLIMETRES_A_POINT);
        writeln!(out, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" xmlns:xlink="http://www.w3.org/1999/xlink""#)?;
        write!(out, r#" width="{}mm" height="{}mm""#, on_paper(width as f64), on_paper(height.into()))?;
        writeln!(out, r#" viewBox="0 0 {width} {height}" xml:space="preserve">"#)?;
        if let Some(scene) = self.subject.scene_text() {
            writeln!(out, "<metadata>{}</metadata>", xmp::wrap(&scene))?;
        }
        self.write_picture(out, pieces)?;
        if let Some(drawing) = self.subject.drawing.filter(|drawing| !drawing.is_empty()) {
            writeln!(out, r#"<g id="lines" fill="none" stroke-linecap="round" stroke-linejoin="round">"#)?;
            drawing.strokes.iter().try_for_each(|stroke| write_stroke(out, stroke))?;
            writeln!(out, "</g>")?;
            write!(out, r#"<g id="labels" font-family="DejaVu Sans, Verdana, sans-serif""#)?;
            writeln!(out, r#" stroke-linejoin="round" paint-order="stroke">"#)?;
            drawing.labels.iter().try_for_each(|label| write_label(out, label))?;
            writeln!(out, "</g>")?;
        }
        Ok(writeln!(out, "</svg>")?)
    }
}
