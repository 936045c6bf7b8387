//! Scaling a part of a keyframe in linear light: down the columns, and then along the rows.
//!
//! `fast_image_resize` 6.2 takes 23 to 42 ms of one core to scale one 16-bit keyframe to 1080p with this kernel, on Zen 3 with AVX2.
//! This takes 10 to 14 ms a frame for both keyframes and their blend, and has no whole picture between its stages.
//!
//! Prefetching and other sizes of block are no faster.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{f32x8, i16x16, i32x8, u16x16};

use super::lanes::{LANES, RowLanes, load, transposed};
use super::source::LightPatch;
use crate::palette::LINEAR_BIAS;
use crate::video::key::PADDING;

/// The whole number that stands for a weight of 1.
const UNIT: i16 = 1 << 14;
/// What white comes out as.
pub(super) const WHITE: f64 = u16::MAX as f64 * UNIT as f64;

/// The Catmull-Rom kernel, which is zero from 2 on.
#[inline(always)]
pub(super) fn cubic(distance: f32) -> f32 {
    let x = distance.abs().min(2.0);
    if x < 1.0 { (1.5 * x - 2.5) * x * x + 1.0 } else { ((-0.5 * x + 2.5) * x - 4.0) * x + 2.0 }
}

/// The weights of the samples around an output.
#[derive(Clone, Copy)]
pub(super) enum Kernel {
    /// Catmull-Rom. It also sharpens the noise where a picture is finer than its samples.
    Sharp,
    /// Mitchell and Netravali's cubic with B = ¾ and C = ⅛, which has all but no negative lobes.
    Calm,
}

impl Kernel {
    /// Its unit in samples, for outputs that each stand for `footprint` of them; and how many units from its middle it is as good as zero.
    /// It then passes about as much fine detail as a pixel's own square does.
    fn stretch_and_reach(self, footprint: f64) -> (f64, f64) {
        match self {
            Self::Sharp => {
                let stretch = (0.75 * footprint).max(1.0);
                (stretch, 2.0 - 0.2 / stretch)
            }
            Self::Calm => ((CALM_STRETCH * footprint).max(1.0), CALM_REACH),
        }
    }

    fn at(self, distance: f32) -> f32 {
        let x = distance.abs().min(2.0);
        let spline = ((2.0 - x).powi(3) - 4.0 * (1.0 - x).max(0.0).powi(3)) / 6.0;
        match self {
            Self::Sharp => cubic(x),
            Self::Calm => CALM_SHARE * spline + (1.0 - CALM_SHARE) * cubic(x),
        }
    }
}

/// The unit of the calm kernel, as a share of an output's footprint.
const CALM_STRETCH: f64 = 0.6;
/// So many units from its middle, it is under a hundredth of its height.
const CALM_REACH: f64 = 1.6;
/// Its B: the share of it that is a B-spline. The rest is Catmull-Rom.
const CALM_SHARE: f32 = 0.75;

/// Evenly spaced places on a line of samples, whose first sample is at 0.
#[derive(Clone, Copy)]
pub(super) struct EvenPlaces {
    pub first: f64,
    pub step: f64,
    pub count: usize,
}

/// The weights that make each of a line of outputs from a line of samples.
pub(super) struct Filter {
    /// An even number.
    taps: usize,
    firsts: Vec<usize>,
    weights: Vec<f32>,
}

impl Filter {
    /// For outputs at `places` on a line of so many `samples`. Each averages over about `footprint` samples. The last
    /// output is repeated, so that a strip can start at any.
    pub fn new(kernel: Kernel, places: EvenPlaces, footprint: f64, samples: usize) -> Self {
        let (stretch, reach) = kernel.stretch_and_reach(footprint);
        let taps = (2 * (reach * stretch).ceil() as usize).min(samples & !1);
        let per_sample = (1.0 / stretch) as f32;
        let mut firsts = vec![0; places.count + LANES];
        let mut weights = vec![0.0; firsts.len() * taps];
        for (output, (first, weights)) in firsts.iter_mut().zip(weights.chunks_exact_mut(taps)).enumerate() {
            let at =
                (places.first + output.min(places.count - 1) as f64 * places.step).clamp(0.0, samples as f64 - 1.0);
            *first = (at as usize + 1).saturating_sub(taps / 2).min(samples - taps);
            let start = (*first as f64 - at) as f32;
            weights
                .iter_mut()
                .zip(0u16..)
                .for_each(|(weight, tap)| *weight = kernel.at((start + f32::from(tap)) * per_sample));
            let scale = 1.0 / weights.iter().sum::<f32>();
            weights.iter_mut().for_each(|weight| *weight *= scale);
        }
        Self { taps, firsts, weights }
    }

    /// The samples that `outputs` are made from.
    pub fn span(&self, outputs: &Range<usize>) -> Range<usize> {
        self.firsts[outputs.start]..self.firsts[outputs.end - 1] + self.taps
    }

    /// The weights as whole numbers. Rounding their running sum keeps each output's total exact.
    fn whole_weights(&self) -> Vec<i16> {
        let mut whole = Vec::with_capacity(self.weights.len());
        for weights in self.weights.chunks_exact(self.taps) {
            let mut sum = 0.0;
            let mut given = 0;
            for weight in weights {
                sum += weight * f32::from(UNIT);
                let rounded = (sum + f32::from(UNIT) + 0.5) as i32 - i32::from(UNIT);
                whole.push((rounded - given) as i16);
                given = rounded;
            }
        }
        whole
    }
}

/// Working memory: a strip after the first pass, by rows and by columns.
#[derive(Default)]
pub(super) struct ResamplingScratch {
    rows: [Vec<[RowLanes; VECTORS]>; LANES],
    columns: Vec<RowLanes>,
}

/// So many vectors of a row are summed at once, which leaves little of the loop around them.
const VECTORS: usize = PADDING / LANES;

pub(super) struct Scaler {
    pub across: Filter,
    pub down: Filter,
    down_weights: Vec<i16>,
}

#[inline(always)]
fn pairs(row: &[[RowLanes; VECTORS]], len: usize) -> &[[RowLanes; 2]] {
    &row.as_flattened().as_chunks().0[..len]
}

impl Scaler {
    pub fn new(across: Filter, down: Filter) -> Self {
        Self { down_weights: down.whole_weights(), across, down }
    }

    /// Calls `take` with each of the `columns` of the strip that starts at `row`, counted from the first of them. `patch` has
    /// the samples that they need.
    #[inline(always)]
    pub fn strip<S: Simd>(
        &self,
        simd: S,
        patch: &LightPatch,
        (row, columns): (usize, Range<usize>),
        scratch: &mut ResamplingScratch,
        take: impl FnMut(usize, [f32x8<S>; 3]),
    ) {
        let span = self.across.span(&columns);
        let groups = (3 * span.len()).div_ceil(PADDING);
        for (lane, sums) in scratch.rows.iter_mut().enumerate() {
            sums.resize(sums.len().max(groups), Default::default());
            let samples = patch.from(span.start, self.down.firsts[row + lane]);
            let weights = self.down_weights[(row + lane) * self.down.taps..][..self.down.taps].as_chunks().0;
            sum_down(simd, samples, patch.stride, weights, &mut sums[..groups]);
        }
        let len = groups * VECTORS / 2;
        scratch.columns.resize(scratch.columns.len().max(2 * len * LANES), Default::default());
        let [a, b, c, d, e, f, g, h] = &scratch.rows;
        let [a, b, c, d] = [pairs(a, len), pairs(b, len), pairs(c, len), pairs(d, len)];
        let [e, f, g, h] = [pairs(e, len), pairs(f, len), pairs(g, len), pairs(h, len)];
        let out = &mut scratch.columns.as_chunks_mut::<{ 2 * LANES }>().0[..len];
        for at in 0..len {
            let rows = [&a[at], &b[at], &c[at], &d[at], &e[at], &f[at], &g[at], &h[at]];
            for second in 0..2 {
                let mut vectors = [f32x8::splat(simd, 0.0); LANES];
                (0..LANES).for_each(|lane| vectors[lane] = load(simd, &rows[lane][second]));
                // This undoes the order of `interleaved_by_halves`.
                for (index, column) in transposed(simd, vectors).iter().enumerate() {
                    column.store_array(&mut out[at][index / 4 * 8 + second * 4 + index % 4]);
                }
            }
        }
        let samples = &scratch.columns.as_chunks().0[..span.len()];
        // A constant number of taps unrolls.
        match self.across.taps {
            4 => self.sum_across(simd, 4, samples, columns, take),
            6 => self.sum_across(simd, 6, samples, columns, take),
            8 => self.sum_across(simd, 8, samples, columns, take),
            taps => self.sum_across(simd, taps, samples, columns, take),
        }
    }

    #[inline(always)]
    fn sum_across<S: Simd>(
        &self,
        simd: S,
        taps: usize,
        samples: &[[RowLanes; 3]],
        columns: Range<usize>,
        mut take: impl FnMut(usize, [f32x8<S>; 3]),
    ) {
        let firsts = &self.across.firsts[columns.clone()];
        for (index, first) in firsts.iter().enumerate() {
            let weights = self.across.weights[(columns.start + index) * taps..][..taps].as_chunks::<2>().0;
            let mut sums = [f32x8::splat(simd, 0.0); 3];
            let window = samples[first - firsts[0]..][..taps].as_chunks::<2>().0;
            for (at, pair) in window.iter().enumerate() {
                for (channel, sum) in sums.iter_mut().enumerate() {
                    *sum = load(simd, &pair[0][channel]).mul_add(weights[at][0], *sum);
                    *sum = load(simd, &pair[1][channel]).mul_add(weights[at][1], *sum);
                }
            }
            take(index, sums);
        }
    }
}

/// The weighted sum of the rows that start `stride` apart in `samples`, on a scale where white is [`WHITE`].
///
/// Two rows are interleaved, so that one instruction multiplies both by their weights and adds them.
#[inline(always)]
fn sum_down<S: Simd>(simd: S, samples: &[u16], stride: usize, weights: &[[i16; 2]], sums: &mut [[RowLanes; VECTORS]]) {
    for (group, out) in sums.iter_mut().enumerate() {
        let mut totals = [i32x8::splat(simd, i32::from(LINEAR_BIAS) * i32::from(UNIT)); VECTORS];
        for (pair, &[upper_weight, lower_weight]) in weights.iter().enumerate() {
            let both = i32::from(upper_weight as u16) | i32::from(lower_weight) << 16;
            let weights: i16x16<S> = i32x8::splat(simd, both).bitcast();
            let rows = &samples[2 * pair * stride + group * PADDING..][..stride + PADDING];
            let uppers = rows[..PADDING].as_chunks().0;
            let lowers = rows[stride..].as_chunks().0;
            for index in 0..VECTORS / 2 {
                let upper = u16x16::load_array_ref(simd, &uppers[index]).bitcast();
                let lower = u16x16::load_array_ref(simd, &lowers[index]).bitcast();
                let [first, second] = interleaved_by_halves(upper, lower);
                totals[2 * index] += first.pairwise_dot_product(weights);
                totals[2 * index + 1] += second.pairwise_dot_product(weights);
            }
        }
        for (index, out) in out.iter_mut().enumerate() {
            totals[index].to_float::<f32x8<S>>().store_array(out);
        }
    }
}

/// The pairs of lanes 0 to 3 and 8 to 11, and those of lanes 4 to 7 and 12 to 15. That order takes no shuffle across halves.
#[inline(always)]
fn interleaved_by_halves<S: Simd>(upper: i16x16<S>, lower: i16x16<S>) -> [i16x16<S>; 2] {
    let (first, second) = upper.split().0.interleave(lower.split().0);
    let (third, fourth) = upper.split().1.interleave(lower.split().1);
    [first.combine(third), second.combine(fourth)]
}
