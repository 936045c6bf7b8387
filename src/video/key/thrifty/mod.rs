//! A keyframe's samples, spent where they are needed. Much of a picture is a plain gradient, and the rest shimmers for want of them.
//!
//! The keyframe is divided into *squares* of two by two pixels. One corner of each is sampled. Where those corners lie on a plain
//! gradient, the other three pixels are interpolated. Any other square is *rough*, and has its middle sampled too. By how those five
//! differ, it then gets as many more samples as the keyframe's [`budget`] allows.

mod budget;
mod square;

use std::ops::Range;

pub(super) use self::budget::{Budget, Focus};
use self::square::{FURTHER, Glimpse, PIXELS, Portion, between, midway, sample};
use crate::kernel::CAPACITY;
use crate::palette::Pixel;
use crate::render::antialias::flags::Flags;
use crate::render::antialias::light::{lights_of, pixels_of, sum_of};
use crate::render::{Sampler, Sampling, Workspace};
use crate::shade::Shader;
use crate::system::control::Control;
use crate::system::error::Result;
use crate::system::simd::widened;

/// Whole squares of a keyframe, while they are filled.
struct Canvas<'a> {
    sampler: &'a Sampler,
    shader: &'a Shader,
    control: &'a Control,
    /// In pixels. Both are even.
    width: usize,
    top: usize,
    /// The sampled corners of its squares and of those to the right and below, with a margin of one more all round.
    corners: Vec<Pixel>,
    pixels: Vec<Pixel>,
}

/// A square, by the column and the row of its first pixel in the canvas.
type Square = (usize, usize);

impl Canvas<'_> {
    fn corners_a_row(&self) -> usize {
        self.width / 2 + 3
    }

    /// That of the square which is so many to the right and down from `square`.
    #[inline(always)]
    fn corner(&self, (column, row): Square, (across, down): (usize, usize)) -> Pixel {
        self.corners[(row / 2 + 1 + down) * self.corners_a_row() + column / 2 + 1 + across]
    }

    /// Where in the picture the centre of a `pixel` of `square` is.
    #[inline(always)]
    fn center(&self, (column, row): Square, (across, down): (usize, usize)) -> (f64, f64) {
        (f64::from((column + across) as u32) + 0.5, f64::from((self.top + row + down) as u32) + 0.5)
    }

    #[inline(always)]
    fn index(&self, (column, row): Square, (across, down): (usize, usize)) -> usize {
        (row + down) * self.width + column + across
    }

    #[inline(always)]
    fn set(&mut self, square: Square, pixel: (usize, usize), color: Pixel) {
        let index = self.index(square, pixel);
        self.pixels[index] = color;
    }

    /// For so many `rows` of pixels. A corner beyond the picture is taken at its edge.
    fn sample_the_corners(&mut self, rows: usize, workspace: &mut Workspace) -> Result<()> {
        let viewport = self.sampler.viewport;
        let place =
            |index: u32, first: usize, len: u32| (f64::from(2 * index) + first as f64 - 1.5).clamp(0.0, len.into());
        let columns = self.corners_a_row() as u32;
        let top = self.top;
        let rows: Vec<_> = (0..rows as u32 / 2 + 3).map(|row| place(row, top, viewport.height)).collect();
        let columns: Vec<_> = (0..columns).map(|column| place(column, 0, viewport.width)).collect();
        for rows in rows.chunks((CAPACITY / columns.len()).max(1)) {
            let positions = rows.iter().flat_map(|&y| columns.iter().map(move |&x| (x, y)));
            sample(self.sampler, self.shader, positions, workspace, self.control)?;
            self.corners.extend(&workspace.extra.pixels);
        }
        Ok(())
    }

    /// Fills so many `rows` from the corners alone.
    #[inline(always)]
    fn interpolate(&mut self, rows: usize) {
        let width = self.width;
        let corners_a_row = self.corners_a_row();
        // One more row is needed for the last.
        self.pixels.resize((rows + 1) * width, [0; 3]);
        for (pixels, corners) in self.pixels.chunks_mut(2 * width).zip(self.corners.chunks(corners_a_row).skip(1)) {
            for ((pair, &own), &next) in
                pixels[..width].as_chunks_mut().0.iter_mut().zip(&corners[1..]).zip(&corners[2..])
            {
                *pair = [own, midway(own, next)];
            }
        }
        for row in (1..rows).step_by(2) {
            let (above, rest) = self.pixels[(row - 1) * width..].split_at_mut(width);
            let (own, below) = rest.split_at_mut(width);
            for ((level, &above), &below) in
                own.as_flattened_mut().iter_mut().zip(above.as_flattened()).zip(below.as_flattened())
            {
                *level = above.midpoint(below);
            }
        }
    }

    /// The squares of so many `rows` that have a corner which is not on a plain gradient.
    #[inline(always)]
    fn rough_squares(&self, rows: usize) -> Vec<Square> {
        let [mut upper, mut lower] = [(); 2].map(|()| Flags::new(self.width / 2 + 1));
        let mut squares = vec![];
        lower.set_by_color(&self.corners, 1);
        for row in 0..rows / 2 {
            std::mem::swap(&mut upper, &mut lower);
            lower.set_by_color(&self.corners, row + 2);
            let pairs = upper.are_set.windows(2).zip(lower.are_set.windows(2)).enumerate();
            let rough = pairs.filter(|(_, (upper, lower))| upper[0] | upper[1] | lower[0] | lower[1]);
            squares.extend(rough.map(|(column, _)| (2 * column, 2 * row)));
        }
        squares
    }

    /// Samples the middles of rough `squares`. Fills those that get no more, and adds the others to `whole`, with their further samples.
    fn sample_the_middles(
        &mut self,
        squares: &[Square],
        budget: &Budget,
        whole: &mut Vec<(Square, usize)>,
        workspace: &mut Workspace,
    ) -> Result<()> {
        let [_, to_the_right, below, middle] = PIXELS;
        let positions = squares.iter().map(|&square| self.center(square, middle));
        sample(self.sampler, self.shader, positions, workspace, self.control)?;
        for ((&square, &color), &count) in squares.iter().zip(&workspace.extra.pixels).zip(&workspace.extra.field.count)
        {
            let corner = |pixel: usize| self.corner(square, PIXELS[pixel]);
            let corners = [corner(0), corner(1), corner(2), corner(3)];
            self.set(square, middle, color);
            match budget.portion(&Glimpse::new(corners, color, count, self.center(square, middle))) {
                Portion::Half => {
                    self.set(square, to_the_right, between([corners[0], corners[1]], color));
                    self.set(square, below, between([corners[0], corners[2]], color));
                }
                Portion::Whole { further } => whole.push((square, further)),
            }
        }
        Ok(())
    }

    /// Samples the last two pixels of `whole` squares. Adds each pixel that is to get further samples to `needy`.
    fn sample_the_rest(
        &mut self,
        whole: &[(Square, usize)],
        needy: &mut Vec<Needy>,
        workspace: &mut Workspace,
    ) -> Result<()> {
        let [_, to_the_right, below, _] = PIXELS;
        let positions =
            whole.iter().flat_map(|&(square, _)| [self.center(square, to_the_right), self.center(square, below)]);
        sample(self.sampler, self.shader, positions, workspace, self.control)?;
        for (&(square, count), &[first, second]) in whole.iter().zip(workspace.extra.pixels.as_chunks().0) {
            self.set(square, to_the_right, first);
            self.set(square, below, second);
            if count > 0 {
                needy.extend(PIXELS.map(|pixel| Needy {
                    index: self.index(square, pixel),
                    center: self.center(square, pixel),
                    count,
                }));
            }
        }
        Ok(())
    }

    fn sample_further(&mut self, needy: &[Needy], workspace: &mut Workspace) -> Result<()> {
        let positions = |&Needy { center: (x, y), count, .. }: &Needy| {
            FURTHER[..count].iter().map(move |(right, down)| (x + right, y + down))
        };
        sample(self.sampler, self.shader, needy.iter().flat_map(positions), workspace, self.control)?;
        let mut means = lights_of(&needy.iter().map(|pixel| self.pixels[pixel.index]).collect::<Vec<_>>());
        let further = lights_of(&workspace.extra.pixels);
        let mut own = 0..0;
        for (pixel, mean) in needy.iter().zip(&mut means) {
            own = own.end..own.end + pixel.count;
            let share = 1.0 / (1 + pixel.count) as f32;
            *mean = sum_of(*mean, &further[own.clone()]).map(|sum| sum * share);
        }
        needy.iter().zip(pixels_of(&means)).for_each(|(pixel, mean)| self.pixels[pixel.index] = mean);
        Ok(())
    }
}

/// A pixel that gets `count` further samples.
struct Needy {
    index: usize,
    center: (f64, f64),
    count: usize,
}

/// Runs of `needy` whose samples make a batch.
fn batches(needy: &[Needy]) -> impl Iterator<Item = &[Needy]> {
    let mut rest = needy;
    std::iter::from_fn(move || {
        let mut samples = 0;
        let fit = |pixel: &&Needy| {
            samples += pixel.count;
            samples <= CAPACITY
        };
        rest.split_off(..rest.iter().take_while(fit).count()).filter(|batch| !batch.is_empty())
    })
}

impl Sampling<Sampler> for Budget {
    fn fill(&self, sampler: &Sampler, shader: &Shader, workspace: &mut Workspace, control: &Control) -> Result<()> {
        let Range { start, end } = workspace.band.rows;
        let top = start as usize / 2 * 2;
        let rows = (end as usize).next_multiple_of(2) - top;
        let width = sampler.viewport.width as usize;
        let pixels = std::mem::take(&mut workspace.band.pixels);
        let mut canvas = Canvas { sampler, shader, control, width, top, corners: vec![], pixels };
        canvas.sample_the_corners(rows, workspace)?;
        let squares = widened(
            #[inline(always)]
            || {
                canvas.interpolate(rows);
                canvas.rough_squares(rows)
            },
        );
        let mut whole = vec![];
        for squares in squares.chunks(CAPACITY) {
            canvas.sample_the_middles(squares, self, &mut whole, workspace)?;
        }
        let mut needy = vec![];
        for whole in whole.chunks(CAPACITY / 2) {
            canvas.sample_the_rest(whole, &mut needy, workspace)?;
        }
        batches(&needy).try_for_each(|batch| canvas.sample_further(batch, workspace))?;
        canvas.pixels.truncate((end as usize - top) * width);
        canvas.pixels.drain(..(start as usize - top) * width);
        workspace.band.pixels = canvas.pixels;
        Ok(())
    }
}
