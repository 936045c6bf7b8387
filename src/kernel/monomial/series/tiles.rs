//! Longer approximations for small squares of a view that f64 resolves.
//!
//! The orbits of a tile stay together for longer than those of the whole view, often for half of their steps. So the
//! view's polynomial is written about the tile's centre, and goes on from there along that point's orbit in f64. The
//! tiles are fixed on the plane, and so a sample's result still depends on its own position alone.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::OnceLock;

use fearless_simd::prelude::*;

use super::polynomial::modulus;
use super::{Accuracy, Approximated, Approximation, TOLERANCE};
use crate::kernel::lanes::{Complexes, Mask, Reals, first_lanes, splat, width};
use crate::kernel::monomial::Problem;
use crate::number::{Complex, Point};

/// In spacings. Half of this would save about a twentieth more of the steps, for four times as many polynomials.
const LEAST_SIDE: f64 = 64.0;
/// From the centre to the edge. A poster has larger tiles, so that its memory stays small.
const MOST_TO_A_RADIUS: f64 = 64.0;
/// A tile inherits the error of the whole view, and may add to it. Rounding may take a quarter of the promised 1/256.
const ACCURACY: Accuracy = Accuracy { truncation: 4.0 * TOLERANCE, rounding: 1.0 / 1024.0 };

/// A grid over the square around the view's disc.
pub(crate) struct Tiles {
    problem: Problem,
    whole: Approximation,
    /// In spacings.
    side: f64,
    /// How many tiles there are from the centre to an edge.
    half: u32,
    /// Row by row, each made when a sample first needs it. A tile that gets no further has none.
    approximations: Vec<OnceLock<Option<Box<Approximation>>>>,
}

impl Tiles {
    /// `None` for a view that is no larger than a tile.
    pub fn new(problem: &Problem, whole: Approximation) -> Option<Self> {
        (whole.radius > LEAST_SIDE).then(|| {
            let side = LEAST_SIDE * (whole.radius / MOST_TO_A_RADIUS / LEAST_SIDE).ceil();
            // One more holds the margin of an antialiased picture.
            let half = (whole.radius / side).ceil() as u32 + 1;
            Self {
                problem: problem.clone(),
                whole,
                side,
                half,
                approximations: vec![OnceLock::new(); (4 * half * half) as usize],
            }
        })
    }

    #[inline(always)]
    pub fn evaluate<S: Simd>(&self, simd: S, offset: Complexes<S>) -> Approximated<S> {
        let tiles = self.place::<S>(offset.im).mul_add(2.0 * f64::from(self.half), self.place::<S>(offset.re));
        let zero = Complexes::zero(simd);
        let mut approximated = Approximated { z: zero, derivative: zero, extra_steps: zero.re };
        // Most vectors lie in one tile.
        let mut lanes_left = first_lanes(width::<S>());
        while lanes_left != 0 {
            let tile = tiles[lanes_left.trailing_zeros() as usize];
            let is_in_it: Mask<S> = tiles.simd_eq(tile);
            let approximation = self.approximation(tile as u32 as usize);
            let Approximated { z, derivative, .. } = approximation.evaluate(simd, offset);
            approximated = Approximated {
                z: Complexes::select(is_in_it, z, approximated.z),
                derivative: Complexes::select(is_in_it, derivative, approximated.derivative),
                extra_steps: is_in_it.select(
                    splat(simd, f64::from((approximation.index - self.whole.index) as u32)),
                    approximated.extra_steps,
                ),
            };
            lanes_left &= !is_in_it.to_bitmask();
        }
        approximated
    }

    /// The column or the row for this part of an offset. A lane that holds no sample may be anything, and gets the first.
    #[inline(always)]
    fn place<S: Simd>(&self, part: Reals<S>) -> Reals<S> {
        let place = (part * (1.0 / self.side)).floor() + f64::from(self.half);
        let is_on_the_grid = place.simd_ge(0.0) & place.simd_lt(2.0 * f64::from(self.half));
        is_on_the_grid.select(place, splat(part.token(), 0.0))
    }

    #[inline(always)]
    fn approximation(&self, tile: usize) -> &Approximation {
        self.approximations[tile].get_or_init(|| self.make(tile).map(Box::new)).as_deref().unwrap_or(&self.whole)
    }

    #[inline(never)]
    fn make(&self, tile: usize) -> Option<Approximation> {
        let Self { problem, whole, .. } = self;
        let middle = |place: usize| (place as f64 + 0.5 - f64::from(self.half)) * self.side;
        let across = 2 * self.half as usize;
        let center = Complex::new(middle(tile % across), middle(tile / across));
        let radius = self.side * FRAC_1_SQRT_2;
        if modulus(center) - radius > whole.radius {
            return None;
        }
        let polynomial = whole.polynomial.around(center / whole.radius, radius / whole.radius);
        let own_c = || problem.center.to_complex() + center * problem.spacing.to_f64();
        let c = problem.julia.as_ref().map_or_else(own_c, Point::to_complex);
        let orbit = problem.formula.orbit_from(whole.index as u64, polynomial.constant, c);
        let stops = (whole.index..).step_by(problem.formula.phases());
        let approximation = Approximation { index: whole.index, polynomial, center, radius }
            .continued(problem, ACCURACY, orbit, stops)?;
        (approximation.index > whole.index).then_some(approximation)
    }
}
