//! The combinations of textures that a loop over the steps of orbits gathers without a call.
//!
//! A loop for each combination would multiply the time of a build. So the commonest textures are written out in every loop, and looked
//! up at each step. Any other combination goes through a call, which takes several times as long. The hottest loops are compiled once
//! more for each of a few favourites.

use fearless_simd::prelude::*;

use super::curvature::LookingAhead;
use super::gatherer::{Gatherer, Valued};
use super::slope::Slopes;
use super::stripes::Stripes;
use super::trap::{Axes, PlacedTrap};
use super::triangle;
use super::visit::{Tallies, Visit, greater};

/// The code with which a loop gathers some textures.
pub(crate) trait Gather {
    /// Takes a step of `N` vectors into their `tallies`. `visit` gives that of each, and must be marked `#[inline(always)]`.
    fn gather_each<S: Simd, const N: usize>(&self, tallies: &mut [Tallies<S>; N], visit: impl Fn(usize) -> Visit<S>);
}

/// A loop that is worth compiling again for each kind of [`Gather`].
pub(crate) trait GatheringLoop {
    fn run(self, gather: impl Gather);
}

/// Those that are written out in every loop. Their tallies are in this order.
#[derive(Clone, Copy, Default)]
pub(super) struct Commonest {
    pub stripes: Option<Stripes>,
    pub axes: Option<Axes>,
    pub has_triangle: bool,
    pub trap: Option<PlacedTrap>,
}

const STRIPES: usize = 0;
const AXES: usize = 1;
const TRIANGLE: usize = 2;
const TRAP: usize = 3;

impl Commonest {
    /// With the tally of each of `all`, if it can hold them.
    pub fn of(all: &[Gatherer]) -> Option<(Self, Vec<usize>)> {
        let mut commonest = Self::default();
        let mut slot_of = |gatherer: &Gatherer| match *gatherer {
            Gatherer::Mean(Valued::Stripes(stripes)) => commonest.stripes.replace(stripes).is_none().then_some(STRIPES),
            Gatherer::Greatest(Valued::Axes(axes)) => commonest.axes.replace(axes).is_none().then_some(AXES),
            Gatherer::Greatest(Valued::Trap(trap)) => commonest.trap.replace(trap).is_none().then_some(TRAP),
            Gatherer::Mean(Valued::Triangle) => {
                commonest.has_triangle = true;
                Some(TRIANGLE)
            }
            _ => None,
        };
        let slots = all.iter().map(&mut slot_of).collect::<Option<_>>()?;
        Some((commonest, slots))
    }

    pub fn means(self) -> Self {
        Self { axes: None, trap: None, ..self }
    }
}

/// Stripes of the usual density, alone.
pub(super) struct UsualStripes;

impl Gather for UsualStripes {
    #[inline(always)]
    fn gather_each<S: Simd, const N: usize>(&self, tallies: &mut [Tallies<S>; N], visit: impl Fn(usize) -> Visit<S>) {
        for (k, tallies) in tallies.iter_mut().enumerate() {
            tallies[STRIPES] += Stripes::usual_value(visit(k).scaled_z);
        }
    }
}

impl Gather for Axes {
    #[inline(always)]
    fn gather_each<S: Simd, const N: usize>(&self, tallies: &mut [Tallies<S>; N], visit: impl Fn(usize) -> Visit<S>) {
        for (k, tallies) in tallies.iter_mut().enumerate() {
            tallies[AXES] = greater::<S>(tallies[AXES], self.value(&visit(k)));
        }
    }
}

impl Gather for Commonest {
    /// One loop over the vectors would be too long for the compiler to write out, and it would then keep them in memory.
    #[inline(always)]
    fn gather_each<S: Simd, const N: usize>(&self, tallies: &mut [Tallies<S>; N], visit: impl Fn(usize) -> Visit<S>) {
        if let Some(stripes) = self.stripes {
            let mut points = [visit(0).scaled_z; N];
            for (k, point) in points.iter_mut().enumerate() {
                *point = visit(k).scaled_z;
            }
            for (tallies, value) in tallies.iter_mut().zip(stripes.values(points)) {
                tallies[STRIPES] += value;
            }
        }
        if let Some(axes) = &self.axes {
            for (k, tallies) in tallies.iter_mut().enumerate() {
                tallies[AXES] = greater::<S>(tallies[AXES], axes.value(&visit(k)));
            }
        }
        if self.has_triangle {
            for (k, tallies) in tallies.iter_mut().enumerate() {
                tallies[TRIANGLE] += triangle::value(&visit(k));
            }
        }
        if let Some(trap) = &self.trap {
            for (k, tallies) in tallies.iter_mut().enumerate() {
                tallies[TRAP] = greater::<S>(tallies[TRAP], trap.value(&visit(k)));
            }
        }
    }
}

/// A loop over up to four vectors that is written out, however long its body. The compiler would keep their values in memory.
macro_rules! each {
    ($k:ident in $count:ident => $body:expr) => {
        assert!($count <= 4);
        each!($k in $count => $body, 0 1 2 3)
    };
    ($k:ident in $count:ident => $body:expr, $($index:literal)*) => {
        $(if let Some($k) = (0..$count).nth($index) {
            $body;
        })*
    };
}

/// Those that only the hottest loops write out.
#[derive(Clone, Copy)]
pub(super) enum Favorite {
    Curvature(LookingAhead),
    Embossed(Embossed),
}

/// The two slopes of stripes. They follow the tally of their value, whether or not that is wanted.
#[derive(Clone, Copy)]
pub(super) struct Embossed {
    stripes: Stripes,
    slopes: Slopes,
    has_value: bool,
}

impl Favorite {
    /// With the tally of each of `all`, if they are one.
    pub fn of(all: &[Gatherer]) -> Option<(Self, Vec<usize>)> {
        use Gatherer::{Mean, SecondSlope};
        match *all {
            [Mean(Valued::Curvature(curvature))] => Some((Self::Curvature(curvature), vec![0])),
            [Gatherer::Slopes(Valued::Stripes(stripes), slopes), SecondSlope] => {
                Some((Self::Embossed(Embossed { stripes, slopes, has_value: false }), vec![1, 2]))
            }
            [Mean(Valued::Stripes(colored)), Gatherer::Slopes(Valued::Stripes(stripes), slopes), SecondSlope]
                if colored == stripes =>
            {
                Some((Self::Embossed(Embossed { stripes, slopes, has_value: true }), vec![0, 1, 2]))
            }
            _ => None,
        }
    }
}

impl Gather for LookingAhead {
    #[inline(always)]
    fn gather_each<S: Simd, const N: usize>(&self, tallies: &mut [Tallies<S>; N], visit: impl Fn(usize) -> Visit<S>) {
        each!(k in N => tallies[k][0] += self.value(&visit(k)));
    }
}

impl Gather for Embossed {
    #[inline(always)]
    fn gather_each<S: Simd, const N: usize>(&self, tallies: &mut [Tallies<S>; N], visit: impl Fn(usize) -> Visit<S>) {
        let Self { stripes, slopes, has_value } = *self;
        let mut points = [visit(0).scaled_z; N];
        let mut is_seen = has_value;
        for (k, point) in points.iter_mut().enumerate() {
            *point = visit(k).scaled_z;
            is_seen |= slopes.sees(&visit(k)).any_true();
        }
        if !is_seen {
            return;
        }
        let waves = stripes.waves(points);
        each!(k in N => {
            let [right, down] = Stripes::slopes(waves[k], slopes.motions(&visit(k)));
            tallies[k][0] += waves[k].im;
            tallies[k][1] += right;
            tallies[k][2] += down;
        });
    }
}
