//! A picture in at most 256 colours, for GIF and sixel.

use std::collections::BTreeSet;

/// The colours, three bytes each, and each pixel's index among them.
pub(crate) fn indexed(pixels: &[[u8; 3]], width: usize) -> (Vec<u8>, Vec<u8>) {
    let mut distinct = BTreeSet::new();
    if pixels.iter().all(|pixel| !distinct.insert(*pixel) || distinct.len() <= 256) {
        let colors: Vec<_> = distinct.into_iter().collect();
        return (
            colors.concat(),
            pixels.iter().map(|pixel| colors.partition_point(|color| color < pixel) as u8).collect(),
        );
    }
    let with_alpha: Vec<u8> = pixels.iter().flat_map(|&[r, g, b]| [r, g, b, 255]).collect();
    let network = color_quant::NeuQuant::new((pixels.len() / 20_000).clamp(1, 30) as i32, 256, &with_alpha);
    // A fixed pattern hides the steps between colours, and does not crawl from frame to frame as diffusion would.
    const NUDGES: [[i8; 2]; 2] = [[-3, 1], [3, -1]];
    let index = |(at, pixel): (usize, &[u8; 3])| {
        let [r, g, b] = pixel.map(|channel| channel.saturating_add_signed(NUDGES[at / width % 2][at % width % 2]));
        network.index_of(&[r, g, b, 255]) as u8
    };
    (network.color_map_rgb(), pixels.iter().enumerate().map(index).collect())
}
