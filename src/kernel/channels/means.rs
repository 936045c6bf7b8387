//! What a reference's steps add to the textures that are means. A sample that skips them is given that.

use fearless_simd::Simd;

use super::distance::Derivatives;
use super::gatherers::Gatherers;
use super::visit::Visit;
use super::visit::{TALLIES, empty_tallies};
use crate::kernel::lanes::Complexes;
use crate::number::{Complex, WideComplex};
use crate::system::simd::{Task, run_narrowest, with_simd};

pub(crate) struct Means {
    gatherers: Gatherers,
    /// That of the reference.
    c: Complex,
}

impl Means {
    /// `None` if none of the `gatherers` is a mean.
    pub fn new(gatherers: Gatherers, c: Complex) -> Option<Self> {
        Some(Self { gatherers: gatherers.means()?, c })
    }

    /// The tallies of `points` of the orbit. It works in one lane of the narrowest vectors, so that the sums are the same with any instructions.
    pub fn sum_over(&self, points: &[WideComplex]) -> [f64; TALLIES] {
        run_narrowest(Summing { means: self, points })
    }

    /// For each tally, the γ with which a move of `z` by the small share η of itself adds Re(γ·η).
    pub fn slopes_at(&self, z: WideComplex) -> [Complex; TALLIES] {
        const SHARE: f64 = 1e-7;
        let moved_by =
            |share: Complex| self.sum_over(&[WideComplex { mantissa: z.mantissa * (1.0 + share * SHARE), ..z }]);
        let [here, outward, around] = [Complex::ZERO, Complex::ONE, Complex::I].map(moved_by);
        std::array::from_fn(|slot| Complex::new(outward[slot] - here[slot], here[slot] - around[slot]) / SHARE)
    }
}

/// The work of [`Means::sum_over`].
struct Summing<'a> {
    means: &'a Means,
    points: &'a [WideComplex],
}

impl Task for Summing<'_> {
    type Output = [f64; TALLIES];

    fn run<S: Simd, const FAST: usize, const CAREFUL: usize>(self, simd: S) -> [f64; TALLIES] {
        let Self { means, points } = self;
        with_simd!(simd, {
            let mut tallies = empty_tallies(simd);
            for z in points {
                let visit = Visit {
                    z: Complexes::splat(simd, z.to_complex()),
                    c: Complexes::splat(simd, means.c),
                    scaled_z: Complexes::splat(simd, z.mantissa),
                    scaled_derivatives: Derivatives { by_axis: [Complexes::zero(simd); _], carried: 1 },
                };
                means.gatherers.gather(&mut tallies, &visit);
            }
            tallies.map(|tally| tally[0])
        })
    }
}
