//! Whether the nodes of a square, at one step, can stand for all its samples.

use fearless_simd::Simd;

use super::surface::{NodeGrid, PLACES, SIDE, Surface, chebyshev, dropped};
use crate::kernel::channels::TALLIES;
use crate::kernel::lanes::table::{Table, untag};
use crate::kernel::monomial::mode::Mode;
use crate::kernel::monomial::perturbation::columns::{self, DELTA, SAMPLE};
use crate::number::{Complex, Matrix, Wide, WideComplex};
use crate::system::simd::widened;

pub(super) const NODES: usize = SIDE * SIDE;
/// How far the dropped terms may move a sample, in pixels, by the slope in the middle.
const TOLERANCE: f64 = 1.0 / 4096.0;
/// How far the slope in a corner may differ from that, as a share of it. Where it is least, a sample moves 2.5 times as far.
const MOST_BEND: f64 = 0.6;
/// As for a skip, whose steps add the reference's values to a tally.
const TALLY_TOLERANCE: f64 = 1.0 / 512.0;
/// The samples take z as their δ. That leaves it bits to spare if |z| is at most this many times the distance between neighbouring
/// pixels' orbits.
const MOST_NEIGHBOURS_TO_ZERO: f64 = (1 << 22) as f64;

/// Where the nodes are on the square from −1 to 1, in the order of their samples.
pub(super) fn places() -> impl Iterator<Item = Complex> {
    PLACES.iter().flat_map(|&y| PLACES.map(|x| Complex::new(x, y)))
}

/// The samples of one square, after so many `steps`.
#[derive(Clone)]
pub(super) struct Patch {
    pub steps: u64,
    /// The parts of z, in units of 2^`exponent`.
    pub re: Surface,
    pub im: Surface,
    pub exponent: i64,
    /// Those that are not zero, each with its place among the tallies.
    pub tallies: Vec<(usize, Surface)>,
}

/// The nodes after so many `steps`: at first their values, and once they are judged, the coefficients of those.
#[derive(Clone)]
pub(super) struct Nodes {
    steps: u64,
    re: NodeGrid,
    im: NodeGrid,
    exponent: i64,
    tallies: Vec<(usize, NodeGrid)>,
}

pub(super) enum FitVerdict {
    /// The samples can start here. With it comes log₂ of the distance between neighbouring pixels' orbits, over their size.
    Good {
        spread: f64,
    },
    /// They cannot, but might later.
    TooEarly,
    TooLate,
}

impl Nodes {
    /// From a `table` that has them all, in any order, as differences from `reference`.
    pub fn read<S: Simd, M: Mode>(simd: S, table: &mut Table, reference: WideComplex, steps: u64) -> Self {
        let rows = table.rows(simd);
        let exponent = (0..NODES).map(|row| rows.get(DELTA.exponent, row) as i64).fold(reference.exponent, i64::max);
        let blank = [[0.0; SIDE]; SIDE];
        let mut nodes = Self { steps, re: blank, im: blank, exponent, tallies: vec![] };
        let reference = reference.in_units_of(exponent);
        let node_of = |row: usize| untag(rows.get(SAMPLE, row));
        for row in 0..NODES {
            let z = reference + DELTA.get(&rows, row).in_units_of(exponent);
            nodes.re.as_flattened_mut()[node_of(row)] = z.re;
            nodes.im.as_flattened_mut()[node_of(row)] = z.im;
        }
        for slot in (0..TALLIES).filter(|_| M::GATHERS) {
            let mut tallies = blank;
            for row in 0..NODES {
                tallies.as_flattened_mut()[node_of(row)] = rows.get(columns::tallies::<M>().column(slot), row);
            }
            nodes.tallies.extend((tallies != blank).then_some((slot, tallies)));
        }
        nodes
    }

    #[inline(always)]
    fn at(&self, x: usize, y: usize) -> Complex {
        Complex::new(self.re[y][x], self.im[y][x])
    }

    /// The derivative of z in each corner, from the nodes next to it.
    fn corner_slopes(&self) -> [Matrix; 4] {
        let ends = [(0, 1), (SIDE - 1, SIDE - 2)];
        let slope = |(x, beside): (usize, usize), (y, above): (usize, usize)| Matrix {
            right: (self.at(x, y) - self.at(beside, y)) / (PLACES[x] - PLACES[beside]),
            up: (self.at(x, y) - self.at(x, above)) / (PLACES[y] - PLACES[above]),
        };
        std::array::from_fn(|corner| slope(ends[corner % 2], ends[corner / 2]))
    }

    /// Turns the values into coefficients. `reach` is half the side of the square in pixels, and `radius` that of the bailout.
    #[inline(never)]
    pub fn judge(&mut self, reach: f64, radius: f64) -> FitVerdict {
        /// The share of the radius within which no sample between the nodes can have left the circle.
        const WELL_WITHIN: f64 = 0.99;
        let corners = self.corner_slopes();
        let sizes = self.re.as_flattened().iter().zip(self.im.as_flattened()).map(|(re, im)| re * re + im * im);
        let size = sizes.fold(0.0, f64::max).sqrt();
        widened(
            #[inline(always)]
            || {
                for grid in
                    [&mut self.re, &mut self.im].into_iter().chain(self.tallies.iter_mut().map(|(_, grid)| grid))
                {
                    *grid = chebyshev(grid);
                }
            },
        );
        let slope = Matrix { right: self.at(1, 0), up: self.at(0, 1) };
        // Folds may spread the orbits much less one way than the other.
        let spread = slope.determinant().abs() / slope.norm() / reach / size;
        if spread.is_nan() || spread * MOST_NEIGHBOURS_TO_ZERO < 1.0 {
            return FitVerdict::TooEarly;
        }
        let to_places = slope.inverse();
        let error = widened(
            #[inline(always)]
            || dropped(|i, j| to_places.apply(self.at(i, j)).l1_norm()),
        );
        let bend = |corner: &Matrix| {
            let Matrix { right, up } = corner.then(|column| to_places.apply(column));
            (right - Complex::ONE).norm_sqr().max((up - Complex::I).norm_sqr())
        };
        let fits = error * reach <= TOLERANCE
            && corners.iter().all(|corner| bend(corner) <= MOST_BEND * MOST_BEND)
            && self.tallies.iter().all(|(_, grid)| dropped(|i, j| grid[j][i].abs()) <= TALLY_TOLERANCE);
        match (fits, Wide::new(size, self.exponent).to_f64() <= WELL_WITHIN * radius) {
            (false, _) => FitVerdict::TooLate,
            (true, false) => FitVerdict::TooEarly,
            (true, true) => FitVerdict::Good { spread: spread.log2() },
        }
    }

    /// They have been judged good.
    pub fn into_patch(self) -> Patch {
        let Self { steps, re, im, exponent, tallies } = self;
        let tallies = tallies.iter().map(|(slot, grid)| (*slot, Surface::new(grid))).collect();
        Patch { steps, re: Surface::new(&re), im: Surface::new(&im), exponent, tallies }
    }
}
