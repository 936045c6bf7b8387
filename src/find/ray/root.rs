//! The root of a component of the Mandelbrot set: the point of its edge where the multiplier of its cycle is 1.
//!
//! The cycle is followed from the nucleus as its multiplier goes from 0 to nearly 1. A minibrot's root is its cusp, which is then
//! solved for directly. At a bulb's root the cycle merges with that of its parent, and the equations are singular. So there the
//! parent's cycle is solved for, with the root of unity as its multiplier.

use std::f64::consts::TAU;

use crate::kernel::{Nucleus, bits_for};
use crate::number::{BigComplex, BigReal, Complex, Point, Wide, WideComplex};
use crate::system::control::Control;
use crate::system::error::Result;

/// The multiplier is followed in so many stages, each of which takes it √2 times nearer to 1.
const STAGES: u32 = 60;
/// That leaves it 1e-9 away, and the power of the parent's multiplier about as far.
const NEARLY_ONE: f64 = 1e-6;

/// A point `z` of a cycle of z² + `c`.
#[derive(Clone)]
struct Cycle {
    z: BigComplex,
    c: BigComplex,
    period: u64,
}

/// One turn of a cycle, with the derivatives by its start and by c.
struct Turn {
    z: BigComplex,
    by_z: BigComplex,
    by_c: BigComplex,
    by_z_z: BigComplex,
    by_z_c: BigComplex,
}

impl Cycle {
    /// `None` if the orbit escapes.
    fn turn(&self) -> Option<Turn> {
        let whole = |number| BigComplex::whole(number, self.c.bits());
        let twice = |number: BigComplex| &number + &number;
        let mut turn = Turn { z: self.z.clone(), by_z: whole(1), by_c: whole(0), by_z_z: whole(0), by_z_c: whole(0) };
        for _ in 0..self.period {
            let Turn { z, by_z, by_c, by_z_z, by_z_c } = &turn;
            if z.magnitude() > 8 {
                return None;
            }
            turn = Turn {
                z: &(z * z) + &self.c,
                by_z: twice(z * by_z),
                by_c: &twice(z * by_c) + &whole(1),
                by_z_z: twice(&(z * by_z_z) + &(by_z * by_z)),
                by_z_c: twice(&(z * by_z_c) + &(by_z * by_c)),
            };
        }
        Some(turn)
    }

    /// The nearby cycle with this `multiplier`, with c good to `tolerance`. It is Newton's method in z and c together.
    fn with_multiplier(mut self, multiplier: &BigComplex, tolerance: Wide) -> Option<Self> {
        const MOST_STEPS: usize = 40;
        for _ in 0..MOST_STEPS {
            let Turn { z, by_z, by_c, by_z_z, by_z_c } = self.turn()?;
            let gap = &z - &self.z;
            let excess = &by_z - multiplier;
            let gap_by_z = &by_z - &BigComplex::whole(1, z.bits());
            let determinant = &(&gap_by_z * &by_z_c) - &(&by_c * &by_z_z);
            let inverse = (!determinant.is_zero()).then(|| determinant.recip())?;
            let step_of_z = &(&(&gap * &by_z_c) - &(&by_c * &excess)) * &inverse;
            let step_of_c = &(&(&gap_by_z * &excess) - &(&gap * &by_z_z)) * &inverse;
            self.z = &self.z - &step_of_z;
            self.c = &self.c - &step_of_c;
            if tolerance.exceeds(step_of_c.to_wide().abs()) {
                return Some(self);
            }
        }
        None
    }

    /// The cycle of a lower `period` that this one is about to merge with, and the root of unity that its multiplier is then.
    fn parent(&self, period: u64) -> Option<(Self, BigComplex)> {
        const STEPS: usize = 10;
        let bits = self.c.bits();
        let times = self.period / period;
        // The points that merge stand evenly around the parent's.
        let orbit = std::iter::successors(Some(self.z.clone()), |z| Some(&(z * z) + &self.c));
        let sum = orbit.step_by(period as usize).take(times as usize).reduce(|sum, z| &sum + &z)?;
        let mut parent = Self { z: &sum * &BigComplex::whole(times as i64, bits).recip(), c: self.c.clone(), period };
        for _ in 0..STEPS {
            let Turn { z, by_z, .. } = parent.turn()?;
            let slope = &by_z - &BigComplex::whole(1, bits);
            parent.z = &parent.z - &(&(&z - &parent.z) * &(!slope.is_zero()).then(|| slope.recip())?);
        }
        let multiplier = parent.turn()?.by_z.to_wide().to_complex();
        let numerator = (multiplier.arg() / TAU * times as f64).round() as i64;
        let is_unity = (multiplier.powu(times as u32) - 1.0).norm() < NEARLY_ONE && numerator != 0;
        is_unity.then(|| {
            let radians =
                &(&BigComplex::pi(bits) * &BigReal::whole(2 * numerator, bits)) / &BigReal::whole(times as i64, bits);
            (parent, BigComplex { re: BigReal::whole(0, bits), im: radians }.exp())
        })
    }
}

/// It has about twenty digits more than the component's size needs.
pub(super) fn of(nucleus: &Nucleus, control: &Control) -> Result<Option<Point>> {
    let size = nucleus.scale.abs();
    let bits = bits_for(size) + 128;
    let c = BigComplex::from_point(&nucleus.point, bits);
    let mut cycle = Cycle { z: BigComplex::whole(0, bits), c, period: nucleus.period };
    for stage in 1..=STAGES {
        control.progress("solving for the root", f64::from(stage) / f64::from(STAGES))?;
        let remaining = (-f64::from(stage) / 2.0).exp2();
        let multiplier = BigComplex::from_wide(WideComplex::from(Complex::from(1.0 - remaining)), bits);
        let Some(nearer) = cycle.with_multiplier(&multiplier, size * (1e-4 * remaining * remaining)) else {
            return Ok(None);
        };
        cycle = nearer;
    }
    let mut divisors = (1..cycle.period).filter(|&period| cycle.period.is_multiple_of(period));
    let parent = divisors.find_map(|period| cycle.parent(period));
    let (cycle, multiplier) = parent.unwrap_or((cycle, BigComplex::whole(1, bits)));
    let root = cycle.with_multiplier(&multiplier, size * 1e-25);
    Ok(root.map(|root| root.c.to_point(19 - size.log10() as i64)))
}
