//! What takes the steps of an orbit into the tally of one [`Texture`].

use fearless_simd::prelude::*;

use super::curvature::LookingAhead;
use super::picture::PictureTrap;
use super::slope::{Slopes, moved};
use super::stripes::Stripes;
use super::texture::{Pattern, Placement, Texture, TexturePart, TrapShape};
use super::trap::{Axes, PlacedTrap};
use super::triangle;
use super::visit::{LastStep, Visit, finite, greater};
use crate::formula::Monomial;
use crate::kernel::lanes::Reals;
use crate::number::Matrix;

/// A pattern that has a value at each point of an orbit.
#[derive(Clone, Copy)]
pub(super) enum Valued {
    Stripes(Stripes),
    Axes(Axes),
    Trap(PlacedTrap),
    Triangle,
    Curvature(LookingAhead),
}

impl Valued {
    #[inline(always)]
    fn at<S: Simd>(&self, visit: &Visit<S>) -> Reals<S> {
        match self {
            Self::Stripes(stripes) => stripes.values([visit.scaled_z])[0],
            Self::Axes(axes) => axes.value(visit),
            Self::Trap(trap) => trap.value(visit),
            Self::Triangle => triangle::value(visit),
            Self::Curvature(curvature) => curvature.value(visit),
        }
    }

    /// Adds its slopes to the right and down.
    #[inline(always)]
    fn add_slopes<S: Simd>(&self, slopes: &Slopes, visit: &Visit<S>, tallies: &mut [Reals<S>]) {
        /// The share of z for a difference quotient.
        const STEP: f64 = 1e-6;
        if !slopes.sees(visit).any_true() {
            return;
        }
        let motions = slopes.motions(visit);
        if let Self::Stripes(stripes) = self {
            let [right, down] = Stripes::slopes(stripes.waves([visit.scaled_z])[0], motions);
            tallies[0] += right;
            tallies[1] += down;
            return;
        }
        let mut values = [tallies[0]; 3];
        for (value, visit) in
            values.iter_mut().zip(&[moved(visit, motions[0], STEP), moved(visit, motions[1], STEP), *visit])
        {
            *value = self.at(visit);
        }
        for axis in 0..2 {
            tallies[axis] += finite::<S>((values[axis] - values[2]) * (1.0 / (STEP * slopes.steepness)));
        }
    }
}

#[derive(Clone)]
pub(super) enum Gatherer {
    /// Steps that are skipped get the values of the reference orbit, so a value must change smoothly with z.
    Mean(Valued),
    /// In this and the rest, steps that are skipped get none, so a value must fade to zero with the derivatives.
    Greatest(Valued),
    /// That to the right. It gathers the one downward too, whose tally is the next.
    Slopes(Valued, Slopes),
    SecondSlope,
    Picture(PictureTrap),
}

impl Gatherer {
    /// `heights` are the offsets of one picture's height to the right and up. `None` if it needs more of an orbit than a point at a
    /// time, with this `formula`.
    pub fn new(texture: &Texture, formula: Option<&Monomial>, heights: Matrix) -> Option<Self> {
        let (valued, steepness) = match texture.pattern {
            Pattern::Picture(ref stencil, placement) => {
                return Some(Self::Picture(PictureTrap::new(stencil.clone(), placement, heights)));
            }
            Pattern::Stripes(density) => (Valued::Stripes(Stripes::new(density)), density),
            Pattern::Trap(TrapShape::Cross, Placement::USUAL) => (Valued::Axes(Axes::new(heights)), 4.0),
            Pattern::Trap(shape, placement) => (Valued::Trap(PlacedTrap::new(shape, placement, heights)), 3.0),
            Pattern::Triangle => (Valued::Triangle, 2.0),
            Pattern::Curvature => (Valued::Curvature(LookingAhead::of(formula)?), 1.0),
        };
        Some(match texture.part {
            TexturePart::Value if texture.is_a_mean() => Self::Mean(valued),
            TexturePart::Value => Self::Greatest(valued),
            TexturePart::SlopeRight => Self::Slopes(valued, Slopes::new(heights, steepness)),
            TexturePart::SlopeDown => Self::SecondSlope,
        })
    }

    /// Its own is the first of the `tallies`.
    #[inline(always)]
    pub fn gather<S: Simd>(&self, tallies: &mut [Reals<S>], visit: &Visit<S>) {
        match self {
            Self::Mean(valued) => tallies[0] += valued.at(visit),
            Self::Greatest(valued) => tallies[0] = greater::<S>(tallies[0], valued.at(visit)),
            Self::Slopes(valued, slopes) => valued.add_slopes(slopes, visit, tallies),
            Self::SecondSlope => {}
            Self::Picture(picture) => picture.gather(&mut tallies[0], visit),
        }
    }

    /// The texture's value, from the `tally` of an orbit that has escaped. `last_value` is what its last point alone gathers.
    #[inline(always)]
    pub fn finished<S: Simd>(&self, tally: Reals<S>, last_value: Reals<S>, last: &LastStep<S>) -> Reals<S> {
        match self {
            Self::Mean(_) => last.mean(tally, last_value),
            Self::Greatest(_) => tally,
            Self::Slopes(..) | Self::SecondSlope => last_value.mul_add(last.weight, tally),
            Self::Picture(_) => PictureTrap::finished::<S>(tally),
        }
    }
}
