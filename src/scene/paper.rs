//! Print sizes.

use super::value;
use crate::system::error::Result;

pub(crate) const USUAL_DPI: f64 = 300.0;
const MILLIMETRES_AN_INCH: f64 = 25.4;
/// The long side of A0, in millimetres, and the short side of it and of each next size. That is the long side of the one after.
const A_SERIES: [f64; 12] = [1189.0, 841.0, 594.0, 420.0, 297.0, 210.0, 148.0, 105.0, 74.0, 52.0, 37.0, 26.0];
const INCHES_A_UNIT: [(&str, f64); 3] =
    [("mm", 1.0 / MILLIMETRES_AN_INCH), ("cm", 10.0 / MILLIMETRES_AN_INCH), ("in", 1.0)];

/// The width and the height in inches, if `text` is a print size. It is in lower case.
pub(super) fn inches(text: &str) -> Result<Option<[f64; 2]>> {
    for (unit, inches) in INCHES_A_UNIT {
        if let Some((width, height)) = text.strip_suffix(unit).and_then(|sides| sides.split_once(['x', '×'])) {
            let side = |side: &str| value::within(side.trim().trim_end_matches(unit).trim(), 1e-3..=1e6);
            return Ok(Some([side(width)? * inches, side(height)? * inches]));
        }
    }
    let (name, orientation) = text.split_once(['-', ' ']).unwrap_or((text, "landscape"));
    let number = name.strip_prefix('a').and_then(|number| number.parse::<usize>().ok());
    let [long, short] = match (name, number.and_then(|number| A_SERIES.get(number..)?.first_chunk::<2>())) {
        (_, Some(sides)) => sides.map(|side| side / MILLIMETRES_AN_INCH),
        ("letter", _) => [11.0, 8.5],
        ("legal", _) => [14.0, 8.5],
        ("tabloid", _) => [17.0, 11.0],
        _ => return Ok(None),
    };
    value::choice(orientation, &[("landscape", [long, short]), ("portrait", [short, long])]).map(Some)
}

pub(super) fn dpi(text: &str) -> Result<f64> {
    // JPEG has 16 bits for it.
    value::within(text, 1.0..=u16::MAX.into())
}

pub(super) fn pixels(inches: [f64; 2], dpi: f64) -> Result<(u32, u32)> {
    let side = |inches: f64| {
        let pixels = (inches * dpi).round().max(1.0);
        value::side(&pixels.to_string())
            .map_err(|error| error.at(format_args!("in pixels at {} dpi", value::show(dpi))))
    };
    Ok((side(inches[0])?, side(inches[1])?))
}
