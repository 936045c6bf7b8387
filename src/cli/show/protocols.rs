//! Pixels as the escape sequences of each kind of terminal.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::terminal::{Protocol, Terminal};
use crate::output::{self, Format, Options, Subject};
use crate::palette::Color;
use crate::render::Band;
use crate::scene::Scene;
use crate::system::error::Result;

/// `rgb` has the size of `scene`.
pub(super) fn draw(terminal: &Terminal, rgb: &[u8], scene: &Scene) -> Result<String> {
    let pixels = rgb.as_chunks().0;
    let width = scene.width() as usize;
    let png = || {
        let pixels = pixels.iter().map(|&pixel| Color::from_bytes(pixel).0).collect();
        let band = Band { rows: 0..scene.height(), pixels, ..Band::default() };
        output::encode_whole(&band, &Options::new(Format::Png), Subject::new(scene, &Default::default(), false))
    };
    Ok(match terminal.protocol {
        Protocol::Kitty => kitty(&BASE64_STANDARD.encode(png()?)),
        Protocol::Iterm => {
            let png = png()?;
            let columns = scene.width().div_ceil(terminal.cell.0);
            format!("\x1b]1337;File=inline=1;size={};width={columns}:{}\x07\n", png.len(), BASE64_STANDARD.encode(&png))
        }
        Protocol::Sixel => sixel(pixels, width),
        Protocol::HalfBlocks => half_blocks(pixels, width),
    })
}

fn kitty(mut data: &str) -> String {
    let mut text = String::new();
    let mut keys = "a=T,f=100,q=2,";
    while !data.is_empty() {
        let part;
        (part, data) = data.split_at(data.len().min(4096));
        text += &format!("\x1b_G{}m={};{part}\x1b\\", std::mem::take(&mut keys), u8::from(!data.is_empty()));
    }
    text + "\n"
}

/// Up to 256 colours; then, for each strip of six rows, one line of columns for each colour in it.
fn sixel(pixels: &[[u8; 3]], width: usize) -> String {
    let (colors, indices) = output::indexed(pixels, width);
    let mut text = format!("\x1bPq\"1;1;{width};{}", pixels.len() / width);
    for (index, color) in colors.as_chunks::<3>().0.iter().enumerate() {
        let [r, g, b] = color.map(|channel| (u32::from(channel) * 100 + 127) / 255);
        text += &format!("#{index};2;{r};{g};{b}");
    }
    for strip in indices.chunks(6 * width) {
        let mut lines = std::collections::BTreeMap::new();
        for (at, &index) in strip.iter().enumerate() {
            lines.entry(index).or_insert_with(|| vec![0u8; width])[at % width] |= 1 << (at / width);
        }
        for (index, line) in lines {
            text += &format!("#{index}");
            for run in line.chunk_by(|a, b| a == b) {
                let column = char::from(b'?' + run[0]);
                text += &if run.len() > 3 {
                    format!("!{}{column}", run.len())
                } else {
                    column.to_string().repeat(run.len())
                };
            }
            text.push('$');
        }
        text.push('-');
    }
    text + "\x1b\\\n"
}

fn half_blocks(pixels: &[[u8; 3]], width: usize) -> String {
    let mut text = String::new();
    for pair in pixels.chunks(2 * width) {
        for (column, [r, g, b]) in pair[..width].iter().enumerate() {
            let lower = pair.get(width + column).map(|[r, g, b]| format!(";48;2;{r};{g};{b}"));
            text += &format!("\x1b[38;2;{r};{g};{b}{}m▀", lower.unwrap_or_default());
        }
        text += "\x1b[0m\n";
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sixels_hold_the_rows_as_bits() {
        let pixels = [[[0, 0, 0]; 5], [[255, 255, 255]; 5]].concat();
        assert_eq!(sixel(&pixels, 5), "\x1bPq\"1;1;5;2#0;2;0;0;0#1;2;100;100;100#0!5@$#1!5A$-\x1b\\\n");
    }

    #[test]
    fn kitty_gets_its_data_in_parts() {
        let text = kitty(&"A".repeat(4100));
        assert!(text.starts_with("\x1b_Ga=T,f=100,q=2,m=1;AAAA") && text.ends_with("\x1b\\\x1b_Gm=0;AAAA\x1b\\\n"));
    }
}
