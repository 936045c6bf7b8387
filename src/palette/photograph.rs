//! The colours of a photograph, as a ring.
//!
//! Its pixels are gathered into a few clusters in Oklab, by Lloyd's method. The ring is the shortest tour of those. It starts from
//! the darkest, as a built-in palette starts with the far outside.

use palette::{FromColor, Oklab, Srgb};

use super::color::Color;
use super::picture::Picture;

/// The side to which a photograph is scaled down first.
pub(super) const SIDE: usize = 128;
const MOST_COLORS: usize = 10;
const ROUNDS: usize = 12;
/// Two colours that are nearer than this in Oklab count as one.
const ALIKE: f32 = 0.03;

type Lab = [f32; 3];

/// Hue and chroma count for more than lightness, or a small patch of colour would be lost among the greys.
fn distance(one: Lab, other: Lab) -> f32 {
    const WEIGHTS: Lab = [1.0, 2.0, 2.0];
    (0..3).map(|k| (WEIGHTS[k] * (one[k] - other[k])).powi(2)).sum::<f32>().sqrt()
}

/// The place of the nearest of `centers`, and its distance.
fn nearest(centers: &[Lab], color: Lab) -> (usize, f32) {
    let distances = centers.iter().map(|&center| distance(center, color)).enumerate();
    distances.min_by(|one, other| one.1.total_cmp(&other.1)).unwrap_or((0, f32::INFINITY))
}

/// Each seed is the pixel that is furthest from those before, but for the last hundredth, which may be specks.
fn seeds(pixels: &[Lab]) -> Vec<Lab> {
    let mut seeds = vec![];
    let mut ranked = pixels.to_vec();
    ranked.sort_by(|one, other| one[0].total_cmp(&other[0]));
    while let Some(&seed) = ranked.get(ranked.len() / 100).filter(|&&seed| nearest(&seeds, seed).1 > ALIKE) {
        seeds.push(seed);
        if seeds.len() == MOST_COLORS {
            break;
        }
        ranked.sort_by_cached_key(|&pixel| std::cmp::Reverse(nearest(&seeds, pixel).1.to_bits()));
    }
    seeds
}

fn clusters(pixels: &[Lab]) -> Vec<Lab> {
    let mut centers = seeds(pixels);
    for _ in 0..ROUNDS {
        let mut sums = vec![([0.0; 3], 0.0); centers.len()];
        for &pixel in pixels {
            let (sum, count) = &mut sums[nearest(&centers, pixel).0];
            *sum = [0, 1, 2].map(|k| sum[k] + pixel[k]);
            *count += 1.0;
        }
        centers =
            sums.into_iter().filter(|&(_, count)| count > 0.0).map(|(sum, count)| sum.map(|sum| sum / count)).collect();
    }
    centers
}

/// Reverses any part of the ring whose reversal shortens it, until none does. The first colour stays.
fn shorten(ring: &mut [Lab]) {
    let len = ring.len();
    let saving = |ring: &[Lab], (first, last): (usize, usize)| {
        let [before, after] = [ring[first - 1], ring[(last + 1) % len]];
        distance(before, ring[first]) + distance(ring[last], after)
            - distance(before, ring[last])
            - distance(ring[first], after)
    };
    let parts = || (1..len).flat_map(|first| (first + 1..len).map(move |last| (first, last)));
    while let Some((first, last)) = parts().find(|&part| saving(ring, part) > 1e-4) {
        ring[first..=last].reverse();
    }
}

/// There are none if all of it is transparent.
pub(super) fn colors(picture: &Picture) -> Vec<Color> {
    let solid = picture.pixels.iter().filter(|&&[.., alpha]| alpha >= 128);
    let lab =
        |&[red, green, blue, _]: &[u8; 4]| Oklab::from_color(Color::from_bytes([red, green, blue]).to_srgb()).into();
    let mut ring = clusters(&solid.map(lab).collect::<Vec<Lab>>());
    ring.sort_by(|one, other| one[0].total_cmp(&other[0]));
    shorten(&mut ring);
    let color = |lab: Lab| Color::from_fractions(Srgb::from_color(Oklab::from(lab)).into());
    ring.into_iter().map(|lab| Color::from_bytes(color(lab).to_bytes())).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_patch_of_colour_is_found_and_the_darkest_is_first() {
        let patches = [[250, 240, 200], [200, 30, 30], [10, 10, 60], [30, 120, 200]];
        let pixel = |index: usize| patches[(index * index / 40_000).min(3)];
        let pixels = (0..400).map(pixel).map(|[red, green, blue]| [red, green, blue, 255]).collect();
        let ring: Vec<_> =
            colors(&Picture { width: 20, height: 20, pixels }).into_iter().map(Color::to_bytes).collect();
        assert_eq!((ring.len(), ring[0]), (4, [10, 10, 60]));
        assert!(patches.iter().all(|patch| ring.contains(patch)), "{ring:?}");
    }
}
