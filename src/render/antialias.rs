//! `--aa N`: up to N×N jittered samples a pixel, averaged in linear light.
//!
//! Every pixel has its centre sampled. Where the neighbours say that more could matter, it gets four samples, and
//! where those disagree, all the rest.

use super::plan::BAND_PIXELS;
use super::source::{Source, Workspace};
use crate::kernel::Field;
use crate::palette::{Light, Pixel, level_to_light, to_pixel};
use crate::shade::Shader;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::widened;

/// A pixel this far from the mean of two opposite neighbours is not on a plain gradient. In 16-bit levels, doubled.
const CURVED: i32 = 7 * 257;
/// The set is about 1/(ln 2 · |∇count|) away. With a step this large between neighbours it is within a few pixels,
/// although every centre may have missed the filament.
const STEEP: f64 = 0.7;
/// Samples further apart than this call for the rest. In 16-bit levels.
const SPREAD: u16 = 20 * 257;

/// A pixel that gets more samples.
struct Refined {
    /// Its place in the band.
    index: usize,
    column: u32,
    row: u32,
    sum: Light,
    count: u32,
    /// How many of those escaped.
    outside: u32,
    least: Pixel,
    greatest: Pixel,
    /// It is on the edge of the inside, where four black samples say little of the rest.
    on_edge: bool,
}

/// Fills the workspace's band, whose rows are set.
pub(super) fn fill(
    source: &dyn Source,
    shader: &Shader,
    side: u32,
    has_alpha: bool,
    workspace: &mut Workspace,
    control: &Control,
) -> Result<()> {
    let rows = workspace.band.rows.clone();
    let width = source.width();
    source.centers(i64::from(rows.start) - 1..i64::from(rows.end) + 1, 1, workspace, control)?;
    let band = &mut workspace.band;
    shader.shade(&band.field, &mut band.pixels);
    let mut refined = vec![];
    let mut flags = Flags { steep: vec![false; width], curved: vec![false; 3 * width] };
    for (at, row) in rows.enumerate() {
        widened(
            #[inline(always)]
            || flag_row(&band.pixels, &band.field, at + 1, &mut flags),
        );
        let flagged =
            flags.curved.as_chunks::<3>().0.iter().zip(&flags.steep).map(|([r, g, b], steep)| r | g | b | steep);
        for (column, _) in flagged.enumerate().filter(|&(_, flagged)| flagged) {
            let place = (at + 1) * (width + 2) + column + 1;
            let center = band.pixels[place];
            let index = at * width + column;
            let is_inside = |place: usize| band.field.count[place] < 0.0;
            let on_edge = [place - 1, place + 1, place - width - 2, place + width + 2]
                .iter()
                .any(|&other| is_inside(other) != is_inside(place));
            refined.push(Refined {
                index,
                column: column as u32,
                row,
                sum: [0.0; 3],
                count: 0,
                outside: 0,
                least: center,
                greatest: center,
                on_edge,
            });
        }
    }
    drop_margin(&mut band.pixels, width);
    band.field.columns_mut().for_each(|column| drop_margin(column, width));
    if has_alpha {
        band.add_alpha();
    }

    // A rotated square of four cells, one in each quarter.
    let a = 3 * side / 8;
    let b = side / 8;
    let last = side - 1;
    let first = [(a, b), (last - b, a), (last - a, last - b), (b, last - a)];
    let rest: Vec<_> =
        (0..side * side).map(|cell| (cell % side, cell / side)).filter(|cell| !first.contains(cell)).collect();
    for cells in [&first[..], &rest].into_iter().filter(|cells| !cells.is_empty()) {
        for pixels in refined.chunks_mut(source.samples_at_once().min(BAND_PIXELS as usize) / cells.len()) {
            add_samples(source, shader, (side, cells), pixels, workspace, control)?;
        }
        refined.retain(|pixel| pixel.on_edge || (0..3).any(|k| pixel.greatest[k] - pixel.least[k] > SPREAD));
    }
    Ok(())
}

/// Why the pixels of a row may need more samples.
struct Flags {
    /// For each pixel, by its count.
    steep: Vec<bool>,
    /// For each of its three channels.
    curved: Vec<bool>,
}

/// Flags the pixels of one row of a grid that has a margin.
#[inline(always)]
fn flag_row(pixels: &[Pixel], field: &Field, row: usize, Flags { steep, curved }: &mut Flags) {
    let width = steep.len();
    let stride = steep.len() + 2;
    let start = row * stride + 1;
    let [center, left, right, above, below] = [start, start - 1, start + 1, start - stride, start + stride];
    let channels = |from: usize| pixels[from..][..width].as_flattened();
    let c = channels(center);
    let l = channels(left);
    let r = channels(right);
    let a = channels(above);
    let b = channels(below);
    for (k, curved) in curved[..3 * width].iter_mut().enumerate() {
        let bend = |one: u16, other: u16| (i32::from(one) + i32::from(other) - 2 * i32::from(c[k])).abs();
        *curved = bend(l[k], r[k]).max(bend(a[k], b[k])) > CURVED;
    }
    steep.fill(false);
    let values = |from: usize| (&field.count[from..][..width], &field.smooth[from..][..width]);
    let (counts, smooth) = values(center);
    for neighbour in [left, right, above, below] {
        let (their_counts, their_smooth) = values(neighbour);
        for (k, steep) in steep[..width].iter_mut().enumerate() {
            let inside = counts[k] < 0.0;
            let they_are = their_counts[k] < 0.0;
            *steep |= (inside != they_are) | (!inside & ((smooth[k] - their_smooth[k]).abs() > STEEP));
        }
    }
}

fn drop_margin<T: Copy>(cells: &mut Vec<T>, width: usize) {
    let rows = (cells.len() / (width + 2)).saturating_sub(2);
    for row in 0..rows {
        let start = (row + 1) * (width + 2) + 1;
        cells.copy_within(start..start + width, row * width);
    }
    cells.truncate(rows * width);
}

/// Samples `cells` of the `side`×`side` grid in each of `pixels`, and writes their new means to the band.
fn add_samples(
    source: &dyn Source,
    shader: &Shader,
    (side, cells): (u32, &[(u32, u32)]),
    pixels: &mut [Refined],
    workspace: &mut Workspace,
    control: &Control,
) -> Result<()> {
    let mut wanted = Vec::with_capacity(pixels.len() * cells.len());
    for pixel in pixels.iter() {
        wanted.extend(cells.iter().map(|&(across, down)| (pixel.column * side + across, pixel.row * side + down)));
    }
    source.cells(&wanted, side, workspace, control)?;
    let Workspace { band, extra, .. } = workspace;
    shader.shade(&extra.field, &mut extra.pixels);
    let levels = extra.pixels.as_flattened();
    let mut lights = vec![[0.0; 3]; extra.pixels.len()];
    widened(
        #[inline(always)]
        || lights.as_flattened_mut().iter_mut().zip(levels).for_each(|(light, &level)| *light = level_to_light(level)),
    );
    let samples =
        extra.pixels.chunks(cells.len()).zip(lights.chunks(cells.len())).zip(extra.field.count.chunks(cells.len()));
    for (pixel, ((colors, lights), counts)) in pixels.iter_mut().zip(samples) {
        for (color, light) in colors.iter().zip(lights) {
            for k in 0..3 {
                pixel.sum[k] += light[k];
                pixel.least[k] = pixel.least[k].min(color[k]);
                pixel.greatest[k] = pixel.greatest[k].max(color[k]);
            }
        }
        pixel.count += cells.len() as u32;
        if let Some(alpha) = band.alpha.get_mut(pixel.index) {
            // A transparent sample is black, and has no say in the colour.
            pixel.outside += counts.iter().filter(|&&count| count >= 0.0).count() as u32;
            *alpha = (u32::from(u16::MAX) * pixel.outside / pixel.count) as u16;
            band.pixels[pixel.index] = to_pixel(pixel.sum.map(|sum| sum / pixel.outside.max(1) as f32));
        } else if pixel.least != pixel.greatest {
            band.pixels[pixel.index] = to_pixel(pixel.sum.map(|sum| sum / pixel.count as f32));
        }
    }
    Ok(())
}
