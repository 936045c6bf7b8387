//! The estimated distance to the set, as a vector that points away from it, in spacings; and the derivatives that give it.

use fearless_simd::prelude::*;

use crate::kernel::lanes::{Complexes, Reals, splat};
use crate::number::{Complex, Matrix};
use crate::system::simd::lane_operation;

/// The most derivatives that an orbit carries.
pub(crate) const MOST_DERIVATIVES: usize = 2;

/// How a distance is taken into a picture that is stretched.
#[derive(Clone, Copy)]
pub(crate) enum DistanceKind {
    /// As one over a gradient, which it is.
    Gradient,
    /// As an offset. Pictures of z² + c have always taken it so, and keep their look.
    Offset,
}

/// Those of z, by a step of one spacing along the real axis and by one along the imaginary axis.
#[derive(Clone, Copy)]
pub(crate) struct Derivatives<S: Simd> {
    pub by_axis: [Complexes<S>; MOST_DERIVATIVES],
    /// How many are there. If it is one, that is a complex derivative, and the second would be i times it.
    pub carried: usize,
}

impl<S: Simd> Derivatives<S> {
    /// The mean of |dz|² for steps along the two `axes`.
    #[inline(always)]
    pub fn mean_square_along(self, axes: Matrix) -> Reals<S> {
        lane_operation!(self.by_axis[0].re.token(), {
            let Matrix { right, up } = axes;
            if self.carried == 1 {
                return self.by_axis[0].norm_sqr() * right.norm_sqr().midpoint(up.norm_sqr());
            }
            (self.along(right).norm_sqr() + self.along(up).norm_sqr()) * 0.5
        })
    }

    #[inline(always)]
    pub fn along(self, axis: Complex) -> Complexes<S> {
        lane_operation!(self.by_axis[0].re.token(), {
            let [by_re, by_im] = self.by_axis;
            let simd = by_re.re.token();
            if self.carried == 1 {
                return by_re * Complexes::splat(simd, axis);
            }
            by_re.scaled(splat(simd, axis.re)) + by_im.scaled(splat(simd, axis.im))
        })
    }
}

/// ln |z| over its gradient, for a `z` that is far out and has ln |z| = `log_size`. With a complex derivative that is z·ln |z|/z′.
#[inline(always)]
pub(crate) fn of<S: Simd>(z: Complexes<S>, derivatives: Derivatives<S>, log_size: Reals<S>) -> Complexes<S> {
    let [by_re, by_im] = derivatives.by_axis;
    let distance = if derivatives.carried == 1 {
        z * by_re.conj().scaled(log_size / (by_re.norm_sqr() + f64::MIN_POSITIVE))
    } else {
        let outward = z.scaled(z.norm_sqr().recip());
        let gradient = Complexes::<S> { re: by_re.times_conjugate(outward).re, im: by_im.times_conjugate(outward).re };
        gradient.scaled(log_size / (gradient.norm_sqr() + f64::MIN_POSITIVE))
    };
    // A derivative that overflowed belongs to a sample that all but touches the set.
    Complexes::select(distance.norm_sqr().is_nan(), Complexes::zero(z.re.token()), distance)
}
