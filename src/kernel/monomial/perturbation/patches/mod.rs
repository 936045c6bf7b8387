//! A head start for the samples of each small square of the picture.
//!
//! The orbits of such a square stay close together for many waves after those of the whole view have parted. So a grid of 64
//! *nodes* on it [walks](walk) the tree first. For as long as z is a smooth function of the position, it is [fitted](fit) by a
//! polynomial, the square's *patch*. The square's samples then start where the last fit was good, with δ = z.
//!
//! This needs no complex derivative, and the same fit serves the tallies. The squares are fixed on the plane, so a sample's result
//! still depends on its own position alone.
//!
//! Squares of 16 to 32 pixels do not pay: their nodes cost what they save.

mod fit;
mod surface;
mod walk;

use std::sync::OnceLock;

use fearless_simd::prelude::*;

use self::fit::Patch;
pub(super) use self::walk::Surveyor;
use super::columns::{self, OFFSET};
use super::outcomes::{Leavers, Outcomes};
use super::perturbable::Perturbable;
use crate::kernel::channels::Channels;
use crate::kernel::channels::texture::Texture;
use crate::kernel::field::Samples;
use crate::kernel::lanes::table::{Rows, Table};
use crate::kernel::lanes::wide::Wides;
use crate::kernel::lanes::{Complexes, Mask, Reals, first_lanes, splat, width};
use crate::kernel::monomial::Problem;
use crate::kernel::monomial::mode::Mode;
use crate::number::{Complex, Matrix};
use crate::system::error::Result;
use crate::system::simd::with_simd;

/// In pixels. A smaller square gets further, and has fewer samples to share the cost of its nodes.
const LEAST_SIDE: f64 = 48.0;
/// A poster has larger squares, so that its memory stays small.
const MOST_PATCHES: f64 = 16_384.0;
/// The nodes reach so many pixels beyond their square. A fold that bends in between two nodes then takes in no sample.
const OVERHANG: f64 = 0.5;

pub(crate) struct Patches {
    /// The offset of the picture's centre, and those of one square to the right and up.
    origin: Complex,
    axes: Matrix,
    /// The inverse of `axes`.
    to_squares: Matrix,
    /// Half the side of the grid of nodes, in squares and in pixels.
    reach: f64,
    reach_in_pixels: f64,
    /// How many squares there are from the centre to the right, and up.
    halves: [u32; 2],
    /// Row by row, each made when a sample first needs it. A square that gains nothing has none.
    patches: Vec<OnceLock<Option<Box<Patch>>>>,
    has_tallies: bool,
    /// No node is followed further.
    limit: u64,
}

impl Patches {
    /// For a picture whose centre is at the offset `origin`. `None` where they would not pay, or could miss an escape.
    pub fn new(problem: &Problem, origin: Complex, limit: u64) -> Option<Self> {
        let [width, height] = [problem.size.0, problem.size.1].map(f64::from);
        let side = LEAST_SIDE.max((width * height / MOST_PATCHES).sqrt().ceil());
        let Matrix { right, up } = problem.heights.then(|axis| axis * side / height);
        // A flipped picture has the same squares.
        let axes = Matrix { right, up: up * Matrix { right, up }.determinant().signum() };
        // One more pixel holds the margin of an antialiased picture.
        let halves = [width, height].map(|pixels| ((pixels / 2.0 + 1.0) / side).ceil() as u32);
        let is_monotone = problem.formula.never_returns_within(problem.bailout.radius, problem.julia.as_ref());
        let is_smooth = !problem.textures.iter().any(Texture::is_a_hit);
        (problem.shortcuts.skips && is_monotone && is_smooth && width.min(height) > side).then(|| Self {
            origin,
            axes,
            to_squares: axes.inverse(),
            reach: 0.5 + OVERHANG / side,
            reach_in_pixels: side / 2.0 + OVERHANG,
            halves,
            patches: vec![OnceLock::new(); (4 * halves[0] * halves[1]) as usize],
            has_tallies: problem.channels.need_every_step(),
            limit,
        })
    }

    /// Whether they have the tallies of these `channels`.
    pub fn serve(&self, channels: Channels) -> bool {
        channels.need_every_step() == self.has_tallies
    }

    /// The middle of square `number`, in squares from the picture's centre.
    fn middle(&self, number: usize) -> Complex {
        let columns = 2 * self.halves[0] as usize;
        let from_the_centre = |place: usize, half: u32| place as f64 + 0.5 - f64::from(half);
        Complex::new(
            from_the_centre(number % columns, self.halves[0]),
            from_the_centre(number / columns, self.halves[1]),
        )
    }

    /// The offsets of the nodes of square `number`.
    fn nodes(&self, number: usize, samples: &mut Samples) {
        samples.clear();
        for place in fit::places() {
            samples.push(self.origin + self.axes.apply(self.middle(number) + place * self.reach));
        }
    }

    /// Two threads may make one patch at once. Neither waits, and both get the same.
    #[inline(never)]
    fn patch<S: Simd, M: Mode<Family: Perturbable>, const N: usize>(
        &self,
        number: usize,
        surveyor: &Surveyor<S, M, N>,
    ) -> Result<Option<&Patch>> {
        let slot = &self.patches[number];
        if slot.get().is_none() {
            _ = slot.set(
                surveyor
                    .survey(&|samples| self.nodes(number, samples), self.reach_in_pixels, self.limit)?
                    .map(Box::new),
            );
        }
        Ok(slot.get().and_then(Option::as_deref))
    }

    /// The positions of samples at these `offsets`, in squares from the picture's centre, and the numbers of their squares. A
    /// sample that is in none has −1.
    #[inline(always)]
    fn locate<S: Simd>(&self, offsets: Complexes<S>) -> (Complexes<S>, Reals<S>) {
        let simd = offsets.re.token();
        let Complexes { re: x, im: y } = offsets - Complexes::splat(simd, self.origin);
        let Matrix { right, up } = self.to_squares;
        let position = Complexes::splat(simd, right).scaled(x) + Complexes::splat(simd, up).scaled(y);
        let [half_columns, half_rows] = self.halves.map(f64::from);
        let column = position.re.floor() + half_columns;
        let row = position.im.floor() + half_rows;
        let is_on_the_grid = position.re.abs().simd_lt(half_columns) & position.im.abs().simd_lt(half_rows);
        (position, is_on_the_grid.select(row.mul_add(2.0 * half_columns, column), splat(simd, -1.0)))
    }

    /// Takes the samples that have a patch out of the first wave, which is `live`. They start the next one where their patches end.
    pub(super) fn start<S: Simd, M: Mode<Family: Perturbable>, const N: usize>(
        &self,
        surveyor: &Surveyor<S, M, N>,
        outcomes: &mut Outcomes<M>,
        live: &mut Table,
    ) -> Result<()> {
        let simd = surveyor.simd;
        let mut len = live.len;
        let mut rows = live.rows(simd);
        with_simd!(simd, {
            // From the last, so that a row which fills a gap has been looked at.
            for row in (0..len).step_by(width::<S>()).rev() {
                let range = &outcomes.batch.range;
                // The table has no offsets for a Julia set, whose rows are all still in their places.
                let is_julia = outcomes.plane.is_julia;
                let offsets = if is_julia {
                    outcomes.batch.samples.load(simd, range.start + row..range.end)
                } else {
                    rows.load(OFFSET, row)
                };
                let (position, numbers) = self.locate(offsets);
                let mut lanes_left = numbers.simd_ge(0.0).to_bitmask() & first_lanes((len - row).min(width::<S>()));
                let mut started = 0;
                // Most vectors lie in one square.
                while lanes_left != 0 {
                    let number = numbers[lanes_left.trailing_zeros() as usize];
                    let bits = numbers.simd_eq(number).to_bitmask() & lanes_left;
                    lanes_left &= !bits;
                    if let Some(patch) = self.patch(number as u32 as usize, surveyor)? {
                        let corner = Complexes { re: position.re.floor(), im: position.im.floor() };
                        let place = position - corner - Complexes::splat(simd, Complex::new(0.5, 0.5));
                        let leavers = Leavers { row, bits };
                        let z = self.evaluate::<S, M>(patch, place, &mut rows, leavers);
                        outcomes.rebase(&rows, leavers, splat(simd, patch.steps as f64), z);
                        started |= bits;
                    }
                }
                if started != 0 {
                    rows.remove(row, started, &mut len, columns::in_use::<M>());
                }
            }
            Ok::<_, crate::Error>(())
        })?;
        live.len = len;
        Ok(())
    }

    /// Returns z of the `leavers`, and stores their derivatives and their tallies. `place` is in squares from the middle of theirs.
    #[inline(always)]
    fn evaluate<S: Simd, M: Mode>(
        &self,
        patch: &Patch,
        place: Complexes<S>,
        rows: &mut Rows<S>,
        leavers: Leavers,
    ) -> Wides<S> {
        let simd = rows.simd;
        let Leavers { row, bits } = leavers;
        let mask = Mask::<S>::from_bitmask(simd, bits);
        let per_reach = 1.0 / self.reach;
        let place = place.scaled(splat(simd, per_reach));
        let re = patch.re.at(place);
        let im = patch.im.at(place);
        let exponent = splat(simd, patch.exponent as f64);
        for (axis, column) in columns::derivatives::<M>() {
            let step = [self.to_squares.right, self.to_squares.up][axis] * per_reach;
            let derivative = Wides { mantissa: Complexes { re: re.along(step), im: im.along(step) }, exponent };
            rows.store(column, row, Wides::select(mask, derivative.normalized(), rows.load(column, row)));
        }
        if M::GATHERS {
            let mut tallies = rows.load(columns::tallies::<M>(), row);
            for (slot, surface) in &patch.tallies {
                tallies[*slot] = mask.select(surface.at(place).value, tallies[*slot]);
            }
            rows.store(columns::tallies::<M>(), row, tallies);
        }
        Wides { mantissa: Complexes { re: re.value, im: im.value }, exponent }
    }
}
