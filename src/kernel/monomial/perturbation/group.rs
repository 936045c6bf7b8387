//! A few vectors of samples in registers, while they take the steps of a leaf in f64.

use std::marker::PhantomData;

use fearless_simd::prelude::*;

use super::bounds::Bounds;
use super::columns;
use super::columns::{DELTA, OFFSET, TAKEN};
use super::common::Common;
use super::node::LONGEST_LEAF;
use crate::kernel::channels::Gather;
use crate::kernel::channels::distance::{Derivatives, MOST_DERIVATIVES};
use crate::kernel::channels::visit::Visit;
use crate::kernel::lanes::table::Rows;
use crate::kernel::lanes::wide::{Wides, power_of_two};
use crate::kernel::lanes::{Complexes, Mask, Reals, splat, width};
use crate::kernel::monomial::escape::orbits::{State, set_tallies, tallies_of};
use crate::kernel::monomial::mode::Mode;

/// `N` vectors. In each [`State`], z is δ, and a derivative is in units of its exponent in the table.
///
/// Every lane takes every step, and a lane that has stopped runs on into nonsense. Its state is copied aside when it stops, on a
/// branch of its own. To keep it at every step would take a third more operations, and twice the registers. A lane that does not stop has
/// the same result whether or not it is `TESTED`.
pub(super) struct Group<'a, S: Simd, M, const N: usize, const TESTED: bool> {
    pub simd: S,
    pub running: [State<S>; N],
    pub epsilon: [Complexes<S>; N],
    /// What a step adds to each derivative, in that derivative's units.
    pub units: [[Complexes<S>; MOST_DERIVATIVES]; N],
    /// What each derivative is to be multiplied by, to be that of 2z.
    scales: [[Reals<S>; MOST_DERIVATIVES]; N],
    kept: [State<S>; N],
    taken: [Reals<S>; N],
    going: [Mask<S>; N],
    first_row: usize,
    pub common: Common<'a, S>,
    mode: PhantomData<M>,
}

impl<'a, S: Simd, M: Mode, const N: usize, const TESTED: bool> Group<'a, S, M, N, TESTED> {
    #[inline(always)]
    pub fn load(rows: &Rows<S>, first_row: usize, common: Common<'a, S>) -> Self {
        let simd = rows.simd;
        let unit = common.unit;
        let zero = Complexes::zero(simd);
        let spacing = unit.to_complexes().re;
        let mut running = [State::zero(simd); N];
        let mut epsilon = [zero; N];
        let mut units = [[zero; MOST_DERIVATIVES]; N];
        let mut scales = [[zero.re; MOST_DERIVATIVES]; N];
        for k in 0..N {
            let row = first_row + k * width::<S>();
            running[k].z = rows.load(DELTA, row).to_complexes();
            epsilon[k] = rows.load(OFFSET, row).scaled(spacing);
            for (axis, column) in columns::derivatives::<M>() {
                let derivative = rows.load(column, row);
                running[k].derivatives[axis] = derivative.mantissa;
                let length = unit.mantissa.re * power_of_two(simd, unit.exponent - derivative.exponent);
                units[k][axis] = Complexes::along_each_axis(length)[axis];
                if M::GATHERS {
                    scales[k][axis] = power_of_two(simd, derivative.exponent) * 2.0;
                }
            }
            if M::GATHERS {
                running[k].tallies = rows.load(columns::tallies::<M>(), row);
            }
        }
        let going = [Mask::<S>::splat(simd, true); N];
        Self {
            simd,
            running,
            epsilon,
            units,
            scales,
            kept: running,
            taken: [splat(simd, LONGEST_LEAF as f64); N],
            going,
            first_row,
            common,
            mode: PhantomData,
        }
    }

    /// Before step `index` of the leaf, stops the lanes that are out of `bounds`. Returns whether any lane goes on. The reference is
    /// half of `twice`.
    #[inline(always)]
    pub fn test(&mut self, index: usize, bounds: Bounds, twice: Complexes<S>) -> bool {
        if !TESTED {
            return true;
        }
        let mut stopping = self.going;
        let mut any = Mask::<S>::splat(self.simd, false);
        for (k, stopping) in stopping.iter_mut().enumerate() {
            let delta = self.running[k].z;
            *stopping &= !bounds.hold(delta, twice + delta);
            any |= *stopping;
        }
        if !any.any_true() {
            return true;
        }
        std::hint::cold_path();
        any = Mask::<S>::splat(self.simd, false);
        for (k, &stopping) in stopping.iter().enumerate() {
            self.kept[k].take::<M>(stopping, self.running[k]);
            self.taken[k] = stopping.select(splat(self.simd, index as f64), self.taken[k]);
            self.going[k] &= !stopping;
            any |= self.going[k];
        }
        any.any_true()
    }

    /// After the test, takes the step into the tallies. The reference is half of `twice`.
    #[inline(always)]
    pub fn gather(&mut self, gather: &impl Gather, twice: Complexes<S>) {
        if M::GATHERS {
            let mut tallies = tallies_of(&self.running);
            gather.gather_each(
                &mut tallies,
                #[inline(always)]
                |k| self.visit(k, twice),
            );
            set_tallies(&mut self.running, tallies);
        }
    }

    #[inline(always)]
    fn visit(&self, k: usize, twice: Complexes<S>) -> Visit<S> {
        let State { z: delta, derivatives: [by_re, by_im], .. } = self.running[k];
        let twice_z = twice + delta + delta;
        let by_axis = [by_re.scaled(self.scales[k][0]), by_im.scaled(self.scales[k][1])];
        Visit {
            z: twice_z.scaled(splat(self.simd, 0.5)),
            c: self.common.c + self.epsilon[k],
            scaled_z: twice_z,
            scaled_derivatives: Derivatives { by_axis, carried: M::DERIVATIVES },
        }
    }

    /// Writes the vectors back, lists those in which a lane stopped, and returns `N`.
    #[inline(always)]
    pub fn store(self, rows: &mut Rows<S>, stopped: &mut OpenStopped) -> usize {
        for k in 0..N {
            let row = self.first_row + k * width::<S>();
            let mut state = self.running[k];
            if TESTED {
                state.take::<M>(!self.going[k], self.kept[k]);
            }
            rows.store(DELTA, row, Wides::from(state.z).normalized());
            for (axis, column) in columns::derivatives::<M>() {
                let exponent = rows.load(column.exponent, row);
                rows.store(column, row, Wides { mantissa: state.derivatives[axis], exponent }.normalized());
            }
            if M::GATHERS {
                rows.store(columns::tallies::<M>(), row, state.tallies);
            }
            if TESTED {
                rows.store(TAKEN, row, self.taken[k]);
                // Written either way, so that there is no branch to mispredict.
                stopped.rows[stopped.len] = row as u32;
                stopped.len += usize::from(self.going[k].any_false());
            }
        }
        N
    }
}

/// The first rows of the vectors in which a lane has stopped during a leaf.
#[derive(Default)]
pub(super) struct Stopped(pub Vec<u32>);

/// [`Stopped`], borrowed for a loop that fills it from the start.
pub(super) struct OpenStopped<'a> {
    rows: &'a mut [u32],
    pub len: usize,
}

impl Stopped {
    #[inline(always)]
    pub fn room_for(&mut self, vectors: usize) -> OpenStopped<'_> {
        self.0.resize(self.0.len().max(vectors + 1), 0);
        OpenStopped { rows: &mut self.0, len: 0 }
    }
}
