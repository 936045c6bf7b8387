//! Following an external ray inward, by Newton's method.
//!
//! Let w(0) be the point, and w(n + 1) = w(n)² + c. Far from the set, a step doubles both ln |w| and the angle. So the ray at angle θ
//! is at *depth* n + f, for a whole n and f from 0 to 1, where
//!
//! ```text
//! ln w(n) + ½·ln(1 + c/w(n)²) = L/2^f + 2πi·2ⁿθ
//! ```
//!
//! L is ln of a large radius. The second term makes the left side the logarithm of Böttcher's coordinate, to within |c|/|w|⁴.
//!
//! Points are offsets from an *anchor*, which is an earlier point of the ray with its orbit in big numbers. So any depth takes only
//! f64's digits, as in the renderer.

use std::f64::consts::TAU;

use crate::kernel::{BigOrbits, Channels, bits_for};
use crate::number::{Angle, Complex, Point, Wide, WideComplex};
use crate::render::problem;
use crate::scene::View;
use crate::system::control::Control;
use crate::system::error::Result;

/// |w(n)| is between this and its square root, for a constant that is not large.
const RADIUS: f64 = 65_536.0;
/// The usual change of depth from one point to the next, and the least. A ray that needs less has run into a critical point.
const STRIDE: f64 = 0.25;
const LEAST_STRIDE: f64 = 1e-7;
/// The anchor moves on when it is so many steps behind. An offset then still resolves 2⁻⁴⁰ of a step.
const MOST_STEPS_BEHIND: f64 = 4096.0;

/// A point of the ray.
#[derive(Clone, Copy)]
pub(crate) struct Station {
    pub depth: f64,
    /// From the anchor.
    pub offset: WideComplex,
}

pub(crate) struct Tracer<'a> {
    orbits: BigOrbits,
    julia: Option<Complex>,
    log_radius: f64,
    /// 2ⁿθ for each n so far, in turns; and those still to come.
    angles: Vec<f64>,
    later_angles: Box<dyn Iterator<Item = f64> + 'a>,
    pub anchor: Point,
    /// Its w(0), w(1) and so on, until that escapes.
    reference: Vec<WideComplex>,
    pub last: Station,
    /// The point before that one.
    pub before: Station,
}

impl<'a> Tracer<'a> {
    /// It starts far outside the set. The formula of `view` is z² + c.
    pub fn new(view: &View, angle: &'a Angle) -> Result<Self> {
        let julia = view.julia.as_ref().map(Point::to_complex);
        let radius = RADIUS * julia.map_or(1.0, |constant| constant.norm().max(1.0));
        let mut later_angles = angle.doublings();
        let turns = later_angles.next().unwrap_or_default();
        // For the Mandelbrot set, Böttcher's coordinate is c + ½ out there.
        let start = Complex::from_polar(radius, TAU * turns) - if julia.is_none() { 0.5 } else { 0.0 };
        let start = Station { depth: 0.0, offset: start.into() };
        Ok(Self {
            orbits: BigOrbits::new(&problem(view, Channels::COUNTS))?,
            julia,
            log_radius: radius.ln(),
            angles: vec![turns],
            later_angles: Box::new(later_angles),
            anchor: Point::default(),
            reference: vec![],
            last: start,
            before: start,
        })
    }

    pub fn last_step(&self) -> WideComplex {
        self.last.offset + self.before.offset * -Wide::ONE
    }

    /// The last point, with some digits more than its step has.
    pub fn point(&self) -> Point {
        self.anchor.moved(self.last.offset, 20 - self.last_step().abs().min(Wide::ONE).log10() as i64)
    }

    /// w(`steps`) of the point at `offset`, its derivative by that point, and the constant.
    fn iterate(&self, offset: WideComplex, steps: usize) -> (Complex, WideComplex, Complex) {
        let (offset_of_c, slope_of_c) =
            if self.julia.is_none() { (offset, WideComplex::ONE) } else { (WideComplex::ZERO, WideComplex::ZERO) };
        let followed = steps.min(self.reference.len().saturating_sub(1));
        let mut difference = offset;
        let mut slope = WideComplex::ONE;
        for &reference in &self.reference[..followed] {
            slope = (reference + difference).doubled() * slope + slope_of_c;
            difference = (reference.doubled() + difference) * difference + offset_of_c;
        }
        let beside = |step: usize, difference: WideComplex| {
            (self.reference.get(step).copied().unwrap_or_default() + difference).to_complex()
        };
        let constant = self.julia.unwrap_or_else(|| beside(0, offset));
        let mut w = beside(followed, difference);
        for _ in followed..steps {
            slope = slope * (w + w) + slope_of_c;
            w = w * w + constant;
        }
        (w, slope, constant)
    }

    /// The point at a `depth` that has been reached, from a `guess` at its offset. `None` if that is too far off.
    pub fn solve(&self, depth: f64, guess: WideComplex) -> Option<Station> {
        const MOST_STEPS: usize = 12;
        /// After the first step, an error in the logarithm that is so large could be one of a whole turn, and so another ray.
        const ASTRAY: f64 = 0.6;
        /// The step from there leaves about its square.
        const CLOSE: f64 = 1e-4;
        let target = Complex::new(self.log_radius * (-depth.fract()).exp2(), TAU * self.angles[depth as usize]);
        let mut offset = guess;
        for step in 0..MOST_STEPS {
            let (w, slope, constant) = self.iterate(offset, depth as usize);
            let mut error = w.ln() + 0.5 * (1.0 + constant / (w * w)).ln() - target;
            error.im -= TAU * (error.im / TAU).round();
            if !error.is_finite() || slope.is_zero() || step > 0 && error.norm() > ASTRAY {
                break;
            }
            offset = offset + WideComplex::from(-error * w) / slope;
            if error.norm() < CLOSE {
                return Some(Station { depth, offset });
            }
        }
        None
    }

    /// Goes on to the next point. Returns whether there is one, which there is not where the ray hits a disconnected Julia set's
    /// critical point or a preimage of that.
    pub fn advance(&mut self, control: &Control) -> Result<bool> {
        control.check()?;
        if self.last.depth > 0.0 && self.last.offset.abs().exceeds(self.last_step().abs() * MOST_STEPS_BEHIND) {
            self.move_the_anchor();
        }
        if self.angles.len() < self.last.depth as usize + 2 {
            self.angles.extend(self.later_angles.next());
        }
        let strides = std::iter::successors(Some(STRIDE), |stride| Some(stride / 2.0));
        let mut strides = strides.take_while(|&stride| stride > LEAST_STRIDE);
        let Some(next) = strides.find_map(|stride| self.solve(self.last.depth + stride, self.last.offset)) else {
            return Ok(false);
        };
        self.before = std::mem::replace(&mut self.last, next);
        Ok(true)
    }

    fn move_the_anchor(&mut self) {
        /// A point of the ray escapes about at its depth.
        const SPARE_STEPS: usize = 16;
        let step = self.last_step();
        self.anchor = self.point();
        // In the parameter plane, w(0) is z(1).
        let orbit = self.orbits.of(&self.anchor, bits_for(step.abs()) + 32).skip(usize::from(self.julia.is_none()));
        self.reference = orbit.take(self.last.depth as usize + SPARE_STEPS).map(|z| z.to_wide()).collect();
        self.last.offset = WideComplex::ZERO;
        self.before.offset = step * -Wide::ONE;
    }
}
