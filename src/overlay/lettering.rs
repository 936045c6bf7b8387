//! Lower-case letters and numbers as strokes, which are sharp at any size. A font and its rasteriser would be far more than a few
//! labels need.

use crate::number::Complex;

/// Each letter's strokes, with spaces between. A stroke is a list of points, each two digits: across from 0 to 4, and down
/// from 0 to 9. Small letters run from 3 to the baseline at 7.
#[rustfmt::skip]
const LETTERS: [&str; 26] = [
    "13334447 451506172746", "0007 0413334446371706", "4433130406173746", "4047 4433130406173746", "05454433130406173747",
    "40302127 1343", "43483919 4433130406173746", "0007 0413334447", "2327 2121", "33382919 3131", "0007 4305 1547", "202637",
    "0307 04132427 24334447", "0307 0413334447", "133344463717060413", "0309 0413334446371706", "4349 4433130406173746",
    "1317 15243343", "43130415354637 3707", "21263747 1343", "0306173746 4347", "032743", "0317243743", "0347 4307", "0327 432719",
    "03430747",
];
/// The same for the characters from `-` to `9`. Digits run from 0 to the baseline.
#[rustfmt::skip]
const FIGURES: [&str; 13] = [
    "0444", "1626271716", "0740", "103041463717060110", "112027 1737", "01103041420747", "0110304142334446371706 2333", "37300545",
    "4000033344463717 1706", "30100106173746443303", "004017", "133342413010010213040617374644 4433", "17374641301001031444",
];
/// A letter's cell, in those units.
const ADVANCE: f64 = 6.0;
const HEIGHT: f64 = 11.0;
pub(crate) const WIDTH_A_HEIGHT: f64 = ADVANCE / HEIGHT;
const HALF_STROKE: f64 = 0.42;

/// How much of the pixel at `point` is covered by `text`, which starts at the origin and is `height` pixels high.
pub(crate) fn cover(text: &str, height: f64, point: Complex) -> f32 {
    let unit = height / HEIGHT;
    let point = point / unit - Complex::new(1.0, 1.0);
    let index = ((point.re + 1.0) / ADVANCE).floor();
    let letter = text.as_bytes().get(index as usize).filter(|_| index >= 0.0);
    let strokes = match letter {
        Some(letter @ b'a'..=b'z') => LETTERS[usize::from(letter - b'a')],
        Some(figure @ b'-'..=b'9') => FIGURES[usize::from(figure - b'-')],
        _ => return 0.0,
    };
    let point = point - index * ADVANCE;
    let place = |digits: &[u8]| Complex::new((digits[0] - b'0').into(), (digits[1] - b'0').into());
    let distance = |ends: &[u8]| {
        let offset = point - place(ends);
        let along = place(&ends[2..]) - place(ends);
        let share = ((offset * along.conj()).re / along.norm_sqr().max(1e-9)).clamp(0.0, 1.0);
        (offset - along * share).norm()
    };
    let segments = strokes.split(' ').flat_map(|stroke| stroke.as_bytes().windows(4).step_by(2));
    let nearest = segments.map(distance).fold(f64::INFINITY, f64::min);
    ((HALF_STROKE - nearest) * unit + 0.5).clamp(0.0, 1.0) as f32
}
