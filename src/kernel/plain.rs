//! The formula with no shortcut, one orbit at a time, and what is known of the sets' shapes.

use super::deep::fixed::BigOrbit;
use crate::number::{Complex, Point};

/// The least bailout radius from beyond which every orbit runs off.
pub(crate) fn default_bailout(julia: Option<&Point>) -> f64 {
    julia.map_or(0.0, |c| c.to_complex().norm()).max(2.0)
}

/// How the picture of a set repeats itself.
pub(crate) enum Symmetry {
    /// Conjugate points have the same count.
    Conjugate,
    /// Opposite points have the same count.
    Opposite,
}

pub(crate) fn symmetries(julia: Option<&Point>) -> &'static [Symmetry] {
    match julia {
        None => &[Symmetry::Conjugate],
        Some(c) if c.im == Default::default() => &[Symmetry::Conjugate, Symmetry::Opposite],
        Some(_) => &[Symmetry::Opposite],
    }
}

/// Where a view of the whole set is centred.
pub(crate) fn home(julia: Option<&Point>) -> Point {
    Point { re: crate::number::Decimal::new(if julia.is_some() { 0 } else { -75 }, -2), im: Default::default() }
}

/// Points whose convex hull is close around the set.
pub(crate) fn outline(julia: Option<&Point>) -> Vec<Complex> {
    let Some(c) = julia.map(Point::to_complex) else {
        let upper = [(-2.0, 0.0), (-1.3, 0.46), (-0.21, 1.13), (0.0, 1.04), (0.38, 0.69), (0.48, 0.36)];
        return upper.iter().flat_map(|&(re, im)| [Complex::new(re, im), Complex::new(re, -im)]).collect();
    };
    // The set lies in the disc of radius ½ + √(¼ + |c|), and so in each of the disc's preimages, which shrink onto it.
    let radius = 0.5 + (0.25 + c.norm()).sqrt();
    let mut points: Vec<_> =
        (0..8).map(|k| Complex::from_polar(radius, k as f64 * std::f64::consts::FRAC_PI_4)).collect();
    for _ in 0..7 {
        points = points.iter().map(|z| (z - c).sqrt()).flat_map(|z| [z, -z]).collect();
    }
    points
}

/// The orbit z(0), z(1), … of `point`, in big numbers with `bits` bits after the point. Each item is z(n) and
/// whether |z(n)| > `bailout`. It ends after the first for which that holds.
pub(crate) fn exact_orbit(
    point: &Point,
    julia: Option<&Point>,
    bailout: f64,
    bits: usize,
) -> impl Iterator<Item = (Complex, bool)> + use<> {
    let mut orbit = BigOrbit::of(point, julia, bailout, bits);
    let mut done = false;
    std::iter::from_fn(move || {
        if done {
            return None;
        }
        let z = orbit.value().to_complex();
        done = orbit.step_with_margin(bits).mantissa < 0.0;
        Some((z, done))
    })
}
