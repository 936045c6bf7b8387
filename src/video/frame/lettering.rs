//! The digits of a film's counter as strokes, which are sharp at any size. A film that is resumed must go on in the same ones.

use crate::number::Complex;

/// A character's strokes, with spaces between. A stroke is a list of points, each two digits: across from 0 to 4, and down
/// from 0 to 9. The baseline is at 7.
const SMALL_E: &str = "05454433130406173747";
/// The same for the characters from `-` to `9`. Digits run from 0 to the baseline.
#[rustfmt::skip]
const FIGURES: [&str; 13] = [
    "0444", "1626271716", "0740", "103041463717060110", "112027 1737", "01103041420747", "0110304142334446371706 2333", "37300545",
    "4000033344463717 1706", "30100106173746443303", "004017", "133342413010010213040617374644 4433", "17374641301001031444",
];
/// A letter's cell, in those units.
const ADVANCE: f64 = 6.0;
const HEIGHT: f64 = 11.0;
pub(super) const WIDTH_A_HEIGHT: f64 = ADVANCE / HEIGHT;
const HALF_STROKE: f64 = 0.42;

/// How much of the pixel at `point` is covered by `text`, which starts at the origin and is `height` pixels high.
pub(super) fn cover(text: &str, height: f64, point: Complex) -> f32 {
    let unit = height / HEIGHT;
    let point = point / unit - Complex::new(1.0, 1.0);
    let index = ((point.re + 1.0) / ADVANCE).floor();
    let letter = text.as_bytes().get(index as usize).filter(|_| index >= 0.0);
    let strokes = match letter {
        Some(b'e') => SMALL_E,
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
