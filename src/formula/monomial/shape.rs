//! What is known of a set's shape before it is drawn: how it repeats itself, and where it lies.

use std::f64::consts::FRAC_1_SQRT_2;

use super::{Expression, FoldFunction, Monomial};
use crate::number::{Complex, Decimal, Point};

/// How the picture of a set repeats itself.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Symmetry {
    /// Conjugate points have the same count.
    Conjugate,
    /// Opposite points have the same count.
    Opposite,
}

/// Which parts of a number have changed their sign.
#[derive(Clone, Copy, PartialEq)]
struct Flips {
    re: bool,
    im: bool,
}

impl Flips {
    const NONE: Self = Self { re: false, im: false };

    /// As ±w or ±w̄, which is what products keep.
    fn new(is_negated: bool, is_conjugated: bool) -> Self {
        Self { re: is_negated, im: is_negated != is_conjugated }
    }

    fn is_conjugated(self) -> bool {
        self.re != self.im
    }

    fn leaves(self, point: &Point) -> bool {
        (!self.re || point.re == Decimal::default()) && (!self.im || point.im == Decimal::default())
    }

    /// What these flips of z do to `expression`. `None` if they do more than flip it.
    fn through(self, expression: &Expression) -> Option<Self> {
        match expression {
            Expression::Z => Some(self),
            Expression::Call(function, inner) => self.through(inner).map(|flips| match function {
                FoldFunction::Minus | FoldFunction::Conj => flips,
                FoldFunction::AbsRe => Self { re: false, ..flips },
                FoldFunction::AbsIm => Self { im: false, ..flips },
                FoldFunction::Abs => Self::NONE,
            }),
            Expression::Power(base, exponent) => {
                self.through(base).map(|flips| Self::new(flips.re && exponent % 2 == 1, flips.is_conjugated()))
            }
            Expression::Product(factors) => {
                let all = factors.iter().map(|factor| self.through(factor)).collect::<Option<Vec<_>>>()?;
                let is_conjugated = all[0].is_conjugated();
                let is_negated = all.iter().filter(|flips| flips.re).count() % 2 == 1;
                let agree = all.iter().all(|flips| flips.is_conjugated() == is_conjugated);
                agree.then(|| Self::new(is_negated, is_conjugated))
            }
            Expression::Scaled(factor, inner) => match self.through(inner)? {
                flips if !flips.is_conjugated() || factor.im == Decimal::default() => Some(flips),
                flips if factor.re == Decimal::default() => Some(Self::new(!flips.re, true)),
                _ => None,
            },
        }
    }
}

impl Monomial {
    pub fn symmetries(&self, julia: Option<&Point>) -> Vec<Symmetry> {
        let holds = |flips: Flips| match julia {
            // Flipping c flips every z alike.
            None => self.steps().iter().all(|step| flips.through(&step.expression) == Some(flips)),
            // Each z is a flip of its twin, and c is the same for both. Four turns try every flip at every phase.
            Some(c) => {
                let mut steps = self.steps().iter().cycle().take(4 * self.phases());
                let next =
                    |flips: Flips, step: &super::Step| flips.through(&step.expression).filter(|flips| flips.leaves(c));
                steps.try_fold(flips, next).is_some()
            }
        };
        let all = [(Symmetry::Conjugate, Flips::new(false, true)), (Symmetry::Opposite, Flips::new(true, false))];
        all.into_iter().filter(|&(_, flips)| holds(flips)).map(|(symmetry, _)| symmetry).collect()
    }

    /// Points whose convex hull is close around the set.
    pub fn outline(&self, julia: Option<&Point>) -> Vec<Complex> {
        let julia = julia.map(Point::to_complex);
        if self.is_quadratic() { quadratic_outline(julia) } else { self.sampled_outline(julia) }
    }

    /// The middles of those cells of a grid that may hold a part of the set, however thin. Each cell is followed as a disc
    /// of radius E, which a step takes to at most gain·((|z| + E)^degree − |z|^degree), until all of it has escaped or it
    /// has grown too large to tell.
    fn sampled_outline(&self, julia: Option<Complex>) -> Vec<Complex> {
        /// Cells from the middle of the grid to its edge.
        const HALF_SIDE: i32 = 80;
        /// A disc that is still small after so many steps is inside.
        const STEPS: u64 = 16;
        let radius = self.escape_radius(julia.unwrap_or_default()).min(MOST_RADIUS);
        let cell = radius / f64::from(HALF_SIDE);
        let may_hold_some = |&point: &Complex| {
            let mut z = point;
            let mut error = cell * FRAC_1_SQRT_2;
            let error_of_c = if julia.is_some() { 0.0 } else { error };
            // In the parameter plane the point is z(1).
            for step in (u64::from(julia.is_none())..STEPS).map(|n| self.step(n)) {
                let size = z.norm_sqr().sqrt();
                if size - error > radius {
                    return false;
                }
                if error > size + radius {
                    break;
                }
                let degree = step.degree as i32;
                // The part of the disc that is nearest to zero may escape, where its middle has grown beyond measure.
                if step.gain * (size - error).max(0.0).powi(degree)
                    > radius + julia.unwrap_or(point).norm() + error_of_c
                {
                    return false;
                }
                error = step.gain * ((size + error).powi(degree) - size.powi(degree)) + error_of_c;
                z = step.next(z, julia.unwrap_or(point));
            }
            true
        };
        let side = || (-HALF_SIDE..=HALF_SIDE).map(|index| cell * f64::from(index));
        // Only the ends of each column matter to the hull.
        let ends = |re: f64| {
            let mut column = side().map(|im| Complex::new(re, im));
            [column.find(may_hold_some), column.rfind(may_hold_some)]
        };
        let outline: Vec<_> = side().flat_map(ends).flatten().collect();
        // With folds a Julia set can be empty.
        if outline.is_empty() { (0..4).map(|quarter| Complex::I.powi(quarter) * radius).collect() } else { outline }
    }
}

impl Monomial {
    /// A radius that holds the whole set, if a small factor has made that reach well beyond the usual circle.
    pub fn wider_bailout(&self) -> Option<f64> {
        /// A factor that only turns z has rounding in it.
        const USUAL: f64 = 2.001;
        let radius = self.escape_radius(Complex::ZERO);
        (radius > USUAL).then(|| 10f64.powf(radius.log10().ceil()))
    }

    /// Whether an orbit that leaves the circle of this `radius` stays outside it.
    ///
    /// If gain·R^(degree − 1) ≥ 2, then |f(z) + c| ≥ 2|z| − |c| ≥ |z| for every |z| above both R and |c|. In the
    /// parameter plane an orbit starts with z(1) = c, so a c beyond R is no exception.
    pub fn never_returns_within(&self, radius: f64, julia: Option<&Point>) -> bool {
        julia.is_none_or(|c| c.to_complex().norm() <= radius)
            && self.steps().iter().all(|step| step.gain * radius.powi(step.degree as i32 - 1) >= 2.0)
    }
}

/// No coordinate is beyond this.
const MOST_RADIUS: f64 = 1e59;

fn quadratic_outline(julia: Option<Complex>) -> Vec<Complex> {
    let Some(c) = julia else {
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
