//! A real function on the square from −1 to 1, from its values at 8 by 8 nodes.
//!
//! The nodes are the extremes of the Chebyshev polynomial T₇, so the function is Σ c(i,j)·Tᵢ(x)·Tⱼ(y) with |Tᵢ| ≤ 1 everywhere. A
//! [`Surface`] keeps the terms with i + j ≤ 6. The sum of the sizes of the other 36 is its error.

use std::array::from_fn;
use std::f64::consts::PI;
use std::sync::LazyLock;

use fearless_simd::prelude::*;

use crate::kernel::lanes::{Complexes, Reals, splat};
use crate::number::Complex;
use crate::system::simd::lane_operation;

/// The nodes along a side.
pub(super) const SIDE: usize = 8;
pub(super) const DEGREE: usize = 6;
const TERMS: usize = (DEGREE + 1) * (DEGREE + 2) / 2;

/// One number for each node, or for each term: by y, and then by x.
pub(super) type NodeGrid = [[f64; SIDE]; SIDE];

/// Node k along a side is at the cosine of this.
fn angle(node: usize) -> f64 {
    PI * node as f64 / (SIDE - 1) as f64
}

/// From 1 down to −1.
pub(super) static PLACES: LazyLock<[f64; SIDE]> = LazyLock::new(|| from_fn(|node| angle(node).cos()));

/// Row k has the coefficients of the function that is 1 at node k, and 0 at the others. The ends count half, on both sides.
static TO_CHEBYSHEV: LazyLock<NodeGrid> = LazyLock::new(|| {
    let weight = |index: usize| if index == 0 || index == SIDE - 1 { 0.5 } else { 1.0 };
    let scale = 2.0 / (SIDE - 1) as f64;
    from_fn(|node| from_fn(|term| scale * weight(node) * weight(term) * (term as f64 * angle(node)).cos()))
});

/// Row n has the coefficients of Tₙ in powers of x, by T(n) = 2x·T(n−1) − T(n−2).
const TO_POWERS: NodeGrid = {
    let mut rows = [[0.0; SIDE]; SIDE];
    rows[0][0] = 1.0;
    rows[1][1] = 1.0;
    let mut cell = 2 * SIDE;
    while cell < SIDE * SIDE {
        let n = cell / SIDE;
        let power = cell % SIDE;
        rows[n][power] = if power > 0 { 2.0 * rows[n - 1][power - 1] } else { 0.0 } - rows[n - 2][power];
        cell += 1;
    }
    rows
};

/// `grid` in another basis along both axes. Row k of `basis` is what the old function k is in the new.
#[inline(always)]
fn transformed(grid: &NodeGrid, basis: &NodeGrid) -> NodeGrid {
    let mut along_x = [[0.0; SIDE]; SIDE];
    let mut along_both = [[0.0; SIDE]; SIDE];
    for y in 0..SIDE {
        for x in 0..SIDE {
            for i in 0..SIDE {
                along_x[y][i] += grid[y][x] * basis[x][i];
            }
        }
    }
    for j in 0..SIDE {
        for y in 0..SIDE {
            for i in 0..SIDE {
                along_both[j][i] += basis[y][j] * along_x[y][i];
            }
        }
    }
    along_both
}

/// The c(i,j) of the function that has these `values`.
#[inline(always)]
pub(super) fn chebyshev(values: &NodeGrid) -> NodeGrid {
    transformed(values, &TO_CHEBYSHEV)
}

/// The sum of the `size` of each term (i, j) that a surface drops.
#[inline(always)]
pub(super) fn dropped(size: impl Fn(usize, usize) -> f64) -> f64 {
    let mut sums = [0.0; SIDE];
    for j in 0..SIDE {
        for (i, sum) in sums.iter_mut().enumerate() {
            *sum += if i + j > DEGREE { size(i, j) } else { 0.0 };
        }
    }
    sums.iter().sum()
}

/// The coefficients of xⁱ·yʲ, by falling j and then by falling i.
#[derive(Clone)]
pub(super) struct Surface([f64; TERMS]);

/// A surface at a vector of places.
#[derive(Clone, Copy)]
pub(super) struct Heights<S: Simd> {
    pub value: Reals<S>,
    by_x: Reals<S>,
    by_y: Reals<S>,
}

impl<S: Simd> Heights<S> {
    /// The derivative along `step`.
    #[inline(always)]
    pub fn along(self, step: Complex) -> Reals<S> {
        self.by_x.mul_add(step.re, self.by_y * step.im)
    }
}

impl Surface {
    pub fn new(chebyshev: &NodeGrid) -> Self {
        let kept = from_fn(|j| from_fn(|i| if i + j > DEGREE { 0.0 } else { chebyshev[j][i] }));
        let powers = transformed(&kept, &TO_POWERS);
        let mut terms = (0..=DEGREE).rev().flat_map(|j| (0..=DEGREE - j).rev().map(move |i| powers[j][i]));
        Self(from_fn(|_| terms.next().unwrap_or_default()))
    }

    /// By Horner's rule in x within Horner's rule in y.
    #[inline(always)]
    pub fn at<S: Simd>(&self, Complexes { re: x, im: y }: Complexes<S>) -> Heights<S> {
        const { assert!(DEGREE == 6, "there is a call for each power of y") };
        let zero = splat(x.token(), 0.0);
        let mut heights = Heights::<S> { value: splat(x.token(), self.0[0]), by_x: zero, by_y: zero };
        // Written out, since the compiler leaves loops of changing lengths rolled.
        self.add_row::<S, 2>(x, y, &mut heights);
        self.add_row::<S, 3>(x, y, &mut heights);
        self.add_row::<S, 4>(x, y, &mut heights);
        self.add_row::<S, 5>(x, y, &mut heights);
        self.add_row::<S, 6>(x, y, &mut heights);
        self.add_row::<S, 7>(x, y, &mut heights);
        heights
    }

    /// Multiplies `heights` by y, and adds the polynomial in x that has `LEN` terms.
    #[inline(always)]
    fn add_row<S: Simd, const LEN: usize>(&self, x: Reals<S>, y: Reals<S>, heights: &mut Heights<S>) {
        lane_operation!(x.token(), {
            let row = &self.0[LEN * (LEN - 1) / 2..][..LEN];
            let mut by_x = splat(x.token(), row[0]);
            let mut value = by_x.mul_add(x, row[1]);
            for &term in &row[2..] {
                by_x = by_x.mul_add(x, value);
                value = value.mul_add(x, term);
            }
            heights.by_y = heights.by_y.mul_add(y, heights.value);
            heights.by_x = heights.by_x.mul_add(y, by_x);
            heights.value = heights.value.mul_add(y, value);
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn grid_of(function: impl Fn(f64, f64) -> f64) -> NodeGrid {
        chebyshev(&PLACES.map(|y| PLACES.map(|x| function(x, y))))
    }

    fn error_of(grid: &NodeGrid) -> f64 {
        dropped(|i, j| grid[j][i].abs())
    }

    #[test]
    fn a_smooth_function_is_met_within_the_stated_error() {
        let function = |x: f64, y: f64| (0.3 * x - 0.2 * y).exp();
        let grid = grid_of(function);
        assert!(error_of(&grid) < 1e-6);
        for place in [Complex::new(0.37, -0.81), Complex::new(-0.99, 0.93), Complex::ZERO] {
            let [value, slope] = fearless_simd::dispatch!(fearless_simd::Level::baseline(), simd => {
                let heights = Surface::new(&grid).at(Complexes::splat(simd, place));
                [heights.value[0], heights.along(Complex::new(1.0, 2.0))[0]]
            });
            let wanted = function(place.re, place.im);
            assert!((value - wanted).abs() <= error_of(&grid) && (slope + 0.1 * wanted).abs() < 1e-5, "{place}");
        }
    }

    #[test]
    fn a_fold_across_the_very_corner_shows_in_the_error() {
        let grid = grid_of(|x, y| (x + y - 1.99).abs());
        assert!(error_of(&grid) > 0.01, "it moves the corner by 0.02");
    }
}
