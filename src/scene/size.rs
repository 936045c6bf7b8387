//! The spellings of a picture's size.

use super::paper;
use super::value::{positive, side};
use crate::number::Decimal;
use crate::system::error::{Result, quoted, refuse};

pub(super) enum Size {
    Pixels(u32, u32),
    /// A print's width and height.
    Inches([f64; 2]),
    /// The size of the window on the plane.
    Span(Decimal),
}

/// The sides in `800 600`, `800,600`, `800*600` or `800 by 600`.
fn two_sides(text: &str) -> Option<(u32, u32)> {
    let (width, rest) = text.split_once([' ', ',', '*', ':', ';', '/'])?;
    Some((width.parse().ok()?, rest.trim_start_matches([' ', '*', 'b', 'y']).parse().ok()?))
}

pub(super) fn parse(text: &str) -> Result<Size> {
    let lower = text.to_lowercase();
    if let Some(inches) = paper::inches(&lower)? {
        return Ok(Size::Inches(inches));
    }
    if let Some((width, height)) = lower.split_once(['x', '×']) {
        return Ok(Size::Pixels(side(width)?, side(height)?));
    }
    let height = match lower.as_str() {
        "hd" => 720,
        "fhd" => 1080,
        "2k" | "qhd" => 1440,
        "4k" | "uhd" => 2160,
        "5k" => 2880,
        "8k" => 4320,
        "16k" => 8640,
        _ => match (lower.strip_suffix('p'), lower.parse::<Decimal>()) {
            (Some(height), _) if height.bytes().all(|byte| byte.is_ascii_digit()) => side(height)?,
            (_, Ok(number)) if number.to_f64() >= 16.0 && number.to_f64().fract() == 0.0 => {
                return side(text).map(|side| Size::Pixels(side, side));
            }
            (_, Ok(_)) => return positive(text).map(Size::Span),
            _ if let Some((width, height)) = two_sides(&lower) => {
                refuse!("{} is not a size; did you mean {width}x{height}?", quoted(text))
            }
            _ => refuse!("{} is not a size like 1920x1080, 1080p, 4k, A4 or 30x20cm", quoted(text)),
        },
    };
    Ok(Size::Pixels(side(&((height * 8).div_ceil(9) * 2).to_string())?, height))
}
