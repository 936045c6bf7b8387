//! The formula with no shortcut, one orbit at a time, and what is known of the sets' shapes.

use super::big::BigOrbit;
use crate::number::{Complex, Decimal, Point, Wide, WideComplex};

/// The circle beyond which an orbit has escaped.
#[derive(Clone)]
pub(crate) struct Bailout {
    /// R, rounded.
    pub radius: f64,
    /// R², exactly: a deep view can lie across the circle.
    pub squared: Decimal,
}

impl Bailout {
    /// The radius is the shortest decimal that rounds to `radius`, which is the one that was typed.
    pub fn new(radius: f64) -> Self {
        let exact = Decimal::from_wide(radius.into());
        Self { radius, squared: &exact * &exact }
    }

    /// The least circle from beyond which every orbit runs off: R = max(2, |c|).
    pub fn usual(julia: Option<&Point>) -> Self {
        let two = Self::new(2.0);
        // Most constants are well within that circle, and their digits need not be squared.
        let Some(c) = julia.filter(|c| c.to_complex().norm() > 1.999) else { return two };
        let squared = &(&c.re * &c.re) + &(&c.im * &c.im);
        if (&squared - &two.squared).is_positive() { Self { radius: c.to_complex().norm(), squared } } else { two }
    }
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
    Point { re: Decimal::new(if julia.is_some() { 0 } else { -75 }, -2), im: Default::default() }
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
/// whether it is beyond the bailout circle. It ends after the first for which that holds.
pub(crate) fn exact_orbit(
    point: &Point,
    julia: Option<&Point>,
    bailout: &Bailout,
    bits: usize,
) -> impl Iterator<Item = (Complex, bool)> + use<> {
    until_escape(BigOrbit::of(point, julia, bailout, bits), bits, |orbit| {
        let [re, im] = orbit.parts().map(Wide::to_f64);
        Complex::new(re, im)
    })
}

/// The same orbit as offsets from `center`, which at depth are far smaller than what rounding z would lose.
pub(crate) fn exact_offsets(
    point: &Point,
    julia: Option<&Point>,
    bailout: &Bailout,
    bits: usize,
    center: &Point,
) -> impl Iterator<Item = WideComplex> + use<> {
    let center = [center.re.to_fixed(bits), center.im.to_fixed(bits)];
    let offset = move |orbit: &BigOrbit| {
        let z = orbit.exact(bits);
        let [re, im] = [0, 1].map(|part| Decimal::new(&z[part] - &center[part], 0).to_wide());
        WideComplex::from_parts(re, im) * Wide::new(1.0, -(bits as i64))
    };
    until_escape(BigOrbit::of(point, julia, bailout, bits), bits, offset).map(|(offset, _)| offset)
}

/// What `read` makes of each z of `orbit`, and whether that z is the last, beyond the bailout circle.
fn until_escape<T>(mut orbit: BigOrbit, bits: usize, read: impl Fn(&BigOrbit) -> T) -> impl Iterator<Item = (T, bool)> {
    let mut done = false;
    std::iter::from_fn(move || {
        if done {
            return None;
        }
        let item = read(&orbit);
        done = orbit.step_with_margin(bits).mantissa < 0.0;
        Some((item, done))
    })
}
